"""Appendix B.3.3: the rise in moving costs that would slow workers as much as their beliefs did."""

from __future__ import annotations

import numpy as np
import pandas as pd

from spatialteach._types import Array
from spatialteach.applications.china.catch_up import SECTOR, YEARS
from spatialteach.applications.china.projections import factory_jobs
from spatialteach.beliefs import Recovery
from spatialteach.errors import ConvergenceError
from spatialteach.model import History, Shock


def head_ries(history: History) -> Array:
    """τ[m, m'] = −(ν/2)·log(μ[m, m']·μ[m', m] / (μ[m, m]·μ[m', m'])), the mean of both ways.

    The years' moves are pooled. A pair that still lacks moves one way gets the highest other cost.
    """
    moves = np.sum([economy.migration_shares for economy in history.economies], axis=0)
    odds = moves / np.diag(moves)[:, None]
    both = odds * odds.T
    return np.asarray(-history.economies[0].nu / 2 * np.log(both.clip(both[both > 0].min())))


def dearer_exit(history: History) -> Shock:
    """Double the cost of moving from manufacturing to another sector, in the observed years."""
    markets = pd.DataFrame(history.economies[0].markets, columns=["region", "sector"])
    inside = (markets["sector"] == SECTOR).to_numpy()
    partners = markets[~inside].set_axis(["partner", "partner_sector"], axis=1)
    pairs = markets[inside].merge(partners, how="cross").assign(variable="migration_cost")
    ratio = np.exp(head_ries(history)[np.ix_(inside, ~inside)]).ravel()
    rows = pairs.assign(period=1, value=ratio), pairs.assign(period=len(history.economies), value=1)
    return Shock.from_frame(pd.concat(rows, ignore_index=True))


def equivalent_rise(history: History, shock: Shock, recovery: Recovery) -> float:
    """The x at which foresight and exit costs times 1 + x give the last observed year's jobs.

    It is found by the secant method, to a hundredth of the gap that foresight opens. It is NaN if
    workers left faster than they would have with foresight, which no rise can mimic.
    """
    year, double = YEARS[len(history.economies) - 1], dearer_exit(history)
    observed = factory_jobs(recovery.result, "actual")[year]
    gap = factory_jobs(recovery.result, "perfect_foresight")[year] - observed
    old, old_miss, rise = 0.0, gap, 0.01
    if abs(gap) < 1e-7 * observed:
        return 0.0
    if gap > 0:
        return np.nan
    for _ in range(10):
        result = recovery.counterfactual(shock * double**rise)
        miss = factory_jobs(result, "counterfactual")[year] - observed
        old, old_miss, rise = rise, miss, rise - miss * (rise - old) / (miss - old_miss)
        if abs(miss) < 0.01 * abs(gap):
            return float(rise)
        if not 0 < rise < 1:
            break
    problem = "no cost of leaving, up to double, was found to give the observed jobs"
    raise ConvergenceError(problem, abs(miss), "Try beliefs that are nearer the truth")

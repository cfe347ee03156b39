"""The experiment, one step after another. Each is solved when it is first asked for."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np
import pandas as pd

from spatialteach import beliefs
from spatialteach.applications.china import costs, projections
from spatialteach.applications.china.catch_up import PUBLISHED, SECTOR, YEARS, Rise
from spatialteach.model import History, Result

SLOW = 0.035
"""The yearly growth of China's z in the world without the shock."""


class Experiment:
    """A history from 2000, read in the light of beliefs about China's catch-up along ``curve``.

    In its counterfactuals the shock is taken *away*: `jobs` and `gains` turn them into its effects.
    """

    def __init__(self, history: History, curve: beliefs.CatchUp = PUBLISHED) -> None:
        first = history.economies[0]
        self.history = history
        self.rise = Rise(float(first.theta[first.sectors.index(SECTOR)]), curve)
        self.shock = self.rise.shock(self.rise.true)
        self.solver = beliefs.Solver(history, self.shock, periods=len(YEARS) - 1)

    @cached_property
    def fits(self) -> dict[int, projections.SpeedFit]:
        """Each year's believed speed, fitted to the official projection."""
        return projections.fit_speeds(self.solver, self.rise, projections.projected())

    @property
    def speeds(self) -> dict[int, float]:
        """The fitted speeds, by year."""
        return {year: fit.speed for year, fit in self.fits.items()}

    @cached_property
    def fit(self) -> pd.DataFrame:
        """By year: the speed, its standard error, and the official and the model's projection."""
        rows = {
            year: (x.speed, x.standard_error, x.official, x.official + x.gap, x.gap)
            for year, x in self.fits.items()
        }
        columns = ["estimate", "standard_error", "observed", "fitted", "gap"]
        return pd.DataFrame(list(rows.values()), list(rows), columns)

    @property
    def reach(self) -> pd.DataFrame:
        """Each year's projection (column) at several speeds, with later beliefs as fitted."""
        return pd.DataFrame({year: fit.curve for year, fit in self.fits.items()}).dropna()

    def believing(self, speeds: Mapping[int, float]) -> beliefs.Recovery:
        """The history, if workers expected these speeds."""
        return self.solver.recover(self.rise.beliefs(speeds))

    def slower(self, recovery: beliefs.Recovery, growth: float = SLOW) -> Result:
        """The history beside a world in which China catches up at a steady, foreseen rate."""
        return recovery.counterfactual(self.rise.shock(self.rise.steady(growth)))

    @cached_property
    def recovery(self) -> beliefs.Recovery:
        """The history under the fitted beliefs."""
        return self.believing(self.speeds)

    @cached_property
    def learning(self) -> Result:
        """The `slower` world, as found with the fitted beliefs."""
        return self.slower(self.recovery)

    @cached_property
    def foresight(self) -> Result:
        """The `slower` world, as found by a researcher who assumes perfect foresight."""
        return self.slower(self.solver.recover(self.shock))

    @cached_property
    def cost_rise(self) -> float:
        """The rise in the cost of leaving manufacturing that mimics the fitted beliefs, or NaN."""
        return costs.equivalent_rise(self.history, self.shock, self.recovery)


def jobs(result: Result) -> pd.Series[float]:
    """The shock's effect on manufacturing jobs, in persons, by year."""
    actual, other = (projections.factory_jobs(result, x) for x in ("actual", "counterfactual"))
    return actual - other


def gains(result: Result) -> pd.DataFrame:
    """By US labour market: the shock's ``gain`` in percent of consumption, and 2000's workers."""
    economy = result.economy
    value = result.gains["counterfactual"].value_change[: len(economy.markets)]
    table = {"gain": 100 * np.expm1(-(1 - economy.beta) * value), "workers": economy.workers}
    return pd.DataFrame(
        table, pd.MultiIndex.from_tuples(economy.markets, names=["region", "sector"])
    )


def mean_gain(result: Result, by: str | None = None) -> pd.Series[float]:
    """The workers' mean of `gains`: by ``"region"``, by ``"sector"``, or as the one row ``US``."""
    table = gains(result)
    groups = table.index.get_level_values(by) if by else pd.Index(["US"] * len(table))
    total = (table["gain"] * table["workers"]).groupby(groups).sum()
    return total / table["workers"].groupby(groups).sum()

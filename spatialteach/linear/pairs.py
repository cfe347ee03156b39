"""Which pairs matter most: every bilateral cost's effect on one outcome, in one pass.

The outcome is linear in the shocks, so its gradient comes from running the solution backwards
once, instead of forwards for each pair.
"""

import numbers
from collections.abc import Iterable
from typing import Literal, TypeAlias, get_args

import numpy as np
import pandas as pd

from spatialteach._types import Array
from spatialteach.errors import InputError
from spatialteach.linear.blocks import Blocks
from spatialteach.model import Economy, labels

Outcome: TypeAlias = Literal["workers", "real_wage", "welfare"]


def pair_effects(
    blocks: Blocks, outcome: Outcome, regions: str | Iterable[str] | None, period: int | None
) -> pd.DataFrame:
    """See `Solver.pair_effects`."""
    economy, size = blocks.point, blocks.size
    if outcome not in get_args(Outcome):
        raise InputError(f"outcome is one of {', '.join(get_args(Outcome))}, not {outcome!r}")
    if period is None and (outcome == "welfare" or not size):
        period = 1
    if not isinstance(period, numbers.Integral) or period < 1:
        raise InputError(f"say in which period to measure {outcome}: 1 or later, not {period!r}")
    weights = _weights(economy, outcome, regions)
    on_real_wage = weights * (outcome == "real_wage")
    tables = []
    if size:
        dynamics = blocks.dynamics
        on_labour = on_real_wage @ blocks.static.congestion + weights[:size] * (
            outcome == "workers"
        )
        on_value = (weights * (1 - economy.beta) / blocks.slope)[:size] * (outcome == "welfare")
        gradient = dynamics.saddle_path.sensitivity(on_labour, on_value, period - 1)
        on_utility, on_costs = dynamics.transposed(dynamics.added_up.transposed(gradient))
        on_real_wage[:size] += blocks.slope[:size] * on_utility
        origin, destination = np.nonzero(economy.migration_shares * (1 - np.eye(size)))
        place, job = np.array(economy.markets, dtype=object).T
        ends = place[origin], job[origin], place[destination], job[destination]
        tables.append(_table("migration_cost", *ends, on_costs[origin, destination]))
    n, i, j = np.nonzero(economy.trade * (1 - np.eye(len(economy.regions)))[..., None])
    place, good = (np.array(names, dtype=object) for names in (economy.regions, economy.sectors))
    on_trade = blocks.static.trade_cost_gradient(on_real_wage)[n, i, j]
    tables.append(_table("trade_cost", place[i], good[j], place[n], "", on_trade))
    return pd.concat(tables).sort_values("effect", key=abs, ascending=False, ignore_index=True)


def _weights(economy: Economy, outcome: Outcome, regions: str | Iterable[str] | None) -> Array:
    """[m]: the markets of ``regions`` by their workers or, if they have none, by value added."""
    if regions is None and outcome == "workers":
        raise InputError("the world's workers never change in number: name some regions")
    names = (
        [regions] if isinstance(regions, str) else economy.regions if regions is None else regions
    )
    places = [labels.position(name, economy.regions, "region") for name in names]
    chosen = np.isin(economy.market_regions, places)
    weights = chosen * np.pad(economy.workers, (0, len(chosen) - len(economy.markets)))
    if not weights.any() and outcome == "real_wage":
        weights = chosen * economy.value_added.sum(axis=1)[economy.market_regions]
    if not weights.any():
        raise InputError(f"these regions have no workers in the employment table, so no {outcome}")
    return np.asarray(weights / weights.sum())


def _table(variable: str, *columns: object) -> pd.DataFrame:
    names = ["variable", "region", "sector", "partner", "partner_sector", "effect"]
    return pd.DataFrame(dict(zip(names, (variable, *columns), strict=True)))

"""The experiments of the chapter on linearising by hand."""

import warnings
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from spatialteach import hat, linear
from spatialteach._types import Array
from spatialteach.errors import SpatialteachWarning
from spatialteach.model import Economy, Result, Shock

YEARS = 60
"""How long the paths of the small economy are followed."""

_HORIZON = 250


def three_regions(theta: float = 4.0) -> Economy:
    """A made-up economy at rest, with Luo's parameters.

    Goods and people go round in circles, so that S differs from T, and D from E.
    """
    return Economy.from_arrays(
        regions=["North", "Centre", "South"],
        trade=[[60, 30, 10], [20, 140, 40], [20, 30, 100]],
        value_added_share=0.5,
        workers=[100, 200, 200],
        migration=[[95, 4, 1], [2, 193, 5], [3, 3, 194]],
        beta=0.96,
        nu=2.88,
        theta=theta,
    )


def response(result: Result, variable: str = "workers") -> Array:
    """log(counterfactual / baseline), [years since the news, market]."""
    before, after = (getattr(path, variable) for path in result.trajectories.values())
    return np.asarray(np.log(after / before)[1:])


def exact_path(economy: Economy, size: float, variable: str = "workers") -> Array:
    """The `response`, by hat algebra, to a lasting change in region 0's log productivity."""
    shock = Shock.productivity(economy.regions[0], ratio=np.exp(size))
    return response(hat.solve(economy, shock, periods=_HORIZON), variable)[: YEARS + 1]


def linear_path(system: linear.LuoSystem) -> Array:
    """The derivative of the workers' `exact_path` in the size of the shock."""
    shock = system.fundamentals(productivity=np.eye(len(system.economy.regions))[0])
    forcing = system.without_unit_root(system.loading) @ shock
    return system.saddle_path.simulate(forcing, YEARS)[0]


class Slipped(linear.LuoSystem):
    """Luo's system with an easy slip: expenditure shares where income shares belong."""

    @cached_property
    def income_shares(self) -> Array:
        """S, in the place of T."""
        return self.expenditure_shares


def errors(economy: Economy, paths: Mapping[str, Array], sizes: Sequence[float]) -> pd.DataFrame:
    """The largest error in log workers, by the size of the shock, of each `linear_path`."""
    exact = {size: exact_path(economy, size) for size in sizes}
    return pd.DataFrame(
        {
            name: [np.abs(size * path[: YEARS + 1] - exact[size]).max() for size in sizes]
            for name, path in paths.items()
        },
        index=np.abs(sizes),
    )


def trade_cost_curve(theta: float) -> pd.DataFrame:
    """North's log real wage on impact, by the log change in every cost of trade between regions."""
    economy, sizes = three_regions(theta), np.linspace(-0.4, 0.4, 9)
    system, names = linear.luo(economy), economy.regions
    slope = system.real_wage_shocks[0] @ system.fundamentals(trade_cost=1 - np.eye(len(names)))
    static = Economy.from_arrays(
        regions=names,
        trade=economy.trade,
        value_added_share=economy.value_added_share,
        beta=economy.beta,
        nu=economy.nu,
        theta=theta,
    )
    solver = hat.Solver(static)
    results = [solver.solve(Shock.trade_cost(names, names, ratio=np.exp(x))) for x in sizes]
    exact = [response(result, "real_wage")[0, 0] for result in results]
    return pd.DataFrame({"Exact": exact, "Linear": slope * sizes}, index=sizes)


def influences(system: linear.Solver, years: int) -> pd.DataFrame:
    """The elasticity of each city's workers (row) in each city's productivity (column)."""
    names = list(system.economy.regions)
    impact = system.impact[:, : len(names)]
    effect = np.zeros_like(impact)
    for _ in range(years):
        effect = system.transition @ effect + impact
    return pd.DataFrame(effect, names, names)


def exact_influence(economy: Economy, city: str, size: float, years: int) -> "pd.Series[float]":
    """By hat algebra, the change in every city's log workers after a shock to one of them."""
    with warnings.catch_warnings():
        # Some cities are still moving after 200 years, which the first decades do not feel.
        warnings.filterwarnings("ignore", "the horizon", SpatialteachWarning)
        result = hat.solve(economy, Shock.productivity(city, ratio=np.exp(size)), periods=200)
    return pd.Series(response(result)[years], economy.regions)

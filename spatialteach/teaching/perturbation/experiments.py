"""The boom, the coin toss and the warming of the chapters on beliefs."""

from functools import cache

import numpy as np
import pandas as pd

from spatialteach import hat, perturbation
from spatialteach._types import Array
from spatialteach.model import Beliefs, Economy, Groups, Learning, Result, Scenarios, Shock
from spatialteach.perturbation.question import Assumption, Method
from spatialteach.teaching.perturbation import small
from spatialteach.teaching.perturbation.first import Linear

NEWS = 10
"""The period in which the coin is tossed."""
CONVINCED = 21
"""The period in which the sceptics give in."""


def linearised(economy: Economy) -> Linear:
    """The linear model around the baseline of an economy with free trade."""
    return Linear(small.Path.of(hat.solve(economy, periods=small.PERIODS)))


def south(result: Result, path: str = "counterfactual") -> Array:
    """South's workers in each period."""
    return np.asarray(result.trajectories[path].workers[:, 1])


@cache
def boom(prior_sd: float = 1, region: str = "South") -> Learning:
    """Productivity grows by 1% for 15 periods, and workers start out expecting 5%."""
    unit = Shock.productivity(region, ratio=np.exp(0.01))
    return Learning(unit, [1.0] * 15, prior_mean=5, prior_sd=prior_sd, noise_sd=2)


def point_forecasts(learning: Learning, wise_from: int | None = None) -> Beliefs:
    """The learners' mean forecasts, held with certainty; and the truth from ``wise_from``."""
    held = {t: getattr(future, "mean", future) for t, future in learning.beliefs.held.items()}
    if wise_from is not None:
        held = {t: x for t, x in held.items() if t < wise_from} | {wise_from: learning.shock}
    return Beliefs(held)


def expansion_errors(economy: Economy, sizes: Array) -> pd.DataFrame:
    """The largest error in the effect on South's log workers of a lasting rise in productivity."""
    linear, solver, rows = linearised(economy), hat.Solver(economy), []
    models = {"Around the steady state": linear.at_rest(), "Around the path": linear}
    for size in sizes:
        result = solver.solve(small.ramp("South", size, 1), periods=small.PERIODS)
        exact = np.log(south(result) / south(result, "baseline"))
        logs = np.outer(np.arange(small.PERIODS + 1) >= 1, [0, size])
        found = {name: x.solve(x.flow(logs))[1][:, 1] for name, x in models.items()}
        rows.append({name: np.abs(x - exact).max() for name, x in found.items()})
    return pd.DataFrame(rows, index=sizes)


def coin(size: float, regions: str | list[str] = "South", period: int = NEWS) -> Scenarios:
    """Log productivity rises or falls by ``size`` for good, with even odds."""
    rise = Shock.productivity(regions, ratio=np.exp(size), period=period)
    return Scenarios({"good": (0.5, rise), "bad": (0.5, rise**-1)})


def costs_of_risk(solver: perturbation.Solver, sizes: Array) -> pd.DataFrame:
    """The change in the value of South from a coin toss of each size, by each method."""

    def change(size: float, method: Method) -> float:
        parts = solver.solve(coin(size), method=method).welfare_parts
        return float(parts["value_change"].to_numpy()[0, 1, 0])

    rows = [[change(x, m) for m in ("first-order", "second-order", "exact")] for x in sizes]
    return pd.DataFrame(rows, index=sizes, columns=["First order", "Second order", "Exact"])


def warming() -> Shock:
    """South's productivity falls by 2% in each of 20 periods."""
    return small.ramp("South", -0.02, CONVINCED - 1)


def divided(
    solver: perturbation.Solver,
    shock: Shock,
    skeptics: float = 0.5,
    method: Method = "exact",
    assumption: Assumption = "1",
    switching: float = 0,
) -> Result:
    """Believers foresee ``shock``. Sceptics expect it to vanish, until it has run its course."""
    beliefs = {
        "believers": Beliefs({1: shock}),
        "skeptics": Beliefs({1: Shock(), shock.last_period + 1: shock}),
    }
    groups = Groups.of(
        {"believers": 1 - skeptics, "skeptics": skeptics},
        switching={("skeptics", "believers"): switching},
    )
    return solver.solve(shock, beliefs=beliefs, groups=groups, assumption=assumption, method=method)

"""The experiment: productivity never changes, but under uncertainty workers think that it may."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from spatialteach import mfg
from spatialteach._types import Array
from spatialteach.applications.france.model import France
from spatialteach.model import Result

YEARS = 100
_DATES = (0, 10, 50, 100)
_STATISTICS = ["mean", "s.d.", "p1", "p10", "p50", "p90", "p99"]
_PUBLISHED = {  # the paper's Tables 9 and 10
    "old": [
        [-0.20, 3.77, -5.456, -0.563, -0.029, 0.859, 3.829],
        [-0.19, 3.72, -5.67, -0.762, -0.022, 0.93, 4.062],
        [-0.22, 3.78, -6.80, -1.316, -0.013, 1.288, 5.119],
        [-0.28, 3.93, -7.94, -2.017, -0.010, 1.543, 6.463],
    ],
    "young": [
        [-0.44, 5.31, -17.034, -0.964, -0.031, 1.198, 4.368],
        [-0.44, 5.30, -17.019, -1.126, -0.025, 1.231, 4.560],
        [-0.46, 5.30, -17.024, -1.455, -0.019, 1.498, 5.190],
        [-0.50, 5.32, -17.086, -1.967, -0.018, 1.782, 5.821],
    ],
}


@dataclass(frozen=True, eq=False)
class Regimes:
    """The same hundred years with perfect foresight and under uncertainty. Row 0 is the start."""

    foresight: mfg.Simulation
    uncertainty: mfg.Simulation

    @classmethod
    def two_point(cls, france: France) -> Regimes:
        """By the paper's algorithm, with one grid of five points for both regimes."""
        game = france.game
        risky = mfg.solve_master(
            game, france.volatility, chain=france.chain, method="two-point", solver="textbook"
        )
        safe = mfg.solve_master(game, method="two-point", grid=risky.points)
        return cls(safe.simulate(periods=YEARS + 1), risky.simulate(periods=YEARS + 1))

    @classmethod
    def spline(cls, france: France, tolerance: float = 5e-4) -> Regimes:
        """With spline weights, on grids that grow until the errors are within ``tolerance``."""
        game, periods = france.game, YEARS + 1
        risky = mfg.solve_master(
            game, france.volatility, chain=france.chain, periods=periods, tolerance=tolerance
        )
        safe = mfg.solve_master(game, periods=periods, tolerance=tolerance)
        return cls(safe.simulate(periods=periods), risky.simulate(periods=periods))

    @cached_property
    def result(self) -> Result:
        """Perfect foresight is the baseline. The start is period 1."""
        return mfg.compare(self.foresight, self.uncertainty)

    @cached_property
    def percent(self) -> Array:
        """[year, age, job]: the paper's measure, the percent change in a job's lifetime value."""
        return 100 * (self.uncertainty.values / self.foresight.values - 1)

    @cached_property
    def consumption_percent(self) -> Array:
        """[age, job]: the change at the start, as a percentage of consumption for life."""
        game = self.foresight.solution.game
        groups, size = self.result.groups, len(game.economy.markets)
        gains = [
            [
                groups[f"{age}, {k}"].mean_gains.consumption_equivalent[:size]
                for k in game.occupations
            ]
            for age in game.ages
        ]
        return 100 * np.swapaxes(gains, 1, 2).reshape(len(game.ages), -1)

    def error(self, equation: str) -> float:
        """The largest ``"bellman"`` or ``"kolmogorov"`` error of any job, age, year and regime."""
        return max(float(run.errors[equation].max()) for run in (self.foresight, self.uncertainty))

    def table(self, age: str) -> pd.DataFrame:
        """The distribution of `percent` over jobs, in four years."""
        changes = self.percent[list(_DATES), self.foresight.solution.game.ages.index(age)]
        rows = [[x.mean(), x.std(), *np.percentile(x, [1, 10, 50, 90, 99])] for x in changes]
        return pd.DataFrame(rows, [f"year {t}" for t in _DATES], _STATISTICS)

    def weights(self) -> pd.DataFrame:
        """The mean weight on each point over the iteration, by each game's point and state."""
        weights = self.uncertainty.solution.mean_weights.to_numpy()
        points = [f"point {p + 1}" for p in range(len(weights))]
        games = pd.MultiIndex.from_product([points, ["low", "usual", "high"]])
        return pd.DataFrame(weights.reshape(len(games), -1).round(4), games, points)


def beside_published(spline: Regimes, two_point: Regimes, age: str) -> pd.DataFrame:
    """The paper's Table 9 or 10, under ours by both methods."""
    ours = spline.table(age)
    published = pd.DataFrame(_PUBLISHED[age], ours.index, ours.columns)
    return pd.concat({"spline": ours, "two-point": two_point.table(age), "published": published})


def spread(spline: Regimes, two_point: Regimes) -> pd.DataFrame:
    """Standard deviations over jobs, in points of `Regimes.percent`.

    The spline's spread is taken as the economics, and the two-point method's departure from it as
    interpolation error. Much of that method's error is the same in both regimes, and cancels: the
    last column is its error in the values under uncertainty alone.
    """
    alone = 100 * (two_point.uncertainty.values / spline.uncertainty.values - 1)
    parts = {
        "two-point": two_point.percent,
        "economics": spline.percent,
        "interpolation error": two_point.percent - spline.percent,
        "error in one regime": alone,
    }
    ages = spline.foresight.solution.game.ages
    index = pd.MultiIndex.from_product([[f"year {t}" for t in _DATES], ages])
    return pd.DataFrame({k: x[list(_DATES)].std(axis=2).ravel() for k, x in parts.items()}, index)

"""The experiment: productivity never changes, but under uncertainty workers think that it may."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from spatialteach import mfg
from spatialteach._types import Array
from spatialteach.applications.france.model import France
from spatialteach.errors import ConvergenceError
from spatialteach.model import Result, labels

YEARS = 100
DATES = (0, 10, 50, 100)
STATES = ("low", "usual", "high")
STATISTICS = ("mean", "s.d.", "p1", "p10", "p50", "p90", "p99")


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
    def spline(cls, france: France, tolerance: float = 1e-4) -> Regimes:
        """With spline weights, on one grid for both regimes, with errors within ``tolerance``.

        The effect of risk is as small as a year's error, so the two regimes must share their
        errors. The grid grows without risk, which is cheap, and under risk only if that fails.
        Either way it keeps a margin, since it must serve the other regime too.
        """
        game, chain, periods = france.game, france.chain, YEARS + 1
        aim = tolerance / 2
        for shock, states in ((None, None), (france.volatility, chain)):
            grown = mfg.solve_master(game, shock, chain=states, periods=periods, tolerance=aim)
            safe = mfg.solve_master(game, grid=grown.points)
            risky = mfg.solve_master(game, france.volatility, chain=chain, grid=grown.points)
            regimes = cls(safe.simulate(periods=periods), risky.simulate(periods=periods))
            error = max(regimes.error("bellman"), regimes.error("kolmogorov"))
            if error <= tolerance:
                return regimes
        raise ConvergenceError(
            f"no grid brought both regimes within {tolerance:g}", error, "Try another tolerance"
        )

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
        return np.asarray(100 * np.swapaxes(gains, 1, 2).reshape(len(game.ages), -1))

    @cached_property
    def size_percent(self) -> Array:
        """[year, job]: the percent change in a job's workers."""
        risky, safe = (run.workers.sum(axis=1) for run in (self.uncertainty, self.foresight))
        return np.asarray(100 * (risky / safe - 1))

    def error(self, equation: str) -> float:
        """The largest ``"bellman"`` or ``"kolmogorov"`` error of any job, age, year and regime."""
        return max(float(run.errors[equation].max()) for run in (self.foresight, self.uncertainty))

    def table(self, age: str) -> pd.DataFrame:
        """The distribution of `percent` over jobs, in four years."""
        ages = self.foresight.solution.game.ages
        changes = self.percent[list(DATES), labels.position(age, ages, "age")]
        rows = [describe(x) for x in changes]
        return pd.DataFrame(rows, [f"year {t}" for t in DATES], list(STATISTICS))

    def weights(self) -> pd.DataFrame:
        """The mean weight on each point over the iteration, by each game's point and state."""
        weights = self.uncertainty.solution.mean_weights.to_numpy()
        points = [f"point {p + 1}" for p in range(len(weights))]
        games = pd.MultiIndex.from_product([points, list(STATES)])
        return pd.DataFrame(weights.reshape(len(games), -1).round(4), games, points)


def describe(x: Array) -> Array:
    """The `STATISTICS` of ``x``."""
    return np.array([x.mean(), x.std(), *np.percentile(x, [1, 10, 50, 90, 99])])

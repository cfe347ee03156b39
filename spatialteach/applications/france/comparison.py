"""Our tables beside the paper's, and experiments on why they differ."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from spatialteach import mfg
from spatialteach._types import Array
from spatialteach.applications.france.experiment import DATES, STATISTICS, Regimes, describe
from spatialteach.applications.france.model import France, years_ahead

_WEIGHTS = [  # Table 8, in the usual state
    [0.8962, 0.0075, 0, 0.0963, 0],
    [0.7878, 0.0141, 0, 0.1982, 0],
    [0, 0.5683, 0.4317, 0, 0],
    [0, 0.3293, 0, 0, 0.6707],
    [0, 0.5181, 0.4819, 0, 0],
]
_CHANGES = {  # Tables 9 and 10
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


def published(age: str) -> pd.DataFrame:
    """The paper's Table 9, for the old, or 10."""
    return pd.DataFrame(_CHANGES[age], [f"year {t}" for t in DATES], list(STATISTICS))


def weights_table(two_point: Regimes) -> pd.DataFrame:
    """Our Table 8 in the usual state, beside the paper's. The other states differ little."""
    ours = pd.DataFrame(two_point.weights().xs("usual", level=1))
    theirs = pd.DataFrame(_WEIGHTS, ours.index, ours.columns, dtype=float)
    return pd.concat({"ours": ours, "published": theirs})


def values_table(spline: Regimes, two_point: Regimes, age: str) -> pd.DataFrame:
    """Our Table 9 (``"old"``) or 10 (``"young"``) by both methods, and the paper's."""
    ours = {"spline": spline.table(age), "two-point": two_point.table(age)}
    return pd.concat({**ours, "published": published(age)})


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
    index = pd.MultiIndex.from_product([[f"year {t}" for t in DATES], ages])
    return pd.DataFrame({k: x[list(DATES)].std(axis=2).ravel() for k, x in parts.items()}, index)


def suspects(france: France, spline: Regimes, two_point: Regimes) -> pd.DataFrame:
    """The first row of Table 9, with one thing changed at a time that may differ in the paper.

    The rows that change the risk are solved as in `France.glance`.
    """
    game, safe, risky = france.game, spline.foresight.values[0], spline.uncertainty.values[0]
    shift = years_ahead(game)[:, None] * np.asarray(game.amenity)
    shuffled = np.random.default_rng(0).permutation(france.volatility.ravel())
    other = replace(france, volatility=shuffled.reshape(france.volatility.shape))
    rough = france.glance().values[0]
    changes = {
        "ours": risky / safe,
        "zero at our worst job": (risky - shift) / (safe - shift),
        "volatilities shuffled": other.glance(risky=True).values[0] / rough,
        "mean fixed in levels": _fair_in_levels(france) / rough,
        "two-point, one grid": two_point.uncertainty.values[0] / two_point.foresight.values[0],
        "two-point against exact foresight": two_point.uncertainty.values[0] / safe,
    }
    rows = {name: describe(100 * (ratio[-1] - 1)) for name, ratio in changes.items()}
    rows["published"] = published("old").to_numpy()[0]
    return pd.DataFrame(rows, list(STATISTICS)).T


def _fair_in_levels(france: France) -> Array:
    """Values at the start, if the low and the high state average to the usual one in levels."""
    logs = [node * france.volatility for node in france.chain.nodes]
    logs = [x - np.log(np.cosh(x)) for x in logs]
    solution = mfg.solve_master(france.game, logs, chain=france.chain, grid=[france.game.workers])
    return np.asarray(solution.simulate(periods=1).values[0])

"""The moments that the paper publishes about its data, and a way to give them to ours."""

import numpy as np
from scipy import optimize, special, stats

from spatialteach._types import Array

STATISTICS = ("mean", "s.d.", "p10", "p50", "p90")

TARGETS = {
    # Table 2
    "consumption share": (0.020, 0.035, 0.001, 0.006, 0.071),
    "trade elasticity": (5.816, 6.869, 2.550, 4.550, 9.270),
    "labour share": (0.267, 0.132, 0.113, 0.245, 0.452),
    "structures share": (0.425, 0.169, 0.225, 0.398, 0.689),
    "materials share": (0.307, 0.215, 0.046, 0.297, 0.602),
    # Table 3. It agrees with Table 13, and with the rate of staying, only if it is of costs over ν.
    "moving cost / ν, all": (118.13, 56.58, 22.46, 150.57, 154.07),
    "moving cost / ν, regions": (12.10, 0.80, 11.06, 12.23, 12.94),
    "moving cost / ν, sectors": (110.40, 59.29, 10.13, 144.48, 147.80),
    "moving cost / ν, occupations": (8.93, 0.19, 8.73, 8.92, 9.18),
    # Table 4
    "trade cost within France": (2.913, 2.498, 1.251, 2.282, 4.899),
    "trade cost with the world": (25.981, 134.869, 2.763, 5.535, 15.452),
    # Table 5
    "volatility of log productivity": (0.056, 0.058, 0.015, 0.037, 0.117),
}


def describe(x: Array) -> Array:
    """The `STATISTICS` of ``x``."""
    return np.array([x.mean(), x.std(), *np.percentile(x, [10, 50, 90])])


def like(name: str, order: Array, least: float = 0.0) -> Array:
    """Numbers above ``least``, ranked as ``order`` is, with the moments ``TARGETS[name]``.

    Their logs are piecewise linear in the normal score of the rank, through the three percentiles.
    The slope of the upper tail is the one that comes nearest to the mean and standard deviation.
    """
    target = np.array(TARGETS[name])
    score = special.ndtri((stats.rankdata(order) - 0.5) / order.size) / special.ndtri(0.9)
    low, middle, high = np.log(target[2:] - least)
    body = middle + np.minimum(score, 1) * np.where(score < 0, middle - low, high - middle)

    def numbers(slope: float) -> Array:
        return np.asarray(least + np.exp(body + slope * np.maximum(score - 1, 0)))

    def miss(slope: float) -> float:
        return float(((describe(numbers(slope)) - target)[:2] ** 2).sum())

    best = optimize.minimize_scalar(miss, bounds=(0.01, 3), method="bounded")
    return numbers(best.x).reshape(order.shape)

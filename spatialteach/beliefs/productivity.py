"""Section 4.2: productivity by model inversion, and the logistic catch-up that is fitted to it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares
from scipy.special import expit

from spatialteach._types import Array
from spatialteach.errors import ConvergenceError, InputError


def log_frechet_scale(
    own_share: ArrayLike, real_wage: ArrayLike, *, theta: float, value_added_share: ArrayLike
) -> Array:
    """The log of the Fréchet scale z, from own_share = z·(w/P)^(−θ·γ). Productivity is z^(1/θ).

    ``own_share`` is the share of a region's spending on a sector that stays at home, and
    ``real_wage`` the wage over that sector's price index. The sector's only input is its own good.

    >>> log_frechet_scale(0.8, [1, 2], theta=4, value_added_share=0.5).round(3).tolist()
    [-0.223, 1.163]
    """
    share, wage, gamma = (np.asarray(x, float) for x in (own_share, real_wage, value_added_share))
    for name, x in (("own_share", share), ("value_added_share", gamma)):
        if not ((x > 0) & (x <= 1)).all():
            raise InputError(f"{name} must be above 0 and at most 1")
    if not ((wage > 0) & np.isfinite(wage)).all() or not 0 < theta < np.inf:
        raise InputError("real_wage and theta must be positive numbers")
    return np.asarray(np.log(share) + theta * gamma * np.log(wage))


@dataclass(frozen=True)
class CatchUp:
    """Equation (15): a log gap of gap·e/(e + shape), where e = exp(speed·(year − origin)).

    >>> CatchUp(speed=-0.22, shape=0.11, gap=-2.4)([2000, 2016]).round(2).tolist()
    [-2.11, -0.43]
    """

    speed: float
    """α1. It is negative if the gap closes."""
    shape: float
    """α2. The smaller it is, the later half of the gap has closed."""
    gap: float
    """α3, the log gap long before."""
    origin: float = 1999

    def __post_init__(self) -> None:
        if not np.isfinite([self.speed, self.shape, self.gap]).all() or self.shape <= 0:
            raise InputError("a catch-up needs finite numbers, and a positive shape")

    def __call__(self, years: ArrayLike) -> Array:
        """The log gap in ``years``."""
        since = np.asarray(years, float) - self.origin
        return np.asarray(self.gap * expit(self.speed * since - np.log(self.shape)))

    @classmethod
    def fit(cls, years: ArrayLike, log_gaps: ArrayLike, *, origin: float = 1999) -> CatchUp:
        """The curve nearest to ``log_gaps``, by least squares."""
        dates, gaps = np.asarray(years, float), np.asarray(log_gaps, float)
        if dates.ndim != 1 or dates.shape != gaps.shape or not np.isfinite([dates, gaps]).all():
            raise InputError("years and log_gaps must be numbers, as many of one as of the other")
        if len(np.unique(dates)) < 3:
            raise InputError("a catch-up has three parameters, so it needs three years or more")
        middle = float(dates.mean())

        def curve(x: Array) -> CatchUp:
            """Measured from the middle of the sample, the parameters are nearly independent."""
            return cls(float(x[0]), float(np.exp(x[1])), float(x[2]), middle)

        def misses(x: Array) -> Array:
            return np.asarray(curve(x)(dates) - gaps)

        start, limit = [-2 / np.ptp(dates), 0, 2 * gaps.mean()], np.array([np.inf, 30, np.inf])
        found = least_squares(misses, start, bounds=(-limit, limit), max_nfev=2000)
        if not found.success:
            raise ConvergenceError(
                "no logistic curve fits these gaps best",
                float(np.abs(found.fun).max()),
                "The years must show the catch-up both gathering speed and slowing",
            )
        best = curve(found.x)
        shape = best.shape * float(np.exp(best.speed * (middle - origin)))
        return cls(best.speed, shape, best.gap, origin)

"""Interpolation among a few points in many dimensions.

Each rule gives weights b[p] that add up to one, so that f(x) ≈ Σp b[p](x)·f(point p) for every f.
Points are rows.
"""

import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.spatial.distance import cdist

from spatialteach._types import Array, Index

_FLAT = 1e-3
"""A direction in which the points spread less than this share of the widest is not spanned."""

_CURVED = 1e-3
"""The share of a function's variance that `spread_out` expects to be non-linear."""


class TwoNearest:
    """Weights on the two nearest points, inverse to their largest difference from x.

    They jump where the pair changes, and are not exact for linear functions.
    """

    def __init__(self, points: Array) -> None:
        self._points = points

    def __call__(self, x: Array) -> Array:
        if len(self._points) == 1:
            return np.ones((len(x), 1))
        distance = cdist(x, self._points, "chebyshev")
        pair = np.argsort(distance, axis=1, kind="stable")[:, :2]
        near = np.take_along_axis(distance, pair, axis=1) + 1e-300
        weights = np.zeros_like(distance)
        np.put_along_axis(weights, pair, near[:, ::-1] / near.sum(axis=1, keepdims=True), axis=1)
        return weights


class Spline:
    """Weights that are smooth, and exact for linear functions on the span of the points.

    x is projected on that span, and there the rule is a cubic polyharmonic spline: on a line, the
    natural cubic spline. Some weights are negative, which is what lets them extrapolate.
    """

    def __init__(self, points: Array) -> None:
        self._centre = points.mean(axis=0)
        if len(points) == 1:
            self._spline = None
            return
        _, spread, directions = np.linalg.svd(points - self._centre, full_matrices=False)
        self._axes = directions[spread > _FLAT * spread[0]].T / spread[0]
        places = (points - self._centre) @ self._axes
        self._spline = RBFInterpolator(places, np.eye(len(points)), kernel="cubic", degree=1)

    def __call__(self, x: Array) -> Array:
        if self._spline is None:
            return np.ones((len(x), 1))
        return np.asarray(self._spline((x - self._centre) @ self._axes))


def spread_out(cloud: Array, most: int) -> Index:
    """At most ``most`` rows of ``cloud`` from which to interpolate the rest; the first is row 0.

    Each is the row at which a mostly linear function is least known from its values at the rows
    before. That is a Cholesky factorisation, with pivoting, of the function's covariance.
    """
    shifted = cloud - cloud[0]
    linear = shifted @ shifted.T
    squares = linear.diagonal().copy()
    if squares.max() < 1e-14:
        return np.zeros(1, np.intp)
    apart = np.sqrt(np.maximum(squares[:, None] + squares - 2 * linear, 0) / squares.max())
    covariance = 1 + linear / squares.max() + _CURVED * (1 + 2 * apart) * np.exp(-2 * apart)
    unknown, factor = covariance.diagonal().copy(), np.zeros((most, len(cloud)))
    chosen: list[int] = []
    row = 0
    while len(chosen) < most and unknown[row] > 1e-10:
        factor[len(chosen)] = (covariance[row] - factor[:, row] @ factor) / np.sqrt(unknown[row])
        unknown -= factor[len(chosen)] ** 2
        chosen.append(row)
        row = int(unknown.argmax())
    return np.array(chosen)

"""Dense Jacobians from a system's derivative, and their approximate inverses."""

from contextlib import AbstractContextManager
from functools import cache
from typing import Any, Protocol

import numpy as np
from scipy.linalg import lu_factor, lu_solve
from threadpoolctl import ThreadpoolController

from spatialteach._types import Array


class Point(Protocol):
    """A system of equations, evaluated at some x."""

    residual: Array

    def derivative(self, dx: Array, /) -> Array:
        """The Jacobian times dx, column by column; or, with one column, times all of dx."""


def jacobian(point: Point) -> Array:
    """The dense Jacobian of a system of one column."""
    return _jacobian(point, np.float64)


def _jacobian(point: Point, dtype: type) -> Array:
    size = len(point.residual)
    matrix: Array = np.empty((size, size), dtype=dtype)
    for start in range(0, size, 64):  # few enough columns to stay in the processor's cache
        matrix[:, start : start + 64] = point.derivative(
            np.eye(size, min(64, size - start), -start)
        )
    return matrix


@cache
def _scipys_threads() -> Any:
    pools = ThreadpoolController()
    paths = [pool["filepath"] for pool in pools.info()]
    return pools.select(filepath=[x for x in paths if "scipy.libs" in x or "scipy/.dylibs" in x])


def _one_thread() -> AbstractContextManager[Any]:
    """SciPy's wheels bring a second pool of threads, which spin while NumPy's want the cores."""
    limit: AbstractContextManager[Any] = _scipys_threads().limit(limits=1)
    return limit


class Factorisation:
    """An approximate inverse of the Jacobian at one point. Large ones use single precision."""

    def __init__(self, point: Point, x: Array) -> None:
        self.x = x.ravel().copy()
        matrix = _jacobian(point, np.float32 if len(x) > 400 else np.float64)
        # Dust would be slow as subnormal numbers, and a shift keeps a singular matrix usable.
        matrix[np.abs(matrix) < 1e-18] = 0
        matrix.flat[:: len(x) + 1] += 1e-6 if matrix.itemsize == 4 else 1e-11
        # LAPACK takes the transpose without a copy.
        with _one_thread():
            self._lu, self._pivots = lu_factor(matrix.T, overwrite_a=True, check_finite=False)
        self.bytes = matrix.nbytes
        self._inverse: Array | None = None

    def __call__(self, right: Array) -> Array:
        right = np.asarray(right, dtype=self._lu.dtype, order="F")
        with _one_thread():
            solution = lu_solve((self._lu, self._pivots), right, trans=1, check_finite=False)
        return np.asarray(solution, dtype=float, order="C")

    def roughly(self, right: Array) -> Array:
        """The same to about 1%, for columns of length 1.

        Neighbouring columns are much alike, so in a large system a few principal components stand
        for them all.
        """
        if right.shape[1] < 24 or self._lu.itemsize == 8:
            return self(right)
        single = right.astype(np.float32)
        if len(right) <= 1000:
            if (
                self._inverse is None
            ):  # a product is several times faster than two triangular solves
                self._inverse = self(np.eye(len(right))).astype(np.float32)
            return np.asarray(self._inverse @ single, dtype=float)
        variance, components = np.linalg.eigh(single.T @ single)
        left_out = np.cumsum(variance * components**2, axis=1).max(axis=0)
        kept = components[:, min(np.searchsorted(left_out, 1e-4), len(variance) - 1) :]
        return np.asarray(self(single @ kept).astype(np.float32) @ kept.T, dtype=float)

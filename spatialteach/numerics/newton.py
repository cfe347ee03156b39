"""Newton's method for many similar systems at once, one in each column.

Each step is found by GMRES with exact derivatives. Its preconditioner is the factorised Jacobian
of whichever of a few columns is nearest, and these are kept from one call to the next.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from spatialteach._types import Array, Index, Mask
from spatialteach.numerics.gmres import Operator, gmres, norms
from spatialteach.numerics.jacobians import Factorisation, Point

_LARGEST_STEP = 3.0
_MEMORY = 400e6
"""Bytes for the factorised Jacobians, though one is kept whatever its size."""


class Stalled(Exception):
    """An iteration makes no more progress. A caller that cannot recover explains why."""

    def __init__(self, residual: float) -> None:
        super().__init__(residual)
        self.residual = residual


System: TypeAlias = Callable[[Array, Index], Point]
"""From x and the columns that it stands for, to the equations there."""


class Newton:
    """A solver that remembers its preconditioners."""

    def __init__(self) -> None:
        self._factorisations: list[Factorisation] = []
        self._wasted = 0

    def solve(
        self, system: System, guess: Array, tolerance: float, *, trust: bool = False
    ) -> Array:
        """The x at which every residual is within ``tolerance``. Raises `Stalled` if it fails.

        With ``trust``, a tiny last step is not checked: for a caller that checks in the end.
        """
        x = guess.copy()
        # Wide enough for fast matrix products, and narrow enough for the processor's cache.
        batches = max(1, round(x.shape[1] / max(200, 130_000 // len(x))))
        with np.errstate(all="ignore"):  # a trial step may overflow, and is then shortened
            for columns in np.array_split(np.arange(x.shape[1]), batches):
                self._iterate(system, x, columns, tolerance, trust)
        return x

    def inverse(self, point: Point, x: Array) -> Factorisation:
        """The kept factorisation that is nearest to ``point``, a system of one column at x."""
        self._factorisations = self._factorisations or [Factorisation(point, x)]
        return self._factorisations[int(self._nearest(x)[0])]

    def forget(self) -> None:
        """Drop the preconditioners, as one should after a long way."""
        self._factorisations, self._wasted = [], 0

    def _iterate(
        self, system: System, x: Array, columns: Index, tolerance: float, trust: bool
    ) -> None:
        point, setbacks = system(x.take(columns, axis=1), columns), 0
        for _ in range(80):
            error = np.abs(point.residual).max(axis=0)
            unsolved = error > tolerance
            if not np.isfinite(error).all() or setbacks > 4:
                break
            if not unsolved.any():
                return
            if unsolved.mean() < 0.8:
                columns, error, unsolved = columns[unsolved], error[unsolved], unsolved[unsolved]
                point = system(x.take(columns, axis=1), columns)
            if not self._factorisations:
                self._factorise(system, x, columns[len(columns) // 2])
            here = x.take(columns, axis=1)
            # A Newton step leaves an error of about error², so solving for it better is wasted.
            reduction = np.maximum(0.3 * tolerance / error, np.clip(error, 1e-6, 0.05))
            step, left, needed = gmres(
                point.derivative, -point.residual, self._preconditioner(here), reduction, most=20
            )
            self._wasted += int(np.maximum(needed - 2, 0).sum())
            wasteful = needed.max() > 20 or self._wasted > max(len(x) / 3, 200)
            expected = error * (1.5 * left + 20 * np.abs(step).max(axis=0))
            if trust and not wasteful and expected.max() <= tolerance:
                x[:, columns] = here + step
                return
            point, x[:, columns], failed = _search(system, point, here, step, columns, unsolved)
            setbacks += bool(failed.any())
            # Factorise again once slow columns have cost as much as doing so would.
            if failed.any() or wasteful:
                self._factorise(system, x, columns[np.argmax(needed + 100 * failed)])
        raise Stalled(float(np.nan_to_num(error, nan=np.inf, posinf=np.inf).max()))

    def _factorise(self, system: System, x: Array, column: int) -> None:
        here = x[:, [column]]
        newest = Factorisation(system(here, np.array([column])), here)
        room = int(np.clip(_MEMORY // newest.bytes, 1, 6))
        self._factorisations = [newest, *self._factorisations][:room]
        self._wasted = 0

    def _nearest(self, x: Array) -> Index:
        anchors = np.stack([each.x for each in self._factorisations])
        return np.asarray(np.argmin((anchors**2).sum(axis=1)[:, None] - 2 * anchors @ x, axis=0))

    def _preconditioner(self, x: Array) -> Operator:
        nearest, kept = self._nearest(x), self._factorisations
        if np.ptp(nearest) == 0:
            return kept[int(nearest[0])].roughly

        def precondition(right: Array) -> Array:
            result = np.empty_like(right)
            for k in np.unique(nearest):
                result[:, nearest == k] = kept[k].roughly(right[:, nearest == k])
            return result

        return precondition


def _search(
    system: System, point: Point, x: Array, step: Array, columns: Index, unsolved: Mask
) -> tuple[Point, Array, Mask]:
    """Shorten each column's step until its residual falls. Also say where it never did."""
    if not np.isfinite(step).all():
        step = np.nan_to_num(step, posinf=0, neginf=0)
    share = np.minimum(1, _LARGEST_STEP / np.abs(step).max(axis=0)) * unsolved
    before = norms(point.residual)
    for _ in range(8):
        trial = x + share * step
        point = system(trial, columns)
        worse = unsolved & ~(norms(point.residual) < (1 - 1e-3 * share) * before)
        if not worse.any():
            return point, trial, worse
        share[worse] /= 3
    trial = x + share * ~worse * step
    return system(trial, columns), trial, worse

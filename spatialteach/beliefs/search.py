"""The search for the beliefs that fit some forecasts best."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult, least_squares, lsq_linear

from spatialteach._types import Array
from spatialteach.beliefs.recovery import Recovery
from spatialteach.beliefs.solving import Options, Solver
from spatialteach.errors import ConvergenceError, InputError
from spatialteach.model import Result
from spatialteach.perturbation.question import AnyBeliefs, Method

_STEP = 1e-4
"""Of the finite differences, as a share of a parameter's size or of 1 if that is larger."""


@dataclass(frozen=True)
class Model:
    """From parameters to the forecasts that workers would have made."""

    solver: Solver
    believe: Callable[[dict[str, float]], AnyBeliefs]
    predict: Callable[[Result], ArrayLike]
    names: list[str]
    observed: Array
    errors: Array
    options: Options

    def beliefs(self, x: Array) -> AnyBeliefs:
        """Those that the parameters ``x`` stand for."""
        return self.believe(dict(zip(self.names, x.tolist(), strict=True)))

    def gaps(self, x: Array, method: Method) -> tuple[Array, Recovery]:
        """Fitted less observed forecasts, in standard errors."""
        options = self.options.copy()
        options["method"] = method
        recovery = self.solver.recover(self.beliefs(x), **options)
        fitted = np.asarray(self.predict(recovery.believed), dtype=float).ravel()
        if fitted.shape != self.observed.shape or not np.isfinite(fitted).all():
            raise InputError(
                f"predict must give one finite number for each of {len(self.observed)} forecasts, "
                f"but gave {fitted.tolist()}"
            )
        return (fitted - self.observed) / self.errors, recovery


class Search:
    """Least squares that spends few recoveries, as each is costly."""

    def __init__(self, model: Model, low: Array, high: Array, tolerance: float) -> None:
        self._model, self._low, self._high, self._tolerance = model, low, high, tolerance
        self._point: tuple[object, tuple[Array, Recovery]] | None = None
        self._slopes: tuple[Array, Method, Array] | None = None

    def at(self, x: Array, method: Method) -> tuple[Array, Recovery]:
        """The gaps, and the recovery behind them."""
        key = (x.tobytes(), method)
        if not self._point or self._point[0] != key:
            self._point = key, self._model.gaps(x, method)
        return self._point[1]

    def slopes(self, x: Array, method: Method) -> Array:
        """Their derivatives. Those of a point nearby will do."""
        steps = _STEP * np.maximum(np.abs(x), 1)
        kept = self._slopes
        if not kept or kept[1] != method or (np.abs(x - kept[0]) > 3 * steps).any():
            steps[x + steps > self._high] *= -1
            gaps, _ = self.at(x, method)
            moved = [self._model.gaps(x + step, method)[0] - gaps for step in np.diag(steps)]
            kept = self._slopes = x.copy(), method, np.transpose(moved) / steps
        return kept[2]

    def approach(self, x: Array, method: Method) -> Array:
        """Search at first order; then by ``method``, with those slopes and Broyden's updates."""
        x = self._minimise(x, "first-order", partial(self.slopes, method="first-order"), 1e-2, 10).x
        slopes, last = self.slopes(x, "first-order").copy(), [x, self.at(x, method)[0]]

        def updated(x: Array) -> Array:
            gaps, step = self.at(x, method)[0], x - last[0]
            if step.any():
                slopes[:] += np.outer(gaps - last[1] - slopes @ step, step) / (step @ step)
            last[:] = x.copy(), gaps
            return slopes.copy()

        return np.asarray(self._minimise(x, method, updated, 10 * self._tolerance, 6).x)

    def finish(self, x: Array, method: Method) -> Array:
        """The best parameters."""
        gaps, room = self.at(x, method)[0], (self._low - x, self._high - x)
        step = lsq_linear(self.slopes(x, method), -gaps, room, method="bvls").x
        if (np.abs(step) <= self._tolerance * np.maximum(np.abs(x), 1)).all():
            return x
        found = self._minimise(x, method, partial(self.slopes, method=method), self._tolerance, 50)
        if not found.success:
            raise ConvergenceError(
                "the search for beliefs did not settle",
                float(np.abs(found.fun).max()),
                "Bound the parameters, or start nearer",
            )
        return np.asarray(found.x)

    def _minimise(
        self, x: Array, method: Method, slopes: Callable[[Array], Array], goal: float, most: int
    ) -> OptimizeResult:
        def gaps(x: Array) -> Array:
            return self.at(x, method)[0]

        return least_squares(
            gaps,
            x,
            slopes,
            bounds=(self._low, self._high),
            method="dogbox",
            ftol=goal,
            xtol=goal,
            gtol=1e-12,
            max_nfev=most,
        )


def standard_errors(slopes: Array) -> Array:
    """1 over the part of each column that the other columns cannot imitate."""
    own = []
    for k, column in enumerate(slopes.T):
        others = np.delete(slopes, k, axis=1)
        own.append(np.linalg.norm(column - others @ np.linalg.lstsq(others, column)[0]))
    sizes = np.array(own)
    with np.errstate(divide="ignore"):
        return np.where(sizes > 1e-6 * np.abs(slopes).max(), 1 / sizes, np.inf)

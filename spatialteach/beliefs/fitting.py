"""Section 4.2: choose beliefs so that the recovered expectations match published forecasts."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Unpack

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from spatialteach.beliefs.recovery import Recovery
from spatialteach.beliefs.search import Model, Search, standard_errors
from spatialteach.beliefs.solving import Options, Solver
from spatialteach.errors import InputError
from spatialteach.model import Result, labels
from spatialteach.perturbation.question import AnyBeliefs, Method


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """The beliefs that come nearest to the forecasts, and how sharply the forecasts tell."""

    parameters: pd.DataFrame
    """By name: ``estimate``, ``standard_error``, and whether it is ``at_bound``.

    A standard error is infinite if other values would fit as well. At a bound it means little.
    """
    forecasts: pd.DataFrame
    """By forecast: ``observed``, ``fitted``, and their ``gap``."""
    sensitivity: pd.DataFrame
    """The derivative of each forecast (row) in each parameter (column)."""
    beliefs: AnyBeliefs
    recovery: Recovery
    """The history, read in the light of those beliefs."""
    _model: Model = field(repr=False)

    def profile(
        self, name: str, values: Iterable[float], *, method: Method | None = None
    ) -> pd.DataFrame:
        """The fitted forecasts as one parameter takes ``values``, and the others stay.

        The column ``misfit`` is the sum of the squared gaps, in standard errors.
        """
        model, x = self._model, self.parameters["estimate"].to_numpy(copy=True)
        place, rows = labels.position(name, model.names, "parameter"), {}
        for value in values:
            x[place] = value
            gaps, _ = model.gaps(x, method or model.options.get("method", "exact"))
            rows[value] = [*(model.observed + gaps * model.errors), gaps @ gaps]
        columns = [*self.forecasts.index, "misfit"]
        return pd.DataFrame([*rows.values()], pd.Index([*rows], name=name), columns)

    def __repr__(self) -> str:
        return f"{self.parameters}\n\n{self.forecasts}"


def fit(
    solver: Solver,
    believe: Callable[[dict[str, float]], AnyBeliefs],
    predict: Callable[[Result], ArrayLike],
    forecasts: Mapping[Any, float] | pd.Series[float],
    *,
    start: Mapping[str, float],
    bounds: Mapping[str, tuple[float, float]] | None = None,
    errors: ArrayLike = 1.0,
    tolerance: float = 1e-4,
    **options: Unpack[Options],
) -> Fit:
    """Fit the parameters of beliefs to ``forecasts``, by least squares.

    The search starts at first order, which is cheap, and ends with the ``method`` that is asked
    for. ``options`` are those of `Solver.recover`.

    Args:
        solver: The history, and what happened in it.
        believe: From ``{name: value}`` to the beliefs.
        predict: From `Recovery.believed` to the forecasts that workers would have published.
        forecasts: Those that were published, by any labels.
        start: Each parameter's first guess.
        bounds: The lowest and the highest value of any of them.
        errors: The standard deviation of a forecast's error, or of each one's.
        tolerance: The search ends when the parameters change by less than about this.
    """
    names, observed = list(start), pd.Series(forecasts, dtype=float)
    x, limits = (
        np.array([*start.values()], dtype=float),
        np.tile([-np.inf, np.inf], (len(start), 1)),
    )
    for name, limit in (bounds or {}).items():
        limits[labels.position(name, names, "parameter")] = limit
    low, high = limits.T
    spread = np.asarray(errors, dtype=float)
    if not names or not (np.isfinite(x) & (low <= x) & (x <= high) & (low < high)).all():
        raise InputError("start needs a value for each parameter, within its bounds")
    if len(observed) < len(names) or not np.isfinite(observed).all():
        raise InputError(f"{len(names)} parameters need at least as many forecasts, all numbers")
    if spread.shape not in ((), observed.shape) or not (spread > 0).all():
        raise InputError("errors is one positive number, or one for each forecast")
    model = Model(solver, believe, predict, names, np.asarray(observed, float), spread, options)

    method = options.get("method", "exact")
    grouped = options.get("flows") or options.get("groups")
    search = Search(model, low, high, tolerance)
    if not grouped and method != "first-order":
        x = search.approach(x, method)
    x = search.finish(x, method)
    gaps, recovery = search.at(x, method)
    slopes = search.slopes(x, method)
    near = tolerance * np.maximum(np.abs(x), 1)
    parameters = {
        "estimate": x,
        "standard_error": standard_errors(slopes),
        "at_bound": (x - low < near) | (high - x < near),
    }
    table = {"observed": observed, "fitted": observed + gaps * spread, "gap": gaps * spread}
    sensitivity = pd.DataFrame(slopes * spread.reshape(-1, 1), observed.index, names)
    frames = pd.DataFrame(parameters, names), pd.DataFrame(table), sensitivity
    return Fit(*frames, model.beliefs(x), recovery, model)

"""Two ways to the fixed point of the games on a grid: plain iteration, and an accelerated one."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from spatialteach._types import Array
from spatialteach.errors import ConvergenceError
from spatialteach.mfg.grid import Grid, Place
from spatialteach.numerics.anderson import Anderson

TOLERANCE = 1e-5
"""The paper's, on the change of a value in one round."""

_FINER = 1e4
"""How much less a share of all workers may change: by 1e-9, at the paper's tolerance."""

_DEPTH = 8
_OVERSHOOT = 'Plain iteration can overshoot. Try solver="fast", or method="spline"'
_REMEDIES = {
    "two-point": 'Two-point weights jump, so there may be no fixed point. Try method="spline"',
    "spline": "Move or add grid points, or try a larger nu or a smaller shock",
}


@dataclass(frozen=True)
class FixedPoint:
    """Values [game, age, job], and where each game's next distribution lies."""

    values: Array
    place: Place
    mean_weights: Array
    """The weights' mean over the rounds."""
    rounds: int


def plain(grid: Grid, values: Array, following: Array, tolerance: float) -> FixedPoint:
    """The paper's iteration: put each round's values and distributions into the next.

    Nothing guarantees that it converges, since the weights move with the distributions.
    """
    population, patience = grid.points[0].sum(), max(50, round(3 / (1 - grid.lives.beta)))
    errors: list[float] = []
    seen: list[Array] = []
    while True:
        place = grid.place(grid.locate(following))
        with np.errstate(all="ignore"):
            new, moved = grid.update(values, place)
        change = float(np.abs(new - values).max())
        shift = float(np.abs(moved - following).max() / population)
        seen.append(place.weights)
        if change <= tolerance and _FINER * shift <= tolerance:
            return FixedPoint(values, place, np.mean(seen, axis=0), len(seen))
        if not np.isfinite(change + shift):
            raise ConvergenceError("the iteration on the grid diverged", np.inf, _OVERSHOOT)
        errors.append(max(change, _FINER * shift))
        if min(errors) > 0.5 * min(errors[:-patience], default=np.inf):
            raise ConvergenceError(_symptom(seen[-patience:]), max(change, shift), _OVERSHOOT)
        values, following = new, moved


def accelerated(grid: Grid, values: Array, following: Array, tolerance: float) -> FixedPoint:
    """The same fixed point, in far fewer rounds.

    A plain round passes an error on by one period. Here it is replaced by its present value, which
    is Newton's step if nobody moves, and Anderson's method mixes the recent steps. If that fails,
    plain iteration has the last word.
    """
    rates = grid.lives.stay_rates(grid.lives.choose(values[:1]))
    staying, rounds = float(np.average(rates, weights=grid.workers[:1])), 0
    for caution in (1.0, 0.25):
        x = np.stack([values, grid.locate(following).reshape(values.shape)])
        anderson, total = Anderson(x.size, _DEPTH), np.zeros(1)
        errors: list[float] = []
        while len(errors) < 40 or min(errors) < 0.5 * min(errors[:-30]):
            place = grid.place(x[1].reshape(len(values), -1))
            with np.errstate(all="ignore"):
                new, moved = grid.update(x[0], place)
                step = np.stack([new, grid.locate(moved).reshape(new.shape)]) - x
            rounds, total = rounds + 1, total + place.weights
            change = float(np.abs(step[0]).max())
            # A spline's coordinates are logs, so its test is relative to each job's workers.
            shift = float(np.abs(step[1]).max()) * (1 if grid.method == "spline" else _FINER)
            errors.append(max(change, shift))
            if errors[-1] <= tolerance:
                return FixedPoint(x[0], place, total / len(errors), rounds)
            if not change + shift < 1e6 * (1 + np.abs(values).max()):
                break
            # An error that all jobs share follows a worker who moves; the rest stays behind.
            common = step[0].mean(axis=2, keepdims=True)
            step[0] = grid.present_value(step[0] - common, place.weights, staying)
            step[0] += grid.present_value(common, place.weights)
            x = anderson.propose(x, caution * step)
    try:
        slow = plain(grid, values, following, tolerance)
    except ConvergenceError as error:
        raise ConvergenceError(error.problem, error.residual, _REMEDIES[grid.method]) from None
    return replace(slow, rounds=rounds + slow.rounds)


Iteration: TypeAlias = Callable[[Grid, Array, Array, float], FixedPoint]


def _symptom(weights: list[Array]) -> str:
    """Say whether the last rounds repeat themselves."""
    gaps = np.array([np.abs(earlier - weights[-1]).max() for earlier in weights[-2::-1]])
    repeats = np.flatnonzero(gaps < 1e-2 * gaps.max())
    returns = repeats[repeats > np.argmax(gaps > 0.5 * gaps.max())]
    if len(returns):
        return f"the iteration on the grid cycles: it repeats every {returns[0] + 1} rounds"
    return "the iteration on the grid does not settle"

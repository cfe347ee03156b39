"""The master equation on a grid: P distributions of workers, times the chain's Q states.

    E V[p,q] = Σp' b[p'](L'[p,q])·Σq' π[q,q']·V[p',q']
    V[p,q]   = u[p,q] + continuation(E V[p,q])          (Bellman)
    L'[p,q]  = move(E V[p,q], L[p])                     (Kolmogorov)

Each pair (p, q) is one game. Arrays are [game, age, job], with q running fastest.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from spatialteach._types import Array
from spatialteach.mfg.congestion import Slopes, times
from spatialteach.mfg.game import Game
from spatialteach.mfg.lives import Lives
from spatialteach.numerics.interpolation import Spline, TwoNearest
from spatialteach.numerics.markov import Chain

Method: TypeAlias = Literal["spline", "two-point"]


@dataclass(frozen=True, eq=False)
class Problem:
    """A game, and the risk that its workers face."""

    game: Game
    chain: Chain
    productivity: Array
    """Its log change in each state, [q, n, j]."""
    first: int
    """The state in which the game begins."""


def in_logs(game: Game, workers: Array) -> Array:
    """Distributions [case, age, job] as rows of logs, in which values are nearly linear.

    Something is added first, because an age in a job, or a job that pays no wage, may be empty.
    """
    jobs = game.workers.sum(axis=0)
    floor = np.where(game.markets.paid.ravel(), 1e-6 * jobs, 1e-2 * jobs.mean())
    return np.asarray(np.log(workers + floor)).reshape(len(workers), -1)


@dataclass(frozen=True)
class Place:
    """Where distributions lie among the grid's points."""

    weights: Array
    """b[case, p]."""
    beyond: Array | None
    """What the weights leave unexplained of the log workers, if the grid has slopes to use it."""


class Grid:
    """The games that start from ``points`` [p, age, job]."""

    def __init__(
        self,
        problem: Problem,
        points: Array,
        method: Method,
        slopes: Slopes | None = None,
        guess: Array | None = None,
    ) -> None:
        self.problem, self.points, self.method, self.slopes = problem, points, method, slopes
        self.lives: Lives = problem.game.lives
        self.states = len(problem.chain)
        self.workers = points.repeat(self.states, axis=0)
        productivity = np.tile(problem.productivity, (len(points), 1, 1))
        self.wages = problem.game.markets.clear(self.workers, productivity, guess)
        self.coordinates = self.locate(points)
        self._rule = (Spline if method == "spline" else TwoNearest)(self.coordinates)

    def locate(self, workers: Array) -> Array:
        """The coordinates in which distributions [case, age, job] are interpolated."""
        if self.method == "spline":
            return in_logs(self.problem.game, workers)
        return workers.reshape(len(workers), -1) / float(self.points[0].sum())

    def place(self, coordinates: Array) -> Place:
        """The weights at ``coordinates``."""
        weights = self._rule(coordinates)
        if self.slopes is None:
            return Place(weights, None)
        beyond = coordinates - weights @ self.coordinates
        return Place(weights, beyond.reshape(-1, *self.points.shape[1:]))

    def transitions(self, weights: Array) -> Array:
        """b[p']·π[q,q']: how much each game looks ahead to each other one."""
        chances = np.tile(self.problem.chain.transitions, (len(self.points), 1))
        return (weights[:, :, None] * chances[:, None, :]).reshape(len(weights), -1)

    def expected(self, values: Array, place: Place) -> Array:
        """E V, where ``place`` is that of each game's next distribution."""
        size, states, weights = len(self.points), self.states, place.weights
        ahead = self.problem.chain.transitions @ values.reshape(size, states, -1)
        by_state = weights.reshape(size, states, size).swapaxes(0, 1) @ ahead.swapaxes(0, 1)
        expected: Array = by_state.swapaxes(0, 1).reshape(values.shape)
        if self.slopes and place.beyond is not None:
            expected += times(self.slopes.value, place.beyond)
        return expected

    def update(self, values: Array, place: Place) -> tuple[Array, Array]:
        """The right sides of the Bellman and Kolmogorov equations."""
        choices = self.lives.choose(self.expected(values, place))
        new = self.wages.utility[:, None] + self.lives.continuation(choices)
        return new, self.lives.move(choices, self.workers)

    def present_value(self, flow: Array, weights: Array, staying: float = 1.0) -> Array:
        """The X that solves X = ``flow`` + β·``staying``·A·E X: what a flow is worth in one job."""
        ahead, total = self.transitions(weights), np.empty(flow.shape)
        discount = self.lives.beta * staying * self.lives.survival
        for age in reversed(range(self.lives.ages)):
            own = flow[:, age]
            for later in range(age + 1, self.lives.ages):
                own = own + discount[age, later] * ahead @ total[:, later]
            total[:, age] = np.linalg.inv(np.eye(len(ahead)) - discount[age, age] * ahead) @ own
        return total

    def first_guess(self) -> tuple[Array, Array]:
        """Values, and the next distributions, if nobody ever moved."""
        weights = np.eye(len(self.points)).repeat(self.states, axis=0)
        flow = np.broadcast_to(self.wages.utility[:, None], self.workers.shape)
        return self.present_value(flow, weights), self.workers

"""A solved game: decisions at any distribution of workers, simulations, and their errors.

Off the grid, what workers expect is interpolated, E V(L, q) = Σp b[p](L)·E V[p,q], and wages are
exact. To check a decision, go to the distribution that it leads to, find the values there in every
state, and decide again with their mean. The two decisions agree only in an exact solution.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from spatialteach._types import Array, Index
from spatialteach.equilibrium.utility import utility_gain
from spatialteach.errors import InputError
from spatialteach.mfg.congestion import times
from spatialteach.mfg.game import Game
from spatialteach.mfg.grid import Grid, Place
from spatialteach.mfg.iteration import FixedPoint
from spatialteach.mfg.markets import Wages
from spatialteach.model.arrays import ratio


class Solution:
    """The value of every job, at every age, as a function of the workers and of the state."""

    def __init__(self, grid: Grid, fixed: FixedPoint) -> None:
        self._grid, self._fixed, self._lives = grid, fixed, grid.lives
        self._expected = grid.expected(fixed.values, fixed.place)
        self.game: Game = grid.problem.game
        self.method = grid.method
        self.points: Array = grid.points
        """The grid's distributions, [point, age, job]."""
        self.rounds: int = fixed.rounds
        """The rounds of iteration that it took."""

    @property
    def weights(self) -> xr.DataArray:
        """The weight ``on`` each point of the distribution that follows each point and state."""
        return self._by_game(self._fixed.place.weights)

    @property
    def mean_weights(self) -> xr.DataArray:
        """The mean of `weights` over the rounds of iteration."""
        return self._by_game(self._fixed.mean_weights)

    def value(self, workers: ArrayLike, state: int) -> Array:
        """V[..., age, job], where ``workers`` [..., age, job] and ``state`` are today's."""
        given = self.game.checked_workers(workers)
        cases = given.reshape(-1, *given.shape[-2:])
        states = checked_history(state, self._grid.states, len(cases))
        return self.evaluate(cases, states)[0].reshape(given.shape)

    def simulate(self, states: ArrayLike | None = None, periods: int | None = None) -> Simulation:
        """What happens from the start of the game, if the chain goes through ``states``.

        The last of them holds until there are ``periods``, by default 100 or more. With no
        ``states`` the first state lasts, though workers never know that it will.
        """
        given = self._grid.problem.first if states is None else states
        history = checked_history(given, self._grid.states, length(states, periods))
        workers = self.paths(history[None])[0]
        values, wages = self.evaluate(workers, history)
        real_wages = np.exp(wages.real_wage), np.exp(wages.abroad)
        goods = self.game.markets.goods(wages)
        return Simulation(self, history, workers, values, *real_wages, *goods)

    def interpolate(
        self, on_grid: Array, workers: Array, states: Index, place: Place | None = None
    ) -> Array:
        """Σp b[case, p]·x[p, q], for an array x whose first axis is the games."""
        weights = (place or self._grid.place(self._grid.locate(workers))).weights
        by_state = on_grid.reshape(len(self.points), self._grid.states, on_grid[0].size)
        result = np.empty((len(states), by_state.shape[2]))
        for state in np.unique(states):
            result[states == state] = weights[states == state] @ by_state[:, state]
        return result.reshape(len(states), *on_grid.shape[1:])

    def expected(self, workers: Array, states: Index) -> Array:
        """E V [case, age, job]: what next period's jobs are expected to be worth."""
        grid = self._grid
        place = grid.place(grid.locate(workers))
        expected = self.interpolate(self._expected, workers, states, place)
        if grid.slopes and place.beyond is not None:
            expected += times(grid.slopes.expected, place.beyond)
        return expected

    def paths(self, histories: Index) -> Array:
        """Workers [history, period, age, job], for states [history, period]."""
        path = [np.tile(self.game.workers, (len(histories), 1, 1))]
        for states in histories.T[:-1]:
            choices = self._lives.choose(self.expected(path[-1], states))
            path.append(self._lives.move(choices, path[-1]))
        return np.stack(path, axis=1)

    def evaluate(self, workers: Array, states: Index) -> tuple[Array, Wages]:
        """V [case, age, job], and the static equilibria."""
        grid = self._grid
        guess = self.interpolate(grid.wages.unknowns, workers, states)
        wages = self.game.markets.clear(workers, grid.problem.productivity[states], guess)
        choices = self._lives.choose(self.expected(workers, states))
        return wages.utility[:, None] + self._lives.continuation(choices), wages

    def errors(self, workers: Array, states: Index) -> tuple[Array, Array]:
        """Each case's largest relative error, in the Bellman and in the Kolmogorov equation."""
        lives, grid = self._lives, self._grid
        choices = lives.choose(self.expected(workers, states))
        following, expected = lives.move(choices, workers), np.zeros(workers.shape)
        for state, chances in enumerate(grid.problem.chain.transitions[states].T):
            if (cases := chances > 0).any():
                values, _ = self.evaluate(following[cases], np.full(cases.sum(), state))
                expected[cases] += chances[cases, None, None] * values
        again = lives.choose(expected)
        worth, moved = lives.continuation(again), lives.move(again, workers)
        # Utility cancels from the error, so it is only interpolated, for the scale.
        value = worth + self.interpolate(grid.wages.utility, workers, states)[:, None]
        bellman = np.abs(lives.continuation(choices) - worth) / np.maximum(np.abs(value), 1)
        return bellman.max(axis=(1, 2)), ratio(np.abs(following - moved), moved).max(axis=(1, 2))

    def values_of_staying(self, workers: Array, states: Index) -> Array:
        """[case, age, job]: the expected utility of a worker who never moves."""
        grid = self._grid
        flow = np.broadcast_to(grid.wages.utility[:, None], grid.workers.shape)
        worth = grid.present_value(flow, self._fixed.place.weights)
        return self.interpolate(worth, workers, states)

    def values_abroad(self, workers: Array, states: Index) -> Array:
        """[case, foreign region]: the expected gain in utility over the data, for ever."""
        grid, economy = self._grid, self.game.economy
        flow = utility_gain(np.ones(1), grid.wages.abroad, economy.risk_aversion)
        ahead = economy.beta * grid.transitions(self._fixed.place.weights)
        worth = np.linalg.inv(np.eye(len(ahead)) - ahead) @ flow
        return self.interpolate(worth, workers, states)

    def _by_game(self, weights: Array) -> xr.DataArray:
        size = len(self.points)
        return xr.DataArray(weights.reshape(size, -1, size), dims=["point", "state", "on"])

    def __repr__(self) -> str:
        games = f"{len(self.points)} × {self._grid.states} games"
        return f"<Solution: {games}, with {self._grid.method} weights>"


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """One history of a solved game. Row 0 is the start of the game, which is period 1."""

    solution: Solution
    states: Index
    workers: Array
    """[period, age, job]."""
    values: Array
    """[period, age, job], in levels."""
    real_wage: Array
    """[period, job], relative to the data."""
    real_wage_abroad: Array
    """[period, foreign region], relative to the data."""
    prices: Array
    """Price indices [period, region, sector], relative to the data."""
    sales: Array
    """[period, region, sector], in the money of the data."""

    @cached_property
    def errors(self) -> xr.Dataset:
        """Each period's ``bellman`` and ``kolmogorov`` error: the largest over jobs and ages.

        They are fractions of the job's value, or of 1 if that is larger, and of its workers.
        """
        bellman, kolmogorov = self.solution.errors(self.workers, self.states)
        return xr.Dataset(
            {"bellman": ("period", bellman), "kolmogorov": ("period", kolmogorov)},
            coords={"period": np.arange(1, len(bellman) + 1)},
        )

    def stay_rates(self, row: int = 0) -> Array:
        """The share of the workers of each age who keep their job at the end of a period."""
        lives, workers = self.solution.game.lives, self.workers[[row]]
        choices = lives.choose(self.solution.expected(workers, self.states[[row]]))
        return np.asarray(np.average(lives.stay_rates(choices)[0], axis=1, weights=workers[0]))

    def __repr__(self) -> str:
        return f"<Simulation: {len(self.states)} periods of {self.solution.game!r}>"


def length(states: ArrayLike | None, periods: int | None) -> int:
    """``periods`` if it is given; else 100, or as many as the ``states`` if they are more."""
    return max(100, np.array(states, dtype=object).size) if periods is None else periods


def checked_history(given: ArrayLike, count: int, periods: int) -> Index:
    """``given`` states out of ``count``, with the last repeated until there are ``periods``."""
    if not isinstance(periods, int | np.integer) or periods < 1:
        raise InputError(f"periods is {periods!r}; it must be a whole number, 1 or more")
    states = np.atleast_1d(given)
    whole = states.ndim == 1 and len(states) and states.dtype.kind in "iu"
    if not whole or states.min() < 0 or states.max() >= count:
        raise InputError(f"states must be whole numbers from 0 to {count - 1}")
    return states.astype(np.intp).take(np.arange(periods), mode="clip")

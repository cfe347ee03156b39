"""Where to put the grid: the paper's five points, or as many as it takes."""

from __future__ import annotations

import numpy as np
from scipy.spatial.distance import cdist

from spatialteach._types import Array, Index
from spatialteach.errors import ConvergenceError
from spatialteach.mfg.congestion import slopes
from spatialteach.mfg.grid import Grid, Method, Problem, in_logs
from spatialteach.mfg.iteration import TOLERANCE, Iteration, accelerated
from spatialteach.mfg.solution import Solution
from spatialteach.numerics.interpolation import spread_out
from spatialteach.numerics.progress import Progress

_HISTORIES, _CHECKED_DATES = 8, 10
_MOST_POINTS, _MOST_NUMBERS = 400, 2_500_000
"""Limits on the grid, and on its values, of which the accelerated iteration keeps 20 copies."""


def myopic(problem: Problem, iterate: Iteration = accelerated) -> Solution:
    """Workers believe that the distribution will stay as it is: a grid of one point."""
    grid = Grid(problem, problem.game.workers[None], "two-point")
    return Solution(grid, iterate(grid, *grid.first_guess(), TOLERANCE))


def myopic_points(problem: Problem, iterate: Iteration = accelerated) -> Array:
    """The start; one myopic period on; as far the other way; and 25 and 50 periods on."""
    path = myopic(problem, iterate).paths(np.full((1, 51), problem.first))[0]
    # A job that would more than double has nobody that far the other way, so it keeps a tenth.
    back = np.maximum(2 * path[0] - path[1], path[0] / 10)
    back *= path[0].sum(axis=1, keepdims=True) / back.sum(axis=1, keepdims=True)
    points = np.stack([path[0], path[1], back, path[25], path[50]])
    # If the myopic path is at rest, some of the five are one point.
    flat = points.reshape(len(points), -1) / path[0].sum()
    repeated = np.tril(cdist(flat, flat, "chebyshev") < 1e-12, -1).any(axis=1)
    return points[~repeated]


def on_points(problem: Problem, points: Array, method: Method) -> Grid:
    """The games on given points. A spline takes its slopes from the myopic problem."""
    if method == "two-point":
        return Grid(problem, points, method)
    expected = myopic(problem).expected(points[:1], np.array([problem.first]))[0]
    return Grid(problem, points, method, slopes(problem.game, points.mean(axis=0), expected))


def grow(problem: Problem, history: Index, tolerance: float) -> Solution:
    """Simulate, spread a larger grid over where the workers went, and solve; until it is accurate.

    The errors must be within ``tolerance`` in every period of ``history``, and at some dates of
    random histories that the grid has not seen, because values depend on what might happen too.
    """
    game, random = problem.game, np.random.default_rng(0)
    most = min(_MOST_POINTS, _MOST_NUMBERS // (len(problem.chain) * game.workers.size))
    # The last period's values depend on those that follow it.
    periods = len(history) + round(1 / (1 - game.economy.beta))
    dates = np.unique(np.geomspace(1, len(history), _CHECKED_DATES).astype(int)) - 1
    # Myopic paths overshoot, as nobody foresees the crowding. So start from one point's slopes.
    first = on_points(problem, game.workers[None], "spline")
    solution = Solution(first, accelerated(first, *first.first_guess(), TOLERANCE))
    size, rounds, errors = 4, 0, [np.inf]
    with Progress("Growing the grid") as progress:
        while len(errors) < 6 or min(errors) < 0.5 * min(errors[:-4]):
            histories = _histories(problem, history, periods, random)
            paths = solution.paths(histories)
            cloud = paths.reshape(-1, *game.workers.shape)
            error = _error(solution, paths[:, dates], histories[:, dates])
            if error <= tolerance:
                error = max(error, _error(solution, paths[:1, : len(history)], history[None]))
            rounds += solution.rounds
            errors.append(error)
            if error <= tolerance:
                solution.rounds = rounds
                return solution
            progress.report(error)
            size = min(round(1.6 * size), most)
            points = cloud[spread_out(in_logs(game, cloud), size)]
            solution = _solve_from(solution, problem, points, tolerance)
    raise ConvergenceError(
        f"a grid of {len(solution.points)} points does not bring the errors within {tolerance:g}",
        min(errors),
        "Ask for a larger tolerance, or use fewer states or a smaller shock",
    )


def _histories(
    problem: Problem, history: Index, periods: int, random: np.random.Generator
) -> Index:
    """``history``, and random ones. Some of those start in each state that can come next."""
    chain = problem.chain
    histories = [history.take(np.arange(periods), mode="clip")]
    following = np.flatnonzero(chain.transitions[history[0]])
    for k in range(_HISTORIES if len(following) > 1 or following[0] != history[0] else 0):
        rest = chain.draw(following[k % len(following)], periods - 1, random)
        histories.append(np.append(history[0], rest))
    return np.array(histories)


def _error(solution: Solution, paths: Array, histories: Index) -> float:
    return float(np.max(solution.errors(paths.reshape(-1, *paths.shape[2:]), histories.ravel())))


def _solve_from(old: Solution, problem: Problem, points: Array, tolerance: float) -> Solution:
    """Solve the games on ``points``, starting from what the ``old`` solution does there."""
    lives, count = problem.game.lives, len(problem.chain)
    workers, states = points.repeat(count, axis=0), np.tile(np.arange(count), len(points))
    values, wages = old.evaluate(workers, states)
    expected = old.expected(workers, states)
    typical = slopes(problem.game, points.mean(axis=0), expected.mean(axis=0))
    grid = Grid(problem, points, "spline", typical, wages.unknowns)
    following = lives.move(lives.choose(expected), workers)
    return Solution(grid, accelerated(grid, values, following, tolerance / 30))

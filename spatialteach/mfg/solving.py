"""`solve_master`, which solves a game for every state, and `solve`, which gives a `Result`."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from spatialteach._types import Array, Index
from spatialteach.equilibrium import horizon
from spatialteach.equilibrium.fundamentals import Fundamentals
from spatialteach.errors import InputError, warn
from spatialteach.hat.balancing import trade_moved
from spatialteach.mfg import growing, iteration
from spatialteach.mfg.game import Game
from spatialteach.mfg.grid import Method, Problem
from spatialteach.mfg.reporting import compare
from spatialteach.mfg.solution import Solution, checked_history, length
from spatialteach.model import Economy, Result, Shock
from spatialteach.numerics.markov import Chain

Exposure: TypeAlias = Shock | Array | Sequence[Shock | Array]

_PAPERS_ERROR = 0.01
"""What the paper accepts. A larger error on a grid that does not grow brings a warning."""


def solve(
    economy: Economy | Game,
    shock: Exposure | None = None,
    *,
    chain: Chain | None = None,
    states: ArrayLike | None = None,
    periods: int | None = None,
    method: Method = "spline",
    tolerance: float = 1e-4,
    grid: ArrayLike | None = None,
    solver: Literal["fast", "textbook"] = "fast",
) -> Result:
    """A baseline with no shock and no risk and, given a ``shock``, one history under risk.

    The risk is news at the start of period 1, which is when the game begins. Welfare is the value
    expected then. The arguments are those of `solve_master`. A grid that does not grow serves both
    paths, so that much of its error cancels from their difference.
    """
    started = time.perf_counter()
    game = economy if isinstance(economy, Game) else Game.of(economy)
    periods = length(states, periods)
    master = partial(
        solve_master, game, periods=periods, method=method, tolerance=tolerance, solver=solver
    )
    counterfactual = None
    if shock is not None or chain is not None or states is not None:
        risky = master(shock, chain=chain, states=states, grid=grid)
        counterfactual = risky.simulate(states, periods)
        grid = risky.points if method == "two-point" else grid
    result = compare(master(grid=grid).simulate(periods=periods), counterfactual)
    summary = replace(result.summary, seconds=time.perf_counter() - started)
    if summary.residual > max(tolerance, _PAPERS_ERROR):
        note = (
            f"the grid leaves errors of up to {summary.residual:.1%} in one period. For a bound "
            'on them, use method="spline" and give no grid'
        )
        warn(note)
        summary = replace(summary, warnings=(note,))
    if isinstance(economy, Economy):
        summary = replace(summary, trade_moved=trade_moved(economy, result.economy))
    certain = shock if isinstance(shock, Shock) and chain is None else Shock()
    return replace(result, summary=summary, shock=certain)


def solve_master(
    economy: Economy | Game,
    shock: Exposure | None = None,
    *,
    chain: Chain | None = None,
    states: ArrayLike | None = None,
    periods: int | None = None,
    method: Method = "spline",
    tolerance: float = 1e-4,
    grid: ArrayLike | None = None,
    solver: Literal["fast", "textbook"] = "fast",
) -> Solution:
    """Solve the master equation: values as a function of the workers and of the chain's state.

    Args:
        economy: A `Game`, or an economy, which stands for `Game.of` it.
        shock: A lasting change in productivity. In a state whose node is z, productivity is
            ``shock ** z``. An array [n, j] gives its logs. A list has one of either for each state.
        chain: How the state moves. Without one, the shock is certain and permanent.
        states: The history of most interest, as for `Solution.simulate`. By default the chain
            stays at the node that is nearest to zero.
        periods: The length of that history. By default 100, or all of ``states`` if more.
        method: ``"two-point"`` is the paper's weights, by default on its five myopic points.
            ``"spline"`` is smooth weights, by default on a grid that grows.
        tolerance: The largest relative error that a growing grid may leave.
        grid: Distributions [point, age, job] to use instead. Nothing then bounds the errors, so
            look at `Simulation.errors`.
        solver: ``"textbook"`` is plain iteration, on a grid that does not grow.

    Raises:
        InputError: The shock, the chain or the grid does not fit the game.
        ConvergenceError: The iteration cycles, or no grid meets the tolerance.
    """
    if method not in ("spline", "two-point"):
        raise InputError(f'method is "spline" or "two-point", not {method!r}')
    if solver not in ("fast", "textbook"):
        raise InputError(f'solver is "fast" or "textbook", not {solver!r}')
    if not isinstance(tolerance, float) or not 0 < tolerance < 1:
        raise InputError(f"tolerance is {tolerance!r}; it must be a small positive fraction")
    game = economy if isinstance(economy, Game) else Game.of(economy)
    periods = horizon.check_periods(game.economy, length(states, periods))
    problem, history = posed(game, shock, chain, states, periods)
    if grid is None and method == "spline":
        if solver == "textbook":
            raise InputError('the textbook solver needs a grid, or method="two-point"')
        return growing.grow(problem, history, tolerance)
    iterate = iteration.accelerated if solver == "fast" else iteration.plain
    points = growing.myopic_points(problem, iterate) if grid is None else _points(game, grid)
    games = growing.on_points(problem, points, method)
    return Solution(games, iterate(games, *games.first_guess(), iteration.TOLERANCE))


def posed(
    game: Game, shock: Exposure | None, chain: Chain | None, states: ArrayLike | None, periods: int
) -> tuple[Problem, Index]:
    """The problem that the arguments of `solve_master` describe, and its history of states."""
    if not isinstance(chain, Chain | None):
        raise InputError(f"expected a Chain, not {type(chain).__name__}")
    if chain is not None and shock is None:
        raise InputError("a chain needs a shock, which says what its states do to productivity")
    chain, economy = chain or Chain([1], [[1]]), game.economy
    if isinstance(shock, Sequence):
        logs = [_logs(economy, each) for each in shock]
        if len(logs) != len(chain):
            raise InputError(f"there are {len(logs)} shocks for {len(chain)} states")
        productivity = np.stack(logs)
    else:
        productivity = chain.nodes[:, None, None] * _logs(
            economy, Shock() if shock is None else shock
        )
    usual = np.abs(chain.nodes).argmin()
    history = checked_history(usual if states is None else states, len(chain), periods)
    return Problem(game, chain, productivity, int(history[0])), history


def _logs(economy: Economy, shock: object) -> Array:
    if isinstance(shock, Shock):
        variables = {x for table in shock.tables for x in table.frame["variable"]}
        logs = Fundamentals.of(economy, shock, max(shock.last_period, 1)).productivity
        if variables - {"productivity"} or np.ptp(logs[..., 1:], axis=2).any():
            raise InputError(
                "a state of the chain is a level of productivity, so the shock may change nothing "
                "else, and must be the same in every period from 1 on"
            )
        return logs[..., 1]
    shape = economy.sales.shape
    if not isinstance(shock, np.ndarray) or shock.shape != shape or not np.isfinite(shock).all():
        raise InputError(
            f"the shock must be a Shock, or a NumPy array of finite logs of shape {shape}, or a "
            "list with one of these for each state"
        )
    return shock


def _points(game: Game, grid: ArrayLike) -> Array:
    points = game.checked_workers(grid)
    if points.ndim != 3 or not len(points):
        raise InputError("the grid must be a list of distributions, [point, age, job]")
    if len(np.unique(points, axis=0)) < len(points):
        raise InputError("two points of the grid are the same")
    return points

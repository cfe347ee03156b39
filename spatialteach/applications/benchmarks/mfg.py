"""The mean field game at France's scale: the paper's 15 games, fast and plain; a growing grid."""

import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np

from spatialteach import mfg
from spatialteach.applications import france
from spatialteach.applications.benchmarks import Timing, timed
from spatialteach.applications.benchmarks._economy import cities
from spatialteach.mfg import growing, iteration
from spatialteach.mfg.grid import Grid
from spatialteach.mfg.solving import posed


def measure(quick: bool) -> Iterator[Timing]:
    """All ages have one moving cost, as in the paper. Each iteration stops at its tolerances."""
    model = _small() if quick else france.load("bundled", costs_by_age=False)
    game, costs = model.game, model.game.moving_costs
    assert isinstance(costs, mfg.MovingCosts)
    size = f"{len(game.jobs):,} jobs"
    solve = partial(mfg.solve_master, shock=model.volatility, chain=model.chain)

    _, seconds = timed(partial(solve, game.replace(), method="two-point"))
    tracemalloc.start()
    solve(game.replace(), method="two-point")
    memory = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    remark = f"with the myopic grid and the wages on it; {memory:.0f} MB"
    yield Timing(f"{size}, the paper's 15 games from nothing", seconds, remark)

    def games(game: mfg.Game) -> Grid:
        problem, _ = posed(game, model.volatility, model.chain, None, 1)
        return Grid(problem, growing.myopic_points(problem), "two-point")

    separable, whole = games(game), games(game.replace(moving_costs=costs.matrix()))
    start = (*separable.first_guess(), iteration.TOLERANCE)
    fast, best = timed(partial(iteration.accelerated, separable, *start), repeat=3)
    yield Timing(
        "Their iteration: accelerated, with separable costs", best, f"{fast.rounds} rounds"
    )
    for work, iterate, grid in (
        ("accelerated, with the whole matrix", iteration.accelerated, whole),
        ("plain, with separable costs", iteration.plain, separable),
        ("plain, with the whole matrix", iteration.plain, whole),
    ):
        other, seconds = timed(partial(iterate, grid, *start))
        gap = np.abs(other.values - fast.values).max()
        remark = f"{other.rounds} rounds, {seconds / best:.0f} times as long; differs by {gap:.0e}"
        yield Timing(f"Their iteration: {work}", seconds, remark)

    grown, seconds = timed(partial(solve, game, tolerance=1e-3))
    yield Timing(f"{size}, a grid grown to errors of 0.1%", seconds, f"{len(grown.points)} points")


def _small() -> france.France:
    economy, none = cities(4), np.zeros((1, 1))
    costs = mfg.MovingCosts(regions=9 * (1 - np.eye(4)), sectors=none, occupations=none)
    game = mfg.Game(economy=economy, moving_costs=costs, ageing=mfg.Ageing(0.05, 0.0345))
    return france.France(game, mfg.tauchen(3, 0.5), np.linspace(0, 0.05, 4)[:, None])

"""Histories whose truth is known: the data that workers with given beliefs would leave behind."""

from __future__ import annotations

import numbers
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from spatialteach import perturbation
from spatialteach._types import Array, Index
from spatialteach.equilibrium.fundamentals import Fundamentals
from spatialteach.equilibrium.static import Allocation, StaticBlock
from spatialteach.errors import ConvergenceError, InputError
from spatialteach.hat.paths import Path, allocation, mobility_at
from spatialteach.hat.snapshots import snapshot
from spatialteach.model import Economy, Groups, History, Result, Shock
from spatialteach.numerics.newton import Newton, Stalled
from spatialteach.perturbation.question import AnyBeliefs, Assumption


@dataclass(frozen=True, eq=False)
class SimulatedHistory:
    """A history, and the truth behind it."""

    history: History
    """What a statistician collects: flows and workers, and neither costs nor beliefs."""
    by_group: Mapping[str, History]
    """The same, with each group's own workers and moves."""
    result: Result
    """That of `perturbation.solve`: ``counterfactual`` happens, and ``belief_t`` was expected."""


def simulate(
    economy: Economy,
    shock: Shock,
    beliefs: AnyBeliefs,
    *,
    observed: int,
    baseline: Shock | None = None,
    groups: Groups | None = None,
    assumption: Assumption = "1",
    periods: int | None = None,
) -> SimulatedHistory:
    """Solve ``economy`` exactly, and collect its tables in periods 0 to ``observed``.

    The other arguments are those of `perturbation.solve`. ``baseline`` holds the changes that
    workers know of and the researcher does not. Recovery assumes that they end with the data.
    """
    if not isinstance(economy, Economy) or not isinstance(shock, Shock):
        raise InputError("a history is simulated from an Economy and one Shock")
    if not isinstance(observed, numbers.Integral) or observed < 1:
        raise InputError(f"observed is the last period of the data, 1 or more, not {observed!r}")
    result = perturbation.solve(
        economy,
        shock,
        beliefs=beliefs,
        groups=groups,
        assumption=assumption,
        baseline=baseline,
        periods=periods,
        expected=range(1, observed + 1),
    )
    first, known = result.economy, result.baseline
    path = Path([first], Fundamentals.of(first, known * shock, observed), None)
    workers = result.trajectories["counterfactual"].workers[: observed + 1]
    points = _allocations(path.blocks[0][0], path.labour(workers[1:]))
    flows = {
        name: _moves(own, name, path.fundamentals)
        for name, own in (result.groups or {"belief": result}).items()
    }

    def tables(workers: Array, moves: Array) -> History:
        later = map(snapshot, points, workers[1:], moves)
        return History((first.replace(workers=workers[0]), *later))

    by_group = {
        name: tables(own.trajectories["counterfactual"].workers, flows[name])
        for name, own in result.groups.items()
    }
    return SimulatedHistory(tables(workers, np.sum([*flows.values()], axis=0)), by_group, result)


def _moves(result: Result, name: str, fundamentals: Fundamentals) -> Array:
    """One group's moves [period, m, m'], each made on what it expected at the time."""
    economy, paths, moves = result.economy, result.trajectories, []
    for t in range(fundamentals.periods):
        plan = paths[f"{name}_{t}" if t else "baseline"].value[t + 1, : len(economy.markets)]
        choice = mobility_at(economy, fundamentals, t).choose(plan)
        moves.append(paths["counterfactual"].workers[t, :, None] * choice.shares)
    return np.stack(moves)


def _allocations(block: StaticBlock, labour: Array) -> list[Allocation]:
    """Each period's static equilibrium, found from the one before."""
    newton, x, points = Newton(), np.zeros((block.size, 1)), []
    for column in np.arange(labour.shape[1])[:, None]:

        def system(x: Array, _: Index, column: Index = column) -> Allocation:
            return allocation(block, x, labour, column)

        try:
            x = newton.solve(system, x, 1e-12)
        except Stalled as stalled:
            raise ConvergenceError(
                f"the trade flows of period {column[0] + 1} were not found",
                stalled.residual,
                "Spread the shock over more periods",
            ) from None
        points.append(system(x, column))
    return points

"""The exact solution on a graph of events: the ground truth for the approximations.

A round takes a guess of the values, moves the workers down the graph, solves every node's static
block, and finds the error in the Bellman equation. The linear model turns that error into a step,
and Anderson's method mixes the recent steps. If that fails, the change is applied a part at a time.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from spatialteach._types import Array, Index
from spatialteach.equilibrium.fundamentals import Fundamentals
from spatialteach.equilibrium.static import Allocation, StaticBlock
from spatialteach.errors import ConvergenceError
from spatialteach.hat.balancing import refuse_insolvency
from spatialteach.hat.checks import tolerance
from spatialteach.numerics.anderson import Anderson
from spatialteach.numerics.continuation import Unreached, continuation
from spatialteach.numerics.newton import Newton, Stalled, System
from spatialteach.perturbation.events import Events, Solution
from spatialteach.perturbation.linearisation import Linearisation
from spatialteach.perturbation.reference import Population
from spatialteach.perturbation.worlds import Worlds, combined

_PATIENCE = 25
"""Rounds within which the error must halve."""


class ExactSolver:
    """Solves one graph. ``report`` hears each round's error."""

    def __init__(
        self,
        linear: Linearisation,
        events: Events,
        population: Population,
        report: Callable[[float], None],
    ) -> None:
        self.rounds = 0
        self._share = 1.0  # how much of the change is being applied
        self._linear, self._events, self._population = linear, events, population
        self._report, self._newton = report, Newton()

    def solve(self, changes: Sequence[Fundamentals], asked: float | None) -> Solution:
        """The equilibrium, whose `residual` is within ``asked``, or as for `hat.solve`."""
        reference, events = self._linear.reference, self._events
        final = tolerance(reference.economy, asked)
        value = np.zeros((len(events), events.groups, reference.size))
        x = np.zeros((len(events), reference.x.shape[1]))
        reached: list[tuple[Worlds, Solution]] = []

        def advance(share: float) -> None:
            self._share = share
            worlds = Worlds(reference, [combined([share], [change]) for change in changes])
            goal = final if share == 1 else max(final, 1e-4)
            solution, x[:] = self._iterate(worlds, value, x, goal)
            value[:], reached[:] = solution.value, [(worlds, solution)]

        try:
            with np.errstate(all="ignore"):  # a round that overflows is found by its error
                continuation(advance)
        except Unreached as failure:
            raise ConvergenceError(
                f"no equilibrium was found beyond {failure.reached:.0%} of the way from the "
                "reference path",
                failure.residual,
                'Try scenarios or beliefs that differ less, imbalances = "none", or a larger nu',
            ) from None
        finally:
            for worlds, solution in reached:
                crowd = solution.workers.sum(axis=1)
                for _, block, some in worlds.batches(events, most=1000):
                    point = worlds.allocation(block, events.period[some], x[some], crowd[some])
                    refuse_insolvency(point)
        return reached[0][1]

    def _iterate(
        self, worlds: Worlds, value: Array, x: Array, goal: float
    ) -> tuple[Solution, Array]:
        economy, finest = worlds.reference.economy, goal / 10
        anderson = Anderson(value.size, depth=int(np.clip(2e7 // value.size, 5, 30)))
        errors: list[float] = []
        accuracy, age = 1e-3, 0
        while True:
            solution, x, error = self._round(worlds, value, x, accuracy)
            self._report(solution.residual)
            if solution.residual <= goal:
                return solution, x
            errors.append(solution.residual)
            if min(errors) > 0.5 * min(errors[:-_PATIENCE], default=np.inf):
                raise Stalled(min(errors))
            # Near the end, early rounds mislead the mix: their static blocks were solved roughly.
            if (age := age + 1) > 4 and 0.5 * errors[-3] < errors[-1] < 1e-5:
                anderson.forget()
                age = 0
            step, *_ = self._linear.sweep(self._events, self._population, error, 0 * error)
            change = anderson.propose(value, step) - value
            # Only differences in values move workers, by a factor exp(β·difference/ν).
            pull = np.ptp(change, axis=2).max() * economy.beta / economy.nu
            value = value + change * min(1.0, 2 / pull)
            # The static block need only be a little more accurate than the next error.
            accuracy = float(np.clip(0.003 * solution.residual, finest, 1e-3))

    def _round(
        self, worlds: Worlds, value: Array, x: Array, accuracy: float
    ) -> tuple[Solution, Array, Array]:
        """All that follows from ``value``, with prices and sales, and the Bellman error."""
        self.rounds += 1
        events, reference = self._events, worlds.reference
        workers, continuation, surprise = self._move(worlds, value)
        crowd, x, worst = workers.sum(axis=1), x.copy(), 0.0
        real_wage, utility = np.empty((2, len(events), reference.labour.shape[1]))
        for world, block, some in worlds.batches(events, most=64 + 400_000 // x.shape[1]):
            system = _system(worlds, block, events.period[some], crowd[some])
            start = reference.x[events.period[some]].T
            found = self._newton.solve(system, start + x[some].T, accuracy)
            x[some] = (found - start).T
            point = worlds.allocation(block, events.period[some], x[some], crowd[some])
            real_wage[some], utility[some] = worlds.living(world, point)
            worst = max(worst, float(np.abs(point.residual).max()))
        error = self._worth(utility[:, None, : reference.size] + continuation + surprise) - value
        if not np.isfinite(error).all():
            raise Stalled(np.inf)
        # Where a log point of consumption is worth more than a unit of utility, count in those.
        slope = reference.slope[events.period] + (1 - reference.economy.risk_aversion) * utility
        scaled = error / np.maximum(slope[:, None, : reference.size], 1)
        worst = max(worst, float(np.abs(scaled).max()))
        return Solution(value, surprise, workers, real_wage, utility, worst), x, error

    def _worth(self, value: Array) -> Array:
        """The right side of the Bellman equation. Belief recovery adds a term to it."""
        return value

    def _move(
        self, worlds: Worlds, value: Array, first: Array | None = None
    ) -> tuple[Array, Array, Array]:
        """n, Φ(W) and the surprise at every node, from the groups' ``first`` shares."""
        events, population = self._events, self._population
        plan, outcome = events.ahead(value)
        continuation, surprise = np.empty((2, *value.shape))
        leaving = np.empty((len(events) + 1, *value.shape[1:]))
        # The last row is what a node without a parent reads.
        leaving[-1] = population.shares[1] if first is None else first
        for _, some in events.layers:
            here = leaving[events.parent[some]]
            moves = worlds.moves(events[some], plan[some], outcome[some], here)
            continuation[some], surprise[some], arrivals = moves
            leaving[some] = population.switch(arrivals)
        return leaving[events.parent] - population.shares[events.period], continuation, surprise


def _system(worlds: Worlds, block: StaticBlock, period: Index, crowd: Array) -> System:
    def system(x: Array, some: Index) -> Allocation:
        t = period[some]
        return worlds.allocation(block, t, x.T - worlds.reference.x[t], crowd[some])

    return system

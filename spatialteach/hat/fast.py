"""The fast solver: the same fixed point as shooting, reached in far fewer and cheaper rounds.

A `Round` finds the error in the Bellman equation, and `Steps` turns it into the next guess. If the
iteration fails, the shock is applied a part at a time.
"""

from collections.abc import Callable, Mapping
from functools import cache

import numpy as np

from spatialteach._types import Array
from spatialteach.equilibrium.fundamentals import Fundamentals
from spatialteach.errors import ConvergenceError
from spatialteach.hat.balancing import refuse_insolvency
from spatialteach.hat.checks import bellman_size
from spatialteach.hat.paths import Path
from spatialteach.hat.rounds import Round
from spatialteach.hat.steps import LinearModels, Steps
from spatialteach.model import Economy, Trajectory
from spatialteach.numerics.continuation import Unreached, continuation
from spatialteach.numerics.newton import Newton, Stalled

_PATIENCE = 40
"""Rounds within which the error must halve."""

_ROUGH = 1e-3
"""An error that will do on the way to the solution."""


class FastSolver:
    """Solves paths of one economy, and keeps its preconditioners from one path to the next."""

    def __init__(self, newtons: Mapping[Economy, Newton], report: Callable[[float], None]) -> None:
        self.rounds = 0
        self._newtons, self._report, self._models = newtons, report, LinearModels(newtons)

    def solve(
        self, path: Path, guess: Trajectory | None, known: Fundamentals, goal: float
    ) -> Trajectory:
        """Solve ``path`` to an error of ``goal``, from ``guess``: the solution under ``known``."""
        zeros = (
            np.zeros((path.periods, path.size)),
            np.zeros((path.blocks[0][0].size, path.periods)),
        )
        start = path.unknowns(guess) if guess else zeros
        reached: list[Round] = []

        def part(share: float) -> Path:
            return Path(path.economies, known.towards(path.fundamentals, share), path.settled)

        @cache
        def first_error() -> Array:
            return self._play(part(0), *start, 1e-6).error

        def advance(share: float) -> None:
            value, x = (reached[0].value, reached[0].x) if reached else start
            if share == 1:
                reached[:] = [self._iterate(path, value, x, 0.0, goal)]
            else:
                # Data far from rest are hard even without a shock, so phase that error in too.
                excused = (1 - share) * first_error()
                reached[:] = [self._iterate(part(share), value, x, excused, _ROUGH)]

        try:
            with np.errstate(all="ignore"):  # a round that overflows is found by its error
                continuation(advance)
        except Unreached as failure:
            for last in reached:
                for each in last.path.allocations(last.x, last.labour):
                    refuse_insolvency(each)
            raise ConvergenceError(
                f"no equilibrium was found beyond {failure.reached:.0%} of the change",
                failure.residual,
                'Try a smaller shock, imbalances = "none", or a larger nu; and check that the '
                "values in the shock are ratios, such as 1.05",
            ) from None
        return path.trajectory(reached[0].value, reached[0].workers, reached[0].x)

    def _iterate(
        self, path: Path, value: Array, x: Array, excused: Array | float, goal: float
    ) -> Round:
        """Find the values at which the Bellman error is ``excused``, or raise `Stalled`."""
        finest = min(goal / 5, _ROUGH)
        accuracy = _ROUGH if path.size else finest  # of the static block
        now = best = self._play(path, value, x, accuracy)
        steps = Steps(self._models, value.size)
        errors: list[float] = []
        while True:
            errors.append(size := bellman_size(now.error - excused, now.slope))
            self._report(size)
            if size <= goal:
                if accuracy <= finest:
                    return now
                accuracy, errors = finest, []
                now = self._play(path, now.value, now.x, accuracy)
                steps.restart()
                continue
            if min(errors) > 0.5 * min(errors[:-_PATIENCE], default=np.inf) or len(errors) > 500:
                raise Stalled(min(errors))
            best = now if size == min(errors) else best
            now = steps.review(now, best, errors)
            # The static block need only be a little more accurate than the next error.
            accuracy = finest if size < 5 * goal else float(np.clip(0.05 * size, finest, _ROUGH))
            try:
                now = self._play(path, steps.propose(now, now.error - excused), now, accuracy)
            except Stalled:
                if not steps.shorten():
                    raise Stalled(min(errors)) from None
                now, accuracy = best, np.inf

    def _play(self, path: Path, value: Array, start: Array | Round, accuracy: float) -> Round:
        def guess(labour: Array) -> Array:
            if isinstance(start, Round):
                return start.extrapolate(labour, self._models.response)
            return start

        self.rounds += 1
        return Round.play(path, value, guess, self._newtons, accuracy)

"""`solve`: balance the data, then find the baseline and the counterfactual."""

import time
from dataclasses import replace
from typing import Literal

import numpy as np

from spatialteach.equilibrium import horizon
from spatialteach.equilibrium.fundamentals import Fundamentals
from spatialteach.equilibrium.welfare import welfare
from spatialteach.errors import InputError, warn
from spatialteach.hat import checks, histories, textbook
from spatialteach.hat.balancing import balanced, trade_moved
from spatialteach.hat.fast import FastSolver
from spatialteach.hat.paths import Path, Settled
from spatialteach.model import Economy, History, Result, Shock, Summary, Trajectory
from spatialteach.numerics.newton import Newton
from spatialteach.numerics.progress import Progress


def solve(
    economy: Economy | History,
    shock: Shock | None = None,
    *,
    baseline: Shock | None = None,
    periods: int | None = None,
    solver: Literal["fast", "textbook"] = "fast",
) -> Result:
    """Solve the baseline path and, given a ``shock``, the counterfactual, exactly.

    Args:
        economy: Period 0's data, which are balanced first if need be. With a `History` the
            baseline is the observed path, continued with constant fundamentals.
        shock: News at the start of period 1. It can move period 1's wages, but not its workers.
        baseline: Changes that everyone has always known about, on both paths.
        periods: The horizon T. By default it grows until the paths come to rest.
        solver: ``"textbook"`` is plain shooting, which is much slower and gives the same answer.

    Raises:
        InputError: The shock does not fit the economy.
        ConvergenceError: No equilibrium was found.
    """
    return Solver(economy, solver=solver).solve(shock, baseline=baseline, periods=periods)


class Solver:
    """Solve many shocks to one economy: for a sweep, a calibration or a slider.

    It balances the data once, keeps the baseline for as long as it is given the same ``baseline``
    object and ``periods``, and starts each counterfactual from the last.
    """

    def __init__(
        self, economy: Economy | History, *, solver: Literal["fast", "textbook"] = "fast"
    ) -> None:
        if not isinstance(economy, Economy | History):
            raise InputError(f"expected an Economy or a History, not {type(economy).__name__}")
        if solver not in ("fast", "textbook"):
            raise InputError(f'solver is "fast" or "textbook", not {solver!r}')
        if solver == "textbook" and isinstance(economy, History):
            raise InputError("the textbook solver takes an Economy; a History needs the fast one")
        started = time.perf_counter()
        data = economy.economies if isinstance(economy, History) else (economy,)
        newtons = [Newton() for _ in data]
        self._economies = tuple(map(balanced, data, newtons))
        self._moved = max(map(trade_moved, data, self._economies))
        self._progress = Progress("Solving")
        report = self._progress.report
        self._solver = (
            FastSolver(dict(zip(self._economies, newtons, strict=True)), report)
            if solver == "fast"
            else textbook.Shooting(report)
        )
        self._unreported = time.perf_counter() - started
        self._baseline: tuple[Shock, Trajectory, Settled, float] | None = None
        self._counterfactual: tuple[Trajectory, Shock] | None = None

    def solve(
        self,
        shock: Shock | None = None,
        *,
        baseline: Shock | None = None,
        periods: int | None = None,
        tolerance: float | None = None,
    ) -> Result:
        """The same as `hat.solve`.

        A ``tolerance`` allows more than the usual error, of about 1e-9, in the counterfactual's
        equations. A calibration's early rounds are much quicker with 1e-3. Give ``periods`` too.
        """
        started, self._solver.rounds = time.perf_counter() - self._unreported, 0
        for given in (shock, baseline):
            if not isinstance(given, Shock | None):
                raise InputError(f"expected a Shock, not {type(given).__name__}; see load_shock")
        economy, observed = self._economies[0], len(self._economies) - 1
        goal, known = checks.tolerance(economy, tolerance), baseline or _NOTHING
        if tolerance and periods is None:
            raise InputError("a rough path never quite comes to rest, so give periods as well")
        changes = known * (shock or _NOTHING)
        horizon.check_timing(known, shock or _NOTHING, observed)
        last = max(changes.last_period, observed, 1)
        automatic = periods is None and bool(economy.markets)
        if periods is None:
            periods = max(last, min(last + 100, horizon.longest(economy))) if automatic else last
        periods = horizon.check_periods(economy, periods)
        if periods <= observed and economy.markets:
            raise InputError(f"the history reaches period {observed}, so solve for more periods")

        with self._progress:
            result = self._paths(shock, known, periods, goal)
            limit = horizon.longest(economy) if automatic else periods
            while result.summary.terminal_gap > horizon.AT_REST and result.periods < limit:
                result = self._paths(shock, known, min(_longer(result, last), limit), goal)
        notes = horizon.cautions(economy, changes, result.periods, result.summary.terminal_gap)
        for note in notes:
            warn(note)
        seconds, self._unreported = time.perf_counter() - started, 0.0
        return replace(
            result, summary=replace(result.summary, seconds=seconds, warnings=tuple(notes))
        )

    def _paths(self, shock: Shock | None, known: Shock, periods: int, goal: float) -> Result:
        economies = self._economies
        before = horizon.laid_out(economies, known, periods)
        after = horizon.laid_out(economies, known * shock, periods) if shock else before
        base, settled, residual = self._solve_baseline(known, periods)
        paths, gains = {"baseline": base}, {}
        if shock:
            guess, solved = self._counterfactual or (base, known)
            path = Path(economies, after, settled)
            start = Fundamentals.of(economies[0], solved, periods)
            other = self._solver.solve(path, guess, start, goal)
            residual = max(residual, checks.residual(path, other, goal))
            self._counterfactual = (other, known * shock)
            paths["counterfactual"] = other
            gains["counterfactual"] = welfare(economies[0], base, other, before, after)
        summary = Summary(
            method="exact",
            seconds=0.0,
            residual=residual,
            iterations=self._solver.rounds,
            terminal_gap=max(float(horizon.gaps(each)[-1]) for each in paths.values()),
            trade_moved=self._moved,
        )
        return Result(
            economy=economies[0],
            history=History(economies) if len(economies) > 1 else None,
            trajectories=paths,
            gains=gains,
            summary=summary,
            baseline=known,
            shock=shock or _NOTHING,
        )

    def _solve_baseline(self, known: Shock, periods: int) -> tuple[Trajectory, Settled, float]:
        """The observed periods, and from the last of them a path with perfect foresight."""
        economies, guess = self._economies, None
        observed, goal = len(economies) - 1, checks.tolerance(economies[0])
        if self._baseline and self._baseline[0] is known:
            if len(self._baseline[1].value) == periods + 1:
                return self._baseline[1:]
            guess = None if observed else self._baseline[1]
        fundamentals = Fundamentals.of(economies[0], known, periods)
        ahead = Fundamentals.of(
            economies[-1], histories.since(known, observed), max(periods - observed, 1)
        )
        start = ahead if guess else Fundamentals.of(economies[-1], None, ahead.periods)
        future = self._solver.solve(Path(economies[-1:], ahead, None), guess, start, goal)
        base = histories.joined(economies, future, periods)
        settled = Settled.on(base, economies, fundamentals)
        # Without a history this checks the baseline; with one, also that it repeats the data.
        residual = checks.residual(
            Path(economies, fundamentals, settled if observed else None), base, goal
        )
        self._baseline = (known, base, settled, residual)
        return base, settled, residual


_NOTHING = Shock()


def _longer(result: Result, last_change: int) -> int:
    """The horizon at which the paths would be at rest, if they go on slowing down as they do."""
    periods = result.periods
    gaps = np.max([horizon.gaps(each) for each in result.trajectories.values()], axis=0)
    span = max((periods - last_change) // 3, 1)
    rate = np.log(gaps[-1 - span] / gaps[-1] + 1e-300) / span
    more = 1.3 * np.log(gaps[-1] / horizon.AT_REST) / rate if rate > 0 else np.inf
    return periods + int(np.clip(more, periods / 4, 4 * periods))

"""`solve`: linearise the economy once, and then ask it many questions."""

import time
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from spatialteach.equilibrium import horizon
from spatialteach.errors import InputError, warn
from spatialteach.hat.balancing import trade_moved
from spatialteach.linear import pairs
from spatialteach.linear.blocks import Blocks, Point, data_and_point
from spatialteach.linear.paths import LogPath, log_path
from spatialteach.linear.spectrum import Spectrum
from spatialteach.linear.system import System
from spatialteach.model import Economy, Result, Shock, Summary

_NOTHING = Shock()
_STRAYED = 0.02


def solve(
    economy: Economy,
    shock: Shock | None = None,
    *,
    baseline: Shock | None = None,
    periods: int | None = None,
    at: Point = "observed",
) -> Result:
    """Solve the baseline path and, given a ``shock``, the counterfactual, to first order in logs.

    The error is of second order in the shocks and in the economy's distance from rest. So is the
    error in the total of workers, and a warning says when that passes 2%. The summary's
    ``residual`` is that of the linear equations. For many shocks, make one `Solver`.

    Args:
        economy: Period 0's data, which are balanced first if need be.
        shock: News at the start of period 1. It can move period 1's wages, but not its workers.
        baseline: Changes that everyone has always known about, on both paths.
        periods: How many periods to return; the solution does not depend on it. By default,
            enough for the paths to come to rest.
        at: Whose shares are the coefficients; see `Solver`.

    Raises:
        InputError: The shock does not fit the economy.
        ConvergenceError: The system has no saddle path.
    """
    return Solver(economy, at=at).solve(shock, baseline=baseline, periods=periods)


class Solver(System):
    """An economy to first order, solved once: for many shocks, its spectrum and its matrices.

    With x for log prices and log sales, l for log workers and v for values::

        Ω·x = Λ·l + Ξ·a
        Γ·(l, v)[t+1] = Θ·(l, v)[t] + Ψ·f[t]

    f stacks productivity a[n, j], amenities b[m], and the mean costs of moving in and of moving
    out. Any other fundamental acts like the amenities that equal its effect on real wages.

    Args:
        economy: Period 0's data, which are balanced first if need be.
        at: ``"observed"`` uses period 0's shares, as Luo does. It needs no exact solution, and is
            best in the first decades. ``"steady-state"`` uses the shares at which the economy
            would come to rest, as Kleinman, Liu and Redding do, and is best in the long run.
    """

    def __init__(self, economy: Economy, *, at: Point = "observed") -> None:
        started = time.perf_counter()
        super().__init__(Blocks(*data_and_point(economy, at)))
        self._moved = trade_moved(economy, self._blocks.data)
        self._baseline: tuple[Shock, int, LogPath] | None = None
        self._unreported = time.perf_counter() - started

    def solve(
        self,
        shock: Shock | None = None,
        *,
        baseline: Shock | None = None,
        periods: int | None = None,
    ) -> Result:
        """The same as `linear.solve`."""
        started, data = time.perf_counter(), self._blocks.data
        for given in (shock, baseline):
            if not isinstance(given, Shock | None):
                raise InputError(f"expected a Shock, not {type(given).__name__}; see load_shock")
        known, news = baseline or _NOTHING, shock or _NOTHING
        horizon.check_timing(known, news)
        last, longest = max((known * news).last_period, 1), horizon.longest(data)
        automatic = periods is None and bool(data.markets)
        if periods is None:
            periods = max(last, min(last + 100, longest)) if automatic else last
        result = self._paths(shock, known, horizon.check_periods(data, periods), last)
        while automatic and result.summary.terminal_gap > horizon.AT_REST and periods < longest:
            periods = min(2 * periods, longest)
            result = self._paths(shock, known, periods, last)
        # The horizon only says how much of the solution to show, so a short one is no fault.
        notes = horizon.cautions(data, known * news, last, 0.0) + _strayed(result)
        for note in notes:
            warn(note)
        seconds, self._unreported = time.perf_counter() - started + self._unreported, 0.0
        summary = replace(
            result.summary, seconds=seconds, trade_moved=self._moved, warnings=tuple(notes)
        )
        return replace(result, summary=summary)

    @cached_property
    def spectrum(self) -> Spectrum:
        """The eigenvalues, half-lives and eigen-shocks of H."""
        return Spectrum(self._blocks, self.impact)

    def pair_effects(
        self,
        outcome: pairs.Outcome,
        regions: str | Iterable[str] | None = None,
        *,
        period: int | None = None,
    ) -> pd.DataFrame:
        """The effect on one outcome of every trade cost and every migration cost, largest first.

        Args:
            outcome: The log of the regions' ``"workers"``, their mean log ``"real_wage"``, or their
                mean ``"welfare"`` as a consumption equivalent. Means are weighted by workers.
            regions: Whose outcome; everyone's by default.
            period: When it is measured. Welfare is by default that of period 1.

        Returns:
            A row for each flow between two places that is not zero, with a shock's columns
            ``variable``, ``region``, ``sector``, ``partner`` and ``partner_sector``. ``effect`` is
            the outcome's derivative in the log of that row's value, as permanent news in period 1.
        """
        return pairs.pair_effects(self._blocks, outcome, regions, period)

    def _paths(self, shock: Shock | None, known: Shock, periods: int, last: int) -> Result:
        data, reach = self._blocks.data, max(periods, last)
        if not self._baseline or self._baseline[:2] != (known, reach):
            self._baseline = (
                known,
                reach,
                log_path(self._blocks, self._blocks.changes(known), reach, news=False),
            )
        path = self._baseline[2]
        paths, gains = {"baseline": path.trajectory(data, periods)}, {}
        if shock:
            response = log_path(self._blocks, self._blocks.changes(shock, known), reach, news=True)
            path += response
            paths["counterfactual"] = path.trajectory(data, periods)
            gains["counterfactual"] = response.welfare(data, paths["baseline"])
        gap = max(float(horizon.gaps(each)[-1]) for each in paths.values())
        return Result(
            economy=data,
            trajectories=paths,
            gains=gains,
            summary=Summary(
                method="linear", seconds=0, residual=path.error, iterations=0, terminal_gap=gap
            ),
            baseline=known,
            shock=shock or _NOTHING,
        )


def _strayed(result: Result) -> list[str]:
    """Logs add up only to first order, so the total of workers shows how far the path has gone."""
    if not result.economy.markets:
        return []
    totals = np.stack([path.workers.sum(axis=1) for path in result.trajectories.values()])
    error = np.abs(totals / totals[:, :1] - 1).max(axis=0)
    if error.max() <= _STRAYED:
        return []
    return [
        f"from period {np.argmax(error > _STRAYED)} the path is far from where it was linearised: "
        f"the total of workers, which should be constant, is out by up to {error.max():.0%}. "
        "Check it against the exact method"
    ]

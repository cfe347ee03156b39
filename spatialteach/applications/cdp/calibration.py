"""Find the productivities at which imports from one country grow as much as a target says.

The target is a flow in one period, and a period's flows depend on the rest of the path only through
that period's workers. So Newton's method runs on the static block with the workers held, which is
cheap; a solution of the whole path says where the workers would be; and the two take turns.
"""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from spatialteach import hat
from spatialteach._types import Array, Index
from spatialteach.equilibrium.fundamentals import Fundamentals
from spatialteach.equilibrium.static import Allocation, StaticBlock
from spatialteach.errors import ConvergenceError, InputError, SpatialteachWarning
from spatialteach.model import Economy, Result, Shock, Source, labels
from spatialteach.model.arrays import ratio
from spatialteach.numerics.newton import Newton, Stalled

_NUDGE = 1e-4
_ROUGH = 1e-2
"""The error of a draft, which only has to place the workers."""
_REMEDY = "Check that the targets are ratios, such as 2.5, and try ones nearer to 1"


@dataclass(frozen=True, eq=False)
class Calibration:
    """A calibrated shock, and how well it does."""

    result: Result
    """The paths with and without it. The shock itself is ``result.shock``."""
    fit: pd.DataFrame
    """Ratios by sector: ``productivity``, and the growth of imports, ``target`` and ``model``."""
    misses: tuple[float, ...]
    """The largest ``|log(model / target)|`` after each solution of the path."""


def ramp(exporter: str, productivity: Mapping[str, float] | pd.Series[float], period: int) -> Shock:
    """Productivity grows at a constant rate until ``period``, to these ratios by sector."""
    rows = [
        (t, "productivity", exporter, sector, final ** (t / period))
        for sector, final in productivity.items()
        for t in range(1, period + 1)
    ]
    frame = pd.DataFrame(rows, columns=["period", "variable", "region", "sector", "value"])
    return Shock.from_frame(frame, Source("imputed", "calibrated to the growth of imports"))


def imports_from(economy: Economy, exporter: str) -> pd.Series[float]:
    """What the regions with labour markets buy from ``exporter``, by sector."""
    home = np.unique(economy.market_regions[: len(economy.markets)])
    seller = labels.position(exporter, economy.regions, "region")
    return pd.Series(economy.trade[home, seller].sum(axis=0), list(economy.sectors))


def calibrate(
    economy: Economy,
    growth: Mapping[str, float] | pd.Series[float],
    *,
    exporter: str = "China",
    period: int = 28,
    periods: int = 200,
    tolerance: float = 0.01,
) -> Calibration:
    """Find the `ramp` under which `imports_from` the exporter are ``growth`` times the baseline's.

    Args:
        growth: A ratio for each sector whose productivity may change.
        period: When the target is met, and productivity stops growing.
        periods: The horizon of the result.
        tolerance: The largest ``|log(model / target)|`` to accept, on the whole solution.
    """
    target = pd.Series(growth, dtype=float)
    if not economy.markets or not 1 <= period <= periods:
        raise InputError("calibration needs labour markets, and a period from 1 to the horizon")
    if target.empty or not (np.isfinite(target) & (target > 0)).all():
        raise InputError("each sector's target is a positive ratio: 2 means that imports double")
    solver = hat.Solver(economy)

    def solve(shock: Shock | None, horizon: int) -> Result:
        if shock and horizon == periods:
            return solver.solve(shock, periods=horizon)
        with warnings.catch_warnings():  # a draft, whose end nobody reads
            warnings.simplefilter("ignore", SpatialteachWarning)
            return solver.solve(shock, periods=horizon, tolerance=_ROUGH)

    # The first round is a draft: rough, and with a short horizon.
    draft = min(periods, 2 * period)
    result = solve(None, draft)
    static = _HeldWorkers(result.economy, exporter, list(target.index))
    before = now = hat.economy_at(result, period, "baseline")
    misses: list[float] = []
    for horizon in [draft] + 12 * [periods]:
        wanted = static.imports(before) * target.to_numpy()
        productivity = pd.Series(static.match(wanted, now.workers, tolerance / 100), target.index)
        result = solve(ramp(exporter, productivity, period), horizon)
        before, now = (hat.economy_at(result, period, path) for path in result.trajectories)
        model = static.imports(now) / static.imports(before)
        misses.append(float(np.abs(np.log(model / target.to_numpy())).max()))
        if misses[-1] <= tolerance and horizon == periods:
            fit = pd.DataFrame({"productivity": productivity, "target": target, "model": model})
            return Calibration(result, fit, tuple(misses))
    raise ConvergenceError("workers' moves keep undoing the calibration", misses[-1], _REMEDY)


class _HeldWorkers:
    """The static block, as a map from the exporter's productivities to the imports from it."""

    def __init__(self, economy: Economy, exporter: str, sectors: list[str]) -> None:
        self.economy, self.exporter = economy, exporter
        self.seller = labels.position(exporter, economy.regions, "region")
        self.sectors = [labels.position(name, economy.sectors, "sector") for name in sectors]
        for name, flow in zip(sectors, self.imports(economy), strict=True):
            if flow == 0:
                raise InputError(f"no {name} comes from {exporter}, and no shock opens a zero flow")
        self.log_productivity = np.zeros(len(sectors))
        # Column 0 is the guess. Each other column nudges one productivity, for the Jacobian.
        self.nudges = _NUDGE * np.eye(len(sectors), len(sectors) + 1, 1)
        self.x = np.zeros((2 * economy.sales.size, len(sectors) + 1))
        self.newton = Newton()

    def imports(self, economy: Economy) -> Array:
        return np.asarray(imports_from(economy, self.exporter), dtype=float)[self.sectors]

    def match(self, wanted: Array, workers: Array, tolerance: float) -> Array:
        """The productivities, as ratios, that give these imports with these workers."""
        economy, miss = self.economy, np.inf
        labour = np.zeros((len(economy.all_markets), 1))
        labour[: len(workers), 0] = np.log(ratio(workers, economy.workers, 1.0))
        for _ in range(40):
            try:
                logs = self._log_imports(labour)
            except Stalled:
                break
            gap = np.log(wanted) - logs[:, 0]
            miss = float(np.abs(gap).max())
            step = np.linalg.solve((logs[:, 1:] - logs[:, :1]) / _NUDGE, gap)
            step *= min(1.0, 1.0 / max(miss, 1e-300))  # ask for at most e times the imports
            self.log_productivity += step
            self.x += ((self.x[:, 1:] - self.x[:, :1]) @ step / _NUDGE)[:, None]
            if miss**2 <= tolerance:  # the step just taken leaves an error of about miss²
                return np.exp(self.log_productivity)
        raise ConvergenceError(f"no productivity gives {self.exporter} these sales", miss, _REMEDY)

    def _log_imports(self, labour: Array) -> Array:
        """[sector, column], with each column solved as if it were a period."""
        economy, columns = self.economy, np.arange(self.x.shape[1])
        productivity = np.zeros((*economy.sales.shape, len(columns)))
        productivity[self.seller, self.sectors] = self.log_productivity[:, None] + self.nudges
        nothing = Fundamentals.of(economy, None, len(columns) - 1)
        block = StaticBlock(economy, replace(nothing, productivity=productivity))

        def system(x: Array, some: Index) -> Allocation:
            return block.evaluate(x, labour, some)

        self.x = self.newton.solve(system, self.x, 1e-3 * _NUDGE)
        home = np.unique(economy.market_regions[: len(economy.markets)])
        flows = [system(self.x[:, [c]], columns[[c]]).flows()[home, self.seller] for c in columns]
        return np.asarray(np.log(np.sum(flows, axis=1)[:, self.sectors].T))

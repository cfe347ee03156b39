"""The official projections of manufacturing jobs, and the beliefs that come nearest to them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator

from spatialteach._types import Array
from spatialteach.applications.china.catch_up import SECTOR, YEARS, Rise
from spatialteach.beliefs import Solver
from spatialteach.errors import ConvergenceError
from spatialteach.model import Result

AHEAD = 10

MATCHED = 0.1
"""A projection that is missed by less than this many percentage points counts as matched."""

_ROUGH = 1e-3
"""The error allowed in a trial. It moves a projection by much less than `MATCHED`."""

MULTIPLES = (0, 1, 2, 4)
"""The speeds that are always tried, as multiples of the true one."""

PROJECTIONS = pd.DataFrame(
    {"manufacturing": [-1, -5.4, -10.6], "all": [15, 13, 10]}, index=[2002, 2004, 2006]
)
"""The Bureau of Labor Statistics' projected growth of jobs in the next ten years, in percent."""


def projected() -> pd.Series[float]:
    """The `PROJECTIONS` as percent changes in manufacturing's share of jobs.

    It is the share that the model can speak to, since its labour force stops growing with the data.
    """
    return 100 * ((100 + PROJECTIONS["manufacturing"]) / (100 + PROJECTIONS["all"]) - 1)


def factory_jobs(result: Result, path: str) -> pd.Series[float]:
    """US manufacturing workers on one path, by year."""
    factories = np.array([sector == SECTOR for _, sector in result.economy.markets])
    jobs = result.trajectories[path].workers[:, factories].sum(axis=1)
    return pd.Series(jobs, YEARS[0] + np.arange(len(jobs)))


def factory_share(result: Result, path: str) -> pd.Series[float]:
    """The same in percent of all US workers."""
    workers: Array = result.trajectories[path].workers.sum(axis=1)
    return 100 * factory_jobs(result, path) / workers


def expected(result: Result, year: int) -> float:
    """What the model's workers would have `projected` in ``year``."""
    share = factory_share(result, f"belief_{year - YEARS[0]}")
    return float(100 * (share[year + AHEAD] / share[year] - 1))


@dataclass(frozen=True)
class SpeedFit:
    """One year's projection as a function of its believed speed, and the official one."""

    curve: pd.Series[float]
    """The model's projection at each speed that was tried, the estimate included."""
    official: float

    @property
    def speed(self) -> float:
        """The speed that comes nearest."""
        return float(self.curve.index[int((self.curve - self.official).abs().argmin())])

    @property
    def gap(self) -> float:
        """The model's projection at that speed, less the official one."""
        return float(self.curve[self.speed] - self.official)

    @property
    def standard_error(self) -> float:
        """If the official projection may be off by one point; NaN if it is not matched."""
        slope = abs(float(self.smooth(self.speed, 1)))
        return 1 / slope if abs(self.gap) < MATCHED and slope else np.nan

    @property
    def smooth(self) -> PchipInterpolator:
        """The curve between the speeds that were tried."""
        return PchipInterpolator(self.curve.index, self.curve, extrapolate=False)


def fit_speeds(solver: Solver, rise: Rise, target: pd.Series[float]) -> dict[int, SpeedFit]:
    """For each year of ``target``, the believed speed that comes nearest to its projection.

    Recovery runs backwards, so a year's expectations depend on later beliefs but not on earlier
    ones. The speeds are therefore fitted one by one, from the last.
    """
    fits: dict[int, SpeedFit] = {}
    for year in sorted(target.index, reverse=True):
        later = {each: fit.speed for each, fit in fits.items()}
        fits[year] = _fit_speed(solver, rise, year, float(target[year]), later)
    return dict(sorted(fits.items()))


def _fit_speed(
    solver: Solver, rise: Rise, year: int, official: float, later: Mapping[int, float]
) -> SpeedFit:
    """Trace the curve, and home in on its first crossing of the official projection, if any.

    The curve turns, and may never cross, so a local search such as `beliefs.fit` would not tell.
    """

    def projection(speed: float) -> float:
        held = rise.beliefs({**later, year: speed}, since=year)
        recovery = solver.recover(held, expected=[year - int(YEARS[0])], tolerance=_ROUGH)
        return expected(recovery.believed, year)

    tried = {k * rise.speed: projection(k * rise.speed) for k in MULTIPLES}
    for _ in range(10):
        fit = SpeedFit(pd.Series(tried).sort_index(), official)
        crossings = fit.smooth.solve(official)
        if abs(fit.gap) < MATCHED or not len(crossings):
            return fit
        tried[float(crossings[0])] = projection(crossings[0])
    raise ConvergenceError(f"the speed of {year} did not settle", abs(fit.gap), "Check the history")

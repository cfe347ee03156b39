"""What every method returns: paths of workers and real wages, and their worth."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import xarray as xr

from spatialteach._types import Array
from spatialteach.model import labels
from spatialteach.model.economy import Economy
from spatialteach.model.history import History
from spatialteach.model.shock import Shock


@dataclass(frozen=True, eq=False, kw_only=True)
class Trajectory:
    """One path, as arrays from period 0. Markets are in the order of `Economy.all_markets`."""

    workers: Array
    """L[t, m], for the domestic markets only."""
    real_wage: Array
    """[t, m], relative to period 0."""
    value: Array
    """V[t, m] − V[0, m]."""
    prices: Array | None = None
    """Price indices [t, n, j] relative to period 0, if the method gives them."""
    sales: Array | None = None
    """Y[t, n, j] in period 0's money, if the method gives them."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Welfare:
    """A path's worth in period 1 against the baseline, for each of `Economy.all_markets`."""

    value_change: Array
    """In utility."""
    consumption_equivalent: Array
    """As a fraction of the market's baseline consumption for ever."""
    real_wages: Array
    """The part of that fraction which a worker who never moved would get, amenities included."""
    option_value: Array
    """The rest, which is the change in the worth of being able to move."""


@dataclass(frozen=True, kw_only=True)
class Summary:
    """How the solution went."""

    method: str
    seconds: float
    residual: float
    """The largest error in any equilibrium condition, recomputed on the final paths."""
    iterations: int
    terminal_gap: float
    """The largest change of any market's workers in the last period, as a share of them."""
    trade_moved: float = 0.0
    """How far balancing moved the flows, as Σ|change| / Σ flows."""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """The paths of an economy, labelled with xarray.

    ``path`` is ``"baseline"``, and ``"counterfactual"`` or each scenario's name. In a recovered
    history ``"actual"`` takes the baseline's place. A foreign region has the sector ``"all"`` and
    no workers. A region and sector that is no labour market is NaN.
    """

    economy: Economy
    """Period 0, balanced."""
    trajectories: Mapping[str, Trajectory]
    """The paths as plain arrays, by name."""
    gains: Mapping[str, Welfare]
    """The welfare effects as plain arrays, for every path but the baseline."""
    summary: Summary
    history: History | None = None
    """The observed periods, balanced, if the baseline is a history."""
    baseline: Shock = field(default_factory=Shock)
    """The changes that everyone always knew about."""
    shock: Shock = field(default_factory=Shock)
    """The news of period 1; with scenarios, their mean."""
    probabilities: Mapping[str, float] = field(default_factory=dict)
    """Those of the paths that may happen, if workers need not have foreseen them."""
    groups: Mapping[str, Result] = field(default_factory=dict)
    """The workers and the welfare of each group, if beliefs differ."""

    @property
    def periods(self) -> int:
        """The last period, T."""
        return len(next(iter(self.trajectories.values())).real_wage) - 1

    @cached_property
    def workers(self) -> xr.DataArray:
        """Workers in the unit of the data, by path, period, region and sector."""
        return self._by_market("workers", self.trajectories)

    @cached_property
    def real_wage(self) -> xr.DataArray:
        """The real wage relative to period 0, by path, period, region and sector."""
        return self._by_market("real_wage", self.trajectories)

    @cached_property
    def welfare_parts(self) -> xr.Dataset:
        """The four arrays of `Welfare`, by path, region and sector."""
        parts = {name: self._by_market(name, self.gains) for name in Welfare.__annotations__}
        weight = self.workers.isel(path=0, period=0, drop=True)
        return xr.Dataset(parts).assign_coords(weight=weight.reset_coords(drop=True))

    @property
    def welfare(self) -> xr.DataArray:
        """The consumption equivalent, by path, region and sector; 0.01 is a gain of 1%.

        Its coordinate ``weight`` holds period 0's workers, for averages.
        """
        return self.welfare_parts["consumption_equivalent"]

    @property
    def mean_gains(self) -> Welfare:
        """The counterfactual's `gains`, or their mean over scenarios."""
        chances = self.probabilities or {next(iter(self.gains)): 1.0}
        likely = [(p, vars(self.gains[name])) for name, p in chances.items() if p]
        parts = Welfare.__annotations__
        return Welfare(**{x: np.sum([p * gain[x] for p, gain in likely], axis=0) for x in parts})

    @property
    def average_welfare(self) -> float:
        """The mean of `mean_gains`' welfare, by period 0's workers or else by value added."""
        if not self.gains:
            return 0.0
        economy = self.economy
        workers = next(iter(self.trajectories.values())).workers[0]
        weights = workers if economy.markets else economy.value_added.sum(axis=1)
        gain = self.mean_gains.consumption_equivalent[: len(weights)]
        if not weights.any():  # a group that nobody belongs to at first
            weights = economy.workers
        return float(np.average(gain[weights > 0], weights=weights[weights > 0]))

    def _by_market(self, name: str, paths: Mapping[str, Trajectory | Welfare]) -> xr.DataArray:
        dated = name in Trajectory.__annotations__
        shape = (self.periods + 1,) if dated else ()
        values = np.full((len(paths), *shape, len(self.economy.all_markets)), np.nan)
        for row, path in zip(values, paths.values(), strict=True):
            array = getattr(path, name)
            row[..., : array.shape[-1]] = array
        coords = {"path": np.array(list(paths), dtype=str)}
        if dated:
            coords["period"] = np.arange(self.periods + 1)
        return by_market(self.economy, values, coords).rename(name)

    def __repr__(self) -> str:
        paths = " and ".join(self.trajectories)
        return f"<Result: {paths}, {self.periods} periods of {self.economy!r}>"

    def _repr_html_(self) -> str:
        from spatialteach.model.display import result_html

        return result_html(self)


def by_market(economy: Economy, values: Array, coords: Mapping[str, object]) -> xr.DataArray:
    """Label ``values`` [..., m] by ``coords``, region and sector; with a year for each period."""
    names = [sector for _, sector in economy.all_markets]
    order = dict.fromkeys((*economy.sectors, labels.NONEMPLOYED, labels.ALL))
    sectors = [sector for sector in order if sector in set(names)]
    grid = np.full((*values.shape[:-1], len(economy.regions), len(sectors)), np.nan)
    grid[..., economy.market_regions, labels.positions(names, sectors)] = values
    dims = {**coords, "region": list(economy.regions), "sector": sectors}
    array = xr.DataArray(grid, coords=dims, dims=list(dims))
    if "period" in dims and economy.base_year is not None:
        year = economy.base_year + array["period"] / economy.periods_per_year
        array = array.assign_coords(year=year)
    return array

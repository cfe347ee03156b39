"""The steady state, and what it costs that getting there takes time."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import xarray as xr

from spatialteach.equilibrium.utility import lifetime_sum
from spatialteach.errors import InputError
from spatialteach.hat.snapshots import path_of
from spatialteach.hat.solving import solve
from spatialteach.hat.stationary import closed_groups, rest
from spatialteach.model import Economy, History, Result, Shock
from spatialteach.model.result import by_market


@dataclass(frozen=True, eq=False)
class SteadyState:
    """Where each path ends. The arrays are by path, region and sector, like a `Result`'s."""

    workers: xr.DataArray
    real_wage: xr.DataArray
    """Relative to period 0."""
    value: xr.DataArray
    """V − V[0], in utility."""
    economies: Mapping[str, Economy]
    """Each path's economy at rest, from which a further shock can start."""


def steady_state(
    economy: Economy | History | Result,
    shock: Shock | None = None,
    *,
    baseline: Shock | None = None,
) -> SteadyState:
    """Solve for the point at which workers, wages and values no longer change.

    The data say where the economy is heading only through the choices that workers make on the way,
    so the transition is solved first. Pass a `Result` of `solve` if you have it already.
    """
    if isinstance(economy, Result):
        if shock or baseline:
            raise InputError("a Result has its own shock and baseline; pass no others with it")
        result = economy
    else:
        # Refuse an economy that never rests before solving ever longer paths for it.
        closed_groups(economy.economies[-1] if isinstance(economy, History) else economy)
        result = solve(economy, shock, baseline=baseline)
    ends = {name: rest(path_of(result, name), each) for name, each in result.trajectories.items()}
    economies, *arrays = zip(*ends.values(), strict=True)
    labelled = [by_market(result.economy, np.stack(x), {"path": list(ends)}) for x in arrays]
    workers, real_wage, value = labelled
    return SteadyState(workers, real_wage, value, dict(zip(ends, economies, strict=True)))


def adjustment_costs(result: Result) -> xr.DataArray:
    """How much of the long-run gain the transition uses up, by region and sector.

        log[ (ΔV[steady state] / (1−β)) / Σt β^t·ΔV[t+1] ],     ΔV = counterfactual − baseline

    This is Dix-Carneiro's measure, as Caliendo, Dvorkin and Parro use it. It is 0 if the gain comes
    at once, and NaN where the transition and the long run differ in sign.
    """
    if "counterfactual" not in result.trajectories:
        raise InputError("adjustment costs compare two paths, so solve with a shock")
    economy, paths = result.economy, result.trajectories
    long_run = steady_state(result).value.diff("path").squeeze("path", drop=True)
    on_the_way = lifetime_sum(
        paths["counterfactual"].value[1:] - paths["baseline"].value[1:], economy.beta
    )
    ratio = long_run / (1 - economy.beta) / by_market(economy, on_the_way, {})
    costs = ratio.copy(data=np.log(ratio.where(ratio > 0).to_numpy()))
    return costs.rename("adjustment_cost").assign_coords(weight=result.welfare["weight"])

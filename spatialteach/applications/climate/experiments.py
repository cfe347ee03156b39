"""The three experiments: warming that is foreseen, warming that is uncertain, and sceptics."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property

import xarray as xr

from spatialteach import hat, perturbation
from spatialteach._types import Array
from spatialteach.applications.climate.areas import SOUTH
from spatialteach.applications.climate.model import Climate
from spatialteach.applications.climate.temperatures import YEARS
from spatialteach.equilibrium.fundamentals import Fundamentals
from spatialteach.equilibrium.utility import consumption_equivalent
from spatialteach.equilibrium.welfare import consumption_levels, welfare
from spatialteach.errors import InputError
from spatialteach.model import Beliefs, Forecast, Result, Risk, Scenarios, Shock
from spatialteach.model.result import by_market
from spatialteach.perturbation.question import Method

PERIODS = 60
"""To 2134. Workers are still moving then, but a longer horizon hardly changes 2100 or welfare."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """What an experiment finds."""

    workers: xr.DataArray
    """By year to 2100 and state, as a share of all US workers."""
    welfare: xr.DataArray
    """By region and sector, in percent of consumption without warming, with a ``weight``.

    For foreseen warming it is the whole effect. Otherwise it is the points that are added to that.
    """

    @property
    def average(self) -> float:
        """The mean of ``welfare`` over US workers."""
        return float(self.welfare.weighted(self.welfare["weight"].fillna(0)).mean())

    @property
    def by_state(self) -> xr.DataArray:
        """The mean of ``welfare`` in each state."""
        means = self.welfare.weighted(self.welfare["weight"].fillna(0)).mean("sector")
        return means.dropna("region")

    @property
    def south(self) -> xr.DataArray:
        """The South's share of all US workers, by year."""
        return self.workers.where(self.workers["region"].isin([*SOUTH, "South"])).sum("region")


@dataclass(frozen=True, eq=False)
class Disagreement:
    """The outcome with sceptics, for everyone and for each group."""

    everyone: Outcome
    believers: Outcome
    skeptics: Outcome


class Experiments:
    """Solve a `Climate`. The path of foreseen warming is found and linearised only once.

    As in the paper, the moves of 2014 were made by workers who expected the median warming.
    """

    def __init__(self, climate: Climate, periods: int = PERIODS) -> None:
        if periods < len(YEARS):
            raise InputError(f"2100 is period {len(YEARS) - 1}, so solve for more than that")
        self.climate, self._periods, self._warming = climate, periods, climate.warming()

    @cached_property
    def result(self) -> Result:
        """Foreseen warming as the counterfactual, against a baseline in which it is called off."""
        warming, periods = self._warming, self._periods
        with _known_horizon():
            undone = self._hat.solve(warming**-1, baseline=warming, periods=periods)
        economy, (warm, cool) = undone.economy, undone.trajectories.values()
        before, after = (Fundamentals.of(economy, x, periods) for x in (Shock(), warming))
        return replace(
            undone,
            baseline=Shock(),
            shock=warming,
            trajectories={"baseline": cool, "counterfactual": warm},
            gains={"counterfactual": welfare(economy, cool, warm, before, after)},
        )

    def foreseen(self) -> Outcome:
        """Everyone knows that the median temperatures will come."""
        gain = 100 * self.result.welfare.sel(path="counterfactual", drop=True)
        return Outcome(self._workers(self.result, "counterfactual"), gain)

    def no_warming(self) -> Outcome:
        """The climate stays as in 2014."""
        return Outcome(self._workers(self.result, "baseline"), 0 * self.foreseen().welfare)

    def risky(self, risks: Sequence[Risk]) -> Outcome:
        """Workers fear ``risks``, and the median comes. Welfare is what they expect in period 1."""
        with _known_horizon():
            result = self._solver.solve(Forecast(Shock(), risks), method="second-order")
        return self._outcome(result, result.mean_gains.value_change)

    def uncertain(self) -> Outcome:
        """The same for both kinds of risk, if the doubt about the coefficients never goes away."""
        climate, weather = self.climate, self.climate.temperature_risks()
        held = {
            t: Forecast(Shock(), [*weather, *climate.coefficient_risks(t)])
            for t in range(1, len(YEARS) - 1)
        }
        with _known_horizon():
            result = self._solver.solve(beliefs=Beliefs(held), method="second-order", expected=[1])
        return self._outcome(result, result.gains["belief_1"].value_change)

    def tree(self, scenarios: Scenarios, tolerance: float | None = None) -> Outcome:
        """The exact answer for ``scenarios`` on top of median warming, as a mean over them."""
        with _known_horizon():
            result = self._solver.solve(scenarios, method="exact", tolerance=tolerance)
        workers = [p * self._workers(result, name) for name, p in result.probabilities.items()]
        points = self._points(result, result.mean_gains.value_change)
        return Outcome(sum(workers[1:], workers[0]), points)

    def with_skeptics(
        self, method: Method = "first-order", conversion: float = 0.0
    ) -> Disagreement:
        """Sceptics expect the climate of 2014 from the next period on, under Assumption 1.

        A share ``conversion`` of them become believers each period. Welfare is the value really
        enjoyed. At full scale, only the first order is quick.
        """
        beliefs = {"believers": Shock(), "skeptics": self._warming**-1}
        groups = self.climate.groups(conversion)
        with _known_horizon():
            result = self._solver.solve(beliefs=beliefs, groups=groups, method=method)
        results = (result, *(result.groups[name] for name in beliefs))
        return Disagreement(*(self._outcome(x, x.mean_gains.value_change) for x in results))

    @cached_property
    def _hat(self) -> hat.Solver:
        return hat.Solver(self.climate.economy)

    @cached_property
    def _solver(self) -> perturbation.Solver:
        return perturbation.Solver(self._hat, baseline=self._warming, periods=self._periods)

    def _outcome(self, result: Result, value_change: Array) -> Outcome:
        return Outcome(self._workers(result, "counterfactual"), self._points(result, value_change))

    def _workers(self, result: Result, path: str) -> xr.DataArray:
        workers = result.workers.sel(path=path, drop=True).isel(period=slice(len(YEARS)))
        by_state = workers.sum("sector", min_count=1).dropna("region").swap_dims(period="year")
        everyone = self.result.economy.workers.sum()
        return by_state.drop_vars("period").assign_coords(year=YEARS) / float(everyone)

    def _points(self, result: Result, value_change: Array) -> xr.DataArray:
        """100·(λ(warming's ΔV + ``value_change``) − λ(warming's ΔV))."""
        economy, warming = self.result.economy, self.result.mean_gains
        cool = consumption_levels(economy) * self.result.trajectories["baseline"].real_wage[1:]
        total = consumption_equivalent(
            warming.value_change + value_change, cool, economy.beta, economy.risk_aversion
        )
        points = by_market(economy, 100 * (total - warming.consumption_equivalent), {})
        return points.assign_coords(weight=result.welfare["weight"])


@contextmanager
def _known_horizon() -> Iterator[None]:
    """The horizon is chosen on purpose, so drop the warning that the path is not at rest."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the horizon may be too short")
        yield

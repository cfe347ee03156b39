"""The chapter's world, simulated in levels: North declines, and workers are slow to believe it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from spatialteach._types import Array
from spatialteach.model import Beliefs, Economy, History, Shock
from spatialteach.teaching.hat import levels

PERIODS = 75
ENDS = 8
"""The last period in which North's productivity falls. The data run for one period more."""


def hidden_world() -> levels.World:
    """Three like regions. As all foresee, South grows more pleasant until the decline `ENDS`."""
    amenity = np.outer(np.minimum(np.arange(PERIODS + 1), ENDS), [0, 0, 0.005])
    alike = levels.alike(stay_rate=0.9, nu=1.0)
    return replace(alike, regions=("North", "Centre", "South"), beta=0.9, amenity=amenity)


def truth() -> Array:
    """Log productivity a[t, n]: North's falls by 0.015 a period."""
    return np.outer(np.minimum(np.arange(PERIODS + 1), ENDS), [-0.015, 0, 0])


def believed(now: int, rate: float) -> Array:
    """a[t, n] as expected in period ``now``: the share 1 − (1 − rate)^now of the coming change."""
    known = truth()[np.minimum(np.arange(PERIODS + 1), now)]
    return np.asarray(known + (1 - (1 - rate) ** now) * (truth() - known))


def shock(path: Array) -> Shock:
    """A path of log productivity, as the package takes it."""
    return Shock.productivity("North", ratio=np.exp(path[1 : ENDS + 1, 0]))


def learning(rate: float) -> Beliefs:
    """Every period's `believed` path, as the package takes them."""
    return Beliefs({now: shock(believed(now, rate)) for now in range(1, ENDS + 1)})


@dataclass(frozen=True)
class Simulation:
    """What happened, and what only the simulator knows."""

    world: levels.World
    history: History
    plans: dict[int, levels.Transition]
    """The path expected in each period, from that period on. In period 0 no decline is expected."""

    @classmethod
    def run(cls, rate: float) -> Simulation:
        """In each period, solve for the future that workers expect, and make its first move."""
        world = hidden_world()
        plans = {0: world.path(PERIODS)}
        for now in range(1, ENDS + 1):
            plans[now] = _plan(world, now, plans[now - 1].workers[1], believed(now, rate))
        years = [world.observed(plans[0])]
        for now, plan in plans.items():
            economy = Economy.from_arrays(
                regions=world.regions,
                trade=world.trade(plan.workers[1], np.exp(truth()[now + 1])).flows,
                value_added_share=world.gamma,
                workers=plan.workers[1],
                migration=plan.shares[0],
                beta=world.beta,
                nu=world.nu,
                theta=world.theta,
            )
            years.append(economy)
        return cls(world, History(tuple(years)), plans)

    @cached_property
    def foresight(self) -> levels.Transition:
        """The path from period 1 on, had the truth been known then."""
        return _plan(self.world, 1, self.plans[0].workers[1], truth())

    def forecasts(self, ahead: int = 5) -> Array:
        """North's workers ``ahead`` periods on, as expected in periods 1 to `ENDS` − 1."""
        return np.array([self.plans[now].workers[ahead, 0] for now in range(1, ENDS)])

    def apparent_costs(self) -> Array:
        """τ[t, n, i] for periods 1 to `ENDS`, at which workers with foresight would move as ours.

        They would have V[t] = u[t] + β·V[t+1] − ν·log μ[t, n, n] on the observed path.
        """
        beta, nu, value = self.world.beta, self.world.nu, self.plans[ENDS].value[1]
        costs = []
        for now in range(ENDS, 0, -1):
            plan = self.plans[now]
            odds = np.log(plan.shares[0] / np.diag(plan.shares[0])[:, None])
            costs.append(beta * (value - value[:, None]) - nu * odds)
            value = plan.value[0] + beta * (value - plan.value[1])
        return np.array(costs[::-1])


def _plan(world: levels.World, now: int, workers: Array, path: Array) -> levels.Transition:
    later = replace(world, workers=workers, amenity=np.asarray(world.amenity)[now:])
    return later.path(PERIODS - now, np.exp(path[now:]))

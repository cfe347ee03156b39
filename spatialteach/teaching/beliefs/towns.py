"""The lab's world, in levels: a few towns, a last period, and workers who are often surprised.

Utility is a[t, n] + amenity[t, n] − η·log L[t, n]. Only a is uncertain. Amenities and moving costs
change in every period, and workers foresee that.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spatialteach._types import Array
from spatialteach.errors import ConvergenceError
from spatialteach.teaching.hat.choices import Gumbel


class Parameters(NamedTuple):
    """All that the student is told about the world, apart from its data."""

    beta: float
    nu: float
    eta: float


class Plan(NamedTuple):
    """A path from some period to the last, in which nobody moves any more."""

    shares: Array  # μ[t, n, i], with one row fewer than the others
    workers: Array  # L[t, n]
    value: Array  # V[t, n]


@dataclass(frozen=True, kw_only=True)
class Towns:
    """Fundamentals for periods 0 to T, and the rate at which workers learn about them."""

    parameters: Parameters
    start: Array  # L[n] in period 0
    truth: Array  # a[t, n]
    amenity: Array  # [t, n]
    moving_cost: Array  # τ[t, n, i], the same both ways
    rate: float

    @classmethod
    def draw(cls, rng: np.random.Generator, periods: int | None = None) -> Towns:
        """A random world in which the first town declines."""
        size, last = int(rng.integers(3, 5)), periods or int(rng.integers(5, 7))
        parameters = Parameters(*rng.uniform([0.85, 0.8, 0.15], [0.95, 1.3, 0.3]).tolist())
        steps = rng.uniform(-0.01, 0.02, (last + 1, size))
        steps[:, 0] -= rng.uniform(0.3, 0.5) / last
        cost = rng.uniform(1.2, 1.8, (last, size, size)) * (1 - np.eye(size))
        return cls(
            parameters=parameters,
            start=rng.uniform(80, 120, size),
            truth=steps.cumsum(axis=0) - steps[0],
            amenity=rng.normal(0, 0.05, (last + 1, size)),
            moving_cost=parameters.nu * (cost + cost.swapaxes(1, 2)),
            rate=rng.uniform(0.1, 0.4),
        )

    @cached_property
    def beliefs(self) -> Array:
        """[s, t, n]: what workers in period s think that a[t, n] is."""
        now = np.arange(len(self.truth))
        known = self.truth[np.minimum.outer(now, now)]
        weight = 1 - (1 - self.rate) ** (now + 1.0)
        return np.asarray(known + weight[:, None, None] * (self.truth - known))

    def plan(self, now: int, start: Array, believed: Array) -> Plan:
        """The equilibrium from period ``now``, if all are sure that a is ``believed`` [t, n]."""
        beta, nu, eta = self.parameters
        payoff = (believed + self.amenity)[now:]
        choices = [Gumbel(cost, beta, nu) for cost in self.moving_cost[now:]]
        workers = np.tile(start, (len(payoff), 1))
        shares = np.empty((len(choices), len(start), len(start)))
        for _ in range(1000):
            value, moved = payoff - eta * np.log(workers), workers.copy()
            for t in reversed(range(len(choices))):
                best, shares[t] = choices[t].choose(value[t + 1])
                value[t] += best
            for t in range(len(choices)):
                moved[t + 1] = moved[t] @ shares[t]
            if (error := np.abs(moved / workers - 1).max()) < 1e-11:
                return Plan(shares, moved, value)
            workers += 0.6 * (moved - workers)
        raise ConvergenceError("the towns' path was not found", error, "Try a smaller eta")

    @cached_property
    def plans(self) -> list[Plan]:
        """What workers expect in each period. Only its first move is carried out."""
        plans = [self.plan(0, self.start, self.beliefs[0])]
        for now in range(1, len(self.truth)):
            plans.append(self.plan(now, plans[-1].workers[1], self.beliefs[now]))
        return plans

    @property
    def data(self) -> tuple[Array, Array]:
        """What a statistician sees: μ[t, n, i] and L[t, n]."""
        shares = np.array([plan.shares[0] for plan in self.plans[:-1]])
        return shares, np.array([plan.workers[0] for plan in self.plans])

    @property
    def forecasts(self) -> Array:
        """[s]: the workers that the first town is expected to end with."""
        return np.array([plan.workers[-1, 0] for plan in self.plans])

    def enjoyed(self) -> Array:
        """The value really enjoyed in period 0: utility, less the costs paid, plus the tastes."""
        beta, nu, eta = self.parameters
        shares, workers = self.data
        value = self.truth + self.amenity - eta * np.log(workers)
        for t in reversed(range(len(shares))):
            taste = -nu * np.log(shares[t])  # its mean among those who make each choice
            value[t] += (shares[t] * (beta * value[t + 1] - self.moving_cost[t] + taste)).sum(1)
        return np.asarray(value[0])

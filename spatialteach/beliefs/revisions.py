"""Proposition 2: all that a history hides from hat algebra is one number a market and period.

The moves at the end of period t were made on the values that workers then expected, W[t]. So the
observed shares absorb W[t] together with the costs of moving, and on any path, if V[t+1] is
measured from W[t], the Bellman equation reads

    V[t] = (u[t] − observed u[t]) + Φ[t](V[t+1]) + δ[t],

with Φ[t] built from the observed shares. No cost of trade or of moving appears. The revision δ[t]
is what a place seemed worth in t less what had been expected of it in t − 1, and is zero under
perfect foresight. On the path believed in t − 1, V[t] is zero by its definition. That gives δ[t]
from the later ones, so the revisions are found backwards, and with them every belief path.

Later periods are measured from the last that is observed, K. So δ[K] lasts for ever, and is the one
revision that feeds back on the path that determines it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from spatialteach._types import Array
from spatialteach.perturbation.events import Events
from spatialteach.perturbation.linearisation import Linearisation
from spatialteach.perturbation.reference import Population


@dataclass(frozen=True)
class Anchors:
    """The condition that the plans of periods before ``last`` give the moves that were observed."""

    events: Events
    route: Sequence[int]
    """The nodes that happened, from period 1."""
    last: int
    pooled: Array | None = None
    """Weights [group, market], if the groups have the same costs and so the same revisions."""

    def expected(self, period: int, value: Array) -> Array:
        """What each group expected of ``period`` in the one before, [group, market]."""
        if period == 1:  # before the news all expect the same, and the graph is of that path
            return np.array(value[self.route[0]])
        node = self.route[period - 2]
        return np.asarray(self.events.plan.expect(value, slice(node, node + 1))[0])

    def revision(self, period: int, value: Array) -> Array:
        """The δ[group, market] that must be added to ``value`` in ``period`` to meet it."""
        gap = self.expected(period, value)
        return -gap if self.pooled is None else 0 * gap - (self.pooled * gap).sum(axis=0)

    def revisions(self, value: Array) -> Array:
        """The same for all periods, [period, group, market]."""
        found = np.zeros((self.events.period[-1] + 1, *value.shape[1:]))
        for t in range(2, self.last):
            found[t] = self.revision(t, value)
        found[self.last :] = self.revision(self.last, value)
        return found


class Lasting:
    """From a change in period ``last``'s values to the lasting revision that brings it about."""

    def __init__(self, linear: Linearisation, last: int) -> None:
        reference = linear.reference
        identity, beta = np.eye(reference.size), reference.economy.beta
        events = Events.chains([last] * reference.size, reference.periods)
        bellman = identity[events.world, None]
        value, *_ = linear.offsets(events, Population.single(reference), bellman, 0 * bellman)
        self._of_all = np.linalg.inv(value[: reference.size, 0])
        # What sets one group apart moves nobody on balance, and so leaves wages alone.
        apart = np.asarray(np.linalg.inv(identity - beta * reference.choices[-1].shares.T), float)
        for choice in reference.choices[last:-1][::-1]:
            apart = identity + beta * choice.expect(apart)
        self._of_one = np.linalg.inv(apart)

    def __call__(self, change: Array, shares: Array) -> Array:
        """``change`` and the groups' ``shares`` are [group, market]. One group's is exact."""
        mean = change[0] + (shares * (change - change[0])).sum(axis=0)
        return np.asarray(mean @ self._of_all + (change - mean) @ self._of_one)


class Revised(Linearisation):
    """The linear model, with ``revisions`` [period, group, market] in its Bellman equation."""

    def __init__(self, linear: Linearisation, revisions: Array) -> None:
        vars(self).update(vars(linear))  # the derivatives are shared
        self.revisions = revisions

    def offsets(
        self,
        events: Events,
        population: Population,
        bellman: Array,
        arrivals: Array,
        revise: Callable[[int, Array], None] | None = None,
    ) -> tuple[Array, Array, Array, Array]:
        """The pass backwards."""
        revised = bellman + self.revisions[events.period]
        return super().offsets(events, population, revised, arrivals, revise)


class Backwards(Revised):
    """The linear model that finds its own ``revisions``, from the last period to the first."""

    def __init__(self, linear: Linearisation, anchors: Anchors, lasting: Lasting) -> None:
        super().__init__(linear, np.empty(0))
        self._plain, self._anchors, self._lasting = linear, anchors, lasting

    def offsets(
        self,
        events: Events,
        population: Population,
        bellman: Array,
        arrivals: Array,
        revise: Callable[[int, Array], None] | None = None,
    ) -> tuple[Array, Array, Array, Array]:
        """One pass backwards for the revision that lasts, and one for the others."""
        anchors, last, layers = self._anchors, self._anchors.last, dict(events.layers)
        value, *_ = self._plain.offsets(events, population, bellman, arrivals)
        self.revisions = np.zeros(population.shares.shape)
        self.revisions[last:] = self._lasting(
            anchors.revision(last, value), population.shares[last]
        )

        def anchor(t: int, value: Array) -> None:
            if t < last:
                self.revisions[t] = anchors.revision(t, value)
                value[layers[t]] += self.revisions[t]

        return super().offsets(events, population, bellman, arrivals, anchor)

    def sweep(
        self, events: Events, population: Population, bellman: Array, arrivals: Array
    ) -> tuple[Array, Array, Array, float]:
        """Both passes. With groups `Lasting` is approximate, so the anchors are imposed again."""
        value, surprise, workers, error = super().sweep(events, population, bellman, arrivals)
        if events.groups > 1:
            value += self._anchors.revisions(value)[events.period]
        return value, surprise, workers, error

"""From a solution on the graph to the paths and welfare of a `Result`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from spatialteach._types import Array
from spatialteach.equilibrium.utility import lifetime_sum
from spatialteach.equilibrium.welfare import consumption_levels, flow_utility, valued
from spatialteach.model import Trajectory, Welfare
from spatialteach.model.arrays import ratio, shares
from spatialteach.perturbation.events import Events, Solution
from spatialteach.perturbation.reference import Population, Reference


def exponentiated(
    terms: Sequence[Solution], events: Events, reference: Reference, population: Population
) -> Solution:
    """The sum of the first one or two orders, with workers expanded in logs as in the paper.

    So no market has negative workers, however large the shock. They are then rescaled to add up.
    """

    def grown(base: Array, first: Array, second: Array | None = None) -> Array:
        logs = ratio(first, base)
        if second is not None:
            logs += ratio(second, base) - logs**2 / 2
        return np.asarray(base * np.exp(logs.clip(-50, 50)))

    base, size = population.shares[events.period], reference.workers[events.period]
    solution = sum(terms[1:], terms[0])
    total = grown(base.sum(axis=1), *(term.workers.sum(axis=1) for term in terms))
    everyone = ((base + solution.workers).sum(axis=1) * size).sum(axis=1)
    total *= (everyone / (total * size).sum(axis=1))[:, None]
    mix = shares(grown(base, *(term.workers for term in terms)), axis=1)
    return replace(solution, workers=total[:, None] * mix - base)


@dataclass(frozen=True)
class View:
    """A path to report: what happened until some period, and then perhaps what was expected."""

    route: tuple[int, ...]
    """The nodes that happened, from period 1."""
    believer: int | None = None
    """The group whose expectation at the last of those nodes continues the path."""
    hoped: bool = False
    """Whether welfare is the value expected in period 1, and not the value enjoyed."""


@dataclass(frozen=True)
class Reporter:
    """Reads paths off a solution."""

    baseline: Reference
    reference: Reference
    events: Events
    population: Population
    solution: Solution

    def trajectory(self, view: View, group: int | None) -> Trajectory:
        """The path of one group's workers and values, or of everyone's."""
        reference, solution, known = self.reference, self.solution, self.reference.trajectory
        weights = self._weights(view.route, view.believer or 0, planned=view.believer is not None)
        mix = self.population.shares.copy()
        mix[1:] += _mean(weights, solution.workers)
        value = _mean(weights, solution.value)
        if view.believer is not None:
            value[len(view.route) - 1] -= solution.surprise[view.route[-1]]
        whose = group if view.believer is None else view.believer
        abroad = _mean(weights, solution.utility)[:, reference.size :]
        abroad[-1] /= 1 - reference.economy.beta
        for t in reversed(range(len(abroad) - 1)):
            abroad[t] += reference.economy.beta * abroad[t + 1]
        change = np.hstack([_of_group(value, mix[1:], whose), abroad])
        return Trajectory(
            workers=known.workers * (mix.sum(axis=1) if group is None else mix[:, group]),
            real_wage=known.real_wage * np.exp(_after_zero(_mean(weights, solution.real_wage))),
            value=known.value + _after_zero(change),
        )

    def welfare(self, view: View, group: int | None) -> Welfare:
        """The worth of a path in period 1, to one group or on average in each market."""
        baseline, reference, solution = self.baseline, self.reference, self.solution
        economy, root = reference.economy, view.route[0]
        flow = self.utility(view)
        value = solution.value[root] - view.hoped * solution.surprise[root]
        whose = group if view.believer is None else view.believer
        change = lifetime_sum(flow, economy.beta)  # which is all there is to it abroad
        change[: reference.size] = _of_group(value, self.population.shares[1], whose)
        change += reference.trajectory.value[1] - baseline.trajectory.value[1]
        for sign, path in ((1, reference), (-1, baseline)):
            flow += sign * flow_utility(economy, path.trajectory.real_wage, path.fundamentals)[1:]

        consumption = consumption_levels(economy) * baseline.trajectory.real_wage[1:]
        return valued(economy, change, flow, consumption)

    def utility(self, view: View) -> Array:
        """The deviation of the utility [period − 1, m] that is expected or enjoyed in period 1."""
        weights = self._weights(view.route[:1], view.believer or 0, planned=view.hoped)
        return _mean(weights, self.solution.utility)

    def _weights(self, route: Sequence[int], group: int, *, planned: bool) -> sparse.csr_array:
        """[period − 1, node]: ``route``, and then the probabilities of what follows its end."""
        events = self.events
        layers = [{node: 1.0} for node in route]
        layers += events.follow(route[-1], group, events.plan if planned else events.outcome)
        chances = [chance for layer in layers for chance in layer.values()]
        nodes = [node for layer in layers for node in layer]
        starts = np.cumsum([0, *map(len, layers)])
        return sparse.csr_array((chances, nodes, starts), shape=(len(layers), len(events)))


def _mean(weights: sparse.csr_array, values: Array) -> Array:
    return np.asarray(weights @ values.reshape(len(values), -1)).reshape(-1, *values.shape[1:])


def _of_group(values: Array, workers: Array, group: int | None) -> Array:
    """One group's ``values`` [..., group, market], or their mean by ``workers``."""
    if group is not None:
        return values[..., group, :]
    weights = shares(workers + 1e-300, axis=-2)  # in an empty market all count alike
    return np.asarray((weights * values).sum(axis=-2))


def _after_zero(rows: Array) -> Array:
    return np.concatenate([np.zeros_like(rows[:1]), rows])

"""Proposition 1: the linear model around the reference path, solved on any graph of events.

In deviations, with n the workers as a fraction of the reference path's, and in rows,

    V[g]  = e[g] + n·D[t] + β·μ[t]·Z[g]                      D = du/dn, from the static block
    n'[g] = n[g]·A[t] + W[g]·B[t,g] + m[g]                   A and B, from the mobility block

where e and m are what the fundamentals, or the second-order terms, add. At every node of period t
the solution is V[g] = q[g] + n·P[t], with the same matrix P[t], as only the total of n matters for
wages. P is found once, backwards. After that any graph takes one pass backwards, for q, and one
forwards, for n. There is no shooting, and no iteration between groups.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spatialteach._types import Array
from spatialteach.errors import ConvergenceError, InputError
from spatialteach.model import Economy
from spatialteach.numerics.jacobians import jacobian
from spatialteach.perturbation.events import Events, Nodes, Solution
from spatialteach.perturbation.reference import Population, Reference
from spatialteach.perturbation.worlds import flat

MAX_BYTES = 2e9


def check_size(economy: Economy, periods: int) -> None:
    """Refuse an economy whose matrices would not fit in `MAX_BYTES`."""
    unknowns, markets = 2 * economy.sales.size, len(economy.markets)
    each = 8 * ((unknowns + len(economy.all_markets)) * (unknowns + markets) + 2 * markets**2)
    if each * periods > MAX_BYTES:
        raise InputError(
            f"linearising {periods:,} periods of this economy takes {each * periods / 1e9:.1f} GB, "
            f"and the limit is {MAX_BYTES / 1e9:g} GB, or {int(MAX_BYTES // each):,} periods. Ask "
            "for fewer periods, or merge regions or sectors with Economy.aggregate"
        )


@dataclass(frozen=True)
class Forcing:
    """What is added to each node's equations, at given workers and expectations."""

    real_wage: Array
    """[node, m]."""
    utility: Array
    """[node, m]."""
    continuation: Array
    """[node, group, market], as are the next two."""
    surprise: Array
    arrivals: Array


class Linearisation:
    """The derivatives along a reference path, as matrices [period, from, to]."""

    def __init__(self, reference: Reference) -> None:
        self.reference = reference
        periods, size = reference.periods + 1, reference.size
        unknowns, markets = reference.x.shape[1], reference.labour.shape[1]
        self._x_by_residual = np.empty((periods, unknowns, unknowns))
        self._x_by_workers = np.empty((periods, size, unknowns))
        self._wage_by_residual = np.empty((periods, unknowns, markets))
        self._wage_by_workers = np.empty((periods, size, markets))
        self._value_by_workers, self._damping = np.empty((2, periods, size, size))
        try:
            self._differentiate()
            self._riccati()
        except np.linalg.LinAlgError:
            raise ConvergenceError(
                "the model cannot be linearised, as the path's equilibrium is not locally unique",
                np.inf,
                "Check that every region trades, or expand around another path",
            ) from None

    def _differentiate(self) -> None:
        """The implicit function theorem, applied to each period's static block."""
        reference = self.reference
        for block, periods in reference.blocks:
            labour = np.eye(len(block.unpaid), reference.size) * (1 - block.unpaid)
            for t in periods[:, None]:
                point = block.evaluate(reference.x[t].T, reference.labour[t].T, t)
                response = np.asarray(-np.linalg.inv(jacobian(point)), float)
                direct = point.derivative(np.zeros((block.size, reference.size)), labour=labour)
                by_workers = response @ direct
                self._x_by_residual[t], self._x_by_workers[t] = response.T, by_workers.T
                self._wage_by_residual[t] = point.d_real_wage(response).T
                self._wage_by_workers[t] = point.d_real_wage(by_workers, labour).T

    def _riccati(self) -> None:
        """P[t] = D + β·μ·(A·S·P[t+1]). S = (I − P[t+1]·B)⁻¹ is how congestion damps a move."""
        reference, slopes = self.reference, self._value_by_workers
        beta, last, identity = reference.economy.beta, reference.periods, np.eye(reference.size)
        direct = (self._wage_by_workers[1:] * reference.slope[1:, None])[..., : reference.size]
        slopes[last] = direct[-1] @ self._forever
        for t in reversed(range(1, last)):
            pull = reference.pull(t, np.ones(1), slopes[t + 1])
            self._damping[t] = np.linalg.inv(identity - pull)
            ahead = reference.carry(t, identity) @ self._damping[t] @ slopes[t + 1]
            slopes[t] = direct[t - 1] + beta * reference.choices[t].expect(ahead)

    @cached_property
    def _forever(self) -> Array:
        """From a flow in the last period to its value: (I − β·μ)⁻¹, for rows."""
        discounted = self.reference.economy.beta * self.reference.choices[-1].shares
        return np.asarray(np.linalg.inv(np.eye(len(discounted)) - discounted.T), float)

    def real_wage(self, nodes: Nodes, residual: Array) -> Array:
        """How real wages move to undo a ``residual`` [node, ...] in the static block."""
        return _by_period(nodes, residual, self._wage_by_residual)

    def x(self, nodes: Nodes, residual: Array, workers: Array) -> Array:
        """How prices and sales move, given that residual and the total n[node, m]."""
        direct = _by_period(nodes, residual, self._x_by_residual)
        return direct + _by_period(nodes, workers, self._x_by_workers)

    def solve(self, events: Events, population: Population, forcing: Forcing) -> Solution:
        """The linear model's solution."""
        size = self.reference.size
        bellman = forcing.utility[:, None, :size] + forcing.continuation + forcing.surprise
        value, surprise, workers, error = self.sweep(events, population, bellman, forcing.arrivals)
        crowding = _by_period(events, workers.sum(axis=1), self._wage_by_workers)
        utility = forcing.utility + self.reference.slope[events.period] * crowding
        real_wage = forcing.real_wage + crowding
        return Solution(value, forcing.surprise + surprise, workers, real_wage, utility, error)

    def offsets(
        self,
        events: Events,
        population: Population,
        bellman: Array,
        arrivals: Array,
        revise: Callable[[int, Array], None] | None = None,
    ) -> tuple[Array, Array, Array, Array]:
        """The pass backwards: q, the plans, the surprise, and n' were each node's own n zero.

        ``revise(t, q)`` may change period t's q in place, before the period before reads it.
        """
        reference, slopes = self.reference, self._value_by_workers
        beta, (*layers, (_, last)) = reference.economy.beta, events.layers
        value, plan, surprise = bellman.copy(), np.empty_like(bellman), np.zeros_like(bellman)
        drift = np.empty_like(bellman[:, 0])
        value[last] = value[last] @ self._forever
        for t, nodes in reversed(layers):
            if revise:
                revise(t + 1, value)
            plan[nodes] = outcome = events.plan.expect(value, nodes)
            if events.outcome is not events.plan:
                outcome = events.outcome.expect(value, nodes)
                mistake = flat(outcome - plan[nodes])
                surprise[nodes] = beta * reference.choices[t].expect(mistake).reshape(outcome.shape)
            pulled = self._pull(population, t, plan[nodes])
            drift[nodes] = (pulled + arrivals[nodes]).sum(axis=1) @ self._damping[t]
            outcome = outcome + (drift[nodes] @ slopes[t + 1])[:, None]
            value[nodes] += beta * reference.choices[t].expect(flat(outcome)).reshape(outcome.shape)
        return value, plan, surprise, drift

    def _pull(self, population: Population, period: int, plan: Array) -> Array:
        shares = flat(np.broadcast_to(population.shares[period], plan.shape))
        return self.reference.pull(period, shares, flat(plan)).reshape(plan.shape)

    def sweep(
        self, events: Events, population: Population, bellman: Array, arrivals: Array
    ) -> tuple[Array, Array, Array, float]:
        """V, the surprise and n, from e = ``bellman`` and m = ``arrivals``; and the error in n'."""
        reference, slopes, layers = self.reference, self._value_by_workers, events.layers[:-1]
        value, plan, surprise, drift = self.offsets(events, population, bellman, arrivals)
        # Each has a last row of zeros, which is what a node without a parent reads.
        leaving = np.zeros((len(events) + 1, *bellman.shape[1:]))
        total, crowding = np.zeros((2, len(events) + 1, reference.size))
        for t, nodes in layers:
            here = leaving[events.parent[nodes]]
            carried = reference.carry(t, flat(here)).reshape(here.shape)
            total[nodes] = carried.sum(axis=1) @ self._damping[t] + drift[nodes]
            crowding[nodes] = total[nodes] @ slopes[t + 1]
            pulled = self._pull(population, t, plan[nodes] + crowding[nodes, None])
            leaving[nodes] = population.switch(carried + pulled + arrivals[nodes])
        value += crowding[events.parent, None]
        error = float(np.abs(leaving.sum(axis=1) - total).max())
        return value, surprise, leaving[events.parent], error


def _by_period(nodes: Nodes, rows: Array, matrices: Array) -> Array:
    return np.concatenate([rows[places] @ matrices[t] for t, places in nodes.layers])

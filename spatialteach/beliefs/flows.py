"""Appendix A.5.3: how groups with different beliefs share the observed workers and moves.

With flows by group, each group's shares absorb its own costs of moving and its own plans. With only
total flows the groups must have the same costs, so they move differently only because they expect
differently: μ[g] ∝ ω·exp(β·W[g]/ν). The weights ω are those that add up to the observed flows, and
one cross-section of the groups gives all the others, by following the moves backwards and forwards.
"""

from __future__ import annotations

import copy
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from spatialteach._types import Array
from spatialteach.equilibrium.mobility import Mobility
from spatialteach.errors import InputError
from spatialteach.model import Economy, History
from spatialteach.model.arrays import ratio, shares
from spatialteach.numerics.newton import Stalled
from spatialteach.perturbation.events import Nodes
from spatialteach.perturbation.reference import Reference
from spatialteach.perturbation.worlds import Worlds

_TOLERANCE = 1e-13
_ROUNDING = 1e-4


@dataclass(frozen=True)
class Flows:
    """The groups in the observed periods 0 to K."""

    shares: Array
    """[period, group, market]: of the market's workers."""
    weights: Array
    """[period, group, m, m']: the mobility block's, for moves at the end of periods before K."""
    moves: Array
    """The same shape: the shares μ that were chosen."""
    growth: Array
    """[period, group, market]: births, immigration and noise, beyond those of all workers."""

    @classmethod
    def of(cls, economies: tuple[Economy, ...], by_group: Mapping[str, History]) -> Flows:
        """Read each group's own tables, which must add up to those of ``economies``."""
        tables = [_aligned(economies, name, history) for name, history in by_group.items()]
        workers = np.array([[x.workers for x in own] for own in tables]).swapaxes(0, 1)
        moves = np.array([[x.migration_shares for x in own[1:]] for own in tables]).swapaxes(0, 1)
        for t, economy in enumerate(economies):
            gap = np.abs(workers[t].sum(axis=0) - economy.workers) - _ROUNDING * economy.workers
            _refuse(
                gap, economy, f"the groups' workers in period {t} do not add up to the history's"
            )
        mix = shares(workers, axis=1)
        growth = np.empty_like(mix[1:])
        for t, (old, new) in enumerate(pairwise(economies)):
            total = np.einsum("gm,gmn->mn", mix[t], moves[t])
            gap = np.abs(total - new.migration_shares).max(axis=1) * (old.workers > 0) - _ROUNDING
            _refuse(
                gap, old, f"the groups' moves into period {t + 1} do not add up to the history's"
            )
            arrivals = np.einsum("gm,gmn->gn", workers[t], moves[t])
            cause = f"a group has workers in period {t + 1} where none of its members went"
            _refuse((workers[t + 1] * (arrivals == 0)).sum(axis=0), new, cause)
            growth[t] = ratio(mix[t + 1] * (old.workers @ new.migration_shares), arrivals, 1.0)
        return cls(mix, moves, moves, growth)

    def reference(self, reference: Reference, group: int) -> Reference:
        """``reference`` with one group's costs of moving. The last that are observed go on."""
        own, economy, last = copy.copy(reference), reference.economy, len(self.weights)
        mobilities: dict[Mobility, Mobility] = {}
        for t, choice in enumerate(reference.choices):
            if choice.mobility not in mobilities:
                since = np.exp(-reference.fundamentals.migration_cost.at(t) / economy.nu)
                weights = self.weights[min(t, last - 1), group] * since
                mobilities[choice.mobility] = Mobility(weights, economy.beta, economy.nu)
        own.choices = [replace(x, mobility=mobilities[x.mobility]) for x in reference.choices]
        own.per_arrival = reference.per_arrival.copy()
        own.per_arrival[:last] *= self.growth[:, group]
        return own


@dataclass(frozen=True)
class Census:
    """The total flows of ``economies``, and the ``shares`` [group, market] of one period."""

    economies: tuple[Economy, ...]
    shares: Array
    period: int
    transition: Array

    def flows(self, plans: Array) -> Flows:
        """The flows of groups that expect ``plans`` [period, group, market] of the next period."""
        economy, last = self.economies[0], len(plans)
        appeal = np.exp(economy.beta / economy.nu * (plans - plans.max(axis=2, keepdims=True)))
        mix = np.tile(self.shares, (last + 1, 1, 1))
        weights, moves = np.empty((2, last, *self.shares.shape, len(economy.markets)))
        for t in range(self.period, last):
            weights[t], moves[t] = self._divide(t, mix[t], appeal[t])
            arrivals = np.einsum("gm,gmn->gn", mix[t] * self.economies[t].workers, moves[t])
            mix[t + 1] = shares(self.transition.T @ arrivals + 1e-300, axis=0)
        for t in reversed(range(1, self.period)):
            mix[t] = self._origins(t, mix[t + 1], appeal[t])
            weights[t], moves[t] = self._divide(t, mix[t], appeal[t])
        mix[0] = mix[1]  # the groups come into being with the news
        weights[0] = moves[0] = self.economies[1].migration_shares
        return Flows(mix, weights, moves, np.ones_like(mix[1:]))

    def check(self, flows: Flows) -> None:
        """Refuse a cross-section that no earlier population could have led to."""
        for t in reversed(range(1, self.period)):
            cause = (
                f"the groups' shares in period {self.period} contradict these beliefs and moves, "
                f"as they need a negative number of workers in period {t}"
            )
            _refuse(-flows.shares[t].min(axis=0) - 1e-9, self.economies[t], cause)

    def _divide(self, period: int, mix: Array, appeal: Array) -> tuple[Array, Array]:
        """ω, and each group's μ, such that the groups' moves add up to those observed."""
        observed = weights = self.economies[period + 1].migration_shares
        mix = shares(mix.clip(1e-300), axis=0)
        for _ in range(1000):
            reach = (mix / (appeal @ weights.T)).T @ appeal
            before, weights = weights, shares(observed / reach, axis=1)
            if (change := float(np.abs(weights - before).max())) < _TOLERANCE:
                return weights, shares(weights * appeal[:, None], axis=2)
        raise Stalled(change)

    def _origins(self, period: int, following: Array, appeal: Array) -> Array:
        """The groups' shares in ``period``, from those of the next."""
        old, new = self.economies[period : period + 2]
        arrivals = following * (old.workers @ new.migration_shares)
        mix, change = following, np.inf
        try:
            arrivals = np.asarray(np.linalg.solve(self.transition.T, arrivals), float)
            for _ in range(200):
                _, moves = self._divide(period, mix, appeal)
                found = np.linalg.solve(moves.swapaxes(1, 2), arrivals[..., None])
                workers = np.asarray(found[..., 0], float)
                before, mix = mix, np.where(old.workers > 0, shares(workers, axis=0), following)
                if (change := float(np.abs(mix - before).max())) < 100 * _TOLERANCE:
                    return mix
        except np.linalg.LinAlgError:
            raise InputError(
                f"the groups cannot be traced back from period {period + 1}, as the moves or the "
                "switching leave no trace of where they were. Give a cross-section of period 1"
            ) from None
        raise Stalled(change)


class GroupWorlds(Worlds):
    """``worlds``, in which each group has the costs of moving behind its own ``flows``."""

    def __init__(self, worlds: Worlds, flows: Flows) -> None:
        super().__init__(worlds.reference, worlds.changes)
        groups = range(flows.shares.shape[1])
        self._own = [Worlds(flows.reference(self.reference, g), self.changes) for g in groups]

    def moves(
        self, nodes: Nodes, plan: Array, outcome: Array, workers: Array
    ) -> tuple[Array, Array, Array]:
        """`Worlds.moves`, a group at a time."""
        each = [
            own.moves(nodes, plan[:, [g]], outcome[:, [g]], workers[:, [g]])
            for g, own in enumerate(self._own)
        ]
        continuation, surprise, arrivals = np.concatenate(each, axis=2)
        return continuation, surprise, arrivals


def _aligned(economies: tuple[Economy, ...], name: str, history: History) -> tuple[Economy, ...]:
    if not isinstance(history, History) or len(history.economies) != len(economies):
        raise InputError(
            f"the flows of {name!r} must be a History of periods 0 to {len(economies) - 1}"
        )
    try:
        return History((economies[0], *history.economies)).economies[1:]
    except InputError:
        raise InputError(
            f"the flows of {name!r} have other labels or elasticities than the history"
        ) from None


def _refuse(excess: Array, economy: Economy, cause: str) -> None:
    if excess.max() > 0:
        raise InputError(f"{cause}: see {', '.join(economy.markets[int(excess.argmax())])}")

"""The mobility block: where workers go, and what having the choice is worth.

    V[t,m]    = u[t,m] + ν·log Σm' W[m,m']·exp(β·V[t+1,m']/ν)
    μ[t,m,m'] ∝ W[m,m']·exp(β·V[t+1,m']/ν)
    L[t+1]    = μ[t]ᵀ·L[t]

In levels the weights W are exp(−τ/ν). In changes they are the observed shares μ[−1], which have
absorbed τ and V[0], and V stands for V[t] − V[0]. The equations are the same.

μ[t] is never formed: it is W with its columns and rows rescaled, so each equation is one product
with W. Markets are on the last axis of every array, and periods may come before it.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from spatialteach._types import Array
from spatialteach.model import arrays


class Mobility:
    """The choice among labour markets, with ``weights`` W[origin, destination]."""

    def __init__(self, weights: Array, beta: float, nu: float) -> None:
        self.beta, self.nu = beta, nu
        mostly_zero = len(weights) > 200 and np.count_nonzero(weights) < 0.15 * weights.size
        self._weights = sparse.csr_array(weights) if mostly_zero else weights
        self._transposed = sparse.csr_array(weights.T) if mostly_zero else weights.T

    @property
    def weights(self) -> Array:
        """W, as a dense matrix."""
        return self._weights if isinstance(self._weights, np.ndarray) else self._weights.toarray()

    def choose(self, next_value: Array) -> Choice:
        """What workers do when the markets will be worth ``next_value`` [..., m] next period."""
        best = next_value.max(axis=-1, keepdims=True)  # taken out so that exp cannot overflow
        appeal = np.exp(self.beta * (next_value - best) / self.nu)
        total = self.over_destinations(appeal)
        return Choice(self, appeal, total, self.beta * best + self.nu * np.log(total))

    def over_destinations(self, x: Array) -> Array:
        """Σm' W[m,m']·x[m'], for x of shape [m] or [t, m]."""
        return _product(x, self._transposed, self._weights)

    def over_origins(self, x: Array) -> Array:
        """Σm W[m,m']·x[m], for x of shape [m] or [t, m]."""
        return _product(x, self._weights, self._transposed)


def _product(x: Array, matrix: Any, transposed: Any) -> Array:
    """x @ matrix, in the form that is faster for a dense matrix or for a sparse one."""
    return np.asarray(x @ matrix if isinstance(matrix, np.ndarray) else (transposed @ x.T).T)


@dataclass(frozen=True)
class Choice:
    """The shares μ[m,m'] = W[m,m']·appeal[m']/total[m], in one period or in several."""

    mobility: Mobility
    appeal: Array
    total: Array
    continuation: Array
    """ν·log Σm' W[m,m']·exp(β·V[t+1,m']/ν), so that V[t] = u[t] + continuation."""

    def __getitem__(self, t: int) -> Choice:
        """One period's choice, out of several."""
        return Choice(self.mobility, self.appeal[t], self.total[t], self.continuation[t])

    def move(self, workers: Array) -> Array:
        """μᵀ·L: next period's workers."""
        return self.appeal * self.mobility.over_origins(workers / self.total)

    def expect(self, x: Array) -> Array:
        """μ·x: the mean of x over each origin's destinations. So d continuation = β·μ·dV[t+1]."""
        return self.mobility.over_destinations(self.appeal * x) / self.total

    def redirect(self, workers: Array, d_next_value: Array) -> Array:
        """The derivative of `move` in next period's values: (β/ν)·(L'·dV − μᵀ·(L·μ·dV))."""
        leaving = self.move(workers * self.expect(d_next_value))
        return self.mobility.beta / self.mobility.nu * (self.move(workers) * d_next_value - leaving)

    def motion(self, workers: Array) -> tuple[Array, Array]:
        """The law of motion to first order, dl[t+1] = B·dl[t] + R·dV[t+1], as dense matrices.

        B[m', m] is the share of those in m' who came from m, and R = (β/ν)·(I − B·μ).
        """
        moves, mobility = self.shares, self.mobility
        origins = arrays.shares(workers[..., None] * moves, axis=-2).swapaxes(-1, -2)
        return origins, mobility.beta / mobility.nu * (np.eye(moves.shape[-1]) - origins @ moves)

    @property
    def shares(self) -> Array:
        """μ[..., m, m'] itself, for small models and for reading."""
        return self.mobility.weights * self.appeal[..., None, :] / self.total[..., :, None]

    @property
    def stay_rate(self) -> Array:
        """μ[..., m, m]."""
        return self.mobility.weights.diagonal() * self.appeal / self.total

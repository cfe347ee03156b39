"""The stable solution of a linear model with rational expectations, and its response to shocks.

The model is Γ·x[t+1] = Θ·x[t] + Ψ·f[t]. The first entries of x are the states k, which are
inherited from the past. The rest are the jumps c, which look forward. The solution is

    k[t+1] = H·k[t] + r[t],        c[t] = U·k[t] + s[t],

where r and s depend on today's and future shocks. `solab` or `cyclic_reduction` finds H and U.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from spatialteach._types import Array
from spatialteach.errors import InputError
from spatialteach.numerics.roots import SaddlePathError, finite_matrix

_TOLERANCE = 1e-8


@dataclass(frozen=True, eq=False)
class SaddlePath:
    """A model, Γ·x[t+1] = Θ·x[t], and the solution on which nothing explodes."""

    lead: Array
    """Γ, [equation, variable]."""
    current: Array
    """Θ, [equation, variable]."""
    transition: Array
    """H, [state, state]: k[t+1] = H·k[t]."""
    policy: Array
    """U, [jump, state]: c[t] = U·k[t]."""

    def __post_init__(self) -> None:
        if not self.residual < _TOLERANCE:
            raise SaddlePathError(
                "The saddle path that was found does not satisfy the model",
                self.residual,
                "The matrices are ill-conditioned: measure the variables in similar units.",
            )

    @cached_property
    def residual(self) -> float:
        """The largest entry of Γ·(I; U)·H − Θ·(I; U), relative to the size of its terms."""
        today = np.vstack([np.eye(len(self.transition)), self.policy])
        gap = self.lead @ (today @ self.transition) - self.current @ today
        size = max(np.abs(self.lead).max(), np.abs(self.current).max())
        return float(np.abs(gap).max(initial=0) / (size * np.abs(today).max(initial=1)))

    def coefficients(self, loading: ArrayLike, persistence: ArrayLike = 1.0) -> tuple[Array, Array]:
        """R and Rᵤ such that r[t] = R·f[t] and s[t] = Rᵤ·f[t], if f[t+1] = P·f[t] is expected.

        This is the method of undetermined coefficients. Γ need not be invertible.

        Args:
            loading: Ψ, [equation, shock]; or a vector, for one shock.
            persistence: P: 1 for permanent shocks, ρ for autoregressive ones, or a matrix.
        """
        direct = self._impact @ self._columns(loading, "loading")
        count, states = direct[0].size, len(self.transition)
        given = np.asarray(persistence, dtype=float)
        if given.shape not in ((), (count, count)) or not np.isfinite(given).all():
            raise InputError(f"persistence must be a number or a {count} × {count} matrix")
        if np.abs(np.linalg.eigvals(np.atleast_2d(given))).max() > 1 + _TOLERANCE:
            raise InputError("persistence has a root above 1, so the shocks themselves explode")
        if given.ndim == 0:
            tomorrow = given * self._discounted(direct[states:], float(given))
        else:
            tomorrow = (
                _stein(self._news[states:], direct[states:].reshape(-1, count), given) @ given
            )
        both = direct + (self._news @ tomorrow).reshape(direct.shape)
        return both[:states], both[states:]

    def simulate(
        self, forcing: ArrayLike, periods: int, start: ArrayLike | None = None
    ) -> tuple[Array, Array]:
        """The states and jumps, [period, variable], when a whole path of shocks is announced.

        Args:
            forcing: Ψ·f[t], [period, equation], from period 0. The last row holds for ever.
            periods: The last period to return.
            start: k[0]; zero by default.
        """
        states = len(self.transition)
        k = np.zeros((periods + 1, states))
        if start is not None:
            if np.shape(start) != (states,):
                raise InputError(f"start must hold the {states} states, not {np.shape(start)}")
            k[0] = start
        pushes = self.anticipate(forcing)
        pushes = pushes[np.minimum(np.arange(periods + 1), len(pushes) - 1)]
        for t in range(periods):
            k[t + 1] = self.transition @ k[t] + pushes[t, :states]
        return k, k @ self.policy.T + pushes[:, states:]

    def anticipate(self, forcing: ArrayLike) -> Array:
        """(r[t]; s[t]) for each row of ``forcing``, found backwards from the last."""
        states = len(self.transition)
        pushes = (self._impact @ self._columns(np.atleast_2d(forcing).T, "forcing")).T.copy()
        tomorrow = self._discounted(pushes[-1, states:], 1.0)
        for push in pushes[::-1]:
            push += self._news @ tomorrow
            tomorrow = push[states:]
        return pushes

    def sensitivity(self, on_states: Array, on_jumps: Array, period: int) -> Array:
        """The gradient [equation] of a·k[period] + b·c[period] in a permanent forcing.

        This is `simulate` transposed, so one pass gives the effect of every possible shock.
        """
        on_today, on_push = on_states + on_jumps @ self.policy, np.zeros(len(on_states))
        for _ in range(period):
            on_push += on_today
            on_today = on_today @ self.transition
        weights = np.concatenate([on_push, on_jumps])
        weights[len(on_states) :] += linalg.lu_solve(self._for_ever, weights @ self._news, trans=1)
        return weights @ self._impact

    @cached_property
    def _impact(self) -> Array:
        """M⁻¹, where putting the solution into the model leaves M·(r; s)[t] = Ψ·f[t] − Γc·s[t+1].

        M = (Γk + Γc·U, −Θc), and k and c pick the columns of the states and of the jumps.
        """
        states = len(self.transition)
        on_states = self.lead[:, :states] + self.lead[:, states:] @ self.policy
        return np.asarray(np.linalg.inv(np.hstack([on_states, -self.current[:, states:]])))

    @cached_property
    def _news(self) -> Array:
        """−M⁻¹·Γc: how s[t+1] moves (r; s)[t]. Its lower block K discounts the future."""
        return -self._impact @ self.lead[:, len(self.transition) :]

    @cached_property
    def _for_ever(self) -> tuple[Array, np.ndarray]:
        discount = self._news[len(self.transition) :]
        return linalg.lu_factor(np.eye(len(discount)) - discount)

    def _discounted(self, flow: Array, persistence: float) -> Array:
        """Σ (ρ·K)^t·flow."""
        if persistence == 1 and flow.size:
            return np.asarray(linalg.lu_solve(self._for_ever, flow))
        discount = persistence * self._news[len(self.transition) :]
        return np.asarray(np.linalg.solve(np.eye(len(discount)) - discount, flow))

    def _columns(self, values: ArrayLike, name: str) -> Array:
        array = finite_matrix(values, name)
        if array.ndim not in (1, 2) or len(array) != len(self.lead) or not array.size:
            raise InputError(f"{name} needs an entry for each of the {len(self.lead)} equations")
        return array


def _stein(discount: Array, flow: Array, persistence: Array) -> Array:
    """X = flow + discount·X·persistence, a column at a time once persistence is triangular."""
    triangle, basis = linalg.schur(persistence, output="complex")
    columns = flow @ basis
    for j, root in enumerate(triangle.diagonal()):
        known = columns[:, j] + discount @ (columns[:, :j] @ triangle[:j, j])
        columns[:, j] = np.linalg.solve(np.eye(len(discount)) - root * discount, known)
    return np.asarray((columns @ basis.conj().T).real)

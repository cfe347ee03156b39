"""Workers' choices in levels, with Gumbel or Fréchet tastes, and the path that they lead to."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import root

from spatialteach._types import Array
from spatialteach.errors import ConvergenceError
from spatialteach.numerics.anderson import Anderson

_TOLERANCE = 1e-10


@dataclass(frozen=True)
class Gumbel:
    """Tastes and moving costs τ[n, i] are added to the value of a destination."""

    moving_cost: Array
    beta: float
    nu: float

    def choose(self, next_value: Array) -> tuple[Array, Array]:
        """ν·log Σi exp((β·V[i] − τ[n,i])/ν) as [..., n], and the shares μ[..., n, i]."""
        return _best_of(self.beta * next_value[..., None, :] - self.moving_cost, self.nu)

    def for_ever(self, utility: Array) -> Array:
        """A rough value of having ``utility`` in every period, from which to start a search."""
        return utility / (1 - self.beta)


@dataclass(frozen=True)
class Frechet:
    """Tastes multiply the value of a destination, of which a mover keeps the share exp(−τ)."""

    moving_cost: Array
    beta: float
    nu: float

    @property
    def growth(self) -> float:
        """The factor by which a period more of life multiplies values. It must be below one.

        In V^(1/ν) the continuation value is linear, so this comes from a largest eigenvalue.
        """
        weights = np.exp(-self.moving_cost / self.nu)
        return float(self.beta * np.abs(np.linalg.eigvals(weights)).max() ** self.nu)

    def choose(self, next_value: Array) -> tuple[Array, Array]:
        """(Σi (β·V[i]·exp(−τ[n,i]))^(1/ν))^ν as [..., n], and the shares μ[..., n, i]."""
        payoff = np.log(self.beta * next_value)[..., None, :] - self.moving_cost
        best, shares = _best_of(payoff, self.nu)
        return np.exp(best), shares

    def for_ever(self, utility: Array) -> Array:
        """A rough value of having ``utility`` in every period, if values can be finite."""
        if self.growth >= 1:
            problem = f"values are infinite: each period multiplies them by {self.growth:.2f}"
            raise ConvergenceError(problem, np.inf, "Lower beta or nu, or raise the moving costs")
        if (utility <= 0).any():
            problem = "Fréchet tastes multiply values, so utility must be positive"
            raise ConvergenceError(problem, np.inf, "Raise productivity, or add an amenity")
        return utility / (1 - self.growth)


def foresight(
    tastes: Gumbel | Frechet, utility: Callable[[Array], Array], start: Array, periods: int
) -> tuple[Array, Array, Array]:
    """V[t, n], μ[t, n, i] and L[t, n] in periods 0 to T, with V[T+1] = V[T].

    ``utility`` maps the workers of every period, [t, n], to their flow utility.
    """
    workers = np.tile(start, (periods + 1, 1)).astype(float)
    value, anderson = _backward(tastes, utility(workers)), Anderson(workers.size)
    for _ in range(500):
        _, shares = tastes.choose(np.vstack([value[1:], value[-1]]))
        for t in range(periods):
            workers[t + 1] = workers[t] @ shares[t]
        step = _backward(tastes, utility(workers)) - value
        if (error := np.abs(step).max()) < _TOLERANCE:
            return value, shares, workers
        value = anderson.propose(value, 0.5 * step)
    raise ConvergenceError("the path in levels was not found", error, "Try a larger nu")


def _backward(tastes: Gumbel | Frechet, utility: Array) -> Array:
    """V[t] = u[t] + the continuation value of V[t+1]. The last period lasts for ever."""

    def error_at_rest(last: Array) -> Array:
        return np.asarray(utility[-1] + tastes.choose(last)[0] - last)

    value = np.empty_like(utility)
    value[-1] = root(error_at_rest, tastes.for_ever(utility[-1]), tol=1e-14).x
    for t in reversed(range(len(value) - 1)):
        value[t] = utility[t] + tastes.choose(value[t + 1])[0]
    error = np.abs(error_at_rest(value[-1])).max()
    if not error < _TOLERANCE:
        raise ConvergenceError("the last period's values were not found", error, "Try a larger nu")
    return value


def _best_of(payoff: Array, nu: float) -> tuple[Array, Array]:
    """The expected maximum of payoff + ν·Gumbel over the last axis, and each option's share."""
    top = payoff.max(axis=-1, keepdims=True)
    weights = np.exp((payoff - top) / nu)
    total = weights.sum(axis=-1, keepdims=True)
    return (top + nu * np.log(total))[..., 0], weights / total

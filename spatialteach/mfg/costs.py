"""Moving costs between jobs: a whole matrix, or a sum of three small ones."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from spatialteach._types import Array
from spatialteach.equilibrium.mobility import Mobility
from spatialteach.errors import InputError


@dataclass(frozen=True, eq=False, kw_only=True)
class MovingCosts:
    """A cost in utility for any move, plus costs for the change of region, sector and occupation.

    Each matrix is [origin, destination], with zeros on its diagonal. Jobs must run through every
    region, within it every sector, and within that every occupation. In return a choice among
    thousands of jobs costs no more than one among about a hundred.
    """

    regions: Array
    sectors: Array
    occupations: Array
    any_move: float = 0.0

    def __post_init__(self) -> None:
        for name in ("regions", "sectors", "occupations"):
            matrix = checked_costs(getattr(self, name), f"the moving costs between {name}")
            if matrix.diagonal().any():
                raise InputError(f"the moving costs between {name} must be zero on the diagonal")
            object.__setattr__(self, name, matrix)
        if not 0 <= self.any_move < np.inf:
            raise InputError(f"any_move is {self.any_move!r}; it must be zero or more")

    def __len__(self) -> int:
        return len(self.regions) * len(self.sectors) * len(self.occupations)

    def matrix(self) -> Array:
        """The cost of every move, [origin, destination]."""
        total = np.full((1, 1), float(self.any_move))
        for part in (self.regions, self.sectors, self.occupations):
            size = len(total) * len(part)
            total = (total[:, None, :, None] + part[:, None, :]).reshape(size, size)
        np.fill_diagonal(total, 0)
        return total


def checked_costs(given: ArrayLike, name: str) -> Array:
    """A square matrix of costs. An infinite one closes a move."""
    try:
        matrix = np.array(given, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a matrix of numbers: {error}") from None
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"{name} must be a square matrix, not of shape {matrix.shape}")
    if not (matrix > -np.inf).all() or not np.isfinite(matrix).any(axis=1).all():
        raise InputError(f"{name} must be numbers, and leave some choice open in every row")
    return matrix


def mobility(costs: Array | MovingCosts, beta: float, nu: float) -> Mobility:
    """The mobility block in levels, whose weights are exp(−τ/ν)."""
    if isinstance(costs, MovingCosts):
        return _Separable(costs, beta, nu)
    return Mobility(np.exp(-costs / nu), beta, nu)


class _Separable(Mobility):
    """W = k·(W_regions ⊗ W_sectors ⊗ W_occupations) + (1 − k)·I, applied without being formed."""

    def __init__(self, costs: MovingCosts, beta: float, nu: float) -> None:
        self.beta, self.nu, self._costs = beta, nu, costs
        self._fixed = np.exp(-costs.any_move / nu)
        self._between = self._fixed * np.exp(-costs.regions / nu)
        within = np.kron(np.exp(-costs.sectors / nu), np.exp(-costs.occupations / nu))
        self._within = np.asarray(within, dtype=float)

    @cached_property
    def weights(self) -> Array:
        return np.exp(-self._costs.matrix() / self.nu)

    def over_destinations(self, x: Array) -> Array:
        return self._apply(self._between, self._within, x)

    def over_origins(self, x: Array) -> Array:
        return self._apply(self._between.T, self._within.T, x)

    def _apply(self, between: Array, within: Array, x: Array) -> Array:
        inner = x.reshape(-1, len(within)) @ within.T
        moved: Array = (between @ inner.reshape(-1, len(between), len(within))).reshape(x.shape)
        moved += (1 - self._fixed) * x
        return moved

"""First order around a path: one matrix for the economy, and one vector for each belief."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from spatialteach._types import Array
from spatialteach.teaching.perturbation.small import Path


@dataclass(frozen=True)
class Linear:
    """The solution v[t] = P[t]·l[t] + q[t] of the equations in `Path`. Arrays are [t, n]."""

    path: Path

    @cached_property
    def matrices(self) -> tuple[Array, Array]:
        """P[t], and K[t] = (I − B[t]·P[t+1])⁻¹, by which crowding damps a move."""
        path, identity = self.path, np.eye(self.path.workers.shape[1])
        slopes, damping = path.slope[..., None] * path.G, np.zeros_like(path.G)
        slopes[-1] = self._for_ever(slopes[-1])
        for t in reversed(range(path.last)):
            damping[t] = np.linalg.inv(identity - path.B[t] @ slopes[t + 1])
            slopes[t] += path.beta * path.D[t] @ slopes[t + 1] @ damping[t] @ path.E[t]
        return slopes, damping

    def flow(self, productivity: Array) -> Array:
        """e: what log ``productivity`` adds to utility, if nobody moves."""
        return self.path.slope * (productivity + times(self.path.G, productivity))

    def intercepts(self, flow: Array, arrivals: Array | None = None) -> Array:
        """q, if all expect ``flow`` [t] to be added to utility and ``arrivals`` [t] to l[t+1]."""
        path, (slopes, damping), q = self.path, self.matrices, flow.astype(float)
        q[-1] = self._for_ever(flow[-1])
        for t in reversed(range(path.last)):
            moved = path.B[t] @ q[t + 1] + (0 if arrivals is None else arrivals[t])
            q[t] += path.beta * path.D[t] @ (q[t + 1] + slopes[t + 1] @ damping[t] @ moved)
        return q

    def forward(self, q: Array, start: int = 1, arrivals: Array | None = None) -> Array:
        """l, which is zero until ``start``, if the moves of each period t are made on q[t+1]."""
        path, damping, workers = self.path, self.matrices[1], np.zeros_like(q)
        for t in range(start, path.last):
            moved = path.B[t] @ q[t + 1] + (0 if arrivals is None else arrivals[t])
            workers[t + 1] = damping[t] @ (path.E[t] @ workers[t] + moved)
        return workers

    def solve(
        self, flow: Array, start: int = 1, arrivals: Array | None = None
    ) -> tuple[Array, Array]:
        """v and l, after news in period ``start``."""
        q = self.intercepts(flow, arrivals)
        workers = self.forward(q, start, arrivals)
        q[:start] = 0
        return times(self.matrices[0], workers) + q, workers

    def at_rest(self) -> Linear:
        """The model around the path's steady state: the last period's coefficients in every one."""
        arrays = {k: x for k, x in vars(self.path).items() if isinstance(x, np.ndarray)}
        frozen = {k: np.broadcast_to(x[-1], x.shape) for k, x in arrays.items()}
        return Linear(replace(self.path, **frozen))  # type: ignore[arg-type]

    def _for_ever(self, flow: Array) -> Array:
        return np.linalg.solve(np.eye(len(flow)) - self.path.beta * self.path.D[-1], flow)


def times(matrices: Array, vectors: Array) -> Array:
    """Each period's matrix times that period's vector."""
    return np.asarray((matrices @ vectors[..., None])[..., 0])

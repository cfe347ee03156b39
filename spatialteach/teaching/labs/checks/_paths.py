"""Random paths for the labs on beliefs, and their linear model solved as one dense system."""

import numpy as np
from numpy.random import Generator

from spatialteach._types import Array
from spatialteach.teaching.perturbation.small import Path


def random_path(rng: Generator, *, averse: bool = False) -> Path:
    """Two to four regions, whose shares change from period to period."""
    periods, size = int(rng.integers(7, 11)), int(rng.integers(2, 5))
    moves = rng.uniform(0.05, 0.5, (periods, size, size)) + np.eye(size)
    moves /= moves.sum(axis=2, keepdims=True)
    workers = [rng.uniform(5, 50, size)]
    for shares in moves[:-1]:
        workers.append(workers[-1] @ shares)
    beta, nu, theta, sigma = rng.uniform([0.8, 0.4, 1.5, 2], [0.95, 0.8, 4, 4]).tolist()
    income, consumption = rng.uniform(0.7, 1.4, (2, periods, size))
    sigma = sigma if averse else 1.0
    slope = consumption ** (1 - sigma)
    return Path.from_levels(beta, nu, theta, sigma, np.array(workers), income, slope, moves)


def stacked(path: Path, flow: Array, start: int, initial: Array) -> tuple[Array, Array]:
    """v and l [t, n] from ``start``, with every equation in one matrix and no recursion."""
    periods, size = flow.shape
    unknowns = 2 * flow.size
    system, right = np.eye(unknowns).reshape(2, periods, size, 2, periods, size), 0 * flow
    for t in range(start, periods):
        system[0, t, :, 1, t] -= path.slope[t, :, None] * path.G[t]
        system[0, t, :, 0, min(t + 1, path.last)] -= path.beta * path.D[t]
        if t < path.last:
            system[1, t + 1, :, 1, t] -= path.E[t]
            system[1, t + 1, :, 0, t + 1] -= path.B[t]
    right[start] = initial
    known = np.concatenate([flow * (np.arange(periods) >= start)[:, None], right]).ravel()
    value, workers = np.linalg.solve(system.reshape(unknowns, -1), known).reshape(2, periods, size)
    return value, workers

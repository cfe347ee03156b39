"""From moves to moving costs, and from a panel of productivity to its process."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from spatialteach._types import Array
from spatialteach.errors import InputError
from spatialteach.mfg.costs import MovingCosts
from spatialteach.numerics.poisson import poisson


def estimate_moving_costs(
    moves: ArrayLike, distances: ArrayLike, sectors: int, nu: float
) -> MovingCosts:
    """Moving costs by PPML, from one period's ``moves`` [origin, destination], stayers included.

        log E moves = origin + destination − (any move + b·log distance + occupation + pair)/ν

    The two fixed effects absorb all values, so nothing need be known of what workers expect. Each
    pair of sectors has one cost, both ways, which is infinite if nobody moves between them.

    Args:
        moves: Between jobs in the order of `MovingCosts`.
        distances: Between regions, [origin, destination]. The diagonal is not used.
        sectors: How many there are. The occupations follow from the size of ``moves``.
        nu: Moves reveal only costs over ν, so this sets the unit. `spatialteach.acm` estimates it.
    """
    flows, apart = np.array(moves, dtype=float), np.array(distances, dtype=float)
    for name, matrix in (("moves", flows), ("distances", apart)):
        square = matrix.ndim == 2 and len(matrix) == len(matrix.T)
        if not square or not (np.isfinite(matrix) & (matrix >= 0)).all():
            raise InputError(f"{name} must be a square matrix of numbers, zero or more")
    np.fill_diagonal(apart, 1)
    if len(apart) < 3 or not apart.all():
        raise InputError("the effect of distance needs three regions or more, all apart")
    if sectors < 1 or len(flows) % (len(apart) * sectors):
        raise InputError(f"{len(flows)} jobs are not {len(apart)} regions × {sectors} sectors × k")
    if not flows.diagonal().all():
        raise InputError("every job needs stayers, on the diagonal of moves")
    size, kinds = len(flows), len(flows) // (len(apart) * sectors)
    region, sector, kind = np.unravel_index(np.arange(size), (len(apart), sectors, kinds))
    between = flows.reshape(2 * (len(apart), sectors, kinds)).sum(axis=(0, 2, 3, 5))
    linked = between + between.T > 0
    pairs = np.nonzero(np.triu(linked, 1))
    column = np.full(linked.shape, -1)
    column[pairs] = column[pairs[::-1]] = np.arange(len(pairs[0]))

    origin, destination = np.nonzero(linked[np.ix_(sector, sector)])
    slopes = [origin != destination, np.log(apart)[region[origin], region[destination]]]
    slopes += [kind[origin] != kind[destination]] * (kinds > 1)
    # Among jobs that moves link, one destination's effect is free.
    _, first = np.unique(connected_components(linked)[1][sector], return_index=True)
    kept = np.setdiff1d(np.arange(size), first)
    identity = sparse.eye_array(size, format="csr")
    dummies = sparse.eye_array(len(pairs[0]) + 1, format="csr")[:, 1:]
    design = sparse.hstack(
        [
            sparse.csr_array(np.column_stack(slopes)),
            dummies[column[sector[origin], sector[destination]] + 1],
            identity[origin],
            identity[:, kept][destination],
        ],
        format="csr",
    )
    remedy = "Somebody must change region, and somebody occupation; distances must differ"
    costs = -nu * poisson(sparse.csr_array(design), flows[origin, destination], remedy)
    by_pair = np.append(costs[len(slopes) : len(slopes) + len(pairs[0])], np.inf)[column]
    np.fill_diagonal(by_pair, 0)
    return MovingCosts(
        regions=costs[1] * np.log(apart),
        sectors=by_pair,
        occupations=costs[2] * (1 - np.eye(kinds)),
        any_move=float(costs[0]),
    )


@dataclass(frozen=True)
class Process:
    """log A = agglomeration·log L + a year's effect + z, where each z is an AR(1)."""

    agglomeration: float
    persistence: float
    mean: Array
    """The long-run mean of z, [n, j]."""
    volatility: Array
    """Its long-run standard deviation, [n, j]."""


def estimate_process(log_productivity: ArrayLike, workers: ArrayLike) -> Process:
    """The paper's two regressions, on panels [year, n, j].

    The first is of log productivity on log workers, with effects for regions, sectors and years.
    What workers and years leave is then regressed on its lag, with an effect for each producer.
    In a panel of T years that understates persistence by about (1 + ρ)/T: Nickell's bias.
    """
    logs, heads = np.array(log_productivity, dtype=float), np.array(workers, dtype=float)
    if logs.ndim != 3 or logs.shape != heads.shape or len(logs) < 4:
        raise InputError("both panels must be [year, region, sector], with four years or more")
    if not (np.isfinite(logs + heads) & (heads > 0)).all():
        raise InputError("the panels must have no gaps, and workers must be positive")
    size = np.log(heads)
    effects = sum(size.mean(axis=axes, keepdims=True) for axes in [(0, 1), (0, 2), (1, 2)])
    within = size - effects + 2 * size.mean()
    if np.abs(within).max() < 1e-10:
        raise InputError("workers vary only by region, sector and year, so the effects absorb them")
    agglomeration = float((within * logs).sum() / (within**2).sum())
    own = logs - agglomeration * size
    own -= own.mean(axis=(1, 2), keepdims=True) - own.mean()
    before, after = own[:-1] - own[:-1].mean(axis=0), own[1:] - own[1:].mean(axis=0)
    persistence = float((before * after).sum() / ((before**2).sum() + 1e-300))
    if abs(persistence) >= 1:
        raise InputError(f"the persistence is {persistence:.3f}, so the process has no long run")
    constant = (own[1:] - persistence * own[:-1]).mean(axis=0)
    innovation = np.sqrt(((after - persistence * before) ** 2).mean(axis=0))
    return Process(
        agglomeration,
        persistence,
        constant / (1 - persistence),
        innovation / np.sqrt(1 - persistence**2),
    )

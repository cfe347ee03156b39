"""Moving costs over ν: one for any move, plus one each for a new region, sector and occupation.

Table 3 gives the cost of changing one of the three, so each part is that less `ANY_MOVE`.
"""

import numpy as np
from scipy import optimize, stats

from spatialteach._types import Array
from spatialteach.datasets.standins.france import geography
from spatialteach.datasets.standins.france.targets import TARGETS, like
from spatialteach.model import Economy
from spatialteach.model.arrays import shares

ANY_MOVE = 4.288
"""The constant in the paper's Table 13."""

_STAY_RATE = 0.982


def between_regions() -> Array:
    """It rises with distance."""
    apart = geography.distances()
    pairs = np.triu_indices(len(apart), 1)
    return _symmetric(like("moving cost / ν, regions", apart[pairs]) - ANY_MOVE, len(apart))


def between_occupations() -> Array:
    """It is the same in every sector."""
    return _symmetric(np.array(TARGETS["moving cost / ν, occupations"][:1]) - ANY_MOVE, 2)


def between_sectors(economy: Economy) -> Array:
    """The published moments fit a quarter of all pairs near 10, and the rest near 146: closed.

    The open pairs are those of large sectors with like inputs and like pay. Nothing is published
    on the cheapest tenth, where nearly all moves are made, so the data's rate of staying sets it.
    """
    mean, _, low, middle, high = TARGETS["moving cost / ν, sectors"]
    workers = economy.workers.reshape(-1, len(economy.sectors)).sum(axis=0)
    inputs = economy.input_shares[0] + 1e-9
    mixes = inputs / np.linalg.norm(inputs, axis=1, keepdims=True)
    pay = economy.real_income[: len(workers)]
    like_pay = np.minimum.outer(pay, pay) / np.maximum.outer(pay, pay)
    closeness = mixes @ mixes.T * like_pay**2 * np.minimum.outer(workers, workers)
    rank = stats.rankdata(-closeness[np.triu_indices(len(workers), 1)])
    rank /= len(rank)
    closed = middle + (high - middle) * (rank - 0.5) / 0.4
    is_open = rank <= (middle - mean) / (middle - low)  # the share that gives the published mean
    elsewhere = np.exp(-between_regions()).sum(axis=1).mean()
    elsewhere *= np.exp(-between_occupations()[0]).sum()

    def costs(discount: float) -> Array:
        cheap = low - discount * np.maximum(1 - rank / 0.1, 0)
        return _symmetric(np.where(is_open, cheap, closed) - ANY_MOVE, len(workers))

    def excess(discount: float) -> float:
        odds = np.exp(-ANY_MOVE) * (elsewhere * np.exp(-costs(discount)).sum(axis=1) - 1)
        return float(np.average(1 / (1 + odds), weights=workers) - _STAY_RATE)

    return costs(optimize.brentq(excess, 0, low - ANY_MOVE))


def shares_moving(economy: Economy) -> Array:
    """The shares who move between labour markets, if all are worth the same."""
    weights = np.exp(-ANY_MOVE) * np.kron(
        np.exp(-between_regions()), np.exp(-between_sectors(economy))
    )
    np.fill_diagonal(weights, 1)
    return shares(weights, axis=1)


def _symmetric(upper: Array, size: int) -> Array:
    matrix = np.zeros((size, size))
    matrix[np.triu_indices(size, 1)] = upper
    return matrix + matrix.T

"""A made-up country that can be cut into any number of regions."""

import numpy as np

from spatialteach._types import Array
from spatialteach.errors import InputError
from spatialteach.model import Economy


def country(regions: int = 8, drift: float = 0.0) -> Economy:
    """Equal regions on a line from the coast inland, which trade and move most with neighbours.

    Flows are the same both ways, so the economy is at rest. With a ``drift``, moves to the
    `coast` are lower by that much in logs, and it is emptying.
    """
    if regions < 4 or regions % 4:
        raise InputError(f"the coast is a quarter of the regions, so there cannot be {regions}")
    place = (np.arange(regions) + 0.5) / regions
    near = np.exp(-2 * np.abs(place[:, None] - place)) * (1 - np.eye(regions))

    def flows(away: float) -> Array:
        between = away * near / near.sum(axis=1).mean()
        return np.asarray(between + np.diag(1 - between.sum(axis=1)))

    return Economy.from_arrays(
        regions=[f"Region {n + 1}" for n in range(regions)],
        trade=flows(0.4),
        workers=np.full(regions, 100 / regions),
        migration=flows(0.2) * np.exp(-drift * (place < 0.25)),
        beta=0.9,
        nu=2,
        theta=4,
        risk_aversion=3,
        imbalances="none",
    )


def coast(economy: Economy) -> list[str]:
    """The first quarter of the regions."""
    return list(economy.regions[: len(economy.regions) // 4])

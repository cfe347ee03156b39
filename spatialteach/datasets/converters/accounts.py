"""Array steps that the converters share."""

import numpy as np

from spatialteach._types import Array


def unstack_sectors(stacked: Array) -> Array:
    """Flows [destination, origin, sector] from one square block a sector, stacked downwards."""
    regions = stacked.shape[1]
    return stacked.reshape(-1, regions, regions).transpose(1, 2, 0)


def input_shares(mix: Array, value_added_share: Array) -> Array:
    """Inputs' shares of output [region, sector, input], from their shares of the bill for inputs.

    A negative purchase counts as none. A sector that buys nothing keeps its row of zeros.
    """
    mix = np.maximum(mix, 0.0)
    total = mix.sum(axis=2, keepdims=True)
    shares: Array = mix / np.where(total > 0, total, 1.0) * (1 - value_added_share)[:, :, None]
    return shares


def final_demand(trade: Array, inputs: Array, tariff: Array | float = 0.0) -> Array:
    """What spending [region, sector] leaves after inputs. Real tables make some of it negative."""
    spending = (trade * (1 + tariff)).sum(axis=1)
    demand: Array = spending - np.einsum("njk,nj->nk", inputs, trade.sum(axis=0))
    return demand

"""The stand-in's moments, beside those that the paper publishes for its confidential data."""

import numpy as np
import pandas as pd

from spatialteach import mfg
from spatialteach._types import Array
from spatialteach.applications.france.model import France

_PUBLISHED = {  # Tables 2 to 5
    "consumption share": [0.020, 0.035, 0.001, 0.006, 0.071],
    "trade elasticity": [5.816, 6.869, 2.550, 4.550, 9.270],
    "labour share": [0.267, 0.132, 0.113, 0.245, 0.452],
    "structures share": [0.425, 0.169, 0.225, 0.398, 0.689],
    "materials share": [0.307, 0.215, 0.046, 0.297, 0.602],
    "moving cost / ν, all": [118.13, 56.58, 22.46, 150.57, 154.07],
    "moving cost / ν, regions": [12.10, 0.80, 11.06, 12.23, 12.94],
    "moving cost / ν, sectors": [110.40, 59.29, 10.13, 144.48, 147.80],
    "moving cost / ν, occupations": [8.93, 0.19, 8.73, 8.92, 9.18],
    "trade cost within France": [2.913, 2.498, 1.251, 2.282, 4.899],
    "trade cost with the world": [25.981, 134.869, 2.763, 5.535, 15.452],
    "volatility of log productivity": [0.056, 0.058, 0.015, 0.037, 0.117],
}


def moments(france: France) -> pd.DataFrame:
    """The paper's Tables 2 to 5: each distribution's target, and under it the model's."""
    economy, costs = france.game.economy, france.game.moving_costs
    assert isinstance(costs, mfg.MovingCosts)
    added, trade = economy.value_added_share, mfg.head_ries(economy)
    parts = (costs.regions, costs.sectors, costs.occupations)
    ours = [
        economy.consumption_shares[0],
        economy.theta,
        added * (1 - economy.structures_share),
        added * economy.structures_share,
        1 - added,
        _between(costs.matrix()) / economy.nu,
        *((costs.any_move + _between(part)) / economy.nu for part in parts),
        _between(trade[:-1, :-1]),
        trade[:-1, -1],
        france.volatility,
    ]
    rows = {}
    for (name, target), x in zip(_PUBLISHED.items(), ours, strict=True):
        rows[name, "target"] = target
        rows[name, "model"] = [x.mean(), x.std(), *np.percentile(x, [10, 50, 90])]
    return pd.DataFrame(rows, ["mean", "s.d.", "p10", "p50", "p90"]).T


def _between(matrix: Array) -> Array:
    return np.asarray(matrix[~np.eye(len(matrix), dtype=bool)])

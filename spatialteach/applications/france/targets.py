"""The stand-in's moments, beside those that the paper publishes for its confidential data."""

import numpy as np
import pandas as pd

from spatialteach import mfg
from spatialteach._types import Array
from spatialteach.applications.france.model import France
from spatialteach.datasets.standins.france import moves
from spatialteach.datasets.standins.france.targets import STATISTICS, TARGETS, describe


def moments(france: France) -> pd.DataFrame:
    """The paper's Tables 2 to 5: each distribution's target, and under it the model's.

    Like the paper's, the moving costs are those of all ages taken together.
    """
    economy = france.game.economy
    added, trade = economy.value_added_share, mfg.head_ries(economy)
    parts = {
        "regions": moves.between_regions(),
        "sectors": moves.between_sectors(economy),
        "occupations": moves.between_occupations(),
    }
    ours = {
        "consumption share": economy.consumption_shares[0],
        "trade elasticity": economy.theta,
        "labour share": added * (1 - economy.structures_share),
        "structures share": added * economy.structures_share,
        "materials share": 1 - added,
        "moving cost / ν, all": _between(
            mfg.MovingCosts(**parts, any_move=moves.ANY_MOVE).matrix()
        ),
        **{f"moving cost / ν, {x}": moves.ANY_MOVE + _between(part) for x, part in parts.items()},
        "trade cost within France": _between(trade[:-1, :-1]),
        "trade cost with the world": trade[:-1, -1],
        "volatility of log productivity": france.volatility,
    }
    rows = {}
    for name, target in TARGETS.items():
        rows[name, "target"], rows[name, "model"] = np.array(target), describe(ours[name])
    return pd.DataFrame(rows, list(STATISTICS)).T


def _between(matrix: Array) -> Array:
    return np.asarray(matrix[~np.eye(len(matrix), dtype=bool)])

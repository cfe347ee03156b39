"""France in 22 regions and 49 sectors, with the moments of Egger, Erhardt and Suverato (2024).

Their worker and firm data are confidential. Geography, population and the input-output table are
real here. They say which producer or which pair ranks where, and the moments that the paper
publishes about its data say how far apart they lie. Nothing is set to the paper's welfare effects.
"""

from functools import cache

import numpy as np
import pandas as pd

from spatialteach.datasets.standins.france import goods, moves
from spatialteach.datasets.standins.france.targets import like
from spatialteach.model import Economy, Source

_SKILLED = ("C21", "C26", "J", "K", "M", "P", "Q")
_SKILLED_SHARES, _SKILL_PREMIUM = (0.15, 0.4), 1.8

_SKILLS = Source(
    "stylised",
    "40% are high-skilled in seven model-labelled groups of sectors and 15% elsewhere, and earn "
    "1.8 times as much",
)
_RISK = Source("stylised", "the paper's Table 5, with smaller producers the more volatile")
_COSTS = Source(
    "stylised",
    "the paper's Table 3, on real distances. The cheap moves between sectors are between large "
    "ones with like inputs and pay. If all jobs were worth the same, 98.2% of workers would stay",
)


@cache
def build() -> Economy:
    """The economy. Its migration is what the moving costs give if all jobs are worth the same."""
    economy = goods.economy()
    return economy.replace(
        migration=economy.workers[:, None] * moves.shares_moving(economy),
        sources={**economy.sources, "migration": _COSTS},
    )


def _moving_costs() -> tuple[pd.DataFrame, Source]:
    economy = build()
    parts = {
        "any move": (["any"], np.array([[moves.ANY_MOVE]])),
        "region": (economy.regions[:-1], moves.between_regions()),
        "sector": (economy.sectors, moves.between_sectors(economy)),
        "occupation": (("low", "high"), moves.between_occupations()),
    }
    rows = [
        (part, names[a], names[b], economy.nu * cost)
        for part, (names, matrix) in parts.items()
        for (a, b), cost in np.ndenumerate(matrix)
    ]
    return pd.DataFrame(rows, columns=["change", "origin", "destination", "cost"]), _COSTS


def _skills() -> tuple[pd.DataFrame, Source]:
    share = np.interp(goods.among(_SKILLED), [0, 1], _SKILLED_SHARES)
    columns = {"sector": build().sectors, "high_skilled": share, "premium": _SKILL_PREMIUM}
    return pd.DataFrame(columns), _SKILLS


def _volatility() -> tuple[pd.DataFrame, Source]:
    """The long-run standard deviation of log productivity."""
    economy = build()
    volatility = like("volatility of log productivity", -economy.value_added)
    index = pd.MultiIndex.from_product(
        [economy.regions, economy.sectors], names=["region", "sector"]
    )
    return pd.DataFrame({"volatility": volatility.ravel()}, index).reset_index(), _RISK


TABLES = {"moving-costs": _moving_costs, "skills": _skills, "volatility": _volatility}

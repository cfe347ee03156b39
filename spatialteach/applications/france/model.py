"""France as a game: 2,156 jobs, two ages, and a productivity that may be low, usual or high."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from spatialteach import datasets, mfg
from spatialteach._types import Array

AGEING = mfg.Ageing(young=0.05, old=0.0345)
AGGLOMERATION = 0.028
PERSISTENCE = 0.5002
"""The one that gives the paper's Table 7. Its text rounds an estimate of 0.503."""


@dataclass(frozen=True, eq=False)
class France:
    """The game, and its risk. In a state with node z, log productivity is z·``volatility``."""

    game: mfg.Game
    chain: mfg.Chain
    volatility: Array
    """[n, j]."""


def load(data: str | None = None) -> France:
    """The bundled stand-in, with the paper's parameters. Its own data are confidential."""
    economy = datasets.load("france", data)
    costs, skills, risk = (
        datasets.load_table("france", name, economy.data)
        for name in ("moving-costs", "skills", "volatility")
    )
    parts = {
        change: rows["cost"].to_numpy().reshape(rows["origin"].nunique(), -1)
        for change, rows in costs.groupby("change")
    }
    by_market = skills.set_index("sector").loc[[sector for _, sector in economy.markets]]
    high, premium = by_market["high_skilled"].to_numpy(), by_market["premium"].to_numpy()
    game = mfg.Game(
        economy=economy,
        moving_costs=mfg.MovingCosts(
            regions=parts["region"],
            sectors=parts["sector"],
            occupations=parts["occupation"],
            any_move=parts["any move"].item(),
        ),
        occupations=("low", "high"),
        occupation_shares=np.column_stack([1 - high, high]),
        relative_wages=np.column_stack([np.ones_like(premium), premium]),
        ageing=AGEING,
        agglomeration=AGGLOMERATION,
    )
    volatility = risk["volatility"].to_numpy().reshape(economy.sales.shape)
    return France(game, mfg.tauchen(3, PERSISTENCE), volatility)

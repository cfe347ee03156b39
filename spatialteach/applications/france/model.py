"""France as a game: 2,156 jobs, two ages, and a productivity that may be low, usual or high."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logit

from spatialteach import datasets, mfg
from spatialteach._types import Array

AGEING = mfg.Ageing(young=0.05, old=0.0345)
AGGLOMERATION = 0.028
PERSISTENCE = 0.5002
"""The one that gives the paper's Table 7. Its text has an estimate of 0.503."""

STAY_RATES = np.array([0.9740, 0.9931])
"""Of the young and the old, in the first year of the paper's model."""

MEAN_VALUE = 88.19
"""Over jobs and ages, in the paper's model."""


@dataclass(frozen=True, eq=False)
class France:
    """The game, and its risk. In a state with node z, log productivity is z·``volatility``."""

    game: mfg.Game
    chain: mfg.Chain
    volatility: Array
    """[n, j]."""

    def glance(self, risky: bool = False) -> mfg.Simulation:
        """The first year, on a grid of one point and its slopes. It is rough, and quick."""
        shock, chain = (self.volatility, self.chain) if risky else (None, None)
        solution = mfg.solve_master(self.game, shock, chain=chain, grid=[self.game.workers])
        return solution.simulate(periods=1)


def load(data: str | None = None, *, costs_by_age: bool = True) -> France:
    """The stand-in for the paper's confidential data, with its parameters.

    Utility has its zero where the mean value is the paper's. That changes no choice, and gives a
    percent of a value the same meaning as there.

    Args:
        data: ``"bundled"`` or None. There is nothing to download.
        costs_by_age: Whether each age has its own cost of any move, set so that it stays as often
            as in the paper. The paper has one cost, but with one our two ages move almost alike.
    """
    economy = datasets.load("france", data)
    table, skills, risk = (
        datasets.load_table("france", name, economy.data)
        for name in ("moving-costs", "skills", "volatility")
    )
    parts = {
        change: rows["cost"].to_numpy().reshape(rows["origin"].nunique(), -1)
        for change, rows in table.groupby("change")
    }
    costs = mfg.MovingCosts(
        regions=parts["region"],
        sectors=parts["sector"],
        occupations=parts["occupation"],
        any_move=parts["any move"].item(),
    )
    by_market = skills.set_index("sector").loc[[sector for _, sector in economy.markets]]
    high, premium = by_market["high_skilled"].to_numpy(), by_market["premium"].to_numpy()
    game = mfg.Game(
        economy=economy,
        moving_costs=costs,
        occupations=("low", "high"),
        occupation_shares=np.column_stack([1 - high, high]),
        relative_wages=np.column_stack([np.ones_like(premium), premium]),
        ageing=AGEING,
        agglomeration=AGGLOMERATION,
    )
    volatility = risk["volatility"].to_numpy().reshape(economy.sales.shape)
    france = France(game, mfg.tauchen(3, PERSISTENCE), volatility)
    return _with_published_zero(_with_published_staying(france, costs) if costs_by_age else france)


def years_ahead(game: mfg.Game) -> Array:
    """What one unit of utility in every year of life is worth, by age."""
    return game.lives.lifetime_sum(np.ones((1, 1)))[:, 0]


def _with_published_staying(france: France, costs: mfg.MovingCosts) -> France:
    """The log odds of staying rise about one for one with the cost of any move over ν.

    A first step on one point comes close. The second is on five years of the first's path, since
    on one point the young move a fiftieth too often.
    """

    def shortfall(path: mfg.Simulation) -> Array:
        return np.asarray(france.game.economy.nu * (logit(STAY_RATES) - logit(path.stay_rates())))

    def with_costs(extra: Array) -> mfg.Game:
        young, old = (replace(costs, any_move=costs.any_move + more) for more in extra)
        return france.game.replace(moving_costs={"newborn": young, "young": young, "old": old})

    rough = mfg.solve_master(france.game, grid=[france.game.workers]).simulate(periods=31)
    first = shortfall(rough)
    finer = mfg.solve_master(with_costs(first), grid=rough.workers[[0, 1, 3, 10, 30]])
    return replace(france, game=with_costs(first + shortfall(finer.simulate(periods=1))))


def _with_published_zero(france: France) -> France:
    """The paper's zero is its worst job, which must pay hundreds of times less than the others."""
    missing = MEAN_VALUE - france.glance().values.mean()
    amenity = missing / years_ahead(france.game).mean()
    return replace(france, game=france.game.replace(amenity=amenity))

"""China's manufacturing productivity: as measured, as it came, as believed, as it might have been.

A gap is log z in China less log z in the United States, where z is the Fréchet scale.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from spatialteach._types import Array
from spatialteach.beliefs import CatchUp, log_frechet_scale
from spatialteach.datasets import bundled
from spatialteach.model import Beliefs, History, Shock

CHINA, SECTOR = "CHN", "manufacturing"
YEARS = np.arange(2000, 2100)
INFORMED = 2008
"""The year from which workers know the true speed."""

PUBLISHED = CatchUp(speed=-0.22, shape=0.11, gap=-2.4)
"""The paper's estimates of its equation (15)."""


@dataclass(frozen=True)
class Rise:
    """Paths of the gap in the `YEARS`, around one true ``curve``. Speeds are −α1, so positive."""

    theta: float
    curve: CatchUp = PUBLISHED

    @property
    def speed(self) -> float:
        """The true speed."""
        return -self.curve.speed

    @property
    def true(self) -> Array:
        """What happens."""
        return self.curve(YEARS)

    def believed(self, year: int, speed: float) -> Array:
        """The true past, and from ``year`` on the rest of the same curve, at another ``speed``."""
        clock = np.minimum(YEARS, year) + np.maximum(YEARS - year, 0) * speed / self.speed
        return self.curve(clock)

    def steady(self, growth: float) -> Array:
        """China's z grows at a constant rate, until it has caught up."""
        return np.asarray(np.minimum(self.true[0] + (YEARS - YEARS[0]) * np.log1p(growth), 0))

    def shock(self, gaps: Array) -> Shock:
        """A path of the gap as a change in productivity, which is z^(1/θ)."""
        return Shock.productivity(CHINA, SECTOR, ratio=np.exp((gaps[1:] - gaps[0]) / self.theta))

    def beliefs(self, speeds: Mapping[int, float], since: int = 2001) -> Beliefs:
        """Workers' beliefs, given the speed that they expect in some years before `INFORMED`.

        Speeds are interpolated between those years, and the first holds in earlier ones. Before
        ``since`` workers already have that year's belief, which makes a recovery quicker.
        """
        known = dict(sorted({**speeds, INFORMED: self.speed}.items()))
        held: dict[int, Shock] = {}
        for year in range(since, INFORMED + 1):
            speed = float(np.interp(year, list(known), list(known.values())))
            period = year - int(YEARS[0]) if held else 1
            held[period] = self.shock(self.believed(year, speed))
        return Beliefs(held)


def measured_gap(history: History) -> pd.Series[float]:
    """The gap from 1990 to 2016, by model inversion on the Penn World Table.

    The wage is labour income per worker, and the price is the mean of export and import prices.
    The share of manufactures bought abroad is the history's in its last year, moved in other years
    in proportion to imports over GDP. Both countries get the mean of their value-added shares, or
    the gap would depend on the unit of money.
    """
    economy, table = history.economies[-1], bundled.read("penn_world_table")
    sector, last = economy.sectors.index(SECTOR), YEARS[len(history.economies) - 1]
    states = np.isin(economy.regions, [region for region, _ in economy.markets])
    places = {CHINA: np.array(economy.regions) == CHINA, "USA": states}
    flows, added = economy.trade[..., sector], economy.value_added[:, sector]
    gamma = np.mean([added[own].sum() / flows[:, own].sum() for own in places.values()])
    scales = {}
    for code, own in places.items():
        rows = table[table["code"] == code].set_index("year").loc[1990:2016]
        openness = rows["imports"] / rows["gdp"]
        abroad = flows[own][:, ~own].sum() / flows[own].sum() * openness / openness[last]
        wage = rows["labour_share"] * rows["gdp"] / rows["employment"]
        price = (rows["export_price"] + rows["import_price"]) / 2
        scale = log_frechet_scale(
            1 - abroad, wage / price, theta=economy.theta[sector], value_added_share=gamma
        )
        scales[code] = pd.Series(scale, rows.index)
    return scales[CHINA] - scales["USA"]

"""Caliendo and Parro's (2015) world of 1993: 31 countries, 40 sectors and their tariffs."""

from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd

from spatialteach._types import Array
from spatialteach.datasets.converters.accounts import final_demand, input_shares, unstack_sectors
from spatialteach.datasets.converters.converted import Converted
from spatialteach.datasets.standins.nafta_1993 import sector_names
from spatialteach.model import Economy, Shock, Source

# fmt: off
_COUNTRIES = (
    "Argentina", "Australia", "Austria", "Brazil", "Canada", "Chile", "China", "Denmark",
    "Finland", "France", "Germany", "Greece", "Hungary", "India", "Indonesia", "Ireland", "Italy",
    "Japan", "Korea", "Mexico", "Netherlands", "NewZealand", "Norway", "Portugal", "SouthAfrica",
    "Spain", "Sweden", "Turkey", "UK", "USA", "ROW",
)
# fmt: on
_MEMBERS = ("Canada", "Mexico", "USA")
_SECTORS = tuple(f"sector{number:02d}" for number in range(1, 41))
_TRADED = 20  # the files on trade, tariffs and elasticities stop after these sectors
_THETA_NOT_TRADED = 8.22

_PAPER = "Caliendo and Parro (2015)"
_SOURCES = {
    "trade": Source("observed", f"1993, {_PAPER}; own sales are output less exports"),
    "production": Source("observed", f"1993, {_PAPER}"),
    "inputs": Source("observed", f"1993, {_PAPER}; one negative input set to zero"),
    "consumption": Source(
        "observed", f"1993, {_PAPER}; spending less inputs, with negative values set to zero"
    ),
}
_BALANCED_TRADE = Source("stylised", f"every deficit removed, as in the baseline of {_PAPER}")
_NAFTA = Source("observed", f"tariffs among the three members in 2005 against 1993, {_PAPER}")


def sources() -> dict[str, Source]:
    """Where each table and shock comes from."""
    return {
        **_SOURCES,
        "shock balanced-trade": _BALANCED_TRADE,
        "shock nafta": _NAFTA,
        "table sectors": sector_names()[1],
    }


def convert(originals: Path) -> Converted:
    """The static economy, and the two shocks that give the paper's Table 2."""

    def read(file: str) -> Array:
        return np.loadtxt(originals / "nafta-1993" / f"{file}.txt", encoding="ascii")

    def bilateral(file: str) -> Array:
        return np.pad(unstack_sectors(read(file)), [(0, 0), (0, 0), (0, len(_SECTORS) - _TRADED)])

    trade = bilateral("xbilat1993") * 1000  # thousands of dollars, while output is in dollars
    home = np.arange(len(_COUNTRIES))
    trade[home, home] = np.maximum(read("GO").T - trade.sum(axis=0), 0.0)
    tariff = bilateral("tariffs1993") / 100
    value_added_share = read("B").T
    mix = read("IO").reshape(len(_COUNTRIES), len(_SECTORS), len(_SECTORS)).transpose(0, 2, 1)
    inputs = input_shares(mix, value_added_share)
    demand = np.maximum(final_demand(trade, inputs, tariff), 0.0)
    theta = dict.fromkeys(_SECTORS, _THETA_NOT_TRADED)
    theta.update(zip(_SECTORS[:_TRADED], read("T").tolist(), strict=True))

    economy = Economy.from_arrays(
        regions=list(_COUNTRIES),
        sectors=list(_SECTORS),
        trade=trade,
        tariff=np.where(trade > 0, tariff, 0.0),
        value_added_share=value_added_share,
        input_shares=inputs,
        consumption_shares=demand / demand.sum(axis=1, keepdims=True),
        beta=0.96,  # nobody moves, so beta and nu have no bearing on wages
        nu=1.0,
        theta=theta,
        name="nafta-1993",
        base_year=1993,
        sources=_SOURCES,
        data="downloaded",
    )
    cuts = (1 + bilateral("tariffs2005") / 100) / (1 + tariff)
    shocks = {"balanced-trade": _no_deficits(), "nafta": _members_tariffs(cuts)}
    return Converted(economy, shocks, {"sectors": sector_names()})


def _no_deficits() -> Shock:
    rows = {"period": 1, "variable": "deficit", "region": _COUNTRIES, "value": 0.0}
    return Shock.from_frame(pd.DataFrame(rows), _BALANCED_TRADE)


def _members_tariffs(ratio: Array) -> Shock:
    rows = [
        {
            "period": 1,
            "variable": "tariff",
            "region": seller,
            "sector": sector,
            "partner": buyer,
            "value": ratio[_COUNTRIES.index(buyer), _COUNTRIES.index(seller), j],
        }
        for j, sector in enumerate(_SECTORS[:_TRADED])
        for buyer, seller in permutations(_MEMBERS, 2)
    ]
    return Shock.from_frame(pd.DataFrame(rows), _NAFTA)

"""Eight years of trade, employment and mobility, from Rodríguez-Clare, Ulate and Vásquez."""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from python_calamine import CalamineWorkbook

from spatialteach._types import Array
from spatialteach.datasets import history_tables
from spatialteach.datasets.converters.accounts import unstack_sectors
from spatialteach.datasets.converters.converted import Converted
from spatialteach.datasets.names import (
    HISTORY_REGIONS,
    LEFT_TO_CONSUME,
    MANUFACTURING,
    OWN_INPUTS,
    STATES,
)
from spatialteach.model import Economy, History, Source

_YEARS = history_tables.YEARS
_SECTORS = history_tables.SECTORS
_GROUPS = ("manufacturing", "other")
_TO_GROUPS = np.array(
    [[sector in MANUFACTURING, sector not in MANUFACTURING] for sector in _SECTORS]
)

_REGIONS = list(HISTORY_REGIONS)
_US = _REGIONS[: len(STATES)]

_FILES = "2000-2007, working files of Rodríguez-Clare, Ulate and Vásquez"
_SOURCES = {
    "trade": Source("observed", f"{_FILES}; negative flows set to zero"),
    "production": Source("observed", f"{_FILES}; 14 sectors' shares weighted by sales"),
    "inputs": OWN_INPUTS,
    "consumption": LEFT_TO_CONSUME,
    "employment": Source("observed", f"{_FILES}; the non-employed left out"),
    "migration": Source("observed", f"{_FILES}; noisy, and the non-employed left out"),
}
_TRADE = Source("observed", f"{_FILES}; millions of current dollars, negative flows set to zero")


def sources() -> dict[str, Source]:
    """Where each table and shock comes from."""
    return {
        **_SOURCES,
        "table trade": _TRADE,
        "table china-imports": _TRADE,
        "table regions": history_tables.regions()[1],
    }


def convert(originals: Path) -> Converted:
    """A history with two sectors, and a table of trade in all fourteen."""
    folder = originals / "us-2000-2007"
    trade = np.array([_trade(folder, year) for year in _YEARS])
    shares = pd.read_excel(folder / "va_shares_allyears.xlsx", index_col=[0, 1], engine="calamine")
    economies = [
        _economy(folder, year, flows, shares.loc[year].loc[_REGIONS].to_numpy(float))
        for year, flows in zip(_YEARS, trade, strict=True)
    ]
    tables = {
        "trade": (history_tables.trade(trade), _TRADE),
        "china-imports": (history_tables.china_imports(trade), _TRADE),
        "regions": history_tables.regions(),
    }
    return Converted(History(tuple(economies)), tables=tables)


def _economy(folder: Path, year: int, trade: Array, value_added_share: Array) -> Economy:
    sales = trade.sum(axis=0)
    return Economy.from_arrays(
        regions=_REGIONS,
        sectors=list(_GROUPS),
        trade=np.maximum(trade @ _TO_GROUPS, 0.0),
        value_added_share=(value_added_share * sales) @ _TO_GROUPS / (sales @ _TO_GROUPS),
        markets=list(product(_US, _GROUPS)),
        workers=(_people(folder, year)[:, 1:] @ _TO_GROUPS).ravel(),
        migration=_moves_into(folder, year),
        beta=0.96,
        nu=5.3476,
        theta=4.55,
        name="us-2000-2007",
        base_year=_YEARS[0],
        sources=_SOURCES,
        data="downloaded",
    )


def _trade(folder: Path, year: int) -> Array:
    table = pd.read_csv(folder / f"final_matrix_{year}.csv", encoding="ascii")
    return unstack_sectors(table[_REGIONS].to_numpy(float))


def _people(folder: Path, year: int) -> Array:
    """People by [state, sector], the non-employed first. The files count in thousands."""
    table = pd.read_excel(folder / f"L_{year}.xlsx", index_col="region", engine="calamine")
    people: Array = table.loc[_US].to_numpy(float) * 1000
    return people


def _moves_into(folder: Path, year: int) -> Array:
    """Workers by [origin market, destination market] who had a job in this year and the last."""
    # Going round pandas halves the time for these half a million cells.
    with CalamineWorkbook.from_path(folder / f"mu_{year - 1}.xlsx") as workbook:
        rows = workbook.get_sheet_by_index(0).to_python()
    people = _people(folder, year - 1)
    shares = np.array([row[3:] for row in rows[1:]], dtype=float).reshape(people.shape * 2)
    employed = (people[:, :, None, None] * shares)[:, 1:, :, 1:]
    grouped = np.einsum("ijnk,jg->ignk", employed, _TO_GROUPS) @ _TO_GROUPS
    moves: Array = grouped.reshape(len(_US) * len(_GROUPS), -1)
    return moves

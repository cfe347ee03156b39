"""The tidy tables of us-2000-2007, the same for the download and for its stand-in.

Flows are [year, destination, origin, sector], in the order of `HISTORY_REGIONS` and `SECTORS`.
"""

import numpy as np
import pandas as pd

from spatialteach._types import Array
from spatialteach.datasets import bundled
from spatialteach.datasets.names import HISTORY_REGIONS, MANUFACTURING, STATES
from spatialteach.model import Source

YEARS = range(2000, 2008)
SECTORS = (*MANUFACTURING, "Services", "Agriculture")

# Autor, Dorn and Hanson's eight, less New Zealand and Switzerland, which are not regions here.
OTHER_RICH = ("Australia", "Denmark", "Finland", "Germany", "Japan", "Spain")

_NAMES = pd.Index(list(HISTORY_REGIONS.values()))


def trade(flows: Array) -> pd.DataFrame:
    """One row for each positive flow."""
    year, destination, origin, sector = np.nonzero(flows > 0)
    return pd.DataFrame(
        {
            "year": year + YEARS[0],
            "origin": _NAMES[origin],
            "destination": _NAMES[destination],
            "sector": pd.Index(SECTORS)[sector],
            "value": flows[flows > 0],
        }
    )


def china_imports(flows: Array) -> pd.DataFrame:
    """Manufactures bought from China by the US and by `OTHER_RICH`, with US GDP to deflate them."""
    from_china = np.maximum(flows[:, :, _NAMES.get_loc("China"), : len(MANUFACTURING)], 0)
    rows = pd.MultiIndex.from_product([YEARS, MANUFACTURING], names=["year", "sector"])
    table = rows.to_frame(index=False)
    for column, buyers in (("us", STATES), ("other_rich", OTHER_RICH)):
        table[column] = from_china[:, _NAMES.isin(buyers)].sum(axis=1).ravel()
    gdp = bundled.read("penn_world_table").query("code == 'USA'").set_index("year")["gdp"]
    return table.assign(us_gdp=table["year"].map(gdp))


def regions() -> tuple[pd.DataFrame, Source]:
    """The history's labels, beside the names that the same regions have in cdp-2000."""
    table = pd.DataFrame({"label": list(HISTORY_REGIONS), "region": _NAMES})
    return table, Source("observed", "the authors' labels, beside the names used in cdp-2000")

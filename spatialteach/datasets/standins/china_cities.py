"""318 Chinese cities in 2000, with the parameters of Luo's (2021) lectures.

We do not have his flows and shocks. Here the flows are imputed by gravity, and the shocks are
round numbers, the same for every pair of cities. Provinces' totals use no data from after 2000.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from spatialteach._types import Array
from spatialteach.datasets import bundled, impute
from spatialteach.datasets.standins._builder.tables import array
from spatialteach.model import Economy, Shock, Source

_BETA, _THETA, _LABOUR_SHARE = 0.96, 4.0, 0.5
_NU = 3 * _BETA

_TRIP_INSIDE_CITY = 50.0  # kilometres: a city stands for the prefecture around it
_MOVING_RATE = 0.01  # a year
_MIGRATION_ELASTICITY = -1.0
_MORE_MOVES = 1.2
_CHEAPER_SHIPPING = 0.95

_PEOPLE = Source("imputed", "provinces' census populations of 2000, split among GeoNames' cities")


def cities() -> pd.DataFrame:
    """Each city's province, coordinates, population in 2000, and yearly growth in the 1990s.

    A province's census population is split in proportion to the square root of its cities' listed
    sizes, because each stands for its hinterland too. All grow at their province's rate.
    """
    table = bundled.read("china_cities").merge(bundled.read("china_provinces"), on="province")
    size = np.sqrt(table["population"])
    table["population"] = (
        table["population_2000"] * size / size.groupby(table["province"]).transform("sum")
    )
    table["growth"] = (table["population_2000"] / table["population_1990"]) ** 0.1 - 1
    return table.set_index("city")[["province", "latitude", "longitude", "population", "growth"]]


def build() -> Economy:
    """One sector and balanced trade. Output per head is the same everywhere."""
    table = cities()
    names, people = list(table.index), table["population"]
    distances = impute.distances(table.rename_axis("region").reset_index(), _TRIP_INSIDE_CITY)
    sales = people / _LABOUR_SHARE
    trade = impute.impute_flows(sales, sales, distances)
    return Economy.from_arrays(
        regions=names,
        trade=array(trade, "value", destination=names, origin=names),
        value_added_share=_LABOUR_SHARE,
        workers=people,
        migration=_migration(table, distances),
        beta=_BETA,
        nu=_NU,
        theta=_THETA,
        imbalances="none",
        name="china-cities",
        base_year=2000,
        data="bundled",
        sources={
            "employment": _PEOPLE,
            "trade": Source(
                "imputed",
                "gravity, with the coefficients of trade between US states and equal output a head",
            ),
            "migration": Source(
                "imputed",
                f"gravity, with {_MOVING_RATE:.0%} moving a year, and net flows that give each "
                "province its relative growth from 1990 to 2000",
            ),
            "production": Source("stylised", "labour's share is one half, as in Luo (2021)"),
        },
    )


def _migration(table: pd.DataFrame, distances: pd.DataFrame) -> Array:
    """Moves into 2000. Arrivals less departures are a city's growth beyond the nation's, and
    the geometric mean of the two is the moving rate."""
    names, people = list(table.index), table["population"]
    before = people / (1 + table["growth"])
    before *= people.sum() / before.sum()
    net = people - before
    gross = np.hypot(net, 2 * _MOVING_RATE * before)
    leaving, arriving = (gross - net) / 2, (gross + net) / 2
    between = distances[distances["origin"] != distances["destination"]]
    movers = impute.impute_flows(leaving, arriving, between, _MIGRATION_ELASTICITY)
    flows = array(movers, "value", origin=names, destination=names)
    np.fill_diagonal(flows, before - leaving)
    return flows


def _hukou() -> Shock:
    names = list(cities().index)
    shock = Shock.migration_cost(names, names, ratio=_MORE_MOVES**-_NU)
    note = f"at given values, every move between cities is {_MORE_MOVES - 1:.0%} more likely"
    return replace(shock, source=Source("stylised", note))


def _expressways() -> Shock:
    names = list(cities().index)
    shock = Shock.trade_cost(names, names, ratio=_CHEAPER_SHIPPING)
    note = f"every iceberg cost between cities is {1 - _CHEAPER_SHIPPING:.0%} lower"
    return replace(shock, source=Source("stylised", note))


SHOCKS = {"hukou": _hukou, "expressways": _expressways}
TABLES = {"cities": lambda: (cities().reset_index(), _PEOPLE)}

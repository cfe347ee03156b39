"""Caliendo, Dvorkin and Parro's (2019) economy of 2000: 87 regions and 22 sectors."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.io import loadmat

from spatialteach._types import Array
from spatialteach.datasets.converters.accounts import final_demand, input_shares
from spatialteach.datasets.converters.converted import Converted
from spatialteach.datasets.converters.us_2014 import moves_between_states
from spatialteach.datasets.names import ABROAD_2000, STATES
from spatialteach.datasets.standins.cdp_2000 import china_shock, quarterly_moves
from spatialteach.model import Economy, Source

_POPULATION_FILE = "Counterfactual_economy_constant_fundamentals_Example_2.mat"
_PEOPLE = 177e6  # the file holds shares of the population; this round total only sets the unit

_PAPER = "2000, Caliendo, Dvorkin and Parro (2019)"
_SOURCES = {
    "trade": Source(
        "observed", f"{_PAPER}, from the Commodity Flow Survey and WIOD; countries' names corrected"
    ),
    "production": Source("observed", f"{_PAPER}, from BEA and WIOD"),
    "inputs": Source("observed", f"{_PAPER}; every state has the US mix of inputs"),
    "consumption": Source("observed", f"{_PAPER}; world spending less inputs, for every region"),
    "employment": Source("observed", f"{_PAPER}, from the Census; shares scaled to 177 million"),
    "migration": Source(
        "imputed",
        "the paper's published quarterly rates of moving, with the pattern between states of "
        "us-2014, scaled so that the population is at rest",
    ),
}


def sources() -> dict[str, Source]:
    """Where each table and shock comes from."""
    return {**_SOURCES, "shock china-shock": china_shock().source}


def convert(originals: Path) -> Converted:
    """The quarterly economy. The authors' mobility matrix is not in the files, so it is imputed."""
    folder = originals / "cdp-2000"
    dispersion = _Cube.read(folder / "sectoral_dispersion.parquet", "sector")
    flows = _Cube.read(folder / "bilateral_trade.parquet", "destination", "source", "sector")
    value_added = _Cube.read(folder / "value_added_share.parquet", "region", "sector").values
    structures = _Cube.read(folder / "structures_share.parquet", "region").values
    mix = _Cube.read(folder / "io_coefficients.parquet", "country", "dest_sector", "source_sector")

    # The files name the countries in one order, but hold their numbers in another: that of WIOD's
    # codes. What they call Denmark has the output of Germany, and their Mexico that of Japan.
    # The states come first, and share the first country's table of inputs. "Virginia and DC"
    # becomes "Virginia", as in the other data sets.
    regions = [*STATES, *ABROAD_2000]
    sectors = dispersion.labels["sector"]
    country = np.maximum(np.arange(len(regions)) - len(STATES) + 1, 0)
    inputs = input_shares(mix.values[country], value_added)
    world_demand = final_demand(flows.values, inputs).sum(axis=0)

    employment = _employment(folder, sectors)
    markets = list(zip(employment["region"], employment["sector"], strict=True))
    economy = Economy.from_arrays(
        regions=regions,
        sectors=sectors,
        trade=flows.values,
        value_added_share=value_added,
        structures_share=np.repeat(structures[:, None], len(sectors), axis=1),
        input_shares=inputs,
        consumption_shares=np.tile(world_demand / world_demand.sum(), (len(regions), 1)),
        markets=markets,
        workers=employment["workers"].to_numpy(),
        migration=_migration(originals, employment),
        beta=0.99,
        nu=5.3436,
        theta=np.round(1 / dispersion.values, 2),  # the file holds 1/θ, and θ has two decimals
        imbalances="portfolio",
        name="cdp-2000",
        base_year=2000,
        periods_per_year=4,
        sources=_SOURCES,
        data="downloaded",
    )
    return Converted(economy, {"china-shock": china_shock()})


@dataclass(frozen=True)
class _Cube:
    """A long table as an array, with each axis's labels in the order they first appear."""

    values: Array
    labels: dict[str, list[str]]

    @classmethod
    def read(cls, file: Path, *axes: str) -> "_Cube":
        table = pd.read_parquet(file)
        codes, labels = zip(*(pd.factorize(table[axis]) for axis in axes), strict=True)
        values = np.zeros([len(axis) for axis in labels])
        values[codes] = table["value"]
        return cls(values, dict(zip(axes, map(list, labels), strict=True)))


def _employment(folder: Path, sectors: list[str]) -> pd.DataFrame:
    shares = loadmat(folder / _POPULATION_FILE, variable_names=["Ldyn"])["Ldyn"][:, :, 0]
    markets = pd.MultiIndex.from_product([STATES, ["nonemployed", *sectors]])
    table = markets.to_frame(index=False, name=["region", "sector"])
    return table.assign(workers=shares.T.ravel() * _PEOPLE)


def _migration(originals: Path, employment: pd.DataFrame) -> Array:
    pairs = pd.MultiIndex.from_product([STATES, STATES], names=["origin", "destination"])
    pattern = pairs.to_frame(index=False).assign(workers=moves_between_states(originals).ravel())
    moves = quarterly_moves(employment, pattern)
    markets = pd.MultiIndex.from_frame(employment[["region", "sector"]])
    origin, destination = (
        markets.get_indexer(pd.MultiIndex.from_frame(moves[[side, f"{side}_sector"]]))
        for side in ("origin", "destination")
    )
    matrix = np.zeros((len(markets), len(markets)))
    matrix[origin, destination] = moves["workers"]
    return matrix

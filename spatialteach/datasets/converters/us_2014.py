"""The base year of Fan, Hong and Parro's climate model: 78 regions and 3 sectors."""

from itertools import product
from pathlib import Path

from scipy.io import loadmat

from spatialteach._types import Array
from spatialteach.datasets.converters.accounts import unstack_sectors
from spatialteach.datasets.converters.converted import Converted
from spatialteach.datasets.names import ABROAD_2014, OWN_INPUTS, SETTINGS_2014, STATES
from spatialteach.model import Economy, Source

_SECTORS = ("agriculture", "manufacturing", "services")
_JOBS = 186e6  # the file holds shares of US jobs; this round total only sets the unit

_FILES = "working files attributed to Fan, Hong and Parro (2023)"
_SOURCES = {
    "trade": Source(
        "observed",
        f"2014, {_FILES}, who impute states' farm trade by gravity and let no services cross "
        "state lines",
    ),
    "production": Source("observed", f"2014, {_FILES}"),
    "inputs": OWN_INPUTS,
    "consumption": Source("observed", f"2014, {_FILES}"),
    "employment": Source("observed", f"2014, {_FILES}; shares scaled to 186 million jobs"),
    "migration": Source("observed", f"2013 job-to-job flows made two-yearly, {_FILES}"),
}


def sources() -> dict[str, Source]:
    """Where each table and shock comes from."""
    return _SOURCES


def convert(originals: Path) -> Converted:
    """The economy, with the paper's parameters for periods of two years and balanced trade."""
    arrays = _read(originals)
    workers, flows = _labour(arrays)
    economy = Economy.from_arrays(
        regions=[*STATES, *ABROAD_2014],
        sectors=list(_SECTORS),
        trade=unstack_sectors(arrays["xbilat"]),
        value_added_share=arrays["B"].T,
        consumption_shares=arrays["X"].T,
        markets=list(product(STATES, _SECTORS)),
        workers=workers,
        migration=flows,
        base_year=2014,
        **SETTINGS_2014,
        sources=_SOURCES,
        data="downloaded",
    )
    return Converted(economy)


def moves_between_states(originals: Path) -> Array:
    """Workers by [origin state, destination state], all sectors together, stayers included."""
    _, flows = _labour(_read(originals))
    by_market = flows.reshape(len(STATES), len(_SECTORS), len(STATES), len(_SECTORS))
    moves: Array = by_market.sum(axis=(1, 3))
    return moves


def _read(originals: Path) -> dict[str, Array]:
    arrays: dict[str, Array] = loadmat(originals / "us-2014" / "Base_year_three_sectors.mat")
    return arrays


def _labour(arrays: dict[str, Array]) -> tuple[Array, Array]:
    workers = arrays["L0"].T.ravel() * _JOBS
    return workers, workers[:, None] * arrays["mu0"]

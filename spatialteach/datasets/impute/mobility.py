"""Moves between labour markets, from moves between regions and moves between sectors."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from spatialteach._types import Array
from spatialteach.datasets.impute import _frames
from spatialteach.errors import InputError
from spatialteach.model.arrays import ratio, shares


def combine_moves(
    employment: pd.DataFrame,
    region_moves: pd.DataFrame,
    sector_moves: pd.DataFrame | None = None,
    *,
    region_rate: float | None = None,
    sector_rate: float | None = None,
    both: bool = True,
    at_rest: bool = False,
) -> pd.DataFrame:
    """Combine moves between regions with moves between sectors, which are seldom seen together.

    The two choices are taken to be independent: with shares R[n, i] between regions and S[j, k]
    between sectors, μ[nj, ik] = R[n, i]·S[j, k]. Whoever would enter a market that has no
    workers stays instead.

    Args:
        employment: Columns ``region``, ``sector`` and ``workers``: one labour market a row.
        region_moves: Columns ``origin``, ``destination`` and ``workers``, stayers included.
        sector_moves: Columns ``origin_sector``, ``destination_sector`` and ``workers``, stayers
            included. Without it, those who change sector pick one in proportion to its size.
        region_rate: The share of all workers who change region in a period. If it is given,
            ``region_moves`` only says who goes where, and its stayers are ignored.
        sector_rate: The same for sectors. With several sectors and no ``sector_moves``, it
            is required.
        both: Whether a worker may change region and sector in one period. If not, each kind of
            move keeps its rate, and the table is many times shorter.
        at_rest: Make ``employment`` a steady state of the moves. Movers then favour the markets
            in which a region specialises, and each flow is averaged with its reverse. The two
            rates are kept, and net migration becomes zero.

    Returns:
        A migration table, in which the flows out of each market add up to its workers.
    """
    table = _frames.table_of(employment, "employment", ["region", "sector"], ["workers"])
    regions, sectors = _frames.names_in(table, "region"), _frames.names_in(table, "sector")
    axes = {"region": regions, "sector": sectors}
    workers, (n, j) = _frames.grid(table, "workers", axes), _frames.cells(table, axes)
    by_region, by_sector = workers.sum(axis=1), workers.sum(axis=0)
    if not workers.any():
        raise InputError(f"{table.source} has no workers")

    region_flows = _square(region_moves, "region_moves", "origin", "destination", regions)
    if sector_moves is not None:
        ends = ("origin_sector", "destination_sector")
        sector_flows = _square(sector_moves, "sector_moves", *ends, sectors)
    elif sector_rate is not None or len(sectors) == 1:
        sector_flows = np.outer(by_sector, by_sector)
    else:
        raise InputError("give sector_moves or sector_rate, to say how many change sector")
    relocate = _leaving_shares(region_flows, by_region, region_rate, regions, "region")
    switch = _leaving_shares(sector_flows, by_sector, sector_rate, sectors, "sector")

    # [m, m'] for each kind of move. With ``both``, a move of one kind needs a stay of the other.
    stay_put, keep_job = (np.diag(1 - both * moves.sum(axis=1)) for moves in (relocate, switch))
    kinds = [(relocate, keep_job), (stay_put, switch)] + both * [(relocate, switch)]
    size = workers[n, j]
    specialisation = ratio(size * size.sum(), by_region[n] * by_sector[j])
    movers = np.zeros((len(size), len(size)))
    for region_shares, sector_shares in kinds:
        flows = size[:, None] * region_shares[np.ix_(n, n)] * sector_shares[np.ix_(j, j)]
        if at_rest:
            total = size @ (region_shares.sum(axis=1)[n] * sector_shares.sum(axis=1)[j])
            flows *= specialisation
            flows = (flows + flows.T) * ratio(total, 2 * flows.sum())
        movers += flows * (size > 0)

    stayers = size - movers.sum(axis=1)
    table.refuse(
        stayers < -1e-12 * size,
        "more workers would leave this market than it has. Use a shorter period or lower rates, "
        "and check that the moves are for regions and sectors of these sizes",
    )
    markets = [(regions[a], sectors[b]) for a, b in zip(n, j, strict=True)]
    return _frames.migration_frame(markets, movers + np.diag(stayers))


def _square(
    moves: pd.DataFrame, name: str, origin: str, destination: str, known: Sequence[str]
) -> Array:
    table = _frames.table_of(moves, name, [origin, destination], ["workers"])
    return _frames.grid(table, "workers", {origin: known, destination: known})


def _leaving_shares(
    flows: Array, workers: Array, rate: float | None, names: Sequence[str], kind: str
) -> Array:
    """The share of each origin's workers who go to each other place; zero on the diagonal."""
    away = 1 - np.eye(len(flows))
    if rate is None:
        for place in np.flatnonzero((flows.diagonal() == 0) & (workers > 0)).tolist():
            raise InputError(
                f"{kind}_moves has no stayers in {names[place]}. Add them as a flow from the "
                f"{kind} to itself, or give {kind}_rate"
            )
        return shares(flows, axis=1) * away
    if not 0 <= rate < 1:
        raise InputError(f"{kind}_rate is a share of workers, from 0 to below 1, not {rate}")
    movers = flows * away * np.outer(workers > 0, workers > 0)
    if rate and not movers.any():
        raise InputError(f"{kind}_rate is {rate}, but nobody moves from one {kind} to another")
    leaving = ratio(movers * rate * workers.sum(), movers.sum() * workers[:, None])
    for place in np.flatnonzero(leaving.sum(axis=1) > 1).tolist():
        raise InputError(
            f"at this {kind}_rate, more workers would leave {names[place]} than it has"
        )
    return leaving

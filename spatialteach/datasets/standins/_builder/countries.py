"""A static world economy, for any year, regions and sectors, that is exactly in equilibrium."""

from collections.abc import Mapping, Sequence
from typing import Unpack

import numpy as np

from spatialteach._types import Array
from spatialteach.datasets.names import LEFT_TO_CONSUME, OWN_INPUTS
from spatialteach.datasets.standins._builder import tables
from spatialteach.datasets.standins._builder.backcast import backcast
from spatialteach.model import Economy, Source, labels
from spatialteach.model.arrays import ratio, shares
from spatialteach.model.economy import Settings

_REST = "Rest of World"
_OECD = "the OECD's inter-country input-output table for 2022"


def world(
    year: int,
    regions: Sequence[str],
    sectors: tables.Sectors,
    *,
    members: Mapping[str, Sequence[str]] | None = None,
    non_traded: Sequence[str] = (),
    tariff: Array | None = None,
    structures: bool = False,
    **settings: Unpack[Settings],
) -> Economy:
    """The countries of ``year``, aggregated, with flows that clear every market.

    Args:
        year: From 1990 to 2017.
        regions: Countries by their plain names, or keys of ``members``. One is "Rest of World",
            or else the last takes its part: it gets every country that is not named.
        sectors: The OECD activities in each sector. Those in none are left out of the economy,
            and whoever bought them buys more of the others.
        members: The countries in each region that is not simply the country of its name.
        non_traded: Sectors that every region buys only from itself.
        tariff: Rates [n, i, j].
        structures: Whether income that does not go to labour is the rent of structures.
        settings: As for `Economy`. With ``imbalances="none"`` and no tariffs, trade is balanced.
    """
    balanced = settings.get("imbalances") == "none"
    fine = backcast(year, balanced)
    rest = regions.index(_REST) if _REST in regions else len(regions) - 1
    groups = np.full(len(fine.countries), rest)
    for n, region in enumerate(regions):
        for country in (members or {}).get(region, [region]) if n != rest else ():
            groups[labels.position(country, fine.countries, "country")] = n
    by_region, by_sector = np.eye(len(regions))[groups], tables.concordance(sectors)

    def add(values: Array, *matrices: Array) -> Array:
        for matrix in matrices:
            values = np.tensordot(values, matrix, axes=(0, 0))
        return values

    flows = add(fine.trade, by_region, by_region, by_sector)
    added = add(fine.value_added, by_region, by_sector)
    added_share = ratio(added, flows.sum(axis=0), 1.0)
    for sector in non_traded:
        j = labels.position(sector, list(sectors), "sector")
        flows[..., j] = np.diag(added[:, j])
    supplied = flows.sum(axis=1) > 0  # a region does without what it neither makes nor imports
    inputs = shares(add(fine.inputs, by_region, by_sector, by_sector) * supplied[:, None], axis=2)
    added_share = np.where(inputs.any(axis=2), added_share, 1.0)
    input_shares = inputs * (1 - added_share[:, :, None])
    consumption = shares(add(fine.final, by_region, by_sector) * supplied, axis=1)
    rates = np.zeros_like(flows) if tariff is None else tariff
    receipts = shares(flows, axis=1) / (1 + rates)

    sources = {
        "trade": Source(
            "imputed",
            f"the pattern of {_OECD}, scaled to GDP and merchandise trade in {year} from the "
            "Penn World Table 9.1",
        ),
        "production": Source(
            "imputed",
            f"shares in {_OECD}"
            + structures * f"; rents are non-labour income in {year} (Penn World Table 9.1)",
        ),
        "inputs": Source("imputed", f"shares in {_OECD}"),
        "consumption": Source("imputed", f"final sales in {_OECD}, allocated to buyers"),
    }
    settings["sources"] = {**sources, **settings.get("sources", {})}
    settings.setdefault("base_year", year)
    settings.setdefault("data", "bundled")
    return Economy.from_arrays(
        regions=regions,
        sectors=list(sectors),
        trade=clearing_flows(receipts, input_shares, consumption, added.sum(axis=1), balanced),
        tariff=rates,
        value_added_share=added_share,
        structures_share=structures * ratio(add(fine.rents, by_region, by_sector), added),
        input_shares=input_shares,
        consumption_shares=consumption,
        **settings,
    )


def with_own_inputs(economy: Economy) -> Economy:
    """The same flows, where each sector's only input is its own good and the rest is consumed."""
    sources = {**economy.sources, "inputs": OWN_INPUTS, "consumption": LEFT_TO_CONSUME}
    return economy.replace(input_shares=None, consumption_shares=None, sources=sources)


def clearing_flows(
    receipts: Array, input_shares: Array, consumption: Array, value_added: Array, balanced: bool
) -> Array:
    """The flows [n, i, j] that clear goods markets and give each region its ``value_added``.

    ``receipts`` is π/(1 + tariff). At given shares, sales are linear in final spending F:
    Y[i, k] = Σn receipts[n, i, k]·(Σj γ[n, j, k]·Y[n, j] + α[n, k]·F[n]). So one linear system
    gives the F, and with it the deficits, at which regions earn what they should. If trade is to
    be ``balanced``, F is instead the spending that comes back to each region as its income, and
    only the world's value added is kept.
    """
    count, size = len(receipts), consumption.size
    from_firms = np.einsum("nik,njk->iknj", receipts, input_shares).reshape(size, size)
    from_final = np.einsum("nik,nk->ikn", receipts, consumption).reshape(size, count)
    sales = np.linalg.solve(np.eye(size) - from_firms, from_final).reshape(count, -1, count)
    earned = np.einsum("ij,ijn->in", 1 - input_shares.sum(axis=2), sales)
    if balanced:
        income = np.linalg.solve(np.eye(count) - earned + 1, np.ones(count))
        final = income * value_added.sum() / income.sum()
    else:
        final = np.linalg.solve(earned, value_added)
    spending = np.einsum("njk,nj->nk", input_shares, sales @ final) + consumption * final[:, None]
    flows: Array = receipts * spending[:, None, :]
    return flows

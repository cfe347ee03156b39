"""Refuse an economy whose tables, each valid alone, leave a price or a wage undefined."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from spatialteach._types import Mask
from spatialteach.model import labels
from spatialteach.model.fields import CellError, refuse

if TYPE_CHECKING:
    from spatialteach.model.economy import Economy


def check(economy: Economy) -> None:
    """Raise an `InputError` that explains the first such problem."""
    _check_goods(economy)
    _check_labour(economy)
    _check_moves(economy)


def _demanded(economy: Economy) -> tuple[Mask, Mask]:
    """Who buys each good [n, k] and who sells it [i, j], tracing inputs back from consumers."""
    linked, needs = economy.trade > 0, economy.input_shares > 0
    buys = economy.consumption_shares > 0
    while True:
        sells = np.asarray((linked & buys[:, None, :]).any(axis=0))
        more = buys | (needs & sells[:, :, None]).any(axis=1)
        if (more == buys).all():
            return buys, sells
        buys = more


def _check_goods(economy: Economy) -> None:
    regions, sectors = economy.regions, economy.sectors
    refuse(
        economy.value_added.sum(axis=1) == 0,
        "production",
        lambda n: f"{regions[n]} sells nothing that has value added, so it has no income",
    )
    refuse(
        economy.consumption_shares.sum(axis=1) == 0,
        "production",
        lambda n: (
            f"the inputs of {regions[n]} cost more than all that it buys, so nothing is left to "
            "consume. Does the trade table include each region's sales to itself?"
        ),
    )
    buys, sells = _demanded(economy)
    refuse(
        buys & (economy.spending == 0),
        "production",
        lambda n, k: (
            f"{regions[n]} needs {sectors[k]}, as an input or for consumption, but buys none in "
            "the trade table, so that good has no price there. Add a flow, or set the share to 0"
        ),
    )
    refuse(
        ~sells & (economy.sales > 0),
        "production",
        lambda i, j: (
            f"{regions[i]} sells {sectors[j]} in the trade table, but the consumption and input "
            "shares give its buyers no use for it"
        ),
    )
    if economy.imbalances == "portfolio" and not np.any(
        economy.structures_share * economy.value_added
    ):
        cause = 'imbalances = "portfolio" pools the rents of structures, but no structures_share '
        raise CellError("imbalances", (), cause + 'is positive. Use "fixed"')


def _check_labour(economy: Economy) -> None:
    regions, sectors, markets = economy.regions, economy.sectors, economy.all_markets
    wages = (1 - economy.structures_share) * economy.value_added
    hires = economy.employers
    refuse(
        (hires < 0) & (wages > 0),
        "production",
        lambda n, j: (
            f"{regions[n]} produces {sectors[j]}, but the employment table has no row for that "
            "labour market. Add it, or leave the whole region out to give it one wage"
        ),
    )
    bill = np.bincount(hires[hires >= 0], wages[hires >= 0], minlength=len(markets))
    domestic = len(economy.markets)
    refuse(
        np.isin(np.arange(len(regions)), economy.market_regions[domestic:][bill[domestic:] == 0]),
        "production",
        lambda n: f"{regions[n]} pays no wages: its structures_share is 1 throughout",
    )
    paid, staffed = bill[:domestic] > 0, economy.workers > 0
    at_home = np.array([sector == labels.NONEMPLOYED for _, sector in economy.markets], dtype=bool)
    entered = economy.migration.sum(axis=0) - economy.migration.diagonal() > 0
    refuse(
        paid & ~staffed,
        "employment",
        lambda m: (
            f"the market {', '.join(markets[m])} is empty, yet it has sales, so its wage would be "
            "infinite. Give it workers, remove its sales, or merge it with another market"
        ),
    )
    refuse(
        ~paid & ~at_home & (staffed | entered),
        "employment",
        lambda m: (
            f"workers are in, or move to, the market {', '.join(markets[m])}, but no sales pay "
            "them, so its wage would be zero. Remove the market, or merge it with another"
        ),
    )
    if domestic and not staffed.any():
        raise CellError("employment", (), "there are no workers")
    arrivals = economy.workers @ economy.migration_shares
    refuse(
        paid & (arrivals == 0),
        "employment",
        lambda m: (
            f"nobody stays in or enters the market {', '.join(markets[m])}, so it would be empty "
            "in period 1 and its wage infinite. Does the migration table include stayers?"
        ),
    )


def _check_moves(economy: Economy) -> None:
    markets, moves = economy.markets, economy.migration
    refuse(
        (moves.sum(axis=1) == 0) & (economy.workers > 0),
        "employment",
        lambda m: (
            f"the market {', '.join(markets[m])} has workers but no flow from it in the migration "
            "table. Stayers count as a flow: add a row from the market to itself"
        ),
    )
    if markets and not moves.diagonal().any():
        cause = "nobody stays in any market. Add the stayers, as flows from each market to itself"
        raise CellError("migration", (), cause)

"""From one year's tables to the fundamentals behind them: trade costs, productivity, deficits."""

import numpy as np
from numpy.typing import ArrayLike

from spatialteach._types import Array
from spatialteach.equilibrium.static import StaticBlock
from spatialteach.errors import InputError
from spatialteach.model import Economy
from spatialteach.model.arrays import ratio

_PROHIBITIVE = 1000.0


def head_ries(economy: Economy) -> Array:
    """Iceberg costs [n, i, j], if they are the same both ways and 1 at home.

    In π[n,n]·π[i,i] / (π[n,i]·π[i,n]) all that belongs to one region cancels, which leaves the
    cost, tariffs included, to the power 2θ. As in the paper, no cost is below 1, and that of a pair
    that does not trade both ways is 1,000.
    """
    shares, taxed = economy.trade_shares, 1 + economy.tariff
    weights = shares * taxed**economy.theta
    own = np.einsum("nnj->nj", weights)
    both = weights * weights.swapaxes(0, 1)
    costs = np.maximum(ratio(own * own[:, None], both), 1) ** (0.5 / economy.theta)
    abroad = ~np.eye(len(own), dtype=bool)[..., None]
    return np.where((both == 0) & abroad, _PROHIBITIVE, costs)


def invert_productivity(
    economy: Economy, trade_costs: ArrayLike, prices: ArrayLike = 1.0, structures: ArrayLike = 1.0
) -> Array:
    """Log productivity [n, j], up to a constant that depends on each producer's cost shares.

    Trade shares reveal relative price indices, by π[n,i]/π[i,i] = (cost[n,i]·P[i]/P[n])^(−θ).
    Factor payments then give the unit cost c, and log A = log c − log P + log(π[n,n])/θ.

    Args:
        economy: One year's tables. A foreign region counts as one worker.
        trade_costs: Iceberg costs [n, i, j], as from `head_ries`.
        prices: The first region's price index in each sector, which trade cannot reveal.
        structures: Their quantities, [n, j].
    """
    block, shares, size = StaticBlock(economy), economy.trade_shares, len(economy.regions)
    own = np.einsum("nnj->nj", shares)
    for n, j in np.argwhere(own == 0):
        raise InputError(
            f"{economy.regions[n]} buys no {economy.sectors[j]} from itself, so its productivity "
            "cannot be told from its prices. Merge the sector with another"
        )
    wedge = np.log(_positive(trade_costs, shares.shape, "trade_costs") * (1 + economy.tariff))
    index = np.tile(np.log(_positive(prices, own.shape[1:], "prices")), (size, 1))
    for j, theta in enumerate(economy.theta):
        buyer, seller = np.nonzero(shares[..., j])
        gaps = wedge[buyer, seller, j] + np.log(shares[buyer, seller, j] / own[seller, j]) / theta
        design = (np.eye(size)[buyer] - np.eye(size)[seller])[:, 1:]
        relative, _, rank, _ = np.linalg.lstsq(design, gaps)
        if rank < size - 1:
            raise InputError(f"trade in {economy.sectors[j]} does not link all regions' prices")
        index[1:, j] += relative
    workers = np.pad(
        economy.workers, (0, len(block.unpaid) - len(economy.workers)), constant_values=1
    )
    wage = np.log(ratio(block.wage_bills + block.unpaid, workers[:, None], 1.0))
    rents = block.accounts.rent_share * economy.sales
    rent = np.log((rents + (rents == 0)) / _positive(structures, own.shape, "structures"))
    cost = block.unit_cost(wage, rent[..., None], index[..., None])[..., 0]
    return np.asarray(cost - index + np.log(own) / economy.theta)


def invert_deficits(economy: Economy, wage_bills: ArrayLike) -> Array:
    """The deficits [n] under which producers pay the observed ``wage_bills`` [n, j].

    Only the economy's shares are used. The wage bills give sales, and so the demand for inputs.
    Final spending is then whatever makes the demand for each region's goods equal to its sales.
    """
    block = StaticBlock(economy)
    bills = _positive(wage_bills, economy.sales.shape, "wage_bills", zero=True)
    sales = ratio(bills, block.accounts.labour_share)
    inputs = block.input_demand(sales[..., None])[..., 0]
    receipts, tastes = economy.trade_shares / (1 + economy.tariff), economy.consumption_shares
    left = sales.sum(axis=1) - np.einsum("nik,nk->i", receipts, inputs)
    final, _, rank, _ = np.linalg.lstsq(np.einsum("nik,nk->in", receipts, tastes), left)
    if rank < len(final):
        raise InputError("some regions buy from the same places alike, so deficits cannot be told")
    for n in np.flatnonzero(final < 0):
        raise InputError(f"these wage bills need negative spending in {economy.regions[n]}")
    bought = np.einsum("nik,nk->n", receipts, inputs + tastes * final[:, None])
    return np.asarray(bought - sales.sum(axis=1))


def _positive(given: ArrayLike, shape: tuple[int, ...], name: str, zero: bool = False) -> Array:
    try:
        array = np.broadcast_to(np.array(given, dtype=float), shape)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be numbers that fit the shape {shape}") from None
    if not (np.isfinite(array) & (array >= 0 if zero else array > 0)).all():
        raise InputError(f"{name} must be {'zero or more' if zero else 'positive'}")
    return array

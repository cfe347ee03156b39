"""What each region makes, with how many workers, and to whom it sells."""

import numpy as np

from spatialteach._types import Array
from spatialteach.datasets.impute import gravity
from spatialteach.datasets.impute.scaling import fit_totals
from spatialteach.datasets.standins import _builder, cdp_2000
from spatialteach.datasets.standins._builder import tables
from spatialteach.datasets.standins._builder.backcast import backcast
from spatialteach.datasets.standins._builder.countries import clearing_flows
from spatialteach.datasets.standins.france import geography
from spatialteach.datasets.standins.france.targets import like
from spatialteach.model import Economy, Source
from spatialteach.model.arrays import ratio, shares

_YEAR, _WORKERS, _BETA, _NU = 2012, 27e6, 0.95, 4.5281
_RURAL, _URBAN = ("A", "B"), ("J", "K", "M", "H51")
_MOST_TO_LABOUR = 0.95
_ABROAD = "Rest of World"


def _sectors() -> dict[str, str]:
    """The OECD's activities. France mines no coal, so that joins oil and gas."""
    codes = [code for code in tables.activities() if code != "B05"]
    return {x.replace("B06", "B05_06"): x.replace("B06", "B05 B06") for x in codes}


def among(prefixes: tuple[str, ...]) -> Array:
    """One for each sector whose code starts with one of ``prefixes``, and zero for the others."""
    return np.array([name.startswith(prefixes) for name in _sectors()], dtype=float)


def economy() -> Economy:
    """France's regions share its technology and tastes. The rest of the world is one region."""
    sectors, regions = _sectors(), list(geography.people().index)
    theta = cdp_2000.theta_of(sectors)
    accounts = _builder.world(
        _YEAR, ["France", _ABROAD], sectors, theta=theta, beta=_BETA, nu=_NU, name="france"
    )
    world = _with_published_materials(accounts)
    workers = _workers(accounts.value_added[0])
    national, output, added = workers.sum(axis=0), world.sales[0], world.value_added_share[0]
    labour = np.minimum(like("labour share", national / output), _MOST_TO_LABOUR * added)
    wage = labour * output / national
    parent = [0] * len(regions) + [1]

    def imputed(table: str, how: str) -> Source:
        return Source("imputed", f"{accounts.sources[table].note}; {how}")

    return Economy.from_arrays(
        regions=[*regions, _ABROAD],
        sectors=world.sectors,
        trade=_trade(world, shares(workers, axis=0) * output),
        value_added_share=world.value_added_share[parent],
        structures_share=np.tile(1 - labour / added, (len(parent), 1)),
        input_shares=world.input_shares[parent],
        consumption_shares=world.consumption_shares[parent],
        markets=[(region, sector) for region in regions for sector in sectors],
        workers=workers.ravel(),
        real_income=np.tile(wage / np.average(wage, weights=national), len(regions)),
        **world.settings,
    ).replace(
        sources={
            **accounts.sources,
            "trade": imputed("trade", "between regions, gravity with the paper's Table 4"),
            "production": imputed("production", "stretched to the paper's Table 2"),
            "employment": Source(
                "imputed",
                "value added by sector at US jobs per dollar, shared among regions by their rural, "
                "urban and whole populations (INSEE); wages are labour's income per worker",
            ),
        }
    )


def _with_published_materials(world: Economy) -> Economy:
    """As in the paper, the input-output table gives the mix of inputs and not their total.

    Its firms report much less materials than national accounts do. Trade shares and GDP are kept.
    """
    observed = world.input_shares.sum(axis=2)
    materials = np.minimum([like("materials share", row) for row in observed], observed)
    inputs = world.input_shares * ratio(materials, observed)[..., None]
    income = world.value_added.sum(axis=1)
    trade = clearing_flows(world.trade_shares, inputs, world.consumption_shares, income, False)
    return world.replace(trade=trade, value_added_share=1 - inputs.sum(axis=2), input_shares=inputs)


def _workers(value_added: Array) -> Array:
    """[n, j]. Farms and mines lean to the country, and business services to large cities."""
    fine, by_sector = backcast(_YEAR, False), tables.concordance(_sectors())
    american = fine.value_added[list(fine.countries).index("United States")]
    national = shares(value_added * (fine.us_jobs @ by_sector) / (american @ by_sector), axis=0)
    population, rural, urban = geography.people().to_numpy(dtype=float).T[..., None]
    pull = population + (rural - population) * among(_RURAL) + 4 * urban * among(_URBAN)
    return _WORKERS * fit_totals(pull, shares(population[:, 0], axis=0), national)


def _trade(world: Economy, sales: Array) -> Array:
    """The nation's trade, split among regions with ``sales`` [n, j] at the published costs.

    Gravity ranks the Head-Ries costs: they rise with distance, and fall with the trade elasticity.
    Scaling flows to each region's sales and spending leaves those costs as they are.
    """
    inputs, added = world.input_shares[0], sales @ world.value_added_share[0]
    final = world.spending[0] - world.sales[0] @ inputs
    spending = sales @ inputs + np.outer(shares(added, axis=0), final)
    logs = np.log(geography.distances())
    pairs, own = np.triu_indices(len(logs), 1), logs.diagonal()
    further = (logs - (own + own[:, None]) / 2)[pairs]
    order = (gravity.HOME_EFFECT - gravity.DISTANCE_ELASTICITY * further)[:, None] / world.theta
    barriers = np.ones((len(logs) + 1, len(logs) + 1, len(world.theta)))
    barriers[pairs] = like("trade cost within France", order, least=1) ** world.theta
    barriers[pairs[::-1]] = barriers[pairs]
    flows = [
        gravity.split_flows(
            world.trade[..., [j]], 0, sales[:, [j]], spending[:, [j]], barrier, -1, np.zeros(1)
        )
        for j, barrier in enumerate(barriers.transpose(2, 0, 1))
    ]
    return np.concatenate(flows, axis=2)

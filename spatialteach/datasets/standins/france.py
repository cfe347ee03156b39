"""France in 22 regions and 49 sectors, with the moments of Egger, Erhardt and Suverato (2024).

Their worker and firm data are confidential. Geography, population and input-output tables are
real here. The rest is set to the moments of the data that they publish, and none of it to their
results.
"""

from functools import cache

import numpy as np
import pandas as pd
from scipy import optimize, special, stats

from spatialteach._types import Array
from spatialteach.datasets import bundled, impute
from spatialteach.datasets.impute import gravity
from spatialteach.datasets.impute.scaling import fit_totals
from spatialteach.datasets.standins import _builder, cdp_2000
from spatialteach.datasets.standins._builder import tables
from spatialteach.datasets.standins._builder.backcast import backcast
from spatialteach.model import Economy, Source
from spatialteach.model.arrays import shares

_YEAR, _WORKERS, _BETA, _NU = 2012, 27e6, 0.95, 4.5281
_STRUCTURES = 0.425 / (0.425 + 0.267)  # Table 2
_MEDIAN_TRADE_COST = 2.282  # Table 4
_VOLATILITY = (0.015, 0.037, 0.117)  # Table 5: the 10th, 50th and 90th percentiles
# Moving costs are over ν. Tables 3 and 13 agree only if both are in that unit.
_ANY_MOVE, _PER_LOG_KILOMETRE, _OCCUPATION = 4.288, 1.260, 4.779  # Table 13
_LOW_SECTOR_COST, _CLOSED, _OPEN_PAIRS = 10.13, 146.0, 0.262  # Table 3: p10, and its mean
_STAY_RATE = 0.982

_RURAL, _URBAN = ("A", "B"), ("J", "K", "M", "H51")
_SKILLED = ("C21", "C26", "J", "K", "M", "P", "Q")
_SKILLED_SHARES, _SKILL_PREMIUM, _RENT_SHARING = (0.15, 0.4), 1.8, 0.2

_SKILLS = Source(
    "stylised",
    "40% are high-skilled in seven model-labelled groups of sectors and 15% elsewhere, and earn "
    "1.8 times as much",
)
_RISK = Source(
    "stylised",
    "the percentiles of the paper's Table 5, with smaller producers the more volatile",
)
_COSTS = Source(
    "stylised",
    "the paper's Table 13 on real distances. Between sectors, Table 3: the cheap moves are "
    "between large sectors with like inputs, and at equal values 98.2% of workers would stay",
)


def _sectors() -> dict[str, str]:
    """The OECD's activities. France mines no coal, so that joins oil and gas."""
    codes = [code for code in tables.activities() if code != "B05"]
    return {x.replace("B06", "B05_06"): x.replace("B06", "B05 B06") for x in codes}


def _starts_with(prefixes: tuple[str, ...]) -> Array:
    return np.array([name.startswith(prefixes) for name in _sectors()], dtype=float)


@cache
def _geography() -> tuple[pd.DataFrame, Array]:
    """Each region's people, and the mean distances between them."""
    departments = bundled.read("french_departments")
    people = departments.groupby("region")[["population", "rural", "urban"]].sum()
    apart = impute.distances(departments, shortest=30)
    names = list(people.index)
    return people, tables.array(apart, "distance", destination=names, origin=names)


@cache
def build() -> Economy:
    """France's regions share its technology and tastes. The rest of the world is one region."""
    sectors, (people, apart) = _sectors(), _geography()
    theta = cdp_2000.theta_of(sectors)
    world = _builder.world(
        _YEAR, ["France", "Rest of World"], sectors, theta=theta, beta=_BETA, nu=_NU, name="france"
    )
    added, output, inputs = world.value_added[0], world.sales[0], world.input_shares[0]

    fine, by_sector = backcast(_YEAR, False), tables.concordance(sectors)
    american = fine.value_added[list(fine.countries).index("United States")]
    per_worker = (american @ by_sector) / (fine.us_jobs @ by_sector)
    national = _WORKERS * shares(added / per_worker, axis=0)
    population, rural, urban = people.to_numpy(dtype=float).T[..., None]
    pull = population + (rural - population) * _starts_with(_RURAL)
    pull += 4 * urban * _starts_with(_URBAN)
    workers = fit_totals(pull, _WORKERS * shares(population[:, 0], axis=0), national)
    # Sectors with more value added a worker pay a little more, and the rest of it goes to rents.
    labour = (added / national) ** (_RENT_SHARING - 1)
    scale = optimize.brentq(
        lambda x: np.minimum(x * labour / labour.mean(), 0.95).mean() - (1 - _STRUCTURES), 0, 10
    )
    labour = np.minimum(scale * labour / labour.mean(), 0.95)
    wage = labour * added / national

    sales = shares(workers, axis=0) * output
    final = world.spending[0] - output @ inputs
    spending = sales @ inputs + np.outer(sales @ world.value_added_share[0], final) / added.sum()
    distance = np.pad(apart, (0, 1), constant_values=2_000)
    home = np.full(len(theta), _home_effect(apart, theta))
    parent = [0] * len(people) + [1]
    return Economy.from_arrays(
        regions=[*people.index, "Rest of World"],
        sectors=world.sectors,
        trade=gravity.split_flows(
            world.trade, 0, sales, spending, distance, gravity.DISTANCE_ELASTICITY, home
        ),
        value_added_share=world.value_added_share[parent],
        structures_share=np.tile(1 - labour, (len(parent), 1)),
        input_shares=world.input_shares[parent],
        consumption_shares=world.consumption_shares[parent],
        markets=[(region, sector) for region in people.index for sector in sectors],
        workers=workers.ravel(),
        real_income=np.tile(wage / np.average(wage, weights=national), len(people)),
        migration=workers.reshape(-1, 1) * _moves(_sector_costs(inputs, national)),
        **world.settings,
    ).replace(
        sources={
            **world.sources,
            "trade": Source(
                "imputed",
                f"{world.sources['trade'].note}; regions' trade by gravity, with the paper's "
                "median trade cost",
            ),
            "production": Source(
                "imputed",
                f"{world.sources['production'].note}; on average the paper's share of structures",
            ),
            "employment": Source(
                "imputed",
                "value added by sector at US jobs per dollar, shared among regions by their rural, "
                "urban and whole populations (INSEE); wages are stylised",
            ),
            "migration": _COSTS,
        }
    )


def _home_effect(apart: Array, theta: Array) -> float:
    """The one at which the median Head-Ries cost between regions is the paper's."""
    own = np.log(apart.diagonal())
    further = (np.log(apart) - (own + own[:, None]) / 2)[np.triu_indices(len(own), 1)][:, None]

    def excess(home: float) -> float:
        costs = (home - gravity.DISTANCE_ELASTICITY * further) / theta
        return float(np.median(costs) - np.log(_MEDIAN_TRADE_COST))

    return float(optimize.brentq(excess, -5, 10))


def _region_costs() -> Array:
    apart = _geography()[1]
    return np.asarray(_PER_LOG_KILOMETRE * np.log(apart) * (1 - np.eye(len(apart))))


def _moves(sector_costs: Array) -> Array:
    """The shares who move between markets, if all are worth the same."""
    weights = np.exp(-_ANY_MOVE) * np.kron(np.exp(-_region_costs()), np.exp(-sector_costs))
    np.fill_diagonal(weights, 1)
    return shares(weights, axis=1)


def _sector_costs(inputs: Array, workers: Array) -> Array:
    """The published percentiles and mean fit a quarter of pairs near 10, and the rest near 146."""
    mixes = (inputs + 1e-9) / np.linalg.norm(inputs + 1e-9, axis=1, keepdims=True)
    pairs = np.triu_indices(len(workers), 1)
    closeness = (mixes @ mixes.T * np.minimum.outer(workers, workers))[pairs]
    percentile = stats.rankdata(-closeness) / len(closeness)

    def costs(slope: float) -> Array:
        matrix = np.zeros(mixes.shape)
        low = _LOW_SECTOR_COST + slope * (np.minimum(percentile, 0.1 + percentile / 100) / 0.1 - 1)
        matrix[pairs] = np.where(percentile <= _OPEN_PAIRS, low, _CLOSED) - _ANY_MOVE
        return matrix + matrix.T

    def excess(slope: float) -> float:
        stay = 1 / (1 + np.exp(-_ANY_MOVE) * (np.exp(-costs(slope)).sum(axis=1) - 1))
        return float(np.average(stay, weights=workers) - _STAY_RATE)

    return costs(optimize.brentq(excess, 0, _LOW_SECTOR_COST - _ANY_MOVE))


def _moving_costs() -> tuple[pd.DataFrame, Source]:
    economy = build()
    regions, sectors = economy.regions[:-1], economy.sectors
    national = economy.workers.reshape(len(regions), -1).sum(axis=0)
    parts = {
        "any move": (["any"], np.array([[_ANY_MOVE]])),
        "region": (regions, _region_costs()),
        "sector": (sectors, _sector_costs(economy.input_shares[0], national)),
        "occupation": (("low", "high"), _OCCUPATION * (1 - np.eye(2))),
    }
    rows = [
        (part, names[a], names[b], _NU * cost)
        for part, (names, matrix) in parts.items()
        for (a, b), cost in np.ndenumerate(matrix)
    ]
    return pd.DataFrame(rows, columns=["change", "origin", "destination", "cost"]), _COSTS


def _skills() -> tuple[pd.DataFrame, Source]:
    share = np.interp(_starts_with(_SKILLED), [0, 1], _SKILLED_SHARES)
    columns = {"sector": list(_sectors()), "high_skilled": share, "premium": _SKILL_PREMIUM}
    return pd.DataFrame(columns), _SKILLS


def _volatility() -> tuple[pd.DataFrame, Source]:
    """The long-run standard deviation of log productivity. Each half is log-normal."""
    economy, (low, middle, high) = build(), np.log(_VOLATILITY)
    ranks = stats.rankdata(-economy.value_added.ravel(), method="ordinal")
    score = special.ndtri((ranks - 0.5) / len(ranks)) / special.ndtri(0.9)
    logs = middle + score * np.where(score < 0, middle - low, high - middle)
    index = pd.MultiIndex.from_product(
        [economy.regions, economy.sectors], names=["region", "sector"]
    )
    return pd.DataFrame({"volatility": np.exp(logs)}, index).reset_index(), _RISK


TABLES = {"moving-costs": _moving_costs, "skills": _skills, "volatility": _volatility}

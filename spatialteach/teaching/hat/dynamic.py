"""The experiments of the chapter on dynamic hat algebra."""

from dataclasses import replace

import numpy as np
import pandas as pd

from spatialteach import hat
from spatialteach._types import Array
from spatialteach.errors import ConvergenceError
from spatialteach.model import Economy, Result, Shock, Trajectory
from spatialteach.teaching.hat import levels
from spatialteach.teaching.hat.choices import Frechet, Gumbel

RUST_BELT = [
    "Illinois",
    "Indiana",
    "Michigan",
    "New York",
    "Ohio",
    "Pennsylvania",
    "West Virginia",
    "Wisconsin",
]


def real_wages(data: Economy, labour: Array, productivity: Array | float = 1.0) -> Array:
    """The one-sector static block with balanced trade: log(Ŵ/P̂) [t, n], from L̂ and Â [t, n]."""
    shares, sales = data.trade_shares[..., 0], data.sales[:, 0]
    gamma, theta = data.value_added_share[:, 0], data.theta[0]
    wage = price = np.ones_like(labour)
    for _ in range(5000):
        strength = (wage**gamma * price ** (1 - gamma) / productivity) ** -theta
        supply, income = strength @ shares.T, wage * labour * sales
        excess = strength * ((income / supply) @ shares) / income
        error = max(np.abs(excess - 1).max(), np.abs(supply * price**theta - 1).max())
        if error < 1e-12:
            return np.asarray(np.log(wage / price))
        wage, price = wage * excess ** (1 / (1 + theta * gamma)), supply ** (-1 / theta)
    raise ConvergenceError("wages did not converge", error, "Try a smaller change")


def rust_belt(economy: Economy) -> Result:
    """Manufacturing in the Rust Belt becomes 10% less productive, unexpectedly and for good."""
    shock = Shock.productivity(RUST_BELT, "manufacturing", ratio=0.9)
    return hat.solve(economy.replace(risk_aversion=1), shock)


def rust_belt_paths(result: Result, periods: int = 30) -> pd.DataFrame:
    """The Rust Belt's manufacturing against the baseline, in per cent, by year."""
    where = {"region": RUST_BELT, "sector": "manufacturing", "period": slice(periods)}
    workers, real_wage = result.workers.sel(where), result.real_wage.sel(where)
    weights = workers.isel(path=0, period=0)
    totals = {"Real wage": (real_wage * weights).sum("region"), "Workers": workers.sum("region")}
    ratios = {name: x.to_numpy()[1] / x.to_numpy()[0] for name, x in totals.items()}
    years = np.arange(periods + 1) / result.economy.periods_per_year
    return 100 * (pd.DataFrame(ratios, index=years) - 1)


def three_timings(economy: Economy, start: int = 10) -> dict[str, Trajectory]:
    """Luo's shock, a fall of 10% in Region 1's labour productivity, learnt of in three ways."""
    solver = hat.Solver(economy)
    results = {
        "Surprise": solver.solve(luo_shock(economy), periods=150),
        "Announced": solver.solve(luo_shock(economy, start), periods=150),
        "Always known": solver.solve(baseline=luo_shock(economy), periods=150),
    }
    return {name: list(result.trajectories.values())[-1] for name, result in results.items()}


def luo_shock(economy: Economy, start: int = 1) -> Shock:
    """Labour is 10% less productive in the first region, so its A is multiplied by 0.9^γ."""
    ratio = 0.9 ** economy.value_added_share[0, 0]
    return Shock.productivity(economy.regions[0], ratio=ratio, period=start)


def frechet_world(consumption: float) -> levels.World:
    """Identical regions with Fréchet tastes, β = 0.9 and ν = 0.25, and this real wage."""
    world = replace(levels.alike(nu=0.25), beta=0.9, tastes=Frechet)
    scale = (consumption / world.trade().real_wage) ** world.gamma
    return replace(world, productivity=world.productivity * scale)


def two_tastes(consumption: list[float], periods: int = 100) -> dict[str, pd.DataFrame]:
    """Region 1's workers after Luo's surprise, for each kind of taste and level of consumption."""

    def workers(world: levels.World) -> Array:
        ratio = levels.step_change(0.9**world.gamma, periods)
        return world.after_news(world.path(1), ratio).workers[:, 0]

    kinds: dict[str, type[Gumbel | Frechet]] = {"Gumbel": Gumbel, "Fréchet": Frechet}
    return {
        name: pd.DataFrame(
            {c: workers(replace(frechet_world(c), tastes=kind)) for c in consumption}
        )
        for name, kind in kinds.items()
    }

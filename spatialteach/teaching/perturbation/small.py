"""The economies of the chapters on beliefs, and the derivatives along a path with free trade."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from spatialteach._types import Array
from spatialteach.model import Economy, Result, Shock

PERIODS = 60
GULF = ["Alabama", "Florida", "Louisiana", "Mississippi", "Texas"]


def two_regions(*, at_rest: bool = True, risk_aversion: float = 1, nu: float = 1) -> Economy:
    """North and South trade freely. They are alike and at rest, or South is small and filling."""
    workers = np.array([50.0, 50.0] if at_rest else [90.0, 10.0])
    return Economy.from_arrays(
        regions=["North", "South"],
        trade=np.outer(workers, workers),
        workers=workers,
        migration=[[0.95, 0.05], [0.05, 0.95]],
        beta=0.9,
        nu=nu,
        theta=2,
        risk_aversion=risk_aversion,
    )


def one_sector(economy: Economy, risk_aversion: float = 1) -> Economy:
    """The same labour markets' regions, with one sector and one rest of the world."""
    home = {region for region, _ in economy.markets}
    merged = economy.aggregate(
        regions={name: "Rest of World" for name in economy.regions if name not in home},
        sectors=dict.fromkeys(economy.sectors, "all"),
    )
    return merged.replace(risk_aversion=risk_aversion)


def ramp(regions: str | list[str], step: float, periods: int) -> Shock:
    """Log productivity changes by ``step`` in each of the first ``periods``, and then stays."""
    return Shock.productivity(regions, ratio=np.exp(step * np.arange(1, periods + 1)).tolist())


@dataclass(frozen=True)
class Path:
    """A path with perfect foresight, as the coefficients of the linear model around it.

    In deviations, with ω = a + G·(a + l) for the log real wage,

        v[t]   = slope[t]·ω[t] + β·D[t]·v[t+1]
        l[t+1] = E[t]·l[t] + B[t]·v[t+1]

    Every array starts with the period, from 0 to T. After T, values stay as they are.
    """

    beta: float
    nu: float
    theta: float
    sigma: float
    last: int  # T
    workers: Array
    income: Array  # shares of world income
    slope: Array  # du / dlog c
    D: Array
    E: Array
    B: Array
    G: Array

    @classmethod
    def of(cls, result: Result, name: str = "baseline") -> Path:
        """Along a path of an economy with one sector, labour alone, and free trade."""
        economy, path = result.economy, result.trajectories[name]
        ahead = np.vstack([path.value[1:], path.value[-1:]])
        shares = economy.migration_shares * np.exp(economy.beta * ahead / economy.nu)[:, None]
        income = economy.value_added[:, 0] * path.real_wage * path.workers / economy.workers
        slope = (economy.real_income * path.real_wage) ** (1 - economy.risk_aversion)
        parameters = economy.beta, economy.nu, float(economy.theta[0]), economy.risk_aversion
        return cls.from_levels(*parameters, path.workers, income, slope, shares)

    @classmethod
    def from_levels(
        cls,
        beta: float,
        nu: float,
        theta: float,
        sigma: float,
        workers: Array,
        income: Array,
        slope: Array,
        moves: Array,
    ) -> Path:
        """From ``income`` [t, n] and ``moves`` [t, n, i], whose rows may have any scale."""
        income, leaving, identity = _to_one(income), _to_one(moves), np.eye(workers.shape[1])
        arriving = _to_one(leaving.swapaxes(1, 2) * workers[:, None])
        pull = beta / nu * (identity - arriving @ leaving)
        crowding = (income[:, None] - identity) / (1 + theta)
        matrices, last = (leaving, arriving, pull, crowding), len(workers) - 1
        return cls(beta, nu, theta, sigma, last, workers, income, slope, *matrices)


def _to_one(array: Array) -> Array:
    return np.asarray(array / array.sum(axis=-1, keepdims=True))

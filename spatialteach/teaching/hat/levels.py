"""A one-sector world whose fundamentals we know, solved in levels: the test of hat algebra.

It shares no equation with `spatialteach.hat`, and never uses a share as a weight.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from spatialteach._types import Array
from spatialteach.errors import ConvergenceError
from spatialteach.model import Economy
from spatialteach.teaching.hat.choices import Frechet, Gumbel, foresight


@dataclass(frozen=True)
class Trade:
    """A static equilibrium. Periods, if there are several, come first in every array."""

    wage: Array  # W[n]
    price: Array  # P[n]
    flows: Array  # [n, i]: what n pays i

    @property
    def real_wage(self) -> Array:
        """W/P."""
        return self.wage / self.price


@dataclass(frozen=True)
class Transition:
    """A path in levels, from period 0."""

    value: Array  # V[t, n]
    shares: Array  # μ[t, n, i]: the moves at the end of period t
    workers: Array  # L[t, n]
    real_wage: Array  # [t, n]

    def then(self, later: Transition) -> Transition:
        """This path's period 0, followed by all of ``later``."""
        parts = zip(vars(self).values(), vars(later).values(), strict=True)
        return Transition(*(np.concatenate([before[:1], after]) for before, after in parts))


@dataclass(frozen=True, kw_only=True)
class World:
    """Fundamentals in levels, with balanced trade. The default parameters are Luo's."""

    regions: tuple[str, ...]
    workers: Array  # L[n] in period 0
    productivity: Array  # A[n]
    trade_cost: Array  # K[n, i]
    moving_cost: Array  # τ[n, i]
    amenity: Array | float = 0.0  # added to log consumption
    gamma: float = 0.5
    theta: float = 4.0
    beta: float = 0.96
    nu: float = 2.88
    tastes: type[Gumbel | Frechet] = Gumbel

    def trade(self, workers: Array | None = None, ratio: Array | float = 1.0) -> Trade:
        """Wages and prices, with productivity times ``ratio``. The mean wage is 1.

        ``workers`` may be a path [t, n]: Newton's method then solves all periods at once.
        """
        workers = self.workers if workers is None else workers
        x = np.zeros((*workers.shape[:-1], 2 * len(self.regions)))
        nudges = 1e-6 * np.eye(x.shape[-1])
        for _ in range(50):
            errors, trade = self._conditions(x, workers, ratio)
            if (error := np.abs(errors).max()) < 1e-13:
                return trade
            nudged = [self._conditions(x + nudge, workers, ratio)[0] for nudge in nudges]
            jacobian = (np.stack(nudged, axis=-1) - errors[..., None]) / 1e-6
            x = x - np.linalg.solve(jacobian, errors[..., None])[..., 0].clip(-1, 1)
        raise ConvergenceError("wages in levels were not found", error, "Try a milder world")

    def path(self, periods: int, ratio: Array | float = 1.0) -> Transition:
        """The path on which all have always known that productivity is A times ``ratio`` [t, n]."""

        def utility(workers: Array) -> Array:
            return np.asarray(np.log(self.trade(workers, ratio).real_wage) + self.amenity)

        value, shares, workers = foresight(self._chooser, utility, self.workers, periods)
        return Transition(value, shares, workers, self.trade(workers, ratio).real_wage)

    def after_news(self, baseline: Transition, ratio: Array) -> Transition:
        """The path if ``ratio`` [t, n] is revealed in period 1: period 0 is the baseline's."""
        later = replace(self, workers=baseline.workers[1])
        return baseline.then(later.path(len(ratio) - 2, ratio[1:]))

    def observed(self, baseline: Transition | None = None) -> Economy:
        """What a statistician sees in period 0: trade and, on a path, the moves that led there."""
        moves = self._chooser.choose(baseline.value[0])[1] if baseline else None
        return Economy.from_arrays(
            regions=self.regions,
            trade=self.trade().flows,
            value_added_share=self.gamma,
            workers=self.workers if baseline else None,
            migration=moves,
            beta=self.beta,
            nu=self.nu,
            theta=self.theta,
        )

    @property
    def _chooser(self) -> Gumbel | Frechet:
        return self.tastes(self.moving_cost, self.beta, self.nu)

    def _conditions(self, x: Array, workers: Array, ratio: Array | float) -> tuple[Array, Trade]:
        """The errors in market clearing and in the price indices, at log wages and prices x."""
        wage, price = np.split(np.exp(x), 2, axis=-1)
        cost = wage**self.gamma * price ** (1 - self.gamma) / (self.productivity * ratio)
        terms = (cost[..., None, :] * self.trade_cost) ** -self.theta
        total, sales = terms.sum(axis=-1), wage * workers / self.gamma
        flows = terms * (sales / total)[..., None]
        # By Walras's law one market is redundant, so the numeraire can be added to them all.
        mean_wage = np.average(wage, axis=-1, weights=workers, keepdims=True)
        markets = np.log(flows.sum(axis=-2) / sales / mean_wage)
        prices = np.log(price) + np.log(total) / self.theta
        return np.concatenate([markets, prices], axis=-1), Trade(wage, price, flows)


def unequal() -> World:
    """Three regions on a line. North is the most productive, and has too few workers for that."""
    return World(
        regions=("North", "Centre", "South"),
        workers=np.array([25.0, 35.0, 40.0]),
        productivity=np.array([1.2, 1.0, 0.9]),
        trade_cost=np.array([[1, 1.4, 1.8], [1.4, 1, 1.4], [1.8, 1.4, 1]]),
        moving_cost=np.array([[0, 9.0, 11], [9, 0, 9], [11, 9, 0]]),
    )


def alike(
    *, own_share: float = 0.6, stay_rate: float = 0.94, theta: float = 4.0, nu: float = 2.88
) -> World:
    """Three identical regions at rest, with the costs that give these shares."""
    away = 1 - np.eye(3)
    return World(
        regions=("Region 1", "Region 2", "Region 3"),
        workers=np.full(3, 100.0),
        productivity=np.ones(3),
        trade_cost=(2 * own_share / (1 - own_share)) ** (away / theta),
        moving_cost=away * nu * np.log(2 * stay_rate / (1 - stay_rate)),
        theta=theta,
        nu=nu,
    )


def step_change(ratio: float, periods: int, start: int = 1) -> Array:
    """[t, n] for three regions: the first one's productivity is times ``ratio`` from ``start``."""
    path = np.ones((periods + 1, 3))
    path[start:, 0] = ratio
    return path

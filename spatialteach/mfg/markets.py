"""Occupations and agglomeration, on top of the static block.

A market's labour is a Cobb-Douglas bundle of its occupations, so in log changes from the data

    l[m] = Σk ε[m,k]·l[m,k],        w[m,k] = w[m] + l[m] − l[m,k],

and agglomeration adds its elasticity times the log change in the market's workers to productivity.
"""

from __future__ import annotations

import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from spatialteach._types import Array, Index
from spatialteach.equilibrium.static import Allocation, StaticBlock
from spatialteach.equilibrium.utility import utility_gain, utility_slope
from spatialteach.errors import ConvergenceError
from spatialteach.hat.balancing import refuse_insolvency
from spatialteach.model import Economy
from spatialteach.model.arrays import ratio, shares
from spatialteach.numerics.continuation import continuation
from spatialteach.numerics.newton import Newton, Stalled

_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Wages:
    """Static equilibria, one in each row."""

    real_wage: Array
    """Its log change from the data, [case, job]."""
    utility: Array
    """[case, job]."""
    abroad: Array
    """The log change in each foreign region's real wage."""
    unknowns: Array
    """The static block's, from which to start nearby cases."""


class Markets:
    """The static block of a balanced ``economy``, with ``heads`` and ``wages`` by [m, k]."""

    def __init__(
        self, economy: Economy, heads: Array, wages: Array, amenity: Array, agglomeration: float
    ) -> None:
        self.economy, self._amenity, self._agglomeration = economy, amenity, agglomeration
        self._block, self._newton = StaticBlock(economy), Newton()
        self.workers = economy.workers[:, None] * heads
        self.paid = np.broadcast_to(self._block.unpaid[: len(heads)] == 0, heads.shape)
        self.wage_shares = shares(heads * wages, axis=1)
        """ε[m, k]."""
        self.consumption = (economy.real_income[:, None] * self.wage_shares / heads).ravel()

    @cached_property
    def congestion(self) -> Array:
        """du / dlog workers of each job, in the data, if no other job's workers change."""
        block, size = self._block, len(self.workers)
        x, labour = np.zeros((block.size, 1)), np.eye(len(self.economy.all_markets), size)
        point = block.evaluate(x)
        dx = -self._newton.inverse(point, x)(point.derivative(x.repeat(size, 1), labour=labour))
        market = point.d_real_wage(dx, labour).diagonal()[:, None]
        own = np.minimum((market + 1) * self.wage_shares - 1, 0) * self.paid
        return np.asarray(own.ravel() * utility_slope(self.consumption, self.economy.risk_aversion))

    def clear(self, workers: Array, productivity: Array, guess: Array | None = None) -> Wages:
        """Equilibria with ``workers`` [case, age, job] and log ``productivity`` [case, n, j]."""
        cases, size = len(workers), len(self.workers)
        heads = workers.sum(axis=1).reshape(cases, *self.workers.shape)
        jobs = np.log(np.where(self.paid, ratio(heads, self.workers, 1.0), 1.0).clip(1e-300))
        labour, crowd = np.zeros((2, len(self.economy.all_markets), cases))
        labour[:size] = (self.wage_shares * jobs).sum(axis=2).T
        crowd[:size] = np.log((shares(self.workers, 1) * np.exp(jobs)).sum(axis=2).clip(1e-300)).T
        efficiency = productivity.transpose(1, 2, 0) + (
            self._agglomeration * (crowd * (1 - self._block.unpaid))[self.economy.employers]
        )
        x, allocation = self._solve(labour, efficiency, guess)
        markets = allocation.real_wage.T
        real_wage = ((markets + labour.T)[:, :size, None] - jobs).reshape(cases, -1)
        least = np.array(self.consumption.min())
        above = np.log(self.consumption / least) + real_wage
        utility = utility_gain(least, above, self.economy.risk_aversion) + self._amenity
        return Wages(real_wage, utility, markets[:, size:], x.T)

    def goods(self, wages: Wages) -> tuple[Array, Array]:
        """Price indices relative to the data, and sales in its money, [case, n, j]."""
        prices, growth = (np.exp(x).transpose(2, 0, 1) for x in self._block.split(wages.unknowns.T))
        return prices, self.economy.sales * growth

    def _solve(
        self, labour: Array, productivity: Array, guess: Array | None
    ) -> tuple[Array, Allocation]:
        """The block's last axis, which is time elsewhere, here runs over the cases."""
        block, cases = copy.copy(self._block), labour.shape[1]
        x = np.zeros((block.size, cases))

        def advance(share: float) -> None:
            block.fundamentals = replace(
                block.fundamentals,
                productivity=np.ascontiguousarray(share * productivity),
                structures=np.broadcast_to(0.0, productivity.shape),
                deficit=np.ones((len(productivity), cases)),
            )

            def system(x: Array, columns: Index) -> Allocation:
                return block.evaluate(x, share * labour.take(columns, axis=1), columns)

            warm = guess is not None and share == 1 and not x.any()
            start = np.ascontiguousarray(guess.T) if guess is not None and warm else x
            x[:] = self._newton.solve(system, start, _TOLERANCE)

        try:
            continuation(advance)
        except Stalled as stalled:
            raise ConvergenceError(
                "goods markets could not be cleared for some distribution of workers",
                stalled.residual,
                "Try a smaller shock, less agglomeration, or a grid nearer to the data",
            ) from None
        allocation = block.evaluate(x, labour, np.arange(cases))
        allocation.periods = np.ones(cases, np.intp)  # a case is no date, but could be the first
        refuse_insolvency(allocation)
        return x, allocation

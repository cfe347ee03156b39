"""Luo's one-sector model, linearised by hand. Each matrix is built as his slides derive it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from spatialteach._types import Array, Index
from spatialteach.errors import InputError
from spatialteach.linear.adding_up import AddingUp
from spatialteach.linear.blocks import Point, data_and_point
from spatialteach.linear.matrices import Axis, Matrices
from spatialteach.model import Economy
from spatialteach.model.arrays import shares
from spatialteach.numerics.qz import solab
from spatialteach.numerics.saddle_path import SaddlePath


def luo(economy: Economy, *, at: Point = "observed") -> LuoSystem:
    """Luo's matrices, for an economy of one sector. The arguments are those of `Solver`."""
    return LuoSystem(data_and_point(economy, at)[1])


@dataclass(frozen=True, eq=False, repr=False)
class LuoSystem(Matrices):
    """The log-linear model of N regions with one sector, balanced trade and log utility.

    With l for workers, v for values and f for fundamentals, all as changes from the point::

        Ω·(c, p, X, w) = Λ·l + Ξ·f
        Γ·(l, v)[t+1] = Θ·(l, v)[t] + Ψ·f[t]

    f has five blocks of N: labour productivity A, and the mean costs of importing, exporting,
    moving in and moving out. `fundamentals` builds it. `luo` builds the system.
    """

    economy: Economy
    """The point of linearisation."""

    def __post_init__(self) -> None:
        _check(self.economy)

    @cached_property
    def expenditure_shares(self) -> Array:
        """S[n, i]: the share of n's spending that goes to i."""
        return self.economy.trade_shares[:, :, 0]

    @cached_property
    def income_shares(self) -> Array:
        """T[n, i]: the share of n's sales that go to i."""
        return shares(self.economy.trade[:, :, 0].T, axis=1)

    @cached_property
    def out_migration(self) -> Array:
        """D[n, i]: the share of n's workers who leave for i."""
        order = self._order
        return self.economy.migration_shares[np.ix_(order, order)]

    @cached_property
    def in_migration(self) -> Array:
        """E[n, i]: the share of n's next workers who come from i."""
        return shares(self.out_migration.T * self.economy.workers[self._order], axis=1)

    @cached_property
    def static(self) -> Array:
        """Ω, [4N, 4N], on unit costs, prices, spending and wages. Its rank is 4N − 1."""
        (one, zero), theta, labour = self._blocks, self.economy.theta[0], self._labour
        return np.block(
            [
                [one, labour - one, zero, -labour],
                [-self.expenditure_shares, one, zero, zero],
                [theta * one, -theta * self.income_shares, one - self.income_shares, zero],
                [zero, zero, -one, one],
            ]
        )

    @cached_property
    def static_workers(self) -> Array:
        """Λ, [4N, N]."""
        one, zero = self._blocks
        return np.vstack([zero, zero, zero, -one])

    @cached_property
    def static_shocks(self) -> Array:
        """Ξ, [4N, 5N]."""
        (one, zero), theta = self._blocks, self.economy.theta[0]
        return np.block(
            [
                [zero] * 5,
                [-self.expenditure_shares @ self._labour, one, zero, zero, zero],
                [theta * self._labour, zero, -theta * one, zero, zero],
                [zero] * 5,
            ]
        )

    @cached_property
    def static_solution(self) -> Array:
        """(c, p, X, w) in terms of (l, f), [4N, 6N], with world value added as the numeraire."""
        size, income = len(self._order), shares(self.economy.value_added[:, 0], axis=0)
        # By Walras's law the market-clearing rows are one too many. Adding the numeraire to each
        # of them restores the rank, and favours no region.
        pinned = self.static.copy()
        pinned[2 * size : 3 * size, 2 * size : 3 * size] += income
        return np.asarray(
            np.linalg.solve(pinned, np.hstack([self.static_workers, self.static_shocks]))
        )

    @cached_property
    def real_wage_workers(self) -> Array:
        """B, [N, N], in w − p = B·l + C·f."""
        return self._real_wage[:, : len(self._order)]

    @cached_property
    def real_wage_shocks(self) -> Array:
        """C, [N, 5N], in w − p = B·l + C·f."""
        return self._real_wage[:, len(self._order) :]

    @cached_property
    def lead(self) -> Array:
        """Γ, [2N, 2N]."""
        (one, zero), beta, nu = self._blocks, self.economy.beta, self.economy.nu
        pull = beta / nu * (one - self.in_migration @ self.out_migration)
        return np.block([[one, -pull], [zero, beta * self.out_migration]])

    @cached_property
    def current(self) -> Array:
        """Θ, [2N, 2N]. With Γ it has a root of one, because population adds up."""
        one, zero = self._blocks
        return np.block([[self.in_migration, zero], [-self.real_wage_workers, one]])

    @cached_property
    def loading(self) -> Array:
        """Ψ, [2N, 5N]."""
        (one, zero), nu = self._blocks, self.economy.nu
        motion = np.hstack([zero, zero, zero, -one / nu, self.in_migration / nu])
        return np.vstack([motion, np.hstack([zero] * 4 + [one]) - self.real_wage_shocks])

    @cached_property
    def saddle_path(self) -> SaddlePath:
        """The solution by `solab`, once the unit root is removed."""
        size = len(self._order)
        lead = np.hstack([self.lead[:, :size], self.without_unit_root(self.lead[:, size:])])
        return solab(lead, self.without_unit_root(self.current), size)

    @cached_property
    def impact(self) -> Array:
        """R, [N, 5N], in l[t+1] = H·l[t] + R·f, for a permanent f."""
        return self.saddle_path.coefficients(self.without_unit_root(self.loading))[0]

    @cached_property
    def value_impact(self) -> Array:
        """Rᵤ, [N, 5N], in v[t] = Hᵤ·l[t] + Rᵤ·f, for a permanent f."""
        return self.saddle_path.coefficients(self.without_unit_root(self.loading))[1]

    def without_unit_root(self, matrix: Array) -> Array:
        """A right-hand side [2N, ...] whose first N rows, the law of motion, keep sᵀ·l at zero."""
        return AddingUp(self.out_migration, self.economy.workers[self._order])(matrix)

    def fundamentals(
        self,
        *,
        productivity: ArrayLike = 0.0,
        trade_cost: ArrayLike = 0.0,
        migration_cost: ArrayLike = 0.0,
    ) -> Array:
        """f = (A, κ_in, κ_out, τ_in, τ_out), from changes in logs.

        Args:
            productivity: a[n], which lowers unit cost one for one, as in a `Shock`. Luo's A
                augments labour, so A = a/γ.
            trade_cost: κ[buyer, seller].
            migration_cost: τ[origin, destination], in utility. Staying is always free.
        """
        one, _ = self._blocks
        try:
            a = np.broadcast_to(np.asarray(productivity, float), len(one))
            kappa = np.broadcast_to(np.asarray(trade_cost, float), one.shape)
            tau = np.broadcast_to(np.asarray(migration_cost, float), one.shape) * (1 - one)
        except ValueError as error:
            cause = f"productivity has {len(one)} entries, and each cost {len(one)} × {len(one)}"
            raise InputError(cause) from error
        means = (
            (self.expenditure_shares, kappa),
            (self.income_shares, kappa.T),
            (self.in_migration, tau.T),
            (self.out_migration, tau),
        )
        return np.concatenate(
            [a / self._labour.diagonal(), *((w * x).sum(axis=1) for w, x in means)]
        )

    @property
    def _axes(self) -> dict[str, Axis]:
        def blocks(*names: str) -> Axis:
            return dict.fromkeys(names, self.economy.regions)

        shocks = blocks("A", "kappa_in", "kappa_out", "tau_in", "tau_out")
        return {
            **dict.fromkeys(("good", "region", "market", "wage"), blocks("region")),
            "static": blocks("c", "p", "X", "w"),
            "dynamic": blocks("l", "v"),
            "shock": shocks,
            "static shock": shocks,
        }

    @cached_property
    def _real_wage(self) -> Array:
        _, prices, _, wages = np.split(self.static_solution, 4)
        return wages - prices

    @cached_property
    def _order(self) -> Index:
        """Each region's labour market."""
        return np.argsort(self.economy.market_regions)

    @property
    def _blocks(self) -> tuple[Array, Array]:
        size = len(self.economy.regions)
        return np.eye(size), np.zeros((size, size))

    @property
    def _labour(self) -> Array:
        return np.diag(self.economy.value_added_share[:, 0])


def _check(economy: Economy) -> None:
    one_each = sorted(economy.market_regions[: len(economy.markets)]) == list(
        range(len(economy.regions))
    )
    faults = {
        "several sectors": len(economy.sectors) > 1,
        "foreign regions or non-employment": len(economy.sectors) == 1 and not one_each,
        "structures": economy.structures_share.any(),
        "tariffs": economy.tariff.any(),
        "trade deficits": np.abs(economy.deficits / economy.sales.sum(axis=1)).max() > 1e-6,
        "utility that is not logarithmic": economy.risk_aversion != 1,
    }
    if found := [fault for fault, present in faults.items() if present]:
        raise InputError(
            f"This economy has {' and '.join(found)}, which Luo's model leaves out. "
            "linear.Solver handles any economy."
        )

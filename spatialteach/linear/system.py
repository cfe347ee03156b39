"""The matrices of any economy's linear system, from the model's own derivatives."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from spatialteach._types import Array
from spatialteach.linear.blocks import Blocks
from spatialteach.linear.matrices import Axis, Matrices
from spatialteach.model import labels
from spatialteach.model.arrays import shares
from spatialteach.numerics.saddle_path import SaddlePath


class System(Matrices):
    """The matrices of `Solver`, whose docstring has the equations."""

    def __init__(self, blocks: Blocks) -> None:
        self.economy, self._blocks = blocks.point, blocks

    @property
    def saddle_path(self) -> SaddlePath:
        """The solution by `cyclic_reduction`, once the unit root is removed."""
        return self._blocks.dynamics.saddle_path

    @property
    def expenditure_shares(self) -> Array:
        """S[(n, j), i]: the share of n's spending on j that goes to i."""
        return np.concatenate(self.economy.trade_shares.transpose(0, 2, 1))

    @property
    def income_shares(self) -> Array:
        """T[(i, j), n]: the share of i's sales of j that go to n."""
        return np.concatenate(shares(self.economy.trade, axis=0).transpose(1, 2, 0))

    @property
    def out_migration(self) -> Array:
        """D[m, m']: the share of m's workers who leave for m'."""
        return self._blocks.dynamics.out_migration

    @property
    def in_migration(self) -> Array:
        """E[m, m']: the share of m's next workers who come from m'."""
        return self._blocks.dynamics.in_migration

    @property
    def static(self) -> Array:
        """Ω. Unlike Luo's it includes the numeraire, so its rank is full."""
        return self._blocks.static.jacobian()

    @property
    def static_workers(self) -> Array:
        """Λ."""
        return self._blocks.static.on_workers()

    @property
    def static_shocks(self) -> Array:
        """Ξ."""
        return self._blocks.static.on_productivity()

    @property
    def real_wage_workers(self) -> Array:
        """B, in log real wage = B·l + C·a. Its rows are `Economy.all_markets`."""
        return self._blocks.static.congestion

    @cached_property
    def real_wage_shocks(self) -> Array:
        """C, in log real wage = B·l + C·a."""
        return self._blocks.static.response @ self.static_shocks

    @property
    def lead(self) -> Array:
        """Γ."""
        return self._blocks.dynamics.lead()

    @property
    def current(self) -> Array:
        """Θ, with the root of one still in it."""
        return self._blocks.dynamics.current()

    @property
    def loading(self) -> Array:
        """Ψ."""
        size, goods = self._blocks.size, self.economy.sales.size
        amenity, cost_in, cost_out = np.split(np.eye(3 * size, goods + 3 * size, goods), 3)
        amenity[:, :goods] = self.real_wage_shocks[:size]
        return self._blocks.dynamics.forcing(
            self._blocks.slope[:size, None] * amenity, cost_in, cost_out
        )

    @property
    def impact(self) -> Array:
        """R, in l[t+1] = H·l[t] + R·f, for a permanent f."""
        return self._coefficients[0]

    @property
    def value_impact(self) -> Array:
        """Rᵤ, in v[t] = Hᵤ·l[t] + Rᵤ·f, for a permanent f."""
        return self._coefficients[1]

    @cached_property
    def _coefficients(self) -> tuple[Array, Array]:
        return self.saddle_path.coefficients(self._blocks.dynamics.added_up(self.loading))

    @property
    def _axes(self) -> dict[str, Axis]:
        economy = self.economy

        def names(places: Sequence[tuple[str, str]]) -> list[str]:
            one_each = len({region for region, _ in places}) == len(places)
            return [n if one_each or j == labels.ALL else f"{n}, {j}" for n, j in places]

        goods = names([(n, j) for n in economy.regions for j in economy.sectors])
        markets = names(economy.markets)
        return {
            "good": {"good": goods},
            "region": {"region": economy.regions},
            "market": {"market": markets},
            "wage": {"market": names(economy.all_markets)},
            "static": {"p": goods, "y": goods},
            "static shock": {"a": goods},
            "dynamic": {"l": markets, "v": markets},
            "shock": {"a": goods, "b": markets, "tau_in": markets, "tau_out": markets},
        }

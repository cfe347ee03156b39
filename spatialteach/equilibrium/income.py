"""Who receives what: wage bills, value added, and the three ways of closing imbalances."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from spatialteach._types import Array
from spatialteach.errors import InputError
from spatialteach.model import Economy
from spatialteach.model.arrays import ratio

_DEFICIT_TOLERANCE = 1e-4


class Accounts:
    """Linear maps from sales Y[n,j,t] to incomes."""

    def __init__(self, economy: Economy) -> None:
        self.economy = economy
        self.rent_share = economy.value_added_share * economy.structures_share
        self.labour_share = economy.value_added_share - self.rent_share
        hires = np.flatnonzero(economy.employers >= 0)
        self._payroll = sparse.csr_array(
            (self.labour_share.flat[hires], (economy.employers.flat[hires], hires)),
            shape=(len(economy.all_markets), economy.sales.size),
        )
        links = sparse.csr_array(economy.trade.sum(axis=2))
        _, self._bloc = connected_components(links, directed=False)
        regions = np.arange(len(self._bloc))
        self._members = sparse.csr_array((np.ones(len(regions)), (self._bloc, regions)))
        self.deficits = economy.deficits[:, None] * (economy.imbalances != "none")
        rents = total(self.rent_share, economy.sales[..., None])
        self._portfolio_shares = ratio(rents + self.deficits, self.world(rents))

    def world(self, x: Array) -> Array:
        """The world's total of x[n,t]. Regions that no chain of trade links are separate worlds."""
        return np.asarray(self._members @ x)[self._bloc]

    def wage_bills(self, sales: Array) -> Array:
        """(1−ξ)·γ·Y, summed over the sectors that share a labour market: [m, t]."""
        return np.asarray(self._payroll @ sales.reshape(self._payroll.shape[1], -1))

    def value_added(self, sales: Array) -> Array:
        """Σj γ·Y: [n, t]."""
        return total(self.economy.value_added_share, sales)

    def portfolio_deficits(self, sales: Array) -> Array | float:
        """ι[n]·(the world's rents) − n's own rents, where rents are pooled."""
        if self.economy.imbalances != "portfolio":
            return 0.0
        rents = total(self.rent_share, sales)
        return self._portfolio_shares * self.world(rents) - rents

    def fixed_deficits(self, ratios: Array) -> Array | float:
        """Period 0's deficits times ``ratios`` [n, t], where they are fixed."""
        if self.economy.imbalances != "fixed":
            return 0.0
        deficits, size = self.deficits * ratios, np.abs(self.deficits)
        # Ratios are written with few digits, so spread what they leave over.
        return deficits - ratio(size, self.world(size)) * self.world(deficits)

    def check_deficits(self, ratios: Array) -> None:
        """Refuse ``ratios`` [n, t] under which the world would spend more or less than it earns."""
        if self.economy.imbalances == "portfolio":
            wrong = np.ptp(ratios, axis=0) > 1e-12
            cause = (
                'with imbalances = "portfolio" deficits move with rents, so they add up to zero '
                "only if every region's has the same ratio"
            )
        else:
            rounding = 1e-9 * self.economy.value_added.sum()
            allowed = _DEFICIT_TOLERANCE * self.world(np.abs(self.deficits)) + rounding
            wrong = (np.abs(self.world(self.deficits * ratios)) > allowed).any(axis=0)
            excess = (self.deficits * ratios)[:, wrong.argmax()].sum()
            cause = (
                f"the world's deficits add up to {excess:.6g}, not to zero. "
                "Change other regions' deficits to match"
            )
        if wrong.any():
            raise InputError(f"in period {wrong.argmax()}, {cause}")


def total(shares: Array, x: Array) -> Array:
    """Σj shares[n,j]·x[n,j,t]."""
    return np.asarray(shares[:, None, :] @ x)[:, 0]

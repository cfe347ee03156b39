"""Kleinman, Liu and Redding's spectral analysis: why some shocks take so long to work through.

After a permanent shock in period 1, l[t+1] = H·l[t] + R·f. Write the long-run change in H's
eigenvectors, l[∞] = Σ weight[k]·mode[k]. Each part then arrives at its own speed:

    l[1+t] = Σ weight[k]·(1 − λ[k]^t)·mode[k].
"""

from typing import Literal

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray
from scipy import linalg

from spatialteach._types import Array
from spatialteach.errors import InputError
from spatialteach.linear.blocks import Blocks
from spatialteach.model import Shock
from spatialteach.model.arrays import shares
from spatialteach.model.result import by_market


class Spectrum:
    """The eigenvalues and eigenvectors of H, slowest first. Get it from `Solver.spectrum`.

    Population adds up, so M markets have M − 1 modes. Where flows go round in circles, some modes
    are complex pairs: their arrays are then complex, and the pair's sum is real.
    """

    def __init__(self, blocks: Blocks, impact: Array) -> None:
        self._blocks, self._impact = blocks, impact
        dynamics = blocks.dynamics
        self._shares = shares(blocks.point.workers, axis=0)
        # In √s·l the matrix is close to symmetric, so its eigenvectors are well conditioned.
        staffed = self._shares > 0
        root = np.sqrt(self._shares[staffed])[:, None]
        free = linalg.null_space(dynamics.added_up.members[:, staffed] * root.T)
        spread, gather = np.zeros((2, blocks.size, free.shape[1]))
        spread[staffed], gather[staffed] = free / root, free * root
        roots, vectors = np.linalg.eig(gather.T @ dynamics.saddle_path.transition @ spread)
        order = np.lexsort((-roots.imag, -np.abs(roots)))
        roots, vectors = roots[order], vectors[:, order]
        largest = (spread @ vectors)[np.abs(gather @ vectors).argmax(axis=0), np.arange(len(roots))]
        vectors *= np.abs(largest) / largest

        self.eigenvalues: NDArray[np.inexact] = roots
        """λ[k]."""
        self._modes = spread @ vectors
        self._coordinates = np.linalg.solve(vectors, gather.T)

    @property
    def half_lives(self) -> Array:
        """The periods in which each mode goes half of the remaining way, ``log ½ / log |λ|``."""
        with np.errstate(divide="ignore"):
            speed = -np.log(np.abs(self.eigenvalues))
            return np.asarray(np.log(2) / np.where(speed > 0, speed, 0.0))

    @property
    def modes(self) -> xr.DataArray:
        """The eigenvectors by mode, region and sector, with a root mean square of 1 by workers."""
        economy = self._blocks.point
        padded = np.full(
            (len(self.eigenvalues), len(economy.all_markets)), np.nan, self._modes.dtype
        )
        padded[:, : self._blocks.size] = self._modes.T
        coords = {"mode": np.arange(len(padded))}
        modes = by_market(economy, padded.real, coords)
        if np.iscomplexobj(padded):
            modes = modes + 1j * by_market(economy, padded.imag, coords)
        return modes.rename("mode_shape")

    def eigen_shock(
        self,
        mode: int,
        size: float = 0.01,
        variable: Literal["productivity", "amenity"] = "productivity",
    ) -> Shock:
        """The permanent shock with R·f ∝ mode[k], after which all markets converge at rate λ[k].

        Of all such shocks to ``variable`` it is the smallest, scaled so that its largest log change
        is ``size``. For a complex mode it gives the real part, which oscillates as it converges.
        """
        economy, count = self._blocks.point, len(self.eigenvalues)
        if not isinstance(mode, int | np.integer) or not -count <= mode < count:
            raise InputError(f"there are {count} modes, numbered from 0, and no mode {mode!r}")
        if variable not in ("productivity", "amenity"):
            raise InputError(f'variable is "productivity" or "amenity", not {variable!r}')
        producers = [(n, j) for n in economy.regions for j in economy.sectors]
        names = producers if variable == "productivity" else list(economy.markets)
        first = 0 if variable == "productivity" else len(producers)
        impact, wanted = self._impact[:, first : first + len(names)], self._modes[:, mode].real
        logs = np.linalg.lstsq(impact, wanted, rcond=1e-11)[0]
        if np.abs(impact @ logs - wanted).max() > 1e-6 * np.abs(wanted).max():
            raise InputError(
                f"no shock to {variable} moves mode {mode} alone. Try the other variable"
            )
        rows = pd.DataFrame(names, columns=["region", "sector"])
        ratios = np.exp(size * logs / np.abs(logs).max())
        return Shock.from_frame(rows.assign(period=1, variable=variable, value=ratios))

    def split(self, shock: Shock) -> pd.DataFrame:
        """A shock's long-run effect on workers, by mode.

        The columns are ``eigenvalue``, ``half_life``, ``weight`` and ``share``. The shares add up
        to 1: each is the mode's part of l[∞], projected on l[∞] with workers as weights.
        A shock that changes over time is taken at its last value.
        """
        blocks = self._blocks
        changes = blocks.changes(shock)
        forcing = blocks.forcing(blocks.static.real_wage(changes), changes)[-1]
        first_move = blocks.dynamics.saddle_path.anticipate(forcing)[0, : blocks.size]
        weights = self._coordinates @ first_move / (1 - self.eigenvalues)
        long_run = (self._modes @ weights).real
        parts = ((self._shares * long_run) @ self._modes * weights).real
        columns = {"eigenvalue": self.eigenvalues, "half_life": self.half_lives, "weight": weights}
        return pd.DataFrame({**columns, "share": shares(parts, axis=0)}).rename_axis("mode")

    def __repr__(self) -> str:
        return f"<Spectrum: {len(self.eigenvalues)} modes of {self._blocks.point!r}>"

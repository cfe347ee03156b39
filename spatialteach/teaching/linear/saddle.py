"""The small models of the chapter on saddle paths."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from spatialteach import linear
from spatialteach._types import Array
from spatialteach.teaching.hat.speed import Gap


@dataclass(frozen=True)
class TwoRegions(Gap):
    """The gaps in log workers, l, and in values, v, between two regions that are alike:

        l[t+1] = d·l[t] + g·v[t+1],        v[t] = f[t] − ε·l[t] + β·d·v[t+1].

    The defaults are Luo's parameters, with 2% moving a year and a quarter of spending imported.
    """

    persistence: float = 0.96  # d
    congestion: float = 2 / 15  # ε
    beta: float = 0.96
    nu: float = 2.88

    @property
    def lead(self) -> Array:
        """Γ, on (l, v)."""
        return np.array([[1, -self.pull], [0, self.beta * self.persistence]])

    @property
    def current(self) -> Array:
        """Θ, on (l, v)."""
        return np.array([[self.persistence, 0], [self.congestion, 1]])

    @property
    def loading(self) -> Array:
        """Ψ, for a gap f in real wages at equal populations."""
        return np.array([0.0, -1.0])

    @property
    def roots(self) -> NDArray[np.complex128]:
        """Both roots, the smaller first."""
        return roots(self.lead, self.current)

    @cached_property
    def saddle_path(self) -> linear.SaddlePath:
        """The stable solution, if there is one."""
        return linear.solab(self.lead, self.current, 1)

    def rest(self, shock: float) -> Array:
        """The steady state (l, v) under a lasting shock."""
        return np.asarray(np.linalg.solve(self.lead - self.current, self.loading * shock))

    def jump(self, shock: float) -> float:
        """The v[0] that puts l[0] = 0 on the saddle path."""
        return float(self.saddle_path.coefficients(self.loading)[1][0] * shock)

    def shoot(self, value: float, shock: float, years: int) -> Array:
        """(l, v) by year, running the equations forwards from l = 0 and any ``value``."""
        path = [np.array([0.0, value])]
        for _ in range(years):
            path.append(np.linalg.solve(self.lead, self.current @ path[-1] + self.loading * shock))
        return np.array(path)


def roots(lead: Array, current: Array) -> NDArray[np.complex128]:
    """The λ at which Θ − λ·Γ is singular, by modulus."""
    found = np.asarray(linalg.eigvals(current, lead), dtype=np.complex128)
    return found[np.argsort(np.abs(found))]


def business_cycle(
    alpha: float = 0.35,
    beta: float = 0.99,
    delta: float = 0.025,
    rho: float = 0.9,
    sigma: float = 1.5,
) -> tuple[Array, Array]:
    """Γ and Θ of the growth model, on log productivity, capital, consumption and output."""
    rental = 1 / beta - 1 + delta
    output = rental / alpha  # over capital
    lead = [[1, 0, 0, 0], [0, 1, 0, 0], [0, beta * rental, sigma, -beta * rental], [0, 0, 0, 0]]
    current = [
        [rho, 0, 0, 0],
        [0, 1 - delta, delta - output, output],
        [0, 0, sigma, 0],
        [1, alpha, 0, -1],
    ]
    return np.array(lead), np.array(current)


def three_shocks(model: TwoRegions, shock: float, years: int) -> dict[str, Array]:
    """(l, v) by year, when the same loss is lasting, fades by 10% a year, or starts in year 15."""
    time = np.arange(years + 300)  # by then the fading shock is gone
    profiles = {"Lasting": 1.0**time, "Fading": 0.9**time, "Announced": 1.0 * (time >= 15)}
    return {
        name: np.hstack(model.saddle_path.simulate(np.outer(shock * f, model.loading), years))
        for name, f in profiles.items()
    }

"""How fast identical regions adjust, and how fast shooting converges, to first order.

With d for the persistence of migration and ε for congestion, a gap between regions obeys

    l[t+1] = d·l[t] + (β/ν)·(1 − d²)·v[t+1],       v[t] = shock[t] − ε·l[t] + β·d·v[t+1].
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from spatialteach._types import Array
from spatialteach.model import Economy


@dataclass(frozen=True)
class Gap:
    """The two equations of one gap."""

    persistence: float  # d
    congestion: float  # ε
    beta: float
    nu: float

    @classmethod
    def of(cls, economy: Economy) -> Gap:
        """Read them off a one-sector economy of identical regions."""
        moves, trade = economy.migration_shares, economy.trade_shares[..., 0]
        home, gamma = trade[0, 0] - trade[0, 1], economy.value_added_share[0, 0]
        congestion = (1 - home) / (1 - (1 - gamma) * home + gamma * economy.theta[0] * (1 + home))
        return cls(float(moves[0, 0] - moves[0, 1]), float(congestion), economy.beta, economy.nu)

    @property
    def pull(self) -> float:
        """(β/ν)·(1 − d²): the workers drawn in one period by a unit of value."""
        return self.beta / self.nu * (1 - self.persistence**2)

    @property
    def root(self) -> float:
        """The stable λ with (λ − d)·(1 − β·d·λ) + ε·pull·λ = 0: the gap left after a period."""
        d = self.persistence
        middle = 1 + self.beta * d**2 + self.congestion * self.pull
        return float(2 * d / (middle + np.sqrt(middle**2 - 4 * self.beta * d**2)))

    @property
    def half_life(self) -> float:
        """In periods."""
        return float(np.log(0.5) / np.log(self.root))

    @property
    def gain(self) -> float:
        """G: a lasting error of 1 in the guess of values comes back from shooting as −G."""
        d = self.persistence
        return self.congestion * self.pull / ((1 - d) * (1 - self.beta * d))

    def forward(self, first_value: float, shock: float, periods: int) -> Array:
        """l[t] in periods 1 to T, running both equations forwards from v[1] and l[1] = 0."""
        workers, value = np.zeros(periods), first_value
        for t in range(periods - 1):
            value = (value - shock + self.congestion * workers[t]) / (self.beta * self.persistence)
            workers[t + 1] = self.persistence * workers[t] + self.pull * value
        return workers

    def first_value(self, shock: float) -> float:
        """The one v[1] from which a permanent shock leads to rest."""
        long_run = shock * self.gain / (1 + self.gain) / self.congestion
        second = (1 - self.root) * long_run / self.pull
        return shock + self.beta * self.persistence * second

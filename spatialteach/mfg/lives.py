"""Ages, on top of the mobility block.

The newborn, the young and the old each choose next period's job. One matrix, A[chooser, age],
holds their chances of being young and old by then:

    newborn   1        0
    young     1 − λy   λy
    old       0        1 − λo

A chooser looks ahead to Σa A·E V[a], and those who move arrive at age a in the proportions A.
The newborn earn nothing, start from a young parent's job, and are as many as the young who age.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np

from spatialteach._types import Array
from spatialteach.equilibrium.mobility import Choice, Mobility
from spatialteach.errors import InputError


@dataclass(frozen=True)
class Ageing:
    """The chances, per period, that the ``young`` grow old and that the ``old`` die."""

    young: float
    old: float

    def __post_init__(self) -> None:
        for name, rate in vars(self).items():
            if not isinstance(rate, Real) or not 0 < float(rate) < 1:
                raise InputError(f"the rate for the {name} is {rate!r}; it must be between 0 and 1")

    @property
    def shares(self) -> Array:
        """The shares of the young and of the old at which the population is constant."""
        total = self.young + self.old
        return np.array([self.old / total, self.young / total])


class Lives:
    """Every chooser's mobility block; one block stands for all. Arrays are [case, age, job]."""

    def __init__(self, blocks: Sequence[Mobility], ageing: Ageing | None) -> None:
        self.beta = blocks[0].beta
        if ageing:
            young, old = ageing.young, ageing.old
            self.chances = np.array([[1, 0], [1 - young, young], [0, 1 - old]])
            self.choosers = np.array([[young, 0], [1, 0], [0, 1]])
        else:
            self.chances = self.choosers = np.ones((1, 1))
        self.ages = self.chances.shape[1]
        self.survival = self.chances[-self.ages :]
        """A without the newborn."""
        self.blocks = [blocks[c % len(blocks)] for c in range(len(self.chances))]

    def choose(self, expected: Array) -> list[Choice]:
        """Each chooser's choice, when next period's jobs are ``expected`` to be worth E V."""
        ahead = self.chances @ expected
        return [block.choose(ahead[:, c]) for c, block in enumerate(self.blocks)]

    def continuation(self, choices: list[Choice]) -> Array:
        """V − u in the Bellman equation."""
        return np.stack([choice.continuation for choice in choices[-self.ages :]], axis=1)

    def move(self, choices: list[Choice], workers: Array) -> Array:
        """The Kolmogorov equation: next period's workers."""
        leaving = self.choosers @ workers
        arriving = [choice.move(leaving[:, c]) for c, choice in enumerate(choices)]
        return np.asarray(self.chances.T @ np.stack(arriving, axis=1))

    def stay_rates(self, choices: list[Choice]) -> Array:
        """The share of each job's workers who choose it again."""
        return np.stack([choice.stay_rate for choice in choices[-self.ages :]], axis=1)

    def lifetime_sum(self, flow: Array) -> Array:
        """Σ β^s·(the chance of being alive)·flow[s, job], by age. The last row holds for ever."""
        discount = self.beta * self.survival
        total = np.linalg.solve(np.eye(self.ages) - discount, np.tile(flow[-1], (self.ages, 1)))
        for row in flow[-2::-1]:
            total = row + discount @ total
        return np.asarray(total, dtype=float)

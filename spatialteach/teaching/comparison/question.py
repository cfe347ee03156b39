"""One question about risk, and the forecasts, innovations and branches that it implies."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from spatialteach._types import Array
from spatialteach.errors import InputError
from spatialteach.model import Economy
from spatialteach.model.uncertainty import MAX_SCENARIOS
from spatialteach.numerics.markov import Chain

_ROUNDING = 1e-12
_FAINT = 1e-7
"""An innovation in z whose discounted variance is less than this is left out."""


def verdict(hazard: float = 2 / 3, bad: float = 0.2) -> Chain:
    """Waiting (state 0) ends with chance ``hazard`` in good news (1) or bad news (2), for ever.

    The news has mean 0 and variance 1, and is ``bad`` with that probability.
    """
    if not (0 < hazard <= 1 and 0 < bad < 1):
        raise InputError(f"hazard and bad are probabilities, not {hazard!r} and {bad!r}")
    odds = np.sqrt(bad / (1 - bad))
    waiting = [1 - hazard, hazard * (1 - bad), hazard * bad]
    return Chain([0, odds, -1 / odds], np.vstack([waiting, np.eye(3)[1:]]))


@dataclass(frozen=True, eq=False)
class Question:
    """From period 1, log productivity in ``regions`` is ``shock + risk·z``, and z is a chain.

    What is that worth in period 1, and where are the workers in each period of one ``history``?
    """

    economy: Economy
    regions: str | Sequence[str]
    shock: float = 0.0
    risk: float = 0.0
    chain: Chain = dataclasses.field(default_factory=verdict)
    history: Sequence[int] = (0,) * 3 + (2,) * 17
    """The chain's states from period 1. By default the news comes in period 4, and is bad."""
    periods: int = 50
    """The horizon, for the methods that need one."""
    depth: int = 12
    """The last period in which the tree branches. After it, z follows its mean."""
    tolerance: float = 1e-4
    """The error that the mean field game may leave in one period's equations."""

    def __post_init__(self) -> None:
        if not isinstance(self.economy, Economy) or not self.economy.markets:
            raise InputError("a comparison needs an Economy that has workers")
        if not np.isfinite([self.shock, self.risk]).all():
            raise InputError("shock and risk are changes in log productivity, and must be finite")
        if len(np.unique(self.chain.nodes)) < len(self.chain):
            raise InputError("workers in a tree see only productivity, so the nodes must differ")
        if not (0 < len(self.history) < self.periods and 0 < self.depth < self.periods):
            raise InputError("the history and the depth must be from 1 to periods − 1")
        if not set(self.history) <= set(range(len(self.chain))):
            raise InputError(f"the history's states must be from 0 to {len(self.chain) - 1}")
        for t, (before, after) in enumerate(zip(self.history, self.history[1:], strict=False), 2):
            if not self.chain.transitions[before, after]:
                raise InputError(f"state {after} cannot follow state {before}, in period {t}")

    def replace(self, **changes: Any) -> Question:
        """A checked copy with some attributes changed."""
        return dataclasses.replace(self, **changes)

    def expected(self, past: Sequence[int]) -> Array:
        """Log productivity in periods 1 to T: that of the ``past`` states, and then its mean."""
        ahead = self._means[1 : self.periods - len(past) + 1, past[-1]]
        z = np.concatenate([self.chain.nodes[list(past)], ahead])
        return np.round(self.shock + self.risk * z, 14)  # so that equal paths are equal to the bit

    @cached_property
    def forecasts(self) -> dict[int, Array]:
        """`expected` in period 1, and in each later period of the history in which it changes."""
        held = {1: self.expected(self.history[:1])}
        for t in range(2, len(self.history) + 1):
            new = self.expected(self.history[:t])
            if np.abs(new - held[max(held)]).max() > _ROUNDING:
                held[t] = new
        return held

    def innovations(self, period: int) -> list[tuple[int, Array]]:
        """The news still to come after ``period`` of the history, as uncorrelated unit risks.

        Each is the period in which it is seen, and its effect on log productivity from then on.
        """
        step, found = self.chain.transitions, []
        chances = np.eye(len(step))[self.history[period - 1]]
        for t in range(period + 1, self.periods + 1) if self.risk else ():
            # The covariance of "the next state is q", less what the state before foretells of it.
            surprise = np.diag(chances @ step) - step.T * chances @ step
            chances = chances @ step
            variances, directions = np.linalg.eigh(surprise)
            revisions = self._means[: self.periods - t + 1] @ directions * variances.clip(0) ** 0.5
            shapes, sizes, _ = np.linalg.svd(revisions, full_matrices=False)
            worth = self.economy.beta ** (t - period)
            found += [
                (t, self.risk * x) for x in (shapes * sizes).T if worth * (x**2).max() > _FAINT
            ]
        return found

    def branches(self) -> dict[tuple[int, ...], float]:
        """Every history of the chain up to `depth`, with its probability."""
        if max(self.forecasts) > self.depth:
            raise InputError(f"the history has news after period {self.depth}, the tree's depth")
        found = {tuple(self.history[:1]): 1.0}
        for t in range(2, self.depth + 1) if self.risk else ():
            found = {
                (*past, state): chance * step
                for past, chance in found.items()
                for state, step in enumerate(self.chain.transitions[past[-1]].tolist())
                if step
            }
            if len(found) > MAX_SCENARIOS:
                raise InputError(
                    f"by period {t} the tree has {len(found):,} branches, and at most "
                    f"{MAX_SCENARIOS:,} are solved"
                )
        return found

    @cached_property
    def _means(self) -> Array:
        """E z, so many periods ahead [period, today's state]."""
        means = [self.chain.nodes]
        for _ in range(self.periods):
            means.append(self.chain.transitions @ means[-1])
        return np.array(means)

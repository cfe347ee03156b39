"""Markov chains, and two ways to make one from z' = ρ·z + ε, where z has mean 0 and variance 1."""

from __future__ import annotations

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from spatialteach._types import Array, Index
from spatialteach.errors import InputError

_ROUNDING = 1e-6


class Chain:
    """States with the values ``nodes``, and ``transitions`` [today, tomorrow] between them.

    >>> Chain([0, 1], [[0.9, 0.1], [0, 1]])  # a shock that may come, and then stays
    <Chain of 2 states>
    """

    def __init__(self, nodes: ArrayLike, transitions: ArrayLike) -> None:
        try:
            values, chances = np.array(nodes, dtype=float), np.array(transitions, dtype=float)
        except (TypeError, ValueError) as error:
            raise InputError(f"a chain's nodes and transitions must be numbers: {error}") from None
        if values.ndim != 1 or not len(values) or not np.isfinite(values).all():
            raise InputError("a chain's nodes must be a list of finite numbers, one for each state")
        if chances.shape != (len(values),) * 2:
            raise InputError(
                f"the transition matrix has shape {chances.shape}, but there are "
                f"{len(values)} nodes"
            )
        for row, column in np.argwhere(~(chances >= 0)):
            raise InputError(
                f"the transition matrix is not stochastic: the chance of going from state {row} "
                f"to state {column} is {chances[row, column]:g}"
            )
        totals = chances.sum(axis=1)
        for row in np.flatnonzero(np.abs(totals - 1) > _ROUNDING):
            transposed = bool(np.abs(chances.sum(axis=0) - 1).max() <= _ROUNDING)
            raise InputError(
                f"the transition matrix is not stochastic: row {row} adds up to {totals[row]:.7g}, "
                "not 1" + ". Its columns do, so transpose it: rows are today's states" * transposed
            )
        self.nodes: Array = values
        self.transitions: Array = chances / totals[:, None]
        self.nodes.flags.writeable = self.transitions.flags.writeable = False

    def __len__(self) -> int:
        return len(self.nodes)

    def __repr__(self) -> str:
        return f"<Chain of {len(self)} state{'s' * (len(self) > 1)}>"

    def draw(self, first: int, periods: int, seed: int | np.random.Generator = 0) -> Index:
        """A random history of states, of length ``periods``, that starts in the state ``first``."""
        if first not in range(len(self)):
            raise InputError(f"the first state must be from 0 to {len(self) - 1}, not {first!r}")
        if not isinstance(periods, Integral) or periods < 1:
            raise InputError(f"periods is {periods!r}; it must be a whole number, 1 or more")
        random, states = np.random.default_rng(seed), [int(first)]
        for _ in range(periods - 1):
            states.append(int(random.choice(len(self), p=self.transitions[states[-1]])))
        return np.array(states)


def tauchen(states: int, persistence: float, width: float = 3.0) -> Chain:
    """Even nodes out to ``width`` standard deviations; each gets the mass that is nearest to it.

    >>> tauchen(3, 0.5002).transitions[1].round(4)
    array([0.0416, 0.9168, 0.0416])
    """
    _check(states, persistence)
    if not 0 < width < np.inf:
        raise InputError(f"width is {width!r}; it must be a positive number of standard deviations")
    nodes = np.linspace(-width, width, states)
    borders = np.concatenate([[-np.inf], (nodes[1:] + nodes[:-1]) / 2, [np.inf]])
    below = special.ndtr((borders - persistence * nodes[:, None]) / np.sqrt(1 - persistence**2))
    return Chain(nodes, np.diff(below, axis=1))


def rouwenhorst(states: int, persistence: float) -> Chain:
    """The chain with exactly the right variance and persistence, however few its states.

    The state counts how many of ``states`` − 1 coins show heads. Each coin stays as it is with
    probability (1 + ρ)/2.
    """
    _check(states, persistence)
    keep, coins = (1 + persistence) / 2, states - 1
    rows = []
    for heads in range(states):
        row = np.ones(1)
        for coin in range(coins):
            row = np.convolve(row, [1 - keep, keep] if coin < heads else [keep, 1 - keep])
        rows.append(row)
    return Chain(np.sqrt(coins) * np.linspace(-1, 1, states), rows)


def _check(states: int, persistence: float) -> None:
    if not isinstance(states, Integral) or states < 2:
        raise InputError(f"a chain needs a whole number of states, 2 or more, not {states!r}")
    if not abs(persistence) < 1:
        raise InputError(f"persistence is {persistence!r}; it must be between -1 and 1")

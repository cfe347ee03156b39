"""A linear system's matrices, by the letters of Luo's slides and with labels."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TypeAlias

import pandas as pd

from spatialteach._types import Array
from spatialteach.errors import InputError
from spatialteach.model import Economy
from spatialteach.numerics.saddle_path import SaddlePath

Axis: TypeAlias = Mapping[str, Sequence[str]]
"""One axis of a matrix: the labels of each variable that is stacked along it."""

# The attribute that holds each matrix, and the axes of its rows and its columns.
_LETTERS = {
    "S": ("expenditure_shares", "good", "region"),
    "T": ("income_shares", "good", "region"),
    "D": ("out_migration", "market", "market"),
    "E": ("in_migration", "market", "market"),
    "Omega": ("static", "static", "static"),
    "Lambda": ("static_workers", "static", "market"),
    "Xi": ("static_shocks", "static", "static shock"),
    "B": ("real_wage_workers", "wage", "market"),
    "C": ("real_wage_shocks", "wage", "static shock"),
    "Gamma": ("lead", "dynamic", "dynamic"),
    "Theta": ("current", "dynamic", "dynamic"),
    "Psi": ("loading", "dynamic", "shock"),
    "H": ("transition", "market", "market"),
    "R": ("impact", "market", "shock"),
    "Hu": ("policy", "market", "market"),
    "Ru": ("value_impact", "market", "shock"),
}


class Matrices(ABC):
    """What `LuoSystem` and `Solver` share."""

    economy: Economy

    @property
    @abstractmethod
    def saddle_path(self) -> SaddlePath:
        """The solution for workers and values."""

    @property
    @abstractmethod
    def _axes(self) -> Mapping[str, Axis]: ...

    @property
    def transition(self) -> Array:
        """H, in l[t+1] = H·l[t] + R·f."""
        return self.saddle_path.transition

    @property
    def policy(self) -> Array:
        """Hᵤ, in v[t] = Hᵤ·l[t] + Rᵤ·f."""
        return self.saddle_path.policy

    def matrix(self, letter: str) -> pd.DataFrame:
        """One of S, T, D, E, Omega, Lambda, Xi, B, C, Gamma, Theta, Psi, H, R, Hu and Ru, labelled.

        A block is ``system.matrix("Omega").loc["p", "c"]``.
        """
        if letter not in _LETTERS:
            raise InputError(f"there is no matrix {letter!r}. There are: {', '.join(_LETTERS)}")
        attribute, rows, columns = _LETTERS[letter]
        axes = self._axes
        return pd.DataFrame(getattr(self, attribute), _index(axes[rows]), _index(axes[columns]))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.economy!r}>"


def _index(blocks: Axis) -> pd.Index:
    index = pd.MultiIndex.from_tuples(
        [(name, label) for name, labels in blocks.items() for label in labels], names=[None, None]
    )
    return index if len(blocks) > 1 else index.droplevel(0)

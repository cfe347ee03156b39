"""Count a linear model's stable roots, and explain why it has no saddle path when it has none."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spatialteach._types import Array
from spatialteach.errors import ConvergenceError, InputError

_ON_BOUNDARY = 1e-9
_VANISHES = 1e-12


class SaddlePathError(ConvergenceError):
    """A linear model has no stable solution, or many. The message counts the roots and says why."""

    def __str__(self) -> str:
        return f"{self.problem}. {self.remedy}"


def finite_matrix(values: ArrayLike, name: str) -> Array:
    """``values`` as an array of real numbers."""
    array = np.asarray(values)
    if array.dtype.kind not in "biuf" or not np.isfinite(array).all():
        raise InputError(f"{name} must hold finite real numbers")
    return array.astype(float)


def checked_model(
    lead: ArrayLike, current: ArrayLike, states: int, boundary: float
) -> tuple[Array, Array]:
    """Γ and Θ as arrays, if they and the number of states describe a model."""
    lead, current = finite_matrix(lead, "lead"), finite_matrix(current, "current")
    if lead.ndim != 2 or not lead.size or not lead.shape == lead.T.shape == current.shape:
        raise InputError(
            "lead and current must be square and of one size, with a row for each equation and a "
            f"column for each variable; their shapes are {lead.shape} and {current.shape}"
        )
    if not isinstance(states, int | np.integer) or not 0 <= states <= len(lead):
        raise InputError(f"states is a count of variables, from 0 to {len(lead)}, not {states!r}")
    if not 0 < boundary < np.inf:
        raise InputError(f"boundary must be a positive number, not {boundary}")
    return lead, current


def equation_sizes(lead: Array, current: Array) -> Array:
    """The largest coefficient of each equation, [equation, 1]. Dividing by it moves no root."""
    sizes = np.maximum(np.abs(lead), np.abs(current)).max(axis=1, keepdims=True)
    return np.where(sizes > 0, sizes, 1.0)


def check_roots(
    above: NDArray[np.inexact], below: NDArray[np.inexact], states: int, boundary: float
) -> None:
    """Blanchard and Kahn's condition: as many roots ``above / below`` are stable as are states."""
    top, bottom = np.abs(above), np.abs(below)
    if np.any(np.maximum(top, bottom) < _VANISHES):
        raise SaddlePathError(
            "The equations do not determine the variables: one root is 0/0",
            np.inf,
            "An equation follows from the others, or a variable appears in none. Under Walras's "
            "law, replace one market-clearing condition by a numeraire.",
        )
    moduli = np.sort(np.divide(top, bottom, out=np.full(len(top), np.inf), where=bottom > 0))
    borderline = np.abs(moduli / boundary - 1) < _ON_BOUNDARY
    stable = int(np.sum((moduli < boundary) & ~borderline))
    count = (
        f"{stable} of {len(moduli)} roots {'is' if stable == 1 else 'are'} stable (modulus below "
        f"{boundary:.6g}), for {states} state{'s' * (states != 1)}"
    )
    if borderline.any():
        raise SaddlePathError(
            f"{count}, and {borderline.sum()} on the boundary",
            float(borderline.sum()),
            "Rounding would decide such a root's side. A unit root usually means that a total, "
            "such as population, never changes: impose it, or count the root as stable with "
            "boundary=1.000001.",
        )
    nearest = ", ".join(f"{root:.6g}" for root in moduli[max(states - 2, 0) : states + 2])
    if stable > states:
        raise SaddlePathError(
            f"Too many stable roots: {count}. The moduli around the cut are {nearest}",
            stable - states,
            "Many paths converge, so expectations are not pinned down (indeterminacy). Check "
            "whether a state is listed as a jump, and the timing of each equation.",
        )
    if stable < states:
        raise SaddlePathError(
            f"Too few stable roots: {count}. The moduli around the cut are {nearest}",
            states - stable,
            "From almost every start, every path explodes. Check whether a jump is listed as a "
            "state, and whether a force such as agglomeration makes this steady state unstable.",
        )

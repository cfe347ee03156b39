"""A saddle path from matrix products alone, which is much faster than QZ on large models."""

import numpy as np
from numpy.typing import ArrayLike

from spatialteach._types import Array
from spatialteach.numerics.qz import solab
from spatialteach.numerics.roots import SaddlePathError, checked_model
from spatialteach.numerics.saddle_path import SaddlePath

_MOST_DOUBLINGS = 24
_FORGOTTEN = 1e-6  # the error in U is of the order of its square
_OVERFLOW = 1e50


def cyclic_reduction(
    lead: ArrayLike, current: ArrayLike, states: int, *, boundary: float = 1.0
) -> SaddlePath:
    """Solve Γ·x[t+1] = Θ·x[t] as `solab` does, by removing every other date again and again.

    Write the model with the states looking back and the jumps looking ahead::

        k[t+1] = E·k[t] + G·c[t+1],        c[t] = U·k[t] + F·c[t+1].

    Substituting out the odd dates leaves a model of the same form whose period is twice as long.
    If the stable roots match the states, E and F go to zero, and U is then the policy. Ten steps
    look 1,024 periods ahead. If they do not go to zero, `solab` takes over, and counts the roots.
    """
    lead, current = checked_model(lead, current, states, boundary)
    try:
        # In x[t] / boundary^t, the boundary is the unit circle.
        scaled = boundary * lead
        blocks = np.linalg.solve(
            np.hstack([scaled[:, :states], -current[:, states:]]),
            np.hstack([current[:, :states], -scaled[:, states:]]),
        )
        (e, g), (u, f) = (np.hsplit(rows, [states]) for rows in np.vsplit(blocks, [states]))
        policy = _reduced(e, g, u, f)
        if policy is not None:
            transition = boundary * np.linalg.solve(np.eye(states) - g @ policy, e)
            return SaddlePath(lead, current, transition, policy)
    except (np.linalg.LinAlgError, SaddlePathError):
        pass  # a singular step says nothing about the model: QZ needs no such inverse
    return solab(lead, current, states, boundary=boundary)


def _reduced(e: Array, g: Array, u: Array, f: Array) -> Array | None:
    """The limit of U, or None if the distant past or the distant future never stops mattering."""
    for _ in range(_MOST_DOUBLINGS):
        memory = max(np.abs(x).sum(axis=1).max(initial=0) for x in (e, f))
        if memory < _FORGOTTEN:
            return u
        if not memory < _OVERFLOW:
            break
        # The state at the odd date in between is from_past·k[t] + from_future·c[t+2].
        between = np.linalg.inv(np.eye(len(e)) - g @ u)
        from_past, from_future, reach = between @ e, between @ (g @ f), f @ u
        g, u = g + e @ from_future, u + reach @ from_past
        e, f = e @ from_past, f @ f + reach @ from_future
    return None

"""Newton's method on a whole path of values and workers.

The unknowns are V[t] and l[t] = log L[t] for t = 0, ..., T. The first l and the last V are given.
Linearised, the Bellman equation and the law of motion link only neighbouring periods, so a step
costs one sweep backwards and one forwards.
"""

from collections.abc import Callable

import numpy as np

from spatialteach._types import Array
from spatialteach.equilibrium.mobility import Mobility
from spatialteach.numerics.newton import Stalled

_TOLERANCE = 1e-10
_MOST_STEPS = 30


def solve_path(
    mobility: Mobility, utility: Callable[[Array], Array], value: Array, log_workers: Array
) -> tuple[Array, Array, float, int]:
    """Return V, log L, the largest error and the number of steps, from a guess of both [t, m].

    ``utility`` maps workers [t, m] to each period's utility [t, m].
    """
    # Values are known only to rounding, which grows with their size.
    scale = max(mobility.nu, 1e-3 * float(np.abs(value).max()))

    def errors(value: Array, log_workers: Array) -> Array:
        workers, choice = np.exp(log_workers), mobility.choose(value[1:])
        bellman = utility(workers)[:-1] + choice.continuation - value[:-1]
        return np.stack([bellman / scale, np.log(choice.move(workers[:-1])) - log_workers[1:]])

    with np.errstate(all="ignore"):  # a trial step may overflow; it is then shortened
        error = errors(value, log_workers)
        for steps in range(_MOST_STEPS):
            if np.abs(error).max() < _TOLERANCE:
                return value, log_workers, float(np.abs(error).max()), steps
            slopes = _slopes(utility, log_workers)
            d_value, d_log = _step(mobility, value, log_workers, slopes, scale * error[0], error[1])
            for length in 0.5 ** np.arange(12):
                trial = value + length * d_value, log_workers + length * d_log
                if np.linalg.norm(after := errors(*trial)) < np.linalg.norm(error):
                    (value, log_workers), error = trial, after
                    break
            else:
                break
    raise Stalled(float(np.abs(error).max()))


def _slopes(utility: Callable[[Array], Array], log_workers: Array) -> Array:
    """du[t, m] / dl[t, m'] by central differences, since a wage rule may be any function."""
    columns = [
        (utility(np.exp(log_workers + nudge)) - utility(np.exp(log_workers - nudge))) / 2e-5
        for nudge in 1e-5 * np.eye(log_workers.shape[1])
    ]
    return np.stack(columns, axis=-1)


def _step(
    mobility: Mobility,
    value: Array,
    log_workers: Array,
    slopes: Array,
    bellman: Array,
    motion: Array,
) -> tuple[Array, Array]:
    """Solve, with B and R from `Choice.motion`::

    dV[t]   = bellman[t] + slopes[t]·dl[t] + β·μ[t]·dV[t+1]
    dl[t+1] = motion[t] + B[t]·dl[t] + R[t]·dV[t+1]
    """
    periods, count = motion.shape
    identity, choice = np.eye(count), mobility.choose(value[1:])
    shares, (came_from, response) = choice.shares, choice.motion(np.exp(log_workers[:-1]))

    # Backwards: dV[t] and dl[t+1] as affine functions of dl[t], with the constant in a last column.
    worth = np.zeros((periods + 1, count, count + 1))
    moved = np.concatenate([came_from, motion[:, :, None]], axis=2)
    own = np.concatenate([slopes[:-1], bellman[:, :, None]], axis=2)
    for t in reversed(range(periods)):
        slope, constant = worth[t + 1, :, :-1], worth[t + 1, :, -1]
        moved[t, :, -1] += response[t] @ constant
        moved[t] = np.linalg.solve(identity - response[t] @ slope, moved[t])
        ahead = slope @ moved[t]
        ahead[:, -1] += constant
        worth[t] = own[t] + mobility.beta * shares[t] @ ahead

    d_log = np.zeros((periods + 1, count))
    for t in range(periods):
        d_log[t + 1] = moved[t, :, :-1] @ d_log[t] + moved[t, :, -1]
    return np.einsum("tmk,tk->tm", worth[:, :, :-1], d_log) + worth[:, :, -1], d_log

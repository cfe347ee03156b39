"""Check a solution against every equilibrium condition, whichever solver found it."""

import numpy as np

from spatialteach._types import Array
from spatialteach.errors import ConvergenceError, InputError
from spatialteach.hat.balancing import refuse_insolvency
from spatialteach.hat.paths import Path
from spatialteach.model import Economy, Trajectory
from spatialteach.model.arrays import ratio


def tolerance(economy: Economy, asked: float | None = None) -> float:
    """The largest error allowed in a period, so that over a lifetime it adds up to about 1e-7.

    A caller may have ``asked`` for a larger one.
    """
    usual = max(1e-11, 1e-7 * min(1 - economy.beta, 0.05) * min(economy.nu, 1))
    if asked is not None and not usual <= asked < 1:
        raise InputError(f"tolerance must be between {usual:.1g} and 1, not {asked!r}")
    return asked or usual


def bellman_size(error: Array, slope: Array) -> float:
    """The largest error, in utility or, where that is worth more, in log points of consumption."""
    return float(np.abs(error / np.maximum(slope, 1)).max(initial=0))


def residual(path: Path, trajectory: Trajectory, goal: float) -> float:
    """The largest error in prices, sales, the Bellman equation and the law of motion.

    Raises if it is far above ``goal``, so no solver can return a path that is not an equilibrium.
    """
    value, x = path.unknowns(trajectory)
    workers, choices = trajectory.workers[1:], path.choices(value)
    labour = path.labour(workers)
    real_wage = path.real_wage(x, labour)
    worst = [
        bellman_size(path.bellman_error(value, choices, real_wage), path.slope(real_wage)),
        np.abs(ratio(path.workers(choices) - workers, workers)).max(initial=0),
    ]
    for allocation in path.allocations(x, labour):
        refuse_insolvency(allocation)
        worst.append(np.abs(allocation.residual).max())
    largest = float(np.max(worst))
    if not largest <= 10 * goal:
        raise ConvergenceError(
            "the path that was found fails the check of the equilibrium conditions",
            largest,
            "Some prices or sales may be too extreme to represent: try a smaller shock",
        )
    return largest

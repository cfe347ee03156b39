"""The equations of the steady state, solved by Newton's method from the end of a path."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from spatialteach._types import Array
from spatialteach.equilibrium.static import StaticBlock
from spatialteach.equilibrium.utility import utility_gain, utility_slope
from spatialteach.errors import ConvergenceError, InputError
from spatialteach.hat.balancing import refuse_insolvency
from spatialteach.hat.checks import tolerance
from spatialteach.hat.paths import Path, mobility_at
from spatialteach.hat.snapshots import snapshot
from spatialteach.model import Economy, Trajectory
from spatialteach.numerics.continuation import continuation
from spatialteach.numerics.newton import Newton, Stalled


def closed_groups(economy: Economy) -> sparse.csr_array:
    """[group, m]: the sets of markets within which workers circulate."""
    if not economy.markets:
        raise InputError("a static economy is always at rest: use the last period of its result")
    moves = sparse.coo_array(economy.migration_shares)
    _, group = connected_components(moves, connection="strong")
    one_way = (group[moves.row] != group[moves.col]) & (economy.workers[moves.row] > 0)
    if one_way.any():
        market = ", ".join(economy.markets[moves.row[one_way.argmax()]])
        raise InputError(
            f"there is no steady state: workers leave {market} for markets from which nobody "
            "ever returns, so it drains for ever. Merge it with another market"
        )
    return sparse.csr_array((np.ones(len(group)), (group, np.arange(len(group)))))


class _Stationary:
    """The equations at rest. The unknowns are the static block's, then l[m], then v[m]."""

    def __init__(self, path: Path, totals: Array) -> None:
        assert path.settled is not None
        self.path, self.before = path, path.settled.continuation
        self.block: StaticBlock = path.blocks[-1][0]
        self.economy, self.last = self.block.economy, np.array([path.periods])
        groups = closed_groups(self.economy)
        self.mobility = mobility_at(self.economy, path.fundamentals, path.periods)
        self.same_group, self.totals = groups.T @ groups, groups.T @ (groups @ totals)
        self.staffed = self.totals > 0
        self.reference = np.where(self.economy.workers > 0, self.economy.workers, 1.0)
        changes = path.fundamentals
        self.outside = (changes.home_production + changes.amenity)[:, -1]
        # Errors in utility count in log points of consumption, if those are worth more.
        self.unit = utility_slope(self.economy.real_income, self.economy.risk_aversion).max(
            initial=1
        )

    def split(self, z: Array) -> tuple[Array, Array, Array, Array]:
        """x, l as the static block takes it, and l and v with markets on the last axis."""
        x, labour, value = np.split(z, [self.block.size, self.block.size + self.path.size])
        padded = np.pad(labour, ((0, len(self.outside) - len(labour)), (0, 0)))
        return x, padded * (1 - self.block.unpaid), labour.T, value.T


class _Point:
    """`_Stationary` at one guess."""

    def __init__(self, system: _Stationary, z: Array, excused: Array | float = 0.0) -> None:
        self.system, size, sigma = system, system.path.size, system.economy.risk_aversion
        x, padded, labour, self.value = system.split(z)
        self.static = system.block.evaluate(x, padded, system.last)
        felt = self.static.real_wage[:, 0] + system.outside
        consumption = system.path.consumption[-1]
        self.utility = utility_gain(consumption, felt, sigma)
        self.slope = utility_slope(consumption * np.exp(felt), sigma)[:size]
        self.choice = system.mobility.choose(self.value)
        # Moving keeps each group's total, whatever it is, so the right total is imposed here.
        guess = system.reference * np.exp(labour)
        self.total = guess @ system.same_group
        self.workers = guess * system.totals / self.total
        self.arrivals = self.choice.move(self.workers) + ~system.staffed
        motion = labour - np.log(self.arrivals / system.reference)
        bellman = self.value - self.utility[:size] - self.choice.continuation + system.before
        self.residual = (
            np.vstack([self.static.residual, motion.T, bellman.T / system.unit]) - excused
        )

    def derivative(self, dz: Array) -> Array:
        system, choice = self.system, self.choice
        dx, padded, d_labour, d_value = system.split(dz)
        d_total = (self.workers * d_labour) @ system.same_group / (system.totals + ~system.staffed)
        d_arrivals = choice.move(self.workers * (d_labour - d_total))
        d_arrivals += choice.redirect(self.workers, d_value)
        d_utility = self.slope * self.static.d_real_wage(dx, padded)[: system.path.size].T
        bellman = d_value - d_utility - system.economy.beta * choice.expect(d_value)
        motion = d_labour - d_arrivals / self.arrivals
        static = self.static.derivative(dx, labour=padded)
        return np.vstack([static, motion.T, bellman.T / system.unit])


def rest(path: Path, trajectory: Trajectory) -> tuple[Economy, Array, Array, Array]:
    """The economy at rest, and its workers, real wages and values; found from the path's end."""
    value, x = path.unknowns(trajectory)
    system, newton = _Stationary(path, trajectory.workers[-1]), Newton()
    labour = np.log(np.where(system.staffed, trajectory.workers[-1] / system.reference, 1))
    z = np.concatenate([x[:, -1], labour, value[-1]])[:, None]
    start = _Point(system, z).residual

    def advance(share: float) -> None:
        goal = tolerance(system.economy) / 100
        z[:] = newton.solve(lambda z, _: _Point(system, z, (1 - share) * start), z, goal)

    try:
        continuation(advance)
    except Stalled as stalled:
        remedy = "Solve the transition with more periods, so that it ends nearer to rest"
        raise ConvergenceError("no steady state was found", stalled.residual, remedy) from None
    point = _Point(system, z)
    refuse_insolvency(point.static)
    workers, size = point.workers[0], path.size
    economy = snapshot(point.static, workers, workers[:, None] * point.choice.shares[0])
    real_wage = np.exp(point.static.real_wage[:, 0] + path.fundamentals.home_production[:, -1])
    real_wage[:size] *= system.economy.real_income / path.economy.real_income
    abroad = point.utility[size:] / (1 - economy.beta)
    padded = np.pad(workers, (0, len(abroad)), constant_values=np.nan)
    return economy.replace(base_year=None), padded, real_wage, np.append(point.value, abroad)

"""Dynamic hat algebra. The checks solve a world in levels, and show the student only its data."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from spatialteach import hat
from spatialteach._types import Array
from spatialteach.model import Economy, Shock
from spatialteach.teaching.labs import Lab, Student, compare, require, unpack
from spatialteach.teaching.labs.checks._levels import World
from spatialteach.teaching.labs.checks._movers import Movers

lab = Lab("Dynamic hat algebra")

_LONG = 130  # periods: β to this power is negligible
_EARLY = slice(20)  # the periods that the terminal condition does not reach


def _path(answer: object, shape: tuple[int, ...], what: str) -> Array:
    require(
        isinstance(answer, np.ndarray) and answer.shape == shape,
        f"Expected {what} to be an array of shape {shape}.",
    )
    return np.asarray(answer)


def _static_path(rng: Generator, sectors: int) -> tuple[Economy, Array, Array, Array]:
    """An economy with a wage in each region and sector, and L̂, Â and log(Ŵ/P̂) [t, n, j]."""
    world = World.draw(rng, sectors)
    world = replace(world, tariff=0 * world.tariff, deficit=0 * world.deficit)
    static = world.observed()
    markets = tuple((region, sector) for region in static.regions for sector in static.sectors)
    moves = rng.uniform(0, 0.3, (len(markets),) * 2) ** 2 + np.eye(len(markets))
    economy = static.replace(
        markets=markets, workers=np.ones(len(markets)), real_income=1.0, migration=moves
    )
    ratio = rng.uniform(0.9, 1.1, (int(rng.integers(6, 9)), len(markets)))
    ratio[0], known = 1, Shock()
    for market, column in zip(markets, ratio.T, strict=True):
        known *= Shock.productivity(*market, ratio=column[1:])
    path = hat.solve(economy, baseline=known, periods=len(ratio) - 1).trajectories["baseline"]
    labour, ratio, real_wage = (
        x.reshape(len(x), -1, sectors) for x in (path.workers, ratio, np.log(path.real_wage))
    )
    return static, labour, ratio, real_wage


def _compare_real_wages(answer: object, right: Array) -> None:
    """Row 0 has no shock, so an error there is in the equations and not in the loop."""
    if isinstance(answer, np.ndarray) and answer.shape == right.shape:
        require(not np.allclose(answer[0], 1), "Those are the ratios Ŵ/P̂. Return their logarithms.")
        require(
            not np.abs(answer[0]).max() > 1e-6,
            "In row 0 nothing has changed, yet your real wages move. A price index sums over "
            "sellers, along a row of π, and demand sums over buyers, down a column.",
        )
    compare(answer, right, "the log changes in real wages", atol=1e-7)


@lab.task(points=2)
def reweight(student: Student, rng: Generator) -> None:
    tastes = Movers.draw(rng, periods=1).tastes
    gain = rng.normal(size=tastes.moving_cost.shape)
    value = rng.normal(size=len(gain))
    before, shares = tastes.choose(value)
    after, right = replace(tastes, moving_cost=tastes.moving_cost - gain).choose(value)
    rise, new = unpack(student(shares, gain, tastes.nu), "rise", "new_shares")
    mistakes = {
        "That is the mean gain at the old shares, but people re-choose.": (shares * gain).sum(1),
        "Divide the gain by ν inside the exponential.": (
            tastes.nu * np.log((shares * np.exp(gain)).sum(axis=1))
        ),
        "You summed over origins (axis 0). Sum over destinations (axis 1).": (
            tastes.nu * np.log((shares * np.exp(gain / tastes.nu)).sum(axis=0))
        ),
    }
    compare(rise, after - before, "the rise in the expected maximum", mistakes=mistakes)
    compare(new, right, "the new shares", adds_to_one=1)

    _, new = unpack(student(shares, tastes.beta * gain[0], tastes.nu), "rise", "new_shares")
    what = "the new shares, when `gain` has one entry for each destination"
    compare(new, tastes.choose(value + gain[0])[1], what)


@lab.task(points=2)
def move_forward(student: Student, rng: Generator) -> None:
    world = Movers.draw(rng, periods=int(rng.integers(6, 10)))
    path, tastes = world.path, world.tastes
    answer = student(world.migration, path.workers[0], world.d_value, tastes.beta, tastes.nu)
    shares, workers = unpack(answer, "shares", "workers")
    start = path.value[0]
    mistakes = {
        "shares[0] is μ[0], not the data μ[−1]: it already responds to d_value[1].": (
            tastes.choose(path.value)[1]
        ),
        "Next period's values are discounted: the gain is β·d_value[t + 1].": (
            tastes.choose(start + (np.cumsum(world.d_value, axis=0)[1:] / tastes.beta))[1]
        ),
        "You reweight the data every time. Reweight the last period's shares.": (
            tastes.choose(start + world.d_value[1:])[1]
        ),
    }
    compare(shares, path.shares, "the shares", mistakes=mistakes, adds_to_one=2)
    backwards = [path.workers[0]]
    for each in path.shares[:-1]:
        backwards.append(each @ backwards[-1])
    mistakes = {"Arrivals add up a column of μ: workers @ shares.": np.array(backwards)}
    compare(workers, path.workers, "the workers", mistakes=mistakes)


@lab.task(points=2)
def value_backward(student: Student, rng: Generator) -> None:
    world = Movers.draw(rng, periods=int(rng.integers(6, 10)))
    path, beta, nu = world.path, world.tastes.beta, world.tastes.nu
    utility = world.utility(path.workers) - world.utility(path.workers)[0]

    def backward(flow: Array, lag: int, beta: float = beta) -> Array:
        change = np.zeros_like(world.d_value)
        for t in range(len(flow) - 1, 0, -1):
            option = path.shares[t - lag] @ np.exp(beta * change[t + 1] / nu)
            change[t] = flow[t] + nu * np.log(option)
        return change

    mistakes = {
        "Use the change in utility from t − 1 to t, not from period 0.": backward(utility, 1),
        "The weights in d_value[t] are shares[t − 1], the earlier of the two dates.": (
            backward(np.diff(utility, axis=0, prepend=0), 0)
        ),
        "Next period's values are discounted: the gain is β·d_value[t + 1].": (
            backward(np.diff(utility, axis=0, prepend=0), 1, beta=1)
        ),
    }
    answer = student(path.shares, utility, beta, nu)
    compare(answer, world.d_value, "the changes in values", mistakes=mistakes, atol=1e-8)


@lab.task(points=3)
def real_wages(student: Student, rng: Generator) -> None:
    data, labour, ratio, right = _static_path(rng, sectors=1)
    gamma, theta = data.value_added_share[:, 0], float(data.theta[0])
    answer = student(data.trade[..., 0], gamma, theta, labour[..., 0], ratio[..., 0])
    _compare_real_wages(answer, right[..., 0])


@lab.task(points=4, draws=2)
def solve_transition(student: Student, rng: Generator) -> None:
    world = Movers.draw(rng, periods=int(rng.integers(20, 30)))
    path, tastes = world.path, world.tastes

    def utility(workers: Array) -> Array:
        require(
            np.shape(workers) == path.workers.shape,
            f"`periods` is T, so `utility_of` wants workers of shape {path.workers.shape}, for "
            f"periods 0 to T. You passed {np.shape(workers)}.",
        )
        return np.asarray(world.utility(workers) - world.utility(path.workers)[0])

    periods = len(path.workers) - 1
    answer = student(utility, world.migration, path.workers[0], tastes.beta, tastes.nu, periods)
    shares, workers = unpack(answer, "shares", "workers")
    mistakes = {
        "These are the shares of the first guess, in which no value changes: iterate.": (
            np.broadcast_to(world.migration, path.shares.shape)
        )
    }
    compare(shares, path.shares, "the shares", mistakes=mistakes, adds_to_one=2, atol=1e-7)
    compare(workers, path.workers, "the workers")


@lab.task(points=4, draws=2)
def solve_counterfactual(student: Student, rng: Generator) -> None:
    world = Movers.draw(rng, _LONG)
    other, base, tastes = world.with_news(rng), world.path, world.tastes
    right = other.after(base)

    def utility_gap(workers: Array) -> Array:
        return other.utility(workers) - world.utility(base.workers)

    cost_gap = other.tastes.moving_cost - tastes.moving_cost
    answer = student(utility_gap, cost_gap, base.shares, base.workers, tastes.beta, tastes.nu)
    delta, shares, workers = unpack(answer, "delta", "shares", "workers")
    delta = _path(delta, (_LONG + 2, len(cost_gap)), "delta")
    shares = _path(shares, base.shares.shape, "the shares")
    workers = _path(workers, base.workers.shape, "the workers")
    require(
        np.allclose(workers[:2], base.workers[:2]),
        "Periods 0 and 1 must have the baseline's workers: they chose before the news.",
    )
    require(np.allclose(shares[0], base.shares[0]), "shares[0] was chosen before the news.")

    def bellman(weights: Array, cost: Array, beta: float = tastes.beta) -> Array:
        """The δ that a mistaken equation gives from the student's own δ of a period later."""
        terms = weights * np.exp((beta * delta[1:, None, :] - cost) / tastes.nu)
        implied = utility_gap(workers) + tastes.nu * np.log(terms.sum(axis=2))
        return np.vstack([0 * delta[0], implied[_EARLY][1:]])

    mistakes = {
        "A higher cost lowers the payoff: subtract cost_gap.": bellman(base.shares, -cost_gap),
        "cost_gap[n, i] is from n to i: you transposed it.": bellman(base.shares, cost_gap.T),
        "The change in costs belongs in δ too.": bellman(base.shares, 0 * cost_gap),
        "Next period's δ is discounted: where is β?": bellman(base.shares, cost_gap, beta=1),
        "The weights in δ are the baseline's shares, not the new ones.": bellman(shares, cost_gap),
        "δ[t] compares two paths at one date, so its weights are shares[t], not shares[t − 1].": (
            bellman(np.roll(base.shares, 1, axis=0), cost_gap)
        ),
    }
    change = (right.value - base.value)[_EARLY]
    compare(delta[_EARLY], change, "delta", mistakes=mistakes, atol=1e-6)
    compare(shares[_EARLY], right.shares[_EARLY], "the shares", adds_to_one=2, atol=1e-7)
    compare(workers[_EARLY], right.workers[_EARLY], "the workers")


@lab.task(points=2)
def welfare(student: Student, rng: Generator) -> None:
    world = Movers.draw(rng, _LONG)
    other, base = world.with_news(rng), world.path
    new, tastes = other.after(base), world.tastes
    gap = other.utility(new.workers) - world.utility(base.workers)
    change, beta = new.value[1] - base.value[1], tastes.beta
    staying = beta ** np.arange(_LONG) @ gap[1:]

    def equivalent(value: Array) -> Array:
        return np.asarray(np.expm1((1 - beta) * value))

    mistakes = {
        "That is the change in value. Turn it into a consumption equivalent.": change,
        "A flow for ever is worth 1/(1 − β) of itself: multiply by 1 − β.": np.expm1(change),
        "That is the log change in consumption. Undo the logarithm.": (1 - beta) * change,
        "That is the real wage alone. Add the option value.": equivalent(staying),
        "The option value has the wrong sign: it rises when fewer stay.": (
            equivalent(2 * staying - change)
        ),
        "Discount to period 1, whose weight is 1, not to period 0.": equivalent(beta * change),
    }
    answer = student(gap, base.shares, new.shares, beta, tastes.nu)
    compare(answer, equivalent(change), "the welfare effects", mistakes=mistakes, atol=1e-7)


@lab.task(points=1)
def half_life(student: Student, rng: Generator) -> None:
    # Straight between kinks at whole periods, so the half-way point is known exactly.
    whole, part = int(rng.integers(2, 9)), rng.uniform(0.1, 0.9)
    periods = [0, 1, 1 + whole, 2 + whole, 15 + whole, 20 + whole]
    done = np.interp(range(21 + whole), periods, [0, 0, 0.5 - part / 8, 0.625 - part / 8, 1, 1])
    mistakes = {
        "Count from period 1, when the news comes.": whole + part + 1,
        "Interpolate between the two periods on either side of half-way.": whole + 1,
    }
    for change in rng.uniform(5, 20, 2) * [1, -1]:
        answer = student(rng.uniform(80, 120) + change * done)
        what = f"the half-life of a {'rise' if change > 0 else 'fall'}"
        compare(answer, whole + part, what, mistakes=mistakes)


@lab.task(points=4, draws=2)
def sector_real_wages(student: Student, rng: Generator) -> None:
    data, labour, ratio, right = _static_path(rng, sectors=2)
    answer = student(data, labour, ratio)
    if isinstance(answer, np.ndarray) and answer.shape == right.shape:
        miss = answer - right
        on_average = (data.consumption_shares * miss).sum(axis=2)
        require(
            not np.abs(on_average).max() < 1e-7 < 1e-4 < np.abs(miss).max(),
            "You divided each wage by its own sector's price. Everyone buys the whole basket.",
        )
    _compare_real_wages(answer, right)

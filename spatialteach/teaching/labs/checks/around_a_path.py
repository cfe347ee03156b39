"""First order around a path. Derivatives are checked by differences, and paths by one system."""

from collections.abc import Callable
from functools import reduce

import numpy as np
from numpy.random import Generator

from spatialteach._types import Array
from spatialteach.teaching.labs import Lab, Student, compare, require, unpack
from spatialteach.teaching.labs.checks._paths import random_path, stacked
from spatialteach.teaching.perturbation.first import Linear, times

lab = Lab("Around a path")


def _jacobian(function: Callable[[Array], Array], size: int) -> Array:
    return np.stack([function(h) - function(-h) for h in 1e-5 * np.eye(size)], axis=1) / 2e-5


@lab.task(points=1)
def crowding(student: Student, rng: Generator) -> None:
    income, theta = rng.dirichlet(np.full(rng.integers(3, 6), 4)), rng.uniform(2, 5)

    def real_wage(workers: Array) -> Array:
        output = (1 + theta) / theta * np.log(income @ np.exp(theta / (1 + theta) * workers))
        return np.asarray((output - workers) / (1 + theta))

    mistakes = {
        "More workers anywhere also raise world output.": -np.eye(len(income)) / (1 + theta)
    }
    compare(student(income, theta), _jacobian(real_wage, len(income)), "G", mistakes=mistakes)


@lab.task(points=2)
def mobility(student: Student, rng: Generator) -> None:
    path = random_path(rng)
    shares, workers, ratio = path.D[0], path.workers[0], path.beta / path.nu

    def arrivals(plan: Array) -> Array:
        new = shares * np.exp(ratio * plan)
        return np.asarray(np.log(workers / new.sum(axis=1) @ new))

    carry, pull = unpack(student(shares, workers, path.beta, path.nu), "E", "B")
    right = _jacobian(lambda x: np.log(workers * np.exp(x) @ shares), len(workers))
    mistakes = {"Weight each origin by its workers.": shares.T / shares.sum(axis=0)[:, None]}
    compare(carry, right, "E", mistakes=mistakes, adds_to_one=1)
    identity = np.eye(len(workers))
    mistakes = {
        "The order is E @ D.": ratio * (identity - shares @ right),
        "Next period's values are discounted: where is β?": (identity - right @ shares) / path.nu,
        "Shares add up to one: subtract each origin's mean of w, D @ w.": ratio * identity,
    }
    compare(pull, _jacobian(arrivals, len(workers)), "B", mistakes=mistakes, atol=1e-8)


@lab.task(points=3)
def riccati(student: Student, rng: Generator) -> None:
    path = random_path(rng)
    nothing, identity = 0 * path.workers, np.eye(path.workers.shape[1])
    right = np.array(
        [[stacked(path, nothing, t, x)[0][t] for x in identity] for t in range(path.last + 1)]
    ).swapaxes(1, 2)
    slopes, damping = unpack(student(path), "P", "K")
    require(
        np.shape(slopes) == right.shape,
        f"P should have the shape {right.shape}, for periods 0 to T. Yours has {np.shape(slopes)}.",
    )
    mistakes = {"The last period lasts for ever: P[T] is a present value.": path.G[-1]}
    compare(np.asarray(slopes)[-1], right[-1], "P[T]", mistakes=mistakes)
    expected = np.linalg.inv(identity - path.B[:-1] @ right[1:])
    ahead, carry = path.D[-2] @ right[-1], path.E[-2]
    mistakes = {
        "Crowding damps a move: l[t + 1] is K @ E @ l[t], not E @ l[t].": (
            path.G[-2] + path.beta * ahead @ carry
        ),
        "Next period's values are discounted: where is β?": (
            path.G[-2] + ahead @ expected[-1] @ carry
        ),
    }
    compare(np.asarray(slopes)[-2], right[-2], "P[T − 1]", mistakes=mistakes)
    compare(slopes, right, "P")
    compare(damping, expected, "K (periods 0 to T − 1)")


@lab.task(points=2)
def intercepts(student: Student, rng: Generator) -> None:
    path = random_path(rng)
    linear, logs = Linear(path), rng.normal(0, 0.1, path.workers.shape)
    flow, (slopes, damping) = linear.flow(logs), linear.matrices
    right = [stacked(path, flow, t, 0 * flow[0])[0][t] for t in range(path.last + 1)]
    alone, short = [right[-1]], flow.copy()
    for t in reversed(range(path.last)):
        alone.insert(0, flow[t] + path.beta * path.D[t] @ alone[0])
    short[-1] -= path.beta * path.D[-1] @ flow[-1]
    mistakes = {
        "More output lowers its price: the flow is (I + G) a.": linear.intercepts(logs),
        "You left out the crowd: q[t + 1] draws K @ B @ q[t + 1] workers, and P values them.": (
            np.array(alone)
        ),
        "The last period lasts for ever: q[T] is a present value.": linear.intercepts(short),
    }
    compare(student(path, slopes, damping[:-1], logs), np.array(right), "q", mistakes=mistakes)


@lab.task(points=2)
def forecasts(student: Student, rng: Generator) -> None:
    growth = rng.normal(0.01, 0.02, rng.integers(4, 8))
    prior, prior_sd, noise_sd = rng.uniform(0.01, 0.05, 3).tolist()

    def filtered(doubt: float, noise: float) -> Array:
        """One observation at a time, as a Kalman filter does, from these two variances."""
        estimate, rows = prior, [prior * np.arange(len(growth) + 1)]
        for t, seen in enumerate(growth, 1):
            gain = doubt / (doubt + noise)
            estimate, doubt = estimate + gain * (seen - estimate), (1 - gain) * doubt
            rows.append(np.cumsum([0, *growth[:t], *[estimate] * (len(growth) - t)]))
        return np.array(rows)

    right = filtered(prior_sd**2, noise_sd**2)
    mistakes = {
        "Those are growth rates. Add them up.": np.diff(right, prepend=0),
        "Weight by one over the variances: square the two spreads.": filtered(prior_sd, noise_sd),
        "Your workers never learn. Extrapolate at the posterior mean.": filtered(0, 1),
    }
    compare(student(growth, prior, prior_sd, noise_sd), right, "the forecasts", mistakes=mistakes)


@lab.task(points=4)
def evolve(student: Student, rng: Generator) -> None:
    path = random_path(rng)
    linear, right = Linear(path), 0 * path.workers
    beliefs = rng.normal(0, 0.1, (path.last + 1, *right.shape))
    for t in range(1, path.last):
        right[t + 1] = stacked(path, linear.flow(beliefs[t]), t, right[t])[1][t + 1]
    q = np.array([linear.intercepts(linear.flow(each)) for each in beliefs])
    dates = np.arange(len(q))
    before = np.maximum(dates - 1, 0)
    mistakes = {
        "Nobody acts on a belief in period 0: l[1] is zero.": linear.forward(q[before, dates], 0),
        "The moves of period t look at q[t + 1], not q[t].": linear.forward(q[before, before]),
        "The moves of period t are made on beliefs[t], not on beliefs[t + 1].": (
            linear.forward(q[dates, dates])
        ),
        "That is period 1's plan. Make a new one in each period.": (
            linear.solve(linear.flow(beliefs[1]))[1]
        ),
    }
    compare(student(path, beliefs), right, "the workers", mistakes=mistakes)


@lab.task(points=2)
def enjoyed(student: Student, rng: Generator) -> None:
    path = random_path(rng)
    logs, workers = rng.normal(0, 0.1, (2, *path.workers.shape))
    flow = logs + times(path.G, logs + workers)
    where, right = np.eye(flow.shape[1]), 0 * flow[0]
    for t in range(1, 600):  # follow each region's workers forwards
        now = min(t, path.last)
        right, where = right + where @ flow[now], path.beta * where @ path.D[now]
    last = path.beta ** (path.last - 1) * reduce(np.matmul, path.D[1:-1])
    tail = np.linalg.solve(np.eye(len(right)) - path.beta * path.D[-1], flow[-1]) - flow[-1]
    mistakes = {
        "That is the value in period 0. Stop at period 1.": flow[0] + path.beta * path.D[0] @ right,
        "The last period lasts for ever: its value is a present value.": right - last @ tail,
    }
    compare(student(path, logs, workers), right, "the values in period 1", mistakes=mistakes)

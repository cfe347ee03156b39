"""Second order and groups. Curvature is checked by differences of the nonlinear equations."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from spatialteach._types import Array
from spatialteach.teaching.labs import Lab, Student, compare, require, unpack
from spatialteach.teaching.labs.checks._paths import random_path
from spatialteach.teaching.perturbation import groups, second
from spatialteach.teaching.perturbation.first import Linear, times

lab = Lab("Uncertainty and disagreement")


def _curvature(function: Callable[[float], Array]) -> Array:
    """The coefficient of s² in function(s)."""
    return (function(1e-3) - 2 * function(0) + function(-1e-3)) / 2e-6


def _two_groups(rng: Generator) -> tuple[Linear, Array, Array]:
    linear, share = Linear(random_path(rng)), rng.uniform(0.15, 0.4)
    return linear, rng.normal(0, 0.1, (2, *linear.path.workers.shape)), np.array([share, 1 - share])


@lab.task(points=1)
def variance(student: Student, rng: Generator) -> None:
    weights = random_path(rng).D
    x = rng.normal(0, 0.5, weights.shape[:2])
    right = 2 * _curvature(lambda s: np.log(times(weights, np.exp(s * x))))
    mistakes = {
        "Subtract the square of the mean.": times(weights, x**2),
        "Return the whole variance. The later tasks halve it.": right / 2,
    }
    compare(student(weights, x), right, "the variances", mistakes=mistakes, atol=1e-6)


@lab.task(points=2)
def utility_terms(student: Student, rng: Generator) -> None:
    path = random_path(rng, averse=True)
    logs, workers = rng.normal(0, 0.3, (2, *path.workers.shape))
    rho, power = path.theta / (1 + path.theta), 1 - path.sigma

    def utility(s: float) -> Array:
        supply = s * (logs + workers)
        output = np.log(times(path.income[:, None], np.exp(rho * supply))) / rho
        real_wage = s * logs + (1 - rho) * (output - supply)
        return np.asarray(path.slope * np.expm1(power * real_wage) / power)

    right, (aversion, trade) = _curvature(utility), second.utility_terms(path, logs, workers)
    mistakes = {
        "That is risk aversion alone. Add the gain from trade.": aversion,
        "That is the gain from trade alone. Add risk aversion.": trade,
        "Multiply by marginal utility, path.slope.": right / path.slope,
        "ω has y/(1 + θ), not y: the gain from trade needs that factor.": (
            aversion + (1 + path.theta) * trade
        ),
        "Return one array: the sum of the two terms.": np.array([aversion, trade]),
    }
    compare(student(path, logs, workers), right, "the terms", mistakes=mistakes, atol=1e-6)


@lab.task(points=3)
def mobility_terms(student: Student, rng: Generator) -> None:
    path = random_path(rng)
    workers, plan = rng.normal(0, 0.3, (2, *path.workers.shape))
    pull = path.beta / path.nu * plan

    def log_sum(s: float) -> Array:
        return np.log(times(path.D, np.exp(s * pull)))

    def arrivals(s: float) -> Array:
        leaving = path.workers * np.exp(s * workers - log_sum(s))
        return np.asarray(s * pull + np.log(times(path.D.swapaxes(1, 2), leaving)))

    option, moved = unpack(student(path, workers, plan), "option", "m")
    right = path.nu * _curvature(log_sum)
    mistakes = {
        "The value moves by νΛ: multiply by ν.": right / path.nu,
        "z is β/ν times the plan: where is β?": right / path.beta**2,
    }
    compare(option, right, "the option values", mistakes=mistakes, atol=1e-6)
    origins = second.variance(path.E, workers - times(path.D, pull)) / 2
    mistakes = {"The shares have a second-order term too: subtract ½ E var(z).": origins}
    compare(moved, _curvature(arrivals), "m", mistakes=mistakes, atol=1e-6)


@lab.task(points=4)
def mean_path(student: Student, rng: Generator) -> None:
    linear = Linear(random_path(rng, averse=True))
    shape, dates = linear.path.workers.shape, rng.choice([2, 3, 4, 5], 2, replace=False).tolist()
    risks = {t: rng.normal(0, 0.3, shape) * (np.arange(shape[0]) >= t)[:, None] for t in dates}
    *flows, arrivals = second.terms(linear, risks).values()
    too_soon = np.zeros((2, *shape))
    for t, effect in risks.items():
        plan = np.zeros(shape)
        plan[t - 1] = linear.solve(linear.flow(effect), t)[0][t]
        too_soon += second.mobility_terms(linear.path, 0 * plan, plan)
    flow, slope = np.sum(flows, axis=0), linear.path.slope

    def slipped(scale: Array | float, lead: int) -> Array:
        """The values if first-order flows are divided by ``scale``, and plan[t] is v[t + lead]."""
        e, m = np.zeros((2, *shape))
        for t, effect in risks.items():
            value, workers = linear.solve(linear.flow(effect) / scale, t)
            plan = value[np.minimum(np.arange(len(value)) + lead, len(value) - 1)]
            plan[:t] = 0
            option, moved = second.mobility_terms(linear.path, workers, plan)
            e += option + sum(second.utility_terms(linear.path, effect, workers))
            m += moved
        return linear.solve(e, 1, m)[0]

    mistakes = {
        "Those who move just before the news cannot act on it: their plan is zero.": (
            linear.solve(flow + too_soon[0], 1, arrivals + too_soon[1])[0]
        ),
        "You left out m.": linear.solve(flow)[0],
        "plan[t] is v[t + 1], not v[t].": slipped(1, 0),
        "At first order, e is path.slope times (I + G) a.": slipped(slope, 1),
    }
    value, workers = unpack(student(linear.path, risks), "v", "l")
    right = second.mean_path(linear, risks)
    compare(value, right[0], "the values", mistakes=mistakes)
    compare(workers, right[1], "the workers")


@lab.task(points=3)
def move_groups(student: Student, rng: Generator) -> None:
    linear, q, sizes = _two_groups(rng)
    mistakes = {
        "Each group is crowded by the total, and not by its own members alone.": (
            np.stack([linear.forward(x) for x in q])
        ),
        "Weight the groups by their sizes.": groups.forward(linear, q, np.full(2, 0.5)),
    }
    right = groups.forward(linear, q, sizes)
    path, uncrowded = linear.path, np.zeros_like(q)
    for t in range(1, path.last):
        uncrowded[:, t + 1] = uncrowded[:, t] @ path.E[t].T + q[:, t + 1] @ path.B[t].T
    mistakes["You left out the crowd: each group expects P @ total as well as its q."] = uncrowded
    answer = student(path, q, sizes)
    if np.shape(answer) == q.shape:
        require(
            not np.any(np.asarray(answer)[:, :2]), "Periods 0 and 1 precede the news: l is zero."
        )
    compare(answer, right, "the groups' workers", mistakes=mistakes)


@lab.task(points=3)
def best_reply(student: Student, rng: Generator) -> None:
    linear, flows, sizes = _two_groups(rng)
    others = rng.normal(0, 0.3, flows.shape)
    mistakes = {
        "That is Assumption 1. The other group acts on `other`.": linear.intercepts(flows[0]),
        "`size` is this group's share, and the other's is 1 − size.": (
            groups.reply(linear, flows, sizes[::-1], others)[0]
        ),
        "The others' moves of period t are made on other[t + 1], not other[t].": (
            groups.reply(linear, flows, sizes, np.roll(others, 1, axis=1))[0]
        ),
    }
    answer = student(linear.path, flows[0], float(sizes[0]), others[1])
    compare(answer, groups.reply(linear, flows, sizes, others)[0], "r", mistakes=mistakes)

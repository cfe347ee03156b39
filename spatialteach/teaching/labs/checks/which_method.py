"""Solve one small risk exactly and by three shortcuts, and measure how their errors grow."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spatialteach._types import Array
from spatialteach.equilibrium.mobility import Mobility
from spatialteach.equilibrium.utility import utility_gain
from spatialteach.teaching.labs import Lab, Student, compare, unpack

lab = Lab("Which method when?")

_STEP = 0.01


class _Model(NamedTuple):
    costs: Array
    beta: float
    nu: float
    eta: float
    sigma: float


@dataclass(frozen=True)
class _Tree:
    """Branches of log productivity ``a`` [branch, t, n], which part in the period ``revealed``."""

    a: Array
    chances: Array
    revealed: int
    start: Array
    model: _Model

    @classmethod
    def draw(cls, rng: Generator) -> "_Tree":
        branches, regions, periods, revealed = map(int, rng.integers([2, 4, 7, 2], [4, 6, 10, 5]))
        nu = rng.uniform(1.5, 2.5)
        costs = nu * rng.uniform(2, 3.5, (regions, regions)) * (1 - np.eye(regions))
        model = _Model(costs, rng.uniform(0.8, 0.9), nu, rng.uniform(0.1, 0.2), rng.uniform(2, 3))
        a = rng.normal(0, 0.15, (branches, periods, regions))
        a[:, :revealed] = a[0, :revealed]
        chances = rng.dirichlet(3.0 ** np.arange(1, branches + 1))
        return cls(a, chances, revealed, rng.uniform(0.8, 1.2, regions), model)

    @property
    def arguments(self) -> tuple[object, ...]:
        return self.a, self.chances, self.revealed, self.start, self.model

    def sides(self, values: Array, workers: Array) -> Array:
        """The right sides of both equations, for every branch and period at once."""
        costs, beta, nu, eta, sigma = self.model
        ahead = np.concatenate([values[:, 1:], np.zeros_like(values[:, :1])], axis=1)
        ahead[:, : self.revealed] = np.tensordot(self.chances, ahead[:, : self.revealed], axes=1)
        choice = Mobility(np.exp(-costs / nu), beta, nu).choose(ahead.reshape(-1, len(costs)))
        moved = np.roll(choice.move(workers.reshape(-1, len(costs))).reshape(ahead.shape), 1, 1)
        moved[:, 0] = self.start
        utility = utility_gain(np.ones(1), self.a - eta * np.log(workers), sigma)
        return np.array([utility + choice.continuation.reshape(ahead.shape), moved])

    def solve(self) -> Array:
        """Values and workers. The draws are mild enough for this to settle in 100 rounds or so."""
        x = np.ones((2, *self.a.shape))
        for _ in range(2000):
            step = self.sides(*x) - x
            if np.abs(step).max() < 1e-11:
                return x
            x += 0.7 * step
        raise AssertionError("the check's own solver did not settle")

    def on_the_mean(self, chances: Array) -> Array:
        mean = np.broadcast_to(np.tensordot(chances, self.a, axes=1), self.a.shape)
        return replace(self, a=mean, revealed=0).solve()

    def replanned(self, planned: Array) -> Array:
        """After the news, each branch is foreseen from where the plan has put the workers."""
        news = self.revealed
        after = replace(self, a=self.a[:, news:], revealed=0, start=planned[1, 0, news]).solve()
        return np.concatenate([planned[:, :, :news], after], axis=2)


def _compare_paths(answer: object, right: Array, kind: str, mistakes: dict[str, Array]) -> None:
    for part, given in enumerate(unpack(answer, f"values{kind}", f"workers{kind}")):
        what = f"the {('values', 'workers')[part]}{kind}"
        wrong = {advice: x[part] for advice, x in mistakes.items()}
        compare(given, right[part], what, mistakes=wrong, rtol=0, atol=1e-7)


def _misdated(tree: _Tree) -> dict[str, _Tree]:
    """The trees that a student has in mind who slips on who knows what, and when."""
    even = np.full(len(tree.chances), 1 / len(tree.chances))
    return {
        "Your workers know their branch from the start.": replace(tree, revealed=0),
        "Those who choose at the end of period revealed − 1 do not know their branch yet.": replace(
            tree, revealed=tree.revealed - 1
        ),
        "Those who choose at the end of period revealed already know their branch.": replace(
            tree, revealed=tree.revealed + 1
        ),
        "Weight the branches by their chances.": replace(tree, chances=even),
    }


@lab.task(points=2)
def residuals(student: Student, rng: Generator) -> None:
    tree = _Tree.draw(rng)
    guess = rng.uniform(0.7, 1.3, (2, *tree.a.shape))
    mistakes = {advice: guess - x.sides(*guess) for advice, x in _misdated(tree).items()}
    answer = student(*guess, *tree.arguments)
    _compare_paths(answer, guess - tree.sides(*guess), "' residuals", mistakes)


@lab.task(points=3, draws=2)
def solve_tree(student: Student, rng: Generator) -> None:
    tree = _Tree.draw(rng)
    mistakes = {advice: x.solve() for advice, x in _misdated(tree).items()}
    _compare_paths(student(*tree.arguments), tree.solve(), "", mistakes)


@lab.task(points=3, draws=2)
def replan(student: Student, rng: Generator) -> None:
    tree = _Tree.draw(rng)
    planned, even = tree.on_the_mean(tree.chances), np.full(len(tree.a), 1 / len(tree.a))
    restarted = planned.copy()
    restarted[1, :, tree.revealed] = tree.start
    mistakes = {
        "That is the exact tree. Until the news, these workers are sure of the mean.": tree.solve(),
        "Your workers never hear the news: solve again in each branch.": planned,
        "Weight the branches by their chances.": tree.replanned(tree.on_the_mean(even)),
        "Start again from the workers of the first plan in period revealed.": tree.replanned(
            restarted
        ),
    }
    _compare_paths(student(*tree.arguments), tree.replanned(planned), "", mistakes)


@lab.task(points=2)
def taylor(student: Student, rng: Generator) -> None:
    level, slope, bend = rng.uniform(1, 2, (3, int(rng.integers(3, 7))))
    size = rng.uniform(0.2, 0.6)

    def solve(x: float) -> Array:
        """Its quartic is flat at zero, to rounding, over one step but not over ``size``."""
        return np.asarray(level + slope * x + bend * x**2 + max(abs(x) - 2 * _STEP, 0) ** 4)

    first, second = unpack(student(solve, size), "first order", "second order")
    tangent = level + slope * size
    mistakes = {
        "Step both ways from zero: a one-sided slope is bent.": tangent + bend * _STEP * size,
        "That is the exact answer at size. Call solve only at 0 and ±0.01.": solve(size),
    }
    compare(first, tangent, "the first-order answer", mistakes=mistakes)
    mistakes = {"The second derivative comes with a half.": tangent + 2 * bend * size**2}
    compare(second, tangent + bend * size**2, "the second-order answer", mistakes=mistakes)


def _errors(rng: Generator, sizes: Array, order: float) -> Array:
    return np.asarray(rng.uniform(0.5, 5) * sizes**order * rng.lognormal(0, 0.1, len(sizes)))


def _sizes(rng: Generator) -> Array:
    return np.asarray(np.geomspace(0.01, rng.uniform(0.1, 0.4), int(rng.integers(4, 7))))


def _line(sizes: Array, errors: Array) -> Array:
    return np.asarray(np.polyfit(np.log(sizes), np.log(errors), 1))


@lab.task(points=1)
def power_law(student: Student, rng: Generator) -> None:
    sizes = _sizes(rng)
    errors = _errors(rng, sizes, rng.uniform(1, 4))
    slope, intercept = _line(sizes, errors)
    constant, order = unpack(student(sizes, errors), "constant", "order")
    mistakes = {"Take logs of both.": np.polyfit(sizes, errors, 1)[0]}
    compare(order, slope, "the order", mistakes=mistakes)
    compare(constant, np.exp(intercept), "the constant")


@lab.task(points=1)
def crossing(student: Student, rng: Generator) -> None:
    sizes = _sizes(rng)
    one, other = _errors(rng, sizes, 2), 10 * _errors(rng, sizes, 3)
    slope, intercept = _line(sizes, one / other)
    compare(student(sizes, one, other), np.exp(-intercept / slope), "the size")

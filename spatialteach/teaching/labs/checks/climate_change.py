"""Climate change on islands. Each check solves a world in levels, and shows only its moves."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.special import logsumexp, softmax

from spatialteach._types import Array
from spatialteach.teaching.labs import Lab, Student, compare, unpack

lab = Lab("Climate change")

_NO_BETA = "Next period's values are discounted: where is β?"


@dataclass(frozen=True)
class _Islands:
    """Places whose values are ``resting`` while utility is ``flow``, with moving costs [n, i]."""

    flow: Array
    costs: Array
    resting: Array
    beta: float
    nu: float

    @classmethod
    def draw(cls, rng: Generator) -> "_Islands":
        size, beta, nu = int(rng.integers(3, 6)), rng.uniform(0.85, 0.95), rng.uniform(1.5, 3)
        costs = nu * rng.uniform(1.5, 3, (size, size)) * (1 - np.eye(size))
        resting = rng.normal(size=size)
        flow = resting - nu * logsumexp((beta * resting - costs) / nu, axis=1)
        return cls(flow, costs, resting, beta, nu)

    @property
    def data(self) -> tuple[Array, float, float]:
        """What the student is given: the shares who move, β and ν."""
        return self.moves(np.zeros_like(self.resting)), self.beta, self.nu

    def path(self, rng: Generator, periods: int | None = None) -> Array:
        """Some changes in utility, [t, n]."""
        shape = (periods or int(rng.integers(7, 12)), len(self.flow))
        return np.cumsum(rng.normal(0, 0.3, shape), axis=0)

    def moves(self, ahead: Array) -> Array:
        return np.asarray(softmax((self.beta * (self.resting + ahead) - self.costs) / self.nu, 1))

    def values(self, utility: Array, after: Array | float = 0.0) -> Array:
        """V[t] − ``resting``, where that difference is ``after`` once ``utility`` ends."""
        rows = [self.resting + after]
        for change in utility[::-1]:
            best = self.nu * logsumexp((self.beta * rows[-1] - self.costs) / self.nu, axis=1)
            rows.append(self.flow + change + best)
        return np.asarray(np.array(rows[:0:-1]) - self.resting)

    def workers(self, values: Array, start: Array) -> Array:
        rows = [start]
        for ahead in values[1:]:
            rows.append(rows[-1] @ self.moves(ahead))
        return np.array(rows)

    def expected(self, scenarios: Array, chances: Array, revealed: int) -> Array:
        ahead = chances @ np.array([self.values(each)[revealed] for each in scenarios])
        return np.asarray(self.values(scenarios[0, :revealed], ahead)[0])


@lab.task(points=1)
def log_productivity(student: Student, rng: Generator) -> None:
    celsius = rng.uniform(5, 22, 4) + np.cumsum(rng.uniform(0, 0.5, (rng.integers(5, 9), 4)), 0)
    b1, b2, theta = rng.uniform(1, 3, 3), rng.uniform(-0.15, -0.04, 3), rng.uniform(3, 6)

    def level(x: Array) -> Array:
        return np.asarray(b1 * x[..., None] + b2 * x[..., None] ** 2)

    right = (level(celsius) - level(celsius[0])) / theta
    mistakes = {
        "That is the change in the Fréchet scale z. Productivity is z^(1/θ).": theta * right,
        "You squared the change in temperature. The formula has the change in its square.": (
            level(celsius - celsius[0]) / theta
        ),
        "That is the level. Subtract the first row, so that today's is zero.": level(celsius)
        / theta,
    }
    compare(student(celsius, b1, b2, theta), right, "log productivity", mistakes=mistakes)


@lab.task(points=2)
def values(student: Student, rng: Generator) -> None:
    world = _Islands.draw(rng)
    utility, (shares, beta, nu) = world.path(rng), world.data

    def backward(future: Callable[[Array], Array]) -> Array:
        rows = [np.zeros(len(shares))]
        for flow in utility[::-1]:
            rows.append(flow + future(rows[-1]))
        return np.array(rows[:0:-1])

    mistakes = {
        "That is the value of staying for ever. Workers can also move.": backward(
            lambda v: beta * v
        ),
        "Your workers move as they always did. They choose again, so take the log of a mean of "
        "exponentials, and not a mean.": backward(lambda v: beta * shares @ v),
        _NO_BETA: backward(lambda v: nu * np.log(shares @ np.exp(v / nu))),
        "Sum over destinations: shares @ x, with no transpose.": (
            backward(lambda v: nu * np.log(np.exp(beta * v / nu) @ shares))
        ),
    }
    answer = student(utility, shares, beta, nu)
    compare(answer, world.values(utility), "the changes in values", mistakes=mistakes)


@lab.task(points=2)
def population(student: Student, rng: Generator) -> None:
    world = _Islands.draw(rng)
    value, start = world.values(world.path(rng)), rng.dirichlet(np.full(len(world.flow), 5))
    reversed_ = [start]
    for ahead in value[1:]:
        reversed_.append(world.moves(ahead) @ reversed_[-1])
    mistakes = {
        "Arrivals add up a column of μ: workers @ shares.": np.array(reversed_),
        _NO_BETA: world.workers(value / world.beta, start),
        "Your workers look at this period's values. A move in t is for the sake of t + 1.": (
            world.workers(np.roll(value, 1, axis=0), start)
        ),
        "Your workers ignore the values, and move as they always did.": world.workers(
            0 * value, start
        ),
    }
    answer = student(value, start, *world.data)
    compare(answer, world.workers(value, start), "the workers", adds_to_one=1, mistakes=mistakes)


@lab.task(points=1)
def consumption_equivalent(student: Student, rng: Generator) -> None:
    right = rng.uniform(-0.3, 0.2, rng.integers(3, 7))
    beta, sigma = rng.uniform(0.85, 0.95), rng.uniform(2, 4)
    change = ((1 + right) ** (1 - sigma) - 1) / (1 - sigma) / (1 - beta)
    mistakes = {
        "That is the formula for log utility. Use σ.": np.expm1((1 - beta) * change),
        "That is 1 + λ.": 1 + right,
    }
    compare(student(change, beta, sigma), right, "the consumption equivalents", mistakes=mistakes)


@lab.task(points=2)
def loadings(student: Student, rng: Generator) -> None:
    periods, rho = int(rng.integers(6, 10)), rng.uniform(0.7, 0.95)
    sizes = np.sort(rng.uniform(0.1, 0.4, periods)) * (np.arange(periods) > 0)

    def responses(news: Array) -> Array:
        paths = np.diag(news)
        for t in range(1, periods):
            paths[:, t] += rho * paths[:, t - 1]
        return paths

    right = responses(sizes)
    spread = np.sqrt((right**2).sum(axis=0))
    once = np.sqrt(np.abs(spread**2 - rho * np.append(0, spread[:-1]) ** 2))
    mistakes = {
        "The variance of ρ·x is ρ² times that of x.": responses(once),
        "Each surprise has the whole spread of its period. Part of that is inherited from earlier "
        "surprises: subtract it, in variances.": responses(spread),
        "Your surprises never fade. Multiply by ρ for each period since.": np.triu(
            np.outer(sizes, np.ones(periods))
        ),
    }
    compare(student(spread, rho), right, "the loadings", mistakes=mistakes)


@lab.task(points=2)
def expected_value(student: Student, rng: Generator) -> None:
    world = _Islands.draw(rng)
    utility, revealed = world.path(rng), int(rng.integers(2, 5))
    chances = rng.dirichlet(np.full(rng.integers(2, 5), 4))
    scenarios = np.array([utility + world.path(rng, len(utility)) for _ in chances])
    scenarios[:, :revealed] = utility[:revealed]
    mistakes = {
        "Your workers know their scenario from the start. Average the values of the period in "
        "which it is revealed, and only then step back.": (
            chances @ np.array([world.values(each)[0] for each in scenarios])
        ),
        "You averaged the utilities, so your workers never learn the scenario.": world.values(
            np.tensordot(chances, scenarios, 1)
        )[0],
        "Your workers learn a period late. Those who move in `revealed` know the scenario.": (
            world.expected(scenarios, chances, revealed + 1)
        ),
        "Your workers learn a period early. Average the values of the period `revealed`.": (
            world.expected(scenarios, chances, revealed - 1)
        ),
    }
    right = world.expected(scenarios, chances, revealed)
    answer = student(scenarios, chances, revealed, *world.data)
    compare(answer, right, "today's values", mistakes=mistakes)


@lab.task(points=3)
def cost_of_risk(student: Student, rng: Generator) -> None:
    world = _Islands.draw(rng)
    utility, revealed = world.path(rng), int(rng.integers(2, 5))
    slope, bend = (world.path(rng, len(utility)) for _ in range(2))
    slope[:revealed] = bend[:revealed] = 0

    def by_trees(first: Array, second: Array, known: int = revealed) -> Array:
        """Two small exact trees, with Richardson's extrapolation to a tree of no size."""

        def cost(size: float) -> Array:
            branches = np.array([utility + x * first + x**2 / 2 * second for x in (size, -size)])
            expected = world.expected(branches, np.full(2, 0.5), known)
            return np.asarray((expected - world.values(utility)[0]) / size**2)

        return np.asarray((4 * cost(0.01) - cost(0.02)) / 3)

    def by_recursion(ahead: Array, known: int = revealed) -> Array:
        """h[0]/2, if the moves of period t are made on the values ``ahead`` [t]."""
        y = h = np.zeros(len(world.flow))
        for t in reversed(range(len(utility))):
            mu, beta = world.moves(ahead[t]), world.beta
            option = beta**2 / world.nu * (mu @ y**2 - (mu @ y) ** 2) * (t >= known)
            y, h = slope[t] + beta * mu @ y, bend[t] + beta * mu @ h + option
        return h / 2

    value = world.values(utility)
    mistakes = {
        "You used the old shares. μ[t] is tilted by the values of `utility`: use `moves`.": (
            by_recursion(0 * value)
        ),
        "μ[t] is tilted by the values of t + 1, not of t.": by_recursion(value),
        "Before `revealed` nobody can act on ε, so the variance term drops out.": (
            by_recursion(np.roll(value, -1, axis=0), known=0)
        ),
        "You left out the option value: the variance of y over each origin's destinations.": (
            by_trees(0 * slope, bend)
        ),
        "Your workers react to ε before they see it. The variance term starts with the moves "
        "made in the period `revealed`.": by_trees(slope, bend, revealed - 1),
    }
    answer = student(utility, slope, bend, revealed, *world.data)
    compare(answer, by_trees(slope, bend), "the effects", mistakes=mistakes, rtol=1e-5, atol=1e-6)


@lab.task(points=2)
def with_skeptics(student: Student, rng: Generator) -> None:
    world = _Islands.draw(rng)
    value, (shares, _, _) = world.values(world.path(rng)), world.data
    start, conversion = rng.uniform(0.05, 0.2, (2, len(shares))), rng.uniform(0.05, 0.3)

    def both(rate: float, *, first: bool = False) -> Array:
        switch, rows = np.array([[1, rate], [0, 1 - rate]]), [start]
        for ahead in value[1:]:
            here = switch @ rows[-1] if first else rows[-1]
            there = np.array([here[0] @ world.moves(ahead), here[1] @ shares])
            rows.append(there if first else switch @ there)
        return np.stack(rows, axis=1)

    answers = unpack(student(value, *start, conversion, *world.data), "believers", "skeptics")
    for k, name in enumerate(("the believers", "the sceptics")):
        mistakes = {
            "Nobody changes their mind. Use `conversion`.": both(0)[k],
            "Sceptics come round after they have moved, not before.": (
                both(conversion, first=True)[k]
            ),
        }
        compare(answers[k], both(conversion)[k], name, mistakes=mistakes)

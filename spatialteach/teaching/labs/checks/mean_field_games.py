"""Solve the master equation on a grid, and measure its errors. The checks run the package."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from spatialteach import mfg
from spatialteach._types import Array
from spatialteach.equilibrium.mobility import Mobility
from spatialteach.mfg.lives import Lives
from spatialteach.model import Economy
from spatialteach.numerics.interpolation import Spline, TwoNearest
from spatialteach.teaching.labs import Lab, Student, compare, unpack

lab = Lab("Mean field games")


def _costs(rng: Generator, jobs: int) -> Array:
    return np.asarray(rng.uniform(3, 5, (jobs, jobs)) * (1 - np.eye(jobs)))


@dataclass(frozen=True)
class _Solved:
    """A random game on a grid of two points, between which two-point weights cannot jump."""

    game: mfg.Game
    chain: mfg.Chain
    risk: Array
    solution: mfg.Solution

    @classmethod
    def draw(cls, rng: Generator) -> "_Solved":
        jobs = int(rng.integers(3, 6))
        economy = Economy.from_arrays(
            regions=[f"R{n}" for n in range(jobs)],
            trade=np.ones((jobs, jobs)),
            workers=np.full(jobs, 1 / jobs),
            beta=rng.uniform(0.7, 0.85),
            nu=rng.uniform(1.2, 2),
            theta=2,
        )
        game = mfg.Game(economy=economy, moving_costs=_costs(rng, jobs))
        chain, risk = mfg.Chain([-1, 1], rng.dirichlet([3, 3], 2)), rng.normal(0, 0.3, (jobs, 1))
        grid = rng.dirichlet(np.full(jobs, 10), (2, 1))
        solution = mfg.solve_master(game, risk, chain=chain, method="two-point", grid=grid)
        return cls(game, chain, risk, solution)

    def utility(self, workers: Array) -> Array:
        """[state, job]."""
        productivity = self.chain.nodes[:, None, None] * self.risk
        return self.game.markets.clear(np.tile(workers, (2, 1, 1)), productivity).utility

    @property
    def parameters(self) -> tuple[object, ...]:
        economy = self.game.economy
        return self.chain.transitions, self.game.moving_costs, economy.beta, economy.nu

    @property
    def expected(self) -> Array:
        """[point, state, job]."""
        points = self.solution.points
        return np.stack([self.solution.expected(points, np.full(2, q))[:, 0] for q in (0, 1)], 1)


@lab.task(points=2)
def tauchen(student: Student, rng: Generator) -> None:
    states, persistence, width = int(rng.integers(3, 7)), rng.uniform(0.3, 0.9), rng.uniform(1.5, 3)
    chain = mfg.tauchen(states, persistence, width)
    nodes, transitions = unpack(student(states, persistence, width), "nodes", "transitions")
    compare(nodes, chain.nodes, "the nodes")
    wide = mfg.tauchen(states, persistence, width * np.sqrt(1 - persistence**2)).transitions
    mistakes = {"It is z that has variance 1, so the innovation has 1 − ρ².": wide}
    compare(transitions, chain.transitions, "the transitions", adds_to_one=1, mistakes=mistakes)


@lab.task(points=1)
def decide(student: Student, rng: Generator) -> None:
    jobs, beta, nu = int(rng.integers(3, 7)), rng.uniform(0.8, 0.95), rng.uniform(1.2, 3)
    expected, workers, costs = rng.normal(size=jobs), rng.dirichlet([3] * jobs), _costs(rng, jobs)
    choice = Mobility(np.exp(-costs / nu), beta, nu).choose(expected)
    answer = student(expected, workers, costs, beta, nu)
    continuation, following = unpack(answer, "continuation", "next workers")
    undiscounted = Mobility(np.exp(-costs / nu), 1.0, nu).choose(expected).continuation
    mistakes = {"Next period's values are discounted: where is β?": undiscounted}
    compare(continuation, choice.continuation, "the continuation values", mistakes=mistakes)
    mistakes = {"Rows of the shares are origins, so add up over rows.": choice.expect(workers)}
    compare(following, choice.move(workers), "the next workers", mistakes=mistakes)


@lab.task(points=1)
def two_point(student: Student, rng: Generator) -> None:
    workers, *rest = rng.dirichlet([3] * int(rng.integers(4, 8)), int(rng.integers(5, 8)))
    points = np.array(rest)
    (right,) = TwoNearest(points)(workers[None])
    mistakes = {"The nearer point should get the larger weight.": (right > 0) - right}
    compare(student(workers, points), right, "the weights", mistakes=mistakes, adds_to_one=0)
    compare(
        student(points[1], points), np.eye(len(points))[1], "the weights at a point of the grid"
    )


@lab.task(points=3, draws=2)
def solve_grid(student: Student, rng: Generator) -> None:
    solved = _Solved.draw(rng)
    points = solved.solution.points[:, 0]
    answer = student(points, solved.utility, _weights, *solved.parameters)
    values = np.stack([solved.solution.value(points[:, None], q)[:, 0] for q in (0, 1)], axis=1)
    mistakes = {"These are today's values. Return what workers expect of tomorrow's.": values}
    compare(answer, solved.expected, "the expected values", atol=5e-4, mistakes=mistakes)


@lab.task(points=2, draws=2)
def second_opinion(student: Student, rng: Generator) -> None:
    solved, state = _Solved.draw(rng), int(rng.integers(2))
    solution, lives = solved.solution, solved.game.lives
    workers = rng.dirichlet(np.full(len(solved.risk), 10), (1, 1))
    following = lives.move(lives.choose(solution.expected(workers, np.array([state]))), workers)
    values = np.array([solution.value(following, q)[0, 0] for q in (0, 1)])
    arguments = solved.expected, solution.points[:, 0], solved.utility, _weights
    answer = student(workers[0, 0], state, *arguments, *solved.parameters)
    mistakes = {"Average over tomorrow's states: today's need not last.": values[state]}
    right = solved.chain.transitions[state] @ values
    compare(answer, right, "the second opinion", atol=1e-6, mistakes=mistakes)


@lab.task(points=2)
def log_linear(student: Student, rng: Generator) -> None:
    workers, *rest = rng.dirichlet([3] * int(rng.integers(7, 10)), int(rng.integers(4, 7)))
    points = np.array(rest)
    (right,) = Spline(np.log(points))(np.log(workers)[None])
    mistakes = {"Take logs of the workers first.": Spline(points)(workers[None])[0]}
    compare(student(workers, points), right, "the weights", atol=1e-6, mistakes=mistakes)


@lab.task(points=2)
def with_ages(student: Student, rng: Generator) -> None:
    jobs, beta, nu = int(rng.integers(3, 7)), rng.uniform(0.8, 0.95), rng.uniform(1.2, 3)
    expected, workers = rng.uniform(1, 5, (2, 2, jobs))
    costs, rates = _costs(rng, jobs), rng.uniform(0.05, 0.3, 2)
    lives = Lives([Mobility(np.exp(-costs / nu), beta, nu)], mfg.Ageing(*rates))
    choices = lives.choose(expected[None])
    answer = student(expected, workers, costs, beta, nu, *rates)
    continuation, following = unpack(answer, "continuation", "next workers")
    ageless = lives.blocks[0].choose(expected).continuation
    right = lives.continuation(choices)[0]
    mistakes: dict[str, ArrayLike] = {
        "The young may be old by next period, so mix both ages' values.": [ageless[0], right[1]],
        "The old may die, so they look ahead to only a share of their value.": [
            right[0],
            ageless[1],
        ],
        "Each age looks ahead to a mean over what it may be next period.": ageless,
    }
    compare(continuation, right, "the continuation values", mistakes=mistakes)
    moved = lives.move(choices, workers[None])[0]
    born = choices[0].move(rates[0] * workers[:1])[0]
    childless = {"The newborn are missing from the young.": [moved[0] - born, moved[1]]}
    compare(following, moved, "the next workers", mistakes=childless)


def _weights(workers: Array, points: Array) -> Array:
    return np.asarray(TwoNearest(points)(workers[None])[0])

"""Each method's answer to a question, in two stages.

The set-up is whatever depends only on the economy and on the path expected in period 1. The rest
is what a question with another risk would cost.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from spatialteach import hat, linear, mfg, perturbation
from spatialteach._types import Array
from spatialteach.linear.blocks import Point
from spatialteach.model import Economy, Result
from spatialteach.model.arrays import ratio
from spatialteach.teaching.comparison.posing import Posed

_PATH = "counterfactual"


@dataclass(frozen=True)
class Answer:
    """What a method says about the domestic labour markets."""

    workers: Array
    """[period, market] along the history, from period 0."""
    welfare: Array
    """[market]: the consumption equivalent of the value that is expected in period 1."""


@dataclass(frozen=True)
class Method:
    """``answer`` is given the question, and what ``set_up`` made of it."""

    set_up: Callable[[Posed], Any]
    answer: Callable[[Posed, Any], Answer]


def _answer(posed: Posed, workers: Array, result: Result, path: str = _PATH) -> Answer:
    welfare = result.gains[path].consumption_equivalent
    return Answer(workers[: len(posed.question.history) + 1], welfare[: workers.shape[1]])


def _linearise(posed: Posed, at: Point) -> tuple[linear.Solver, Result]:
    system = linear.Solver(posed.economy, at=at)
    return system, system.solve(posed.mean, periods=posed.periods)


def _add_responses(posed: Posed, ready: tuple[linear.Solver, Result]) -> Answer:
    """The response to the first forecast, plus the response to each revision from its date on."""
    system, first = ready
    workers = first.trajectories[_PATH].workers.copy()
    for revision in posed.revisions:
        eve = revision.period - 1
        without, given = system.solve(revision.news, periods=posed.periods).trajectories.values()
        workers[eve:] *= ratio(given.workers, without.workers)[:-eve]
    return _answer(posed, workers, first)


def _foresee(posed: Posed) -> Result:
    return hat.solve(posed.economy, posed.mean, periods=posed.periods)


def _start_again(posed: Posed, first: Result) -> Answer:
    """Perfect foresight of the mean. After each surprise, solve again from the eve's tables."""
    workers, result, start = first.trajectories[_PATH].workers.copy(), first, 0
    for revision in posed.revisions:
        eve = revision.period - 1
        economy, left = _tables(result, eve - start), posed.periods - eve
        result = hat.solve(economy, revision.news, baseline=revision.foreseen, periods=left)
        workers[eve:], start = result.trajectories[_PATH].workers, eve
    return _answer(posed, workers, first)


def _tables(result: Result, period: int) -> Economy:
    """The tables of ``period``, with moves that reveal the values that workers then believe in."""
    economy = hat.economy_at(result, period)
    if period > 1:
        return economy
    # The moves into period 1 were made before its news, so make them what they would have been.
    gain = result.gains[_PATH].value_change[: len(economy.markets)]
    return economy.replace(migration=economy.migration * np.exp(economy.beta / economy.nu * gain))


def _around_the_path(posed: Posed) -> perturbation.Solver:
    solver = perturbation.Solver(posed.economy, around=posed.mean, periods=posed.periods)
    solver.solve(posed.mean, method="first-order")  # it linearises when it is first asked
    return solver


def _first_order(posed: Posed, solver: perturbation.Solver) -> Answer:
    result = solver.solve(posed.truth, beliefs=posed.means, method="first-order", expected=[1])
    return _answer(posed, result.trajectories[_PATH].workers, result, "belief_1")


def _second_order(posed: Posed, solver: perturbation.Solver) -> Answer:
    """It is told the means and the covariances, and never sees the tree."""
    beliefs = posed.means_and_risks
    result = solver.solve(posed.truth, beliefs=beliefs, method="second-order", expected=[1])
    return _answer(posed, result.trajectories[_PATH].workers, result, "belief_1")


def _tree(posed: Posed, solver: perturbation.Solver) -> Answer:
    result = solver.solve(posed.tree)
    return _answer(posed, result.trajectories[posed.happens].workers, result, posed.happens)


def _without_risk(posed: Posed) -> mfg.Simulation:
    periods, tolerance = posed.periods, posed.question.tolerance
    solution = mfg.solve_master(posed.economy, periods=periods, tolerance=tolerance)
    return solution.simulate(periods=periods)


def _master_equation(posed: Posed, baseline: mfg.Simulation) -> Answer:
    question = posed.question
    solution = mfg.solve_master(
        baseline.solution.game,
        posed.states,
        chain=question.chain,
        states=question.history,
        periods=posed.periods,
        tolerance=question.tolerance,
    )
    result = mfg.compare(baseline, solution.simulate(question.history, posed.periods))
    return _answer(posed, result.trajectories[_PATH].workers, result)


METHODS = {
    "Linear": Method(partial(_linearise, at="steady-state"), _add_responses),
    "Hat algebra": Method(_foresee, _start_again),
    "First order": Method(_around_the_path, _first_order),
    "Second order": Method(_around_the_path, _second_order),
    "Game": Method(_without_risk, _master_equation),
    "Tree": Method(_around_the_path, _tree),
    "Linear, observed": Method(partial(_linearise, at="observed"), _add_responses),
}
USUAL = tuple(METHODS)[:6]

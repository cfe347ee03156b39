"""`solve`: find a path with perfect foresight, linearise around it, and answer the question."""

from __future__ import annotations

import numbers
import time
import warnings
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
import xarray as xr

from spatialteach import hat
from spatialteach.equilibrium import horizon
from spatialteach.errors import InputError, SpatialteachWarning, warn
from spatialteach.model import Economy, Groups, History, Result, Risk, Shock
from spatialteach.model.beliefs import Future
from spatialteach.model.result import by_market
from spatialteach.numerics.progress import Progress
from spatialteach.perturbation import risks as covariances
from spatialteach.perturbation.events import Solution
from spatialteach.perturbation.exact import ExactSolver
from spatialteach.perturbation.linearisation import Forcing, Linearisation, check_size
from spatialteach.perturbation.monte_carlo import (
    REPLICATIONS,
    MonteCarlo,
    mean_terms,
    simulated_terms,
)
from spatialteach.perturbation.orders import curvature, first_order
from spatialteach.perturbation.problem import Foresight, Problem
from spatialteach.perturbation.question import AnyBeliefs, Assumption, Method, Question
from spatialteach.perturbation.reporting import exponentiated


def solve(
    economy: Economy | History,
    shock: Future | None = None,
    *,
    beliefs: AnyBeliefs = None,
    groups: Groups | None = None,
    assumption: Assumption = "1",
    method: Method = "exact",
    baseline: Shock | None = None,
    periods: int | None = None,
    around: Shock | None = None,
    expected: Iterable[int] = (),
) -> Result:
    """Solve an economy whose workers are unsure, mistaken or in disagreement about the future.

    Args:
        economy: As for `hat.solve`, and so are ``baseline`` and ``periods``.
        shock: What happens, from period 1. With `Scenarios` each has its own path. With a
            `Forecast` its mean happens, and welfare is that of workers who fear its risks.
        beliefs: What workers expect, or a mapping from each group to that. By default they know
            ``shock``. Welfare is the value that they really enjoy.
        groups: Where each group lives in period 1.
        assumption: What groups think of each other's future beliefs.
        method: The exact solution, or an expansion of the first or second order.
        around: The expansion is around the path on which this shock is foreseen. By default it is
            ``shock`` or its mean; ``Shock()`` gives the baseline.
        expected: Periods t whose expected paths to add, as ``belief_t`` or ``<group>_t``.

    Raises:
        InputError: The arguments do not fit each other or the economy, or the tree is too large.
        ConvergenceError: No equilibrium was found.
    """
    question = Question.of(shock, beliefs, groups, assumption, method, expected)
    around = question.mean if around is None else around
    solver = Solver(economy, around=around, baseline=baseline, periods=periods)
    started = time.perf_counter()
    result = solver._at_rest(question) if periods is None else solver._answer(question)
    return solver._finish(result, question, started)


class Solver:
    """Answer many questions around one path, which is solved and linearised only once.

    That is the path on which ``around`` is foreseen, and by default the baseline. In place of
    the economy you may give a `hat.Solver` of it, which then does not solve its baseline again.
    """

    def __init__(
        self,
        economy: Economy | History | hat.Solver,
        *,
        around: Shock | None = None,
        baseline: Shock | None = None,
        periods: int | None = None,
    ) -> None:
        started = time.perf_counter()
        if not isinstance(around, Shock | None):
            raise InputError(f"around is a Shock, such as a mean, not {type(around).__name__}")
        first = economy.economies[0] if isinstance(economy, History) else economy
        if isinstance(first, Economy):
            _check_workers(first)
            check_size(first, 100 if periods is None else horizon.check_periods(first, periods))
        exact = economy if isinstance(economy, hat.Solver) else hat.Solver(economy)
        self._hat = partial(exact.solve, around, baseline=baseline)
        self._foresee(periods)
        self._unreported = time.perf_counter() - started

    def solve(
        self,
        shock: Future | None = None,
        *,
        beliefs: AnyBeliefs = None,
        groups: Groups | None = None,
        assumption: Assumption = "1",
        method: Method = "exact",
        expected: Iterable[int] = (),
        tolerance: float | None = None,
    ) -> Result:
        """The same as `perturbation.solve`.

        A ``tolerance`` allows the exact method more than the usual error, of about 1e-9.
        """
        started = time.perf_counter()
        question = Question.of(shock, beliefs, groups, assumption, method, expected)
        question = replace(question, tolerance=tolerance)
        return self._finish(self._answer(question), question, started)

    def monte_carlo(
        self,
        shock: Future | None = None,
        *,
        beliefs: AnyBeliefs = None,
        groups: Groups | None = None,
        expected: Iterable[int] = (),
        simulations: int = 1000,
        seed: int = 0,
        executor: Executor | None = None,
    ) -> MonteCarlo:
        """Second order as the paper does it: with the risks' covariances from simulated paths.

        Each period's forecast gets ``simulations`` normal draws, rounded up to a multiple of 20.
        The answer depends on the ``seed``, and not on the ``executor`` that shares out the work.
        """
        started = time.perf_counter()
        question = Question.of(shock, beliefs, groups, "1", "second-order", expected)
        if not isinstance(simulations, numbers.Integral) or simulations < 1:
            raise InputError(f"simulations must be a whole number, 1 or more, not {simulations!r}")
        if not isinstance(seed, numbers.Integral) or seed < 0:
            raise InputError(f"seed must be a whole number, 0 or more, not {seed!r}")
        problem = Problem(self._foresight, question)
        if len(problem.risk_sets) == 1:
            raise InputError(
                "there is nothing to simulate: no Forecast has risks within the horizon"
            )
        draws = -(-simulations // REPLICATIONS)
        work = partial(simulated_terms, self._linear, problem.risk_sets, draws)
        seeds = np.random.SeedSequence(seed).spawn(REPLICATIONS)
        batches = []
        with Progress(f"Simulating, in {REPLICATIONS} rounds") as progress:
            for batch in executor.map(work, seeds) if executor else map(work, seeds):
                batches.append(batch)
                progress.report()
        solutions = self._second_order(problem, [mean_terms(batches), *batches])
        result, *others = (problem.result(solution, 0) for solution in solutions)
        return MonteCarlo.of(self._finish(result, question, started), others)

    def responses(self, risks: Sequence[Risk]) -> xr.Dataset:
        """The first-order response of log ``workers`` and log ``real_wage`` to each risk.

        These loadings give every covariance: a variance is their sum of squares over ``risk``.
        """
        reference = self._foresight.reference
        if not risks or not all(isinstance(x, Risk) for x in risks):
            raise InputError("responses needs one or more Risks")
        if max(risk.revealed for risk in risks) > reference.periods:
            raise InputError(f"a risk is revealed after the last period, {reference.periods}")
        loadings = covariances.Loadings.of(self._linear, risks)
        real_wage = loadings.dense(loadings.solution.real_wage)
        workers = np.full_like(real_wage, np.nan)
        workers[..., : reference.size] = loadings.dense(loadings.solution.workers[:, 0])
        coords = {"risk": np.arange(len(risks)), "period": np.arange(reference.periods + 1)}
        arrays = {"workers": workers, "real_wage": real_wage}
        return xr.Dataset({k: by_market(reference.economy, x, coords) for k, x in arrays.items()})

    def _foresee(self, periods: int | None) -> None:
        with warnings.catch_warnings():  # those that matter are issued with each answer
            warnings.simplefilter("ignore", SpatialteachWarning)
            result = self._hat(periods=periods)
        _check_workers(result.economy)
        check_size(result.economy, result.periods)
        self._foresight = Foresight(result)
        vars(self).pop("_linear", None)

    def _at_rest(self, question: Question) -> Result:
        """Lengthen the horizon until the paths are at rest, for as long as that helps and fits."""
        known = self._foresight.result
        # Give later changes as long to work through as the reference path's own have.
        later = max(question.changes.last_period, question.last_news) - known.shock.last_period
        if later > 0:
            self._foresee(known.periods + later)
        result, before = self._answer(question), np.inf
        while horizon.AT_REST < (gap := result.summary.terminal_gap) < before / 2:
            try:
                self._foresee(3 * result.periods // 2)
                result, before = self._answer(question), gap
            except InputError:  # too large; the caller is warned if it matters
                break
        return result

    @cached_property
    def _linear(self) -> Linearisation:
        return Linearisation(self._foresight.reference)

    def _answer(self, question: Question) -> Result:
        problem, rounds = Problem(self._foresight, question), 0
        events, population, linear = problem.events, problem.population, self._linear
        if question.method == "exact":
            with Progress("Solving") as progress:
                solver = ExactSolver(linear, events, population, progress.report)
                solution, rounds = solver.solve(problem.changes, question.tolerance), solver.rounds
        elif question.method == "first-order":
            first = first_order(linear, events, problem.changes, population)
            solution = exponentiated([first.solution], events, linear.reference, population)
        else:
            terms = covariances.covariance_terms(linear, problem.risk_sets)
            (solution,) = self._second_order(problem, [terms])
        return problem.result(solution, rounds)

    def _second_order(self, problem: Problem, choices: Sequence[Forcing]) -> Iterable[Solution]:
        """The solution under each of several ``choices`` of the covariance terms."""
        events, population, linear = problem.events, problem.population, self._linear
        first = first_order(linear, events, problem.changes, population)
        own = curvature(linear, first.direction(linear, events, problem.changes), population)
        for terms in choices:
            forcing = covariances.with_risks(own, terms, events, events.risks, population)
            second = linear.solve(events, population, forcing)
            yield exponentiated([first.solution, second], events, linear.reference, population)

    def _finish(self, result: Result, question: Question, started: float) -> Result:
        """Add the warnings and the time."""
        changes, gap = result.baseline * question.changes, result.summary.terminal_gap
        notes = horizon.cautions(result.economy, changes, result.periods, gap)
        if question.last_news > result.periods:
            notes.append(
                f"the horizon is too short: beliefs or risks of periods after {result.periods} are "
                f"left out, and the last is of period {question.last_news}"
            )
        for note in notes:
            warn(note)
        seconds, self._unreported = time.perf_counter() - started + self._unreported, 0.0
        summary = replace(result.summary, seconds=seconds, warnings=tuple(notes))
        groups = {name: replace(each, summary=summary) for name, each in result.groups.items()}
        return replace(result, summary=summary, groups=groups)


def _check_workers(economy: Economy) -> None:
    if not economy.markets:
        raise InputError(
            "this economy has no employment table, so nobody moves and expectations do not "
            "matter. Solve each path by itself, without scenarios or beliefs"
        )

"""A graph of events around the history: solved to find the revisions, or given them.

To first order δ is linear in the mistakes. To second order it gains a term δ2 which, as δ is only
added to the Bellman equation, brings no curvature of its own. Exactly, each round of the nonlinear
solver sets δ anew, and the linear recovery turns the error that is left into a step.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spatialteach._types import Array
from spatialteach.beliefs.flows import Census, Flows, GroupWorlds
from spatialteach.beliefs.observed import Observed
from spatialteach.beliefs.revisions import Anchors, Backwards, Lasting, Revised
from spatialteach.numerics.progress import Progress
from spatialteach.perturbation import risks
from spatialteach.perturbation.events import Solution
from spatialteach.perturbation.exact import ExactSolver
from spatialteach.perturbation.linearisation import Linearisation
from spatialteach.perturbation.orders import curvature, first_order
from spatialteach.perturbation.problem import Problem
from spatialteach.perturbation.question import Question
from spatialteach.perturbation.reference import Population, Reference
from spatialteach.perturbation.reporting import exponentiated
from spatialteach.perturbation.worlds import Worlds


class Graph(Problem):
    """The graph of a question about a history, whose workers divide as in ``population``."""

    def __init__(self, observed: Observed, question: Question, population: Population) -> None:
        self.observed, self.population = observed, population
        super().__init__(observed, question)
        self.route = next(iter(self.routes.values()))

    def _population(self, reference: Reference) -> Population:
        return self.population


@dataclass(frozen=True)
class Answer:
    """A solved graph, and what any other graph needs to know of the history."""

    graph: Graph
    solution: Solution
    revisions: Sequence[Array]
    """δ[period, group, market]: each order's term, or the whole."""
    flows: Flows | None = None
    rounds: int = 0


def backwards(graph: Graph, lasting: Lasting, flows: Flows | Census | None) -> Answer:
    """Find the revisions with which ``graph`` repeats the data."""
    last, linear = graph.observed.last, graph.observed.linear
    pooled = graph.population.shares[last] if isinstance(flows, Census) else None
    anchors = Anchors(graph.events, graph.route, last, pooled)
    if graph.question.method != "exact":
        return _expanded(graph, [Backwards(linear, anchors, lasting) for _ in range(2)])
    return _exactly(graph, Backwards(linear, anchors, lasting), anchors, flows)


def forwards(graph: Graph, known: Answer) -> Answer:
    """Solve ``graph`` with the revisions and the groups' costs that were recovered in ``known``."""
    linear = graph.observed.linear
    if graph.question.method != "exact":
        return _expanded(graph, [Revised(linear, each) for each in known.revisions])
    return _exactly(graph, linear, known.revisions[0], known.flows)


def _expanded(graph: Graph, models: Sequence[Revised]) -> Answer:
    """The first order by the first of ``models``, and the second by the second."""
    linear, events, population = graph.observed.linear, graph.events, graph.population
    first = first_order(models[0], events, graph.changes, population)
    terms = [first.solution]
    if graph.question.method == "second-order":
        own = curvature(linear, first.direction(linear, events, graph.changes), population)
        feared = risks.covariance_terms(linear, graph.risk_sets)
        forcing = risks.with_risks(own, feared, events, events.risks, population)
        terms.append(models[1].solve(events, population, forcing))
    solution = exponentiated(terms, events, linear.reference, population)
    return Answer(graph, solution, [model.revisions for model in models[: len(terms)]])


def _exactly(
    graph: Graph, linear: Linearisation, rule: Anchors | Array, flows: Flows | Census | None
) -> Answer:
    with Progress("Recovering") as progress:
        solver = _Solver(linear, graph.events, graph.population, progress.report)
        solver.rule, solver.data = rule, flows
        solution = solver.solve(graph.changes, graph.question.tolerance)
    return Answer(graph, solution, [solver.revisions], solver.flows, solver.rounds)


class _Solver(ExactSolver):
    """The nonlinear solver, with revisions, and with each group's own costs of moving."""

    rule: Anchors | Array
    """The revisions, or the condition that gives them."""
    data: Flows | Census | None
    revisions: Array
    flows: Flows | None = None

    def _worth(self, value: Array) -> Array:
        rule = self.rule
        self.revisions = rule.revisions(value) if isinstance(rule, Anchors) else self._share * rule
        return np.asarray(value + self.revisions[self._events.period])

    def _move(
        self, worlds: Worlds, value: Array, first: Array | None = None
    ) -> tuple[Array, Array, Array]:
        if self.data is None:
            return super()._move(worlds, value)
        if isinstance(self.data, Census):
            assert isinstance(self.rule, Anchors)
            plans = [self.rule.expected(t + 1, value) for t in range(self.rule.last)]
            self.flows = self.data.flows(np.stack(plans))
        else:
            self.flows = self.data
        return super()._move(GroupWorlds(worlds, self.flows), value, self.flows.shares[1])

"""What was recovered, as results: the paths, the three notions of welfare, and counterfactuals."""

from __future__ import annotations

import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import xarray as xr

from spatialteach.beliefs.methods import Answer, Graph, forwards
from spatialteach.equilibrium import horizon
from spatialteach.equilibrium.welfare import consumption_levels, valued
from spatialteach.errors import ConvergenceError, InputError, warn
from spatialteach.model import History, Result, Shock
from spatialteach.model.result import by_market
from spatialteach.perturbation.question import AnyBeliefs, Question
from spatialteach.perturbation.reference import Population
from spatialteach.perturbation.reporting import Reporter, View


class Recovery:
    """A history, read in the light of some beliefs. `Solver.recover` makes one.

    In every result the welfare of a path is measured against the value that workers really enjoyed
    on the path ``actual``, which is the paper's equation (10).
    """

    def __init__(self, answer: Answer, notes: Sequence[str], seconds: float) -> None:
        self._answer, self._notes, self._seconds = answer, notes, seconds
        self._whole: Result | None = None

    @property
    def result(self) -> Result:
        """The paths ``actual``, ``perfect_foresight``, and ``belief_t`` or ``<group>_t``."""
        shock = self._answer.graph.observed.shock
        self._whole = self._whole or self._beside("perfect_foresight", shock, None)
        return self._whole

    @cached_property
    def believed(self) -> Result:
        """The same without ``perfect_foresight``, which then need not be solved."""
        return self._result({}, 0.0)

    def counterfactual(self, shock: Shock, beliefs: AnyBeliefs = None) -> Result:
        """The paths ``actual`` and ``counterfactual``, had ``shock`` happened in place of the true.

        Workers foresee it from period 1, unless ``beliefs`` say otherwise. All else that moved the
        history, seen or unseen, stays as it was.
        """
        if not isinstance(shock, Shock):
            raise InputError(f"a counterfactual is one Shock, not {type(shock).__name__}")
        return self._beside("counterfactual", shock, beliefs)

    @cached_property
    def revisions(self) -> xr.DataArray:
        """What a market seemed worth in each period, less what had been expected the period before.

        It is in utility, for periods 2 to the last but one that is observed, and with groups it is
        their mean. Whoever assumes perfect foresight takes it for a change in costs or amenities.
        """
        answer, observed = self._answer, self._answer.graph.observed
        economy, periods = observed.result.economy, np.arange(2, observed.last)
        values = np.full((len(periods), len(economy.all_markets)), np.nan)
        report = _reporter(answer)
        for row, t in zip(values, periods.tolist(), strict=True):
            node, before = answer.graph.route[t - 1], answer.graph.route[t - 2]
            plan = report.events.plan.expect(report.solution.value, slice(before, before + 1))[0]
            news = report.solution.value[node] - report.solution.surprise[node] - plan
            row[: len(economy.markets)] = (report.population.shares[t] * news).sum(axis=0)
        return by_market(economy, values, {"period": periods}).rename("revision")

    @cached_property
    def by_group(self) -> dict[str, History]:
        """The history with each group's own workers and moves; empty if there are no groups."""
        flows, graph = self._answer.flows, self._answer.graph
        if flows is None:
            return {}
        histories = {}
        for g, name in enumerate(graph.question.names):
            first, *later = graph.observed.economies
            own = [first.replace(workers=first.workers * flows.shares[0, g])]
            for t, economy in enumerate(later):
                workers = economy.workers * flows.shares[t + 1, g].clip(0)
                moves = own[-1].workers[:, None] * flows.moves[t, g]
                own.append(economy.replace(workers=workers, migration=moves))
            histories[name] = History(tuple(own))
        return histories

    def _beside(self, name: str, shock: Shock, beliefs: AnyBeliefs) -> Result:
        started, graph = time.perf_counter(), self._answer.graph
        asked = graph.question
        if beliefs is None and asked.names:
            beliefs = dict.fromkeys(asked.names, shock)
        question = Question.of(shock, beliefs, asked.groups, asked.assumption, asked.method, ())
        other = forwards(Graph(graph.observed, question, graph.population), self._answer)
        result = self._result({name: other}, time.perf_counter() - started)
        for note in result.summary.warnings:
            warn(note)
        return result

    def _result(self, others: Mapping[str, Answer], seconds: float) -> Result:
        answer, question = self._answer, self._answer.graph.question
        observed, answers = answer.graph.observed, {"actual": answer, **others}
        reporters = {name: _reporter(each) for name, each in answers.items()}
        views = {name: (reporters[name], View(x.graph.route)) for name, x in answers.items()}
        if "counterfactual" not in others:
            expected = answer.graph.views().items()
            views |= {k: (reporters["actual"], x) for k, x in expected if x.believer is not None}
        known = replace(
            observed.result,
            baseline=Shock(),
            shock=observed.shock,
            probabilities=dict.fromkeys(others or ["actual"], 1.0),
        )
        result = _paths(known, views, None)
        gap = max(float(horizon.gaps(result.trajectories[name])[-1]) for name in answers)
        changes = Shock(tuple(t for x in answers.values() for t in x.graph.question.changes.tables))
        notes = [*self._notes, *horizon.cautions(result.economy, changes, result.periods, gap)]
        summary = replace(
            result.summary,
            method=question.method,
            seconds=self._seconds + seconds,
            residual=max(result.summary.residual, *(x.solution.residual for x in answers.values())),
            iterations=sum(x.rounds for x in answers.values()),
            terminal_gap=gap,
            warnings=tuple(notes),
        )
        known = replace(known, summary=summary)
        groups = {name: _paths(known, views, g) for g, name in enumerate(question.names)}
        return replace(result, summary=summary, groups=groups)

    def __repr__(self) -> str:
        graph = self._answer.graph
        return f"<Recovery: {graph.question.method}, from periods 0 to {graph.observed.last}>"


def _reporter(answer: Answer) -> Reporter:
    """Measure the groups from where they really were, which a `Census` did not know at first."""
    graph, solution = answer.graph, answer.solution
    if not all(np.isfinite(x).all() for x in (solution.value, solution.workers)):
        raise ConvergenceError("the solution is not finite", np.inf, "Try smaller changes")
    population, reference = graph.population, graph.observed.reference
    if answer.flows:
        shares = population.shares.copy()
        shares[: len(answer.flows.shares)] = answer.flows.shares
        workers = solution.workers + (population.shares - shares)[graph.events.period]
        population = Population(shares, population.transition)
        solution = replace(solution, workers=workers)
    return Reporter(reference, reference, graph.events, population, solution)


def _paths(known: Result, views: Mapping[str, tuple[Reporter, View]], group: int | None) -> Result:
    """One group's paths and welfare, or everyone's."""
    own = {k: x for k, x in views.items() if group is None or x[1].believer in (None, group)}
    paths = {name: report.trajectory(view, group) for name, (report, view) in own.items()}
    (lived, route), actual = own["actual"], paths["actual"]
    consumption = consumption_levels(known.economy) * actual.real_wage[1:]
    gains = {}
    for name, (report, view) in own.items():
        if name != "actual" and (view.believer is None or view.hoped):
            # A group's hopes are set against what that group enjoyed.
            whose = group if view.believer is None else view.believer
            change = paths[name].value[1] - lived.trajectory(route, whose).value[1]
            flow = report.utility(view) - lived.utility(route)
            gains[name] = valued(known.economy, change, flow, consumption)
    chances = known.probabilities
    if "actual" in chances and gains:
        chances = {next(iter(gains)): 1.0}
    return replace(known, trajectories=paths, gains=gains, probabilities=chances)

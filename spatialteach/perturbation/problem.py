"""One question, laid out as a graph around a reference path; and its answer as a `Result`."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from spatialteach.equilibrium import horizon
from spatialteach.equilibrium.fundamentals import Fundamentals
from spatialteach.errors import ConvergenceError, InputError
from spatialteach.hat.snapshots import path_of
from spatialteach.model import Result, Risk, Shock
from spatialteach.perturbation.events import Solution
from spatialteach.perturbation.growing import grow, most_nodes
from spatialteach.perturbation.minds import Possibilities
from spatialteach.perturbation.question import Question
from spatialteach.perturbation.reference import Population, Reference
from spatialteach.perturbation.reporting import Reporter, View
from spatialteach.perturbation.situations import Society, group_sizes
from spatialteach.perturbation.worlds import combined


class Foresight:
    """A result of `hat.solve`, whose last path is the reference."""

    def __init__(self, result: Result) -> None:
        self.result = result
        paths = [Reference(path_of(result, name), x) for name, x in result.trajectories.items()]
        self.baseline, self.reference = paths[0], paths[-1]
        self._around = Fundamentals.of(result.economy, result.shock, result.periods)

    def change(self, shock: Shock) -> Fundamentals:
        """How ``shock``, on top of the baseline, differs from the reference path."""
        result = self.result
        laid = Fundamentals.of(result.economy, shock, result.periods)
        if (laid.deficit != 1).any():  # check that the world's deficits still add up
            economies = result.history.economies if result.history else (result.economy,)
            horizon.laid_out(economies, result.baseline * shock, result.periods)
        change = combined([1, -1], [laid, self._around])
        return replace(change, deficit=change.deficit * self.baseline.fundamentals.deficit)


class Problem:
    """The graph of a ``question``."""

    def __init__(self, foresight: Foresight, question: Question) -> None:
        self.foresight, self.question = foresight, question
        reference = foresight.reference
        if max(question.expected, default=0) > reference.periods:
            raise InputError(
                f"expected lists a period after the last, which is {reference.periods}"
            )
        self.population = self._population(reference)
        possible = Possibilities(foresight.change, reference.periods)
        sizes = group_sizes(self.population.shares, reference.workers)
        society = Society(possible, question.truth, question.beliefs, sizes, question.assumption)
        story = grow(
            society,
            most_nodes(reference.economy, society.groups),
            linear=question.method == "first-order",
            traced=(*question.expected, *[1] * question.hoped),
        )
        self.events, self.routes, self.changes = story.events, story.routes, possible.changes
        self.risk_sets: list[tuple[Risk, ...]] = list(possible.risk_sets)

    def result(self, solution: Solution, iterations: int) -> Result:
        """Each scenario's path and each expected path; and the same for each group."""
        foresight, question = self.foresight, self.question
        base = foresight.result.trajectories["baseline"]
        arrays = (solution.value, solution.workers, solution.real_wage)
        if not all(np.isfinite(x).all() for x in arrays):
            raise ConvergenceError("the solution is not finite", np.inf, "Try smaller changes")
        report = Reporter(
            foresight.baseline, foresight.reference, self.events, self.population, solution
        )

        def paths(group: int | None) -> Result:
            views = {
                k: x
                for k, x in self.views().items()
                if group is None or x.believer in (None, group)
            }
            shares = 1.0 if group is None else self._population(foresight.baseline).shares[:, group]
            trajectories = {"baseline": replace(base, workers=base.workers * shares)}
            trajectories |= {name: report.trajectory(x, group) for name, x in views.items()}
            # Scenarios that share period 1 share their welfare, so find it only once.
            valued = {
                name: replace(x, route=x.route[:1])
                for name, x in views.items()
                if x.believer is None or x.hoped
            }
            worth = {x: report.welfare(x, group) for x in set(valued.values())}
            return replace(
                foresight.result,
                trajectories=trajectories,
                gains={name: worth[x] for name, x in valued.items()},
                shock=question.mean,
                probabilities=question.truth.probabilities,
            )

        result = paths(None)
        lasting = [result.trajectories[name] for name in ("baseline", *self.routes)]
        summary = replace(
            result.summary,
            method=question.method,
            residual=max(result.summary.residual, solution.residual),
            iterations=iterations,
            terminal_gap=max(float(horizon.gaps(each)[-1]) for each in lasting),
        )
        groups = {name: paths(group) for group, name in enumerate(question.names)}
        return replace(result, summary=summary, groups=groups)

    def views(self) -> dict[str, View]:
        """The paths to report, by name."""
        question = self.question
        views = {name: View(x, hoped=question.hoped) for name, x in self.routes.items()}
        route = next(iter(self.routes.values()))
        for group, name in enumerate(question.names or ["belief"]):
            for t in question.expected:
                views[f"{name}_{t}"] = View(route[:t], believer=group, hoped=t == 1)
        return views

    def _population(self, reference: Reference) -> Population:
        groups = self.question.groups
        if groups is None:
            return Population.single(reference)
        return Population.of(reference, groups.shares(reference.economy), groups.transition)

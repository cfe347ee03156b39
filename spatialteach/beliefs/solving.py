"""`recover`: from a history and what its workers believed, to the paths that they expected."""

from __future__ import annotations

import numbers
import time
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TypeAlias, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from spatialteach import hat
from spatialteach.beliefs.flows import Census, Flows
from spatialteach.beliefs.methods import Graph, backwards, forwards
from spatialteach.beliefs.observed import Observed, contradiction
from spatialteach.beliefs.recovery import Recovery
from spatialteach.beliefs.revisions import Lasting
from spatialteach.equilibrium import horizon
from spatialteach.equilibrium.fundamentals import Fundamentals
from spatialteach.errors import InputError
from spatialteach.model import Groups, History, Shock
from spatialteach.model.uncertainty import ROUNDING
from spatialteach.perturbation.linearisation import check_size
from spatialteach.perturbation.question import AnyBeliefs, Assumption, Method, Question
from spatialteach.perturbation.reference import Population

Shares: TypeAlias = Groups | Mapping[str, ArrayLike]


class Options(TypedDict, total=False):
    """The keyword arguments that `recover` passes on to `Solver.recover`."""

    method: Method
    expected: Iterable[int] | None
    flows: Mapping[str, History] | None
    groups: Shares | None
    cross_section: int
    assumption: Assumption


def recover(
    history: History,
    shock: Shock,
    beliefs: AnyBeliefs,
    *,
    periods: int | None = None,
    **options: Unpack[Options],
) -> Recovery:
    """The paths that workers expected, and the one that they would have taken had they known.

    They are in `Recovery.result`, which is the `Result` that every method gives.

    This is ``Solver(history, shock, periods=periods).recover(beliefs, ...)``, except that
    without ``periods`` the horizon also allows for changes that are only believed in.

    Raises:
        InputError: The arguments do not fit each other or the history.
        ConvergenceError: No equilibrium was found.
    """
    solver = Solver(history, shock, periods=periods)
    if periods is None:
        question, _ = solver._question(beliefs, **options)
        settled = max(shock.last_period, solver._last)
        if (later := max(question.changes.last_period, question.last_news) - settled) > 0:
            solver._observe(solver._observed.result.periods + later)
    return solver.recover(beliefs, **options)


class Solver:
    """Read one history in the light of many beliefs. It is balanced and linearised only once.

    Args:
        history: The data of periods 0 to K, where K is 1 or more.
        shock: What really happened to the fundamentals that workers could be wrong about, from
            period 1. The data already contain it until K. After K nothing else changes.
        periods: The horizon T. By default it grows until the history's continuation is at rest.
    """

    def __init__(self, history: History, shock: Shock, *, periods: int | None = None) -> None:
        started = time.perf_counter()
        if not isinstance(history, History) or len(history.economies) < 2:
            raise InputError(
                "recovery needs a History of two periods or more, whose tables have a period "
                "column. To look ahead from one period's data, use solve with beliefs"
            )
        if not isinstance(shock, Shock):
            raise InputError(f"what happened is one Shock, not {type(shock).__name__}")
        first = history.economies[0]
        if not first.markets:
            raise InputError("this history has no employment table, so there are no moves to read")
        check_size(first, 100 if periods is None else horizon.check_periods(first, periods))
        horizon.check_timing(Shock(), shock)
        Fundamentals.of(first, shock)  # so that an unknown label is reported with its own row
        self._hat, self._shock, self._last = hat.Solver(history), shock, len(history.economies) - 1
        self._observe(periods)
        self._unreported = time.perf_counter() - started

    def recover(
        self,
        beliefs: AnyBeliefs,
        *,
        method: Method = "exact",
        expected: Iterable[int] | None = None,
        flows: Mapping[str, History] | None = None,
        groups: Shares | None = None,
        cross_section: int = 1,
        assumption: Assumption = "1",
        tolerance: float | None = None,
    ) -> Recovery:
        """Recover what was expected in each period, backwards from the last that is observed.

        Args:
            beliefs: What workers expected, on the scale of the shock; or a mapping from each group
                to that. Give the shock itself to assume perfect foresight.
            method: Nonlinear hat algebra, or an expansion in the workers' mistakes.
            expected: The periods whose expected paths to report. By default they are all, until
                the data have ended and beliefs have stopped changing.
            flows: Each group's own workers and moves. The groups' costs may then differ.
            groups: Instead of ``flows``, the groups' shares of the workers in one period: as
                `Groups`, or as ``{group: shares}`` in the order of `Economy.markets`.
            cross_section: That period.
            assumption: What groups think of each other's future beliefs.
            tolerance: Allows the exact method more than the usual error, of about 1e-9.
        """
        started = time.perf_counter() - self._unreported
        question, data = self._question(
            beliefs, method, expected, flows, groups, cross_section, assumption
        )
        question = replace(question, tolerance=tolerance)
        observed, population = self._observed, self._population(question, data)
        graph = Graph(observed, question, population)
        if self._last > 1:
            answer = backwards(graph, self._lasting, data)
        else:  # the only moves that are observed were made before the news
            nothing = dict.fromkeys(question.names, Shock()) or None
            before = Question.of(Shock(), nothing, question.groups, assumption, method, ())
            known = backwards(Graph(observed, before, population), self._lasting, data)
            answer = forwards(graph, known)
        if isinstance(data, Census) and answer.flows:
            data.check(answer.flows)
        notes = [note for x in question.beliefs if (note := contradiction(x, self._shock))][:1]
        if question.last_news > observed.result.periods:
            notes.append(
                f"the horizon is too short: beliefs or risks of periods after "
                f"{observed.result.periods} are left out"
            )
        self._unreported = 0.0
        return Recovery(answer, notes, time.perf_counter() - started)

    def _observe(self, periods: int | None) -> None:
        self._observed = Observed(self._hat, self._shock, self._last, periods)

    @cached_property
    def _lasting(self) -> Lasting:
        return Lasting(self._observed.linear, self._last)

    def _question(
        self,
        beliefs: AnyBeliefs,
        method: Method = "exact",
        expected: Iterable[int] | None = None,
        flows: Mapping[str, History] | None = None,
        groups: Shares | None = None,
        cross_section: int = 1,
        assumption: Assumption = "1",
    ) -> tuple[Question, Flows | Census | None]:
        data: Flows | Census | None = None
        given = groups if flows is None else flows
        if (flows is not None and groups is not None) or (
            isinstance(beliefs, Mapping) and not given
        ):
            raise InputError(
                "beliefs that differ by group need either each group's flows, as flows=, or one "
                "cross-section of the groups, as groups="
            )
        if given and method != "exact":
            raise InputError(f'groups are recovered by the method "exact", not {method!r}')
        if isinstance(given, Mapping):
            given = Groups.of({name: 1 / len(given) for name in given})
        asked = Question.of(self._shock, beliefs, given, assumption, method, expected or ())
        if flows is not None:
            data = Flows.of(self._observed.economies, flows)
        elif groups is not None and given is not None:
            data = self._census(groups, given, cross_section)
        if expected is None:
            last = max(self._last, *(max(each.held) for each in asked.beliefs))
            dates = range(1, min(last, self._observed.result.periods) + 1)
            asked = replace(asked, expected=tuple(dates))
        return asked, data

    def _census(self, given: Shares, groups: Groups, period: int) -> Census:
        economies = self._observed.economies
        if not isinstance(period, numbers.Integral) or not 1 <= period <= self._last:
            raise InputError(f"cross_section is a period from 1 to {self._last}, not {period!r}")
        if isinstance(given, Groups):
            return Census(economies, given.shares(economies[0]), period, groups.transition)
        rows, size = [np.asarray(x, dtype=float) for x in given.values()], len(economies[0].markets)
        if any(row.shape != (size,) or not (row >= 0).all() for row in rows):
            raise InputError(f"each group needs a share, 0 or more, of each of {size} markets")
        total = np.sum(rows, axis=0)
        if not np.abs(total - 1).max() <= ROUNDING:
            market = ", ".join(economies[0].markets[int(np.abs(total - 1).argmax())])
            raise InputError(f"the groups' shares do not add up to 1 in {market}")
        return Census(economies, np.array(rows) / total, period, groups.transition)

    def _population(self, question: Question, data: Flows | Census | None) -> Population:
        """The groups' shares, as far as they are known before solving."""
        reference = self._observed.reference
        if data is None or question.groups is None:
            return Population.single(reference)
        known = data.shares if isinstance(data, Flows) else data.shares[None]
        periods = np.minimum(np.arange(reference.periods + 1), len(known) - 1)
        return Population(known[periods], question.groups.transition)

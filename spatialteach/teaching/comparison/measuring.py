"""Put one question to several methods, and measure their errors and their times."""

from __future__ import annotations

import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from spatialteach.errors import ConvergenceError, InputError, SpatialteachWarning
from spatialteach.model import labels
from spatialteach.teaching.comparison.methods import METHODS, USUAL, Answer
from spatialteach.teaching.comparison.posing import Posed
from spatialteach.teaching.comparison.question import Question

ERRORS = ["workers", "welfare"]


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """What `run` found."""

    question: Question
    table: pd.DataFrame
    """By method: the errors in ``workers`` (log points) and ``welfare`` (percentage points), each
    the largest over markets and periods; and CPU seconds for the ``set-up`` and the ``question``.
    """
    answers: Mapping[str, Answer]
    notes: Mapping[str, tuple[str, ...]]
    """Each method's warnings, or why it gave no answer."""

    def __repr__(self) -> str:
        return self.table.to_string(float_format="{:.2g}".format, na_rep="–")

    def _repr_html_(self) -> str:
        return self.table.to_html(float_format="{:.2g}".format, na_rep="–", border=0)


def run(question: Question, methods: Sequence[str] = USUAL, *, truth: str = "Tree") -> Comparison:
    """Answer ``question`` by each of the ``methods``, and compare them with ``truth``.

    Times are of one run on one thread, and leave out the writing of the inputs. Methods with the
    same set-up are each charged for it in full. One that fails gets an empty row and a note.

    Raises:
        InputError: A method is unknown, or ``truth`` cannot take the question.
        ConvergenceError: ``truth`` found no equilibrium.
    """
    known = list(METHODS)
    wanted = [methods] if isinstance(methods, str) else methods
    *names, truth = (known[labels.position(x, known, "method")] for x in (*wanted, truth))
    names = list(dict.fromkeys([*names, truth]))
    if "Tree" in names and truth != "Tree":
        question.branches()  # refuse at once, since every method shares the inputs
    posed = Posed(question, tree="Tree" in names)
    ready: dict[object, tuple[Any, float, list[str]]] = {}
    answers, rows, notes = {}, {}, dict[str, tuple[str, ...]]()
    with threadpool_limits(1):  # idle threads spin, and the clock would count them
        for name in sorted(names, key=lambda x: x != truth):
            method = METHODS[name]
            try:
                if method.set_up not in ready:
                    ready[method.set_up] = _timed(method.set_up, posed)
                made, set_up, early = ready[method.set_up]
                answers[name], seconds, late = _timed(method.answer, posed, made)
            except (InputError, ConvergenceError) as error:
                if name == truth:
                    raise
                notes[name] = (str(error),)
                continue
            errors = (np.nan, np.nan) if name == truth else gaps(answers[name], answers[truth])
            rows[name], notes[name] = (*errors, set_up, seconds), tuple(dict.fromkeys(early + late))
    table = pd.DataFrame(rows, [*ERRORS, "set-up", "question"]).T.reindex(names)
    return Comparison(question, table, {x: answers[x] for x in names if x in answers}, notes)


def gaps(answer: Answer, truth: Answer) -> tuple[float, float]:
    """The largest gaps in log workers and in welfare, both times 100."""
    there = truth.workers > 0
    workers = np.abs(np.log(answer.workers[there] / truth.workers[there])).max()
    return 100 * float(workers), 100 * float(np.abs(answer.welfare - truth.welfare).max())


def stack(sweep: Mapping[float, Comparison]) -> pd.DataFrame:
    """The tables of a ``sweep``, with a row for each of its keys and columns (measure, method)."""
    return pd.DataFrame({x: each.table.unstack() for x, each in sweep.items()}).T


def orders(sweep: Mapping[float, Comparison]) -> pd.DataFrame:
    """By method, d log error / d log key, between the two smallest keys of a ``sweep``."""
    if len(sweep) < 2 or min(sweep) <= 0:
        raise InputError("an order needs two or more comparisons, keyed by positive sizes")
    small, large = sorted(sweep)[:2]
    growth = sweep[large].table[ERRORS] / sweep[small].table[ERRORS]
    return growth.dropna().map(lambda x: float(np.log(x) / np.log(large / small)))


def _timed(work: Callable[..., Any], *arguments: object) -> tuple[Any, float, list[str]]:
    """What ``work`` returns, its CPU seconds, and its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SpatialteachWarning)
        started = time.process_time()
        made = work(*arguments)
        return made, time.process_time() - started, [str(x.message) for x in caught]

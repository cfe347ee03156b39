"""A question in the form that each method takes: shocks, beliefs or scenarios."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from spatialteach._types import Array
from spatialteach.equilibrium.fundamentals import Fundamentals
from spatialteach.model import Beliefs, Forecast, Risk, Scenarios, Shock
from spatialteach.teaching.comparison.question import Question


@dataclass(frozen=True)
class Revision:
    """News in ``period``. Both shocks count that as their period 1."""

    period: int
    news: Shock
    foreseen: Shock
    """The changes that were still expected on the eve."""


class Posed:
    """All the inputs, which are written down before any clock starts."""

    def __init__(self, question: Question, *, tree: bool) -> None:
        self.question, self.economy, self.periods = question, question.economy, question.periods
        self._shocks: dict[bytes, Shock] = {}
        shock, forecasts = self._shock, question.forecasts
        self.mean, self.truth = shock(forecasts[1]), shock(question.expected(question.history))
        self.revisions = [
            Revision(t, shock((new - old)[t - 1 :]), shock(old[t - 1 :] - old[t - 2]))
            for (_, old), (t, new) in pairwise(forecasts.items())
        ]
        self.means = Beliefs({t: shock(x) for t, x in forecasts.items()})
        self.means_and_risks = self._fears()
        self.states = [
            shock(question.shock + question.risk * z) for z in question.chain.nodes[:, None]
        ]
        self.tree: Scenarios | None = None
        if tree:
            branches = question.branches()
            paths = {str(x): (p, shock(question.expected(x))) for x, p in branches.items()}
            self.tree = Scenarios(paths)
            self.happens = str(next(x for x in branches if all(map(np.equal, x, question.history))))

    def _shock(self, logs: Array) -> Shock:
        """The shock whose log productivities, from period 1 on, are ``logs``."""
        logs = logs[: np.flatnonzero(np.diff(logs, prepend=np.inf))[-1] + 1]
        if (key := logs.tobytes()) not in self._shocks:
            ratios = np.exp(logs).tolist()
            self._shocks[key] = Shock.productivity(self.question.regions, ratio=ratios)
        return self._shocks[key]

    def _fears(self) -> Beliefs:
        question, held = self.question, dict[int, Shock | Forecast]()
        exposed = Fundamentals.of(self.economy, self._shock(np.ones(1)), 1).productivity[..., 1]
        for t in range(1, len(question.history) + 1):
            risks = [
                Risk.productivity(np.pad(x, (k, 0))[:, None, None] * exposed, revealed=k)
                for k, x in question.innovations(t)
            ]
            if risks or t in question.forecasts or isinstance(held.get(t - 1), Forecast):
                mean = self._shock(question.expected(question.history[:t]))
                held[t] = Forecast(mean, risks) if risks else mean
        return Beliefs(held)

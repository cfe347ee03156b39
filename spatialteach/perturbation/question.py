"""The arguments of `solve`, checked and put in one form."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias, get_args

from spatialteach.equilibrium import horizon
from spatialteach.errors import InputError
from spatialteach.model import Beliefs, Forecast, Groups, Scenarios, Shock, labels
from spatialteach.model.beliefs import Future

Method: TypeAlias = Literal["exact", "first-order", "second-order"]
Assumption: TypeAlias = Literal["1", "2", "3a", "3b"]
AnyBeliefs: TypeAlias = Beliefs | Future | Mapping[str, Beliefs | Future] | None

CONSENSUS = "consensus"


@dataclass(frozen=True)
class Question:
    """What happens, who believes what, and what to report."""

    truth: Scenarios
    beliefs: tuple[Beliefs, ...]
    """In the order of the groups; then that of the consensus, if it is named and matters."""
    groups: Groups | None
    assumption: str
    method: str
    expected: tuple[int, ...]
    hoped: bool
    """Whether welfare is the value expected, because the shock is a `Forecast`."""
    tolerance: float | None = None
    """The error that the exact method may leave, if it is larger than usual."""

    @classmethod
    def of(
        cls,
        shock: Future | None,
        beliefs: AnyBeliefs,
        groups: Groups | None,
        assumption: str,
        method: str,
        expected: Iterable[int],
    ) -> Question:
        """Raise an `InputError` for whatever can be seen to be wrong without solving."""
        shock, assumption = Shock() if shock is None else shock, str(assumption)
        if not isinstance(shock, Future):
            raise InputError(
                f"expected a Shock, Scenarios or a Forecast, not {type(shock).__name__}"
            )
        for name, given, kind in (
            ("method", method, Method),
            ("assumption", assumption, Assumption),
        ):
            if given not in get_args(kind):
                raise InputError(f"{name} is one of {', '.join(get_args(kind))}, not {given!r}")
        if isinstance(shock, Forecast) and beliefs is not None:
            raise InputError("risks are beliefs: put the Forecast there, and its mean as the shock")
        one = shock.mean if isinstance(shock, Forecast) else shock
        truth = one if isinstance(one, Scenarios) else Scenarios({"counterfactual": (1.0, one)})
        if groups is not None and not isinstance(beliefs, Mapping):
            raise InputError(
                "groups differ only in what they expect, so each group's beliefs are needed: "
                "--beliefs with a group column, or beliefs={group: ...}"
            )
        held = _by_group(shock if beliefs is None else beliefs, groups, assumption)
        periods = list(expected) if isinstance(expected, Iterable) else [expected]
        if not all(isinstance(t, numbers.Integral) and t >= 1 for t in periods):
            raise InputError(f"expected lists periods, from 1 on, not {periods!r}")
        if periods and len(truth.paths) > 1:
            raise InputError("expected paths need one path that happens, and not scenarios")
        dates, hoped = tuple(sorted({int(t) for t in periods})), isinstance(shock, Forecast)
        question = cls(truth, held, groups, assumption, method, dates, hoped)
        if method == "exact" and any(x.risks for x in question.forecasts):
            raise InputError(
                "a Forecast's risks give only means and covariances, so there is no exact "
                'solution. Use method="second-order", or describe the uncertainty by Scenarios'
            )
        horizon.check_timing(Shock(), question.changes)
        return question

    @property
    def names(self) -> tuple[str, ...]:
        """The groups, if there are any."""
        return self.groups.names if self.groups else ()

    @property
    def forecasts(self) -> list[Forecast]:
        """The beliefs that are forecasts."""
        return [x for each in self.beliefs for x in each.held.values() if isinstance(x, Forecast)]

    @cached_property
    def changes(self) -> Shock:
        """Every row of every shock that happens or is believed in, for checks of their timing."""
        shocks = [forecast.mean for forecast in self.forecasts]
        for future in (self.truth, *(x for each in self.beliefs for x in each.held.values())):
            if isinstance(future, Scenarios):
                shocks += [shock for _, shock in future.paths.values()]
            elif isinstance(future, Shock):
                shocks.append(future)
        return Shock(tuple(table for shock in dict.fromkeys(shocks) for table in shock.tables))

    @cached_property
    def last_news(self) -> int:
        """The last period in which beliefs change or a risk is revealed."""
        risks = [risk.revealed for forecast in self.forecasts for risk in forecast.risks]
        return max([*risks, *self.expected, *(max(each.held) for each in self.beliefs)])

    @cached_property
    def mean(self) -> Shock:
        """The shock, or the mean of the scenarios."""
        (_, first), *others = self.truth.paths.values()
        return self.truth.mean if others else first


def _by_group(beliefs: AnyBeliefs, groups: Groups | None, assumption: str) -> tuple[Beliefs, ...]:
    if not isinstance(groups, Groups | None):
        raise InputError(f"expected Groups, not {type(groups).__name__}; see Groups.of")
    if not isinstance(beliefs, Mapping):
        return (_beliefs(beliefs),)
    if not all(isinstance(name, str) for name in beliefs):
        raise InputError("beliefs are keyed by group. For periods, write Beliefs({1: ...})")
    if groups is None:
        raise InputError(
            f"the beliefs name the groups {labels.listing(list(beliefs))}, so their shares of each "
            "region are needed too: give --groups, or groups="
        )
    held = {labels.key(name): _beliefs(each) for name, each in beliefs.items()}
    for name in groups.names:
        if labels.key(name) not in held:
            raise InputError(
                f"{groups.table.source} has the group {name!r}, but the beliefs do not. "
                + labels.suggestion(name, list(beliefs))
            )
    for name in beliefs:
        if labels.key(name) not in (*map(labels.key, groups.names), CONSENSUS):
            raise InputError(
                f"the beliefs have the group {name!r}, but {groups.table.source} does not"
            )
    named = [held[CONSENSUS]] if CONSENSUS in held and assumption.startswith("3") else []
    return (*(held[labels.key(name)] for name in groups.names), *named)


def _beliefs(given: Beliefs | Future | None) -> Beliefs:
    if not isinstance(given, Beliefs | Future):
        raise InputError(f"expected Beliefs, not {type(given).__name__}; see load_beliefs")
    return given if isinstance(given, Beliefs) else Beliefs({1: given})

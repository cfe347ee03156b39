"""The transition from one steady state to another, after a surprise or an announced reform."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from spatialteach._types import Array
from spatialteach.acm import _checks
from spatialteach.acm._newton import solve_path
from spatialteach.acm.model import Model
from spatialteach.acm.steady import SteadyState, steady_state
from spatialteach.acm.wages import WageRule, wage_rule
from spatialteach.equilibrium.horizon import AT_REST
from spatialteach.equilibrium.welfare import in_parts
from spatialteach.errors import ConvergenceError, InputError
from spatialteach.numerics.continuation import continuation
from spatialteach.numerics.newton import Stalled

_HORIZONS = (100, 300, 1000, 3000)  # periods after the reform's last step


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Transition:
    """A path of the economy, between the steady states ``before`` and ``after``.

    ``workers``, ``real_wage`` and ``value`` are tables of periods by markets.
    Period 0 is the old steady state. The news comes at the start of period 1, when workers have
    already chosen that period's market, so they first respond in period 2.
    """

    model: Model
    before: SteadyState
    after: SteadyState
    workers: pd.DataFrame
    real_wage: pd.DataFrame
    value: pd.DataFrame
    shares: Array
    """μ[t, m, m'], the moves made at the end of period t."""
    residual: float
    """The largest error in the Bellman equation or the law of motion."""
    iterations: int
    terminal_gap: float
    """The largest log gap between the last period's workers and the new steady state's."""

    @property
    def stay_rate(self) -> pd.DataFrame:
        """μ[t, m, m]."""
        rates = np.diagonal(self.shares, axis1=1, axis2=2)
        return pd.DataFrame(rates, self.workers.index, self.workers.columns)

    @property
    def welfare(self) -> pd.Series[float]:
        """What the news is worth in period 1, as a fraction of each market's old wage for ever."""
        return self.welfare_parts["consumption_equivalent"]

    @property
    def welfare_parts(self) -> pd.DataFrame:
        """`welfare` as ``consumption_equivalent``, and in utility as ``value_change``.

        Of the first, ``real_wages`` is what someone who never moved would get, and
        ``option_value`` is the rest.
        """
        model, wages = self.model, self.before.real_wage[None]
        change = self.value.to_numpy()[1] - self.before.value
        flow = model.utility(self.real_wage.to_numpy()[1:]) - model.utility(wages)
        parts = in_parts(change, flow, wages, model.beta, model.risk_aversion)
        return pd.DataFrame(vars(parts), self.workers.columns)

    def __repr__(self) -> str:
        return f"<Transition: {len(self.workers) - 1} periods of {self.model!r}>"


def solve(
    model: Model,
    reform: WageRule | Sequence[WageRule] | ArrayLike,
    *,
    delay: int = 0,
    periods: int | None = None,
) -> Transition:
    """Solve for the path from the model's steady state, when a reform becomes known in period 1.

    Args:
        model: The economy before the reform.
        reform: The new wages or wage rule. A list of rules, or wages [period, market], is a
            reform in steps of one period each, whose last step holds for ever.
        delay: The periods from the announcement to the first step. Zero is a surprise.
        periods: The last period, after which values are those of the new steady state. By default
            it is late enough for every market's workers to come within a millionth of it.
    """
    _checks.whole(delay, "delay", 0)
    rules = [model.wages] * delay + _steps(model, reform)
    if periods is not None:
        _checks.whole(periods, "periods", len(rules) + 1)
    before, after = steady_state(model), steady_state(model.replace(wages=rules[-1]))

    def wages(workers: Array) -> Array:
        paid = np.array(rules[-1](workers))
        for t, rule in enumerate(rules[:-1]):
            paid[t] = rule(workers[t])
        return paid

    for horizon in [periods] if periods else [len(rules) + each for each in _HORIZONS]:
        value, workers, residual, iterations = _in_steps(model, wages, before, after, horizon)
        gap = float(np.abs(np.log(workers[-2] / after.workers)).max())
        if periods or gap < AT_REST:
            break
    else:
        raise ConvergenceError(
            f"The economy has not come to rest after {horizon} periods",
            gap,
            "Hardly anyone moves. Lower the costs, or pass periods=... to accept a truncated path.",
        )

    def labelled(first: Array, rest: Array) -> pd.DataFrame:
        frame = pd.DataFrame(np.vstack([first, rest[:-1]]), columns=list(model.markets))
        return frame.rename_axis(index="period", columns="market")

    return Transition(
        model=model,
        before=before,
        after=after,
        workers=labelled(before.workers, workers),
        real_wage=labelled(before.real_wage, wages(workers)),
        value=labelled(before.value, value),
        shares=np.concatenate([before.shares[None], model.mobility.choose(value[1:]).shares]),
        residual=residual,
        iterations=iterations,
        terminal_gap=gap,
    )


def _steps(model: Model, reform: WageRule | Sequence[WageRule] | ArrayLike) -> list[WageRule]:
    """The reform's wage rule in each of its periods."""
    if callable(reform):
        rules = [reform]
    elif isinstance(reform, Sequence) and any(map(callable, reform)):
        rules = [wage_rule(each) for each in reform]
    else:
        levels = _checks.numbers(cast("ArrayLike", reform), "reform")
        rules = [wage_rule(row) for row in np.atleast_2d(levels)]
    if not rules:
        raise InputError("a reform needs at least one period of wages")
    for rule in rules:
        model.check_rule(rule)
    return rules


def _in_steps(
    model: Model, wages: WageRule, before: SteadyState, after: SteadyState, periods: int
) -> tuple[Array, Array, float, int]:
    """V and L for periods 1 to ``periods`` + 1. A reform too large for Newton is taken in parts."""
    value = np.tile(before.value, (periods + 1, 1))
    log_workers = np.log(np.tile(before.workers, (periods + 1, 1)))
    reached, error, iterations = 0.0, np.inf, 0

    def advance(part: float) -> None:
        nonlocal value, log_workers, reached, error, iterations

        def utility(workers: Array) -> Array:
            new, old = model.utility(wages(workers)), model.utility(model.wages(workers))
            return part * new + (1 - part) * old

        guess = value + (part - reached) * (after.value - before.value)
        value, log_workers, error, steps = solve_path(model.mobility, utility, guess, log_workers)
        reached, iterations = part, iterations + steps

    try:
        continuation(advance, shortest=1e-3)
    except Stalled as stalled:
        remedy = "Raise nu, or try a smaller reform."
        raise ConvergenceError("No transition was found", stalled.residual, remedy) from None
    return value, np.exp(log_workers), error, iterations

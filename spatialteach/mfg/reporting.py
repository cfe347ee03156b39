"""Simulations as the `Result` that every method returns."""

from __future__ import annotations

import numpy as np

from spatialteach._types import Array
from spatialteach.equilibrium import horizon
from spatialteach.equilibrium.utility import consumption_equivalent, lifetime_sum, utility_slope
from spatialteach.errors import InputError
from spatialteach.hat.balancing import trade_moved
from spatialteach.mfg.solution import Simulation
from spatialteach.model import Result, Summary, Trajectory, Welfare, labels


def compare(baseline: Simulation, counterfactual: Simulation | None = None) -> Result:
    """Two simulations of one game, by labour market. Each age and occupation is one of `groups`.

    A market's values and real wages are means over its workers at the start. The summary's
    residual is the largest of the simulations' `Simulation.errors`.
    """
    game, runs = baseline.solution.game, {"baseline": baseline}
    if counterfactual is not None:
        if counterfactual.solution.game is not game or len(counterfactual.states) != len(
            baseline.states
        ):
            raise InputError("the two simulations must be of one game, and of the same length")
        runs["counterfactual"] = counterfactual
    economy, ages, kinds = game.markets.economy, game.ages, game.occupations
    shape = (len(ages), len(economy.markets), len(kinds))
    data = game.workers.sum(axis=1)[:, None, None] / game.workers.sum() * game.markets.workers
    gains = _gains(baseline, counterfactual) if counterfactual else None
    abroad = {
        name: run.solution.values_abroad(run.workers, run.states) for name, run in runs.items()
    }
    # Values are told from period 0's: zero for `Game.of`, whose start is later than the data.
    origin = baseline.values[0] * (game.start is None)

    def part(members: Array) -> tuple[dict[str, Trajectory], dict[str, Welfare]]:
        """The paths and the gains of the ages and occupations in ``members`` [age, 1, k]."""
        weights = members * (game.workers.reshape(shape) + 1e-300)
        weights /= weights.sum(axis=(0, 2), keepdims=True)

        def add(x: Array, by: Array = weights) -> Array:
            return np.asarray((x.reshape(*x.shape[:-2], -1, *shape[1:]) * by).sum(axis=(-3, -1)))

        paths = {}
        for name, run in runs.items():
            real_wage = np.hstack([add(run.real_wage[:, None]), run.real_wage_abroad])
            value = np.hstack([add(run.values - origin), abroad[name]])
            paths[name] = Trajectory(
                workers=np.vstack([(members * data).sum(axis=(0, 2)), add(run.workers, members)]),
                real_wage=np.pad(real_wage, ((1, 0), (0, 0)), constant_values=1),
                value=np.pad(value, ((1, 0), (0, 0))),
                prices=np.concatenate([np.ones_like(run.prices[:1]), run.prices]),
                sales=np.concatenate([economy.sales[None], run.sales]),
            )
        if gains is None:
            return paths, {}
        change = abroad["counterfactual"][0] - abroad["baseline"][0]
        foreign = consumption_equivalent(
            change, baseline.real_wage_abroad, economy.beta, economy.risk_aversion
        )
        total, staying = (np.append(add(x), foreign) for x in gains[1:])
        with np.errstate(invalid="ignore"):  # both may be infinite
            option = total - staying
        welfare = Welfare(
            value_change=np.append(add(gains[0]), change),
            consumption_equivalent=total,
            real_wages=staying,
            option_value=option,
        )
        return paths, {"counterfactual": welfare}

    paths, welfare = part(np.ones((len(ages), 1, len(kinds))))
    summary = Summary(
        method=f"mean field game, {baseline.solution.method} weights",
        seconds=0.0,
        residual=max(float(run.errors.to_array().max()) for run in runs.values()),
        iterations=sum(run.solution.rounds for run in runs.values()),
        terminal_gap=max(float(horizon.gaps(path)[-1]) for path in paths.values()),
        trade_moved=trade_moved(game.economy, economy),
    )
    groups, cells = {}, len(ages) * len(kinds)
    for cell, members in enumerate(np.eye(cells) if cells > 1 else ()):
        names = ages[cell // len(kinds)], kinds[cell % len(kinds)]
        own, gained = part(members.reshape(len(ages), 1, len(kinds)))
        name = ", ".join(x for x in names if x != labels.ALL)
        groups[name] = Result(economy=economy, trajectories=own, gains=gained, summary=summary)
    return Result(
        economy=economy, trajectories=paths, gains=welfare, summary=summary, groups=groups
    )


def _gains(baseline: Simulation, other: Simulation) -> tuple[Array, Array, Array]:
    """By [age, job]: the change in value, its consumption equivalent, and a stayer's."""
    game = baseline.solution.game
    beta, sigma = game.economy.beta, game.economy.risk_aversion
    consumption = game.markets.consumption * baseline.real_wage
    slope = utility_slope(consumption, sigma)
    # A mortal has fewer periods in which to be compensated.
    shorter = lifetime_sum(slope, beta) / game.lives.lifetime_sum(slope)
    change = other.values[0] - baseline.values[0]
    after, before = (
        run.solution.values_of_staying(run.workers[:1], run.states[:1])[0]
        for run in (other, baseline)
    )
    total, staying = (
        consumption_equivalent(x * shorter, consumption, beta, sigma)
        for x in (change, after - before)
    )
    return change, total, staying

"""How a job's value falls with its own workers, to first order and with other jobs as they are.

A grid spans a few of thousands of directions. In the others a spline would take values to be flat,
and so miss the very force that brings workers back. These slopes stand in there. For each job, with
l its log workers and v its values, both by age,

    l' = E·l + G·v',        v = B·l + β·D·v',

which is the linear model's saddle path, in two numbers. Its solution is v = P·l.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from spatialteach._types import Array
from spatialteach.mfg.game import Game
from spatialteach.model.arrays import ratio, shares

_ROUNDS = 100


@dataclass(frozen=True)
class Slopes:
    """Derivatives in today's log workers, [job, age, age]."""

    value: Array
    """Of today's values: P."""
    expected: Array
    """Of tomorrow's."""


def slopes(game: Game, workers: Array, expected: Array) -> Slopes:
    """At ``workers`` [age, job], who ``expected`` next period's jobs to be worth E V."""
    lives, nu = game.lives, game.economy.nu
    choices, chances = lives.choose(expected[None]), lives.chances
    leaving = lives.choosers @ workers
    stay = np.concatenate([choice.stay_rate for choice in choices])
    arriving = np.concatenate([choice.move(leaving[[c]]) for c, choice in enumerate(choices)])
    following = (chances.T @ arriving).T[..., None]
    carried = ratio(
        np.einsum("ca,cj,cb,bj->jab", chances, stay, lives.choosers, workers), following
    )
    undecided = lives.beta / nu * (arriving - leaving * stay**2)
    pull = ratio(np.einsum("ca,cj,cb->jab", chances, undecided, chances), following)
    crowding = (game.markets.congestion * shares(workers, axis=0)).T[:, None]
    patience = lives.beta * stay[-lives.ages :].T[..., None] * lives.survival
    value = ahead = np.zeros_like(pull)
    for _ in range(_ROUNDS):
        ahead = np.asarray(np.linalg.solve(np.eye(lives.ages) - value @ pull, value @ carried))
        value = crowding + patience @ ahead
    return Slopes(value, ahead)


def times(slope: Array, change: Array) -> Array:
    """A slope [job, age, age] times changes [case, age, job]."""
    by_age = np.ascontiguousarray(slope.transpose(2, 1, 0))
    return np.asarray(sum(column * change[:, [b]] for b, column in enumerate(by_age)))

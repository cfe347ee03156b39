"""The two jobs of the chapter on the master equation, and the figures that its lecture shares."""

from __future__ import annotations

import numpy as np

from spatialteach import mfg
from spatialteach._types import Array
from spatialteach.model import Economy, Shock
from spatialteach.numerics.interpolation import TwoNearest
from spatialteach.teaching._chart import Chart, chart
from spatialteach.teaching._labels import label_lines
from spatialteach.teaching._style import COLOURS


def split(north: Array) -> Array:
    """Shares of workers in the North, as distributions [case, age, job]."""
    return np.column_stack([north, 1 - north])[:, None]


class TwoJobs:
    """North and South trade freely, and only the North's productivity is risky."""

    beta, nu, theta, cost, swing = 0.9, 1.0, 1.0, 3.0, 1.4

    def __init__(self) -> None:
        economy = Economy.from_arrays(
            regions=["North", "South"],
            trade=np.ones((2, 2)),
            workers=[0.5, 0.5],
            beta=self.beta,
            nu=self.nu,
            theta=self.theta,
        )
        costs = self.cost * (1 - np.eye(2))
        self.game = mfg.Game(economy=economy, moving_costs=costs, start=[[0.75, 0.25]])
        self.boom = Shock.productivity("North", ratio=self.swing)
        self.chain = mfg.rouwenhorst(3, 0.8)
        grid = split(np.linspace(0.1, 0.9, 41))
        self.fine = mfg.solve_master(self.game, self.boom, chain=self.chain, grid=grid)
        self.states = self.chain.draw(first=1, periods=80, seed=4)

    def values(self) -> Chart:
        """What it is worth to be in the North, at every distribution and in every state."""
        figure, ax = chart(
            x="Share of workers in the North",
            y="Value of North less South",
            alt="Three falling curves, one for each state. The boom's lies highest.",
        )
        north = np.linspace(0.1, 0.9, 81)
        for state, name in enumerate(["Bust", "Usual", "Boom"]):
            ax.plot(north, self.fine.value(split(north), state)[:, 0] @ [1, -1], label=name)
        label_lines(ax)
        return figure

    def history(self) -> Chart:
        """One random history of productivity, and where workers go."""
        figure, (top, bottom) = chart(
            panels=(2, 1),
            x=["", "Period"],
            y=["North's productivity", "Share in the North"],
            height=4,
            alt="The share of workers in the North rises in booms and falls in busts, with a lag.",
        )
        periods = np.arange(1, len(self.states) + 1)
        top.step(periods, self.swing ** self.chain.nodes[self.states], where="post")
        bottom.plot(periods, self.fine.simulate(self.states, len(periods)).workers[:, 0, 0])
        return figure

    def risk(self, ratio: float = 1.4) -> Chart:
        """What a risk that never comes does, if a standard deviation is a factor ``ratio``."""
        shock, level = Shock.productivity("North", ratio=ratio), self.game.replace(start=None)
        result = mfg.solve(level, shock, chain=self.chain, periods=30)
        figure, (left, right) = chart(
            panels=2,
            x=["Period", ""],
            y=["Share in the North (%)", "Gain from risk (% of consumption)"],
            alt="The share in the North hardly moves, and workers in both regions gain.",
        )
        left.plot(100 * result.trajectories["counterfactual"].workers[:, 0])
        right.bar(result.economy.regions, 100 * result.mean_gains.consumption_equivalent)
        left.set_ylim(49, 51)
        right.set_ylim(0, 4)
        return figure


def straight_line() -> Chart:
    """Two-point weights on an uneven grid, applied to f(x) = x."""
    points, x = np.array([[0.1], [0.2], [0.3], [0.9]]), np.linspace(0, 1, 1001)[:, None]
    figure, ax = chart(
        x="x", y="Interpolated x", alt="The rule bends away from the diagonal, and jumps."
    )
    ax.axline((0, 0), slope=1, color=COLOURS["grey"], lw=0.8)
    ax.plot(x, TwoNearest(points)(x) @ points, ".", ms=2)
    ax.plot(points, points, "o")
    return figure

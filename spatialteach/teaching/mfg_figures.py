"""The small games of the chapter on the master equation, and the figures of its lecture."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import pandas as pd

from spatialteach import mfg
from spatialteach._types import Array
from spatialteach.mfg.grid import Method
from spatialteach.mfg.growing import myopic_points
from spatialteach.mfg.solving import posed
from spatialteach.model import Economy, Result, Shock
from spatialteach.numerics.interpolation import Spline, TwoNearest
from spatialteach.teaching._chart import Chart, chart
from spatialteach.teaching._labels import label_lines
from spatialteach.teaching._style import COLOURS

_METHODS: dict[Method, str] = {"two-point": "Two-point", "spline": "Spline"}


def split(north: Array) -> Array:
    """Shares of workers in the North, as distributions [case, age, job]."""
    return np.column_stack([north, 1 - north])[:, None]


class TwoJobs:
    """North and South trade freely, and only the North's productivity is risky."""

    beta, nu, theta, cost, swing = 0.9, 1.0, 1.0, 3.0, 1.4
    boom = Shock.productivity("North", ratio=swing)
    chain = mfg.rouwenhorst(3, 0.8)
    states = chain.draw(first=1, periods=80, seed=4)

    def __init__(self) -> None:
        self.game = _alike({"North": 0.75, "South": 0.25})
        self.fine = self.solve("spline", 41)

    def solve(self, method: Method, points: int) -> mfg.Solution:
        """On an even grid."""
        grid = split(np.linspace(0.1, 0.9, points))
        return mfg.solve_master(self.game, self.boom, chain=self.chain, method=method, grid=grid)

    def values(self) -> Chart:
        """What it is worth to be in the North, at every distribution and in every state."""
        figure, ax = chart(
            x="Share of workers in the North (%)",
            y="Value of North less South (utility)",
            alt="Three falling curves, one for each state. The boom's lies highest.",
        )
        north = np.linspace(0.1, 0.9, 81)
        ax.axhline(0, color=COLOURS["grey"], lw=0.8)
        for state, name in enumerate(["Bust", "Usual", "Boom"]):
            ax.plot(100 * north, self.fine.value(split(north), state)[:, 0] @ [1, -1], label=name)
        label_lines(ax)
        return figure

    def history(self) -> Chart:
        """One random history of productivity, and where workers go."""
        figure, (top, bottom) = chart(
            panels=(2, 1),
            x=["", "Period"],
            y=["North's productivity", "Share in North (%)"],
            height=4,
            alt="The share of workers in the North rises in booms and falls in busts, with a lag.",
        )
        periods = np.arange(1, len(self.states) + 1)
        top.step(periods, self.swing ** self.chain.nodes[self.states], where="post")
        bottom.plot(periods, 100 * self.fine.simulate(self.states, len(periods)).workers[:, 0, 0])
        return figure

    @cached_property
    def errors(self) -> pd.DataFrame:
        """By method and points, the largest error in `states`: against `fine`, and as reported."""
        rows = {}
        for method in _METHODS:
            for points in (3, 5, 9, 17):
                run = self.solve(method, points).simulate(self.states, len(self.states))
                exact, _ = self.fine.evaluate(run.workers, run.states)
                rows[method, points] = {
                    "true": (abs(run.values - exact) / np.maximum(abs(exact), 1)).max(),
                    "bellman": float(run.errors["bellman"].max()),
                }
        return pd.DataFrame(rows).T

    def convergence(self) -> Chart:
        """`errors`, against the size of the grid."""
        figure, axes = chart(
            panels=2,
            x="Points of the grid",
            y="Largest relative error",
            title=["True error", "Bellman error"],
            sharey=True,
            alt="Both errors fall as points are added, and much faster with a spline.",
        )
        for ax, column in zip(axes, self.errors, strict=True):
            for method, name in _METHODS.items():
                ax.loglog(self.errors[column][method], "o-", label=name)
            counts = self.errors.index.unique(1)
            ax.set_xticks(counts, counts)
            ax.minorticks_off()
        label_lines(axes[1])
        return figure

    def level(self, risk_aversion: float = 1) -> mfg.Game:
        """The game that starts with half of the workers in each region."""
        economy = self.game.economy.replace(risk_aversion=risk_aversion)
        return self.game.replace(economy=economy, start=None)

    def risk(self, ratio: float = 1.4, risk_aversion: float = 1) -> Chart:
        """What a risk that never comes does, if a standard deviation is a factor ``ratio``."""
        shock, game = Shock.productivity("North", ratio=ratio), self.level(risk_aversion)
        result = mfg.solve(game, shock, chain=self.chain, periods=20)
        north = 100 * result.trajectories["counterfactual"].workers[1:, 0]
        gains = 100 * result.mean_gains.consumption_equivalent
        figure, (left, right) = chart(
            panels=2,
            x=["Period", ""],
            y=["Share in the North (%)", "Gain from risk (% of consumption)"],
            alt=f"The North ends with {north[-1]:.1f}% of the workers. Risk is worth "
            f"{gains[0]:.1f}% of consumption there, and {gains[1]:.1f}% in the South.",
        )
        left.axhline(50, color=COLOURS["grey"], lw=0.8)
        left.plot(np.arange(1, len(north) + 1), north)
        right.axhline(0, color=COLOURS["grey"], lw=0.8)
        right.bar_label(right.bar(result.economy.regions, gains), fmt="%+.1f", padding=2)
        left.set_ylim(46, 52.5)
        right.set_ylim(-7.5, 7.5)
        return figure

    @staticmethod
    def ages(result: Result) -> Chart:
        """What risk does to the North's workers of each age."""
        figure, ax = chart(
            x="Period",
            y="The North's workers, against no risk (%)",
            alt="Both ages leave the North, the young a little more than the old.",
        )
        for age, group in result.groups.items():
            safe, risky = (path.workers[1:, 0] for path in group.trajectories.values())
            ax.plot(np.arange(1, len(safe) + 1), 100 * (risky / safe - 1), label=age.capitalize())
        label_lines(ax)
        return figure


def _alike(start: dict[str, float]) -> mfg.Game:
    """Regions that differ only in the workers with whom they start."""
    size = len(start)
    economy = Economy.from_arrays(
        regions=list(start),
        trade=np.ones((size, size)),
        workers=np.full(size, 1 / size),
        beta=TwoJobs.beta,
        nu=TwoJobs.nu,
        theta=TwoJobs.theta,
    )
    costs = TwoJobs.cost * (1 - np.eye(size))
    return mfg.Game(economy=economy, moving_costs=costs, start=[list(start.values())])


def straight_line() -> Chart:
    """Both rules on an uneven grid, applied to f(x) = x."""
    points, x = np.array([[0.1], [0.2], [0.3], [0.9]]), np.linspace(0, 1, 1001)[:, None]
    figure, axes = chart(
        panels=2,
        x="x",
        y="Interpolated x",
        title=list(_METHODS.values()),
        sharey=True,
        alt="Two-point weights bend away from the diagonal, and jump. The spline stays on it.",
    )
    for ax, weights in zip(axes, (TwoNearest(points)(x), Spline(points)(x)), strict=True):
        ax.axline((0, 0), slope=1, color=COLOURS["grey"], lw=0.8)
        ax.plot(x, weights @ points, ".", ms=2)
        ax.plot(points, points, "o")
    return figure


def three_regions() -> mfg.Game:
    """The two jobs, and a third in the West."""
    return _alike({"North": 0.35, "South": 0.55, "West": 0.1})


def three_jobs() -> Chart:
    """Where each method puts its grid, and where the workers go in one history."""
    game, boom, chain, states = three_regions(), TwoJobs.boom, TwoJobs.chain, TwoJobs.states
    grown = mfg.solve_master(game, boom, chain=chain, states=states)
    path = 100 * grown.simulate(states, len(states)).workers[:, 0, :2]
    myopic = myopic_points(posed(game, boom, chain, states, len(states))[0])
    figure, axes = chart(
        panels=2,
        x="Share in the North (%)",
        y="Share in the South (%)",
        title=["The paper's grid", "A grid that grew"],
        sharey=True,
        alt="The paper's points lie near the start and in a far corner, and the workers settle "
        "away from them all. The grown grid covers the places that they visit.",
    )
    for ax, points in zip(axes, (myopic, grown.points), strict=True):
        ax.plot(*path.T, ".-", lw=0.8, ms=3)
        ax.plot(*100 * points[:, 0, :2].T, "o", mfc="none", mew=1.5)
        ax.annotate("Start", path[0], xytext=(8, 0), textcoords="offset points", va="center")
    axes[0].sharex(axes[1])
    return figure

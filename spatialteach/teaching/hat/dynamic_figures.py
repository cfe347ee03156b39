"""The figures of the chapter on dynamic hat algebra."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from spatialteach import hat
from spatialteach.model import Economy, Result, Trajectory
from spatialteach.teaching import COLOURS, Chart, Slider, chart, label_lines, maps, slider
from spatialteach.teaching.hat import dynamic, levels

_SHOWN = 41  # periods


def rust_belt_lines(paths: pd.DataFrame) -> Chart:
    """The real wage falls at once, and employment over decades."""
    fig, ax = chart(
        x="Years",
        y="Change against the baseline (%)",
        title="Rust Belt manufacturing, after its productivity falls by 10%",
        alt="The real wage falls at once and recovers little. Employment falls over decades.",
        height=3.4,
    )
    for name in paths:
        ax.plot(paths[name], label=name)
    label_lines(ax)
    return fig


def rust_belt_map(result: Result) -> Chart | Slider:
    """The welfare of manufacturing workers, by state."""
    states = list(dict.fromkeys(region for region, _ in result.economy.markets))
    welfare = result.welfare.sel(path="counterfactual", sector="manufacturing", region=states)
    return maps.states(
        100 * welfare,
        label="Manufacturing workers' welfare (%)",
        alt="A map of the states. The Rust Belt loses several per cent, and other states little.",
    )


def same_answer(truth: Mapping[str, levels.Transition], result: Result) -> Chart:
    """Each path of ``result`` as lines, under dots from the model in levels."""
    fig, axes = chart(
        panels=3,
        x="Period",
        y=["Workers", "", ""],
        title=list(result.economy.regions),
        alt="Workers in three regions. The dots, from levels, lie on the lines, from hat algebra. "
        "North grows on both paths, but less in the counterfactual.",
        height=3.1,
    )
    for n, ax in enumerate(axes):
        for name, path in result.trajectories.items():
            (line,) = ax.plot(path.workers[:_SHOWN, n], label=name.capitalize(), linewidth=1.5)
            dots = truth[name].workers[:_SHOWN:4, n]
            ax.plot(np.arange(0, _SHOWN, 4), dots, "o", color=line.get_color(), markersize=4)
    axes[0].legend(loc="lower right", handlelength=1, fontsize=9, borderaxespad=0)
    return fig


def timings(paths: Mapping[str, Trajectory], alt: str = "") -> Chart:
    """Region 1's workers and real wage on each path."""
    fig, (left, right) = chart(
        panels=2,
        x="Period",
        y="Change since period 0 (%)",
        title=["Region 1's workers", "Region 1's real wage"],
        alt=alt
        or "After a surprise workers leave quickly. After an announcement they leave before the "
        "shock, which lifts the wage until it comes. If it was always known, few leave.",
        height=3.2,
    )
    for (name, path), style in zip(paths.items(), ("-", "--", "-"), strict=False):
        left.plot(100 * (path.workers[:_SHOWN, 0] / path.workers[0, 0] - 1), style)
        right.plot(100 * (path.real_wage[:_SHOWN, 0] - 1), style, label=name)
    left.set_ylim(-17, 1)
    right.set_ylim(-10, 3)
    right.set_ylabel("")
    right.legend(loc="upper right", handlelength=1.5, fontsize=9, borderaxespad=0)
    return fig


def notice_slider(economy: Economy) -> Slider:
    """Luo's shock with more or less notice, beside the same shock as a surprise."""
    solver, notices = hat.Solver(economy), [0, 2, 5, 10, 15, 20]
    results = {n: solver.solve(dynamic.luo_shock(economy, 1 + n), periods=150) for n in notices}

    def draw(notice: int = 0) -> Chart:
        shown = {"Surprise": results[0], "Announced": results[notice]}
        return timings(
            {name: result.trajectories["counterfactual"] for name, result in shown.items()},
            alt=f"With {notice} periods of notice, workers start to leave at once, and the real "
            "wage does not fall until the shock arrives.",
        )

    return slider(draw, notice=notices, labels={"notice": "Periods of notice"})


def tastes(paths: Mapping[str, pd.DataFrame]) -> Chart:
    """The paths of `two_tastes`."""
    fig, (left, right) = chart(
        panels=2,
        x="Period",
        y="Region 1's workers (%)",
        title=["Gumbel tastes, costs added", "Fréchet tastes, costs multiplied"],
        alt="With Gumbel tastes, three levels of consumption give one curve. With Fréchet tastes "
        "they give three, and fewer workers leave the higher consumption is.",
        sharey=True,
    )
    for ax, table in zip((left, right), paths.values(), strict=True):
        for level, style in zip(table, ("-", "--", ":"), strict=True):
            change = 100 * (table[level][:_SHOWN] / table[level][0] - 1)
            ax.plot(change, linestyle=style, label=f"W/P = {level}")
    left.annotate("All three", (25, left.dataLim.ymin + 1.5), color=COLOURS["black"])
    label_lines(right)
    return fig

"""The figures of the chapter on recovering beliefs, which its lecture shares."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from spatialteach._types import Array
from spatialteach.model import Result
from spatialteach.teaching._chart import Chart, chart
from spatialteach.teaching._labels import label_lines
from spatialteach.teaching._style import COLOURS
from spatialteach.teaching.beliefs.decline import ENDS, Simulation

_BLUE, _ORANGE, _GREY = (COLOURS[name] for name in ("blue", "orange", "grey"))
_SHOWN = 16
_WORKERS = "Workers in North"


def hidden_paths(simulation: Simulation, *, recovered: Mapping[str, Array] | None = None) -> Chart:
    """The data, three expected paths and foresight; with ``recovered`` workers [t, n] as dots.

    Each recovered path starts in the period in which it is expected.
    """
    figure, ax = chart(
        x="Period",
        y=_WORKERS,
        alt="North loses workers faster than they expect, and more slowly than with foresight."
        + (" The recovered dots lie on the simulated lines." if recovered else ""),
    )
    _observed(ax, simulation, "Observed")
    paths = {f"Expected in {now}": (now, simulation.plans[now].workers) for now in (1, 2, 3)}
    paths["Had they known"] = (1, simulation.foresight.workers)
    for name, (now, workers) in paths.items():
        periods = np.arange(now, _SHOWN + 1)
        style, colour = (":", _GREY) if name.startswith("Expected") else ("-", _ORANGE)
        ax.plot(periods, workers[: len(periods), 0], style, color=colour, label=name)
        if recovered:
            ax.plot(periods, recovered[name][: len(periods), 0], "o", color=colour, markersize=4)
    label_lines(ax)
    return figure


def apparent_costs(simulation: Simulation) -> Chart:
    """The moving costs that a researcher infers if she assumes foresight, against the true ones."""
    error = 100 * (simulation.apparent_costs() / simulation.world.moving_cost[0, 1] - 1)
    figure, ax = chart(
        x="Period",
        y="Inferred cost, against the true one (%)",
        alt="Leaving North looks too costly and arriving too cheap, until workers have learnt.",
    )
    periods = np.arange(1, ENDS + 1)
    lines = {"Leaving North": error[:, 0, 1], "Moving to North": error[:, 1, 0]}
    for (name, line), colour in zip(lines.items(), (_ORANGE, _BLUE), strict=True):
        ax.plot(periods, line, "o-", color=colour)
        ax.text(periods[1] + 0.3, line[1], name, color=colour, verticalalignment="center")
    ax.axhline(0, color="grey", linewidth=0.8)
    return figure


def assumed(simulation: Simulation, result: Result) -> Chart:
    """What a researcher recovers with some beliefs, beside the forecasts that workers gave."""
    figure, (left, right) = chart(
        panels=2,
        title=["Recovered paths", "Forecasts, five periods ahead"],
        x=["Period", "Period in which it is made"],
        y=[_WORKERS, ""],
        sharey=True,
        alt="The observed path is the same at every assumed rate of learning. The path with "
        "foresight and the recovered forecasts move, and only the true rate fits the forecasts.",
    )
    north = {name: path.workers[:, 0] for name, path in result.trajectories.items()}
    for now in (1, 2, 3):
        left.plot(range(now, 11), north[f"belief_{now}"][now:11], ":", color=_GREY)
    _observed(left, simulation, "Observed")
    left.plot(north["perfect_foresight"][:11], color=_ORANGE, label="Foresight")
    dates = np.arange(1, ENDS)
    right.plot(dates, [north[f"belief_{s}"][s + 5] for s in dates], color=_GREY)
    right.plot(dates, simulation.forecasts(), "o", color="black")
    right.legend(["Recovered", "Stated"])
    left.legend()
    left.set_ylim(58, 102)
    return figure


def identification(rates: Array, misses: Mapping[str, Array], truth: float) -> Chart:
    """The root mean square miss at each rate, for several sets of forecasts."""
    figure, ax = chart(
        x="Assumed rate of learning",
        y="Typical miss (workers)",
        alt="Both misses are least at the true rate. Above it, that of late forecasts is flat.",
    )
    for name, miss in misses.items():
        ax.plot(rates, miss, "o-", label=name)
    ax.axvline(truth, color="grey", linewidth=0.8)
    label_lines(ax)
    return figure


def _observed(ax: Any, simulation: Simulation, label: str) -> None:
    workers = [economy.workers[0] for economy in simulation.history.economies]
    ax.plot(workers, "o-", color=_BLUE, label=label, zorder=3)

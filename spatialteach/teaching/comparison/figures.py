"""The figures of the closing chapter and of its lecture."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator

from spatialteach.teaching import COLOURS, Chart, Slider, chart, label_lines, slider
from spatialteach.teaching.comparison.measuring import ERRORS, Comparison, stack

__all__: list[str] = []

Sweep = Mapping[float, Comparison]

# Three of the methods often coincide, so they differ in width and dashes as well as in colour.
_LOOKS: dict[str, dict[str, Any]] = {
    "Linear": {"color": COLOURS["gold"], "marker": "s", "lw": 3.2},
    "Hat algebra": {"color": COLOURS["blue"], "marker": "o", "lw": 2},
    "First order": {"color": COLOURS["purple"], "marker": "^", "lw": 1.6, "ls": "--"},
    "Second order": {"color": COLOURS["orange"], "marker": "v", "lw": 2},
    "Game": {"color": COLOURS["green"], "marker": "D", "lw": 2},
    "Tree": {"color": COLOURS["black"], "marker": "x", "lw": 1.4, "ls": ":"},
    "Linear, observed": {"color": COLOURS["grey"], "marker": "s", "lw": 2},
}
_UNITS = {"workers": "Workers: error (log points)", "welfare": "Welfare: error (% points)"}
_SECONDS = "CPU seconds, set-up included"


def answers(comparison: Comparison) -> Chart:
    """Each method's workers and welfare in the regions that the question exposes."""
    question = comparison.question
    names = [question.regions] if isinstance(question.regions, str) else question.regions
    hit = np.isin([region for region, _ in question.economy.markets], names)
    weights = question.economy.workers[hit]
    fig, (left, right) = chart(
        panels=2,
        x=["Period", "% of consumption"],
        title=["Workers on the coast (%)", "Its welfare in period 1"],
        alt=f"With a risk of {question.risk:g}, each method's path of workers, and its welfare. "
        "The game agrees with the tree. Linear, hat algebra and first order see no cost of risk.",
    )
    for name, answer in comparison.answers.items():
        share = 100 * answer.workers[:, hit].sum(axis=1) / question.economy.workers.sum()
        left.plot(share, label=name, **(_LOOKS[name] | {"marker": ""}))
        worth = 100 * np.average(answer.welfare[hit], weights=weights)
        bar = right.barh(name, worth, color=_LOOKS[name]["color"], height=0.6)
        right.bar_label(bar, [f"{round(worth, 3) + 0:.3f}".replace("-", "−")], padding=3, size=9)
    left.set(ylim=(0, 27), xlim=(0, len(question.history)))
    right.set_xlim(1.4 * right.get_xlim()[0], 0)  # room for the bars' labels
    right.invert_yaxis()
    right.yaxis.tick_right()
    right.tick_params(axis="y", length=0, pad=34)
    right.spines["left"].set_visible(False)
    right.grid(False)
    label_lines(left)
    return fig


def risk_slider(sweep: Sweep) -> Slider:
    """`answers`, for each risk in a ``sweep``."""
    widest = answers(sweep[max(sweep)]).axes[1].get_xlim()

    def draw(risk: float = min(sweep)) -> Chart:
        figure = answers(sweep[risk])
        figure.axes[1].set_xlim(widest)
        return figure

    return slider(draw, risk=list(sweep), labels={"risk": "Risk, in log productivity"})


def errors(sweep: Sweep, size: str, alt: str, measures: Sequence[str] = ERRORS) -> Chart:
    """For each measure, its error against the ``size`` that keys the sweep, and against time."""
    fig, _ = chart(
        panels=(len(measures), 2),
        x=[size, _SECONDS] * len(measures),
        y=[text for x in measures for text in (_UNITS[x], "")],
        height=3.0 * len(measures) + 0.3,
        alt=alt,
    )
    for measure, left, right in zip(measures, fig.axes[::2], fig.axes[1::2], strict=True):
        right.sharey(left)
        right.tick_params(labelleft=False)
        _against_time(right, sweep, measure)
        _against_size(left, sweep, measure)
    return fig


def costs(sweep: Sweep, size: str, alt: str, *, with_errors: bool = True) -> Chart:
    """The two parts of the time against ``size``, above the errors against their sum."""
    count = 4 if with_errors else 2
    fig, _ = chart(
        panels=(count // 2, 2),
        x=[size, size, _SECONDS, _SECONDS][:count],
        y=["Set-up (CPU seconds)", "Question (CPU seconds)", *_UNITS.values()][:count],
        height=1.5 * count + 0.3,
        alt=alt,
    )
    fig.axes[1].sharey(fig.axes[0])
    for ax, part in zip(fig.axes, ("set-up", "question"), strict=False):
        _against_size(ax, sweep, part, labelled=part == "question")
    for ax, measure in zip(fig.axes[2:], ERRORS, strict=False):
        _against_time(ax, sweep, measure)
    return fig


def depths(sweep: Sweep, others: Comparison) -> Chart:
    """Trees cut off at each depth in the ``sweep``, among the ``others``' errors and times."""
    fig, ax = chart(
        x=_SECONDS,
        y=_UNITS["welfare"],
        alt="With recurring risk each deeper tree takes far longer and is hardly more accurate. "
        "Second order beats them all, in less time.",
    )
    table = stack(sweep).xs("Tree", axis=1, level=1)
    rest = others.table.dropna()
    seconds = table["set-up"] + table["question"]
    ax.plot(seconds, table["welfare"], **_LOOKS["Tree"])
    texts = [(f"Depth {x:g}", seconds[x], table["welfare"][x], -13) for x in table.index]
    for name, row in rest.iterrows():
        point = row["set-up"] + row["question"], row["welfare"]
        ax.plot(*point, ms=7, **_LOOKS[str(name)])
        texts.append((str(name), *point, 18 if name == "First order" else 7))
    for text, x, y, lift in texts:
        ax.annotate(text, (x, y), xytext=(0, lift), textcoords="offset points", ha="center", size=9)
    _logarithmic(ax)
    ax.margins(0.12, 0.2)
    return fig


def _against_size(ax: Axes, sweep: Sweep, measure: str, *, labelled: bool = True) -> None:
    for name, line in pd.DataFrame(stack(sweep)[measure]).dropna(axis=1, how="all").items():
        ax.plot(line, label=name, **_LOOKS[str(name)])
    _logarithmic(ax)
    ax.set_xticks(list(sweep), [f"{x:.3g}" if x > 1 else f"{x:.2g}" for x in sweep])
    if labelled:
        label_lines(ax)


def _against_time(ax: Axes, sweep: Sweep, measure: str) -> None:
    """A trail for each method, whose markers grow along the sweep. The tree's times are a band."""
    table = stack(sweep)
    seconds = table["set-up"] + table["question"]
    for name, line in pd.DataFrame(table[measure]).dropna(axis=1, how="all").items():
        look, times = _LOOKS[str(name)], seconds[str(name)]
        ax.plot(times, line, color=look["color"], lw=0.8, alpha=0.6)
        areas = np.geomspace(10, 60, len(line))
        ax.scatter(times, line, areas, color=look["color"], marker=look["marker"], zorder=3)
    if "Tree" in seconds:
        low, high = seconds["Tree"].min() / 1.03, seconds["Tree"].max() * 1.03
        ax.axvspan(low, high, color=COLOURS["grey"], alpha=0.15, lw=0)
        where = ax.get_xaxis_transform()
        ax.text((low * high) ** 0.5, 1.01, "Tree", transform=where, ha="center", size=10)
    _logarithmic(ax)


def _logarithmic(ax: Axes) -> None:
    ax.set(xscale="log", yscale="log")
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(
            FuncFormatter(lambda x, _: np.format_float_positional(x, 9, trim="-"))
        )
    ax.minorticks_off()

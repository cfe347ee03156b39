"""The figures of the chapters on learning, uncertainty and disagreement."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from spatialteach import perturbation
from spatialteach._types import Array
from spatialteach.teaching import COLOURS, Chart, Slider, chart, label_lines, slider
from spatialteach.teaching.perturbation import experiments, small
from spatialteach.teaching.perturbation.experiments import NEWS, south

SHOWN = np.arange(31)
SOUTH = "Workers in South (%)"


def evolving(solver: perturbation.Solver, dates: tuple[int, ...] = (1, 3, 6)) -> Chart:
    """Figure 2 of Fan, Hong and Parro, in our economy."""
    boom = experiments.boom()
    result = solver.solve(boom.shock, beliefs=experiments.point_forecasts(boom), expected=dates)
    fig, ax = chart(
        x="Period",
        y=SOUTH,
        title="South booms, but by less than everybody thinks",
        alt="Expected paths of South's workers fan out above the actual path, lower at each date. "
        "Paths with perfect foresight branch off below it, and end where it does.",
    )
    for t in dates:
        expected = south(result, f"belief_{t}")[t : len(SHOWN)]
        ax.plot(SHOWN[t:], expected, ":", color=COLOURS["blue"], label=f"Expected in period {t}")
        wise = south(solver.solve(boom.shock, beliefs=experiments.point_forecasts(boom, t)))
        ax.plot(SHOWN[t:], wise[t : len(SHOWN)], "--", color=COLOURS["grey"], linewidth=1.1)
    ax.plot(south(result)[SHOWN], color=COLOURS["orange"], label="What happens")
    ax.annotate(
        "Dashed: perfect foresight\nfrom period " + ", ".join(map(str, dates)),
        (9, wise[9] - 1.2),
        (13, 16),
        arrowprops={"arrowstyle": "-", "color": COLOURS["grey"]},
    )
    label_lines(ax)
    return fig


def prior_slider(solver: perturbation.Solver) -> Slider:
    """The boom, as workers trust their prior more or less."""
    foreseen = south(solver.solve(experiments.boom().shock))

    def draw(prior_sd: float = 1) -> Chart:
        boom = experiments.boom(prior_sd)
        result = solver.solve(boom.shock, beliefs=experiments.point_forecasts(boom))
        fig, (left, right) = chart(
            panels=2,
            x="Period",
            y=["Estimate of growth (%)", SOUTH],
            alt=f"The estimate of growth and South's workers, with a prior s.d. of {prior_sd}.",
            height=3.1,
        )
        left.plot(boom.estimates["mean"], color=COLOURS["orange"])
        left.axhline(1, color=COLOURS["grey"], linestyle="--")
        right.plot(south(result)[SHOWN], color=COLOURS["orange"], label="Learning")
        right.plot(foreseen[SHOWN], "--", color=COLOURS["grey"], label="Foresight")
        left.set_ylim(0, 5.3)
        right.set_ylim(9, 33)
        label_lines(right)
        return fig

    values = [0.1, 0.25, 0.5, 1, 4]
    return slider(draw, prior_sd=values, labels={"prior_sd": "Prior standard deviation (%)"})


def error_orders(errors: pd.DataFrame) -> Chart:
    """Errors against the size of the shock, in logarithms, so that a slope is an order."""
    fig, ax = chart(
        x="Rise in South's productivity (log points)",
        y="Largest error in workers (log points)",
        alt="On logarithmic axes the error around the steady state has the slope one. "
        "That around the path has the slope two, and is far smaller.",
        height=3.4,
    )
    for name in errors:
        ax.loglog(100 * errors.index, 100 * errors[name], "o-", label=name)
    ax.set_xticks(100 * errors.index, [f"{100 * x:g}" for x in errors.index])
    ax.minorticks_off()
    label_lines(ax)
    return fig


def branches(risk_aversion: float = 3) -> Chart:
    """South's workers before and after the coin toss, exactly."""
    economy = small.two_regions(risk_aversion=risk_aversion)
    result = perturbation.solve(economy, experiments.coin(0.3), periods=small.PERIODS)
    fig, ax = chart(
        x="Period",
        y=SOUTH,
        title=f"South has {south(result, 'bad')[NEWS]:.1f}% at the toss, and "
        f"its welfare changes by {100 * result.welfare.to_numpy()[0, 1, 0]:+.2f}%",
        alt=f"With a risk aversion of {risk_aversion}, one path of South's workers forks in "
        f"period {NEWS} into a rise and a fall.",
        height=3.3,
    )
    for name in ("good", "bad"):
        ax.plot(SHOWN[NEWS:], south(result, name)[SHOWN[NEWS:]], label=f"{name.title()} news")
    ax.plot(south(result, "bad")[: NEWS + 1], color=COLOURS["black"])
    ax.plot(SHOWN, np.full(len(SHOWN), 50), ":", color=COLOURS["grey"], label="No risk")
    ax.set_ylim(36, 63)
    label_lines(ax)
    return fig


def aversion_slider() -> Slider:
    """The coin toss, for several degrees of risk aversion."""
    return slider(branches, risk_aversion=[0, 1, 2, 3, 6], labels={"risk_aversion": "σ"})


def channels(parts: Mapping[str, float]) -> Chart:
    """What each second-order term adds to South's welfare, in per cent."""
    fig, ax = chart(
        x="Effect on welfare in South (% of consumption)",
        alt="Risk aversion lowers welfare. Substitution in trade and the option to move raise it.",
        height=2.6,
    )
    colours = [COLOURS["blue" if x > 0 else "orange"] for x in parts.values()]
    ax.bar_label(ax.barh(list(parts), list(parts.values()), color=colours), fmt="%+.2f", padding=4)
    ax.axvline(0, color=COLOURS["black"], linewidth=0.8)
    ax.invert_yaxis()
    ax.margins(x=0.15)
    ax.grid(visible=False)
    return fig


def reach(costs: pd.DataFrame) -> Chart:
    """The cost of risk by each method, as the risk grows."""
    fig, ax = chart(
        x="Size of the coin toss (log points)",
        y="Change in the value of South",
        alt="First order gives zero. Second order follows the exact cost, then falls below it.",
        height=3.3,
    )
    for name in costs:
        ax.plot(100 * costs.index, costs[name], "o-", label=name)
    label_lines(ax)
    return fig


def depths(sorting: Array) -> Chart:
    """How far groups sort, with 1, 2, ... steps of reasoning."""
    fig, ax = chart(
        x="Steps of reasoning",
        y="log(sceptics / believers) in South",
        alt="Sorting rises with each step of reasoning, and has settled after four.",
        height=3.1,
    )
    ax.plot(np.arange(len(sorting)) + 1, sorting, "o-")
    for k in (1, 2):
        ax.annotate(f"Assumption {k}", (k, sorting[k - 1]), (8, -12), textcoords="offset points")
    ax.set_ylim(0, 1.15 * sorting.max())
    return fig


def sorting(solver: perturbation.Solver, skeptics: float = 0.5) -> Chart:
    """The share of each group that lives in South as it warms, exactly."""
    shock = experiments.warming()
    result = experiments.divided(solver, shock, skeptics)
    fig, ax = chart(
        x="Period",
        y="Share who live in South (%)",
        title=f"South declines for 20 periods, and {skeptics:.0%} of workers expect it to recover",
        alt="Believers leave South faster than they would if all believed. Sceptics stay or move "
        "in, until they give in in period 21.",
        height=3.4,
    )
    shown = slice(experiments.CONVINCED + 1)
    ax.plot(south(result.groups["believers"])[shown] / (1 - skeptics), label="Believers")
    ax.plot(south(result.groups["skeptics"])[shown] / skeptics, label="Sceptics")
    ax.plot(south(result)[shown], label="Everybody")
    ax.plot(south(solver.solve(shock))[shown], ":", color=COLOURS["grey"], label="If all believed")
    ax.set(ylim=(22, 66), xticks=range(0, 21, 5))
    label_lines(ax)
    return fig


def skeptics_slider(solver: perturbation.Solver) -> Slider:
    """The same, for several shares of sceptics."""

    def draw(skeptics: float = 0.5) -> Chart:
        return sorting(solver, skeptics)

    return slider(draw, skeptics=[0.1, 0.3, 0.5, 0.7, 0.9], labels={"skeptics": "Sceptics' share"})

"""The figures that the chapters on Artuç, Chaudhuri and McLaren share with their lecture."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from spatialteach import acm
from spatialteach.teaching._chart import Chart, chart
from spatialteach.teaching._labels import label_lines
from spatialteach.teaching._style import COLOURS

_BLUE, _ORANGE, _GREEN, _GREY = (COLOURS[name] for name in ("blue", "orange", "green", "grey"))


def gross_and_net(flows: acm.Flows) -> Chart:
    """Gross against net flows by year, beside the mean wage gaps between markets."""
    fig, (left, right) = chart(
        panels=2,
        title=["Many move, and the moves cancel", "Wage gaps stay open"],
        x=["Year", "Gap to the mean wage (%)"],
        y=["Workers changing sector (%)", ""],
        alt="Gross flows between sectors are several times net flows in every year, while the "
        "best-paid sectors pay far more than the worst in every year.",
    )
    for name, share in flows.turnover.items():
        left.plot(100 * share, marker="o", label=str(name).capitalize())
    left.set_ylim(0, None)
    label_lines(left)
    mean = np.average(flows.wages, weights=flows.counts.sum(axis=1), axis=1, keepdims=True)
    gaps = 100 * (flows.wages / mean - 1)
    order = gaps.mean(axis=0).argsort()
    right.axvline(0, color=_GREY, linewidth=1)
    right.plot(gaps[:, order].T, np.array(flows.markets)[order], "o", color=_BLUE, alpha=0.5)
    return fig


def gumbel_check(nu: float, workers: int = 20_000) -> Chart:
    """Simulated choices between staying and one move, on top of the closed forms."""
    fig, (left, right) = chart(
        panels=2,
        title=["Who moves", "What the choice is worth"],
        x="Gain from moving, net of its cost (utility)",
        y=["Share who move (%)", "Option value (utility)"],
        alt="Simulated workers lie on the logit curve and on the log-sum curve. Both are smoothed "
        "versions of the step and the kink that would hold without taste shocks.",
    )
    gains, points = np.linspace(-6, 6, 241), np.linspace(-6, 6, 13)
    tastes = nu * np.random.default_rng(0).gumbel(size=(2, workers, len(points)))
    surplus = points + tastes[1] - tastes[0]
    stay_rate = 1 / (1 + np.exp(gains / nu))
    panels = [
        (left, 100.0 * (gains > 0), 100 * (1 - stay_rate), 100 * (surplus > 0).mean(axis=0)),
        (right, gains.clip(0), acm.option_value(stay_rate, nu), surplus.clip(0).mean(axis=0)),
    ]
    for ax, sharp, formula, simulated in panels:
        ax.plot(gains, sharp, color=_GREY, linestyle=":", label="No taste shocks")
        ax.plot(gains, formula, color=_BLUE, label="Formula")
        ax.plot(points, simulated, "o", color=_ORANGE, label="Simulated")
    right.set_ylim(-0.3, 7.3)
    right.legend(loc="upper left")
    return fig


def two_sectors(path: acm.Transition) -> Chart:
    """Workers and real wages in the two-sector liberalisation, with its welfare in the title."""
    gains = path.welfare
    fig, (left, right) = chart(
        panels=2,
        title="Lifetime gain: "
        + ", ".join(f"{n}".lower() + f" {g:+.1%}" for n, g in gains.items()),
        x="Year (the news comes in year 1)",
        y=["Workers", "Real wage"],
        alt="Workers leave the import-competing sector gradually. Its real wage drops when its "
        "price does, and recovers as they leave; the export sector's path is the mirror image.",
    )
    for market in path.workers:
        left.plot(path.workers[market].loc[:30], label=str(market).replace("-", "-\n"))
        right.plot(path.real_wage[market].loc[:30])
    right.axhline(path.before.real_wage[0], color=_GREY, linewidth=1)
    left.set_ylim(0.6, 1.4)
    right.set_ylim(0.4, 0.62)
    label_lines(left)
    return fig


def wages_and_welfare(path: acm.Transition, market: str = "Manufacturing") -> Chart:
    """Every market's real wage, beside the two parts of one market's welfare."""
    parts = (
        100
        * path.welfare_parts.loc[market, ["real_wages", "option_value", "consumption_equivalent"]]
    )
    fig, (left, right) = chart(
        panels=2,
        title=["Real wages", f"A worker in {market.lower()}"],
        x=["Year", ""],
        y=["Change (%)", "Lifetime gain (% of consumption)"],
        alt=f"The real wage in {market.lower()} drops and partly recovers, while the others rise. "
        f"Its workers get {parts.iloc[0]:.1f}% from wages and {parts.iloc[1]:.1f}% from options.",
    )
    change = 100 * (path.real_wage.iloc[:21].div(path.before.real_wage) - 1)
    others = left.plot(change.drop(columns=market), color=_GREY, linewidth=1)
    others[0].set_label("The others")
    left.plot(change[market], color=_ORANGE, label=market)
    left.set_ylim(-23, 17)
    label_lines(left)
    bars = right.bar(["Own\nwage", "Option\nvalue", "Total"], parts, color=[_ORANGE, _BLUE, _GREEN])
    right.bar_label(bars, fmt=lambda gain: f"{gain:+.1f}".replace("-", "−"), padding=2)
    right.set_ylim(-23, 20)
    for ax in (left, right):
        ax.axhline(0, color=COLOURS["black"], linewidth=0.8)
    return fig


def adjustment_speeds(
    paths: Mapping[float, acm.Transition], market: str = "Manufacturing"
) -> Chart:
    """One market's workers and real wage after the same reform, for each ν in ``paths``."""
    fig, (left, right) = chart(
        panels=2,
        title=[f"{market} jobs", f"{market} real wage"],
        x="Year",
        y="Change (%)",
        alt="With a small nu many workers leave and the wage recovers. With a large nu few leave, "
        "and most of the wage loss is permanent.",
    )
    for nu, path in paths.items():
        for ax, table in ((left, path.workers), (right, path.real_wage)):
            ax.plot(100 * (table[market].loc[:15] / table[market][0] - 1), label=f"ν = {nu:g}")
    label_lines(left)
    label_lines(right)
    return fig


def sampling(results: pd.DataFrame, nu: float, limits: tuple[float, float] = (-0.5, 2)) -> Chart:
    """A dot for each Monte Carlo estimate of 1/ν, in a row for each estimator."""
    summary = acm.summarise(results, nu)
    medians = ", ".join(f"{name} {value:.2f}" for name, value in summary["elasticity"].items())
    fig, ax = chart(
        x="Estimate of 1/ν (a dot is a sample; a bar is the median)",
        height=1.2 + 0.45 * len(summary),
        alt=f"Monte Carlo estimates of 1/nu, whose true value is {1 / nu:.2f}. Medians: {medians}.",
    )
    jitter = np.random.default_rng(0)
    for row, (name, median) in enumerate(summary["elasticity"].items()):
        estimates = results.loc[results["estimator"] == name, "elasticity"].clip(*limits)
        heights = row + jitter.uniform(-0.25, 0.25, len(estimates))
        ax.plot(estimates, heights, ".", color=_BLUE, alpha=0.35, clip_on=False)
        ax.plot([median] * 2, [row - 0.35, row + 0.35], color=COLOURS["black"])
    ax.axvline(1 / nu, color=_ORANGE, linewidth=1.5)
    ax.text(1 / nu, -0.65, "Truth", color=_ORANGE, ha="center")
    ax.set_yticks(range(len(summary)), summary.index)
    ax.set(xlim=limits, ylim=(len(summary) - 0.4, -0.6))
    return fig


def miscoding(rates: pd.DataFrame) -> Chart:
    """Bars by year for each column of ``rates``: the share of workers whose sector changed."""
    fig, ax = chart(
        x="Year of the interview",
        y="Recorded in a new sector (%)",
        height=3.2,
        alt="Women who kept their job are recorded as changing sector in every year, and more than "
        "twice as often in 1971 and 1972, when the rate for all women also doubles.",
    )
    places, width = np.arange(len(rates)), 0.8 / rates.shape[1]
    for number, (name, rate) in enumerate(rates.items()):
        bars = ax.bar(places + number * width, 100 * rate, width, label=name)
        ax.bar_label(bars, fmt="%.0f", size="small")
    ax.set_xticks(places + 0.4 - width / 2, rates.index)
    ax.legend()
    return fig


def anderson_rubin(estimates: Mapping[str, acm.Estimate], published: float) -> Chart:
    """The p-value of each 1/ν. The values above the 5% line are a confidence set."""
    fig, ax = chart(
        x="1/ν",
        y="Anderson–Rubin p-value",
        height=3.2,
        alt="Without sector effects the test rejects elasticities far from zero. With them it "
        "rejects no value.",
    )
    grid = np.linspace(-10, 10, 400)
    for name, estimate in estimates.items():
        ax.plot(grid, [estimate.anderson_rubin(1 / each) for each in grid], label=name)
    ax.axhline(0.05, color=_GREY, linestyle=":", label="5%")
    ax.axvline(1 / published, color=_GREY, linewidth=1)
    ax.text(1 / published, 1.02, "Published", color=_GREY, ha="center")
    ax.set(xlim=(-10, 10), ylim=(0, 1))
    label_lines(ax)
    return fig

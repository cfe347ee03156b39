"""The figures of the unforeseen China shock, which the report, chapter and lecture share."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from spatialteach.applications.china.catch_up import YEARS, measured_gap
from spatialteach.applications.china.experiment import SLOW, Experiment, jobs, mean_gain
from spatialteach.applications.china.projections import AHEAD, factory_share, projected
from spatialteach.beliefs import CatchUp
from spatialteach.datasets import bundled
from spatialteach.datasets.names import HISTORY_REGIONS
from spatialteach.model import Result
from spatialteach.teaching import COLOURS, Chart, chart, maps

_BLUE, _ORANGE, _GREY = (COLOURS[name] for name in ("blue", "orange", "grey"))
_HUES = dict(zip(projected().index, (_ORANGE, COLOURS["green"], COLOURS["purple"]), strict=True))
_SHARE = "Manufacturing (% of jobs)"


def official_share() -> pd.Series[float]:
    """Manufacturing's share of US non-farm jobs in percent, from the Bureau of Labor Statistics."""
    table = bundled.read("us_employment")
    factories = table[table["activities"].str.startswith("C")]
    return 100 * factories.groupby("year")["workers"].sum() / table.groupby("year")["workers"].sum()


def official() -> Chart:
    """The `official_share`, with the ten-year projections."""
    share = official_share()
    figure, ax = chart(
        y=_SHARE,
        alt="Manufacturing's share of jobs falls until 2010. The projection of 2002 is well above "
        "what came, that of 2004 a little above, and that of 2006 about right.",
    )
    ax.plot(share.loc[1995:], color=_BLUE, label="What happened")
    for year, hue in _HUES.items():
        ends = share[year], share[year] * (1 + projected()[year] / 100)
        ax.plot([year, year + AHEAD], ends, "o:", color=hue, label=f"Projected in {year}")
    ax.locator_params(axis="x", integer=True)
    ax.legend()
    return figure


def productivity(experiment: Experiment) -> Chart:
    """The measured gap and two curves, beside the path with the shock and the one without."""
    rise, measured = experiment.rise, measured_gap(experiment.history)
    own = CatchUp.fit(measured.loc[2000:].index, measured.loc[2000:])
    figure, (left, right) = chart(
        panels=2,
        title=["China's catch-up", "The shock"],
        y=["Log gap in z, change since 2000", "China's z over the US's"],
        alt="The measured gap closes a little in the 1990s and fast after 2002, much as the "
        "paper's curve does. That curve nears parity by 2035; steady growth takes until 2061.",
    )
    left.plot(measured - measured[2000], "o", color=_GREY, markersize=4, label="Our inversion")
    left.plot(YEARS[:17], own(YEARS[:17]) - measured[2000], color=_GREY, label="Its logistic")
    left.plot(YEARS[:17], rise.true[:17] - rise.true[0], color=_BLUE, label="The model's curve")
    left.legend()
    right.plot(YEARS, np.exp(rise.true), color=_BLUE, label="With the shock")
    right.plot(YEARS, np.exp(rise.steady(SLOW)), color=_ORANGE, label=f"{SLOW:.1%} a year")
    right.legend(loc="lower right")
    return figure


def fitted_beliefs(experiment: Experiment) -> Chart:
    """The productivity and the share of jobs that were expected, with the official projections."""
    rise, result = experiment.rise, experiment.recovery.believed
    figure, (left, right) = chart(
        panels=2,
        title=["Beliefs about China", "Expectations, and projections (dots)"],
        y=["China's z over the US's", _SHARE],
        alt="Workers of 2002 expect far too slow a catch-up, and later ones a faster one. The "
        f"largest miss of a projection is {experiment.fit['gap'].abs().max():.1f} points.",
    )
    actual = factory_share(result, "actual")
    left.plot(YEARS[:31], np.exp(rise.true[:31]), color=_BLUE, label="True")
    right.plot(actual.loc[:2016], color=_BLUE)
    for year, hue in _HUES.items():
        believed = pd.Series(np.exp(rise.believed(year, experiment.speeds[year])), YEARS)
        left.plot(believed.loc[year:2030], "--", color=hue, label=str(year))
        share = factory_share(result, f"belief_{year - YEARS[0]}")
        right.plot(share.loc[year : year + AHEAD], "--", color=hue)
        right.plot(year + AHEAD, actual[year] * (1 + projected()[year] / 100), "o", color=hue)
    right.locator_params(axis="x", integer=True, nbins=5)
    figure.legend(loc="outside upper center", ncols=4)
    return figure


def reach(experiment: Experiment) -> Chart:
    """Each year's projection as its believed speed changes, against the official one."""
    figure, axes = chart(
        panels=3,
        sharey=True,
        title=[f"Projected in {year}" for year in experiment.fits],
        x="Believed speed",
        y=["Ten-year change in the share (%)", "", ""],
        alt="A faster believed catch-up lowers each projection, but only up to a point. A "
        "projection is matched only if the model's curve crosses the official level.",
    )
    for ax, fit in zip(axes, experiment.fits.values(), strict=True):
        speeds = np.linspace(0, fit.curve.index[-1])
        ax.plot(speeds, fit.smooth(speeds), color=_BLUE, label="Model")
        ax.plot(fit.curve, ".", color=_BLUE)
        ax.axhline(fit.official, color=_ORANGE, linestyle="--", label="Official")
        ax.plot(fit.speed, fit.curve[fit.speed], "o", color="black", label="Fitted")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def job_effects(experiment: Experiment, result: Result | None = None) -> Chart:
    """The effect on jobs with the fitted beliefs, or those of ``result``, and with foresight."""
    name = "Fitted beliefs" if result is None else "These beliefs"
    lines = {"Assuming foresight": experiment.foresight, name: result or experiment.learning}
    figure, (left, right) = chart(
        panels=2,
        title=["The century", "The first years"],
        y=["Manufacturing jobs (thousands)", ""],
        alt="The loss of jobs peaks in the 2020s and then fades. The slower the catch-up that "
        "workers expected, the later it starts.",
    )
    for (label, each), colour in zip(lines.items(), (_ORANGE, _BLUE), strict=True):
        left.plot(jobs(each) / 1e3, color=colour, label=label)
        right.plot(jobs(each).loc[:2014] / 1e3, color=colour)
    for ax, limits in ((left, (-1700, 100)), (right, (-1000, 100))):
        ax.axhline(0, color="grey", linewidth=0.8)
        ax.set_ylim(limits)
    right.locator_params(axis="x", integer=True, nbins=5)
    figure.legend(loc="outside upper center", ncols=2)
    return figure


def welfare_maps(experiment: Experiment) -> Chart:
    """The gain by state with the fitted beliefs, and how much of it assuming foresight misses."""
    ours, hers = (
        mean_gain(result, "region").rename(HISTORY_REGIONS)
        for result in (experiment.learning, experiment.foresight)
    )
    panels: Mapping[str, pd.Series[float]] = {
        "Gain (% of consumption)": ours,
        "Difference (points)": ours - hers,
    }
    figure, axes = chart(
        panels=2,
        title=["With the fitted beliefs", "Less that with foresight"],
        alt=f"States gain from {ours.min():.2f}% to {ours.max():.2f}%. Assuming foresight changes "
        f"no state's figure by more than {(ours - hers).abs().max():.2f} points.",
    )
    for ax, (label, values) in zip(axes, panels.items(), strict=True):
        maps.states(values, label=label, ax=ax)
    return figure

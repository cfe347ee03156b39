"""The figures of the French model. The first three are the paper's 7.1 to 7.4."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from spatialteach.applications.france.experiment import Regimes
from spatialteach.teaching import COLOURS, Chart, chart, label_lines, maps


def sizes(regimes: Regimes) -> Chart:
    """Each job's workers after a hundred years, under uncertainty against perfect foresight."""
    risky, safe = (x.workers[-1].sum(axis=0) for x in (regimes.uncertainty, regimes.foresight))
    figure, ax = chart(
        x="A job's workers, against perfect foresight (%)",
        y="Jobs (log scale)",
        alt="A histogram with a tall peak at zero. No job differs by as much as 1%.",
    )
    ax.hist(100 * (risky / safe - 1), bins=60, log=True, color=COLOURS["blue"])
    return figure


def ranks(regimes: Regimes) -> Chart:
    """Jobs ranked by their lifetime value in the two regimes, after a hundred years."""
    figure, axes = chart(
        panels=2,
        sharey=True,
        x="Rank with perfect foresight",
        y="Rank under uncertainty",
        title=["Old", "Young"],
        alt="At both ages nearly all jobs lie close to the diagonal.",
    )
    for ax, age in zip(axes, (1, 0), strict=True):
        x, y = (rankdata(-run.values[-1, age]) for run in (regimes.foresight, regimes.uncertainty))
        ax.scatter(x, y, s=3, color=COLOURS["blue"], rasterized=True)
    return figure


def reallocation(regimes: Regimes, year: int) -> Chart:
    """Each job's share of all workers in ``year``, against its share at the start."""
    figure, ax = chart(
        x="Share of workers at the start",
        y=f"Share in year {year}",
        alt="The crosses of uncertainty fall inside the circles of perfect foresight, and both "
        "lie near the diagonal.",
    )
    styles = {
        "Perfect foresight": (regimes.foresight, "o", "blue"),
        "Uncertainty": (regimes.uncertainty, "+", "orange"),
    }
    for label, (run, marker, hue) in styles.items():
        start, later = run.workers[[0, year]].sum(axis=1) / run.workers[0].sum()
        ax.loglog(
            start,
            later,
            marker,
            ms=4,
            mew=0.5,
            mfc="none",
            color=COLOURS[hue],
            label=label,
            rasterized=True,
        )
    ax.axline((1e-4, 1e-4), (1e-3, 1e-3), color=COLOURS["grey"], lw=0.8)
    ax.legend()
    return figure


def errors(spline: Regimes, two_point: Regimes) -> Chart:
    """The largest relative errors in each year, under uncertainty."""
    figure, axes = chart(
        panels=2,
        sharey=True,
        x="Year",
        y="Largest relative error",
        title=["Bellman equation", "Kolmogorov equation"],
        alt="In both equations the spline's errors are orders of magnitude below the two-point's.",
    )
    for ax, equation in zip(axes, ("bellman", "kolmogorov"), strict=True):
        for hue, label, regimes in (("orange", "Two-point", two_point), ("blue", "Spline", spline)):
            error = regimes.uncertainty.errors[equation].clip(min=1e-8)
            ax.semilogy(error, color=COLOURS[hue], label=label)
    label_lines(axes[-1])
    return figure


def welfare(regimes: Regimes) -> Chart:
    """What uncertainty is worth to the workers of each region."""
    game = regimes.foresight.solution.game
    figure, axes = chart(
        panels=2, title=["Young", "Old"], height=3.8, alt="Two maps of the effect of uncertainty."
    )
    totals = pd.DataFrame(np.vstack([regimes.consumption_percent * game.workers, game.workers]).T)
    gain, people = np.hsplit(totals.groupby(game.jobs.get_level_values(0)).sum().to_numpy(), 2)
    names, means = sorted(game.jobs.unique(0)), gain / people
    reach = float(np.abs(means).max())
    for ax, values in zip(axes, means.T, strict=True):
        by_region = dict(zip(names, values, strict=True))
        maps.france(by_region, label="% of consumption", limits=(-reach, reach), ax=ax)
    return figure

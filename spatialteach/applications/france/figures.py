"""The figures of the French model. `sizes`, `ranks` and `reallocation` are the paper's 7.1-7.4."""

from __future__ import annotations

import pandas as pd
from scipy.stats import rankdata

from spatialteach._types import Array
from spatialteach.applications.france.experiment import YEARS, Regimes
from spatialteach.teaching import COLOURS, Chart, chart, label_lines, maps


def sizes(regimes: Regimes) -> Chart:
    """Each job's workers after a hundred years, under uncertainty against perfect foresight."""
    change = regimes.size_percent[-1]
    figure, ax = chart(
        x=f"A job's workers in year {YEARS}, uncertainty against perfect foresight (%)",
        y="Jobs (log scale)",
        alt=f"A histogram that peaks at zero, from {change.min():.2f}% to {change.max():.2f}%.",
    )
    ax.hist(change, bins=60, log=True, color=COLOURS["blue"])
    return figure


def ranks(regimes: Regimes) -> Chart:
    """Jobs ranked by their lifetime value in the two regimes, after a hundred years."""
    figure, axes = chart(
        panels=2,
        sharey=True,
        x="Rank with perfect foresight",
        y=["Rank under uncertainty", ""],
        title=["Old", "Young"],
        alt="At both ages nearly all jobs lie close to the diagonal.",
    )
    for ax, age in zip(axes, (1, 0), strict=True):
        x, y = (rankdata(-run.values[-1, age]) for run in (regimes.foresight, regimes.uncertainty))
        ax.scatter(x, y, s=3, color=COLOURS["blue"], rasterized=True)
    return figure


def reallocation(regimes: Regimes) -> Chart:
    """How much each job has grown after one year and after a hundred, by its size at the start."""
    figure, axes = chart(
        panels=2,
        x="Share of all workers at the start",
        y=["Growth of the job (%)", ""],
        title=["After one year", f"After {YEARS} years"],
        alt="Many small jobs grow and the largest shrink. The crosses of uncertainty fall inside "
        "the circles of perfect foresight.",
    )
    styles = {
        "Foresight": (regimes.foresight, "o", 5, "blue"),
        "Uncertainty": (regimes.uncertainty, "+", 3, "orange"),
    }
    for ax, year in zip(axes, (1, YEARS), strict=True):
        for label, (run, marker, size, hue) in styles.items():
            start, later = run.workers[[0, year]].sum(axis=1) / run.workers[0].sum()
            style = {"ms": size, "mew": 0.5, "mfc": "none", "color": COLOURS[hue]}
            ax.semilogx(
                start, 100 * (later / start - 1), marker, label=label, rasterized=True, **style
            )
        ax.axhline(0, color=COLOURS["grey"], lw=0.8)
    axes[0].legend(loc="upper left", markerscale=1.5)
    return figure


def errors(spline: Regimes, two_point: Regimes) -> Chart:
    """The largest relative errors in each year, under uncertainty."""
    figure, axes = chart(
        panels=2,
        sharey=True,
        x="Year",
        y=["Largest relative error", ""],
        title=["Bellman equation", "Kolmogorov equation"],
        alt="The two-point errors are near 1%, with a spike. The spline's stay under 0.01%.",
    )
    for ax, equation in zip(axes, ("bellman", "kolmogorov"), strict=True):
        for hue, label, regimes in (("blue", "Two-point", two_point), ("orange", "Spline", spline)):
            error = regimes.uncertainty.errors[equation].clip(min=1e-7)
            ax.semilogy(error, color=COLOURS[hue], label=label)
    label_lines(axes[-1])
    return figure


def welfare(regimes: Regimes) -> Chart:
    """What uncertainty is worth to the workers of each region."""
    gains = _by_region(regimes, regimes.consumption_percent, regimes.foresight.workers[0])
    best = gains.sum(axis=1).idxmax()
    alt = f"Two like maps. No region's workers gain or lose much, and those of {best} gain most."
    return _young_and_old(gains, gains.abs().to_numpy().max(), "% of consumption", alt)


def population(regimes: Regimes, year: int) -> Chart:
    """Each region's workers under uncertainty, against perfect foresight, on one scale."""

    def change(t: int) -> pd.DataFrame:
        safe = regimes.foresight.workers[t]
        return _by_region(regimes, 100 * (regimes.uncertainty.workers[t] / safe - 1), safe)

    shown = change(year)
    reach = max(x.abs().to_numpy().max() for x in (shown, change(YEARS)))
    young, old = shown.abs().max()
    alt = (
        f"In year {year}, up to {young:.3f}% more or fewer of the young, and {old:.3f}% of the old."
    )
    return _young_and_old(shown, reach, "Workers (%)", alt)


def _by_region(regimes: Regimes, values: Array, workers: Array) -> pd.DataFrame:
    """Means of ``values`` [age, job] over each region's ``workers``, with ages as columns."""
    regions = regimes.foresight.solution.game.jobs.get_level_values("region")
    total, people = (pd.DataFrame(x.T).groupby(regions).sum() for x in (values * workers, workers))
    return total / people


def _young_and_old(values: pd.DataFrame, reach: float, label: str, alt: str) -> Chart:
    figure, axes = chart(panels=2, title=["Young", "Old"], height=3.8, alt=alt)
    for ax, age in zip(axes, values, strict=True):
        maps.france(values[age], label=label, limits=(-reach, reach), ax=ax)
    return figure

"""The whole experiment, beside the published figures."""

from __future__ import annotations

import math
import time
import warnings
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from spatialteach import datasets
from spatialteach.applications.china.catch_up import measured_gap
from spatialteach.applications.china.experiment import SLOW, Experiment, jobs, mean_gain
from spatialteach.applications.china.projections import MATCHED, factory_jobs
from spatialteach.applications.study import Finding, Study
from spatialteach.errors import SpatialteachWarning
from spatialteach.model import History

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FIGURES = {
    "China's catch-up": "productivity",
    "Fitted beliefs, and the official projections": "fitted_beliefs",
    "The projections that each speed gives": "reach",
    "The shock's effect on manufacturing jobs": "job_effects",
    "The shock's effect on welfare": "welfare_maps",
}


def findings(experiment: Experiment) -> dict[str, Finding]:
    """The headline numbers, beside Fan, Hong and Parro's."""
    learning, foresight, known = (
        experiment.learning,
        experiment.foresight,
        experiment.recovery.result,
    )
    stayed = factory_jobs(known, "actual") - factory_jobs(known, "perfect_foresight")
    percent = "% of consumption, US mean"
    return {
        "manufacturing_jobs_2008": Finding(float(jobs(learning)[2008]), -400_000, "persons"),
        "manufacturing_jobs_2008_perfect_foresight": Finding(
            float(jobs(foresight)[2008]), None, "persons"
        ),
        "welfare_percent": Finding(float(mean_gain(learning)["US"]), 1.11, percent),
        "welfare_percent_perfect_foresight": Finding(
            float(mean_gain(foresight)["US"]), 0.81, percent
        ),
        "jobs_kept_by_beliefs_2007": Finding(float(stayed[2007]), 300_000, "persons"),
        "equivalent_cost_rise_percent": Finding(
            100 * experiment.cost_rise, 50, "% of the cost of leaving manufacturing"
        ),
        "largest_projection_miss": Finding(
            float(experiment.fit["gap"].abs().max()), None, "percentage points"
        ),
    }


def run(data: str | None = None) -> Study:
    """Fit beliefs to the official projections, and take the China shock out of 2000 to 2099."""
    history = datasets.load("us-2000-2007", data)
    assert isinstance(history, History)
    started = time.perf_counter()
    with warnings.catch_warnings():  # the horizon is the paper's; a note says how near rest it is
        warnings.simplefilter("ignore", SpatialteachWarning)
        experiment = Experiment(history)
        found, reach = findings(experiment), experiment.reach
    result = experiment.learning
    summary = replace(result.summary, seconds=time.perf_counter() - started)
    views = {"Fitted beliefs": result, "Assuming foresight": experiment.foresight}
    return Study(
        title="The China shock that nobody foresaw",
        data=result.economy.data,
        result=replace(result, summary=summary),
        findings=found,
        notes=_notes(experiment),
        tables={
            "Believed speeds, and ten-year changes in manufacturing's share (%)": experiment.fit,
            "The ten-year change that each believed speed gives (%)": reach,
            "The gain from the shock, by state (% of consumption)": pd.DataFrame(
                {name: mean_gain(view, "region") for name, view in views.items()}
            ),
        },
        figures={caption: partial(_draw, name, experiment) for caption, name in _FIGURES.items()},
    )


def verdicts(experiment: Experiment) -> list[str]:
    """For each projection, a sentence on whether any believed speed gives it."""
    sentences = []
    for year in experiment.fits:
        row, tried = experiment.fit.loc[year], experiment.reach[year]
        start = f"In {year} the official projection is {row['observed']:+.1f}%"
        if abs(row["gap"]) < MATCHED:
            sentences.append(f"{start}, which the speed {row['estimate']:.2f} matches.")
        else:
            sentences.append(
                f"{start}, and the fit misses it by {abs(row['gap']):.1f} points: speeds from 0 to "
                f"{tried.index[-1]:.2f} give {tried.min():+.1f}% to {tried.max():+.1f}%."
            )
    return sentences


def _draw(name: str, experiment: Experiment) -> Figure:
    from spatialteach.applications.china import figures  # it needs Matplotlib

    figure: Figure = getattr(figures, name)(experiment)
    return figure


def _notes(experiment: Experiment) -> list[str]:
    result, rise, measured = experiment.learning, experiment.rise, measured_gap(experiment.history)
    statuses: dict[str, list[str]] = {}
    for table, source in result.economy.sources.items():
        statuses.setdefault(source.status, []).append(table)
    notes = [
        " ".join(f"{status.capitalize()}: {', '.join(x)}." for status, x in statuses.items()),
        f"China's catch-up is the paper's logistic curve, whose speed is {rise.speed}. From 2000 "
        f"to 2016 it closes {rise.true[16] - rise.true[0]:.2f} of the log gap; our inversion on "
        f"the Penn World Table gives {measured[2016] - measured[2000]:.2f}, from a wider gap.",
        "Believed speeds are fitted to the Bureau of Labor Statistics' ten-year projections of "
        "manufacturing's share of jobs, and to nothing else. " + " ".join(verdicts(experiment)),
    ]
    if experiment.fit["gap"].abs().max() >= MATCHED:
        notes.append(
            "Where no speed matches, the nearest of those tried is used. Workers are taken "
            "to foresee every other change in the data, and none after 2007, where our data end "
            "(the paper's end in 2014). Beliefs about China cannot make up for that, so these are "
            "not the paper's beliefs, and this is no replication."
        )
    if math.isnan(experiment.cost_rise):
        notes.append(
            "With these beliefs workers left manufacturing faster than they would have with "
            "foresight, so no rise in moving costs is equivalent to them."
        )
    notes.append(
        f"The counterfactual path is the world without the shock: foreseen growth of {SLOW:.1%} a "
        "year. So the files and the general figures show the shock's effects with the sign "
        f"reversed. In 2099 no market changes by more than {result.summary.terminal_gap:.2%}."
    )
    if result.economy.data == "bundled":
        notes.append(
            "The bundled history is simulated from national totals: its trade is imputed, and its "
            "moves and the states' specialities are stylised. Results by state mean little. For "
            "the researchers' data: spatialteach data fetch us-2000-2007"
        )
    return notes

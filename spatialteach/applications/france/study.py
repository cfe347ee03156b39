"""The whole application, beside the published figures."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from spatialteach.applications.france.experiment import Regimes, beside_published, spread
from spatialteach.applications.france.model import load
from spatialteach.applications.france.moments import moments
from spatialteach.applications.study import Finding, Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PUBLISHED_MEAN_VALUE = 88.19


def findings(spline: Regimes, two_point: Regimes) -> dict[str, Finding]:
    """The headline numbers. As in the paper, a mean is over jobs, whatever their size."""
    young, old = spline.percent[0].mean(axis=1)
    young_pay, old_pay = spline.consumption_percent.mean(axis=1)
    workers = spline.uncertainty.workers[0]
    young_stay, old_stay = spline.uncertainty.stay_rates()
    value, pay = "% of lifetime value, mean over jobs", "% of consumption, mean over jobs"
    error = "fraction, largest over jobs, ages and years"
    return {
        "welfare_old_percent": Finding(old, -0.20, value),
        "welfare_young_percent": Finding(young, -0.44, value),
        "consumption_equivalent_old_percent": Finding(old_pay, None, pay),
        "consumption_equivalent_young_percent": Finding(young_pay, None, pay),
        "consumption_equivalent_workers_percent": Finding(
            float(np.average(spline.consumption_percent, weights=workers)),
            None,
            "% of consumption, mean over workers",
        ),
        "bellman_error": Finding(spline.error("bellman"), None, error),
        "kolmogorov_error": Finding(spline.error("kolmogorov"), None, error),
        "two_point_bellman_error": Finding(two_point.error("bellman"), None, error),
        "two_point_kolmogorov_error": Finding(two_point.error("kolmogorov"), None, error),
        "stay_rate_old": Finding(old_stay, 0.9931, "fraction a year"),
        "stay_rate_young": Finding(young_stay, 0.9740, "fraction a year"),
        "mean_value": Finding(
            spline.uncertainty.values[0].mean(), _PUBLISHED_MEAN_VALUE, "utility"
        ),
    }


def run(data: str | None = None) -> Study:
    """Solve both regimes by both methods. There are only bundled data."""
    france = load(data)
    started = time.perf_counter()
    two_point, spline = Regimes.two_point(france), Regimes.spline(france)
    found, parts = findings(spline, two_point), spread(spline, two_point)
    summary = replace(spline.result.summary, seconds=time.perf_counter() - started)

    def draw(name: str, *arguments: object) -> Figure:
        from spatialteach.applications.france import figures  # it needs Matplotlib

        figure: Figure = getattr(figures, name)(*arguments)
        return figure

    change = "Change in the value of {} workers' jobs under uncertainty (%; Table {})"
    states = ["low", "usual", "high"]
    return Study(
        title="Aggregate uncertainty in France",
        data=france.game.economy.data,
        result=replace(spline.result, summary=summary),
        findings=found,
        notes=_notes(found, parts),
        tables={
            "Targets and the model (Tables 2 to 5)": moments(france),
            "The chain (Table 7)": pd.DataFrame(france.chain.transitions, states, states),
            "Mean two-point weights over the iteration (Table 8)": two_point.weights(),
            change.format("old", 9): beside_published(spline, two_point, "old"),
            change.format("young", 10): beside_published(spline, two_point, "young"),
            "Economics and interpolation error (standard deviations over jobs, points)": parts,
        },
        figures={
            "The size of jobs after 100 years (Figure 7.1)": lambda: draw("sizes", spline),
            "The ranking of jobs (Figure 7.2)": lambda: draw("ranks", spline),
            "Reallocation in one year (Figure 7.3)": lambda: draw("reallocation", spline, 1),
            "Reallocation in 100 years (Figure 7.4)": lambda: draw("reallocation", spline, 100),
            "The errors of the two methods": lambda: draw("errors", spline, two_point),
            "What uncertainty is worth, by region": lambda: draw("welfare", spline),
        },
    )


def _notes(found: dict[str, Finding], parts: pd.DataFrame) -> list[str]:
    start, end = parts.loc["year 0"].iloc[-1], parts.loc["year 100"].iloc[-1]
    return [
        "The paper's worker and firm data are confidential, so this is a stand-in and no "
        "replication. Geography, population and input-output shares are real. Trade between "
        "regions and employment are imputed. Skills, wages, moving costs and volatilities are "
        "stylised, and set to the published moments of the data where there are any.",
        "The paper's measure is the percent change in a lifetime value, which depends on where "
        f"utility has its zero. Our mean value is {found['mean_value'].value:.1f} and the paper's "
        f"{_PUBLISHED_MEAN_VALUE}. Consumption equivalents do not depend on it.",
        "Risk does little here. Shocks are symmetric in logs and utility is logarithmic, so a wage "
        "that moves with productivity is no burden. What is left comes from relative prices and "
        "from the option to move, and has both signs.",
        "Across the jobs of the old, the effect at the start has a standard deviation of "
        f"{start['economics']:.2f} points; the paper has 3.77. The two-point method gets the "
        f"effect wrong by {start['interpolation error']:.2f} points, and by "
        f"{end['interpolation error']:.2f} after 100 years. That is because its errors cancel when "
        "both regimes share a grid: the values of one regime are wrong by "
        f"{start['error in one regime']:.0f} points at the start.",
        "The baseline is perfect foresight and the counterfactual is uncertainty. In both, "
        "productivity stays at its usual level. Period 1 is the paper's first year.",
    ]

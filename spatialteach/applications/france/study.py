"""The whole application, beside the published figures."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from spatialteach.applications.france import comparison
from spatialteach.applications.france.experiment import STATES, Regimes
from spatialteach.applications.france.model import MEAN_VALUE, STAY_RATES, load
from spatialteach.applications.france.targets import moments
from spatialteach.applications.study import Finding, Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STATISTICS = {  # name: the column of Tables 9 and 10, and its words
    "welfare_{}_percent": ("mean", "mean"),
    "welfare_{}_median_percent": ("p50", "median"),
    "welfare_{}_sd_percent": ("s.d.", "s.d."),
    "welfare_{}_p1_percent": ("p1", "1st percentile"),
}


def findings(spline: Regimes, two_point: Regimes) -> dict[str, Finding]:
    """The headline numbers. As in the paper, a mean is over jobs, whatever their size."""
    found, run = {}, spline.uncertainty
    for name, (column, words) in _STATISTICS.items():
        for age in ("old", "young"):
            ours, theirs = (
                x[column].iloc[0] for x in (spline.table(age), comparison.published(age))
            )
            unit = f"% of lifetime value, {words} over jobs"
            found[name.format(age)] = Finding(float(ours), float(theirs), unit)
    pay, stay = spline.consumption_percent, run.stay_rates()
    means = {"old": pay[1].mean(), "young": pay[0].mean()}
    for who, mean in {**means, "workers": np.average(pay, weights=run.workers[0])}.items():
        unit = f"% of consumption, mean over {'jobs' if who in means else who}"
        found[f"consumption_equivalent_{who}_percent"] = Finding(float(mean), None, unit)
    for prefix, regimes in (("", spline), ("two_point_", two_point)):
        for equation in ("bellman", "kolmogorov"):
            unit = "fraction, largest over jobs, ages and years"
            found[f"{prefix}{equation}_error"] = Finding(regimes.error(equation), None, unit)
    rate = "fraction a year (a target)"
    return found | {
        "stay_rate_old": Finding(float(stay[1]), float(STAY_RATES[1]), rate),
        "stay_rate_young": Finding(float(stay[0]), float(STAY_RATES[0]), rate),
        "mean_value": Finding(float(run.values[0].mean()), MEAN_VALUE, "utility (a target)"),
    }


def run(data: str | None = None) -> Study:
    """Solve both regimes by both methods. There are only bundled data."""
    france = load(data)
    started = time.perf_counter()
    spline, two_point = Regimes.spline(france), Regimes.two_point(france)
    found, parts = findings(spline, two_point), comparison.spread(spline, two_point)
    suspects = comparison.suspects(france, spline, two_point)
    summary = replace(spline.result.summary, seconds=time.perf_counter() - started)

    def draw(name: str, *arguments: object) -> Figure:
        from spatialteach.applications.france import figures  # it needs Matplotlib

        figure: Figure = getattr(figures, name)(*arguments)
        return figure

    states = list(STATES)
    return Study(
        title="Aggregate uncertainty in France",
        data=france.game.economy.data,
        result=replace(spline.result, summary=summary),
        findings=found,
        notes=_notes(parts, suspects),
        tables={
            "Targets and the model (Tables 2 to 5)": moments(france),
            "The chain (Table 7)": pd.DataFrame(france.chain.transitions, states, states),
            "Mean two-point weights over the iteration, in the usual state (Table 8)": (
                comparison.weights_table(two_point)
            ),
            **{
                f"Change in the value of {age} workers' jobs under uncertainty (%; Table {n})": (
                    comparison.values_table(spline, two_point, age)
                )
                for age, n in (("old", 9), ("young", 10))
            },
            "Economics and interpolation error (standard deviations over jobs, points)": parts,
            "Table 9 at the start, with one thing changed at a time (%)": suspects,
        },
        figures={
            "What uncertainty is worth, by region": lambda: draw("welfare", spline),
            "The size of jobs after 100 years (Figure 7.1)": lambda: draw("sizes", spline),
            "The ranking of jobs (Figure 7.2)": lambda: draw("ranks", spline),
            "Reallocation (Figures 7.3 and 7.4)": lambda: draw("reallocation", spline),
            "The errors of the two methods": lambda: draw("errors", spline, two_point),
        },
    )


def _notes(parts: pd.DataFrame, suspects: pd.DataFrame) -> list[str]:
    start, end = parts.loc["year 0"].iloc[-1], parts.loc["year 100"].iloc[-1]
    mean = suspects["mean"]
    return [
        "The paper's worker and firm data are confidential, so this is a stand-in and no "
        "replication. Geography, population, the mix of inputs and trade with the world come from "
        "real tables. Cost shares, trade costs within France, moving costs and volatilities are "
        "set to the moments that the paper publishes. Skills are stylised.",
        "The paper's measure is the percent change in a lifetime value, which depends on where "
        "utility has its zero. We put it where the mean value is the paper's. With the zero at our "
        f"worst job, the old would get {mean['zero at our worst job']:.4f}%. Consumption "
        "equivalents do not depend on it. The rates of staying are targets too, met by a moving "
        "cost for each age; the paper gets them with one cost.",
        "Risk does little here. Shocks are symmetric in logs and utility is logarithmic, so a wage "
        "that moves with productivity is no burden. What is left comes from relative prices, and "
        "has both signs. Even the sign of the mean depends on who is volatile, which is not "
        f"published: with the volatilities shuffled it is {mean['volatilities shuffled']:+.4f}%.",
        "Across the jobs of the old, the effect at the start has a standard deviation of "
        f"{start['economics']:.3f} points, against the paper's {suspects['s.d.']['published']}. "
        f"The two-point method gets that effect wrong by {start['interpolation error']:.4f} "
        f"points, and by {end['interpolation error']:.4f} after 100 years, because its errors "
        "cancel when both regimes share a grid. The values of one regime are wrong by "
        f"{start['error in one regime']:.2f} points.",
        "The baseline is perfect foresight and the counterfactual is uncertainty. In both, "
        "productivity stays at its usual level. Period 1 is the paper's first year.",
    ]

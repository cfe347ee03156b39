"""The whole experiment, beside the published figures."""

from __future__ import annotations

import time
import warnings
from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

from spatialteach import datasets
from spatialteach.applications.cdp.calibration import Calibration, calibrate
from spatialteach.applications.cdp.outcomes import cross_section, job_changes, two_stage
from spatialteach.applications.cdp.target import first_stage
from spatialteach.applications.study import Finding, Study
from spatialteach.errors import SpatialteachWarning
from spatialteach.model import Result, labels

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COUNTED = 60
"""The quarter in which jobs are counted: 15 years on, when they have all but stopped moving."""

_GROUPS = {
    "computers_and_furniture": (("Computer", "Furniture"), 50.0),
    "metals_and_textiles": (("Primary Metal", "Textile"), 25.0),
}


def findings(calibration: Calibration) -> dict[str, Finding]:
    """The headline numbers of a calibrated China shock, beside Caliendo, Dvorkin and Parro's."""
    result = calibration.result
    change = job_changes(calibration.result).sel(period=COUNTED)
    factories = change.sel(sector=list(calibration.fit.index))
    total, by_sector = float(factories.sum()), factories.sum("region").to_series()
    share = "% of the manufacturing jobs lost"
    found = {
        "manufacturing_jobs": Finding(total, -550_000, "persons, after 15 years"),
        "welfare_percent": Finding(100 * result.average_welfare, 0.2, "% of consumption, US mean"),
    }
    for name, (starts, published) in _GROUPS.items():
        lost = by_sector[by_sector.index.str.startswith(starts)].sum()
        found[f"{name}_share"] = Finding(float(100 * lost / total), published, share)
    california = float(factories.sel(region="California").sum())
    idle = float(change.sel(sector=labels.NONEMPLOYED).sum())
    return found | {
        "california_share": Finding(100 * california / total, 12.0, share),
        "nonemployed": Finding(idle, None, "persons, after 15 years"),
        "calibration_miss": Finding(100 * calibration.misses[-1], None, "% of imports, at most"),
    }


def _slopes(result: Result, growth: pd.DataFrame) -> dict[str, Finding]:
    """Autor, Dorn and Hanson's regression on the model's 2007, beside the same on the slides."""
    actual, predicted = (1e3 * growth["initial"] * (growth[x] - 1) for x in ("us", "predicted"))
    states, unit = cross_section(result, actual, predicted, 28), "points for $1,000 a worker"
    return {
        f"{name}_slope": Finding(float(two_stage(states, name)["slope"]), published, unit)
        for name, published in {"manufacturing": -1.124, "nonemployed": 0.873}.items()
    }


def run(data: str | None = None) -> Study:
    """Calibrate China's 12 manufacturing productivities, and solve 200 quarters from 2000."""
    economy = datasets.load("cdp", data)
    imports = datasets.load_table("us-2000-2007", "china-imports", data)
    started, growth = time.perf_counter(), first_stage(imports)
    with warnings.catch_warnings():  # the horizon is the paper's; a note says how near rest it is
        warnings.simplefilter("ignore", SpatialteachWarning)
        calibration = calibrate(economy, growth["predicted"])
    result = calibration.result
    summary = replace(result.summary, seconds=time.perf_counter() - started)
    jobs = job_changes(result).sel(period=COUNTED, sector=list(growth.index))

    def shares(other: str) -> pd.DataFrame:
        lost = jobs.sum(other).to_series().sort_values()
        return pd.DataFrame({"Jobs": lost.round(), "Share (%)": 100 * lost / lost.sum()})

    def draw(name: str) -> Figure:
        from spatialteach.applications.cdp import figures  # it needs Matplotlib

        figure: Figure = getattr(figures, name)(calibration)
        return figure

    fit = {
        "US imports": growth["us"],
        "Predicted": growth["predicted"],
        "Model": calibration.fit["model"],
        "China's productivity": calibration.fit["productivity"],
    }
    return Study(
        title="The China shock",
        data=economy.data,
        result=replace(result, summary=summary),
        findings=findings(calibration) | _slopes(result, growth),
        notes=_notes(calibration, imports),
        tables={
            "The calibration: 2007 over 2000, with imports relative to GDP": pd.DataFrame(fit),
            "Manufacturing jobs by sector, after 15 years": shares("region"),
            "Manufacturing jobs by state, after 15 years": shares("sector"),
        },
        figures={
            "Where the workers go": lambda: draw("jobs_over_time"),
            "Manufacturing jobs by sector": lambda: draw("jobs_by_sector"),
            "Manufacturing jobs by state": lambda: draw("jobs_by_state"),
            "Welfare by labour market": lambda: draw("welfare_by_market"),
            "Welfare abroad": lambda: draw("welfare_abroad"),
        },
    )


def _notes(calibration: Calibration, imports: pd.DataFrame) -> list[str]:
    economy, summary = calibration.result.economy, calibration.result.summary
    statuses: dict[str, list[str]] = {}
    for table, source in economy.sources.items():
        statuses.setdefault(source.status, []).append(table)
    statuses.setdefault(imports.attrs["status"], []).append("the growth of imports from China")
    notes = [
        " ".join(f"{status.capitalize()}: {', '.join(x)}." for status, x in statuses.items()),
        "China's productivity grows at a constant rate from 2000 to 2007, so that US imports from "
        "China, relative to GDP, grow as other rich countries' imports predict. No sector misses "
        f"that target by more than {calibration.misses[-1]:.1%}. "
        "Nothing is fitted to jobs or welfare.",
        "The published jobs and welfare are from Caliendo, Dvorkin and Parro (2019). The published "
        "shares and slopes are from the slides of their working paper, which has 0.8 million jobs.",
        "The paper's table of moves between labour markets is not among our data, and its first "
        "stage is in dollars where ours is in growth rates, so this is no exact replication.",
        f"Balancing moved {summary.trade_moved:.0%} of trade. In the last of the 200 quarters no "
        f"labour market changes by more than {summary.terminal_gap:.4%}.",
    ]
    if "bundled" in (economy.data, imports.attrs["data"]):
        notes.append(
            "The bundled data are stand-ins, in which imports grow alike in all sectors and the "
            "states' specialities are stylised. Totals are indicative, and any close "
            "agreement is luck; shares by sector and state mean little. For the researchers' data: "
            "spatialteach data fetch cdp-2000 us-2000-2007"
        )
    return notes

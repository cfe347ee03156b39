"""Luo: how much of the decline of Northeast China is due to the Hukou reform and expressways?"""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

from spatialteach import datasets, hat, linear
from spatialteach.applications.study import Finding, Study
from spatialteach.datasets import cache
from spatialteach.model import Economy, Result, Shock

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = [
    "census",
    "cities",
    "paths",
    "run",
    "scenarios",
    "share",
    "shares_of_decline",
    "solve_exactly",
]

PROVINCES = ("Liaoning", "Jilin", "Heilongjiang")
LAST_YEAR = 2019
"""When Luo takes stock."""

_DATA = "china-cities"
_PUBLISHED_SHARE = 0.1
_PERIODS = 200
_YEARS_SHOWN = 30


def cities() -> list[str]:
    """The cities of the Northeast."""
    table = datasets.bundled.read("china_cities")
    return table.loc[table["province"].isin(PROVINCES), "city"].tolist()


def scenarios() -> dict[str, Shock]:
    """What happened, and the two counterfactuals. The reforms are news in 2001, and stylised."""
    hukou, roads = (datasets.load_shock(_DATA, x, "bundled") for x in ("hukou", "expressways"))
    return {"both": hukou * roads, "no Hukou reform": roads, "no expressways": hukou}


def solve_exactly(economy: Economy, shocks: Mapping[str, Shock]) -> dict[str, Result]:
    """Each shock's result over 200 years.

    Coming to rest takes far longer, but so distant a future is discounted too heavily to move the
    first decades. The warning about the horizon is therefore dropped.
    """
    solver = hat.Solver(economy)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the horizon may be too short")
        results = {name: solver.solve(shock, periods=_PERIODS) for name, shock in shocks.items()}
    return {
        name: replace(x, summary=replace(x.summary, warnings=())) for name, x in results.items()
    }


def share(result: Result) -> pd.DataFrame:
    """The Northeast's percentage of all workers, by year and path."""
    workers = result.workers.sum("sector").swap_dims(period="year")
    table = (100 * workers.sel(region=cities()).sum("region") / workers.sum("region")).to_pandas()
    return pd.DataFrame(table.T).rename(index=int)


def paths(results: Mapping[str, Result]) -> pd.DataFrame:
    """The Northeast's `share` in the result of each of the `scenarios`, and with neither reform."""
    columns = {name: share(result)["counterfactual"] for name, result in results.items()}
    return pd.DataFrame({**columns, "neither": share(results["both"])["baseline"]})


def shares_of_decline(table: pd.DataFrame, year: int = LAST_YEAR) -> pd.Series[float]:
    """The part of the fall in `paths` up to ``year`` that goes when one reform is taken away."""
    fall = table.iloc[0] - table.loc[table.index == year].iloc[0]
    without = fall[["no Hukou reform", "no expressways"]].set_axis(["hukou", "expressway"])
    return 1 - without / float(fall["both"])


def census(data: str | None = None) -> pd.Series[float]:
    """The Northeast's percentage of the mainland's people, by census year.

    1990 and 2000 are bundled. 2010 and 2020 are added if ``china-cities`` has been downloaded.
    """
    provinces = datasets.bundled.read("china_provinces").set_index("province")
    people = provinces.rename(columns=lambda name: int(name[-4:]))
    if data != "bundled" and (data or cache.read_record(cache.data_folder() / _DATA)):
        later = datasets.load_table(_DATA, "population", data)
        people = people.join(later.groupby(["province", "year"])["population"].sum().unstack())
    return 100 * people.loc[list(PROVINCES)].sum() / people.sum()


def run(data: str | None = None) -> Study:
    """Solve 318 cities with and without each reform, exactly and to first order.

    The economy is always the bundled one. Downloads add the censuses of 2010 and 2020.
    """
    observed = census(data)
    economy, shocks = datasets.load(_DATA, "bundled"), scenarios()
    results, system = solve_exactly(economy, shocks), linear.Solver(economy)
    exact = paths(results)
    near = paths({name: system.solve(x, periods=_YEARS_SHOWN) for name, x in shocks.items()})

    findings = {}
    for table, suffix in ((exact, ""), (near, "_linear")):
        for name, value in shares_of_decline(table).items():
            unit = f"of the fall in the Northeast's share of people, 2000-{LAST_YEAR}"
            findings[f"{name}_share_of_decline{suffix}"] = Finding(value, _PUBLISHED_SHARE, unit)
    for year in (2010, 2020):
        counted = float(observed[year]) if year in observed else None
        unit = f"% of the mainland's people, from {observed[2000]:.2f} in 2000; beside the census"
        findings[f"northeast_share_{year}"] = Finding(float(exact["both"][year]), counted, unit)
    slowest = float(system.spectrum.half_lives[0])
    findings["longest_half_life"] = Finding(slowest, None, "years, at the shares of 2000")

    pairs = system.pair_effects("workers", cities(), period=LAST_YEAR - 2000)
    shown = pd.concat({"exact": exact, "linear": near}, axis=1).loc[[2000, 2010, LAST_YEAR, 2030]]
    return Study(
        title="The decline of Northeast China",
        data="downloaded" if 2020 in observed else "bundled",
        result=results["both"],
        findings=findings,
        notes=_notes(shocks, exact["both"], observed),
        tables={
            "The Northeast's share of the mainland's people (%)": shown,
            f"The costs that matter most: elasticity of the Northeast's people in {LAST_YEAR}": (
                pairs.drop(columns=["sector", "partner_sector"]).head(10)
            ),
        },
        figures={"The Northeast's share of people": lambda: _figure(exact, near, observed)},
    )


def _notes(
    shocks: Mapping[str, Shock], path: pd.Series[float], observed: pd.Series[float]
) -> list[str]:
    notes = [
        "This is no replication: we lack Luo's flows and shocks. The parameters are his. "
        "The flows are imputed by gravity, from the censuses of 1990 and 2000.",
        f"The shocks are stylised. Hukou reform: {shocks['no expressways'].source.note}. "
        f"Expressways: {shocks['no Hukou reform'].source.note}. Each share of the decline depends "
        "on these round numbers, so a match with Luo's, about 0.1 each, is no evidence.",
        "The baseline has neither reform, and the counterfactual has both.",
        f"The slowest cities are still moving when the solution ends, after {_PERIODS} years. A "
        f"longer horizon would not change the first {_YEARS_SHOWN}.",
    ]
    if 2020 not in observed:
        return [*notes, f"For the censuses of 2010 and 2020: spatialteach data fetch {_DATA}"]
    model, counted = (x[2000] - x[2020] for x in (path, observed))
    return [
        *notes,
        f"From 2000 to 2020 the share falls by {model:.2f} points, and by {counted:.2f} in the "
        "census. The model has no births, deaths or changes in productivity.",
    ]


def _figure(exact: pd.DataFrame, near: pd.DataFrame, observed: pd.Series[float]) -> Figure:
    from spatialteach.teaching.linear import northeast_figures  # Matplotlib is slow to import

    return northeast_figures.decline(exact, near, observed)

"""Temperatures of countries and US states, and what each state's adults think of warming."""

from pathlib import Path

import numpy as np
import pandas as pd

from spatialteach._types import Array
from spatialteach.datasets.converters.converted import Converted
from spatialteach.datasets.names import STATES
from spatialteach.model import Source

_SHEETS = {
    "SSP2-4.5": "tas_annual_ssp2-45",
    "SSP3-7.0": "tas_annual_ssp3-70",
    "SSP5-8.5": "tas_annual_ssp5-85",
}
_SPANS = ((1986, 2005), (2020, 2039), (2040, 2059), (2080, 2099))
_PERCENTILES = (5, 50, 95)

# NOAA numbers the 48 contiguous states alphabetically, and has no series for Hawaii.
_CONTIGUOUS = [state for state in STATES if state not in ("Alaska", "Hawaii")]
_NOAA_CODES = {**dict(enumerate(_CONTIGUOUS, start=1)), 50: "Alaska"}

_COUNTRIES = Source(
    "simulated", "Climate Impact Lab (2023), CMIP6 climate models' 20-year means, 1986-2099"
)
_STATES = Source("observed", "NOAA nClimDiv, 1895-2022, mean of the twelve months; no Hawaii")
_OPINION = Source(
    "imputed",
    "Yale Program on Climate Change Communication, 2010-2023, its estimates by state from "
    "national surveys",
)


def sources() -> dict[str, Source]:
    """Where each table and shock comes from."""
    return {
        "table country-temperatures": _COUNTRIES,
        "table state-temperatures": _STATES,
        "table opinion": _OPINION,
    }


def convert(originals: Path) -> Converted:
    """Three tidy tables, with temperatures in degrees Celsius."""
    folder = originals / "climate"
    countries = _countries(folder / "ClimateImpactLab_GlobalData_20March2023.xlsx")
    states = _states(folder / "climdiv-tmpcst-v1.0.0-20230106.txt")
    return Converted(
        tables={
            "country-temperatures": (countries, _COUNTRIES),
            "state-temperatures": (states, _STATES),
            "opinion": (_opinion(folder / "YCOM_ts.xlsx"), _OPINION),
        }
    )


def _celsius(fahrenheit: Array) -> Array:
    return (fahrenheit - 32) / 1.8


def _countries(file: Path) -> pd.DataFrame:
    sheets = pd.read_excel(file, ["README", *_SHEETS.values()], header=None, engine="calamine")
    readme = sheets["README"]
    names = dict(zip(readme[0], readme[1], strict=True))  # it ends in a list of codes and names
    columns = [(*span, percentile) for span in _SPANS for percentile in _PERCENTILES]
    rows = [
        (code, names.get(code, code), scenario, *column, celsius)
        for scenario, sheet in _SHEETS.items()
        for code, *values in sheets[sheet].iloc[3:].itertuples(index=False)
        for column, celsius in zip(columns, _celsius(np.array(values, float)), strict=True)
    ]
    header = ["code", "country", "scenario", "first_year", "last_year", "percentile", "celsius"]
    return pd.DataFrame(rows, columns=header)


def _states(file: Path) -> pd.DataFrame:
    lines = np.loadtxt(file, encoding="ascii")
    key = lines[:, 0].astype(np.int64)  # three digits for the area first, four for the year last
    table = pd.DataFrame(
        {
            "region": pd.Series(key // 10**7).map(_NOAA_CODES),
            "year": key % 10**4,
            "celsius": _celsius(lines[:, 1:].mean(axis=1)),
        }
    )
    return table.dropna(subset="region").sort_values(["region", "year"], ignore_index=True)


def _opinion(file: Path) -> pd.DataFrame:
    wide = pd.read_excel(file, engine="calamine").iloc[:, 1:]  # without the states' codes
    wide = wide.rename(columns={"State": "region", "Question": "question"})
    table = wide.melt(["region", "question"], var_name="year", value_name="share")
    table = table.assign(year=table["year"].astype("int64"), share=table["share"] / 100)
    return table.sort_values(["region", "question", "year"], ignore_index=True)

"""Write the manual's table of results: ``python -m tools.results_page [NAME ...]``.

Each application that is named is run again, on bundled and on downloaded data, which must have been
fetched. The others keep their numbers in ``results.csv``.
"""

import importlib
import sys
import tomllib
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "book" / "reference" / "results.md"
NUMBERS = PAGE.with_suffix(".csv")
MARK = "<!-- The rest of this page is written by `python -m tools.results_page`. -->"


def numbers() -> pd.DataFrame:
    """By application and finding: ``published``, ``downloaded``, ``bundled`` and ``unit``."""
    return pd.read_csv(NUMBERS, index_col=["application", "finding"])


def measure(name: str) -> pd.DataFrame:
    """The findings of one application. Without a download of its own, that column is empty."""
    run = importlib.import_module(f"spatialteach.applications.{name}").run
    table = run("bundled").to_frame().rename(columns={"value": "bundled"})
    if name not in ("acm", "france"):
        real = run("downloaded").to_frame()  # which alone has the censuses to compare with
        table = table.assign(downloaded=real["value"], published=real["published"])
    table = table.reindex(columns=["published", "downloaded", "bundled", "unit"])
    return pd.concat({name: table}, names=["application", "finding"])


def page() -> str:
    """The page as it should be: its own opening, then a row for each published figure."""
    words = tomllib.loads((ROOT / "tools" / "results_rows.toml").read_text(encoding="utf-8"))
    table = numbers().dropna(subset="published")
    named = {(name, row) for name, each in words.items() for row in each["rows"]}
    if unmatched := named ^ set(table.index):
        raise SystemExit(f"results_rows.toml and the findings differ in {sorted(unmatched)}")
    rows = [["Result", "Published", "Ours, downloaded", "Ours, bundled", "The data behind ours"]]
    rows.append(["---", "--:", "--:", "--:", "---"])
    for name, each in words.items():
        rows.append([f"**{each['title']}**", "", "", "", f"`run {name}`"])
        for finding, (label, data) in each["rows"].items():
            rows.append([label, *map(_shown, table.loc[name, finding].iloc[:3]), data])
    opening = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    return "".join([opening, MARK, "\n\n", *(f"| {' | '.join(row)} |\n" for row in rows)])


def _shown(value: float) -> str:
    if pd.isna(value):
        return "–"
    rounded = float(f"{value:.3g}")
    return (f"{rounded:,.0f}" if abs(rounded) >= 1000 else f"{rounded:g}").replace("-", "−")


if __name__ == "__main__":
    for name in sys.argv[1:]:
        fresh = measure(name)
        kept = [numbers().drop(name, errors="ignore")] if NUMBERS.exists() else []
        merged = pd.concat([*kept, fresh]).sort_index(level=0, sort_remaining=False)
        merged.to_csv(NUMBERS, float_format="%.6g", lineterminator="\n")
    PAGE.write_text(page(), encoding="utf-8", newline="\n")

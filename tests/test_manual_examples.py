"""Every Python example in the docstrings, the README, the manual and the teacher's guide is run."""

import doctest
import importlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted((ROOT / "spatialteach").rglob("*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]
EXAMPLES = {
    path.name: blocks
    for path in [ROOT / "README.md", *sorted(ROOT.glob("book/*/*.md"))]
    if (
        blocks := re.findall(
            r"^```python\n(.*?)^```", path.read_text(encoding="utf-8"), re.S | re.M
        )
    )
}
# It reads an agency's file, so datasets/publishers/test_published_files.py runs it.
del EXAMPLES["publishers.md"]
FULL_SCALE = {"api_cdp.md", "api_china.md", "api_climate.md", "api_northeast.md", "projects.md"}


def readers_own_values(monkeypatch, names):
    """What the examples of maps suppose that the reader has."""
    from spatialteach import Shock, datasets, hat

    states = datasets.load("us-2014")
    cities = datasets.bundled.read("china_cities").set_index("city")
    names["result"] = hat.solve(states, Shock.productivity("Ohio", ratio=1.01), periods=3)
    people = datasets.bundled.read("french_departments").groupby("region")["population"].sum()
    names |= {"values": people, "cities": cities, "population": cities["population"]}


def readers_own_lab(monkeypatch, names):
    """The notebook loads the checks that the page has just defined."""
    from spatialteach.teaching import labs

    monkeypatch.setattr(labs, "load", lambda name: names["lab"])


GIVEN = {"kit.md": readers_own_values, "labs.md": readers_own_lab}


@pytest.mark.parametrize("module", MODULES)
def test_docstrings(module):
    outcome = doctest.testmod(importlib.import_module(module))
    assert outcome.attempted > 0
    assert outcome.failed == 0


@pytest.mark.parametrize(
    "page", [pytest.param(x, marks=pytest.mark.slow) if x in FULL_SCALE else x for x in EXAMPLES]
)
def test_a_pages_examples_run_in_order(page, tmp_path, monkeypatch, recwarn):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    if page in GIVEN:
        GIVEN[page](monkeypatch, names)
    recwarn.clear()
    for number, code in enumerate(EXAMPLES[page], 1):
        exec(compile(code, f"{page}, example {number}", "exec"), names)
    assert not [str(each.message) for each in recwarn]

"""The manual covers the package as it is: its public names, its commands and its course files."""

import importlib
import inspect
import pkgutil
import re
import runpy
from pathlib import Path

import click
import pytest

from spatialteach.applications import NAMES
from spatialteach.cli import main

ROOT = Path(__file__).parent.parent
METHODS = ["acm", "hat", "linear", "perturbation", "beliefs", "mfg"]
PACKAGES = {
    ".".join(path.parent.relative_to(ROOT).parts)
    for path in ROOT.glob("spatialteach/**/__init__.py")
}
PUBLIC = [
    *sorted(name for name in PACKAGES if "._" not in name and name != "spatialteach.cli"),
    "spatialteach.applications.acm",
    "spatialteach.applications.northeast",
    "spatialteach.datasets.bundled",
]


def text(*patterns):
    paths = [path for pattern in patterns for path in sorted(ROOT.glob(pattern))]
    assert paths
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)


def public(module):
    module = importlib.import_module(module)
    return {name: getattr(module, name) for name in getattr(module, "__all__", ())}


@pytest.fixture(scope="module")
def documented():
    """The identities of the functions and classes that autodoc is asked for."""
    found, module = [], ""
    for directive, name in re.findall(
        r"^\.\. (\w+):: (\S+?)(?:\(\))?$", text("book/reference/api*.md"), re.M
    ):
        if directive == "currentmodule":
            module = name
        elif directive == "automodule":
            found += public(name).values()
        else:
            whole = name if name.startswith("spatialteach.") else f"{module}.{name}"
            found.append(pkgutil.resolve_name(whole))
    return {id(each) for each in found}


@pytest.mark.parametrize("module", PUBLIC)
def test_every_public_name_is_on_an_api_page(module, documented):
    pages = text("book/reference/api*.md")

    def is_there(name, thing):
        if inspect.ismodule(thing):
            return thing.__name__ in PUBLIC
        if inspect.isclass(thing) or inspect.isroutine(thing):
            return id(thing) in documented and thing.__doc__  # autodoc needs a docstring
        return re.search(rf"(`|\.|data:: ){name}\b", pages)  # it skips imported constants

    assert not [name for name, thing in public(module).items() if not is_there(name, thing)]


@pytest.mark.parametrize("method", METHODS)
def test_every_function_of_a_method_has_an_example(method):
    code = "".join(re.findall(r"```python\n(.*?)```", text("book/reference/*.md"), re.S))
    functions = {k: x for k, x in public(f"spatialteach.{method}").items() if inspect.isfunction(x)}
    assert not [
        name
        for name, function in functions.items()
        if not re.search(rf"\b{method}\.{name}\b", code) and ">>> " not in function.__doc__
    ]


def commands(group, words="spatialteach"):
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        if isinstance(command, click.Group):
            yield from commands(command, f"{words} {name}")
        else:
            yield f"{words} {name}", command


def test_the_table_of_commands_has_every_option_and_no_other():
    rows = re.findall(
        r"^\| `(spatialteach(?: [a-z]+)+)(.*?)` \|", text("book/reference/formats.md"), re.M
    )
    listed = {words: set(re.findall(r"--[a-z-]+", rest)) for words, rest in rows}
    assert listed == {
        words: {x for each in command.params for x in each.opts if x.startswith("--")}
        for words, command in commands(main)
    }


def test_the_syllabus_links_every_chapter_lecture_and_lab():
    folder = ROOT / "book" / "teaching"
    links = re.findall(r"\]\(([^)#]+\.ipynb)\)", text("book/teaching/syllabus.md"))
    patterns = ["book/*/*.ipynb", "lectures/*.ipynb", "labs/*.ipynb"]
    course = {path.resolve() for pattern in patterns for path in ROOT.glob(pattern)}
    assert {(folder / link).resolve() for link in links} == course


def test_the_table_of_results_is_up_to_date_and_covers_every_application():
    tool = runpy.run_path(str(ROOT / "tools" / "results_page.py"))
    assert text("book/reference/results.md") == tool["page"](), "run: python -m tools.results_page"
    assert set(tool["numbers"]().index.unique(0)) == set(NAMES)


def test_the_guide_for_contributors_names_real_files():
    named = re.findall(r"`([\w/]+/(?:\w+\.(?:py|toml))?)`", text("book/reference/architecture.md"))
    real = [x for x in named if "NAME" not in x]
    assert len(real) > 30
    assert not [
        x for x in real if not ((ROOT / x).exists() or (ROOT / "spatialteach" / x).exists())
    ]

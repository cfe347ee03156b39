"""Notebook downloads, the PDF's tables, and the files that other services read."""

import os
import re
import shlex
import subprocess
import sys
import tomllib

import pytest

pytest.importorskip("jupyter_book")

import yaml
from bs4 import BeautifulSoup
from click.testing import CliRunner
from docutils import nodes
from hypothesis import given, settings
from hypothesis import strategies as st
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from tools.book import ROOT, tables
from tools.book.__main__ import main
from tools.book.downloads import Book, leftovers, plain

PAGES = {"book/a/one": "One", "book/b/two": "Two steps"}
BOOK = Book("Title", PAGES, {("eq", "a"): "(12)", ("term", "hat algebra"): "hat algebra"})
WORKFLOW = ROOT / ".github" / "workflows" / "pages.yml"


def download(*cells, book=BOOK):
    return plain(new_notebook(cells=list(cells)), "book/a/one", book)


@pytest.mark.parametrize(
    ("myst", "markdown"),
    [
        ("By {eq}`a`:\n\n$$\nx\n$$ (a)", "By (12):\n\n$$\nx\n\\tag{12} $$"),
        ("{term}`hat\nalgebra`", "hat algebra"),
        ("[next](../b/two.ipynb#why), [](../b/two.md)", "next (*Two steps*), *Two steps*"),
        ("So.\n\n(why)=\n## Why?", "So.\n\n## Why?"),
        ("[above](#why), [a site](https://example.org)", "above, [a site](https://example.org)"),
        ("[lab](../../labs/x.ipynb)", "lab (`labs/x.ipynb` in the course's folder)"),
        (r"\$5 and $p = \$6$", r"<span>\$</span>5 and $p = \$6$"),
        (r"$E[x](t)$ and `f[0](x)`", r"$E[x](t)$ and `f[0](x)`"),
        (
            "::::{dropdown} Why `x`\n:::{note}\nSo.\n:::\n::::",
            "<details><summary><b>Why <code>x</code></b></summary>\n\n"
            '<div class="alert alert-info">\n\n**Note**\n\nSo.\n\n</div>\n\n</details>',
        ),
    ],
)
def test_myst_becomes_plain_markdown(myst, markdown):
    notebook = download(new_markdown_cell(myst))
    assert notebook.cells[1].source == markdown
    assert leftovers(notebook) == []


@pytest.mark.parametrize(
    "myst",
    ["{eq}`lost`", "$$ x $$ (lost)", ":::{grid}\n:::", "```{figure} a\n```", "![a](b.png)", "(a)="],
)
def test_what_cannot_be_converted_is_reported(myst):
    assert leftovers(download(new_markdown_cell(myst)))


def test_a_slider_is_saved_as_its_picture_and_a_hidden_cell_still_runs():
    slider = new_output("display_data", {"text/html": "<input>", "image/png": "AAAA"})
    hidden = new_code_cell("x = 1", outputs=[slider], metadata={"tags": ["remove-cell"]})
    _, shown, folded = download(new_code_cell("slider()", outputs=[slider]), hidden).cells
    assert shown.outputs[0].data == {"image/png": "AAAA"}
    assert (folded.source, folded.outputs) == ("x = 1", [])
    assert folded.metadata.jupyter.source_hidden


def test_a_table_with_merged_cells_keeps_each_value_in_its_column():
    html = """<table><thead><tr><th colspan="2">a</th><th>b</th></tr></thead>
    <tr><th rowspan="2">c</th><td>d</td><td>-1</td></tr><tr><td>e</td><td>2</td></tr></table>"""
    table = tables.from_html(BeautifulSoup(html, "html.parser").table)
    rows = [[cell.astext() for cell in row] for row in table.findall(nodes.row)]
    assert rows == [["a", "", "b"], ["c", "d", "−1"], ["", "e", "2"]]


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.lists(st.tuples(st.integers(3, 20), st.integers(0, 200)), min_size=1, max_size=9))
def test_columns_fit_the_line_and_wrap_only_when_it_is_full(columns):
    least, most = zip(*[(word, word + rest) for word, rest in columns], strict=True)
    widths = tables.share_out(least, most, 90)
    assert sum(widths) == pytest.approx(min(90, sum(most)))
    if sum(least) <= 90:
        assert all(a <= width <= b for a, width, b in zip(least, widths, most, strict=True))


@pytest.mark.parametrize(
    ("schema", "file"),
    [("citation-file-format", ROOT / "CITATION.cff"), ("github-workflows", WORKFLOW)],
)
def test_the_file_follows_its_schema(schema, file):
    pytest.importorskip("check_jsonschema")
    command = ["-m", "check_jsonschema", "--builtin-schema", f"vendor.{schema}", file]
    subprocess.run([sys.executable, *command], check=True)


def test_the_citation_and_binder_agree_with_the_package():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    for key in ("version", "license", "authors"):
        assert citation[key] == project[key]
    runtime = (ROOT / ".binder" / "runtime.txt").read_text(encoding="utf-8")
    assert runtime.strip() == project["requires-python"].replace(">=", "python-")
    for file in (ROOT / ".binder" / "requirements.txt", WORKFLOW):
        (extras,) = re.findall(r"\.\[([\w,]+)\]", file.read_text(encoding="utf-8"))
        assert {"course"} <= set(extras.split(",")) <= set(project["optional-dependencies"])


@pytest.mark.parametrize("repository", ["owner/name", ""])
def test_the_workflows_command_passes_its_environment_to_the_build(monkeypatch, repository):
    steps = yaml.safe_load(WORKFLOW.read_text(encoding="utf-8"))["jobs"]["build"]["steps"]
    (step,) = [step for step in steps if step.get("name") == "Build"]
    values = ["https://example.org/course", repository, "abc123"]
    for name, value in zip([*step["env"], "GITHUB_SHA"], values, strict=True):
        monkeypatch.setenv(name, value)
    _, _, _, command, *options = map(os.path.expandvars, shlex.split(step["run"]))
    asked = main.commands[command].make_context(command, options).params
    assert [asked[name] for name in ("address", "repository", "commit")] == values
    assert asked["with_pdf"]
    assert ROOT / steps[-1]["with"]["path"] == asked["out"] / "html"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("build --address example.org", "https://HOST/PATH"),
        ("build --repository https://example.org/a/b", "OWNER/NAME"),
        ("screenshots no-such-page", "has no page"),
    ],
)
def test_a_wrong_option_is_named(words, cause):
    result = CliRunner().invoke(main, words.split())
    assert result.exit_code
    assert cause in result.output

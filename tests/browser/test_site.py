"""Every page and deck of the course, as `python -m tools.book build --pdf` left them."""

import re
import subprocess
from pathlib import Path

import pytest

pytest.importorskip("playwright")

import nbformat

from tools.book import PDF
from tools.book.browser import visit
from tools.book.conventions import title
from tools.book.downloads import leftovers

pytestmark = pytest.mark.browser

ROOT = Path(__file__).parents[2]
SITE = ROOT / "_build" / "html"
# Listed from the sources, so that a page that was not built fails.
SOURCES = [
    *ROOT.glob("book/**/*.md"),
    *ROOT.glob("book/**/*.ipynb"),
    *ROOT.glob("lectures/*.ipynb"),
]
PAGES = sorted(
    source.relative_to(ROOT).with_suffix(".html").as_posix()
    for source in SOURCES
    if ".ipynb_checkpoints" not in source.parts
)

CHAPTERS = [
    name
    for name in PAGES
    if name.startswith("book/") and (ROOT / name).with_suffix(".ipynb").exists()
]


@pytest.mark.parametrize("name", [*PAGES, "search.html", "genindex.html"])
def test_the_page_works_offline(browser, name):
    assert (SITE / name).exists(), "Build the book first: python -m tools.book build"
    with visit(browser, SITE / name) as seen:
        assert seen.problems() == []


def test_the_labs_on_the_site_are_the_students_notebooks():
    published = {file.name: file.read_bytes() for file in SITE.glob("**/labs/**/*.ipynb")}
    assert published == {file.name: file.read_bytes() for file in ROOT.glob("labs/*.ipynb")}
    assert not list(SITE.rglob("solutions"))


@pytest.mark.parametrize("name", CHAPTERS)
def test_the_download_has_the_chapters_code_and_the_pages_equation_numbers(name):
    source, download = (
        nbformat.read((folder / name).with_suffix(".ipynb"), as_version=4)
        for folder in (ROOT, SITE / "_sources")
    )
    nbformat.validate(download)
    assert leftovers(download) == []
    code = [
        [cell.source for cell in each.cells if cell.cell_type == "code"]
        for each in (source, download)
    ]
    assert code[0] == code[1]
    page = (SITE / name).read_text(encoding="utf-8")
    numbers = re.findall(r"\\tag\{(\d+)\}", "".join(cell.source for cell in download.cells))
    assert numbers == re.findall(r'class="eqno">\((\d+)\)', page)


def test_the_pdf_has_every_chapter_solution_and_slider():
    if not (SITE / PDF).exists():
        pytest.skip("the site was built without --pdf")
    printed = subprocess.check_output(["pdftotext", SITE / PDF, "-"], encoding="utf-8")
    letters = re.sub(r"\W", "", printed)
    pages = "".join((SITE / name).read_text(encoding="utf-8") for name in CHAPTERS)
    for name in CHAPTERS:
        if name != "book/index.html":  # which is the preface
            heading = re.sub(r"\W", "", title((ROOT / name).with_suffix(".ipynb")))
            assert letters.count(heading) >= 2, name  # with its line in the contents
    assert len(re.findall(r"^\f?Solution$", printed, re.M)) >= pages.count(" st-solution") > 0
    assert letters.count("Asliderchangesthis") == pages.count('class="st-slider"')

"""What the build makes of the sample course."""

import shutil
import subprocess
import sys

import pytest

pytest.importorskip("playwright")

import nbformat
from PIL import Image, ImageStat
from playwright.sync_api import expect

from tools.book import PDF, ROOT, VIEWS
from tools.book.browser import visit
from tools.book.site import build_site, published

pytestmark = pytest.mark.browser


def test_a_chapter_has_its_numbers_and_a_folded_solution_that_was_run(browser, sample_site):
    with visit(browser, sample_site / "book/part/01_moving.html") as seen:
        page = seen.page
        expect(page.get_by_text("by −43.75%, over 21 dates")).to_be_visible()
        solution = [page.get_by_alt_text("at the rate 0.5"), page.get_by_text("is now 50%")]
        for part in solution:
            expect(part).to_be_hidden()
        expect(page.get_by_role("heading", name="Further reading")).to_be_visible()
        page.locator("summary", has_text="Solution").press("Enter")
        for part in solution:
            expect(part).to_be_visible()


def test_two_sliders_choose_the_right_frame_and_leave_the_slide_alone(browser, sample_site):
    with visit(browser, sample_site / "lectures/moving.html") as seen:
        seen.show_slide(2)
        seen.page.get_by_role("slider", name="rate").press("End")
        seen.page.get_by_role("slider", name="gap").press("ArrowLeft")
        expect(seen.page.get_by_alt_text("A gap of 5 closes at the rate 0.4.")).to_be_visible()
        expect(seen.page.locator("output")).to_have_text(["0.4", "5"])
        seen.page.keyboard.press("PageDown")
        expect(seen.page.get_by_role("heading", name="Where the gaps are")).to_be_visible()


def test_speaker_notes_open_offline_and_only_in_their_window(browser, sample_site):
    with visit(browser, sample_site / "lectures/moving.html") as seen:
        seen.show_slide(1)
        expect(seen.page.get_by_text("Ask what")).to_be_hidden()
        with seen.page.expect_popup() as speaker:
            seen.page.keyboard.press("s")
        notes = speaker.value.locator(".speaker-controls-notes")
        expect(notes).to_contain_text("Ask what", timeout=30_000)
        expect(notes.locator("mjx-container > svg")).to_be_visible()


def test_decks_and_labs_are_listed_and_solutions_are_not_published(browser, sample_site):
    with visit(browser, sample_site / "book/materials.html") as seen:
        expect(seen.page.get_by_role("link", name="A lab")).to_have_attribute(
            "href", "../labs/moving.ipynb"
        )
        with seen.page.expect_download() as download:
            seen.page.get_by_role("link", name="A lab").click()
        assert download.value.suggested_filename == "moving.ipynb"
        assert nbformat.read(download.value.path(), as_version=4).cells[0].source == "# A lab"
        seen.page.get_by_role("link", name="Moving, slowly").click()
        expect(seen.page.locator(".reveal.ready")).to_be_visible()
    files = [file for file in sample_site.rglob("*") if file.is_file()]
    assert not [file for file in files if b"secret answer" in file.read_bytes()]


def test_with_no_address_there_is_no_launch_button_and_no_link_to_a_pdf(sample_site):
    page = (sample_site / "book/part/01_moving.html").read_text(encoding="utf-8")
    assert "mybinder.org" not in page
    assert PDF not in page
    assert "made-up: bundled data\n" not in page  # the data note says so


def test_a_published_site_links_to_binder_and_its_downloads_link_back(
    sample, sample_site, tmp_path
):
    shutil.copytree(sample_site.parent / "executed", tmp_path / "executed")
    settings = published("https://example.org/course/", "owner/name", "abc123")
    assert build_site(sample, tmp_path, reuse=True, course_pdf=True, **settings)
    site = tmp_path / "html"
    page = (site / "book/part/01_moving.html").read_text(encoding="utf-8")
    assert "mybinder.org/v2/gh/owner/name/abc123?urlpath=lab/tree/book/part/01_moving.ipynb" in page
    assert f'href="../../{PDF}"' in page
    notebook = (site / "_sources/book/part/01_moving.ipynb").read_text(encoding="utf-8")
    for file in ("lectures/moving.html", "labs/moving.ipynb", "book/materials.html#slides"):
        assert f"](https://example.org/course/{file})" in notebook
    assert (site / ".nojekyll").exists()


def test_screenshots_show_each_view_of_the_built_site(sample_site):
    command = ["-m", "tools.book", "screenshots", "book/part", "--out", sample_site.parent]
    subprocess.run([sys.executable, *command], cwd=ROOT, check=True)
    for view in VIEWS:
        folder = sample_site.parent / "screenshots/book/part/01_moving"
        with Image.open(folder / f"{view}-00.png") as window:
            assert (window.width < 500) == view.startswith("phone")
            assert (ImageStat.Stat(window.convert("L")).median[0] < 128) == view.endswith("dark")
        assert (folder / f"{view}-01.png").exists()


@pytest.mark.parametrize(
    ("cell", "warning"),
    [
        (nbformat.v4.new_code_cell("assert 1 > 2, 'a false claim'"), "a false claim"),
        (nbformat.v4.new_markdown_cell("No note."), "which data it used"),
        (nbformat.v4.new_markdown_cell("[See](../../labs/solutions/moving.ipynb)"), "solutions"),
        (nbformat.v4.new_markdown_cell("{sup}`2`"), "Plain JupyterLab cannot show: {sup}"),
    ],
)
def test_a_faulty_chapter_fails_the_build(sample, tmp_path, capsys, cell, warning):
    course = shutil.copytree(
        sample, tmp_path / "course", ignore=shutil.ignore_patterns("_build", "lectures")
    )
    chapter = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell("# Title"), cell])
    nbformat.write(chapter, course / "book/part/01_moving.ipynb")
    assert not build_site(course, tmp_path / "out")
    assert warning in capsys.readouterr().err


@pytest.mark.parametrize(
    ("file", "picture"),
    [
        ("book/part/01_moving.ipynb", "page-02.png"),
        ("book/materials.md", "page-01.png"),  # which cites an equation of another page
        ("lectures/moving.ipynb", "sheet-01.png"),
    ],
)
def test_preview_saves_screenshots(sample, sample_site, tmp_path, file, picture):
    shutil.copytree(sample_site.parent / "executed", tmp_path / "executed")
    command = ["-m", "tools.book", "preview", sample / file, "--out", tmp_path, "--reuse"]
    subprocess.run([sys.executable, *command], cwd=ROOT, check=True)
    assert (tmp_path / picture).stat().st_size > 5_000

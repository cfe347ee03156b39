"""The sample course as a PDF, read back with Poppler."""

import re
import shutil
import subprocess

import pytest

pytest.importorskip("jupyter_book")

from tools.book import PDF
from tools.book.pdf import build_pdf

pytestmark = [
    pytest.mark.browser,
    pytest.mark.skipif(not shutil.which("xelatex"), reason="needs XeLaTeX"),
]


@pytest.fixture
def course(sample_site, tmp_path):
    """A copy of the sources, with the outputs that the site's build kept."""
    return shutil.copytree(sample_site.parents[1], tmp_path / "course")


def test_the_pdf_prints_what_the_page_folds_or_moves(course):
    assert build_pdf(course, course / "_build") == []
    pdf = course / "_build" / "html" / PDF
    text = " ".join(
        subprocess.check_output(["pdftotext", "-layout", pdf, "-"], encoding="utf-8").split()
    )
    for words in (
        "The spatialteach developers",
        "Contents",
        "By (1), two years change the gap by −43.75%",
        "Why it is geometric Each year leaves",
        "Solution Change the rate.",
        "The rate is now 50%",
        "Share closed a year: 0.2.",
        "Texas −6.0 −4.50 −3.3750",
        "Data. The three regions are made up.",
    ):
        assert words in text
    assert re.search("ν ?₁ ?≈", text)
    assert "def draw" not in text
    images = subprocess.check_output(["pdfimages", "-list", pdf], text=True).splitlines()
    assert [row.split()[2] for row in images[2:]] == ["image"] * 3


def test_a_missing_letter_and_an_overhang_are_faults(course):
    with (course / "book" / "materials.md").open("a", encoding="utf-8") as page:
        page.write(f"\n合\n\n$\\underline{{{'x' * 90}}}$\n")
    letter, overhang = build_pdf(course, course / "_build")
    assert letter.startswith("Missing character: There is no 合")
    assert overhang.startswith("Overfull")

"""The chapters cite in plain text, and each work that they cite is in the BibTeX file."""

import json
import re
from pathlib import Path

import pytest

database = pytest.importorskip("pybtex.database", reason="needs the extra `book`")

BOOK = Path(__file__).parent.parent / "book"
CHAPTERS = sorted(BOOK.glob("*/*.ipynb"))
WORKS = list(database.parse_file(BOOK / "references.bib").entries.values())
CITATION = re.compile(r"(?<= )([A-Z][\w-]+|others)(?:'s)?(?: \(|, )((?:19|20)\d\d)[),]")


def prose(chapter):
    cells = json.loads(chapter.read_text(encoding="utf-8"))["cells"]
    texts = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    return " ".join(" ".join(texts).split())


def fits(work, before, last, year):
    """Whether the words ``before`` a citation's year name the work's authors."""
    surnames = [person.last_names[-1] for person in work.persons["author"]]
    named = surnames[:1] if last == "others" else surnames
    return (
        work.fields.get("year") == year
        and last in ("others", surnames[-1])
        and all(name in before for name in named)
    )


def unknown_citations(text):
    """Those such as ``Eaton and Kortum (2002)`` or ``(Head and Ries, 2001)`` that no work fits."""
    return [
        found[0]
        for found in CITATION.finditer(text)
        if not any(fits(work, text[: found.end()][-100:], *found.groups()) for work in WORKS)
    ]


def unknown_titles(text):
    """The quoted titles, which may lack their subtitles, that no work has."""
    titles = [work.fields["title"].strip("{}") for work in WORKS]
    quoted = re.findall(r'"([A-Z][^"]+)"', text)
    return [start for start in quoted if not any(title.startswith(start) for title in titles)]


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)
def test_every_cited_work_is_in_the_bibliography(chapter):
    text = prose(chapter)
    further = text.partition("## Further reading")[2]
    assert unknown_citations(text) == []
    assert unknown_titles(further) == []
    assert not further or "reference/bibliography.md" in further


def test_a_wrong_year_author_or_title_is_caught():
    assert unknown_citations("See Eaton and Kortum (2002), and Desmet and others (2021).") == []
    assert unknown_citations("See Eaton and Kortum (2003).") == ["Kortum (2003)"]
    assert unknown_citations("See (Smith and Kortum, 2002).") == ["Kortum, 2002)"]
    assert unknown_titles('"The Log of Gravity", "The Law of Gravity"') == ["The Law of Gravity"]

"""Each check finds the fault that it is for, on a page that has no other."""

import pytest

pytest.importorskip("playwright")

from tools.book.browser import visit

pytestmark = pytest.mark.browser

CHAPTER, DECK = "book/part/01_moving.html", "lectures/moving.html"
PROSE = {CHAPTER: "Change the rate.", DECK: "A move costs"}  # the first is in a folded solution


def inserted(page, html):
    return page, PROSE[page], html


FAULTS = [
    ("script error", *inserted(CHAPTER, "<script>missing()</script>")),
    ("network", *inserted(DECK, "<script>fetch('http://127.0.0.1:9/').catch(() => 0)</script>")),
    ("not loaded", DECK, "kit.css", "lost.css"),
    ("broken formula", *inserted(CHAPTER, r'<span class="math">\(\frac{1}\)</span>')),
    ("broken formula", *inserted(DECK, r"\(\nosuchcommand\)")),
    ("broken formula", *inserted(CHAPTER, "$$ x $$")),
    ("dead link", *inserted(DECK, '<a href="lost.html">a link</a>')),
    ("dead link", CHAPTER, "materials.html#slides", "materials.html#lost"),
    ("dead slider", CHAPTER, "oninput=", "data-lost="),
    ("dead slider", DECK, "at * texts.length + input.valueAsNumber", "0"),
    ("broken image", *inserted(DECK, '<img alt="" src="data:image/png;base64,AAAA">')),
    ("no alt text", DECK, '<img alt="Map', '<img title="Map'),
    ("unreadable", *inserted(CHAPTER, '<span style="color:#222">only in the light</span>')),
    ("unreadable", *inserted(CHAPTER, '<span style="color:#ddd">only in the dark</span>')),
    ("unreadable", *inserted(CHAPTER, "<style>img { background: none !important }</style>")),
    ("raw markup", *inserted(DECK, "{eq}")),
    ("overflow", *inserted(DECK, "line<br>" * 12)),
    ("overflow", *inserted(DECK, r"\[" + "x + " * 40 + r"x\]")),
    ("overflow", DECK, "It does a little more", "line<br>" * 6),
    ("overflow", CHAPTER, "</body>", '<div style="width:500px">wide</div></body>'),
]


@pytest.mark.parametrize(
    "name", [CHAPTER, DECK, "book/materials.html", "search.html", "genindex.html"]
)
def test_the_sound_pages_pass(browser, sample_site, name):
    with visit(browser, sample_site / name) as seen:
        assert seen.problems() == []


@pytest.mark.parametrize(("kind", "name", "old", "new"), FAULTS, ids=[row[0] for row in FAULTS])
def test_a_broken_page_fails(browser, sample_site, kind, name, old, new):
    sound = sample_site / name
    broken = sound.with_name("broken.html")
    broken.write_text(sound.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    with visit(browser, broken) as seen:
        assert kind in {problem.partition(":")[0] for problem in seen.problems()}

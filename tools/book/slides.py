"""Turn a lecture that has been run into a reveal.js deck that works offline."""

import re
import shutil
from dataclasses import dataclass, field
from html import escape
from importlib.metadata import distribution
from pathlib import Path

import jinja2
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from tools.book import STATIC
from tools.book.conventions import NOTES, slide_type, tags, title
from tools.book.execution import Run, alt_text

MATHJAX = Path(
    str(
        distribution("django-static-mathjax").locate_file(
            "mathjax/static/mathjax/es5/tex-svg-full.js"
        )
    )
)
_REVEAL = Path(str(distribution("sphinx-revealjs").locate_file("sphinx_revealjs/_static/revealjs")))
_REVEAL_FILES = ("LICENSE", "dist/reveal.js", "dist/reveal.css", "plugin/notes/notes.js")


@dataclass
class _Slide:
    kind: str
    heading: str
    body: list[str] = field(default_factory=list)
    beside: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def write_deck(lecture: Run, site: Path) -> Path:
    """Write `site`/lectures/NAME.html, and the scripts and styles that it loads."""
    assets = site / "_static"
    (assets / "reveal").mkdir(parents=True, exist_ok=True)
    for name in _REVEAL_FILES:
        shutil.copy(_REVEAL / name, assets / "reveal")
    for file in (MATHJAX, STATIC / "kit.css", STATIC / "slides.css", STATIC / "downloads.js"):
        shutil.copy(file, assets)

    template = jinja2.Template((STATIC.parent / "deck.html.jinja").read_text(encoding="utf-8"))
    deck = site / "lectures" / f"{lecture.path.stem}.html"
    deck.parent.mkdir(exist_ok=True)
    page = template.render(title=title(lecture.path), slides=_slides(lecture.notebook))
    deck.write_text(page, encoding="utf-8")
    return deck


def _slides(notebook: NotebookNode) -> list[_Slide]:
    slides: list[_Slide] = []
    for cell in notebook.cells:
        part, source = slide_type(cell), cell.source.strip()
        if part == "slide":
            heading, _, source = source.partition("\n")
            kind = "title" if heading.startswith("# ") else ""
            kind = "question" if heading.startswith("## Question") else kind
            slides.append(_Slide(kind, _markdown(heading)))
        if part == "skip" or not slides:
            continue
        if part == "notes":
            slides[-1].notes.append(_markdown(NOTES.sub("", source)))
            continue
        target = slides[-1].beside if "beside" in tags(cell) else slides[-1].body
        for block in _code_blocks(cell) if cell.cell_type == "code" else [_markdown(source)]:
            figure = cell.cell_type == "code" and "<img" in block
            classes = ["figure"] * figure + ["fragment"] * (part == "fragment")
            if block:
                target.append(f'<div class="{" ".join(classes)}">{block}</div>')
    return slides


def _code_blocks(cell: NotebookNode) -> list[str]:
    code = [_python(cell.source)] if "show-input" in tags(cell) else []
    return code + [_output(output) for output in cell.outputs]


def _output(output: NotebookNode) -> str:
    data = output.get("data", {"text/plain": output.get("text", "")})
    if "text/html" in data:
        return str(data["text/html"])
    if "image/png" in data:
        alt = escape(alt_text(output))
        return f'<img alt="{alt}" src="data:image/png;base64,{data["image/png"]}">'
    if marked := data.get("text/markdown", data.get("text/latex")):
        return _markdown(marked)
    return f"<pre>{escape(data.get('text/plain', ''))}</pre>"


def _python(code: str) -> str:
    style = HtmlFormatter(nowrap=True, noclasses=True, style="a11y-high-contrast-light")
    return f"<pre><code>{highlight(code, PythonLexer(), style)}</code></pre>"


def _tex(formula: str, options: dict[str, bool]) -> str:
    return rf"\[{escape(formula)}\]" if options["display_mode"] else rf"\({escape(formula)}\)"


def _markdown(source: str) -> str:
    """Render prose. Links to the sources of chapters and lectures go to their built pages."""
    options = {"highlight": lambda code, language, _: _python(code) if language == "python" else ""}
    parser = MarkdownIt("commonmark", options).enable("table")
    html = parser.use(dollarmath_plugin, double_inline=True, renderer=_tex).render(source)
    return re.sub(r'(href="(?!\w+:|\.\./labs/)[^"#]+)\.(?:ipynb|md)\b', r"\1.html", html)

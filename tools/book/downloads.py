"""A chapter that has been run, as a notebook for plain JupyterLab, in any folder."""

import posixpath
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import nbformat
from markdown_it import MarkdownIt
from nbformat import NotebookNode

from tools.book.conventions import tags, tidy

_ROLE = re.compile(r"\{([\w:]+)\}`([^`]+)`")
_LABEL = re.compile(r"\$\$ *\(([\w:-]+)\) *$", re.M)
_BOX = re.compile(r"^(:{3,})\{(\w+)\} *([^\n]*)\n(?::[\w-]+:[^\n]*\n)*(.*?)^\1 *$", re.M | re.S)
# Code and formulas are matched too, so that what they hold is passed over.
_LITERAL = r"^```\w*\n.*?^``` *$|`[^`]+`|\$\$.+?\$\$|\$(?:\\.|[^$\\])+\$"
_LINK = r"(?<!!)\[(?P<text>[^\[\]]*)\]\((?!\w+:)(?P<file>[^)\s#]*)(?P<anchor>#[^)\s]*)?\)"
_LINK_OR_DOLLAR = re.compile(rf"{_LITERAL}|{_LINK}|\\\$", re.M | re.S)
_MYST = r"\{[\w:]+\}`[^`]+`|^(?::::|```\{|\([\w-]+\)=)[^\n]*|(?<=\$\$) *\([\w:-]+\)"
_RELATIVE = r"\]\((?!\w+:)[^)]*"
_LEFTOVER = re.compile(rf"({_MYST}|{_RELATIVE})|\\\$|{_LITERAL}", re.M | re.S)
_ALERTS = dict.fromkeys(["admonition", "note", "tip", "hint", "seealso"], "info")
_ALERTS |= dict.fromkeys(["warning", "important", "caution"], "warning")
_PREFACE = """\
*A chapter of* {book}. *The numbers in its text, and its saved outputs, come from the data that \
its data note names. **Run ▸ Run All Cells** makes the sliders live, and needs the package \
`spatialteach`. On other data the outputs change, and the text does not. To open a solution, click \
the arrow beside its heading.*"""


@dataclass(frozen=True)
class Book:
    """What a chapter needs to know of the book that it leaves.

    Attributes:
        title: the book's.
        pages: the title of each page, by its path with no suffix.
        references: what each role reads as on the page, such as {("eq", "eq-gap"): "(12)"}.
        address: where the site is published, if that is known.
    """

    title: str
    pages: Mapping[str, str] = field(default_factory=dict)
    references: Mapping[tuple[str, str], str] = field(default_factory=dict)
    address: str = ""


def plain(chapter: NotebookNode, name: str, book: Book) -> NotebookNode:
    """The page `name` with its outputs, and with nothing that needs MyST or another file."""
    notebook = tidy(chapter, lecture=False)
    cells = []
    for cell, run in zip(notebook.cells, chapter.cells, strict=True):
        if cell.cell_type == "markdown":
            cell.source = _prose(cell.source, name, book)
        elif not tags(cell) & {"remove-cell", "remove-output"}:
            cell.outputs = list(map(_still, run.outputs))
        if cell.cell_type == "code" or "remove-cell" not in tags(cell):
            cells.append(cell)
    title = f"[{book.title}]({book.address}/{name}.html)" if book.address else book.title
    preface = nbformat.v4.new_markdown_cell(_PREFACE.format(book=title), id="preface")
    notebook.cells = [preface, *cells]
    return notebook


def leftovers(notebook: NotebookNode) -> list[str]:
    """What plain JupyterLab would show as raw markup, or as a link that leads nowhere."""
    prose = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    return [found for text in prose for found in _LEFTOVER.findall(text) if found]


def _prose(text: str, name: str, book: Book) -> str:
    def number(label: re.Match[str]) -> str:
        shown = book.references.get(("eq", label[1]))
        return rf"\tag{{{shown.strip('()')}}} $$" if shown else label[0]

    def role(found: re.Match[str]) -> str:
        return book.references.get((found[1], " ".join(found[2].split())), found[0])

    def link_or_dollar(found: re.Match[str]) -> str:
        if found[0] == r"\$":  # JupyterLab would pair two of them, unless an element parts them
            return r"<span>\$</span>"
        return found[0] if found["file"] is None else _link(found, name, book)

    text = re.sub(r"^(```|:::)\{tableofcontents\}\n\1", "", text, flags=re.M)
    text = re.sub(r"^\([\w-]+\)=\n(?=#)", "", text, flags=re.M)  # a heading's label
    text = _ROLE.sub(role, _LABEL.sub(number, text))
    text = _LINK_OR_DOLLAR.sub(link_or_dollar, text)
    while (unboxed := _BOX.sub(_box, text)) != text:
        text = unboxed
    return text


def _link(link: re.Match[str], name: str, book: Book) -> str:
    """A link to the published site, or else the name of the page or file that it leads to."""
    file = (
        posixpath.normpath(posixpath.join(posixpath.dirname(name), link["file"]))
        if link["file"]
        else name
    )
    page = file.removesuffix(".ipynb").removesuffix(".md")
    title = book.pages.get(page, "")
    text = link["text"] or title or file
    if book.address:
        built = file if file.startswith("labs/") else f"{page}.html"
        return f"[{text}]({book.address}/{built}{link['anchor'] or ''})"
    if not title:
        return f"{text} (`{file}` in the course's folder)"
    if page == name:
        return text
    return f"*{text}*" if " ".join(text.lower().split()) == title.lower() else f"{text} (*{title}*)"


def _box(box: re.Match[str]) -> str:
    """Not a block quotation, whose marks JupyterLab would copy into a displayed formula."""
    _, kind, heading, body = box.groups()
    heading = heading or kind.capitalize()
    if kind == "dropdown":
        summary = heading if "$" in heading else MarkdownIt().renderInline(heading)
        return f"<details><summary><b>{summary}</b></summary>\n\n{body.strip()}\n\n</details>"
    if kind not in _ALERTS:
        return box[0]
    return f'<div class="alert alert-{_ALERTS[kind]}">\n\n**{heading}**\n\n{body.strip()}\n\n</div>'


def _still(output: NotebookNode) -> NotebookNode:
    """A slider is saved as its first picture: JupyterLab runs no script in a download."""
    if "data" not in output:
        return output
    data = dict(output.data)
    if "image/png" in data:
        data.pop("text/html", None)
    return nbformat.v4.new_output("display_data", data, metadata=output.metadata)

"""The Sphinx extension that readies each page for LaTeX: parts, boxes, outputs and formulas."""

from typing import Any

from bs4 import BeautifulSoup
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.texescape import escape

from tools.book import tables
from tools.book.conventions import tags
from tools.book.extension import RUNS


def setup(app: Sphinx) -> dict[str, Any]:
    """Connect the steps, if the book is being printed."""
    app.connect("builder-inited", _connect)
    return {"parallel_read_safe": False}


def _connect(app: Sphinx) -> None:
    if app.builder.format != "latex":
        return
    app.connect("env-before-read-docs", _drop_folded_code, priority=600)
    for step in (_divide_into_parts, _print_outputs, _open_boxes, _fit_formulas):
        app.connect("doctree-read", step, priority=200)
    app.connect("doctree-resolved", _link_to_the_site)
    app.connect("doctree-resolved", lambda app, tree, name: tables.fit_all(tree))


def _latex(code: str) -> nodes.raw:
    return nodes.raw("", code, format="latex")


def _drop_folded_code(app: Sphinx, *_: object) -> None:
    for run in RUNS.values():
        for cell in run.notebook.cells:
            if "hide-input" in tags(cell):
                cell.metadata.tags = sorted(tags(cell) - {"hide-input"} | {"remove-input"})


def _divide_into_parts(app: Sphinx, tree: nodes.document) -> None:
    """The front page becomes a preface, and each captioned list of its contents a part."""
    if app.env.docname != app.config.root_doc:
        return
    front = tree.next_node(nodes.section)
    parts = []
    for contents in list(tree.findall(addnodes.toctree)):
        contents.parent.remove(contents)
        if caption := contents.attributes.pop("caption", ""):  # the first would head the contents
            parts.append(_latex(rf"\part{{{escape(caption, 'xelatex')}}}"))
        parts.append(contents)
    preface = nodes.section("", nodes.title("", "Preface"), *front.children[1:], ids=["preface"])
    numbered = r"\setcounter{secnumdepth}{%d}"
    front[1:] = [_latex(numbered % -2), preface, _latex(numbered % 1), *parts]


def _print_outputs(app: Sphinx, tree: nodes.document) -> None:
    """Put each output in its printed form. LaTeX would be given a table as monospaced text."""
    for bundle in list(tree.findall(nodes.container)):
        if bundle.get("nb_element") != "mime_bundle":
            continue
        forms = {form["mime_type"]: form for form in bundle.children}
        html = forms["text/html"].astext() if "text/html" in forms else ""
        page = BeautifulSoup(html.partition("<img")[0], "html.parser")  # without a slider's frames
        if "image/png" in forms:
            bundle.replace_self(_figure(forms["image/png"].next_node(nodes.image), page))
        elif note := page.select_one(".st-data p"):
            words = nodes.Text(note.get_text().removeprefix("Data."))
            line = nodes.paragraph("", "", nodes.strong("", "Data."), words)
            bundle.replace_self(nodes.container("", line, classes=["datanote"]))
        elif page.table:
            bundle.replace_self([tables.from_html(table) for table in page.find_all("table")])


def _figure(image: nodes.image, page: BeautifulSoup) -> nodes.container:
    image["width"] = "92%"
    figure = nodes.container("", image, classes=["picture"])
    settings = [f"{each['aria-label']}: {each['aria-valuetext']}" for each in page("input")]
    if settings:
        caption = f"{'. '.join(settings)}. A slider changes this on the site and in the notebook."
        figure += [_latex(r"\stillcaption"), nodes.paragraph("", caption)]
    return figure


def _open_boxes(app: Sphinx, tree: nodes.document) -> None:
    """A drop-down or a solution is printed whole, between two rules."""
    for box in tree.findall(nodes.container):
        if box.get("design_component") == "dropdown":
            box["classes"] = ["unfolded"]
            if box["has_title"]:
                heading = nodes.strong("", "", *box[0].children)
                box[0:1] = [nodes.paragraph("", "", heading), _latex(r"\nopagebreak")]


def _fit_formulas(app: Sphinx, tree: nodes.document) -> None:
    """On the site a wide formula scrolls; on paper it shrinks."""
    for block in tree.findall(nodes.math_block):
        if not block.get("nowrap") and r"\tag" not in block.astext():
            formula = "\n".join(filter(str.strip, block.astext().splitlines()))
            block[:] = [nodes.Text(f"\\fitted{{{formula}\n}}")]


def _link_to_the_site(app: Sphinx, tree: nodes.document, name: str) -> None:
    """A link to a deck or a lab leads to the published site, or else is plain text."""
    for link in list(tree.findall(nodes.reference)):
        file = link.get("refuri", "").lstrip("./")
        if not file.startswith(("lectures/", "labs/")):
            continue
        if link.astext() == file.rpartition("/")[2]:  # the file's name, after its title
            link[:] = [nodes.literal("", file)]
        if address := app.config.html_baseurl.rstrip("/"):
            link["refuri"] = f"{address}/{file}"
        else:
            link.parent.replace(link, nodes.inline("", "", *link.children))

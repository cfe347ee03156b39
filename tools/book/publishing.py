"""The Sphinx extension for what leaves the site: decks, labs, notebooks and the download menu."""

import json
import re
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.nodes import clean_astext

from tools.book import PDF
from tools.book.conventions import in_course_order
from tools.book.downloads import Book, leftovers, plain
from tools.book.extension import RUNS
from tools.book.slides import write_deck

_LOG = logging.getLogger(__name__)


def setup(app: Sphinx) -> dict[str, Any]:
    """Connect the steps. With `course_pdf`, the site links to the book as a PDF."""
    app.add_config_value("course_pdf", False, "html")
    app.add_js_file("downloads.js")
    app.connect("html-page-context", _offer_downloads, priority=900)
    app.connect("build-finished", _add_decks_and_downloads)
    return {"parallel_read_safe": False}


def _offer_downloads(
    app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any
) -> None:
    """Replace the theme's menu, whose entries are bare suffixes and whose PDF is one page."""
    files = []
    if page in RUNS:
        files.append((f"_sources/{page}.ipynb", "This page as a notebook", "code"))
    if app.config.course_pdf:
        files.append((PDF, "The book as a PDF", "file-pdf"))
    entries = [
        {"type": "link", "url": context["pathto"](file, 1), "text": text, "icon": f"fas fa-{icon}"}
        for file, text, icon in files
    ]
    buttons = context.get("header_buttons", [])
    for menu in [button for button in buttons if button.get("label") == "download-buttons"]:
        menu.update(buttons=entries, tooltip="Download")
        if not entries:
            buttons.remove(menu)


def _add_decks_and_downloads(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.name != "html":
        return
    pages = {name: clean_astext(title) for name, title in app.env.titles.items()}
    for name, run in RUNS.items():
        if name not in app.env.found_docs:
            write_deck(run, app.outdir)
            continue
        address = app.config.html_baseurl.rstrip("/")
        book = Book(app.config.html_title, pages, _references(app, name), address)
        notebook = plain(run.notebook, name, book)
        _write_download(app.outdir / "_sources" / f"{name}.ipynb", nbformat.writes(notebook))
        for markup in [] if run.problems else leftovers(notebook):
            _LOG.warning("Plain JupyterLab cannot show: %s", markup, location=f"{run.path}:")
            app.statuscode = 1
    for folder in ("lectures", "labs"):
        for path in in_course_order(Path(app.srcdir), folder):
            (app.outdir / folder).mkdir(exist_ok=True)
            _write_download(app.outdir / folder / path.name, path.read_text(encoding="utf-8"))


def _write_download(file: Path, notebook: str) -> None:
    """Write a notebook, and the script by which `static/downloads.js` saves it from a disk."""
    file.write_text(notebook, encoding="utf-8", newline="\n")
    script = f"saveNotebook({json.dumps(file.name)}, {json.dumps(notebook)});\n"
    file.with_name(f"{file.name}.js").write_text(script, encoding="utf-8")


def _references(app: Sphinx, name: str) -> dict[tuple[str, str], str]:
    """What each role of a page reads as, and the number of each of its equations."""
    tree = app.env.get_doctree(name)
    for block in list(tree.findall(nodes.math_block)):
        if label := block.get("label"):
            link = addnodes.pending_xref(f":eq:`{label}`", nodes.inline(), reftarget=label)
            link.attributes.update(refdomain="math", reftype="eq", refexplicit=False)
            tree += link
    holders = {}
    for link in list(tree.findall(addnodes.pending_xref)):
        if role := re.fullmatch(r":([\w:]+):`(.+)`", " ".join(link.rawsource.split())):
            holder = nodes.inline()
            link.parent.replace(link, holder)
            holder += link
            holders[role[1], role[2]] = holder
    app.env.resolve_references(tree, name, app.builder)
    return {role: holder.astext() for role, holder in holders.items()}

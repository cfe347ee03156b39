"""The Sphinx extension that runs the notebooks, folds solutions, and links to slides and labs."""

import base64
import hashlib
import re
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective
from sphinx_design.shared import create_component

from tools.book import STATIC
from tools.book.conventions import SOLUTION, in_course_order, title
from tools.book.execution import Run, alt_text, displays, has_data_note, run_all
from tools.book.slides import MATHJAX

_LOG = logging.getLogger(__name__)
RUNS: dict[str, Run] = {}  # by document name; too large to keep in Sphinx's pickled environment


def setup(app: Sphinx) -> dict[str, Any]:
    """Connect the steps, which come below in the order in which they happen."""
    app.add_config_value("course_reuse", False, "")
    app.add_config_value("course_one_page", False, "env")
    app.add_directive("course-files", _CourseFiles)
    app.connect("config-inited", _add_static_files)
    app.connect("env-get-outdated", lambda app, env, *changes: sorted(env.found_docs))
    app.connect("env-before-read-docs", _run_notebooks)
    app.connect("source-read", _read_outputs)
    for step in (_describe_figures, _fold_solutions, _link_outside_the_book):
        app.connect("doctree-read", step, priority=100)  # before the contents are collected
    app.connect("missing-reference", _equation_of_another_page)
    app.connect("html-page-context", _drop_thebe, priority=900)
    return {"parallel_read_safe": False}


def _notebooks(app: Sphinx, folder: str) -> list[Path]:
    """The decks or the student labs. Solutions are in a folder below, and are never found."""
    return in_course_order(Path(app.srcdir), folder)


def _add_static_files(app: Sphinx, config: Config) -> None:
    config.html_static_path = [*config.html_static_path, str(STATIC), str(MATHJAX)]
    config.mathjax_path = MATHJAX.name
    app.add_css_file("kit.css")
    app.add_css_file("book.css")


def _run_notebooks(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    paths = [path for path in map(Path, map(env.doc2path, docnames)) if path.suffix == ".ipynb"]
    if app.builder.name == "html" and not app.config.course_one_page:
        paths += _notebooks(app, "lectures")
    RUNS.clear()
    for run in run_all(paths, app.outdir.parent / "executed", reuse=app.config.course_reuse):
        name = run.path.relative_to(app.srcdir).with_suffix("").as_posix()
        _LOG.info("ran %s in %.0f s", name, run.seconds)
        RUNS[name] = run
        problems = run.problems
        chapter = name.startswith("book/") and not name.startswith("book/reference/")
        if chapter and not problems and not has_data_note(run.notebook):
            problems = ["The page does not say which data it used: show a data_note()."]
        for problem in problems:
            _LOG.warning("%s", problem, location=str(run.path) + ":")
            app.statuscode = 1


def _read_outputs(app: Sphinx, docname: str, source: list[str]) -> None:
    if docname in RUNS:
        source[0] = nbformat.writes(RUNS[docname].notebook)


def _describe_figures(app: Sphinx, doctree: nodes.document) -> None:
    """MyST-NB drops an output's alt text, but names its image file by the picture's hash."""
    if app.env.docname not in RUNS:
        return
    alts = {
        hashlib.sha256(base64.b64decode(output.data["image/png"])).hexdigest(): alt_text(output)
        for output in displays(RUNS[app.env.docname].notebook)
        if "image/png" in output.data
    }
    for image in doctree.findall(nodes.image):
        if alt := alts.get(Path(image["uri"]).stem):
            image["alt"] = alt


def _fold_solutions(app: Sphinx, doctree: nodes.document) -> None:
    for section in list(doctree.findall(nodes.section)):
        if section[0].astext() == SOLUTION:
            dropdown = create_component(
                "dropdown",
                children=[nodes.rubric("", SOLUTION), *section.children[1:]],
                opened=False,
                type="dropdown",
                has_title=True,
                icon=None,
                chevron=None,
                container_classes=["sd-mb-3", "st-solution"],
                title_classes=[],
                body_classes=[],
            )
            section.replace_self(dropdown)


def _link_outside_the_book(app: Sphinx, doctree: nodes.document) -> None:
    """Send a link to a lecture's source to its deck, and one to a lab to its download."""
    for link in list(doctree.findall(addnodes.pending_xref)):
        target = link["reftarget"]
        if link.get("refdomain") != "doc" or target in app.env.found_docs:
            continue
        folder = target.rpartition("/")[0]
        if folder == "labs":
            link.replace_self(_link(app.env, f"{target}.ipynb", link.astext()))
        elif folder == "lectures" or (app.config.course_one_page and target.startswith("book/")):
            link.replace_self(_link(app.env, f"{target}.html", link.astext()))


def _link(env: BuildEnvironment, file: str, text: str) -> nodes.reference:
    return nodes.reference("", text or file, refuri="../" * env.docname.count("/") + file)


class _CourseFiles(SphinxDirective):
    """List the decks, as `{course-files} lectures`, or the labs, as `{course-files} labs`."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        folder = self.arguments[0]
        if folder not in ("lectures", "labs"):
            raise self.error(f"course-files lists lectures or labs, not {folder}.")
        items = nodes.bullet_list(classes=["st-files"])
        for path in _notebooks(self.env.app, folder):
            notebook = f"{folder}/{path.name}"
            main = notebook if folder == "labs" else f"{folder}/{path.stem}.html"
            line = nodes.paragraph("", "", _link(self.env, main, title(path)), nodes.Text(" "))
            line += _link(self.env, notebook, path.name)
            items += nodes.list_item("", line)
        return [items] if len(items) else []


def _equation_of_another_page(
    app: Sphinx, env: BuildEnvironment, link: addnodes.pending_xref, text: nodes.Element
) -> nodes.Element | None:
    """In a preview, show its label for its number. A label that no page has is still an error."""
    if not app.config.course_one_page or link["reftype"] != "eq":
        return None
    label = f"({link['reftarget']})"
    pages = (page for kind in ("md", "ipynb") for page in app.srcdir.glob(f"book/**/*.{kind}"))
    written = re.compile(rf"\$\$ *{re.escape(label)}")
    found = any(written.search(page.read_text(encoding="utf-8")) for page in pages)
    return nodes.inline("", label) if found else None


def _drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Jupyter Book loads Thebe's scripts even when it is off, and they throw an error."""
    context["script_files"] = [
        script
        for script in context.get("script_files", ())
        if "thebe" not in f"{script.filename}{script.attributes}".lower()
    ]

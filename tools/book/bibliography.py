"""The Sphinx extension that lists book/references.bib, by surname and then by year."""

from typing import Any

from pybtex.plugin import register_plugin
from pybtex.style.formatting.plain import Style
from sphinx.application import Sphinx
from sphinx.config import Config

from tools.book import ROOT

BIBLIOGRAPHY = ROOT / "book" / "references.bib"


class _SurnameFirst(Style):
    """Chapters cite by surname, so that is what a reader looks down the page for."""

    def __init__(self) -> None:
        super().__init__(name_style="lastfirst", abbreviate_names=True)


def setup(app: Sphinx) -> dict[str, Any]:
    """Load sphinxcontrib-bibtex, with the book's file and style."""
    register_plugin("pybtex.style.formatting", "surname_first", _SurnameFirst, force=True)
    app.setup_extension("sphinxcontrib.bibtex")
    app.connect("config-inited", _configure)
    return {"parallel_read_safe": True}


def _configure(app: Sphinx, config: Config) -> None:
    # An absolute path, which _config.yml cannot give, serves a build from any source folder.
    config.bibtex_bibfiles = [str(BIBLIOGRAPHY)]
    config.bibtex_default_style = "surname_first"

"""Build the whole site, or one page of it."""

import json
import shutil
from pathlib import Path
from typing import Any

from jupyter_book.sphinx import build_sphinx

from tools.book import ROOT
from tools.book.execution import run
from tools.book.slides import write_deck

# The warnings of a preview that only say that the other pages are not there.
_OTHER_PAGES = ["myst.xref_missing", "ref.doc", "ref.ref", "ref.term", "bibtex.key_not_found"]


def build_site(source: Path, out: Path, *, reuse: bool = False, **settings: Any) -> bool:
    """Build `source`'s book, decks and labs cold into `out`/html. Say whether nothing warned."""
    for folder in ("html", "jupyter_execute") + (() if reuse else ("executed",)):
        shutil.rmtree(out / folder, ignore_errors=True)
    return run_sphinx(source, out / "html", "html", {"course_reuse": reuse, **settings})


def published(address: str, repository: str, commit: str) -> dict[str, Any]:
    """The settings of a site whose address, or whose OWNER/NAME on GitHub, is known."""
    settings: dict[str, Any] = {"html_baseurl": address} if address else {}
    if repository:
        settings["html_theme_options"] = {
            "repository_url": f"https://github.com/{repository}",
            "repository_branch": commit,
            "use_repository_button": True,
            "launch_buttons": {
                "binderhub_url": "https://mybinder.org",
                "notebook_interface": "jupyterlab",
            },
        }
    return settings


def run_sphinx(source: Path, folder: Path, builder: str, settings: dict[str, Any]) -> bool:
    """Read every page afresh, and write them into `folder`. Say whether nothing warned."""
    shutil.rmtree(folder.parent / ".doctrees", ignore_errors=True)
    status = build_sphinx(
        source,
        folder,
        builder=builder,
        noconfig=True,
        path_config=ROOT / "_config.yml",
        confoverrides={
            "external_toc_path": (source / "_toc.yml").as_posix(),
            "latex_individualpages": False,
            **settings,
        },
        quiet=settings.get("course_one_page", False),
        warningiserror=True,
        keep_going=True,
    )
    return bool(status == 0)


def build_page(file: Path, out: Path, *, reuse: bool = False) -> tuple[Path, bool]:
    """Build one chapter, manual page or lecture. Return its page and whether nothing warned."""
    if file.parent.name == "lectures":
        lecture = run(file, out / "executed", reuse=reuse)
        for problem in lecture.problems:
            print(f"{file}: {problem}")
        return write_deck(lecture, out / "html"), not lecture.problems

    source = next((above.parent for above in file.parents if above.name == "book"), file.parent)
    name = file.relative_to(source)
    out.mkdir(parents=True, exist_ok=True)
    contents = out / "_toc.yml"
    contents.write_text(json.dumps({"root": name.with_suffix("").as_posix()}), encoding="utf-8")
    clean = build_site(
        source,
        out,
        reuse=reuse,
        external_toc_path=contents.as_posix(),
        include_patterns=[name.as_posix()],
        course_one_page=True,
        suppress_warnings=_OTHER_PAGES,
    )
    return out / "html" / name.with_suffix(".html"), clean

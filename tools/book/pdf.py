"""Build the book as a PDF with XeLaTeX, and say what is wrong with it."""

import re
import shutil
import subprocess
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

import matplotlib
from fontTools.ttLib import TTFont

from tools.book import PDF
from tools.book.site import run_sphinx

_STYLE = Path(__file__).parent / "course.sty"
# The text is in TeX's own Latin Modern. Matplotlib's fonts set the code, and what that lacks.
_FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
_SPARE_FONTS = {"firstspare": "STIXGeneral.ttf", "secondspare": "DejaVuSans.ttf"}
_MOST_OVERHANG = 12  # points, a sixth of the margin
_MOST_PASSES = 5
_LATEX = {
    "latex_domain_indices": False,
    "latex_table_style": ["booktabs"],
    "latex_use_xindy": False,
    "numfig_secnum_depth": 0,  # so that equations have their numbers on the site
    "latex_elements": {
        "papersize": "a4paper",
        "pointsize": "11pt",
        "extraclassoptions": "oneside,openany",
        "babel": "",
        "releasename": "Version",
        "fncychap": "",
        "fontpkg": "",
        "makeindex": "",
        "printindex": "",
        "preamble": r"\usepackage{course}\input{spare-letters}",
        "maketitle": r"\coursetitle",
    },
}


def build_pdf(source: Path, out: Path, **settings: Any) -> list[str]:
    """Write the PDF into `out`/html, from the outputs kept in `out`. Return its faults."""
    folder = out / "latex"
    shutil.rmtree(folder, ignore_errors=True)
    settings = _LATEX | {"release": version("spatialteach"), "course_reuse": True} | settings
    if not run_sphinx(source, folder, "latex", settings):
        return ["The build had the warnings or errors above."]
    for file in (
        _STYLE,
        *_FONTS.glob("DejaVuSansMono*.ttf"),
        *map(_FONTS.joinpath, _SPARE_FONTS.values()),
    ):
        shutil.copy(file, folder)
    text = (folder / "book.tex").read_text(encoding="utf-8")
    (folder / "spare-letters.tex").write_text("\n".join(_spare_letters(text)), encoding="utf-8")

    for _ in range(_MOST_PASSES):  # until the contents and the references have settled
        before = _references(folder)
        command = ["xelatex", "-no-pdf", "-interaction=batchmode", "book.tex"]
        subprocess.run(command, cwd=folder, capture_output=True, check=False)
        log = (folder / "book.log").read_text(encoding="utf-8", errors="replace")
        if _references(folder) == before or re.search("^! ", log, re.M):
            break
    if (folder / "book.xdv").exists():
        (out / "html").mkdir(exist_ok=True)
        command = ["xdvipdfmx", "-q", "-z", "6", "-o", str(out / "html" / PDF), "book.xdv"]
        subprocess.run(command, cwd=folder, check=True)
    return faults(log)


def faults(log: str) -> list[str]:
    """Errors, missing letters, lost references and overhangs in TeX's log."""
    found = re.findall(r"^! .*(?:\n.*){0,8}?\nl\.\d+.*|^! .*", log, re.M)
    found += re.findall(
        r"^Missing character: .*|^LaTeX Warning: .*(?:undefined|Rerun).*", log, re.M
    )
    boxes = re.findall(r"^(Overfull \\[hv]box \(([\d.]+)pt.*\n.*)", log, re.M)
    found += [text for text, points in boxes if float(points) > _MOST_OVERHANG]
    return list(dict.fromkeys(found))


def _references(folder: Path) -> list[bytes]:
    return [file.read_bytes() for kind in ("aux", "toc") for file in folder.glob(f"book.{kind}")]


def _spare_letters(text: str) -> Iterator[str]:
    """For each letter beyond ASCII, the font to take it from when the current one lacks it."""
    letters = {name: TTFont(_FONTS / file).getBestCmap() for name, file in _SPARE_FONTS.items()}
    for name, file in _SPARE_FONTS.items():
        yield rf"\newfontfamily\{name}{{{file}}}[Path=./]"
    for letter in sorted(set(re.findall(r"[^\x00-\xa0]", text))):
        if font := next((name for name in letters if ord(letter) in letters[name]), None):
            yield rf"\spareletter{{{letter}}}{{{ord(letter)}}}{{\{font}}}"

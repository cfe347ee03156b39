"""What the headings and tags of a notebook mean, and the metadata that tell Jupyter so."""

import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode

SOLUTION = "Solution"
NOTES = re.compile(r"\A\s*\**Notes:\**\s*")
_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def tags(cell: NotebookNode) -> set[str]:
    """A cell's tags."""
    return set(cell.metadata.get("tags", ()))


def slide_type(cell: NotebookNode) -> str:
    """A lecture cell's part in the show, in the words of Jupyter's slideshow metadata."""
    prose = cell.source.lstrip() if cell.cell_type == "markdown" else ""
    if "remove-cell" in tags(cell):
        return "skip"
    if re.match(r"##? ", prose):
        return "slide"
    if NOTES.match(prose):
        return "notes"
    return "fragment" if "fragment" in tags(cell) else "-"


def title(path: Path) -> str:
    """A notebook's first heading, or else its file's name."""
    for cell in nbformat.read(path, as_version=4).cells:
        if cell.cell_type == "markdown" and (found := re.search(r"^# (.+)", cell.source, re.M)):
            return found[1].strip()
    return path.stem


def in_course_order(source: Path, folder: str) -> list[Path]:
    """The notebooks of lectures/ or labs/, in the order of the chapters that link to them."""
    toc = source / "_toc.yml"
    contents = toc.read_text(encoding="utf-8") if toc.exists() else ""
    patterns = re.findall(r"(?:file|glob): *(\S+)", contents)
    chapters = [path for pattern in patterns for path in sorted(source.glob(f"{pattern}.ipynb"))]
    book = "".join(path.read_text(encoding="utf-8") for path in chapters)

    def place(path: Path) -> int:
        return len(book.partition(f"/{folder}/{path.name}")[0])

    return sorted(sorted((source / folder).glob("*.ipynb")), key=place)


def tidy(notebook: NotebookNode, *, lecture: bool) -> NotebookNode:
    """A notebook as it is committed: no outputs, stable ids, solutions and plotting code folded."""
    cells = []
    for number, old in enumerate(notebook.cells):
        metadata: dict[str, object] = {"tags": sorted(tags(old))} if tags(old) else {}
        if lecture:
            metadata["slideshow"] = {"slide_type": slide_type(old)}
        if old.cell_type == "code":
            make = nbformat.v4.new_code_cell
            if tags(old) & {"hide-input", "remove-input", "remove-cell"}:
                metadata["jupyter"] = {"source_hidden": True}
        else:
            make = nbformat.v4.new_markdown_cell
            if re.match(rf"\s*#+ {SOLUTION}\s*$", old.source, re.M):
                metadata["jp-MarkdownHeadingCollapsed"] = True
        cells.append(make(old.source.strip("\n"), metadata=metadata, id=str(number)))
    metadata = {"kernelspec": _KERNEL, "language_info": {"name": "python"}}
    return nbformat.v4.new_notebook(cells=cells, metadata=metadata)

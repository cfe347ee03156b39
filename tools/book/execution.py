"""Run notebooks, a kernel to a core, and put the numbers they compute into their prose."""

import hashlib
import json
import os
import re
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from tools.book.conventions import tags

_NUMBER = re.compile(r"\{eval\}`([^`]+)`")
_ANNOUNCEMENT = re.compile(
    r"^[\w-]+(, table [\w-]+)?: (bundled data|downloaded data|bundled stand-in.*)\n", re.M
)
_WIDGET = "application/vnd.jupyter.widget-view+json"
_KERNEL_SETTINGS = {
    "SPATIALTEACH_SLIDERS": "static",
    "SPATIALTEACH_PROGRESS": "0",
    "TQDM_DISABLE": "1",
    # The kernels already fill the cores.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}
# Any other type would show as its repr in JupyterLab, or with all its digits.
_EVALUATE = """\
for _expression in {expressions!r}:
    _value = eval(_expression)
    if type(_value) not in (str, int):
        raise TypeError(f"{{_expression}} is a {{type(_value).__name__}}: put it in an f-string")
    display({{"text/plain": str(_value)}}, raw=True)
    globals().setdefault("_shown", []).append((_expression, _value))
"""
# After Run All, JupyterLab fills in the prose last, so a name that is reused would mislead there.
_EVALUATE_AGAIN = """\
for _expression, _value in globals().get("_shown", []):
    try:
        _last = eval(_expression)
    except Exception as _error:
        _last = repr(_error)
    if _last != _value:
        display({"text/plain": f"{_expression} is {_value}, but {_last} at the end"}, raw=True)
"""


@dataclass(frozen=True)
class Run:
    """A notebook with its outputs and numbers, and what is wrong with them."""

    path: Path
    notebook: NotebookNode
    problems: list[str]
    seconds: float


def run_all(paths: Iterable[Path], store: Path, *, reuse: bool) -> Iterator[Run]:
    """Run notebooks side by side, and yield them in the order given."""
    # Build Matplotlib's font cache now, or a kernel would, and say so on the page.
    import matplotlib.font_manager  # noqa: F401

    with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        yield from pool.map(lambda path: run(path, store, reuse=reuse), paths)


def run(path: Path, store: Path, *, reuse: bool = False) -> Run:
    """Run one notebook. With `reuse`, take the outputs kept in `store` if its code is unchanged."""
    started = time.perf_counter()
    notebook = nbformat.read(path, as_version=4)
    cells = [cell for cell in notebook.cells if _code(cell)]
    code = [_code(cell) for cell in cells] + [_EVALUATE_AGAIN]
    kept = store / f"{hashlib.sha256(json.dumps([path.name, code]).encode()).hexdigest()}.ipynb"
    if reuse and kept.exists():
        program = nbformat.read(kept, as_version=4)
    else:
        program = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, code)))
        client = NotebookClient(program, kernel_name="python3", timeout=600, coalesce_streams=True)
        client.create_kernel_manager().transport_encryption = "auto"
        try:
            # In an empty folder, as a download is: a page may not rely on the files beside it.
            with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
                client.execute(cwd=folder, env={**os.environ, **_KERNEL_SETTINGS})
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            message = re.sub(r"\x1b\[[\d;]*m", "", str(error))
            return Run(path, notebook, [message], time.perf_counter() - started)
        store.mkdir(parents=True, exist_ok=True)
        nbformat.write(program, kept)

    problems = [
        f"{output.data['text/plain']}, which JupyterLab would show: do not reuse its names."
        for output in program.cells.pop().outputs
        if "data" in output
    ]
    for cell, done in zip(cells, program.cells, strict=True):
        outputs = [output for output in done.outputs if not _is_progress_bar(output)]
        problems += [
            f"{problem} In the cell that starts: {cell.source.strip()[:60]!r}"
            for problem in map(_fault, outputs)
            if problem
        ]
        if cell.cell_type == "code":
            cell.outputs = outputs
        else:
            numbers = [output.data["text/plain"] for output in outputs if "data" in output]
            cell.source = _fill(cell.source, numbers)
    if has_data_note(notebook):
        _drop_announcements(notebook)
    return Run(path, notebook, problems, time.perf_counter() - started)


def has_data_note(notebook: NotebookNode) -> bool:
    """Whether a notebook that has been run shows which data it used."""
    return any('class="st-data"' in each.data.get("text/html", "") for each in displays(notebook))


def displays(notebook: NotebookNode) -> list[NotebookNode]:
    """The figures, tables and other values that a reader sees."""
    shown = [cell for cell in notebook.cells if "remove-cell" not in tags(cell)]
    return [output for cell in shown for output in cell.get("outputs", ()) if "data" in output]


def _drop_announcements(notebook: NotebookNode) -> None:
    """Each loader prints which data it took, and the data note says so again."""
    for cell in notebook.cells:
        for output in [each for each in cell.get("outputs", ()) if each.get("name") == "stdout"]:
            output.text = _ANNOUNCEMENT.sub("", output.text)
            if not output.text:
                cell.outputs.remove(output)


def _code(cell: NotebookNode) -> str:
    """What the kernel runs for a cell: its code, or the expressions in its prose."""
    if cell.cell_type == "code":
        return str(cell.source)
    expressions = [found.replace("\n", " ") for found in _NUMBER.findall(cell.source)]
    return _EVALUATE.format(expressions=expressions) if expressions else ""


def _fill(prose: str, numbers: list[str]) -> str:
    """Replace each expression by its value, as literal text with a true minus sign."""
    escaped = (re.sub(r"([\\`*_$<|\[\]])", r"\\\1", number) for number in numbers)
    return _NUMBER.sub(lambda _: re.sub(r"(?<!\w)-(?=\d)", "−", next(escaped)), prose)


def _is_progress_bar(output: NotebookNode) -> bool:
    data = output.get("data", {})
    return _WIDGET in data and "it/s" in data.get("text/plain", "")


def _fault(output: NotebookNode) -> str:
    data = output.get("data", {})
    if output.get("name") == "stderr":
        return f"The code wrote a warning: {output.text.strip()}"
    if _WIDGET in data:
        return "A widget is dead without a kernel: use slider()."
    if any(kind.startswith("image/") and not alt_text(output, kind) for kind in data):
        return "A figure has no alt text: make it with chart()."
    return ""


def alt_text(output: NotebookNode, kind: str = "image/png") -> str:
    """The alt text of an output's image."""
    return str(output.get("metadata", {}).get(kind, {}).get("alt", ""))

"""``spatialteach grade``: mark lab notebooks."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from spatialteach.errors import InputError

if TYPE_CHECKING:
    from spatialteach.teaching.labs import Grade


@click.command("grade")
@click.argument(
    "paths",
    nargs=-1,
    required=True,
    metavar="NOTEBOOK_OR_FOLDER...",
    type=click.Path(exists=True, path_type=Path),
)
@click.option(
    "--csv",
    "table",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the grades here, a row for each notebook and a column for each task.",
)
@click.option("--lab", metavar="NAME", help="Grade all as this lab, whichever they say they are.")
@click.option(
    "--timeout",
    default=60.0,
    show_default=True,
    metavar="SECONDS",
    help="The time allowed for a notebook's cells together, and again for each task.",
)
def command(paths: tuple[Path, ...], table: Path | None, lab: str | None, timeout: float) -> None:
    """Mark lab notebooks, or every notebook in a folder and the folders below it.

    Grading runs the students' code with your permissions, and is no sandbox: use a container or a
    spare account. The exit status is 0 only if every notebook has full marks.
    """
    from spatialteach.files.atomic import check_writable
    from spatialteach.teaching.labs import grade

    notebooks = list(dict.fromkeys(file for path in paths for file in _notebooks(path)))
    if table:
        if table.suffix.lower() == ".ipynb":
            raise InputError(f"--csv names the file to write, and {table} is a notebook.")
        check_writable(table.parent)
    click.echo("Grading runs the code in the notebooks, with your permissions.", err=True)
    grades = []
    for notebook in notebooks:
        grades.append(grade(notebook, lab=lab, timeout=timeout))
        click.echo(_report(grades[-1]))
    if not any(each.marks for each in grades):
        raise InputError(f"{grades[0].notebook}: {grades[0].notes[0]}")
    if table:
        _write(grades, table)
    perfect = sum(each.full_marks for each in grades)
    if len(grades) > 1:
        click.echo(f"{perfect} of {len(grades)} notebooks have full marks.")
    click.get_current_context().exit(0 if perfect == len(grades) else 1)


def _notebooks(path: Path) -> list[Path]:
    """A folder's notebooks, without the hidden copies that Jupyter and macOS leave."""
    if not path.is_dir():
        return [path]
    found = [
        file
        for file in sorted(path.rglob("*"))
        if file.suffix.lower() == ".ipynb" and file.is_file()
        if not any(part.startswith(".") for part in file.relative_to(path).parts)
    ]
    if not found:
        raise InputError(f"There is no notebook (.ipynb) in {path}.")
    return found


def _report(grade: Grade) -> str:
    total = f"{grade.points} of {grade.possible} points" if grade.marks else "not graded"
    lines = [f"{grade.notebook}: {total}"]
    for mark in grade.marks:
        lines.append(f"  {mark.points:3d} of {mark.possible:<3d} {mark.task}")
        lines += textwrap.indent(mark.feedback, " " * 13).splitlines()
    return "\n".join(lines + [f"  {note}" for note in grade.notes])


def _write(grades: Sequence[Grade], path: Path) -> None:
    import pandas as pd

    from spatialteach.files.atomic import staged_folder
    from spatialteach.files.writing import write_csv

    rows = [
        {"notebook": each.notebook.as_posix(), "lab": each.lab}
        | {"points": each.points, "possible": each.possible}
        for each in grades
    ]
    tasks = [{mark.task: mark.points for mark in each.marks} for each in grades]
    frame = pd.concat([pd.DataFrame(rows), pd.DataFrame(tasks)], axis=1)
    frame["notes"] = [" ".join(each.notes) for each in grades]
    with staged_folder(path.parent) as folder:
        write_csv(frame, folder / path.name, digits=6)

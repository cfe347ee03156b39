"""Read a table as its owner really saved it.

A file passes through four steps, each in a module of its own: bytes to text (``_decoding``), text
or a binary format to a grid of cells (``_cells``), the grid to named columns (``_layout`` and
``_matrix``), and cells to labels and numbers (``_labels`` and ``_numbers``).
"""

from collections.abc import Collection
from pathlib import Path

import pandas as pd

from spatialteach.errors import InputError
from spatialteach.files._cells import Cells, Grid, read_grids
from spatialteach.files._labels import clean_label, words
from spatialteach.files._layout import Layout, count_headings, find_header, kind_of, long_layout
from spatialteach.files._matrix import find_matrix, matrix_layout
from spatialteach.files._numbers import Column, parse_numbers
from spatialteach.model.schema import Schema

EXTENSIONS = (
    *(".csv", ".tsv", ".txt", ".csv.gz", ".tsv.gz", ".txt.gz"),
    *(".xlsx", ".xlsm", ".xls", ".dta", ".parquet"),
)


def find_table(folder: Path, name: str) -> Path | None:
    """Return the file in ``folder`` that holds the table ``name``, or None if there is none.

    Any supported extension and any letter case will do. Two candidates are an ``InputError``, and
    so is a lone one that cannot be read, such as ``inputs.ods``: it must not pass for absent.
    """
    try:
        paths = sorted(Path(folder).iterdir())
    except OSError as error:
        raise InputError(f"Cannot read the folder {folder}: {error.strerror}.") from error
    endings = {
        path: dot + ending
        for path in paths
        for stem, dot, ending in [path.name.casefold().partition(".")]
        if stem.strip() == name.casefold() and dot
    }
    found = [path for path, ending in endings.items() if ending in EXTENSIONS]
    if len(found) > 1:
        raise InputError(
            f"{folder} has more than one {name} table: {' and '.join(p.name for p in found)}. "
            "Keep one, and rename or move the rest."
        )
    for path, ending in endings.items() if not found else ():
        if ending.endswith((*EXTENSIONS, ".ods", ".numbers", ".zip", ".rds", ".sav", ".feather")):
            raise InputError(
                f"{path.name} looks like the {name} table, but does not have a supported "
                f"extension. Save it as {name}.csv, .xlsx, .dta or .parquet."
            )
    return found[0] if found else None


def read_table(
    path: Path | str,
    schema: Schema,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    known_labels: Collection[str] = (),
) -> pd.DataFrame:
    """Read the columns of ``schema`` that a file has, under their canonical names.

    Labels are trimmed text and numbers are floats; an empty cell is ``""`` or NaN. The index is the
    row that the user sees in the file, so it repeats where a matrix was unfolded.
    ``attrs["source"]`` is the file's name and ``attrs["ignored"]`` lists its other columns.

    ``encoding`` and ``decimal`` settle what the file itself leaves open, so one setting can serve
    a folder of mixed files. ``known_labels``, read from other files, also settle a code page.

    Raises ``InputError``, naming the file, the row and the cause, for what cannot be read safely.
    """
    path = Path(path)
    grids = read_grids(
        path,
        score=lambda row: count_headings(row, schema),
        encoding=encoding,
        known_labels=known_labels,
    )
    grid = _choose_sheet(grids, schema, path)
    corner = None if find_header(grid, schema)[1] else find_matrix(grid, schema)
    if corner is None:
        layout = long_layout(grid, schema, path.name)
    else:
        layout = matrix_layout(grid, schema, corner, path.name)

    numbers = [name for name in schema.numbers if name in layout.columns]
    columns = [_number_column(layout, name, schema, path.name) for name in numbers]
    values = dict(zip(numbers, parse_numbers(columns, grid.separator, decimal), strict=True))
    labels = {n: _label_column(layout.columns[n]) for n in schema.labels if n in layout.columns}
    frame = pd.DataFrame({**labels, **values}).set_axis(pd.Index(layout.rows, name="row"))
    frame = frame[_has_content(frame, numbers)] if numbers else frame
    frame.attrs = {"source": path.name, "ignored": list(layout.ignored)}
    return frame


def _choose_sheet(grids: list[Grid], schema: Schema, path: Path) -> Grid:
    """The only sheet with such a table, or else the one named after the table or the file."""
    grids = [grid for grid in grids if any(map(clean_label, grid.cells.flat))]
    if not grids:
        raise InputError(
            f"{path.name} is empty. It needs a header row: {', '.join(schema.required)}."
        )
    if len(grids) == 1:
        return grids[0]
    names = (words(schema.name), words(path.stem))
    named = [grid for grid in grids if words(grid.sheet) in names]
    fitting = [grid for grid in grids if find_header(grid, schema)[1] or find_matrix(grid, schema)]
    for candidates in (named, fitting):
        if len(candidates) == 1:
            return candidates[0]
    sheets = ", ".join(repr(grid.sheet) for grid in fitting or grids)
    problem = "could each be" if fitting else f"lack the columns {', '.join(schema.required)} of"
    raise InputError(
        f"{path.name}: the sheets {sheets} {problem} the {schema.name} table. "
        f"Name the right sheet {schema.name!r}, or save it as a file of its own."
    )


def _number_column(layout: Layout, name: str, schema: Schema, source: str) -> Column:
    def where(position: int) -> str:
        heading = name
        if layout.headings is not None and schema.matrix and name == schema.matrix[2]:
            heading = clean_label(layout.headings[position])
        return f"{source}, row {layout.rows[position]}, column {heading}"

    return Column(layout.columns[name], kind_of(name, schema), where)


def _label_column(cells: Cells) -> "pd.Series[str]":
    """Clean each distinct label once."""
    codes, distinct = pd.factorize(cells)
    cleaned = pd.Series([clean_label(cell) for cell in distinct], dtype=str)
    return cleaned.take(codes).reset_index(drop=True)


def _has_content(frame: pd.DataFrame, numbers: list[str]) -> "pd.Series[bool]":
    """False for a row that held only spaces, or only something in an ignored column."""
    content = frame[numbers].notna().any(axis=1)
    if content.all():
        return content
    return content | frame.drop(columns=numbers).ne("").any(axis=1)

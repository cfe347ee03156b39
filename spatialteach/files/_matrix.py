"""An origin × destination matrix, unfolded into one flow a row."""

import numpy as np

from spatialteach.errors import InputError
from spatialteach.files._cells import HEAD, Cells, Grid
from spatialteach.files._labels import clean_label, words
from spatialteach.files._layout import Layout, check_width, column_named, data_rows, is_total
from spatialteach.model.schema import Schema

_FROM = {"origin", "origins", "from", "exporter", "exporters", "seller", "sellers"}
_TO = {"destination", "destinations", "to", "importer", "importers", "buyer", "buyers"}


def find_matrix(grid: Grid, schema: Schema) -> tuple[int, int] | None:
    """The row and column of a matrix's corner: the labels beside it recur below it."""
    if schema.matrix is None:
        return None
    for side in range(min(grid.cells.shape[1], 4)):
        below = [_key(cell) for cell in grid.cells[:, side]]
        for top, row in enumerate(grid.cells[:HEAD]):
            across = {_key(cell) for cell in row[side + 1 :] if not _is_stub(cell, schema)} - {""}
            shared = len(across.intersection(below[top + 1 :]))
            if shared >= 2 and 2 * shared > len(across):
                return top, side
    return None


def matrix_layout(grid: Grid, schema: Schema, corner: tuple[int, int], source: str) -> Layout:
    """Unfold a matrix. Rows are origins unless the corner says otherwise; an empty cell is no flow.

    Columns such as ``sector`` and ``period`` may stand beside the rows' labels, to stack matrices.
    """
    assert schema.matrix is not None
    top, side = corner
    header, where = grid.cells[top], f"{source}, row {top + grid.first_row}"
    down, across, value = schema.matrix
    if _rows_are_destinations(grid.cells[: top + 1], side):
        down, across = across, down
    stubs = {down: side}
    for place, cell in enumerate(header):
        if place != side and (name := column_named(cell, schema)):
            if name in {*stubs, across, value} or name.startswith((down, across)):
                raise InputError(
                    f"{where}: a matrix cannot have a column {name!r}. Write one flow a row, "
                    f"under the headings {', '.join(schema.labels)}, {value}."
                )
            stubs[name] = place
    places = [p for p in range(side + 1, len(header)) if _key(header[p])]
    places = [place for place in places if not _is_stub(header[place], schema)]
    rows = data_rows(grid, top, [side])
    check_width(grid, top, rows, source)
    _check_square(header[places], grid, rows.tolist(), side, source, where)

    block = grid.cells[rows][:, places]
    row, column = np.nonzero(block != "")
    columns = {name: grid.cells[rows[row], place] for name, place in stubs.items()}
    columns |= {across: header[places][column], value: block[row, column]}
    ignored = [cell for cell in header[:side] if cell != "" and not column_named(cell, schema)]
    return Layout(columns, rows[row] + grid.first_row, tuple(map(str, ignored)), columns[across])


def _key(cell: object) -> str:
    return clean_label(cell).casefold()


def _is_stub(cell: object, schema: Schema) -> bool:
    return cell != "" and (is_total(cell) or column_named(cell, schema) is not None)


def _rows_are_destinations(head: Cells, side: int) -> bool:
    """Read a corner such as "to \\ from", or else a lone "Exporter" above the columns."""
    for word in words(head[-1, side]):
        if word in _FROM | _TO:
            return word in _TO
    above = [word for cell in head[-2:-1, side + 1 :].flat for word in words(cell)]
    return bool(above) and set(above) <= _FROM


def _check_square(
    headings: Cells, grid: Grid, rows: list[int], side: int, source: str, where: str
) -> None:
    across = [_key(cell) for cell in headings]
    down = {_key(grid.cells[row, side]) for row in rows}
    for place, key in enumerate(across):
        label = clean_label(headings[place])
        if key in across[:place]:
            raise InputError(
                f"{where}: the matrix has two columns for {label!r}. With several sectors, stack "
                "the matrices beside a sector column, or write one flow a row."
            )
        if key not in down:
            raise InputError(f"{where}: the matrix has a column {label!r}, but no such row.")
    for row in rows:
        if _key(grid.cells[row, side]) not in across:
            raise InputError(
                f"{source}, row {row + grid.first_row}: the matrix has a row "
                f"{clean_label(grid.cells[row, side])!r}, but no such column."
            )

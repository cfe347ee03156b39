"""Tables for the PDF, with columns as wide as their contents need, as a browser makes them."""

import re

from bs4 import Tag
from docutils import nodes
from sphinx import addnodes

# Each size of type, and how many average letters of it fill a line.
_SIZES = {"small": 92, "footnotesize": 101, "scriptsize": 116, "tiny": 140}
_PADDING = 2.6  # letters between two columns
_MOST_LINES = 14  # a longer table may go on to the next page
_NUMBER = re.compile(r"[−+-]?\$?[\d,.]+(e[−+-]?\d+)?%?|NaN|[–—]|")


def from_html(table: Tag) -> nodes.table:
    """An output's table. A cell that spans others is written once, in the first of them."""
    lines = table.find_all("tr")
    grid: dict[tuple[int, int], str] = {}
    for row, line in enumerate(lines):
        column = 0
        for cell in line.find_all(["th", "td"]):
            while (row, column) in grid:
                column += 1
            for down in range(int(str(cell.get("rowspan", 1)))):
                for across in range(int(str(cell.get("colspan", 1)))):
                    grid[row + down, column + across] = ""
            grid[row, column] = re.sub(r"^-(?=\d)", "−", cell.get_text().strip())
    columns = range(1 + max(column for _, column in grid))
    head, body = nodes.thead(), nodes.tbody()
    for row, line in enumerate(lines):
        texts = [grid.get((row, column), "") for column in columns]
        entries = [nodes.entry("", nodes.paragraph("", text)) for text in texts]
        (head if line.find_parent("thead") else body).append(nodes.row("", *entries))
    widths = [nodes.colspec(colwidth=1) for _ in columns]
    parts = [part for part in (head, body) if len(part)]
    return nodes.table("", nodes.tgroup("", *widths, *parts, cols=len(columns)))


def fit_all(tree: nodes.document) -> None:
    """Give each table the largest type in which no word leaves its column."""
    for table in list(tree.findall(nodes.table)):
        rows = [row.children for row in table.findall(nodes.row)]
        if len(set(map(len, rows))) != 1:  # merged cells are left to Sphinx
            continue
        columns = list(zip(*rows, strict=True))
        least = [max(map(_longest_word, column)) + _PADDING for column in columns]
        most = [max(map(_length, column)) + _PADDING for column in columns]
        size = next((size for size, line in _SIZES.items() if sum(least) <= line), "tiny")
        shares = [width / _SIZES[size] for width in share_out(least, most, _SIZES[size])]
        spec = "".join(
            rf"{'N' if _holds_numbers(column) else 'W'}{{{share:.3f}}}"
            for column, share in zip(columns, shares, strict=True)
        )
        lines = sum(
            max(
                1 + _length(cell) // (share * _SIZES[size])
                for cell, share in zip(row, shares, strict=True)
            )
            for row in rows
        )
        table["classes"] = ["longtable"] if lines > _MOST_LINES else []
        for blank in [each for each in table.findall(nodes.paragraph) if not each.astext()]:
            blank.parent.remove(blank)  # it would take a line of its own
        at = table.parent.index(table)
        table.parent[at : at + 1] = [
            nodes.raw("", rf"\begingroup\{size}", format="latex"),
            addnodes.tabular_col_spec(spec=spec),
            table,
            nodes.raw("", r"\endgroup", format="latex"),
        ]


def share_out(least: list[float], most: list[float], line: float) -> list[float]:
    """Widths from `least` to `most` that fit in `line`. Short columns are the last to wrap."""
    if sum(least) >= line:
        return [width * line / sum(least) for width in least]
    widths = list(least)
    while sum(widths) + 0.5 <= line:
        wanting = [at for at, width in enumerate(widths) if width < most[at]]
        if not wanting:
            break
        widths[max(wanting, key=lambda at: most[at] ** 0.5 / widths[at])] += 0.5
    return widths


def _words(cell: nodes.Node) -> list[float]:
    """Each word's width in average letters. Code is wider, and breaks at dots and slashes."""
    widths = []
    for text in cell.findall(nodes.Text):
        if isinstance(text.parent, nodes.math):
            widths.append(1.1 * len(re.sub(r"[\s{}^_]", "", re.sub(r"\\[a-zA-Z]+", "x", text))))
        elif isinstance(text.parent, nodes.literal):
            widths += [1.1 * len(word) for word in re.split(r"\s+|(?<=[./,])", text)]
        else:
            bold = 1.15 if isinstance(cell.parent.parent, nodes.thead) else 1
            widths += [bold * sum(map(_letter, word)) for word in text.split()]
    return widths


def _letter(letter: str) -> float:
    return 1.55 if letter.isupper() or letter in "mw%−+" else 0.7 if letter in "fijlt.,()" else 1.1


def _longest_word(cell: nodes.Node) -> float:
    return max(_words(cell), default=0)


def _length(cell: nodes.Node) -> float:
    return sum(width + 0.8 for width in _words(cell))


def _holds_numbers(column: tuple[nodes.Node, ...]) -> bool:
    body = [cell.astext() for cell in column if isinstance(cell.parent.parent, nodes.tbody)]
    return all(_NUMBER.fullmatch(text) for text in body)

"""A table of numbers, apart from its row labels, with the place in the file of each."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, field

from exacthcb.algebra.values import Endpoint
from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.numbers import decimal_style, number_reader
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.tables.delimited import Table, counts, is_number, is_word
from exacthcb.topology.simplex import INTEGER_LABEL, Vertex

LABEL_NAME = re.compile(r"|id|index|idx|label|name|point|row|no\.?|#|sample|class|group|unnamed: 0|.*[ _]id")
_COORDINATE_NAME = re.compile(r"[xyzt]|time|[a-z]+[ _]?\d+|\d+|i|u|source|from")
SUMMARY = re.compile(r"(grand )?totals?:?|sum|mean|average", re.IGNORECASE)


@dataclass
class Grid:
    """`lines[i]` is the line of row i, and `margins[i]` the number of cells before its first number."""

    source: Source
    rows: list[list[Endpoint]]
    lines: list[int] = field(default_factory=list)
    margins: list[int] = field(default_factory=list)
    header: list[str] | None = None
    labels: list[Vertex] | None = None

    def error(self, cause: str | InputError, row: int, column: int | None = None) -> InputError:
        if not self.lines:
            cell = f"row {row + 1}" + ("" if column is None else f", column {column + 1}")
            return self.source.error(f"{cell}: {cause}")
        return self.source.error(
            cause, self.lines[row], None if column is None else self.margins[row] + column + 1
        )


def as_label(cell: str) -> Vertex:
    """An accent is the same whether it was typed as one character or as two."""
    return int(cell) if INTEGER_LABEL.fullmatch(cell) else unicodedata.normalize("NFC", cell)


def _has_row_labels(table: Table) -> bool:
    source, header, rows = table.source, table.header, table.rows
    if source.options.row_labels is not None:
        return source.options.row_labels
    first = [cells[0] for _, cells in rows]
    widest = max(len(cells) for _, cells in rows)
    if widest > 1 and all(first) and 2 * sum(map(is_word, first)) > len(first):
        return True
    if header and all(first):
        if LABEL_NAME.fullmatch(header[0].lower()) or (header[1:] == first and len(first) > 1):
            return widest > 1
        if len(header) == widest - 1 and (header == first or counts(first)):
            return True
        if len(first) > 3 and counts(first) and not _COORDINATE_NAME.fullmatch(header[0].lower()):
            raise source.error(
                f"the column {quote(header[0])} counts the rows, and may hold labels or data; "
                "say which with --row-labels or --no-row-labels",
                rows[0][0],
            )
    elif len(first) > 4 and widest > 2 and counts(first):
        source.notes.append("the first column counts the rows and was read as data; if not, use --row-labels")
    return False


def _check_first_row(table: Table) -> None:
    """Ask about a header that is all numbers, and about decimal commas that passed for delimiters."""
    source, rows = table.source, table.rows
    line, first = rows[0]
    if table.header is None and source.options.header is None and len(rows) > 2 and len(first) > 1:
        decimals = all("." in cell or "," in cell for _, cells in rows[1:] for cell in cells)
        if counts(first) and (decimals or (len(rows) == len(first) + 1 and rows[1][1][0] in ("0", "0.0"))):
            raise source.error(
                "this row may number the columns or be data; say which with --header or --no-header", line
            )
    if table.delimiter == "," and source.options.decimal is None and "." not in source.text:
        for number, cells in rows:
            for cell in cells[1:]:
                if cell[:1] == "0" and len(cell) > 1 and cell.isdigit():
                    raise source.error(
                        f"{quote(cell)} may be the decimals of a number with a decimal comma; if commas "
                        "separate the numbers say --decimal point, and if not --decimal comma",
                        number,
                    )


def _without_text_columns(table: Table) -> Table:
    """Under a header, a column of words after the first is a remark or a class, not a coordinate."""
    header, rows = table.header or [], table.rows
    if len(rows) < 2 or any(len(cells) != len(header) for _, cells in rows):
        return table
    kept = [j for j in range(len(header)) if j == 0 or not all(is_word(cells[j]) for _, cells in rows)]
    if ignored := [quote(name) for j, name in enumerate(header) if j not in kept]:
        table.source.notes.append(f"ignored the text in the column {', '.join(ignored)}")
        rows = [(line, [cells[j] for j in kept]) for line, cells in rows]
    return Table(table.source, [header[j] for j in kept], rows, table.delimiter)


def read_grid(table: Table, plain: bool = False) -> Grid:
    """With `plain`, the format allows no header and no labels, so none are looked for."""
    table = _without_text_columns(table)
    source, header = table.source, table.header
    if not table.rows:
        raise source.error("the table has no rows of numbers")
    if not plain:
        _check_first_row(table)
    labelled = not plain and _has_row_labels(table)
    grid = Grid(source, [], header=header)
    if labelled:
        source.notes.append("the first column holds labels")
        grid.labels = _labels(table)
        if header and (len(header) >= max(len(cells) for _, cells in table.rows) or not header[0]):
            grid.header = header[1:]
    style = decimal_style(source, ((n, cell) for n, cells in table.rows for cell in cells[labelled:]))
    read = number_reader(source, style)
    blanks = [next((j for j, cell in enumerate(cells[labelled:]) if cell), 0) for _, cells in table.rows]
    if labelled and len(table.rows[-1][1]) == 1:  # the last row of an upper triangle is only a label
        blanks[-1] = blanks[0] + len(blanks) - 1
    staircase = (
        len(blanks) > 1 and blanks == list(range(blanks[0], blanks[0] + len(blanks))) and blanks[0] < 2
    )
    for i, (line, cells) in enumerate(table.rows):
        grid.lines.append(line)
        grid.margins.append(labelled + (blanks[i] if staircase else 0))
        grid.rows.append(row := [])
        try:
            for cell in cells[grid.margins[i] :]:
                row.append(read(cell))
        except InputError as error:
            hint = (
                "; if this line is a title, use --skip-rows"
                if not (i or plain or header or is_number(cell))
                else ""
            )
            raise grid.error(type(error)(f"{error}{hint}"), i, len(row)) from None
    return grid


def _labels(table: Table) -> list[Vertex]:
    seen: dict[Vertex, int] = {}
    for line, cells in table.rows:
        if seen.setdefault(label := as_label(cells[0]), line) != line:
            raise table.source.error(f"the row label {quote(label)} is on line {seen[label]} too", line)
    line, cells = table.rows[-1]
    if SUMMARY.fullmatch(cells[0]) and table.source.options.row_labels is None:
        raise table.source.error(
            f"{quote(cells[0])} looks like a summary; remove the row, or keep it with --row-labels", line
        )
    return list(seen)

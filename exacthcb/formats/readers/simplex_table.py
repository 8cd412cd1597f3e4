"""A filtration as a spreadsheet saves it, with the vertices in one column or several."""

from __future__ import annotations

import re

from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.numbers import decimal_style, number_reader
from exacthcb.formats.readers.assembly import assemble
from exacthcb.formats.readers.simplex_lines import split_vertices
from exacthcb.formats.tables.delimited import Table, is_number
from exacthcb.formats.tables.grid import LABEL_NAME, SUMMARY, as_label
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import Vertex

_VERTICES = re.compile(r"(?:v|vert|vertex|vertices|simplex|simplices|nodes?)[ _.]?(?:\d*|[a-z]|ids?)")
_VALUE = re.compile(r"(?:values?|filtration|time|birth|weight|level|height|f|t)(?:[ _(].*)?")
_DIMENSION = re.compile(r"dim|dimension")
_WHOLE = re.compile(r"(-?\d+)[.,]0+")


def _named(table: Table, pattern: re.Pattern[str]) -> list[int]:
    return [j for j, cell in enumerate(table.header or ()) if pattern.fullmatch(cell.lower())]


def looks_like_simplex_table(table: Table) -> bool:
    """By the header's names; or, under any header, by rows that grow from vertices to larger simplices."""
    if not table.header or not table.rows:
        return False
    vertices = _named(table, _VERTICES)
    if vertices and (_named(table, _VALUE) or len(table.header[vertices[0]]) > 6):
        return True
    width = len(table.header)
    if width < 2 or any(
        len(cells) != width or not cells[0] or not is_number(cells[-1]) for _, cells in table.rows
    ):
        return False
    simplices = [split_vertices(" ".join(cells[:-1])) for _, cells in table.rows]
    alone = {simplex[0] for simplex in simplices if len(simplex) == 1}
    return max(map(len, simplices)) > 1 and all(alone.issuperset(simplex) for simplex in simplices)


def _columns(table: Table) -> tuple[list[int], int, int | None]:
    """The columns of the vertices, of the value and of the dimension. The value is the last by default."""
    header = table.header or []
    values, dimension = _named(table, _VALUE), next(iter(_named(table, _DIMENSION)), None)
    if len(values) > 1:
        names = " and ".join(quote(header[j]) for j in values)
        raise table.source.error(f"the columns {names} could each hold the values; rename all but one")
    value = values[0] if values else len(header) - 1
    others = [j for j in range(len(header)) if j not in (value, dimension)]
    vertices = [j for j in _named(table, _VERTICES) if j != value]
    if not vertices:
        vertices = [j for j in others if j or not LABEL_NAME.fullmatch(header[j].lower())] or others
    elif ignored := [quote(header[j]) for j in others if j not in vertices and header[j]]:
        table.source.notes.append(f"ignored the column {', '.join(ignored)}")
    return (
        vertices + [j for j in others if j > vertices[0] and not header[j] and j not in vertices]
        if vertices
        else [],
        value,
        dimension,
    )


def _vertex(word: str) -> Vertex:
    """pandas writes 3 as 3.0 in a column that has gaps, and a list of names with quotes."""
    if len(word) > 2 and word[0] == word[-1] and word[0] in "'\"":
        return word[1:-1]
    return as_label(whole[1] if (whole := _WHOLE.fullmatch(word)) else word)


def read_simplex_table(table: Table) -> Filtration:
    source, width = table.source, len(table.header or ())
    columns, value, dimension = _columns(table) if width else ([], -1, None)
    rows = [(line, cells + [""] * (width - len(cells))) for line, cells in table.rows]
    read = number_reader(source, decimal_style(source, ((line, cells[value]) for line, cells in rows)))
    one_column = len(columns) == 1 or (not width and all(len(cells) == 2 for _, cells in rows))
    entries = []
    for line, cells in rows:
        try:
            if len(cells) > width > 0:
                raise InputError(f"this row has {len(cells)} cells and the header has {width}")
            filled = [cell for cell in ([cells[j] for j in columns] if width else cells[:-1]) if cell]
            words = split_vertices(filled[0]) if one_column and filled else filled
            if dimension is not None and _vertex(cells[dimension]) != len(words) - 1:
                raise InputError(
                    f"the dimension is {quote(cells[dimension])}, but there are {len(words)} vertices"
                )
            entries.append(([_vertex(word) for word in words], read(cells[value])))
        except InputError as error:
            raise source.error(error, line) from None
    if all(len(vertices) == 1 for vertices, _ in entries):
        labels = {str(vertices[0]) for vertices, _ in entries}
        for (line, _), ((label,), _) in zip(rows, entries, strict=True):
            parts = re.split(r"[-_|/+:]", str(label))
            if len(parts) > 1 and (labels.issuperset(parts) or (source.options.add_faces and all(parts))):
                raise source.error(f"{quote(label)} may be several vertices; separate them by blanks", line)
    if entries and SUMMARY.fullmatch(last := " ".join(map(str, entries[-1][0]))):
        raise source.error(
            f"{quote(last)} looks like a summary, not a simplex; remove or move the row", rows[-1][0]
        )
    return assemble(source, entries, lambda i: rows[i][0])

"""A filtration as a spreadsheet saves it, with the vertices in one column or several."""

from __future__ import annotations

import re

from exacthcb.algebra.values import endpoint
from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.numbers import decimal_style, number_reader
from exacthcb.formats.readers.assembly import assemble
from exacthcb.formats.readers.simplex_lines import split_vertices
from exacthcb.formats.tables.model import Table, as_id, is_number
from exacthcb.formats.tables.names import DIMENSION, INDEX, SUMMARY, VALUE, VERTEX, WEIGHT
from exacthcb.formats.tables.recognise import holds_vertices, set_aside
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import Vertex


def looks_like_simplex_table(table: Table) -> bool:
    """By the header's names; or, under any header, by rows that grow from vertices to larger simplices."""
    if not table.names or not table.rows:
        return False
    if vertices := table.named(VERTEX):
        if len(table.name(vertices[0])) > 6:  # spelt out, as `simplex`
            return True
        is_short = [table.name(j).lower() for j in vertices] == ["v"]  # as in t,v or u,v
        if table.named(WEIGHT if is_short else VALUE) and all(holds_vertices(table, j) for j in vertices):
            return not is_short or table.width == 2
    width = len(table.names)
    if width < 2 or any(
        len(cells) != width or cells[0] == "" or not is_number(cells[-1]) for cells in table.rows
    ):
        return False
    simplices = [split_vertices(" ".join(map(str, cells[:-1]))) for cells in table.rows]
    alone = {simplex[0] for simplex in simplices if len(simplex) == 1}
    return max(map(len, simplices)) > 1 and all(alone.issuperset(simplex) for simplex in simplices)


def edges_only(table: Table) -> tuple[int, int] | None:
    """The two columns of vertices, if every row is a weighted edge: that is a graph, and lists no vertex."""
    vertices = table.named(VERTEX)
    full = len(vertices) == 2 and all("" not in table.column(j) for j in vertices)
    return (vertices[0], vertices[1]) if full and table.named(WEIGHT) else None


def _columns(table: Table) -> tuple[list[int], int, int | None]:
    """The columns of the vertices, of the value and of the dimension. The value is the last by default."""
    width, values, dimension = (
        len(table.names or ()),
        table.named(VALUE),
        next(iter(table.named(DIMENSION)), None),
    )
    if len(values) > 1:
        rest = [j for j in range(width) if j not in values]
        choices = " or ".join(f"--columns {','.join(map(table.title, [*rest, j]))}" for j in values)
        raise table.error(f"several columns could hold the values; say which with {choices}")
    value = values[0] if values else width - 1
    others = [j for j in range(width) if j not in (value, dimension)]
    vertices = [j for j in table.named(VERTEX) if j != value]
    if vertices:
        vertices += [j for j in others if j > vertices[0] and not table.name(j)]
    vertices = vertices or [j for j in others if j or j not in table.named(INDEX)] or others
    set_aside(table, [j for j in others if j not in vertices])
    return vertices, value, dimension


def _vertex(word: str) -> Vertex:
    """pandas writes a list of names with quotes."""
    return word[1:-1] if len(word) > 2 and word[0] == word[-1] and word[0] in "'\"" else as_id(word)


def read_simplex_table(table: Table) -> Filtration:
    source, width = table.source, len(table.names or ())
    columns, value, dimension = _columns(table) if width else ([], -1, None)
    rows = [cells + [""] * (width - len(cells)) for cells in table.rows]
    spelt = ((line, cells[value]) for line, cells in zip(table.lines, rows, strict=False))
    read = number_reader(source, decimal_style(source, spelt))
    one_column = len(columns) == 1 or (not width and all(len(cells) == 2 for cells in rows))
    entries = []
    for i, cells in enumerate(rows):
        try:
            if len(cells) > width > 0:
                raise InputError(f"this row has {len(cells)} cells and the header has {width}")
            filled = [
                str(cell) for cell in ([cells[j] for j in columns] if width else cells[:-1]) if cell != ""
            ]
            words = split_vertices(filled[0]) if one_column and filled else filled
            if dimension is not None and as_id(cells[dimension]) != len(words) - 1:
                raise InputError(
                    f"the dimension is {quote(cells[dimension])}, but there are {len(words)} vertices"
                )
            number = read(cells[value]) if isinstance(cells[value], str) else endpoint(cells[value])
            entries.append(([_vertex(word) for word in words], number))
        except InputError as error:
            raise table.error(error, i) from None
    if all(len(vertices) == 1 for vertices, _ in entries):
        labels = {str(vertices[0]) for vertices, _ in entries}
        for i, ((label,), _) in enumerate(entries):
            parts = re.split(r"[-_|/+:]", str(label))
            if len(parts) > 1 and (labels.issuperset(parts) or (source.options.add_faces and all(parts))):
                raise table.error(f"{quote(label)} may be several vertices; separate them by blanks", i)
    if entries and SUMMARY.fullmatch(last := " ".join(map(str, entries[-1][0]))):
        raise table.error(
            f"{quote(last)} looks like a summary, not a simplex; remove or move the row", len(rows) - 1
        )
    return assemble(source, entries, lambda i: table.lines[i] if table.lines else None)

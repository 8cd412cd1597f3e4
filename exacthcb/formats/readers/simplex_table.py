"""A filtration as a spreadsheet saves it, with the vertices in one column or several."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from exacthcb.algebra.values import Endpoint, endpoint
from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.numbers import decimal_style, number_reader
from exacthcb.formats.readers.assembly import assemble
from exacthcb.formats.readers.simplex_lines import split_vertices
from exacthcb.formats.tables.model import Cell, Table, as_id, is_number
from exacthcb.formats.tables.names import DIMENSION, INDEX, SUMMARY, VALUE, VERTEX, WEIGHT
from exacthcb.formats.tables.roles import holds_vertices, set_aside
from exacthcb.messages import either, option
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import Vertex, as_simplex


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


class _Columns(NamedTuple):
    vertices: list[int]
    value: int
    dimension: int | None = None
    weight: int | None = None


def _columns(table: Table) -> _Columns:
    """The value is the last column by default. A column `weight` is the value if no other is named as one."""
    width, values = len(table.names or ()), table.named(VALUE)
    dimension, weight = next(iter(table.named(DIMENSION)), None), None
    if len(values) > 1:
        weight = next((j for j in values if table.name(j).lower().startswith("weight")), None)
        values = [j for j in values if j != weight]
    if len(values) > 1:
        rest = [j for j in range(width) if j not in values]
        choices = either(option("columns", ",".join(map(table.title, [*rest, j]))) for j in values)
        raise table.error("several columns could hold the values; say which with " + choices)
    value = values[0] if values else width - 1
    others = [j for j in range(width) if j not in (value, dimension, weight)]
    vertices = [j for j in table.named(VERTEX) if j != value]
    if vertices:
        vertices += [j for j in others if j > vertices[0] and not table.name(j)]
    vertices = vertices or [j for j in others if j or j not in table.named(INDEX)] or others
    set_aside(table, [j for j in others if j not in vertices])
    read = Table(table.source, [], table.names).select(
        [*vertices, value] if weight is None else [*vertices, value, weight]
    )
    table.source.summary = f"a table of simplices{read.columns_read()}"
    return _Columns(vertices, value, dimension, weight)


def _vertex(word: str) -> Vertex:
    """pandas writes a list of names with quotes."""
    return word[1:-1] if len(word) > 2 and word[0] == word[-1] and word[0] in "'\"" else as_id(word)


def _check_entries(table: Table, simplices: Sequence[Sequence[Vertex]]) -> None:
    """For labels that may be several vertices, and for a last row that may be a total."""
    if all(len(vertices) == 1 for vertices in simplices):
        labels = {str(label) for (label,) in simplices}
        for i, (label,) in enumerate(simplices):
            parts = re.split(r"[-_|/+:]", str(label))
            if len(parts) > 1 and (
                labels.issuperset(parts) or (table.source.options.add_faces and all(parts))
            ):
                raise table.error(f"{quote(label)} may be several vertices; separate them by blanks", i)
    if simplices and SUMMARY.fullmatch(last := " ".join(map(str, simplices[-1]))):
        raise table.error(
            f"{quote(last)} looks like a summary, not a simplex; remove or move the row", len(simplices) - 1
        )


def read_simplex_table(table: Table) -> Filtration:
    source, width = table.source, len(table.names or ())
    columns, value, dimension, weight = _columns(table) if width else _Columns([], -1)
    rows = [cells + [""] * (width - len(cells)) for cells in table.rows]
    numeric = [value] if weight is None else [value, weight]
    spelt = ((line, cells[j]) for line, cells in zip(table.lines, rows, strict=False) for j in numeric)
    read_text = number_reader(source, decimal_style(source, spelt))

    def read(cell: Cell) -> Endpoint:
        return read_text(cell) if isinstance(cell, str) else endpoint(cell)

    one_column = len(columns) == 1 or (not width and all(len(cells) == 2 for cells in rows))
    entries, weights = [], {}
    for i, cells in enumerate(rows):
        try:
            if len(cells) > width > 0:
                raise InputError(f"this row has {len(cells)} cells and the header has {width}")
            vertices = [cells[j] for j in columns] if width else cells[:-1]
            filled = [str(cell) for cell in vertices if cell != ""]
            words = split_vertices(filled[0]) if one_column and filled else filled
            if dimension is not None and as_id(cells[dimension]) != len(words) - 1:
                raise InputError(
                    f"the dimension is {quote(cells[dimension])}, but there are {len(words)} vertices"
                )
            entries.append(([_vertex(word) for word in words], read(cells[value])))
            if weight is not None and cells[weight] != "":
                weights[as_simplex(entries[-1][0])] = read(cells[weight])
        except InputError as error:
            raise table.error(error, i) from None
    _check_entries(table, [vertices for vertices, _ in entries])
    return assemble(source, entries, lambda i: table.lines[i] if table.lines else None, weights=weights)

"""Points, distances and edge lists, as Rips filtrations."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from exacthcb.algebra.values import Endpoint
from exacthcb.errors import InputError, LimitError
from exacthcb.formats.catalogue import FORMATS
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.tables.model import Cell, Table, as_id, as_label, is_number, is_word
from exacthcb.formats.tables.recognise import slant, triangle_shape, triangle_side
from exacthcb.markup import plural
from exacthcb.messages import option
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.rips.builders import rips_from_edges, rips_from_points
from exacthcb.topology.rips.matrices import (
    ADJACENCY,
    CellError,
    Rows,
    as_distance,
    check_diagonal,
    edges_of_square,
    edges_of_triplets,
    looks_like_adjacency,
    resembles_distances,
)
from exacthcb.topology.simplex import Vertex

EdgeList = list[tuple[int, int, Endpoint]]


def _require_width(table: Table, rows: Sequence[Sequence[Cell]], width: int, what: str) -> None:
    for i, row in enumerate(rows):
        if len(row) != width:
            raise table.error(f"this row has {len(row)} numbers, and {what} needs {width}", i)


def _distinct(cells: Sequence[Cell] | None, size: int) -> list[Vertex] | None:
    labels = [as_label(cell) for cell in cells or ()]
    return labels if len(set(labels)) == len(labels) == size and "" not in labels else None


def _rips(source: Source, size: int, edges: EdgeList, labels: Sequence[Vertex] | None) -> Filtration:
    options = source.options
    return rips_from_edges(
        size, edges, options.threshold, options.max_degree, labels=labels, limits=options.limits
    )


def read_points(table: Table, rows: Rows) -> Filtration:
    options, labels = table.source.options, _distinct(table.index, len(rows))
    _require_width(table, rows, len(rows[0]) if rows else 0, "each point, like the first,")
    if table.index and not labels:
        table.source.notes.append("the labels repeat, so the points are numbered from 0")
    axes = plural(len(rows[0]) if rows else 0, "dimension")
    table.source.summary = f"{plural(len(rows), 'point')} in {axes}{table.columns_read()}"
    try:
        return rips_from_points(
            rows, options.threshold, options.max_degree, labels=labels, limits=options.limits
        )
    except CellError as error:
        raise table.error(error.cause, error.row, error.column) from None


def _square(table: Table, rows: Rows) -> tuple[int, EdgeList]:
    _require_width(table, rows, len(rows), f"a distance matrix of {len(rows)} rows")
    down, across = _distinct(table.index, len(rows)), _distinct(table.names, len(rows))
    if down and across and down != across and set(down) == set(across):
        raise table.error("the rows are not in the order of the columns")
    if symmetrize := table.source.options.symmetrize:
        table.source.notes.append(f"each distance is the {symmetrize} of its two entries")
    return len(rows), list(edges_of_square(rows, symmetrize))


def _triangle(table: Table, rows: Rows, layout: str) -> tuple[int, EdgeList]:
    side, diagonal = layout[:5], layout.endswith("diagonal")
    count, shape = sum(map(len, rows)), triangle_shape(rows)
    if shape not in (None, side) and len(rows) > 2:
        raise table.error(
            f"the rows form the {shape} triangle; use " + option("input_format", f"{shape}{layout[5:]}")
        )
    if len(rows) > 2 and set(map(len, rows)) == {len(rows)} and resembles_distances(rows):
        raise table.error("this is a full matrix, not a triangle; use " + option("input_format", "distance"))
    if (size := triangle_side(count)) is None:
        raise table.error(f"{count:,} numbers do not fill a triangle; one may be missing", len(rows) - 1)
    size -= diagonal
    if side == "lower":
        places = ((i, j) for i in range(size) for j in range(i + diagonal))
    else:
        places = ((i, j) for i in range(size) for j in range(i + 1 - diagonal, size))
    edges = []
    for row, numbers in enumerate(rows):
        for column, (length, (i, j)) in enumerate(zip(numbers, places, strict=False)):
            if i != j:
                edges.append((max(i, j), min(i, j), as_distance(length, row, column)))
            else:
                check_diagonal(length, row, column)
    return size, edges


def read_distances(table: Table, rows: Rows, layout: str, guessed: bool = False) -> Filtration:
    """`guessed` says that the layout was recognised, not named, so an error offers the other reading."""
    if layout == "distance" and (shape := triangle_shape(rows)):
        layout = f"{shape}-distance" if any(slant(rows, shape)) else f"{shape}-with-diagonal"
    try:
        size, edges = _square(table, rows) if layout == "distance" else _triangle(table, rows, layout)
    except InputError as error:
        other = ""
        if guessed and layout == "distance" and not any(type(x) is float for row in rows for x in row):
            other = "; if the rows are points, use " + option("input_format", "point-cloud")
        if isinstance(error, CellError):
            raise table.error(error.cause + other, error.row, error.column) from None
        raise type(error)(error.message + other) from None
    if looks_like_adjacency(edges):
        table.source.doubt(f"{ADJACENCY}, or list the edges for " + option("input_format", "sparse"))
    table.source.summary = f"{plural(size, 'point')}, from {FORMATS[layout].what}"
    return _rips(table.source, size, edges, _distinct(table.index, size) or _distinct(table.names, size))


def _indices(table: Table, ends: Sequence[tuple[Vertex, Vertex]]) -> list[tuple[int, int]]:
    for i, pair in enumerate(ends):
        for j, end in enumerate(pair):
            if isinstance(end, str) or end < 0:
                hint = (
                    "; " + option("vertices", "named") + " reads the ends as names"
                    if is_number(end) or is_word(end)
                    else ""
                )
                raise table.error("an index is a whole number from 0 up" + hint, i, j)
    return [(int(u), int(v)) for u, v in ends]


def _count_indices(source: Source, used: Collection[int]) -> int:
    """Every index up to the largest is a point."""
    size = 1 + max(used, default=-1)
    lone, advice = size - len(used), option("vertices", "named") + " reads the ends as names"
    if lone == 1 and 0 not in used:
        source.doubt("indices count from 0, as in Ripser, so point 0 is there and has no edge; " + advice)
    elif lone:
        verb = "has no edge, and is" if lone == 1 else "have no edge, and each is"
        source.doubt(f"{lone:,} of the indices 0 to {size - 1:,} {verb} a lone point; " + advice)
        if size > source.options.limits.max_simplices:
            raise LimitError(source.notes[-1])
    return size


def read_edges(table: Table, size: int | None = None) -> Filtration:
    """From three columns: two ends and a length. The ends are names if one is a word, or the user says so."""
    source, choice = table.source, table.source.options.vertices
    for i, cells in enumerate(table.rows):
        if len(cells) != 3 or "" in cells:
            raise table.error("an edge needs two ends and a length", i, min(3, [*cells, ""].index("")))
    ends = [(as_id(u), as_id(v)) for u, v, _ in table.rows]
    used = dict.fromkeys(end for pair in ends for end in pair)
    labels = None
    if size is None and (choice == "named" or (choice is None and any(map(is_word, used)))):
        number = {label: i for i, label in enumerate(used)}
        labels, size, pairs = list(used), len(used), [(number[u], number[v]) for u, v in ends]
    else:
        pairs = _indices(table, ends)
    lengths = table.select([2]).numbers()
    try:
        triplets = [(i, j, length) for (i, j), (length,) in zip(pairs, lengths, strict=True)]
        edges = list(edges_of_triplets(triplets, source.options.symmetrize))
    except CellError as error:
        row = max(row for row, pair in enumerate(pairs) if pair == (error.row, error.column))
        raise table.error(error.cause, row) from None
    if source.options.symmetrize:
        source.notes.append(f"each distance is the {source.options.symmetrize} of its two entries")
    if size is None:
        size = _count_indices(source, set(map(int, used)))
    source.summary = f"{plural(len(edges), 'edge')} between {plural(size, 'point')}{table.columns_read()}"
    return _rips(source, size, edges, labels)

"""Points and distances, in each of Ripser's layouts, as a Rips filtration."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from exacthcb.algebra.values import Endpoint
from exacthcb.errors import InputError
from exacthcb.formats.tables.delimited import Table, is_word
from exacthcb.formats.tables.grid import Grid, as_label, read_grid
from exacthcb.formats.tables.recognise import (
    index_columns,
    is_index,
    resembles_distances,
    triangle_shape,
    triangle_side,
)
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.rips.matrices import (
    CellError,
    as_distance,
    check_diagonal,
    edges_of_square,
    edges_of_triplets,
)
from exacthcb.topology.simplex import Vertex

EdgeList = list[tuple[int, int, Endpoint]]


def _require_width(grid: Grid, width: int, what: str) -> None:
    for i, row in enumerate(grid.rows):
        if len(row) != width:
            raise grid.error(f"this row has {len(row)} numbers, and {what} needs {width}", i)


def _square(grid: Grid) -> tuple[int, EdgeList]:
    size = len(grid.rows)
    _require_width(grid, size, f"a distance matrix of {size} rows")
    columns = [as_label(cell) for cell in grid.header or ()]
    if grid.labels and columns != grid.labels and set(columns) == set(grid.labels):
        raise grid.error("the rows are not in the order of the columns", 0)
    return size, list(edges_of_square(grid.rows, grid.source.options.symmetrize))


def _triangle(grid: Grid, layout: str) -> tuple[int, EdgeList]:
    side, diagonal = layout[:5], layout.endswith("diagonal")
    count = sum(map(len, grid.rows))
    size = triangle_side(count)
    shape = triangle_shape(grid)
    if shape not in (None, side) and len(grid.rows) > 2:
        raise grid.error(
            f"the rows form the {shape} triangle, not the {side}; use --input-format {shape}-distance", 0
        )
    if (
        len(grid.rows) > 2
        and {len(row) for row in grid.rows} == {len(grid.rows)}
        and resembles_distances(grid.rows)
    ):
        raise grid.error("this is a full matrix, not a triangle; use --input-format distance", 0)
    if size is None:
        raise grid.error(f"{count:,} numbers do not fill a triangle; one may be missing", len(grid.rows) - 1)
    size -= diagonal

    def cells() -> Iterator[tuple[int, int]]:
        for i in range(size):
            yield from (
                (i, j) for j in (range(i + diagonal) if side == "lower" else range(i + 1 - diagonal, size))
            )

    edges, places = [], cells()
    for row, numbers in enumerate(grid.rows):
        for column, (length, (i, j)) in enumerate(zip(numbers, places, strict=False)):
            if i != j:
                edges.append((max(i, j), min(i, j), as_distance(length, row, column)))
            else:
                check_diagonal(length, row, column)
    return size, edges


def _triplets(grid: Grid) -> tuple[int, EdgeList]:
    _require_width(grid, 3, "a line `i j distance`")
    triplets, row_of = [], {}
    first, second = index_columns(grid.header) or (0, 1)
    for row, numbers in enumerate(grid.rows):
        i, j, length = numbers[first], numbers[second], numbers[3 - first - second]
        if not (isinstance(i, Fraction) and isinstance(j, Fraction) and is_index(i) and is_index(j)):
            raise grid.error("an index is a whole number from 0 up", row, second if is_index(i) else first)
        triplets.append((int(i), int(j), length))
        row_of[int(i), int(j)] = row
    try:
        edges = list(edges_of_triplets(triplets, grid.source.options.symmetrize))
    except CellError as error:
        raise grid.error(error.cause, row_of[error.row, error.column]) from None
    if all(0 not in pair for pair in row_of):
        grid.source.notes.append("indices count from 0, as in Ripser, so point 0 is there and has no edge")
    return 1 + max(map(max, row_of), default=-1), edges


def named_edges(table: Table) -> Grid | None:
    """An edge list whose ends are names, with each name replaced by a number and kept as a label."""
    ends = index_columns(table.header)
    if not ends or not all(len(cells) == 3 for _, cells in table.rows):
        return None
    names = dict.fromkeys(cells[j] for _, cells in table.rows for j in ends)
    if not any(map(is_word, names)) or "" in names:
        return None
    number = {label: str(i) for i, label in enumerate(dict.fromkeys(map(as_label, names)))}
    rows = [
        (line, [number[as_label(c)] if j in ends else c for j, c in enumerate(cells)])
        for line, cells in table.rows
    ]
    return replace(read_grid(replace(table, rows=rows), plain=True), labels=list(number))


def _labels(grid: Grid, size: int) -> list[Vertex] | None:
    columns = [as_label(cell) for cell in grid.header or ()]
    return next(
        (names for names in (grid.labels or [], columns) if len(set(names)) == len(names) == size), None
    )


def rips_of_grid(grid: Grid, layout: str, guessed: bool = False) -> Filtration:
    """`guessed` says that the layout was recognised, not named, so an error offers the other reading."""
    from exacthcb.topology.rips.builders import rips_from_edges, rips_from_points  # these need NumPy

    options = grid.source.options
    try:
        if layout == "point-cloud":
            _require_width(grid, len(grid.rows[0]) if grid.rows else 0, "each point, like the first,")
            return rips_from_points(
                grid.rows, options.threshold, options.max_degree, labels=grid.labels, limits=options.limits
            )
        size, edges = (
            _square(grid)
            if layout == "distance"
            else _triplets(grid)
            if layout == "sparse"
            else _triangle(grid, layout)
        )
    except InputError as error:
        other = (
            "; if the rows are points, use --input-format point-cloud"
            if guessed and layout == "distance"
            else ""
        )
        if isinstance(error, CellError):
            raise grid.error(error.cause + other, error.row, error.column) from None
        raise type(error)(f"{error}{other}") from None
    if options.symmetrize and layout in ("distance", "sparse"):
        grid.source.notes.append(f"each distance is the {options.symmetrize} of its two entries")
    labels = grid.labels if layout == "sparse" else _labels(grid, size)
    return rips_from_edges(
        size, edges, options.threshold, options.max_degree, labels=labels, limits=options.limits
    )

"""Readings that are valid and may not be meant. Each runs, with a note that names the likelier one.

That happens if there are more dimensions than points, if the numbers look like pixels, edges, colours or an
adjacency matrix, or if labels differ only in case.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from exacthcb.errors import quote
from exacthcb.formats.tables import names
from exacthcb.formats.tables.model import Table
from exacthcb.formats.tables.recognise import Rows, as_edges, is_index, may_be_edges
from exacthcb.markup import plural
from exacthcb.messages import option
from exacthcb.topology.simplex import Vertex

_IMAGE_SIDE = 16  # rows and columns, from which a table that is about square may well be an image


def _are_vertices(rows: Rows) -> bool:
    """Whether each row has different whole numbers, few in all, of which some recur."""
    if len(rows) < 2 or not all(all(map(is_index, row)) and len(set(row)) == len(row) for row in rows):
        return False
    used = {x for row in rows for x in row}
    return max(used) <= 2 * len(used) and len(used) < len(rows) * len(rows[0])


def _are_flows(rows: Rows) -> bool:
    """Whether the first two columns are different pairs of whole numbers, of which many come both ways."""
    pairs = {(row[0], row[1]) for row in rows}
    if len(pairs) < len(rows) or not all(is_index(i) and is_index(j) for i, j in pairs):
        return False
    return 2 * sum(i != j and (j, i) in pairs for i, j in pairs) >= len(pairs)


def _colours(table: Table, rows: Rows) -> Sequence[int]:
    """By their names; or as three or four last columns of bytes, after coordinates that are not bytes."""
    width = len(rows[0])
    if table.names:
        named = table.named(names.COLOUR)
        return named if 3 <= len(named) < width else ()

    def are_bytes(columns: range) -> bool:
        return all(is_index(row[j]) and row[j] < 256 for row in rows for j in columns)

    start = min(3, width - 3)
    return (
        range(start, width)
        if 5 <= width <= 7 and are_bytes(range(start, width)) and not are_bytes(range(start))
        else ()
    )


def about_columns(table: Table, rows: Rows) -> Iterator[str]:
    """Of a table that is read as points, whether or not the user said so."""
    width, axes = len(rows[0]), table.named(names.AXIS)
    found = f"there are {plural(len(rows), 'point')} in {width:,} dimensions"
    if width > max(len(rows), 3) and len(axes) < 2 and not table.source.options.transpose:
        yield f"{found}; if each column is a point, use " + option("transpose", True)
    if colours := _colours(table, rows):
        rest = ",".join(table.title(j) for j in range(width) if j not in colours)
        yield "colours may have been read as coordinates; to leave them out, use " + option("columns", rest)
    elif 2 <= len(axes) < width:
        yield (
            "every column of numbers is a coordinate; for the named axes alone, use "
            + option("columns", ",".join(map(table.title, axes)))
        )
    if (
        table.lines
        and not table.names
        and len(rows) > 3
        and rows[0][0] == len(rows) - 1
        and all(map(is_index, rows[0]))
    ):
        counts_axes = width in rows[0][1:] or width == 1
        if counts_axes or not all(is_index(x) for row in rows for x in row):
            yield (
                f"line {table.lines[0]} may count the points that follow; if so, use "
                + option("skip_rows", table.lines[0])
            )


def about_vertices(table: Table, rows: Rows) -> Iterator[str]:
    """Of a table that is read as points for want of a better guess."""
    width = len(rows[0])
    if len(table.named(names.AXIS)) >= 2:
        return
    if width == len(rows) > 4 or (min(width, len(rows)) >= _IMAGE_SIDE and 2 * width > len(rows)):
        yield f"read as points in {width:,} dimensions; if the numbers are pixels, use " + option(
            "input_format", "image"
        )
    sized = width > 2 and all(row[0] == Fraction(width - 1) for row in rows)
    if width == 2 and _are_vertices(rows):
        yield "read as points; if the rows are edges, use " + option("input_format", "sparse")
    elif width > 2 and _are_vertices([row[1:] for row in rows] if sized else rows):
        yield (
            "read as points; if the rows are faces, they need the vertices of an OFF or OBJ "
            "file, or a column of "
            "values with " + option("input_format", "simplex-table", add_faces=True)
        )
    if (
        width >= 3
        and len(rows) > 2
        and may_be_edges(rows)
        and max(max(row[:2]) for row in rows) <= 2 * len(rows)
    ):
        yield "read as points; if the rows are edges, use " + as_edges(table, width)
    elif width == 3 and _are_flows(rows):
        yield (
            "read as points; if each row is a flow from one vertex to another, use "
            + option("input_format", "sparse")
            + ", "
            "with " + option("symmetrize") + " to choose between the two directions"
        )


def about_labels(vertices: Iterable[Vertex]) -> Iterator[str]:
    seen: dict[str, str] = {}
    for label in vertices:
        if (
            isinstance(label, str)
            and (twin := seen.setdefault("".join(label.casefold().split()), label)) != label
        ):
            yield (
                f"the labels {quote(twin)} and {quote(label)} differ only in case or blanks, and are two "
                "vertices; if they are one, spell them alike"
            )
            return

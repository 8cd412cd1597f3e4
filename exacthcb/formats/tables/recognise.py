"""The format of a table of numbers, by their shape. Where two readings fit, the answer is a question."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from exacthcb.algebra.values import Endpoint, distance
from exacthcb.errors import InputError
from exacthcb.formats.tables import names
from exacthcb.formats.tables.model import Table, counts, is_word
from exacthcb.markup import plural
from exacthcb.messages import Message, either, option
from exacthcb.topology.rips.matrices import CORRELATIONS, are_correlations, resembles_distances

Rows = Sequence[Sequence[Endpoint]]


def ask(table: Table, cause: str, *readings: str) -> InputError:
    """Each reading is the name of a format."""
    return table.error(
        f"{cause}; say which with " + either(option("input_format", name) for name in readings)
    )


def as_edges(table: Table, width: int) -> Message:
    """The options that read the first three columns as a list of edges."""
    if width == 3:
        return option("input_format", "sparse")
    return option("input_format", "sparse", columns=",".join(map(table.title, range(3))))


def triangle_side(count: int) -> int | None:
    """The n with n(n-1)/2 = count, if there is one."""
    side = (1 + math.isqrt(1 + 8 * count)) // 2
    return side if side * (side - 1) == 2 * count else None


def triangle_shape(rows: Rows) -> str | None:
    lengths = [len(row) for row in rows if row]
    rising = list(range(1, len(lengths) + 1))
    return {tuple(rising): "lower", tuple(rising[::-1]): "upper"}.get(tuple(lengths)) if lengths[1:] else None


def slant(rows: Rows, shape: str) -> list[Endpoint]:
    """The side of a triangle that would be its diagonal."""
    return [row[-1 if shape == "lower" else 0] for row in rows if row]


def check_diagonal_absent(table: Table, rows: Rows) -> None:
    if shape := triangle_shape(rows):
        if not any(slant(rows, shape)):
            cause = "this triangle has a line of zeros, which may be its diagonal or distances of 0"
            raise ask(table, cause, f"{shape}-with-diagonal", f"{shape}-distance")
        if are_correlations(slant(rows, shape), rows):
            raise table.error(
                f"{CORRELATIONS}; if they are distances, use " + option("input_format", f"{shape}-distance")
            )


def is_index(value: Endpoint) -> bool:
    return isinstance(value, Fraction) and value.denominator == 1 and value.numerator >= 0


def may_be_edges(rows: Rows) -> bool:
    """Whether the first two columns could be vertices, and the third the one length between them."""
    lengths: dict[frozenset[Endpoint], Endpoint] = {}
    for i, j, length, *_ in rows:
        if not (is_index(i) and is_index(j)) or length < 0 or (i == j and length != 0):
            return False
        other = lengths.setdefault(frozenset((i, j)), length)
        if other != length and not 1000 * distance(other, length) < length:
            return False
    return True


def _is_phat(rows: Rows) -> bool:
    """Each row is a dimension, and then the places of earlier rows."""
    return all(
        row and all(map(is_index, row)) and (row[0] == 0) == (len(row) == 1) and all(x < i for x in row[1:])
        for i, row in enumerate(rows)
    )


def _is_perseus_matrix(rows: Rows) -> bool:
    """A size, a line of three or four parameters, and a square of that size."""
    size = len(rows) - 2
    return list(rows[0]) == [size] and len(rows[1]) in (3, 4) and all(len(row) == size for row in rows[2:])


def _is_perseus_complex(rows: Rows) -> bool:
    """Whether the rows say how many numbers name a vertex, and then list simplices with their times.

    Each simplex comes after its dimension, or else all have the dimension that the first line gives.
    """
    if len(rows[0]) != 1 or len(rows) < 2 or not all(row and all(map(is_index, row[:1])) for row in rows[:2]):
        return False
    if len(rows[1]) == 1:
        return len(rows) > 2 and all(
            len(row) == (int(rows[0][0]) + 1) * int(rows[1][0]) + 1 for row in rows[2:]
        )
    return all(
        row and is_index(row[0]) and len(row) == (int(row[0]) + 1) * int(rows[0][0]) + 2 for row in rows[1:]
    )


_FOREIGN = [
    (
        _is_phat,
        "a PHAT boundary matrix, which has no signs and no values; give those to from_boundary_matrices",
    ),
    (
        _is_perseus_matrix,
        "a Perseus distance matrix; " + option("skip_rows", 2) + " reads its distances, without its steps",
    ),
    (
        _is_perseus_complex,
        "a Perseus simplicial file; write each simplex as `vertices : time`, and use "
        + option("add_faces", True),
    ),
]


def _shape_of_ragged(table: Table, rows: Rows) -> str:
    lengths = list(map(len, rows))
    if shape := triangle_shape(rows):
        check_diagonal_absent(table, rows)
        return f"{shape}-distance"
    if all(map(_may_be_simplex, rows)):
        return "fsc"
    for looks_like, what in _FOREIGN:
        if all(is_index(x) for x in rows[0]) and looks_like(rows):
            raise table.source.error("this is " + what)
    square = max(lengths) == len(rows)
    usual = len(rows) if square else max(set(lengths), key=lambda n: (lengths.count(n), -lengths.index(n)))
    odd = next(i for i, length in enumerate(lengths) if length != usual)
    hint = ""
    if odd == 0 and table.lines and rows[0][:1] == [len(rows) - 1]:
        hint = "; if it counts the rows that follow, use " + option("skip_rows", table.lines[0])
    elif square:
        hint = "; in a distance matrix, write inf for a pair that is never joined"
    elif triangle_side(sum(lengths)):
        hint = "; if the rows are a wrapped triangle, use " + option("input_format", "lower-distance")
    raise table.error(f"this row has {plural(lengths[odd], 'number')} and others have {usual}" + hint, odd)


def _may_be_simplex(row: Sequence[Endpoint]) -> bool:
    return len(row) > 2 and row[0] == len(row) - 3 and all(map(is_index, row[:-1]))


def _check_bare(table: Table, rows: Rows) -> None:
    """What a table with no names and no labels may be instead."""
    width = len(rows[0])
    if table.source.options.header is None and len(rows) > 2 and width > 1 and counts(table.rows[0]):
        decimals = all(
            isinstance(c, str) and ("." in c or "," in c) for cells in table.rows[1:] for c in cells
        )
        if decimals or (table.lines and len(rows) == width + 1 and rows[1][0] == 0):
            raise table.error(
                "this row may number the columns or be data; say which with "
                + option("header", True)
                + " or "
                + option("header", False)
            )
    if all(map(_may_be_simplex, rows)) and 1 < len({row[1] for row in rows}) == len(rows) != width:
        raise ask(table, "each row may be a point, or a simplex after its dimension", "point-cloud", "fsc")


def _check_flat(table: Table, rows: Rows) -> None:
    is_column = len(rows[0]) == 1 and counts(table.index or ())
    is_row = len(rows) == 1 and table.name(0).lower() != "x" and not table.index
    if (is_column or is_row) and triangle_side(len(rows[0]) * len(rows)) and min(map(min, rows)) >= 0:
        cause = (
            "a flat list may be distances by rows of the lower triangle, or of the upper as SciPy's pdist "
            "and R's dist give them, or coordinates"
        )
        raise ask(table, cause, "lower-distance", "upper-distance", "point-cloud")


def recognise(table: Table, rows: Rows) -> str:
    """The format of a table of numbers that its roles have not settled."""
    if not any(rows):
        raise table.error("the table has no numbers")
    if len(set(map(len, rows))) > 1:
        return _shape_of_ragged(table, rows)
    width = len(rows[0])
    if table.width > width:
        raise table.error(
            f"the header names {table.width} columns, and the rows have {plural(width, 'number')}"
        )
    if not table.names and table.index is None:
        _check_bare(table, rows)
    _check_flat(table, rows)
    labels = sorted(filter(is_word, table.index or ()))
    if width > 1 and labels and labels == sorted(table.names or ()):  # the columns are named as the rows
        return "distance"
    if len(table.named(names.AXIS)) < 2:
        if width > 1 and resembles_distances(rows):
            return "distance"
        _check_for_edges(table, rows)
    if (width > 1 or table.index) and (weights := table.named(names.WEIGHT)):
        cause = f"the column {table.title(weights[0])} may not be a coordinate; keep it with " + option(
            "input_format", "point-cloud"
        )
        if others := ",".join(table.title(j) for j in range(width) if j not in weights):
            cause += ", or leave it out with " + option("columns", others)
        raise table.error(cause)
    return "point-cloud"


def _check_for_edges(table: Table, rows: Rows) -> None:
    """An edge list has whole numbers first. It is likely if they are few, in order or unlike the rest."""
    width = len(rows[0])
    if width < 3 or not may_be_edges(rows):
        return
    ordered = len(rows) > 3 and len({row[0] < row[1] for row in rows}) == 1
    dense = max(max(row[:2]) for row in rows) <= 2 * len(rows)
    unlike = not all(is_index(x) for row in rows for x in row[2:])
    cause = "each row may be a point, or the two ends of an edge and its length"
    if width == 3:
        likely_edges = ordered or dense or unlike
    else:
        likely_edges = unlike and len(rows) > 2
    if table.index is None and likely_edges:
        choices = either([option("input_format", "point-cloud"), as_edges(table, width)])
        raise table.error(f"{cause}; say which with " + choices)


def recognise_picked(table: Table, rows: Rows) -> str:
    """The format of columns that the user has chosen, which is never a question."""
    triples = all(len(row) == 3 for row in rows) and "x" not in map(str.lower, table.names or ())
    if triples and may_be_edges(rows) and all(row[0] != row[1] for row in rows):
        table.source.doubt(
            "each row is read as the two ends of an edge and its length; if it is a point, use "
            + option("input_format", "point-cloud")
        )
        return "sparse"
    square = len(rows) > 1 and all(len(row) == len(rows) for row in rows)
    return "distance" if square and resembles_distances(rows) else "point-cloud"

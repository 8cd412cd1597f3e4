"""What a table is. Names decide first, then the types of its columns, then the shape of its numbers.

Where two readings fit, the answer is a question.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from exacthcb.algebra.values import Endpoint, distance
from exacthcb.errors import InputError, quote
from exacthcb.formats.tables import names
from exacthcb.formats.tables.model import Table, as_id, counts, is_number, is_word
from exacthcb.topology.rips.matrices import CORRELATIONS, are_correlations, resembles_distances

Rows = Sequence[Sequence[Endpoint]]


def ask(table: Table, cause: str, *readings: str) -> InputError:
    """Each reading is a format, and perhaps more flags."""
    return table.error(f"{cause}; say which with {' or '.join(f'--input-format {r}' for r in readings)}")


def set_aside(table: Table, columns: Sequence[int]) -> None:
    if columns:
        table.source.notes.append(f"set aside the column {', '.join(map(table.title, columns))}")


def holds_vertices(table: Table, j: int) -> bool:
    """Names and whole numbers can be vertices, and other numbers cannot."""
    return all(not is_number(cell) or isinstance(as_id(cell), int) for cell in table.column(j))


def _holds_labels(table: Table, j: int) -> bool:
    return 2 * sum(map(is_word, table.column(j))) > len(table.rows)


def edge_ends(table: Table) -> tuple[int, int] | None:
    """The two columns that hold the ends of an edge: by their names, or as the first two of text."""
    known = [name.lower() for name in table.names or ()]
    if "x" in known and "y" in known:
        return None
    for first, second in map(str.split, names.ENDS):
        if first in known and second in known:
            ends = known.index(first), known.index(second)
            if len(first) > 1 or (table.width > 2 and any(holds_vertices(table, j) for j in ends)):
                return ends
    start = int(bool(known) and not known[0] and table.kind(0) == "numbers")  # after an index
    ends = start, start + 1
    if table.width > start + 2 and all(
        table.name(j) == "" or not names.INDEX.fullmatch(known[j]) for j in ends
    ):
        words = [set(filter(is_word, table.column(j))) for j in ends]
        if words[0] & words[1] or (table.width == start + 3 and all(_holds_labels(table, j) for j in ends)):
            return ends
    return None


def edge_columns(table: Table, ends: tuple[int, int]) -> Table:
    """The two ends and the one length, which is named as one or has numbers in most rows."""
    others = [j for j in range(table.width) if j not in ends]
    filled = [j for j in others if 2 * table.column(j).count("") <= len(table.rows)]
    weights = [
        j for j in others if j in table.named(names.WEIGHT) or (j in filled and table.kind(j) == "numbers")
    ]
    if len(others) > 1:
        weights = [j for j in weights if j not in table.named(names.INDEX)]
    if len(weights) > 1:
        choices = " or ".join(f"--columns {','.join(map(table.title, (*ends, j)))}" for j in weights[:4])
        raise table.error(f"several columns could be the length of an edge; say which with {choices}")
    if not (weights or others):
        raise table.error("an edge needs a length; add a third column, with 1 for each edge if it has none")
    weight = (weights or others)[-1]
    set_aside(table, [j for j in others if j != weight])
    return table.select([*ends, weight])


def _has_index(table: Table) -> bool:
    """Whether the first column labels the rows."""
    first, name, options = table.column(0), table.name(0).lower(), table.source.options
    if options.row_labels is not None:
        return options.row_labels
    if table.width < 2 or "" in first or name in ("x", "y", "z"):
        return False
    if _holds_labels(table, 0):
        return True
    if table.names and (names.INDEX.fullmatch(name) or table.names[1:] == list(map(str, first))):
        return True
    if table.names and len(first) > 3 and counts(first) and not names.COORDINATE.fullmatch(name):
        raise table.error(
            f"the column {quote(table.name(0))} counts the rows, and may hold labels or data; "
            "say which with --row-labels or --no-row-labels"
        )
    if not table.names and len(first) > 4 and table.width > 2 and counts(first):
        table.source.notes.append(
            "the first column counts the rows and was read as data; if not, use --row-labels"
        )
    return False


def numeric_part(table: Table) -> Table:
    """Without the index, and without any other column that holds text or is named as a label."""
    options, start = table.source.options, int(_has_index(table))
    if start:
        table = replace(table, index=table.column(0))
        table.source.notes.append("the first column holds labels")
        if names.SUMMARY.fullmatch(last := str(table.column(0)[-1])) and options.row_labels is None:
            cause = f"{quote(last)} looks like a summary; remove the row, or keep it with --row-labels"
            raise table.error(cause, len(table.rows) - 1)
    labelled = [j for j in table.named(names.INDEX) if table.name(j) and options.row_labels is not False]
    if set(table.names or ()) >= set(map(str, table.index or [None])):  # the columns of a matrix are its rows
        labelled = []
    aside = [
        j
        for j in range(start, table.width)
        if j in labelled
        or (len(table.rows) > 1 and table.kind(j) == "text" and table.name(j).lower() not in ("x", "y", "z"))
    ]
    set_aside(table, aside)
    if aside and not start:
        table = replace(table, index=table.column(aside[0]))
    return table.select([j for j in range(start, table.width) if j not in aside]) if start or aside else table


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
            raise table.error(f"{CORRELATIONS}; if they are distances, use --input-format {shape}-distance")


def is_index(value: Endpoint) -> bool:
    return isinstance(value, Fraction) and value.denominator == 1 and value.numerator >= 0


def _may_be_edges(rows: Rows) -> bool:
    """Whether the first two columns could be vertices, and the third the one length between them."""
    lengths: dict[frozenset[Endpoint], Endpoint] = {}
    for i, j, length, *_ in rows:
        if not (is_index(i) and is_index(j)) or length < 0 or (i == j and length != 0):
            return False
        other = lengths.setdefault(frozenset((i, j)), length)
        if other != length and not 1000 * distance(other, length) < length:
            return False
    return True


def _shape_of_ragged(table: Table, rows: Rows) -> str:
    lengths = list(map(len, rows))
    if shape := triangle_shape(rows):
        check_diagonal_absent(table, rows)
        return f"{shape}-distance"
    if all(map(_may_be_simplex, rows)):
        return "fsc"
    square = max(lengths) == len(rows)
    usual = len(rows) if square else max(set(lengths), key=lambda n: (lengths.count(n), -lengths.index(n)))
    odd = next(i for i, length in enumerate(lengths) if length != usual)
    hint = "; in a distance matrix, write inf for a pair that is never joined" * square
    if not square and triangle_side(sum(lengths)):
        hint = "; if the rows are a wrapped triangle, use --input-format lower-distance"
    raise table.error(f"this row has {lengths[odd]} numbers and others have {usual}{hint}", odd)


def _may_be_simplex(row: Sequence[Endpoint]) -> bool:
    return len(row) > 2 and row[0] == len(row) - 3 and all(map(is_index, row[:-1]))


def _is_perseus(column: Sequence[Endpoint]) -> bool:
    """The number of axes, the size of each, negative if it is periodic, and a value for each cube."""
    axes = next((d for d in range(1, 9) if column[0] == d), 0)
    sizes = [distance(size, Fraction(0)) for size in column[1 : 1 + axes]]
    return (
        bool(axes) and all(map(is_index, sizes)) and 1 < len(column) - 1 - axes == math.prod(map(int, sizes))
    )


def recognise(table: Table, rows: Rows) -> str:
    """The format of a table of numbers that its names have not settled."""
    known, options = [name.lower() for name in table.names or ()], table.source.options
    if not any(rows):
        raise table.error("the table has no numbers")
    if len(set(map(len, rows))) > 1:
        return _shape_of_ragged(table, rows)
    width, bare = len(rows[0]), not table.names and table.index is None
    if len(known) > width:
        raise table.error(f"the header names {len(known)} columns, and the rows have {width} numbers")
    if bare and options.header is None and len(rows) > 2 and width > 1 and counts(table.rows[0]):
        decimals = all(
            isinstance(c, str) and ("." in c or "," in c) for cells in table.rows[1:] for c in cells
        )
        if decimals or (table.lines and len(rows) == width + 1 and rows[1][0] == 0):
            raise table.error(
                "this row may number the columns or be data; say which with --header or --no-header"
            )
    if bare and width == 1 and _is_perseus([row[0] for row in rows]):
        raise table.error(
            "this is a Perseus image (the cubical perseus format), and cubes are not simplices; "
            "triangulate it and use lower_star, or for numbers on a line use --input-format point-cloud"
        )
    if bare and all(map(_may_be_simplex, rows)) and 1 < len({row[1] for row in rows}) == len(rows) != width:
        raise ask(table, "each row may be a point, or a simplex after its dimension", "point-cloud", "fsc")
    is_flat = (width == 1 and counts(table.index or ())) or (
        len(rows) == 1 and known[:1] != ["x"] and not table.index
    )
    if is_flat and triangle_side(width * len(rows)) and min(map(min, rows)) >= 0:
        cause = (
            "a flat list may be distances by rows of the lower triangle, or of the upper as SciPy's pdist "
            "and R's dist give them, or coordinates"
        )
        raise ask(table, cause, "lower-distance", "upper-distance", "point-cloud")
    if not ("x" in known and "y" in known):
        labels = sorted(filter(is_word, table.index or ()))
        columns_are_rows = bool(labels) and labels == sorted(table.names or ())
        if width > 1 and (columns_are_rows or resembles_distances(rows)):
            return "distance"
        _check_for_edges(table, rows)
    if (width > 1 or table.index) and (weights := table.named(names.WEIGHT)):
        others = ",".join(table.title(j) for j in range(width) if j not in weights)
        raise table.error(
            f"the column {table.title(weights[0])} may not be a coordinate; keep it with --input-format "
            "point-cloud" + f", or leave it out with --columns {others}" * bool(others)
        )
    return "point-cloud"


def _check_for_edges(table: Table, rows: Rows) -> None:
    """An edge list has whole numbers first. It is likely if they are few, in order or unlike the rest."""
    width = len(rows[0])
    if width < 3 or not _may_be_edges(rows):
        return
    ordered = len(rows) > 3 and len({row[0] < row[1] for row in rows}) == 1
    dense = max(max(row[:2]) for row in rows) <= 2 * len(rows)
    unlike = not all(is_index(x) for row in rows for x in row[2:])
    reading = "sparse" if width == 3 else f"sparse --columns {','.join(map(table.title, range(3)))}"
    cause = "each row may be a point, or the two ends of an edge and its length"
    if table.index is None and (ordered or dense or unlike if width == 3 else unlike and len(rows) > 2):
        raise ask(table, cause, "point-cloud", reading)
    if dense and len(rows) > 2:
        table.source.notes.append(f"read as points; if the rows are edges, use --input-format {reading}")


def recognise_picked(table: Table, rows: Rows) -> str:
    """The format of columns that the user has chosen, which is never a question."""
    triples = all(len(row) == 3 for row in rows) and "x" not in map(str.lower, table.names or ())
    if triples and _may_be_edges(rows) and all(row[0] != row[1] for row in rows):
        table.source.notes.append("read as two ends and a length; if not, use --input-format point-cloud")
        return "sparse"
    square = len(rows) > 1 and all(len(row) == len(rows) for row in rows)
    return "distance" if square and resembles_distances(rows) else "point-cloud"

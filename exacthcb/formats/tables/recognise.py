"""What a table of numbers is, from its shape. Where two readings fit, the answer is a question."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from exacthcb.algebra.values import Endpoint
from exacthcb.errors import InputError, quote
from exacthcb.formats.tables.grid import LABEL_NAME, Grid

_EDGE_HEADERS = {
    ("i", "j"),
    ("u", "v"),
    ("source", "target"),
    ("from", "to"),
    ("row", "col"),
    ("row", "column"),
}


def _ask(grid: Grid, cause: str, *formats: str) -> InputError:
    choices = " or ".join(f"--input-format {name}" for name in formats)
    return grid.source.error(
        f"{cause}; say which it is with {choices}", grid.lines[0] if grid.lines else None
    )


def triangle_side(count: int) -> int | None:
    """The n with n(n-1)/2 = count, if there is one."""
    side = (1 + math.isqrt(1 + 8 * count)) // 2
    return side if side * (side - 1) == 2 * count else None


def triangle_shape(grid: Grid) -> str | None:
    lengths = [len(row) for row in grid.rows if row]
    rising = list(range(1, len(lengths) + 1))
    return (
        None
        if len(lengths) < 2
        else "lower"
        if lengths == rising
        else "upper"
        if lengths == rising[::-1]
        else None
    )


def check_diagonal_absent(grid: Grid) -> None:
    shape = triangle_shape(grid)
    if shape and all(row[-1 if shape == "lower" else 0] == 0 for row in grid.rows if row):
        cause = "this triangle has a line of zeros, which may be its diagonal or distances of 0"
        raise _ask(grid, cause, f"{shape}-with-diagonal", f"{shape}-distance")


def is_index(value: Endpoint) -> bool:
    return isinstance(value, Fraction) and value.denominator == 1 and value.numerator >= 0


def _close(a: Endpoint, b: Endpoint) -> bool:
    """Whether rounding could explain the difference. This decides only whether to ask."""
    if a is b or a == b:
        return True
    return isinstance(a, Fraction) and isinstance(b, Fraction) and 1000 * abs(a - b) < max(abs(a), abs(b))


def resembles_distances(rows: Sequence[Sequence[Endpoint]]) -> bool:
    """Whether a table that is square, or one row or column short of it, is mostly a distance matrix."""
    size = min(len(rows), len(rows[0]), 60)
    zeros = sum(rows[i][i] == 0 for i in range(size))
    mirrored = sum(_close(rows[i][j], rows[j][i]) for i in range(size) for j in range(i))
    pairs = size * (size - 1) // 2
    if len(rows) != len(rows[0]):
        return abs(len(rows) - len(rows[0])) == 1 and size > 2 and zeros == size and mirrored == pairs
    return (
        zeros == size
        or mirrored == pairs
        or (size > 2 and 2 * zeros > size and 2 * mirrored > pairs)
        or (size > 3 and 4 * mirrored > 3 * pairs)
    )


def _may_be_triplets(rows: Sequence[Sequence[Endpoint]]) -> bool:
    lengths: dict[frozenset[Endpoint], Endpoint] = {}
    for i, j, length in rows:
        if not (is_index(i) and is_index(j)) or length < 0 or (i == j and length != 0):
            return False
        if not _close(lengths.setdefault(frozenset((i, j)), length), length):
            return False
    ordered = len(rows) > 3 and len({i < j for i, j, _ in rows}) == 1
    dense = max(max(row[:2]) for row in rows) <= 2 * len(rows)
    return ordered or dense or not all(is_index(row[2]) for row in rows)


def index_columns(header: list[str] | None) -> tuple[int, int] | None:
    """The two columns that a header names as the ends of an edge."""
    names = [cell.lower() for cell in header or ()][:3]
    return next(
        ((names.index(i), names.index(j)) for i, j in _EDGE_HEADERS if i in names and j in names), None
    )


def recognise(grid: Grid) -> str:
    """The name of the format."""
    rows, lengths = grid.rows, [len(row) for row in grid.rows]
    names = tuple(cell.lower() for cell in grid.header or ())
    if not any(rows):
        raise grid.source.error("the table has no numbers")
    if shape := triangle_shape(grid):
        check_diagonal_absent(grid)
        return f"{shape}-distance"
    if all(len(row) > 2 and row[0] == len(row) - 3 and all(map(is_index, row[:-1])) for row in rows):
        if len(set(lengths)) > 1:
            return "fsc"
        if len(rows) > 1 and not names and len({row[1] for row in rows}) == len(rows) != lengths[0]:
            raise _ask(
                grid, "each row may be a point, or a simplex after its dimension", "point-cloud", "fsc"
            )
    if len(set(lengths)) > 1:
        usual = max(set(lengths), key=lambda n: (lengths.count(n), -lengths.index(n)))
        odd = next(i for i, length in enumerate(lengths) if length != usual)
        wrapped = (
            "; if the rows are a wrapped list, name it with --input-format"
            if triangle_side(sum(lengths))
            else ""
        )
        raise grid.error(f"this row has {lengths[odd]} numbers and most have {usual}{wrapped}", odd)
    is_flat = lengths[0] == 1 or (len(rows) == 1 and names[:1] != ("x",))
    if is_flat and triangle_side(sum(lengths)) and min(map(min, rows)) >= 0 and not grid.labels:
        cause = (
            "a flat list may be distances by rows of the lower triangle, or of the upper as SciPy's "
            "pdist gives them, or coordinates"
        )
        raise _ask(grid, cause, "lower-distance", "upper-distance", "point-cloud")
    if len(names) > lengths[0] + (not names[0] if names else 0):
        raise grid.error(f"the header names {len(names)} columns, and the rows have {lengths[0]} numbers", 0)
    if lengths[0] <= 3 and index_columns(grid.header) and (lengths[0] == 3 or "u" not in names):
        return "sparse"
    if names[:2] != ("x", "y") and lengths[0] > 1 and resembles_distances(rows):
        return "distance"
    if lengths[0] == 3 and names[:2] != ("x", "y") and not grid.labels and _may_be_triplets(rows):
        raise _ask(
            grid,
            "each row may be a point in space, or two indices and their distance",
            "point-cloud",
            "sparse",
        )
    if (
        names
        and (len(names) > 1 or grid.labels)
        and any(name.startswith(("value", "filtration", "weight", "distance")) for name in names)
    ):
        cause = "the header names a value, so a row may be a simplex or an edge, and not a point"
        raise _ask(grid, cause, "point-cloud", "simplex-table", "sparse")
    for j, name in enumerate(names):
        if name and LABEL_NAME.fullmatch(name) and grid.source.options.row_labels is None:
            raise grid.source.error(
                f"the column {quote((grid.header or [])[j])} may not be a coordinate; "
                "remove it, or keep it with --input-format point-cloud"
            )
    return "point-cloud"


BAR_EXTENSIONS = (".pers", ".bars")


def names_bars(header: list[str]) -> bool:
    """Whether a header leaves no doubt that its table is a barcode."""
    return all(any(cell.lower().startswith(word) for cell in header) for word in ("birth", "death"))

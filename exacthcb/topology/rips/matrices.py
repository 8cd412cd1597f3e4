"""What makes a table of numbers a distance matrix. Each complaint names its cell."""

from __future__ import annotations

import heapq
import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any, TypeVar

from exacthcb.algebra.decimals import rounded
from exacthcb.algebra.values import Endpoint, Value, distance, endpoint, spell_decimal
from exacthcb.errors import InputError, ReadingWarning, quote
from exacthcb.limits import Limits
from exacthcb.messages import Message, option

T = TypeVar("T")
NEIGHBOURS = 4  # on average; with few more, a large cloud in the plane is all one piece
CORRELATIONS = "this looks like a correlation matrix; convert it to distances first, for instance to 1 - r"
_DIAGONAL = (
    "each row of the triangle ends in 0, which is read as a distance; if that is its diagonal, leave it out"
)
ADJACENCY = "each 0 off the diagonal is an edge of length 0; in an adjacency matrix, write inf for no edge"
Rows = Sequence[Sequence[Endpoint]]
Edges = Iterable[tuple[int, int, Endpoint]]


def _mean(a: Endpoint, b: Endpoint) -> Endpoint:
    return math.inf if isinstance(a, float) or isinstance(b, float) else (a + b) / 2


SYMMETRIZE: dict[str, Callable[[Endpoint, Endpoint], Endpoint]] = {
    "min": min,
    "max": max,
    "mean": _mean,
    "lower": lambda below, _: below,
    "upper": lambda _, above: above,
}


_SET_A_THRESHOLD = "set a " + option("threshold")


class CellError(InputError):
    """A fault in one cell of a table. `row` and `column` count from 0, the message from 1."""

    def __init__(self, cause: str, row: int, column: int) -> None:
        super().__init__(cause, row, column)
        self.cause, self.row, self.column = cause, row, column

    @property
    def message(self) -> Message:
        return Message(f"row {self.row + 1}, column {self.column + 1}: ", self.cause)

    def __str__(self) -> str:
        return str(self.message)


def is_frame(thing: object) -> bool:
    return hasattr(thing, "columns") and hasattr(thing, "to_numpy")


def columns_of(frame: Any) -> list[list[Any]]:
    """One at a time: a single array for a whole frame would round its large integers to floats."""
    if hasattr(frame, "iloc"):
        return [frame.iloc[:, j].tolist() for j in range(frame.shape[1])]
    return [column.to_list() for column in frame.get_columns()]


def table_of(rows: Any, convert: Callable[[Any], T], ragged: bool = False) -> list[list[T]]:
    """Nested lists, an array or a data frame as rows of exact numbers."""
    if is_frame(rows):
        rows = list(zip(*columns_of(rows), strict=True))
    elif hasattr(rows, "to_list"):
        rows = rows.to_list()
    if isinstance(rows, str) or not isinstance(rows, Iterable) or hasattr(rows, "is_multigraph"):
        raise InputError(f"expected rows of numbers, not {quote(rows)}")
    table: list[list[T]] = []
    for i, row in enumerate(rows.tolist() if hasattr(rows, "tolist") else rows):
        if isinstance(row, Mapping):
            raise InputError(f"row {i + 1} is the dict {quote(row)}; from_array reads a list of dicts")
        if isinstance(row, str) or not isinstance(row, Iterable):
            raise InputError(
                f"row {i + 1} is {quote(row)}, not a list of numbers; a flat list does not say what it "
                "holds, so make it a square matrix (scipy.spatial.distance.squareform) or a column"
            )
        table.append([])
        for j, cell in enumerate(row):
            try:
                table[i].append(convert(cell))
            except InputError as error:
                raise CellError(error.message, i, j) from None
        if not ragged and (len(table[i]) != len(table[0]) or not table[i]):
            raise CellError(f"the row has {len(table[i])} numbers and the first has {len(table[0])}", i, 0)
    return table


def as_distance(length: Endpoint, row: int, column: int) -> Endpoint:
    if length.numerator < 0 if type(length) is Fraction else length < 0:
        raise CellError(f"the distance {spell_decimal(length)} is negative", row, column)
    return length


def _agreed(below: Endpoint, above: Endpoint, row: int, column: int, symmetrize: str | None) -> Endpoint:
    if symmetrize is not None:
        if symmetrize not in SYMMETRIZE:
            raise InputError(f"symmetrize is one of {', '.join(SYMMETRIZE)}, not {quote(symmetrize)}")
        return SYMMETRIZE[symmetrize](below, above)
    if below is not above and below != above:
        raise CellError(
            f"the matrix is not symmetric: this cell is {spell_decimal(below)} and its mirror image, "
            f"row {column + 1}, column {row + 1}, is {spell_decimal(above)}; if rounding is the cause, "
            + option("symmetrize", "min")
            + ", or max, mean, lower or upper, settles it",
            row,
            column,
        )
    return below


def check_diagonal(entry: Endpoint, row: int, column: int, hint: str = "") -> None:
    if entry != 0:
        raise CellError(
            f"the diagonal of a distance matrix is 0, not {spell_decimal(entry)}" + hint, row, column
        )


def _close(a: Endpoint, b: Endpoint) -> bool:
    """Whether rounding could explain the difference. This decides only whether to ask."""
    if a is b or a == b:
        return True
    return isinstance(a, Fraction) and isinstance(b, Fraction) and 1000 * abs(a - b) < max(abs(a), abs(b))


def are_correlations(diagonal: Sequence[Endpoint], rows: Rows) -> bool:
    """Ones on the diagonal, and other numbers from -1 to 1 beside them."""
    ones = len(diagonal) > 1 and all(_close(x, Fraction(1)) for x in diagonal)
    return (
        ones
        and all(Fraction(-1001, 1000) < x < Fraction(1001, 1000) for row in rows for x in row)
        and min(map(min, filter(None, rows))) < 1
    )


def _only_triangle(rows: Rows) -> str | None:
    """The side of a square that has numbers, if the other is filled out with zeros."""
    lower = any(x for i, row in enumerate(rows) for x in row[:i])
    upper = any(x for i, row in enumerate(rows) for x in row[i + 1 :])
    if lower == upper:
        return None
    return "lower" if lower else "upper"


def resembles_distances(rows: Rows) -> bool:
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
        or (size > 2 and _only_triangle(rows) is not None and are_correlations(_diagonal(rows), rows))
    )


def _diagonal(rows: Rows) -> list[Endpoint]:
    return [row[i] for i, row in enumerate(rows)]


def edges_of_square(rows: Rows, symmetrize: str | None = None) -> Edges:
    """`symmetrize` also clears a diagonal that is under a thousandth of the largest distance in its row."""
    for i, entry in enumerate(_diagonal(rows)):
        if entry != 0 and are_correlations(_diagonal(rows), rows):
            raise CellError(CORRELATIONS, i, i)
        rounding = entry != 0 and any(1000 * distance(entry, Fraction(0)) < x < math.inf for x in rows[i])
        if not (rounding and symmetrize):
            check_diagonal(
                entry,
                i,
                i,
                "; if rounding is the cause, " + option("symmetrize", "min") + " clears it"
                if rounding
                else "",
            )
    if (side := _only_triangle(rows)) and symmetrize is None:
        cause = (
            f"the matrix is not symmetric: only its {side} triangle is filled in; "
            + option("symmetrize", side)
            + " reads that"
        )
        raise CellError(cause, *((1, 0) if side == "lower" else (0, 1)))
    for i, row in enumerate(rows):
        for j in range(i):
            below, above = as_distance(row[j], i, j), rows[j][i]
            if above is not below:
                as_distance(above, j, i)
            yield i, j, _agreed(below, above, i, j, symmetrize)


def edges_of_triplets(triplets: Edges, symmetrize: str | None = None) -> Edges:
    """A pair may be listed once, or in both directions."""
    stored: dict[tuple[int, int], Endpoint] = {}
    for i, j, length in triplets:
        if i == j:
            check_diagonal(length, i, i)
        elif stored.setdefault((i, j), as_distance(length, i, j)) != length:
            raise CellError("this pair is listed twice, with different distances", i, j)
    for (i, j), length in stored.items():
        if (j, i) not in stored:
            yield max(i, j), min(i, j), length
        elif j < i:
            yield i, j, _agreed(length, stored[j, i], i, j, symmetrize)


def edges_of_matrix(matrix: Any, symmetrize: str | None = None) -> tuple[int, Edges]:
    """The number of points and the edges of a square, lower triangular or SciPy sparse matrix."""
    if hasattr(matrix, "tocoo"):
        if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
            raise InputError(f"a distance matrix is square, and this one has shape {matrix.shape}")
        return matrix.shape[0], edges_of_triplets(_stored(matrix.tocoo(copy=True)), symmetrize)
    rows = table_of(matrix, endpoint, ragged=True)
    if all(len(row) == len(rows) for row in rows):
        return len(rows), edges_of_square(rows, symmetrize)
    if rows[0]:  # the first row of a lower triangle is empty, and may be left out
        if all(row[-1:] == [0] for row in rows):
            warnings.warn(_DIAGONAL, ReadingWarning, stacklevel=3)
        rows.insert(0, [])
    if any(len(row) != i for i, row in enumerate(rows)):
        raise InputError("a distance matrix is square, or a lower triangle with rows of 1, 2, 3, ... numbers")
    return len(rows), ((i, j, as_distance(x, i, j)) for i, row in enumerate(rows) for j, x in enumerate(row))


def _stored(matrix: Any) -> Iterator[tuple[int, int, Endpoint]]:
    matrix.sum_duplicates()
    for i, j, entry in zip(matrix.row.tolist(), matrix.col.tolist(), matrix.data.tolist(), strict=True):
        try:
            yield i, j, endpoint(entry)
        except InputError as error:
            raise CellError(error.message, i, j) from None


def looks_like_adjacency(edges: Sequence[tuple[int, int, Endpoint]]) -> bool:
    """Whether 0 may mean no edge: all other entries are 1, or two points at distance 0 differ for a third."""
    twins = list(islice(((i, j) for i, j, length in edges if not length), 20))
    if not twins or len(edges) == 1:
        return False
    near: dict[int, dict[int, Endpoint]] = {point: {point: 0} for pair in twins for point in pair}
    for i, j, length in edges:
        for mine, other in ((i, j), (j, i)):
            if mine in near:
                near[mine][other] = length
    return all(length in (0, 1) for _, _, length in edges) or any(near[i] != near[j] for i, j in twins)


def check_complete(size: int, limits: Limits, bound: str = "", advice: str = _SET_A_THRESHOLD) -> None:
    """Refuse a Rips complex in which every edge enters, if even its edges are too many."""
    what = f"the Rips complex of {bound}{size:,} points has {bound}{{}} vertices and edges"
    limits.check("max_simplices", size + math.comb(size, 2), what, advice)


def threshold_advice(lengths: Iterable[Value], points: float) -> str:
    """From the lengths of the edges at so many points: a threshold that leaves each a few neighbours."""
    shortest = heapq.nsmallest(math.ceil(NEIGHBOURS * points), (x for x in lengths if x > 0))
    if not shortest:
        return _SET_A_THRESHOLD
    return (
        _SET_A_THRESHOLD
        + f", such as {rounded(shortest[-1], 2)} for about {NEIGHBOURS} neighbours of a point"
    )

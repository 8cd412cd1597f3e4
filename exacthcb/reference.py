"""The harmonic chain barcode, exactly, with the standard library alone:  python reference.py FILE

FILE has a line for each cell, after those of its faces: its dimension, value and weight, and then a place
and a coefficient for each face. Places count the cells from 0, and # starts a comment. `exacthcb convert
--format boundary` writes such a file. The output has a line `degree birth death` for each bar. If the
header says `max-degree P`, the file lacks the cells for higher degrees, and the output ends at degree P.

Definition (Parsa and Wang, arXiv:2409.06093). A cell of weight w has the squared length 1/w, and different
cells are orthogonal. Order the cells by value. A cycle z is born at the value of its last cell. It dies at
that of its first coface, the first cell τ with ⟨z, ∂τ⟩ ≠ 0, or else at one large number ∞. That interval
is its span. Take a basis of the p-cycles whose spans have the lexicographically largest list of lengths.
Its non-empty spans are the bars of degree p.

Algorithm. Call a cell negative if its boundary is no combination of earlier boundaries. A first coface is
negative, because z is orthogonal to the earlier boundaries and not to its own. For a p-chain x, let the
column S(x) have the coefficients of ∂x, and below them the products ⟨x, ∂τ⟩ for the negative (p+1)-cells τ
in order. A column's pivot is its first row that is not zero. For each p-cell σ in order, start from S(σ),
and cancel the pivot with an earlier column as long as one has the same pivot. Then a pivot in the row of τ
gives the bar from σ to τ, and a zero column an endless bar. A pivot in ∂x shows that σ is negative, so
each degree finds the negative cells that the degree below it needs.

Proof. S is linear, so the final column of σ is S(z_σ), for a chain z_σ whose last cell is σ.
1. The z_σ have different last cells, so they are a basis of the p-chains.
2. In a combination of columns with different pivots, the first pivot cannot cancel. So a combination of the
   z_σ is a cycle only if each of its terms is. Hence σ is negative exactly if z_σ is no cycle, and the
   other z_σ are a basis of the cycles. Their non-empty spans are the bars that the algorithm gives.
3. In a combination of these cycles, the latest last cell cannot cancel, and by step 2 the earliest first
   coface cannot. So the span of a combination is the intersection of the spans of its terms.
4. Write any other basis in this one. The matrix is invertible, so some term of its determinant is not zero.
   That term matches each cycle of the other basis with its own z_σ, whose span contains that cycle's span
   by step 3. So no basis has longer spans, and one with spans just as long has the same non-empty spans.
"""

import math
import re
import sys
from fractions import Fraction
from typing import NamedTuple

Column = dict[int, int]  # the entries that are not zero, by their rows


class ListedCell(NamedTuple):
    dim: int
    value: Fraction
    weight: Fraction
    faces: dict[int, int]  # for the place of each face, its coefficient in the boundary


def cancel_pivot(column: Column, other: Column) -> Column:
    """Combine two columns that have the same pivot, so that it cancels. Keep the integers short."""
    pivot = min(column)
    combined = {}
    for row in column.keys() | other.keys():
        combined[row] = other[pivot] * column.get(row, 0) - column[pivot] * other.get(row, 0)
    divisor = math.gcd(*combined.values())
    return {row: entry // divisor for row, entry in combined.items() if entry != 0}


def harmonic_bars(cells: list[ListedCell]) -> list[tuple[int, Fraction, Fraction | float]]:
    """The degree, birth and death of every bar, in order. An endless bar dies at `math.inf`."""
    order = sorted(range(len(cells)), key=lambda place: cells[place].value)
    bars: list[tuple[int, Fraction, Fraction | float]] = []
    cofaces: list[ListedCell] = []  # the negative cells of the dimension above, in order
    for degree in sorted({cell.dim for cell in cells}, reverse=True):
        finished: dict[int, Column] = {}  # by their pivots
        negative = []
        for place in order:
            cell = cells[place]
            if cell.dim != degree:
                continue
            # S(σ), times the numerator of σ's weight. The faces have the rows below 0.
            column = {-1 - face: c * cell.weight.numerator for face, c in cell.faces.items() if c != 0}
            for row, coface in enumerate(cofaces):
                if coface.faces.get(place, 0) != 0:
                    column[row] = coface.faces[place] * cell.weight.denominator
            while column and min(column) in finished:
                column = cancel_pivot(column, finished[min(column)])
            if not column:
                bars.append((degree, cell.value, math.inf))
                continue
            pivot = min(column)
            finished[pivot] = column
            if pivot < 0:
                negative.append(cell)
            elif cell.value < cofaces[pivot].value:
                bars.append((degree, cell.value, cofaces[pivot].value))
        cofaces = negative
    return sorted(bars)


# The rest reads the file, and refuses one that is no filtered complex.


def require(condition: bool, complaint: str) -> None:
    if not condition:
        raise ValueError(complaint)


def rational(word: str) -> Fraction:
    is_rational = re.fullmatch(r"[-+]?(\d+/0*[1-9]\d*|(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,4})?)", word)
    require(bool(is_rational), f"{word!r} is not a rational number; try exacthcb convert --values rank")
    return Fraction(word)


def read_cell(words: list[str], earlier: list[ListedCell]) -> ListedCell:
    require(len(words) >= 3 and len(words) % 2 == 1, "expected a dimension, a value, a weight, and pairs")
    cell = ListedCell(int(words[0]), rational(words[1]), rational(words[2]), {})
    require(cell.dim >= 0, "the dimension is negative")
    require(cell.weight > 0, "the weight is not positive")
    second_boundary: dict[int, int] = {}
    for face, coefficient in zip(map(int, words[3::2]), map(int, words[4::2]), strict=True):
        require(0 <= face < len(earlier), f"the face at place {face} is no earlier cell")
        require(earlier[face].dim == cell.dim - 1, f"the face at place {face} has the wrong dimension")
        require(earlier[face].value <= cell.value, f"the face at place {face} has a larger value")
        cell.faces[face] = cell.faces.get(face, 0) + coefficient
        for place, entry in earlier[face].faces.items():
            second_boundary[place] = second_boundary.get(place, 0) + coefficient * entry
    require(not any(second_boundary.values()), "the boundary of this cell is not a cycle")
    return cell


def read_file(path: str) -> tuple[list[ListedCell], float]:
    """The cells, and the highest degree that they get right if they are only a skeleton."""
    cells: list[ListedCell] = []
    max_degree = math.inf
    with open(path, encoding="utf-8-sig", errors="replace") as lines:
        for number, line in enumerate(lines, 1):
            content, _, comment = line.partition("#")
            try:
                if comment.split()[:1] == ["exacthcb-boundary"]:
                    header = re.fullmatch(r"\s*\S+\s+version\s+1(\s+max-degree\s+(\d+))?\s*", comment)
                    require(bool(header), "this is not version 1 of the boundary format")
                    max_degree = int(header[2]) if header and header[2] else math.inf
                if content.strip():
                    cells.append(read_cell(content.split(), cells))
            except ValueError as error:
                raise ValueError(f"{path}, line {number}: {error}") from None
    return cells, max_degree


def main(arguments: list[str]) -> int:
    sys.set_int_max_str_digits(0)
    try:
        require(len(arguments) == 1, "give one file: python reference.py FILE")
        cells, max_degree = read_file(arguments[0])
    except (OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    for degree, birth, death in harmonic_bars(cells):
        if degree <= max_degree:
            print(degree, birth, death)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

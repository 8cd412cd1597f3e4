"""Linear algebra modulo a prime, with float64 carrying the integers so that BLAS does the work.

Every integer below 2^53 is a float64, and so sums and products of such integers are exact, in
any order, while the sum of the terms' absolute values stays below 2^53. `check_exact` enforces
that bound for every product here. A residue is centred: at most q//2 + 1 in size.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from exacthcb.progress import track

Matrix = NDArray[np.float64]
Indices = NDArray[np.intp]

EXACT_BELOW = 2**53
_PANEL = 256  # rows eliminated together
_SLAB = 1 << 22  # entries in a temporary array


class UnluckyPrime(Exception):
    """The matrix behaves differently modulo this prime than over the rationals."""


def check_exact(inner: int, left: int, right: int, extra: int = 0) -> None:
    """Refuse a sum of `inner` products of integers up to `left` and `right`, plus one up to `extra`."""
    if inner * left * right + extra >= EXACT_BELOW:
        raise OverflowError(f"{inner} products of integers up to {left} and {right} may not fit a float64")


def residue_bound(q: int) -> int:
    return q // 2 + 1


def check_residues(inner: int, q: int) -> None:
    """`inner` products of residues, one residue more, and the q that `centre` may add."""
    check_exact(inner, residue_bound(q), residue_bound(q), 2 * q)


def usable_primes(inner: int) -> Iterator[int]:
    """The primes for which a sum of `inner` products of residues is exact, from the largest down."""
    for q in range(2 * math.isqrt(EXACT_BELOW // (inner + 1)) - 4, 2, -1):
        if fmpz(q).is_prime():
            yield q


def centre(matrix: Matrix, q: int) -> Matrix:
    """Replace integers below 2^53 - q by centred residues, in place.

    The quotient x/q is rounded with an error below 1/q, so its nearest integer k leaves
    |x - kq| < q/2 + 1. Whatever k is, kq and x - kq are exact.
    """
    rows = max(1, (1 << 15) * len(matrix) // max(1, matrix.size))  # a block that stays in the cache
    for start in range(0, len(matrix), rows):
        block = matrix[start : start + rows]
        multiple = block / q
        np.rint(multiple, out=multiple)
        multiple *= q
        block -= multiple
    return matrix


def product(left: Matrix, right: Matrix, q: int) -> Matrix:
    """The product of two matrices of residues."""
    check_residues(left.shape[1], q)
    return centre(left @ right, q)


def _subtract_product(target: Matrix, left: Matrix, right: Matrix, q: int) -> Matrix:
    """target - left·right as residues, in place."""
    check_residues(left.shape[1], q)
    target -= left @ right
    return centre(target, q)


def _reduce_rows(rows: Matrix, width: int, q: int) -> tuple[list[int], Matrix]:
    """Clear each row under the pivots above it and scale its leftmost entry to 1, in place.

    Pivots lie in the first `width` columns. Returns them, and the inverse of the upper
    triangular matrix that their columns form.
    """
    if len(rows) == 1:
        row = rows[0]
        pivot = int((row[:width] != 0).argmax())
        if row[pivot] % q == 0:
            raise UnluckyPrime("a row vanished")
        row *= (pow(int(row[pivot]), -1, q) + q // 2) % q - q // 2
        centre(rows, q)
        return [pivot], np.ones((1, 1))
    half = len(rows) // 2
    top, bottom = rows[:half], rows[half:]
    inverse = np.zeros((len(rows), len(rows)))
    first, inverse[:half, :half] = _reduce_rows(top, width, q)
    if (under := bottom[:, first]).any():
        _subtract_product(bottom, product(under, inverse[:half, :half], q), top, q)
    second, inverse[half:, half:] = _reduce_rows(bottom, width, q)
    if (above := top[:, second]).any():
        inverse[:half, half:] = -product(product(inverse[:half, :half], above, q), inverse[half:, half:], q)
    return first + second, inverse


@dataclass(frozen=True)
class Factors:
    """M[:, pivots] = L·U modulo q, where pivots[i] is the column of row i in the rank profile of M.

    `packed` holds L below its diagonal blocks and U above them; `inverses` holds the inverses of
    the diagonal blocks of L and of U. A leading block of these factors a leading block of M[:, pivots].
    """

    q: int
    pivots: Indices
    packed: Matrix
    inverses: list[tuple[Matrix, Matrix]]

    def solve(self, right: Matrix, sizes: Indices) -> Matrix:
        """Overwrite each column of residues with its solution against the leading block of its size.

        The sizes must not increase, so a panel concerns the first few columns only. Rows of a
        solution that are zero, as many are, take no part.
        """
        height, q = len(right), self.q
        check_residues(height, q)  # in the second pass, a row gathers every update before it is centred
        panels = [
            (start, min(height, start + _PANEL), np.count_nonzero(sizes > start))
            for start in range(0, height, _PANEL)
        ]
        first = 0
        for (start, stop, active), (lower, _) in zip(panels, self.inverses, strict=False):
            block = right[start:stop, :active]
            if first < start:
                _subtract_product(block, self.packed[start:stop, first:start], right[first:start, :active], q)
            if block.any():
                block[:] = product(lower[: stop - start, : stop - start], block, q)
            elif first == start:
                first = stop
            right[start:stop] *= np.arange(start, stop)[:, None] < sizes
        for (start, stop, active), (_, upper) in reversed(list(zip(panels, self.inverses, strict=False))):
            block = centre(right[start:stop, :active], q)
            if block.any():
                block[:] = product(upper[: stop - start, : stop - start], block, q)
                live, above = np.flatnonzero(block.any(axis=1)), self.packed[:start, start:stop]
                sparse = 3 * len(live) < stop - start
                right[:start, :active] -= above.take(live, axis=1) @ block[live] if sparse else above @ block
        return right


def factor(matrix: Matrix, q: int) -> Factors:
    """The rank profile and the LU factors, modulo q, of an integer matrix of full row rank.

    The matrix is overwritten.
    """
    height, width = matrix.shape
    check_residues(height, q)  # the rows below a panel gather every update before they are centred
    work = centre(np.ascontiguousarray(matrix), q)
    columns = np.arange(width)
    inverses = []
    for start in track(range(0, height, _PANEL), "eliminating modulo a prime"):
        stop = min(height, start + _PANEL)
        used = start + np.flatnonzero(centre(work[start:stop, start:], q).any(axis=0))
        if len(used) < stop - start:
            raise UnluckyPrime("a row vanished")
        # The identity beside the panel records the row operations: it becomes the inverse of L's block.
        panel = np.hstack([work[start:stop].take(used, axis=1), np.eye(stop - start)])
        chosen, upper = _reduce_rows(panel, len(used), q)
        inverses.append((panel[:, len(used) :].copy(), upper))
        work[start:stop, used] = panel[:, : len(used)]
        # Bring the pivot columns forward. The others keep their order, so "leftmost" keeps its meaning.
        pivots = used[chosen]
        end = pivots.max() + 1
        order = np.concatenate([pivots, np.setdiff1d(np.arange(start, end), pivots, assume_unique=True)])
        columns[start:end] = columns[order]
        step = max(1, _SLAB // width)
        for row in range(0, height, step):
            slab = work[row : row + step]
            slab[:, start:end] = slab.take(order, axis=1)
        reach = used[-1] + 1
        for row in range(stop, height, step):
            slab = work[row : row + step]
            slab[:, start:stop] = multipliers = product(centre(slab[:, start:stop], q), upper, q)
            slab[:, stop:reach] -= multipliers @ work[start:stop, stop:reach]
    return Factors(q, columns[:height], work, inverses)

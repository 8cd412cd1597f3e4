"""Proof, by q-adic lifting, that the top of a column depends on earlier columns. See certified.md, §6.

A matrix here has a *head*: its first rows and columns, which meet in an invertible symmetric
block. All other rows and columns are numbered from 0 after the head.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from exacthcb.algebra.modular.elimination import triangular_inverses
from exacthcb.algebra.modular.residues import (
    Indices,
    Mask,
    Matrix,
    Sparse,
    UnluckyPrime,
    centre,
    check_exact,
    largest_row_sum,
    minus_product,
    product,
    residue_bound,
    sparse_product,
)

Logs = NDArray[np.int64]
"""Logarithms to base 2, in 64ths of a bit, rounded up."""


def log_roots(squares: Iterable[int]) -> Logs:
    """Integers above 64·log₂√n, and not below 0, found without floats."""
    return np.array([(square**32).bit_length() for square in squares], dtype=np.int64)


class PivotSystem:
    """The invertible square A on the head and the modular pivots (rows[i], pivots[i]), rows increasing."""

    def __init__(self, matrix: Sparse, head_inverse: Matrix, rows: Indices, pivots: Indices, q: int) -> None:
        head = len(head_inverse)
        self.q, self.head, self.head_inverse, self.rows, self.pivots = q, head, head_inverse, rows, pivots
        self.columns = matrix.tocsc()
        self.square_rows = np.concatenate([np.arange(head), head + rows])
        self.square_columns = np.concatenate([np.arange(head), head + pivots])
        self.pivot_columns = self.columns[:, self.square_columns].tocsr()
        self.row_sum = largest_row_sum(matrix)
        # With A = [[H, P], [Q, T]], keep Q, H⁻¹·P, and the factors of the Schur complement T - Q·H⁻¹·P.
        square = self.pivot_columns[self.square_rows]
        self.below = square[head:, :head]
        self.beside = np.ascontiguousarray(sparse_product(square[:head, head:].T, head_inverse, q).T)
        schur = centre(square[head:, head:].toarray(), q) - sparse_product(self.below, self.beside, q)
        self.lower, self.upper = triangular_inverses(centre(schur, q), q)

    def solve(self, right: Matrix, sizes: Indices) -> Matrix:
        """Modulo q, solve column j against the block of A on the head and the first sizes[j] pivots."""
        q, head, size = self.q, self.head, int(sizes.max())
        right = centre(right[self.square_rows[: head + size]], q)
        first, second = right[:head], right[head:]
        if first.any():
            first = product(self.head_inverse, first, q)
            second = centre(second - sparse_product(self.below, first, q)[:size], q)
        second = product(self.lower[:size, :size], second, q) * (np.arange(size)[:, None] < sizes)
        second = product(self.upper[:size, :size], second, q)
        return np.concatenate([minus_product(first, self.beside[:, :size], second, q), second])

    @cached_property
    def log_lengths(self) -> Logs:
        """Of each column, on the rows of A."""
        columns = self.columns[self.square_rows].tocsc()
        squares, starts = [x * x for x in columns.data.astype(np.int64).tolist()], columns.indptr.tolist()
        return log_roots(sum(squares[starts[j] : starts[j + 1]]) for j in range(columns.shape[1]))

    def digits_enough(self, columns: Indices, support: Mask) -> Indices:
        """A k with q^k above every minor on a column and its support, with at most one row outside A."""
        lengths = self.log_lengths
        logs = lengths[self.head + columns] + lengths[self.square_columns[: len(support)]] @ support
        enough: Indices = (logs + log_roots([self.row_sum**2])) // ((self.q**64).bit_length() - 1) + 1
        return enough


class Lifting:
    """Dixon's lifting of several columns b, each cut to its height and multiplied by an integer d.

    The invariant, after k digits y_0, ..., y_{k-1}, on the head and the rows above the height:

        d·b = (pivot columns)·Σ y_i·q^i + q^k·(residual + unspent·b),

    where `unspent` is what is left of d, which is fed in one digit at a time.
    """

    def __init__(
        self, system: PivotSystem, columns: Indices, heights: Indices, scales: Sequence[int]
    ) -> None:
        self.system, self.columns = system, columns
        self.sizes = np.searchsorted(system.rows, heights)
        self.unspent = np.array(scales, dtype=object)
        top = system.head + int(heights.max())
        self.pivot_columns = system.pivot_columns[:top, : system.head + int(self.sizes.max())]
        self.inside = np.arange(top)[:, None] < system.head + heights
        self.target = system.columns[:, system.head + columns][:top].toarray(order="C") * self.inside
        self.residual = np.zeros(self.target.shape)
        # Each step adds at most row_sum·(q//2 + 1) and divides by q, so a residual stays below row_sum + 1.
        check_exact(1, system.row_sum + 1, residue_bound(system.q) + 1, system.q)

    def next_digit(self) -> Matrix:
        system, q = self.system, self.system.q
        if self.unspent.any():
            fed = (self.unspent + q // 2) % q - q // 2
            self.unspent = (self.unspent - fed) // q
            self.residual += self.target * fed.astype(np.float64)
        digit = np.zeros((self.pivot_columns.shape[1], len(self.columns)))
        solved = system.solve(self.residual, self.sizes)
        digit[: len(solved)] = solved
        later = system.pivots[: len(digit) - system.head, None] > self.columns
        if (later & (digit[system.head :] != 0)).any():
            raise UnluckyPrime("a column needs a later one")
        self.residual -= self.pivot_columns @ digit
        self.residual *= self.inside
        quotient = np.rint(self.residual / q)
        if (quotient * q != self.residual).any():
            raise UnluckyPrime("a residual is not divisible")
        self.residual = quotient
        return digit

    def is_exact(self) -> Mask:
        """For which columns the invariant now reads d·b = (pivot columns)·y, over the integers."""
        exact: Mask = ~self.residual.any(axis=0) & (self.unspent == 0)
        return exact

    def keep(self, wanted: Mask) -> None:
        self.columns, self.sizes, self.unspent = (x[wanted] for x in (self.columns, self.sizes, self.unspent))
        self.inside, self.target, self.residual = (
            x.compress(wanted, axis=1) for x in (self.inside, self.target, self.residual)
        )


def prove_dependent(
    system: PivotSystem, columns: Indices, heights: Indices, scales: Sequence[int], most_digits: int | None
) -> list[int]:
    """Those of the columns that are proved to depend, above their heights, on earlier columns over ℚ.

    With no limit on the digits that is all of them, or else the prime is unlucky.
    """
    if any(scale % system.q == 0 for scale in scales):
        raise UnluckyPrime("a scale is no unit")
    lifting = Lifting(system, columns, heights, scales)
    support = np.zeros((lifting.pivot_columns.shape[1], len(columns)), dtype=bool)
    proved: list[int] = []
    digits = 0
    while len(lifting.columns) and digits != most_digits:
        support |= lifting.next_digit() != 0
        digits += 1
        done = lifting.is_exact() | (digits >= system.digits_enough(lifting.columns, support))
        if done.any():
            proved += lifting.columns[done].tolist()
            lifting.keep(~done)
            support = support.compress(~done, axis=1)
    return proved

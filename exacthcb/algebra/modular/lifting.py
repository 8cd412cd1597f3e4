"""Proof, by q-adic lifting, that the top of a column depends on earlier columns. See certified.md, §7.1."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from exacthcb.algebra.modular.pivots import PivotSystem
from exacthcb.algebra.modular.residues import (
    Indices,
    Mask,
    Matrix,
    Sparse,
    UnluckyPrime,
    check_exact,
    largest_row_sum,
    residue_bound,
)

Logs = NDArray[np.int64]
"""Logarithms to base 2, in 64ths of a bit, rounded up."""


def log_roots(squares: Iterable[int]) -> Logs:
    """Integers above 64·log₂√n, and not below 0, found without floats."""
    return np.array([(square**32).bit_length() for square in squares], dtype=np.int64)


def _log_lengths(columns: Sparse) -> Logs:
    squares, starts = [x * x for x in columns.data.astype(np.int64).tolist()], columns.indptr.tolist()
    return log_roots(sum(squares[start:stop]) for start, stop in pairwise(starts))


class MinorBound:
    """For each lifted column, a bound on the minors that it forms with the columns that its digits use.

    Columns whose digits so far are all equal, up to sign, are added together and count as one. The
    first digit proposes these groups. A column that ever strays from its group is counted by itself too.
    """

    def __init__(self, system: PivotSystem, columns: Indices, first: Matrix) -> None:
        size, row_sum = len(first), largest_row_sum(system.columns)
        log_lengths = _log_lengths(system.columns[system.square_rows].tocsc())
        self.lengths = log_lengths[system.square_columns[:size]]
        # Sort the entries of each solution by size, so that a group is a run. Its first member leads it.
        keys = np.sort(abs(first.T).astype(np.int64, order="C") << 32 | np.arange(size), axis=1)
        sizes, places = keys >> 32, keys & (2**32 - 1)
        starts = np.flatnonzero(np.diff(sizes, axis=1, prepend=-1))
        members = np.diff(starts, append=keys.size)
        leader = np.empty(keys.shape, np.intp)
        np.put_along_axis(
            leader, places, np.repeat(places.ravel()[starts], members).reshape(keys.shape), axis=1
        )
        self.leader = np.ascontiguousarray(leader.T)
        self.sign = np.sign(first * self._of_leaders(first))  # 0 for a column that is not used
        self.strayed = np.zeros(first.shape, dtype=bool)
        # A sum of columns is at most as long as their number times the longest.
        log_members = log_roots(k * k if k > 1 else 0 for k in range(members.max(initial=0) + 1))
        groups = np.maximum.reduceat(self.lengths[places].ravel(), starts) + log_members[members]
        self.logs: Logs = log_lengths[system.head + columns] + log_roots([row_sum**2])
        np.add.at(self.logs, starts // max(size, 1), groups * (sizes.ravel()[starts] != 0))

    def _of_leaders(self, digit: Matrix) -> Matrix:
        found: Matrix = digit.take(self.leader * digit.shape[1] + np.arange(digit.shape[1]))
        return found

    def include(self, digit: Matrix) -> None:
        strays = (digit != self.sign * self._of_leaders(digit)) & ~self.strayed
        if strays.any():
            self.strayed |= strays
            self.logs += self.lengths @ strays

    def digits_enough(self, q: int) -> Logs:
        """The least k for which q^k is surely above the bound."""
        return self.logs // ((q**64).bit_length() - 1) + 1

    def keep(self, wanted: Mask) -> None:
        self.leader, self.sign, self.strayed, self.logs = (
            x.compress(wanted, axis=-1) for x in (self.leader, self.sign, self.strayed, self.logs)
        )


class Lifting:
    """Dixon's lifting of several columns b at once, each cut to its height.

    The invariant, after the digits y_0, ..., y_{k-1}, on the head and the rows above the height:

        b = (pivot columns before b)·(y_0 + y_1·q + ... + y_{k-1}·q^(k-1)) + q^k·residual.
    """

    def __init__(self, system: PivotSystem, columns: Indices, heights: Indices) -> None:
        self.system, self.columns = system, columns
        self.sizes = np.searchsorted(system.rows, heights)
        top = system.head + int(heights.max())
        self.pivot_columns = system.pivot_columns[:top, : system.head + int(self.sizes.max())]
        self.inside = np.arange(top)[:, None] < system.head + heights
        self.residual = system.columns[:, system.head + columns][:top].toarray(order="C") * self.inside
        # A step adds at most row_sum·(q//2 + 1) and divides by q, so no residual exceeds row_sum.
        check_exact(1, largest_row_sum(system.columns), residue_bound(system.q) + 1, system.q)

    def next_digit(self) -> Matrix:
        system, q = self.system, self.system.q
        size = self.pivot_columns.shape[1]
        digit = system.solve(self.residual[system.square_rows[:size]], self.sizes, size - system.head)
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

    def keep(self, wanted: Mask) -> None:
        self.columns, self.sizes, self.inside, self.residual = (
            x.compress(wanted, axis=-1) for x in (self.columns, self.sizes, self.inside, self.residual)
        )


def prove_dependent(system: PivotSystem, columns: Indices, heights: Indices) -> None:
    """Prove that each column, above its height, depends on earlier columns over ℚ, or raise `UnluckyPrime`.

    A column is done when its residual is zero, or when q^k exceeds the bound on its minors.
    """
    lifting = Lifting(system, columns, heights)
    bound, digits = MinorBound(system, columns, lifting.next_digit()), 1
    while (going := lifting.residual.any(axis=0) & (digits < bound.digits_enough(system.q))).any():
        if 8 * going.sum() < 7 * len(going):  # dropping a few columns would cost more than it saves
            lifting.keep(going)
            bound.keep(going)
        bound.include(lifting.next_digit())
        digits += 1

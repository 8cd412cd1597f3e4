"""Proof, by q-adic lifting, that the top of a column depends on the columns before it.

The argument and its bounds are in docs/certified.md.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from exacthcb.algebra.modular import (
    Factors,
    Indices,
    Matrix,
    UnluckyPrime,
    centre,
    check_exact,
    residue_bound,
)
from exacthcb.progress import track

Logs = NDArray[np.int64]
"""Logarithms to base 2, in 64ths of a bit, rounded up."""

_BATCH = 256  # columns lifted together


def log_roots(squares: Iterable[int]) -> Logs:
    """Integers above 64·log₂√n, found without floats."""
    return np.array([(square**32).bit_length() for square in squares], dtype=np.int64)


class MinorBound(NamedTuple):
    """A promise: every minor that uses exactly the columns X has 64·log₂|minor| ≤ constant + Σ weights[X]."""

    constant: int
    weights: Logs


def hadamard_bound(matrix: Any) -> MinorBound:
    """A determinant is at most the product of its columns' lengths."""
    columns = matrix.tocsc()
    entries, starts = [x * x for x in columns.data.astype(np.int64).tolist()], columns.indptr.tolist()
    return MinorBound(0, log_roots(sum(entries[starts[i] : starts[i + 1]]) for i in range(matrix.shape[1])))


@dataclass(frozen=True)
class Lifter:
    """`factors` belong to matrix[rows], where `rows` are the rows that have a pivot, in order."""

    matrix: Any  # SciPy sparse, with integers in float64
    rows: Indices
    factors: Factors
    bounds: Sequence[MinorBound]

    def _batches(self, heights: Indices) -> list[Indices]:
        """Tallest first, as `Factors.solve` wants them."""
        order = np.argsort(-heights, kind="stable")
        return [order[start : start + _BATCH] for start in range(0, len(order), _BATCH)]

    def _digit(self, residual: Matrix, sizes: Indices) -> Matrix:
        return self.factors.solve(centre(residual[self.rows[: sizes[0]]], self.factors.q), sizes)

    def _digits_needed(self, columns: Indices, support: NDArray[np.bool_]) -> Logs:
        """The least k with q^k above every minor on a column and the pivot columns in its support."""
        pivots = self.factors.pivots[: len(support)]
        logs = [c + weights[columns] + weights[pivots] @ support for c, weights in self.bounds]
        needed: Logs = np.min(logs, axis=0) // ((self.factors.q**64).bit_length() - 1) + 1
        return needed

    def costs(self, columns: Indices, heights: Indices) -> Logs:
        """About how many products `prove` spends on each column, judged by its first digit."""
        costs = np.zeros(len(columns), dtype=np.int64)
        for batch in track(self._batches(heights), "planning the proof"):
            sizes = np.searchsorted(self.rows, heights[batch])
            support = self._digit(self.matrix[:, columns[batch]].toarray(), sizes) != 0
            costs[batch] = self._digits_needed(columns[batch], support) * sizes**2
        return costs

    def prove(self, columns: Indices, heights: Indices) -> None:
        """Prove that each column, cut to its height, is a rational combination of columns before it."""
        for batch in track(self._batches(heights), "proving the pairing"):
            self._prove_batch(columns[batch], heights[batch])

    def _prove_batch(self, columns: Indices, heights: Indices) -> None:
        q = self.factors.q
        top = self.matrix[: heights.max()]
        sizes = np.searchsorted(self.rows, heights)
        pivots = self.factors.pivots[: sizes.max()]
        earlier = top[:, pivots]
        row_sum = int(abs(earlier).astype(np.int64).sum(axis=1).max(initial=0))
        inside = np.arange(top.shape[0])[:, None] < heights
        residual = top[:, columns].toarray() * inside
        support = np.zeros((len(pivots), len(columns)), dtype=bool)
        digits = 0
        while len(columns):
            digit = np.zeros(support.shape)
            digit[: sizes.max()] = self._digit(residual, sizes)
            support |= digit != 0
            if (support & (pivots[:, None] > columns)).any():
                raise UnluckyPrime("a column needs a later one")
            check_exact(row_sum, 1, residue_bound(q), int(abs(residual).max(initial=0)) + q)
            residual -= earlier @ digit
            residual *= inside
            quotient = np.rint(residual / q)
            if (quotient * q != residual).any():
                raise UnluckyPrime("a residual is not divisible")
            digits += 1
            going = quotient.any(axis=0) & (digits < self._digits_needed(columns, support))
            residual = quotient
            if not going.all():
                columns, sizes = columns[going], sizes[going]
                residual, inside, support = (x.compress(going, axis=1) for x in (residual, inside, support))

"""Rough solutions of A·F·Aᵀ·u = b, for a positive diagonal F. Nothing here is trusted: a bad guess is slow.

A guess is an array of integers, and the power of 2 that they count.
"""

from __future__ import annotations

import contextlib
import decimal
import math
from collections.abc import Sequence
from decimal import Decimal
from itertools import product
from typing import Any

import numpy as np
from flint import fmpq
from scipy.sparse import csc_array, diags
from scipy.sparse.linalg import splu

from exacthcb.algebra.modular.residues import Sparse
from exacthcb.algebra.refining.integers import Integers, largest
from exacthcb.errors import GaveUp
from exacthcb.progress import track

_FLOAT_RANGE = 2**60  # of the factors; beyond it, float64 is not worth a try
_DECIMAL_DIGITS = 60  # in each guess


def factorised(matrix: Sparse) -> Any:
    """SuperLU's factors with pivots on the diagonal, in an order that keeps them sparse; None if singular."""
    matrix = csc_array(matrix)
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    try:
        return splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:
        return None


def _factorised_gram(matrix: Sparse, factors: Any) -> Any:
    found = factorised(matrix @ diags(factors) @ matrix.T)
    if found is None:
        raise GaveUp("the matrix is singular in float64")
    return found


class FloatGuesses:
    """By one sparse factorisation in float64. The integers have up to `bits` bits."""

    def __init__(self, matrix: Sparse, factors: Sequence[fmpq] | None, bits: int) -> None:
        floats = np.ones(matrix.shape[1]) if factors is None else np.array(list(map(float, factors)))
        self.factors, self.bits = _factorised_gram(matrix, floats), bits

    def __call__(self, numerators: Integers, denominators: Integers) -> tuple[Integers, int]:
        drop = max(0, largest(numerators // denominators).bit_length() - 100)
        if drop:
            denominators = denominators.astype(object) << drop
        solution = self.factors.solve(np.asfortranarray(numerators / denominators, float))
        if not np.isfinite(solution).all():
            raise GaveUp("the solution is too large for float64")
        power = math.frexp(abs(solution).max())[1] - self.bits
        return np.rint(np.ldexp(solution, -power)).astype(np.int64, order="C"), power + drop


class DecimalGuesses:
    """By Gaussian elimination in Python, with enough digits for factors of any range. It is far slower."""

    def __init__(self, matrix: Sparse, factors: Sequence[fmpq], spread: int) -> None:
        digits = _DECIMAL_DIGITS + math.ceil(math.log10(spread))
        self.context = decimal.Context(digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
        self.order = np.argsort(_factorised_gram(matrix, np.ones(matrix.shape[1])).perm_c)
        with decimal.localcontext(self.context):
            self.rows = _eliminated(_upper_triangle(matrix[self.order].tocsc(), factors))

    def __call__(self, numerators: Integers, denominators: Integers) -> tuple[Integers, int]:
        with decimal.localcontext(self.context):
            values = (np.frompyfunc(Decimal, 1, 1)(numerators.astype(object)) / denominators)[self.order]
            for i, (pivot, later, ratios) in enumerate(self.rows):
                if values[i].any():
                    values[later] -= ratios[:, None] * values[i]
                    values[i] /= pivot
            for i, (_, later, ratios) in reversed(list(enumerate(self.rows))):
                values[i] -= ratios @ values[later]
            power = int((abs(values).max().adjusted() - _DECIMAL_DIGITS) * math.log2(10))
            integers = np.frompyfunc(round, 1, 1)(values * Decimal(2) ** -power)
        return integers[np.argsort(self.order)], power


def _upper_triangle(matrix: Sparse, factors: Sequence[fmpq]) -> list[dict[int, Decimal]]:
    """The rows of A·F·Aᵀ, from the diagonal on."""
    rows: list[dict[int, Decimal]] = [{} for _ in range(matrix.shape[0])]
    terms = list(zip(matrix.indices.tolist(), map(int, matrix.data), strict=True))
    for column, factor in enumerate(factors):
        value = Decimal(int(factor.p)) / int(factor.q)
        for (i, a), (j, b) in product(terms[matrix.indptr[column] : matrix.indptr[column + 1]], repeat=2):
            if i <= j:
                rows[i][j] = rows[i].get(j, 0) + a * b * value
    return rows


def _eliminated(rows: list[dict[int, Decimal]]) -> list[tuple[Decimal, Any, Any]]:
    """For each row its pivot, the later rows that it changes, and their entries over the pivot."""
    found = []
    for i, row in enumerate(track(rows, "eliminating in long decimals")):
        pivot = row.pop(i)
        if pivot <= 0:
            raise GaveUp("the matrix is singular in long decimals")
        entries = sorted(row.items())
        ratios = [entry / pivot for _, entry in entries]
        for place, ratio in enumerate(ratios):
            other = rows[entries[place][0]]
            for k, entry in entries[place:]:
                other[k] = other.get(k, 0) - ratio * entry
        found.append((pivot, np.array(sorted(row), np.intp), np.array(ratios, object)))
        row.clear()
    return found


class Guesses:
    """In floats while those serve, and then in decimals.

    The rows of the matrix are independent, and the largest or the least factor is near 1.
    """

    def __init__(self, matrix: Sparse, factors: Sequence[fmpq] | None, bits: int) -> None:
        self.matrix, self.factors = matrix, factors
        self.spread = int(max(factors) / min(factors)) if factors else 1
        self.method: FloatGuesses | DecimalGuesses | None = None
        if self.spread < _FLOAT_RANGE:
            with contextlib.suppress(GaveUp):
                self.method = FloatGuesses(matrix, factors, bits)

    def __call__(self, numerators: Integers, denominators: Integers) -> tuple[Integers, int]:
        if self.method is None:
            self.method = DecimalGuesses(
                self.matrix, self.factors or [fmpq(1)] * self.matrix.shape[1], self.spread
            )
        return self.method(numerators, denominators)

    def try_harder(self) -> None:
        if isinstance(self.method, DecimalGuesses):
            raise GaveUp("the refinement does not converge")
        self.method = None

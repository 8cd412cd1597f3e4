"""Integers and residues carried by float64, so that BLAS does the work. See certified.md, §7.

Every integer below 2^53 is a float64, and so sums and products of such integers are exact, in
any order, while the sum of the terms' absolute values stays below 2^53. `check_exact` enforces
that bound before every product. A residue is centred: at most q//2 + 1 in size.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

Matrix: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Sparse: TypeAlias = Any  # a SciPy sparse array of integers, held as float64

EXACT_BELOW = 2**53


class UnluckyPrime(Exception):
    """The matrix behaves differently modulo this prime than over the rationals."""


class TooLargeForFloats(ArithmeticError):
    """A result might not be exact in float64, so it was not computed."""


def check_exact(inner: int, left: int, right: int, extra: int = 0) -> None:
    """Refuse a sum of `inner` products of integers up to `left` and `right`, plus one up to `extra`."""
    if inner * left * right + extra >= EXACT_BELOW:
        raise TooLargeForFloats(f"{inner} products of integers up to {left} and {right}")


def residue_bound(q: int) -> int:
    return q // 2 + 1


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
    """left·right, for matrices of residues."""
    check_exact(left.shape[1], residue_bound(q), residue_bound(q), q)
    return centre(left @ right, q)


def minus_product(target: Matrix, left: Matrix, right: Matrix, q: int) -> Matrix:
    """target - left·right, for matrices of residues."""
    check_exact(left.shape[1], residue_bound(q), residue_bound(q), 2 * q)
    result = left @ right
    return centre(np.subtract(target, result, out=result), q)


def largest_row_sum(matrix: Sparse) -> int:
    """Of the absolute values. A sum too large to be exact comes out as 2^53 or more, and is refused."""
    return int((abs(matrix) @ np.ones(matrix.shape[1])).max(initial=0))


def sparse_product(left: Sparse, right: Matrix, q: int) -> Matrix:
    """left·right as residues, for sparse integers on the left and residues on the right."""
    check_exact(1, largest_row_sum(left), residue_bound(q), q)
    return centre(left @ right, q)


def integer_product(left: Sparse, right: Sparse) -> Sparse:
    """left·right over the integers."""
    check_exact(1, largest_row_sum(left), int(abs(right.data).max(initial=0)))
    return (left @ right).tocsr()

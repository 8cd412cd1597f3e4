"""Integers and residues carried by float64, so that BLAS does the work. See certified.md, §8.

Every integer below 2^53 is a float64, and so sums and products of such integers are exact, in
any order, while the sum of the terms' absolute values stays below 2^53. `check_exact` enforces
that bound before every product. A residue is centred: at most q//2 + 1 in size.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from exacthcb.algebra.modular.threads import multiply
from exacthcb.errors import GaveUp

Matrix: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Sparse: TypeAlias = Any  # a SciPy sparse array of integers, held as float64

EXACT_BELOW = 2**53
PRIMES_BELOW = 2**27
_CACHED = 1 << 15  # entries of a block that stays in the cache
TRIES = 4  # primes; a large one is unlucky so seldom that more would mean some other trouble


class UnluckyPrime(Exception):
    """The matrix behaves differently modulo this prime than over the rationals."""


class TooLargeForFloats(GaveUp):
    """A result might not be exact in float64, so it was not computed."""


def check_exact(inner: int, left: int, right: int, extra: int = 0) -> None:
    """Refuse a sum of `inner` products of integers up to `left` and `right`, plus one up to `extra`."""
    if inner * left * right + extra >= EXACT_BELOW:
        raise TooLargeForFloats("some coefficient is too large for exact arithmetic in floats")


def residue_bound(q: int) -> int:
    return q // 2 + 1


def usable_primes(inner: int) -> Iterator[int]:
    """The few largest primes for which a sum of `inner` products of residues is exact."""
    largest = min(PRIMES_BELOW, 2 * math.isqrt(EXACT_BELOW // (inner + 1)) - 4)
    return islice((q for q in range(largest, 2, -1) if fmpz(q).is_prime()), TRIES)


def centre(matrix: Matrix, q: int) -> Matrix:
    """Replace integers below 2^53 - q by centred residues, in place.

    The quotient x/q is rounded with an error below 1/q, so its nearest integer k leaves
    |x - kq| < q/2 + 1. Whatever k is, kq and x - kq are exact.
    """
    rows = max(1, _CACHED * len(matrix) // max(1, matrix.size))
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
    return centre(multiply(left, right), q)


def minus_product(target: Matrix, left: Matrix, right: Matrix, q: int) -> Matrix:
    """target - left·right, for matrices of residues."""
    check_exact(left.shape[1], residue_bound(q), residue_bound(q), 2 * q)
    result = multiply(left, right)
    return centre(np.subtract(target, result, out=result), q)


def largest_row_sum(matrix: Sparse) -> int:
    """Of the absolute values. A sum too large to be exact comes out as 2^53 or more, and is refused."""
    return int((abs(matrix) @ np.ones(matrix.shape[1])).max(initial=0))


def sparse_product(left: Sparse, right: Matrix, q: int) -> Matrix:
    """left·right as residues, for sparse integers on the left and residues on the right."""
    check_exact(1, largest_row_sum(left), residue_bound(q), q)
    return centre(left @ right, q)


def integer_product(left: Sparse, right: Sparse) -> Sparse:
    """left·right over the integers, with the room that `centre` needs for any usable prime."""
    check_exact(1, largest_row_sum(left), int(abs(right.data).max(initial=0)), PRIMES_BELOW)
    return (left @ right).tocsr()


def residue_product(left: Sparse, right: Matrix, q: int) -> Matrix:
    """The same for sparse residues on the left, which are split in two if their rows are too long."""
    if largest_row_sum(left) * residue_bound(q) + q < EXACT_BELOW:
        return sparse_product(left, right, q)
    high = (left / 2**12).floor()
    return centre(sparse_product(high, right, q) * 2**12 + sparse_product(left - high * 2**12, right, q), q)

"""A proof that a rank survives a perturbation. Floats propose singular vectors, and integers check them."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpq_mat, fmpz_mat

_BITS = 50  # to which the matrix and the proposal are rounded


def _integers(array: Any) -> fmpz_mat:
    return fmpz_mat(np.rint(array * 2.0**_BITS).astype(np.int64).tolist())


def _norm_bound(rows: fmpz_mat) -> int:
    """Above the spectral norm: no eigenvalue of the Gram matrix exceeds its largest absolute row sum."""
    return 1 + math.isqrt(int(max(sum(map(abs, row)) for row in (rows * rows.transpose()).tolist())))


def keeps_rank(matrix: fmpq_mat, rank: int, error: Fraction) -> bool:
    """True only if every matrix within `error` of this one, in the spectral norm, has at least this rank.

    For any U and V with `rank` rows, that singular value of A is at least the least one of U·A·Vᵀ, over
    ‖U‖·‖V‖. The least one is at least the least diagonal entry, less the norm of the other entries.
    """
    height, width = matrix.nrows(), matrix.ncols()
    if not 0 < rank <= min(height, width):
        return rank == 0
    whole, denominator = matrix.numer_denom()
    entries = list(map(int, whole.entries()))
    largest = max(map(abs, entries))
    if not largest:
        return False
    entries = [(x << _BITS) // largest for x in entries]  # which moves each by less than 1
    moved = error * int(denominator) * 2**_BITS / largest + math.isqrt(height * width) + 1
    left, _, right = np.linalg.svd(np.array(entries, float).reshape(height, width), full_matrices=False)
    u, v = _integers(left.T[:rank]), _integers(right[:rank])
    product = u * fmpz_mat(height, width, entries) * v.transpose()
    diagonal = [abs(int(product[i, i])) for i in range(rank)]
    others = int(sum(x * x for x in product.entries())) - sum(x * x for x in diagonal)
    return bool(min(diagonal) - math.isqrt(others) - 1 > moved * _norm_bound(u) * _norm_bound(v))

"""Ranks of small matrices by FLINT, and the same matrices as the modular code takes them."""

import numpy as np
from flint import fmpq_mat, fmpz_mat
from scipy.sparse import csr_array

from exacthcb.algebra.modular import rank_profile
from exacthcb.algebra.values import to_fmpq
from exacthcb.barcodes.methods.certified import windows


def exact_profile(rows):
    """From the ranks of leading rectangles: for each column that has a pivot, its row."""

    def rank(height, width):
        return fmpz_mat([row[:width] for row in rows[:height]]).rank() if height and width else 0

    found = {}
    for i in range(len(rows)):
        if rank(i + 1, len(rows[0])) > rank(i, len(rows[0])):
            found[next(j for j in range(len(rows[0])) if rank(i + 1, j + 1) > rank(i, j + 1))] = i
    return found


def stacked(rows):
    width = len(rows[0])
    return rank_profile.Stacked(
        csr_array((0, width)), csr_array(np.array(rows, float)), windows.identity(width)
    )


def profile_of(matrix, primes=()):
    return next(rank_profile.rank_profiles(matrix, primes)).rows


def has_kernel(rows, width):
    return fmpq_mat(len(rows), width, [to_fmpq(x) for row in rows for x in row]).rank() < width

"""The reduced echelon form of a wide matrix of residues, in place.

Unlike `elimination.echelon`, it keeps the rows that become zero, and so it need not copy the others.
"""

from __future__ import annotations

import numpy as np
from scipy.linalg.blas import dgemm

from exacthcb.algebra.modular.residues import Indices, Matrix, centre, check_exact, product, residue_bound

# The pivot of a row of zeros. As a place it is the last column, and any multiple of that row is harmless.
NONE = -1
LEAF, _PANEL = 24, 64  # rows that go one pivot at a time, and the columns on which they do


def subtract_product(target: Matrix, left: Matrix, right: Matrix, q: int) -> None:
    """As `minus_product`, in the place of the target. BLAS takes the transposes without copying them."""
    check_exact(left.shape[1], residue_bound(q), residue_bound(q), 2 * q)
    if not target.flags.c_contiguous:
        raise ValueError("BLAS would change a copy of this matrix")
    if target.size and left.size:
        dgemm(-1.0, right.T, left.T, 1.0, target.T, overwrite_c=True)
        centre(target, q)


def _operations(panel: Matrix, pivots: Indices, columns: Indices, q: int) -> Matrix:
    """The matrix that reduces the `panel`, which has these `columns`. It fills in the `pivots` that it finds.

    An entry gathers at most `LEAF` products of residues before it is reduced, which int64 holds.
    """
    height, width = panel.shape
    work = np.hstack([panel, np.eye(height)]).astype(np.int64)
    for i in np.flatnonzero(pivots == NONE).tolist():
        row = work[i] % q
        pivot = int(row.nonzero()[0][0])
        if pivot < width:
            row = row * pow(int(row[pivot]), -1, q) % q
            work -= work[:, pivot, None] % q * row
            work[i], pivots[i] = row, columns[pivot]
    return centre((work[:, width:] % q).astype(np.float64), q)


def _by_panels(matrix: Matrix, q: int) -> Indices:
    """The row operations are found on a few leftmost columns, and applied to the rest by one product."""
    pivots = np.full(len(matrix), NONE)
    while len(columns := np.flatnonzero(matrix[pivots == NONE].any(axis=0))[:_PANEL]):
        matrix[:] = product(_operations(matrix.take(columns, axis=1), pivots, columns, q), matrix, q)
    return pivots


def reduce_rows(matrix: Matrix, q: int) -> Indices:
    """For each row its pivot, which is its leftmost entry once the rows above have reduced it; or `NONE`.

    Each row with a pivot then has a 1 there, and every other row a 0. A row without one becomes zero.
    """
    if len(matrix) <= LEAF:
        return _by_panels(matrix, q)
    top, bottom = matrix[: len(matrix) // 2], matrix[len(matrix) // 2 :]
    first = reduce_rows(top, q)
    subtract_product(bottom, bottom.take(first, axis=1), top, q)
    second = reduce_rows(bottom, q)
    subtract_product(top, top.take(second, axis=1), bottom, q)
    return np.concatenate([first, second])

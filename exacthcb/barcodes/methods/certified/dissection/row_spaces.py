"""The reduced echelon form of a wide matrix of residues, in place.

Unlike `elimination.echelon`, it does not say which rows are independent, and so it need not copy them.
"""

from __future__ import annotations

import numpy as np
from scipy.linalg.blas import dgemm

from exacthcb.algebra.modular.residues import Indices, Matrix, centre, check_exact, product, residue_bound

LEAF, _PANEL = 24, 64  # rows that go one pivot at a time, and the columns on which they do


def subtract_product(target: Matrix, left: Matrix, right: Matrix, q: int) -> None:
    """As `minus_product`, in the place of the target. BLAS takes the transposes without copying them."""
    check_exact(left.shape[1], residue_bound(q), residue_bound(q), 2 * q)
    if not target.flags.c_contiguous:
        raise ValueError("BLAS would change a copy of this matrix")
    if target.size and left.size:
        dgemm(-1.0, right.T, left.T, 1.0, target.T, overwrite_c=True)
        centre(target, q)


def _operations(panel: Matrix, done: int, q: int) -> tuple[list[int], Matrix]:
    """The pivots of the rows from `done` on, and the matrix that reduces them and puts those rows next.

    An entry gathers at most `LEAF` products of residues before it is reduced, which int64 holds.
    """
    height, width = panel.shape
    work = np.hstack([panel, np.eye(height)]).astype(np.int64)
    pivots, found, others = [], list(range(done)), []
    for i in range(done, height):
        row = work[i] % q
        pivot = int(row.nonzero()[0][0])
        if pivot < width:
            row = row * pow(int(row[pivot]), -1, q) % q
            work -= work[:, pivot, None] % q * row
            work[i] = row
            pivots.append(pivot)
            found.append(i)
        else:
            others.append(i)
    return pivots, centre((work[found + others, width:] % q).astype(np.float64), q)


def _by_panels(matrix: Matrix, q: int) -> Indices:
    """The row operations are found on a few leftmost columns, and applied to the rest by one product."""
    pivots: list[int] = []
    while len(panel := np.flatnonzero(matrix[len(pivots) :].any(axis=0))[:_PANEL]):
        found, operations = _operations(matrix.take(panel, axis=1), len(pivots), q)
        matrix[:] = product(operations, matrix, q)
        pivots += panel[found].tolist()
    return np.array(pivots, np.intp)


def row_space(matrix: Matrix, q: int) -> tuple[Indices, Matrix]:
    """The leftmost independent columns, and a basis of the rows that is the identity on them.

    Each row of the basis starts in its own pivot. The matrix is overwritten.
    """
    if len(matrix) <= LEAF:
        pivots = _by_panels(matrix, q)
        return pivots, matrix[: len(pivots)]
    half = len(matrix) // 2
    first, top = row_space(matrix[:half], q)
    subtract_product(matrix[half:], matrix[half:].take(first, axis=1), top, q)
    second, bottom = row_space(matrix[half:], q)
    subtract_product(top, top.take(second, axis=1), bottom, q)
    if len(first) < half:
        matrix[len(first) : len(first) + len(second)] = bottom
    return np.concatenate([first, second]), matrix[: len(first) + len(second)]

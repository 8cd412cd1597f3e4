"""Gaussian elimination modulo a prime, by halves, so that nearly all of it is matrix products.

The smallest pieces go one pivot at a time in int64. There an entry gathers at most `LEAF`
products of residues before it is reduced, and a usable prime is below 2^27, so it stays below 2^60.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from exacthcb.algebra.modular.residues import Indices, Matrix, UnluckyPrime, centre, minus_product, product

LEAF = 20  # rows
_FEW_PIVOTS = 100  # columns, which are not worth leaving out of a product


class Echelon(NamedTuple):
    """Row rows[i], reduced by the rows above it, has its leftmost entry in column pivots[i].

    Every other row reduces to zero. `reduced` spans the row space, and is the identity on `pivots`.
    """

    rows: Indices
    pivots: Indices
    reduced: Matrix


def echelon(matrix: Matrix, q: int) -> Echelon:
    """The rank profile of a matrix of residues. Rows and columns of zeros are set aside first."""
    nonzero = matrix != 0
    rows, columns = np.flatnonzero(nonzero.any(axis=1)), np.flatnonzero(nonzero.any(axis=0))
    eliminate = _by_pivots if len(rows) <= LEAF else _by_halves
    if (len(rows), len(columns)) == matrix.shape:
        return eliminate(matrix, q)
    found = eliminate(matrix[rows].take(columns, axis=1), q)
    reduced = np.zeros((len(found.rows), matrix.shape[1]))
    reduced[:, columns] = found.reduced
    return Echelon(rows[found.rows], columns[found.pivots], reduced)


def _by_halves(matrix: Matrix, q: int) -> Echelon:
    half = len(matrix) // 2
    top = echelon(matrix[:half], q)
    bottom = echelon(_cleared(matrix[half:], top, q), q)
    return Echelon(
        np.concatenate([top.rows, half + bottom.rows]),
        np.concatenate([top.pivots, bottom.pivots]),
        np.concatenate([_cleared(top.reduced, bottom, q), bottom.reduced]),
    )


def _cleared(rows: Matrix, by: Echelon, q: int) -> Matrix:
    """The rows, less the combination of the others that makes them zero on those pivots."""
    if len(by.pivots) < _FEW_PIVOTS:
        return minus_product(rows, rows.take(by.pivots, axis=1), by.reduced, q)
    others = np.delete(np.arange(rows.shape[1]), by.pivots)
    result = np.zeros(rows.shape)
    result[:, others] = minus_product(
        rows.take(others, axis=1), rows.take(by.pivots, axis=1), by.reduced.take(others, axis=1), q
    )
    return result


def _by_pivots(matrix: Matrix, q: int) -> Echelon:
    work = matrix.astype(np.int64)
    rows, pivots = [], []
    for i in range(len(work)):
        row = work[i] % q
        pivot = int(row.astype(bool).argmax())
        if row[pivot]:
            row = row * pow(int(row[pivot]), -1, q) % q
            work -= work[:, pivot, None] % q * row
            work[i] = row
            rows.append(i)
            pivots.append(pivot)
    return Echelon(np.array(rows, np.intp), np.array(pivots, np.intp), _residues(work[rows], q))


def _residues(integers: Indices, q: int) -> Matrix:
    return centre((integers % q).astype(np.float64), q)


def triangular_inverses(matrix: Matrix, q: int) -> tuple[Matrix, Matrix]:
    """Lower and upper triangular matrices with lower·matrix·upper = I.

    Their leading blocks do the same for each leading block of the matrix, so each must be invertible.
    """
    size = len(matrix)
    if size <= LEAF:
        return _triangular_by_pivots(matrix, q)
    a, b = slice(size // 2), slice(size // 2, size)
    lower, upper = np.zeros((size, size)), np.zeros((size, size))
    lower[a, a], upper[a, a] = triangular_inverses(matrix[a, a], q)
    beside, below = product(lower[a, a], matrix[a, b], q), product(matrix[b, a], upper[a, a], q)
    lower[b, b], upper[b, b] = triangular_inverses(minus_product(matrix[b, b], below, beside, q), q)
    lower[b, a] = -product(product(lower[b, b], below, q), lower[a, a], q)
    upper[a, b] = -product(product(upper[a, a], beside, q), upper[b, b], q)
    return lower, upper


def _triangular_by_pivots(matrix: Matrix, q: int) -> tuple[Matrix, Matrix]:
    """The identity beside the matrix records the row operations, and that below it the column operations."""
    size = len(matrix)
    work = np.eye(2 * size, k=size, dtype=np.int64) + np.eye(2 * size, k=-size, dtype=np.int64)
    work[:size, :size] = matrix
    for i in range(size):
        rest = slice(i + 1, size + i + 1)
        if not (pivot := int(work[i, i]) % q):
            raise UnluckyPrime("a leading block is singular")
        work[i, rest] = row = work[i, rest] % q * pow(pivot, -1, q) % q
        work[rest, rest] -= work[rest, i, None] % q * row
    return _residues(work[:size, size:], q), _residues(work[size:, :size], q)


def symmetric_inverse(matrix: Matrix, q: int) -> Matrix:
    """The inverse of a symmetric matrix whose leading blocks are invertible, by its Schur complement."""
    size = len(matrix)
    if size <= LEAF:
        lower, upper = _triangular_by_pivots(matrix, q)
        return product(upper, lower, q)
    a, b = slice(size // 2), slice(size // 2, size)
    inverse = np.empty((size, size))
    first = symmetric_inverse(matrix[a, a], q)
    solved = product(first, matrix[a, b], q)
    inverse[b, b] = symmetric_inverse(minus_product(matrix[b, b], matrix[b, a], solved, q), q)
    inverse[a, b] = -product(solved, inverse[b, b], q)
    inverse[b, a] = inverse[a, b].T
    inverse[a, a] = minus_product(first, solved, inverse[b, a], q)
    return inverse

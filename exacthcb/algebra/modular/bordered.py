"""Proofs that a column depends on earlier ones, for weights of any size. See certified.md, §7.2.

A proposal says which columns to add together, and which cells their combination uses. It needs no trust.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq
from scipy.sparse import bmat, csc_array, csr_array, hstack, vstack

from exacthcb.algebra.modular.pivots import PivotSystem
from exacthcb.algebra.modular.residues import Indices, Mask, Sparse, integer_product
from exacthcb.algebra.modular.stacked import Stacked
from exacthcb.algebra.nullspace import Row, nullity
from exacthcb.algebra.sparse import add_multiple, in_integers


class Split(NamedTuple):
    """The matrix leftᵀ·W·right + plain. `left` and `right` have a row for each cell, and W its weight."""

    left: Sparse
    weights: Sequence[fmpq]
    right: Sparse
    plain: Sparse

    @classmethod
    def of(cls, matrix: Stacked, height: int) -> Split:
        """With so many rows of the body. Cells that add nothing to the product are left out."""
        head, basis = matrix.head.T.tocsr(), matrix.basis.tocsr()
        cells = np.flatnonzero(np.diff(head.indptr) * np.diff(basis.indptr))
        body = integer_product(matrix.body[:height], basis)
        return cls(
            left=hstack([head[cells], csr_array((len(cells), body.shape[0]))], format="csr"),
            weights=[matrix.weights.exact[cell] if matrix.weights else fmpq(1) for cell in cells.tolist()],
            right=basis[cells],
            plain=vstack([csr_array((head.shape[1], body.shape[1])), body], format="csr"),
        )

    def transposed(self) -> Split:
        return Split(self.right, self.weights, self.left, self.plain.T.tocsr())


def merging(system: PivotSystem, column: int, height: int, groups: Indices) -> Sparse:
    """The matrix Y. Its last column picks this column, and each other one sums a group of columns of A.

    Column i of A is in the group |groups[i]|, with that sign, or in none if that is 0. A column is also left
    out if it is not earlier than this one, or if its pivot is not above the height.
    """
    is_earlier = (system.pivots < column) & (system.rows < height)
    members = np.flatnonzero(np.concatenate([np.ones(system.head, bool), is_earlier]) & (groups != 0))
    names, group = np.unique(abs(groups[members]), return_inverse=True)
    places = np.append(system.square_columns[members], system.head + column), np.append(group, len(names))
    signs = np.append(np.sign(groups[members]), 1.0)
    return csc_array((signs, places), shape=(system.columns.shape[1], len(names) + 1)).tocsr()


def _rows(matrix: Sparse) -> Iterator[Row]:
    """Each row, in order. The matrix must store no zero."""
    columns, entries = matrix.indices.tolist(), matrix.data.astype(np.int64).tolist()
    for start, stop in pairwise(matrix.indptr.tolist()):
        yield dict(zip(columns[start:stop], entries[start:stop], strict=True))


def _has_kernel(matrix: Sparse, more_than: int) -> bool:
    matrix.eliminate_zeros()
    return nullity(_rows(matrix[np.flatnonzero(np.diff(matrix.indptr))]), matrix.shape[1]) > more_than


def depends_by_rank(matrix: Split, top: int, merged: Sparse, cells: Mask) -> bool:
    """Whether, for any weights, the first `top` rows of matrix·Y have a kernel whose chain is on these cells.

    The unknowns are y, and t = W·right·Y·y on the cells. That definition is one equation for each cell, and
    all other equations are free of the weights.
    """
    chains, plain = integer_product(matrix.right, merged), integer_product(matrix.plain, merged)[:top]
    bordered = bmat([[chains[~cells], None], [plain, matrix.left[cells][:, :top].T]], format="csr")
    return _has_kernel(bordered, int(cells.sum()))


def depends_by_solving(matrix: Split, top: int, merged: Sparse) -> bool:
    """Whether the first `top` rows of matrix·Y have a kernel, by exact elimination with the weights."""
    chains, plain = integer_product(matrix.right, merged), integer_product(matrix.plain, merged)[:top]
    rows: dict[int, dict[int, Any]] = {}
    used = np.flatnonzero(np.diff(plain.indptr))
    for i, row in zip(used.tolist(), _rows(plain[used]), strict=True):
        add_multiple(rows.setdefault(i, {}), fmpq(1), row)
    cells = np.flatnonzero(np.diff(chains.indptr))
    factors = _rows(matrix.left[cells][:, :top])
    for cell, own, chain in zip(cells.tolist(), factors, _rows(chains[cells]), strict=True):
        for i, factor in own.items():
            add_multiple(rows.setdefault(i, {}), factor * matrix.weights[cell], chain)
    return nullity(map(in_integers, rows.values()), merged.shape[1]) > 0

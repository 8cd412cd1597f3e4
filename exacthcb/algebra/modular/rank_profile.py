"""The rank profile of an integer matrix: found modulo a prime, proved over ℚ. See certified.md, §5."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.sparse import vstack

from exacthcb.algebra.modular.band import BandSolver
from exacthcb.algebra.modular.elimination import echelon
from exacthcb.algebra.modular.open_cells import COLUMNS, OpenCells
from exacthcb.algebra.modular.planning import close_cheaply
from exacthcb.algebra.modular.residues import (
    GaveUp,
    Indices,
    Sparse,
    UnluckyPrime,
    centre,
    integer_product,
    minus_product,
    sparse_product,
    usable_primes,
)


class Stacked(NamedTuple):
    """The matrix [head; body]·basis. The square at its top left, as tall as `head`, is positive definite.

    Rows and columns are numbered from 0 after that square. The caller knows, over ℚ, that the pivots
    of the first `settled` columns lie in exactly the `settled_rows`, though not which is whose.
    """

    head: Sparse
    body: Sparse
    basis: Sparse
    settled: int = 0
    settled_rows: Collection[int] = ()


def rank_profile(matrix: Stacked, primes: Iterable[int] = ()) -> dict[int, int]:
    """For each column after the settled ones that has a pivot over ℚ, its row. `primes` are tried first."""
    for q in chain(primes, usable_primes(matrix.basis.shape[1])):
        try:
            head, rows, pivots = search(matrix, q)
            prove(matrix, head, rows, pivots, q)
        except UnluckyPrime:
            continue
        return {j: i for i, j in zip(rows.tolist(), pivots.tolist(), strict=True) if j >= matrix.settled}
    raise GaveUp("every prime that was tried was unlucky")


def search(matrix: Stacked, q: int) -> tuple[BandSolver, Indices, Indices]:
    """Modulo q: a solver for the top left square, the rows that have a pivot, and their pivots.

    Invariant: `kernel` is a basis of the vectors that the rows so far annihilate. Its j-th vector
    ends in column free[j]. So a new row's leftmost non-zero product with it marks that row's pivot.
    """
    top = integer_product(matrix.head, matrix.basis)
    size, width = top.shape[0], top.shape[1] - top.shape[0]
    head = BandSolver(top[:, :size], q)
    kernel = np.concatenate([-head.solve(centre(top[:, size:].toarray(), q)), np.eye(width)])
    free = np.arange(width)
    rows: list[int] = []
    pivots: list[int] = []
    start, count = 0, width + 1
    while len(free) and start < matrix.body.shape[0]:
        block = integer_product(matrix.body[start : start + count], matrix.basis)
        found = echelon(sparse_product(block, kernel, q), q)
        rows += (start + found.rows).tolist()
        pivots += free[found.pivots].tolist()
        left = np.delete(np.arange(len(free)), found.pivots)
        kernel = minus_product(kernel[:, left], kernel.take(found.pivots, axis=1), found.reduced[:, left], q)
        free = free[left]
        start, count = start + count, min(2 * count, width + 2**22 // (1 + len(free)))
    return head, np.array(rows, np.intp), np.array(pivots, np.intp)


def prove(matrix: Stacked, head: BandSolver, rows: Indices, pivots: Indices, q: int) -> None:
    """Prove that no open cell is a pivot over ℚ, or raise `UnluckyPrime`."""
    if set(rows[pivots < matrix.settled].tolist()) != set(matrix.settled_rows):
        raise UnluckyPrime("the settled columns have other pivots")
    width = matrix.basis.shape[1] - head.size
    height = rows[-1] + 1 if len(pivots) == width > 0 else matrix.body.shape[0]
    pivot_of_row, pivot_of_column = np.full(height, width), np.full(width, height)
    pivot_of_row[rows], pivot_of_column[pivots] = pivots, rows
    furthest_above = np.maximum.accumulate(np.concatenate([[0], pivot_of_row]))
    columns = [j for j in range(matrix.settled, width) if furthest_above[pivot_of_column[j]] > j]
    if not columns:
        return
    above = [np.flatnonzero(pivot_of_row[: pivot_of_column[j]] > j) for j in columns]
    cells = np.array([np.repeat(columns, list(map(len, above))), np.concatenate(above)])
    whole = integer_product(vstack([matrix.head, matrix.body[:height]], format="csr"), matrix.basis)
    to_prove = OpenCells(cells, whole, head, rows, pivots, q)
    close_cheaply(to_prove)
    if to_prove:  # so the proof is complete whatever the plan did
        to_prove.close(COLUMNS, np.unique(to_prove.cells[COLUMNS]))

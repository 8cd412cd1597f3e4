"""Solving modulo a prime with the pivots of a rank profile. See certified.md, §7.

A matrix here has a *head*: its first rows and columns, which meet in an invertible symmetric
block. All other rows and columns are numbered from 0 after the head.
"""

from __future__ import annotations

import numpy as np

from exacthcb.algebra.modular.band import BandSolver
from exacthcb.algebra.modular.elimination import triangular_inverses
from exacthcb.algebra.modular.residues import (
    Indices,
    Matrix,
    Sparse,
    centre,
    minus_product,
    product,
    residue_product,
)


class PivotSystem:
    """The invertible square A on the head and the modular pivots (rows[i], pivots[i]), rows increasing."""

    def __init__(self, matrix: Sparse, solver: BandSolver, rows: Indices, pivots: Indices, q: int) -> None:
        head = solver.size
        self.q, self.head, self.solver, self.rows, self.pivots = q, head, solver, rows, pivots
        self.columns = matrix.tocsc()
        self.square_rows = np.concatenate([np.arange(head), head + rows])
        self.square_columns = np.concatenate([np.arange(head), head + pivots])
        self.pivot_columns = self.columns[:, self.square_columns].tocsr()
        # With A = [[H, P], [Q, T]], keep Q, H⁻¹·P, and the factors of the Schur complement T - Q·H⁻¹·P.
        square = self.pivot_columns[self.square_rows]
        centre(square.data, q)
        self.below = square[head:, :head]
        self.beside = solver.solve(square[:head, head:].toarray())
        schur = square[head:, head:].toarray() - residue_product(self.below, self.beside, q)
        self.lower, self.upper = triangular_inverses(centre(schur, q), q)

    def solve(self, right: Matrix, sizes: Indices, size: int) -> Matrix:
        """Modulo q, solve column j against the block of A on the head and sizes[j] ≤ size pivots.

        `right` has the rows of that block for `size` pivots.
        """
        q, head = self.q, self.head
        right = centre(right, q)
        first, second = right[:head], right[head:]
        if first.any():
            first = self.solver.solve(first)
            second = centre(second - residue_product(self.below, first, q)[:size], q)
        second = product(self.lower[:size, :size], second, q) * (np.arange(size)[:, None] < sizes)
        second = product(self.upper[:size, :size], second, q)
        return np.concatenate([minus_product(first, self.beside[:, :size], second, q), second])

"""Solving with a sparse symmetric matrix modulo a prime, as a block tridiagonal one. See certified.md, §5."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from exacthcb.algebra.modular.elimination import symmetric_inverse
from exacthcb.algebra.modular.residues import Matrix, Sparse, centre, minus_product, product

BLOCK = 64  # the fewest rows in a block
_REORDER_ABOVE = 450  # rows; a smaller matrix is one block


def _blocks(matrix: Sparse) -> list[slice]:
    """Runs of rows, each so long that no row before it has an entry after it."""
    size, entries = matrix.shape[0], matrix.tocoo()
    reach = np.arange(size)
    np.maximum.at(reach, entries.row, entries.col)
    cuts = [0]
    while cuts[-1] < size:
        cuts.append(min(size, max(cuts[-1] + BLOCK, reach[: cuts[-1]].max(initial=0) + 1)))
    return [slice(start, stop) for start, stop in pairwise(cuts)]


class BandSolver:
    """Block elimination of a positive definite matrix A, whose rows are put in an order that keeps it narrow.

    With S_0 = A_00 and S_i = A_ii - A_i,i-1·S_i-1⁻¹·A_i-1,i, it keeps each S_i⁻¹ and S_i⁻¹·A_i,i+1.
    """

    def __init__(self, matrix: Sparse, q: int) -> None:
        self.size, self.q = matrix.shape[0], q
        self.order, self.blocks = np.arange(self.size), [slice(0, self.size)]
        if self.size > _REORDER_ABOVE:
            from scipy.sparse.csgraph import reverse_cuthill_mckee

            self.order = reverse_cuthill_mckee(matrix, symmetric_mode=True)
            matrix = matrix[self.order][:, self.order]
            self.blocks = _blocks(matrix)
        self.inverses: list[Matrix] = []
        self.onward: list[Matrix] = []
        for i, block in enumerate(self.blocks):
            schur = centre(matrix[block, block].toarray(), q)
            if i:
                above = centre(matrix[self.blocks[i - 1], block].toarray(), q)
                self.onward.append(product(self.inverses[-1], above, q))
                schur = minus_product(schur, above.T, self.onward[-1], q)
            self.inverses.append(symmetric_inverse(schur, q))

    def solve(self, right: Matrix) -> Matrix:
        """A⁻¹·right, for residues."""
        q, parts = self.q, [right[self.order[block]] for block in self.blocks]
        for i, onward in enumerate(self.onward):
            parts[i + 1] = minus_product(parts[i + 1], onward.T, parts[i], q)
        parts = [product(inverse, part, q) for inverse, part in zip(self.inverses, parts, strict=True)]
        for i in reversed(range(len(self.onward))):
            parts[i] = minus_product(parts[i], self.onward[i], parts[i + 1], q)
        solution = np.empty(right.shape)
        for block, part in zip(self.blocks, parts, strict=True):
            solution[self.order[block]] = part
        return solution

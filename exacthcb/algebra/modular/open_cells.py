"""The cells of a modular rank profile that might hide a rational pivot. See certified.md, §6."""

from __future__ import annotations

import numpy as np

from exacthcb.algebra.modular.band import BandSolver
from exacthcb.algebra.modular.lifting import PivotSystem, prove_dependent
from exacthcb.algebra.modular.residues import Indices, Sparse

COLUMNS, ROWS = 0, 1


class OpenCells:
    """The cells that still need proof: cell k is in column cells[COLUMNS, k] and row cells[ROWS, k].

    A *line* is a column or a row; the rows are the columns of the transpose. Nothing but a proof of
    its line, by `close`, removes a cell.
    """

    def __init__(
        self, cells: Indices, matrix: Sparse, head: BandSolver, rows: Indices, pivots: Indices, q: int
    ) -> None:
        self.cells, order = cells, np.argsort(pivots)
        self._makings = {
            COLUMNS: (matrix, head, rows, pivots, q),
            ROWS: (matrix.T, head, pivots[order], rows[order], q),
        }
        self._systems: dict[int, PivotSystem] = {}

    def __bool__(self) -> bool:
        return self.cells.size > 0

    def system(self, side: int) -> PivotSystem:
        if side not in self._systems:
            self._systems[side] = PivotSystem(*self._makings[side])
        return self._systems[side]

    def heights(self, side: int, lines: Indices) -> Indices:
        """For each of these lines, the place after its last open cell."""
        heights = np.zeros(self.cells[side].max() + 1, np.intp)
        np.maximum.at(heights, self.cells[side], self.cells[1 - side] + 1)
        return heights[lines]

    def close(self, side: int, lines: Indices) -> None:
        """Prove these lines, or raise `UnluckyPrime`."""
        prove_dependent(self.system(side), lines, self.heights(side, lines))
        self.cells = self.cells[:, ~np.isin(self.cells[side], lines)]

"""The cells of a modular rank profile that might hide a rational pivot. See certified.md, §5."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from exacthcb.algebra.modular.lifting import PivotSystem, prove_dependent
from exacthcb.algebra.modular.residues import Indices, Matrix, Sparse

COLUMNS, ROWS = 0, 1


class OpenCells:
    """A cell is open if its row has no pivot up to it, and its column none down to it.

    A *line* is a column or a row; the rows are the columns of the transpose. Proving a line closes
    its cells. The first `settled` columns need no proof. Nothing but `close` changes what is open.
    """

    def __init__(
        self, matrix: Sparse, head_inverse: Matrix, rows: Indices, pivots: Indices, q: int, settled: int
    ) -> None:
        height, width = (size - len(head_inverse) for size in matrix.shape)
        order = np.argsort(pivots)
        self._makings = [
            (matrix, head_inverse, rows, pivots, q),
            (matrix.T, head_inverse, pivots[order], rows[order], q),
        ]
        self._systems: dict[int, PivotSystem] = {}
        # For each line, where its pivot is along it; its length if it has none; 0 once it is closed.
        self._ends = [np.full(width, height), np.full(height, width)]
        self._ends[COLUMNS][pivots], self._ends[ROWS][rows] = rows, pivots
        self._ends[COLUMNS][:settled] = 0

    def system(self, side: int) -> PivotSystem:
        if side not in self._systems:
            self._systems[side] = PivotSystem(*self._makings[side])
        return self._systems[side]

    def lines(self, side: int) -> Indices:
        """The lines that have an open cell: before their own end, some crossing line ends beyond them."""
        furthest = np.maximum.accumulate(np.concatenate([[0], self._ends[1 - side]]))
        return np.flatnonzero(furthest[self._ends[side]] > np.arange(len(self._ends[side])))

    def heights(self, side: int, lines: Indices) -> Indices:
        """For each of these lines, the place after its last open cell."""
        mine, crossing = self._ends[side], self._ends[1 - side]
        return np.array([1 + np.flatnonzero(crossing[: mine[line]] > line)[-1] for line in lines], np.intp)

    def close(self, side: int, lines: Indices, scales: Sequence[int], most_digits: int | None = None) -> None:
        """Close those of the lines whose proof ends within so many digits."""
        proved = prove_dependent(self.system(side), lines, self.heights(side, lines), scales, most_digits)
        self._ends[side][proved] = 0

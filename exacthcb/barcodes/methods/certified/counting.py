"""The proof that a pairing modulo a prime is the rational one: a rational cycle exists for each bar.

See certified.md, §3. Nothing here trusts a proposal.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.sparse import csr_array, vstack

from exacthcb.algebra.modular.residues import Indices, Mask, Sparse, integer_product
from exacthcb.algebra.nullspace import nullity
from exacthcb.algebra.sparse import in_integers
from exacthcb.barcodes.methods.certified.degree import Degree

Relations = Callable[[Sparse, Indices], tuple[Indices, Any]]


class OpenBars:
    """The modular bars that still need a rational cycle, by their birth simplices. Only a proof removes one.

    `proved` is "bars" for the ends of the bars of positive length, "simplices" for their simplices too, or
    "all" for the simplices of every bar.
    """

    def __init__(self, degree: Degree, pairs: Mapping[int, int | None], proved: str) -> None:
        self.degree, never = degree, len(degree.coface_levels)
        self.death = np.full(len(degree.levels), -1)  # for a birth simplex, the coface that ends its bar
        self.death[list(pairs)] = [never if coface is None else coface for coface in pairs.values()]
        births = np.flatnonzero(self.death >= 0)
        deaths, pivots = self.death[births], np.zeros(never + 1, np.intp)
        pivots[deaths] = births
        latest = np.concatenate([[-1], np.maximum.accumulate(pivots[:never])])  # birth, among so many cofaces
        death_levels = np.append(degree.coface_levels, np.iinfo(np.intp).max)[deaths]
        if proved == "bars":
            last = np.searchsorted(degree.levels, degree.levels[births], "right") - 1
            is_open = latest[np.searchsorted(degree.coface_levels, death_levels)] > last
        else:
            is_open = latest[deaths] > births
        if proved != "all":
            is_open &= degree.levels[births] < death_levels
        self.left = set(births[is_open].tolist())
        self._faces = degree.boundaries.shape[1]
        self._equations = vstack([degree.boundaries.T, degree.coboundaries], format="csc")

    def allowed(self, birth: int, cells: Indices) -> Indices:
        """Those of the cells that are no later than this bar's, and start no other bar that outlives it."""
        cells = np.unique(cells) if (np.diff(cells) <= 0).any() else cells
        cells = cells[(cells >= 0) & (cells <= birth)]
        return cells[self.death[cells] <= self.death[birth]]

    def equations(self, birth: int, cells: Indices) -> Sparse:
        """∂ and the cofaces before the bar's death, without weights, on the allowed cells."""
        matrix = self._equations[:, self.allowed(birth, cells)]
        matrix.data = matrix.data * (matrix.indices < self._faces + self.death[birth])
        matrix.eliminate_zeros()
        return matrix

    def close_by_counting(self, birth: int, cells: Indices, relations: Relations) -> bool:
        """More unknowns than independent equations have a solution.

        `relations` proposes groups of equations, with a sign for each. A group whose signed sum is zero has
        one equation that says nothing new. It must not mix faces with cofaces, so that weights do not spoil
        that.
        """
        matrix = self.equations(birth, cells)
        is_used: Mask = np.zeros(matrix.shape[0], bool)
        is_used[matrix.indices] = True
        rows = np.flatnonzero(is_used)
        groups, signs = relations(matrix, rows)
        groups = 2 * groups + (rows >= self._faces)
        sums = csr_array(
            (np.where(signs < 0, -1.0, 1.0), (groups, rows)), (groups.max(initial=0) + 1, matrix.shape[0])
        )
        totals = integer_product(sums, matrix)
        totals.eliminate_zeros()
        redundant = np.count_nonzero((np.diff(sums.indptr) > 0) & (np.diff(totals.indptr) == 0))
        return self._close(birth, matrix.shape[1] > len(rows) - redundant)

    def close_by_solving(self, birth: int, cells: Indices) -> bool:
        """Exactly, with the weights. This is for few cells."""
        matrix, lengths = self.equations(birth, cells).tocoo(), self.degree.lengths
        cells = self.allowed(birth, cells)
        rows: dict[int, dict[int, Any]] = {}
        for i, j, entry in zip(matrix.row.tolist(), matrix.col.tolist(), map(int, matrix.data), strict=True):
            rows.setdefault(i, {})[j] = entry * lengths[cells[j]] if lengths and i >= self._faces else entry
        return self._close(birth, nullity(map(in_integers, rows.values()), len(cells)) > 0)

    def _close(self, birth: int, has_cycle: bool) -> bool:
        if has_cycle:
            self.left.discard(birth)
        return has_cycle

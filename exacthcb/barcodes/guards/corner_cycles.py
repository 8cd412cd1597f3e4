"""The search by dissection shows a random modular cycle at each corner, and it is checked here.

The boundaries and the weights are taken afresh from the filtration, so the search never touched them.
"""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array

from exacthcb.algebra.modular.residues import Indices, Matrix, Sparse
from exacthcb.errors import SelfCheckError
from exacthcb.topology.filtration import Filtration, facet_positions
from exacthcb.topology.simplex import signed


def _boundaries(filtration: Filtration, dim: int, q: int) -> Sparse:
    """A row of residues for each cell of this dimension."""
    boundaries = facet_positions(filtration, dim)
    faces = np.array([face for own in boundaries for face in own], np.intp)
    residues = np.array([c % q for own in boundaries for _, c in signed(own)], np.int64)
    starts = np.cumsum([0, *map(len, boundaries)])
    return csr_array((residues, faces, starts), (len(boundaries), filtration.count(dim - 1)))


class CornerGuard:
    """It holds only arrays, so that a worker can have it. A cycle has an entry for each of `simplices`.

    `levels` are theirs, and `coface_levels` those of all cofaces, the positive ones too.
    """

    def __init__(
        self,
        filtration: Filtration,
        dim: int,
        simplices: Indices,
        levels: Indices,
        coface_levels: Indices,
        q: int,
    ) -> None:
        self.dim, self.q, self.levels, self.coface_levels = dim, q, levels, coface_levels
        self.faces = _boundaries(filtration, dim, q)[simplices].T
        self.cofaces = _boundaries(filtration, dim + 1, q)[:, simplices].tocsc()
        self.fault: str | None = None
        if weights := filtration.weights:
            own = (weights.get(filtration.layer(dim).simplices[place], 1) for place in simplices.tolist())
            lengths = np.array([w.denominator * pow(w.numerator, -1, q) % q for w in own], np.int64)
            self.cofaces.data = self.cofaces.data * np.repeat(lengths, np.diff(self.cofaces.indptr)) % q

    def _fault(self, born: int, until: int, cycle: Matrix) -> str | None:
        chain = np.zeros(len(self.levels), np.int64)
        chain[: len(cycle)] = cycle
        if not chain.any():
            return "is zero"
        if chain[np.searchsorted(self.levels, born, "right") :].any():
            return "has a simplex after its birth"
        if (self.faces @ chain % self.q).any():
            return "is no cycle"
        if ((self.cofaces @ chain)[: np.searchsorted(self.coface_levels, until, "right")] % self.q).any():
            return "dies too soon"
        return None

    def observe(self, corner: tuple[int, int], cycle: Matrix) -> None:
        self.fault = self.fault or self._fault(*corner, cycle)

    def confirm(self) -> None:
        """Only after the proof, since with an unlucky prime a positive coface may end a modular cycle."""
        if self.fault:
            raise SelfCheckError.because(
                f"in degree {self.dim}, the method 'certified' gave a bar a chain that {self.fault}"
            )

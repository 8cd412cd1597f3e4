"""The proof of a range's bars: at each corner, the rational cycles are as many as the modular ones.

See certified.md, §11. Nothing here trusts a proposal.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from exacthcb.algebra.modular.residues import Indices, Mask
from exacthcb.algebra.nullspace import nullity
from exacthcb.algebra.sparse import in_integers
from exacthcb.barcodes.methods.certified.degree import Degree

Bars = Counter[tuple[int, int]]  # how many have each pair of levels for their birth and death
_GROUND = 2**31 - 1


class Corner(NamedTuple):
    """The cycles on the simplices up to the level `born` that are orthogonal to cofaces up to `until`."""

    born: int
    until: int


def components(tails: Indices, heads: Indices, nodes: int) -> tuple[int, Any]:
    """The rank of a graph, and the component of each node."""
    graph = csr_array((np.ones(len(tails), bool), (tails, heads)), shape=(nodes, nodes))
    count, labels = connected_components(graph, directed=False)
    return nodes - count, labels


class Graphs:
    """The faces and the cofaces as the nodes of two graphs, in which most simplices are edges.

    The equations are multiplied by some signs. A simplex is *plain* if it then has at most one 1 and one -1
    on its faces, the same in its cofaces, and nothing else. `ends` has those four equations. One more node,
    the *ground*, stands for each that is missing or does not apply.
    """

    def __init__(self, degree: Degree, is_negated: Mask) -> None:
        self.degree, self.faces = degree, degree.boundaries.shape[1]
        self.terms = degree.equations.copy()
        self.terms.data *= np.where(is_negated, -1, 1)[self.terms.indices]
        entries, count = self.terms.tocoo(), len(degree.levels)
        self.ends = np.full((4, count), _GROUND, np.int32)
        slots, is_unit = 2 * (entries.col >= self.faces) + (entries.data < 0), abs(entries.data) == 1
        self.ends[slots[is_unit], entries.row[is_unit]] = entries.col[is_unit]
        self.is_plain = (self.ends < _GROUND).sum(axis=0) == np.diff(self.terms.indptr)

    def ground(self, until: int) -> int:
        """Its number, which is that of the equations that apply."""
        return int(self.faces + np.searchsorted(self.degree.coface_levels, until, "right"))

    def simplices(self, born: int) -> int:
        return int(np.searchsorted(self.degree.levels, born, "right"))

    def _nullity_of_sums(self, simplices: Indices, labels: Indices, ground: int) -> int:
        """The sum of the equations of each component but the ground's, on these simplices, with weights."""
        sums: dict[int, Counter[int]] = defaultdict(Counter)
        entries, lengths = self.terms[simplices].tocoo(), self.degree.lengths
        for j, equation, entry in zip(entries.row.tolist(), entries.col.tolist(), entries.data, strict=True):
            if equation < ground and labels[equation] != labels[ground]:
                weight: Any = lengths[simplices[j]] if lengths and equation >= self.faces else 1
                sums[labels[equation]][j] += int(entry) * weight
        rows = ({j: entry for j, entry in row.items() if entry} for row in sums.values())
        return nullity(map(in_integers, rows), len(simplices))

    def lower_bound(self, corner: Corner, is_chosen: Mask, is_apart: Mask) -> int:
        """Of the dimension of the corner's rational cycles. The masks give the sets A and C of the proof."""
        count, ground = self.simplices(corner.born), self.ground(corner.until)
        is_chosen, is_edge = is_chosen[:count], self.is_plain[:count] & ~is_apart[:count]
        edges, apart = np.flatnonzero(is_chosen & is_edge), np.flatnonzero(is_chosen & ~is_edge)
        ends = np.minimum(self.ends.take(edges, axis=1), ground)
        rank, labels = components(ends[0::2].ravel(), ends[1::2].ravel(), ground + 1)
        return len(edges) - rank + (self._nullity_of_sums(apart, labels, ground) if len(apart) else 0)


class UnprovedCorners:
    """Each corner that still needs a proof, with its modular dimension. Only a proof closes one."""

    def __init__(self, graphs: Graphs, new: Iterable[tuple[int, int]], bars: Bars) -> None:
        """The corners are those of the `new` bars. `bars` has all that are alive at their births."""
        self.graphs, self.left = graphs, dict[Corner, int]()
        births, deaths, counts = np.array([(*ends, n) for ends, n in bars.items()], np.intp).reshape(-1, 3).T
        cycles = np.append(0, np.cumsum(graphs.degree.is_positive))
        for birth, death in new:
            corner = Corner(birth, death - 1)
            modular = int(counts[(births <= birth) & (deaths >= death)].sum())
            cofaces = graphs.ground(corner.until) - graphs.faces
            if cycles[graphs.simplices(birth)] - cofaces < modular:
                self.left[corner] = modular

    def close(self, corner: Corner, is_chosen: Mask, is_apart: Mask) -> bool:
        if self.graphs.lower_bound(corner, is_chosen, is_apart) < self.left[corner]:
            return False
        del self.left[corner]
        return True

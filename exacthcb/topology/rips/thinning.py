"""The negative simplices of a clique filtration, found without listing the others. See certified.md, §9."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, groupby, islice

import numpy as np

from exacthcb.limits import Limits
from exacthcb.progress import track
from exacthcb.topology.cocycles import LivingCocycles
from exacthcb.topology.pairing import merge_components
from exacthcb.topology.rips.graph import ADVICE, Graph, listed

Clique = tuple[int, ...]


class _Neighbours:
    """Bit sets of neighbours: `now` by edges up to the present level, and `old` by edges before it."""

    def __init__(self, graph: Graph) -> None:
        self.now, self.old = [0] * graph.size, [0] * graph.size
        self._edges, self._levels = listed(graph.edges), graph.levels
        self._entered = 0
        self._newest: list[int] = []  # the vertices at which `now` and `old` differ

    def advance(self, level: int) -> None:
        """The levels must increase from call to call."""
        for vertex in self._newest:
            self.old[vertex] = self.now[vertex]
        self._newest = []
        while self._entered < len(self._levels) and (entry := self._levels[self._entered]) <= level:
            u, v = next(self._edges)
            self.now[u] |= 1 << v
            self.now[v] |= 1 << u
            if entry < level:
                self.old[u], self.old[v] = self.now[u], self.now[v]
            else:
                self._newest += u, v
            self._entered += 1

    def apexes(self, simplex: Clique) -> int:
        """The x for which a simplex of the present level is the last facet of simplex + x.

        Putting x in place of a vertex v gives an earlier facet if x < v, or if all its edges are old.
        """
        found, possible = 0, -1
        for v in simplex:
            possible &= self.now[v]
        for i, v in enumerate(simplex):
            found |= possible & ((1 << v) - 1)
            possible &= -1 << v
            rest = simplex[:i] + simplex[i + 1 :]
            for a, b in combinations(rest, 2):
                if not self.old[a] >> b & 1:
                    return found
            for other in rest:
                possible &= self.old[other]
        return found | possible

    def cofaces(self, simplex: Clique) -> Iterator[Clique]:
        """Those whose last facet is this simplex, less many that are the last facet of a coface themselves.

        Of two apexes w < x, simplex + x is the last facet of simplex + w + x if their edge is old, or
        if it is there now and w comes before the whole simplex.

        For the facet simplex + w comes earlier, and so does simplex - v + w + x if w < v. If w > v, then
        simplex - v + w and simplex - v + x are old, as is the edge, and so simplex - v + w + x is old.
        """
        apexes = self.apexes(simplex)
        while apexes:
            lowest = apexes & -apexes
            w = lowest.bit_length() - 1
            yield tuple(sorted((*simplex, w)))
            apexes &= ~(lowest | (self.now[w] if w < simplex[0] else self.old[w]))


def closes_triangle(graph: Graph) -> Iterator[bool]:
    """For each edge in turn, whether its ends have a common neighbour by the edges before it."""
    near = [0] * graph.size
    for u, v in track(listed(graph.edges), "looking for triangles", len(graph.edges)):
        yield near[u] & near[v] != 0
        near[u] |= 1 << v
        near[v] |= 1 << u


def _last_birth(graph: Graph, dim: int) -> int:
    """A level after which no class of this degree is born. An edge that closes a triangle bears none."""
    if dim > 1:
        return int(graph.levels.max(initial=0))
    return int(graph.levels[~np.fromiter(closes_triangle(graph), bool)].max(initial=0))


def negative_cliques(
    graph: Graph, dim: int, limits: Limits, stop_early: bool = True
) -> tuple[dict[Clique, int], Graph]:
    """The negative (dim+1)-simplices, in order with their levels, and the graph as far as it was searched.

    That is all of it, or with `stop_early`, up to a level from which the Betti number stays 0.
    """
    if dim == 0:
        pairs = merge_components(graph.size, listed(graph.edges), min)
        chosen = np.array(sorted(edge for edge in pairs.values() if edge is not None), dtype=np.int64)
        return dict(zip(listed(graph.edges[chosen]), graph.levels[chosen].tolist(), strict=True)), graph
    below, _ = negative_cliques(graph, dim - 1, limits, stop_early=False)
    simplices, levels = graph.cliques(dim, limits)
    last_birth = _last_birth(graph, dim) if stop_early else None
    neighbours, sweep = _Neighbours(graph), LivingCocycles()
    place: dict[Clique, int] = {}
    negative: dict[Clique, int] = {}
    supply = iter(track(listed(simplices), f"choosing simplices of dimension {dim + 1}", len(levels)))
    for level, tie in groupby(levels.tolist()):
        neighbours.advance(level)
        entering = list(islice(supply, len(list(tie))))
        for simplex in entering:
            place[simplex] = len(place)
            if simplex not in below:
                sweep.open(place[simplex])
        for coface in sorted([coface for simplex in entering for coface in neighbours.cofaces(simplex)]):
            if not sweep.living:
                break
            # `combinations` lists the facets in reverse, which can only change the sign of the boundary.
            if sweep.close([place[face] for face in combinations(coface, dim + 1)]):
                negative[coface] = level
        if last_birth is not None and level >= last_birth and not sweep.living:
            graph = graph.until(level)
            break
    total = graph.size + len(place) + len(negative)
    limits.check("max_simplices", total, "the part of the Rips complex that matters has {} simplices", ADVICE)
    return negative, graph

"""At every value, as many harmonic bars are alive as the Betti number says."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain

from exacthcb.algebra.values import spell_decimal
from exacthcb.errors import SelfCheckError
from exacthcb.markup import shorten
from exacthcb.topology.filtration import Filtration, facet_positions
from exacthcb.topology.pairing import Pairing, is_graph, ordinary_pairing

_MANY_EDGES = 200_000  # from here on, SciPy's speed is worth the time of its import


def _joining_edges(vertices: int, edges: Sequence[tuple[int, ...]]) -> list[int]:
    """Those that join two components. This shares no code with the method `union-find`."""
    components = [[vertex] for vertex in range(vertices)]
    joining = []
    for edge, (u, v) in enumerate(edges):
        if components[u] is not components[v]:
            smaller, larger = sorted((components[u], components[v]), key=len)
            larger += smaller
            for vertex in smaller:
                components[vertex] = larger
            joining.append(edge)
    return joining


def _joining_edges_by_scipy(vertices: int, edges: Sequence[tuple[int, ...]]) -> list[int]:
    """They are the shortest spanning forest, if edge i has the length i + 1."""
    import numpy as np
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import minimum_spanning_tree

    ends = np.fromiter(chain.from_iterable(edges), np.int32, 2 * len(edges))
    graph = csr_array((np.arange(1.0, len(edges) + 1), (ends[::2], ends[1::2])), (vertices, vertices))
    if graph.nnz < len(edges):  # parallel edges were added up
        return _joining_edges(vertices, edges)
    joining: list[int] = (np.sort(minimum_spanning_tree(graph).data).astype(np.int64) - 1).tolist()
    return joining


def _classes(filtration: Filtration, dim: int) -> tuple[Iterable[int], Iterable[int | None]]:
    """The simplices that raise the Betti number, and the cofaces that lower it."""
    if dim == 0 and is_graph(filtration):
        vertices, edges = filtration.count(0), facet_positions(filtration, 1)
        joining = _joining_edges if len(edges) < _MANY_EDGES else _joining_edges_by_scipy
        return range(vertices), joining(vertices, edges)
    pairs = ordinary_pairing(filtration, dim)
    return pairs.keys(), pairs.values()


def _changes(
    filtration: Filtration, dim: int, births: Iterable[int], deaths: Iterable[int | None]
) -> Counter[int]:
    """For each level, the births less the deaths."""
    levels, coface_levels = filtration.layer(dim).levels, filtration.layer(dim + 1).levels
    changes = Counter([levels[simplex] for simplex in births])
    changes.subtract(Counter([coface_levels[coface] for coface in deaths if coface is not None]))
    return changes


def check_living_bars(filtration: Filtration, dim: int, pairing: Pairing) -> None:
    """The pairing may lack bars of length zero, since those are never alive."""
    bars = _changes(filtration, dim, pairing.keys(), pairing.values())
    classes = _changes(filtration, dim, *_classes(filtration, dim))
    if dict(bars) == dict(classes):  # the usual case, and quick to see
        return
    living = betti = 0
    for level in sorted(bars.keys() | classes.keys()):
        living += bars[level]
        betti += classes[level]
        if living != betti:
            raise SelfCheckError.because(
                f"at {shorten(spell_decimal(filtration.value_at(level)), 60)}, the number of living bars "
                f"of degree {dim} is {living:,}, but the Betti number is {betti:,}"
            )

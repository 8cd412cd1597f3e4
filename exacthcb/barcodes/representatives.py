"""The cycle that represents one harmonic bar, computed without any other bar's."""

from __future__ import annotations

import bisect

from flint import fmpq

from exacthcb.algebra.nullspace import sparse_kernel
from exacthcb.algebra.subspace import project
from exacthcb.barcodes.bars import Bar
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.progress import announce, stage
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration, facet_positions, per_degree, positions, squared_lengths
from exacthcb.topology.pairing import is_graph, negative_simplices
from exacthcb.topology.spaces import cocycle_equations, cycle_equations

_LONG_RUN = 8000  # negative simplices before the bar's own


def shortest_cycle(filtration: Filtration, dim: int, birth: int, death: int | None, limits: Limits) -> Chain:
    """The shortest cycle that has coefficient 1 on simplex `birth`, uses no later simplex, and is
    orthogonal to the boundary of every simplex before `death`.

    Without the coefficient these conditions define a space V, and the answer is the projection of
    the birth simplex on V, rescaled. Negative simplices suffice: they span the others' boundaries.
    """
    if dim == 0 and is_graph(filtration):
        return _component(filtration, birth, death)
    width = birth + 1
    before = (c for c in negative_simplices(filtration, dim + 1) if death is None or c < death)
    equations = cocycle_equations(filtration, dim, width, before) + cycle_equations(filtration, dim, width)
    nearest = project(
        sparse_kernel(equations, width, limits), [0] * birth + [1], squared_lengths(filtration, dim)
    )
    return Chain.of(zip(filtration.layer(dim).simplices, (x / nearest[birth] for x in nearest), strict=False))


@per_degree
def _incident_edges(filtration: Filtration, dim: int) -> list[list[tuple[int, int]]]:
    incident: list[list[tuple[int, int]]] = [[] for _ in filtration.layer(0).simplices]
    for edge, (a, b) in enumerate(facet_positions(filtration, 1)):
        incident[a].append((edge, b))
        incident[b].append((edge, a))
    return incident


def _component(filtration: Filtration, birth: int, death: int | None) -> Chain:
    """In degree 0, the shortest cycle is the birth vertex's component, each vertex times its weight."""
    incident = _incident_edges(filtration, 0)
    found, queue = {birth}, [birth]
    for vertex in queue:
        for edge, other in incident[vertex]:
            if (death is None or edge < death) and other not in found:
                found.add(other)
                queue.append(other)
    cells, lengths = filtration.layer(0).simplices, squared_lengths(filtration, 0)
    return Chain.of((cells[v], lengths[birth] / lengths[v] if lengths else fmpq(1)) for v in queue)


@stage("solving for a representative")
def representative(filtration: Filtration, bar: Bar, limits: Limits = DEFAULT_LIMITS) -> Chain:
    filtration = filtration.thinned(bar.dim)
    birth = positions(filtration, bar.dim)[bar.birth_simplex or ()]
    death = positions(filtration, bar.dim + 1)[bar.death_simplex] if bar.death_simplex else None
    if bisect.bisect(negative_simplices(filtration, bar.dim), birth) > _LONG_RUN:
        announce(
            "a cycle that spreads over so many cells has thousands of digits in each, and may take hours; "
            "a lower --threshold or a smaller crop would be quick"
        )
    return shortest_cycle(filtration, bar.dim, birth, death, limits)

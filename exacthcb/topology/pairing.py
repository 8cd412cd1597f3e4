"""The ordinary persistence pairing over the rationals. Simplices are named by their places in layers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from flint import fmpq

from exacthcb.algebra.sparse import SparseVector, reduce_columns
from exacthcb.progress import track
from exacthcb.topology.cocycles import Cocycle, LivingCocycles
from exacthcb.topology.filtration import Filtration, facet_positions, per_degree
from exacthcb.topology.simplex import signed

Pairing = Mapping[int, int | None]
"""For each positive p-simplex, the (p+1)-simplex that ends its bar, or None."""


def boundary_vector(faces: tuple[int, ...]) -> SparseVector:
    return {face: fmpq(sign) for face, sign in signed(faces)}


def merge_components(
    vertices: int, edges: Iterable[Sequence[int]], survivor: Callable[[int, int], int]
) -> Pairing:
    """Degree 0 by union-find. A component is named by one vertex; `survivor` picks the name at a merge."""
    parent = list(range(vertices))
    pairs: dict[int, int | None] = dict.fromkeys(parent)

    def component(vertex: int) -> int:
        while parent[vertex] != vertex:
            parent[vertex] = parent[parent[vertex]]  # shortens the path for next time
            vertex = parent[vertex]
        return vertex

    components = vertices
    for edge, (u, v) in enumerate(edges):
        a, b = component(u), component(v)
        if a != b:
            kept, ended = (a, b) if survivor(a, b) == a else (b, a)
            parent[ended] = kept
            pairs[ended] = edge
            components -= 1
        if components == 1:
            break
    return pairs


def is_graph(filtration: Filtration) -> bool:
    """Whether the boundary of every edge is one vertex less another, as union-find needs."""
    return filtration.is_simplicial or all(
        len(faces) == 2 and (type(faces) is tuple or sorted(c for _, c in signed(faces)) == [-1, 1])
        for faces in facet_positions(filtration, 1)
    )


class Cohomology(NamedTuple):
    """The ordinary pairing, with the cocycle of each positive simplex."""

    pairs: Pairing
    cocycles: Mapping[int, Cocycle]


@per_degree
def cohomology(filtration: Filtration, dim: int) -> Cohomology:
    """A positive simplex enters just before the first coface that needs it, which changes no pair."""
    negative = set(negative_simplices(filtration, dim))
    pairs: dict[int, int | None] = {s: None for s in range(filtration.count(dim)) if s not in negative}
    sweep, cocycles, entered = LivingCocycles(), {}, 0
    for coface, faces in enumerate(track(facet_positions(filtration, dim + 1), "ordinary persistence")):
        last = max(faces, default=-1)
        while entered <= last:
            if entered in pairs:
                sweep.open(entered)
            entered += 1
        if sweep.living and (ended := sweep.close(faces)):
            simplex, cocycle = ended
            pairs[simplex], cocycles[simplex] = coface, cocycle
    untouched: dict[int, Cocycle] = {simplex: {simplex: 1} for simplex in pairs if simplex >= entered}
    return Cohomology(pairs, cocycles | sweep.living | untouched)


@per_degree
def ordinary_pairing(filtration: Filtration, dim: int) -> Pairing:
    if not filtration.count(dim):
        return {}
    if dim == 0 and is_graph(filtration):
        return merge_components(filtration.count(0), facet_positions(filtration, 1), min)
    return cohomology(filtration, dim).pairs


def relevant_pairs(filtration: Filtration, dim: int) -> Pairing:
    """The ordinary pairs, less those after the value from which the Betti number stays 0."""
    pairs = ordinary_pairing(filtration, dim)
    if None in pairs.values():
        return pairs
    births, deaths = filtration.layer(dim).levels, filtration.layer(dim + 1).levels
    last = max((deaths[c] for s, c in pairs.items() if c is not None and births[s] < deaths[c]), default=-1)
    return {simplex: coface for simplex, coface in pairs.items() if births[simplex] <= last}


def negative_simplices(filtration: Filtration, dim: int) -> list[int]:
    """The simplices of this dimension whose boundaries are independent of those before them."""
    return sorted(death for death in ordinary_pairing(filtration, dim - 1).values() if death is not None)


def opening_cycles(filtration: Filtration, dim: int, positive: list[int]) -> Iterator[SparseVector]:
    """For each of these positive simplices σ, the one cycle that is σ plus earlier negative simplices."""
    faces = facet_positions(filtration, dim)
    last = max(positive, default=-1)
    order = [simplex for simplex in negative_simplices(filtration, dim) if simplex < last] + positive
    columns = ((simplex, boundary_vector(faces[simplex])) for simplex in order)
    return (r.combination for r in reduce_columns(columns, max, combinations=True) if r.pivot is None)

"""The ordinary persistence pairing over the rationals. Simplices are named by their places in layers."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from itertools import chain, islice

from flint import fmpq

from exacthcb.algebra.sparse import SparseVector, reduce_columns
from exacthcb.progress import track
from exacthcb.topology.filtration import Filtration, facet_positions, per_degree

Pairing = Mapping[int, int | None]
"""For each positive p-simplex, the (p+1)-simplex that ends its bar, or None."""

SIGNS = (fmpq(1), fmpq(-1))
_MANY = 50_000


def boundary_vector(faces: tuple[int, ...]) -> SparseVector:
    return {face: SIGNS[i & 1] for i, face in enumerate(faces)}


def coboundary_vectors(filtration: Filtration, dim: int) -> list[SparseVector]:
    """The columns of the coboundary matrix, one for each simplex of this dimension."""
    if filtration.count(dim + 1) > _MANY:
        return _coboundary_vectors_by_sorting(filtration, dim)
    columns: list[SparseVector] = [{} for _ in filtration.layer(dim).simplices]
    signs = SIGNS * (filtration.dimension + 1)
    for coface, faces in enumerate(facet_positions(filtration, dim + 1)):
        for face, sign in zip(faces, signs, strict=False):
            columns[face][coface] = sign
    return columns


def _coboundary_vectors_by_sorting(filtration: Filtration, dim: int) -> list[SparseVector]:
    """The same, filling one column after another, which spares the cache."""
    import numpy as np

    faces = np.fromiter(chain.from_iterable(facet_positions(filtration, dim + 1)), dtype=np.int64)
    cofaces, sides = np.divmod(np.argsort(faces, kind="stable"), dim + 2)
    entries = zip(cofaces.tolist(), map((SIGNS * (dim + 1)).__getitem__, sides.tolist()), strict=True)
    return [dict(islice(entries, n)) for n in np.bincount(faces, minlength=filtration.count(dim)).tolist()]


def merge_components(filtration: Filtration, survivor: Callable[[int, int], int]) -> Pairing:
    """Degree 0 by union-find. A component is named by one vertex; `survivor` picks the name at a merge."""
    parent = list(range(filtration.count(0)))
    pairs: dict[int, int | None] = dict.fromkeys(parent)
    for edge, (a, b) in enumerate(facet_positions(filtration, 1)):
        while parent[a] != a:
            parent[a] = a = parent[parent[a]]
        while parent[b] != b:
            parent[b] = b = parent[parent[b]]
        if a != b:
            parent[a] = parent[b] = kept = survivor(a, b)
            pairs[a + b - kept] = edge
    return pairs


@per_degree
def ordinary_pairing(filtration: Filtration, dim: int) -> Pairing:
    """By cohomology with clearing: the coboundary of a negative simplex would reduce to zero."""
    if not filtration.count(dim):
        return {}
    if dim == 0:
        return merge_components(filtration, min)
    cleared = set(ordinary_pairing(filtration, dim - 1).values())
    columns = coboundary_vectors(filtration, dim)

    def positive() -> Iterator[tuple[int, SparseVector]]:
        for simplex in track(range(len(columns) - 1, -1, -1), f"ordinary persistence, degree {dim}"):
            if simplex not in cleared:
                yield simplex, columns[simplex]

    return dict(sorted((reduced.key, reduced.pivot) for reduced in reduce_columns(positive(), min)))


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

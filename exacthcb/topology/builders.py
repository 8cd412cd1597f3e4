"""Filtrations from less than a full list: vertex values, top simplices, or values that rounding spoiled."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from exacthcb.algebra.values import Endpoint, Number, endpoint
from exacthcb.errors import InputError, expect
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.topology.filtration import Coordinates, Filtration, exact_entries
from exacthcb.topology.simplex import Simplex, Vertex, Vertices, as_simplex, as_vertex, facets, name

Entries = list[tuple[Simplex, Endpoint]]


def closure(simplices: Iterable[Simplex], limits: Limits = DEFAULT_LIMITS) -> list[Simplex]:
    """The simplices with all their faces, each once, from the highest dimension down."""
    layers: dict[int, dict[Simplex, None]] = {}
    for simplex in simplices:
        layers.setdefault(len(simplex), {})[simplex] = None
    top = max(layers, default=0)
    limits.check("max_simplices", 2**top - 1, f"a simplex with {top} vertices has {{}} faces")
    limits.check("max_dimension", top - 1, "a simplex has dimension {}")
    found: list[Simplex] = []
    for size in range(top, 0, -1):
        found += layers.pop(size)
        below = layers.setdefault(size - 1, {})
        start = len(found) - 1
        while start >= 0 and len(found[start]) == size:
            below.update(dict.fromkeys(facets(found[start])))
            if len(found) + len(below) > limits.max_simplices:
                limits.check("max_simplices", len(found) + len(below), "the faces make at least {} simplices")
            start -= 1
    return found


def lower_star(
    simplices: Iterable[Vertices] | Filtration,
    vertex_values: Mapping[Vertex, Number] | Iterable[Number],
    *,
    coordinates: Coordinates | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Filtration:
    """Each simplex, and each of its faces, enters at the largest value of its vertices.

    The top simplices suffice. A sequence of values belongs to the vertices 0, 1, 2, ...

    Parameters
    ----------
    simplices : iterable of vertices
        The top simplices, or all.
    vertex_values : sequence or dict
        The value of each vertex.
    coordinates : dict, optional
        A point for each vertex. They place it in drawings, and play no other part.
    limits : Limits, optional
        Bounds on size and work.

    Returns
    -------
    Filtration

    Raises
    ------
    InputError
        If a vertex has no value.

    Notes
    -----
    See the setting of Theorem 4 of the paper.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.lower_star([(0, 1, 2)], [0, 10, 3]).value([0, 2])
    Fraction(3, 1)
    """
    expect(simplices, Iterable, "a list of simplices")
    expect(vertex_values, Iterable, "a list or a dict of values")
    heights: dict[Vertex, Endpoint] = {}
    for label, number in (
        vertex_values.items() if isinstance(vertex_values, Mapping) else enumerate(vertex_values)
    ):
        vertex = as_vertex(label)
        try:
            heights[vertex] = endpoint(number)
        except InputError as error:
            raise InputError(f"the value of vertex {name((vertex,))}: {error}") from None
    max_degree = simplices.max_degree if isinstance(simplices, Filtration) else None
    listed = simplices.simplices() if isinstance(simplices, Filtration) else list(map(as_simplex, simplices))
    for simplex in listed:
        for vertex in simplex:
            if vertex not in heights:
                raise InputError(f"vertex {name((vertex,))} of simplex {name(simplex)} has no value")
    complete = closure([*listed, *((vertex,) for vertex in heights)], limits)
    entries = [(simplex, max(heights[vertex] for vertex in simplex)) for simplex in complete]
    return Filtration(entries, max_degree=max_degree, coordinates=coordinates)


def add_faces(entries: Iterable[tuple[Vertices, Number]], limits: Limits = DEFAULT_LIMITS) -> Entries:
    """The entries, followed by each missing face at the value of its first coface.

    Parameters
    ----------
    entries : iterable of (vertices, value)
        Simplices with their values.
    limits : Limits, optional
        Bounds on size and work.

    Returns
    -------
    list of (simplex, value)

    Raises
    ------
    LimitError
        If the faces are too many.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> len(hcb.Filtration(hcb.add_faces([([1, 2, 3], 5)])))
    7
    """
    simplices, values = exact_entries(entries)
    given = dict(zip(simplices, values, strict=True))
    added: dict[Simplex, Endpoint] = {}
    for simplex in closure(simplices, limits):
        value = given[simplex] if simplex in given else added[simplex]
        for face in facets(simplex):
            if face not in given and (face not in added or value < added[face]):
                added[face] = value
    return [*zip(simplices, values, strict=True), *added.items()]


class Change(NamedTuple):
    simplex: Simplex
    old: Endpoint
    new: Endpoint


def repair_order(entries: Iterable[tuple[Vertices, Number]]) -> tuple[Entries, list[Change]]:
    """The entries with each simplex delayed until its faces are there, and what that changed.

    Parameters
    ----------
    entries : iterable of (vertices, value)
        Simplices with their values.

    Returns
    -------
    tuple
        The repaired entries, and a list of the changes.

    Raises
    ------
    InputError
        If an entry is not a pair of vertices and a value.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> entries, changes = hcb.repair_order([([0], 0), ([1], 5), ([0, 1], 2)])
    >>> hcb.Filtration(entries).value([0, 1]), len(changes)
    (Fraction(5, 1), 1)
    """
    simplices, values = exact_entries(entries)
    repaired: dict[Simplex, Endpoint] = {}
    changes = []
    for i in sorted(range(len(simplices)), key=lambda i: len(simplices[i])):
        value = max([values[i], *(repaired[face] for face in facets(simplices[i]) if face in repaired)])
        if value != values[i]:
            changes.append(Change(simplices[i], values[i], value))
        repaired[simplices[i]] = values[i] = value
    return list(zip(simplices, values, strict=True)), changes

"""Filtrations from less than a full list: vertex values, top simplices, or values that rounding spoiled."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from exacthcb.algebra.values import Endpoint, Number, endpoint, rank_values
from exacthcb.errors import InputError, expect
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.topology.cells import Cell, NumberedCell, Polygon
from exacthcb.topology.filtration import Coordinates, Filtration, exact_entries
from exacthcb.topology.simplex import (
    AnyCell,
    Vertex,
    Vertices,
    as_cell,
    as_vertex,
    dimension_of,
    facets,
    name,
)

C = TypeVar("C", bound=AnyCell)
Entries = list[tuple[AnyCell, Endpoint]]


def closure(simplices: Iterable[C], limits: Limits = DEFAULT_LIMITS) -> list[C]:
    """The cells with all their faces, each once, from the highest dimension down."""
    layers: dict[int, dict[C, None]] = {}
    for simplex in simplices:
        layers.setdefault(dimension_of(simplex), {})[simplex] = None
    top = max(layers, default=-1)
    limits.check("max_simplices", 2 ** (top + 1) - 1, f"a simplex with {top + 1} vertices has {{}} faces")
    limits.check("max_dimension", top, "a simplex has dimension {}")
    found: list[C] = []
    for dim in range(top, -1, -1):
        layer, below = list(layers.pop(dim)), layers.setdefault(dim - 1, {})
        found += layer
        for simplex in reversed(layer):
            below.update(dict.fromkeys(facets(simplex)))
            if len(found) + len(below) > limits.max_simplices:
                limits.check("max_simplices", len(found) + len(below), "the faces make at least {} simplices")
    return found


def vertices_of(cell: AnyCell) -> Sequence[Vertex]:
    if isinstance(cell, Polygon):
        return cell.corners
    if isinstance(cell, NumberedCell) and cell.boundary:  # such as a hexahedron of a mesh
        return list(dict.fromkeys(vertex for face in cell.boundary for vertex in vertices_of(face)))
    if isinstance(cell, Cell):
        raise InputError(f"{cell} has no labelled vertices; from_image gives a cubical complex its values")
    return cell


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
    vertex_values : sequence, dict or pandas Series
        The value of each vertex. A Series goes by its labels.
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
    pairs = vertex_values.items() if hasattr(vertex_values, "items") else enumerate(vertex_values)
    for label, number in pairs:
        if (vertex := as_vertex(label)) in heights:
            raise InputError(f"vertex {name((vertex,))} has two values")
        try:
            heights[vertex] = endpoint(number)
        except InputError as error:
            raise InputError(f"the value of vertex {name((vertex,))}: " + error.message) from None
    if -math.inf in heights.values():
        raise InputError("the value of a vertex cannot be -inf")
    if hasattr(simplices, "to_numpy"):
        simplices = simplices.to_numpy()
    listed = simplices.simplices() if isinstance(simplices, Filtration) else list(map(as_cell, simplices))
    for simplex in listed:
        for vertex in vertices_of(simplex):
            if vertex not in heights:
                raise InputError(f"vertex {name((vertex,))} of simplex {name(simplex)} has no value")
    finite = {vertex: height for vertex, height in heights.items() if not isinstance(height, float)}
    values, ranks = rank_values(list(finite.values()))
    level = dict.fromkeys(heights, len(values)) | dict(zip(finite, ranks, strict=True))
    cells = closure([*listed, *((vertex,) for vertex in heights)], limits)
    levels = [max(map(level.__getitem__, vertices_of(cell))) for cell in cells]
    if isinstance(simplices, Filtration):
        made = Filtration.from_levels(cells, levels, values, simplices.max_degree, coordinates)
        return Filtration(made, weights={cell: w for cell, w in simplices.weights.items() if cell in made})
    return Filtration.from_levels(cells, levels, values, None, coordinates)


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
    added: dict[AnyCell, Endpoint] = {}
    for simplex in closure(simplices, limits):
        value = given[simplex] if simplex in given else added[simplex]
        for face in facets(simplex):
            if face not in given and (face not in added or value < added[face]):
                added[face] = value
    return [*zip(simplices, values, strict=True), *added.items()]


class Change(NamedTuple):
    simplex: AnyCell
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
    repaired: dict[AnyCell, Endpoint] = {}
    changes = []
    for i in sorted(range(len(simplices)), key=lambda i: dimension_of(simplices[i])):
        value = max([values[i], *(repaired[face] for face in facets(simplices[i]) if face in repaired)])
        if value != values[i]:
            changes.append(Change(simplices[i], values[i], value))
        repaired[simplices[i]] = values[i] = value
    return list(zip(simplices, values, strict=True)), changes

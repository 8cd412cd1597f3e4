"""Vietoris-Rips filtrations. A simplex enters at the length of its longest edge."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from exacthcb.algebra.decimals import rounded
from exacthcb.algebra.values import (
    Endpoint,
    Number,
    RootValues,
    Value,
    endpoint,
    is_rounded_time,
    last_rounding_to,
    rank_values,
    rational,
    spell_decimal,
)
from exacthcb.errors import InputError, LimitError, ReadingWarning
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.markup import plural
from exacthcb.messages import option
from exacthcb.progress import stage
from exacthcb.topology.filtration import Coordinates, Filtration, as_degree
from exacthcb.topology.rips.filtration import RipsFiltration
from exacthcb.topology.rips.graph import ADVICE, Graph, Integers, in_order
from exacthcb.topology.rips.matrices import (
    ADJACENCY,
    NEIGHBOURS,
    Edges,
    edges_of_matrix,
    looks_like_adjacency,
    table_of,
    threshold_advice,
)
from exacthcb.topology.rips.neighbours import candidates, sparse_radius
from exacthcb.topology.simplex import Vertex, as_vertex, vertex_key


@stage("measuring distances")
def rips_from_points(
    points: Iterable[Iterable[Number]],
    threshold: Number | None = None,
    max_degree: int = 1,
    *,
    labels: Sequence[Vertex] | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Filtration:
    """The Rips filtration of rational points: a simplex enters at the length of its longest edge.

    Squared distances are compared as integers, so ties stay ties. Only the edges are built at once; each
    question then builds the simplices that it needs.

    Parameters
    ----------
    points : array_like
        One point a row. A float stands for its exact binary value. Of a data frame, ids, labels and dates are
        set aside.
    threshold : number, optional
        The longest edge that enters.
    max_degree : int, default 1
        The highest degree whose bars will be asked for.
    labels : sequence, optional
        The vertices' names; by default 0, 1, 2, ...
    limits : Limits, optional
        Bounds on size and work.

    Returns
    -------
    Filtration

    Raises
    ------
    InputError
        If a coordinate is no finite number, or the rows differ in length.
    LimitError
        If the edges are too many.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> square = hcb.rips_from_points([(0, 0), (1, 0), (1, 1), (0, 1)])
    >>> hcb.harmonic_barcode(square, 1).intervals()
    [<Span [1, sqrt(2))>]
    """
    rows = table_of(points, rational)
    radius = _radius(threshold)
    scale = math.lcm(*{x.denominator for row in rows for x in row})
    lowest = [min(axis) for axis in zip(*rows, strict=True)]
    grid = [[int((x - low) * scale) for x, low in zip(row, lowest, strict=True)] for row in rows]
    largest = sum(max(axis) ** 2 for axis in zip(*grid, strict=True))  # no squared distance is larger
    reach = largest if radius is None else min(largest, math.floor(radius * radius * scale**2))
    try:
        pairs = candidates(grid, reach if reach < largest else None, limits)
    except LimitError as error:
        raise LimitError(error.message + _workable_threshold(grid, scale, limits)) from None
    integers = np.int64 if largest < 2**63 else object  # Python's own, where int64 could overflow
    squares = np.zeros(len(pairs), dtype=integers)
    for axis in np.array(grid, dtype=integers).T:
        step = axis[pairs[:, 0]] - axis[pairs[:, 1]]
        squares += step * step
    near = squares <= reach
    distinct, levels = rank_integers(np.concatenate([np.zeros(1, dtype=integers), squares[near]]))
    names = _labels(labels, len(rows))
    coordinates: Coordinates = dict(zip(names, rows, strict=True))
    return _rips(
        names, pairs[near], levels[1:], RootValues(distinct, scale**2), max_degree, limits, coordinates
    )


def _workable_threshold(grid: Sequence[Sequence[int]], scale: int, limits: Limits) -> str:
    """As a further sentence of a refusal. An edge needs about one triangle, and a margin."""
    neighbours = min(NEIGHBOURS, limits.max_simplices // (2 * len(grid)) - 1, len(grid) - 1)
    if neighbours < 1 or not (radius := sparse_radius(grid, neighbours)):
        return ""
    threshold = rounded(Fraction(radius, scale), 2)
    return (
        ". With " + option("threshold", threshold) + f", a point has about {plural(neighbours, 'neighbour')}"
    )


def rank_integers(numbers: Any) -> tuple[Any, Integers]:
    """The distinct numbers in increasing order, and the place of each given number among them."""
    if numbers.dtype != object:
        distinct, places = np.unique(numbers, return_inverse=True)
        return distinct, places
    given = numbers.tolist()
    order = np.array(sorted(range(len(given)), key=given.__getitem__))  # NumPy sorts objects slowly
    ordered = numbers[order]
    is_new = np.concatenate([[True], ordered[1:] != ordered[:-1]])
    places = np.empty(len(given), dtype=np.int64)
    places[order] = np.cumsum(is_new) - 1
    return ordered[is_new], places


def rips_from_distances(
    matrix: Any,
    threshold: Number | None = None,
    max_degree: int = 1,
    *,
    labels: Sequence[Vertex] | None = None,
    symmetrize: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Filtration:
    """The Rips filtration of a distance matrix: square, lower triangular by rows, or SciPy sparse.

    Parameters
    ----------
    matrix : array_like or sparse matrix
        The distances. `inf`, and a pair that a sparse matrix does not store, is an edge that never enters.
    threshold : number, optional
        The longest edge that enters.
    max_degree : int, default 1
        The highest degree whose bars will be asked for.
    labels : sequence, optional
        The vertices' names; by default 0, 1, 2, ...
    symmetrize : str, optional
        Accept unequal mirror cells, and take the "min", "max", "mean", "lower" or "upper".
    limits : Limits, optional
        Bounds on size and work.

    Returns
    -------
    Filtration

    Raises
    ------
    InputError
        If a distance is negative, the diagonal is not zero, or the matrix is not symmetric.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.rips_from_distances([[0, 1, 2], [1, 0, 3], [2, 3, 0]]).value([0, 1, 2])
    Fraction(3, 1)
    """
    size, found = edges_of_matrix(matrix, symmetrize)
    edges = list(found)
    if not hasattr(matrix, "tocoo") and looks_like_adjacency(edges):
        warnings.warn(ADJACENCY, ReadingWarning, stacklevel=2)
    return rips_from_edges(size, edges, threshold, max_degree, labels=labels, limits=limits)


def rips_from_edges(
    size: int,
    edges: Edges,
    threshold: Number | None = None,
    max_degree: int = 1,
    *,
    labels: Sequence[Vertex] | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Filtration:
    """The Rips filtration on the points 0 to size - 1, from checked (i, j, length) with j < i."""
    limits.check("max_simplices", size, "there are {} points")
    radius = _radius(threshold)
    near = [
        (i, j, length)
        for i, j, length in edges
        if not isinstance(length, float) and (radius is None or length <= radius)
    ]
    if size + len(near) > limits.max_simplices:
        advice = threshold_advice((length for _, _, length in near), size / 2)
        limits.check("max_simplices", size + len(near), "the Rips complex has {} vertices and edges", advice)
    values, ranks = rank_values([Fraction(0), *(length for _, _, length in near)])
    pairs = np.array([edge[:2] for edge in near], np.int64).reshape(-1, 2)
    return _rips(
        _labels(labels, size), pairs, np.array(ranks[1:], np.int64), values, max_degree, limits, None
    )


def _radius(threshold: Number | None) -> Value | None:
    """A float takes in the lengths that round to it, so 0.3 keeps an edge of length 3/10."""
    radius: Endpoint = math.inf if threshold is None else endpoint(threshold)
    if radius < 0:
        raise InputError(f"a threshold is a length, and {spell_decimal(radius)} is negative")
    if isinstance(radius, float):
        return None
    return last_rounding_to(threshold) if radius and is_rounded_time(threshold) else radius


def _labels(labels: Sequence[Vertex] | None, size: int) -> Sequence[Vertex]:
    if labels is None:
        return range(size)
    names = [as_vertex(label) for label in labels]
    if not len(set(names)) == len(names) == size:
        raise InputError(f"{size} points need {size} different labels")
    return names


def _rips(
    labels: Sequence[Vertex],
    pairs: Integers,
    levels: Integers,
    values: Sequence[Value],
    max_degree: int,
    limits: Limits,
    coordinates: Coordinates | None,
) -> Filtration:
    """Number the vertices in the order of their labels, since that order breaks the ties."""
    limits.check("max_dimension", as_degree(max_degree), "the degree is {}")
    limits.check(
        "max_simplices", len(labels) + len(pairs), "the Rips complex has {} vertices and edges", ADVICE
    )
    if not isinstance(labels, range):
        order = sorted(range(len(labels)), key=lambda i: vertex_key(labels[i]))
        labels, pairs = [labels[i] for i in order], np.argsort(order).astype(np.int64)[pairs]
    graph = Graph(len(labels), *in_order(np.sort(pairs, axis=1), levels))
    return RipsFiltration(graph, labels, values, as_degree(max_degree), limits, coordinates)

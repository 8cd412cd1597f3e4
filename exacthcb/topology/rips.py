"""Vietoris-Rips filtrations. A simplex enters at the length of its longest edge."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from operator import mul, sub
from typing import Any, TypeVar

from exacthcb.algebra.surd import sqrt
from exacthcb.algebra.values import Endpoint, Number, Value, endpoint, rank_values, rational, spell_decimal
from exacthcb.errors import InputError
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.progress import track
from exacthcb.topology.distances import Edges, edges_of_matrix, table_of
from exacthcb.topology.filtration import Coordinates, Filtration, as_degree
from exacthcb.topology.neighbours import candidates
from exacthcb.topology.simplex import Simplex, Vertex, as_vertex, vertex_key

T = TypeVar("T")
_ADVICE = "set a lower --threshold or a lower --dim"


def rips_from_points(
    points: Iterable[Iterable[Number]],
    threshold: Number | None = None,
    max_degree: int = 1,
    *,
    labels: Sequence[Vertex] | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Filtration:
    """The Rips filtration of rational points, up to and including the length `threshold`.

    Squared distances are compared as integers, so ties stay ties; the values are lengths.
    """
    rows = table_of(points, rational)
    radius = _radius(threshold)
    scale = math.lcm(*{x.denominator for row in rows for x in row})
    grid = [[x.numerator * (scale // x.denominator) for x in row] for row in rows]
    reach = sum((max(axis) - min(axis)) ** 2 for axis in zip(*grid, strict=True))
    if radius is not None and radius * radius * scale**2 < reach:
        reach = math.floor(radius * radius * scale**2)
    else:
        check_complete(len(grid), max_degree, limits)

    def neighbours() -> Iterator[dict[int, int]]:
        for point, others in zip(grid, candidates(grid, reach), strict=True):
            near = {}
            for j in others:
                step = list(map(sub, point, grid[j]))
                if (square := sum(map(mul, step, step))) <= reach:
                    near[j] = square
            yield near

    def ranked(squares: list[int]) -> tuple[list[Value], list[int]]:
        level = {square: i for i, square in enumerate(sorted({0, *squares}))}
        return [sqrt(Fraction(square, scale**2)) for square in level], [level[s] for s in squares]

    names = _labels(labels, len(rows))
    return _clique_filtration(
        names, neighbours(), ranked, max_degree, limits, dict(zip(names, rows, strict=True))
    )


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

    `inf`, and a pair that a sparse matrix does not store, is an edge that never enters. An
    asymmetric matrix is an error unless `symmetrize` is "min", "max", "mean", "lower" or "upper".
    """
    size, edges = edges_of_matrix(matrix, symmetrize)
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
    near: dict[int, dict[int, Value]] = {}
    for i, j, length in edges:
        if not isinstance(length, float) and (radius is None or length <= radius):
            near.setdefault(i, {})[j] = length

    def ranked(lengths: list[Value]) -> tuple[list[Value], list[int]]:
        values, levels = rank_values([*lengths, Fraction(0)])
        return values, levels[:-1]

    neighbours = (near.get(i, {}) for i in range(size))
    return _clique_filtration(_labels(labels, size), neighbours, ranked, max_degree, limits, None)


def _radius(threshold: Number | None) -> Value | None:
    radius: Endpoint = math.inf if threshold is None else endpoint(threshold)
    if radius < 0:
        raise InputError(f"a threshold is a length, and {spell_decimal(radius)} is negative")
    return None if isinstance(radius, float) else radius


def _labels(labels: Sequence[Vertex] | None, size: int) -> Sequence[Vertex]:
    if labels is None:
        return range(size)
    names = [as_vertex(label) for label in labels]
    if not len(set(names)) == len(names) == size:
        raise InputError(f"{size} points need {size} different labels")
    return names


def check_complete(size: int, max_degree: int, limits: Limits, bound: str = "") -> None:
    """Refuse a Rips complex in which every edge enters, if it is too large."""
    limits.check("max_dimension", as_degree(max_degree), "the degree is {}")
    total = sum(math.comb(size, k) for k in range(1, max_degree + 3))
    limits.check(
        "max_simplices",
        total,
        f"the Rips complex of {bound}{size:,} points has {bound}{{}} simplices",
        _ADVICE,
    )


def _clique_counts(lower: Sequence[Mapping[int, object]], common: set[int], more: int) -> Iterator[int]:
    """Numbers that sum to the count of cliques of up to `more` vertices inside `common`."""
    yield len(common)
    if more > 1:
        for vertex in common:
            if inner := lower[vertex].keys() & common:
                yield from _clique_counts(lower, inner, more - 1)


def _clique_filtration(
    labels: Sequence[Vertex],
    neighbours: Iterable[dict[int, T]],
    ranked: Callable[[list[T]], tuple[list[Value], list[int]]],
    max_degree: int,
    limits: Limits,
    coordinates: Coordinates | None,
) -> Filtration:
    """Count the cliques while the graph arrives, vertex by vertex, and only then build them."""
    limits.check("max_dimension", as_degree(max_degree), "the degree is {}")
    graph: list[dict[int, T]] = []
    total = len(labels)
    for near in track(neighbours, "finding neighbours", len(labels)):
        graph.append(near)
        for count in _clique_counts(graph, set(near), max_degree + 1):
            total += count
            if total > limits.max_simplices:
                limits.check("max_simplices", total, "the Rips complex has at least {} simplices", _ADVICE)
    values, edge_levels = ranked([length for near in graph for length in near.values()])
    supply = iter(edge_levels)
    lower = [{j: next(supply) for j in near} for near in graph]
    simplices: list[Simplex] = []
    levels: list[int] = []

    def extend(clique: Simplex, options: dict[int, int], more: int) -> None:
        """`options` maps each lower common neighbour to the level at which it joins the clique."""
        simplices.extend([(vertex, *clique) for vertex in options])
        levels.extend(options.values())
        if more > 1:
            for vertex, level in options.items():
                near = lower[vertex]
                if inner := {j: max(level, options[j], near[j]) for j in near.keys() & options.keys()}:
                    extend((vertex, *clique), inner, more - 1)

    for vertex in track(range(len(labels)), "building the Rips complex"):
        simplices.append((vertex,))
        levels.append(0)
        extend((vertex,), lower[vertex], max_degree + 1)
    if not isinstance(labels, range):
        rename: dict[Vertex, Vertex] = dict(enumerate(labels))
        simplices = [tuple(sorted([rename[v] for v in simplex], key=vertex_key)) for simplex in simplices]
    return Filtration.from_levels(simplices, levels, values if labels else [], max_degree, coordinates)

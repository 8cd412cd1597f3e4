"""Places in the plane for the vertices of a complex. These floats serve drawings alone."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from exacthcb.algebra.values import Endpoint, endpoint, to_float
from exacthcb.errors import InputError
from exacthcb.topology.cells import Cube, Polygon
from exacthcb.topology.filtration import Coordinates, Filtration, facet_positions
from exacthcb.topology.simplex import AnyCell, facets, name, signed

OBLIQUE = (-60.0, 25.0)  # a view in which no two corners of a small grid coincide
MOST_LABELLED = 30  # vertices, or terms, up to which each gets a label
_LARGEST_COORDINATE = 1e50  # the choice of a view takes the squares of areas
_IN_A_CIRCLE, _BY_HOPS, _MOST_BY_STRESS, _LANDMARKS = 12, 30, 1500, 60  # vertices


def drawn(value: Endpoint, largest: float = 1e300) -> float:
    """As a float that leaves room for the margins and ticks of a picture."""
    number = to_float(value)
    if largest < abs(number) < math.inf:
        raise InputError(f"{number:.3g} is too large to draw; scale the input to below {largest:g}")
    return number


def round_ticks(low: float, high: float, most: int) -> list[float]:
    """The multiples of 1, 2 or 5 times a power of ten in a range: about so many, or fewer if long."""
    if high <= low:
        return [low]
    power = math.floor(math.log10((high - low) / most))
    for digit in (1, 2, 5, 10, 20, 50):
        step = digit * 10.0**power
        ticks = [
            float(f"{k * step:.12g}")
            for k in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        ]
        if len(ticks) <= most + 1 and sum(len(f"{tick:.10g}") + 1 for tick in ticks) <= 4 * most:
            break
    return ticks or [low]


def _of_hexahedron(sides: Sequence[Sequence[Any]]) -> tuple[Any, ...]:
    """As VTK lists them: one side, facing inwards, and then the corner opposite each. Else nothing."""
    base = sides[0][::-1]
    edges = ((side[k - 1], side[k]) for side in sides for k in range(4))
    opposite = {tail: head for tail, head in edges if tail in base and head not in base}
    return (*base, *map(opposite.get, base)) if len(set(opposite.values())) == 4 else ()


def corners_of(cell: AnyCell) -> tuple[Any, ...]:
    """Its vertices, as `Filtration.vertices` has them: an edge's from tail to head, and a face's in turn."""
    if isinstance(cell, tuple):
        return cell
    if isinstance(cell, Polygon):
        return cell.corners
    if cell.dim == 0:
        return (cell,)
    if cell.dim == 1:
        return tuple(face for face, _ in sorted(signed(facets(cell)), key=lambda term: term[1]))
    sides = [corners_of(face)[:: -1 if sign < 0 else 1] for face, sign in signed(facets(cell))]
    if cell.dim == 3 and list(map(len, sides)) == [4] * 6 and (corners := _of_hexahedron(sides)):
        return corners
    found: dict[Any, None] = {}
    while sides:
        side = next((side for side in sides if found and next(reversed(found)) in side), sides[0])
        sides.remove(side)
        found.update(dict.fromkeys(side))
    return tuple(found)


def vertex_label(vertex: Any) -> str:
    """A corner of an image is called by its place alone."""
    return ",".join(map(str, vertex.axes)) if isinstance(vertex, Cube) else str(vertex)


def place_in_image(point: Sequence[float]) -> tuple[float, ...]:
    """Rows run downwards and columns to the right, as an image is shown."""
    return (point[0], 0) if len(point) == 1 else (point[1], -point[0], *point[2:])


def towards(view: tuple[float, float], upward: int = 2) -> Any:
    """The rows right, up and nearness, from an azimuth round the upward axis and an elevation, in degrees."""
    turn, tilt = np.radians(view)
    right = [-np.sin(turn), np.cos(turn), 0]
    up = [-np.sin(tilt) * np.cos(turn), -np.sin(tilt) * np.sin(turn), np.cos(tilt)]
    return np.roll([right, up, np.cross(right, up)], upward + 1, axis=1)


def principal_axes(points: Any) -> Any:
    """As rows, the longest first. Each points to the side on which the points reach further."""
    centred = points - points.mean(axis=0)
    axes = np.linalg.eigh(centred.T @ centred)[1].T[::-1]
    return axes * np.where(((centred @ axes.T) ** 3).sum(axis=0) < 0, -1, 1)[:, None]


def principal(points: Any) -> Any:
    return (points - points.mean(axis=0)) @ principal_axes(points).T


def _flattened(points: Any) -> Any:
    """Points in more than two dimensions are seen along their principal axes."""
    if points.shape[1] > 2 and np.ptp(points[:, 2:], axis=0).any():
        points = principal(points)
    return np.pad(points, ((0, 0), (0, 2)))[:, :2]


def _distances(filtration: Filtration, sources: Any) -> Any:
    """Along the edges. If all vertices enter together, an edge's value is taken as a measure of its length.

    In a Rips complex it is the length, and in any other its square, as in an alpha complex.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import shortest_path

    count, levels = filtration.count(0), filtration.layer(1).levels
    kept = [i for i, ends in enumerate(facet_positions(filtration, 1)) if len(ends) == 2]
    edges = np.array([facet_positions(filtration, 1)[i] for i in kept], np.int32).reshape(-1, 2)
    lengths = np.ones(len(edges))
    if len(filtration.levels(0)) == 1 and count > _BY_HOPS and kept:
        lengths = np.array([to_float(filtration.value_at(levels[i])) for i in kept])
        lengths = (lengths - to_float(filtration.value_at(0))) ** (
            0.5 if filtration.max_degree is None else 1
        )
        lengths = (lengths / (np.median(lengths) or lengths.max() or 1)).clip(0.02, 100)
    graph = coo_array((lengths, tuple(edges.T)), (count, count)).tocsr()
    found = shortest_path(graph, directed=False, indices=sources)
    found[np.isinf(found)] = found[np.isfinite(found)].max() + 1
    return found


def _by_landmarks(filtration: Filtration) -> Any:
    """Classical scaling of the distances from a few vertices, after Brandes and Pich."""
    random = np.random.default_rng(0)
    squares = _distances(filtration, random.choice(filtration.count(0), _LANDMARKS, replace=False)).T ** 2
    points = principal(squares - squares.mean(axis=1, keepdims=True))[:, :2]
    return points + random.normal(0, np.ptp(points) / 1000, points.shape)


def placed(filtration: Filtration) -> Any:
    """Stress majorisation of the distances in the graph, from classical scaling with a fixed jitter."""
    count = filtration.count(0)
    if count > _MOST_BY_STRESS:
        return _by_landmarks(filtration)
    if 4 < count <= _IN_A_CIRCLE and 3 * filtration.count(1) > count * (count - 1):
        angles = 2 * np.pi * np.arange(count) / count  # it is nearly complete, and a circle hides no vertex
        return np.column_stack([np.sin(angles), np.cos(angles)])
    hops = _distances(filtration, None)
    centring = np.eye(count) - 1 / count
    sizes, axes = np.linalg.eigh(-centring @ hops**2 @ centring / 2)
    points = _flattened(axes[:, :-3:-1] * np.sqrt(abs(sizes[:-3:-1]))) + np.random.default_rng(0).normal(
        0, 0.1, (count, 2)
    )
    weights = (1 - np.eye(count)) / np.maximum(hops, hops[hops > 0].min(initial=1)) ** 2
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)
    for _ in range(60):
        pull = weights * hops / np.maximum(np.hypot(*(axis[:, None] - axis for axis in points.T)), 1e-9)
        points = inverse @ (pull.sum(axis=1)[:, None] * points - pull @ points)
    return points


def given_points(filtration: Filtration, given: Coordinates) -> Any:
    """A row for each vertex, in the filtration's order."""
    vertices = filtration.vertices
    for vertex in vertices:
        if vertex not in given or len(given[vertex]) != len(given[vertices[0]]):
            raise InputError(f"vertex {name((vertex,))} lacks coordinates like those of the others")
    points = np.array(
        [[drawn(endpoint(x), _LARGEST_COORDINATE) for x in given[vertex]] for vertex in vertices]
    )
    if not np.isfinite(points).all():
        raise InputError("a vertex cannot be drawn at an infinite coordinate")
    return points


def upward_axis(filtration: Filtration, points: Any) -> int | None:
    """The axis of space on which the vertices' values are heights, if there is one."""
    levels = filtration.layer(0).levels
    if points.shape[1] != 3 or levels[0] == levels[-1] or not np.ptp(points[:, 2]):
        return None
    values = np.array([to_float(filtration.value_at(level)) for level in levels])
    for axis, heights in enumerate(points.T):
        if np.array_equal(heights, values) or np.array_equal(heights, -values):
            return axis
    return None


def layout(
    filtration: Filtration, coordinates: Coordinates | None = None, view: tuple[float, float] | None = None
) -> Mapping[Any, tuple[float, float]]:
    """From the given coordinates, or else the filtration's own, or else from its graph."""
    given, vertices = coordinates or filtration.coordinates, filtration.vertices
    if not vertices:
        return {}
    if not given and isinstance(vertices[0], Cube):
        given = {vertex: place_in_image(vertex.axes) for vertex in vertices}
        if len(vertices[0].axes) > 2:
            view = view or OBLIQUE
    points = given_points(filtration, given) if given else placed(filtration)
    upward = upward_axis(filtration, points)
    if view is None and upward is None:
        points = _flattened(points)
    elif points.shape[1] < 3:
        raise InputError("a view is for vertices with three coordinates or more")
    else:
        points = points[:, :3] @ towards(view or OBLIQUE, 2 if upward is None else upward)[:2].T
    return {vertex: (x, y) for vertex, (x, y) in zip(vertices, points.tolist(), strict=True)}

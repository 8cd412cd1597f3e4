"""Places in the plane for the vertices of a complex. These floats serve drawings alone."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from exacthcb.algebra.values import endpoint, to_float
from exacthcb.errors import InputError, LimitError
from exacthcb.topology.cells import Cube, Polygon
from exacthcb.topology.filtration import Coordinates, Filtration, facet_positions
from exacthcb.topology.simplex import AnyCell, facets, name, signed

OBLIQUE = (-60.0, 25.0)  # a view in which no two corners of a small grid coincide
MOST_AUTOMATIC = 1500  # vertices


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
    sides, found = [corners_of(face) for face in facets(cell)], dict[Any, None]()
    while sides:
        side = next((side for side in sides if found and next(reversed(found)) in side), sides[0])
        sides.remove(side)
        found.update(dict.fromkeys(side))
    return tuple(found)


def place_in_image(point: Sequence[float]) -> tuple[float, ...]:
    """Rows run downwards and columns to the right, as an image is shown."""
    return (point[0], 0) if len(point) == 1 else (point[1], -point[0], *point[2:])


def seen_from(points: Any, view: tuple[float, float]) -> Any:
    """Right, up and nearness, from an azimuth round the third axis and an elevation, in degrees."""
    if points.shape[1] < 3:
        raise InputError("a view is for vertices with three coordinates or more")
    turn, tilt = np.radians(view)
    right = [-np.sin(turn), np.cos(turn), 0]
    up = [-np.sin(tilt) * np.cos(turn), -np.sin(tilt) * np.sin(turn), np.cos(tilt)]
    return points[:, :3] @ np.array([right, up, np.cross(right, up)]).T


def _flattened(points: Any) -> Any:
    """Points in more than two dimensions are seen along their principal axes."""
    if points.shape[1] > 2 and np.ptp(points[:, 2:], axis=0).any():
        centred = points - points.mean(axis=0)
        points = centred @ np.linalg.svd(centred, full_matrices=False)[2].T
    return np.pad(points, ((0, 0), (0, 2)))[:, :2]


def _automatic(filtration: Filtration) -> Any:
    """Stress majorisation of the distances in the graph, from classical scaling with a fixed jitter."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import shortest_path

    count = filtration.count(0)
    if count > MOST_AUTOMATIC:
        raise LimitError(f"{count:,} vertices are too many for an automatic layout; give coordinates")
    edges = np.array([ends for ends in facet_positions(filtration, 1) if len(ends) == 2], np.int32).reshape(
        -1, 2
    )
    if 4 < count <= 12 and 3 * len(edges) > count * (count - 1):  # nearly complete: a circle hides no vertex
        angles = 2 * np.pi * np.arange(count) / count
        return np.column_stack([np.sin(angles), np.cos(angles)])
    hops = shortest_path(
        coo_array((np.ones(len(edges)), tuple(edges.T)), (count, count)).tocsr(), directed=False
    )
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    centring = np.eye(count) - 1 / count
    sizes, axes = np.linalg.eigh(-centring @ hops**2 @ centring / 2)
    points = _flattened(axes[:, :-3:-1] * np.sqrt(abs(sizes[:-3:-1]))) + np.random.default_rng(0).normal(
        0, 0.1, (count, 2)
    )
    weights = (1 - np.eye(count)) / np.maximum(hops, 1) ** 2
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)
    for _ in range(60):
        pull = weights * hops / np.maximum(np.hypot(*(axis[:, None] - axis for axis in points.T)), 1e-9)
        points = inverse @ (pull.sum(axis=1)[:, None] * points - pull @ points)
    return points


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
    if not given and view is not None:
        raise InputError("a view is for vertices with three coordinates or more")
    if not given:
        points = _automatic(filtration)
    else:
        for vertex in vertices:
            if vertex not in given or len(given[vertex]) != len(given[vertices[0]]):
                raise InputError(f"vertex {name((vertex,))} lacks coordinates like those of the others")
        points = np.array([[to_float(endpoint(x)) for x in given[vertex]] for vertex in vertices])
        if not np.isfinite(points).all():
            raise InputError("a vertex cannot be drawn at an infinite coordinate")
        points = _flattened(points) if view is None else seen_from(points, view)[:, :2]
    return {vertex: (x, y) for vertex, (x, y) in zip(vertices, points.tolist(), strict=True)}


def close_up(ax: Any, everything: Any, used: Any) -> Any:
    """An inset on a small cycle, in the part of the picture that has the fewest vertices."""
    low, size = everything.min(axis=0), np.ptp(everything, axis=0).clip(min=1e-300)
    spots = [(0.5, 0.5), (0.8, 0.8), (0.2, 0.8), (0.8, 0.2), (0.2, 0.2)]

    def crowd(spot: tuple[float, float]) -> int:
        inside = [(abs((points - low) / size - spot) < 0.25).all(axis=1) for points in (everything, used)]
        return int(inside[0].sum()) + len(everything) * int(inside[1].any())

    x, y = min(spots, key=crowd)
    inset = ax.inset_axes((x - 0.21, y - 0.21, 0.42, 0.42), xticks=[], yticks=[], aspect="equal", zorder=8)
    middle, reach = (used.min(axis=0) + used.max(axis=0)) / 2, np.ptp(used, axis=0).max() * 0.7
    inset.set(xlim=middle[0] + reach * np.array([-1, 1]), ylim=middle[1] + reach * np.array([-1, 1]))
    ax.indicate_inset_zoom(inset, edgecolor="0.3")
    return inset

"""A cycle over the image or on the mesh that it comes from, with colour for its coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from exacthcb.algebra.values import endpoint, to_float
from exacthcb.errors import import_extra
from exacthcb.teaching.pictures.layout import OBLIQUE, close_up, corners_of, place_in_image, seen_from
from exacthcb.topology.cells import Cube
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Coordinates, Filtration
from exacthcb.topology.simplex import AnyCell

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FEW = 30  # vertices of a mesh, up to which they get labels in the plain picture


def is_field(filtration: Filtration, coordinates: Coordinates | None) -> bool:
    """Whether it is an image, or a mesh with more vertices than could be labelled."""
    if filtration.max_degree is not None or not filtration.count(2):
        return False
    if isinstance(filtration.layer(0).simplices[0], Cube):
        return coordinates is None
    return bool(coordinates or filtration.coordinates) and filtration.count(0) > _FEW


def _corners_of_cube(cube: Cube) -> list[tuple[float, ...]]:
    """In turn. A periodic image is not drawn closed up."""
    points: list[tuple[int, ...]] = [()]
    for axis in cube.axes:
        if isinstance(axis, tuple):
            points = [(*p, axis[0]) for p in points] + [(*p, axis[0] + 1) for p in points[::-1]]
        else:
            points = [(*p, axis) for p in points]
    return list(map(place_in_image, points))


class _Scene:
    """Puts cells on the page. A corner is (right, up, nearness)."""

    def __init__(
        self, filtration: Filtration, coordinates: Coordinates | None, view: tuple[float, float] | None
    ) -> None:
        given = coordinates or filtration.coordinates or {}
        self.places = {vertex: [to_float(endpoint(x)) for x in point] for vertex, point in given.items()}
        first = filtration.layer(0).simplices[0]
        is_volume = isinstance(first, Cube) and len(first.axes) > 2
        self.view = OBLIQUE if view is None and is_volume else view

    def outlines(self, cells: Sequence[AnyCell]) -> Any:
        """An array with a row for each cell, in which a short outline repeats its last corner."""
        rows: list[list[Any]] = [
            _corners_of_cube(cell) if isinstance(cell, Cube) else [self.places[v] for v in corners_of(cell)]
            for cell in cells
        ]
        most = max(map(len, rows))
        points = np.array([row + row[-1:] * (most - len(row)) for row in rows], float)
        flat = np.pad(points.reshape(-1, points.shape[2]), ((0, 0), (0, 2)))[:, :3]
        return (seen_from(flat, self.view) if self.view else flat).reshape(len(rows), most, 3)


def _field(filtration: Filtration, scene: _Scene) -> tuple[Any, Any]:
    """The outlines of the 2-cells, and their greys: by value if they lie flat, and else by slope."""
    cells, levels = filtration.layer(2)
    outlines = scene.outlines(cells)
    if np.ptp(outlines[..., 2]):
        normals = np.cross(outlines[:, 1] - outlines[:, 0], outlines[:, 2] - outlines[:, 0])
        light = abs(normals @ [-0.3, 0.4, 0.87]) / np.linalg.norm(normals, axis=1).clip(min=1e-300)
        return outlines, 0.55 + 0.42 * light
    distinct, places = np.unique(levels, return_inverse=True)
    values = np.array([to_float(filtration.value_at(level)) for level in distinct.tolist()])[places]
    return outlines, 0.3 + 0.68 * (values - values.min()) / (np.ptp(values) or 1)


def _draw(ax: Axes, outlines: Any, greys: Any, terms: Any, shares: Any, dim: int) -> Any:
    """Far things first. The cycle is then drawn again faintly, so that it shows through what hides it."""
    shapes, colours = import_extra("matplotlib.collections", "plot"), import_extra("matplotlib.cm", "plot")
    scale = colours.ScalarMappable(import_extra("matplotlib.colors", "plot").Normalize(-1, 1), _palette())
    tints = scale.to_rgba(shares)
    tints[:, 3] = (abs(shares) ** 0.5 * 1.5).clip(0.05, 1)
    size = np.ptp(outlines, axis=1).max(axis=1).mean()
    order = np.argsort([*outlines[..., 2].mean(axis=1), *terms[..., 2].mean(axis=1) + size], kind="stable")
    everything = [*outlines[..., :2], *terms[..., :2]]
    fills = np.concatenate([np.column_stack([greys, greys, greys, np.ones(len(greys))]), tints])[order]
    widths = np.concatenate([np.full(len(greys), 0.3), 0.8 + 2 * abs(shares)])[order]
    ax.add_collection(
        shapes.PolyCollection(
            [everything[i] for i in order],
            facecolors=fills,
            edgecolors=fills,
            linewidths=widths,
            joinstyle="round",
            rasterized=True,
        )
    )
    if dim == 0:
        ax.scatter(terms[:, 0, 0], terms[:, 0, 1], c=tints, s=10, linewidths=0)
    elif np.ptp(outlines[..., 2]):
        faint = tints * [1, 1, 1, 0.35]
        ax.add_collection(
            shapes.PolyCollection(terms[..., :2], facecolors=faint, edgecolors=faint, linewidths=1)
        )
    return scale


def _palette() -> Any:
    """Blue for negative and red for positive coefficients, with no grey between that the field would hide."""
    stops = ["#08306b", "#1f78ff", "#7fe0ff", "#ffe680", "#ff5a1f", "#8c0000"]
    return import_extra("matplotlib.colors", "plot").LinearSegmentedColormap.from_list("signed", stops)


def draw_on_field(
    ax: Axes,
    filtration: Filtration,
    chain: Chain,
    coordinates: Coordinates | None,
    view: tuple[float, float] | None,
) -> None:
    scene = _Scene(filtration, coordinates, view)
    outlines, greys = _field(filtration, scene)
    largest = max(map(abs, chain.terms.values()))
    cells = sorted(chain.terms, key=lambda cell: abs(chain.terms[cell]))
    shares, terms = np.array([float(chain.terms[cell] / largest) for cell in cells]), scene.outlines(cells)
    scale = _draw(ax, outlines, greys, terms, shares, chain.dim or 0)
    ax.set_aspect("equal")
    ax.margins(0.02)
    ax.autoscale_view()
    ax.set_axis_off()
    ax.figure.colorbar(scale, ax=ax, shrink=0.6, label="coefficient, over the largest")
    everything, used = outlines[..., :2].reshape(-1, 2), terms[..., :2].reshape(-1, 2)
    if 0 < 6 * np.ptp(used, axis=0).max() < np.ptp(everything, axis=0).max():
        _draw(close_up(ax, everything, used), outlines, greys, terms, shares, chain.dim or 0)

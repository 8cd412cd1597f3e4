"""The cells of a filtration as arrays of corners in space."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Literal

import numpy as np

from exacthcb.algebra.values import to_float
from exacthcb.barcodes.rounded.harmonic_part import boundaries
from exacthcb.errors import InputError
from exacthcb.teaching.pictures.layout import corners_of, given_points, placed, principal, upward_axis
from exacthcb.topology.cells import Cube
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Coordinates, Filtration, part_holding, positions
from exacthcb.topology.simplex import AnyCell, dimension_of, name

Kind = Literal["plane", "surface", "solid", "network"]
# A solid cube's corners. The first 2 or 4 go along an edge or round a square, as it is oriented.
_CORNERS = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]])
MOST_EDGES = 40_000  # that are drawn behind a cycle in a network; the earliest
_MOST_BRANCHING = 0.05  # the share of a surface's edges that may have three faces or more


def part_to_draw(filtration: Filtration, chains: Sequence[Chain]) -> Filtration:
    """Of a Rips complex, no more than its bars of this degree need, if that holds the chains."""
    dim = max([1, *(chain.dim or 0 for chain in chains)])
    if filtration.max_degree is None or dim > filtration.max_degree:
        return filtration
    return part_holding(filtration, dim, chains)


class Geometry:
    """`points` has three coordinates for each corner. A periodic image is cut open, and has more corners."""

    def __init__(self, filtration: Filtration, coordinates: Coordinates | None = None) -> None:
        self.filtration, self._corners = filtration, dict[int, Any]()
        given = coordinates or filtration.coordinates
        self.is_image = not given and isinstance(filtration.layer(0).simplices[0], Cube)
        self.is_placed = self.is_image or bool(given)
        if self.is_image:
            ends = [(self._doubled(dim).max(axis=0) + 1) // 2 for dim in (0, 1) if filtration.count(dim)]
            self._grid = tuple(np.max(ends, axis=0) + 1)
            rows, columns, slices = np.indices(self._grid).reshape(3, -1).astype(float)
            self.points = np.column_stack([columns, -rows, slices])
        else:
            points = given_points(filtration, given) if given else placed(filtration)
            points = principal(points) if points.shape[1] > 3 else points
            self.points = np.pad(points, ((0, 0), (0, 2)))[:, :3]

    def _doubled(self, dim: int) -> Any:
        """Twice the centre of each cube, on the first three axes. A row of pixels runs to the right."""
        keys = np.array([cube.key() for cube in self.filtration.layer(dim).simplices])  # type: ignore[union-attr]
        return np.pad(keys, ((0, 0), (int(keys.shape[1] == 1), 2)))[:, :3]

    def corners(self, dim: int) -> Any:
        """A row of places in `points` for each cell. A short row repeats its last corner."""
        if dim not in self._corners:
            if not self.filtration.count(dim):
                self._corners[dim] = np.zeros((0, dim + 1), np.intp)
            else:
                self._corners[dim] = self._of_cubes(dim) if self.is_image else self._of_cells(dim)
        return self._corners[dim]

    def _of_cubes(self, dim: int) -> Any:
        doubled = self._doubled(dim)
        is_interval = doubled % 2
        turn = (np.cumsum(is_interval, axis=1) - 1).clip(min=0)
        corners = [doubled // 2 + corner[turn] * is_interval for corner in _CORNERS[: 2**dim]]
        return np.column_stack([np.ravel_multi_index(corner.T, self._grid) for corner in corners])

    def _of_cells(self, dim: int) -> Any:
        number = {vertex: i for i, vertex in enumerate(self.filtration.vertices)}
        cells = self.filtration.layer(dim).simplices
        rows = [[number[vertex] for vertex in corners_of(cell)] for cell in cells]
        if not all(rows):
            raise InputError(f"{name(cells[rows.index([])])} has too few vertices to be drawn")
        most = max(dim + 1, *map(len, rows))
        return np.array([row + row[-1:] * (most - len(row)) for row in rows], np.intp)

    def is_new_corner(self, dim: int) -> Any:
        """For each entry of `corners`, whether it is more than a repeat that fills a short row."""
        return np.diff(self.corners(dim), axis=1, prepend=-1) != 0

    def outlines(self, dim: int) -> Any:
        return self.points[self.corners(dim)]

    def outline_of(self, cell: AnyCell) -> Any:
        """The corners of one cell; none if it is not in this complex."""
        dim = dimension_of(cell)
        place = positions(self.filtration, dim).get(cell)
        return self.points[:0] if place is None else self.points[self.corners(dim)[place]]

    def centres(self, dim: int) -> Any:
        """The mean of each cell's different corners."""
        is_new = self.is_new_corner(dim)
        return (self.outlines(dim) * is_new[..., None]).sum(axis=1) / is_new.sum(axis=1, keepdims=True)

    def levels(self, dim: int) -> Any:
        return np.array(self.filtration.layer(dim).levels, np.intp)

    def values(self, dim: int) -> Any:
        distinct, places = np.unique(self.levels(dim), return_inverse=True)
        return np.array([to_float(self.filtration.value_at(level)) for level in distinct.tolist()])[places]

    def incidence(self, dim: int) -> Any:
        """A sparse matrix with a row for each cell, and a 1 for each of its facets."""
        return (boundaries(self.filtration, dim) != 0).astype(float)

    @cached_property
    def size(self) -> float:
        """The longest side of the box round all points."""
        return float(np.ptp(self.points, axis=0).max()) or 1.0

    @cached_property
    def is_flat(self) -> bool:
        return not np.ptp(self.points[:, 2])

    @cached_property
    def kind(self) -> Kind:
        """A network is any complex whose cells may overlap in the drawing, such as a Rips complex."""
        if not self.is_placed or self.filtration.max_degree is not None or not self.filtration.count(2):
            return "network"
        if self.filtration.count(3):
            return "network" if self.is_flat else "solid"
        if np.mean(self.incidence(2).sum(axis=0) > 2) > _MOST_BRANCHING:
            return "network"
        return "plane" if self.is_flat else "surface"

    @cached_property
    def skin(self) -> Any:
        """The 2-cells that are drawn behind any cycle: all of a surface, and the outside of a solid."""
        if self.kind == "solid":
            return np.flatnonzero(self.incidence(3).sum(axis=0) < 2)
        return np.arange(0 if self.kind == "network" else self.filtration.count(2))

    @cached_property
    def normals(self) -> Any:
        """Of the skin, as long as each cell's area. Which way they point means nothing."""
        outlines = self.outlines(2)[self.skin]
        spokes = outlines - outlines[:, :1]
        return np.cross(spokes[:, :-1], spokes[:, 1:]).sum(axis=1) / 2

    @cached_property
    def upward(self) -> int | None:
        """The axis that the values are heights on, if there is one."""
        return None if self.is_image else upward_axis(self.filtration, self.points)

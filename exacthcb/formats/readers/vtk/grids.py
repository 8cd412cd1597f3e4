"""A regular, rectilinear or structured grid of VTK as an image. Its axes are z, y and x, as in NumPy.

An axis with a single point is left out. Values on the points make the pixels vertices, and values on the
cells make them top cells.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from exacthcb.algebra.values import exact, parse_value
from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers.images.pixels import Pixels, as_objects, with_bands
from exacthcb.formats.readers.meshes.building import names_a_file, values_in_file
from exacthcb.formats.readers.meshes.cleaning import Face, Mesh, check_mesh_size
from exacthcb.formats.readers.vtk.dataset import GHOSTS, Dataset, Field, VtkPiece
from exacthcb.formats.readers.vtk.unstructured import mesh_of, with_coordinates
from exacthcb.messages import option
from exacthcb.topology.images import channel_names

_USUAL = {"ORIGIN": "0 0 0", "SPACING": "1 1 1", "DIRECTION": "1 0 0 0 1 0 0 0 1"}


def _cells_of(extent: Sequence[range]) -> list[range]:
    """Each cell has the indices of its least corner."""
    return [axis[:-1] or axis for axis in extent]


class _Grid:
    """A place counts through all points, or all cells, with x running fastest."""

    def __init__(self, source: Source, dataset: Dataset) -> None:
        self.source, self.dataset = source, dataset
        self.pieces = [piece for piece in dataset.pieces if piece.points]
        if not self.pieces:
            raise InputError("this VTK grid has no point")
        along = zip(*(piece.extent for piece in self.pieces), strict=True)
        self.extent = [range(min(r.start for r in own), max(r.stop for r in own)) for own in along]
        self.points = math.prod(map(len, self.extent))
        if self.points >= 2**56:
            raise InputError(f"this VTK grid is damaged: no file holds {self.points:,} points")

    def whole(self, is_on_cells: bool) -> list[range]:
        return _cells_of(self.extent) if is_on_cells else self.extent

    def shape(self, is_on_cells: bool) -> list[int]:
        pairs = zip(self.whole(is_on_cells), self.extent, strict=True)
        return [len(axis) for axis, points in pairs if len(points) > 1][::-1] or [1]

    def _indices(self, places: Any, is_on_cells: bool) -> list[Any]:
        whole = self.whole(is_on_cells)
        steps = np.unravel_index(places, list(map(len, whole)), order="F")
        return [axis.start + step for axis, step in zip(whole, steps, strict=True)]

    def _gathered(
        self, indices: list[Any], is_on_cells: bool, read: Callable[[VtkPiece, int, Any], Any]
    ) -> Any:
        """`read` takes a piece, the number of its points or cells, and places among those."""
        is_open, asked, found = np.ones(len(indices[0]), bool), [], []
        for piece in self.pieces:
            own = _cells_of(piece.extent) if is_on_cells else piece.extent
            inside = is_open.copy()
            for axis, index in zip(own, indices, strict=True):
                inside &= (axis.start <= index) & (index < axis.stop)
            steps = [index[inside] - axis.start for axis, index in zip(own, indices, strict=True)]
            sizes = list(map(len, own))
            found.append(read(piece, math.prod(sizes), np.ravel_multi_index(steps, sizes, order="F")))
            asked.append(np.flatnonzero(inside))
            is_open &= ~inside
        if is_open.any():
            raise InputError("the pieces of this VTK grid leave a gap")
        if len({part.dtype for part in found}) > 1:  # NumPy would round integers beside floats
            found = [part.astype(object) for part in found]
        return np.concatenate(found)[np.argsort(np.concatenate(asked))]

    def _marked(self, indices: list[Any], is_on_cells: bool) -> Any:
        return self._gathered(indices, is_on_cells, lambda piece, *rest: piece.hidden(is_on_cells, *rest))

    def _has_hidden_corner(self, cells: list[Any]) -> Any:
        found = np.zeros(len(cells[0]), bool)
        for steps in product(*(range(min(2, len(axis))) for axis in self.extent)):
            found |= self._marked([index + step for index, step in zip(cells, steps, strict=True)], False)
        return found

    def hidden(self, places: Any, is_on_cells: bool) -> Any:
        """As in VTK, a cell is hidden with any of its corners."""
        indices = self._indices(places, is_on_cells)
        if is_on_cells:
            return self._marked(indices, True) | self._has_hidden_corner(indices)
        if any(Field(GHOSTS, True) in piece.fields for piece in self.pieces):
            cells = [index.clip(max=axis[-1]) for index, axis in zip(indices, self.whole(True), strict=True)]
            if (self._marked(cells, True) & ~self._has_hidden_corner(cells)).any():
                raise InputError(
                    "this VTK grid hides cells whose corners it shows, which values on the points cannot "
                    "express; apply ParaView's filter Threshold, and save the result as .vtu"
                )
        return self._marked(indices, False)

    def numbers(self, field: Field, places: Any) -> Any:
        """These places count through the components too."""
        components = self.dataset.components(field)
        owners, component = np.divmod(places, components)
        distinct, back = np.unique(owners, return_inverse=True)

        def read(piece: VtkPiece, tuples: int, own: Any) -> Any:
            wanted = (own[:, None] * components + np.arange(components)).ravel()
            return piece.array(field).at(tuples, wanted).reshape(-1, components)

        rows = self._gathered(self._indices(distinct, field.is_on_cells), field.is_on_cells, read)
        return rows[back, component]

    def _geometry(self, key: str) -> list[Any]:
        usual = _USUAL[key].split()
        words = self.dataset.geometry.get(key, usual)
        if len(words) != len(usual):
            raise InputError(f"the {key.lower()} of a VTK image has {len(usual)} numbers, not {len(words)}")
        return [exact(parse_value(word, self.source.options.limits)) for word in words]

    def coordinate(self, axis: int, places: Any) -> Any:
        indices = self._indices(places, False)
        if self.dataset.kind == "ImageData":
            found = np.full(len(places), self._geometry("ORIGIN")[axis], object)
            direction = self._geometry("DIRECTION")[3 * axis : 3 * axis + 3]
            for index, step, share in zip(indices, self._geometry("SPACING"), direction, strict=True):
                if share:
                    found += index.astype(object) * (share * step)
            return found

        def read(piece: VtkPiece, tuples: int, own: Any) -> Any:
            if piece.coordinates:
                return piece.coordinates.at(tuples, 3 * own + axis)
            if axis not in piece.axes:
                raise InputError("this VTK grid has no coordinates; it may be cut short")
            sizes = list(map(len, piece.extent))
            return piece.axes[axis].at(sizes[axis], np.unravel_index(own, sizes, order="F")[axis])

        return self._gathered(indices, False, read)

    def note_seams(self, places: Any) -> None:
        """A structured grid may close up, as a cylinder does."""
        if self.dataset.kind == "StructuredGrid":
            points = set(zip(*(self.coordinate(axis, places).tolist() for axis in range(3)), strict=True))
            if len(points) < len(places):
                self.source.doubt(
                    "some points of this grid are at one place, and an image keeps them apart; to join them, "
                    "use " + option("merge_vertices", True)
                )


def _only_field(dataset: Dataset) -> Field | None:
    candidates = dataset.scalars() or list(dataset.fields())
    return candidates[0] if len(candidates) == 1 else None


def _values(grid: _Grid, field: Field | None) -> tuple[Callable[[Any], Any], str]:
    """A way to get the numbers at some places, and the words for where they come from."""
    source, dataset, choice = grid.source, grid.dataset, grid.source.options.vertex_values
    if field and dataset.components(field):
        return partial(grid.numbers, field), f"the field {field.name}"
    if choice in ("x", "y", "z"):
        return partial(grid.coordinate, "xyz".index(choice)), f"the coordinate {choice}"
    if choice is not None and names_a_file(choice):
        return lambda places: as_objects(values_in_file(source, choice, grid.points), [-1])[places], choice
    wrong = f"{quote(choice)} {dataset.unusable().get(choice, 'is no field or file')}, and " if choice else ""
    choices = [*(key.name for key in dataset.fields() if dataset.components(key)), "x", "y", "z", "FILE"]
    raise InputError(f"{wrong}this VTK grid needs values: " + option("vertex_values", "|".join(choices)))


def _pixels(grid: _Grid) -> Pixels:
    source, dataset, choice = grid.source, grid.dataset, grid.source.options.vertex_values
    field = _only_field(dataset) if choice is None else dataset.named(choice)
    numbers, origin = _values(grid, field)
    is_on_cells, components = (field.is_on_cells, dataset.components(field)) if field else (False, 1)
    source.options.limits.check("max_simplices", components, "the field has {} components")
    source.applied.add("vertex_values")

    def at(places: Any) -> Any:
        if not is_on_cells:
            grid.note_seams(np.unique(places // components))
        return np.ma.masked_array(numbers(places), grid.hidden(places // components, is_on_cells))

    pixels = with_bands(grid.shape(is_on_cells), channel_names(components), at)
    return pixels._replace(cells="top" if is_on_cells else "vertices", origin=origin)


def _faces(sizes: Sequence[int]) -> list[Face]:
    """The edges, quads or hexahedra, by the number of the axes."""
    strides = [math.prod(sizes[:axis]) for axis, size in enumerate(sizes) if size > 1]
    steps = [0]
    for k, stride in enumerate(strides):
        steps += [step + stride for step in (steps[::-1] if k == 1 else steps)]
    least = np.arange(math.prod(sizes)).reshape(sizes[::-1])[tuple(slice(max(1, n - 1)) for n in sizes[::-1])]
    return [
        Face([corner + step for step in steps], is_solid=len(steps) == 8) for corner in least.ravel().tolist()
    ]


def _mesh(grid: _Grid) -> Mesh:
    source, dataset = grid.source, grid.dataset
    check_mesh_size(source, grid.points, grid.points)
    places, field = np.arange(grid.points), dataset.named(source.options.vertex_values)
    values = None
    if field in dataset.scalars() and not field.is_on_cells:
        values = grid.numbers(field, places).tolist()
    axes = [grid.coordinate(axis, places).tolist() for axis in range(3)]
    mesh = with_coordinates(source, dataset, axes, values, grid.hidden(places, False))
    if source.options.input_format == "point-cloud":
        return mesh
    return mesh._replace(faces=_faces(list(map(len, grid.extent))))


def content_of(source: Source, dataset: Dataset) -> Mesh | Pixels:
    """A grid is an image, unless the user asks for its points, or merges those at one place."""
    if not dataset.is_grid:
        return mesh_of(source, dataset)
    grid, options = _Grid(source, dataset), source.options
    if options.input_format == "point-cloud" or options.merge_vertices:
        return _mesh(grid)
    return _pixels(grid)

"""A surface or an unstructured grid of VTK as a mesh."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from exacthcb.errors import InputError
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers.meshes.cleaning import Face, Mesh, check_mesh_size
from exacthcb.formats.readers.vtk.dataset import (
    POLYGON,
    POLYLINE,
    STRIP,
    VERTICES,
    Cells,
    Dataset,
    Field,
    VtkPiece,
)
from exacthcb.formats.tables.model import Table
from exacthcb.markup import plural

_EMPTY, _VERTEX, _LINE, _TRIANGLE, _PIXEL, _QUAD, _TETRAHEDRON, _VOXEL, _HEXAHEDRON = (
    0,
    1,
    3,
    5,
    8,
    9,
    10,
    11,
    12,
)
_CORNERS = {
    _VERTEX: 1,
    _LINE: 2,
    _TRIANGLE: 3,
    _PIXEL: 4,
    _QUAD: 4,
    _TETRAHEDRON: 4,
    _VOXEL: 8,
    _HEXAHEDRON: 8,
}
_IN_TURN = (0, 1, 3, 2, 4, 5, 7, 6)  # the corners of a pixel or a voxel, as a quad or a hexahedron lists them
# The polygons that a cell brings, if each of a solid's is shared with another solid.
_POLYGONS = {_VERTEX: 0, _LINE: 0, _TETRAHEDRON: 2, _VOXEL: 3, _HEXAHEDRON: 3}
_LACKING = {
    13: "wedge",
    14: "pyramid",
    15: "pentagonal prism",
    16: "hexagonal prism",
    21: "quadratic edge",
    22: "quadratic triangle",
    23: "quadratic quad",
    24: "quadratic tetrahedron",
    42: "polyhedron",
}
VALUE, DIMENSION, WEIGHT = (
    Field(name, True) for name in ("value", "dimension", "weight")
)  # as we write them


def _faces(kind: int, corners: Sequence[int]) -> Iterator[Face]:
    if kind not in (*_CORNERS, _EMPTY, VERTICES, POLYLINE, STRIP, POLYGON):
        name = f"{kind} ({_LACKING[kind]})" if kind in _LACKING else kind
        raise InputError(
            f"VTK cells of the type {name} are not read; make triangles or tetrahedra of them with "
            "ParaView's filter Tetrahedralize, which may change the bars, or use from_boundary_matrices"
        )
    if len(corners) != _CORNERS.get(kind, len(corners)):
        raise InputError(f"a VTK cell of the type {kind} has {len(corners)} corners, not {_CORNERS[kind]}")
    if kind in (_PIXEL, _VOXEL):
        corners = [corners[k] for k in _IN_TURN[: len(corners)]]
    if kind == VERTICES:
        yield from (Face([corner]) for corner in corners)
    elif kind == POLYLINE:
        yield from map(Face, pairwise(corners))
    elif kind == STRIP:  # which repeats a corner in order to turn
        triangles = (corners[k : k + 3] for k in range(len(corners) - 2))
        yield from (Face(triangle) for triangle in triangles if len(set(triangle)) == 3)
    elif kind != _EMPTY:
        yield Face(corners, is_solid=kind in (_TETRAHEDRON, _VOXEL, _HEXAHEDRON))


def _types(cells: Cells) -> Any:
    if isinstance(cells.types, int):
        return np.full(cells.total, cells.types)
    return cells.types.whole_at(cells.total)


def _corners(cells: Cells) -> list[list[int]]:
    numbers = cells.corners.whole_at(cells.corners.size()).tolist()
    if cells.ends:
        has_start = cells.ends.size() == cells.total + 1
        offsets = [0] * (not has_start) + cells.ends.whole_at(cells.total + has_start).tolist()
        if offsets != sorted(offsets) or offsets[0] != 0 or offsets[-1] != len(numbers):
            raise InputError(f"the offsets of the VTK file's cells do not fit their {len(numbers):,} corners")
        return [numbers[start:stop] for start, stop in pairwise(offsets)]
    place, found = 0, []
    while place < len(numbers):
        found.append(numbers[place + 1 : place + 1 + numbers[place]])
        place += 1 + numbers[place]
    if (len(found), place) != (cells.total, len(numbers)):
        raise InputError(f"these {len(numbers):,} numbers are not {cells.total:,} VTK cells")
    return found


def _check_size(source: Source, dataset: Dataset) -> None:
    """By the header first, and then by the types of the cells, before any corner is read."""
    limits, points = source.options.limits, sum(piece.points for piece in dataset.pieces)
    lists = [cells for piece in dataset.pieces for cells in piece.cells]
    if source.options.input_format == "point-cloud" or not lists:
        return check_mesh_size(source, points, 0)
    limits.check(
        "max_simplices", max(points, sum(cells.total for cells in lists)), "the mesh has at least {} cells"
    )
    limits.check(
        "max_simplices", sum(cells.corners.size() for cells in lists) // 9, "the mesh has at least {} cells"
    )
    polygons = 0
    for cells in lists:
        if cells.types == STRIP:
            polygons += max(0, cells.corners.size() - 3 * cells.total)
        else:
            kinds, counts = (array.tolist() for array in np.unique(_types(cells), return_counts=True))
            polygons += sum(_POLYGONS.get(kind, 1) * n for kind, n in zip(kinds, counts, strict=True))
    return check_mesh_size(source, points, polygons, has_cells=True)


def _shown_cells(
    source: Source, piece: VtkPiece, shift: int, fields: Sequence[Field]
) -> Iterator[tuple[Face, list[Any]]]:
    """The faces of each cell that is not hidden, with its numbers in these fields."""
    total = sum(cells.total for cells in piece.cells)
    if not total:
        return
    hidden = piece.hidden(True, total, np.arange(total))
    if hidden.any():
        source.doubt(f"{plural(int(hidden.sum()), 'hidden cell')} will never enter")
    columns = [piece.array(field).at(total).tolist() for field in fields]
    listed = (
        cell for cells in piece.cells for cell in zip(_types(cells).tolist(), _corners(cells), strict=True)
    )
    for (kind, corners), is_hidden, *numbers in zip(listed, hidden, *columns, strict=True):
        if max(corners, default=0) >= piece.points:
            raise InputError(f"a VTK cell has the corner {max(corners):,}, among {piece.points:,} points")
        if not is_hidden:
            for face in _faces(kind, [shift + corner for corner in corners]):
                yield face, numbers


def with_coordinates(
    source: Source, dataset: Dataset, axes: Sequence[list[Any]], values: list[Any] | None, hidden: Any
) -> Mesh:
    """A mesh without faces. The `values` are those of the field on the points that the user chose."""
    names, columns = ["x", "y", "z"], list(axes)
    if values is not None and (field := dataset.named(source.options.vertex_values)):
        names.append(field.name)
        columns.append([0 if is_hidden else value for value, is_hidden in zip(values, hidden, strict=True)])
    vertices = Table(source, list(map(list, zip(*columns, strict=True))), names)
    unread = [key.name for key in dataset.scalars() if not key.is_on_cells and key.name not in names[3:]]
    unusable = {key.name: "is a field on the cells" for key in dataset.fields() if key.is_on_cells}
    absent = frozenset(np.flatnonzero(hidden).tolist())
    return Mesh(vertices, range(3), [], unusable | dataset.unusable(), unread, absent)


def _fields_on_cells(source: Source, dataset: Dataset) -> list[Field]:
    """If this package wrote the file, its values and weights are on the cells."""
    choice = source.options.vertex_values
    if not (
        {VALUE, DIMENSION} <= set(dataset.scalars()) and (choice is None or dataset.named(choice) == VALUE)
    ):
        return []
    source.doubt(
        "this file was written as a drawing, so its numbers are floats, a periodic image is cut open, "
        "a Rips complex is cut short, and a cell is known only by its corners; `convert` saves a "
        "filtration exactly"
    )
    return [VALUE, WEIGHT] if WEIGHT in dataset.scalars() else [VALUE]


def mesh_of(source: Source, dataset: Dataset) -> Mesh:
    _check_size(source, dataset)
    pieces, field = (
        [piece for piece in dataset.pieces if piece.points],
        dataset.named(source.options.vertex_values),
    )
    if not pieces:
        raise InputError("this VTK file has no point")
    points = [x for piece in pieces if piece.coordinates for x in piece.coordinates.at(piece.points).tolist()]
    hidden = np.concatenate([piece.hidden(False, piece.points, np.arange(piece.points)) for piece in pieces])
    values = None
    if field and not field.is_on_cells and dataset.components(field) == 1:
        values = [x for piece in pieces for x in piece.array(field).at(piece.points).tolist()]
    mesh = with_coordinates(source, dataset, [points[k::3] for k in range(3)], values, hidden)
    if source.options.input_format == "point-cloud":
        return mesh
    fields, shift, cells = _fields_on_cells(source, dataset), 0, list[tuple[Face, list[Any]]]()
    for piece in pieces:
        cells += _shown_cells(source, piece, shift, fields)
        shift += piece.points
    on_faces = (
        Table(source, [numbers for _, numbers in cells], [field.name for field in fields]) if fields else None
    )
    return mesh._replace(faces=[face for face, _ in cells], on_faces=on_faces)

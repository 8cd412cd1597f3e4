"""Meshes with vertex values, as lower-star filtrations. OBJ is read here, and others through meshio."""

from __future__ import annotations

import contextlib
import io
import re
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from exacthcb.algebra.values import Endpoint, endpoint
from exacthcb.errors import InputError, import_extra, quote
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.options import ReadOptions
from exacthcb.formats.tables.delimited import read_table
from exacthcb.formats.tables.model import Table, counts
from exacthcb.formats.tables.recognise import Rows
from exacthcb.formats.tables.roles import numeric_part
from exacthcb.markup import plural
from exacthcb.topology.builders import lower_star
from exacthcb.topology.cells import Polygon
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.rips.matrices import table_of
from exacthcb.topology.simplex import AnyCell

_OBJ = re.compile(
    rb"^v[ \t]+\S+[ \t]+\S+[ \t]+\S+.*\n(?s:.*?)^(?:[fl][ \t]+-?\d|v[nt] )|^(?:mtllib|usemtl) ", re.MULTILINE
)
_OBJ_INDEX = re.compile(r"(-?[0-9]{1,12})(?:/-?[0-9]*){0,2}")
_OBJ_IGNORED = ("vt", "vn", "vp", "o", "g", "s", "mg", "mtllib", "usemtl", "usemap", "maplib")
_SIGNATURES = {
    ".ply": rb"ply\s",
    ".vtk": rb"# vtk DataFile",
    ".stl": rb"solid\b.*\s+facet",
    ".vtu": rb"(?s).{0,200}<VTKFile",
}
_FACES = ("vertex", "line", "triangle", "quad", "polygon")


class Mesh(NamedTuple):
    """The first `dimension` numbers of a row are coordinates. A face has its line and its corners."""

    rows: Rows
    dimension: int
    faces: Sequence[tuple[int | None, Sequence[int]]]
    solids: Sequence[Sequence[int]] = ()  # tetrahedra
    fields: Mapping[str, Any] = {}


def looks_like_obj(source: Source) -> bool:
    ends = source.data if len(source.data) < 4000 else source.data[:2000] + b"\n" + source.data[-2000:]
    return source.extension == ".obj" or bool(_OBJ.search(ends))


def _obj_corners(words: Sequence[str], vertices: int) -> list[int]:
    """An index counts from 1, or back from the last vertex so far. Texture and normal indices follow it."""
    corners = []
    for word in words:
        if not (match := _OBJ_INDEX.fullmatch(word)) or int(match[1]) == 0:
            raise InputError(f"{quote(word)} is no index of a vertex; they count from 1")
        corners.append(int(match[1]) - 1 if int(match[1]) > 0 else vertices + int(match[1]))
    return corners


def read_obj(source: Source) -> Mesh:
    points, numbers, faces, pending = list[list[str]](), [], list[tuple[int | None, Sequence[int]]](), ""
    for number, line in source.content_lines():
        if line.endswith("\\"):
            pending += f"{line[:-1]} "
            continue
        (keyword, *words), pending = (pending + line).split(), ""
        try:
            if keyword == "v" and len(words) >= 3:
                points.append(words)
                numbers.append(number)
            elif keyword == "f" and len(words) >= 3:
                faces.append((number, _obj_corners(words, len(points))))
            elif keyword in ("l", "p"):
                corners = _obj_corners(words, len(points))
                faces += [(number, corners[i : i + 2]) for i in range(len(corners) - 1) if keyword == "l"]
            elif keyword not in _OBJ_IGNORED:
                raise InputError(f"expected a vertex `v x y z` or a face `f 1 2 3`, not {quote(line)}")
        except InputError as error:
            raise source.error(error, number) from None
    if not points:
        raise source.error("this OBJ file has no vertex")
    width = min(map(len, points))
    return Mesh(Table(source, [words[:width] for words in points], lines=numbers).numbers(), 3, faces)


def meshio_extension(source: Source) -> str | None:
    """By the first bytes, or else by the name."""
    marked = (extension for extension, mark in _SIGNATURES.items() if re.match(mark, source.data[:2000]))
    return next(marked, source.extension if source.extension in _SIGNATURES else None)


def read_with_meshio(source: Source, extension: str) -> Mesh:
    """Its floats stand for their exact binary values."""
    meshio = import_extra("meshio", "mesh")
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stderr(io.StringIO()):
        (path := Path(folder, f"mesh{extension}")).write_bytes(source.data)
        try:
            mesh = getattr(meshio, extension[1:]).read(str(path))
        except Exception as error:  # its parsers raise whatever a damaged file leads to
            raise source.error(
                f"meshio cannot read this {extension[1:].upper()} file ({quote(error, 200)})"
            ) from None
    faces, solids = [], []
    for block in mesh.cells:
        if block.type not in (*_FACES, "tetra"):
            raise source.error(
                f"cells of the type {block.type} are not read; make tetrahedra of them, or use "
                "from_boundary_matrices"
            )
        if block.type == "tetra":
            solids += block.data.tolist()
        else:
            faces += [(None, corners) for corners in block.data.tolist()]
    rows = table_of(mesh.points, endpoint)
    return Mesh(rows, len(rows[0]) if rows else 3, faces, solids, mesh.point_data)


def _from_file(source: Source, path: str, count: int) -> list[Endpoint]:
    options = source.options
    other = Source.open(
        path, ReadOptions(encoding=options.encoding, decimal=options.decimal, limits=options.limits)
    )
    table = numeric_part(read_table(other))
    values = [value for row in table.numbers() for value in row]
    if len(values) != count or len(table.rows) not in (1, len(values)):
        raise other.error(f"expected one value for each of the mesh's {count:,} vertices, in one column")
    if table.index and not (counts(table.index) and table.index[0] == "0"):
        raise other.error("the rows must be in the order of the vertices 0, 1, 2, ...")
    return values


def _heights(source: Source, mesh: Mesh) -> tuple[Sequence[Endpoint], str]:
    """The value of each vertex, and where those come from."""
    choice, rows = source.options.vertex_values, mesh.rows
    width = len(rows[0]) if rows else mesh.dimension + 1
    if choice is not None and choice in mesh.fields:
        if mesh.fields[choice].size != len(rows):
            raise source.error(f"the field {quote(choice)} has several numbers at each vertex")
        return [x for (x,) in table_of(mesh.fields[choice].reshape(-1, 1), endpoint)], f"the field {choice}"
    if choice == "last" or (choice is None and width == mesh.dimension + 1):
        return [row[-1] for row in rows], "the last number of each vertex"
    if choice in tuple("xyz")[:width]:
        return [row["xyz".index(choice)] for row in rows], f"the coordinate {choice}"
    if choice is not None and (not mesh.fields or Path(choice).exists()):
        return _from_file(source, choice, len(rows)), choice
    raise source.error(
        "a mesh needs a value at each vertex: --vertex-values "
        f"{'|'.join(['x', 'y', 'z', 'last', *mesh.fields, 'FILE'])}; "
        "for the Rips complex of its vertices, use --input-format point-cloud"
    )


def mesh_filtration(source: Source, mesh: Mesh) -> Filtration:
    """A face with four corners or more is one cell."""
    cells: list[AnyCell] = [tuple(solid) for solid in mesh.solids]
    for line, corners in mesh.faces:
        if len(set(corners)) < len(corners) or not 0 <= min(corners) <= max(corners) < len(mesh.rows):
            raise source.error(
                f"a face needs {len(corners)} different vertices of the mesh's {len(mesh.rows):,}", line
            )
        cells.append(tuple(corners) if len(corners) < 4 else Polygon.through(corners)[0])
    heights, origin = _heights(source, mesh)
    if source.options.superlevel:
        heights, origin = [-height for height in heights], f"{origin}, negated"
    source.summary = f"a mesh of {plural(len(mesh.rows), 'vertex', 'vertices')}, with values from {origin}"
    places = {i: row[: mesh.dimension] for i, row in enumerate(mesh.rows)}
    return lower_star(cells, heights, coordinates=places, limits=source.options.limits)  # type: ignore[arg-type]

"""Wavefront OBJ."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers.meshes.cleaning import Face, Mesh, check_mesh_size
from exacthcb.formats.readers.sizes import check_count
from exacthcb.formats.tables.model import Table
from exacthcb.messages import option

_OBJ = re.compile(
    rb"^v[ \t]+\S+[ \t]+\S+[ \t]+\S+.*\n(?s:.*?)^(?:[fl][ \t]+-?\d|v[nt] )|^(?:mtllib|usemtl) ", re.MULTILINE
)
_OBJ_INDEX = re.compile(r"(-?[0-9]{1,12})(?:/-?[0-9]*){0,2}")
_OBJ_IGNORED = ("p", "vt", "vn", "vp", "o", "g", "s", "mg", "mtllib", "usemtl", "usemap", "maplib")
_OBJ_DISPLAY = ("bevel", "c_interp", "d_interp", "lod", "shadow_obj", "trace_obj", "ctech", "stech")


def is_obj(source: Source) -> bool:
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


def _check_size(source: Source) -> None:
    most = source.options.limits.max_simplices + 1
    vertices = source.count_lines(rb"v[ \t]", most)
    check_count(source, vertices)
    lines = source.count_lines(rb"l[ \t]", most)
    check_count(source, lines)
    check_mesh_size(source, vertices, source.count_lines(rb"f[ \t]", most), has_cells=lines > 0)


def _vertices(source: Source, points: list[list[str]], numbers: Sequence[int], has_faces: bool) -> Table:
    options = source.options
    needs_values = has_faces and options.vertex_values is None and options.input_format != "point-cloud"
    if needs_values and all(len(point) == 4 for point in points):
        source.doubt(
            "the fourth number of each vertex is taken for its value, though OBJ defines it as a weight; "
            "say which values are meant with " + option("vertex_values") + " x, y, z or last"
        )
    return Table(source, points, lines=numbers)


def read_obj(source: Source) -> Mesh:
    _check_size(source)
    points, numbers, faces, pending = list[list[str]](), [], list[Face](), ""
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
                faces.append(Face(_obj_corners(words, len(points)), number))
            elif keyword == "l":
                faces += [Face(ends, number) for ends in pairwise(_obj_corners(words, len(points)))]
            elif keyword not in (*_OBJ_IGNORED, *_OBJ_DISPLAY):
                raise InputError(f"expected a vertex `v x y z` or a face `f 1 2 3`, not {quote(line)}")
        except InputError as error:
            raise source.error(error, number) from None
    if pending or not points:
        raise source.error("this OBJ file ends within a line" if pending else "this OBJ file has no vertex")
    return Mesh(_vertices(source, points, numbers, bool(faces)), range(3), faces)

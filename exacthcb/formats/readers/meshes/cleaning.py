"""A mesh as a file lists it, and its cells: without collapsed faces, and with a note for each flaw.

Vertices at one place are merged on request, under the first one's number, if their values are equal.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from exacthcb.algebra.values import Endpoint
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers.sizes import check_large_cloud
from exacthcb.formats.tables.model import Table
from exacthcb.markup import plural
from exacthcb.messages import option
from exacthcb.topology.builders import vertices_of
from exacthcb.topology.cells import NumberedCell, Polygon, with_coefficients
from exacthcb.topology.simplex import AnyCell

Place = tuple[Endpoint, ...]
_SMALL = 200_000  # vertices and faces
_SIDES = (
    (0, 3, 2, 1),
    (4, 5, 6, 7),
    (0, 1, 5, 4),
    (1, 2, 6, 5),
    (2, 3, 7, 6),
    (3, 0, 4, 7),
)  # facing outwards


class Face(NamedTuple):
    """A vertex, an edge or a polygon by its corners in turn, or else a tetrahedron or a hexahedron.

    A hexahedron lists the corners of one side in turn, and then the corner opposite each.
    """

    corners: Sequence[int]
    line: int | None = None
    is_solid: bool = False


class Mesh(NamedTuple):
    """`vertices` has a row for each, which is read only in the columns that are asked for.

    `axes` are the columns of the coordinates. `unusable` says of each other field why it gives no values,
    and the `unread` fields could give some. A `hidden` vertex never enters. If the values are not those of
    the vertices, `on_faces` has a row for each face, with its value and perhaps its weight.
    """

    vertices: Table
    axes: Sequence[int]
    faces: Sequence[Face]
    unusable: Mapping[str, str] = {}
    unread: Sequence[str] = ()
    hidden: frozenset[int] = frozenset()
    on_faces: Table | None = None


def check_mesh_size(source: Source, vertices: int, polygons: int, has_cells: bool = False) -> None:
    """By the counts of a header. Only a small mesh is built in order to count its edges."""
    options = source.options
    options.limits.check("max_simplices", vertices, "the mesh has at least {} vertices")
    options.limits.check("max_simplices", polygons, "the mesh has at least {} faces")
    if options.input_format == "point-cloud" or not (polygons or has_cells or options.vertex_values):
        check_large_cloud(source, vertices)
    elif vertices + polygons > _SMALL:
        edges = min(3 * polygons // 2, vertices + polygons, math.comb(vertices, 2))  # on a surface, by Euler
        what = f"a mesh of {vertices:,} vertices and {polygons:,} faces has about {{}} cells"
        options.limits.check("max_simplices", vertices + edges + polygons, what)


def first_at_each_place(places: Sequence[Place]) -> list[int]:
    """For each vertex, the first with the same coordinates."""
    first: dict[Place, int] = {}
    return [first.setdefault(place, vertex) for vertex, place in enumerate(places)]


def _without_repeats(corners: Sequence[int]) -> list[int]:
    """Of a closed walk, what is left without steps that stay put or that go out and straight back."""
    walk: list[int] = []
    for corner in [*corners, corners[0]]:
        if walk[-2:-1] == [corner]:
            walk.pop()
        elif walk[-1:] != [corner]:
            walk.append(corner)
    while len(walk) > 2 and walk[1] == walk[-2]:
        walk = walk[1:-1]
    return walk[:-1]


def _cell(corners: Sequence[int], is_solid: bool, hexahedra: dict[frozenset[int], NumberedCell]) -> AnyCell:
    """Hexahedra are numbered as they come."""
    if len(corners) <= (4 if is_solid else 3):
        return tuple(sorted(corners))
    if not is_solid:
        return Polygon.through(corners)[0]
    sides, signs = zip(*(Polygon.through([corners[k] for k in side]) for side in _SIDES), strict=True)
    solid = NumberedCell(3, len(hexahedra), with_coefficients(sides, signs))
    return hexahedra.setdefault(frozenset(corners), solid)


def cells_of(mesh: Mesh, stands_for: Sequence[int]) -> dict[int, AnyCell]:
    """By the numbers of the faces. Vertex v is replaced by stands_for[v]. A polygon is one cell."""
    source, shortened = mesh.vertices.source, 0
    cells: dict[int, AnyCell] = {}
    hexahedra: dict[frozenset[int], NumberedCell] = {}
    for number, (listed, line, is_solid) in enumerate(mesh.faces):
        if not listed or not 0 <= min(listed) <= max(listed) < len(stands_for):
            raise source.error(f"face {number:,} needs corners among the {len(stands_for):,} vertices", line)
        corners = [stands_for[vertex] for vertex in listed]
        if len(set(corners)) < len(corners):
            if not is_solid:
                corners = _without_repeats(corners)
            if not corners or (is_solid and len(set(corners)) < 4):
                continue
            if len(set(corners)) < len(corners):
                raise source.error(f"face {number:,} passes twice through a vertex; split it in two", line)
            shortened += 1
        cells[number] = _cell(corners, is_solid, hexahedra)
    if shortened:
        source.doubt(f"dropped the repeated corners of {plural(shortened, 'face')}")
    if collapsed := len(mesh.faces) - len(cells):
        source.doubt(f"dropped {plural(collapsed, 'collapsed face')}, with too few different corners")
    return cells


def note_loose_vertices(mesh: Mesh, cells: Collection[AnyCell], first: Sequence[int]) -> None:
    """Both kinds change the Betti numbers. `first` is as from `first_at_each_place`."""
    source = mesh.vertices.source
    used = {vertex for cell in cells for vertex in vertices_of(cell)}
    kept = set(first) if source.options.merge_vertices else set(range(len(first)))
    if repeated := len(kept) - len(set(first)):
        what = plural(repeated, "vertex is", "vertices are")
        source.doubt(
            f"{what} at the place of another, which may leave a slit in the mesh; to join them, use "
            + option("merge_vertices", True)
        )
    if cells and not mesh.on_faces and (unused := len(kept - used - mesh.hidden)):
        source.doubt(
            f"{plural(unused, 'vertex is', 'vertices are')} in no face, which adds to the components"
        )

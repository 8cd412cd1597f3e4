"""A mesh as a file lists it, and its cells: without collapsed faces, and with a note for each flaw.

Vertices at one place are merged on request, under the first one's number, if their values are equal.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from exacthcb.algebra.values import Endpoint
from exacthcb.formats.tables.model import Table
from exacthcb.markup import plural
from exacthcb.topology.cells import Polygon
from exacthcb.topology.simplex import AnyCell

Place = tuple[Endpoint, ...]


class Face(NamedTuple):
    """A vertex, an edge or a polygon by its corners in turn; or if it `is_solid`, a tetrahedron."""

    corners: Sequence[int]
    line: int | None = None
    is_solid: bool = False


class Mesh(NamedTuple):
    """`vertices` has a row for each, which is read only in the columns that are asked for.

    `axes` are the columns of the coordinates. `unusable` says of each other field why it gives no values.
    """

    vertices: Table
    axes: Sequence[int]
    faces: Sequence[Face]
    unusable: Mapping[str, str] = {}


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


def cells_of(mesh: Mesh, stands_for: Sequence[int]) -> list[AnyCell]:
    """Vertex v is replaced by stands_for[v]. A face with four corners or more is one cell."""
    source, cells, shortened = mesh.vertices.source, list[AnyCell](), 0
    for number, (listed, line, is_solid) in enumerate(mesh.faces):
        if not listed or not 0 <= min(listed) <= max(listed) < len(stands_for):
            raise source.error(f"face {number:,} needs corners among the {len(stands_for):,} vertices", line)
        corners = [stands_for[vertex] for vertex in listed]
        if len(set(corners)) < len(corners):
            if is_solid or not (corners := _without_repeats(corners)):
                continue
            if len(set(corners)) < len(corners):
                raise source.error(f"face {number:,} passes twice through a vertex; split it in two", line)
            shortened += 1
        cells.append(tuple(corners) if is_solid or len(corners) < 4 else Polygon.through(corners)[0])
    if shortened:
        source.doubt(f"dropped the repeated corners of {plural(shortened, 'face')}")
    if collapsed := len(mesh.faces) - len(cells):
        source.doubt(f"dropped {plural(collapsed, 'collapsed face')}, with too few different corners")
    return cells


def note_loose_vertices(mesh: Mesh, cells: Sequence[AnyCell], first: Sequence[int]) -> None:
    """Both kinds change the Betti numbers. `first` is as from `first_at_each_place`."""
    source = mesh.vertices.source
    used = {v for cell in cells for v in (cell.corners if isinstance(cell, Polygon) else cell)}  # type: ignore[union-attr]
    kept = set(first) if source.options.merge_vertices else set(range(len(first)))
    if repeated := len(kept) - len(set(first)):
        what = plural(repeated, "vertex is", "vertices are")
        source.doubt(f"{what} at the place of another, which may cut the mesh open; see --merge-vertices")
    if cells and (unused := len(kept - used)):
        source.doubt(
            f"{plural(unused, 'vertex is', 'vertices are')} in no face, which adds to the components"
        )

"""From a mesh with a value at each vertex to its lower-star filtration, or from one with values on its cells.

In OFF and OBJ, one more number after the coordinates is the value, with no flag. Decimals in text are
exact, even where a header calls them `float`.
"""

from __future__ import annotations

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NoReturn

from exacthcb.algebra.values import Endpoint, spell_decimal
from exacthcb.errors import InputError, quote
from exacthcb.formats.catalogue import TABLE_OPTIONS
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers.binary import table_of_file
from exacthcb.formats.readers.meshes.cleaning import Mesh, cells_of, first_at_each_place, note_loose_vertices
from exacthcb.formats.tables.model import Table, as_id
from exacthcb.formats.tables.roles import Role, having, numeric_part, roles_of, set_aside
from exacthcb.markup import plural
from exacthcb.messages import option
from exacthcb.topology.builders import closure, lower_star, vertices_of
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import AnyCell, facets


def refuse_unknown(source: Source) -> NoReturn:
    raise source.error("this is no PLY, VTK, STL, OBJ or OFF file")


def _check_order(table: Table, index: int) -> None:
    labels = list(map(as_id, table.cells(index)))
    for i, label in enumerate(labels):
        if label != i + (labels[0] == 1):
            raise table.error("the rows must be in the order of the vertices, counted from 0 or 1", i, index)


def names_a_file(choice: str) -> bool:
    return choice == "-" or os.path.exists(choice)


def values_in_file(source: Source, path: str, count: int) -> list[Endpoint]:
    """The options for tables apply to this file."""
    other = Source.open(path, source.options)
    with other.located():
        table = table_of_file(other)
        for j in having(roles_of(table, edges=False), Role.INDEX)[:1]:
            _check_order(table, j)
        table = table.arranged() if source.options.columns else numeric_part(table.arranged())
        values = [value for row in table.values("vertex", "vertices") for value in row]
    if len(values) != count or len(table.rows) not in (1, count):
        advice = "; choose it with " + option("columns") if table.width > 1 < len(table.rows) else ""
        raise other.error(
            f"expected one value for each of the mesh's {count:,} vertices, in one column" + advice
        )
    source.applied.update(TABLE_OPTIONS)
    for doubt in other.doubts:
        source.doubt(f"{path}: " + doubt)
    return values


def _column(table: Table, j: int) -> list[Endpoint]:
    for i, cells in enumerate(table.rows):
        if len(cells) <= j:
            raise table.error(f"this vertex has {len(cells)} numbers, and others have {table.width}", i)
    return [x for (x,) in table.select([j]).values("vertex", "vertices")]


def _last(mesh: Mesh) -> tuple[Sequence[Endpoint], str]:
    """The last number that is no coordinate, if there is one."""
    table, source = mesh.vertices, mesh.vertices.source
    others = [j for j in range(table.width) if j not in mesh.axes]
    if others and table.names:
        return _column(table, others[-1]), f"the field {table.name(others[-1])}"
    if not others:
        axis = "xyz"[min(3, len(mesh.axes)) - 1]
        if mesh.unusable or mesh.unread:
            raise _no_values(mesh, f"the last number of each vertex is just its coordinate {axis}, and ")
        source.doubt(
            "the vertices have only coordinates, so "
            + option("vertex_values", "last")
            + " gives the last of those"
        )
    return _column(table, table.width - 1), "the last number of each vertex"


def _fields(mesh: Mesh) -> dict[str, int]:
    return {name: j for j, name in enumerate(mesh.vertices.names or ()) if j not in mesh.axes}


def _no_values(mesh: Mesh, cause: str) -> InputError:
    has_more = not mesh.vertices.names and mesh.vertices.width > len(mesh.axes)
    choices = [*"xyz"[: len(mesh.axes)], *["last"] * has_more, *_fields(mesh), *mesh.unread, "FILE"]
    return mesh.vertices.source.error(
        f"{cause}a mesh needs a value at each vertex: " + option("vertex_values", "|".join(choices)) + "; "
        "for the Rips complex of its vertices, use " + option("input_format", "point-cloud")
    )


def _vertex_values(mesh: Mesh) -> tuple[Sequence[Endpoint], str]:
    """The value of each vertex, and where those come from."""
    table, source = mesh.vertices, mesh.vertices.source
    choice, fields, axes = (
        source.options.vertex_values,
        _fields(mesh),
        dict(zip("xyz", mesh.axes, strict=False)),
    )
    has_one_more = not table.names and all(len(cells) == len(mesh.axes) + 1 for cells in table.rows)
    if choice in fields:
        return _column(table, fields[choice]), f"the field {choice}"
    if choice == "last" or (choice is None and has_one_more):
        return _last(mesh)
    if choice in axes:
        return _column(table, axes[choice]), f"the coordinate {choice}"
    if choice is not None and (names_a_file(choice) or not table.names):
        return values_in_file(source, choice, len(table.rows)), choice
    raise _no_values(
        mesh, f"{quote(choice)} {mesh.unusable.get(choice, 'is no field or file')}, and " if choice else ""
    )


def _merged(source: Source, heights: Sequence[Endpoint], first: Sequence[int]) -> Sequence[int]:
    """A merged vertex keeps the number of the first at its place."""
    for vertex, other in enumerate(first):
        if heights[vertex] != heights[other]:
            values = " and ".join(spell_decimal(heights[v]) for v in (other, vertex))
            raise source.error(
                f"the vertices {other} and {vertex} cannot be merged: their values are {values}"
            )
    kept = list(dict.fromkeys(first))
    source.notes.append(f"merged {plural(len(first) - len(kept), 'vertex', 'vertices')} with others")
    return kept


def _entering(source: Source, values: Sequence[Endpoint], thing: str) -> list[Endpoint]:
    """The times at which these enter."""
    if -source.never in values:
        cause = f"{thing} {values.index(-source.never)} has the value {-source.never}"
        raise source.error(cause + source.advice_for_absent(thing))
    return [-value for value in values] if source.options.superlevel else list(values)


def _by_cells(mesh: Mesh, table: Table, cells: Mapping[int, AnyCell], places: Sequence[Any]) -> Filtration:
    """As with the pixels of an image, a face enters with the first cell that has it."""
    source = table.source
    times = _entering(source, [x for (x,) in table.select([0]).values("cell")], "cell")
    values: dict[AnyCell, Endpoint] = {}
    for number, cell in cells.items():
        if mesh.hidden.isdisjoint(vertices_of(cell)) and times[number] < values.get(cell, math.inf):
            values[cell] = times[number]
    for cell in closure(list(values), source.options.limits):
        for face in facets(cell):
            values[face] = min(values.get(face, math.inf), values[cell])
    weights = {}
    if table.width > 1:
        column = table.select([1]).numbers()
        weights = {cell: column[number][0] for number, cell in cells.items() if cell in values}
    coordinates: dict[Any, Any] = {v: place for v, place in enumerate(places) if (v,) in values}
    negated = ", negated" if source.options.superlevel else ""
    source.summary = f"a mesh with values on its cells, from the field {table.name(0)}{negated}"
    return Filtration(values.items(), coordinates=coordinates, weights=weights or None)


def mesh_filtration(mesh: Mesh) -> Filtration:
    source, options = mesh.vertices.source, mesh.vertices.source.options
    places: list[Any] = list(map(tuple, mesh.vertices.select(mesh.axes).numbers()))
    first = first_at_each_place(places)
    cells = cells_of(mesh, first if options.merge_vertices else range(len(places)))
    note_loose_vertices(mesh, cells.values(), first)
    if mesh.hidden:
        source.doubt(f"{plural(len(mesh.hidden), 'hidden vertex', 'hidden vertices')} will never enter")
    if mesh.on_faces:
        return _by_cells(mesh, mesh.on_faces, cells, places)
    heights, origin = _vertex_values(mesh)
    heights = [source.never if vertex in mesh.hidden else x for vertex, x in enumerate(heights)]
    kept = _merged(source, heights, first) if options.merge_vertices else range(len(heights))
    times = _entering(source, heights, "vertex")
    values: dict[Any, Endpoint] = {vertex: times[vertex] for vertex in kept}
    if options.superlevel:
        origin += ", negated"
    source.summary = f"a mesh of {plural(len(values), 'vertex', 'vertices')}, with values from {origin}"
    return lower_star(
        cells.values(), values, coordinates={v: places[v] for v in values}, limits=options.limits
    )


def points_of(mesh: Mesh) -> Table:
    """The coordinates of the vertices that are not hidden."""
    vertices, source = mesh.vertices, mesh.vertices.source
    set_aside(vertices, [j for j in range(len(vertices.names or ())) if j not in mesh.axes])
    source.aside += mesh.unread
    if mesh.hidden:
        source.doubt(f"{plural(len(mesh.hidden), 'hidden point')} of the file will never enter")
        shown = [v for v in range(len(vertices.rows)) if v not in mesh.hidden]
        vertices = replace(vertices, rows=[vertices.rows[v] for v in shown], index=list(shown))
    return vertices.select(mesh.axes)

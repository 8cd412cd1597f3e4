"""From a mesh with a value at each vertex to its lower-star filtration.

In OFF and OBJ, one more number after the coordinates is the value, with no flag. Decimals in text are
exact, even where a header calls them `float`.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from exacthcb.algebra.values import Endpoint, spell_decimal
from exacthcb.errors import quote
from exacthcb.formats.catalogue import TABLE_OPTIONS
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers.binary import table_of_file
from exacthcb.formats.readers.meshes.cleaning import Mesh, cells_of, first_at_each_place, note_loose_vertices
from exacthcb.formats.tables.model import Table, as_id
from exacthcb.formats.tables.roles import Role, having, numeric_part, roles_of
from exacthcb.markup import plural
from exacthcb.topology.builders import lower_star
from exacthcb.topology.filtration import Filtration


def refuse_unknown(source: Source) -> NoReturn:
    raise source.error("this is no PLY, VTK, STL, OBJ or OFF file")


def _check_order(table: Table, index: int) -> None:
    labels = list(map(as_id, table.cells(index)))
    for i, label in enumerate(labels):
        if label != i + (labels[0] == 1):
            raise table.error("the rows must be in the order of the vertices, counted from 0 or 1", i, index)


def _from_file(source: Source, path: str, count: int) -> list[Endpoint]:
    """The options for tables apply to this file."""
    other = Source.open(path, source.options)
    with other.located():
        table = table_of_file(other)
        for j in having(roles_of(table, edges=False), Role.INDEX)[:1]:
            _check_order(table, j)
        table = table.arranged() if source.options.columns else numeric_part(table.arranged())
        values = [value for row in table.numbers(source.advice_for_absent("vertex")) for value in row]
    if len(values) != count or len(table.rows) not in (1, count):
        advice = "; choose it with --columns" if table.width > 1 < len(table.rows) else ""
        raise other.error(
            f"expected one value for each of the mesh's {count:,} vertices, in one column{advice}"
        )
    source.applied.update(TABLE_OPTIONS)
    for doubt in other.doubts:
        source.doubt(f"{path}: {doubt}")
    return values


def _column(table: Table, j: int) -> list[Endpoint]:
    for i, cells in enumerate(table.rows):
        if len(cells) <= j:
            raise table.error(f"this vertex has {len(cells)} numbers, and others have {table.width}", i)
    return [x for (x,) in table.select([j]).numbers(table.source.advice_for_absent("vertex"))]


def vertex_values(mesh: Mesh) -> tuple[Sequence[Endpoint], str]:
    """The value of each vertex, and where those come from."""
    table, source = mesh.vertices, mesh.vertices.source
    choice = source.options.vertex_values
    fields = {name: j for j, name in enumerate(table.names or ()) if j not in mesh.axes}
    axes = dict(zip("xyz", mesh.axes, strict=False))
    has_one_more = not table.names and all(len(cells) == len(mesh.axes) + 1 for cells in table.rows)
    if choice in fields:
        return _column(table, fields[choice]), f"the field {choice}"
    if choice == "last" or (choice is None and has_one_more):
        return _column(table, table.width - 1), "the last number of each vertex"
    if choice in axes:
        return _column(table, axes[choice]), f"the coordinate {choice}"
    if choice is not None and (choice == "-" or Path(choice).exists() or not table.names):
        return _from_file(source, choice, len(table.rows)), choice
    wrong = f"{quote(choice)} {mesh.unusable.get(choice, 'is no field or file')}, and " if choice else ""
    choices = "|".join([*axes, "last", *fields, "FILE"])
    raise source.error(
        f"{wrong}a mesh needs a value at each vertex: --vertex-values {choices}; "
        "for the Rips complex of its vertices, use --input-format point-cloud"
    )


def _merged(source: Source, heights: Sequence[Endpoint], first: Sequence[int]) -> dict[int, Endpoint]:
    """A merged vertex keeps the number of the first at its place."""
    for vertex, other in enumerate(first):
        if heights[vertex] != heights[other]:
            values = " and ".join(spell_decimal(heights[v]) for v in (other, vertex))
            raise source.error(
                f"the vertices {other} and {vertex} cannot be merged: their values are {values}"
            )
    kept = {vertex: heights[vertex] for vertex in first}
    source.notes.append(f"merged {plural(len(first) - len(kept), 'vertex', 'vertices')} with others")
    return kept


def mesh_filtration(mesh: Mesh) -> Filtration:
    source, options = mesh.vertices.source, mesh.vertices.source.options
    places: list[Any] = list(map(tuple, mesh.vertices.select(mesh.axes).numbers()))
    first = first_at_each_place(places)
    cells = cells_of(mesh, first if options.merge_vertices else range(len(places)))
    note_loose_vertices(mesh, cells, first)
    heights, origin = vertex_values(mesh)
    if (too_early := math.inf if options.superlevel else -math.inf) in heights:
        vertex = heights.index(too_early)
        raise source.error(f"vertex {vertex} has the value {too_early}{source.advice_for_absent('vertex')}")
    values: dict[Any, Endpoint] = dict(enumerate(heights))
    if options.merge_vertices:
        values = _merged(source, heights, first)
    if options.superlevel:
        values, origin = {vertex: -value for vertex, value in values.items()}, f"{origin}, negated"
    source.summary = f"a mesh of {plural(len(values), 'vertex', 'vertices')}, with values from {origin}"
    return lower_star(cells, values, coordinates={v: places[v] for v in values}, limits=options.limits)

"""STL. It lists each triangle by the places of its corners, so corners at one place are one vertex."""

from __future__ import annotations

import struct

from exacthcb.errors import quote
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers.meshes.cleaning import Face, Mesh, check_mesh_size, first_at_each_place
from exacthcb.formats.tables.model import Table

_HEADER, _FACET = 84, struct.Struct("<12x9f2x")  # the normal and the attribute are passed over
_LINES_OF_A_FACET = ("facet", "outer", "vertex", "vertex", "vertex", "endloop", "endfacet")


def _announced(source: Source) -> int:
    return int.from_bytes(source.data[_HEADER - 4 : _HEADER], "little")


def is_binary(source: Source) -> bool:
    """By its size, since a binary file may start with `solid` too."""
    return len(source.data) == _HEADER + _FACET.size * _announced(source) > _HEADER


def _corners_of_text(source: Source) -> Table:
    corners, lines = list[list[str]](), list[int]()
    place = None  # in the lines of a facet, or None outside a solid
    for number, line in source.lines():
        if not (words := line.split()) or words[0].startswith("#") or words[0].lower() == "color":
            continue
        keyword, wanted = words[0].lower(), "solid" if place is None else _LINES_OF_A_FACET[place]
        if keyword == "endsolid" and place == 0:
            place = None
        elif keyword != wanted or (keyword == "vertex" and len(words) != 4):
            raise source.error(f"this STL file needs a whole line `{wanted}` here, not {quote(line)}", number)
        else:
            place = 0 if place is None else (place + 1) % len(_LINES_OF_A_FACET)
        if keyword == "vertex":
            corners.append(words[1:])
            lines.append(number)
    if place is not None:
        raise source.error("this STL file is cut short: it has no line `endsolid`")
    return Table(source, corners, lines=lines)


def _corners(source: Source) -> Table:
    if is_binary(source):
        check_mesh_size(source, _announced(source) // 2, _announced(source))  # by Euler, if it is closed
        stored = _FACET.iter_unpack(source.data[_HEADER:])
        return Table(source, [list(numbers[k : k + 3]) for numbers in stored for k in (0, 3, 6)])
    if b"\0" in source.plain_data:
        size = f"{_announced(source):,} facets, which do not fit its {len(source.data):,} bytes"
        raise source.error(f"this binary STL file is cut short or damaged: it announces {size}")
    facets = source.count_lines(rb"(?i:facet)", source.options.limits.max_simplices + 1)
    check_mesh_size(source, facets // 2, facets)
    return _corners_of_text(source)


def read_stl(source: Source) -> Mesh:
    corners = _corners(source)
    if not corners.rows:
        raise source.error("this STL file has no facet")
    places = corners.numbers()
    first = first_at_each_place(list(map(tuple, places)))
    number = {corner: vertex for vertex, corner in enumerate(dict.fromkeys(first))}
    faces = [Face([number[corner] for corner in first[k : k + 3]]) for k in range(0, len(first), 3)]
    return Mesh(Table(source, [places[corner] for corner in number], ["x", "y", "z"]), range(3), faces)

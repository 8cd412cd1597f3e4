"""PLY, as its header describes it: any elements and properties, in any order, as text or in binary."""

from __future__ import annotations

import io
import re
import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers.meshes.cleaning import Face, Mesh, check_mesh_size
from exacthcb.formats.tables.model import Table
from exacthcb.messages import option

_NAMES = {  # by the codes of `struct`
    "b": "char int8",
    "B": "uchar uint8",
    "h": "short int16",
    "H": "ushort uint16",
    "i": "int int32",
    "I": "uint uint32",
    "q": "int64",
    "Q": "uint64",
    "e": "float16",
    "f": "float float32",
    "d": "double float64",
}
_TYPES = {name: code for code, names in _NAMES.items() for name in names.split()}
_ORDERS = {"ascii": "", "binary_little_endian": "<", "binary_big_endian": ">"}
_CORNERS = ("vertex_indices", "vertex_index")
_START = re.compile(rb"\s*ply[ \t]*(\r*\n|\r)")
_COUNT = re.compile(r"\+?[0-9]{1,12}")


class _Property(NamedTuple):
    name: str
    code: str
    count_code: str = ""  # of a list


@dataclass
class _Element:
    name: str
    count: int
    properties: list[_Property] = field(default_factory=list)
    rows: list[list[Any]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    def column(self, names: Sequence[str], is_list: bool = False) -> int | None:
        fitting = (
            j for j, p in enumerate(self.properties) if p.name in names and bool(p.count_code) == is_list
        )
        return next(fitting, None)


def _property(words: Sequence[str]) -> _Property:
    if len(words) == 2 and words[0] in _TYPES:
        return _Property(words[1], _TYPES[words[0]])
    if len(words) == 4 and words[0] == "list" and words[1] in _TYPES and words[2] in _TYPES:
        return _Property(words[3], _TYPES[words[2]], _TYPES[words[1]])
    raise InputError(f"the PLY property {quote(' '.join(words))} has no type that is read")


def _header(source: Source, lines: Sequence[str]) -> tuple[str, list[_Element]]:
    """The byte order, which is empty for text, and the elements."""
    order, elements = None, list[_Element]()
    for number, line in enumerate(lines, 1):
        keyword, *words = line.split() or ["comment"]
        with source.located(number):
            if keyword == "format" and words and words[0] in _ORDERS:
                order = _ORDERS[words[0]]
            elif keyword == "element" and len(words) == 2 and _COUNT.fullmatch(words[1]):
                source.options.limits.check("max_simplices", int(words[1]), "an element has {} rows")
                elements.append(_Element(words[0], int(words[1])))
            elif keyword == "property" and elements:
                elements[-1].properties.append(_property(words))
            elif keyword in ("format", "element", "property"):
                raise InputError(f"{quote(line)} does not belong here in a PLY header")
            elif keyword not in ("ply", "comment", "obj_info"):
                source.doubt(f"line {number} of the header is taken for a comment")
    if order is None:
        raise source.error("the header of this PLY file names no format")
    return order, [element for element in elements if element.properties]


def _row_of_words(element: _Element, words: list[str]) -> list[Any]:
    row, place = list[Any](), 0
    for _, _, count_code in element.properties:
        if place >= len(words) or (count_code and not _COUNT.fullmatch(words[place])):
            place = -1
            break
        stop = place + 1 + (int(words[place]) if count_code else 0)
        row.append(words[place + 1 : stop] if count_code else words[place])
        place = stop
    if place != len(words):
        raise InputError(f"these {len(words)} numbers do not fit the PLY header's {element.name}")
    return row


def _read_text(source: Source, elements: Sequence[_Element], body: bytes, start: int) -> None:
    text = io.TextIOWrapper(io.BytesIO(body), "latin-1")
    lines: Iterator[tuple[int, list[str]]] = (
        (number, words) for number, line in enumerate(text, start) if (words := line.split())
    )
    for element in elements:
        for _, (number, words) in zip(range(element.count), lines, strict=False):
            try:
                element.rows.append(_row_of_words(element, words))
            except InputError as error:
                raise source.error(error, number) from None
            element.lines.append(number)
    for number, _ in lines:
        raise source.error("this PLY file has more lines than its header announces", number)


def _read_binary(source: Source, elements: Sequence[_Element], body: bytes, order: str) -> None:
    place = 0

    def take(code: str, count: Any = 1) -> tuple[Any, ...]:
        nonlocal place
        if count > source.options.limits.max_simplices and place + count <= len(body):
            source.options.limits.check("max_simplices", count, "a list has {} items")
        layout = f"{order}{count}{code}"
        numbers = struct.unpack_from(layout, body, place)
        place += struct.calcsize(layout)
        return numbers

    try:
        for element in elements:
            for _ in range(element.count):
                row = [
                    take(p.code, *take(p.count_code)) if p.count_code else take(p.code)[0]
                    for p in element.properties
                ]
                element.rows.append(row)
    except struct.error:
        return  # and the count of the rows shows it
    if body[place:].strip():
        raise source.error(f"this PLY file has {len(body) - place:,} bytes more than its header announces")


def _corners(source: Source, items: Sequence[Any], line: int | None) -> Face:
    words = [str(item).removesuffix(".0") for item in items]
    if not all(map(_COUNT.fullmatch, words)):
        raise source.error(f"{quote(list(items))} are no vertices of a PLY file; they count from 0", line)
    return Face(list(map(int, words)), line)


def _faces(source: Source, element: _Element) -> list[Face]:
    """Of the elements `face` and `edge`. Others are set aside, unless they list vertices too."""
    listed = element.column(_CORNERS, is_list=True)
    tail, head = element.column(["vertex1"]), element.column(["vertex2"])
    lines: Sequence[Any] = element.lines or [None] * element.count
    if element.name in ("face", "edge") and listed is not None:
        return [_corners(source, row[listed], line) for row, line in zip(element.rows, lines, strict=True)]
    if element.name == "edge" and tail is not None and head is not None:
        pairs = ([row[tail], row[head]] for row in element.rows)
        return [_corners(source, pair, line) for pair, line in zip(pairs, lines, strict=True)]
    has_cells = element.name in ("face", "edge", "tristrips", "cell") or listed is not None
    if element.count and has_cells and source.options.input_format != "point-cloud":
        raise source.error(
            f"the PLY element {quote(element.name)} is not read; save the cells as faces with "
            "vertex_indices, or read the points alone with " + option("input_format", "point-cloud")
        )
    if element.count:
        source.aside.append(f"the element {element.name}")
    return []


def _mesh(source: Source, elements: Sequence[_Element]) -> Mesh:
    found = [element for element in elements if element.name == "vertex"]
    if len(found) != 1 or None in (found[0].column(["x", "X"]), found[0].column(["y", "Y"])):
        raise source.error("a PLY file needs one element `vertex`, with the properties x and y")
    vertex, others = found[0], [element for element in elements if element is not found[0]]
    single = [j for j, p in enumerate(vertex.properties) if not p.count_code]
    names = [vertex.properties[j].name for j in single]
    table = Table(source, [[row[j] for j in single] for row in vertex.rows], names, lines=vertex.lines)
    axes = [single.index(j) for axis in "xyz" if (j := vertex.column([axis, axis.upper()])) is not None]
    unusable = {p.name: f"belongs to each {element.name}" for element in others for p in element.properties}
    unusable |= {p.name: "is a list" for p in vertex.properties if p.count_code}
    return Mesh(table, axes, [face for element in others for face in _faces(source, element)], unusable)


def read_ply(source: Source) -> Mesh:
    data = source.plain_data
    if not (start := _START.match(data)):
        raise source.error("this does not start as a PLY file does, with the line `ply`")
    if not (end := re.search(rb"(?<=[\r\n])[ \t]*end_header[ \t]*(?:" + start[1] + rb"|\r?\n)", data)):
        raise source.error("this PLY file is cut short: its header has no line `end_header`")
    lines = [line.decode("latin-1") for line in data[: end.start()].splitlines()]
    order, elements = _header(source, lines)
    counts = {element.name: element.count for element in elements}
    check_mesh_size(
        source, counts.get("vertex", 0), counts.get("face", 0), has_cells=bool(counts.get("edge"))
    )
    body = data[end.end() :]
    if order:
        _read_binary(source, elements, body, order)
    else:
        _read_text(source, elements, body.removesuffix(b"\x1a"), len(lines) + 2)
    for element in elements:
        if len(element.rows) < element.count:
            amounts = f"{element.count:,} of the element {element.name}, and {len(element.rows):,} follow"
            raise source.error(f"this PLY file is cut short: its header announces {amounts}")
    mesh = _mesh(source, elements)
    if not order:
        source.check_last_line(len(mesh.vertices.rows) if mesh.faces else None)
    return mesh

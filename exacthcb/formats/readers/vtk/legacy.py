"""VTK's legacy files (.vtk), as text or in binary. As in VTK, they are a stream of words and not of lines."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from typing import Any
from urllib.parse import unquote

import numpy as np

from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.decoding.words import Words, line_at
from exacthcb.formats.readers.images.pixels import Pixels, check_amount
from exacthcb.formats.readers.meshes.cleaning import Mesh
from exacthcb.formats.readers.vtk import dataset as vtk
from exacthcb.formats.readers.vtk.dataset import Array, Cells, Dataset, Field, VtkPiece
from exacthcb.formats.readers.vtk.grids import content_of

_NAMES = {  # by the codes of NumPy
    "i1": "char signed_char vtktypeint8",
    "u1": "unsigned_char vtktypeuint8",
    "i2": "short vtktypeint16",
    "u2": "unsigned_short vtktypeuint16",
    "i4": "int vtktypeint32 vtkidtype",
    "u4": "unsigned_int vtktypeuint32",
    "i8": "long vtktypeint64",
    "u8": "unsigned_long vtktypeuint64",
    "f4": "float vtktypefloat32",
    "f8": "double vtktypefloat64",
}
_TYPES = {name: np.dtype(">" + code) for code, names in _NAMES.items() for name in names.split()}
# In the order in which VTK numbers their cells.
_OF_A_SURFACE = {
    "VERTICES": vtk.VERTICES,
    "LINES": vtk.POLYLINE,
    "POLYGONS": vtk.POLYGON,
    "TRIANGLE_STRIPS": vtk.STRIP,
}
_COMPONENTS = {"VECTORS": 3, "NORMALS": 3, "TENSORS": 9, "TENSORS6": 6}
_COMPONENTS |= dict.fromkeys(("GLOBAL_IDS", "PEDIGREE_IDS", "EDGE_FLAGS"), 1)
_GEOMETRY = {"ORIGIN": 3, "SPACING": 3, "ASPECT_RATIO": 3, "DIRECTION": 9}  # with their counts of words
_DATASETS = {
    "POLYDATA": "PolyData",
    "UNSTRUCTURED_GRID": "UnstructuredGrid",
    "STRUCTURED_GRID": "StructuredGrid",
    "STRUCTURED_POINTS": "ImageData",
    "RECTILINEAR_GRID": "RectilinearGrid",
}
_START = re.compile(rb"\s*# vtk DataFile[^\r\n]*(\r*\n|\r)[^\r\n]*\s*(ASCII|BINARY)\s", re.IGNORECASE)
_WORD = re.compile(rb"[\s\x1a]*+([^\s\x1a]{0,999})")
_LINE = re.compile(rb"([^\r\n]*+)(?:\r*\n|\r|$)")
_REST_OF_A_LINE = re.compile(rb"[^\n]*+\n?")
_COUNT_OF_COMPONENTS = re.compile(rb"[ \t]+[0-9]+[ \t]*[\r\n]|\s+[0-9]+\s+LOOKUP_TABLE", re.IGNORECASE)


class _Stream:
    def __init__(self, source: Source, place: int, is_binary: bool) -> None:
        self.source, self.data, self.place, self.is_binary = source, source.plain_data, place, is_binary
        self.last_word = place  # for the line of an error

    def _match(self, pattern: re.Pattern[bytes]) -> re.Match[bytes]:
        match = pattern.match(self.data, self.place)
        assert match is not None
        return match

    def peek(self) -> str:
        """The next word in capitals. It is empty at the end."""
        return self._match(_WORD)[1].decode("latin-1").upper()

    def word(self) -> str:
        match = self._match(_WORD)
        if not match[1]:
            raise InputError("this VTK file is cut short, within a section")
        self.last_word, self.place = match.span(1)
        return match[1].decode("utf-8", "replace")

    def words(self, count: int) -> list[str]:
        return [self.word() for _ in range(count)]

    def count(self) -> int:
        return vtk.count(self.word(), "sizes")

    def _line(self) -> bytes:
        if self.place == len(self.data):
            raise InputError("this VTK file is cut short, within a list of names")
        match = self._match(_LINE)
        self.place = match.end()
        return match[1].strip().upper()

    def _bytes(self, size: int) -> int:
        """Passes over so many, and returns where they start."""
        check_amount(size, min(size, len(self.data) - self.place), "bytes for an array")
        self.place += size
        return self.place - size

    def _numbers(self, size: int, kind: str) -> Words | Callable[[Any], Any]:
        if not self.is_binary:
            words, found = Words(self.source, self.data, self.place, len(self.data)).first(size)
            check_amount(size, found, "numbers for an array")
            self.place = words.stop
            return words
        self.place = self._match(_REST_OF_A_LINE).end()
        if kind == "bit":
            packed = np.frombuffer(self.data, np.uint8, math.ceil(size / 8), self._bytes(math.ceil(size / 8)))
            return lambda places: packed[places // 8] >> (7 - places % 8) & 1
        start = self._bytes(size * _TYPES[kind].itemsize)
        return np.frombuffer(self.data, _TYPES[kind], size, start).__getitem__

    def _pass_over_texts(self, size: int, kind: str) -> None:
        """Each is a line. But a string in binary follows its length, whose first bits give its own bytes."""
        self._line()
        for _ in range(size):
            if self.is_binary and kind != "variant":
                start = self._bytes(1)
                self._bytes(2 ** (3 - self.data[start] // 64) - 1)
                self._bytes(
                    int.from_bytes(bytes([self.data[start] % 64]) + self.data[start + 1 : self.place])
                )
            else:
                self._line()

    def _pass_over_metadata(self, components: int) -> None:
        """A blank line ends it, unless that line stands for a component with no name."""
        self.word()
        self._line()
        while self.place < len(self.data) and (line := self._line()):
            if line == b"COMPONENT_NAMES":
                for _ in range(components):
                    self._line()

    def field(self, name: str, tuples: int, components: int, kind: str) -> Array | str:
        """An array of numbers, or the word for what another holds."""
        kind, size = kind.lower(), tuples * components
        found: Array | str
        if kind in ("string", "utf8_string", "variant"):
            self._pass_over_texts(size, kind)
            found = "text"
        elif kind in _TYPES or kind == "bit":
            stored = self._numbers(size, kind)
            found = Array(name, components, lambda: (size, stored))
        else:
            raise InputError(f"VTK arrays of the type {quote(kind)} are not read; save the file without it")
        if self.peek() == "METADATA":
            self._pass_over_metadata(components)
        return found

    def array(self, name: str, tuples: int, components: int, kind: str) -> Array:
        found = self.field(name, tuples, components, kind)
        if isinstance(found, str):
            raise InputError(f"the VTK file has no array of numbers for its {name}")
        return found

    def cells(self, types: int) -> Cells:
        """Since version 5 they have offsets. Before, each was a count and its corners."""
        first, second = self.count(), self.count()
        if self.peek() != "OFFSETS":
            return Cells(first, types, self.array("corners", second, 1, "int"))
        ends = self.array("offsets", first, 1, self.words(2)[1])
        return Cells(max(0, first - 1), types, self.array("corners", second, 1, self.words(2)[1]), ends)


def _as_bytes(colours: Array, tuples: int) -> Array:
    """In text, VTK writes the byte b of a colour as b/255, rounded."""

    def at(places: Any) -> Any:
        shares = colours.at(tuples, places).astype(float)
        if not ((shares >= 0) & (shares <= 1)).all():
            raise InputError(f"the colours {quote(colours.name)} do not all lie between 0 and 1")
        return (255 * shares + 0.5).astype(np.uint8)

    return colours._replace(load=lambda: (colours.size(), at))


class _Reader:
    """Each section of the file is a keyword with a few words, and then perhaps an array."""

    def __init__(self, stream: _Stream, kind: str) -> None:
        self.stream, self.piece = stream, VtkPiece()
        self.dataset = Dataset(kind, [self.piece])
        self.cells: dict[str, Cells] = {}
        self.types: Array | None = None
        self.owner, self.tuples = "", 0  # of the fields: the points or the cells, and how many they are

    def _geometry(self, keyword: str) -> bool:
        """Whether it is a section on the points or the cells, which is then read."""
        stream, piece = self.stream, self.piece
        if keyword == "POINTS":
            piece.points = stream.count()
            piece.coordinates = stream.array("points", piece.points, 3, stream.word())
        elif keyword in (*_OF_A_SURFACE, "CELLS"):
            self.cells[keyword] = stream.cells(_OF_A_SURFACE.get(keyword, 0))
        elif keyword == "CELL_TYPES":
            self.types = stream.array("types", stream.count(), 1, "int")
        elif keyword == "DIMENSIONS":
            piece.extent = [range(stream.count()) for _ in range(3)]
        elif keyword == "EXTENT":
            piece.extent = vtk.extent_of(stream.words(6))
        elif keyword in _GEOMETRY:
            self.dataset.geometry[keyword.replace("ASPECT_RATIO", "SPACING")] = stream.words(
                _GEOMETRY[keyword]
            )
        elif keyword in ("X_COORDINATES", "Y_COORDINATES", "Z_COORDINATES"):
            piece.axes["XYZ".index(keyword[0])] = stream.array(
                "coordinates", stream.count(), 1, stream.word()
            )
        else:
            return False
        return True

    def _keep(self, name: str, array: Array | str) -> None:
        if self.owner:
            self.piece.fields[Field(name, self.owner == "CELL_DATA")] = array

    def _list_of_fields(self) -> None:
        stream = self.stream
        stream.word()
        for _ in range(stream.count()):
            if (name := unquote(stream.word())) != "NULL_ARRAY":
                components, tuples = stream.count(), stream.count()
                self._keep(name, stream.field(name, tuples, components, stream.word()))

    def _attribute(self, keyword: str, name: str) -> Array | str:
        stream, tuples = self.stream, self.tuples
        if keyword == "SCALARS":
            kind = stream.word()
            components = stream.count() if _COUNT_OF_COMPONENTS.match(stream.data, stream.place) else 1
            if stream.peek() == "LOOKUP_TABLE":
                stream.words(2)
            return stream.field(name, tuples, components, kind)
        if keyword == "COLOR_SCALARS":
            colours = stream.array(name, tuples, stream.count(), "unsigned_char")
            return colours if stream.is_binary else _as_bytes(colours, tuples)
        components = stream.count() if keyword == "TEXTURE_COORDINATES" else _COMPONENTS[keyword]
        return stream.field(name, tuples, components, stream.word())

    def section(self) -> None:
        stream = self.stream
        keyword = stream.word().upper()
        if keyword in ("POINT_DATA", "CELL_DATA"):
            self.owner, self.tuples = keyword, stream.count()
        elif keyword == "FIELD":
            self._list_of_fields()
        elif keyword == "LOOKUP_TABLE":
            stream.array(stream.word(), stream.count(), 4, "unsigned_char")
        elif keyword in ("SCALARS", "COLOR_SCALARS", "TEXTURE_COORDINATES", *_COMPONENTS):
            name = unquote(stream.word())
            self._keep(name, self._attribute(keyword, name))
        elif not self._geometry(keyword):
            raise InputError(f"the VTK keyword {quote(keyword)} is not read")

    def finished(self) -> Dataset:
        piece = self.piece
        piece.cells = [self.cells[keyword] for keyword in _OF_A_SURFACE if keyword in self.cells]
        if "CELLS" in self.cells and self.cells["CELLS"].total:
            if self.types is None:
                raise InputError("this VTK file has no CELL_TYPES; it may be cut short")
            piece.cells.append(self.cells["CELLS"]._replace(types=self.types))
        if self.dataset.is_grid:
            if not piece.extent:
                raise InputError("this VTK grid has no DIMENSIONS")
            piece.points = math.prod(map(len, piece.extent))
        elif not piece.points:
            raise InputError("this VTK file has no POINTS; it may be cut short")
        return self.dataset


def read_legacy(source: Source) -> Mesh | Pixels:
    if not (start := _START.match(source.plain_data)):
        raise source.error("a VTK file starts with `# vtk DataFile Version`, a title, and ASCII or BINARY")
    stream = _Stream(source, start.end(), start[2].upper() == b"BINARY")
    try:
        keyword, kind = map(str.upper, stream.words(2))
        if keyword != "DATASET" or kind not in _DATASETS:
            raise InputError(
                f"a VTK file that starts with {quote(f'{keyword} {kind}')} is not read; save it as one of "
                f"these datasets: {', '.join(_DATASETS)}"
            )
        reader = _Reader(stream, _DATASETS[kind])
        while stream.peek():
            reader.section()
    except InputError as error:
        raise source.error(
            error, None if stream.is_binary else line_at(stream.data, stream.last_word)
        ) from None
    if not stream.is_binary:
        source.check_last_line()
    return content_of(source, reader.finished())

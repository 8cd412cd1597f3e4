"""VTK's files in XML: meshes (.vtu, .vtp) and grids (.vti, .vtr, .vts), in any number of pieces."""

from __future__ import annotations

import binascii
import lzma
import re
import zlib
from bisect import bisect_right
from collections.abc import Callable
from functools import cache, partial
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np

from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.libraries import through
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.decoding.words import Words
from exacthcb.formats.readers.images.pixels import Pixels, check_amount, check_unpacked
from exacthcb.formats.readers.meshes.cleaning import Mesh
from exacthcb.formats.readers.vtk import dataset as vtk
from exacthcb.formats.readers.vtk.dataset import Array, Cells, Dataset, Field, VtkPiece
from exacthcb.formats.readers.vtk.grids import content_of

_KINDS = ("UnstructuredGrid", "PolyData", "ImageData", "RectilinearGrid", "StructuredGrid")
_TYPES = {
    f"{name}{bits}": f"{name[0].lower()}{bits // 8}" for name in ("Int", "UInt") for bits in (8, 16, 32, 64)
}
_TYPES |= {"Float32": "f4", "Float64": "f8"}
# In the order in which VTK numbers their cells.
_OF_A_SURFACE = {"Verts": vtk.VERTICES, "Lines": vtk.POLYLINE, "Polys": vtk.POLYGON, "Strips": vtk.STRIP}
_APPENDED = re.compile(rb"<AppendedData([^>]*)>\s*_")
_END = re.compile(rb"</AppendedData>\s*</VTKFile>")
_TAG = re.compile(rb"""(?:[^>"']++|"[^"]*+"|'[^']*+')*+>""")
_BASE64_PART = re.compile(rb"[^=]+=*")
_BYTES_OF_A_TAG, _BLOCK = 400, 2**20


def _lz4(block: bytes, size: int) -> Any:
    import imagecodecs

    return imagecodecs.lz4_decode(block, out=size)


_COMPRESSORS: dict[str, Callable[[bytes, int], bytes]] = {  # none unpacks much more than the announced size
    "vtkZLibDataCompressor": lambda block, size: zlib.decompressobj().decompress(block, size + 1),
    "vtkLZMADataCompressor": lambda block, size: lzma.LZMADecompressor().decompress(block, size + 1),
    "vtkLZ4DataCompressor": _lz4,
}


def _count(element: Element, key: str, default: str = "0") -> int:
    return vtk.count(element.get(key) or default, key)


def _parsed(source: Source, start: int, stop: int, ending: bytes) -> tuple[Element, dict[Element, int]]:
    """The tree without its text, which is the bulk of the file, and where each element's text starts."""
    data, builder, parser, starts = source.plain_data, TreeBuilder(), expat.ParserCreate(), {}
    if data.find(b"<!DOCTYPE", start, stop) >= 0:
        raise InputError("a VTK file has no DOCTYPE")
    check_unpacked(source, _BYTES_OF_A_TAG * data.count(b"<", start, stop), "the tree of its XML")

    def begin(tag: str, attributes: dict[str, str]) -> None:
        match = _TAG.match(data, start + parser.CurrentByteIndex)
        assert match is not None
        starts[builder.start(tag, attributes)] = match.end()

    parser.StartElementHandler, parser.EndElementHandler = begin, builder.end
    for place in range(start, stop, _BLOCK):
        parser.Parse(data[place : min(place + _BLOCK, stop)])
    parser.Parse(ending, True)
    return builder.close(), starts


class _File:
    """Finds the numbers of an array, however they are stored."""

    def __init__(self, source: Source) -> None:
        self.source, self.data = source, source.plain_data
        data, start = self.data, max(0, self.data.find(b"<"))
        self.appended, self.end, self.is_raw = 0, 0, False
        if opening := _APPENDED.search(data):  # raw bytes are no XML
            self.appended, self.end = opening.end(), data.rfind(b"</AppendedData>")
            if self.end < self.appended or not _END.match(data, self.end):
                raise InputError("this VTK file is cut short, within its appended data")
            self.is_raw = b"raw" in opening[1]
            self.root, self.starts = _parsed(source, start, opening.start(), b"</VTKFile>")
        else:
            self.root, self.starts = _parsed(source, start, len(data), b"")
        self.compressor = self.root.get("compressor")
        if self.compressor and self.compressor not in _COMPRESSORS:
            raise InputError(f"the VTK compressor {quote(self.compressor)} is not read; save it with zlib")
        self.order = ">" if self.root.get("byte_order") == "BigEndian" else "<"
        self.header = np.dtype(self.order + ("u8" if self.root.get("header_type") == "UInt64" else "u4"))
        offsets = {_count(array, "offset") for array in self.root.iterfind(".//*[@format='appended']")}
        self.offsets = [*sorted(self.appended + offset for offset in offsets), self.end]

    def _span(self, element: Element) -> tuple[int, int]:
        if element.get("format") == "appended":
            start = self.appended + _count(element, "offset")
            return start, self.offsets[bisect_right(self.offsets, start, hi=len(self.offsets) - 1)]
        start = self.starts[element]
        for child in element:  # ParaView's notes on an array may come before its numbers
            stop = self.data.find(b"<", start)
            if Words(self.source, self.data, start, stop).first(1)[1]:
                break
            closing = f"</{child.tag}>".encode()
            start = self.data.index(closing, start) + len(closing)
        return start, self.data.find(b"<", start)

    def _bytes(self, element: Element) -> memoryview:
        """In base64, a header and its data may have been encoded apart, each with its own padding."""
        start, stop = self._span(element)
        if element.get("format") == "appended" and self.is_raw:
            return memoryview(self.data)[start:stop]
        decoded, waiting = bytearray(), b""
        for place in range(start, stop, _BLOCK):
            text = waiting + b"".join(self.data[place : min(place + _BLOCK, stop)].split())
            whole = len(text) // 4 * 4
            for part in _BASE64_PART.findall(text, 0, whole):
                decoded += binascii.a2b_base64(part, strict_mode=True)
            waiting = text[whole:]
        return memoryview(decoded)

    def _of_blocks(self, stored: memoryview, dtype: Any, places: Any) -> Any:
        """Only the blocks that hold these numbers are unpacked."""
        blocks, usual, last = np.frombuffer(stored, self.header, 3).tolist()
        packed = np.frombuffer(stored, self.header, blocks, 3 * self.header.itemsize)
        ends = (3 + blocks) * self.header.itemsize + np.cumsum(packed, dtype=np.int64)
        check_unpacked(self.source, (last or usual) if blocks == 1 else usual, "a block of an array")
        distinct, back = np.unique(places, return_inverse=True)
        wanted = (distinct[:, None] * dtype.itemsize + np.arange(dtype.itemsize)).ravel()  # bytes
        found, low = np.empty(len(wanted), np.uint8), 0
        while low < len(wanted):
            number = int(wanted[low]) // usual
            high, size = int(np.searchsorted(wanted, (number + 1) * usual)), usual
            if number == blocks - 1:
                size = last or usual
            end = int(ends[number])
            block = _COMPRESSORS[str(self.compressor)](bytes(stored[end - int(packed[number]) : end]), size)
            check_amount(size, len(block), "bytes for a block")
            found[low:high] = np.frombuffer(block, np.uint8)[wanted[low:high] - number * usual]
            low = high
        return found.view(dtype)[back]

    def _load(self, element: Element) -> tuple[int, Words | Callable[[Any], Any]]:
        def at(places: Any) -> Any:
            with through(self.source, "Python", "VTK"):
                return self._of_blocks(stored, dtype, places)

        with through(self.source, "Python", "VTK"):
            if element.get("format", "ascii") == "ascii":
                words = Words(self.source, self.data, *self._span(element))
                return words.total(), words
            stored, dtype = self._bytes(element), np.dtype(self.order + _TYPES[element.attrib["type"]])
            first, width = int(np.frombuffer(stored, self.header, 1)[0]), self.header.itemsize
            if not self.compressor:
                check_amount(first, min(first, len(stored) - width), "bytes for an array")
                numbers = np.frombuffer(stored[width : width + first], dtype)
                return len(numbers), numbers.__getitem__
            _, usual, last = np.frombuffer(stored, self.header, 3).tolist()
            return ((first - 1) * usual + (last or usual) if first else 0) // dtype.itemsize, at

    def field(self, element: Element, name: str, components: int = 1) -> Array | str:
        """An array of numbers, or the words for what another holds."""
        if element.get("type") not in _TYPES:
            return f"the type {element.get('type')}"
        components = _count(element, "NumberOfComponents", str(components))
        return Array(name, components, cache(partial(self._load, element)))

    def array(self, element: Element | None, name: str, components: int = 1) -> Array:
        found = "" if element is None else self.field(element, name, components)
        if isinstance(found, str) or found.components != components:
            raise InputError(f"the VTK file has no fitting array of numbers for its {name}")
        return found


def _cells(file: _File, piece: Element, tag: str) -> Cells:
    def array(name: str) -> Array:
        return file.array(piece.find(f"{tag}/DataArray[@Name='{name}']"), name)

    types = _OF_A_SURFACE.get(tag) or array("types")
    return Cells(_count(piece, f"NumberOf{tag}"), types, array("connectivity"), array("offsets"))


def _piece(file: _File, element: Element, dataset: Dataset) -> VtkPiece:
    if dataset.is_grid:
        piece = vtk.grid_piece(vtk.extent_of(element.get("Extent", "").split()))
    else:
        piece = VtkPiece(_count(element, "NumberOfPoints"))
    if piece.points and dataset.kind not in ("ImageData", "RectilinearGrid"):
        piece.coordinates = file.array(element.find("Points/DataArray"), "points", 3)
    for axis, array in enumerate(element.iterfind("Coordinates/DataArray")):
        piece.axes[axis] = file.array(array, "coordinates")
    for tag in ("Cells", *_OF_A_SURFACE):
        if _count(element, f"NumberOf{tag}"):
            piece.cells.append(_cells(file, element, tag))
    for tag in ("PointData", "CellData"):
        for array in element.iterfind(f"{tag}/*"):
            name = array.get("Name", "")
            piece.fields[Field(name, tag == "CellData")] = file.field(array, name)
    return piece


def read_xml(source: Source) -> Mesh | Pixels:
    with through(source, "Python", "VTK"):
        file = _File(source)
    kind = file.root.get("type", "")
    if kind not in _KINDS:
        raise InputError(
            f"VTK files in XML of the type {quote(kind)} are not read; give a file that it lists, "
            "or merge its parts in ParaView and save them as .vtu or .vti"
        )
    dataset = Dataset(kind, [])
    for element in file.root.iterfind(kind):
        dataset.geometry = {key.upper(): text.split() for key, text in element.items()}
        dataset.pieces += [_piece(file, piece, dataset) for piece in element.iterfind("Piece")]
    return content_of(source, dataset)

"""PNG. The stored samples are the values, and a palette stands for its colours."""

from __future__ import annotations

import io
import math
import struct
import zlib
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from PIL.PngImagePlugin import PngImageFile

from exacthcb.errors import InputError
from exacthcb.formats.decoding.libraries import through
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers.images.pixels import (
    Pixels,
    bytes_at_once,
    check_amount,
    check_unpacked,
    with_bands,
)
from exacthcb.topology.images import pages_of

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_GREY, _PALETTE = 0, 3
_STORED = {_GREY: "L", 2: "RGB", _PALETTE: "P", 4: "LA", 6: "RGBA"}  # the samples of each type of colour
# Of each pass of an interlaced image: its first column and row, and its steps along both.
_PASSES = ((0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2))
# By the bytes of a pixel: a depth and a type of colour whose samples are just those bytes.
_AS_BYTES = {1: (8, _GREY), 2: (8, 4), 3: (8, 2), 4: (8, 6), 6: (16, 2), 8: (16, 6)}
_PIECE = 2**14  # bytes, which unpack to at most a thousand times as many


class _Header(NamedTuple):
    width: int
    height: int
    bits: int
    colour: int
    compression: int = 0
    filtering: int = 0
    is_interlaced: int = 0

    @property
    def bands(self) -> str:
        return "RGBA" if self.colour == _PALETTE else _STORED[self.colour]

    @property
    def pixel_bits(self) -> int:
        return self.bits * len(_STORED[self.colour])

    @property
    def row_bytes(self) -> int:
        """With the first, which names the row's filter."""
        return 1 + math.ceil(self.width * self.pixel_bits / 8)

    @property
    def decoded_row_bytes(self) -> int:
        return self.width * len(self.bands) * math.ceil(self.bits / 8)

    def stream_bytes(self) -> int:
        total = 0
        for column, row, across, down in _PASSES if self.is_interlaced else [(0, 0, 1, 1)]:
            if width := len(range(column, self.width, across)):
                total += len(range(row, self.height, down)) * self._replace(width=width).row_bytes
        return total


def _chunks(data: bytes) -> Iterator[tuple[bytes, memoryview]]:
    """Pillow would read a file that has lost its end, or has a wrong checksum."""
    if not data.startswith(_SIGNATURE):
        raise InputError("this does not start as a PNG file does")
    view, start, kind = memoryview(data), len(_SIGNATURE), b""
    while kind != b"IEND":
        stop, kind = start + 8 + int.from_bytes(data[start : start + 4]), data[start + 4 : start + 8]
        if stop + 4 > len(data):
            raise InputError(f"this PNG file is cut short, after {len(data):,} bytes")
        if zlib.crc32(view[start + 4 : stop]) != int.from_bytes(data[stop : stop + 4]):
            raise InputError(f"this PNG file is damaged: the chunk at byte {start:,} has a wrong checksum")
        yield kind, view[start + 8 : stop]
        start = stop + 4


def _frames(data: bytes, header: _Header) -> list[tuple[_Header, list[memoryview]]]:
    """The size and the compressed parts of the picture, and of each further frame of an animation."""
    frames: list[tuple[_Header, list[memoryview]]] = [(header, [])]
    for kind, content in _chunks(data):
        if kind == b"fcTL" and frames[-1][1]:
            width, height = struct.unpack_from(">II", content, 4)
            frames.append((header._replace(width=width, height=height), []))
        elif kind in (b"IDAT", b"fdAT"):
            frames[-1][1].append(content if kind == b"IDAT" else content[4:])
    return frames


def _unpacked(header: _Header, parts: Sequence[memoryview]) -> Iterator[bytes]:
    """The filtered rows of one frame, in pieces."""
    inflater, announced, found = zlib.decompressobj(), header.stream_bytes(), 0
    for piece in (part[k : k + _PIECE] for part in parts for k in range(0, len(part), _PIECE)):
        rows = inflater.decompress(piece)
        found += len(rows)
        if found > announced:
            break
        yield rows
    check_amount(announced, found, "bytes of pixels")


def _file(header: _Header, rows: bytes, *more: tuple[bytes, bytes]) -> bytes:
    chunks = (
        (b"IHDR", struct.pack(">IIBBBBB", *header)),
        *more,
        (b"IDAT", zlib.compress(rows, 0)),
        (b"IEND", b""),
    )
    return _SIGNATURE + b"".join(
        len(content).to_bytes(4) + kind + content + zlib.crc32(content, zlib.crc32(kind)).to_bytes(4)
        for kind, content in chunks
    )


def _decoded(header: _Header, data: bytes) -> Any:
    """All samples of a file, in a flat array."""
    if header.bits == 16 and len(header.bands) > 1:  # Pillow would cut these to 8 bits
        import imagecodecs

        return imagecodecs.png_decode(data)[..., : len(header.bands)].ravel()
    samples = pages_of(PngImageFile(io.BytesIO(data)))[0].ravel()
    if header.colour == _GREY and header.bits in (2, 4):  # Pillow stretches these to 255
        return samples // np.uint8(255 // (2**header.bits - 1))
    return samples


def _unfiltered(header: _Header, above: bytes, rows: bytes) -> Any:
    """A filter works on bytes, and refers to the row above. That one is given without a filter."""
    size, count = max(1, header.pixel_bits // 8), len(rows) // header.row_bytes
    plain = _Header((header.row_bytes - 1) // size, 1 + count, *_AS_BYTES[size])
    samples = _decoded(plain, _file(plain, above + rows)).astype(f">u{plain.bits // 8}", copy=False)
    return np.pad(samples.view(np.uint8).reshape(1 + count, -1)[1:], ((0, 0), (1, 0)))


def _stripes(header: _Header, parts: Sequence[memoryview], height: int) -> Iterator[bytes]:
    """The filtered rows, so many at a time."""
    waiting, size = bytearray(), height * header.row_bytes
    for piece in _unpacked(header, parts):
        waiting += piece
        while len(waiting) >= size:
            yield bytes(waiting[:size])
            del waiting[:size]
    if waiting:
        yield bytes(waiting)


def _by_stripes(source: Source, header: _Header, colours: Sequence[tuple[bytes, bytes]], places: Any) -> Any:
    """For the crop of a large image. The wanted rows of each stripe are decoded as a file of their own."""
    check_unpacked(source, 2 * header.decoded_row_bytes, "a pair of rows")
    height, row_samples = (
        max(1, bytes_at_once(source) // 4 // header.decoded_row_bytes),
        header.width * len(header.bands),
    )
    rows, columns = np.divmod(places, row_samples)
    above, found = bytes(header.row_bytes), []
    for number, stripe in enumerate(_stripes(header, _frames(source.data, header)[0][1], height)):
        low, high = np.searchsorted(rows, [number * height, (number + 1) * height])
        if low == len(rows):
            continue  # the rest is only counted
        plain = _unfiltered(header, above, stripe)
        above = plain[-1].tobytes()
        if low < high:
            wanted, back = np.unique(rows[low:high] - number * height, return_inverse=True)
            part = header._replace(height=len(wanted))
            samples = _decoded(part, _file(part, plain[wanted].tobytes(), *colours))
            found.append(samples[back * row_samples + columns[low:high]])
    return np.concatenate(found)


def _at(
    source: Source, header: _Header, frames: int, colours: Sequence[tuple[bytes, bytes]], places: Any
) -> Any:
    size = frames * header.height * header.decoded_row_bytes
    with through(source, "Pillow", "PNG"):
        if size > bytes_at_once(source) and frames == 1 and not header.is_interlaced:
            return _by_stripes(source, header, colours, places)
        check_unpacked(source, size, "an animated or interlaced PNG file")
        for frame, parts in _frames(source.data, header):
            check_unpacked(source, frame.stream_bytes() // 2, "a frame")
            for _ in _unpacked(frame, parts):
                pass
        return _decoded(header, source.data)[places]


def read_png(source: Source) -> Pixels:
    """The frames of an animation are the slices of a volume."""
    first: dict[bytes, memoryview] = {}
    for kind, content in _chunks(source.data):
        first.setdefault(kind, content)
    if len(first.get(b"IHDR", b"")) != 13 or first[b"IHDR"][9] not in _STORED:
        raise source.error("this PNG file has no valid header")
    header = _Header(*struct.unpack(">IIBBBBB", first[b"IHDR"]))
    frames = max(1, int.from_bytes(first.get(b"acTL", b"")[:4]))
    if b"tRNS" in first and header.colour != _PALETTE:
        source.doubt("the file marks one colour as transparent, and its pixels are read like the others")
    if frames > 1 and header.bits == 16 and len(header.bands) > 1:
        raise source.error("a PNG animation in 16-bit colour is not read; save it as TIFF or as .npy")
    colours = [(kind, bytes(first[kind])) for kind in (b"PLTE", b"tRNS") if kind in first]
    shape = (frames, header.height, header.width) if frames > 1 else (header.height, header.width)
    return with_bands(shape, header.bands, partial(_at, source, header, frames, colours))

"""PGM and PPM. They are read here, since Pillow stretches their samples to the full range."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from exacthcb.errors import InputError
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.decoding.words import Words
from exacthcb.formats.readers.images.pixels import Pixels, check_amount, with_bands

_NUMBER = rb"(?:\s|#[^\r\n]*+)++([0-9]{1,9})"
_HEADER = re.compile(rb"P([2356])" + 3 * _NUMBER + rb"\s")


def _in_text(source: Source, start: int, count: int) -> Callable[[Any], Any]:
    data = source.plain_data
    if data.find(b"#", start) >= 0:
        data, start = _without_comments(data, start), 0
    words = Words(source, data, start, len(data))
    check_amount(count, words.first(count + 1)[1], "samples")
    source.check_last_line()
    return lambda places: words.whole_numbers(places, "the samples")


def _without_comments(data: bytes, start: int) -> bytes:
    """The header is left as blank lines, so that the others keep their numbers."""
    kept = bytearray(b"\n" * data.count(b"\n", 0, start))
    for piece in re.compile(rb"([^#]*)(?:#[^\r\n]*)?").finditer(data, start):
        kept += piece[1]
    return bytes(kept)


def _in_binary(data: bytes, start: int, count: int, size: int) -> Callable[[Any], Any]:
    """A line end may follow the samples, unless it could as well be that one precedes them."""
    found = len(data) - start
    ends_once = data[start - 1 : start] == b"\n" and data[start : start + 1] not in b"\r\n"
    if ends_once and found - count * size in (1, 2) and data[start + count * size :] in (b"\n", b"\r\n"):
        found = count * size
    if found > count * size and data[start - 1 : start + 1] == b"\r\n":
        raise InputError(
            "the header of this PGM or PPM file has Windows line ends, so it may have been written as text, "
            "which changes the samples; write it again in binary mode"
        )
    check_amount(count * size, found, "bytes of samples")
    return np.frombuffer(data, f">u{size}", count, start).__getitem__


def read_netpbm(source: Source) -> Pixels:
    data = source.plain_data
    if not (header := _HEADER.match(data)):
        raise source.error("a PGM or PPM file starts with P2, P3, P5 or P6, its sizes and its largest value")
    kind, width, height, largest = map(int, header.groups())
    bands = "RGB" if kind in (3, 6) else "L"
    count = height * width * len(bands)

    def at(places: Any) -> Any:
        if kind < 5:
            samples = _in_text(source, header.end(), count)(places)
        else:
            samples = _in_binary(data, header.end(), count, 1 if largest < 256 else 2)(places)
        if samples.max(initial=0) > largest:
            raise InputError(f"a sample is {samples.max()}, and the header says that none is above {largest}")
        return samples

    return with_bands((height, width), bands, at)

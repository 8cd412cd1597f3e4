"""Some samples of a series of TIFF pages. Of a large one, only their strips or tiles are decoded."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from tifffile import COMPRESSION

from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers.images.pixels import bytes_at_once, check_amount, check_unpacked


def _segment_shape(key: Any) -> tuple[int, int, int]:
    """The depth, height and width of a strip or a tile. The key frame describes all pages of a series."""
    if key.is_tiled:
        return key.tiledepth, key.tilelength, key.tilewidth
    return 1, min(key.rowsperstrip or key.imagelength, key.imagelength), key.imagewidth


def _segment_counts(key: Any) -> list[int]:
    """Along the planes of samples, and along the three axes."""
    planes, *sizes, _ = key.shaped
    return [planes, *(-(-size // step) for size, step in zip(sizes, _segment_shape(key), strict=True))]


def _is_filled(page: Any, number: int) -> bool:
    return bool(page.dataoffsets[number] and page.databytecounts[number])


def _count_empty(series: Any, may_be_sparse: bool) -> int:
    """The segments that the file does not store, which only a file with a value for no data may have."""
    key, empty = series.keyframe, 0
    announced = math.prod(_segment_counts(key))
    for page in series.pages:
        listed = min(announced, len(page.dataoffsets), len(page.databytecounts))
        filled = sum(_is_filled(page, number) for number in range(listed))
        check_amount(announced, listed if may_be_sparse else filled, "strips or tiles for a page")
        empty += announced - filled
        if key.compression == COMPRESSION.NONE and filled == announced and not key.is_subsampled:
            size = key.size * key.bitspersample // 8 if isinstance(key.bitspersample, int) else 0
            check_amount(size, min(size, sum(page.databytecounts)), "bytes for a page")
    return empty


def _from_segments(data: bytes, series: Any, places: Any) -> Any:
    key, pages = series.keyframe, series.pages
    page, plane, *place, sample = np.unravel_index(places, (len(pages), *key.shaped))
    outer, inner = zip(*map(np.divmod, place, _segment_shape(key)), strict=True)
    segments = np.ravel_multi_index((page, plane, *outer), (len(pages), *_segment_counts(key)))
    order, found = np.argsort(segments), np.ma.masked_array(np.zeros(len(places), series.dtype), True)
    for group in np.split(order, 1 + np.flatnonzero(np.diff(segments[order]))):
        own, number = pages[int(page[group[0]])], int(segments[group[0]]) % math.prod(_segment_counts(key))
        if _is_filled(own, number):
            start = own.dataoffsets[number]
            stored = data[start : start + own.databytecounts[number]]
            samples = key.decode(stored, number, jpegtables=own.jpegtables, jpegheader=key.jpegheader)[0]
            found[group] = samples[tuple(axis[group] for axis in (*inner, sample))]
    return found


def samples_at(source: Source, series: Any, places: Any, may_be_sparse: bool) -> Any:
    """`places` count through the series as it is stored. A sample of an empty segment is masked."""
    key = series.keyframe
    check_unpacked(
        source, math.prod(_segment_shape(key)) * key.shaped[-1] * series.dtype.itemsize, "a strip or tile"
    )
    is_sparse = _count_empty(series, may_be_sparse) > 0
    is_plain = series.transform is None and len(series.pages) * key.size == series.size
    if is_plain and (is_sparse or series.nbytes > bytes_at_once(source)):
        return _from_segments(source.data, series, places)
    check_unpacked(source, series.nbytes, "this kind of TIFF file")
    return series.asarray(maxworkers=1).ravel()[places]

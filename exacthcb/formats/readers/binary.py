"""NumPy's .npy, DIPHA's files and Ripser's binary triangle. A float is its exact binary value."""

from __future__ import annotations

import io
import math
import tokenize
from collections.abc import Container
from typing import Any

from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers.images.pixels import check_amount
from exacthcb.formats.tables.delimited import read_table
from exacthcb.formats.tables.model import Table, table_of_array
from exacthcb.messages import option

NPY_MARK = b"\x93NUMPY"
_DIPHA_MARK, _DIPHA_IMAGE, _DIPHA_DISTANCE_MATRIX, _DIPHA_SPARSE = 8067171840, 1, 7, 8


def _table(source: Source, array: Any) -> Table:
    source.options.limits.check("max_simplices", array.size // 2, "the array holds {} pairs of numbers")
    return table_of_array(array if array.size else [], source)


def load_npy(source: Source, axes: Container[int] = (1, 2, 3), kinds: str = "iuf") -> Any:
    """Only the header is parsed by NumPy, so nothing is unpickled or allocated on the header's word."""
    import numpy as np
    from numpy.lib import format as npy

    stream = io.BytesIO(source.data)
    try:
        header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
        shape, fortran, dtype = header(stream)
    except (ValueError, TypeError, SyntaxError, RecursionError, tokenize.TokenError) as error:
        raise source.error(f"the .npy header is damaged ({str(error)[:80]})") from None
    if dtype.kind not in kinds:
        raise source.error(f"the array holds {dtype}, not integers or floats")
    if len(shape) not in axes or not all(0 <= size <= len(source.data) for size in shape):
        raise source.error(f"the array has shape {shape}, which does not fit what is read here")
    check_amount(
        math.prod(shape) * dtype.itemsize, len(source.data) - stream.tell(), f"bytes for the shape {shape}"
    )
    return np.frombuffer(source.data, dtype, offset=stream.tell()).reshape(
        shape, order="F" if fortran else "C"
    )


def read_npy(source: Source) -> Table:
    array = load_npy(source)
    if array.ndim > 2 or not array.size:
        raise source.error(
            f"the array has shape {array.shape}; points or distances have one or two non-empty "
            "axes, and a volume needs " + option("input_format", "image")
        )
    return _table(source, array.reshape(len(array), -1))


def table_of_file(source: Source) -> Table:
    """An array, or delimited text."""
    return read_npy(source) if source.data.startswith(NPY_MARK) else read_table(source)


def dipha_edges(source: Source) -> tuple[Table, int] | None:
    """Of a sparse distance matrix: its edges, and the number of its points.

    The file has that number, the count of each point's neighbours, those neighbours, and their distances.
    """
    import numpy as np

    words = np.frombuffer(source.data, "<i8", len(source.data) // 8)
    if len(words) < 3 or words[:2].tolist() != [_DIPHA_MARK, _DIPHA_SPARSE]:
        return None
    size, limits = int(words[2]), source.options.limits
    limits.check("max_simplices", size, "there are {} points")
    counts = words[3 : 3 + max(0, size)]
    if size < 0 or (counts < 0).any():
        raise source.error("this DIPHA file is damaged: it has a negative count")
    entries = sum(counts.tolist())
    limits.check("max_simplices", entries // 2, "the matrix has at least {} edges")
    check_amount(8 * (3 + size + 2 * entries), len(source.data), "bytes")
    others, lengths = words[3 + size : 3 + size + entries], words[3 + size + entries :].view("<f8")
    if not ((others >= 0) & (others < size)).all():
        raise source.error(f"this DIPHA file is damaged: a neighbour is none of its {size:,} points")
    rows = zip(np.repeat(np.arange(size), counts).tolist(), others.tolist(), lengths.tolist(), strict=True)
    return Table(source, list(map(list, rows))), size


def read_dipha(source: Source) -> Any:
    """A distance matrix as a table, or an image as an array, whose last axis is the file's first."""
    import numpy as np

    words = np.frombuffer(source.data[: min(len(source.data) // 8, 40) * 8], "<i8").tolist()
    if len(words) < 3 or words[0] != _DIPHA_MARK:
        raise source.error("this does not start as a DIPHA file does")
    if words[1] == _DIPHA_DISTANCE_MATRIX:
        start, shape = 3, [words[2]] * 2
    elif words[1] == _DIPHA_IMAGE and len(words) > 3 and 0 < words[3] <= len(words) - 4:
        start, shape = 4 + words[3], words[4 : 4 + words[3]][::-1]
    else:
        raise source.error(
            f"this DIPHA file, of type {words[1]}, is no whole image (1) or distance matrix (7 or 8); "
            "save its numbers as .npy"
        )
    if min(shape) < 0:
        raise source.error(f"the header gives the shape {shape}")
    check_amount(8 * math.prod(shape), len(source.data) - 8 * start, f"bytes for the shape {shape}")
    array = np.frombuffer(source.data, "<f8", offset=8 * start).reshape(shape)
    return array if words[1] == _DIPHA_IMAGE else _table(source, array)


def read_ripser_binary(source: Source) -> Table:
    import numpy as np

    if len(source.data) % 4 or not source.data:
        raise source.error(f"{len(source.data):,} bytes are not a list of float32 numbers")
    lengths, options = np.frombuffer(source.data, "<f4"), source.options
    if options.threshold is None:
        edges = np.count_nonzero(np.isfinite(lengths))
        options.limits.check(
            "max_simplices", int(edges), "the Rips complex has {} edges", "set a " + option("threshold")
        )
    return _table(source, lengths.reshape(1, -1))

"""NumPy's .npy, DIPHA's files and Ripser's binary triangle. A float is its exact binary value."""

from __future__ import annotations

import io
import math
import tokenize
from collections.abc import Container
from typing import Any

from exacthcb.formats.decoding.source import Source
from exacthcb.formats.tables.delimited import read_table
from exacthcb.formats.tables.model import Table, table_of_array

NPY_MARK = b"\x93NUMPY"
_DIPHA_MARK, _DIPHA_IMAGE, _DIPHA_DISTANCE_MATRIX = 8067171840, 1, 7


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
    data = source.data[stream.tell() :]
    if len(data) != math.prod(shape) * dtype.itemsize:
        raise source.error(
            f"the array of shape {shape} does not fit the {len(data):,} bytes after its header"
        )
    return np.frombuffer(data, dtype).reshape(shape, order="F" if fortran else "C")


def read_npy(source: Source) -> Table:
    array = load_npy(source)
    if array.ndim > 2 or not array.size:
        raise source.error(
            f"the array has shape {array.shape}; points or distances have one or two non-empty "
            "axes, and a volume needs --input-format image"
        )
    return _table(source, array.reshape(len(array), -1))


def table_of_file(source: Source) -> Table:
    """An array, or delimited text."""
    return read_npy(source) if source.data.startswith(NPY_MARK) else read_table(source)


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
            f"this DIPHA file, of type {words[1]}, is no whole image (1) or distance matrix (7)"
        )
    if min(shape) < 0 or len(source.data) != 8 * (start + math.prod(shape)):
        raise source.error(
            f"the header gives the shape {shape}, which does not fit {len(source.data):,} bytes"
        )
    array = np.frombuffer(source.data, "<f8", offset=8 * start).reshape(shape)
    return array if words[1] == _DIPHA_IMAGE else _table(source, array)


def read_ripser_binary(source: Source) -> Table:
    import numpy as np

    if len(source.data) % 4 or not source.data:
        raise source.error(f"{len(source.data):,} bytes are not a list of float32 numbers")
    return _table(source, np.frombuffer(source.data, "<f4").reshape(1, -1))

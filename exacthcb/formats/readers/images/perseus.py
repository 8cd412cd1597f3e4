"""Perseus's cubical files.

A negative size is a periodic axis, and -1 is a value, as in GUDHI.
"""

from __future__ import annotations

import math
import re
from functools import partial
from itertools import islice
from typing import Any

from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers.images.pixels import LazyArray, Pixels, as_objects, check_amount
from exacthcb.formats.tables.model import Table
from exacthcb.messages import option

_SIZE = re.compile(r"-?[1-9][0-9]{0,8}")
_ENOUGH = 1_000_000  # lines, to recognise the format by


def _sizes(source: Source) -> list[int] | None:
    """The number of axes, the size of each, negative if it is periodic, and then a line for each cube."""
    head = [line for _, line in islice(source.content_lines(), 10)]
    axes = int(head[0]) if head and head[0] in tuple("123456789") else 0
    if not axes or len(head) <= axes or not all(map(_SIZE.fullmatch, head[: axes + 1])):
        return None
    return [int(size) for size in head[1 : axes + 1]]


def is_perseus(source: Source) -> bool:
    if (sizes := _sizes(source)) is None:
        return False
    count = 0
    for _, line in islice(source.content_lines(), 1 + len(sizes), _ENOUGH):
        if len(line.split()) > 1:
            return False
        count += 1
    cubes = abs(math.prod(sizes))
    return 1 < count == min(cubes, _ENOUGH - 1 - len(sizes))


def _at(source: Source, shape: tuple[int, ...], places: Any) -> Any:
    import numpy as np

    stored: Any = np.ravel_multi_index(np.unravel_index(places, shape), shape, order="F")
    kept, count = dict.fromkeys(stored.tolist(), (0, "")), 0
    for count, line in enumerate(islice(source.content_lines(), 1 + len(shape), None), 1):
        if count - 1 in kept:
            kept[count - 1] = line
    check_amount(math.prod(shape), count, "cubes")
    table = Table(source, [[line] for _, line in kept.values()], lines=[n for n, _ in kept.values()])
    numbers = [x for (x,) in table.values("pixel")]
    if -1 in numbers:
        source.doubt(
            "-1 is read as a value, as in GUDHI; for a cube that is absent, as in Perseus, write inf"
        )
    return as_objects(numbers, [len(numbers)])


def read_perseus(source: Source) -> Pixels:
    """The first axis runs fastest."""
    if (sizes := _sizes(source)) is None:
        raise source.error(
            "a Perseus image starts with the number of its axes and the size of each, one a line"
        )
    shape = tuple(map(abs, sizes))
    if len(shape) == 1:
        source.doubt(
            "if these are numbers on a line and no Perseus image, use "
            + option("input_format", "point-cloud")
        )
    return Pixels(LazyArray(shape, partial(_at, source, shape)), periodic=[size < 0 for size in sizes])

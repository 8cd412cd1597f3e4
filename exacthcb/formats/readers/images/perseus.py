"""Perseus's cubical files.

A negative size is a periodic axis, and -1 is a value, as in GUDHI.
"""

from __future__ import annotations

import math
import re
from itertools import islice

from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers.images.building import Pixels, as_objects, selected
from exacthcb.formats.tables.model import Table

_SIZE = re.compile(r"-?[1-9][0-9]{0,8}")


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
    lines = [line for _, line in source.content_lines()]
    return 1 < len(lines) - 1 - len(sizes) == abs(math.prod(sizes)) and all(
        len(line.split()) == 1 for line in lines
    )


def read_perseus(source: Source) -> Pixels:
    """The first axis runs fastest."""
    if (sizes := _sizes(source)) is None:
        raise source.error(
            "a Perseus image starts with the number of its axes and the size of each, one a line"
        )
    shape = list(map(abs, sizes))
    selected(source, shape)
    lines = list(source.content_lines())[1 + len(shape) :]
    if len(lines) != math.prod(shape):
        raise source.error(f"{math.prod(shape):,} cubes are announced, but {len(lines):,} lines follow")
    numbers = [
        x for (x,) in Table(source, [[line] for _, line in lines], lines=[n for n, _ in lines]).numbers()
    ]
    if -1 in numbers:
        source.doubt(
            "-1 is read as a value, as in GUDHI; for a cube that is absent, as in Perseus, write inf"
        )
    if len(shape) == 1:
        source.doubt("if these are numbers on a line and no Perseus image, use --input-format point-cloud")
    return Pixels(as_objects(numbers, shape, "F"), periodic=[size < 0 for size in sizes])

"""Images and volumes: tables and .npy arrays, PNG and TIFF through Pillow, and Perseus's cubical files."""

from __future__ import annotations

import io
import math
import re
import warnings
from collections.abc import Sequence
from functools import partial
from itertools import islice
from typing import Any

from exacthcb.errors import InputError, ReadingWarning, quote
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.options import ReadOptions
from exacthcb.formats.readers.binary import NPY_MARK, load_npy
from exacthcb.formats.readers.cropping import Selection
from exacthcb.formats.tables.delimited import read_table
from exacthcb.formats.tables.model import Table
from exacthcb.formats.tables.roles import numeric_part
from exacthcb.topology.filtration import Filtration

_PICTURE_MARKS = (b"\x89PNG\r\n", b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_SIZE = re.compile(r"-?[1-9][0-9]{0,8}")


def is_picture(source: Source) -> bool:
    return source.data.startswith(_PICTURE_MARKS)


def _is_workable(options: ReadOptions, memory: int, shape: Sequence[int]) -> bool:
    """Whether an image of this shape may be built, and its barcode would then fit in the memory."""
    from exacthcb.barcodes.methods.certified.costs import MARGIN, cost_of_noise
    from exacthcb.topology.cubical import count_cells

    if count_cells(shape, options.pixels or "top") > options.limits.max_simplices:
        return False
    return options.max_degree == 0 or cost_of_noise(shape, 1).memory <= MARGIN * memory


def _selected(source: Source, shape: Sequence[int]) -> Selection:
    """The pixels to read of an image of this shape. It refuses too many, before any pixel is decoded."""
    from exacthcb.topology.cubical import check_size, count_cells

    options = source.options
    pixels, limits = options.pixels or "top", options.limits
    selection = Selection.of(shape, options.crop, options.step)
    advice = ""
    if count_cells(selection.shape, pixels) > limits.max_simplices:
        advice = selection.advice(partial(_is_workable, options, limits.available_memory()))
    check_size(selection.shape, pixels, limits, advice and f"use {advice}")
    source.smaller_image = selection.advice
    limits.check("max_bytes", math.prod(shape), "the whole image is unpacked first, and it has {} pixels")
    return selection


def _summary(source: Source, selection: Selection, periodic: Sequence[bool]) -> str:
    from exacthcb.topology.cubical import spell_shape

    cells = "vertices" if source.options.pixels == "vertices" else "top cells"
    text = f"an image of {spell_shape(selection.shape)} pixels as {cells}"
    if selection.shape != list(selection.whole):
        text += f", taken from {spell_shape(selection.whole)}"
    if any(periodic):
        text += ", periodic"
    if source.options.superlevel:
        text += ", with negated values"
    return text


def _filtration(
    source: Source, array: Any, wraps: Sequence[bool] = (), channel: int | str | None = None
) -> Filtration:
    from exacthcb.topology.images import from_image

    options = source.options
    shape = array.shape if channel is None else array.shape[:-1]
    selection = _selected(source, shape)
    periodic = selection.periodic(wraps or [False] * len(shape))
    if selection.overshoots:
        source.doubt("the crop reaches past the edge of the image, and ends there")
    if sum(periodic) < sum(wraps):
        source.doubt("a periodic axis that is cropped does not wrap around")
    with warnings.catch_warnings(record=True, action="always", category=ReadingWarning) as caught:
        filtration = from_image(
            array[selection.index],
            options.pixels or "top",
            superlevel=options.superlevel,
            periodic=periodic,
            channel=channel,
            limits=options.limits,
        )
    for warning in caught:
        source.doubt(str(warning.message).replace("channel=", "--channel"))
    source.summary = _summary(source, selection, periodic)
    return filtration


def _pixels_of_picture(source: Source) -> Any:
    """The pages of a TIFF file are the slices of a volume."""
    import numpy as np
    from PIL import Image

    from exacthcb.topology.images import pixels_of

    if (
        source.data.startswith(b"\x89PNG") and len(source.data) > 25
    ):  # Pillow refuses a vast one without its size
        if b"acTL" not in source.data:  # an animation has a further axis
            _selected(source, [int.from_bytes(source.data[i : i + 4]) for i in (20, 16)])
        if source.data[24] == 16 and source.data[25] != 0:
            raise source.error(
                "Pillow would cut these 16-bit colours to 8 bits; save one channel as grey, or as .npy"
            )
    try:
        with warnings.catch_warnings(action="ignore"):
            picture = Image.open(io.BytesIO(source.data), formats=["PNG", "TIFF"])
            count = getattr(picture, "n_frames", 1)
            _selected(source, picture.size[::-1] if count == 1 else (count, *picture.size[::-1]))
            pages = []
            for page in range(count):
                picture.seek(page)
                pages.append(pixels_of(picture, source.options.channel))
            return pages[0] if count == 1 else np.stack(pages)
    except InputError:
        raise
    except Exception as error:  # its decoders raise whatever a damaged file leads to
        raise source.error(f"Pillow cannot read this image ({quote(error, 200)})") from None


def _as_objects(numbers: Sequence[Any], shape: Sequence[int], order: Any = "C") -> Any:
    import numpy as np

    return np.fromiter(numbers, object, len(numbers)).reshape(shape, order=order)


def image_of_table(table: Table) -> Filtration:
    source = table.source
    if table.names or source.options.row_labels:
        table = numeric_part(table)
    if not table.rows:
        raise source.error("the image has no pixel")
    _selected(source, (len(table.rows), table.width))
    rows = table.numbers("; write inf for a pixel that never enters")
    for i, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise table.error(f"this row has {len(row)} pixels, and the first has {len(rows[0])}", i)
    return _filtration(source, _as_objects([x for row in rows for x in row], (len(rows), len(rows[0]))))


def read_image(source: Source) -> Filtration:
    if is_picture(source):
        return _filtration(source, _pixels_of_picture(source))
    if source.data.startswith(NPY_MARK):
        array = load_npy(source, axes=range(1, 33), kinds="biuf")
        return _filtration(source, array, channel=source.options.channel)
    return image_of_table(read_table(source))


def perseus_sizes(source: Source) -> list[int] | None:
    """The number of axes, the size of each, negative if it is periodic, and then a line for each cube."""
    head = [line for _, line in islice(source.content_lines(), 10)]
    axes = int(head[0]) if head and head[0] in tuple("123456789") else 0
    if not axes or len(head) <= axes or not all(map(_SIZE.fullmatch, head[: axes + 1])):
        return None
    return [int(size) for size in head[1 : axes + 1]]


def looks_like_perseus(source: Source) -> bool:
    if (sizes := perseus_sizes(source)) is None:
        return False
    lines = [line for _, line in source.content_lines()]
    return 1 < len(lines) - 1 - len(sizes) == abs(math.prod(sizes)) and all(
        len(line.split()) == 1 for line in lines
    )


def read_perseus(source: Source) -> Filtration:
    """The first axis runs fastest."""
    if (sizes := perseus_sizes(source)) is None:
        raise source.error(
            "a Perseus image starts with the number of its axes and the size of each, one a line"
        )
    shape = list(map(abs, sizes))
    _selected(source, shape)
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
    return _filtration(source, _as_objects(numbers, shape, "F"), [size < 0 for size in sizes])

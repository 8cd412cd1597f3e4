"""From the pixels of a file to a filtration, with the user's channel, crop and periodic axes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.options import ReadOptions
from exacthcb.formats.readers.images.cropping import Selection
from exacthcb.formats.readers.images.pixels import Pixels
from exacthcb.messages import Message, SmallerImage, option
from exacthcb.topology.filtration import Filtration


def _is_workable(options: ReadOptions, pixels: str, memory: int, shape: Sequence[int]) -> bool:
    """Whether an image of this shape may be built, and its barcode would then fit in the memory."""
    from exacthcb.barcodes.methods.certified.costs import MARGIN, cost_of_noise
    from exacthcb.topology.cubical import count_cells

    if count_cells(shape, pixels) > options.limits.max_simplices:
        return False
    return options.max_degree == 0 or cost_of_noise(shape, 1).memory <= MARGIN * memory


def selected(source: Source, shape: Sequence[int], pixels: str = "top") -> Selection:
    """The pixels to read of an image of this shape. It refuses too many, before any pixel is decoded."""
    from exacthcb.topology.cubical import check_size, count_cells, largest_part

    options = source.options
    pixels, limits = options.pixels or pixels, options.limits
    selection = Selection.of(shape, options.crop, options.step)
    advice = ""
    if count_cells(selection.shape, pixels) > limits.max_simplices:
        fits = partial(_is_workable, options, pixels, limits.available_memory())
        if smaller := largest_part(selection.shape, fits):
            advice = Message("use ", selection.giving(SmallerImage(smaller)))
    check_size(selection.shape, pixels, limits, advice)
    source.selection = selection
    return selection


def _summary(source: Source, selection: Selection, cells: str, periodic: Sequence[bool]) -> str:
    from exacthcb.topology.cubical import spell_shape

    text = f"an image of {spell_shape(selection.shape)} pixels as {'top cells' if cells == 'top' else cells}"
    if selection.shape != list(selection.whole):
        text += f", taken from {spell_shape(selection.whole)}"
    if any(periodic):
        text += ", periodic"
    if source.options.superlevel:
        text += ", with negated values"
    return text


def _periodic_axes(given: Any, count: int) -> list[int]:
    """From `--periodic 0,1`. In Python it may also be a list of axes, or truth values as for `from_image`."""
    items = given.split(",") if isinstance(given, str) else given
    words = [str(item).strip() for item in (items if isinstance(items, Iterable) else [items])]
    if given is None or (set(words) <= {"True", "False"} and len(words) in (1, count)):
        return [axis for axis in range(count) if words[axis % len(words)] == "True"]
    if not set(words) <= set(map(str, range(count))):
        raise InputError(
            option("periodic") + f" takes some of the axes 0 to {count - 1}, as in 0,1, not {quote(given)}"
        )
    return list(map(int, words))


def _read(source: Source, pixels: Pixels, selection: Selection) -> Any:
    """One value for each selected pixel."""
    from exacthcb.topology.images import channel_number, may_be_grey, one_channel

    bands, channel = pixels.bands, source.options.channel
    if not bands:
        return pixels.array[selection.index]
    source.applied.add("channel")
    if channel is None and may_be_grey(bands):
        return one_channel(pixels.array[(*selection.index, slice(None))], bands, None)
    return pixels.array[(*selection.index, channel_number(bands, channel))]


def image_filtration(source: Source, pixels: Pixels) -> Filtration:
    from exacthcb.topology.images import image_and_doubts

    options, cells = source.options, source.options.pixels or pixels.cells
    shape = pixels.array.shape[:-1] if pixels.bands else pixels.array.shape
    if 0 in shape:
        raise source.error("the image has no pixel")
    selection = selected(source, shape, cells)
    named = _periodic_axes(options.periodic, len(shape))
    wraps = [axis in named or any(pixels.periodic[axis : axis + 1]) for axis in range(len(shape))]
    periodic = selection.periodic(wraps)
    if selection.overshoots:
        source.doubt("the crop reaches past the edge of the image, and ends there")
    if sum(periodic) < sum(wraps):
        source.doubt("a periodic axis that is cropped does not wrap around")
    array = _read(source, pixels, selection)
    filtration, doubts = image_and_doubts(
        array, cells, options.superlevel, periodic, None, options.nan or "error", options.limits
    )
    for doubt in doubts:
        source.doubt(doubt)
    source.summary = _summary(source, selection, cells, periodic)
    if pixels.origin:
        source.summary += f", from {pixels.origin}"
    return filtration

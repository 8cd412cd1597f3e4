"""TIFF, through tifffile. The stored samples are the values, however they are meant to be shown.

Integers and floats of every size are read, with the compressions that tifffile reads. Fax compression needs
its releases, and those of imagecodecs, from March 2026 on. Pages are slices, unless ImageJ's or OME's
metadata makes them channels. Overviews and a table of colours are not used.
"""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np
import tifffile
from tifffile import PHOTOMETRIC

from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.libraries import through
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers.images.pixels import Pixels, with_bands
from exacthcb.formats.readers.images.tiff_samples import samples_at
from exacthcb.messages import option

_CHANNELS = "CS"  # tifffile's letters for the axes of channels, and of the samples of a pixel
_NO_DATA = 42113  # GDAL's tag
_JPEG = (6, 7)
_HUGE = 1e30
_SHOWN = {
    PHOTOMETRIC.MINISWHITE: "the file asks to be shown with 0 as white; its stored samples are the values",
    PHOTOMETRIC.PALETTE: "the file's table of colours is not used; its stored samples are the values",
}
_SAVE = "save the part that you want as its own TIFF file, or as .npy"


def _check_whole(tiff: Any, size: int) -> None:
    """tifffile fills in what is missing, and reads the pages one by one if they do not fit their metadata."""
    for kind in ("ome", "imagej", "shaped"):
        if (
            getattr(tiff, f"is_{kind}")
            and tiff.series[0].kind in ("generic", "uniform")
            and len(tiff.pages) > 1
        ):
            raise InputError(f"the pages of this TIFF file do not fit its description ({kind}); {_SAVE}")
    if any(page is None for series in tiff.series for page in series.pages):
        raise InputError(f"some planes of this TIFF file are missing, or are in other files; {_SAVE}")
    for page in tiff.pages:
        ends = (start + count for start, count in zip(page.dataoffsets, page.databytecounts, strict=True))
        if max(ends, default=0) > size:
            raise InputError(f"this TIFF file is damaged, or is cut short after {size:,} bytes")


def _is_companion(page: Any) -> bool:
    """Whether it is a mask, an overview or a thumbnail."""
    return bool(page.is_mask or page.is_reduced or page.is_subifd)


def _images(tiff: Any) -> list[Any]:
    """The series that hold the pixels. Several must be planes of one kind."""
    found = [series for series in tiff.series if not _is_companion(series.keyframe)] or tiff.series[:1]
    first = found[0]
    if first.dtype.kind not in "biuf":
        raise InputError(f"TIFF samples of the type {first.dtype} are not read; save real numbers")
    is_plane = sum(axis not in _CHANNELS for axis in first.axes) == 2
    if len(found) > 1 and not (is_plane and len({(s.shape, s.axes, s.dtype) for s in found}) == 1):
        shapes = ", ".join(f"{s.shape} of {s.dtype}" for s in found[:4])
        raise InputError(f"this TIFF file holds {len(found):,} separate images, such as {shapes}; {_SAVE}")
    return found


def _bands(page: Any, count: int) -> Sequence[str]:
    """By their letters if they are colours, and else by their numbers."""
    is_rgb = page.photometric == PHOTOMETRIC.RGB
    if is_rgb or (page.photometric == PHOTOMETRIC.YCBCR and page.compression in _JPEG):
        letters = "RGB"
    else:
        letters = "CMYK" if page.photometric == PHOTOMETRIC.SEPARATED else "L"
    if len(page.extrasamples) == 1 and (page.extrasamples[0] or is_rgb):
        letters += "A"
    return letters if len(letters) == count == page.samplesperpixel else list(map(str, range(count)))


def _no_data(array: Any, text: str) -> Any:
    """The tag may have passed through float32. A huge one, such as the least float, is often rounded."""
    try:
        value = int(text) if text.strip().lstrip("-").isdigit() else float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"the value for no data, {quote(text)}, is not a number") from None
    if math.isnan(value):
        return array != array
    if array.dtype.kind != "f":
        return array == value
    with np.errstate(over="ignore", invalid="ignore"):
        absent = (array == array.dtype.type(value)) | (array == np.float32(value))
        if _HUGE < abs(value) < math.inf:
            last_digit = 10.0 ** int(Decimal(text.replace(",", ".")).as_tuple().exponent)
            absent |= abs(array.astype(float) - value) <= last_digit / 2
    return absent


def _masks(tiff: Any, shape: Sequence[int]) -> list[Any]:
    found = [series for series in tiff.series if series.keyframe.is_mask and not series.keyframe.is_reduced]
    if any(series.shape != tuple(shape) for series in found):
        raise InputError(f"the mask of this TIFF file does not have the shape of its image; {_SAVE}")
    return found


def _at(source: Source, tiff: Any, sizes: Sequence[int], channels: Sequence[int], places: Any) -> Any:
    """`places` count with the channels last, and the file has them at these axes of its `sizes`.

    A pixel is masked if GDAL's tag, or a page that is a mask, says that it has no data.
    """
    others = [k for k in range(len(sizes)) if k not in channels]
    along = dict(
        zip(order := [*others, *channels], np.unravel_index(places, [sizes[k] for k in order]), strict=True)
    )
    with through(source, "tifffile", "TIFF"):
        images, tag = _images(tiff), tiff.pages[0].tags.get(_NO_DATA)
        numbers, stored = np.divmod(
            np.ravel_multi_index([along[k] for k in sorted(along)], sizes), images[0].size
        )
        found = np.ma.masked_array(np.zeros(len(places), images[0].dtype), False)
        for number in np.unique(numbers).tolist():
            own = numbers == number
            found[own] = samples_at(source, images[number], stored[own], may_be_sparse=tag is not None)
        if tag is not None:
            found[_no_data(found.data, str(tag.value))] = np.ma.masked
        for mask in _masks(tiff, [sizes[k] for k in others]):
            pixels = places // math.prod(sizes[k] for k in channels)
            found[np.ma.filled(samples_at(source, mask, pixels, may_be_sparse=True), 0) == 0] = np.ma.masked
    return found


def read_tiff(source: Source) -> Pixels:
    """Pages are the slices of a volume, unless the file says that they are channels or overviews."""
    with through(source, "tifffile", "TIFF"):
        tiff = tifffile.TiffFile(io.BytesIO(source.data))
        if not len(tiff.pages):
            raise InputError("this TIFF file has no page; it may be cut short")
        _check_whole(tiff, len(source.data))
        images = _images(tiff)
        axes, sizes, page = images[0].axes, images[0].shape, images[0].keyframe
    if len(images) > 1:
        axes, sizes = f"I{axes}", (len(images), *sizes)
    channels = [k for k, axis in enumerate(axes) if axis in _CHANNELS]
    shape = [size for k, size in enumerate(sizes) if k not in channels]
    count = math.prod(sizes[k] for k in channels)
    source.options.limits.check("max_simplices", count, "the image has {} channels")
    if page.photometric in _SHOWN:
        source.notes.append(_SHOWN[page.photometric])
    if page.compression in _JPEG:
        source.doubt(
            "the pixels are compressed as JPEG, and another decoder may give slightly different ones"
        )
    if "T" in axes:
        source.doubt(
            "the file's axis of time is read as an axis of the volume; "
            + option("crop")
            + " can pick one time"
        )
    return with_bands(shape, _bands(page, count), partial(_at, source, tiff, sizes, channels))

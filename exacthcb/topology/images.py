"""Images and volumes as filtrations: their pixels are ranked exactly, and then become cubes."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable, Sequence
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

import numpy as np

from exacthcb.algebra.values import Endpoint, LazyValues, Value, endpoint, rank_values
from exacthcb.errors import FiltrationError, InputError, ReadingWarning, quote
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.markup import plural, shorten
from exacthcb.messages import option
from exacthcb.topology.cubical import PIXELS, check_size, cubical_filtration, grid_levels
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.rips.matrices import columns_of, is_frame


class _ArrayValues(LazyValues):
    """Increasing integers or floats of NumPy, times the denominator, which is 1 or -1."""

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return _ArrayValues(self.numerators[place], self.denominator)
        value = endpoint(self.numerators[place])
        return value if self.denominator > 0 else -value

    def ratio(self, value: Endpoint) -> Fraction | None:
        return None


def _pixel(array: Any, flat: int) -> str:
    return f"the pixel at {tuple(map(int, np.unravel_index(flat, array.shape)))}"


def _for_nan(item: Any) -> str:
    return ", or use " + option("nan", "absent") if isinstance(item, Real) and item != item else ""


def ranked(array: Any, negate: bool = False) -> tuple[Sequence[Value], Any]:
    """The distinct finite values in order, and each pixel's place among them; after the last, for `inf`."""
    never = -math.inf if negate else math.inf
    if array.dtype.kind in "biuf":
        array = array.astype(np.uint8) if array.dtype.kind == "b" else array
        if len(bad := np.flatnonzero(~np.isfinite(array) & (array != never))):
            raise InputError(
                f"{_pixel(array, bad[0])} is {array.flat[bad[0]]}; write {never} for a pixel that "
                "never enters" + _for_nan(array.flat[bad[0]])
            )
        distinct, levels = np.unique(array, return_inverse=True)
        if negate:
            distinct, levels = distinct[::-1], len(distinct) - 1 - levels
        return _ArrayValues(distinct[np.isfinite(distinct)], -1 if negate else 1), levels.reshape(array.shape)
    numbers = []
    for flat, item in enumerate(array.flat):
        try:
            number = endpoint(item)
            if isinstance(number, float) and number != never:
                raise InputError(f"{number} is not allowed")
        except InputError as error:
            raise InputError(
                f"{_pixel(array, flat)}: {error}; write {never} for one that never enters" + _for_nan(item)
            ) from None
        numbers.append(-number if negate else number)
    values, ranks = rank_values([number for number in numbers if not isinstance(number, float)])
    levels = np.full(array.size, len(values))
    levels[[not isinstance(number, float) for number in numbers]] = ranks
    return values, levels.reshape(array.shape)


def _as_array(image: Any) -> Any:
    """Lists keep their Python numbers, since NumPy would round large integers beside floats."""
    if is_frame(image):
        image = list(zip(*columns_of(image), strict=True))
    array = np.array(image, dtype=object) if isinstance(image, list | tuple) else image
    array = array if np.ma.isMaskedArray(array) else np.asarray(array)
    if not array.ndim or not array.size:
        raise InputError(f"an image is an array with at least one pixel, not {quote(image)}")
    return array


def may_be_grey(bands: Sequence[str]) -> bool:
    return len(bands) <= 4 and "".join(bands).upper() in ("RGB", "RGBA", "LA")


def _is_grey(array: Any, bands: Sequence[str]) -> bool:
    """Whether its colours are all equal, and it is opaque."""
    samples, colours = np.ma.getdata(array), len(bands) - (bands[-1].upper() == "A")
    opaque = np.iinfo(array.dtype).max if array.dtype.kind in "iu" else 1
    return bool(
        (samples[..., :colours] == samples[..., :1]).all() and (samples[..., colours:] == opaque).all()
    )


def channel_number(bands: Sequence[str], channel: int | str | None) -> int:
    """Among bands such as R, G and B."""
    names = [band.upper() for band in bands]
    if channel is None:
        raise InputError(
            f"this image has the channels {shorten(', '.join(names), 60)}; choose one with "
            + option("channel")
            + ", by its letter or its number from 0"
        )
    word = str(channel).upper()
    word = word[0] if word in ("RED", "GREEN", "BLUE", "ALPHA") else word
    if word not in (*names, *map(str, range(len(names)))):
        raise InputError(f"there is no channel {quote(channel)}; they are {shorten(', '.join(names), 60)}")
    return names.index(word) if word in names else int(word)


def one_channel(array: Any, bands: Sequence[str], channel: int | str | None) -> Any:
    """Of an image whose last axis has these bands. A grey one needs no choice."""
    if channel is None and may_be_grey(bands) and _is_grey(array, bands):
        return array[..., 0]
    return array[..., channel_number(bands, channel)]


def pages_of(image: Any) -> tuple[Any, Sequence[str]]:
    """All pages of a Pillow image, and the bands on their last axis. A palette stands for its colours."""
    if getattr(image, "default_image", False):
        raise InputError(
            "this animation has a still picture that is no frame of it, so its slices are in doubt; "
            "save the frames alone, as TIFF or as .npy"
        )
    pages, shown, bands = [], image.tell(), set[tuple[str, ...]]()
    has_palette = image.mode in ("P", "PA")
    for number in range(getattr(image, "n_frames", 1)):
        image.seek(number)
        page = image.convert("RGBA") if has_palette else image
        pages.append(np.asarray(page))
        bands.add(page.getbands())
    image.seek(shown)
    if len(bands) > 1 or len({(page.shape, page.dtype) for page in pages}) > 1:
        raise InputError("the pages of this image differ in size or in kind, so they are no volume")
    names = bands.pop()
    return pages[0] if len(pages) == 1 else np.stack(pages), names if len(names) > 1 else ()


def _one_value_a_pixel(image: Any, channel: int | str | None, doubts: list[str]) -> Any:
    if hasattr(image, "getbands"):
        array, bands = pages_of(image)
    else:
        array, bands = _as_array(image), ()
        if channel is not None and array.ndim > 2:
            bands = channel_names(array.shape[-1])
        elif array.ndim == 3 and array.shape[-1] in (3, 4) and min(array.shape[:2]) > 8:
            doubts.append(
                "this is read as a volume; if its last axis holds colours, choose one with "
                + option("channel")
            )
    if not bands and channel is not None:
        doubts.append(option("channel") + " has no effect on an image with one value for each pixel")
    return one_channel(array, bands, channel) if bands else array


def channel_names(count: int) -> Sequence[str]:
    """For an array, which does not say what its channels are."""
    return "RGBA"[:count] if count <= 4 else list(map(str, range(count)))


def _wraps(periodic: Any, shape: Sequence[int], doubts: list[str]) -> list[bool]:
    given = list(periodic) if isinstance(periodic, Iterable) else [periodic] * len(shape)
    if len(given) != len(shape) or not all(isinstance(x, Integral | np.bool_) and x in (0, 1) for x in given):
        raise InputError(
            f"periodic needs a truth value for each of the {len(shape)} axes, not {quote(periodic)}"
        )
    wraps = list(map(bool, given))
    if sorted(given) == [0, 1] and not isinstance(given[0], bool | np.bool_):
        doubts.append(f"periodic={given} is read as the truth values {wraps}, and not as a list of axes")
    if any(wrap and size < 2 for wrap, size in zip(wraps, shape, strict=True)):
        raise InputError("a periodic axis needs two pixels")
    return wraps


def _ranked_with_mask(array: Any, negate: bool, nan: str, doubts: list[str]) -> tuple[Sequence[Value], Any]:
    """A masked pixel never enters."""
    absent, samples = np.ma.getmaskarray(array), np.ma.getdata(array)
    if nan == "absent":
        absent = absent | (samples != samples)
    if not absent.any():
        return ranked(samples, negate)
    if absent.all():
        raise InputError("every pixel is marked as having no data")
    doubts.append(f"{plural(int(absent.sum()), 'pixel')} with no data will never enter")
    values, levels = ranked(np.where(absent, samples[~absent][:1], samples), negate)
    return values, np.where(absent, len(values), levels)


def from_all_cubes(grid: Any) -> Filtration:
    """From the value of every cell, on the grid that `cubical` describes. GUDHI holds a complex so."""
    if 2 in grid.shape:
        raise InputError("a periodic axis needs at least two pixels")
    values, levels = ranked(grid)
    for axis, length in enumerate(levels.shape):
        intervals = np.arange(1, length, 2)
        for ends in (intervals - 1, (intervals + 1) % length):
            if (levels.take(ends, axis) > levels.take(intervals, axis)).any():
                raise FiltrationError("a cube of this complex enters before one of its faces")
    return cubical_filtration(levels, values)


def from_image(
    array: Any,
    pixels: str = "top",
    *,
    superlevel: bool = False,
    periodic: bool | Sequence[bool] = False,
    channel: int | str | None = None,
    limits: Limits = DEFAULT_LIMITS,
    nan: str = "error",
) -> Filtration:
    """The cubical filtration of an image or a volume, in any dimension.

    A cell is named by its place: `cube(3..4, 5)` is the edge from the corner (3, 5) to the corner (4, 5).

    Parameters
    ----------
    array : array_like or PIL.Image.Image
        The value of each pixel. A float stands for its exact binary value. `inf` and a masked pixel never
        enter. The pages of a Pillow image are the slices of a volume.
    pixels : str, default "top"
        With "top", the pixels are the cells of the highest dimension, and a face takes the least value around
        it. With "vertices", a cell takes the largest value of its corners. GUDHI has the same two ways.
    superlevel : bool
        Whether the largest values enter first. The filtration then has the negated values.
    periodic : bool or sequence of bool
        Whether all axes wrap around, or a truth value for each.
    channel : int or str, optional
        For a colour image, the place on the last axis to read, or "R", "G" or "B".
    limits : Limits, optional
        Bounds on size and work.
    nan : str, default "error"
        With "absent", a pixel that is NaN never enters.

    Returns
    -------
    Filtration

    Raises
    ------
    InputError
        If a pixel is no number, or a colour image has no `channel`.
    LimitError
        At once, if the cells are too many.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> crater = hcb.from_image([[1, 1, 1], [1, 9, 1], [1, 1, 1]])
    >>> (bar,) = hcb.harmonic_barcode(crater, 1)
    >>> bar, bar.death_simplex
    (<Bar [1, 9) in degree 1>, cube(1..2, 1..2))
    """
    filtration, doubts = image_and_doubts(array, pixels, superlevel, periodic, channel, nan, limits)
    for doubt in doubts:
        warnings.warn(doubt, ReadingWarning, stacklevel=2)
    return filtration


def image_and_doubts(
    array: Any,
    pixels: str,
    superlevel: bool,
    periodic: Any,
    channel: int | str | None,
    nan: str,
    limits: Limits,
) -> tuple[Filtration, list[str]]:
    """As `from_image`, with the text of each warning."""
    if pixels not in PIXELS:
        raise InputError(f"the pixels are 'top' or 'vertices', not {quote(pixels)}")
    if nan not in ("error", "absent"):
        raise InputError(f"nan is 'error' or 'absent', not {quote(nan)}")
    doubts: list[str] = []
    array = _one_value_a_pixel(array, channel, doubts)
    wraps = _wraps(periodic, array.shape, doubts)
    check_size(array.shape, pixels, limits)
    values, levels = _ranked_with_mask(array, superlevel, nan, doubts)
    return cubical_filtration(grid_levels(levels, pixels, wraps), values), doubts

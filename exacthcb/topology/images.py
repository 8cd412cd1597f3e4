"""Images and volumes as filtrations: their pixels are ranked exactly, and then become cubes."""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from exacthcb.algebra.values import Endpoint, LazyValues, Value, endpoint, rank_values
from exacthcb.errors import InputError, ReadingWarning, quote
from exacthcb.limits import DEFAULT_LIMITS, Limits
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


def ranked(array: Any, negate: bool = False) -> tuple[Sequence[Value], Any]:
    """The distinct finite values in order, and each pixel's place among them; after the last, for `inf`."""
    never = -math.inf if negate else math.inf
    if array.dtype.kind in "biuf":
        array = array.astype(np.uint8) if array.dtype.kind == "b" else array
        if len(bad := np.flatnonzero(~np.isfinite(array) & (array != never))):
            raise InputError(
                f"{_pixel(array, bad[0])} is {array.flat[bad[0]]}; write {never} for a pixel that "
                "never enters"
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
            raise InputError(f"{_pixel(array, flat)}: {error}") from None
        numbers.append(-number if negate else number)
    values, ranks = rank_values([number for number in numbers if not isinstance(number, float)])
    levels = np.full(array.size, len(values))
    levels[[not isinstance(number, float) for number in numbers]] = ranks
    return values, levels.reshape(array.shape)


def _as_array(image: Any) -> Any:
    """Lists keep their Python numbers, since NumPy would round large integers beside floats."""
    if is_frame(image):
        image = list(zip(*columns_of(image), strict=True))
    array = np.array(image, dtype=object) if isinstance(image, list | tuple) else np.asarray(image)
    if not array.ndim or not array.size:
        raise InputError(f"an image is an array with at least one pixel, not {quote(image)}")
    if np.ma.is_masked(image):
        raise InputError("the array is masked; fill it with inf for the pixels that never enter")
    return array


def one_channel(array: Any, bands: Sequence[str], channel: int | str | None) -> Any:
    """Of an image whose last axis has these bands, such as R, G and B."""
    names = [band.upper() for band in bands]
    if channel is None:
        raise InputError(
            f"this image has the channels {', '.join(names)}; choose one with --channel "
            "(channel=), by its letter or its number from 0"
        )
    word = {"RED": "R", "GREEN": "G", "BLUE": "B", "ALPHA": "A"}.get(
        str(channel).upper(), str(channel).upper()
    )
    numbers = [str(k) for k in range(array.shape[-1])]
    if word not in (*names, *numbers):
        raise InputError(f"there is no channel {quote(channel)}; they are {', '.join(names or numbers)}")
    return array[..., names.index(word) if word in names else int(word)]


def pixels_of(image: Any, channel: int | str | None) -> Any:
    """Of a Pillow image, whose palette stands for its colours."""
    if image.mode in ("P", "PA"):
        image = image.convert("RGB")
    array = np.asarray(image)
    if array.ndim == 2:
        return array
    if channel is None and image.mode == "RGB" and (array == array[..., :1]).all():  # grey, saved as colour
        return array[..., 0]
    return one_channel(array, image.getbands(), channel)


def from_image(
    array: Any,
    pixels: str = "top",
    *,
    superlevel: bool = False,
    periodic: bool | Sequence[bool] = False,
    channel: int | str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Filtration:
    """The cubical filtration of an image or a volume, in any dimension.

    A cell is named by its place: `cube(3..4, 5)` is the edge from the corner (3, 5) to the corner (4, 5).

    Parameters
    ----------
    array : array_like or PIL.Image.Image
        The value of each pixel. A float stands for its exact binary value, and `inf` never enters.
    pixels : str, default "top"
        With "top", the pixels are the cells of the highest dimension, and a face takes the least value around
        it. With "vertices", a cell takes the largest value of its corners. GUDHI has the same two ways.
    superlevel : bool
        Whether the largest values enter first. The filtration then has the negated values.
    periodic : bool or sequence of bool
        Whether the axes, or which of them, wrap around.
    channel : int or str, optional
        For a colour image, the place on the last axis to read, or "R", "G" or "B".
    limits : Limits, optional
        Bounds on size and work.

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
    if pixels not in PIXELS:
        raise InputError(f"the pixels are 'top' or 'vertices', not {quote(pixels)}")
    if hasattr(array, "getbands"):
        array, channel = pixels_of(array, channel), None
    array = _as_array(array)
    if channel is not None:
        array = _as_array(one_channel(array, "RGBA"[: array.shape[-1]], channel))
    elif array.ndim == 3 and array.shape[-1] in (3, 4) and min(array.shape[:2]) > 8:
        warnings.warn(
            "this is read as a volume; if its last axis holds colours, choose one with channel=",
            ReadingWarning,
            stacklevel=2,
        )
    wraps = [periodic] * array.ndim if isinstance(periodic, bool) else list(periodic)
    if len(wraps) != array.ndim or any(
        wrap and size < 2 for wrap, size in zip(wraps, array.shape, strict=True)
    ):
        raise InputError(
            f"periodic needs a truth value for each of the {array.ndim} axes, and a periodic axis two pixels"
        )
    check_size(array.shape, pixels, limits)
    values, levels = ranked(array, superlevel)
    return cubical_filtration(grid_levels(levels, pixels, wraps), values)

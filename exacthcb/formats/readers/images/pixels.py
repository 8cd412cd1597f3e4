"""What a reader of images gives: the shape from the header, and a way to get some of the pixels later."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from exacthcb.errors import InputError
from exacthcb.formats.decoding.source import Source

_SMALL = 2**25  # bytes


@dataclass(frozen=True)
class LazyArray:
    """An array that is not yet decoded. `at` gives its entries at some places, counted as in `flat`."""

    shape: tuple[int, ...]
    at: Callable[[Any], Any]

    def __getitem__(self, index: Sequence[slice | int]) -> Any:
        import numpy as np

        places = np.zeros((), np.int64)
        for size, cut in zip(self.shape, index, strict=True):
            if isinstance(cut, int):
                places = places * size + cut
            else:
                places = places[..., None] * size + np.arange(*cut.indices(size), dtype=np.int64)
        return self.at(places.ravel()).reshape(places.shape)


class Pixels(NamedTuple):
    """With `bands`, the last axis of the array holds channels of these names. A masked pixel is absent."""

    array: Any  # or `LazyArray`
    bands: Sequence[str] = ()
    periodic: Sequence[bool] = ()
    cells: str = "top"  # that the pixels are, unless the user says otherwise
    origin: str = ""  # of the values, if the file has several


def with_bands(shape: Sequence[int], bands: Sequence[str], at: Callable[[Any], Any]) -> Pixels:
    """A single band needs no axis."""
    if len(bands) > 1:
        return Pixels(LazyArray((*shape, len(bands)), at), bands)
    return Pixels(LazyArray(tuple(shape), at))


def as_objects(numbers: Sequence[Any], shape: Sequence[int]) -> Any:
    import numpy as np

    return np.fromiter(numbers, object, len(numbers)).reshape(shape)


def check_amount(announced: int, found: int, unit: str) -> None:
    """Every reader of images passes here, since libraries fill in with zeros what a file lacks."""
    if found < announced:
        raise InputError(
            f"this file is cut short or damaged: its header announces {announced:,} {unit}, "
            f"and it has {found:,}"
        )
    if found > announced:
        raise InputError(
            f"this file is damaged: its header announces {announced:,} {unit}, and it has more than that"
        )


def bytes_at_once(source: Source) -> int:
    """A larger image is unpacked in parts, where its format allows that."""
    return min(_SMALL, source.options.limits.max_bytes)


def check_unpacked(source: Source, size: int, what: str) -> None:
    source.options.limits.check("max_bytes", size, f"{what} must be unpacked at once, and takes {{}} bytes")

"""Which pixels of an image are read: those of `--crop`, and of these every `--step`th along each axis."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from exacthcb.errors import InputError, quote
from exacthcb.messages import SmallerImage, option

_INDEX = re.compile(r"[-+]?[0-9]{1,18}")


def _parse_axis(text: str) -> slice | int:
    parts = [part.strip() for part in text.split(":")]
    if len(parts) > 3 or parts == [""] or not all(_INDEX.fullmatch(part) for part in parts if part):
        raise InputError(
            option("crop")
            + f" takes a slice for each axis, as in 0:128,64:192, and {quote(text)} is no slice"
        )
    numbers = [int(part) if part else None for part in parts]
    return int(parts[0]) if len(parts) == 1 else slice(*numbers)


def _as_text(crop: Any) -> str:
    """Of what `numpy.s_` gives, so that Python's crops are checked by the same rule as the command's."""
    if isinstance(crop, tuple):
        return ",".join(map(_as_text, crop))
    if isinstance(crop, slice):
        return ":".join("" if end is None else str(end) for end in (crop.start, crop.stop, crop.step))
    return str(crop)


def _cells(shape: Iterable[int]) -> int:
    return math.prod(2 * size + 1 for size in shape)


def _kept(cut: slice | int, size: int, axis: int) -> range | int:
    if isinstance(cut, int):
        if not -size <= cut < size:
            raise InputError(
                option("crop") + f" asks for index {cut} of axis {axis}, which has {size:,} pixels"
            )
        return cut % size
    if cut.step is not None and cut.step < 1:
        raise InputError("a stride in " + option("crop") + f" is at least 1, not {cut.step}")
    if size and not range(size)[cut]:
        raise InputError(option("crop") + f" leaves no pixel of axis {axis}, which has {size:,}")
    return range(size)[cut]


def _overshoots(cut: slice | int, size: int) -> bool:
    return isinstance(cut, slice) and any(abs(end or 0) > size for end in (cut.start, cut.stop))


def _spelled(kept: range | int, size: int) -> str:
    if isinstance(kept, int):
        return str(kept)
    stride = f":{kept.step}" if kept.step > 1 else ""
    return f"{kept.start}:{min(kept.stop, size)}{stride}"


@dataclass(frozen=True)
class Selection:
    """For each axis of the `whole` image, the pixels that the crop keeps, or an index that drops the axis."""

    whole: tuple[int, ...]
    kept: tuple[range | int, ...]
    step: int
    overshoots: bool  # whether a slice reaches past the edge, where it ends as in NumPy

    @classmethod
    def of(cls, whole: Sequence[int], crop: Any, step: int | None) -> Selection:
        cuts = [] if crop is None else [_parse_axis(text) for text in _as_text(crop).split(",")]
        if len(cuts) > len(whole):
            raise InputError(option("crop") + f" names {len(cuts)} axes, and the image has {len(whole)}")
        cuts += [slice(None)] * (len(whole) - len(cuts))
        if cuts and all(isinstance(cut, int) for cut in cuts):
            raise InputError(option("crop") + " leaves no axis; a range of pixels is written as 0:128")
        kept = tuple(_kept(cut, whole[axis], axis) for axis, cut in enumerate(cuts))
        return cls(tuple(whole), kept, step or 1, any(map(_overshoots, cuts, whole)))

    def _shape(self, step: int) -> list[int]:
        return [len(kept[::step]) for kept in self.kept if isinstance(kept, range)]

    @property
    def shape(self) -> list[int]:
        return self._shape(self.step)

    @property
    def index(self) -> tuple[slice | int, ...]:
        """What selects these pixels from an array."""
        return tuple(
            kept if isinstance(kept, int) else slice(kept.start, kept.stop, kept.step * self.step)
            for kept in self.kept
        )

    def periodic(self, wraps: Sequence[bool]) -> list[bool]:
        """Which of the remaining axes wrap around: those that did, unless the crop cuts off an end."""
        return [
            wrap and (kept.start, kept.stop) == (0, size)
            for wrap, kept, size in zip(wraps, self.kept, self.whole, strict=True)
            if isinstance(kept, range)
        ]

    def giving(self, image: SmallerImage) -> SmallerImage:
        """With the crop from the same corner that gives it, and the least step that gives no more cells."""
        side = max(image.shape)
        cells = _cells(min(side, size) for size in self.shape)
        smaller = [kept if isinstance(kept, int) else kept[: side * self.step] for kept in self.kept]
        step = next(step for step in count(self.step) if _cells(self._shape(step)) <= cells)
        return SmallerImage(image.shape, ",".join(map(_spelled, smaller, self.whole)), step)

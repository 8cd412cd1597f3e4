"""What VTK's two kinds of file share: arrays that are decoded on demand, and pieces that hold them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.words import Words
from exacthcb.formats.readers.images.pixels import check_amount

VERTICES, POLYLINE, STRIP, POLYGON = 2, 4, 6, 7  # the types of cell that a surface has
GHOSTS, VALID = "vtkGhostType", "vtkValidPointMask"  # fields that mark points and cells
_HIDDEN_POINT, _HIDDEN_CELL = 2, 32  # bits of the first
_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")


def integer(word: str, what: str) -> int:
    if not _INTEGER.fullmatch(word.strip()):
        raise InputError(f"{quote(word)}, in the VTK file's {what}, is no whole number")
    return int(word)


def count(word: str, what: str) -> int:
    if integer(word, what) < 0:
        raise InputError(f"{quote(word)}, in the VTK file's {what}, is no whole number from 0 up")
    return int(word)


class Array(NamedTuple):
    """`load` gives how many numbers the file has for it, and their words or a way to get some of them."""

    name: str
    components: int
    load: Callable[[], tuple[int, Words | Callable[[Any], Any]]]

    def size(self) -> int:
        return self.load()[0]

    def _stored(self, tuples: int) -> Words | Callable[[Any], Any]:
        size, stored = self.load()
        check_amount(tuples * self.components, size, f"numbers for the array {quote(self.name)}")
        return stored

    def at(self, tuples: int, places: Any = None) -> Any:
        """Some of the numbers, or all, once they are seen to make so many tuples."""
        stored = self._stored(tuples)
        places = np.arange(tuples * self.components) if places is None else places
        return stored.numbers(places) if isinstance(stored, Words) else stored(places)

    def whole_at(self, tuples: int, places: Any = None) -> Any:
        """The same for numbers that count something."""
        stored, what = self._stored(tuples), f"the VTK file's {self.name}"
        places = np.arange(tuples * self.components) if places is None else places
        if isinstance(stored, Words):
            return stored.whole_numbers(places, what)
        numbers = stored(places)
        if numbers.dtype.kind not in "iu" or (numbers.astype(np.int64) < 0).any():
            raise InputError(f"{what} are not all whole numbers from 0 up")
        return numbers.astype(np.int64)


class Cells(NamedTuple):
    """A list of cells. Without `ends`, the corners of each cell follow their number."""

    total: int
    types: Array | int
    corners: Array
    ends: Array | None = None  # where each cell's corners end, in a legacy file after a first 0


class Field(NamedTuple):
    name: str
    is_on_cells: bool


@dataclass
class VtkPiece:
    """A field that holds no numbers has, in place of its array, the words for what it holds."""

    points: int = 0
    coordinates: Array | None = None
    cells: list[Cells] = field(default_factory=list)
    fields: dict[Field, Array | str] = field(default_factory=dict)
    extent: Sequence[range] = ()  # of a grid: the indices of its points along x, y and z
    axes: dict[int, Array] = field(default_factory=dict)  # of a rectilinear grid

    def array(self, field: Field) -> Array:
        found = self.fields.get(field)
        if not isinstance(found, Array):
            raise InputError(f"a piece of this VTK file has no numbers for the field {quote(field.name)}")
        return found

    def hidden(self, is_on_cells: bool, tuples: int, places: Any) -> Any:
        """Which of these points or cells are marked as having no data. Their values are mere filling."""
        found = np.zeros(len(places), bool)
        if (ghosts := Field(GHOSTS, is_on_cells)) in self.fields:
            bit = _HIDDEN_CELL if is_on_cells else _HIDDEN_POINT
            found |= self.array(ghosts).whole_at(tuples, places) & bit > 0
        if (valid := Field(VALID, is_on_cells)) in self.fields:
            found |= self.array(valid).whole_at(tuples, places) == 0
        return found


@dataclass
class Dataset:
    """`kind` is as the XML names it. `geometry` has the words of an image's origin, spacing and direction."""

    kind: str
    pieces: list[VtkPiece]
    geometry: dict[str, Sequence[str]] = field(default_factory=dict)

    @property
    def is_grid(self) -> bool:
        return self.kind in ("ImageData", "RectilinearGrid", "StructuredGrid")

    def fields(self) -> dict[Field, Array | str]:
        """Those that a user may choose, in the file's order."""
        found = {key: array for piece in self.pieces for key, array in piece.fields.items()}
        return {key: array for key, array in found.items() if key.name not in (GHOSTS, VALID)}

    def components(self, field: Field) -> int:
        """It is 0 for a field that holds no numbers."""
        array = self.fields()[field]
        return array.components if isinstance(array, Array) else 0

    def scalars(self) -> list[Field]:
        return [key for key in self.fields() if self.components(key) == 1]

    def named(self, choice: str | None) -> Field | None:
        """By --vertex-values. A field on the points comes before one of the same name on the cells."""
        for key in (Field(choice or "", False), Field(choice or "", True)):
            if choice is not None and key in self.fields():
                return key
        if choice == "last":
            return max(reversed(self.scalars()), key=lambda key: not key.is_on_cells, default=None)
        return None

    def unusable(self) -> dict[str, str]:
        """Why each of the other fields gives no values."""
        reasons = {}
        for key, array in self.fields().items():
            if isinstance(array, str):
                reasons[key.name] = f"holds {array}"
            elif array.components != 1:
                owner = "cell" if key.is_on_cells else "vertex"
                reasons[key.name] = f"has {array.components} numbers at each {owner}"
        return reasons


def extent_of(words: Sequence[str]) -> list[range]:
    """From the first and the last index along each axis."""
    ends = [integer(word, "extent") for word in words]
    if len(ends) != 6:
        raise InputError(f"the extent of a VTK grid has six numbers, unlike {quote(' '.join(words))}")
    return [range(low, high + 1) for low, high in zip(ends[::2], ends[1::2], strict=True)]


def grid_piece(extent: Sequence[range]) -> VtkPiece:
    return VtkPiece(math.prod(map(len, extent)), extent=extent)

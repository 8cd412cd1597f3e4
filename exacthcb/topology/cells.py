"""Cells that are no simplices: cubes, polygons, and cells that are known by their boundaries alone.

The methods never look inside a cell. They need its dimension and its boundary, and a report needs its name.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from exacthcb.errors import InputError, quote

CELL_NAME = re.compile(r"(cube|polygon|cell)\(([0-9., ]{1,2000})\)")
_AXIS = re.compile(r"([0-9]{1,9})(?:\.\.([0-9]{1,9}))?")


class Faces(tuple[Any, ...]):
    """Facets with their coefficients in a boundary. Those of a plain tuple or list are 1, -1, 1, ..."""

    coefficients: tuple[int, ...]


def with_coefficients(faces: Iterable[Any], coefficients: Iterable[int]) -> Faces:
    found = Faces(faces)
    found.coefficients = tuple(coefficients)
    return found


class Cell:
    """The base of the cells that are no simplices. It has `dim` and `faces()`, and prints as its name.

    Wherever a simplex is expected, a cell or its name will do.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> edge = hcb.from_image([7]).simplices(1)[0]
    >>> isinstance(edge, hcb.Cell), edge, hcb.boundary("cube(0..1)")
    (True, cube(0..1), <Chain -cube(0) + cube(1)>)
    """

    __slots__ = ()

    @property
    def dim(self) -> int:
        raise NotImplementedError

    def faces(self) -> Sequence[Any]:
        """Its facets. Their signs alternate, unless they bring their own `coefficients`."""
        raise NotImplementedError

    def key(self) -> Sequence[int]:
        """Orders the cells of one dimension and one value."""
        raise NotImplementedError


@dataclass(frozen=True, slots=True, repr=False)
class Cube(Cell):
    """A product of points and intervals, one for each axis of an image. `cube(3..4, 5)` is an edge."""

    axes: tuple[int | tuple[int, int], ...]

    @property
    def dim(self) -> int:
        return sum(isinstance(axis, tuple) for axis in self.axes)

    def faces(self) -> list[Cube]:
        """The k-th interval contributes (-1)^k·(upper end - lower end), in an order whose signs alternate."""
        found: list[Cube] = []
        for i, axis in enumerate(self.axes):
            if isinstance(axis, tuple):
                ends = axis if len(found) % 4 else axis[::-1]
                found += [Cube((*self.axes[:i], end, *self.axes[i + 1 :])) for end in ends]
        return found

    def key(self) -> list[int]:
        return [2 * axis[0] + 1 if isinstance(axis, tuple) else 2 * axis for axis in self.axes]

    def __repr__(self) -> str:
        return f"cube({', '.join(f'{a[0]}..{a[1]}' if isinstance(a, tuple) else str(a) for a in self.axes)})"


@dataclass(frozen=True, slots=True, repr=False)
class Polygon(Cell):
    """A face of a mesh with four corners or more. It runs from its least corner to the lesser neighbour."""

    corners: tuple[int, ...]

    @classmethod
    def through(cls, corners: Sequence[int]) -> tuple[Polygon, int]:
        """The polygon with these corners in turn, and the sign of the direction in which they are given."""
        if len(set(corners)) < max(4, len(corners)):
            raise InputError(f"a polygon has four or more different corners, unlike {quote(list(corners))}")
        start = corners.index(min(corners))
        first, *rest = *corners[start:], *corners[:start]
        return (cls((first, *rest)), 1) if rest[0] < rest[-1] else (cls((first, *rest[::-1])), -1)

    @property
    def dim(self) -> int:
        return 2

    def faces(self) -> Faces:
        sides = list(zip(self.corners, (*self.corners[1:], self.corners[0]), strict=True))
        return with_coefficients(
            (tuple(sorted(side)) for side in sides), (1 if a < b else -1 for a, b in sides)
        )

    def key(self) -> tuple[int, ...]:
        return self.corners

    def __repr__(self) -> str:
        return f"polygon({', '.join(map(str, self.corners))})"


@dataclass(frozen=True, slots=True, repr=False)
class NumberedCell(Cell):
    """`cell(2, 7)` is column 7 of ∂_2. One that was read by its name alone has no `boundary`."""

    dimension: int
    number: int
    boundary: Faces | None = field(default=None, compare=False)

    @property
    def dim(self) -> int:
        return self.dimension

    def faces(self) -> Sequence[Any]:
        if self.boundary is None and self.dimension:
            raise InputError(
                f"the boundary of {self} is not known from its name; take the cell from its filtration"
            )
        return self.boundary or ()

    def key(self) -> tuple[int]:
        return (self.number,)

    def __repr__(self) -> str:
        return f"cell({self.dimension}, {self.number})"


def parse_cell(text: str) -> tuple[Cell, int] | None:
    """The cell that has this name, with the sign of the name's orientation; None if it is no such name."""
    if not (match := CELL_NAME.fullmatch(text.strip())):
        return None
    parts = [_AXIS.fullmatch(word) for word in match[2].replace(",", " ").split()]
    axes = [(int(part[1]), int(part[2])) if part[2] else int(part[1]) for part in parts if part]
    numbers = [axis for axis in axes if isinstance(axis, int)]
    if axes and len(axes) == len(parts):
        intervals = [axis for axis in axes if isinstance(axis, tuple)]
        if match[1] == "cube" and all(high == low + 1 or high == 0 < low for low, high in intervals):
            return Cube(tuple(axes)), 1
        if match[1] == "polygon" and not intervals:
            return Polygon.through(numbers)
        if match[1] == "cell" and len(numbers) == len(axes) == 2:
            return NumberedCell(numbers[0], numbers[1]), 1
    raise InputError(f"{quote(text)} is no cell such as cube(3..4, 5), polygon(0, 1, 2, 3) or cell(2, 7)")

"""The cubical complex of an image or a volume. Cells lie on a grid with twice the image's resolution.

An even coordinate 2i of the grid is the point i, and an odd one 2i + 1 the interval from i to i + 1. An axis
of even length is periodic: its last interval ends at 0.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from exacthcb.algebra.values import Value
from exacthcb.limits import Limits
from exacthcb.topology.cells import Cube
from exacthcb.topology.filtration import Filtration, Layer, LazyCells

PIXELS = ("top", "vertices")


def grid_shape(shape: Sequence[int], pixels: str, periodic: Sequence[bool]) -> list[int]:
    more = 1 if pixels == "top" else -1
    return [2 * size if wraps else 2 * size + more for size, wraps in zip(shape, periodic, strict=True)]


def count_cells(shape: Sequence[int], pixels: str) -> int:
    return math.prod(grid_shape(shape, pixels, [False] * len(shape)))


def spell_shape(shape: Sequence[int]) -> str:
    return " × ".join(f"{size:,}" for size in shape)


def largest_part(shape: Sequence[int], fits: Callable[[Sequence[int]], bool]) -> tuple[int, ...] | None:
    """With its sides cut to one length, the largest that fits. None if the whole fits, or nothing does."""

    def cut(side: int) -> tuple[int, ...]:
        return tuple(min(side, size) for size in shape)

    longest = max(shape, default=0)
    side = bisect_left(range(1, longest + 1), True, key=lambda side: not fits(cut(side)))
    return cut(side) if 0 < side < longest else None


def check_size(
    shape: Sequence[int], pixels: str, limits: Limits, advice: str = "crop or subsample it"
) -> None:
    limits.check("max_dimension", len(shape), "the image has {} axes")
    what = f"an image of {spell_shape(shape)} pixels has {{}} cells"
    limits.check("max_simplices", count_cells(shape, pixels), what, advice)


def grid_levels(levels: Any, pixels: str, periodic: Sequence[bool]) -> Any:
    """The level of every cell: the least of the pixels around it, or the largest of its corners."""
    for axis, length in enumerate(grid_shape(levels.shape, pixels, periodic)):
        places, size = np.arange(length), levels.shape[axis]
        sides = ((places - 1) // 2, places // 2) if pixels == "top" else (places // 2, (places + 1) // 2)
        first, second = (
            levels.take(i % size if periodic[axis] else i.clip(0, size - 1), axis) for i in sides
        )
        levels = np.minimum(first, second) if pixels == "top" else np.maximum(first, second)
    return levels


class Cubes(LazyCells):
    """Cubes of one dimension, by their flat places in the grid. `position` gives places in layers."""

    def __init__(self, places: Any, position: Any) -> None:
        self.places, self.position = places, position

    def __len__(self) -> int:
        return len(self.places)

    def _cube(self, place: int) -> Cube:
        axes: list[int | tuple[int, int]] = []
        for length in reversed(self.position.shape):
            place, x = divmod(place, length)
            axes.append((x // 2, (x + 1) % length // 2) if x % 2 else x // 2)
        return Cube(tuple(axes[::-1]))

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return Cubes(self.places[index], self.position)
        return self._cube(int(self.places[index]))

    def __iter__(self) -> Iterator[Cube]:
        return map(self._cube, self.places.tolist())

    def facet_positions(self) -> list[tuple[int, ...]]:
        """In the order of `Cube.faces`, whose signs alternate."""
        points = np.column_stack(np.unravel_index(self.places, self.position.shape))
        rows, intervals = np.arange(len(points)), np.nonzero(points % 2)[1]
        columns = []
        for k, axis in enumerate(intervals.reshape(len(points), len(intervals) // max(1, len(points))).T):
            for step in ((-1) ** k, -((-1) ** k)):
                faces = points.copy()
                faces[rows, axis] += step
                columns.append(self.position[tuple((faces % self.position.shape).T)].tolist())
        return list(zip(*columns, strict=True)) if columns else [()] * len(points)


def cubical_filtration(grid: Any, values: Sequence[Value]) -> Filtration:
    """`grid` has the level of every cell. The level len(values) stands for `inf`."""
    dims = sum(coordinate % 2 for coordinate in np.indices(grid.shape, sparse=True)).ravel()  # type: ignore[union-attr]
    levels, position = grid.ravel(), np.zeros(grid.shape, np.int64)
    layers = []
    for dim in range(grid.ndim + 1):
        places = np.flatnonzero((dims == dim) & (levels < len(values)))
        places = places[np.argsort(levels[places], kind="stable")]
        position.ravel()[places] = np.arange(len(places))
        layers.append(Layer(Cubes(places, position), tuple(levels[places].tolist())))
    return Filtration.from_layers(layers, values, None)

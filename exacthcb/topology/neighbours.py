"""Which pairs of integer points may lie within a distance, without trying every pair."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

_FEW_POINTS = 300  # below this, trying every pair is quicker than importing SciPy


def candidates(points: Sequence[Sequence[int]], squared_radius: int) -> Iterator[Sequence[int]]:
    """For each point, earlier points among which are all that lie within the radius.

    The search runs on the points divided by a unit and rounded down. That moves a distance by
    less than √d units, which the radius is widened by. The unit keeps every squared distance on
    the coarse grid below 2^50, so the floats in the k-d tree are exact integers throughout.
    """
    if len(points) <= _FEW_POINTS:
        yield from map(range, range(len(points)))
        return
    import numpy as np
    from scipy.spatial import KDTree

    axes = list(zip(*points, strict=True))
    lows = [min(axis) for axis in axes]
    diameter = 1 + math.isqrt(sum((max(axis) - low) ** 2 for axis, low in zip(axes, lows, strict=True)))
    unit = (diameter >> 25) + 1
    grid = np.array([[(x - low) // unit for x, low in zip(p, lows, strict=True)] for p in points], float)
    reach = min(math.isqrt(squared_radius), diameter) // unit + math.isqrt(len(axes)) + 3
    tree = KDTree(grid)
    for start in range(0, len(points), 64):
        for i, near in enumerate(tree.query_ball_point(grid[start : start + 64], reach), start):
            yield [j for j in near if j < i]

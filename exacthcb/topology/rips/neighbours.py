"""Which pairs of integer points may lie within a distance, without trying every pair."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from exacthcb.limits import Limits
from exacthcb.topology.rips.graph import ADVICE, Integers
from exacthcb.topology.rips.matrices import check_complete

_FEW_POINTS = 400  # below this, trying every pair is quicker than importing SciPy
_SAMPLE = 50  # points


def _closed_up(axis: Sequence[int], gap: int) -> list[int]:
    """Each wider gap shrinks to this one, so that an outlier does not coarsen the grid. No distance grows."""
    distinct = sorted(set(axis))
    steps = (min(high - low, gap) for low, high in pairwise(distinct))
    moved = dict(zip(distinct, accumulate(steps, initial=0), strict=True))
    return [moved[x] for x in axis]


def sparse_radius(points: Sequence[Sequence[int]], neighbours: int) -> int:
    """Roughly, from a sample: the distance within which a point has so many others on average."""
    unit = (max(map(max, points)) >> 50) + 1
    grid = np.array([[x // unit for x in point] for point in points], float)
    sample, count = grid[:: 1 + len(grid) // _SAMPLE], min(len(grid), 10 * neighbours)
    nearest = np.sort([np.sort(np.linalg.norm(grid - point, axis=1))[1:count] for point in sample], axis=None)
    return int(nearest[min(neighbours * len(sample), len(nearest)) - 1]) * unit


def candidates(points: Sequence[Sequence[int]], squared_radius: int | None, limits: Limits) -> Integers:
    """Pairs i < j among which are all that lie within the radius. No coordinate is negative.

    The search runs on the points divided by a unit and rounded down. That moves a distance by
    less than √d units, which the radius is widened by. The unit keeps every squared distance on
    the coarse grid below 2^50, so the floats in the k-d tree are exact integers throughout.
    """
    if squared_radius is None:
        check_complete(len(points), limits)
    if squared_radius is None or len(points) <= _FEW_POINTS:
        return np.column_stack(np.triu_indices(len(points), 1)).astype(np.int64)
    from scipy.spatial import KDTree

    points = list(
        zip(
            *(_closed_up(axis, math.isqrt(squared_radius) + 1) for axis in zip(*points, strict=True)),
            strict=True,
        )
    )
    diameter = 1 + math.isqrt(sum(max(axis) ** 2 for axis in zip(*points, strict=True)))
    unit = (diameter >> 25) + 1
    grid = np.array([[x // unit for x in point] for point in points], float)
    reach = min(math.isqrt(squared_radius), diameter) // unit + math.isqrt(grid.shape[1]) + 3
    tree, ends = KDTree(grid), 0
    for start in range(0, len(grid), 256):
        ends += int(np.sum(tree.query_ball_point(grid[start : start + 256], reach, return_length=True) - 1))
        limits.check("max_simplices", ends // 2, "the Rips complex has about {} edges or more", ADVICE)
    return np.asarray(tree.query_pairs(reach, output_type="ndarray"), dtype=np.int64)

"""Bipartite matchings that must cover some vertices on each side, and may leave the others out."""

from __future__ import annotations

from typing import Any


def largest_matching(rows: Any, adjacency: Any) -> dict[int, int]:
    """From row names to columns. `adjacency` is a Boolean matrix, dense or sparse, with those rows."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    if not min(adjacency.shape):
        return {}
    partners = maximum_bipartite_matching(csr_array(adjacency), perm_type="column")
    return {int(row): column for row, column in zip(rows, partners.tolist(), strict=True) if column >= 0}


def cover_both(forward: dict[int, int], backward: dict[int, int]) -> dict[int, int]:
    """One matching, left to right, that covers the keys of both (Mendelsohn and Dulmage).

    From each right vertex that `forward` misses, the two are exchanged along an alternating path.
    """
    merged = dict(forward)
    for start in sorted(backward.keys() - forward.values()):
        right: int | None = start
        while right is not None and right in backward:
            left, taken = backward[right], right
            right = merged.get(left)
            merged[left] = taken
    return merged

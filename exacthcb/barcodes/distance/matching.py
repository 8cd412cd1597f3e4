"""Bipartite matchings that must cover some vertices on each side, and may leave the others out."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import cycle


def _highest(bits: int) -> int:
    return bits.bit_length() - 1


def _lowest(bits: int) -> int:
    return (bits ^ (bits - 1)).bit_length() - 1


def largest_matching(
    neighbours: Mapping[int, int], earlier: Mapping[int, int] | None = None, all_or_none: bool = False
) -> dict[int, int]:
    """From rows to columns. Bit j of neighbours[i] says that row i may take column j.

    It starts from what is still allowed of an `earlier` matching. With `all_or_none`, it stops as soon as it
    is sure that some row must stay unmatched.

    Pothen and Fan's method: each round looks for an augmenting path from every unmatched row, and visits no
    column twice. The rounds prefer high and low columns in turn, so that they do not repeat each other's
    detours. On bit sets a round takes a few operations a vertex, however dense the graph. SciPy's
    `maximum_bipartite_matching` can take minutes on the graphs of nearby bars.
    """
    owner = {column: row for row, column in (earlier or {}).items() if neighbours.get(row, 0) >> column & 1}
    everything = (1 << max(map(int.bit_length, neighbours.values()), default=0)) - 1
    free = everything - sum(1 << column for column in owner)
    waiting = sorted(neighbours.keys() - owner.values(), key=lambda row: (neighbours[row].bit_count(), row))
    picks = cycle((_highest, _lowest))
    while True:
        pick = next(picks)
        unseen, failed = everything, []
        for start in waiting:
            rows, columns = [start], []
            while rows and not (ends := neighbours[rows[-1]] & free):
                if onward := neighbours[rows[-1]] & unseen:
                    columns.append(pick(onward))
                    unseen ^= 1 << columns[-1]
                    rows.append(owner[columns[-1]])
                else:
                    del rows[-1], columns[-1:]
            if rows:
                columns.append(pick(ends))
                free ^= 1 << columns[-1]
                owner.update(zip(columns, rows, strict=True))
            elif all_or_none and start == waiting[0]:  # its search could visit every column
                return {row: column for column, row in owner.items()}
            else:
                failed.append(start)
        if len(failed) == len(waiting):
            return {row: column for column, row in owner.items()}
        waiting = failed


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

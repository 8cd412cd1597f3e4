"""Search among all differences of a sorted list of exact values, without listing them."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from itertools import accumulate

from exacthcb.algebra.values import Value

_SCALE = 2**96


class Differences:
    """Integer keys, each less than one unit below value·2^96, settle all but the closest comparisons."""

    def __init__(self, values: Sequence[Value]) -> None:
        self.values = values
        self._keys = [math.floor(value * _SCALE) for value in values]

    def reach(self, gap: Value, strict: bool = False) -> list[int]:
        """For each value v, how many values are at most v + gap; or below it, if `strict`."""
        step, keys = math.floor(gap * _SCALE), self._keys
        search = bisect_left if strict else bisect_right
        counts = []
        for value, key in zip(self.values, keys, strict=True):
            low, high = bisect_left(keys, key + step), bisect_right(keys, key + step + 1)
            counts.append(low if low == high else search(self.values, value + gap, low, high))
        return counts

    def least(self, passes: Callable[[Value], bool], above: Value, known: Value) -> Value:
        """The least difference in (above, known) that passes a monotone test, or else `known`.

        Each value has a range of partners still in question. The weighted median of those
        ranges' middles is tested, which removes at least a quarter of them.
        """
        low, high = self.reach(above), self.reach(known, strict=True)
        while rows := [
            (i, (a + b) // 2, b - a) for i, (a, b) in enumerate(zip(low, high, strict=True)) if a < b
        ]:
            rows.sort(key=lambda row: self._keys[row[1]] - self._keys[row[0]])
            weights = list(accumulate(weight for _, _, weight in rows))
            i, j, _ = rows[bisect_left(weights, (weights[-1] + 1) // 2)]
            gap = self.values[j] - self.values[i]
            if passes(gap):
                known, high = gap, self.reach(gap, strict=True)
            else:
                low = self.reach(gap)
        return known

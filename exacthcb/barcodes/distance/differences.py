"""Search among all differences of a sorted list of exact values, without listing them."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from exacthcb.algebra.values import Value, scaled_floor


class Differences:
    """Integer keys, each the floor of a scaled value, settle all but the closest comparisons."""

    def __init__(self, values: Sequence[Value]) -> None:
        self.values, self._width = values, values[-1] - values[0]
        self._bits = 0  # the scale is 2^bits, which makes the width about 2^58
        while self._width and (size := scaled_floor(self._width, self._bits).bit_length()) not in (58, 59):
            self._bits += 59 - size
        origin = scaled_floor(values[0], self._bits)
        self._keys = np.array([scaled_floor(value, self._bits) - origin for value in values], dtype=np.int64)

    def reach(self, gap: Value, strict: bool = False) -> NDArray[np.intp]:
        """For each value v, how many values are at most v + gap; or below it, if `strict`."""
        if gap == 0:
            return np.arange(len(self.values)) + (not strict)
        targets = self._keys + min(scaled_floor(gap, self._bits), 2**61)
        low, high = np.searchsorted(self._keys, targets), np.searchsorted(self._keys, targets + 1, "right")
        search = bisect_left if strict else bisect_right
        for i in np.flatnonzero(low < high).tolist():
            low[i] = search(self.values, self.values[i] + gap, low[i], high[i])
        return low

    def least(self, passes: Callable[[Value], bool], fails: Value, known: Value) -> tuple[Value, Value]:
        """Narrow (fails, known] until no difference lies strictly inside, by a monotone test.

        Each value has a range of partners still in question. The weighted median of those
        ranges' middles is tested, which removes about a quarter of them or more.
        """
        low, high = self.reach(fails), self.reach(known, strict=True)
        while len(rows := np.flatnonzero(low < high)):
            middles = (low[rows] + high[rows]) // 2
            order = np.argsort(self._keys[middles] - self._keys[rows], kind="stable")
            weights = np.cumsum((high - low)[rows[order]], dtype=np.int64)
            median = order[np.searchsorted(weights, (weights[-1] + 1) // 2)]
            gap = self.values[middles[median]] - self.values[rows[median]]
            if passes(gap):
                known, high = gap, self.reach(gap, strict=True)
            else:
                fails, low = gap, self.reach(gap)
        return fails, known

"""A graph whose edges enter in order, and its cliques. The vertices are 0, 1, 2, ..."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from exacthcb.limits import Limits
from exacthcb.messages import option

Integers: TypeAlias = NDArray[np.int64]

ADVICE = "set a lower " + option("threshold") + " or a lower " + option("dim", in_python="`max_degree`")
BIT_SETS_UP_TO = 30_000  # vertices; a bit set for each takes size²/8 bytes in all
_CHUNK = 1 << 16


def members(bits: int) -> Iterator[int]:
    """The places of the ones, from the lowest up."""
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def in_order(cliques: Integers, levels: Integers) -> tuple[Integers, Integers]:
    """Rows of increasing vertices with their levels, sorted by level and then by vertices."""
    order = np.lexsort((*cliques.T[::-1], levels))
    return cliques[order], levels[order]


def listed(rows: Integers) -> Iterator[tuple[int, ...]]:
    """The rows as tuples, made only as far as they are read."""
    for start in range(0, len(rows), _CHUNK):
        yield from zip(*rows[start : start + _CHUNK].T.tolist(), strict=True)


@dataclass(frozen=True, eq=False)
class Graph:
    """`edges` and `levels` are as `in_order` gives them. Every vertex is there at level 0."""

    size: int
    edges: Integers
    levels: Integers

    def until(self, level: int) -> Graph:
        count = np.searchsorted(self.levels, level, "right")
        return Graph(self.size, self.edges[:count], self.levels[:count])

    def until_cone(self) -> Graph:
        """Up to the level at which some vertex is first joined to all others, if there is one."""
        joined_to_all = np.bincount(self.edges.ravel(), minlength=self.size) == self.size - 1
        if not len(self.edges) or not joined_to_all.any():
            return self
        last = np.zeros(self.size, dtype=np.int64)
        for ends in self.edges.T:
            np.maximum.at(last, ends, self.levels)
        return self.until(int(last[joined_to_all].min()))

    def cliques(self, dim: int, limits: Limits) -> tuple[Integers, Integers]:
        """The cliques of dim + 1 vertices, in order. Each grows from itself less its last vertex."""
        if dim < 2:
            vertices = np.arange(self.size, dtype=np.int64)[:, None], np.zeros(self.size, dtype=np.int64)
            return (self.edges, self.levels) if dim else vertices
        smaller, smaller_levels = self.cliques(dim - 1, limits)
        by_key = np.argsort(keys := self.edges @ np.array([self.size, 1], np.int64))
        keys, key_levels = keys[by_key], self.levels[by_key]
        # Of a vertex's edges upwards.
        starts = np.searchsorted(keys, np.arange(self.size + 1, dtype=np.int64) * self.size)
        found, levels = [np.zeros((0, dim + 1), dtype=np.int64)], [np.zeros(0, dtype=np.int64)]
        total, step = self.size + len(smaller), 1 + 16 * _CHUNK // int(np.diff(starts).max(initial=1) or 1)
        for start in range(0, len(smaller), step):
            last = smaller[start : start + step, -1]
            counts = starts[last + 1] - starts[last]
            base = start + np.repeat(np.arange(len(last)), counts)
            edge = np.arange(len(base)) + np.repeat(starts[last] - (np.cumsum(counts) - counts), counts)
            apex, level = keys[edge] % self.size, np.maximum(smaller_levels[base], key_levels[edge])
            for column in range(dim - 1):
                wanted = smaller[base, column] * self.size + apex
                edge = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
                joined = keys[edge] == wanted
                base, apex, level = base[joined], apex[joined], np.maximum(level, key_levels[edge])[joined]
            found.append(np.column_stack([smaller[base], apex]))
            levels.append(level)
            total += len(level)
            limits.check("max_simplices", total, "the Rips complex has at least {} simplices", ADVICE)
        return in_order(np.concatenate(found), np.concatenate(levels))

    def count(self, dim: int, limits: Limits) -> int:
        """How many cliques have dim + 1 vertices, without listing them where bit sets are affordable."""
        if len(self.edges) == math.comb(self.size, 2):
            return math.comb(self.size, dim + 1)
        if dim < 2 or self.size > BIT_SETS_UP_TO:
            return len(self.cliques(dim, limits)[1])
        above = [0] * self.size
        for u, v in listed(self.edges):
            above[u] |= 1 << v

        def inside(common: int, more: int) -> int:
            if more == 1:
                return common.bit_count()
            return sum(inside(common & above[v], more - 1) for v in members(common))

        return sum(inside(above[u] & above[v], dim - 1) for u, v in listed(self.edges))

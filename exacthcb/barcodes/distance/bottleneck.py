"""The exact bottleneck distance, with a matching that attains it."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest
from typing import Any, NamedTuple

from exacthcb.algebra.values import Endpoint, Value, distance, endpoint, exact, rank_values
from exacthcb.barcodes.bars import Bar, Barcode, show_value
from exacthcb.barcodes.distance.differences import Differences
from exacthcb.barcodes.distance.matching import cover_both, largest_matching
from exacthcb.errors import InputError, quote
from exacthcb.limits import DEFAULT_LIMITS
from exacthcb.markup import html_table, plural, text_table
from exacthcb.topology.filtration import as_degrees

Bars = Iterable[Any]
"""A barcode, or any bars, or (birth, death) pairs."""


class Pair(NamedTuple):
    """Two matched bars. None stands for the diagonal."""

    left: Bar | None
    right: Bar | None
    cost: Endpoint

    @property
    def dim(self) -> int:
        return next(bar.dim for bar in (self.left, self.right) if bar)


@dataclass(frozen=True, repr=False)
class Matching:
    """Every bar of both sides occurs in one pair, and `distance` is the largest cost."""

    distance: Endpoint
    pairs: tuple[Pair, ...]
    dims: tuple[int, ...]

    def by_degree(self) -> dict[int, Endpoint]:
        return {d: max((p.cost for p in self.pairs if p.dim == d), default=Fraction(0)) for d in self.dims}

    def table(self) -> tuple[list[str], list[list[str]]]:
        rows = [
            [str(pair.dim), *(str(b.span) if b else "diagonal" for b in pair[:2]), show_value(pair.cost)]
            for pair in self.pairs
        ]
        return ["degree", "first", "second", "cost"], rows

    def __str__(self) -> str:
        return text_table(*self.table())

    def __repr__(self) -> str:
        return f"<Matching: distance {show_value(self.distance)}, {plural(len(self.pairs), 'pair')}>"

    def _repr_html_(self) -> str:
        header, rows = self.table()
        return html_table(header, rows[:40], repr(self)[1:-1], len(rows) - 40)


def _pair(left: Bar | None, right: Bar | None) -> Pair:
    if left and right:
        return Pair(left, right, max(distance(left.birth, right.birth), distance(left.death, right.death)))
    return Pair(left, right, max(bar.length for bar in (left, right) if bar) / 2)


class _FiniteBars:
    """Finite bars of one degree on two sides, with their endpoints replaced by ranks."""

    def __init__(self, left: Sequence[Bar], right: Sequence[Bar]) -> None:
        import numpy as np

        DEFAULT_LIMITS.check_memory(4 * len(left) * len(right), "the bottleneck distance")
        values, ranks = rank_values([exact(x) for bar in (*left, *right) for x in (bar.birth, bar.death)])
        self.differences = Differences(values)
        self.ends = np.split(np.array(ranks, dtype=np.int32).reshape(-1, 2), [len(left)])
        halves = [exact(bar.length) / 2 for bar in (*left, *right)]
        self.halves, places = rank_values([*halves, Fraction(0)])
        self.places = np.split(np.array(places[:-1]), [len(left)])

    def match(self, gap: Value) -> dict[int, int] | None:
        """Left to right, a matching within `gap` that leaves out only bars that near the diagonal."""
        import numpy as np

        reach = np.array(self.differences.reach(gap), dtype=np.int32)
        first_long = bisect_left(self.halves, True, key=lambda half: half > gap)
        covers = []
        for side in (0, 1):
            long = np.flatnonzero(self.places[side] >= first_long)
            near = np.ones((len(long), len(self.ends[1 - side])), dtype=bool)
            for mine, theirs in zip(self.ends[side][long].T, self.ends[1 - side].T, strict=True):
                near &= (theirs < reach[mine, None]) & (mine[:, None] < reach[theirs])
            bits = (int.from_bytes(row, "little") for row in np.packbits(near, axis=1, bitorder="little"))
            neighbours = dict(zip(long.tolist(), bits, strict=True))
            covers.append(largest_matching(neighbours) if all(neighbours.values()) else {})
            if len(covers[side]) < len(long):
                return None
        return cover_both(*covers)

    def best(self) -> dict[int, int]:
        """The distance is half a bar's length, or else a difference of endpoints between two such."""
        found: dict[Value, dict[int, int] | None] = {}

        def passes(gap: Value) -> bool:
            found[gap] = self.match(gap)
            return found[gap] is not None

        place = bisect_left(self.halves, True, key=passes)
        gap = (
            self.differences.least(passes, self.halves[place - 1], self.halves[place])
            if place
            else Fraction(0)
        )
        return found[gap] or {}


def _match_degree(left: list[Bar], right: list[Bar]) -> list[Pair]:
    # Endless bars can only match each other, and in order of birth is best.
    endless = (
        sorted((b for b in side if b.death == math.inf), key=lambda b: b.birth) for side in (left, right)
    )
    pairs = [_pair(a, b) for a, b in zip_longest(*endless)]
    left, right = ([bar for bar in side if bar.death != math.inf] for side in (left, right))
    partner = _FiniteBars(left, right).best() if left and right else {}
    taken = set(partner.values())
    pairs += [_pair(bar, right[partner[i]] if i in partner else None) for i, bar in enumerate(left)]
    return pairs + [_pair(None, bar) for j, bar in enumerate(right) if j not in taken]


def _as_bars(bars: Bars, dim: int) -> list[Bar]:
    def as_bar(item: Any) -> Bar:
        if isinstance(item, Bar):
            return item
        if not hasattr(item, "__len__") or len(item) != 2:
            raise InputError(f"a bar is a pair (birth, death), not {quote(item)}")
        if endpoint(item[1]) < exact(item[0]):
            raise InputError(f"the bar {quote(item)} dies before it is born")
        return Bar(dim, exact(item[0]), endpoint(item[1]))

    return [as_bar(item) for item in bars]


def bottleneck_matching(left: Bars, right: Bars, dim: int | Iterable[int] | None = None) -> Matching:
    """A best matching within each degree, in the given degrees or in all.

    Plain (birth, death) pairs have no degree, and count as the first degree in question.
    """
    barcodes = [side for side in (left, right) if isinstance(side, Barcode)]
    dims = as_degrees([d for side in barcodes for d in side.dims] if dim is None else dim)
    sides = [_as_bars(side, dims[0] if dims else 0) for side in (left, right)]
    if dim is None:
        dims = as_degrees([*dims, *(bar.dim for side in sides for bar in side)])
    pairs = [
        pair for d in dims for pair in _match_degree(*([b for b in side if b.dim == d] for side in sides))
    ]
    return Matching(max((pair.cost for pair in pairs), default=Fraction(0)), tuple(pairs), dims)


def bottleneck_distance(left: Bars, right: Bars, dim: int | Iterable[int] | None = None) -> Endpoint:
    """The largest over the degrees; `math.inf` if a degree has unequal numbers of endless bars."""
    return bottleneck_matching(left, right, dim).distance

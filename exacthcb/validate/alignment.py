"""Claimed bars against exact ones, when an endpoint may stand for several exact values."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from exacthcb.algebra.matching import cover_both, largest_matching
from exacthcb.algebra.values import Value
from exacthcb.formats.claimed import ClaimedBar
from exacthcb.validate.rounding import Allowance

Levels = tuple[int, int]
"""The places of a bar's ends among the values; ∞ has the place after the last."""


class Located(NamedTuple):
    """A claimed bar, with the places that its ends may have."""

    bar: ClaimedBar
    births: range
    deaths: range

    @property
    def may_be_empty(self) -> bool:
        overlap = max(self.births.start, self.deaths.start) < min(self.births.stop, self.deaths.stop)
        return overlap or self.bar.birth.value == self.bar.death.value


def locate(bars: Sequence[ClaimedBar], values: Sequence[Value], allowance: Allowance) -> list[Located]:
    places = {
        end: allowance.candidates(end, values) for end in {e.value for b in bars for e in (b.birth, b.death)}
    }
    return [Located(bar, places[bar.birth.value], places[bar.death.value]) for bar in bars]


def _side(needed: list[int], edges: list[tuple[int, int]], width: int) -> dict[int, int]:
    from scipy.sparse import coo_array

    row = {vertex: i for i, vertex in enumerate(needed)}
    cells = [(row[a], b) for a, b in edges if a in row]
    if not cells:
        return {}
    return largest_matching(
        needed, coo_array(([True] * len(cells), tuple(zip(*cells, strict=True))), (len(needed), width))
    )


def align(
    truth: Sequence[Levels], claims: Sequence[Located], values: Sequence[Value], allowance: Allowance
) -> tuple[list[int], list[int]]:
    """The true bars and the claimed ones that no reading of the endpoints accounts for.

    This is a matching, not a rounding to the nearest value, so if any reading makes the two
    barcodes equal it is found. A bar that may have had length zero can stay unmatched.
    """
    waiting: dict[Levels, list[int]] = {}
    for i, levels in enumerate(truth):
        waiting.setdefault(levels, []).append(i)
    unsettled = []
    for j, claim in enumerate(claims):
        certain = len(claim.births) == len(claim.deaths) == 1 and not claim.may_be_empty
        if certain and (same := waiting.get((claim.births[0], claim.deaths[0]))):
            same.pop()
        else:
            unsettled.append(j)
    left = sorted((levels, i) for levels, indices in waiting.items() for i in indices)
    edges = []
    for j in unsettled:
        _, births, deaths = claims[j]
        for birth in births:
            start, stop = (bisect_left(left, ((birth, end), -1)) for end in (deaths.start, deaths.stop))
            edges += [(i, j) for _, i in left[start:stop]]
    needed = [i for (b, d), i in left if d == len(values) or not allowance.may_coincide(values[b], values[d])]
    asserted = [j for j in unsettled if not claims[j].may_be_empty]
    matched = {}
    if edges:
        backward = _side(asserted, [(j, i) for i, j in edges], len(truth))
        matched = cover_both(_side(needed, edges, len(claims)), backward)
    used = set(matched.values())
    return [i for i in needed if i not in matched], [j for j in asserted if j not in used]

"""Claimed bars against exact ones, when an endpoint may stand for several exact values."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from exacthcb.algebra.values import Value
from exacthcb.barcodes.distance.matching import cover_both, largest_matching
from exacthcb.validate.claimed import ClaimedBar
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


def _side(needed: list[int], edges: list[tuple[int, int]]) -> dict[int, int]:
    """A largest matching of the needed vertices; by connected pieces, which keeps the bit sets short."""
    wanted = set(needed)
    onward: dict[int, list[int]] = {}
    back: dict[int, list[int]] = {}
    for a, b in edges:
        if a in wanted:
            onward.setdefault(a, []).append(b)
            back.setdefault(b, []).append(a)
    matched = {}
    for start in needed:
        neighbours, place, queue = {}, dict[int, int](), [start]
        for a in queue:
            if a in onward:
                neighbours[a] = sum(1 << place.setdefault(b, len(place)) for b in onward[a])
                queue += (other for b in onward.pop(a) for other in back.pop(b, ()))
        columns = list(place)
        matched.update({a: columns[j] for a, j in largest_matching(neighbours).items()})
    return matched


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
    matched = cover_both(_side(needed, edges), _side(asserted, [(j, i) for i, j in edges]))
    used = set(matched.values())
    return [i for i in needed if i not in matched], [j for j in asserted if j not in used]

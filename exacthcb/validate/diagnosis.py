"""The usual mistakes. One is named only if it accounts for every bar of the degrees that differ."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import pairwise

from exacthcb.algebra.values import Value
from exacthcb.barcodes.bars import Barcode
from exacthcb.barcodes.methods.paper import printed_intervals
from exacthcb.barcodes.persistence import persistence_barcode
from exacthcb.barcodes.subordinate import subordinate_barcode
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.spans import Span
from exacthcb.validate.alignment import Levels, align, locate
from exacthcb.validate.claimed import ClaimedBar
from exacthcb.validate.rounding import Allowance, best_allowance

MISTAKES = {
    "ordinary": "These are the bars of the ordinary persistence barcode. A harmonic bar ends when its cycle "
    "stops being orthogonal to a boundary, and it is the oldest such cycle that dies, not the youngest.",
    "first-attempt": "These are the bars of the first-attempt barcode of Section 4, which cuts each ordinary "
    "bar into pieces. The canonical barcode is that of Section 5.",
    "section-5.4": "These are the bars of Section 5.4 as printed. r(i,j) also drops when an older bar dies; "
    "use the drops of r(i,j) - r(i-1,j).",
    "squared-lengths": "The endpoints are squared lengths; take square roots.",
    "radii": "The endpoints are radii, half the lengths; double them.",
    "squared-radii": (
        "The endpoints are squared radii, as in an alpha complex; take square roots and double them."
    ),
    "infinite-dropped": "The infinite bars are dropped; report them with the death `inf`.",
    "infinite-capped": "The infinite bars end at the last value; report them with the death `inf`.",
}
_SCALES: dict[str, Callable[[Value], Value]] = {
    "": lambda x: x,
    "squared-lengths": lambda x: x * x,
    "radii": lambda x: x / 2,
    "squared-radii": lambda x: x * x / 4,
}
_SLOW_ABOVE = {"first-attempt": 800, "section-5.4": 150}  # simplices of one degree


def levels_of(filtration: Filtration, spans: Sequence[Span]) -> list[Levels]:
    level = {value: i for i, value in enumerate((*filtration.values, math.inf))}
    return [(level[birth], level[death]) for birth, death in spans]


def _endings(bars: list[Levels], never: int) -> Iterator[tuple[str, list[Levels]]]:
    yield "", bars
    yield "infinite-dropped", [bar for bar in bars if bar[1] < never]
    yield "infinite-capped", [(birth, min(death, never - 1)) for birth, death in bars if birth < never - 1]


def diagnose(
    filtration: Filtration,
    truth: Barcode,
    claims: Mapping[int, Sequence[ClaimedBar]],
    allowances: Sequence[Allowance],
) -> tuple[str, ...]:
    """The fewest keys of `MISTAKES` that together explain the claims; none if no combination does."""
    rules: dict[str, list[Callable[[int], Sequence[Span]]]] = {
        "": [truth.intervals],
        "ordinary": [lambda dim: persistence_barcode(filtration, dim).intervals()],
        "first-attempt": [lambda dim: subordinate_barcode(filtration, dim).intervals()],
        "section-5.4": [
            lambda dim: printed_intervals(filtration, dim),
            lambda dim: printed_intervals(filtration, dim, True),
        ],
    }
    size, never = max(map(filtration.count, claims)), len(filtration.values)
    ends = [end for bars in claims.values() for bar in bars for end in (bar.birth, bar.death)]
    variants = cache(lambda rule, dim: dict(_endings(levels_of(filtration, rule(dim)), never)))
    affordable = [(k, rule) for k in rules for rule in rules[k] if size <= _SLOW_ABOVE.get(k, size)]
    found = []
    for scale, rescale in _SCALES.items():
        values = list(map(rescale, filtration.values))
        if scale and any(low >= high for low, high in pairwise(values)):
            continue
        allowance = best_allowance(allowances, ends, values)
        located = {dim: locate(bars, values, allowance) for dim, bars in claims.items()}
        if not all(c.may_be_empty or (c.births and c.deaths) for bars in located.values() for c in bars):
            continue
        for kind, rule in affordable:
            for ending in ("", "infinite-dropped", "infinite-capped"):
                mistakes = tuple(filter(None, (kind, scale, ending)))
                if mistakes and all(
                    align(variants(rule, d)[ending], located[d], values, allowance) == ([], [])
                    for d in claims
                ):
                    if len(mistakes) == 1:
                        return mistakes
                    found.append(mistakes)
    return min(found, key=len, default=())

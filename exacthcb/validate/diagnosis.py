"""The usual mistakes. One is named only if it accounts for every bar of the degrees that differ."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import product
from typing import Any

from flint import nmod

from exacthcb.algebra.sparse import reduce_columns
from exacthcb.algebra.surd import sqrt
from exacthcb.algebra.values import Value
from exacthcb.barcodes.bars import Barcode
from exacthcb.barcodes.kinds import barcode_of_kind
from exacthcb.barcodes.methods.paper import printed_intervals
from exacthcb.limits import Limits
from exacthcb.topology.filtration import Filtration, facet_positions
from exacthcb.topology.simplex import signed
from exacthcb.validate.alignment import Levels, Located, align, levels_of, locate, never
from exacthcb.validate.claimed import ClaimedBar
from exacthcb.validate.rounding import Allowance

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
    "harmonic": "These are the bars of the harmonic chain barcode; --kind harmonic judges those.",
    "torsion": "These are the bars that arithmetic modulo a prime gives. It sees torsion, or takes a "
    "multiple of the prime for zero, and the rationals do neither.",
    "short-bars-dropped": "The missing bars are shorter than all that you give, as if a cut-off hid them; "
    "turn off any minimum persistence.",
}


def _root(value: Value) -> Value:
    return sqrt(value) if isinstance(value, Fraction) and value > 0 else min(value, Fraction(0))


_SCALES: dict[str, Callable[[Value], Value]] = {
    "": lambda x: x,
    "squared-lengths": _root,
    "radii": lambda x: x * 2,
    "squared-radii": lambda x: _root(x) * 2,
}
_NAMES = {"canonical": "harmonic", "persistence": "ordinary", "subordinate": "first-attempt"}
_PRIMES = (2, 3, 5, 7, 11, 13, 251, 32003, 46337, 65521)
Rule = Callable[[int], Sequence[Levels]]
"""A way to compute the bars of a degree."""


def bars_modulo(filtration: Filtration, harmonic: bool, prime: int, dim: int) -> list[Levels]:
    """By reducing coboundaries from the last; for harmonic bars, stacked under boundaries from the first."""
    lower: list[dict[int, Any]] = [
        {-1 - face: nmod(sign, prime) for face, sign in signed(faces)}
        for faces in facet_positions(filtration, dim)
    ]
    columns: list[dict[int, Any]] = [dict(column) if harmonic else {} for column in lower]
    for coface, faces in enumerate(facet_positions(filtration, dim + 1)):
        for face, sign in signed(faces):
            columns[face][coface] = nmod(sign, prime)
    order = (
        [*range(len(columns))]
        if harmonic
        else [r.key for r in reduce_columns(enumerate(lower), min) if not r.column][::-1]
    )
    births, deaths = filtration.layer(dim).levels, filtration.layer(dim + 1).levels
    pairs = ((r.key, r.pivot) for r in reduce_columns(((j, columns[j]) for j in order), min))
    bars = [
        (births[j], never(filtration) if i is None else deaths[i]) for j, i in pairs if i is None or i >= 0
    ]
    return [(birth, death) for birth, death in bars if birth < death]


def _rules(
    filtration: Filtration, truth: Barcode, dims: Sequence[int], limits: Limits
) -> Iterator[tuple[tuple[str, ...], Rule]]:
    """Each rule that is affordable at this size, with the mistakes that it stands for."""
    size, cofaces = (max(filtration.count(dim + k) for dim in dims) for k in (0, 1))
    right = "persistence" if truth.kind == "basu-cox" else truth.kind

    def of_kind(kind: str, dim: int) -> list[Levels]:
        return levels_of(
            filtration,
            (truth if kind == right else barcode_of_kind(filtration, kind, dim, limits=limits)).intervals(
                dim
            ),
        )

    def as_printed(letter: bool, dim: int) -> list[Levels]:
        return levels_of(filtration, printed_intervals(filtration, dim, letter))

    def named(kind: str) -> tuple[str, ...]:
        return () if kind == right else (_NAMES[kind],)

    for kind, most in {right: size, "persistence": size, "subordinate": 800, "canonical": 5000}.items():
        if kind == right or size <= most:
            yield named(kind), partial(of_kind, kind)
    for letter in (False, True) if size <= 150 and right == "canonical" else ():
        yield ("section-5.4",), partial(as_printed, letter)
    for prime in _PRIMES:
        if cofaces <= (200_000 if prime < 4 else 20_000 if prime < 14 else 0):
            yield (*named("persistence"), "torsion"), partial(bars_modulo, filtration, False, prime)
        if size <= 300 and right == "canonical":
            yield ("torsion",), partial(bars_modulo, filtration, True, prime)


def _endings(bars: Sequence[Levels], last: int) -> dict[str, Sequence[Levels]]:
    return {
        "": bars,
        "infinite-dropped": [bar for bar in bars if bar[1] <= last],
        "infinite-capped": [(birth, min(death, last)) for birth, death in bars if birth < last],
    }


def _explains(
    filtration: Filtration,
    bars: Mapping[int, Sequence[Levels]],
    located: Mapping[int, Sequence[Located]],
    allowance: Allowance,
) -> tuple[str, ...] | None:
    """Nothing more if these are the claimed bars, the cut-off if it accounts for the rest, or else None."""
    lost: list[Levels] = []
    kept: list[Levels] = []
    for dim, own in bars.items():
        found = align(filtration, own, located[dim], allowance)
        if found.extra:
            return None
        absent = {*found.missing, *found.hidden}
        lost += [own[i] for i in found.missing]
        kept += [bar for i, bar in enumerate(own) if i not in absent]

    def lengths(levels: list[Levels]) -> Iterator[Value]:
        return (filtration.value_at(d) - filtration.value_at(b) for b, d in levels if d < never(filtration))

    if not lost:
        return ()
    longest = max(lengths(lost)) if all(death < never(filtration) for _, death in lost) else None
    cut = kept and longest is not None and all(longest < length for length in lengths(kept))
    return ("short-bars-dropped",) if cut else None


def diagnose(
    filtration: Filtration,
    truth: Barcode,
    claims: Mapping[int, Sequence[ClaimedBar]],
    allowance: Allowance,
    limits: Limits,
) -> tuple[str, ...]:
    """The fewest keys of `MISTAKES` that together explain the claims; none if no combination does."""
    readings = {}
    for scale, rescale in _SCALES.items():
        if not scale or (filtration and filtration.value_at(0) >= 0):
            located = {dim: locate(filtration, bars, allowance, rescale) for dim, bars in claims.items()}
            if not any(claim.is_stray for own in located.values() for claim in own):
                readings[scale] = located
    found: list[tuple[str, ...]] = []
    for names, rule in _rules(filtration, truth, list(claims), limits) if readings else ():
        variants = cache(lambda dim, rule=rule: _endings(rule(dim), never(filtration) - 1))
        for (scale, located), ending in product(
            readings.items(), ("", "infinite-dropped", "infinite-capped")
        ):
            mistakes = tuple(filter(None, (*names, scale, ending)))
            if all(len(mistakes) < len(known) or known[-1] == "short-bars-dropped" for known in found):
                more = _explains(
                    filtration, {dim: variants(dim)[ending] for dim in claims}, located, allowance
                )
                found += [mistakes + more] if more is not None and mistakes + more else []
    return min(found, key=lambda mistakes: (len(mistakes), "short-bars-dropped" in mistakes), default=())

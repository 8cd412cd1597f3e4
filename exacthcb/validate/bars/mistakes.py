"""The mistakes that a report can name, each with what to do about it, and the ways to make them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from flint import fmpq, fmpz, nmod

from exacthcb.algebra.sparse import reduce_columns
from exacthcb.algebra.surd import sqrt
from exacthcb.algebra.values import Value
from exacthcb.barcodes.kinds import barcode_of_kind
from exacthcb.barcodes.methods.paper import printed_intervals
from exacthcb.barcodes.names import FIRST_ATTEMPT, HARMONIC, ORDINARY
from exacthcb.sampling.primes import USUAL_PRIMES
from exacthcb.topology.filtration import Filtration, facet_positions
from exacthcb.topology.simplex import signed
from exacthcb.validate.bars.matching import Levels, levels_of, never

MISTAKES = {
    "ordinary": "These are the bars of the ordinary persistence barcode. A harmonic bar ends when its cycle "
    "stops being orthogonal to a boundary, and it is the oldest such cycle that dies, not the youngest.",
    "first-attempt": "These are the bars of the first-attempt barcode, which cuts each ordinary bar "
    "into pieces. The harmonic chain barcode is that of the paper's Section 5.",
    "section-5.4": "These are the bars of Section 5.4 as printed. r(i,j) also drops when an older bar dies; "
    "use the drops of r(i,j) - r(i-1,j).",
    "squared-lengths": "The endpoints are squared lengths; take square roots.",
    "radii": "The endpoints are radii, half the lengths; double them.",
    "squared-radii": (
        "The endpoints are squared radii, as in an alpha complex; take square roots and double them."
    ),
    "infinite-dropped": "The infinite bars are dropped; report them with the death `inf`.",
    "infinite-capped": "The infinite bars end at the last value; report them with the death `inf`.",
    "top-degree-dropped": "The bars of the highest degree, the dimension of the complex, are dropped. They "
    "never end, since no cell lies above them; report them with the death `inf`.",
    "harmonic": "These are the bars of the harmonic chain barcode; --kind harmonic judges those.",
    "weights-ignored": (
        "These are the bars without the weights. A cell of weight w has the squared length 1/w."
    ),
    "weights-inverted": (
        "These are the bars for the reciprocal weights. A cell of weight w has the squared length 1/w, not w."
    ),
    "torsion": "These are the bars that arithmetic modulo a prime gives. It sees torsion, or takes a "
    "multiple of the prime for zero, and the rationals do neither. The note names the prime.",
    "tolerance": "A cycle outlives a boundary with which its product is tiny, as if a tolerance took that "
    "for zero. Such products can be smaller than any tolerance; the note gives this one.",
    "short-bars-dropped": "The missing bars are shorter than all that you give, as if a cut-off hid them; "
    "turn off any minimum persistence.",
}


def _root(value: Value) -> Value:
    return sqrt(value) if isinstance(value, Fraction) and value > 0 else min(value, Fraction(0))


SCALES: dict[str, Callable[[Value], Value]] = {
    "": lambda x: x,
    "squared-lengths": _root,
    "radii": lambda x: x * 2,
    "squared-radii": lambda x: _root(x) * 2,
}
_KINDS = {
    ORDINARY: ("ordinary", math.inf, math.inf),
    HARMONIC: ("harmonic", 5000, math.inf),
    FIRST_ATTEMPT: ("first-attempt", 120, 200),
}
_SMALL_PRIMES = (2, 3, 5, 7, 11, 13)
_MOST_FOR_PRIMES = 2000, 2000  # simplices and cofaces, up to which the input is searched for its own primes
_MOST_PRIMES = 12


class Rule(NamedTuple):
    """A way to compute the bars of a degree.

    It would take over a second or so on more than `most` simplices of the degree, or `most_cofaces` above it.
    A `prime` that `is_from_input` was found in the input, and not guessed.
    """

    mistakes: tuple[str, ...]
    bars: Callable[[Filtration, int], Sequence[Levels]]
    most: float = math.inf
    most_cofaces: float = math.inf
    prime: int | None = None
    is_from_input: bool = False

    def fits(self, f: Filtration, dim: int) -> bool:
        return f.count(dim) <= self.most and f.count(dim + 1) <= self.most_cofaces


def bars_modulo(filtration: Filtration, dim: int, prime: int, harmonic: bool) -> list[Levels]:
    """By reducing coboundaries from the last; for harmonic bars, stacked under boundaries from the first."""
    lower: list[dict[int, Any]] = [
        {-1 - face: nmod(sign, prime) for face, sign in signed(faces)}
        for faces in facet_positions(filtration, dim)
    ]
    columns: list[dict[int, Any]] = [dict(column) if harmonic else {} for column in lower]
    for coface, faces in enumerate(facet_positions(filtration, dim + 1)):
        for face, sign in signed(faces):
            columns[face][coface] = nmod(sign, prime)
    order = list(range(len(columns)))
    if not harmonic:
        order = [r.key for r in reduce_columns(enumerate(lower), min) if not r.column][::-1]
    births, deaths = filtration.layer(dim).levels, filtration.layer(dim + 1).levels
    pairs = ((r.key, r.pivot) for r in reduce_columns(((j, columns[j]) for j in order), min))
    bars = [
        (births[j], never(filtration) if i is None else deaths[i]) for j, i in pairs if i is None or i >= 0
    ]
    return [(birth, death) for birth, death in bars if birth < death]


def bars_of_kind(f: Filtration, dim: int, kind: str) -> list[Levels]:
    return levels_of(f, barcode_of_kind(f, kind, dim).intervals())


def _as_printed(f: Filtration, dim: int, to_the_letter: bool) -> list[Levels]:
    return levels_of(f, printed_intervals(f, dim, to_the_letter))


def _reweighted(f: Filtration, dim: int, power: int) -> list[Levels]:
    return bars_of_kind(Filtration(f, weights={c: w**power for c, w in f.weights.items()}), dim, HARMONIC)


def _primes_of(f: Filtration, dims: Sequence[int]) -> list[int]:
    """A prime that changes the ordinary bars divides a pivot of their reduction. The largest few are kept."""
    primes: set[int] = set()
    for dim in {*dims, *(dim + 1 for dim in dims)}:
        if f.count(dim) > max(_MOST_FOR_PRIMES):
            continue
        columns = [{face: fmpq(x) for face, x in signed(faces)} for faces in facet_positions(f, dim)]
        for reduced in reduce_columns(enumerate(columns), max):
            pivot = fmpz(1) if reduced.pivot is None else reduced.column[reduced.pivot].p
            if pivot.bit_length() <= 128:  # which takes a moment to factor
                primes.update(int(prime) for prime, _ in pivot.factor() if prime.bit_length() < 64)
    return sorted(primes)[-_MOST_PRIMES:]


def _modular_rules(kind: str, f: Filtration, dims: Sequence[int]) -> Iterator[Rule]:
    own = _primes_of(f, dims)
    mistakes = ("torsion",) if kind == ORDINARY else ("ordinary", "torsion")
    for prime in sorted({*_SMALL_PRIMES, *own}):
        bars = partial(bars_modulo, prime=prime, harmonic=False)
        yield Rule(mistakes, bars, 5000, 20_000, prime, prime in own)
    if kind != HARMONIC or f.weights:
        return
    for prime in sorted({*USUAL_PRIMES, *own}):
        most, most_cofaces = _MOST_FOR_PRIMES if prime in own else (200, 600)
        bars = partial(bars_modulo, prime=prime, harmonic=True)
        yield Rule(("torsion",), bars, most, most_cofaces, prime, prime in own)


def right_rule(kind: str) -> Rule:
    return Rule((), partial(bars_of_kind, kind=kind))


def wrong_rules(kind: str, f: Filtration, dims: Sequence[int]) -> Iterator[Rule]:
    """The wrong ways to compute the bars of this kind, for these degrees of this input."""
    for other, (mistake, most, most_cofaces) in _KINDS.items():
        if other != kind:
            yield Rule((mistake,), partial(bars_of_kind, kind=other), most, most_cofaces)
    yield from _modular_rules(kind, f, dims)
    if kind != HARMONIC:
        return
    if f.weights:
        yield Rule(("weights-ignored",), partial(_reweighted, power=0), 5000)
        yield Rule(("weights-inverted",), partial(_reweighted, power=-1), 5000)
    for to_the_letter in (False, True):
        yield Rule(("section-5.4",), partial(_as_printed, to_the_letter=to_the_letter), 80, 200)


def _capped(bars: Sequence[Levels], last: int, is_top: bool) -> Sequence[Levels]:
    return [(birth, min(death, last)) for birth, death in bars if birth < last]


ENDINGS: dict[str, Callable[[Sequence[Levels], int, bool], Sequence[Levels]]] = {
    "": lambda bars, last, is_top: bars,
    "infinite-dropped": lambda bars, last, is_top: [bar for bar in bars if bar[1] <= last],
    "infinite-capped": _capped,
    "top-degree-dropped": lambda bars, last, is_top: [] if is_top else bars,
}
"""What becomes of the bars of a degree, given the last level and whether that degree is the highest."""

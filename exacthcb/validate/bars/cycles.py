"""Judge another program's cycles. Only a form that should be zero accuses a rounded one.

If the bars are right, the cycles are independent, and each is harmonic throughout its bar, then their spans
are exactly the bars: no basis has a greater total length. So no end has to be shown where every bar has its
cycle.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

from exacthcb.algebra.decimals import rounded
from exacthcb.algebra.values import spell
from exacthcb.barcodes.bars import Barcode
from exacthcb.barcodes.persistence import bar_cycles
from exacthcb.markup import plural, shorten
from exacthcb.progress import track
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import (
    Filtration,
    coface_forms,
    facet_positions,
    part_holding,
    positions,
    squared_lengths,
)
from exacthcb.topology.pairing import cohomology
from exacthcb.topology.simplex import name, signed
from exacthcb.validate.bars.matching import Levels, Located, levels_of, locate, never
from exacthcb.validate.claimed.bars import with_cycle_read
from exacthcb.validate.residuals import Forms, Image, Vector, float_weights, independent, solver_error
from exacthcb.validate.rounding import NARROW, WIDE, Allowance, vector_allowances
from exacthcb.validate.verdicts import Findings, Request

_UNEXPLAINED = "with a residual that only rougher rounding explains (see --residual or --precision)"


class _Zero(NamedTuple):
    """Some forms that must be zero, and the words for one that is not, given its place and its value."""

    forms: Forms
    chosen: Sequence[int]
    complaint: Callable[[int, str], str]


def _between(levels: Sequence[int], first: int, stop: int) -> range:
    return range(bisect_left(levels, first), bisect_left(levels, stop))


class _Conditions:
    """One degree of a complex, and what a kind of barcode asks of the cycle of a bar between two levels."""

    def __init__(self, filtration: Filtration, dim: int, kind: str) -> None:
        self.filtration, self.dim, self.kind = filtration, dim, kind
        self.by_class = kind in ("persistence", "basu-cox")
        self.simplices, self.levels = filtration.layer(dim)
        self.cofaces, self.coface_levels = filtration.layer(dim + 1)
        self.lengths = squared_lengths(filtration, dim)
        self.weights = float_weights([1 / x for x in self.lengths or ()], len(self.levels))
        rows: list[dict[int, int]] = [{} for _ in range(filtration.count(dim - 1))]
        for simplex, faces in enumerate(facet_positions(filtration, dim)):
            for face, sign in signed(faces):
                rows[face][simplex] = sign
        self.boundary = Forms(rows, self.weights)
        self.entries = Forms([{j: 1} for j in range(len(self.levels))], self.weights)
        self.products = Forms(coface_forms(filtration, dim), self.weights)

    @cached_property
    def classes(self) -> list[tuple[int, int, int]]:
        """The ordinary bars: the level of birth, that of death, and the birth simplex."""
        pairs, last = cohomology(self.filtration, self.dim).pairs, never(self.filtration)
        bars = [(self.levels[s], last if c is None else self.coface_levels[c], s) for s, c in pairs.items()]
        return [bar for bar in bars if bar[0] < bar[1]]

    @cached_property
    def cocycles(self) -> Forms:
        return Forms(
            [cohomology(self.filtration, self.dim).cocycles[s] for *_, s in self.classes], self.weights
        )

    @cached_property
    def class_products(self) -> Forms:
        cycles = [bar_cycles(self.filtration, self.dim)[s] for *_, s in self.classes]
        if self.lengths:
            cycles = [{j: x * self.lengths[j] for j, x in cycle.items()} for cycle in cycles]
        return Forms(cycles, self.weights)

    def _not_a_cycle(self, face: int, size: str) -> str:
        faces = self.filtration.layer(self.dim - 1).simplices
        return f"is not a cycle: its boundary has {size} on {name(faces[face])}"

    def _too_young(self, simplex: int, size: str) -> str:
        return f"is younger than its bar: it has {size} on {name(self.simplices[simplex])}"

    def _touches(self, when: str, coface: int, size: str) -> str:
        return f"is not harmonic {when}: its product with ∂{name(self.cofaces[coface])} is {size}"

    def _dies_later(self, k: int, size: str) -> str:
        other = name(self.simplices[self.classes[k][2]])
        return f"is in the wrong class: it holds {size} times the class of {other}, which dies later"

    def _not_orthogonal(self, k: int, size: str) -> str:
        cycle = bar_cycles(self.filtration, self.dim)[self.classes[k][2]]
        other = shorten(str(Chain.of((self.simplices[j], x) for j, x in cycle.items())), 120)
        return f"is not orthogonal to older cycles: its product with {other} is {size}"

    def zeros(self, birth: int, death: int) -> Iterator[_Zero]:
        yield _Zero(self.boundary, range(len(self.boundary.rows)), self._not_a_cycle)
        yield _Zero(self.entries, _between(self.levels, birth + 1, never(self.filtration)), self._too_young)
        if not self.by_class:
            yield _Zero(
                self.products,
                _between(self.coface_levels, 0, death),
                partial(self._touches, "until its death"),
            )
            return
        later = [k for k, (b, d, _) in enumerate(self.classes) if b == birth and d > death]
        yield _Zero(self.cocycles, later, self._dies_later)

    def further_zeros(self, birth: int, death: int) -> Iterator[_Zero]:
        """Of Basu and Cox's cycle. Once it is harmonic at birth, only the bars alive then remain to test."""
        if self.kind == "basu-cox":
            yield _Zero(
                self.products, _between(self.coface_levels, 0, birth + 1), partial(self._touches, "at birth")
            )
            older = [
                k for k, (b, d, _) in enumerate(self.classes) if b < birth < d or (b == birth and d < death)
            ]
            yield _Zero(self.class_products, older, self._not_orthogonal)

    def novelty(self, z: Vector, birth: int, death: int) -> Image:
        """What tells apart right cycles that are born together: their new simplices, or their classes."""
        if self.by_class:
            return self.cocycles.image(
                z, [k for k, bar in enumerate(self.classes) if bar[:2] == (birth, death)]
            )
        return self.entries.image(
            z, _between(self.levels, birth if self.kind == "canonical" else 0, birth + 1)
        )

    def ends(self, z: Vector, birth: int, death: int) -> Iterator[tuple[Image, str]]:
        """What must not be zero if the cycle has exactly this bar, and the words for one on which it is."""
        if self.by_class:
            fault = "is in the wrong class: it is a sum of older cycles and of cycles that bound sooner"
            yield self.novelty(z, birth, death), fault
            return
        yield self.novelty(z, birth, death), "is older than its bar"
        if death < never(self.filtration):
            yield self.products.image(z, _between(self.coface_levels, death, death + 1)), "outlives its bar"


def _judge_zeros(z: Vector, zeros: Iterator[_Zero], found: Findings) -> None:
    for forms, chosen, complaint in () if found.faults else zeros:
        fault, is_in_doubt = forms.vanish(z, chosen)
        if fault:
            size = shorten(spell(fault[1]), 60) if z.is_exact else rounded(fault[1], 3)
            found.faults.append(complaint(fault[0], size))
            return
        if is_in_doubt:
            found.doubts.append(_UNEXPLAINED)


def _as_cycle_of(conditions: _Conditions, z: Vector, levels: Levels, show_ends: bool) -> Findings:
    """One vector as the cycle of one bar. It stops at the first fault."""
    found = Findings()
    _judge_zeros(z, conditions.zeros(*levels), found)
    if z.is_rough:
        found.doubts.append("printed too roughly to be confirmed")
    if not (found.faults or found.doubts) and (show_ends or z.is_exact):
        for image, complaint in conditions.ends(z, *levels):
            if (is_nonzero := independent([image])) is False:
                found.faults.append(complaint)
                break
            if is_nonzero is None:
                found.doubts.append("whose ends rounding cannot show")
    _judge_zeros(z, conditions.further_zeros(*levels), found)
    return found


@dataclass
class _Judge:
    conditions: _Conditions
    bars: set[Levels]
    allowance: Allowance  # of the ends
    show_ends: bool

    def readings(self, claim: Located) -> Iterator[Levels]:
        """The bars that the claim may be: first as it was placed, then under the wide allowance."""
        if claim.is_certain:
            yield claim.births[0], claim.deaths[0]
        (wide,) = locate(self.conditions.filtration, [claim.bar], self.allowance, WIDE)
        if not wide.is_certain or not claim.is_certain:
            yield from sorted(bar for bar in self.bars if bar[0] in wide.births and bar[1] in wide.deaths)

    def cycle(self, z: Vector, claim: Located) -> Findings:
        """It is at fault only if it is so as the cycle of every bar that it could belong to."""
        if not z.entries and not z.errors[WIDE].any():
            found = Findings()
            found.faults.append("is zero")
            return found
        tried: list[Findings] = []
        for levels in self.readings(claim):
            tried.append(_as_cycle_of(self.conditions, z, levels, self.show_ends))
            if not tried[-1].faults:
                tried[-1].doubts += ["that fits another reading of its bar's ends"] * (len(tried) > 1)
                return tried[-1]
        return tried[0] if tried else Findings()


def judge_cycles(
    filtration: Filtration, truth: Barcode, claims: Sequence[Located], allowance: Allowance, request: Request
) -> Findings:
    """`truth` has one degree, and each claim is one of its bars, with a cycle that is not yet read."""
    (dim,), result, doubts = truth.dims, Findings(), Counter[str]()
    bars = [with_cycle_read(claim.bar, request.limits) for claim in track(claims, "reading the cycles")]
    conditions = _Conditions(part_holding(filtration, dim, (bar.cycle for bar in bars)), dim, truth.kind)
    show_ends = truth.kind != "canonical" or len(claims) < len(truth)
    judge = _Judge(conditions, set(levels_of(filtration, truth.intervals())), allowance, show_ends)
    place = positions(conditions.filtration, dim)
    allowances = vector_allowances([bar.coefficients for bar in bars], request.precision)
    noise = 0.0
    groups: dict[Levels, list[tuple[str, Image]]] = {}
    for claim, bar, own in zip(track(claims, "judging the cycles"), bars, allowances, strict=True):
        which = f"the cycle of {bar} in degree {dim} ({bar.place})"
        if stray := bar.cycle.terms.keys() - place.keys():
            result.faults.append(
                f"{which} uses {name(min(stray, key=str))}, which is no {dim}-simplex of the filtration"
            )
            continue
        entries = {place[simplex]: x for simplex, x in bar.cycle.terms.items()}
        z = Vector(entries, conditions.weights, own, request.residual, bar.error)
        found = judge.cycle(z, claim)
        noise = max(noise, solver_error(z.misfit, z.noise[NARROW] * z.plain_norm))
        result.faults += [f"{which} {fault}" for fault in found.faults]
        doubts.update(set(found.doubts))
        if claim.is_certain and not (found.faults or found.doubts):
            birth, death = claim.births[0], claim.deaths[0]
            together = birth, 0 if truth.kind == "canonical" else death
            groups.setdefault(together, []).append((which, conditions.novelty(z, birth, death)))
    for group in groups.values():
        # What was forgiven as noise in one cycle cannot show that another is new.
        if (
            outcome := independent([image._replace(errors=image.errors + noise) for _, image in group])
        ) is False:
            result.faults.append(f"{group[-1][0]}, or another that is born with it, depends on the others")
        elif outcome is None:
            doubts["whose independence rounding cannot show"] += len(group)
    result.doubts = [f"{plural(count, 'cycle')} {doubt}" for doubt, count in doubts.items()]
    return result

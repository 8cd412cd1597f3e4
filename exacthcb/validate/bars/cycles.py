"""Judge another program's cycles. Only a form that should be zero accuses a rounded one.

If the bars are right, the cycles are independent, and each is harmonic throughout its bar, then their spans
are exactly the bars: no basis has a greater total length. So no end has to be shown where every bar has its
cycle.

Where only some bars have cycles, a birth or a death that cannot be shown is unconfirmed. Where rounding
leaves a bar ambiguous, its cycle may belong to any bar that it could be.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import vstack

from exacthcb.barcodes.bars import Barcode
from exacthcb.barcodes.names import BASU_COX, HARMONIC, ORDINARY
from exacthcb.barcodes.persistence import bar_cycles
from exacthcb.markup import shorten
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
from exacthcb.validate.nearness import nearness
from exacthcb.validate.residuals import Forms, Values, Vector, float_weights, independent, summed_up
from exacthcb.validate.rounding import WIDE, Allowance, vector_allowances
from exacthcb.validate.verdicts import Findings, Request

_BY_CLASS = (ORDINARY, BASU_COX)
_NOT_A_CYCLE = "is not a cycle: its boundary has {size} on {label}"
_TOO_YOUNG = "is younger than its bar: it has {size} on {label}"
_DIES_EARLY = "is not harmonic until its death: its product with ∂{label} is {size}"
_NOT_HARMONIC = "is not harmonic at birth: its product with ∂{label} is {size}"
_DIES_LATER = "is in the wrong class: it holds {size} times the class of {label}, which dies later"
_OLD_CLASS = "is in the wrong class: it is a sum of older cycles and of cycles that bound sooner"
_NOT_ORTHOGONAL = "is not orthogonal to older cycles: its product with {label} is {size}"
_ENDS_UNSHOWN = "Rounding cannot show that {vectors} would start or end with the bar."
_OTHER_READING = (
    "The ends of the bars of {vectors} could each stand for several exact values, and the cycles fit only "
    "one choice of those."
)


class _Condition(NamedTuple):
    """The chosen forms must all be zero; or, if this is an end of the bar, not all."""

    forms: Forms
    chosen: Sequence[int]
    complaint: str
    is_end: bool = False


def _between(levels: Sequence[int], first: int, stop: int) -> range:
    return range(bisect_left(levels, first), bisect_left(levels, stop))


class _Conditions:
    """One degree of a complex, and what a kind of barcode asks of the cycle of a bar between two levels."""

    def __init__(self, filtration: Filtration, dim: int, kind: str) -> None:
        self.filtration, self.dim, self.kind = filtration, dim, kind
        self.simplices, self.levels = filtration.layer(dim)
        cofaces, self.coface_levels = filtration.layer(dim + 1)
        self.lengths = squared_lengths(filtration, dim)
        self.weights = weights = float_weights([1 / x for x in self.lengths or ()], len(self.levels))
        rows: list[dict[int, int]] = [{} for _ in range(filtration.count(dim - 1))]
        for simplex, faces in enumerate(facet_positions(filtration, dim)):
            for face, sign in signed(faces):
                rows[face][simplex] = sign
        self.boundary = Forms(rows, weights, lambda k: name(filtration.layer(dim - 1).simplices[k]))
        units = [{j: 1} for j in range(len(weights))]
        self.entries = Forms(units, weights, lambda k: name(self.simplices[k]))
        self.products = Forms(coface_forms(filtration, dim), weights, lambda k: name(cofaces[k]))

    @cached_property
    def classes(self) -> list[tuple[int, int, int]]:
        """The ordinary bars: the level of birth, that of death, and the birth simplex."""
        pairs, last = cohomology(self.filtration, self.dim).pairs, never(self.filtration)
        bars = [(self.levels[s], last if c is None else self.coface_levels[c], s) for s, c in pairs.items()]
        return [bar for bar in bars if bar[0] < bar[1]]

    @cached_property
    def cocycles(self) -> Forms:
        rows = [cohomology(self.filtration, self.dim).cocycles[s] for *_, s in self.classes]
        return Forms(rows, self.weights, lambda k: name(self.simplices[self.classes[k][2]]))

    @cached_property
    def class_products(self) -> Forms:
        rows = cycles = [bar_cycles(self.filtration, self.dim)[s] for *_, s in self.classes]
        if self.lengths:
            rows = [{j: x * self.lengths[j] for j, x in cycle.items()} for cycle in cycles]

        def label(k: int) -> str:
            return shorten(str(Chain.of((self.simplices[j], x) for j, x in cycles[k].items())), 120)

        return Forms(rows, self.weights, label)

    def novelty(self, birth: int, death: int) -> _Condition:
        """What tells apart right cycles that are born together: their classes, or their new simplices."""
        if self.kind in _BY_CLASS:
            own = [k for k, bar in enumerate(self.classes) if bar[:2] == (birth, death)]
            return _Condition(self.cocycles, own, _OLD_CLASS, is_end=True)
        new = _between(self.levels, birth if self.kind == HARMONIC else 0, birth + 1)
        return _Condition(self.entries, new, "is older than its bar", is_end=True)

    def of_bar(self, birth: int, death: int) -> Iterator[_Condition]:
        """Once Basu and Cox's cycle is harmonic at birth, only the bars alive then remain to test."""
        last = never(self.filtration)
        yield _Condition(self.boundary, range(len(self.boundary.rows)), _NOT_A_CYCLE)
        yield _Condition(self.entries, _between(self.levels, birth + 1, last), _TOO_YOUNG)
        if self.kind in _BY_CLASS:
            later = [k for k, (b, d, _) in enumerate(self.classes) if b == birth and d > death]
            yield _Condition(self.cocycles, later, _DIES_LATER)
        else:
            yield _Condition(self.products, _between(self.coface_levels, 0, death), _DIES_EARLY)
        yield self.novelty(birth, death)
        if self.kind not in _BY_CLASS and death < last:
            killers = _between(self.coface_levels, death, death + 1)
            yield _Condition(self.products, killers, "outlives its bar", is_end=True)
        if self.kind == BASU_COX:
            yield _Condition(self.products, _between(self.coface_levels, 0, birth + 1), _NOT_HARMONIC)
            older = [k for k, (b, d, _) in enumerate(self.classes) if birth < d and (b, d) < (birth, death)]
            yield _Condition(self.class_products, older, _NOT_ORTHOGONAL)

    def judge(self, z: Vector, bar: Levels, show_ends: bool) -> Findings:
        """One vector as the cycle of one bar. It stops at the first fault."""
        if not z.entries:
            return Findings(["is zero"])
        found, conditions = Findings(), list(self.of_bar(*bar))
        for forms, chosen, complaint, is_end in conditions:
            if not is_end:
                forms.judge_zero(z, chosen, complaint, found)
            elif (show_ends or z.is_exact) and not found.doubts:
                is_nonzero = independent([forms.image(z, chosen)])
                found.unless(is_nonzero, complaint, _ENDS_UNSHOWN)
            if found.faults:
                return found
        if not z.is_exact or found.doubts:
            rows = [
                forms.matrix[np.array(chosen, int)] for forms, chosen, _, is_end in conditions if not is_end
            ]
            distance = nearness(vstack(rows, format="csr"), z.floats, z.wanted, z.forgiven)
            z.judge_distance(distance, bisect_right(self.levels, bar[0]), "right cycle of this bar", found)
        return found


def _readings(f: Filtration, claim: Located, bars: set[Levels], allowance: Allowance) -> Iterator[Levels]:
    """The bars that the claim may be: first as it was placed, then under the wide allowance."""
    if claim.is_certain:
        yield claim.births[0], claim.deaths[0]
    (wide,) = locate(f, [claim.bar], allowance, WIDE)
    if not (wide.is_certain and claim.is_certain):
        yield from sorted(bar for bar in bars if bar[0] in wide.births and bar[1] in wide.deaths)


def _mildest(readings: Iterator[Findings]) -> Findings:
    """A cycle is at fault only if it is so as the cycle of every bar that it could belong to."""
    first = next(readings, Findings())
    if first.faults and any(not found.faults for found in readings):
        return Findings(doubts=[_OTHER_READING])
    return first


def judge_cycles(
    filtration: Filtration, truth: Barcode, claims: Sequence[Located], allowance: Allowance, request: Request
) -> Findings:
    """`truth` has one degree, and each claim is one of its bars, with a cycle that is not yet read."""
    (dim,), result, doubts = truth.dims, Findings(), Counter[str]()
    bars = [with_cycle_read(claim.bar, request.limits) for claim in track(claims, "reading the cycles")]
    part = part_holding(filtration, dim, (bar.cycle for bar in bars))
    conditions, place = _Conditions(part, dim, truth.kind), positions(part, dim)
    show_ends = truth.kind != HARMONIC or len(claims) < len(truth)
    true_bars, noise = set(levels_of(filtration, truth.intervals())), 0.0
    allowances = vector_allowances([bar.coefficients for bar in bars], request.precision)
    groups: dict[Levels, list[tuple[str, Values]]] = {}
    seen: dict[object, str] = {}
    for claim, bar, own in zip(track(claims, "judging the cycles"), bars, allowances, strict=True):
        which = f"the cycle of {bar} in degree {dim} ({bar.place})"
        if stray := bar.cycle.terms.keys() - place.keys():
            cell = name(min(stray, key=str))
            result.faults.append(f"{which} uses {cell}, which is no {dim}-simplex of the filtration")
            continue
        entries = {place[simplex]: x for simplex, x in bar.cycle.terms.items()}
        zeros = [place[cell] for cell in bar.zeros if cell in place]
        z = Vector(entries, conditions.weights, own, request, bar.error, zeros)
        if entries and z.key() in seen:
            result.faults.append(f"{which} repeats {seen[z.key()]}, so the cycles are dependent")
            continue
        seen[z.key()] = which
        readings = _readings(part, claim, true_bars, allowance)
        found = _mildest(conditions.judge(z, reading, show_ends) for reading in readings)
        noise = max(noise, z.solver_error())
        result.faults += [f"{which} {fault}" for fault in found.faults]
        doubts.update(dict.fromkeys(found.doubts, 1))
        result.need("residual", found.needs.get("residual", 0))
        if claim.is_certain and not (found.faults or found.doubts):
            birth, death = claim.births[0], claim.deaths[0]
            forms, chosen, *_ = conditions.novelty(birth, death)
            together = birth, 0 if truth.kind == HARMONIC else death
            groups.setdefault(together, []).append((which, forms.image(z, chosen)))
    for group in groups.values():
        # What was forgiven as noise in one cycle cannot show that another is new.
        result.unless(
            independent([image._replace(errors=image.errors + noise) for _, image in group]),
            f"{group[-1][0]}, or another that is born with it, depends on the others",
            "Rounding cannot show the independence of the cycles that are born together.",
        )
    summed_up(doubts, "cycle", result)
    return result

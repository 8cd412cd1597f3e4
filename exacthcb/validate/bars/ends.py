"""Judge a claimed barcode against the exact one: its ends, its cycles, and whatever else its bars say."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exacthcb.algebra.values import Endpoint, Value, distance
from exacthcb.barcodes.bars import Barcode
from exacthcb.barcodes.distance.bottleneck import bottleneck_distance
from exacthcb.errors import InputError
from exacthcb.formats.readers.simplex_lines import as_vertices
from exacthcb.hodge.spans import Span
from exacthcb.limits import DEFAULT_LIMITS
from exacthcb.progress import stage
from exacthcb.topology.cells import Cell
from exacthcb.topology.filtration import Filtration
from exacthcb.validate.bars.choosing import in_words, with_only_those_asked_for
from exacthcb.validate.bars.cycles import judge_cycles
from exacthcb.validate.bars.exact import ExactBars
from exacthcb.validate.bars.first_difference import Witness, first_disagreement
from exacthcb.validate.bars.matching import Alignment, Located, align, levels_of, locate, never
from exacthcb.validate.bars.report import Comparison
from exacthcb.validate.claimed.bars import MINUS_ONE, Claimed, ClaimedBar, Printed, as_printed, spelt
from exacthcb.validate.rounding import (
    NARROW,
    SIDES,
    WIDE,
    Allowance,
    allowance_for,
    approximately,
    gap,
)
from exacthcb.validate.verdicts import Findings, Request


def nearest(filtration: Filtration, end: Endpoint) -> Endpoint:
    """The critical value that is nearest to an end."""
    if isinstance(end, float) or not filtration:
        return end
    below = filtration.level(end)
    around = [filtration.value_at(i) for i in (below, below + 1) if 0 <= i < never(filtration)]
    return min(around, key=lambda value: gap(value, end))


def _with_minus_one_read(
    filtration: Filtration, bars: list[ClaimedBar], allowance: Allowance, side: int
) -> list[ClaimedBar]:
    """-1 means no death only if the answer spells that in no other way, and it could be no true death."""
    if any(bar.death.value == math.inf and bar.death != MINUS_ONE for bar in bars):
        return bars
    return [
        bar._replace(death=MINUS_ONE)
        if bar.death.value == -1 and not filtration.levels_within(*allowance.interval(bar.death, side))
        else bar
        for bar in bars
    ]


def _deviation(filtration: Filtration, truth: Barcode, found: Alignment) -> Fraction | float:
    """Of an end from its exact value; and for the bars that differ, their bottleneck distance."""
    placed = [claim.bar for claim in found.claims if not (claim.is_empty or claim.is_stray)]
    ends = {end.value for bar in placed for end in (bar.birth, bar.death)}
    gaps = [gap(end, nearest(filtration, end)) for end in ends]
    ours = [_rational_ends(*truth[i].span) for i in found.missing + found.hidden]
    theirs = [_rational_ends(c.bar.birth.value, c.bar.death.value) for c in found.extra]
    return max([gap(bottleneck_distance(ours, theirs), Fraction(0)), *gaps])


def _rational_ends(*ends: Endpoint) -> list[Endpoint]:
    return sorted(math.inf if isinstance(end, float) else approximately(end) for end in ends)


def _witness(exact: ExactBars, truth: Barcode, found: Alignment) -> Witness | None:
    filtration = exact.filtration

    def read(end: Printed, places: range) -> Endpoint:
        return nearest(filtration, end.value) if places else end.value

    extra = [Span(read(c.bar.birth, c.births), read(c.bar.death, c.deaths)) for c in found.extra]
    witness = first_disagreement(filtration, truth, [truth[i] for i in found.missing], extra)
    return witness if witness is None or exact.has_cells else replace(witness, bar=None)


def _simplex_fits(filtration: Filtration, item: Any, places: range) -> bool:
    if isinstance(item, str) and item.lstrip()[:1] in "[(":
        item = as_vertices(item)
    if not isinstance(item, list | tuple | Cell | str):
        raise InputError("this may be the place of a simplex in some other order")
    return item in filtration and filtration.level(filtration.value(item)) in places


def _detail_fits(
    filtration: Filtration, bar: ClaimedBar, role: str, item: Any, allowance: Allowance, side: int
) -> bool:
    """Raises `InputError` if it cannot be read."""
    if role.endswith("simplex"):
        end = bar.birth if role == "birth_simplex" else bar.death
        return _simplex_fits(filtration, item, filtration.levels_within(*allowance.interval(end, side)))
    number = as_printed(spelt(item), DEFAULT_LIMITS)
    error = (
        allowance_for([number]).error(number, side)
        + allowance.error(bar.birth, side)
        + allowance.error(bar.death, side)
    )
    if role == "length":
        return gap(number.value, distance(bar.birth.value, bar.death.value)) <= error
    return gap(number.value, (bar.birth if role == "rounded birth" else bar.death).value) <= error


def _judge_details(
    exact: ExactBars, claims: Iterable[Located], allowance: Allowance, found: Findings
) -> Iterator[str]:
    """Yields what stays unread."""
    filtration = exact.filtration
    for claim in claims:
        if claim.is_empty and (claim.bar.cycle is not None or claim.bar.details):
            yield "the cycles and simplices of bars of length zero"
            continue
        for role, item in claim.bar.details:
            if role.endswith("simplex") and not exact.has_cells:
                yield "the simplices, which need the input in place of its saved barcode"
                continue
            try:
                if _detail_fits(filtration, claim.bar, role, item, allowance, NARROW):
                    continue
                if _detail_fits(filtration, claim.bar, role, item, allowance, WIDE):
                    found.doubts.append(
                        f"A {role} fits its bar only if your numbers have a larger error than their digits "
                        f"suggest."
                    )
                else:
                    found.faults.append(f"the {role} of {claim.bar} ({claim.bar.place}) cannot be {item}")
            except InputError:
                yield f"the {role}"


def _too_close(filtration: Filtration, claims: Iterable[Located]) -> tuple[tuple[Value, ...], ...]:
    wide = {places for claim in claims for places in (claim.births, claim.deaths) if len(places) > 1}
    return tuple(
        tuple(map(filtration.value_at, r[:10])) for r in sorted(wide, key=lambda r: (r.start, r.stop))
    )


def _is_right_as_written(truth: Barcode, found: Alignment) -> bool:
    spans = ((claim.bar.birth.value, claim.bar.death.value) for claim in found.claims if not claim.is_empty)
    return Counter(spans) == Counter(truth.intervals())


def _compared(
    filtration: Filtration,
    bars: list[ClaimedBar],
    truths: Sequence[Barcode],
    allowance: Allowance,
    request: Request,
) -> tuple[list[Alignment], int]:
    """Each degree under the narrow allowance if nothing differs, and else under the wide; and that side."""

    def aligned(read: list[ClaimedBar], side: int, allowed: Allowance = allowance) -> Iterator[Alignment]:
        for truth in truths:
            own = [bar._replace(dim=truth.dims[0]) for bar in read if bar.dim in (*truth.dims, None)]
            levels = levels_of(filtration, truth.intervals())
            found = align(filtration, levels, locate(filtration, own, allowed, side), allowed)
            yield with_only_those_asked_for(truth, found, request, allowed, side)

    fine, rough = (_with_minus_one_read(filtration, bars, allowance, side) for side in SIDES)
    narrow = list(aligned(fine, NARROW))
    if any(found.open for found in narrow) and all(map(_is_right_as_written, truths, narrow)):
        return list(aligned(fine, NARROW, Allowance())), NARROW
    if not any(found.differs for found in narrow):
        return narrow, NARROW
    readings = [list(aligned(read, WIDE)) for read in ([fine] if rough == fine else [fine, rough])]
    return min(readings, key=lambda reading: any(found.differs for found in reading)), WIDE


def _plain(claims: Iterable[Located]) -> tuple[ClaimedBar, ...]:
    return tuple(claim.bar._replace(cycle=None, located=None) for claim in claims)


def _judge_the_rest(
    exact: ExactBars, truth: Barcode, own: Alignment, allowance: Allowance, request: Request, found: Findings
) -> tuple[list[str], list[str], int]:
    """Once the bars of a degree stand: what stays unread, the cycles' faults, and the cycles judged."""
    unread = list(_judge_details(exact, own.claims, allowance, found))
    cycled = [claim for claim in own.claims if claim.bar.cycle is not None and not claim.may_be_empty]
    if cycled and not exact.has_cells:
        return [*unread, "the cycles, which need the input in place of its saved barcode"], [], 0
    if not cycled:
        return unread, [], 0
    judged = judge_cycles(exact.filtration, truth, cycled, allowance, request)
    found.doubts += judged.doubts
    found.need("residual", judged.needs.get("residual", 0))
    return unread, judged.faults, len(cycled)


def _notes(differing: Sequence[tuple[Barcode, Alignment]]) -> Iterator[str]:
    for truth, own in differing:
        if not own.claims:
            yield f"you give no bar in degree {truth.dims[0]}; --dim chooses the degrees"


def judge_barcode(exact: ExactBars, claimed: Claimed, request: Request) -> Comparison:
    """No cycle is read unless the bars stand."""
    filtration, whole = exact.filtration, exact.bars
    truths = [whole.in_degree(dim) for dim in whole.dims]
    allowance = exact.for_its_values(request.allowance(claimed.ends())).within(exact.size, request.is_capped)
    found, unread, chosen = Findings(), [*claimed.unread], in_words(request)
    with stage("comparing the bars"):
        alignments, side = _compared(filtration, claimed.bars, truths, allowance, request)
        degrees = list(zip(truths, alignments, strict=True))
        deviation = max((_deviation(filtration, *degree) for degree in degrees), default=None)
    differing = [(truth, own) for truth, own in degrees if own.differs]
    if side == WIDE and not differing:
        found.too_rough("An end", Fraction(deviation or allowance.cap or 0))
    if any(claim.is_stray for own in alignments for claim in own.extra):
        found.need("tolerance", deviation or 0)
    if request.subset and whole and not any(own.claims for own in alignments):
        found.faults.append("the answer has no bar at all")
    cycle_faults: list[str] = []
    cycles = 0
    for truth, own in [] if differing else degrees:
        ignored, faults, count = _judge_the_rest(exact, truth, own, allowance, request, found)
        unread, cycle_faults, cycles = unread + ignored, cycle_faults + faults, cycles + count
    witnesses = (_witness(exact, *degree) for degree in differing if not chosen)
    open_claims = [claim for own in alignments for claim in own.open]
    return Comparison(
        truth=whole,
        missing=tuple(truth[i] for truth, own in degrees for i in own.missing),
        extra=_plain(claim for own in alignments for claim in own.extra),
        witness=next(filter(None, witnesses), None),
        mistakes=(),
        cycles_checked=cycles,
        cycle_faults=tuple(cycle_faults),
        too_close=_too_close(filtration, open_claims),
        allowance=allowance,
        notes=(*claimed.notes, *_notes(differing)),
        hidden=tuple(truth[i] for truth, own in degrees for i in own.hidden),
        open=_plain(open_claims),
        left_out=exact.left_out,
        strict=request.strict,
        deviation=deviation,
        unread=tuple(dict.fromkeys(unread)),
        faults=tuple(found.faults),
        doubts=tuple(dict.fromkeys(found.doubts)),
        claimed=_plain(claim for _, own in differing for claim in own.claims),
        chosen=chosen,
        needs=() if cycle_faults or found.faults else tuple(found.needs.items()),
    )

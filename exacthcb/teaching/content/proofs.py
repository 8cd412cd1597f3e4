"""The paper's four main arguments, each walked through on one concrete instance."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from random import Random

from exacthcb.algebra.values import distance, spell_decimal
from exacthcb.barcodes.bars import Barcode
from exacthcb.barcodes.distance.bottleneck import bottleneck_matching
from exacthcb.barcodes.harmonic import check_work, harmonic_barcode
from exacthcb.barcodes.methods.definition import greedy_choices, greedy_intervals
from exacthcb.barcodes.persistence import persistence_barcode
from exacthcb.errors import InputError, quote
from exacthcb.limits import Limits
from exacthcb.markup import plural
from exacthcb.sampling.generators import nearby
from exacthcb.teaching.content.document import Block, Equation, Explanation, Heading, Paragraph, Table
from exacthcb.teaching.content.walkthrough import default_degree
from exacthcb.topology.chain import Chain
from exacthcb.topology.examples import example
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.interleaving import Interleaving, crossings, interpolate, paired_values
from exacthcb.topology.simplex import name
from exacthcb.topology.spans import Span, lifetime_key, span
from exacthcb.verify.bases import growing_choices, random_greedy_choices
from exacthcb.verify.catalogue import claim
from exacthcb.verify.claims import offers, show

CLAIMS = ("uniqueness", "greedy-invariant", "box-lemma", "stability")
_MOST = 25  # cycles, or rows, that one part of an explanation shows


def _yes(truth: object) -> str:
    return "yes" if truth else "no"


def _table(caption: str, header: list[str], rows: Sequence[Sequence[str]]) -> Table:
    return Table(
        caption + f" (the first {2 * _MOST} of {len(rows):,})" * (len(rows) > 2 * _MOST),
        header,
        rows[: 2 * _MOST],
    )


def _lengths(spans: Sequence[Span]) -> str:
    ordered = sorted(spans, key=lifetime_key, reverse=True)
    return ", ".join(
        f"N - {spell_decimal(s.birth)}" if isinstance(s.length, float) else spell_decimal(s.length)
        for s in ordered[:_MOST]
    )


def _uniqueness(f: Filtration, dim: int, rng: Random) -> Iterator[Block]:
    yield Heading("The greedy choices")
    yield Paragraph(
        "Go through the intervals from longest to shortest; an endless one has the length N - birth, for "
        "one large N. "
        "Each offers the cycles that are harmonic throughout it. Take those that are independent of the "
        "cycles "
        "taken so far, and pass over the rest. Listed are the intervals from a new cycle to the loss of one."
    )
    taken: list[Chain] = []
    rows = []
    for interval, space, cycles in greedy_choices(offers(f, dim)):
        names = ", ".join(f"z{len(taken) + i + 1}" for i in range(len(cycles)))
        passed = f"{space.dim - len(cycles)} spanned already" if space.dim > len(cycles) else ""
        rows.append([str(interval), _lengths([interval]), str(space.dim), names or "nothing", passed])
        taken += cycles
    yield _table("Longest first", ["interval", "length", "dimension on offer", "taken", "passed over"], rows)
    spans = [span(f, cycle) for cycle in taken]
    yield from (Equation(f"z{i + 1}", z, f"span {spans[i]}") for i, z in enumerate(taken[:_MOST]))
    yield Heading("Other choices, the same spans")
    yield Paragraph("Now break ties between equal lengths at random, and take random cycles from each space.")
    others = [cycle for choice in random_greedy_choices(f, dim, rng) for cycle in choice.taken]
    yield from (Equation(f"y{i + 1}", y, f"span {span(f, y)}") for i, y in enumerate(others[:_MOST]))
    yield Paragraph(
        f"Are the spans the same? {_yes(sorted(spans) == sorted(span(f, y) for y in others)).title()}."
    )
    yield Heading("Why no basis does better")
    yield Paragraph(
        "The space on offer at each interval is spanned by the cycles z whose spans contain it. So the "
        "span of a "
        "combination of the z is the intersection of theirs. Any other basis can be paired with the z so "
        "that each "
        "of its cycles uses its partner, and then none of its spans reaches beyond its partner's."
    )
    for i in range(1, min(len(taken), 4)):
        yield Paragraph(
            f"For instance, z1 + z{i + 1} has the span {spans[0]} ∩ {spans[i]} = "
            f"{span(f, taken[0] + taken[i])}."
        )
    rival = [span(f, bar.representative) for bar in persistence_barcode(f, dim)]
    rows = [["greedy", _lengths(spans)], ["the cycles of ordinary persistence", _lengths(rival)]]
    yield Table("Sequences of lengths, compared from the left", ["basis", "lengths"], rows)


def _greedy_invariant(f: Filtration, dim: int) -> Iterator[Block]:
    yield Paragraph(
        "Spans are measured in the whole filtration. A new cycle can be changed by any older one, so among "
        "the new "
        "cycles take one that stays harmonic longest. No older cycle ever has to be exchanged."
    )
    choices = list(growing_choices(f, dim))
    held: list[Span] = []
    times = sorted({choice.interval.birth for choice in choices if choice.taken})
    for time in times[:_MOST]:
        yield Heading(f"R({spell_decimal(time)})", f.level(time))
        now = [choice for choice in choices if choice.interval.birth == time]
        rows = [
            [str(c.interval), str(c.space.dim), str(c.space.dim - len(c.taken)), str(len(c.taken))]
            for c in now
        ]
        yield _table("Cycles that exist now", ["harmonic on", "dimension", "spanned already", "new"], rows)
        for cycle in (cycle for choice in now for cycle in choice.taken):
            held.append(span(f, cycle))
            yield Equation(f"z{len(held)}", cycle, f"added, with the span {held[-1]}")
        available = [offer for offer in offers(f, dim) if offer[0].birth <= time]
        afresh = greedy_intervals(available)
        yield Paragraph(
            f"R now has the spans {show(held)}. Definition 4, run afresh on the cycles that exist now, gives "
            f"{show(afresh)}. Is R maximal? {_yes(sorted(held) == sorted(afresh)).title()}."
        )
    if len(times) > _MOST:
        yield Paragraph(f"R grows at {len(times) - _MOST:,} more times.")


def _two_functions(maps: Interleaving) -> Iterator[Block]:
    yield Heading("The two filtrations")
    moved = [(distance(a, b), name(s), a, b) for s, a, b in paired_values(maps.first, maps.second) if a != b]
    rows = [
        [s, *map(spell_decimal, (a, b, gap))]
        for gap, s, a, b in sorted(moved, key=lambda row: row[0], reverse=True)
    ]
    if rows:
        yield _table("The simplices whose values differ", ["simplex", "f", "g", "difference"], rows)
    yield Paragraph(
        f"The largest difference is ε = {spell_decimal(maps.epsilon)}, so each of F and G lies in the other "
        "ε later."
    )


def _box_lemma(maps: Interleaving, dim: int) -> Iterator[Block]:
    yield from _two_functions(maps)
    epsilon = maps.epsilon
    yield Heading("The inclusions are harmonic-preserving")
    yield Paragraph(
        "A cycle that is harmonic in F at α + 2ε is orthogonal to every boundary of G at α + ε, since F "
        "has those by then. "
        "Does the test of Definition 5 pass with ρ ≥ 2ε? "
        f"{_yes(maps.is_harmonic_preserving(dim=dim)).title()}. "
        f"With ρ ≥ ε, as printed? {_yes(maps.is_harmonic_preserving(True, dim)).title()}."
    )
    for i, bar in enumerate(harmonic_barcode(maps.first, dim).longest(_MOST), 1):
        yield Heading(f"The cycle z{i} and its box", maps.first.level(bar.birth))
        yield Equation(f"z{i}", bar.representative)
        image = span(maps.second, maps.phi(bar.representative))
        rows = []
        for end, mine, theirs in zip(("birth", "death"), bar.span, image, strict=True):
            box = (
                "inf"
                if isinstance(mine, float)
                else f"{spell_decimal(mine - epsilon)} to {spell_decimal(mine + epsilon)}"
            )
            rows.append(
                [
                    end,
                    spell_decimal(mine),
                    box,
                    spell_decimal(theirs),
                    _yes(distance(mine, theirs) <= epsilon),
                ]
            )
        yield Table(
            f"Its span is {bar.span} in F and {image} in G", ["", "in F", "the box", "in G", "inside"], rows
        )
        if bar.length > epsilon * 2:
            yield Paragraph(
                "The span in F is longer than 2ε, so the lemma applies: the span in G is not empty, and "
                "lies in the box."
            )
        else:
            yield Paragraph(
                "The span in F is no longer than 2ε, so the lemma promises nothing: the span in G may be "
                "empty."
            )


def _stability(maps: Interleaving, dim: int) -> Iterator[Block]:
    yield from _two_functions(maps)
    f, g, epsilon = maps.first, maps.second, maps.epsilon
    try:
        weights = crossings(f, g)
    except InputError:  # square roots cross at irrational weights
        weights = None
    if weights is not None:
        yield Heading("From f to g")
        yield Paragraph(
            f"Along h = (1 - λ)f + λg, simplices change places at {plural(len(weights), 'value')} of λ. "
            "Between two of them "
            "the pairing is constant, so each end of a bar is the value of one simplex, and moves no "
            "faster than h. "
            "The triangle inequality adds the steps up."
        )
        rows = []
        before: tuple[Fraction, Barcode] | None = None
        for weight in [Fraction(0), *weights[:: 1 + len(weights) // 10], Fraction(1)]:
            bars = harmonic_barcode(interpolate(f, g, weight), dim)
            step = (
                [bottleneck_matching(before[1], bars).distance, epsilon * (weight - before[0])]
                if before
                else []
            )
            rows.append(
                [
                    str(weight),
                    show(bars.intervals()) if len(bars) <= 6 else plural(len(bars), "bar"),
                    *(map(spell_decimal, step) if step else ("", "")),
                ]
            )
            before = weight, bars
        yield Table("The barcode on the way", ["λ", "bars", "moved by", "h moved by"], rows)
    yield Heading("The best matching against the bound")
    matching = bottleneck_matching(harmonic_barcode(f, dim), harmonic_barcode(g, dim))
    yield _table(
        "A bar matched to the diagonal costs half its length",
        ["degree", "in F", "in G", "cost"],
        matching.table()[1],
    )
    relation = (
        "less than"
        if matching.distance < epsilon
        else "equal to"
        if matching.distance == epsilon
        else "MORE than"
    )
    yield Paragraph(
        f"The bottleneck distance is {spell_decimal(matching.distance)}, {relation} the bound ε = "
        f"{spell_decimal(epsilon)}."
    )


def explain_claim(
    id: str,
    filtration: Filtration | None = None,
    other: Filtration | None = None,
    dim: int | None = None,
    seed: int = 0,
) -> Explanation:
    """By default on the paper's own example. Without `other`, each value moves by up to 1."""
    if id not in CLAIMS:
        raise InputError(f"the claims with a walk-through are {', '.join(CLAIMS)}, not {quote(id)}")
    statement = claim(id)
    f = example("swap-left" if statement.paired else "book") if filtration is None else filtration
    dim = default_degree(f, dim)
    check_work(
        f,
        dim,
        "definition",
        Limits(max_work=10**9),
        "a walk-through is for a small input: use a lower --threshold",
    )
    blocks: list[Block] = [Paragraph(f"The claim: {statement.statement}")]
    if statement.paired:
        if other is None and f == example("swap-left"):
            other = example("swap-right")
        elif other is None:
            blocks.append(
                Paragraph(f"The second filtration G moves each value of F at random, with the seed {seed}.")
            )
        maps = Interleaving(f, nearby(seed, f, 1) if other is None else other)
        blocks += (_box_lemma if id == "box-lemma" else _stability)(maps, dim)
    elif other is not None:
        raise InputError(f"the claim '{id}' is about one filtration, not two")
    else:
        blocks += _uniqueness(f, dim, Random(seed)) if id == "uniqueness" else _greedy_invariant(f, dim)
    return Explanation(
        f"{statement.place} ({id}), in degree {dim}", tuple(blocks), f, harmonic_barcode(f, dim)
    )

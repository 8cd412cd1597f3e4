"""Theorem 4: the barcode moves no further than the function."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from exacthcb.algebra.values import Endpoint, distance
from exacthcb.barcodes.distance.bottleneck import Pair, bottleneck_matching
from exacthcb.barcodes.harmonic import harmonic_barcode
from exacthcb.hodge.interleaving import interpolate, sup_distance
from exacthcb.teaching.content.document import Block, TracksFigure, table, text
from exacthcb.teaching.content.proofs.path import Line, Piece
from exacthcb.teaching.content.proofs.proof import (
    BOTTLENECK,
    FILTRATION,
    MAXIMAL,
    SPAN,
    Case,
    Proof,
    require,
    step,
)
from exacthcb.teaching.content.rich import Rich, combination, formula, number, say


def stretch(piece: Piece) -> Rich:
    return say("$[%s, %s]$", Rich(number(piece.start, True)), Rich(number(piece.stop, True)))


def _linear(line: Line | None) -> Rich:
    if line is None:
        return Rich("∞")
    if not line.slope:
        return say("%s", line.start)
    sign = Rich("-" if line.slope < 0 else "+")
    return say("%s %s %s", line.start, sign, combination([(abs(line.slope), "λ")]))


def _changes_of_partner(pieces: Sequence[Piece]) -> Iterator[Block]:
    for before, after in pairwise(pieces):
        old, new = (
            {birth.simplex: death and death.simplex for birth, death in piece.bars}
            for piece in (before, after)
        )
        if changed := [simplex for simplex in old if new.get(simplex, old[simplex]) != old[simplex]]:
            yield text(
                "At $λ = %s$, the simplices $%s$ change partners. The values that cross are "
                "equal there, so both "
                "lists of pairs give the same bars.",
                Rich(number(before.stop, True)),
                changed,
            )
            return


def matching_table(caption: Rich, pairs: Sequence[Pair]) -> Iterator[Block]:
    rows = [
        [*(formula(bar.span) if bar else "no partner" for bar in pair[:2]), formula(pair.cost)]
        for pair in pairs
    ]
    if rows:
        yield table(caption, ["in $F$", "in $G$", "cost"], rows)


def _cost(piece: Piece) -> Endpoint:
    """Of matching each bar at the start with the bar of the same simplices at the end."""
    ends = (zip(bar(piece.start), bar(piece.stop), strict=True) for bar in piece.bars)
    return max((distance(a, b) for pairs in ends for a, b in pairs), default=Fraction(0))


@step(
    """Put $h_λ = (1 - λ)f + λg$. The interval $[0, 1]$ splits into finitely many closed pieces, on each of
    which one order of the $p$-simplices and $(p+1)$-simplices suits every $h_λ$.""",
    """Each $h_λ$ keeps faces first, because $f$ and $g$ do. The value of a simplex is a linear function of
    $λ$, so the values of two simplices are either always equal or equal at most once. Cut $[0, 1]$ at
    all such crossings. Inside a piece no two simplices change places. At its ends some values become
    equal, and that order is one way to break the tie.""",
)
def finitely_many_crossings(case: Case) -> Iterator[Block]:
    f, g = case.rational_pair
    if (f, g) != (case.f, case.g):
        yield text(
            "Square roots cross at irrational $λ$, so until Step 4 the values are rounded down to multiples "
            "of $2^{-10}$."
        )
    lines = {(f.value(s), g.value(s) - f.value(s)) for d in (case.dim, case.dim + 1) for s in f.simplices(d)}
    for start, stop, _ in case.pieces:
        order = sorted(lines, key=lambda line: line[0] + line[1] * ((start + stop) / 2))
        for weight in (start, stop):
            require(
                all(a <= b for a, b in pairwise(x + y * weight for x, y in order)),
                "one order suits a whole piece",
            )
    cuts = [Rich(number(piece.stop, True)) for piece in case.pieces if piece.stop < 1]
    yield (
        text("Simplices change places at $λ = %s$.", cuts)
        if cuts
        else text("No simplices change places, so there is one piece.")
    )
    if case.pieces[-1].stop < 1:
        yield text("There are more pieces; only the first %s are worked out.", len(case.pieces))


@step(
    """On one piece, the bars of $h_λ$ are the non-empty intervals $[h_λ(σ), h_λ(τ))$ for one fixed list of
    pairs $(σ, τ)$.""",
    """Take an adapted basis for one $h_λ$ inside the piece, and pair the last simplex $σ$ of each cycle with
    its first coface $τ$. By the uniqueness theorem, as recalled above, the spans are the bars. Which simplex
    is last, and which coface first,
    depends on the order of the simplices and on the products $⟨z, ∂τ⟩$. It does not depend on the
    values. The order is fixed on the piece, so one basis serves for all its $λ$, the two ends included.
    A cycle with no first coface has the death $∞$ throughout.""",
)
def pairing_is_constant(case: Case) -> Iterator[Block]:
    rows = []
    for piece in case.pieces:
        for weight in (piece.start, piece.stop):
            true = harmonic_barcode(
                interpolate(*case.rational_pair, weight), case.dim, limits=case.limits
            ).intervals()
            require(
                sorted(filter(None, (bar(weight) for bar in piece.bars))) == true,
                "the pairs give the bars at each end",
            )
        for i, (birth, death) in enumerate(piece.bars):
            coface = formula(death.simplex) if death else "none"
            rows.append(
                [
                    stretch(piece) if not i else "",
                    formula(birth.simplex),
                    coface,
                    say("$[%s, %s)$", _linear(birth), _linear(death)),
                ]
            )
    if rows:
        caption = say(
            "The bars as functions of $λ$; at both ends of each piece they equal the barcode computed afresh"
        )
        yield table(caption, ["piece", "$σ$", "$τ$", "bar"], rows)
        yield from _changes_of_partner(case.pieces)
        yield TracksFigure(
            say("Each band is one bar, from its birth to its death, as $λ$ goes from $F$ to $G$."),
            case.tracks,
        )
    else:
        yield text("There is no bar at any $λ$.")


@step(
    """Between the ends $a$ and $b$ of a piece, the barcode moves by at most $(b - a)ε$.""",
    """The value of every simplex moves by at most $(b - a)ε$. Match the two bars that come from the same
    pair $(σ, τ)$; both their ends are that close. A cycle with no first coface gives an endless bar at
    both $a$ and $b$, and matching these costs only the move of the birth.
    If one of the two intervals is empty, the other has
    length at most $2(b - a)ε$, and costs at most $(b - a)ε$ without a partner.""",
)
def bars_move_slowly(case: Case) -> Iterator[Block]:
    epsilon, rows = sup_distance(*case.rational_pair), []
    for piece in case.pieces:
        bound = epsilon * (piece.stop - piece.start)
        require(_cost(piece) <= bound, "an end moves no faster than the function")
        rows.append([stretch(piece), formula(_cost(piece)), formula(bound)])
    yield table(say("On each piece"), ["piece", "largest move of an end", "$(b - a)ε$"], rows)


@step(
    """The barcodes of $f$ and $g$ are at most $ε$ apart.""",
    """By the triangle inequality, their distance is at most the sum of $(b - a)ε$ over the pieces. The
    lengths $b - a$ add up to $1$.""",
)
def pieces_add_up(case: Case) -> Iterator[Block]:
    matching = bottleneck_matching(case.barcode, case.other_barcode, limits=case.limits)
    require(matching.distance <= case.epsilon, "the barcodes are within ε")
    yield from matching_table(say("A best matching"), matching.pairs)
    relation = "less than" if matching.distance < case.epsilon else "equal to"
    yield text(
        f"The bottleneck distance is $%s$, {relation} the bound $ε = %s$.", matching.distance, case.epsilon
    )


ADAPTED = (
    "adapted basis",
    """A basis of $Z$ is adapted if no two of its cycles share a last simplex, and no two share a first
    coface. We use the uniqueness theorem in this form: an adapted basis exists, and the non-empty spans of
    any adapted basis are the bars.""",
)
PROOF = Proof(
    "The barcode is stable",
    True,
    [FILTRATION, SPAN, MAXIMAL, ADAPTED, BOTTLENECK],
    (
        "theorem",
        "Theorem 4 of the paper",
        """Let $f$ and $g$ give two filtrations of one complex, and let $ε = ‖f - g‖_∞$ be the largest
        difference of their values on a simplex. Then their harmonic chain barcodes have bottleneck distance
        at most $ε$.""",
    ),
    [finitely_many_crossings, pairing_is_constant, bars_move_slowly, pieces_add_up],
    """That is the theorem. Nothing was assumed of $f$ and $g$ but that they keep faces first.

    The paper states it for lower-star filtrations, in which a function is given on the vertices, and a
    simplex takes the largest value of its vertices. Such values keep faces first. If two functions differ by
    at most $ε$ on every vertex, their largest values on any simplex differ by at most $ε$. So the paper's
    statement is a case of this one.""",
    """The theorem is Parsa and Wang's, and this proof is ours. The paper covers $[0, 1]$ by steps whose ends
    are very close, compared with the gaps between their values. Next to a crossing there is no such step,
    since the gap shrinks as fast as the step does. Cutting at the crossings avoids that, and needs no
    interleaving.""",
)

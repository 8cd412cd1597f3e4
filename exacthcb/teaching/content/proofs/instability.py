"""Section 4.3: the first attempt is unstable."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from exacthcb.algebra.values import Endpoint, Value, distance
from exacthcb.barcodes.bars import Bar, Barcode
from exacthcb.barcodes.distance.bottleneck import bottleneck_distance
from exacthcb.barcodes.persistence import persistence_barcode
from exacthcb.barcodes.subordinate import subordinate_barcode
from exacthcb.hodge.spans import class_span, exact_harmonic_cycle, span
from exacthcb.teaching.content.document import BarsFigure, Block, Equation, table, text
from exacthcb.teaching.content.proofs.proof import BOTTLENECK, FILTRATION, SPAN, Case, Proof, require, step
from exacthcb.teaching.content.rich import Rich, formula, say
from exacthcb.teaching.content.walkthrough import MOST_BARS
from exacthcb.topology.chain import Chain, boundary
from exacthcb.verify.checks.instability import stretched_swap

_RIM = Chain({(1, 2): 1, (2, 3): 1, (3, 1): 1})
_SIDE = Chain({(1, 2): 1, (2, 4): 1, (4, 1): 1})


def _gap(case: Case) -> Value | None:
    """The L of the family, if the instance belongs to it."""
    values = case.f.values
    is_swap = (
        case.dim == 1 and len(values) == 11 and (case.f, case.g) == stretched_swap(values[9] - values[8])
    )
    return values[9] - values[8] if is_swap else None


@lru_cache(maxsize=1)
def _pieces(case: Case) -> tuple[Barcode, Barcode]:
    first, second = (subordinate_barcode(h, case.dim, limits=case.limits) for h in (case.f, case.g))
    return first, second


def _drifting_barcodes(case: Case) -> Iterator[Block]:
    if not any(_pieces(case)):
        yield text("There is no piece.")
        return
    groups = [
        (say("$%s$", Rich(letter)), [("", bar.span) for bar in pieces.longest(MOST_BARS)])
        for letter, pieces in zip("FG", _pieces(case), strict=True)
    ]
    yield text("The first-attempt barcodes are $%s$ apart.", bottleneck_distance(*_pieces(case)))
    yield BarsFigure(say("The first-attempt barcodes."), groups)


@step(
    """For each $L ≥ 1$ there are two filtrations $F$ and $G$, $1$ apart, that differ only in which of two
    edges closes the first cycle.""",
    r"""Five vertices enter at $0$, and the edges $[1\,4]$, $[2\,4]$ and $[1\,3]$ at $1$, $2$ and $3$. In $F$
    the edge $[1\,2]$ enters at $4$ and $[2\,3]$ at $5$; in $G$ they change places. In both, $[1\,5]$ and
    $[2\,5]$ follow at $6$ and $7$. The triangles $[1\,2\,5]$, $[1\,2\,4]$ and $[1\,2\,3]$ enter at $7 +
    L$, $7 + 2L$ and $8 + 2L$.""",
)
def the_family(case: Case) -> Iterator[Block]:
    if gap := _gap(case):
        require(case.epsilon == 1, "the filtrations are 1 apart")
        yield text("The instance is this family with $L = %s$.", gap)
    else:
        yield text(
            "The instance is not of this family, so the steps below show how the first attempt fares on it."
        )


@step(
    """The cycle that is born at $4$ is harmonic until $7 + L$ in $F$, and until $7 + 2L$ in $G$.""",
    r"""At time $4$ there is only one cycle, up to a factor, so every choice of basis starts with it. In $F$
    it is $[1\,2] + [2\,4] - [1\,4]$, which has the product $1$ with $∂[1\,2\,5]$. In $G$ it is $[1\,3] -
    [2\,3] + [2\,4] - [1\,4]$, which shares no edge with $[1\,2\,5]$, and has the product $2$ with
    $∂[1\,2\,4]$.""",
)
def the_first_cycles(case: Case) -> Iterator[Block]:
    if gap := _gap(case):
        require(
            span(case.f, _SIDE) == (4, gap + 7) and _SIDE @ boundary([1, 2, 5]) == 1,
            "F's first cycle dies at 7 + L",
        )
        other = _SIDE - _RIM
        require(
            span(case.g, other) == (4, gap * 2 + 7) and other @ boundary([1, 2, 4]) == 2,
            "G's first dies at 7 + 2L",
        )
    for letter, h in (("F", case.f), ("G", case.g)):
        for bar in persistence_barcode(h, case.dim)[:1]:
            cycle = exact_harmonic_cycle(h, bar.representative, bar.birth)
            require(class_span(h, bar.representative) == bar.span, "the class lives during its ordinary bar")
            yield Equation(
                Rich(f"c_{letter}"), cycle, say("harmonic during $%s$ in $%s$", span(h, cycle), Rich(letter))
            )
    yield text(
        "These are the harmonic cycles of the first ordinary bars."
        if any(_pieces(case))
        else "There is no bar."
    )


@step(
    """So $G$ has the bar $[4, 7 + 2L)$, while every bar of $F$ either dies by $7 + L$ or is born at $7 + L$
    or later.""",
    r"""The three classes of $F$ are those of the boundaries of the three triangles, born at $4$, $5$ and
    $7$. Until a triangle enters, each is its own harmonic cycle. All three use the edge $[1\,2]$, so
    none is orthogonal to $∂[1\,2\,5]$. All three pieces end at $7 + L$, and later pieces start no
    sooner.""",
)
def the_pieces(case: Case) -> Iterator[Block]:
    if gap := _gap(case):
        require(
            all(bar.death <= gap + 7 or bar.birth >= gap + 7 for bar in _pieces(case)[0]), "F is cut at 7 + L"
        )
        require((4, gap * 2 + 7) in _pieces(case)[1].intervals(), "G has the long piece")
    for h, pieces in zip((case.f, case.g), _pieces(case), strict=True):
        ends = all(span(h, bar.representative).death == bar.death for bar in pieces)
        require(ends, "a piece ends with its cycle")
    yield text(
        "In $F$ the pieces are $%s$. In $G$ they are $%s$.",
        *(p.intervals() or Rich("∅") for p in _pieces(case)),
    )


def _cheapest(bar: Bar, others: Barcode) -> Endpoint:
    return min([bar.length / 2, *(max(map(distance, bar.span, other.span)) for other in others)])


@step(
    """Every matching of the two first-attempt barcodes costs at least $L$.""",
    """Consider the bar $[4, 7 + 2L)$ of $G$. A partner that dies by $7 + L$ costs at least $L$. One that is
    born at $7 + L$ or later costs at least $L + 3$. With no partner it costs half its length, which is
    more than $L$.""",
)
def no_cheap_partner(case: Case) -> Iterator[Block]:
    first, second = _pieces(case)
    found, gap = bottleneck_distance(first, second), _gap(case)
    require(gap is None or found >= gap, "the first-attempt barcodes are L apart")
    candidates = [
        (_cheapest(bar, others), bar, others)
        for mine, others in ((second, first), (first, second))
        for bar in mine
    ]
    if candidates:
        least, bar, others = max(candidates, key=lambda candidate: candidate[0])
        require(least <= found, "the distance is at least the cost of any one bar")
        rows = [[formula(other.span), formula(max(map(distance, bar.span, other.span)))] for other in others]
        rows.insert(0, [say("no partner"), formula(bar.length / 2)])
        yield table(
            say("What the hardest bar to match, $%s$, would cost", bar.span), ["partner", "cost"], rows
        )
    harmonic = bottleneck_distance(case.barcode, case.other_barcode)
    require(harmonic <= case.epsilon, "the harmonic barcodes are within ε")
    yield text(
        "The filtrations are $%s$ apart. The first-attempt barcodes are $%s$ apart, and the harmonic chain "
        "barcodes $%s$.",
        case.epsilon,
        found,
        harmonic,
    )


PROOF = Proof(
    "The first attempt is unstable",
    True,
    [
        FILTRATION,
        SPAN,
        (
            "first attempt",
            """Ordinary persistence gives each of its bars a homology class: that of the boundary which the
            standard matrix reduction finds at the bar's death, or for an endless bar, that of the cycle which
            opens it. At any time a living class holds exactly one harmonic cycle. Follow that cycle from the
            bar's birth. When it dies, end a piece, and start the next piece with the class's new harmonic
            cycle, until the class itself dies. The pieces of all the bars form the first-attempt barcode.""",
        ),
        BOTTLENECK,
    ],
    (
        "theorem",
        "Section 4.3 of the paper, repaired",
        """For every $L ≥ 1$ there are two filtrations of one complex whose values differ by at most $1$, and
        whose first-attempt barcodes in degree $1$ are at least $L$ apart.""",
    ),
    [the_family, the_first_cycles, the_pieces, no_cheap_partner],
    """So no multiple of $‖f - g‖_∞$ bounds the distance. The cause is that the first attempt is tied to
    chosen classes. In $F$, too, a cycle stays harmonic until $7 + 2L$, but it is a combination of the chosen
    ones.""",
    """The example is Parsa and Wang's, and the stretching is ours. The paper lengthens only the gap between
    the first two triangles. Then the long bar of $G$ can be matched with a later piece of $F$, and the
    distance stops at $4$. The gap before the first triangle must grow as well.""",
    _drifting_barcodes,
)

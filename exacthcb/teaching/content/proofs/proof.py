"""What a proof is made of, the instance that it is worked on, and the definitions that the proofs share."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from random import Random
from typing import NamedTuple

from exacthcb.algebra.values import Value, scaled_floor
from exacthcb.barcodes.bars import Barcode
from exacthcb.barcodes.harmonic import harmonic_barcode, whole_pairing
from exacthcb.barcodes.representatives import shortest_cycle
from exacthcb.hodge.interleaving import Interleaving, sup_distance
from exacthcb.hodge.spans import Span, span
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.teaching.content.document import Block, Environment, Heading, Paragraph, Track, table, text
from exacthcb.teaching.content.proofs.path import Piece, pieces_between, tracks_of
from exacthcb.teaching.content.rich import Rich, formula, indexed, say
from exacthcb.teaching.content.walkthrough import bars_figure, cycles_figure
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration, positions
from exacthcb.topology.simplex import AnyCell
from exacthcb.verify.claims import Refuted


def require(fact: object, what: str) -> None:
    """An explanation never shows a step that its instance contradicts."""
    if not fact:
        raise Refuted(f"on this instance it is false that {what}")


class Member(NamedTuple):
    """A cycle of the adapted basis."""

    name: Rich
    cycle: Chain
    last: AnyCell
    coface: AnyCell | None
    life: Span


def _matrix(cycles: Sequence[Chain], f: Filtration, basis: Sequence[Member]) -> list[list[Fraction]]:
    """Column i has the coordinates of cycle i. They are read off from the last simplex down."""
    matrix = [[Fraction(0)] * len(cycles) for _ in basis]
    ending_at = {member.last: j for j, member in enumerate(basis)}
    for i, rest in enumerate(cycles):
        while rest:
            last = max(rest.terms, key=positions(f, rest.dim or 0).__getitem__)
            j = ending_at[last]
            matrix[j][i] = rest[last] / basis[j].cycle[last]
            rest -= basis[j].cycle * matrix[j][i]
    return matrix


@dataclass(frozen=True)
class Case:
    """A filtration F, a degree, and for some proofs a second filtration G of the same complex."""

    f: Filtration
    dim: int
    other: Filtration | None = None
    seed: int = 0
    limits: Limits = DEFAULT_LIMITS
    maps: Interleaving | None = None  # by default the identity

    @property
    def g(self) -> Filtration:
        return self.f if self.other is None else self.other

    def random(self) -> Random:
        return Random(self.seed)

    @cached_property
    def barcode(self) -> Barcode:
        return harmonic_barcode(self.f, self.dim, limits=self.limits)

    @cached_property
    def other_barcode(self) -> Barcode:
        return harmonic_barcode(self.g, self.dim, limits=self.limits)

    @cached_property
    def epsilon(self) -> Value:
        return sup_distance(self.f, self.g)

    @cached_property
    def basis(self) -> list[Member]:
        """z_i is the cycle of the i-th bar. The w_i complete a basis, and are never harmonic."""
        return self._adapted("z", "w")

    @cached_property
    def other_basis(self) -> list[Member]:
        return Case(self.g, self.dim, limits=self.limits)._adapted("y", "v")

    @cached_property
    def interleaving(self) -> Interleaving:
        return Interleaving(self.f, self.g) if self.maps is None else self.maps

    @cached_property
    def forward(self) -> list[list[Fraction]]:
        """The matrix of φ in the adapted bases."""
        return _matrix([self.interleaving.phi(z.cycle) for z in self.basis], self.g, self.other_basis)

    @cached_property
    def backward(self) -> list[list[Fraction]]:
        """The matrix of ψ."""
        return _matrix([self.interleaving.psi(y.cycle) for y in self.other_basis], self.f, self.basis)

    def _adapted(self, letter: str, spare: str) -> list[Member]:
        simplices, cofaces = self.f.simplices(self.dim), self.f.simplices(self.dim + 1)
        members = [
            Member(
                indexed(letter, i), bar.representative, bar.birth_simplex or (), bar.death_simplex, bar.span
            )
            for i, bar in enumerate(self.barcode, 1)
        ]
        taken = {member.last for member in members}
        rest = sorted(
            (s, c)
            for s, c in whole_pairing(self.f, self.dim, self.limits).items()
            if simplices[s] not in taken
        )
        for i, (s, c) in enumerate(rest, 1):
            cycle = shortest_cycle(self.f, self.dim, s, c, self.limits)
            members.append(
                Member(
                    indexed(spare, i),
                    cycle,
                    simplices[s],
                    None if c is None else cofaces[c],
                    span(self.f, cycle),
                )
            )
        return members

    @cached_property
    def rational_pair(self) -> tuple[Filtration, Filtration]:
        """Square roots cross at irrational λ, so for the path they are rounded down to multiples of 2^-10."""

        def plain(value: Value) -> Fraction:
            return value if exact else Fraction(scaled_floor(value, 10), 2**10)  # type: ignore[return-value]

        exact = all(isinstance(value, Fraction) for value in (*self.f.values, *self.g.values))
        first, second = (h.with_values((s, plain(v)) for s, v in h) for h in (self.f, self.g))
        return first, second

    @cached_property
    def pieces(self) -> list[Piece]:
        return pieces_between(*self.rational_pair, self.dim, self.limits)

    @cached_property
    def tracks(self) -> list[Track]:
        return tracks_of(self.pieces)


Work = Callable[[Case], Iterable[Block]]


@dataclass(frozen=True)
class ProofStep:
    """One step of a proof. Calling it checks the step on a case, and says what was found."""

    assertion: str
    reason: str
    work: Work

    def __call__(self, case: Case) -> Iterable[Block]:
        return self.work(case)


def step(assertion: str, reason: str) -> Callable[[Work], ProofStep]:
    return partial(ProofStep, assertion, reason)


def paragraphs(markup: str) -> list[Block]:
    return [Paragraph(Rich(" ".join(part.split()))) for part in inspect.cleandoc(markup).split("\n\n")]


class Proof(NamedTuple):
    title: str
    paired: bool
    definitions: Sequence[tuple[str, str]]
    statement: tuple[str, str, str]  # its kind, its place in the paper, and its text
    steps: Sequence[ProofStep]
    conclusion: str
    origin: str
    barcodes: Work | None = None  # what to show of the instance, if not its harmonic chain barcodes

    def blocks(self, case: Case) -> Iterator[Block]:
        yield Heading("The instance")
        yield from _listing(case, self.paired)
        yield Heading("Definitions")
        yield from (Environment("definition", name, paragraphs(body)) for name, body in self.definitions)
        yield Heading("The statement")
        yield Environment(self.statement[0], self.statement[1], paragraphs(self.statement[2]))
        yield Heading("The bars of the instance")
        if self.barcodes:
            yield from self.barcodes(case)
        else:
            yield from _harmonic_barcodes(case, self.paired)
        yield Heading("The proof")
        steps: list[Block] = []
        for each in self.steps:
            worked = Environment("instance", "", list(each(case)))
            assertion = Rich(" ".join(each.assertion.split()))
            steps.append(Environment("step", assertion, [*paragraphs(each.reason), worked]))
        yield Environment("proof", "", [*steps, *paragraphs(self.conclusion)])
        yield Environment("remark", "whose proof this is", paragraphs(self.origin))


def _listing(case: Case, paired: bool) -> Iterator[Block]:
    given = "two filtrations $F$ and $G$, by functions $f$ and $g$," if paired else "a filtration"
    yield text(
        f"Each step is carried out, in exact arithmetic, on {given} of %s simplices, in degree $p = %s$. "
        "A simplex is written as its vertices in brackets.",
        len(case.f),
        case.dim,
    )
    together: dict[tuple[Value, ...], list[AnyCell]] = {}
    for simplex, value in case.f:
        values = (value, case.g.value(simplex)) if paired else (value,)
        together.setdefault(values, []).append(simplex)
    rows = [[formula(simplices), *map(formula, values)] for values, simplices in together.items()]
    header = ["simplices", "$f$", "$g$"] if paired else ["simplices", "value"]
    yield table(say("When the simplices enter"), header, rows)
    if paired:
        yield text("The largest difference of the values is $‖f - g‖_∞ = %s$.", case.epsilon)
    if case.f.weights:
        rows = [[formula(cell), formula(weight)] for cell, weight in case.f.weights.items()]
        yield table(say("The weights that are not $1$"), ["simplex", "weight"], rows)


def _harmonic_barcodes(case: Case, paired: bool) -> Iterator[Block]:
    if paired:
        yield text("The cycle of the $i$-th bar is $z_i$ in $F$ and $y_i$ in $G$.")
    else:
        yield text("The cycle of the $i$-th bar is $z_i$.")
    yield from cycles_figure(case.f, case.barcode)
    yield from bars_figure(case.barcode, case.other_barcode if paired else None)


def never_harmonic(basis: Sequence[Member]) -> Iterator[Block]:
    if not all(member.life for member in basis):
        yield text("Those that are never harmonic are called $w_i$.")


def length(life: Span) -> Rich:
    if life.death != math.inf:
        return say("%s", life.length)
    return say("N - %s" if life.birth >= 0 else "N - (%s)", life.birth)


FILTRATION = (
    "filtration",
    """A filtration gives each simplex of a finite complex a value, no face later than its cofaces. The
    simplices of value at most $t$ form the complex $K_t$. Ties are broken in any way that keeps faces first,
    so the simplices enter in one order. Fix a degree $p$. Chains have rational coefficients, and $Z$ is the
    space of all $p$-cycles. The simplices are orthogonal for the inner product $⟨x, y⟩$. Each has the length
    $1$, or with a weight $w$ the squared length $1/w$.""",
)
SPAN = (
    "span",
    """A cycle $z ≠ 0$ is harmonic at time $t$ if it lies in $K_t$ and $⟨z, ∂τ⟩ = 0$ for every $(p+1)$-simplex
    $τ$ of $K_t$. Its last simplex is the last one that it uses, and the value of that is its birth. Its first
    coface is the first $τ$ with $⟨z, ∂τ⟩ ≠ 0$, and the value of that is its death, or $∞$ if there is none.
    So $z$ is harmonic exactly from its birth until just before its death. This interval, which may be empty,
    is its span.""",
)
MAXIMAL = (
    "maximal basis",
    """The length of a span is its death less its birth, or $0$ if it is empty. For a death at $∞$, use
    one fixed number $N$, far larger than all values. List the lengths of a basis of cycles from the largest
    down. The basis is maximal if no other basis has a list that is larger at the first place where the two
    differ. The non-empty spans of a maximal basis of $Z$ are the bars of the harmonic chain barcode.""",
)
BOTTLENECK = (
    "bottleneck distance",
    """A matching pairs some bars of one barcode with bars of another. A pair costs the larger of the distance
    between its births and that between its deaths. Two deaths at $∞$ are $0$ apart, so two endless bars cost
    the distance between their births; an endless bar and a finite one cost $∞$. A bar without a partner costs
    half its length, which is $∞$ for an endless bar. The
    bottleneck distance $d_B$ is the least, over all matchings, of the largest cost. It obeys the triangle
    inequality.""",
)

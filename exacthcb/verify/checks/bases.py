"""Checks of Theorem 2, Lemma 4 and the algorithm: statements about bases of cycles."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations
from random import Random

from exacthcb.algebra.subspace import Subspace, Vector, from_rows
from exacthcb.algebra.values import Endpoint, exact, spell_decimal
from exacthcb.barcodes.bars import bars_of_pairing
from exacthcb.barcodes.harmonic import harmonic_barcode
from exacthcb.barcodes.methods.catalogue import METHODS
from exacthcb.barcodes.methods.definition import (
    Choice,
    Offer,
    basis_vectors,
    greedy_choices,
    greedy_intervals,
)
from exacthcb.barcodes.methods.paper import paper_intervals, printed_intervals
from exacthcb.hodge.spaces import ChainSpace
from exacthcb.hodge.spans import Span, lifetime_key, span
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration, per_degree
from exacthcb.topology.pairing import is_graph, opening_cycles, ordinary_pairing
from exacthcb.verify.claims import Instance, Refuted, assume, cycle_basis, offers, require_same, show


def _random_vectors(rng: Random, space: Subspace) -> Iterator[Vector]:
    while True:
        yield (from_rows([[rng.randint(-2, 2) for _ in range(space.dim)]], space.dim) * space.basis).entries()


def random_greedy_choices(filtration: Filtration, dim: int, rng: Random) -> Iterator[Choice]:
    """Definition 4, with intervals of equal length in a random order and random cycles from each."""
    shuffled = rng.sample(offers(filtration, dim), len(offers(filtration, dim)))
    return greedy_choices(
        sorted(shuffled, key=lambda offer: lifetime_key(offer[0]), reverse=True),
        partial(_random_vectors, rng),
    )


def growing_choices(filtration: Filtration, dim: int, rng: Random | None = None) -> Iterator[Choice]:
    """Lemma 4: R(t) never drops a cycle, and at each time gains the longest-lived new ones."""
    by_birth = sorted(offers(filtration, dim), key=lambda offer: offer[0].birth)
    return greedy_choices(by_birth, basis_vectors if rng is None else partial(_random_vectors, rng))


def _taken(choices: Iterator[Choice]) -> list[Chain]:
    return [cycle for choice in choices for cycle in choice.taken]


def _spans(filtration: Filtration, cycles: Sequence[Chain]) -> list[Span]:
    return [life for cycle in cycles if (life := span(filtration, cycle))]


def _lengths(spans: Sequence[Span]) -> list[tuple[int, Endpoint]]:
    return sorted(map(lifetime_key, spans), reverse=True)


def _sheared(rng: Random, basis: Sequence[Chain]) -> list[Chain]:
    """Still independent: only multiples of one cycle are added to another."""
    cycles = list(basis)
    for _ in range(rng.randint(1, len(cycles)) if len(cycles) > 1 else 0):
        i, j = rng.sample(range(len(cycles)), 2)
        cycles[i] += cycles[j] * rng.choice((-1, 1, 2))
    return cycles


def uniqueness(instance: Instance, rng: Random) -> None:
    f = instance.filtration
    for dim in assume(sorted({bar.dim for bar in instance.barcode})):
        first, second = (_taken(random_greedy_choices(f, dim, rng)) for _ in range(2))
        spans = _spans(f, first)
        require_same(spans, "one greedy basis", _spans(f, second), "another", dim)
        require_same(instance.barcode.intervals(dim), "the barcode", spans, "a greedy basis", dim)
        for start in (first, cycle_basis(f, dim)):
            rival = _spans(f, _sheared(rng, start))
            if _lengths(rival) > _lengths(spans) or (
                _lengths(rival) == _lengths(spans) and sorted(rival) != sorted(spans)
            ):
                raise Refuted(
                    f"in degree {dim}, independent cycles have the spans {show(rival)}, against {show(spans)}"
                )


def uniqueness_with_infinite_lengths(instance: Instance, rng: Random) -> None:
    """Add a younger endless cycle to an older one: the lengths, as printed, stay as they were."""
    f = instance.filtration
    for dim in assume(sorted({bar.dim for bar in instance.barcode})):
        basis = instance.representatives[dim]
        spans = _spans(f, basis)
        for i, j in combinations(range(len(basis)), 2):
            if spans[i].length == spans[j].length:
                rival = _spans(f, [*basis[:i], basis[i] + basis[j], *basis[i + 1 :]])
                if sorted(s.length for s in rival) == sorted(s.length for s in spans):
                    require_same(rival, "one maximal basis", spans, "another", dim)


def uniqueness_of_any_basis(instance: Instance, rng: Random) -> None:
    for dim in assume(instance.dims):
        spans = _spans(instance.filtration, cycle_basis(instance.filtration, dim))
        basis = ", ".join(map(str, cycle_basis(instance.filtration, dim)[:9]))
        require_same(spans, f"the basis {basis}", instance.barcode.intervals(dim), "a maximal one", dim)


def uniqueness_without_independence(instance: Instance, rng: Random) -> None:
    """With repeats allowed, a maximal list takes a longest cycle every time."""
    for dim in assume(sorted({bar.dim for bar in instance.barcode})):
        bars = instance.barcode.intervals(dim)
        repeated = [max(bars, key=lifetime_key)] * len(cycle_basis(instance.filtration, dim))
        require_same(repeated, "repeating a longest cycle", bars, "a maximal basis", dim)


def _total_length(spans: Sequence[Span]) -> tuple[int, Endpoint]:
    """As a multiple of the large number that stands for ∞, and the rest."""
    keys = list(map(lifetime_key, spans))
    return sum(endless for endless, _ in keys), sum((exact(rest) for _, rest in keys), Fraction(0))


def uniqueness_by_total_length(instance: Instance, rng: Random) -> None:
    f = instance.filtration
    for dim in assume(sorted({bar.dim for bar in instance.barcode})):
        bars = instance.barcode.intervals(dim)
        for start in (instance.representatives[dim], cycle_basis(f, dim)):
            rival = _spans(f, _sheared(rng, start))
            if _total_length(rival) >= _total_length(bars):
                require_same(rival, "a basis of no less total length", bars, "the barcode", dim)


def greedy_with_any_cycle(instance: Instance, rng: Random) -> None:
    """Each simplex that closes a cycle adds the one that ordinary persistence finds."""
    f = instance.filtration
    for dim in assume(instance.dims):
        vectors = opening_cycles(f, dim, list(ordinary_pairing(f, dim)))
        added = [Chain.of((f.simplices(dim)[i], x) for i, x in vector.items()) for vector in vectors]
        what = f"adding {', '.join(map(str, added[:9]))}"
        require_same(_spans(f, added), what, instance.barcode.intervals(dim), "the greedy rule", dim)


def greedy_without_independence(instance: Instance, rng: Random) -> None:
    """At each birth, the cycle of that time that dies last is added, whether it is new or not."""
    for dim in assume(sorted({bar.dim for bar in instance.barcode})):
        bars = instance.barcode.intervals(dim)
        added = [
            max((b for b in bars if b.birth <= bar.birth), key=lambda b: (b.death, b.birth)) for bar in bars
        ]
        require_same(added, "adding the cycle that dies last", bars, "the greedy rule", dim)


def _check_invariant(instance: Instance, rng: Random, late: bool) -> None:
    f = instance.filtration
    for dim in assume(sorted({bar.dim for bar in instance.barcode})):
        grown = _taken(growing_choices(f, dim, rng))
        spans = [span(f, cycle) for cycle in grown]
        if ChainSpace.spanned_by(grown).dim < len(grown):
            raise Refuted(f"in degree {dim}, the cycles of R(t) are dependent")
        births = sorted({life.birth for life, _ in offers(f, dim)})
        afresh = rng.choice(births)
        for time in births:
            held = [life for life in spans if (life.birth < time if late else life.birth <= time)]
            what = f"R({spell_decimal(time)})"
            if time == afresh:
                available: list[Offer] = [offer for offer in offers(f, dim) if offer[0].birth <= time]
                require_same(held, what, _spans(f, _taken(greedy_choices(available))), "Definition 4", dim)
            bars = [bar for bar in instance.barcode.intervals(dim) if bar.birth <= time]
            require_same(held, what, bars, "the barcode up to then", dim)


def greedy_invariant(instance: Instance, rng: Random) -> None:
    """R(t) is compared with the reduction's bars at every birth, and with Definition 4 afresh at one."""
    _check_invariant(instance, rng, late=False)


def greedy_invariant_as_printed(instance: Instance, rng: Random) -> None:
    """Adding at t_{i+1} the spans born at t_i leaves R(t) one step behind."""
    _check_invariant(instance, rng, late=True)


_by_paper = per_degree(paper_intervals)


@per_degree
def _by_definition(filtration: Filtration, dim: int) -> list[Span]:
    return greedy_intervals(offers(filtration, dim))


def algorithm(instance: Instance, rng: Random) -> None:
    f = instance.filtration
    for dim in assume(instance.dims):
        require_same(_by_paper(f, dim), "the repaired algorithm", _by_definition(f, dim), "Definition 4", dim)


def algorithm_as_printed(instance: Instance, rng: Random) -> None:
    """The sign is corrected first: read to the letter, no bar would ever end."""
    f = instance.filtration
    for dim in assume(instance.dims):
        require_same(
            printed_intervals(f, dim), "the printed algorithm", _by_definition(f, dim), "Definition 4", dim
        )


def algorithm_to_the_letter(instance: Instance, rng: Random) -> None:
    f = instance.filtration
    for dim in assume(instance.dims):
        found = printed_intervals(f, dim, reversed_sign=True)
        require_same(found, "the printed algorithm", instance.barcode.intervals(dim), "the barcode", dim)


def methods_agree(instance: Instance, rng: Random) -> None:
    f = instance.filtration
    for dim in assume(instance.dims):
        reduced = harmonic_barcode(f, dim, "reduction")
        require_same(_by_definition(f, dim), "'definition'", reduced.intervals(), "'reduction'", dim)
        require_same(_by_paper(f, dim), "'paper'", reduced.intervals(), "'reduction'", dim)
        skipped = (
            "definition",
            "paper",
            "reduction",
            "certified" if dim == 0 and is_graph(f) else "union-find",
        )
        for method in [method for method in METHODS if method not in skipped]:
            other = harmonic_barcode(f, dim, method)
            require_same(other.intervals(), f"'{method}'", reduced.intervals(), "'reduction'", dim)
            if other != reduced:
                raise Refuted(f"in degree {dim}, '{method}' and 'reduction' pair different simplices")
        # A tiny prime often gives a wrong pairing, which the proof must reject.
        from exacthcb.barcodes.methods.certified import certified_pairing

        prime, window = rng.choice((3, 5, 7)), rng.choice((None, 1, 3))
        pairing = certified_pairing(
            f, dim, primes=[prime], window=window, batch=None if window else rng.choice((2, 9))
        )
        if bars_of_pairing(f, dim, pairing, None) != list(reduced):
            raise Refuted(f"in degree {dim}, 'certified' accepts a wrong pairing modulo {prime}")

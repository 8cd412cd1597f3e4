"""What a claim is, and the instance that its check runs on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache
from random import Random
from typing import Any, NamedTuple, TypeVar

from exacthcb.algebra.values import Endpoint, Value, spell_decimal
from exacthcb.barcodes.bars import Barcode
from exacthcb.barcodes.distance.bottleneck import bottleneck_distance
from exacthcb.barcodes.harmonic import harmonic_barcode
from exacthcb.barcodes.methods.definition import Offer, intervals_by_length
from exacthcb.errors import InputError, expect
from exacthcb.formats.writers.lines import filtration_text
from exacthcb.hodge.interleaving import Interleaving, smallest_gap
from exacthcb.hodge.spaces import cycles
from exacthcb.hodge.spans import Span, span
from exacthcb.sampling.generators import nearby
from exacthcb.sampling.interleavings import KINDS
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration, expect_filtration, per_degree

T = TypeVar("T")


class Vacuous(Exception):
    """The instance does not meet the statement's hypothesis."""


class Refuted(AssertionError):
    """The instance meets the hypothesis and not the conclusion, with these maps if it is about maps."""

    def __init__(self, reason: str = "", maps: Interleaving | None = None) -> None:
        super().__init__(reason)
        self.maps = maps


class Held(NamedTuple):
    """What a check may return: how near a bound came to equality, and a remark that the report counts."""

    ratio: Value | None = None
    remark: str = ""


def assume(hypothesis: T | None) -> T:
    """Count this instance only if the hypothesis is true.

    Parameters
    ----------
    hypothesis : object
        Anything with a truth value.

    Returns
    -------
    object
        The hypothesis itself.

    Raises
    ------
    Vacuous
        If it is false. A search catches this, and counts the instance as meeting no hypothesis.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.verify.check_conjecture(lambda f: hcb.verify.assume(len(f) < 0), examples=3).verdict
    'vacuous'
    """
    if not hypothesis:
        raise Vacuous
    return hypothesis


def show(spans: Sequence[Span]) -> str:
    return " ".join(map(str, sorted(spans))) or "none"


def require_same(found: Sequence[Span], what: str, expected: Sequence[Span], oracle: str, dim: int) -> None:
    if sorted(found) != sorted(expected):
        raise Refuted(f"in degree {dim}, {what} gives {show(found)}, but {oracle} gives {show(expected)}")


def require_within(distance: Endpoint, what: str, bound: Value, maps: Interleaving | None = None) -> None:
    if distance > bound:
        raise Refuted(
            f"{what} are {spell_decimal(distance)} apart, and the bound is {spell_decimal(bound)}", maps
        )


@dataclass(frozen=True)
class _Ends:
    """A barcode, as a key that is equal for equal ends."""

    triples: tuple[Any, ...]
    barcode: Barcode = field(compare=False)


@lru_cache(maxsize=100)
def _distance(first: _Ends, second: _Ends) -> Endpoint:
    return bottleneck_distance(first.barcode, second.barcode)


def distance_between(first: Barcode, second: Barcode) -> Endpoint:
    """The bottleneck distance. Many checks ask for the same one, or for that of equal bars."""
    if first.triples() == second.triples():
        return Fraction(0)
    return _distance(_Ends(tuple(first.triples()), first), _Ends(tuple(second.triples()), second))


@per_degree
def _whole_barcode(filtration: Filtration, _: int) -> Barcode:
    return harmonic_barcode(filtration)


def barcode_of(filtration: Filtration) -> Barcode:
    """Kept with the filtration, since many checks need it."""
    return _whole_barcode(filtration, 0)


@per_degree
def offers(filtration: Filtration, dim: int) -> list[Offer]:
    return intervals_by_length(filtration, dim)


@per_degree
def cycle_basis(filtration: Filtration, dim: int) -> tuple[Chain, ...]:
    return cycles(filtration, dim).basis


def random_combination(rng: Random, chains: Sequence[Chain]) -> Chain:
    """Of one, two or three of the chains: a combination of many nearly always has an empty span."""
    picked = rng.sample(chains, min(len(chains), rng.randint(1, 3)))
    return sum((chain * rng.choice((-2, -1, 1, 3)) for chain in picked), Chain())


@dataclass
class Maps:
    """An interleaving, generated or given. It is counted in `met` once it has been tested."""

    kind: str
    interleaving: Interleaving
    met: Counter[tuple[str, bool]]

    @cached_property
    def preserving(self) -> bool:
        found = self.interleaving.is_harmonic_preserving()
        self.met[self.kind, found] += 1
        return found

    @property
    def distance(self) -> Endpoint:
        return distance_between(barcode_of(self.interleaving.first), barcode_of(self.interleaving.second))

    @property
    def is_trivial(self) -> bool:
        """Whether it takes each cell to that cell, under the same name or another."""
        return self.kind in ("inclusion", "relabelling")

    def __str__(self) -> str:
        return f"by the {self.kind} with ε = {spell_decimal(self.interleaving.epsilon)}"


class Instance:
    """A filtration and, for statements about two, another of the same complex.

    A check's random choices depend on the seed, the claim and the filtration alone, so a saved
    counterexample replays. What several checks need is computed once.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    other : Filtration, optional
        The second filtration. By default it is a random one nearby.
    seed : int
        The seed of all random choices.
    maps : Interleaving, optional
        An interleaving from the filtration, for statements about maps. By default they draw random ones.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.verify.Instance(hcb.example("book")).dims
    (0, 1, 2)
    """

    def __init__(
        self,
        filtration: Filtration,
        other: Filtration | None = None,
        seed: int = 0,
        maps: Interleaving | None = None,
    ) -> None:
        expect_filtration(filtration, filtration if other is None else other)
        if maps is not None:
            expect(maps, Interleaving, "an Interleaving")
            if maps.first != filtration:
                raise InputError("the maps must start from the filtration that is checked")
            maps.require_interleaving()
        self.filtration, self._other, self.seed, self.maps = filtration, other, seed, maps
        self.met: Counter[tuple[str, bool]] = Counter()  # interleavings, by kind and whether they preserve

    @cached_property
    def text(self) -> str:
        return filtration_text(self.filtration)

    def random(self, purpose: str) -> Random:
        """A generator that depends on the seed, the filtration and this purpose alone."""
        return Random(f"{self.seed} {purpose} {self.text}")

    @cached_property
    def other(self) -> Filtration:
        return nearby(self.random("nearby"), self.filtration) if self._other is None else self._other

    @cached_property
    def dims(self) -> tuple[int, ...]:
        return self.filtration.degrees()

    @cached_property
    def barcode(self) -> Barcode:
        return barcode_of(self.filtration)

    @cached_property
    def representatives(self) -> dict[int, list[Chain]]:
        return {dim: [bar.representative for bar in self.barcode.in_degree(dim)] for dim in self.dims}

    @cached_property
    def inclusions(self) -> Interleaving:
        return Interleaving(self.filtration, self.other)

    @cached_property
    def interleavings(self) -> list[Maps]:
        """The given maps. Else the inclusions, a coface shear, and the other kinds in a random order."""
        if self.maps:
            return [Maps("given map", self.maps, self.met)]
        least = self.inclusions.epsilon or (smallest_gap(self.filtration) or Fraction(1)) / 2
        found = [Maps("inclusion", self.inclusions, self.met)] if self.inclusions.epsilon else []
        found += self._maps_to(self.other, least, ["coface shear"])
        rest = [kind for kind in KINDS if kind not in ("inclusion", "coface shear")]
        return found + self._maps_to(self.other, least, rest)

    @cached_property
    def close_interleavings(self) -> list[Maps]:
        """Those with ε below δ(F)/4 and δ(G)/4. Each critical value moves by up to δ(F)/7 to give G."""
        f, rng = self.filtration, self.random("very close")
        if (gap := smallest_gap(f)) is None:
            return []
        if self.maps:
            found = self.interleavings
        else:
            step = next(s for k in range(9999) if (s := Fraction(1, 2**k)) * 14 <= gap)
            moved = {value: value + step * rng.randint(-2, 2) for value in f.values}
            g = f.with_values((simplex, moved[value]) for simplex, value in f)
            found = self._maps_to(g, step, ["inclusion", "shear and inclusion", "collapse"])
        return [
            maps
            for maps in found
            if maps.interleaving.epsilon * 4 < min(gap, smallest_gap(maps.interleaving.second) or gap)
        ]

    def _maps_to(self, other: Filtration, least: Value, kinds: list[str]) -> list[Maps]:
        """Interleavings with this filtration of the same complex, or with a variation of it."""
        rng = self.random("interleavings")
        made = (
            (kind, KINDS[kind](rng, self.filtration, other, least)) for kind in rng.sample(kinds, len(kinds))
        )
        return [Maps(kind, maps, self.met) for kind, maps in made if maps]

    @cached_property
    def distance(self) -> Endpoint:
        return distance_between(self.barcode, barcode_of(self.other))

    @cached_property
    def spans(self) -> list[tuple[Chain, Span]]:
        """Some cycles of each degree whose spans are not empty, with those spans."""
        rng = self.random("cycles")
        found = ((z, span(self.filtration, z)) for dim in self.dims for z in self.some_cycles(rng, dim))
        return [(cycle, life) for cycle, life in found if life]

    def some_cycles(self, rng: Random, dim: int) -> list[Chain]:
        """The representatives, combinations of them, and cycles that owe nothing to the barcode."""
        pools = (self.representatives[dim], cycle_basis(self.filtration, dim))
        mixed = [random_combination(rng, pool) for pool in pools if pool for _ in range(3)]
        return [*pools[0], *mixed]


class Outcome(NamedTuple):
    """What one check found on one instance.

    Parameters
    ----------
    verdict : str
        "holds", "refuted" or "vacuous".
    reason : str
        Why it is refuted.
    ratio : number, optional
        How near a bound came to equality, for the claims that measure it.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.verify.claim("algorithm-printed")(hcb.example("book")).verdict
    'refuted'
    """

    verdict: str
    reason: str = ""
    ratio: Value | None = None


@dataclass(frozen=True, repr=False)
class Claim:
    """A statement with an exact check. Calling it on one filtration or two gives an `Outcome`.

    Parameters
    ----------
    id, place, statement : str
        Its name, its place in the paper, and its wording.
    check : callable
        Takes an `Instance` and a random generator. It raises `Vacuous` or an `AssertionError`, or returns.
    expected : str
        "holds", "refuted" or "vacuous".
    paired : bool
        Whether it is about two filtrations.
    known : callable
        Gives the stored instances, which every search tries with the seed 0. Each is a list of one filtration
        or two, and may end with an `Interleaving`. A false claim has a counterexample among them.
    repair : str, optional
        The id of the corrected statement.
    caveat : str
        What a verdict of "holds" does not show.
    drops : tuple of str, optional
        The id of a statement, and the hypothesis of it that this one lacks.
    theorem : str, optional
        The name of the theorem in proofs_checks/formal/Statements.v from which the statement follows.
    proof : str, optional
        Where it is proved on paper; or, beside a `theorem`, what else it needs.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> claim = hcb.verify.claim("greedy-invariant")
    >>> claim.place, claim.status, claim.theorem
    ('Lemma 4', 'proved by machine', 'greedy_step')
    """

    id: str
    place: str
    statement: str
    check: Callable[[Instance, Random], Held | Value | None]
    expected: str = "holds"
    paired: bool = False
    known: Callable[[], Sequence[Sequence[Any]]] = list
    repair: str | None = None
    caveat: str = ""
    drops: tuple[str, str] | None = None
    theorem: str | None = None
    proof: str | None = None

    @property
    def status(self) -> str:
        """Whether the statement is "proved by machine", "proved on paper", "false" or "open"."""
        if self.theorem:
            return "proved by machine"
        if self.proof:
            return "proved on paper"
        return "false" if self.expected == "refuted" and self.known() else "open"

    def stored(self) -> list[Instance]:
        """The instances that `known` gives."""
        found = []
        for entry in self.known():
            first, *second = (part for part in entry if isinstance(part, Filtration))
            maps = next((part for part in entry if isinstance(part, Interleaving)), None)
            found.append(Instance(first, second[0] if second and self.paired else None, 0, maps))
        return found

    def attempt(self, instance: Instance) -> tuple[Outcome, str, Interleaving | None]:
        """The outcome, with the check's remark if it holds, and the maps at fault if it does not."""
        try:
            found = self.check(instance, instance.random(self.id))
        except Vacuous:
            return Outcome("vacuous"), "", None
        except AssertionError as failure:
            maps = failure.maps if isinstance(failure, Refuted) else None
            return Outcome("refuted", str(failure) or "an assertion failed"), "", maps
        ratio, remark = found if isinstance(found, Held) else Held(found)
        return Outcome("holds", ratio=ratio), remark, None

    def run(self, instance: Instance) -> Outcome:
        """Check the claim on one instance."""
        return self.attempt(instance)[0]

    def __call__(
        self,
        filtration: Filtration,
        other: Filtration | None = None,
        seed: int = 0,
        maps: Interleaving | None = None,
    ) -> Outcome:
        return self.run(Instance(filtration, other, seed, maps))

    def __repr__(self) -> str:
        return f"<Claim {self.id} ({self.place}): {self.statement}>"

"""Chain interleavings (Definition 1), the harmonic-preserving test (Definition 5), and interpolation."""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from itertools import combinations, pairwise
from typing import Any, NamedTuple

from flint import fmpq

from exacthcb.algebra.sparse import add_multiple
from exacthcb.algebra.surd import exact_sum
from exacthcb.algebra.values import Endpoint, Number, Value, distance, exact, rational, spell_decimal
from exacthcb.errors import InputError, quote
from exacthcb.hodge.spaces import surviving_cycles
from exacthcb.hodge.spans import coboundary, span
from exacthcb.topology.chain import Chain, boundary, expect_chain
from exacthcb.topology.filtration import Filtration, expect_filtration, per_degree
from exacthcb.topology.simplex import AnyCell, Vertex, as_simplex, dimension_of, facets, name, oriented

Images = Callable[[AnyCell], Chain] | Mapping[Any, Chain]
"""The image of each simplex. A simplex that a mapping leaves out goes to itself."""


def paired_values(first: Filtration, second: Filtration) -> list[tuple[AnyCell, Value, Value]]:
    """Each simplex with its two values."""
    expect_filtration(first, second)
    mine, theirs = dict(first), dict(second)
    for simplex in (*mine, *theirs):
        if simplex not in mine or simplex not in theirs:
            raise InputError(
                f"the two filtrations must have the same cells, but only one of them has {name(simplex)}"
            )
    return [(simplex, value, theirs[simplex]) for simplex, value in mine.items()]


def sup_distance(first: Filtration, second: Filtration) -> Value:
    """‖f - g‖∞ for two filtrations of one complex.

    Parameters
    ----------
    first : Filtration
        The filtration of f.
    second : Filtration
        The filtration of g, on the same complex.

    Returns
    -------
    Fraction or Surd

    Raises
    ------
    InputError
        If the complexes differ.

    Notes
    -----
    See Theorems 1 and 4 of the paper.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.sup_distance(hcb.example("swap-left"), hcb.example("swap-right"))
    Fraction(1, 1)
    """
    return max((distance(f, g) for _, f, g in paired_values(first, second)), default=Fraction(0))


def smallest_gap(filtration: Filtration) -> Value | None:
    """δ(F): the least difference of two critical values.

    Parameters
    ----------
    filtration : Filtration
        The filtration.

    Returns
    -------
    Fraction, Surd or None
        None if there are fewer than two values.

    Raises
    ------
    WrongTypeError
        If an argument is of another type.

    Notes
    -----
    See Section 5.5 of the paper.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.smallest_gap(hcb.lower_star([], [0, 1, "5/4"]))
    Fraction(1, 4)
    """
    expect_filtration(filtration)
    return min((high - low for low, high in pairwise(filtration.values)), default=None)


def interpolate(first: Filtration, second: Filtration, weight: Number) -> Filtration:
    """The filtration of (1 - weight)·f + weight·g.

    Parameters
    ----------
    first : Filtration
        The filtration of f.
    second : Filtration
        The filtration of g, on the same complex.
    weight : number
        The λ of the paper, from 0 to 1.

    Returns
    -------
    Filtration

    Raises
    ------
    InputError
        If the complexes differ.

    Notes
    -----
    See the proof of Theorem 4 of the paper.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.interpolate(hcb.example("swap-left"), hcb.example("swap-right"), "1/4").value([1, 2])
    Fraction(17, 4)
    """
    share = rational(weight)
    if not 0 <= share <= 1:
        raise InputError(f"the weight is between 0 and 1, not {share}")
    entries = [(simplex, f + (g - f) * share) for simplex, f, g in paired_values(first, second)]
    return first.with_values(entries)


def crossings(first: Filtration, second: Filtration, dims: Container[int] | None = None) -> list[Fraction]:
    """The weights strictly between 0 and 1 at which two simplices change places. Values must be rational.

    Parameters
    ----------
    first : Filtration
        The filtration of f.
    second : Filtration
        The filtration of g, on the same complex.
    dims : iterable of int, optional
        Only simplices of these dimensions count.

    Returns
    -------
    list of Fraction

    Raises
    ------
    InputError
        If the complexes differ, or a value is irrational.

    Notes
    -----
    See the proof of Theorem 4 of the paper.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.crossings(hcb.example("swap-left"), hcb.example("swap-right"))
    [Fraction(1, 2)]
    """
    lines = {
        (rational(f), rational(g))
        for s, f, g in paired_values(first, second)
        if dims is None or dimension_of(s) in dims
    }
    gaps = ((a[0] - b[0], a[1] - b[1]) for a, b in combinations(lines, 2))
    return sorted({start / (start - end) for start, end in gaps if start * end < 0})


class LostCycle(NamedTuple):
    """A cycle that is harmonic for long enough from `time` on, and whose image is not harmonic."""

    map: str
    time: Value
    cycle: Chain
    image_coboundary: Chain


Witness = LostCycle  # its name in the pickles of earlier releases


class Interleaving:
    """Maps φ from the first filtration to the second and ψ back, meant to be an ε-interleaving.

    Maps φ_α that commute with the inclusions are restrictions of one linear map, so one is given. The
    default maps are the inclusions, and then ε defaults to ‖f - g‖∞.

    Parameters
    ----------
    first, second : Filtration
        The two filtrations.
    epsilon : number, optional
        The shift ε.
    phi, psi : callable or dict, optional
        The chain that each simplex is taken to.

    Raises
    ------
    InputError
        If ε is left out and the complexes differ.

    Notes
    -----
    See Definitions 1 and 5 of the paper, with the repairs of docs/paper.md.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> maps = hcb.Interleaving(hcb.example("swap-left"), hcb.example("swap-right"))
    >>> maps.epsilon, maps.is_harmonic_preserving()
    (Fraction(1, 1), True)
    """

    def __init__(
        self,
        first: Filtration,
        second: Filtration,
        epsilon: Number | None = None,
        phi: Images | None = None,
        psi: Images | None = None,
    ) -> None:
        expect_filtration(first, second)
        if epsilon is None and (phi or psi):
            raise InputError("give epsilon along with the maps")
        self.first, self.second = first, second
        self.epsilon = sup_distance(first, second) if epsilon is None else exact(epsilon)
        if self.epsilon < 0:
            raise InputError("epsilon cannot be negative")
        self._images = {"φ": _images(first, phi or {}), "ψ": _images(second, psi or {})}

    @classmethod
    def from_vertex_map(
        cls, first: Filtration, second: Filtration, epsilon: Number, vertices: Mapping[Vertex, Vertex]
    ) -> Interleaving:
        """The maps that a bijection of the vertices and its inverse induce."""

        def induced(rename: Mapping[Vertex, Vertex]) -> Images:
            return lambda simplex: Chain(
                [([rename.get(vertex, vertex) for vertex in as_simplex(simplex)], 1)]
            )

        return cls(first, second, epsilon, induced(vertices), induced({b: a for a, b in vertices.items()}))

    def _apply(self, letter: str, chain: Chain) -> Chain:
        expect_chain(chain)
        total: dict[AnyCell, fmpq] = {}
        for simplex, entry in chain.terms.items():
            if simplex not in self._images[letter]:
                raise InputError(f"{letter} is not defined on {name(simplex)}")
            add_multiple(total, entry, self._images[letter][simplex].terms)
        return Chain.of(total.items())

    def phi(self, chain: Chain) -> Chain:
        """The image of a chain of the first filtration."""
        return self._apply("φ", chain)

    def psi(self, chain: Chain) -> Chain:
        """The image of a chain of the second filtration."""
        return self._apply("ψ", chain)

    def _sides(self) -> list[tuple[str, str, Filtration, Filtration]]:
        return [("φ", "ψ", self.first, self.second), ("ψ", "φ", self.second, self.first)]

    def faults(self, printed: bool = False) -> Iterator[str]:
        """Why Definition 1 fails. As printed, it does not ask that the maps commute with ∂."""
        for letter, back, source, target in self._sides():
            entered = dict(target)
            moved = self.moves(letter).keys()
            for simplex, value in source:
                image, limit = self._images[letter][simplex], value + self.epsilon
                if any(
                    dimension_of(s) != dimension_of(simplex) or s not in entered or entered[s] > limit
                    for s in image.terms
                ):
                    yield (
                        f"{letter}{name(simplex)} = {image} is no chain of that degree at "
                        f"{spell_decimal(limit)}"
                    )
                elif self._apply(back, image).terms != {simplex: 1}:
                    yield f"{back}{letter}{name(simplex)} is not {name(simplex)}"
                elif (
                    not printed
                    and not moved.isdisjoint([simplex, *facets(simplex)])
                    and image.boundary() != self._apply(letter, boundary(simplex))
                ):
                    yield f"{letter} does not commute with ∂ on {name(simplex)}"

    def is_interleaving(self, printed: bool = False) -> bool:
        """Whether the maps meet Definition 1; as it is worded in the paper, if `printed`."""
        return (next(self.faults(printed), None) if printed else self._first_fault) is None

    @cached_property
    def _first_fault(self) -> str | None:
        return next(self.faults(), None)

    def require_interleaving(self) -> None:
        """Raises an `InputError` that names the first fault, if there is one."""
        if self._first_fault:
            raise InputError(
                f"the maps are no {spell_decimal(self.epsilon)}-interleaving: {self._first_fault}"
            )

    def moves(self, letter: str) -> dict[AnyCell, Chain]:
        """The images under "φ" or "ψ" of the cells that do not go to themselves."""
        return {cell: image for cell, image in self._images[letter].items() if image.terms != {cell: 1}}

    def witnesses(self, printed: bool = False, dim: int | Iterable[int] | None = None) -> Iterator[LostCycle]:
        """Why Definition 5 fails: with ρ ≥ ε as printed, or with ρ ≥ 2ε.

        The least ρ is the hardest to meet, and a failure starts at a time α at which the source
        gains a cycle or the target, ε later, a coface. So finitely many tests decide.
        """
        self.require_interleaving()
        rho = self.epsilon if printed else self.epsilon * 2
        for letter, _, source, target in self._sides():
            for degree in source.degrees(dim):
                cofaces = [target.value_at(level) - self.epsilon for level in target.levels(degree + 1)]
                first = min(cofaces, default=math.inf)
                births = [source.value_at(level) for level in source.levels(degree)]
                deaths: dict[Chain, Endpoint] = {}  # of the images, less ε
                for time in sorted({*cofaces, *(t for t in births if t > first)}):
                    for cycle in _survivors(source, degree, time, time + rho):
                        if cycle not in deaths:
                            deaths[cycle] = span(target, self._apply(letter, cycle)).death - self.epsilon
                        if deaths[cycle] <= time:
                            left = coboundary(target, self._apply(letter, cycle), time + self.epsilon)
                            yield LostCycle(letter, time, cycle, left)

    def is_harmonic_preserving(self, printed: bool = False, dim: int | Iterable[int] | None = None) -> bool:
        """Whether the maps meet Definition 5; as it is worded in the paper, if `printed`."""
        return next(self.witnesses(printed, dim), None) is None

    def distance_bound(self, printed: bool = False) -> Value | None:
        """ε, if these maps witness that the harmonic interleaving distance is at most ε; else None."""
        return self.epsilon if self.is_interleaving() and self.is_harmonic_preserving(printed) else None

    def __repr__(self) -> str:
        return f"<Interleaving with ε = {spell_decimal(self.epsilon)}>"


@per_degree
def _known_survivors(filtration: Filtration, dim: int) -> dict[tuple[int, int], tuple[Chain, ...]]:
    return {}


def _survivors(filtration: Filtration, dim: int, born: Value, until: Value) -> tuple[Chain, ...]:
    """A basis of ℍ(K_born) ∩ ℍ(K_until), which depends only on how many simplices and cofaces are there."""
    known, key = (
        _known_survivors(filtration, dim),
        (filtration.count(dim, born), filtration.count(dim + 1, until)),
    )
    if key not in known:
        known[key] = surviving_cycles(filtration, dim, born, until).basis
    return known[key]


def _images(source: Filtration, given: Images) -> dict[AnyCell, Chain]:
    images = {simplex: Chain.of([(simplex, fmpq(1))]) for simplex in source.simplices()}
    pairs = given.items() if isinstance(given, Mapping) else [(s, given(s)) for s in images]
    for vertices, image in pairs:
        simplex, sign = oriented(vertices)
        if simplex not in images or not isinstance(image, Chain):
            raise InputError(
                f"a map takes simplices of its filtration to chains, not {name(simplex)} to {quote(image)}"
            )
        images[simplex] = image * sign
    return images


def total_change(first: Filtration, second: Filtration, dim: int, order: int) -> Value:
    """The sum of |f - g| to this power, over the cells of this dimension and the next."""
    cells = (*first.simplices(dim), *first.simplices(dim + 1))
    return exact_sum(distance(first.value(cell), second.value(cell)) ** order for cell in cells)

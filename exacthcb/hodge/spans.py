"""One chain in a filtration: its coboundary, its Hodge decomposition, and its harmonic span."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from exacthcb.algebra.values import Endpoint, Number, spell_decimal, to_fmpq
from exacthcb.errors import InputError
from exacthcb.hodge.spaces import boundaries, coboundaries, harmonic_space
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.markup import shorten
from exacthcb.topology.chain import Chain, expect_chain
from exacthcb.topology.filtration import (
    Filtration,
    coface_forms,
    expect_filtration,
    positions,
)
from exacthcb.topology.simplex import AnyCell, name


class Span(NamedTuple):
    """The interval [birth, death). It is empty, and false, if death ≤ birth.

    Parameters
    ----------
    birth, death : Fraction, Surd or inf
        The ends.

    Notes
    -----
    See Definition 2 of the paper.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.Span(2, 5).length, bool(hcb.Span(2, 2))
    (3, False)
    """

    birth: Endpoint
    death: Endpoint

    @property
    def length(self) -> Endpoint:
        """The death less the birth, or 0 if the span is empty."""
        if not self:
            return Fraction(0)
        return math.inf if isinstance(self.death, float) else self.death - self.birth

    def __bool__(self) -> bool:
        return self.birth < self.death

    def __str__(self) -> str:
        return f"[{spell_decimal(self.birth)}, {spell_decimal(self.death)})" if self else "empty"

    def __repr__(self) -> str:
        return f"<Span {self}>"


def lifetime_key(interval: tuple[Endpoint, Endpoint]) -> tuple[int, Endpoint]:
    """Orders spans by length, ∞ being one fixed large number: of two endless spans the older is longer."""
    birth, death = interval
    if death <= birth:
        return 0, Fraction(0)
    return (1, -birth) if isinstance(death, float) else (0, death - birth)


def vector_of(filtration: Filtration, chain: Chain, at: Number | None = None) -> dict[int, fmpq]:
    """The coefficients of a chain of K_at, by the places of their simplices."""
    expect_filtration(filtration)
    expect_chain(chain)
    dim = chain.dim or 0
    filtration.degrees(dim)
    place, present = positions(filtration, dim), filtration.count(dim, at)
    for simplex in chain.terms:
        if place.get(simplex, present) >= present:
            when = "" if at is None else f" at {at}"
            raise InputError(f"simplex {name(simplex)} of the chain is not in the filtration{when}")
    return {place[simplex]: entry for simplex, entry in chain.terms.items()}


def coface_products(filtration: Filtration, chain: Chain) -> Iterator[tuple[AnyCell, fmpq]]:
    """Each τ with ⟨chain, ∂τ⟩ ≠ 0, in filtration order, with that product."""
    vector, dim = vector_of(filtration, chain), chain.dim or 0
    for coface, form in enumerate(coface_forms(filtration, dim)):
        terms = [x * vector[face] for face, x in form.items() if face in vector]
        if terms and (product := sum(terms, fmpq(0))):
            yield filtration.layer(dim + 1).simplices[coface], product


def first_coface(filtration: Filtration, chain: Chain) -> AnyCell | None:
    """For a cycle, the first τ with ⟨chain, ∂τ⟩ ≠ 0. It is negative: a positive one adds no boundary."""
    dim = chain.dim or 0
    last = filtration.layer(dim).levels[max(vector_of(filtration, chain))]
    part = filtration.thinned(dim, filtration.value_at(last))
    return next((coface for coface, _ in coface_products(part, chain)), None)


def coboundary(filtration: Filtration, chain: Chain, at: Number | None = None) -> Chain:
    """δ_at(chain) = Σ w·⟨chain, ∂τ⟩·τ over the simplices τ of K_at, where w is the weight of τ.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    chain : Chain
        A chain of the complex.
    at : number, optional
        The time of the complex K_at; by default the end.

    Returns
    -------
    Chain

    Raises
    ------
    InputError
        If the chain does not lie in K_at.

    Notes
    -----
    See Section 3.1 of the paper.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.coboundary(hcb.example("triangle"), hcb.Chain({(1, 3): 1}))
    <Chain -[1 2 3]>
    """
    vector_of(filtration, chain, at)
    present = set(filtration.simplices((chain.dim or 0) + 1, at))
    products = (term for term in coface_products(filtration, chain) if term[0] in present)
    return Chain.of((coface, x * to_fmpq(filtration.weights.get(coface, 1))) for coface, x in products)


def is_harmonic(filtration: Filtration, chain: Chain, at: Number | None = None) -> bool:
    """Whether the chain lies in K_at and has neither boundary nor coboundary there.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    chain : Chain
        A chain of the complex.
    at : number, optional
        The time of the complex K_at; by default the end.

    Returns
    -------
    bool

    Raises
    ------
    WrongTypeError
        If an argument is of another type.

    Notes
    -----
    See Section 3.2 of the paper.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> [hcb.is_harmonic(hcb.example("book"), hcb.boundary([1, 2, 3]), at) for at in (8, 9, 16)]
    [False, True, False]
    """
    expect_filtration(filtration)
    expect_chain(chain)
    present = chain.terms.keys() <= set(filtration.simplices(chain.dim or 0, at))
    if not present or chain.boundary():
        return False
    coface = first_coface(filtration, chain) if chain else None
    return coface is None or (at is not None and filtration.value(coface) > filtration.time(at))


def _require_cycle(filtration: Filtration, chain: Chain) -> None:
    expect_filtration(filtration)
    expect_chain(chain)
    if rim := chain.boundary():
        raise InputError(f"the chain is not a cycle: its boundary is {shorten(str(rim))}")


def span(filtration: Filtration, cycle: Chain) -> Span:
    """When a cycle is harmonic: from its last simplex until its first non-zero product with a boundary.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    cycle : Chain
        A cycle of the complex.

    Returns
    -------
    Span

    Raises
    ------
    InputError
        If it is not a cycle of the complex.

    Notes
    -----
    See Definition 2 of the paper.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.span(hcb.example("book"), hcb.boundary([1, 2, 3]))
    <Span [9, 16)>
    """
    _require_cycle(filtration, cycle)
    if cycle.dim is None:
        return Span(math.inf, math.inf)
    birth = filtration.value_at(filtration.layer(cycle.dim).levels[max(vector_of(filtration, cycle))])
    coface = first_coface(filtration, cycle)
    return Span(birth, math.inf if coface is None else filtration.value(coface))


def class_span(filtration: Filtration, cycle: Chain, *, limits: Limits = DEFAULT_LIMITS) -> Span:
    """From the cycle's last simplex until it is a boundary: the life of its homology class.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    cycle : Chain
        A cycle of the complex.
    limits : Limits, optional
        Bounds on size and work.

    Returns
    -------
    Span

    Raises
    ------
    InputError
        If it is not a cycle of the complex.

    Notes
    -----
    See Section 4.1 of the paper.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.class_span(hcb.example("book"), hcb.boundary([1, 2, 3]))
    <Span [9, 19)>
    """
    birth = span(filtration, cycle).birth
    values = filtration.values
    end = bisect_left(
        values, True, key=lambda t: cycle in boundaries(filtration, cycle.dim or 0, t, limits=limits)
    )
    return Span(birth, values[end] if end < len(values) else math.inf)


def check_cycle(filtration: Filtration, cycle: Chain, at: Number | None) -> None:
    """Refuse a chain that is not a cycle of K_at."""
    _require_cycle(filtration, cycle)
    vector_of(filtration, cycle, at)


def exact_harmonic_cycle(
    filtration: Filtration, cycle: Chain, at: Number | None = None, limits: Limits = DEFAULT_LIMITS
) -> Chain:
    """The one harmonic cycle of K_at that is homologous to a cycle."""
    check_cycle(filtration, cycle, at)
    return harmonic_space(filtration, cycle.dim or 0, at, limits=limits).project(cycle)


class HodgeDecomposition(NamedTuple):
    """Three orthogonal chains: one in the image of ∂, one harmonic, one in the image of δ.

    Parameters
    ----------
    boundary, harmonic, coboundary : Chain
        The three parts, whose sum is the chain.

    Notes
    -----
    See Proposition 1 of the paper.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.hodge_decomposition(hcb.example("triangle"), hcb.Chain({(1, 2): 3})).boundary
    <Chain [1 2] - [1 3] + [2 3]>
    """

    boundary: Chain
    harmonic: Chain
    coboundary: Chain


def hodge_decomposition(
    filtration: Filtration, chain: Chain, at: Number | None = None, *, limits: Limits = DEFAULT_LIMITS
) -> HodgeDecomposition:
    """A chain of K_at as the orthogonal sum of a boundary, a harmonic cycle and a coboundary.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    chain : Chain
        A chain of the complex.
    at : number, optional
        The time of the complex K_at; by default the end.
    limits : Limits, optional
        Bounds on size and work.

    Returns
    -------
    HodgeDecomposition

    Raises
    ------
    InputError
        If the chain does not lie in K_at.

    Notes
    -----
    See Proposition 1 of the paper.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.hodge_decomposition(hcb.example("triangle"), hcb.Chain({(1, 2): 3}), at=3).harmonic
    <Chain [1 2] - [1 3] + [2 3]>
    """
    vector_of(filtration, chain, at)
    spaces = (boundaries, harmonic_space, coboundaries)
    return HodgeDecomposition(
        *(space(filtration, chain.dim or 0, at, limits=limits).project(chain) for space in spaces)
    )

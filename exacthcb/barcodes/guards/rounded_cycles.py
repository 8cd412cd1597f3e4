"""A rounded cycle must meet the equations of the exact one, as nearly as its error promises.

If each coefficient is off by at most e, then an equation Σ a_i·x_i = 0 is off by at most e·Σ|a_i|. All of
this is computed exactly. It is necessary and not sufficient: small residuals can add up along a path.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from flint import fmpq

from exacthcb.algebra.values import to_fmpq
from exacthcb.errors import SelfCheckError
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration, facet_positions, per_degree, positions
from exacthcb.topology.rounded_chain import RoundedChain
from exacthcb.topology.simplex import name, signed


class _Equations(NamedTuple):
    """The coefficients of ∂z, or the products of z with the boundaries of the cofaces."""

    terms: list[list[tuple[int, Any]]]  # for each simplex, the equations that have it, with its factor
    sizes: list[Any]  # for each equation, the sum of the sizes of its factors


@per_degree
def _of_faces(filtration: Filtration, dim: int) -> _Equations:
    terms = [list(signed(faces)) for faces in facet_positions(filtration, dim)]
    sizes = [0] * filtration.count(dim - 1)
    for own in terms:
        for face, coefficient in own:
            sizes[face] += abs(coefficient)
    return _Equations(terms, sizes)


@per_degree
def _of_cofaces(filtration: Filtration, dim: int) -> _Equations:
    place = positions(filtration, dim)
    lengths = {place[cell]: 1 / to_fmpq(w) for cell, w in filtration.weights.items() if cell in place}
    terms: list[list[tuple[int, Any]]] = [[] for _ in place]
    sizes: list[Any] = [0] * filtration.count(dim + 1)
    for coface, faces in enumerate(facet_positions(filtration, dim + 1)):
        for simplex, coefficient in signed(faces):
            factor = coefficient * lengths.get(simplex, 1)
            terms[simplex].append((coface, factor))
            sizes[coface] += abs(factor)
    return _Equations(terms, sizes)


def _first_failing(equations: _Equations, chain: Mapping[int, int], error: int) -> int | None:
    """The first equation that is off by more than the error explains."""
    sums: dict[int, Any] = defaultdict(int)
    for simplex, coefficient in chain.items():
        for equation, factor in equations.terms[simplex]:
            sums[equation] += factor * coefficient
    failing = [equation for equation, total in sums.items() if abs(total) > error * equations.sizes[equation]]
    return min(failing, default=None)


def _failure(fault: str) -> SelfCheckError:
    return SelfCheckError.because(f"a rounded cycle {fault}")


def check_rounding(exact: Chain, cycle: RoundedChain) -> None:
    """Where the exact cycle is at hand, the error itself can be checked."""
    if max(map(abs, (cycle.chain - exact).terms.values()), default=0) > to_fmpq(cycle.error):
        raise _failure("is further from the exact one than its error allows")


def check_class(
    cycle: Mapping[int, fmpq], error: Fraction, values: Iterable[tuple[Mapping[int, Any], fmpq]]
) -> None:
    """Each of these cocycles has its value on the exact cycle."""
    for cocycle, value in values:
        found = sum((x * cycle.get(simplex, 0) for simplex, x in cocycle.items()), fmpq(0))
        if abs(found - value) > to_fmpq(error) * sum(map(abs, cocycle.values())):
            raise _failure("is further from its homology class than its error allows")


def check_rounded_cycle(
    filtration: Filtration, dim: int, cycle: RoundedChain, simplices: int, cofaces: int, dies: bool = False
) -> None:
    """The exact cycle lies on the first so many `simplices`, and is orthogonal to so many `cofaces`.

    If it `dies`, its product with the boundary of the next coface is not zero.
    """
    place, terms = positions(filtration, dim), cycle.chain.terms
    scale = math.lcm(cycle.error.denominator, *{int(x.q) for x in terms.values()})
    factor = fmpq(scale)
    chain = {place[cell]: int((x * factor).p) for cell, x in terms.items()}
    error = int(cycle.error * scale)
    if max(chain, default=simplices) >= simplices:
        raise _failure("is zero, or has a cell that enters after its birth")
    face = _first_failing(_of_faces(filtration, dim), chain, error)
    if face is not None:
        cell = name(filtration.layer(dim - 1).simplices[face])
        raise _failure(f"has a boundary on {cell} that is larger than its error allows")
    coface = _first_failing(_of_cofaces(filtration, dim), chain, error)
    if coface is not None and coface < cofaces:
        cell = name(filtration.layer(dim + 1).simplices[coface])
        raise _failure(f"has a product with the boundary of {cell} that is larger than its error allows")
    if dies and error == 0 and coface != cofaces:  # with an error, a product that seems to be 0 may not be
        raise _failure("is orthogonal to the boundary that should end it")

"""The cycles of harmonic bars, of Basu–Cox bars and of classes, as projections. See cycles.md, step 1."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpq

from exacthcb.algebra.modular.residues import Indices
from exacthcb.algebra.modular.threads import sparing_threads
from exacthcb.algebra.sparse import SparseVector, add_multiple, common_denominator, in_integers
from exacthcb.algebra.values import Number
from exacthcb.barcodes.methods.certified.degree import last_use
from exacthcb.barcodes.rounded.harmonic_part import (
    Approximation,
    HarmonicPart,
    HarmonicSpace,
    boundaries,
    negative_pairs,
)
from exacthcb.barcodes.rounded.shortest import approximations, precisions
from exacthcb.errors import GaveUp
from exacthcb.limits import Limits
from exacthcb.topology.chain import Chain
from exacthcb.topology.cocycles import Cocycle
from exacthcb.topology.filtration import Filtration, facet_positions, per_degree, positions
from exacthcb.topology.pairing import Pairing
from exacthcb.topology.rounded_chain import RoundedChain, from_integers
from exacthcb.topology.simplex import AnyCell, signed

_CROWDED = 12  # pairs of cofaces on a cell, on average; a surface has 4, and a volume about 8
_MOST_DOUBTS = 6  # precisions at which Basu and Cox's cycle may seem to be zero on its birth cell


class Cofaces(NamedTuple):
    """The cofaces whose equations are enough for one harmonic bar, and the dimension that those leave."""

    whole: Indices  # all their faces are unknowns
    cut: Indices
    nullity: int


@per_degree
def cells_in_order(filtration: Filtration, dim: int) -> Sequence[AnyCell]:
    """Cubes are made when they are asked for, and this makes each once."""
    return list(positions(filtration, dim))


@per_degree
def _last_faces(filtration: Filtration, dim: int) -> Indices:
    return last_use(boundaries(filtration, dim).T)


class ProvedBars:
    """The harmonic bars of positive length in one degree, as places of cells."""

    def __init__(self, filtration: Filtration, dim: int, pairs: Pairing) -> None:
        self.filtration, self.dim, self.never = filtration, dim, filtration.count(dim + 1)
        self.levels = np.array(filtration.layer(dim).levels, np.intp)
        self.coface_levels = np.array([*filtration.layer(dim + 1).levels, filtration.level(None) + 1])
        births = np.array(list(pairs), np.intp)
        deaths = np.array([self.never if coface is None else coface for coface in pairs.values()], np.intp)
        is_proved = self.levels[births] < self.coface_levels[deaths]
        self.births, self.deaths = births[is_proved], deaths[is_proved]

    def cofaces(self, birth: int, death: int | None) -> Cofaces:
        """Those before the death that end a bar born by the birth. In the birth's tie, that is not known."""
        stop, born = self.never if death is None else death, self.births <= birth
        needed = self.coface_levels <= self.levels[birth]
        needed[self.deaths] = born
        negative = negative_pairs(self.filtration, self.dim + 1)[0]
        cofaces = negative[needed[negative] & (negative < stop)]
        is_whole = _last_faces(self.filtration, self.dim + 1)[cofaces] <= birth
        return Cofaces(cofaces[is_whole], cofaces[~is_whole], int((born & (self.deaths >= stop)).sum()))


def is_crowded(filtration: Filtration, dim: int, count: int, cofaces: Indices) -> bool:
    """Whether the Laplacian of these cofaces on so many cells would fill in, as it does in a Rips complex."""
    sharing = np.bincount(boundaries(filtration, dim + 1)[cofaces].indices)
    return bool(sharing @ sharing > _CROWDED * count)


@sparing_threads()
def harmonic_bar_cycle(
    filtration: Filtration, dim: int, birth: int, cofaces: Cofaces, digits: int, limits: Limits
) -> RoundedChain:
    space = HarmonicSpace(filtration, dim, birth + 1, cofaces.whole)
    faces = facet_positions(filtration, dim + 1)
    cut = [{face: c for face, c in signed(faces[coface]) if face <= birth} for coface in cofaces.cut]
    # The product with the birth cell is 1, so its coefficient is its weight.
    weight = space.weights[birth] if space.weights else fmpq(1)
    cells = cells_in_order(filtration, dim)[: birth + 1]
    found = approximations(space, cut, space.dimension - cofaces.nullity, {birth: 1}, digits, limits)
    while True:
        integers, exponent, error = next(found)
        unit = fmpq(2) ** -exponent / weight
        if cycle := from_integers(cells, integers, unit, error.fmpq() / weight, digits, cells[birth]):
            return cycle


def _dual_to_last(
    filtration: Filtration, dim: int, count: int, cocycles: Sequence[Cocycle], digits: int, limits: Limits
) -> tuple[Iterator[Approximation], int]:
    """Ever closer to the shortest cycle on `count` cells on which only the last cocycle is not zero.

    That cocycle has the value 1 on the cycle times the integer that comes with it.
    """
    space = HarmonicSpace(filtration, dim, count, np.array([], np.intp))
    entries = {
        (j, cell): x * space.weights[cell] if space.weights else x
        for j, cocycle in enumerate(cocycles)
        for cell, x in cocycle.items()
        if cell < count
    }
    chains: list[dict[int, int]] = [{} for _ in cocycles]
    for (j, cell), entry in in_integers(entries).items():
        chains[j][cell] = entry
    found = approximations(space, chains[:-1], len(chains) - 1, chains[-1], digits, limits)
    return found, common_denominator(entries)


@sparing_threads()
def basu_cox_cycle(
    filtration: Filtration,
    dim: int,
    count: int,
    birth: int,
    cocycles: Sequence[Cocycle],
    digits: int,
    limits: Limits,
) -> RoundedChain:
    """The shortest cycle on `count` cells on which only the last cocycle is not zero, with 1 on `birth`."""
    found, _ = _dual_to_last(filtration, dim, count, cocycles, digits, limits)
    cells = cells_in_order(filtration, dim)[:count]
    doubts = 0
    while doubts < _MOST_DOUBTS:
        integers, exponent, absolute = next(found)
        error, divisor = absolute.fmpq() * fmpq(2) ** exponent, abs(integers[birth])
        if divisor <= error:
            doubts += 1
            continue
        # |a/b - a'/b'| ≤ (|a - a'| + |a'/b'|·|b - b'|) / |b|
        error *= (1 + fmpq(abs(integers).max(), divisor)) / (divisor - error)
        if cycle := from_integers(cells, integers, fmpq(1, integers[birth]), error, digits, cells[birth]):
            return cycle
    raise GaveUp("the coefficient of the birth cell may be zero")


def _by_cofaces(
    filtration: Filtration, dim: int, count: int, cofaces: Indices, cycle: SparseVector, digits: int
) -> tuple[Iterator[Approximation], fmpq]:
    """Ever closer to the projection of the cycle, once they are multiplied by the number."""
    space, column = HarmonicSpace(filtration, dim, count, cofaces), np.zeros((count, 1), object)
    for cell, entry in in_integers(cycle).items():
        column[cell, 0] = entry
    projection = HarmonicPart(space, column, np.arange(count))
    return map(projection.to_bits, precisions(space, 0, digits)), fmpq(1, common_denominator(cycle))


def _by_cocycles(
    filtration: Filtration,
    dim: int,
    count: int,
    values: Sequence[tuple[Cocycle, fmpq]],
    digits: int,
    limits: Limits,
) -> tuple[Iterator[Approximation], fmpq]:
    """The same for the shortest cycle on which each cocycle has its value."""
    *others, (own, own_value) = sorted(values, key=lambda pair: abs(pair[1]))
    vanishing = []
    for cocycle, value in others:
        vanishing.append(dict(cocycle))
        add_multiple(vanishing[-1], -value / own_value, own)
    found, factor = _dual_to_last(filtration, dim, count, [*vanishing, own], digits, limits)
    return found, factor * own_value


@sparing_threads()
def class_cycle(
    filtration: Filtration,
    cycle: Chain,
    at: Number | None,
    values: Sequence[tuple[Cocycle, fmpq]],
    digits: int,
    limits: Limits,
) -> RoundedChain:
    """The harmonic cycle of a class that is not 0. `values` has its value on each cocycle of a basis."""
    dim = cycle.dim or 0
    count, negative = filtration.count(dim, at), negative_pairs(filtration, dim + 1)[0]
    cofaces, place = negative[negative < filtration.count(dim + 1, at)], positions(filtration, dim)
    if is_crowded(filtration, dim, count, cofaces):
        found, factor = _by_cocycles(filtration, dim, count, values, digits, limits)
    else:
        limits.check_memory((460 + 4 * digits) * count, "a rounded cycle")
        vector = {place[cell]: x for cell, x in cycle.terms.items()}
        found, factor = _by_cofaces(filtration, dim, count, cofaces, vector, digits)
    cells = cells_in_order(filtration, dim)[:count]
    for integers, exponent, error in found:
        unit = factor * fmpq(2) ** -exponent
        if rounded := from_integers(cells, integers.ravel(), unit, abs(factor) * error.fmpq(), digits):
            return rounded
    raise GaveUp("no precision sufficed")

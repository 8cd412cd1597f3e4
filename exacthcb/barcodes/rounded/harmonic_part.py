"""The orthogonal projection on the harmonic cycles of a subcomplex, with a proved error.

This is steps 2 and 3 of cycles.md.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from flint import arb, fmpq, fmpz

from exacthcb.algebra.modular.residues import Indices, Sparse, integer_product
from exacthcb.algebra.refining.definite import least_eigenvalue_bound
from exacthcb.algebra.refining.integers import Integers, largest, shifted
from exacthcb.algebra.refining.refinement import RefinedSystem, Refinement
from exacthcb.barcodes.methods.certified.degree import boundary_rows
from exacthcb.topology.filtration import Filtration, facet_positions, per_degree, squared_lengths
from exacthcb.topology.pairing import is_graph, ordinary_pairing

_FEWEST = 1024  # cells for which a bound is proved at a time


@per_degree
def boundaries(filtration: Filtration, dim: int) -> Sparse:
    """A row ∂σ for each cell of this dimension."""
    return boundary_rows(
        facet_positions(filtration, dim), filtration.count(dim - 1), range(filtration.count(dim))
    )


@per_degree
def negative_pairs(filtration: Filtration, dim: int) -> tuple[Indices, Indices]:
    """The negative cells of this dimension in order, and the face whose ordinary bar each of them ends."""
    pairs = sorted((c, face) for face, c in ordinary_pairing(filtration, dim - 1).items() if c is not None)
    cells, faces = np.array(pairs, np.intp).reshape(-1, 2).T
    return cells, faces


@per_degree
def _gram_bound(filtration: Filtration, dim: int, count: int) -> fmpq:
    rows = boundaries(filtration, dim)[negative_pairs(filtration, dim)[0][:count]]
    return least_eigenvalue_bound(integer_product(rows, rows.T.tocsr()))


def stiffness(filtration: Filtration, dim: int, count: int) -> fmpq:
    """A μ > 0 with |∂x|² ≥ μ·|x|² for each chain x on the first `count` negative cells, without weights.

    In a forest, an edge's coefficient is a sum of some coefficients of ∂x. Otherwise μ is a bound on the Gram
    matrix of the boundaries. It is proved for a round number of cells, so that it serves many bars.
    """
    if dim == 1 and is_graph(filtration):
        return fmpq(1, count * filtration.count(0))
    rounded_up = max(_FEWEST, 1 << count.bit_length())
    return _gram_bound(filtration, dim, min(rounded_up, len(negative_pairs(filtration, dim)[0])))


def _scaled_weights(filtration: Filtration, dim: int, count: int) -> list[fmpq] | None:
    """Times a power of 2, which changes no orthogonality, so that the largest is a little below 1."""
    lengths = squared_lengths(filtration, dim)
    if lengths is None:
        return None
    least = min(lengths[:count])
    scale = fmpq(2) ** (least.p.bit_length() - least.q.bit_length() - 1)
    return [scale / length for length in lengths[:count]]


class Equations(NamedTuple):
    """Those of the faces or of the cofaces. A residual r costs a length of at most √(cost·|r|²)."""

    system: RefinedSystem
    cost: fmpq


class HarmonicSpace:
    """The cycles on the first `count` cells that are orthogonal to the boundaries of some negative cofaces.

    The cofaces are in order, and have no later face. No weight is above 1, so no coefficient of a chain is
    larger than the chain's length.
    """

    def __init__(self, filtration: Filtration, dim: int, count: int, cofaces: Indices) -> None:
        self.count, self.weights = count, _scaled_weights(filtration, dim, count)
        self.least_weight = min(self.weights or [fmpq(1)])
        negative, ended = negative_pairs(filtration, dim)
        ended = ended[negative < count]
        self.dimension = count - len(ended) - len(cofaces)
        self.faces = self.cofaces = None
        if len(ended):
            system = RefinedSystem(
                boundaries(filtration, dim)[:count].T.tocsr(), self.weights, np.sort(ended)
            )
            self.faces = Equations(system, 1 / (stiffness(filtration, dim, len(ended)) * self.least_weight))
        if len(cofaces):
            lengths = self.weights and [1 / weight for weight in self.weights]
            rows = boundaries(filtration, dim + 1)[cofaces][:, :count]
            reach = int(np.searchsorted(negative_pairs(filtration, dim + 1)[0], cofaces[-1], "right"))
            system = RefinedSystem(rows, lengths, np.arange(len(cofaces)))
            self.cofaces = Equations(system, 1 / stiffness(filtration, dim + 1, reach))


class Approximation(NamedTuple):
    """Chains in columns. Each coefficient is its integer over 2^exponent, give or take `error`."""

    integers: Integers
    exponent: int
    error: arb


class HarmonicPart:
    """The projections of some chains on a harmonic space, on the cells `watched`. The chains are columns."""

    def __init__(self, space: HarmonicSpace, chains: Integers, watched: Indices) -> None:
        self.chains, self.size = chains[watched].astype(object), largest(chains)
        self.parts: list[tuple[Refinement, fmpq, Sequence[fmpq] | None]] = []
        if space.faces:
            system, cost = space.faces
            weights = space.weights and [space.weights[cell] for cell in watched]
            self.parts.append((Refinement(system, system.image(chains), watched), cost, weights))
        if space.cofaces:
            system, cost = space.cofaces
            self.parts.append((Refinement(system, system.scaled @ chains, watched), cost, None))

    def to_bits(self, bits: int) -> Approximation:
        """To so many bits of the largest coefficient. It goes on from where the last call stopped."""
        for refinement, cost, _ in self.parts:
            refinement.refine(self.size**2 / (cost * 4**bits))
        exponent = max([bits, *(refinement.exponent for refinement, _, _ in self.parts)])
        integers, error = self.chains << exponent, arb(0)
        for refinement, cost, weights in self.parts:
            part = shifted(refinement.chains, exponent - refinement.exponent)
            if weights:
                part = part * _column(w.p for w in weights) // _column(w.q for w in weights)
                error += arb((1, -exponent))
            integers = integers - part
            error += arb(cost * refinement.squared_residual).sqrt()
        return Approximation(integers, exponent, error.upper())


def _column(numbers: Iterable[fmpz]) -> Integers:
    return np.array(list(map(int, numbers)), object)[:, None]

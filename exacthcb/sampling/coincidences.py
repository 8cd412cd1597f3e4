"""Filtrations whose bars depend on their exact weights.

Random weights seldom tell w from 1/w, since a product that is not zero under one is not zero under the other.
Here some product vanishes by a coincidence of the weights.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from random import Random
from typing import Any

from flint import fmpz_mat

from exacthcb.barcodes.harmonic import harmonic_barcode
from exacthcb.topology.chain_complexes import from_boundary_matrices
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import as_simplex

_TRIES = 150


def outlived_cell(weight: Fraction = Fraction(1, 2)) -> Filtration:
    """The cycle born at 1 outlives the 2-cell at 3 if the third edge has the weight 1/2, and only then."""
    return from_boundary_matrices(
        [[[1, -1, 0, 0], [0, 1, -1, -2]], [[1], [1], [-1], [1]]],
        [[0, 0], [1, 1, 1, 2], [3]],
        [None, [1, 1, weight, 1], None],
    )


def outlived_cells() -> Filtration:
    """Two of `outlived_cell`, with the weights 1/2 and 2. Ignoring and inverting them give different bars."""
    edges, rim = [[1, -1, 0, 0], [0, 1, -1, -2]], [[1], [1], [-1], [1]]
    return from_boundary_matrices(
        [_twice(edges), _twice(rim)],
        [[0, 0, 0, 0], [1, 1, 1, 2, 4, 4, 4, 5], [3, 6]],
        [None, [1, 1, Fraction(1, 2), 1, 1, 1, 2, 1], None],
    )


def _twice(matrix: list[list[int]]) -> list[list[int]]:
    zeros = [0] * len(matrix[0])
    return [row + zeros for row in matrix] + [zeros + row for row in matrix]


def outlived_cycles() -> Filtration:
    """The same for simplices: a complex with a coincidence, and a later copy with reciprocal weights."""
    edges = {(0, 1): 2, (3, 4): 1, (1, 2): 1, (0, 2): 2, (0, 3): 3, (2, 4): 4, (1, 3): 2, (1, 4): 1}
    triangles = [(1, 3, 4), (0, 1, 2), (1, 2, 4), (0, 1, 3)]
    entries: list[tuple[list[int], int]] = [([vertex], 0) for vertex in range(10)]
    weights: dict[Any, Fraction] = {}
    for shift, start, factor, power in ((0, 1, Fraction(1, 4), 1), (5, 13, Fraction(12), -1)):
        for value, simplex in enumerate([*edges, *triangles], start):
            entries.append(([vertex + shift for vertex in simplex], value))
        for (a, b), weight in edges.items():
            weights[a + shift, b + shift] = factor * Fraction(weight) ** power  # which is a decimal
    return Filtration(entries, weights=weights)


def outlived_spheres() -> Filtration:
    """The suspension of `outlived_cycles`, which has the same coincidences on triangles, in degree 2."""
    base, poles = outlived_cycles(), (10, 11)
    entries = [*(((pole,), 0) for pole in poles), *base]
    entries += [((*as_simplex(simplex), pole), value) for simplex, value in base for pole in poles]
    weights = {(*as_simplex(edge), pole): weight for edge, weight in base.weights.items() for pole in poles}
    return Filtration(entries, weights=weights)


def _random_cycle(rng: Random, boundaries: list[list[int]], edges: int) -> list[int]:
    """A sum of some cycles on the first so many edges, which need not meet. It may be 0."""
    kernel, count = fmpz_mat([row[:edges] for row in boundaries]).nullspace()
    cycle = [0] * len(boundaries[0])
    for k in range(count):
        basic = [int(kernel[j, k]) for j in range(edges)]
        factor, common = rng.choice((0, 1, -1, 1, -1, 2)), math.gcd(*basic)
        for j, entry in enumerate(basic):
            cycle[j] += factor * entry // common
    return cycle


def telling_coefficients() -> Filtration:
    """Loops a to d, with discs on a + b, a + 2b, c + d and c - d. Signs or sizes alone lose a rank."""
    discs = [[1, 1, 0, 0], [1, 2, 0, 0], [0, 0, 1, 1], [0, 0, 1, -1]]
    return from_boundary_matrices([[[0, 0, 0, 0]], discs], [[0], [1, 2, 3, 4], [5, 6, 7, 8]])


def general_cells(rng: Random) -> Filtration:
    """Numbered cells up to dimension 2. An edge may be a loop, or have a boundary such as u + v or 2u."""
    vertices, edges = rng.randint(2, 4), rng.randint(6, 10)
    boundaries = [[0] * edges for _ in range(vertices)]
    for edge in range(edges):
        boundaries[rng.randrange(vertices)][edge] += 1
        boundaries[rng.randrange(vertices)][edge] += rng.choice((-1, -1, 1))
    edge_values = sorted(rng.randint(1, 12) for _ in range(edges))
    sides = sorted(rng.randint(vertices + 1, edges) for _ in range(rng.randint(1, 5)))
    cycles = [_random_cycle(rng, boundaries, count) for count in sides]
    cell_values = [edge_values[count - 1] + rng.randint(0, 6) for count in sides]
    return from_boundary_matrices(
        [boundaries, list(zip(*cycles, strict=True))], [[0] * vertices, edge_values, cell_values]
    )


def with_powers_of_two(rng: Random, filtration: Filtration, dim: int) -> Filtration:
    """As the weights of this degree. Floats hold them exactly."""
    weights = {cell: Fraction(2) ** rng.randint(-1, 1) for cell in filtration.simplices(dim)}
    return Filtration(filtration, weights=weights)


def with_coincidence(rng: Random, make: Callable[[], Filtration], dim: int) -> Filtration:
    """One of the filtrations that `make` gives, with weights that change its bars if inverted or ignored.

    If none is found soon, the last try is returned.
    """
    for _ in range(_TRIES):
        plain = make()
        weighted = with_powers_of_two(rng, plain, dim)
        inverted = Filtration(plain, weights={cell: 1 / w for cell, w in weighted.weights.items()})
        bars = harmonic_barcode(weighted, dim).intervals()
        if all(harmonic_barcode(other, dim).intervals() != bars for other in (inverted, plain)):
            break
    return weighted

"""An image with a mirror symmetry has the bars of its two halves, given certain weights.

Neither half has the symmetry, which would make the equations of a cycle repeat each other. See certified.md,
§13.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import product
from typing import cast

import numpy as np

from exacthcb.algebra.modular.residues import Indices
from exacthcb.barcodes.methods.certified.degree import boundary_rows
from exacthcb.limits import Limits
from exacthcb.topology.chain_complexes import from_boundary_matrices
from exacthcb.topology.cubical import Cubes
from exacthcb.topology.filtration import Filtration, facet_positions
from exacthcb.topology.pairing import Pairing


def mirror_axes(filtration: Filtration) -> list[int]:
    """The axes of an image whose reversal changes no value. A periodic axis, of even length, never counts."""
    vertices = filtration.layer(0).simplices
    if not isinstance(vertices, Cubes) or filtration.weights:
        return []
    grid = np.full(vertices.position.shape, -1)
    for cubes, levels in map(filtration.layer, range(filtration.dimension + 1)):
        grid.ravel()[cast("Cubes", cubes).places] = levels
    axes = [axis for axis, length in enumerate(grid.shape) if length % 2 and length > 1]
    return [axis for axis in axes if (grid == np.flip(grid, axis)).all()]


def _cells_of_part(cubes: Cubes, is_even: dict[int, bool]) -> tuple[Indices, list[Fraction]]:
    """Their places in the layer, and their weights."""
    points = np.unravel_index(cubes.places, cubes.position.shape)
    is_own, doublings = np.ones(len(cubes), bool), np.zeros(len(cubes), int)
    for axis in is_even:
        middle = cubes.position.shape[axis] // 2
        is_on_mirror = points[axis] == middle
        if middle % 2:  # these cubes cross the mirror
            is_own &= (points[axis] < middle) == is_even[axis]
            doublings += is_on_mirror
        else:  # these cubes lie in it
            is_own &= (points[axis] <= middle) == is_even[axis]
            doublings -= is_on_mirror
    weights = {k: Fraction(2) ** k for k in np.unique(doublings).tolist()}
    return np.flatnonzero(is_own), [weights[k] for k in doublings[is_own].tolist()]


def _part(
    filtration: Filtration, is_even: dict[int, bool], limits: Limits
) -> tuple[Filtration, list[Indices]]:
    """With the places that its cells have in the whole, for each dimension."""
    places: list[Indices] = []
    matrices, values, weights = [], [], []
    for dim in range(filtration.dimension + 1):
        cubes, levels = filtration.layer(dim)
        own, own_weights = _cells_of_part(cast("Cubes", cubes), is_even)
        if dim:
            rows = boundary_rows(facet_positions(filtration, dim), filtration.count(dim - 1), own.tolist())
            matrices.append(rows[:, places[-1]].T.astype(int))
        places.append(own)
        values.append([filtration.value_at(levels[place]) for place in own.tolist()])
        weights.append(own_weights)
    return from_boundary_matrices(matrices, values, weights, limits=limits), places


def pairs_by_parts(
    filtration: Filtration,
    dim: int,
    axes: Sequence[int],
    pairs_of: Callable[[Filtration], Pairing],
    limits: Limits,
) -> Pairing:
    """Pairs with the values of the bars. Their cells are not those of the filtration's own pairing."""
    pairs: dict[int, int | None] = {}
    for sides in product([True, False], repeat=len(axes)):
        part, places = _part(filtration, dict(zip(axes, sides, strict=True)), limits)
        for cell, coface in pairs_of(part).items():
            pairs[int(places[dim][cell])] = None if coface is None else int(places[dim + 1][coface])
    return pairs

"""What the search by dissection is given: the matrices of a degree, its levels, and a prime."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from exacthcb.algebra.modular.residues import Mask, Matrix, Sparse, UnluckyPrime, usable_primes
from exacthcb.barcodes.guards.corner_cycles import CornerGuard
from exacthcb.barcodes.methods.certified.degree import Degree
from exacthcb.barcodes.methods.certified.dissection.ordering import places_of
from exacthcb.barcodes.methods.certified.dissection.search import LONGEST_SUM
from exacthcb.barcodes.methods.certified.relations import orientations
from exacthcb.topology.filtration import Filtration


class Problem(NamedTuple):
    """All that a worker needs. `places` and `is_negated` need no trust."""

    degree: Degree
    q: int
    equations: Sparse  # modulo q
    places: Matrix
    is_negated: Mask
    guard: CornerGuard


def problems(
    filtration: Filtration, dim: int, degree: Degree, with_cells: bool, primes: Sequence[int] = ()
) -> Iterator[Problem]:
    """For the given primes and then two more, since two that fail are seldom mere bad luck.

    `with_cells`, each cell gets a level of its own. The cofaces of a value go before its simplices, so that
    a bar of length zero is never alive. See certified.md, §12.
    """
    levels = np.array(filtration.layer(dim).levels, np.intp)
    coface_levels = np.array(filtration.layer(dim + 1).levels, np.intp)
    if with_cells:
        levels, coface_levels = (
            np.arange(len(levels)) + np.searchsorted(coface_levels, levels, "right"),
            np.arange(len(coface_levels)) + np.searchsorted(levels, coface_levels, "left"),
        )
    simplices, cofaces = np.array(degree.simplices, np.intp), np.array(degree.cofaces, np.intp)
    degree = replace(degree, levels=levels[simplices], coface_levels=coface_levels[cofaces])
    places = places_of(filtration.layer(dim).simplices, degree)
    is_negated = orientations(degree) < 0
    for q in chain(primes, islice(usable_primes(LONGEST_SUM), 2)):
        try:
            equations = degree.equations_modulo(q)
        except UnluckyPrime:  # it divides a weight
            continue
        guard = CornerGuard(filtration, dim, simplices, degree.levels, coface_levels, q)
        yield Problem(degree, q, equations, places, is_negated, guard)

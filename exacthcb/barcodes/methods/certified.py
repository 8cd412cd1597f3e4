"""The harmonic pairing as a rank profile, proved over the rationals. See certified.md, §1 and §2."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

import numpy as np
from scipy.sparse import csr_array

from exacthcb.algebra.modular.rank_profile import Stacked, rank_profile
from exacthcb.algebra.modular.residues import Indices, Sparse, integer_product
from exacthcb.barcodes.methods import costs
from exacthcb.barcodes.methods.windows import Degree, identity, integer_columns, windowed_pairs
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.progress import track
from exacthcb.topology.filtration import Filtration, facet_positions
from exacthcb.topology.pairing import Pairing, cohomology, opening_cycles, ordinary_pairing, relevant_pairs
from exacthcb.topology.simplex import signed


def _boundary_rows(filtration: Filtration, dim: int, simplices: Sequence[int]) -> Sparse:
    """A row ∂σ for each of these simplices of this dimension."""
    faces = facet_positions(filtration, dim)
    signs = np.tile([float(sign) for _, sign in signed(range(dim + 1))], len(simplices))
    columns = np.fromiter(chain.from_iterable(faces[s] for s in simplices), np.intp, len(signs))
    starts = np.arange(0, len(signs) + 1, dim + 1)
    return csr_array((signs, columns, starts), shape=(len(simplices), filtration.count(dim - 1)))


def _blocks(matrix: Sparse) -> list[Indices]:
    """The rows, in groups that share no column."""
    height = matrix.shape[0]
    if height <= costs.SPLIT_ABOVE:
        return [np.arange(height)]
    from scipy.sparse import bmat
    from scipy.sparse.csgraph import connected_components

    _, component = connected_components(bmat([[None, matrix], [matrix.T, None]]), directed=False)
    group = costs.groups(np.bincount(component[:height]))[component[:height]]
    order = np.argsort(group, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(group[order])) + 1)


def _at_once(
    filtration: Filtration, dim: int, ordinary: Pairing, limits: Limits, primes: Sequence[int]
) -> dict[int, int | None]:
    """The pairs of all these positive simplices, from the matrix M = D·Z."""
    positive, cofaces = list(ordinary), sorted(c for c in ordinary.values() if c is not None)
    pairs: dict[int, int | None] = dict.fromkeys(positive)
    if not cofaces:
        return pairs
    cycles = integer_columns(list(opening_cycles(filtration, dim, positive)), filtration.count(dim))
    matrix = integer_product(_boundary_rows(filtration, dim + 1, cofaces), cycles)
    for rows in track(_blocks(matrix), "finding and proving the pairing"):
        columns = np.unique(matrix[rows].indices)
        costs.check_memory(0, len(columns), dim, limits)
        block = Stacked(csr_array((0, len(columns))), matrix[rows][:, columns], identity(len(columns)))
        pairs.update((positive[columns[j]], cofaces[rows[i]]) for j, i in rank_profile(block, primes).items())
    return pairs


def _by_windows(
    filtration: Filtration,
    dim: int,
    simplices: list[int],
    limits: Limits,
    primes: Sequence[int],
    window: int | None,
) -> dict[int, int | None]:
    """For simplices that share no face with the others."""
    ordinary, cocycles = cohomology(filtration, dim)
    levels, coface_levels = filtration.layer(dim).levels, filtration.layer(dim + 1).levels
    ended_face = {simplex: face for face, simplex in ordinary_pairing(filtration, dim - 1).items()}
    negative = [i for i, simplex in enumerate(simplices) if simplex not in ordinary]
    cofaces = sorted(coface for simplex in simplices if (coface := ordinary.get(simplex)) is not None)
    never = filtration.level(None) + 1
    deaths = {
        s: never if (c := ordinary[s]) is None else coface_levels[c] for s in simplices if s in ordinary
    }
    lasting = [simplex for simplex, death in deaths.items() if levels[simplex] < death]
    degree = Degree(
        levels=np.array([levels[simplex] for simplex in simplices], np.intp),
        coface_levels=np.array([coface_levels[coface] for coface in cofaces], np.intp),
        boundaries=_boundary_rows(filtration, dim, simplices)[
            :, [ended_face[simplices[i]] for i in negative]
        ],
        coboundaries=_boundary_rows(filtration, dim + 1, cofaces)[:, simplices],
        negative=np.array(negative, np.intp),
        classes=integer_columns([cocycles[s] for s in lasting], len(levels))[simplices],
        class_births=np.array([levels[simplex] for simplex in lasting], np.intp),
        class_deaths=np.array([deaths[simplex] for simplex in lasting], np.intp),
    )
    cuts = costs.cuts(filtration, dim, degree, limits, window)
    pairs = windowed_pairs(degree, cuts, window or costs.LARGE_TIE, primes)
    return {simplices[i]: None if j is None else cofaces[j] for i, j in pairs.items()}


def certified_pairing(
    filtration: Filtration,
    dim: int,
    limits: Limits = DEFAULT_LIMITS,
    primes: Sequence[int] = (),
    whole: bool = False,
    window: int | None = None,
) -> Pairing:
    """The pair of each bar of positive length, or the `whole` pairing.

    For checks of this method: `primes` are tried first, and `window` forces windows of about that size.
    Raises `TooLargeForFloats` if the coefficients of the ordinary reduction are too large to be carried.
    """
    ordinary = ordinary_pairing(filtration, dim) if whole else relevant_pairs(filtration, dim)
    if whole or dim == 0 or not ordinary or not (window or costs.prefers_windows(ordinary)):
        return _at_once(filtration, dim, ordinary, limits, primes)
    pairs: dict[int, int | None] = {}
    for simplices in _blocks(_boundary_rows(filtration, dim, range(max(ordinary) + 1))):
        pairs |= _by_windows(filtration, dim, simplices.tolist(), limits, primes, window)
    return pairs

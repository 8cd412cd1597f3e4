"""The pairing as the rank profile of M = D·Z, proved over the rationals. See docs/certified.md."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse import csc_array, csr_array

from exacthcb.algebra.lifting import MinorBound, log_roots
from exacthcb.algebra.modular import Indices, check_exact
from exacthcb.algebra.rank_profile import memory_needed, rank_profile
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.topology.filtration import Filtration, facet_positions
from exacthcb.topology.pairing import Pairing, opening_cycles, ordinary_pairing, relevant_pairs

_SPLIT_ABOVE = 3000  # rows; a smaller matrix is eliminated sooner than its blocks are found
_GROUP = 256  # small blocks are taken together, up to about this many rows


def _cycle_matrix(filtration: Filtration, dim: int, positive: list[int]) -> tuple[Any, list[int]]:
    """Z, a column for each positive simplex, and the factor that made each column integral."""
    entries: list[int] = []
    simplices: list[int] = []
    starts, scales = [0], []
    for cycle in opening_cycles(filtration, dim, positive):
        scales.append(math.lcm(*[int(x.q) for x in cycle.values()]))
        entries += [int((x * scales[-1]).p) for x in cycle.values()]
        simplices += cycle
        starts.append(len(entries))
    check_exact(dim + 2, 1, max(map(abs, entries)))
    shape = filtration.count(dim), len(positive)
    return csc_array((np.array(entries, dtype=np.int64), simplices, starts), shape=shape), scales


def _coboundary_rows(filtration: Filtration, dim: int, negative: list[int]) -> Any:
    """D, a row ∂τ for each of these (dim+1)-simplices."""
    faces = facet_positions(filtration, dim + 1)
    signs = np.tile((-1) ** np.arange(dim + 2, dtype=np.int64), len(negative))
    starts = np.arange(0, len(signs) + 1, dim + 2)
    shape = len(negative), filtration.count(dim)
    return csr_array((signs, np.ravel([faces[coface] for coface in negative]), starts), shape=shape)


def _blocks(matrix: Any) -> list[tuple[Indices, Indices]]:
    """Rows and columns of submatrices that hold every entry and share no row or column."""
    height = matrix.shape[0]
    if height <= _SPLIT_ABOVE:
        return [(np.arange(height), np.unique(matrix.indices))]
    from scipy.sparse import bmat
    from scipy.sparse.csgraph import connected_components

    _, component = connected_components(bmat([[None, matrix], [matrix.T, None]]), directed=False)
    sizes = np.bincount(component[:height])
    group = np.where(
        sizes >= _GROUP, -1 - np.arange(len(sizes)), np.cumsum(sizes * (sizes < _GROUP)) // _GROUP
    )
    of_row = group[component[:height]]
    parts = [np.flatnonzero(of_row == label) for label in np.unique(of_row)]
    return [(rows, np.unique(matrix[rows].indices)) for rows in parts]


def minor_bounds(
    filtration: Filtration, dim: int, cycles: Any, scales: Sequence[int], height: int
) -> tuple[MinorBound, MinorBound]:
    """Bounds for the columns and the rows of D·cycles, from the short rows of the stacked matrix S.

    A minor of D·Z is at most a minor of S times the cycles' scales. That minor of S has a row of
    length √(dim+2) for each row of the first, and a row of ∂_dim for each negative simplex in use.
    """
    used = np.unique(cycles.indices).tolist()
    faces = facet_positions(filtration, dim)
    squares = Counter(face for simplex in used for face in faces[simplex])
    constant = int(log_roots(n for _, n in squares.most_common(len(used) - len(scales))).sum())
    coface = int(log_roots([dim + 2])[0])
    scaling = log_roots(0 if scale == 1 else scale * scale for scale in scales)
    return MinorBound(constant, scaling + coface), MinorBound(
        constant + int(scaling.sum()), np.full(height, coface)
    )


def certified_pairing(
    filtration: Filtration,
    dim: int,
    limits: Limits = DEFAULT_LIMITS,
    primes: Sequence[int] = (),
    whole: bool = False,
) -> Pairing:
    """Every pair up to the last death, or the `whole` pairing. `primes` are tried first.

    Raises `OverflowError` if the cycles' coefficients are too large for float64 to carry.
    """
    ordinary = (ordinary_pairing if whole else relevant_pairs)(filtration, dim)
    positive, negative = list(ordinary), sorted(c for c in ordinary.values() if c is not None)
    pairs: dict[int, int | None] = dict.fromkeys(positive)
    if not negative:
        return pairs
    cycles, scales = _cycle_matrix(filtration, dim, positive)
    matrix = csr_array(_coboundary_rows(filtration, dim, negative) @ cycles)
    matrix.eliminate_zeros()
    blocks = _blocks(matrix)
    height, width = max(((len(r), len(c)) for r, c in blocks), key=lambda shape: memory_needed(*shape))
    limits.check_memory(memory_needed(height, width), f"degree {dim}, with a {height:,} × {width:,} matrix,")
    for rows, columns in blocks:
        by_columns, by_rows = minor_bounds(
            filtration, dim, cycles[:, columns], [scales[j] for j in columns], len(rows)
        )
        pivots = rank_profile(matrix[rows][:, columns], [by_columns], [by_rows], primes)
        pairs.update((positive[j], negative[i]) for i, j in zip(rows, columns[pivots], strict=True))
    return pairs

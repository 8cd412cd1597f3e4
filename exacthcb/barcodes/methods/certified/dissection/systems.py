"""Equations modulo a prime, and the two steps that eliminate unknowns from them. See certified.md, §10.

There is an unknown for each simplex, born at its level. There is an equation for each face, of level -1, and
for each coface, of its level. Each step takes some unknowns away, gives each its bar, and leaves a system
that has the other bars.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from exacthcb.algebra.modular.residues import (
    Indices,
    Mask,
    Matrix,
    Sparse,
    centre,
    integer_product,
)
from exacthcb.barcodes.methods.certified.dissection.row_spaces import NONE, reduce_rows, subtract_product
from exacthcb.errors import SelfCheckError

NEVER = 2**31 - 1  # the level at which an endless bar dies


class Block(NamedTuple):
    """Some equations, with their `levels`. `entries` has a row for each of their unknowns."""

    levels: Indices
    unknowns: Indices
    entries: Matrix


class SparseSystem(NamedTuple):
    """The rows of a sparse `matrix`, in the order of their `levels`, and the equations of some `blocks`.

    `unknowns` lists in order all simplices that are left, and the matrix has a column for each.
    """

    matrix: Sparse
    levels: Indices
    unknowns: Indices
    blocks: Sequence[Block] = ()


class Elimination(NamedTuple):
    """The bars of the `unknowns` that were eliminated. The rest lets `supports` solve for those unknowns.

    Their values are basis·(y − forced·x), where x has the values of the `others`, and y is zero but for the
    bars that are wanted. Without a `basis`, it is the identity.
    """

    unknowns: Indices
    births: Indices
    deaths: Indices
    others: Indices
    forced: Matrix | Sparse
    basis: Matrix | None = None


def of_matrix(
    matrix: Sparse, levels: Indices, unknowns: Indices, blocks: Sequence[Block] = ()
) -> SparseSystem:
    """Without the equations that have no term."""
    matrix.eliminate_zeros()
    used = np.flatnonzero(np.diff(matrix.indptr))
    starts = np.append(matrix.indptr[used], matrix.indptr[-1])
    shorter = csr_array((matrix.data, matrix.indices, starts), shape=(len(used), len(unknowns)))
    return SparseSystem(shorter, levels[used], unknowns, blocks)


def _without_zeros(levels: Indices, unknowns: Indices, entries: Matrix) -> Block:
    used = np.flatnonzero(entries.any(axis=0))
    return Block(levels[used], unknowns, entries.take(used, axis=1))


def before(system: SparseSystem, stop: int) -> SparseSystem:
    """With the simplices from `stop` on set to zero."""
    count = int(np.searchsorted(system.unknowns, stop))
    blocks = []
    for block in system.blocks:
        is_early = block.unknowns < stop
        if is_early.all():
            blocks.append(block)
        elif is_early.any():
            blocks.append(_without_zeros(block.levels, block.unknowns[is_early], block.entries[is_early]))
    return of_matrix(system.matrix[:, :count], system.levels, system.unknowns[:count], blocks)


def uses_by_blocks(system: SparseSystem) -> Indices:
    """For each unknown, the number of blocks that have it."""
    held = np.concatenate([system.unknowns[:0], *(block.unknowns for block in system.blocks)])
    return np.bincount(np.searchsorted(system.unknowns, held), minlength=len(system.unknowns))


class Entries(NamedTuple):
    """Those of a sparse matrix, in its own order."""

    rows: Indices
    columns: Indices
    may_pivot: Mask


def entries_of(system: SparseSystem, births: Indices) -> Entries:
    """A pivot is first in its row and in its column, up to ties, and no block has its unknown.

    Equations that enter by the birth of an unknown count as tied for it.
    """
    matrix = system.matrix
    rows, columns = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr)), matrix.indices
    levels = system.levels[rows]
    earliest = np.full(matrix.shape[1], NEVER)
    np.minimum.at(earliest, columns, levels)
    is_first_equation = levels <= np.maximum(earliest, births)[columns]
    is_first_unknown = births[columns] == np.minimum.reduceat(births[columns], matrix.indptr[:-1])[rows]
    return Entries(
        rows, columns, is_first_equation & is_first_unknown & (uses_by_blocks(system) == 0)[columns]
    )


def _inverses(residues: Matrix, q: int) -> Matrix:
    distinct, places = np.unique(residues, return_inverse=True)
    return centre(np.array([pow(int(x), -1, q) for x in distinct.tolist()], np.float64), q)[places]


def eliminate_sparse(
    system: SparseSystem, births: Indices, entries: Entries, chosen: Indices, q: int
) -> tuple[SparseSystem, Elimination]:
    """Solves the equation of each chosen entry for its unknown, and substitutes all of those at once."""
    chosen = chosen[np.argsort(entries.columns[chosen])]
    rows, columns, matrix = entries.rows[chosen], entries.columns[chosen], system.matrix
    is_kept = np.ones(matrix.shape[1], bool)
    is_kept[columns] = False
    pivot_rows = matrix[rows]
    is_diagonal = len(chosen) == np.count_nonzero(~is_kept) == np.count_nonzero(~is_kept[pivot_rows.indices])
    if not (is_diagonal and entries.may_pivot[chosen].all()):
        raise SelfCheckError.because("the search by dissection was given pivots that are none")
    forced = pivot_rows[:, np.flatnonzero(is_kept)]
    forced.data = centre(
        forced.data * np.repeat(_inverses(matrix.data[chosen], q), np.diff(forced.indptr)), q
    )
    matrix = integer_product(matrix, _substitution(forced, is_kept))
    centre(matrix.data, q)
    kept = system.unknowns[is_kept]
    step = Elimination(system.unknowns[columns], births[columns], system.levels[rows], kept, forced)
    return of_matrix(matrix, system.levels, kept, system.blocks), step


def _substitution(forced: Sparse, is_kept: Mask) -> Sparse:
    """Each unknown in terms of those that are kept: as itself, or as the negative of its row of `forced`."""
    lengths = np.ones(len(is_kept), np.intp)
    lengths[~is_kept] = np.diff(forced.indptr)
    is_solved = np.repeat(~is_kept, lengths)
    data, columns = np.ones(len(is_solved)), np.empty(len(is_solved), forced.indices.dtype)
    data[is_solved], columns[is_solved] = -forced.data, forced.indices
    columns[~is_solved] = np.arange(forced.shape[1])
    starts = np.append(0, np.cumsum(lengths)).astype(columns.dtype)
    return csr_array((data, columns, starts), shape=(len(is_kept), forced.shape[1]))


def eliminate_dense(block: Block, is_chosen: Mask, births: Indices, q: int) -> tuple[Block, Elimination]:
    """The chosen unknowns have these `births`, and no other is born sooner. No other block or row has one.

    Each is reduced by those before it, and then its earliest equation ends its bar. Those equations are
    cleared from the other unknowns.
    """
    own, others = block.entries[is_chosen], block.entries[~is_chosen]
    order, height = np.argsort(block.levels, kind="stable"), len(block.levels)
    reduced = np.hstack([own.take(order, axis=1), np.eye(len(own))])
    earliest = reduce_rows(reduced, q)
    dies = earliest < height
    ending = order[earliest[dies]]
    deaths, forced = np.full(len(own), NEVER), np.zeros((len(others), len(own)))
    deaths[dies], forced[:, dies] = block.levels[ending], others.take(ending, axis=1)
    subtract_product(others, forced, reduced.take(np.argsort(order), axis=1), q)
    kept, basis = block.unknowns[~is_chosen], reduced[:, height:].T.copy()
    recorded = forced.T.astype(np.float32)  # it takes the most memory, and a residue is below 2^24
    step = Elimination(block.unknowns[is_chosen], births, deaths, kept, recorded, basis)
    return _without_zeros(block.levels, kept, others), step


def without_implied(block: Block, q: int) -> Block:
    """Without the equations that follow from earlier ones."""
    order = np.argsort(block.levels, kind="stable")
    pivots = reduce_rows(block.entries.take(order, axis=1), q)
    needed = order[pivots[pivots != NONE]]
    return Block(block.levels[needed], block.unknowns, block.entries.take(needed, axis=1))


def stacked(blocks: Sequence[Block], unknowns: Indices) -> Block:
    """All their equations, on these unknowns in order."""
    levels = np.concatenate([block.levels for block in blocks])
    entries, start = np.zeros((len(unknowns), len(levels))), 0
    for block in blocks:
        stop = start + len(block.levels)
        entries[np.searchsorted(unknowns, block.unknowns), start:stop] = block.entries
        start = stop
    return Block(levels, unknowns, entries)

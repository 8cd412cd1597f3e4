"""The bars modulo a prime, by halving the range of levels and dissecting space. See certified.md, §10."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from exacthcb.algebra.modular.residues import Indices, Mask, Matrix
from exacthcb.barcodes.methods.certified.dissection import ordering, systems
from exacthcb.barcodes.methods.certified.dissection.systems import Block, Elimination, SparseSystem

LONGEST_SUM = 8000  # of products of residues, which gives primes of about 2^21


class LevelRange(NamedTuple):
    """The steps that eliminate the simplices up to level `last`. Those up to `first` count as born there."""

    first: int
    last: int
    steps: Sequence[Elimination]


class _Parts(NamedTuple):
    """Some rows of a system's sparse matrix, and some blocks."""

    rows: Indices
    blocks: list[Block]


class _Dissection:
    """Merges the equations into ever larger blocks. An old unknown goes once all its equations are in one."""

    def __init__(self, search: Search, system: SparseSystem, first: int) -> None:
        self.search, self.system, self.first = search, system, first
        self.uses = np.zeros(len(search.births), np.intp)  # by the rows and the blocks that are left
        terms = np.bincount(system.matrix.indices, minlength=len(system.unknowns))
        self.uses[system.unknowns] = terms + systems.uses_by_blocks(system)
        self.is_gone = np.zeros(len(search.births), bool)
        self.cuts = ordering.Cuts(system, search.places)

    def _merged(self, parts: _Parts, must: bool) -> Block | None:
        system, search = self.system, self.search
        rows = system.matrix[parts.rows]
        terms = system.unknowns[rows.indices]
        unknowns, uses = np.unique(
            np.concatenate([terms, *(block.unknowns for block in parts.blocks)]), return_counts=True
        )
        is_complete = (uses == self.uses[unknowns]) & (search.births[unknowns] <= self.first)
        if not must and not ordering.is_quiet(parts.blocks, rows, is_complete):
            return None
        own, places = np.unique(terms, return_inverse=True)
        entries = np.zeros((len(own), len(parts.rows)))
        entries[places, np.repeat(np.arange(len(parts.rows)), np.diff(rows.indptr))] = rows.data
        block = systems.stacked([Block(system.levels[parts.rows], own, entries), *parts.blocks], unknowns)
        self.uses[unknowns] += 1 - uses
        self.is_gone[unknowns[is_complete]] = True
        block = search.eliminated(block, is_complete, self.first)
        return systems.without_implied(block, search.q) if ordering.is_tall(block) else block

    def dissected(self, numbers: Indices, must: bool) -> _Parts:
        """The rows and then the blocks are numbered from 0. If it `must`, it merges these into one block."""
        height = self.system.matrix.shape[0]
        is_left = self.cuts.halves(numbers)
        if is_left is None:
            blocks = [self.system.blocks[k - height] for k in numbers[numbers >= height].tolist()]
            parts = _Parts(numbers[numbers < height], blocks)
        else:
            left, right = (self.dissected(numbers[is_left == side], must) for side in (True, False))
            parts = _Parts(np.concatenate([left.rows, right.rows]), left.blocks + right.blocks)
            if len(parts.rows) or len(parts.blocks) > 2:
                return parts
        block = self._merged(parts, must)
        if block is None:
            return parts
        return _Parts(numbers[:0], [block] if len(block.unknowns) else [])

    def result(self, must: bool) -> SparseSystem:
        system = self.system
        rows, blocks = self.dissected(np.arange(system.matrix.shape[0] + len(system.blocks)), must)
        rows, is_kept = np.sort(rows), ~self.is_gone[system.unknowns]
        matrix = system.matrix[rows][:, np.flatnonzero(is_kept)]
        return SparseSystem(matrix, system.levels[rows], system.unknowns[is_kept], blocks)


class Search:
    """`births` has the level of each simplex, and `places` a point in space for each, to dissect by."""

    def __init__(self, births: Indices, places: Matrix, q: int) -> None:
        self.births, self.places, self.q = births, places, q
        self.steps: list[Elimination] = []  # on the way to the present range

    def eliminated(self, block: Block, is_chosen: Mask, first: int) -> Block:
        """As `eliminate_dense`, but so few unknowns at a time that every sum is exact."""
        while is_chosen.any():
            now = is_chosen & (np.cumsum(is_chosen) <= LONGEST_SUM)
            births = np.maximum(self.births[block.unknowns[now]], first)
            block, step = systems.eliminate_dense(block, now, births, self.q)
            self.steps.append(step)
            is_chosen = is_chosen[~now]
        return block

    def _after_cheap_pivots(self, system: SparseSystem, first: int) -> SparseSystem:
        rounds = ordering.Rounds()
        while system.matrix.nnz and rounds.go_on(system):
            births = np.maximum(self.births[system.unknowns], first)
            entries = systems.entries_of(system, births)
            if len(chosen := rounds.pivots(system, entries)):
                system, step = systems.eliminate_sparse(system, births, entries, chosen, self.q)
                self.steps.append(step)
        return system

    def _eliminate_all(self, system: SparseSystem, first: int) -> None:
        """The old unknowns by dissection, and then the others, in order."""
        system = _Dissection(self, system, first).result(must=True)
        nothing = Block(system.levels[:0], system.unknowns[:0], np.zeros((0, 0)))
        block = systems.stacked([nothing, *system.blocks], system.unknowns)
        while len(block.unknowns):
            block = self.eliminated(block, np.arange(len(block.unknowns)) < ordering.AT_ONCE, first)

    def ranges(self, system: SparseSystem, first: int, last: int) -> Iterator[LevelRange]:
        """Ranges that cover these levels, in order. The steps of each hold until the next is asked for."""
        known = len(self.steps)
        system = systems.before(system, int(np.searchsorted(self.births, last, "right")))
        system = self._after_cheap_pivots(system, first)
        middle = ordering.middle_level(self.births[system.unknowns], first)
        if middle is not None and first < middle <= last:
            system = _Dissection(self, system, first).result(must=False)
            yield from self.ranges(system, first, middle - 1)
            yield from self.ranges(system, middle, last)
        else:
            self._eliminate_all(system, first)
            yield LevelRange(first, last, self.steps)
        del self.steps[known:]

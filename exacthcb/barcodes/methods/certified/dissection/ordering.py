"""The order of the search by dissection: its pivots, its halves and its ranges. Nothing here is trusted."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse import bmat, csr_array
from scipy.sparse.csgraph import dijkstra

from exacthcb.algebra.modular.residues import Indices, Mask, Matrix, Sparse
from exacthcb.barcodes.methods.certified.degree import Degree
from exacthcb.barcodes.methods.certified.dissection.systems import Block, Entries, SparseSystem
from exacthcb.topology.cubical import Cubes

NEW = 1400  # unknowns of a range that is not halved
AT_ONCE = 192  # of those, in one dense step
BOX = 200  # equations of a part of space that is not halved
_MOST_FILL = 200  # entries that one sparse pivot may touch
_YIELD = 0.04  # the share of the unknowns that makes a round of sparse pivots worth doing
_TALL = 1.1  # equations to each unknown, above which the implied ones are dropped
_GROWTH, _GROWTH_OF_ROWS = 1.3, 4  # how far a merged block may outgrow its blocks, and its rows
_LANDMARKS = 6


def places_of(cells: Sequence[Any], degree: Degree) -> Matrix:
    """A point for each simplex: its place in an image, or else by its distances from a few far ones."""
    if isinstance(cells, Cubes):
        on_the_grid = np.unravel_index(cells.places[np.array(degree.simplices)], cells.position.shape)
        return np.column_stack(on_the_grid).astype(np.float64)
    incidence, count = abs(degree.equations), len(degree.levels)
    graph: Any = bmat([[None, incidence], [incidence.T, None]], "csr")
    distances: list[Any] = []
    nearest = np.arange(count)
    for _ in range(1 + _LANDMARKS):
        found = dijkstra(graph, indices=[int(nearest.argmax())], unweighted=True)[0, :count]
        distances.append(np.nan_to_num(found, posinf=-1))
        nearest = np.min(distances[1:] or distances, axis=0)
    points = np.column_stack(distances[1:])
    points -= points.mean(axis=0)
    principal: Matrix = points @ np.linalg.svd(points, full_matrices=False)[2][:3].T
    return principal


def middle_level(births: Indices, first: int) -> int | None:
    """Where the second half of a range starts; None if the range is small enough."""
    new = births[births > first]
    return int(new[len(new) // 2]) if len(new) > NEW else None


class Cuts:
    """Cuts through the parts of a system, which are its rows and then its blocks."""

    def __init__(self, system: SparseSystem, places: Matrix) -> None:
        matrix, held = system.matrix, [np.searchsorted(system.unknowns, b.unknowns) for b in system.blocks]
        lengths = np.concatenate([np.diff(matrix.indptr), list(map(len, held))]).astype(np.intp)
        unknowns, starts = np.concatenate([matrix.indices, *held]), np.append(0, np.cumsum(lengths))
        self.parts = csr_array((np.ones(len(unknowns)), unknowns, starts), (len(lengths), matrix.shape[1]))
        centres = self.parts @ places[system.unknowns] / lengths[:, None]
        self.centres = np.column_stack(
            [centres, centres[:, 0] + centres[:, -1], centres[:, 0] - centres[:, -1]]
        )
        self.sizes = np.where(np.arange(len(lengths)) < matrix.shape[0], 1, lengths)

    def halves(self, numbers: Indices) -> Mask | None:
        """Which of these parts lie on one side of a cut that few unknowns cross; None if they are few."""
        sizes, centres = self.sizes[numbers], self.centres[numbers]
        if len(numbers) < 2 or sizes.sum() <= BOX:
            return None
        own = self.parts[numbers]
        by_unknown = np.argsort(own.indices)
        users = np.repeat(np.arange(len(numbers)), np.diff(own.indptr))[by_unknown]
        starts = np.flatnonzero(np.diff(own.indices[by_unknown], prepend=-1))
        best, is_left, ranks = np.inf, np.zeros(len(numbers), bool), np.empty_like(numbers)
        for axis in centres.T:
            order = np.argsort(axis)
            ranks[order] = np.arange(len(order))
            used = ranks[users]
            lows, highs = np.minimum.reduceat(used, starts), np.maximum.reduceat(used, starts)
            crossing = np.cumsum(
                np.bincount(lows, minlength=len(order)) - np.bincount(highs, minlength=len(order))
            )
            shares = np.cumsum(sizes[order])[:-1] / sizes.sum()
            costs = (crossing[:-1] + 5) / (shares * (1 - shares))
            if costs.min() < best:
                best, is_left = costs.min(), ranks <= costs.argmin()
        return is_left


def is_quiet(blocks: Sequence[Block], rows: Sparse, is_complete: Mask) -> bool:
    """Whether merging these leaves a block that is hardly larger than they are."""
    gone = int(is_complete.sum())
    left, equations = len(is_complete) - gone, rows.shape[0] + sum(len(block.levels) for block in blocks)
    size = left * min(max(0, equations - gone), _TALL * left)
    return bool(size <= _GROWTH * sum(block.entries.size for block in blocks) + _GROWTH_OF_ROWS * rows.nnz)


def is_tall(block: Block) -> bool:
    return len(block.levels) > _TALL * len(block.unknowns) + 50


def _cheapest(keys: Any, groups: Indices, size: int) -> Mask:
    least = np.full(size, np.inf)
    np.minimum.at(least, groups, keys)
    return np.asarray(keys == least[groups])


def _without_clashes(keys: Any, first: Indices, second: Indices) -> Mask:
    """Many candidates of which no two clash, the cheap ones first. This is Luby's algorithm."""
    is_cheaper = keys[first] < keys[second]
    cheap, dear = np.where(is_cheaper, first, second), np.where(is_cheaper, second, first)
    is_open, is_chosen = np.ones(len(keys), bool), np.zeros(len(keys), bool)
    for _ in range(4):
        wins = is_open.copy()
        wins[dear] = False
        is_chosen |= wins
        is_open[wins] = is_open[dear[wins[cheap]]] = False
        remains = is_open[cheap] & is_open[dear]
        cheap, dear = cheap[remains], dear[remains]
    return is_chosen


class Rounds:
    """Rounds of sparse pivots. Dearer ones are allowed as the cheap ones run out."""

    def __init__(self) -> None:
        self.most_fill, self.is_over, self.random = min(4, _MOST_FILL), False, np.random.default_rng(0)

    def go_on(self, system: SparseSystem) -> bool:
        return not self.is_over and 2 * len(system.unknowns) > BOX

    def pivots(self, system: SparseSystem, entries: Entries) -> Indices:
        """Entries that make a diagonal submatrix."""
        (rows, columns, may_pivot), (height, width) = entries, system.matrix.shape
        terms = np.bincount(columns, minlength=width)
        found = np.flatnonzero(may_pivot)
        fill = (np.diff(system.matrix.indptr) - 2)[rows[found]] * (terms - 2)[columns[found]]
        found, fill = found[fill <= self.most_fill], fill[fill <= self.most_fill]
        keys = np.maximum(fill, -1) + 1.5 * self.random.random(len(found))
        for groups, size in ((columns, width), (rows, height)):
            is_best = _cheapest(keys, groups[found], size)
            found, keys = found[is_best], keys[is_best]
        of_row, of_column = np.full(height, -1), np.full(width, -1)
        of_row[rows[found]] = of_column[columns[found]] = np.arange(len(found))
        first, second = of_row[rows], of_column[columns]
        clash = np.flatnonzero((first >= 0) & (second >= 0) & (first != second))
        found = found[_without_clashes(keys, first[clash], second[clash])]
        enough = _YIELD * int(np.count_nonzero(terms)) + min(10, BOX // 20)
        self.is_over = len(found) < enough and self.most_fill >= _MOST_FILL
        if len(found) < 3 * enough:
            self.most_fill = min(_MOST_FILL, 3 * self.most_fill)
        return np.asarray(found if 2 * len(found) >= enough else found[:0])

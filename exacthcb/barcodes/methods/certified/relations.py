"""Proposals of relations among the equations of a cycle. They are not trusted: `UnprovedBars` checks each."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from exacthcb.algebra.modular.residues import Indices, Sparse, centre
from exacthcb.algebra.sparse import add_multiple
from exacthcb.barcodes.methods.certified.counting import Relation, Relations, System
from exacthcb.barcodes.methods.certified.degree import Degree
from exacthcb.barcodes.methods.certified.front import Vector

_MOST_WORK = 4 * 10**7  # operations of one elimination
_DENOMINATORS = np.arange(1.0, 2000)


def _scattered(numbers: Indices) -> Indices:
    """Numbers below 2^40 that look random, so that different sums of them are seldom equal."""
    mixed = (numbers + 1) * 0x5851F42D4C957F2D  # this wraps round
    return ((mixed ^ (mixed >> 29)) * 0x2545F4914F6CDD1D >> 24) & (2**40 - 1)


def _orientation(matrix: Sparse) -> Any:
    """Signs for the rows, under which most columns of two entries sum to zero."""
    columns = matrix.tocsc()
    pairs = columns.indptr[:-1][np.diff(columns.indptr) == 2]
    first, second, size = columns.indices[pairs], columns.indices[pairs + 1], matrix.shape[0]
    flips = size * (columns.data[pairs] * columns.data[pairs + 1] > 0)
    ends = np.concatenate([first, first + size]), np.concatenate([second + flips, second + size - flips])
    _, sheet = connected_components(
        csr_array((np.ones(2 * len(pairs)), ends), (2 * size, 2 * size)), directed=False
    )
    return np.where(sheet[:size] <= sheet[size:], 1, -1)


def orientations(degree: Degree) -> Any:
    """A sign for each face and then each coface, under which most simplices cancel in sums of them."""
    return np.concatenate([_orientation(degree.boundaries.T), _orientation(degree.coboundaries)])


def _dependencies(rows: dict[int, Vector], q: int) -> Iterator[Vector]:
    """Combinations of the rows that vanish modulo q. Short rows go first, so local ones are found soon."""
    users: dict[int, set[int]] = {}
    for i, row in rows.items():
        for column in row:
            users.setdefault(column, set()).add(i)
    queue, work = sorted((len(row), i) for i, row in rows.items()), 0
    steps: list[tuple[int, int, int]] = []  # a row, and the multiple of another that was added to it
    while queue and work < _MOST_WORK:
        length, i = heapq.heappop(queue)
        if i not in rows or len(rows[i]) != length:
            continue
        row = rows.pop(i)
        if not row:
            combination = {i: 1}
            for target, factor, source in reversed(steps):
                if target in combination:
                    add_multiple(combination, factor, {source: combination[target]}, q)
            yield combination
            continue
        pivot = min(row, key=lambda column: len(users[column]))
        changed, inverse = [j for j in users[pivot] if pivot in rows.get(j, ())], pow(row[pivot], -1, q)
        for j in changed:
            steps.append((j, -rows[j][pivot] * inverse % q, i))
            add_multiple(rows[j], steps[-1][1], row, q)
            heapq.heappush(queue, (len(rows[j]), j))
        for column in row:
            users[column].discard(i)
            users[column].update(changed)
        work += length * len(changed)


def _as_vectors(matrix: Sparse, rows: Indices, q: int) -> dict[int, Vector]:
    starts, columns = matrix.indptr.tolist(), matrix.indices.tolist()
    entries = (matrix.data % q).astype(np.int64).tolist()
    return {
        i: {columns[k]: entries[k] for k in range(starts[i], starts[i + 1]) if entries[k]}
        for i in rows.tolist()
    }


def _in_small_integers(combination: Vector, q: int) -> Relation:
    equations, residues = np.array(list(combination)), np.array(list(combination.values()), np.float64)
    sizes = abs(centre(np.outer(_DENOMINATORS, np.unique(residues)[:200]), q)).max(axis=1)
    return equations, centre(residues * _DENOMINATORS[sizes.argmin()], q)


class Proposer:
    """On a surface, most relations are sums over a connected set of faces, or of oriented cofaces."""

    def __init__(self, degree: Degree, q: int) -> None:
        self.faces, self.q = degree.boundaries.shape[1], q
        self.signs = orientations(degree)
        self.incidence = abs(degree.equations)
        self.coincidences: list[Relation] = []  # the latest, which tend to serve many bars

    def widened(self, system: System, equations: int, most: int = 0) -> Any:
        """Which cells add at most `most` of the first so many equations. Symmetry can hide such a cell."""
        lacks = np.zeros(self.incidence.shape[1])
        lacks[:equations] = 1
        lacks[system.equations] = 0
        return self.incidence @ lacks <= most

    def peeled(self, wide: System, narrow: System) -> Any:
        """The cells of the wider system, less those that are alone in a new equation, and so must be zero."""
        kept = np.zeros(self.incidence.shape[0], bool)
        kept[wide.cells] = True
        cells = np.setdiff1d(wide.cells, narrow.cells, assume_unique=True)
        terms = self.incidence[cells][:, np.setdiff1d(wide.equations, narrow.equations, assume_unique=True)]
        terms.data[:] = 1
        while (is_alone := kept[cells] @ terms == 1).any():
            kept[cells] &= terms @ is_alone == 0
        return kept

    def groups(self, system: System, cycle: Any) -> Indices:
        """Cells go together if their coefficients have one size, and so have those round them.

        Among many residues, a size alone would often be shared by chance.
        """
        sizes = abs(cycle[system.cells]).astype(np.int64)
        near = abs(system.terms[:, system.equations]).astype(np.int64)
        groups = np.zeros(len(cycle), np.intp)
        groups[system.cells] = 1 + _scattered(sizes) + near @ _scattered(near.T @ _scattered(sizes))
        return np.where(cycle < 0, -groups, groups)

    def folded(self, whole: System) -> Relations:
        """The relations of a system, for one that merges its cells and holds only one of equal equations."""

        def propose(merged: System) -> Iterator[Relation]:
            marks = merged.terms.T.astype(np.int64) @ _scattered(np.arange(len(merged.cells)))
            keys = 2 * abs(marks) + (np.arange(len(marks)) < self.faces)
            _, firsts, same = np.unique(keys, return_index=True, return_inverse=True)
            first = firsts[same]
            signs = np.sign(marks) * np.sign(marks[first])
            for equations, factors in self._components(whole):
                total = np.bincount(first[equations], signs[equations] * factors)
                yield np.flatnonzero(total), total[total != 0]

        return propose

    def all_together(self, system: System) -> Iterator[Relation]:
        for equations in np.split(system.equations, [np.searchsorted(system.equations, self.faces)]):
            yield equations, self.signs[equations]

    def _components(self, system: System) -> Iterator[Relation]:
        """Two faces of one cell are in one group, and so are two of its cofaces."""
        count, entries = len(system.equations), system.terms.tocoo()
        place = np.full(system.terms.shape[1], -1)
        place[system.equations] = np.arange(count)
        applies = place[entries.col] >= 0
        equations = entries.col[applies]
        nodes, sides = place[equations], 2 * entries.row[applies] + (equations >= self.faces)
        joined = sides[1:] == sides[:-1]
        graph = csr_array((np.ones(joined.sum()), (nodes[:-1][joined], nodes[1:][joined])), (count, count))
        groups, group = connected_components(graph, directed=False)
        totals = np.bincount(sides, entries.data[applies] * self.signs[equations])
        vanishes = np.ones(groups, bool)
        vanishes[group[nodes[totals[sides] != 0]]] = False
        for label in np.flatnonzero(vanishes):
            members = system.equations[group == label]
            yield members, self.signs[members]

    def by_components(self, system: System) -> Iterator[Relation]:
        yield from self._components(system)
        yield from reversed(self.coincidences)

    def by_elimination(self, system: System) -> Iterator[Relation]:
        """A symmetry of the input gives relations that no count foresees. Their factors are small."""
        known = list(self._components(system))
        yield from known
        q, needed = self.q, np.setdiff1d(system.equations, [equations[-1] for equations, _ in known])
        rows = _as_vectors(system.terms.T.tocsr(), needed, q)
        found, wanted = list[Vector](), len(rows) - len(system.cells) + 1
        for combination in _dependencies(rows, q):
            for other in sorted(found, key=max, reverse=True):  # so that their last equations differ
                last = max(other)
                add_multiple(combination, -combination.get(last, 0) * pow(other[last], -1, q), other, q)
            found.append(combination)
            self.coincidences = [*self.coincidences[-30:], _in_small_integers(combination, q)]
            yield self.coincidences[-1]
            if len(found) >= wanted:
                return

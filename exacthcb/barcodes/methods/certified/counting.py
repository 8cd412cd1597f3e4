"""The proof that a pairing modulo a prime is the rational one: a rational cycle exists for each bar.

See certified.md, §3. Nothing here trusts a proposal.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from exacthcb.algebra.modular.residues import Indices, Sparse, check_exact, largest_row_sum
from exacthcb.algebra.nullspace import nullity
from exacthcb.algebra.sparse import in_integers
from exacthcb.barcodes.methods.certified.degree import Degree


class System(NamedTuple):
    """The conditions on a cycle, without weights. Equations are numbered faces first, then cofaces."""

    cells: Indices  # the unknowns
    terms: Sparse  # a row for each of them, and a column for every equation
    equations: Indices  # those that apply: the faces of the cells, and their cofaces before the bar's death


Relation = tuple[Indices, Any]  # some equations, with integer factors under which they should sum to zero
Relations = Callable[[System], Iterable[Relation]]


class OpenBars:
    """The modular bars that still need a rational cycle, by their birth simplices. Only a proof removes one.

    `proved` is "bars" for the ends of the bars of positive length, "simplices" for their simplices too, or
    "all" for the simplices of every bar.
    """

    def __init__(self, degree: Degree, pairs: Mapping[int, int | None], proved: str) -> None:
        self.degree, never = degree, len(degree.coface_levels)
        self.death = np.full(len(degree.levels), -1)  # for a birth simplex, the coface that ends its bar
        self.death[list(pairs)] = [never if coface is None else coface for coface in pairs.values()]
        births = np.flatnonzero(self.death >= 0)
        deaths, pivots = self.death[births], np.zeros(never + 1, np.intp)
        pivots[deaths] = births
        latest = np.concatenate([[-1], np.maximum.accumulate(pivots[:never])])  # birth, among so many cofaces
        death_levels = np.append(degree.coface_levels, np.iinfo(np.intp).max)[deaths]
        if proved == "bars":
            last = np.searchsorted(degree.levels, degree.levels[births], "right") - 1
            is_open = latest[np.searchsorted(degree.coface_levels, death_levels)] > last
        else:
            is_open = latest[deaths] > births
        if proved != "all":
            is_open &= degree.levels[births] < death_levels
        self.left = set(births[is_open].tolist())
        self._faces = degree.boundaries.shape[1]
        self._row_sum = largest_row_sum(degree.equations)

    def system(self, birth: int, cells: Indices) -> System:
        """On the cells that are no later than this bar's, and start no other bar that lasts until its end."""
        if (cells[1:] <= cells[:-1]).any():
            cells = np.unique(cells)
        cells = cells[(cells >= 0) & (cells <= birth)]
        cells = cells[(cells == birth) | (self.death[cells] < self.death[birth])]
        terms = self.degree.equations[cells]
        is_used = np.zeros(terms.shape[1], bool)
        is_used[terms.indices] = True
        return System(cells, terms, np.flatnonzero(is_used[: self._faces + self.death[birth]]))

    def close_by_counting(self, birth: int, cells: Indices, propose: Relations) -> bool:
        """More unknowns than equations have a solution, and an equation that others imply does not count."""
        system = self.system(birth, cells)
        applies = np.zeros(system.terms.shape[1], bool)
        applies[system.equations] = True
        implied = set()
        for equations, factors in propose(system):
            relation = np.bincount(equations, np.rint(factors), len(applies))
            used = np.flatnonzero(relation)
            if not len(used) or not applies[used].all():
                continue
            if self.degree.lengths and used[0] < self._faces <= used[-1]:
                continue  # weights would spoil a sum of faces and cofaces
            check_exact(1, self._row_sum, int(abs(relation[used]).max()))
            if not (system.terms @ relation).any():
                implied.add(used[-1])
        return self._close(birth, len(system.cells) > len(system.equations) - len(implied))

    def close_by_solving(self, birth: int, cells: Indices) -> bool:
        """By exact elimination, with the weights. This is for few cells."""
        system, lengths = self.system(birth, cells), self.degree.lengths
        rows: dict[int, dict[int, Any]] = {equation: {} for equation in system.equations.tolist()}
        terms = system.terms.tocoo()
        for j, i, entry in zip(terms.row.tolist(), terms.col.tolist(), map(int, terms.data), strict=True):
            if i in rows:
                rows[i][j] = entry * lengths[system.cells[j]] if lengths and i >= self._faces else entry
        return self._close(birth, nullity(map(in_integers, rows.values()), len(system.cells)) > 0)

    def _close(self, birth: int, has_cycle: bool) -> bool:
        if has_cycle:
            self.left.discard(birth)
        return has_cycle

"""The proof that a pairing modulo a prime is the rational one: a rational cycle exists for each bar.

See certified.md, §3. Nothing here trusts a proposal.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from exacthcb.algebra.modular.residues import (
    Indices,
    Mask,
    Sparse,
    check_exact,
    integer_product,
    largest_row_sum,
)
from exacthcb.algebra.nullspace import nullity
from exacthcb.algebra.sparse import in_integers
from exacthcb.barcodes.methods.certified.degree import Degree


class System(NamedTuple):
    """The conditions on the cycle of one bar, without weights. Equations are numbered faces first."""

    birth: int
    cells: Indices  # one for each unknown
    terms: Sparse  # a row for each unknown, and a column for every equation
    equations: Indices  # those that apply: the faces of the cells, and their cofaces before the bar's death


Relation = tuple[Indices, Any]  # some equations, with integer factors under which they should sum to zero
Relations = Callable[[System], Iterable[Relation]]


def overtaken(births: Indices, deaths: Indices) -> Mask:
    """For each bar, whether another is born later and dies sooner."""
    order = np.argsort(deaths)
    latest_birth = np.concatenate([[-1], np.maximum.accumulate(births[order])])
    dying_sooner = np.searchsorted(deaths[order], deaths)
    return np.asarray(latest_birth[dying_sooner] > births)


def overtaken_births(degree: Degree, births: Indices, deaths: Indices, proved: str) -> Indices:
    """A bar is overtaken if some coface before its own ends a bar that is born later.

    `proved` is "all" for the simplices of every bar, "simplices" for those of the bars of positive length, or
    "bars" for the ends of these alone. Then "before" and "later" compare values.
    """
    birth_levels = degree.levels[births]
    death_levels = np.append(degree.coface_levels, np.iinfo(np.intp).max)[deaths]
    if proved == "all":
        return births[overtaken(births, deaths)]
    lasts = birth_levels < death_levels
    if proved == "simplices":
        return births[lasts & overtaken(births, deaths)]
    return births[lasts & overtaken(birth_levels, death_levels)]


class UnprovedBars:
    """The birth simplices of the modular bars that still need a rational cycle. Only a proof closes one."""

    def __init__(self, degree: Degree, pairs: Mapping[int, int | None], proved: str) -> None:
        self.degree, never = degree, len(degree.coface_levels)
        self.death = np.full(len(degree.levels), -1)  # for a birth simplex, the coface that ends its bar
        self.death[list(pairs)] = [never if coface is None else coface for coface in pairs.values()]
        births = np.flatnonzero(self.death >= 0)
        self.left = set(overtaken_births(degree, births, self.death[births], proved).tolist())
        self._faces = degree.boundaries.shape[1]
        self._row_sum = largest_row_sum(degree.equations)

    def system(self, birth: int, proposed: Mask) -> System:
        """On the set A: the proposed cells up to the birth, less the births of other bars that last as long.

        `proposed` says of each cell whether it is wanted.
        """
        is_allowed = self.death[: birth + 1] < self.death[birth]
        is_allowed[birth] = True
        cells = np.flatnonzero(is_allowed & proposed[: birth + 1])
        terms = self.degree.equations[cells]
        return System(birth, cells, terms, self._applying(birth, terms))

    def _applying(self, birth: int, terms: Sparse) -> Indices:
        is_used = np.zeros(terms.shape[1], bool)
        is_used[terms.indices] = True
        return np.flatnonzero(is_used[: self._faces + self.death[birth]])

    def merged(self, system: System, groups: Indices) -> System:
        """With one unknown for the cells of one weight and one |groups[cell]|, which take the signs there."""
        own = groups[system.cells]
        sizes = np.unique(abs(own), return_inverse=True)[1]
        keys = sizes * len(self.death) + self.degree.weight_classes[system.cells]
        _, firsts, unknown = np.unique(keys, return_index=True, return_inverse=True)
        places = unknown, np.arange(len(own))
        adding = csr_array((np.where(own < 0, -1.0, 1.0), places), shape=(len(firsts), len(own)))
        terms = integer_product(adding, system.terms)
        terms.eliminate_zeros()
        equations = self._distinct(terms, self._applying(system.birth, terms))
        return System(system.birth, system.cells[firsts], terms, equations)

    def _distinct(self, terms: Sparse, equations: Indices) -> Indices:
        """The first of each set of faces, or of cofaces, whose equations are the same up to sign."""
        columns = terms.tocsc().sorted_indices()
        starts, unknowns, entries = columns.indptr.tolist(), columns.indices.tolist(), columns.data.tolist()
        first: dict[Any, int] = {}
        for equation in equations.tolist():
            start, stop = starts[equation], starts[equation + 1]
            sign = 1 if entries[start] > 0 else -1
            scaled = [sign * entry for entry in entries[start:stop]]
            first.setdefault((equation < self._faces, *unknowns[start:stop], *scaled), equation)
        return np.array(list(first.values()), np.intp)

    def _last_of_relation(self, system: System, applies: Mask, relation: Relation) -> int | None:
        """Its last equation, which the others imply; None if it is no relation of this system."""
        equations, factors = relation
        combination = np.zeros(len(applies))
        combination[equations] = np.rint(factors)
        is_used = combination != 0
        if not is_used.any() or (is_used & ~applies).any():
            return None
        if self.degree.lengths and is_used[: self._faces].any() and is_used[self._faces :].any():
            return None  # weights would spoil a sum of faces and cofaces
        check_exact(1, self._row_sum * len(self.death), int(abs(np.rint(factors)).max()))
        if (system.terms @ combination != 0).any():
            return None
        return len(is_used) - 1 - int(is_used[::-1].argmax())

    def close_by_counting(self, system: System, propose: Relations) -> bool:
        """More unknowns than equations have a solution, and an equation that others imply does not count."""
        applies = np.zeros(system.terms.shape[1], bool)
        applies[system.equations] = True
        implied: set[int] = set()
        relations = iter(propose(system))
        while len(system.cells) <= len(system.equations) - len(implied):
            relation = next(relations, None)
            if relation is None:
                return False
            if (last := self._last_of_relation(system, applies, relation)) is not None:
                implied.add(last)
        self.left.discard(system.birth)
        return True

    def close_by_solving(self, system: System) -> bool:
        """By exact elimination, with the weights. This is for few unknowns."""
        rows: dict[int, dict[int, Any]] = {equation: {} for equation in system.equations.tolist()}
        terms, lengths = system.terms.tocoo(), self.degree.lengths
        for j, i, entry in zip(terms.row.tolist(), terms.col.tolist(), map(int, terms.data), strict=True):
            if i in rows:
                rows[i][j] = entry * lengths[system.cells[j]] if lengths and i >= self._faces else entry
        if nullity(map(in_integers, rows.values()), len(system.cells)) == 0:
            return False
        self.left.discard(system.birth)
        return True

"""Proposals of the simplices to count at a corner. They need no trust: only `UnprovedCorners` can close one.

They start from the support of a random modular cycle, which is solved for by undoing the steps of the search.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from scipy.sparse import csr_array

from exacthcb.algebra.modular.elimination import triangular_inverses
from exacthcb.algebra.modular.residues import Indices, Mask, Matrix, Sparse, centre, product, residue_product
from exacthcb.barcodes.methods.certified.dissection.corners import Corner, Graphs, UnprovedCorners, components
from exacthcb.barcodes.methods.certified.dissection.search import LONGEST_SUM, Search
from exacthcb.barcodes.methods.certified.dissection.systems import Elimination, of_matrix

MOST_APART = 3000  # simplices, whose equations are solved exactly
_ENTRIES = 2**22  # of the cycles that are solved for together


def _forced(step: Elimination, cycles: Matrix, count: int, q: int) -> Matrix:
    """`forced·x`. A sparse step may be vast, so only its unknowns among the first so many are solved for."""
    if step.basis is None:
        rows: Sparse = step.forced[: np.searchsorted(step.unknowns, count)]
        spread = csr_array((rows.data, step.others[rows.indices], rows.indptr), (rows.shape[0], len(cycles)))
        return residue_product(spread, cycles, q)
    total = np.zeros((len(step.unknowns), cycles.shape[1]))
    for start in range(0, len(step.others), LONGEST_SUM):
        some = slice(start, start + LONGEST_SUM)
        total = centre(total + step.forced[:, some] @ cycles[step.others[some]], q)
    return total


def _with_earlier_alone(basis: Matrix, q: int) -> Matrix:
    """Column i combines the columns of a dense step's basis into one that uses no unknown after the i-th."""
    return triangular_inverses(basis[::-1, ::-1], q)[1][::-1, ::-1]


def random_cycles(search: Search, corners: Sequence[Corner], seed: int) -> Matrix:
    """A row for each corner of the search's present range. It is a random sum of the cycles of its bars."""
    (born, until), random, q = np.array(corners).T, np.random.default_rng(seed), search.q
    count, soonest = int(np.searchsorted(search.births, born.max(), "right")), until.min()
    cycles = np.zeros((len(search.births), len(corners)))
    for step in reversed(search.steps):
        values = -_forced(step, cycles, count, q)
        if len(lasting := np.flatnonzero(step.deaths[: len(values)] > soonest)):
            is_free = (step.births[lasting, None] <= born) & (step.deaths[lasting, None] > until)
            free = centre(1.0 * is_free * random.integers(1, q, is_free.shape), q)
            if step.basis is not None and is_free[:, born < step.births[-1]].any():
                values = centre(values + product(_with_earlier_alone(step.basis, q)[:, lasting], free, q), q)
            else:
                values[lasting] = centre(values[lasting] + free, q)
        cycles[step.unknowns[: len(values)]] = (
            values if step.basis is None else product(step.basis, values, q)
        )
    return np.ascontiguousarray(cycles[:count].T)


def random_solution(matrix: Sparse, places: Matrix, q: int) -> Matrix:
    """By a search of its own, in which all unknowns are tied. `places` are theirs."""
    height, width = matrix.shape
    search = Search(np.zeros(width, np.intp), places, q)
    system = of_matrix(matrix.copy(), np.full(height, -1), np.arange(width))
    solutions = next(random_cycles(search, [Corner(0, 0)], 0) for _ in search.ranges(system, 0, 0))
    return np.asarray(solutions[0])


class Supports:
    """`equations` are those of the search, and `show` hands a corner's cycle to the guard."""

    def __init__(
        self, graphs: Graphs, search: Search, equations: Sparse, show: Callable[[Corner, Matrix], None]
    ) -> None:
        self.graphs, self.search, self.equations, self.show = graphs, search, equations, show
        self.were_apart = np.zeros(len(search.births), bool)  # a coincidence tends to serve many corners

    def _supports(self, corners: Sequence[Corner], seed: int) -> Iterator[tuple[Corner, Mask]]:
        size = max(4, _ENTRIES // len(self.search.births))
        for some in (corners[start : start + size] for start in range(0, len(corners), size)):
            cycles = random_cycles(self.search, some, seed)
            for corner, cycle in zip(some, cycles, strict=True):
                self.show(corner, cycle)
                yield corner, cycle[: self.graphs.simplices(corner.born)] != 0

    def _ends(self, corner: Corner) -> tuple[Indices, int]:
        ground = self.graphs.ground(corner.until)
        return np.minimum(self.graphs.ends[:, : self.graphs.simplices(corner.born)], ground), ground

    def _filled(self, corner: Corner, is_chosen: Mask) -> Mask:
        """With the simplices that add no equation, since a coefficient may vanish by symmetry or chance."""
        ends, ground = self._ends(corner)
        is_used = np.zeros(ground + 1, bool)
        is_used[ends.compress(is_chosen, axis=1)] = is_used[ground] = True
        return np.asarray(is_used[ends].all(axis=0))

    def _widened(self, corner: Corner, is_chosen: Mask) -> Mask:
        """With the simplices that close a cycle of one graph, which cannot lower the bound."""
        ends, ground = self._ends(corner)
        for tails, heads in (ends[2:], ends[:2]):
            labels = components(tails[is_chosen], heads[is_chosen], ground + 1)[1]
            is_chosen = is_chosen | (labels[tails] == labels[heads])
        return is_chosen

    def _coincidences(self, corner: Corner, is_chosen: Mask) -> Mask:
        """The simplices on which a random relation among the equations needs both faces and cofaces."""
        simplices = np.flatnonzero(is_chosen)
        terms = self.equations[: self.graphs.ground(corner.until)][:, simplices]
        used = np.flatnonzero(np.diff(terms.indptr))
        terms = terms[used]
        places = self.search.places[simplices[terms.indices[terms.indptr[:-1]]]]
        by_simplex = terms.T.tocsr()
        on_cofaces = random_solution(by_simplex, places, self.search.q) * (used >= self.graphs.faces)
        is_apart = np.zeros(len(is_chosen), bool)
        is_apart[simplices] = residue_product(by_simplex, on_cofaces, self.search.q) != 0
        return is_apart

    def _for_other_weights(self, corner: Corner) -> Mask:
        """The support of a cycle with random weights. It has what vanishes modulo this prime by chance."""
        count, q = self.graphs.simplices(corner.born), self.search.q
        terms = self.equations[: self.graphs.ground(corner.until)][:, :count]
        of_cofaces = slice(terms.indptr[self.graphs.faces], None)
        factors = np.random.default_rng(0).integers(1, q, count)[terms.indices[of_cofaces]]
        terms.data[of_cofaces] = centre(terms.data[of_cofaces] * factors, q)
        return np.asarray(random_solution(terms, self.search.places[:count], q) != 0)

    def _proposals(self, corner: Corner, support: Mask) -> Iterator[tuple[Mask, Mask]]:
        """Sets A and C for a corner that its support has left unproved, the cheap ones first."""
        wide, nothing = self._widened(corner, support), np.zeros_like(support)
        yield wide, nothing
        if (known := self.were_apart[: len(support)] & support).any():
            yield support, known
        if known.sum() > MOST_APART // 3:
            self.were_apart[:] = False
        is_apart = self._coincidences(corner, support)
        self.were_apart[: len(support)] |= is_apart
        yield support, is_apart
        yield wide, self._coincidences(corner, wide)
        wide = self._widened(corner, wide | self._for_other_weights(corner))
        yield wide, nothing
        yield wide, self._coincidences(corner, wide)

    def close(self, corners: UnprovedCorners, to_guard: Sequence[Corner]) -> None:
        """It stops at the first that stays unproved. The guard sees the cycles of some closed ones too."""
        failed = {}
        for corner, support in self._supports(sorted({*corners.left, *to_guard}), seed=0):
            if corner not in corners.left:
                continue
            if not corners.close(corner, self._filled(corner, support), np.zeros_like(support)):
                failed[corner] = support
        for corner, support in self._supports(list(failed), seed=1):  # a zero may have been chance
            for is_chosen, is_apart in self._proposals(corner, support | failed[corner]):
                if is_apart.sum() <= MOST_APART and corners.close(corner, is_chosen, is_apart):
                    break
            else:
                return

"""The cycle that represents one harmonic bar, computed without any other bar's: exact, or rounded."""

from __future__ import annotations

import bisect
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from flint import fmpq, fmpq_mat

from exacthcb.algebra.nullspace import TooDense, sparse_kernel
from exacthcb.algebra.subspace import project
from exacthcb.barcodes.bars import Bar, CycleSource
from exacthcb.barcodes.guards.rounded_cycles import check_rounded_cycle
from exacthcb.errors import GaveUp
from exacthcb.hodge.spaces import cocycle_equations, cycle_equations
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.messages import option
from exacthcb.progress import announce, stage
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration, facet_positions, per_degree, positions, squared_lengths
from exacthcb.topology.pairing import Pairing, is_graph, negative_simplices
from exacthcb.topology.rounded_chain import RoundedChain, round_chain

if TYPE_CHECKING:
    from exacthcb.barcodes.rounded.equations import Cofaces, ProvedBars

LONG_RUN = 8000  # negative simplices before the bar's own
EXACT_UP_TO = 300  # simplices; on so few, an exact cycle is quicker than importing SciPy
_LARGEST_CORE = 2500  # unknowns that a sparse exact elimination may leave
_MANY_CUT = 100  # cofaces with a face after the birth. Each costs the rounded cycle a solve of its own.
SLOW_CYCLE = (
    "an exact cycle on so many cells may have thousands of digits in each, and take hours; "
    + option("digits", 15, in_python="`rounded_representative`")
    + " is quick, and has a proved bound"
)


def unless_exact(cells: int, solve: Callable[[], RoundedChain]) -> RoundedChain | None:
    """A rounded cycle on so many cells, or None if the exact cycle is to be rounded instead.

    That is the quicker way on few cells, and the only one if `solve` gives up.
    """
    if cells <= EXACT_UP_TO:
        return None
    try:
        return solve()
    except GaveUp as reason:
        announce(f"this cycle is computed exactly and then rounded, which may be slow, since {reason}")
        return None


def _solutions(
    filtration: Filtration,
    dim: int,
    cells: Sequence[int],
    death: int | None,
    limits: Limits,
    most_dense: int | None = None,
) -> fmpq_mat:
    """A basis of the cycles on these simplices that are orthogonal to every boundary before `death`.

    Negative cofaces suffice, since their boundaries span the others'.
    """
    width, column = cells[-1] + 1, {cell: j for j, cell in enumerate(cells)}
    before = (c for c in negative_simplices(filtration, dim + 1) if death is None or c < death)
    equations = cocycle_equations(filtration, dim, width, before) + cycle_equations(filtration, dim, width)
    rows = ({column[cell]: x for cell, x in row.items() if cell in column} for row in equations)
    return sparse_kernel(rows, len(cells), limits, most_dense)


def _shortest(filtration: Filtration, dim: int, cells: Sequence[int], basis: fmpq_mat) -> Chain:
    """In this space of chains on these simplices, the shortest with the coefficient 1 on the last one.

    It is the projection of that simplex on the space, rescaled.
    """
    simplices, lengths = filtration.layer(dim).simplices, squared_lengths(filtration, dim)
    nearest = project(basis, [0] * (len(cells) - 1) + [1], lengths and [lengths[cell] for cell in cells])
    return Chain.of((simplices[cell], x / nearest[-1]) for cell, x in zip(cells, nearest, strict=True) if x)


def shortest_cycle(filtration: Filtration, dim: int, birth: int, death: int | None, limits: Limits) -> Chain:
    """The shortest cycle of a bar.

    It has coefficient 1 on simplex `birth`, uses no later simplex, and is orthogonal to the boundary of every
    simplex before `death`.
    """
    if dim == 0 and is_graph(filtration):
        return _component(filtration, birth, death)
    cells = range(birth + 1)
    return _shortest(filtration, dim, cells, _solutions(filtration, dim, cells, death, limits))


@per_degree
def _incident_edges(filtration: Filtration, dim: int) -> list[list[tuple[int, int]]]:
    incident: list[list[tuple[int, int]]] = [[] for _ in filtration.layer(0).simplices]
    for edge, (a, b) in enumerate(facet_positions(filtration, 1)):
        incident[a].append((edge, b))
        incident[b].append((edge, a))
    return incident


def _component(filtration: Filtration, birth: int, death: int | None) -> Chain:
    """In degree 0, the shortest cycle is the birth vertex's component, each vertex times its weight."""
    incident = _incident_edges(filtration, 0)
    found, queue = {birth}, [birth]
    for vertex in queue:
        for edge, other in incident[vertex]:
            if (death is None or edge < death) and other not in found:
                found.add(other)
                queue.append(other)
    cells, lengths = filtration.layer(0).simplices, squared_lengths(filtration, 0)
    return Chain.of((cells[v], lengths[birth] / lengths[v] if lengths else fmpq(1)) for v in queue)


@stage("solving for a representative")
def representative(filtration: Filtration, bar: Bar, limits: Limits = DEFAULT_LIMITS) -> Chain:
    filtration = filtration.thinned(bar.dim)
    birth = positions(filtration, bar.dim)[bar.birth_simplex or ()]
    death = positions(filtration, bar.dim + 1)[bar.death_simplex] if bar.death_simplex else None
    if bisect.bisect(negative_simplices(filtration, bar.dim), birth) > LONG_RUN:
        announce(SLOW_CYCLE)
    return shortest_cycle(filtration, bar.dim, birth, death, limits)


class HarmonicCycles(CycleSource):
    """The cycles of one degree. The rounded ones need its pairing, for the ranks."""

    def __init__(self, filtration: Filtration, dim: int, pairing: Pairing, limits: Limits) -> None:
        self.filtration, self.dim, self.pairing, self.limits = filtration, dim, pairing, limits

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_proved"}

    def __call__(self, bar: Bar) -> Chain:
        return representative(self.filtration, bar, self.limits)

    def check(self, bar: Bar, cycle: RoundedChain) -> None:
        part, dim = self.filtration.thinned(self.dim), self.dim
        birth = positions(part, dim)[bar.birth_simplex or ()]
        death = self.pairing[birth]
        cofaces = part.count(dim + 1) if death is None else death
        check_rounded_cycle(part, dim, cycle, birth + 1, cofaces, dies=death is not None)

    @cached_property
    def _proved(self) -> ProvedBars:
        from exacthcb.barcodes.rounded.equations import ProvedBars

        return ProvedBars(self.filtration.thinned(self.dim), self.dim, self.pairing)

    def _exact_if_cheap(self, part: Filtration, birth: int, cofaces: Cofaces) -> Chain | None:
        """That may be so in a Rips complex, and for a small cycle among many open holes.

        The proved bars give the dimension of the whole space of solutions. So if the solutions on some
        proposed cells are as many, then they are all.
        """
        from exacthcb.barcodes.rounded.equations import is_crowded
        from exacthcb.barcodes.rounded.small_support import small_support

        death = self.pairing[birth]
        cells: Sequence[int] | None
        if is_crowded(part, self.dim, birth + 1, cofaces.whole):
            cells, most_dense = range(birth + 1), _LARGEST_CORE
        elif len(cofaces.cut) > _MANY_CUT:
            cells, most_dense = small_support(part, self.dim, birth, death), len(cofaces.cut)
        else:
            return None
        if cells is None:
            return None
        cells = sorted({birth, *(cell for cell in cells if 0 <= cell < birth)})
        try:
            basis = _solutions(part, self.dim, cells, death, self.limits, most_dense)
        except TooDense:
            return None
        return _shortest(part, self.dim, cells, basis) if basis.nrows() == cofaces.nullity else None

    def _solved(self, part: Filtration, birth: int, digits: int) -> RoundedChain:
        from exacthcb.barcodes.rounded.equations import harmonic_bar_cycle

        cofaces = self._proved.cofaces(birth, self.pairing[birth])
        if exact := self._exact_if_cheap(part, birth, cofaces):
            return round_chain(exact, digits, part.layer(self.dim).simplices[birth])
        return harmonic_bar_cycle(part, self.dim, birth, cofaces, digits, self.limits)

    @stage("solving for a rounded representative")
    def rounded(self, bar: Bar, digits: int) -> RoundedChain | None:
        part = self.filtration.thinned(self.dim)
        if self.dim == 0 and is_graph(part):
            return None
        birth = positions(part, self.dim)[bar.birth_simplex or ()]
        return unless_exact(birth + 1, lambda: self._solved(part, birth, digits))

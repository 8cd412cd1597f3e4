"""Basu and Cox's harmonic cycles for the ordinary bars. The definitions are in docs/learn/relatives.md.

For a bar [s, t), its space is P = M ∩ N^⊥. Take the cocycles of the ordinary bars born at s, each
projected on the cycles of K_s. They vanish on older cycles, and on boundaries until they die. So those
that die after t span the complement of M, and those that die at t or later span that of N. Made
orthogonal in turn, from the longest-lived on, the ones that die at t are a basis of P.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction

from flint import fmpq

from exacthcb.algebra.subspace import from_rows, project
from exacthcb.barcodes import representatives
from exacthcb.barcodes.bars import Bar, Barcode, CycleSource
from exacthcb.barcodes.guards.rounded_cycles import check_rounded_cycle
from exacthcb.barcodes.names import BASU_COX
from exacthcb.barcodes.persistence import bar_cycles, persistence_barcode
from exacthcb.errors import InputError
from exacthcb.hodge.projection import nearest_cycles
from exacthcb.hodge.spaces import ChainSpace
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.progress import announce, stage
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration, per_degree, positions, squared_lengths
from exacthcb.topology.pairing import cohomology
from exacthcb.topology.rounded_chain import RoundedChain
from exacthcb.topology.simplex import AnyCell


@per_degree
def _deaths_by_birth(filtration: Filtration, dim: int) -> dict[int, dict[int, int]]:
    """For each level, its positive simplices, longest-lived first, with the levels of their deaths."""
    births, deaths, never = (
        filtration.layer(dim).levels,
        filtration.layer(dim + 1).levels,
        filtration.level(None) + 1,
    )
    ends = {s: never if c is None else deaths[c] for s, c in cohomology(filtration, dim).pairs.items()}
    found: dict[int, dict[int, int]] = {}
    for simplex in sorted(ends, key=lambda s: -ends[s]):
        found.setdefault(births[simplex], {})[simplex] = ends[simplex]
    return found


def _born_with(part: Filtration, bar: Bar) -> tuple[int, dict[int, int]]:
    """The place of the bar's simplex, and the deaths of the bars that are born at its value."""
    simplex = positions(part, bar.dim)[bar.birth_simplex or ()]
    return simplex, _deaths_by_birth(part, bar.dim)[part.layer(bar.dim).levels[simplex]]


def _projections(part: Filtration, bar: Bar, simplices: list[int], limits: Limits) -> list[list[fmpq]]:
    cocycles = cohomology(part, bar.dim).cocycles
    return nearest_cycles(
        part, bar.dim, part.count(bar.dim, bar.birth), [cocycles[s] for s in simplices], limits
    )


def _orthogonal_chain(part: Filtration, dim: int, vector: list[fmpq], others: list[list[fmpq]]) -> Chain:
    shadow = project(from_rows(others, len(vector)), vector, squared_lengths(part, dim))
    return Chain.of(
        zip(part.layer(dim).simplices, (a - b for a, b in zip(vector, shadow, strict=True)), strict=False)
    )


def _up_to_own(part: Filtration, bar: Bar) -> list[int]:
    """The birth simplices of the bars that are born with this one, in order, as far as its own."""
    simplex, deaths = _born_with(part, bar)
    return list(deaths)[: list(deaths).index(simplex) + 1]


@stage("solving for a harmonic cycle")
def _cycle(filtration: Filtration, limits: Limits, bar: Bar) -> Chain:
    part = filtration.thinned(bar.dim)
    *earlier, own = _projections(part, bar, _up_to_own(part, bar), limits)
    cycle = _orthogonal_chain(part, bar.dim, own, earlier)
    return cycle / (
        cycle[bar.birth_simplex or ()] or cycle[max(cycle.terms, key=positions(part, bar.dim).__getitem__)]
    )


@dataclass(frozen=True)
class _Cycles(CycleSource):
    filtration: Filtration
    limits: Limits

    def __call__(self, bar: Bar) -> Chain:
        if bar.dim and self.filtration.thinned(bar.dim).count(bar.dim, bar.birth) > representatives.LONG_RUN:
            announce(representatives.SLOW_CYCLE)
        return _cycle(self.filtration, self.limits, bar)

    def check(self, bar: Bar, cycle: RoundedChain) -> None:
        """It is harmonic at its birth."""
        part, dim = self.filtration.thinned(bar.dim), bar.dim
        check_rounded_cycle(part, dim, cycle, part.count(dim, bar.birth), part.count(dim + 1, bar.birth))

    @stage("solving for a rounded harmonic cycle")
    def rounded(self, bar: Bar, digits: int) -> RoundedChain | None:
        part = self.filtration.thinned(bar.dim)
        count, simplices = part.count(bar.dim, bar.birth), _up_to_own(part, bar)

        def solve() -> RoundedChain:
            from exacthcb.barcodes.rounded.equations import basu_cox_cycle

            cocycles = [cohomology(part, bar.dim).cocycles[simplex] for simplex in simplices]
            return basu_cox_cycle(part, bar.dim, count, simplices[-1], cocycles, digits, self.limits)

        return representatives.unless_exact(count, solve) if bar.dim else None


@dataclass(slots=True, repr=False, frozen=True, eq=False)
class BasuCoxBar(Bar):
    """An ordinary bar whose representative is Basu and Cox's harmonic cycle at its birth.

    `basu_cox_barcode` makes these. Equal bars share a `space`; a bar with no equal is simple.

    Parameters
    ----------
    dim, birth, death, birth_simplex, death_simplex, cycle
        As for `Bar`.
    filtration : Filtration
        The filtration that it is a bar of.
    limits : Limits, optional
        Bounds on size and work.

    Raises
    ------
    InputError
        If `essential_simplices` or `content_squared` is asked of a bar that is not simple.

    Notes
    -----
    See Basu and Cox, Harmonic Persistent Homology, arXiv:2105.15170. The paper's related work compares the
    two.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> bar = hcb.basu_cox_barcode(hcb.example("book"), 1)[1]
    >>> bar.essential_simplices, bar.content_squared
    (((3, 4), (1, 4)), Fraction(3, 4))
    """

    filtration: Filtration = field(default_factory=Filtration)
    limits: Limits = DEFAULT_LIMITS

    @property
    def multiplicity(self) -> int:
        """How many bars have this birth and death. A bar is *simple* if it is the only one."""
        simplex, deaths = _born_with(self.filtration.thinned(self.dim), self)
        return list(deaths.values()).count(deaths[simplex])

    @property
    def space(self) -> ChainSpace:
        """The space P that this bar shares with its equals. Their cycles are an orthogonal basis of it."""
        part = self.filtration.thinned(self.dim)
        simplex, deaths = _born_with(part, self)
        vectors = _projections(part, self, [s for s in deaths if deaths[s] >= deaths[simplex]], self.limits)
        later = len(vectors) - self.multiplicity
        space = ChainSpace.spanned_by(
            _orthogonal_chain(part, self.dim, v, vectors[:later]) for v in vectors[later:]
        )
        return replace(space, weights=dict(part.weights) or None)

    @property
    def essential_simplices(self) -> tuple[AnyCell, ...]:
        """The simplices that every representative of a simple bar uses, in filtration order."""
        if self.multiplicity > 1:
            raise InputError(
                f"the bar {self.span} has multiplicity {self.multiplicity}; only a simple bar has these"
            )
        part = self.filtration.thinned(self.dim)
        (simplex, deaths), simplices = _born_with(part, self), part.layer(self.dim).simplices
        used: set[int] = set()  # by N: older cycles, and those born now that bound sooner
        for other, cycle in bar_cycles(part, self.dim).items():
            if deaths[other] < deaths[simplex] if other in deaths else other < simplex:
                used.update(cycle)
        return tuple(s for i, s in enumerate(simplices) if s in self.representative.terms and i not in used)

    @property
    def content_squared(self) -> Fraction:
        """The share of the squared norm of a simple bar's cycle that lies on the essential simplices."""
        cycle = self.representative
        essential = Chain.of((simplex, cycle.terms[simplex]) for simplex in self.essential_simplices)
        return self.filtration.inner(essential, essential) / self.filtration.inner(cycle, cycle)


def basu_cox_barcode(
    filtration: Filtration, dim: int | Iterable[int] | None = None, *, limits: Limits = DEFAULT_LIMITS
) -> Barcode:
    """The ordinary bars, each with its exact harmonic cycle at birth.

    For a bar [s, t), the cycle lies in the space P = M ∩ N^⊥ of docs/learn/relatives.md. Equal bars get an
    orthogonal basis of their common space. Each cycle is computed when it is first asked for.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    dim : int or iterable of int, optional
        The degrees; by default all.
    limits : Limits, optional
        Bounds on size and work.

    Returns
    -------
    Barcode
        Its bars are of the class `BasuCoxBar`.

    Raises
    ------
    InputError
        If a degree is negative, or above the filtration's `max_degree`.

    Notes
    -----
    See Basu and Cox, Harmonic Persistent Homology, arXiv:2105.15170.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> bar = hcb.basu_cox_barcode(hcb.example("book"), 1)[1]
    >>> bar, bar.representative
    (<Bar [11, 18) in degree 1>, <Chain -1/3 [1 2] - 2/3 [1 3] + [1 4] - 1/3 [2 3] - [3 4]>)
    """
    ordinary, cycle = persistence_barcode(filtration, dim), _Cycles(filtration, limits)
    bars = tuple(
        BasuCoxBar(b.dim, b.birth, b.death, b.birth_simplex, b.death_simplex, cycle, filtration, limits)
        for b in ordinary
    )
    return replace(ordinary, bars=bars, kind=BASU_COX)

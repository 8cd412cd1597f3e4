"""The exact bottleneck distance, with a matching that attains it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from exacthcb.algebra.decimals import show_value
from exacthcb.algebra.values import Endpoint, Value, distance, exact, rank_values
from exacthcb.barcodes.bars import Bar
from exacthcb.barcodes.distance.matching import cover_both, largest_matching
from exacthcb.barcodes.distance.sides import Bars, Partners, by_degree, endless_partners, finite, listed
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.markup import html_table, plural, text_table
from exacthcb.progress import stage, track


class Pair(NamedTuple):
    """Two matched bars. None stands for the diagonal."""

    left: Bar | None
    right: Bar | None
    cost: Endpoint

    @property
    def dim(self) -> int:
        return next(bar.dim for bar in (self.left, self.right) if bar)


@dataclass(frozen=True, repr=False)
class Matching:
    """A best matching of two barcodes.

    Parameters
    ----------
    distance : Fraction, Surd or inf
        The largest cost of a pair.
    pairs : tuple
        Each has `.left`, `.right` and `.cost`. Every bar occurs in one, beside None if it has no partner.
    dims : tuple of int
        The degrees that were compared.

    Notes
    -----
    See Section 3.3 of the paper.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> sorted(str(pair.cost) for pair in hcb.bottleneck_matching([(0, 8), (3, 4)], [(1, 8)]).pairs)
    ['1', '1/2']
    """

    distance: Endpoint
    pairs: tuple[Pair, ...]
    dims: tuple[int, ...]

    def by_degree(self) -> dict[int, Endpoint]:
        """The distance in each degree."""
        if len(self.dims) == 1:
            return {self.dims[0]: self.distance}
        return {d: max((p.cost for p in self.pairs if p.dim == d), default=Fraction(0)) for d in self.dims}

    def table(self) -> tuple[list[str], list[list[str]]]:
        """The pairs as rows of text."""
        rows = [
            [str(pair.dim), *(str(b.span) if b else "diagonal" for b in pair[:2]), show_value(pair.cost)]
            for pair in self.pairs
        ]
        return ["degree", "first", "second", "cost"], rows

    def __str__(self) -> str:
        return text_table(*self.table())

    def __repr__(self) -> str:
        return f"<Matching: distance {show_value(self.distance)}, {plural(len(self.pairs), 'pair')}>"

    def _repr_html_(self) -> str:
        header, rows = self.table()
        return html_table(header, rows[:40], repr(self)[1:-1], len(rows) - 40)


def _pair(left: Bar | None, right: Bar | None) -> Pair:
    if left and right:
        return Pair(left, right, max(distance(left.birth, right.birth), distance(left.death, right.death)))
    return Pair(left, right, max(bar.length for bar in (left, right) if bar) / 2)


class _FiniteBars:
    """Finite bars of one degree on two sides, in order of birth, with ranks for their endpoints."""

    def __init__(self, left: Sequence[Bar], right: Sequence[Bar], limits: Limits) -> None:
        import numpy as np

        from exacthcb.barcodes.distance.differences import Differences

        values, ranks = rank_values([exact(x) for bar in (*left, *right) for x in (bar.birth, bar.death)])
        self.differences = Differences(values)
        sides = np.split(np.array(ranks).reshape(-1, 2), [len(left)])
        self.order = [np.argsort(ends[:, 0], kind="stable") for ends in sides]
        self.ends = [ends[order].T.copy() for ends, order in zip(sides, self.order, strict=True)]
        limits.check_memory((len(left) + len(right)) ** 2 // 8, "the bottleneck distance")
        # On each side, the deaths in order, and for each k the set of the k bars that die first, as bits.
        self.deaths = [np.sort(deaths) for _, deaths in self.ends]
        self.first_to_die = [
            list(accumulate((1 << bar for bar in np.argsort(deaths).tolist()), initial=0))
            for _, deaths in self.ends
        ]
        self.covers: list[dict[int, int]] = [{}, {}]  # from each side, the last matching that was tried

    def match(self, gap: Value) -> dict[int, int] | None:
        """Left to right, a matching within `gap` that leaves out only bars that near the diagonal."""
        import numpy as np

        above, twice = self.differences.reach(gap), self.differences.reach(gap * 2)
        below = np.searchsorted(above, np.arange(len(above)), "right")  # the first rank within the gap
        for side, other in ((0, 1), (1, 0)):
            births, deaths = self.ends[side]
            long, dying = np.flatnonzero(deaths >= twice[births]), self.first_to_die[other]
            by_birth = (
                np.searchsorted(self.ends[other][0], end[births[long]]).tolist() for end in (below, above)
            )
            by_death = (
                np.searchsorted(self.deaths[other], end[deaths[long]]).tolist() for end in (below, above)
            )
            neighbours = {
                bar: (dying[high] ^ dying[low]) & ((1 << stop) - (1 << start))
                for bar, start, stop, low, high in zip(long.tolist(), *by_birth, *by_death, strict=True)
            }
            self.covers[side] = largest_matching(neighbours, self.covers[side], all_or_none=True)
            if len(self.covers[side]) < len(long):
                return None
        return {int(self.order[0][i]): int(self.order[1][j]) for i, j in cover_both(*self.covers).items()}

    def best(self) -> tuple[Value, dict[int, int]]:
        """The distance is a difference of two endpoints, or half of one."""
        if (perfect := self.match(Fraction(0))) is not None:
            return Fraction(0), perfect
        values, least = self.differences.values, self.differences.least
        fails, gap = least(lambda gap: self.match(gap) is not None, Fraction(0), values[-1] - values[0])
        gap = least(lambda twice: self.match(twice / 2) is not None, fails * 2, gap * 2)[1] / 2
        return gap, self.match(gap) or {}


def _match_degree(left: list[Bar], right: list[Bar], limits: Limits) -> tuple[Endpoint, Partners]:
    endless, left, right = endless_partners(left, right), finite(left), finite(right)
    gap, partner = _FiniteBars(left, right, limits).best() if left or right else (Fraction(0), {})
    return max([gap, *(_pair(a, b).cost for a, b in endless)]), endless + listed(left, right, partner)


@stage("matching the bars")
def _match(
    left: Bars, right: Bars, dim: int | Iterable[int] | None, limits: Limits
) -> tuple[Endpoint, Partners, tuple[int, ...]]:
    sides = by_degree(left, right, dim)
    found = [_match_degree(mine, theirs, limits) for mine, theirs in sides.values()]
    largest = max((gap for gap, _ in found), default=Fraction(0))
    return largest, [pair for _, pairs in found for pair in pairs], tuple(sides)


def bottleneck_matching(
    left: Bars, right: Bars, dim: int | Iterable[int] | None = None, *, limits: Limits = DEFAULT_LIMITS
) -> Matching:
    """A matching within each degree that attains `bottleneck_distance`.

    Parameters
    ----------
    left : Barcode or list of (birth, death)
        One barcode.
    right : Barcode or list of (birth, death)
        The other.
    dim : int or iterable of int, optional
        The degrees; by default all.
    limits : Limits, optional
        Bounds on size and work.

    Returns
    -------
    Matching

    Raises
    ------
    InputError
        If one side was not computed in a degree that is compared, or holds only some of its bars.

    Notes
    -----
    See Section 3.3 of the paper.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> matching = hcb.bottleneck_matching([(0, 8), (3, 4)], [(1, 8)])
    >>> matching.distance, len(matching.pairs)
    (Fraction(1, 1), 2)
    """
    gap, pairs, dims = _match(left, right, dim, limits)
    return Matching(gap, tuple(_pair(a, b) for a, b in track(pairs, "measuring the pairs")), dims)


def bottleneck_distance(
    left: Bars, right: Bars, dim: int | Iterable[int] | None = None, *, limits: Limits = DEFAULT_LIMITS
) -> Endpoint:
    """The exact bottleneck distance between two barcodes: the largest over their degrees.

    A pair of bars costs the larger of the differences of its ends, and a bar without a partner costs half
    its length. The distance is the least possible largest cost.

    Parameters
    ----------
    left : Barcode or list of (birth, death)
        One barcode.
    right : Barcode or list of (birth, death)
        The other.
    dim : int or iterable of int, optional
        The degrees; by default all.
    limits : Limits, optional
        Bounds on size and work.

    Returns
    -------
    Fraction, Surd or inf
        It is `math.inf` if a degree has unequal numbers of endless bars.

    Raises
    ------
    InputError
        If one side was not computed in a degree that is compared, or holds only some of its bars.

    Notes
    -----
    See Section 3.3 of the paper.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.bottleneck_distance([(0, 8), (3, 4)], [(1, 8)])
    Fraction(1, 1)
    """
    return _match(left, right, dim, limits)[0]

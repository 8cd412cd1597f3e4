"""The exact bottleneck distance, with a matching that attains it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product, zip_longest
from typing import Any, NamedTuple

from exacthcb.algebra.decimals import show_value
from exacthcb.algebra.values import Endpoint, Value, distance, endpoint, exact, rank_values
from exacthcb.barcodes.bars import Bar, Barcode
from exacthcb.barcodes.distance.matching import cover_both, largest_matching
from exacthcb.errors import InputError, quote
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.markup import html_table, plural, text_table
from exacthcb.progress import stage, track
from exacthcb.topology.filtration import Filtration, as_degrees

Bars = Iterable[Any]
"""A barcode, or any bars, or (birth, death) pairs."""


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
        self.differences, self.limits = Differences(values), limits
        sides = np.split(np.array(ranks).reshape(-1, 2), [len(left)])
        self.order = [np.argsort(ends[:, 0], kind="stable") for ends in sides]
        self.ends = [ends[order].T.copy() for ends, order in zip(sides, self.order, strict=True)]

    def match(self, gap: Value) -> dict[int, int] | None:
        """Left to right, a matching within `gap` that leaves out only bars that near the diagonal."""
        import numpy as np

        above, twice = self.differences.reach(gap), self.differences.reach(gap * 2)
        below = np.searchsorted(above, np.arange(len(above)), "right")  # the first rank within the gap
        covers = []
        for side in (0, 1):
            (births, deaths), (other_births, other_deaths) = self.ends[side], self.ends[1 - side]
            long = np.flatnonzero(deaths >= twice[births])
            self.limits.check_memory(len(long) * len(other_births) // 8, "the bottleneck distance")
            starts, stops = (
                np.searchsorted(other_births, end[births[long]]).tolist() for end in (below, above)
            )
            neighbours = {}
            for bar, start, stop in zip(long.tolist(), starts, stops, strict=True):
                theirs = other_deaths[start:stop]
                near = (below[deaths[bar]] <= theirs) & (theirs < above[deaths[bar]])
                neighbours[bar] = int.from_bytes(np.packbits(near, bitorder="little"), "little") << start
                if not neighbours[bar]:
                    return None
            covers.append(largest_matching(neighbours))
            if len(covers[side]) < len(long):
                return None
        return {int(self.order[0][i]): int(self.order[1][j]) for i, j in cover_both(*covers).items()}

    def best(self) -> tuple[Value, dict[int, int]]:
        """The distance is a difference of two endpoints, or half of one."""
        if (perfect := self.match(Fraction(0))) is not None:
            return Fraction(0), perfect
        values, least = self.differences.values, self.differences.least
        fails, gap = least(lambda gap: self.match(gap) is not None, Fraction(0), values[-1] - values[0])
        gap = least(lambda twice: self.match(twice / 2) is not None, fails * 2, gap * 2)[1] / 2
        return gap, self.match(gap) or {}


Partners = list[tuple[Bar | None, Bar | None]]


def _match_degree(left: list[Bar], right: list[Bar], limits: Limits) -> tuple[Endpoint, Partners]:
    # Endless bars can only match each other, and in order of birth is best.
    mine, theirs = (
        sorted((b for b in side if b.death == math.inf), key=lambda b: b.birth) for side in (left, right)
    )
    pairs: Partners = list(zip_longest(mine, theirs))
    costs = [_pair(a, b).cost for a, b in pairs]
    left, right = ([bar for bar in side if bar.death != math.inf] for side in (left, right))
    gap, partner = _FiniteBars(left, right, limits).best() if left or right else (Fraction(0), {})
    taken = set(partner.values())
    pairs += [(bar, right[partner[i]] if i in partner else None) for i, bar in enumerate(left)]
    return max([gap, *costs]), pairs + [(None, bar) for j, bar in enumerate(right) if j not in taken]


def _as_bars(bars: Bars, dim: int) -> list[Bar]:
    def as_bar(item: Any) -> Bar:
        if isinstance(item, Bar):
            return item
        if not hasattr(item, "__len__") or len(item) != 2:
            raise InputError(f"a bar is a pair (birth, death), not {quote(item)}")
        if endpoint(item[1]) < exact(item[0]):
            raise InputError(f"the bar {quote(item)} dies before it is born")
        return Bar(dim, exact(item[0]), endpoint(item[1]))

    if isinstance(bars, str | Filtration) or not isinstance(bars, Iterable):
        raise InputError(f"expected a Barcode, or a list of pairs (birth, death), not {quote(bars)}")
    return [as_bar(item) for item in bars]


@stage("matching the bars")
def _match(
    left: Bars, right: Bars, dim: int | Iterable[int] | None, limits: Limits
) -> tuple[Endpoint, Partners, tuple[int, ...]]:
    barcodes = [side for side in (left, right) if isinstance(side, Barcode)]
    dims = as_degrees([d for side in barcodes for d in side.dims] if dim is None else dim)
    sides = [_as_bars(side, dims[0] if dims else 0) for side in (left, right)]
    if dim is None:
        dims = as_degrees([*dims, *(bar.dim for side in sides for bar in side)])
    for barcode, d in product(barcodes, dims):
        if not barcode.knows(d):
            raise InputError(
                f"degree {d} was not computed for the barcode with the degrees {list(barcode.dims)}; "
                "compute it, or choose the degrees with dim="
            )
    found = [
        _match_degree([b for b in sides[0] if b.dim == d], [b for b in sides[1] if b.dim == d], limits)
        for d in dims
    ]
    return max((gap for gap, _ in found), default=Fraction(0)), [p for _, pairs in found for p in pairs], dims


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

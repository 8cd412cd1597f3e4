"""The exact Wasserstein distance, with a matching that attains it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral

from exacthcb.algebra.decimals import rounded, show_value
from exacthcb.algebra.roots import Root
from exacthcb.algebra.surd import exact_sum
from exacthcb.algebra.values import Endpoint, distance
from exacthcb.barcodes.bars import Bar
from exacthcb.barcodes.distance.bottleneck import Matching, Pair
from exacthcb.barcodes.distance.sides import Bars, by_degree, endless_partners, finite, listed
from exacthcb.errors import InputError, quote
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.markup import plural
from exacthcb.progress import stage

_HIGHEST_ORDER = 64
_LONGEST = 200  # characters of an exact value that is printed


def _total(costs: Sequence[Endpoint]) -> Endpoint:
    values = [cost for cost in costs if not isinstance(cost, float)]
    return exact_sum(values) if len(values) == len(costs) else math.inf


def _root(power: Endpoint, order: int) -> Endpoint | Root:
    return power if order == 1 or isinstance(power, float) else Root(power, order)


def rounded_root(power: Endpoint, order: int, digits: int = 7) -> str:
    return "inf" if isinstance(power, float) else rounded(Root(power, order).rounded_down(), digits)


def in_words(power: Endpoint, order: int) -> str:
    """A distance, from its power. An exact value that would fill the screen is left out."""
    if len(exact := show_value(power)) > _LONGEST:
        return f"≈ {rounded_root(power, order)} (the exact value is long; see the JSON or the Python object)"
    if order == 1 or isinstance(power, float):
        return exact
    return f"≈ {rounded_root(power, order)}, which to the power {order} is {exact}"


@dataclass(frozen=True, repr=False)
class WassersteinMatching:
    """A matching of two barcodes with the least total cost.

    Parameters
    ----------
    power : Fraction, Surd or inf
        The total cost. It is the `distance` to the power `order`.
    order : int
        The power k.
    pairs : tuple
        Each has `.left`, `.right` and `.cost`. Every bar occurs in one, beside None if it has no partner.
    dims : tuple of int
        The degrees that were compared.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> matching = hcb.wasserstein_matching([(0, 8), (3, 4)], [(1, 8)], order=2)
    >>> [str(pair.cost) for pair in matching.pairs], matching.power
    (['1', '1/2'], Fraction(3, 2))
    """

    power: Endpoint
    order: int
    pairs: tuple[Pair, ...]
    dims: tuple[int, ...]

    @property
    def distance(self) -> Endpoint | Root:
        """As `wasserstein_distance` gives it."""
        return _root(self.power, self.order)

    def powers_by_degree(self) -> dict[int, Endpoint]:
        """The total cost in each degree."""
        if len(self.dims) == 1:
            return {self.dims[0]: self.power}
        return {dim: _total([pair.cost for pair in self.pairs if pair.dim == dim]) for dim in self.dims}

    def __str__(self) -> str:
        return str(Matching(self.power, self.pairs, self.dims))

    def __repr__(self) -> str:
        return f"<WassersteinMatching: {plural(len(self.pairs), 'pair')}, {in_words(self.power, self.order)}>"


def wasserstein_pair(left: Bar | None, right: Bar | None, order: int) -> Pair:
    """The nearest point of the diagonal moves each end by half of the bar's length."""
    if left and right:
        moves = [distance(left.birth, right.birth), distance(left.death, right.death)]
    else:
        moves = 2 * [max(bar.length for bar in (left, right) if bar) / 2]
    return Pair(left, right, _total([move**order for move in moves]))


def as_order(order: object) -> int:
    if isinstance(order, float) and order.is_integer():
        order = int(order)
    if isinstance(order, bool) or not isinstance(order, Integral) or not 1 <= int(order) <= _HIGHEST_ORDER:
        other = "; for an infinite order, take the bottleneck distance" if order == math.inf else ""
        raise InputError(f"the order is a whole number from 1 to {_HIGHEST_ORDER}, not {quote(order)}{other}")
    return int(order)


@stage("matching the bars")
def wasserstein_matching(
    left: Bars,
    right: Bars,
    order: int = 1,
    dim: int | Iterable[int] | None = None,
    *,
    limits: Limits = DEFAULT_LIMITS,
) -> WassersteinMatching:
    """A matching within each degree that attains `wasserstein_distance`.

    Parameters
    ----------
    left : Barcode or list of (birth, death)
        One barcode.
    right : Barcode or list of (birth, death)
        The other.
    order : int, default 1
        The power k. It is a whole number, so that the answer is exact.
    dim : int or iterable of int, optional
        The degrees; by default all.
    limits : Limits, optional
        Bounds on size and work.

    Returns
    -------
    WassersteinMatching

    Raises
    ------
    InputError
        If one side was not computed in a degree that is compared, or holds only some of its bars.
    LimitError
        If a cost for each pair of bars would not fit in memory.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> print(hcb.wasserstein_matching([(0, 8), (3, 4)], [(1, 8)]))
    degree  first   second    cost
    0       [0, 8)  [1, 8)    1
    0       [3, 4)  diagonal  1
    """
    from exacthcb.barcodes.distance.savings import cheapest_partners

    order, sides, partners = as_order(order), by_degree(left, right, dim), []
    for mine, theirs in sides.values():
        partners += endless_partners(mine, theirs)
        mine, theirs = (sorted(finite(side), key=lambda bar: bar.span) for side in (mine, theirs))
        partners += listed(mine, theirs, cheapest_partners(mine, theirs, order, limits))
    pairs = tuple(wasserstein_pair(a, b, order) for a, b in partners)
    return WassersteinMatching(_total([pair.cost for pair in pairs]), order, pairs, tuple(sides))


def wasserstein_distance(
    left: Bars,
    right: Bars,
    order: int = 1,
    dim: int | Iterable[int] | None = None,
    *,
    limits: Limits = DEFAULT_LIMITS,
) -> Endpoint | Root:
    """The exact Wasserstein distance W_k between two barcodes.

    A pair of bars costs the k-th power of the distance between their births, plus that between their deaths.
    A bar without a partner costs the same against the nearest point of the diagonal. The distance is the k-th
    root of the least total cost, over all the degrees together.

    Parameters
    ----------
    left : Barcode or list of (birth, death)
        One barcode.
    right : Barcode or list of (birth, death)
        The other.
    order : int, default 1
        The power k. It is a whole number, so that the answer is exact.
    dim : int or iterable of int, optional
        The degrees; by default all.
    limits : Limits, optional
        Bounds on size and work.

    Returns
    -------
    Fraction, Surd, Root or inf
        For an order above 1 it is a `Root`, which has the exact `power`. It is `math.inf` if a degree has
        unequal numbers of endless bars.

    Raises
    ------
    InputError
        If one side was not computed in a degree that is compared, or holds only some of its bars.
    LimitError
        If a cost for each pair of bars would not fit in memory.

    Notes
    -----
    docs/learn/mathematics.md compares this convention with those of GUDHI, Hera and persim.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.wasserstein_distance([(0, 8), (3, 4)], [(1, 8)])
    Fraction(2, 1)
    >>> hcb.wasserstein_distance([(0, 8), (3, 4)], [(1, 8)], order=2)
    (1.5)^(1/2) ≈ 1.224745
    """
    return wasserstein_matching(left, right, order, dim, limits=limits).distance

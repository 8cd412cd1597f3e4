"""The matching of finite bars that has the least sum of k-th powers. See mathematics.md.

To pair two bars changes the total by their cost together, less their costs alone. Call that change their
*saving*, or 0 if it is positive. The best matching is the cheapest assignment of savings, in a square that is
filled up with zeros. All costs are multiplied by 2^(k-1), so that a bar alone costs its length to the k.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from exacthcb.algebra.refining.integers import Integers
from exacthcb.algebra.surd import exact_sum
from exacthcb.algebra.values import Value, exact, power_of_ten, rank_values, scaled_floor
from exacthcb.barcodes.bars import Bar
from exacthcb.barcodes.distance import ties
from exacthcb.barcodes.distance.assignment import cheapest_assignment
from exacthcb.barcodes.distance.ties import Sum, combined
from exacthcb.limits import Limits
from exacthcb.messages import option

_FIRST_BITS = 64  # of the ends, where they must be rounded
_NOTHING: Sum = frozenset()


def _as_integers(values: Sequence[Value], bits: int) -> tuple[list[int], bool]:
    """Increasing values in one scale, and whether they are exact. If not, they are rounded down."""
    scale = bits - 3 * power_of_ten(values[-1] - values[0])
    rationals, denominator = [value for value in values if isinstance(value, Fraction)], 1
    for value in rationals:
        denominator = math.lcm(denominator, value.denominator)
        if denominator.bit_length() > scale + bits:
            break
    else:
        if len(rationals) == len(values):
            return [int(value * denominator) for value in rationals], True
    return [scaled_floor(value, scale) for value in values], False


class _Savings:
    """The ends of the bars are held as their ranks among the `values`."""

    def __init__(self, left: Sequence[Bar], right: Sequence[Bar], order: int) -> None:
        self.values, ranks = rank_values(
            [exact(x) for bar in (*left, *right) for x in (bar.birth, bar.death)]
        )
        ends = list(zip(ranks[::2], ranks[1::2], strict=True))
        self.left, self.right, self.order = ends[: len(left)], ends[len(left) :], order
        self._term_value = cache(lambda low, high: (self.values[high] - self.values[low]) ** order)

    def changes(self, integers: list[int]) -> Integers:
        """Of the total, for each pair of bars, if the values were these integers."""
        numbers, k = np.array(integers, object), self.order
        (births, deaths), (other_births, other_deaths) = (
            numbers[side].T for side in map(np.array, self.sides)
        )
        changes = np.empty((len(births), len(other_births)), object)
        alone = (other_deaths - other_births) ** k
        for i, (birth, death) in enumerate(zip(births, deaths, strict=True)):
            together = abs(birth - other_births) ** k + abs(death - other_deaths) ** k
            changes[i] = (together << k - 1) - alone - (death - birth) ** k
        return changes

    @property
    def sides(self) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
        return self.left, self.right

    def _power(self, first: int, second: int) -> Sum:
        """The term (i, j) stands for the k-th power of value j less value i. For k = 1 it splits in two."""
        low, high = min(first, second), max(first, second)
        if low == high:
            return _NOTHING
        if self.order == 1:
            return frozenset([((0, high), 1), ((0, low), -1)])
        return frozenset([((low, high), 1)])

    def change(self, i: int, j: int) -> Sum:
        (birth, death), (other_birth, other_death), factor = (
            self.left[i],
            self.right[j],
            2 ** (self.order - 1),
        )
        return combined(
            (factor, self._power(birth, other_birth)),
            (factor, self._power(death, other_death)),
            (-1, self._power(birth, death)),
            (-1, self._power(other_birth, other_death)),
        )

    def value(self, terms: Any) -> Value:
        return exact_sum(times * self._term_value(*term) for term, times in terms)

    def best(self, bits: int) -> dict[int, int] | None:
        """From left to right; None if so many bits of the ends do not settle it."""
        integers, is_exact = _as_integers(self.values, bits)
        changes, size, k = self.changes(integers), max(map(len, self.sides)), self.order
        # A difference of two rounded values is off by less than 1, and a change has four powers of those.
        error = 0 if is_exact else (2**k + 2) * k * (integers[-1] - integers[0] + 1) ** (k - 1)
        savings, may_save = np.zeros((size, size), object), np.zeros((size, size), bool)
        savings[: len(self.left), : len(self.right)] = np.minimum(changes, 0)
        may_save[: len(self.left), : len(self.right)] = changes < error
        del changes
        columns, reduced = cheapest_assignment(savings)

        def saving(i: int, j: int) -> Sum:
            if may_save[i, j] and (savings[i, j] < -error or self.value(self.change(i, j)) < 0):
                return self.change(i, j)
            return _NOTHING

        def is_zero(terms: Sum) -> bool:
            return not terms or self.value(terms) == 0

        if is_exact or ties.are_exact(reduced <= 2 * size * error, columns, saving, is_zero):
            return {i: j for i, j in enumerate(columns.tolist()) if saving(i, j)}
        return None


def cheapest_partners(
    left: Sequence[Bar], right: Sequence[Bar], order: int, limits: Limits
) -> dict[int, int]:
    """With enough bits only true ties are in doubt, so this ends."""
    savings, bits = _Savings(left, right, order), _FIRST_BITS
    if not left or not right or len(savings.values) == 1:
        return {}
    while True:
        need = max(len(left), len(right)) ** 2 * (170 + order * bits // 2)
        limits.check_memory(
            need, "the Wasserstein distance", "compare fewer bars, such as those of one " + option("dim")
        )
        if (found := savings.best(bits)) is not None:
            return found
        bits *= 2

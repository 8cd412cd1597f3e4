"""The k-th root of an exact value, which is kept as that value."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import total_ordering
from typing import Any

from flint import fmpz

from exacthcb.algebra.decimals import rounded
from exacthcb.algebra.values import Value, endpoint, power_of_ten, scaled_floor, spell_decimal
from exacthcb.errors import InputError


@total_ordering
@dataclass(frozen=True, eq=False, repr=False)
class Root:
    """A Wasserstein distance of an order above 1. It compares exactly, and `float` rounds it.

    Parameters
    ----------
    power : Fraction or Surd
        The exact value of the distance to the power `order`.
    order : int
        Which root of it this is.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> distance = hcb.wasserstein_distance([(0, 8)], [(1, 9)], order=3)
    >>> distance, distance.power, 1.25 < distance < 1.26
    ((2)^(1/3) ≈ 1.259921, Fraction(2, 1), True)
    """

    power: Value
    order: int

    def _powers(self, other: Any) -> tuple[Any, Any]:
        """Two numbers that compare as this root and the other number do."""
        if isinstance(other, Root):
            common = math.lcm(self.order, other.order)
            return self.power ** (common // self.order), other.power ** (common // other.order)
        number = endpoint(other)
        return (0, -1) if number < 0 else (self.power, number**self.order)

    def __eq__(self, other: object) -> bool:
        try:
            mine, theirs = self._powers(other)
        except InputError:
            return NotImplemented
        return bool(mine == theirs)

    def __lt__(self, other: Any) -> bool:
        mine, theirs = self._powers(other)
        return bool(mine < theirs)

    def __pow__(self, exponent: int) -> Value | Root:
        if exponent % self.order == 0:
            return self.power ** (exponent // self.order)
        return Root(self.power**exponent, self.order)

    def rounded_down(self) -> Fraction:
        """To at least thirty significant digits."""
        if not self.power:
            return Fraction(0)
        bits = 110 + max(0, -4 * power_of_ten(self.power))
        return Fraction(int(fmpz(scaled_floor(self.power, bits * self.order)).root(self.order)), 2**bits)

    def __float__(self) -> float:
        return float(self.rounded_down())

    def __repr__(self) -> str:
        return f"({spell_decimal(self.power)})^(1/{self.order}) ≈ {rounded(self.rounded_down())}"

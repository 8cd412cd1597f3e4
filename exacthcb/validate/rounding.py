"""The interval that a number stands for, which follows from how it is stored. See docs/validating.md."""

from __future__ import annotations

import struct
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from exacthcb.algebra.values import (
    DECIMAL,
    Endpoint,
    Number,
    Value,
    power_of_ten,
    rational,
    scaled_floor,
    spell_decimal,
)
from exacthcb.errors import InputError, quote
from exacthcb.markup import plural
from exacthcb.topology.filtration import Filtration
from exacthcb.validate.claimed.bars import Printed

FLOAT32, FLOAT64 = Fraction(1, 2**24) + Fraction(1, 2**48), Fraction(1, 2**50)
PRECISIONS = {"exact": Fraction(0), "float64": FLOAT64, "float32": FLOAT32}
_COMPUTED = 4  # so many times the error of reading a number, for a length computed from coordinates
_USUAL_DIGITS = 6  # what C's %g and C++'s streams print, less trailing zeros
_FEWEST_DIGITS = 3  # a file of shorter numbers is short by luck, and says nothing of its whole numbers


def approximately(value: Value) -> Fraction:
    """The value, or a rational that no float could tell from it."""
    if isinstance(value, Fraction):
        return value
    bits = 200 + max(square.denominator.bit_length() for square in value.squares)
    return Fraction(scaled_floor(value, bits), 2**bits)


def _off_float32(value: Fraction) -> Fraction:
    """How far the nearest float32 is."""
    try:
        return abs(Fraction(struct.unpack("f", struct.pack("f", float(value)))[0]) - value)
    except OverflowError:
        return abs(value)


def _half_unit(size: Fraction, significant: int | None, decimals: int | None) -> Fraction:
    """Of the last digit, whether the program prints so many significant digits or so many decimals."""
    powers = []
    if significant and size:
        powers.append(power_of_ten(size) + 1 - significant)
    if decimals is not None:
        powers.append(-decimals)
    return Fraction(10) ** max(powers) / 2 if powers else Fraction(0)


@dataclass(frozen=True)
class Allowance:
    """The error of the arithmetic, `relative` and `absolute`, and for text half a unit of the last digit.

    A decimal has `significant` digits or so many `decimals`. A whole number has `whole_digits` if the file
    drops trailing zeros, and else is exact. An allowance that the user has `stated` covers exact numbers too.
    """

    relative: Fraction = Fraction(0)
    absolute: Fraction = Fraction(0)
    significant: int | None = None
    decimals: int | None = None
    stated: bool = False
    whole_digits: int | None = None

    @property
    def is_float32(self) -> bool:
        return self.relative >= FLOAT32

    @property
    def is_tolerance(self) -> bool:
        """Whether the user gave the error as a number."""
        return self.stated and not self.relative

    def printing(self, number: Printed) -> Fraction:
        if isinstance(number.value, float) or not number.digits:
            return Fraction(0)
        size = abs(approximately(number.value))
        if number.is_whole:
            return _half_unit(size, self.whole_digits, None)
        unit = _half_unit(size, self.significant, self.decimals)
        # The shortest digits of a float32 may be further from it than the file's last digit.
        return max(unit, _off_float32(size)) if self.is_float32 else unit

    def is_rounded(self, number: Printed) -> bool:
        if number.is_whole:
            return self.stated or self.whole_digits is not None
        return self.stated or bool(number.digits or number.bits)

    def error(self, number: Printed) -> Fraction:
        if isinstance(number.value, float) or not self.is_rounded(number):
            return Fraction(0)
        return self.relative * abs(approximately(number.value)) + self.absolute + self.printing(number)

    def interval(self, number: Printed) -> tuple[Endpoint, Endpoint]:
        error = self.error(number)
        return (number.value - error, number.value + error) if error else (number.value, number.value)

    def may_coincide(self, low: Value, high: Value) -> bool:
        """Whether one number could stand for both, so that a program may have seen no bar between them."""
        size = max(abs(approximately(low)), abs(approximately(high)))
        error = self.relative * size + self.absolute
        if not self.stated:
            error += _half_unit(size, self.significant, self.decimals)
        return high < low + 2 * error

    def __str__(self) -> str:
        parts = []
        if self.relative:
            parts.append(f"float{32 if self.is_float32 else 64} arithmetic")
        elif self.absolute:
            parts.append(f"an error of {spell_decimal(self.absolute)}")
        if self.significant:
            parts.append(f"printing to {plural(self.significant, 'digit')}")
            if self.decimals is not None and 0 <= self.decimals < self.significant < 15:
                parts[-1] += f" or {plural(self.decimals, 'decimal')}"
        return " and ".join(parts) or "no error"


class _Decimal(NamedTuple):
    value: Fraction
    significant: int
    places: int
    is_padded: bool  # with a zero that it does not need
    is_fixed: bool  # with no exponent


def _decimal(text: str, value: Fraction) -> _Decimal:
    _, whole, tail, exponent = DECIMAL.findall(text)[0]
    places = len(tail) - int(exponent or 0)
    return _Decimal(value, len((whole + tail).lstrip("0")), places, tail.endswith("0"), not exponent)


def _of_decimals(decimals: Sequence[_Decimal], demanding: bool) -> Allowance:
    """The finest printing that any number shows, and float32 if every number is one, as written."""
    significant, places = max(x.significant for x in decimals) or 1, max(x.places for x in decimals)
    single = all(
        _off_float32(x.value) <= Fraction(10) ** -x.places / 2 + abs(x.value) * FLOAT64 for x in decimals
    )
    allowance = Allowance(FLOAT32 if single else FLOAT64, significant=significant, decimals=places)
    if demanding and not all(x.is_fixed and x.places == places >= _USUAL_DIGITS for x in decimals):
        return replace(allowance, significant=max(significant, _USUAL_DIGITS), decimals=None)
    return allowance


def _of_text(numbers: Collection[Printed], demanding: bool) -> Allowance:
    finite = [(n, n.value) for n in numbers if isinstance(n.value, Fraction)]
    decimals = [_decimal(n.digits, value) for n, value in finite if n.digits and not n.is_whole]
    longest_whole = max((len((n.digits or "").lstrip("+-0")) for n, _ in finite if n.is_whole), default=None)
    if not decimals:
        # %g alone may have printed these. It prints no fraction, no root and no seventh digit.
        has_exact = any(n.digits is None and not isinstance(n.value, float) for n in numbers)
        if has_exact or longest_whole is None or longest_whole > _USUAL_DIGITS:
            return Allowance()
        return Allowance(significant=_USUAL_DIGITS, whole_digits=_USUAL_DIGITS)
    allowance = _of_decimals(decimals, demanding)
    if longest_whole is None or any(x.is_padded for x in decimals):
        return allowance
    digits = max(allowance.significant or 0, longest_whole)
    return replace(allowance, whole_digits=digits if digits >= _FEWEST_DIGITS else _USUAL_DIGITS)


def _as_stored(numbers: Iterable[Printed], demanding: bool) -> Allowance:
    distinct = set(numbers)
    allowance = _of_text(distinct, demanding)
    if floats := [n.value for n in distinct if n.bits and isinstance(n.value, Fraction)]:
        relative = FLOAT64 if any(map(_off_float32, floats)) else FLOAT32  # programs widen their float32
        return replace(allowance, relative=max(relative, allowance.relative))
    return allowance


def allowance_for(
    numbers: Iterable[Printed],
    tolerance: Number | None = None,
    precision: str | None = None,
    demanding: bool = False,
) -> Allowance:
    """It depends on how the numbers are stored, and never on whether they are right.

    With `demanding`, or a stated precision, six digits or six decimals are the coarsest printing allowed.
    """
    if precision not in (None, *PRECISIONS):
        raise InputError(f"the precision is one of {', '.join(PRECISIONS)}, not {quote(precision)}")
    if tolerance is not None:
        if precision is not None:
            raise InputError("give a tolerance or a precision, not both")
        if rational(tolerance) < 0:
            raise InputError("a tolerance cannot be negative")
        return Allowance(absolute=rational(tolerance), stated=True)
    if precision == "exact":
        return Allowance(stated=True)
    if precision is None:
        return _as_stored(numbers, demanding)
    return replace(_as_stored(numbers, True), relative=PRECISIONS[precision], stated=True)


def for_lengths(allowance: Allowance, filtration: Filtration) -> Allowance:
    """The values of a point cloud are computed, and from coordinates that were rounded first."""
    if not (allowance.relative and filtration.coordinates and filtration.max_degree is not None):
        return allowance
    coordinates = {x for point in filtration.coordinates.values() for x in point if isinstance(x, Fraction)}
    moved = FLOAT64 * max(map(abs, coordinates), default=0)
    if allowance.is_float32:
        moved += max(map(_off_float32, coordinates), default=0)
    return replace(allowance, relative=_COMPUTED * allowance.relative, absolute=_COMPUTED * moved)

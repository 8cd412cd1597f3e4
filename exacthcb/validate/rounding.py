"""The allowance: which exact values a printed number may stand for. The rule is in docs/validating.md."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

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


def _size(value: Value) -> Fraction:
    """|value|, or a rational just below it."""
    return abs(value) if isinstance(value, Fraction) else Fraction(scaled_floor(abs(value), 200), 2**200)


def _off_float32(value: Fraction) -> Fraction | None:
    """How far the nearest float32 is, if there is one."""
    try:
        return abs(Fraction(struct.unpack("f", struct.pack("f", float(value)))[0]) - value)
    except OverflowError:
        return None


@dataclass(frozen=True)
class Allowance:
    """The error of the arithmetic, `relative` and `absolute`, plus half a unit of the last digit printed.

    Unless the user has `stated` it, it applies only to numbers that are written as decimals.
    """

    relative: Fraction = Fraction(0)
    absolute: Fraction = Fraction(0)
    significant: int | None = None
    decimals: int | None = None
    stated: bool = False

    @property
    def is_float32(self) -> bool:
        return self.relative >= FLOAT32

    def _printing(self, size: Fraction) -> Fraction:
        powers = [power_of_ten(size) + 1 - self.significant] if self.significant and size else []
        powers += [] if self.decimals is None else [-self.decimals]
        return Fraction(10) ** max(powers) / 2 if powers else Fraction(0)

    def error(self, number: Printed) -> Fraction:
        if isinstance(number.value, float) or not (number.digits or self.stated):
            return Fraction(0)
        size = _size(number.value)
        error = self.relative * size + self.absolute
        if (
            number.digits
        ):  # the shortest digits of a float32 may be further from it than the file's last digit
            error += max(self._printing(size), (_off_float32(size) or 0) if self.is_float32 else 0)
        return error

    def interval(self, number: Printed) -> tuple[Endpoint, Endpoint]:
        error = self.error(number)
        return (number.value - error, number.value + error) if error else (number.value, number.value)

    def may_coincide(self, low: Value, high: Value) -> bool:
        """Whether one number could stand for both, so that a program may have seen no bar between them."""
        size = max(_size(low), _size(high))
        printing = 0 if self.stated else self._printing(size)
        return high < low + 2 * (self.relative * size + self.absolute + printing)

    def __str__(self) -> str:
        parts = [f"float{32 if self.is_float32 else 64} arithmetic"] if self.relative else []
        if self.absolute and not self.relative:
            parts.append(f"an error of {spell_decimal(self.absolute)}")
        if self.significant:
            fixed = self.decimals is not None and 0 <= self.decimals < self.significant < 15
            parts.append(f"printing to {plural(self.significant, 'digit')}")
            parts[-1] += f" or {plural(self.decimals or 0, 'decimal')}" * fixed
        return " and ".join(parts) or "no error"


def _as_written(numbers: Sequence[Printed], demanding: bool) -> Allowance:
    """The finest printing that any number shows, and float32 if every number is one, as written."""
    decimals = {n.digits: n.value for n in numbers if n.digits and isinstance(n.value, Fraction)}
    if not decimals:
        return Allowance()
    parts = [match.groups("") for text in decimals if (match := DECIMAL.fullmatch(text))]
    places = [len(tail) - int(exponent or 0) for _, _, tail, exponent in parts]
    significant = max(len((whole + tail).lstrip("0")) for _, whole, tail, _ in parts) or 1
    single = all(
        (off := _off_float32(value)) is not None and off <= Fraction(10) ** -place / 2 + abs(value) * FLOAT64
        for value, place in zip(decimals.values(), places, strict=True)
    )
    written = Allowance(FLOAT32 if single else FLOAT64, significant=significant, decimals=max(places))
    padded = len(set(places)) == 1 and places[0] >= _USUAL_DIGITS and not any(part[3] for part in parts)
    if demanding and not padded:
        return replace(written, significant=max(significant, _USUAL_DIGITS), decimals=None)
    return written


def allowance_for(
    filtration: Filtration,
    numbers: Sequence[Printed],
    tolerance: Number | None = None,
    precision: str | None = None,
    demanding: bool = False,
) -> Allowance:
    """It depends on the input and on how the numbers are written, and never on whether they are right.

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
    allowance = _as_written(numbers, demanding or precision is not None)
    if precision is not None:
        allowance = replace(allowance, relative=PRECISIONS[precision], stated=True)
    if filtration.coordinates and filtration.max_degree is not None:  # a point cloud
        coordinates = (
            abs(x) for point in filtration.coordinates.values() for x in point if isinstance(x, Fraction)
        )
        relative = _COMPUTED * allowance.relative
        return replace(allowance, relative=relative, absolute=relative * max(coordinates, default=0))
    return allowance

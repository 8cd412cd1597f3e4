"""How far a printed endpoint may be from its exact value, and which exact values it may stand for."""

from __future__ import annotations

import struct
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import floor

from exacthcb.algebra.values import DECIMAL, Endpoint, Value, spell_decimal
from exacthcb.markup import plural
from exacthcb.validate.claimed import Printed

_FLOAT32, _FLOAT64 = Fraction(1, 2**22), Fraction(1, 2**48)  # a few units in the last place
_USUAL_DIGITS = 6  # what C's %g and C++'s streams print, less trailing zeros
_TEN = Fraction(10)


def _power_of_ten(size: Fraction) -> int:
    """⌊log₁₀ size⌋."""
    power = (size.numerator.bit_length() - size.denominator.bit_length()) * 30103 // 100000 - 1
    while _TEN ** (power + 1) <= size:
        power += 1
    return power


def _size(value: Value) -> Fraction:
    """|value|, or a rational just below it."""
    return abs(value) if isinstance(value, Fraction) else Fraction(floor(abs(value) * 2**200), 2**200)


@dataclass(frozen=True)
class Allowance:
    """The error of the arithmetic, `relative` and `absolute`, plus half a unit of the last digit printed."""

    relative: Fraction = Fraction(0)
    absolute: Fraction = Fraction(0)
    significant: int | None = None
    decimals: int | None = None

    def _unit(self, size: Fraction) -> Fraction:
        by_digits = _TEN ** (_power_of_ten(size) + 1 - self.significant) if self.significant and size else 0
        return Fraction(max(by_digits, 0 if self.decimals is None else _TEN**-self.decimals))

    def error(self, value: Value) -> Fraction:
        size = _size(value)
        return self.relative * size + self.absolute + self._unit(size) / 2

    def candidates(self, printed: Endpoint, values: Sequence[Value]) -> range:
        """The places in `values` that the endpoint may stand for. ∞ has the place after the last."""
        if isinstance(printed, float):
            return range(len(values), len(values) + (printed > 0))
        error = self.error(printed)
        return range(bisect_left(values, printed - error), bisect_right(values, printed + error))

    def may_coincide(self, low: Value, high: Value) -> bool:
        """Whether the two may have been computed, or printed, as one number."""
        size = max(_size(low), _size(high))
        if high < low + 2 * (self.relative * size + self.absolute):
            return True
        unit = self._unit(size)
        return bool(unit) and floor((low + unit / 2) / unit) == floor((high + unit / 2) / unit)

    def __str__(self) -> str:
        parts = [{_FLOAT32: "float32 arithmetic", _FLOAT64: "float64 arithmetic"}.get(self.relative, "")]
        if self.absolute:
            parts.append(
                "rounded coordinates" if self.relative else f"an error of {spell_decimal(self.absolute)}"
            )
        if self.decimals is not None and self.decimals >= 0:
            parts.append(f"printing to {plural(self.decimals, 'decimal')}")
        elif self.significant:
            parts.append(f"printing to {plural(self.significant, 'digit')}")
        return " and ".join(filter(None, parts)) or "no error"


def _is_float32(value: Fraction, error: Fraction) -> bool:
    try:
        (nearest,) = struct.unpack("f", struct.pack("f", float(value)))
        return abs(Fraction(nearest) - value) <= error + abs(value) * _FLOAT64
    except OverflowError:
        return False


def plausible_allowances(endpoints: Sequence[Printed], coordinate: Fraction) -> list[Allowance]:
    """From the tightest up, judged by the digits of all the endpoints together.

    `coordinate` is the largest coordinate of a point cloud, whose rounding a distance inherits.
    """
    finite = [end for end in endpoints if not isinstance(end.value, float)]
    parts = [match.groups("") for end in finite if (match := DECIMAL.fullmatch(end.digits or ""))]
    symbolic = any(
        not isinstance(e.value, Fraction) or (not e.digits and e.value.denominator > 1) for e in finite
    )
    if not parts or (symbolic and not any(tail or exponent for _, _, tail, exponent in parts)):
        return [Allowance()]  # a program that prints 1/3 means its 4 exactly too
    significant = max(len((whole + tail).lstrip("0")) for _, whole, tail, _ in parts) or 1
    decimals = max(len(tail) - int(exponent or 0) for _, _, tail, exponent in parts)
    as_printed = Allowance(significant=significant, decimals=decimals)
    tails = [tail for _, _, tail, _ in parts]
    padded = len(set(map(len, tails))) == 1 and len(tails[0]) > 1 and any(tail[-1] == "0" for tail in tails)
    fine = as_printed if padded else Allowance(significant=max(significant, _USUAL_DIGITS))
    single = all(_is_float32(e.value, fine.error(e.value)) for e in finite if isinstance(e.value, Fraction))
    return [
        replace(printing, relative=relative, absolute=relative * scale)
        for printing in dict.fromkeys((fine, as_printed))
        for relative in ((_FLOAT32,) if single else (_FLOAT64, _FLOAT32))
        for scale in dict.fromkeys((Fraction(0), coordinate))
    ]


def best_allowance(
    options: Sequence[Allowance], endpoints: Sequence[Printed], values: Sequence[Value]
) -> Allowance:
    """The tightest under which as many endpoints stand for a value as under any."""
    stray, best = {end.value for end in endpoints}, options[0]
    for option in options:
        if len(left := {value for value in stray if not option.candidates(value, values)}) < len(stray):
            stray, best = left, option
    return best

"""How far a number of an answer may be from the exact one. It follows from how the answer is stored.

Each number has two allowances. The NARROW one is for the finest reading of the whole answer, and agreeing
needs it. The WIDE one is for the coarsest reading of that number alone, and only a failure under it accuses.

An answer that drops its zeros is read as printed to six digits or more. A length of a cloud, a distance and
a Laplacian are computed, so they get the rounding of what they are computed from too. The precision "exact"
allows nothing.
"""

from __future__ import annotations

import math
import struct
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from exacthcb.algebra.values import DECIMAL, Endpoint, Value, power_of_ten, scaled_floor, spell_decimal
from exacthcb.markup import plural
from exacthcb.topology.filtration import Filtration
from exacthcb.validate.claimed.bars import Printed

NARROW, WIDE = SIDES = 0, 1
FLOAT32, FLOAT64 = Fraction(1, 2**23), Fraction(1, 2**50)
PRECISIONS = {"exact": Fraction(0), "float64": FLOAT64, "float32": FLOAT32}
_COMPUTED = (4, 64)  # times the rounding of one number, on each side, for a length computed from coordinates
_USUAL_DIGITS, _ALL_DIGITS = 6, 17  # of C's %g, and of a float64
_FEWEST_DIGITS = 3  # a shorter number is short by luck, and shows no printing
_BY_CHANCE = Fraction(1, 10**4)


def approximately(value: Value) -> Fraction:
    """The value, or a rational that no float could tell from it."""
    if isinstance(value, Fraction):
        return value
    bits = 200 + max(square.denominator.bit_length() for square in value.squares)
    return Fraction(scaled_floor(value, bits), 2**bits)


def gap(a: Endpoint, b: Endpoint) -> Fraction | float:
    """|a - b|, to far more digits than are ever shown."""
    if isinstance(a, float) or isinstance(b, float):
        return Fraction(0) if a == b else math.inf
    return abs(approximately(a) - approximately(b))


def _off_float32(value: Fraction) -> Fraction:
    """How far the nearest float32 is."""
    try:
        return abs(Fraction(struct.unpack("f", struct.pack("f", float(value)))[0]) - value)
    except OverflowError:
        return abs(value)


class _Notation(NamedTuple):
    significant: int
    places: int  # after the point, with the exponent worked in
    zeros: int  # at the end of the digits
    is_padded: bool  # with a zero that even Python's "1.0" would not have
    has_exponent: bool


def _notation(text: str) -> _Notation:
    _, whole, tail, exponent = DECIMAL.findall(text)[0]
    digits = (whole + tail).lstrip("0")
    zeros = len(digits) - len(digits.rstrip("0"))
    is_padded = len(tail) > 1 and tail.endswith("0")
    return _Notation(len(digits), len(tail) - int(exponent or 0), zeros, is_padded, bool(exponent))


def _unit(power: int) -> Fraction:
    return Fraction(10) ** power


@dataclass(frozen=True)
class Allowance:
    """The error of the arithmetic, `relative` and `absolute`, and for text that of the printing.

    At its finest the answer is printed to so many `decimals`, if more of its numbers fill those, and else to
    `significant` digits. At its `coarsest` it has those digits and decimals. An allowance that the user has
    `stated` covers exact numbers too.
    """

    relative: Fraction = Fraction(0)
    absolute: Fraction = Fraction(0)
    significant: int | None = None
    decimals: int | None = None
    stated: bool = False
    wide_relative: Fraction = Fraction(0)
    wide_absolute: Fraction = Fraction(0)
    coarsest: tuple[int, int] | None = None

    def precision(self, side: int) -> Fraction:
        return self.wide_relative if side == WIDE else self.relative

    def arithmetic(self, size: Fraction, side: int) -> Fraction:
        return self.precision(side) * size + (self.wide_absolute if side == WIDE else self.absolute)

    def plus(self, narrow: Fraction, wide: Fraction) -> Allowance:
        """With more absolute error, as from the numbers that these were computed from."""
        return replace(self, absolute=self.absolute + narrow, wide_absolute=self.wide_absolute + wide)

    def printing(self, power: int | None, side: int, has_exponent: bool = False) -> Fraction:
        """Half a unit of the answer's last digit, for a number of this power of ten, which for 0 is None."""
        if self.significant is None or self.coarsest is None:
            return Fraction(0)
        significant, decimals = self.coarsest if side == WIDE else (self.significant, self.decimals)
        by_digits = Fraction(0) if power is None else _unit(power + 1 - significant) / 2
        if decimals is None or has_exponent:
            return by_digits
        return max(by_digits if side == WIDE else Fraction(0), _unit(-decimals) / 2)

    def error(self, number: Printed, side: int) -> Fraction:
        if isinstance(number.value, float) or not (
            self.stated or number.bits or (number.digits and self.coarsest)
        ):
            return Fraction(0)
        size = abs(approximately(number.value))
        if not (number.digits and self.coarsest):
            return self.arithmetic(size, side)
        notation = _notation(number.digits)
        if side == WIDE:
            return self.arithmetic(size, side) + _unit(-notation.places) / 2
        power = notation.significant - notation.places - 1 if size else None
        return self.arithmetic(size, side) + self.printing(power, side, notation.has_exponent)

    def interval(self, number: Printed, side: int) -> tuple[Endpoint, Endpoint]:
        error = self.error(number, side)
        return (number.value - error, number.value + error) if error else (number.value, number.value)

    def may_coincide(self, low: Value, high: Value) -> bool:
        """Whether one number of the answer could stand for both, which would hide a bar between them."""
        ends = approximately(low), approximately(high)
        size, middle = max(abs(ends[0]), abs(ends[1])), (ends[0] + ends[1]) / 2
        half = Fraction(0) if self.stated else self.printing(power_of_ten(size), WIDE)
        printed = round(middle / (2 * half)) * 2 * half if half else middle
        return all(abs(end - printed) < half + self.arithmetic(size, WIDE) for end in ends)

    def __str__(self) -> str:
        parts = []
        if self.relative:
            parts.append(f"float{32 if self.relative >= FLOAT32 / 2 else 64} arithmetic")
        elif self.absolute:
            parts.append(f"an error of {spell_decimal(self.absolute)}")
        if self.decimals is not None:
            parts.append(f"printing to {plural(self.decimals, 'decimal')}")
        elif self.significant:
            parts.append(f"printing to {plural(self.significant, 'digit')}")
        return " and ".join(parts) or "no error"


def _printing(texts: Sequence[str], has_exact: bool) -> Allowance:
    """A printer that drops zeros may have had more digits than it shows: six, or all if it writes "1.0"."""
    notations = list(map(_notation, texts))
    whole = all(text.lstrip("+-").isdigit() for text in texts)
    shown = max((x.significant for x in notations), default=0)
    if not texts or (whole and (has_exact or shown > _ALL_DIGITS)):
        return Allowance()
    scientific = [x for x in notations if x.has_exponent]
    fixed = [x for x in notations if not x.has_exponent and (x.is_padded or x.significant >= _FEWEST_DIGITS)]
    significant = shown
    if any(x.is_padded for x in scientific):  # NumPy prints each array in its own way
        significant = max(x.significant for x in scientific) or shown
    elif not any(x.is_padded for x in fixed):
        is_shortest = has_exact or any(text.endswith(".0") for text in texts)
        significant = max(shown, _ALL_DIGITS if is_shortest else _USUAL_DIGITS)
        fixed = [] if scientific or significant > shown else fixed
    decimals = max((x.places for x in fixed), default=None)
    if sum(x.places == decimals for x in fixed) <= sum(x.significant == significant for x in fixed):
        decimals = None
    coarsest = max(shown, _USUAL_DIGITS if whole else _FEWEST_DIGITS), max(1, *(x.places for x in notations))
    return Allowance(significant=significant or 1, decimals=decimals, coarsest=coarsest)


def _precisions(numbers: Sequence[Printed]) -> tuple[Fraction, Fraction]:
    """The wide one is float32 if every number could be one. The narrow one is, if that is no coincidence."""
    chance = Fraction(1)
    for number in numbers:
        if number.bits in (16, 32):
            return FLOAT32, FLOAT32
        value, notation = approximately(number.value), _notation(str(number))  # type: ignore[arg-type]
        unit = _unit(notation.zeros - notation.places)
        if _off_float32(value) > (0 if number.bits else unit / 2 + abs(value) * FLOAT64):
            return FLOAT64, FLOAT64
        if value and chance > _BY_CHANCE:
            chance *= min(Fraction(1), 2 * unit / (abs(value) * FLOAT32))
    return FLOAT32 if chance <= _BY_CHANCE else FLOAT64, FLOAT32


def allowance_for(
    numbers: Iterable[Printed], tolerance: Fraction | None = None, precision: str | None = None
) -> Allowance:
    """It depends on how the numbers are stored, and never on whether they are right."""
    if tolerance is not None:
        return Allowance(absolute=tolerance, wide_absolute=tolerance, stated=True)
    if precision == "exact":
        return Allowance(stated=True)
    finite = [number for number in dict.fromkeys(numbers) if not isinstance(number.value, float)]
    has_exact = any(not (number.digits or number.bits) for number in finite)
    allowance = _printing([number.digits for number in finite if number.digits], has_exact)
    if precision is not None:
        return replace(
            allowance, relative=PRECISIONS[precision], wide_relative=PRECISIONS[precision], stated=True
        )
    if rounded := [number for number in finite if number.bits or (number.digits and allowance.coarsest)]:
        narrow, wide = _precisions(rounded)
        return replace(allowance, relative=narrow, wide_relative=wide)
    return allowance


def for_lengths(allowance: Allowance, filtration: Filtration) -> Allowance:
    """The values of a point cloud are computed, and from coordinates that were rounded first."""
    if not (allowance.relative and filtration.coordinates and filtration.max_degree is not None):
        return allowance
    coordinates = {x for point in filtration.coordinates.values() for x in point if isinstance(x, Fraction)}
    moved = {
        FLOAT64: FLOAT64 * max(map(abs, coordinates), default=Fraction(0)),
        FLOAT32: max(map(_off_float32, coordinates), default=Fraction(0)),
    }
    narrow, wide = (_COMPUTED[side] * max(moved[FLOAT64], moved[allowance.precision(side)]) for side in SIDES)
    relative, wide_relative = (_COMPUTED[side] * allowance.precision(side) for side in SIDES)
    return replace(allowance.plus(narrow, wide), relative=relative, wide_relative=wide_relative)


def vector_allowances(
    samples: Sequence[Sequence[Printed]], precision: str | None
) -> list[tuple[Allowance, Allowance]]:
    """For each vector of an answer, from some of its entries: the narrow allowance, and the wide one.

    If all entries are whole, and none is a 0 that rounding may have left, the finest reading is exact.
    """
    numbers = [number for sample in samples for number in sample]
    whole = allowance_for(numbers, precision=precision)
    is_integral = precision is None and all(number.is_whole and number.value for number in numbers)
    found = []
    for sample in samples:
        own = allowance_for(sample, precision=precision)
        if is_integral:
            found.append((Allowance(), replace(own, wide_relative=Fraction(0))))
        elif precision is None and not (whole.relative and own.relative):
            found.append((Allowance(), Allowance()))
        else:
            found.append((whole if own.coarsest else replace(whole, coarsest=None), own))
    return found

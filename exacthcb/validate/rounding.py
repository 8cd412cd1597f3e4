"""How far a number of an answer may be from the exact one. It follows from how the answer is stored.

Each number has two allowances. The NARROW one is for the finest reading of the whole answer, and agreeing
needs it. The WIDE one is for the coarsest reading of that number alone, and only a failure under it accuses.

Neither is a reason to forgive more than a tenth of the size of what is claimed, which is the `cap`. Only a
stated tolerance and the rounding of float64 itself go beyond that. The precision "exact" allows nothing.
"""

from __future__ import annotations

import math
import struct
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from exacthcb.algebra.values import Endpoint, Value, power_of_ten, scaled_floor, spell_decimal
from exacthcb.markup import plural
from exacthcb.topology.filtration import Filtration
from exacthcb.validate.claimed.bars import Printed
from exacthcb.validate.notation import are_exact_integers, coarsest_printer, finest_printer, notation_of

NARROW, WIDE = SIDES = 0, 1
FLOAT32, FLOAT64 = Fraction(1, 2**23), Fraction(1, 2**50)
PRECISIONS = {"exact": Fraction(0), "float64": FLOAT64, "float32": FLOAT32}
_COMPUTED = (4, 64)  # times the rounding of one number, on each side, for a length computed from coordinates
MOST_FORGIVEN = Fraction(1, 10)  # of the size of what is claimed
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


def _unit(power: int) -> Fraction:
    return Fraction(10) ** power


@dataclass(frozen=True)
class Allowance:
    """The error of the arithmetic, `relative` and `absolute`, and for text that of the printing.

    At its finest the answer is printed to so many `decimals`, if more of its numbers fill those, and else to
    `significant` digits. At its `coarsest` it has those digits and decimals. An allowance that the user has
    `stated` covers exact numbers too. No error is above the `cap`, unless float64 arithmetic makes it so, or
    the allowance `believes_digits`, however few the text or the type has.
    """

    relative: Fraction = Fraction(0)
    absolute: Fraction = Fraction(0)
    significant: int | None = None
    decimals: int | None = None
    stated: bool = False
    wide_relative: Fraction = Fraction(0)
    wide_absolute: Fraction = Fraction(0)
    coarsest: tuple[int, int] | None = None
    cap: Fraction | None = None
    operands: Fraction = Fraction(0)  # the size of the numbers that these were computed from
    believes_digits: bool = False

    def precision(self, side: int) -> Fraction:
        return self.wide_relative if side == WIDE else self.relative

    def arithmetic(self, size: Fraction, side: int) -> Fraction:
        return self.precision(side) * size + (self.wide_absolute if side == WIDE else self.absolute)

    def computed_from(self, size: Fraction, narrow: Fraction, wide: Fraction) -> Allowance:
        """With the absolute errors that numbers of this size pass on to the answer."""
        absolute, wide_absolute = self.absolute + narrow, self.wide_absolute + wide
        return replace(self, absolute=absolute, wide_absolute=wide_absolute, operands=size)

    def within(self, size: Fraction, is_capped: bool = True) -> Allowance:
        """For a claim of this size. A stated tolerance has no relative error, and gets no cap."""
        if not self.relative:
            return self
        return replace(self, cap=MOST_FORGIVEN * size, believes_digits=not is_capped)

    def _total(self, size: Fraction, side: int, printing: Fraction) -> Fraction:
        arithmetic = self.arithmetic(size, side)
        if self.cap is None:
            return arithmetic + printing
        cap = max(self.cap, _COMPUTED[side] * FLOAT64 * (size + self.operands))
        if self.believes_digits:
            return max(min(arithmetic, cap), self.arithmetic(size, NARROW)) + printing
        return min(arithmetic + printing, cap)

    def printing(self, power: int | None, side: int, has_exponent: bool = False) -> Fraction:
        """Half a unit of the answer's last digit, for a number of this power of ten, which for 0 is None."""
        if self.significant is None or self.coarsest is None:
            return Fraction(0)
        significant, decimals = self.coarsest if side == WIDE else (self.significant, self.decimals)
        by_digits = Fraction(0) if power is None else _unit(power + 1 - significant) / 2
        if decimals is None or has_exponent:
            return by_digits
        return max(by_digits if side == WIDE else Fraction(0), _unit(-decimals) / 2)

    def _of_digits(self, text: str, size: Fraction, side: int) -> Fraction:
        """What printing may have done to the number with this text."""
        notation = notation_of(text)
        if side == NARROW:
            power = notation.significant - notation.places - 1 if size else None
            return self.printing(power, NARROW, notation.has_exponent)
        places = notation.places
        if notation.has_exponent and self.coarsest:
            places = min(places, self.coarsest[1])
        return _unit(-places) / 2

    def error(self, number: Printed, side: int) -> Fraction:
        is_printed = bool(number.digits and self.coarsest)
        if isinstance(number.value, float) or not (self.stated or number.bits or is_printed):
            return Fraction(0)
        size = abs(approximately(number.value))
        printing = self._of_digits(str(number), size, side) if is_printed else Fraction(0)
        return self._total(size, side, printing)

    def interval(self, number: Printed, side: int) -> tuple[Endpoint, Endpoint]:
        error = self.error(number, side)
        return (number.value - error, number.value + error) if error else (number.value, number.value)

    def may_coincide(self, low: Value, high: Value) -> bool:
        """Whether one number of the answer could stand for both, which would hide a bar between them."""
        ends = approximately(low), approximately(high)
        size, middle = max(abs(ends[0]), abs(ends[1])), (ends[0] + ends[1]) / 2
        half = self.printing(power_of_ten(size), WIDE)
        if ends[1] - ends[0] > self._total(size, WIDE, 2 * half + self.arithmetic(size, WIDE)):
            return False  # its whole length would be forgiven, and that is above the cap
        printed = round(middle / (2 * half)) * 2 * half if half else middle
        return all(abs(end - printed) < self._total(size, WIDE, half) for end in ends)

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
    if not texts or are_exact_integers(texts, has_exact):
        return Allowance()
    significant, decimals = finest_printer(texts, has_exact)
    return Allowance(significant=significant, decimals=decimals, coarsest=coarsest_printer(texts))


def _precisions(numbers: Sequence[Printed]) -> tuple[Fraction, Fraction]:
    """The wide one is float32 if every number could be one. The narrow one is, if that is no coincidence."""
    chance = Fraction(1)
    for number in numbers:
        if number.bits in (16, 32):
            return FLOAT32, FLOAT32
        value, notation = approximately(number.value), notation_of(str(number))  # type: ignore[arg-type]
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


def for_lengths(allowance: Allowance, largest: Fraction, float32_error: Fraction) -> Allowance:
    """A length is computed from coordinates, which were rounded first.

    `largest` is their size, and `float32_error` the most by which float32 moves one. That the program held
    them in float32 is a guess, so it is in the narrow allowance only if the user has stated that precision.
    """
    if not allowance.relative:
        return allowance
    errors = []
    for side in SIDES:
        moved = FLOAT64 * largest
        if allowance.precision(side) == FLOAT32 and (side == WIDE or allowance.stated):
            moved = max(moved, float32_error)
        errors.append(_COMPUTED[side] * moved)
    relative, wide_relative = (_COMPUTED[side] * allowance.precision(side) for side in SIDES)
    return replace(allowance.computed_from(largest, *errors), relative=relative, wide_relative=wide_relative)


def for_values_of(allowance: Allowance, filtration: Filtration) -> Allowance:
    """The values of a point cloud are lengths. Any other value is only copied by the program."""
    if not filtration.coordinates or filtration.max_degree is None:
        return allowance
    coordinates = {x for point in filtration.coordinates.values() for x in point if isinstance(x, Fraction)}
    largest = max(map(abs, coordinates), default=Fraction(0))
    return for_lengths(allowance, largest, max(map(_off_float32, coordinates), default=Fraction(0)))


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

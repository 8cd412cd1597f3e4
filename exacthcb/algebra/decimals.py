"""Values for people to read. Whatever is rounded carries the mark ≈, and decides nothing.

A number is printed exact (`spell_decimal`), `rounded`, or brief: exact if that is short, and else rounded.
"""

from __future__ import annotations

import functools
import math
import sys
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import count

from flint import fmpq, fmpz

from exacthcb.algebra.surd import Surd
from exacthcb.algebra.values import Endpoint, Value, power_of_ten, spell_decimal

LONG = 20  # characters, past which an exact form no longer helps a reader
_DIGITS = 7
Spelling = Callable[[Endpoint], str]  # an exact one


def _units(value: Value, places: int) -> int:
    """The nearest multiple of 10^-places, in that unit."""
    scale = Fraction(10) ** places
    return int(round(value, places) * scale)


def rounded(value: Value, digits: int = _DIGITS) -> str:
    """To so many significant digits, however large or small the value is."""
    places = digits - 1 - power_of_ten(value) if value else 0
    number = Decimal(f"{_units(value, places)}e{-places}").normalize()
    return format(number, "f" if -5 < number.adjusted() < 16 else "e")


def is_decimal(number: fmpq) -> bool:
    """Whether a finite decimal spells it."""
    return not _power_of_ten(number.q.bit_length()) % number.q


def scientific(number: fmpq) -> str:
    """Every digit of a number that is a finite decimal. Zeros that only hold a place become an exponent."""
    if not number:
        return "0"
    places = number.q.bit_length()
    padded = str(abs(number.p) * _power_of_ten(places) // number.q)
    digits, power, sign = padded.rstrip("0"), len(padded) - 1 - places, "-" if number < 0 else ""
    if -5 <= power < 0:
        return f"{sign}0.{'0' * (-power - 1)}{digits}"
    if 0 <= power < len(digits) - 1:
        return f"{sign}{digits[: power + 1]}.{digits[power + 1 :]}"
    if 0 <= power < max(len(digits), 4):
        return sign + digits.ljust(power + 1, "0")
    return f"{sign}{digits[0]}.{digits[1:]}".rstrip(".") + f"e{power}"


@functools.lru_cache(maxsize=256)
def _power_of_ten(exponent: int) -> fmpz:
    return fmpz(10) ** exponent


def brief_value(
    value: Endpoint, longest: int = LONG, digits: int = _DIGITS, spelling: Spelling = spell_decimal
) -> str:
    """Exact if that takes at most so many characters, and else rounded."""
    text = spelling(value)
    if isinstance(value, float) or len(text) <= longest:
        return text
    return f"≈{rounded(value, digits)}"


def show_value(
    value: Endpoint,
    short: int = LONG,
    longest: int = sys.maxsize,
    digits: int = _DIGITS,
    spelling: Spelling = spell_decimal,
) -> str:
    """The same, with the rounded decimal beside an exact form that is a square root or is not short."""
    text = brief_value(value, longest, digits, spelling)
    if isinstance(value, float) or text.startswith("≈"):
        return text
    if len(text) <= short and not isinstance(value, Surd):
        return text
    return f"{text} ≈ {rounded(value, digits)}"


def brief_span(ends: Sequence[Endpoint]) -> str:
    """An interval: exact if that is short, with decimals beside roots, and else in decimals alone."""
    text = f"[{', '.join(map(spell_decimal, ends))})".replace("inf", "∞")
    has_root = any(isinstance(end, Surd) for end in ends)
    if len(text) <= LONG + 6 and not has_root:
        return text
    for digits in (4, 7, 10, 13, 16):
        birth, death = ("∞" if isinstance(end, float) else rounded(end, digits) for end in ends)
        if birth != death:
            break
    return f"{text} ≈ [{birth}, {death})" if len(text) <= LONG + 6 else f"≈ [{birth}, {death})"


def show_values(ends: Sequence[Endpoint]) -> list[str]:
    """Births and deaths in turn: exact if all are short, and else as decimals that line up.

    There are enough decimals, up to 16 digits, to tell each birth from its death.
    """
    texts: list[str] = []
    for end in ends:
        texts.append(spell_decimal(end))
        if len(texts[-1]) > LONG:
            return _aligned(ends)
    return [show_value(end) if isinstance(end, Surd) else text for end, text in zip(ends, texts, strict=True)]


def _aligned(ends: Sequence[Endpoint]) -> list[str]:
    finite = [end for end in ends if not isinstance(end, float)]
    power = power_of_ten(max(-min(finite), max(finite)))
    for places in range(_DIGITS - 1 - power, 16 - power, 3):
        units = [None if isinstance(end, float) else _units(end, places) for end in ends]
        if all(birth != death for birth, death in zip(units[::2], units[1::2], strict=True)):
            break
    scale, texts = Fraction(10) ** places, []
    for end, unit_count in zip(ends, units, strict=True):
        if unit_count is None:
            texts.append("inf")
            continue
        exact = isinstance(end, Fraction) and end * scale == unit_count
        plain = -8 < power < 12
        number = format(Decimal(f"{unit_count}e{-places - (0 if plain else power)}"), "f")
        texts.append(("" if exact else "≈ ") + number + ("" if plain else f"e{power}"))
    width = max(map(len, texts))
    return [text.rjust(width) for text in texts]


def short_value_between(low: Value, high: Value) -> str:
    """A decimal with few digits, from `low` up to but not including `high`: a threshold that keeps `low`."""
    for places in count(-power_of_ten(high - low) - 2):
        unit = Fraction(10) ** -places
        if (value := math.ceil(low / unit) * unit) < high:
            break
    return spell_decimal(value)

"""What the digits of an answer show of the way in which it was printed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from exacthcb.algebra.values import DECIMAL

_USUAL_DIGITS, _ALL_DIGITS = 6, 17  # of C's %g, and of a float64
_TELLING_DIGITS = 3  # a shorter number may be short by luck, and then shows nothing of its printer
_FEWEST_DIGITS = 2


class Notation(NamedTuple):
    """Of one number. 0.0250 has 3 significant digits, 4 places and 1 zero, and so has 2.50e-2."""

    significant: int
    places: int  # after the point, with the exponent worked in
    zeros: int  # at the end of the digits
    is_padded: bool  # with a zero that even Python's "1.0" would not have
    has_exponent: bool


def notation_of(text: str) -> Notation:
    _, whole, tail, exponent = DECIMAL.findall(text)[0]
    digits = (whole + tail).lstrip("0")
    zeros = len(digits) - len(digits.rstrip("0"))
    is_padded = len(tail) > 1 and tail.endswith("0")
    return Notation(len(digits), len(tail) - int(exponent or 0), zeros, is_padded, bool(exponent))


class Printer(NamedTuple):
    """The finest way of printing that fits an answer: to so many decimals, or else to so many digits."""

    significant: int
    decimals: int | None = None


def _longest(notations: Sequence[Notation]) -> int:
    return max(notation.significant for notation in notations)


def _with_decimals_if_likelier(significant: int, fixed: Sequence[Notation]) -> Printer:
    """A fixed number of decimals is believed if more numbers fill those than fill the significant digits."""
    decimals = max((x.places for x in fixed), default=None)
    if sum(x.places == decimals for x in fixed) > sum(x.significant == significant for x in fixed):
        return Printer(significant or 1, decimals)
    return Printer(significant or 1)


def finest_printer(texts: Sequence[str], has_exact: bool) -> Printer:
    """`has_exact` says that the answer also has numbers without any error, such as fractions."""
    notations = list(map(notation_of, texts))
    shown = _longest(notations)
    scientific = [x for x in notations if x.has_exponent]
    fixed = [x for x in notations if not x.has_exponent and (x.is_padded or x.significant >= _TELLING_DIGITS)]

    # 1.200e-02 comes from %e or from NumPy, which may print another array of the answer without exponents.
    if any(x.is_padded for x in scientific):
        return _with_decimals_if_likelier(_longest(scientific) or shown, fixed)
    # 0.250 comes from a format such as %.3f, which shows all its digits.
    if any(x.is_padded for x in fixed):
        return _with_decimals_if_likelier(shown, fixed)
    # Any other printer drops zeros, so it may have more digits than it shows. Python's and Java's write 1.0,
    # and have all the digits of a float64. The rest are taken for %g.
    writes_all = has_exact or any(text.endswith(".0") for text in texts)
    significant = _ALL_DIGITS if writes_all else _USUAL_DIGITS
    if scientific or shown < significant:
        return Printer(max(shown, significant))
    return _with_decimals_if_likelier(shown, fixed)


def coarsest_printer(texts: Sequence[str]) -> tuple[int, int]:
    """The fewest digits, and the fewest decimals, to which all these numbers could have been rounded.

    Zeros before an exponent may be padding: NumPy prints a rounded 0.012 as 1.2000e-02.
    """
    notations = list(map(notation_of, texts))
    places = [x.places - x.zeros if x.has_exponent else x.places for x in notations if x.significant]
    if not places:
        places = [x.places for x in notations]
    return max(_longest(notations), _FEWEST_DIGITS), max(places)


def are_exact_integers(texts: Sequence[str], has_exact: bool) -> bool:
    """Whole numbers are not rounded if they stand beside fractions, or are longer than any float prints."""
    if not all(text.lstrip("+-").isdigit() for text in texts):
        return False
    return has_exact or _longest(list(map(notation_of, texts))) > _ALL_DIGITS

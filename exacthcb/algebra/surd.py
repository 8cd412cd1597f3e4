"""Sums of square roots of rationals, with exact arithmetic and exact order.

Lengths between rational points are square roots, and the bottleneck distance subtracts them.
A term ±√r is kept as its *signed square* ±r. Two terms whose ratio is rational are merged. The
terms left are linearly independent over the rationals, so a sum has one spelling, and a sum that
has a term is not zero: narrowing an integer enclosure finds its sign after finitely many steps.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from numbers import Rational
from typing import TypeAlias, overload

from exacthcb.errors import InputError, WrongTypeError, quote

Value: TypeAlias = "Fraction | Surd"
_ODD_PRIMES, _FEW = (3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47), 16


class Surd:
    """An irrational sum of square roots. Make one with `sqrt`; a rational result is a `Fraction`.

    Sums, differences, rational multiples and comparisons are exact.

    Parameters
    ----------
    squares : tuple of Fraction
        The square of each term, with the term's sign.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.sqrt(2) + hcb.sqrt(8) == hcb.sqrt(18), hcb.sqrt(2) < 1.5
    (True, True)
    """

    __slots__ = ("squares",)

    def __init__(self, squares: tuple[Fraction, ...]) -> None:
        self.squares = squares

    def _enclosures(self, bits: int = 64) -> Iterator[tuple[int, int, int]]:
        """Ever finer (low, high, bits) with low < self·2^bits < high."""
        while True:
            low = 0
            for square in self.squares:
                root = math.isqrt((abs(square.numerator) << 2 * bits) // square.denominator)
                low += root if square.numerator > 0 else -root - 1
            yield low, low + len(self.squares), bits
            bits *= 2

    def scaled_floor(self, bits: int) -> int:
        """⌊self·2^bits⌋."""
        ends = ((a >> k - bits, b >> k - bits) for a, b, k in self._enclosures(max(bits, 0) + 32))
        return next(a for a, b in ends if a == b)

    def __floor__(self) -> int:
        return self.scaled_floor(0)

    def __ceil__(self) -> int:
        return self.scaled_floor(0) + 1

    def __trunc__(self) -> int:
        return self.scaled_floor(0) + (self < 0)

    __int__ = __trunc__

    @overload
    def __round__(self, digits: None = None) -> int: ...
    @overload
    def __round__(self, digits: int) -> Fraction: ...
    def __round__(self, digits: int | None = None) -> int | Fraction:
        """As for a `Fraction`. An irrational number is never half-way."""
        if digits is None:
            return (self.scaled_floor(1) + 1) // 2
        scale = Fraction(10) ** digits
        return round(Surd(tuple(square * scale**2 for square in self.squares))) / scale

    def __pos__(self) -> Surd:
        return self

    def __float__(self) -> float:
        """The nearest float."""
        ends = ((a / (1 << bits), b / (1 << bits)) for a, b, bits in self._enclosures())
        return next(a for a, b in ends if a == b)

    def _compare(self, other: Value | float) -> float:
        """A number with the sign of self - other."""
        if isinstance(other, float) and not math.isfinite(other):
            return -other
        mine, theirs = self.squares, signed_squares(other)
        if len(mine) == len(theirs) == 1:
            return (mine[0] > theirs[0]) - (mine[0] < theirs[0])
        terms = (*mine, *(-square for square in theirs))
        low, high, _ = next(Surd(terms)._enclosures())  # this settles all but near ties, with no merging
        if low > 0 or high < 0:
            return low
        difference = from_squares(terms)
        if isinstance(difference, Surd):
            return next(1 if a > 0 else -1 for a, b, _ in difference._enclosures() if a > 0 or b < 0)
        return (difference > 0) - (difference < 0)

    def __lt__(self, other: Value | float) -> bool:
        return self._compare(other) < 0

    def __le__(self, other: Value | float) -> bool:
        return self._compare(other) <= 0

    def __gt__(self, other: Value | float) -> bool:
        return self._compare(other) > 0

    def __ge__(self, other: Value | float) -> bool:
        return self._compare(other) >= 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Surd) and self.squares == other.squares

    def __hash__(self) -> int:
        return hash(self.squares)

    def __neg__(self) -> Surd:
        return Surd(tuple(-square for square in reversed(self.squares)))

    def __abs__(self) -> Surd:
        return self if self > 0 else -self

    @overload
    def __add__(self, other: Value | int) -> Value: ...
    @overload
    def __add__(self, other: float) -> Value | float: ...
    def __add__(self, other: Value | float) -> Value | float:
        if isinstance(other, float):  # as with Fraction, a float makes the result a float
            return float(self) + other if math.isfinite(other) else other
        return from_squares([*self.squares, *signed_squares(other)])

    __radd__ = __add__

    @overload
    def __sub__(self, other: Value | int) -> Value: ...
    @overload
    def __sub__(self, other: float) -> Value | float: ...
    def __sub__(self, other: Value | float) -> Value | float:
        return self + -other

    @overload
    def __rsub__(self, other: Fraction | int) -> Value: ...
    @overload
    def __rsub__(self, other: float) -> Value | float: ...
    def __rsub__(self, other: Fraction | float) -> Value | float:
        return -self + other

    def __mul__(self, other: Value | int) -> Value:
        return from_squares(a * b for a in self.squares for b in signed_squares(other))

    __rmul__ = __mul__

    def __truediv__(self, other: Value | int) -> Value:
        square, *further = signed_squares(other)
        if further:
            raise InputError("division by a sum of square roots is not supported")
        return from_squares(a / square for a in self.squares)

    def __rtruediv__(self, other: Fraction | int) -> Value:
        return self * other / self / self

    def __pow__(self, exponent: int) -> Value:
        if exponent < 0:
            raise InputError("negative powers of square roots are not supported")
        return self * self ** (exponent - 1) if exponent else Fraction(1)

    def __repr__(self) -> str:
        terms = []
        for square in self.squares:
            sign, size = ("+", square) if square.numerator > 0 else ("-", -square)
            root = rational_root(size)
            terms.append(sign + (f"sqrt({spell_rational(size)})" if root is None else spell_rational(root)))
        return "".join(terms).removeprefix("+")

    def __format__(self, spec: str) -> str:
        return format(float(self), spec) if spec[-1:] in tuple("eEfFgG") else format(repr(self), spec)


def spell_rational(number: Fraction) -> str:
    try:
        return str(number)
    except ValueError:  # Python will not print more than 4,300 digits; FLINT will
        from flint import fmpq

        return str(fmpq(number.numerator, number.denominator))


def rational_root(square: Fraction) -> Fraction | None:
    """The square root of a non-negative rational, if that is rational."""
    top = math.isqrt(square.numerator)
    if top * top != square.numerator:
        return None
    bottom = math.isqrt(square.denominator)
    return Fraction(top, bottom) if bottom * bottom == square.denominator else None


def signed_squares(value: Value | float) -> tuple[Fraction, ...]:
    """The terms x of a value, each as x·|x|."""
    if isinstance(value, Surd):
        return value.squares
    if not isinstance(value, Rational | float):
        raise WrongTypeError(f"a square root cannot be combined with a {type(value).__name__}")
    return (Fraction(value) * abs(Fraction(value)),)


def _characters(square: Fraction) -> tuple[int, ...]:
    """Some Legendre symbols, of what is left when the prime is divided out. A square factor changes none."""
    symbols = []
    for prime in _ODD_PRIMES:
        unit = abs(square.numerator) * square.denominator
        while unit % prime == 0:
            unit //= prime
        symbols.append(pow(unit, prime // 2, prime))
    return tuple(symbols)


def _merge(terms: list[Fraction], square: Fraction) -> None:
    """Adds a term, to the one that has a rational ratio with it if there is one."""
    for term in terms:
        ratio = rational_root(abs(square / term))
        if ratio is not None:
            factor = 1 + (ratio if (square > 0) == (term > 0) else -ratio)
            terms.remove(term)
            square = term * factor * abs(factor)
            break
    if square:
        terms.append(square)


def from_squares(squares: Iterable[Fraction]) -> Value:
    """The sum of the terms that have these signed squares. Many are first sorted by their characters."""
    given = [square for square in squares if square]
    alike: dict[tuple[int, ...], list[Fraction]] = {}
    for square in given:
        _merge(alike.setdefault(_characters(square) if len(given) > _FEW else (), []), square)
    terms = [term for own in alike.values() for term in own]
    if not terms:
        return Fraction(0)
    if len(terms) == 1 and (root := rational_root(abs(terms[0]))) is not None:
        return root if terms[0] > 0 else -root
    return Surd(tuple(sorted(terms, reverse=True)))


def exact_sum(values: Iterable[Value]) -> Value:
    """As `sum`, which would merge the square roots again for each term."""
    rational, squares = Fraction(0), list[Fraction]()
    for value in values:
        if isinstance(value, Surd):
            squares += value.squares
        else:
            rational += value
    return from_squares([*squares, *signed_squares(rational)]) if squares else rational


def sqrt(square: Fraction | int) -> Value:
    """The exact square root.

    Parameters
    ----------
    square : number
        A rational that is not negative.

    Returns
    -------
    Fraction or Surd
        A `Fraction` if the root is rational.

    Raises
    ------
    InputError
        If the number is negative.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.sqrt(4), hcb.sqrt(2), float(round(hcb.sqrt(2), 3))
    (Fraction(2, 1), sqrt(2), 1.414)
    """
    if type(square) is not Fraction:
        try:
            square = Fraction(square)
        except (TypeError, ValueError, OverflowError):
            raise WrongTypeError(f"expected a finite rational number, not {quote(square)}") from None
    if square.numerator < 0:
        raise InputError(f"{spell_rational(square)} has no real square root")
    root = rational_root(square)
    return Surd((square,)) if root is None else root

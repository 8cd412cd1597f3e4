"""A chain of decimals with a proved bound on its distance from an exact chain, and the rounding itself."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq

from exacthcb.algebra.decimals import scientific
from exacthcb.algebra.values import power_of_ten, to_float, to_fmpq, to_fraction
from exacthcb.errors import InputError, LimitError, SelfCheckError, quote
from exacthcb.markup import plural, shorten
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration, expect_filtration, part_holding, positions
from exacthcb.topology.simplex import AnyCell, name

MOST_DIGITS = 1_000_000


@dataclass(frozen=True, repr=False)
class RoundedChain:
    """A chain whose coefficients are decimals, each within `error` of that of an exact chain.

    `Bar.rounded_representative` makes these. A cell that the chain leaves out has the coefficient 0, and the
    bound holds for it too. Because of the rounding, the chain need not be exactly a cycle.

    Parameters
    ----------
    chain : Chain
        The decimals, as exact rationals.
    error : Fraction
        The bound. It is 0 if the chain is known to be the exact one.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> book = hcb.example("book")
    >>> cycle = hcb.basu_cox_barcode(book, 1)[1].rounded_representative(digits=3)
    >>> cycle
    <RoundedChain -0.333 [1 2] - 0.667 [1 3] + [1 4] - 0.333 [2 3] - [3 4], each within 0.00034>
    >>> cycle.to_numpy(book).tolist()
    [-0.333, -0.333, -0.667, -1.0, 1.0, 0.0, 0.0, 0.0, 0.0]
    """

    chain: Chain
    error: Fraction

    def has_digits(self, digits: int) -> bool:
        """Whether the error is at most 10^-digits times the largest coefficient of either chain."""
        largest = to_fraction(max(map(abs, self.chain.terms.values()), default=fmpq(0)))
        return bool(self.error * 10**digits <= largest - self.error)

    def to_scipy(self, filtration: Filtration) -> Any:
        """A sparse column of floats, with a row for each cell of `filtration.simplices(dim)`."""
        from scipy.sparse import csc_array

        expect_filtration(filtration)
        dim = self.chain.dim or 0
        place = positions(part_holding(filtration, dim, [self.chain]), dim)
        if stray := [cell for cell in self.chain.terms if cell not in place]:
            raise InputError(f"{name(stray[0])} of the chain is not in the filtration")
        rows = [place[cell] for cell in self.chain.terms]
        entries = [to_float(to_fraction(x)) for x in self.chain.terms.values()]
        return csc_array((entries, (rows, [0] * len(rows))), shape=(filtration.count(dim), 1), dtype=float)

    def to_numpy(self, filtration: Filtration) -> Any:
        """The same as a flat array. Taking the nearest floats adds to the error, by 2^-53 of each entry."""
        return self.to_scipy(filtration).toarray().ravel()

    def spelt_error(self) -> str:
        return scientific(to_fmpq(self.error))

    def __str__(self) -> str:
        return self.chain.spelt(scientific)

    def __repr__(self) -> str:
        text, within = str(self), f"each within {self.spelt_error()}"
        if len(text) > 200:
            return f"<RoundedChain, {plural(len(self.chain), 'term')}, {within}: {shorten(text)}>"
        return f"<RoundedChain {text}, {within}>"


def as_digits(digits: Any) -> int:
    if isinstance(digits, bool) or not hasattr(digits, "__index__") or digits < 1:
        raise InputError(f"the number of digits is a whole number from 1 up, not {quote(digits)}")
    if digits > MOST_DIGITS:
        raise LimitError(f"a rounded cycle has at most {MOST_DIGITS:,} digits; ask for the exact one instead")
    return int(digits)


def _last_place(largest: fmpq, digits: int) -> fmpq:
    """The greatest power of ten that is at most 10^-digits times the largest coefficient."""
    return fmpq(10) ** (power_of_ten(to_fraction(largest)) - digits)


def _two_digits_up(error: fmpq) -> Fraction:
    place = _last_place(error, 1) if error else fmpq(1)
    return to_fraction((error / place).ceil() * place)


def round_chain(chain: Chain, digits: int, birth: AnyCell | None) -> RoundedChain:
    """Of an exact chain. A coefficient 1 on the birth cell stays, however large the others are."""
    if not chain:
        return RoundedChain(chain, Fraction(0))
    place, half = _last_place(max(map(abs, chain.terms.values())), digits), fmpq(1, 2)
    terms = {cell: (x / place + half).floor() * place for cell, x in chain.terms.items()}
    if birth is not None and chain.terms.get(birth) == 1:
        terms[birth] = fmpq(1)
    error = max(abs(x - terms[cell]) for cell, x in chain.terms.items())
    return RoundedChain(Chain.of(terms.items()), _two_digits_up(error))


def _nearest_integers(integers: Sequence[int], factor: fmpq) -> list[int]:
    """Each integer times the factor, rounded."""
    top, bottom = int(factor.p), int(factor.q)
    return [(2 * top * integer + bottom) // (2 * bottom) for integer in integers]


def from_integers(
    cells: Iterable[AnyCell],
    integers: Sequence[int],
    unit: fmpq,
    error: fmpq,
    digits: int,
    birth: AnyCell | None = None,
) -> RoundedChain | None:
    """Of a chain that is within `error` of the integers times the unit, and has 1 on `birth`, if any.

    None if that error is too large for so many digits.
    """
    largest = abs(unit) * max(map(abs, integers))
    if 10 ** (digits + 1) * error >= largest:
        return None
    place = _last_place(largest, digits)
    nearest = _nearest_integers(integers, unit / place)
    # Every multiple of a cycle meets the same equations, so the guard on those cannot see a wrong scale.
    if abs(max(map(abs, nearest)) * place - largest) > place / 2:
        raise SelfCheckError.because("a rounded cycle has the wrong scale")
    terms = {cell: count * place for cell, count in zip(cells, nearest, strict=True) if count}
    if birth is not None:
        terms[birth] = fmpq(1)
    return RoundedChain(Chain.of(terms.items()), _two_digits_up(place / 2 + error))

"""The eigenvalues of a symmetric rational matrix, as the roots of its characteristic polynomial."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

from flint import ctx, fmpq_mat, fmpz_poly

from exacthcb.algebra.decimals import rounded
from exacthcb.algebra.values import spell


@dataclass(frozen=True, repr=False)
class Eigenvalue:
    """An eigenvalue with its multiplicity: a rational, or a root in a proved interval.

    Parameters
    ----------
    low, high : Fraction
        The ends of an interval that holds it. They are equal if it is rational.
    multiplicity : int
        Its exact multiplicity.
    polynomial : tuple of int
        The coefficients of its minimal polynomial, from the constant up.
    index : int
        Its place among the roots of that polynomial, from the smallest.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> largest = hcb.spectrum(hcb.laplacian(hcb.example("triangle"), 0))[-1]
    >>> largest.value, largest.multiplicity
    (Fraction(3, 1), 2)
    """

    low: Fraction
    high: Fraction
    multiplicity: int
    polynomial: tuple[int, ...]
    index: int

    @property
    def value(self) -> Fraction | None:
        """The eigenvalue if it is rational, and else None."""
        return self.low if len(self.polynomial) == 2 else None

    def __float__(self) -> float:
        return float((self.low + self.high) / 2)

    def __str__(self) -> str:
        return f"≈{rounded((self.low + self.high) / 2, 12)}" if self.value is None else spell(self.value)

    def __repr__(self) -> str:
        return f"<Eigenvalue {self}{f' × {self.multiplicity}' * (self.multiplicity > 1)}>"


def _exact(number: Any) -> Fraction:
    mantissa, exponent = number.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def _roots(factor: fmpz_poly, multiplicity: int) -> Iterator[Eigenvalue]:
    """Of an irreducible factor. FLINT's balls are disjoint, and each is proved to hold one root."""
    polynomial = tuple(map(int, factor.coeffs()))
    if len(polynomial) == 2:
        root = Fraction(-polynomial[0], polynomial[1])
        yield Eigenvalue(root, root, multiplicity, polynomial, 0)
        return
    roots: list[Any] = factor.complex_roots()
    balls = sorted((_exact(root.real.mid()), _exact(root.real.rad())) for root, _ in roots)
    for index, (middle, radius) in enumerate(balls):
        yield Eigenvalue(middle - radius, middle + radius, multiplicity, polynomial, index)


def eigenvalues(matrix: fmpq_mat) -> tuple[Eigenvalue, ...]:
    """In increasing order. The intervals are narrowed until they are disjoint, which proves that order."""
    factors, bits = matrix.charpoly().numer().factor()[1], 64
    while True:
        with ctx.workprec(bits):
            found = sorted((root for pair in factors for root in _roots(*pair)), key=lambda root: root.low)
        if all(a.high < b.low for a, b in pairwise(found)):
            return tuple(found)
        bits *= 2

"""The eigenvalues of a symmetric rational matrix, as the roots of its characteristic polynomial."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, pairwise
from typing import Any

from flint import fmpq_mat, fmpz, fmpz_poly, nmod_mat

from exacthcb.algebra.decimals import rounded
from exacthcb.algebra.values import spell
from exacthcb.settings import ball_precision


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
        if self.multiplicity > 1:
            return f"<Eigenvalue {self} × {self.multiplicity}>"
        return f"<Eigenvalue {self}>"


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


def scaled_charpoly(matrix: fmpq_mat, scale: int) -> fmpz_poly:
    """`scale` times the characteristic polynomial, where `scale` times any minor is an integer.

    No eigenvalue exceeds the largest absolute row sum R, so no coefficient exceeds scale·(1 + R)^n.
    Residues modulo primes whose product is over twice that determine them.
    """
    whole, denominator = matrix.numer_denom()
    radius = max((sum(map(abs, row)) for row in whole.tolist()), default=0) // denominator + 1
    bound, modulus, found = scale * (1 + radius) ** whole.nrows(), 1, [0] * (whole.nrows() + 1)
    primes = (q for q in count(2**62 + 1, 2) if fmpz(q).is_prime() and denominator % q)
    while modulus <= 2 * bound:
        q = next(primes)
        residues = (nmod_mat(whole, q) * pow(int(denominator), -1, q)).charpoly().coeffs()
        inverse = pow(modulus, -1, q)
        found = [
            x + modulus * ((scale * int(r) - x) * inverse % q) for x, r in zip(found, residues, strict=True)
        ]
        modulus *= q
    return fmpz_poly([x - modulus * (x > bound) for x in found])


def eigenvalues(polynomial: fmpz_poly) -> tuple[Eigenvalue, ...]:
    """Its roots in increasing order. The intervals are narrowed until disjoint, which proves that order."""
    factors, bits = polynomial.factor()[1], 64
    while True:
        with ball_precision(bits):
            found = sorted((root for pair in factors for root in _roots(*pair)), key=lambda root: root.low)
        if all(a.high < b.low for a, b in pairwise(found)):
            return tuple(found)
        bits *= 2

"""Small complexes on which arithmetic modulo a given prime finds other bars than the rationals do.

The construction is David Speyer's. Each circle of a chain is made homologous to twice the one before, so
circle i is 2^i times the first. A disc that runs once round each circle of q's binary digits then makes q
times the first circle a boundary. Over the rationals that ends the last bar of degree 1. Modulo a prime
factor of q the bar lives on, and one is born in degree 2.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from exacthcb.errors import InputError, quote
from exacthcb.topology.builders import closure
from exacthcb.topology.chain_complexes import from_boundary_matrices
from exacthcb.topology.filtration import Filtration

PRIME_GROUPS = (
    (2, 3, 5, 7, 11, 13),
    (17, 19, 23, 29),
    (31, 37, 41, 43),
    (47, 53, 59),
    (61, 67, 71),
    (73, 79, 83),
    (89, 97, 101),
    (251, 46337),
    (32003,),
    (65521,),
    (65537,),
    (2**31 - 1,),
    (10**9 + 7,),
    (998244353,),
)
"""The primes that programs tend to use. One complex, for the product of a group, defeats all of the group."""
USUAL_PRIMES = sorted(prime for group in PRIME_GROUPS for prime in group)
_MOST_BITS = 1000
Triangle = tuple[int, int, int]


def _signed_digits(number: int) -> Iterator[int]:
    """Binary digits 0, 1 and -1, from the lowest. At most every other one is not 0."""
    while number:
        digit = 2 - number % 4 if number % 2 else 0
        yield digit
        number = (number - digit) // 2


def _band(rim: Sequence[int], ring: Sequence[int]) -> Iterator[Triangle]:
    """Between two closed walks. Each vertex of the ring spans two edges of the rim."""
    for i, inner in enumerate(ring):
        first, middle, last = (rim[(2 * i + k) % len(rim)] for k in range(3))
        yield first, middle, inner
        yield middle, last, inner
        yield last, inner, ring[(i + 1) % len(ring)]


def _walk_round(digits: Sequence[int]) -> list[int]:
    """Up the chain, round each circle as its digit says, and down again. It has an even length."""
    walk = []
    for i, digit in enumerate(digits):
        a, b, c = range(3 * i, 3 * i + 3)
        walk += {0: [a], 1: [a, b, c, a], -1: [a, c, b, a]}[digit]
    walk += range(3 * len(digits) - 6, 0, -3)
    if len(walk) % 2:  # the last step, from 3 to 0, takes a detour over the triangle (0, 1, 3)
        walk.append(1)
    return walk


def with_torsion(order: int) -> Filtration:
    """A simplicial filtration that defeats a program which works modulo any prime factor of `order`.

    Its last complex has the first homology ℤ/order, and about 45 simplices for each binary digit of that.

    Parameters
    ----------
    order : int
        A prime, or a product of primes.

    Returns
    -------
    Filtration

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.harmonic_barcode(hcb.validate.with_torsion(32003), 2).intervals()
    []
    """
    if not (isinstance(order, int) and 2 <= order < 2**_MOST_BITS):
        raise InputError(f"the order is a whole number from 2 to 2^{_MOST_BITS}, not {quote(order)}")
    digits = list(_signed_digits(order))
    circles = [range(3 * i, 3 * i + 3) for i in range(len(digits))]
    stages = [list(_band([*lower, *lower], upper)) for lower, upper in pairwise(circles)]
    walk = _walk_round(digits)
    ring = range(3 * len(digits), 3 * len(digits) + len(walk) // 2)
    stages.append(list(_band(walk, ring)))
    stages.append([(ring[0], a, b) for a, b in pairwise(ring[1:])])
    values: dict[tuple[int, ...], int] = {}
    for value, triangles in enumerate(stages):
        for simplex in closure(tuple(sorted(triangle)) for triangle in triangles):
            values.setdefault(simplex, value)
    return Filtration(values.items())


def wound_discs() -> Filtration:
    """For each usual prime below 100,000, a loop, and a disc that winds so many times round it."""
    primes = [prime for prime in USUAL_PRIMES if prime < 100_000]
    discs = [[prime if prime == other else 0 for other in primes] for prime in primes]
    count = len(primes)
    return from_boundary_matrices([[[0] * count], discs], [[0], [1] * count, range(2, count + 2)])

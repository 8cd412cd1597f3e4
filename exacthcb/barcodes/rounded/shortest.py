"""The shortest harmonic cycle that is orthogonal to some chains and has the product 1 with another.

It is a combination of those chains' projections, with factors from their Gram matrix. That small matrix has
all the bad conditioning, so it is enclosed in balls, which are made smaller until they suffice. This is
steps 4 and 5 of cycles.md.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from flint import arb, arb_mat

from exacthcb.algebra.refining.gram import dual_to_last
from exacthcb.algebra.refining.integers import ROOM, Integers
from exacthcb.barcodes.rounded.harmonic_part import Approximation, HarmonicPart, HarmonicSpace
from exacthcb.errors import GaveUp
from exacthcb.limits import Limits
from exacthcb.settings import ball_precision

Vector = Mapping[int, int]
_GUARD = 64  # bits that the balls carry beyond those that they are right to


def precisions(space: HarmonicSpace, rank: int, digits: int) -> Iterator[int]:
    """Bits to try. The last is far more than any cycle has been seen to need."""
    spare, most = 40 + min(2 * rank, 120), 1000 + space.count * (8 + space.least_weight.height_bits())
    while spare < most:
        yield math.ceil(digits * math.log2(10)) + spare
        spare += 40 + spare // 2


def _columns(vectors: Sequence[Vector], count: int) -> Integers:
    is_small = all(abs(entry) < ROOM for vector in vectors for entry in vector.values())
    columns = np.zeros((count, len(vectors)), np.int64 if is_small else object)
    for j, vector in enumerate(vectors):
        columns[list(vector), j] = list(vector.values())
    return columns


def _gram(space: HarmonicSpace, vectors: Sequence[Vector], cells: list[int], near: Approximation) -> arb_mat:
    """The product of each vector with each projection. `near` has those on the cells that the vectors use."""
    projections, rows = dict(zip(cells, near.integers, strict=True)), []
    for vector in vectors:
        form = {cell: x / space.weights[cell] for cell, x in vector.items()} if space.weights else vector
        products = sum((projections[cell] * x for cell, x in form.items()), np.zeros(len(vectors), object))
        radius = arb(0, near.error * sum(map(abs, form.values())) * arb((1, near.exponent)))
        rows.append([radius + product for product in products])
    return arb_mat(rows) * arb((1, -near.exponent))


def approximations(
    space: HarmonicSpace, others: Sequence[Vector], rank: int, own: Vector, digits: int, limits: Limits
) -> Iterator[Approximation]:
    """Ever closer to the cycle, on all cells, from about so many digits on.

    The cycle is orthogonal to the `others`, whose projections span at most `rank` dimensions. Its product
    with `own` is 1.
    """
    vectors = [*others, own]
    cells = sorted({cell for vector in vectors for cell in vector})
    long_numbers = 4 * space.count + 8 * len(vectors) * len(cells)
    limits.check_memory(60 * space.count * len(vectors) + (100 + digits) * long_numbers, "a rounded cycle")
    columns = _columns(vectors, space.count)
    projections = HarmonicPart(space, columns, np.array(cells, np.intp))
    for bits in precisions(space, rank, digits):
        with ball_precision(bits + _GUARD):
            found = dual_to_last(_gram(space, vectors, cells, projections.to_bits(bits)), rank + 1, bits)
            if found is None:
                continue
            factors, exponent, distance = found
            # The cycle's squared length is the last factor. The last solve waits until it can succeed.
            least_largest = (arb((factors[-1], -exponent)) * space.least_weight / space.count).sqrt()
            if not distance * 10 ** (digits + 1) < least_largest:
                continue
            chain = np.zeros((space.count, 1), object)
            for factor, vector in zip(factors, vectors, strict=True):
                for cell, x in vector.items():
                    chain[cell, 0] += factor * x
            near = HarmonicPart(space, chain, np.arange(space.count)).to_bits(bits)
            error = (near.error * arb((1, -exponent)) + distance).upper()
        yield Approximation(near.integers[:, 0], near.exponent + exponent, error)
    raise GaveUp("no precision sufficed")

"""A few of the vectors that a search's pivots stand for, so that a guard can check them. No bar uses them."""

from __future__ import annotations

from random import Random
from typing import NamedTuple

import numpy as np

from exacthcb.algebra.modular.elimination import Echelon, triangular_inverses
from exacthcb.algebra.modular.residues import Indices, Matrix, UnluckyPrime
from exacthcb.errors import SelfCheckError


class Samples(NamedTuple):
    """Vectors of residues modulo q, in columns."""

    vectors: Matrix
    q: int


def random_run(candidates: Indices, count: int, seed: int) -> Indices:
    """So many of them in a row, or all if they are fewer. A run that starts early is cheap to solve for."""
    start = Random(seed).randint(0, max(0, len(candidates) - count))
    return candidates[start : start + count]


def ended_by(matrix: Matrix, found: Echelon, chosen: Indices, q: int) -> Matrix:
    """For each chosen pivot, the vector that ends in its column and that the rows above it annihilate.

    The pivots make a square A, and lower·A·upper = I. So column i of `upper` is annihilated by the rows of
    the pivots before i, and not by that of pivot i.
    """
    size = chosen.max(initial=-1) + 1
    vectors = np.zeros((matrix.shape[1], len(chosen)))
    try:
        _, upper = triangular_inverses(matrix[found.rows[:size]][:, found.pivots[:size]], q)
    except UnluckyPrime:
        raise SelfCheckError.because("an elimination modulo a prime gave pivots that are dependent") from None
    vectors[found.pivots[:size]] = upper[:, chosen]
    return vectors

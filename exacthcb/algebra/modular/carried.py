"""The inverse of a Gram matrix modulo a prime, carried along as simplices enter. See certified.md, §4.3."""

from __future__ import annotations

import numpy as np
from flint import fmpq

from exacthcb.algebra.modular.elimination import echelon, symmetric_inverse
from exacthcb.algebra.modular.residues import (
    Matrix,
    Sparse,
    UnluckyPrime,
    centre,
    minus_product,
    product,
    sparse_product,
)
from exacthcb.algebra.modular.stacked import Stacked
from exacthcb.algebra.modular.weights import Weights, residues_of

BATCH = 144  # simplices


class CarriedInverse:
    """G = (XᵀWX)⁻¹, for those rows of the `cocycles` X that have entered. The last columns are `classes`."""

    def __init__(self, cocycles: Sparse, classes: int, weights: Weights | None, entered: int, q: int) -> None:
        self.cocycles, self.classes, self.weights = cocycles, classes, weights
        self.entered, self.q = entered, q
        rows = cocycles[:entered]
        gram = Stacked(rows.T, None, rows, weights=weights).top(q)
        self.inverse = symmetric_inverse(centre(gram.toarray(), q), q)

    def enter_up_to(self, stop: int) -> None:
        """Prove that the cycles end in the order of their births, or raise `UnluckyPrime`."""
        while self.entered < stop:
            self._enter(min(BATCH, stop - self.entered))

    def _enter(self, count: int) -> None:
        """With Y for the next rows of X, `solved` is YG, and `coupling` is R = YGYᵀ + W⁻¹."""
        q, start, size = self.q, self.entered, count + self.classes
        rows = self.cocycles[start : start + size]
        solved = sparse_product(rows, self.inverse, q)
        coupling = sparse_product(rows, solved[:count].T, q)
        coupling[range(count), range(count)] += self._inverse_weights(start, start + count)
        centre(coupling, q)
        found = echelon(np.hstack([solved[:, len(self.inverse) - self.classes :], coupling]), q)
        if len(found.rows) < size or (found.pivots != found.rows)[self.classes :].any():
            raise UnluckyPrime("a leading block is singular")
        correction = product(symmetric_inverse(coupling[:count], q), solved[:count], q)
        self.inverse = minus_product(self.inverse, solved[:count].T, correction, q)
        self.entered += count

    def _inverse_weights(self, start: int, stop: int) -> Matrix:
        if self.weights is None:
            return np.ones(stop - start)
        weights = self.weights.modulo(self.q)[start:stop]
        return residues_of([fmpq(1, int(weight)) for weight in weights], self.q)

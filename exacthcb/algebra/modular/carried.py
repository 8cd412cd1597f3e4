"""The inverse of a Gram matrix modulo a prime, carried along as simplices enter. See certified.md, §4.3."""

from __future__ import annotations

import numpy as np
from flint import fmpq

from exacthcb.algebra.modular.elimination import echelon, symmetric_inverse
from exacthcb.algebra.modular.residues import (
    Indices,
    Matrix,
    Sparse,
    UnluckyPrime,
    centre,
    minus_product,
    product,
    sparse_product,
)
from exacthcb.algebra.modular.samples import Samples, ended_by, random_run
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

    def enter_up_to(self, stop: int, samples: int = 0) -> Samples:
        """Prove that the cycles end in the order of their births, or raise `UnluckyPrime`.

        Returns the cycles of so many of these simplices, each divided by the weights.
        """
        shown, cycles = random_run(np.arange(self.entered, stop), samples, stop), []
        while self.entered < stop:
            count = min(BATCH, stop - self.entered)
            cycles.append(self._enter(count, np.flatnonzero(np.isin(self.entered + np.arange(count), shown))))
        return Samples(np.hstack(cycles), self.q)

    def _enter(self, count: int, shown: Indices) -> Matrix:
        """With Y for the next rows of X, `solved` is YG, and `coupling` is R = YGYᵀ + W⁻¹."""
        q, start, size = self.q, self.entered, count + self.classes
        rows = self.cocycles[start : start + size]
        solved = sparse_product(rows, self.inverse, q)
        coupling = sparse_product(rows, solved[:count].T, q)
        coupling[range(count), range(count)] += self._inverse_weights(start, start + count)
        centre(coupling, q)
        matrix = np.hstack([solved[:, len(self.inverse) - self.classes :], coupling])
        found = echelon(matrix, q)
        if len(found.rows) < size or (found.pivots != found.rows)[self.classes :].any():
            raise UnluckyPrime("a leading block is singular")
        cycles = self._cycles(ended_by(matrix, found, self.classes + shown, q), solved[:count])
        correction = product(symmetric_inverse(coupling[:count], q), solved[:count], q)
        self.inverse = minus_product(self.inverse, solved[:count].T, correction, q)
        self.entered += count
        return cycles

    def _cycles(self, vectors: Matrix, solved: Matrix) -> Matrix:
        """A vector is (a, -t) in the terms of §4.3. Its chain is WXy + t, and this gives W⁻¹ times that."""
        q, start, stop = self.q, self.entered, self.entered + len(solved)
        cycles = np.zeros((self.cocycles.shape[0], vectors.shape[1]))
        if cycles.size:
            factors = np.hstack([self.inverse[:, len(self.inverse) - self.classes :], solved.T])
            cycles[:start] = sparse_product(self.cocycles[:start], product(factors, vectors, q), q)
            cycles[start:stop] = centre(
                -vectors[self.classes :] * self._inverse_weights(start, stop)[:, None], q
            )
        return cycles

    def _inverse_weights(self, start: int, stop: int) -> Matrix:
        if self.weights is None:
            return np.ones(stop - start)
        weights = self.weights.modulo(self.q)[start:stop]
        return residues_of([fmpq(1, int(weight)) for weight in weights], self.q)

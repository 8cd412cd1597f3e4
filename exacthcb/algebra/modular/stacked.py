"""The matrix of a window, as the product of its sparse parts. See certified.md, §5."""

from __future__ import annotations

from typing import NamedTuple

from scipy.sparse import vstack

from exacthcb.algebra.modular.residues import Sparse, centre, integer_product
from exacthcb.algebra.modular.weights import Weights


class Stacked(NamedTuple):
    """The matrix [head·W; body]·basis, for the diagonal W of the `weights`, or else the identity.

    The square at its top left, as tall as `head`, is positive definite. Rows and columns are numbered from 0
    after that square. Of the first `settled` columns, only the set of their pivots' rows is of interest.
    """

    head: Sparse
    body: Sparse
    basis: Sparse
    settled: int = 0
    weights: Weights | None = None
    samples: int = 0  # about how many of its kernel's vectors the search is to show

    @property
    def is_integral(self) -> bool:
        """Whether `top` and `rows` give the matrix itself, and not only one that is congruent to it."""
        return self.weights is None or self.weights.small is not None

    def top(self, q: int) -> Sparse:
        """The rows of the head, as integers that are right modulo q."""
        weighted = self.head.tocsr(copy=True)
        if self.weights is not None:
            weighted.data *= self.weights.modulo(q)[weighted.indices]
        top = integer_product(weighted, self.basis)
        if not self.is_integral:
            centre(top.data, q)
        return top

    def rows(self, height: int, q: int) -> Sparse:
        """The same, with so many rows of the body."""
        return vstack([self.top(q), integer_product(self.body[:height], self.basis)], format="csr")

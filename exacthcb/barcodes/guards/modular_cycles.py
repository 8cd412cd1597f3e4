"""The search by windows shows the cycles of some of its bars, modulo its prime, and they are checked here.

The boundaries and the weights are taken afresh from the filtration, so the search never touched them. Each
chain must be a cycle whose last simplex and first coface are a pair of the answer. A right answer passes,
because a proved window's modular cycles are the residues of rational ones.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import chain

import numpy as np
from scipy.sparse import csr_array

from exacthcb.algebra.modular.residues import Indices
from exacthcb.algebra.modular.samples import Samples
from exacthcb.algebra.refining.integers import IntegerMatrix, Integers
from exacthcb.errors import SelfCheckError
from exacthcb.topology.filtration import Filtration, facet_positions
from exacthcb.topology.pairing import Pairing
from exacthcb.topology.simplex import name, signed

_ENTRIES = 2**16  # in the cycles of one window and their images, which then take about a millisecond


def affordable_samples(filtration: Filtration, dim: int) -> int:
    """How many bars of a window are checked: all in a complex of a few hundred cells, and at least one."""
    return 1 + _ENTRIES // sum(filtration.count(dim + step) for step in (-1, 0, 1))


def _boundaries(filtration: Filtration, dim: int, transposed: bool = False) -> IntegerMatrix:
    """A row ∂σ for each cell of this dimension. The coefficients may be of any size."""
    boundaries = facet_positions(filtration, dim)
    coefficients = np.array([c for faces in boundaries for _, c in signed(faces)], object)
    faces = np.fromiter(chain.from_iterable(boundaries), np.intp)
    starts = np.cumsum([0, *map(len, boundaries)])
    places = csr_array((np.arange(len(faces)), faces, starts), (len(boundaries), filtration.count(dim - 1)))
    if transposed:
        places = places.T.tocsr()
    return IntegerMatrix(places, coefficients[places.data])


def _weights_modulo(filtration: Filtration, dim: int, q: int) -> Integers | None:
    """Times the power of q that clears it from the denominators. A common factor changes no cycle."""
    given = filtration.weights
    if not given:
        return None
    weights = [given.get(simplex, Fraction(1)) for simplex in filtration.layer(dim).simplices]
    while any(weight.denominator % q == 0 for weight in weights):
        weights = [q * weight for weight in weights]
    residues = [weight.numerator * pow(weight.denominator, -1, q) % q for weight in weights]
    return np.array(residues, np.int64)[:, None]


class CycleGuard:
    """It notes the span of each cycle that it is shown, and in the end compares them with the answer."""

    def __init__(self, filtration: Filtration, dim: int) -> None:
        self.filtration, self.dim = filtration, dim
        self.spans: list[tuple[int, int | None]] = []
        self._weights = cache(partial(_weights_modulo, filtration, dim))

    @cached_property
    def _faces(self) -> IntegerMatrix:
        return _boundaries(self.filtration, self.dim, transposed=True)

    @cached_property
    def _cofaces(self) -> IntegerMatrix:
        """The positive ones too."""
        return _boundaries(self.filtration, self.dim + 1)

    def _failure(self, fault: str) -> SelfCheckError:
        return SelfCheckError.because(f"in degree {self.dim}, the method 'certified' {fault}")

    def observe(self, simplices: Indices, samples: Samples) -> None:
        """Each column is a cycle divided by its weights, with a row for each of these simplices."""
        shown, q = samples
        cochains = np.zeros((self.filtration.count(self.dim), shown.shape[1]), np.int64)
        cochains[simplices] = shown
        cochains %= q
        if not shown.size or not cochains.any(axis=0).all():
            raise self._failure("found bars for which it has no cycle")
        weights = self._weights(q)
        chains = cochains if weights is None else cochains * weights % q
        if (self._faces @ chains % q).any():
            raise self._failure("gave a bar a chain that is no cycle")
        products = self._cofaces @ cochains % q
        for is_used, is_ending in zip(cochains.T != 0, products.T != 0, strict=True):
            last = len(is_used) - 1 - int(is_used[::-1].argmax())
            self.spans.append((last, int(is_ending.argmax()) if is_ending.any() else None))

    def confirm(self, pairs: Pairing) -> None:
        for last, first in self.spans:
            if last not in pairs or pairs[last] != first:
                simplex = name(self.filtration.layer(self.dim).simplices[last])
                raise self._failure(f"found a cycle that ends in {simplex}, and whose span is not its bar")

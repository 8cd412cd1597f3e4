"""The exact Laplacian as a judge needs it: sparse, in the answer's order, with its eigenvalues enclosed."""

from __future__ import annotations

import contextlib
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, cached_property, partial
from typing import Any

import numpy as np
from flint import fmpq

from exacthcb.algebra.enclosures import Enclosure, enclose
from exacthcb.algebra.values import rational, to_float
from exacthcb.errors import InputError, LimitError
from exacthcb.formats.writers.matrices import nonzero_entries
from exacthcb.hodge.operators import SimplexMatrix, spectrum, weights_of
from exacthcb.hodge.persistent_laplacian import PersistentLaplacian, as_interval, persistent_laplacian
from exacthcb.limits import Limits
from exacthcb.messages import option
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import AnyCell, name
from exacthcb.validate.claimed.bars import Printed
from exacthcb.validate.claimed.laplacians import ClaimedLaplacian
from exacthcb.validate.residuals import ROUGH, Forms, float_weights
from exacthcb.validate.rounding import FLOAT32, FLOAT64, NARROW, SIDES, Allowance
from exacthcb.validate.verdicts import Request

# The error of a solver in each arithmetic, usually and at worst, over the largest row sum that it works with.
SOLVER = {FLOAT64: (Fraction(1, 2**44), Fraction(1, 10**9)), FLOAT32: (8 * FLOAT32, 64 * FLOAT32)}
_MOST_EXACT = 300  # rows, up to which the exact kernel is cheap


class Operator:
    """An exact matrix, as sparse rows, in the order and the orientation of the claimed simplices."""

    def __init__(
        self,
        truth: PersistentLaplacian,
        part: str | None,
        simplices: Sequence[tuple[AnyCell, int]],
        limits: Limits,
    ) -> None:
        self.matrix: SimplexMatrix = getattr(truth, part) if part else truth
        self.simplices, self.size, self.limits = [simplex for simplex, _ in simplices], len(simplices), limits
        self.oriented, place = simplices, {simplex: (i, sign) for i, (simplex, sign) in enumerate(simplices)}
        self.rows: list[dict[int, fmpq]] = [{} for _ in simplices]
        for row, column, entry in nonzero_entries(self.matrix):
            (i, a), (j, b) = place[truth.rows[row]], place[truth.rows[column]]
            self.rows[i][j] = a * b * entry
        self.weights = float_weights(weights_of(truth.later, self.simplices), self.size)
        self.nullity = self.size - self.matrix.rank()
        # A program eliminates in the Laplacian of K_b, whose entries may be far larger than the result's.
        sums = (rational(sum(map(abs, row.values()))) for row in self.rows)
        self.working_size = max([truth.working_size(), *sums])

    def solver(self, precision: Fraction, side: int, scale: Fraction) -> Fraction:
        """What a solver adds to the error of a number of this scale. Too much of that confirms nothing."""
        error = SOLVER[precision][side] * self.working_size if precision else Fraction(0)
        return min(error, Fraction(ROUGH) * scale) if side == NARROW and scale else error

    def errors(self, number: Printed, allowance: Allowance, scale: Fraction) -> list[Fraction]:
        """How far an entry or an eigenvalue may be off, on each side."""
        return [
            allowance.error(number, side) + self.solver(allowance.precision(side), side, scale)
            for side in SIDES
        ]

    @cached_property
    def forms(self) -> Forms:
        return Forms(self.rows, self.weights, lambda k: name(self.simplices[k]))

    @cached_property
    def enclosure(self) -> Enclosure | None:
        return enclose(self.rows)

    @cached_property
    def eigenvalues(self) -> list[tuple[Fraction, Fraction]]:
        """The centre and the radius of an interval round each; none if they are not known."""
        with contextlib.suppress(LimitError):
            roots = spectrum(self.matrix, limits=self.limits)
            return [
                ((x.low + x.high) / 2, (x.high - x.low) / 2) for x in roots for _ in range(x.multiplicity)
            ]
        if self.enclosure is None:
            return []
        positive = [(centre, self.enclosure.radius) for centre in self.enclosure.centres[self.nullity :]]
        return [(Fraction(0), Fraction(0))] * self.nullity + positive

    @cached_property
    def largest(self) -> Fraction:
        """About the largest eigenvalue, or the largest entry if weights make that larger."""
        entry = max((abs(x) for row in self.rows for x in row.values()), default=0)
        if not entry:
            return Fraction(0)
        matrix = np.zeros((self.size, self.size))
        for i, row in enumerate(self.rows):
            matrix[i, list(row)] = [float(x / entry) for x in row.values()]
        symmetric = np.sign(matrix) * np.sqrt(abs(matrix * matrix.T))  # which has the same eigenvalues
        return rational(entry) * max(Fraction(1), Fraction(np.linalg.eigvalsh(symmetric)[-1]))

    def largest_of_the_first(self, count: int) -> Fraction:
        """Of the eigenvalues."""
        if not self.eigenvalues:
            return self.largest
        return max((centre for centre, _ in self.eigenvalues[:count]), default=Fraction(0))

    @cached_property
    def kernel(self) -> Any:
        """An exact basis of it, as columns of floats; None for a part, or if that could take long."""
        if not isinstance(self.matrix, PersistentLaplacian) or self.size > _MOST_EXACT:
            return None
        basis = [[z[cell] * sign for cell, sign in self.oriented] for z in self.matrix.kernel().basis]
        return np.array([[float(x / max(map(abs, z))) for x in z] for z in basis]).reshape(-1, self.size).T

    def eigenspace(self, value: float, error: float) -> tuple[Any, float]:
        """Columns that span it for the eigenvalues within the error, and by what share they may be off."""
        if 2 * (abs(value) + error) < self.scale_of(Fraction(0)) and self.kernel is not None:
            return self.kernel, 0
        if self.enclosure is None:
            return np.zeros((self.size, 0)), 0
        radius, roots = to_float(self.enclosure.radius), np.sqrt(self.weights)
        gaps = abs(np.array(list(map(to_float, self.enclosure.centres))) - value) - error - radius
        unsure = radius / gaps[gaps > 0].min(initial=np.inf) / roots.min()
        return self.enclosure.vectors[:, gaps <= 0] * roots[:, None], unsure

    def scale_of(self, value: Fraction) -> Fraction:
        """What an error of this eigenvalue is compared with: itself, or the least that is not 0."""
        least = self.eigenvalues[self.nullity][0] if self.nullity < len(self.eigenvalues) else Fraction(0)
        return max(abs(value), abs(least))


class ExactLaplacian:
    """The Laplacian that a request asks for. Its parts are put in the answer's order when they are needed."""

    def __init__(self, filtration: Filtration, claimed: ClaimedLaplacian, request: Request) -> None:
        if request.at is None or request.dims is None or len(request.dims) != 1:
            raise InputError("the kind 'laplacian' needs one " + option("dim") + " and " + option("at"))
        (self.dim,), (self.at, self.until) = request.dims, as_interval(filtration, request.at, request.until)
        self.matrix = persistent_laplacian(filtration, self.dim, self.at, self.until, limits=request.limits)
        own = [(simplex, 1) for simplex in self.matrix.rows]
        simplices = own if claimed.simplices is None else claimed.simplices
        self.has_the_claimed_rows = Counter(simplex for simplex, _ in simplices) == Counter(self.matrix.rows)
        if not self.has_the_claimed_rows:
            simplices = own
        self.operator = cache(partial(Operator, self.matrix, simplices=simplices, limits=request.limits))

"""The persistent Laplacian of K_a ⊆ K_b. The definitions are in docs/learn/relatives.md."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Any

from flint import fmpq_mat, fmpz_poly

from exacthcb.algebra.eigenvalues import scaled_charpoly
from exacthcb.algebra.nullspace import sparse_kernel
from exacthcb.algebra.subspace import from_rows, scaled
from exacthcb.algebra.values import Endpoint, Number, rational, spell_decimal
from exacthcb.errors import InputError
from exacthcb.hodge.operators import SimplexMatrix, weights_of
from exacthcb.hodge.projection import nearest_cycles
from exacthcb.hodge.spaces import ChainSpace, space_of
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.messages import option
from exacthcb.progress import stage
from exacthcb.topology.filtration import (
    Filtration,
    as_degree,
    coface_forms,
    expect_filtration,
    facet_positions,
    facet_terms,
)
from exacthcb.topology.pairing import cohomology, ordinary_pairing
from exacthcb.topology.simplex import signed

Entries = dict[tuple[int, int], Any]


def _gram(rows: Sequence[Mapping[int, int]], factors: Sequence[Any]) -> Entries:
    """The non-zero entries of Rᵀ·F·R, from the rows of R and the diagonal of F."""
    entries: Entries = {}
    for row, factor in zip(rows, factors, strict=True):
        for (i, a), (j, b) in product(row.items(), repeat=2):
            entries[i, j] = entries.get((i, j), 0) + a * b * factor
    return entries


def _weights(filtration: Filtration, dim: int, power: int = 1) -> Sequence[Any]:
    return weights_of(filtration, filtration.layer(dim).simplices, power) or [1] * filtration.count(dim)


def _block(entries: Entries, rows: list[int], columns: list[int]) -> fmpq_mat:
    row_of, column_of = ({key: k for k, key in enumerate(keys)} for keys in (rows, columns))
    block = fmpq_mat(len(rows), len(columns))
    for (i, j), entry in entries.items():
        if i in row_of and j in column_of:
            block[row_of[i], column_of[j]] = entry
    return block


def _up(later: Filtration, dim: int, count: int, limits: Limits) -> tuple[fmpq_mat, int]:
    """U·P·Uᵀ, where ∂ of K_b is U on the first `count` simplices and V on the rest, and P projects on ker V.

    P comes from a basis of ker V, or I - P from a basis of the rows of V, whichever is smaller. The second
    gives the Schur complement. The rows of the simplices whose ordinary bars end in K_b are such a basis.

    Either way, the result is the Schur complement of ±G in an integer matrix, where G is the Gram matrix of
    the basis. So det G, which is returned too, clears the denominator of every minor. With weights, P is
    orthogonal for them, the result is multiplied by W⁻¹ on the right, and no denominator is known.
    """
    boundaries, weights = facet_terms(later, dim + 1), _weights(later, dim + 1)
    inside = [c for c, boundary in enumerate(boundaries) if max(boundary, default=-1) < count]
    outside = [c for c, boundary in enumerate(boundaries) if max(boundary, default=-1) >= count]
    rim = sorted({s for c in outside for s in boundaries[c] if s < count})
    ended = [s for s, coface in ordinary_pairing(later, dim).items() if coface is not None and s >= count]
    size = min(len(ended), len(outside) - len(ended))
    what = f"eliminating {len(ended):,} later simplices from the Laplacian needs about {{}} steps"
    limits.check(
        "max_work", size**3 * len(rim) // 2, what, "bring " + option("until") + " nearer to " + option("at")
    )
    if size < len(ended):
        rows: dict[int, dict[int, int]] = {s: {} for s in [*rim, *ended]}
        for k, c in enumerate(outside):
            for s in boundaries[c].keys() & rows.keys():
                rows[s][k] = boundaries[c][s]
        basis = sparse_kernel([rows[s] for s in ended], len(outside), limits)
        u = _block({(k, s): sign for s in rim for k, sign in rows[s].items()}, [*range(len(outside))], rim)
        entries = _gram([boundaries[c] for c in inside], [weights[c] for c in inside])
        lengths = [1 / weights[c] for c in outside] if later.weights else None
        gram, coupling, sign = scaled(basis, None, lengths) * basis.transpose(), basis * u, 1
    else:
        entries = _gram(boundaries, weights)
        gram, coupling, sign = _block(entries, ended, ended), _block(entries, ended, rim), -1
    up = _block(entries, [*range(count)], [*range(count)])
    if size and rim:
        for i, row in zip(rim, (coupling.transpose() * gram.solve(coupling)).tolist(), strict=True):
            for j, entry in zip(rim, row, strict=True):
                up[i, j] += sign * entry
    if later.weights:
        return scaled(up, None, _weights(later, dim, -1)), 0
    return up, int(gram.det()) if size and rim else 1


def _down(filtration: Filtration, dim: int, count: int) -> fmpq_mat:
    """W·∂ᵀ·W⁻¹·∂ on the first `count` simplices."""
    rows: list[dict[int, int]] = [{} for _ in range(filtration.count(dim - 1))]
    for simplex, faces in enumerate(facet_positions(filtration, dim)[:count]):
        for face, sign in signed(faces):
            rows[face][simplex] = sign
    down = _block(_gram(rows, _weights(filtration, dim - 1, -1)), [*range(count)], [*range(count)])
    return scaled(down, weights_of(filtration, filtration.layer(dim).simplices), None)


@dataclass(frozen=True, repr=False, eq=False)
class PersistentLaplacian(SimplexMatrix):
    """A `SimplexMatrix` on the simplices of K_a, with its two parts and its kernel.

    `persistent_laplacian` makes these.

    Parameters
    ----------
    rows, columns, flint
        As for `SimplexMatrix`.
    up, down : SimplexMatrix
        The parts d·d* and ∂*·∂, whose sum it is.
    later : Filtration
        The complex K_b.
    dim : int
        The degree.
    limits : Limits, optional
        Bounds on size and work.
    scale : int
        A common denominator of all its minors, or 0 if none is known.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> matrix = hcb.persistent_laplacian(hcb.example("book"), 1, 9, 18)
    >>> matrix.up.rank(), matrix.down.rank(), matrix.kernel().dim
    (0, 2, 1)
    """

    up: SimplexMatrix
    down: SimplexMatrix
    later: Filtration  # K_b
    dim: int
    limits: Limits
    scale: int

    def _charpoly(self) -> fmpz_poly:
        return scaled_charpoly(self.flint, self.scale) if self.scale else super()._charpoly()

    @cached_property
    def _lasting(self) -> list[Any]:
        """The cocycles of the ordinary bars that contain [a, b]."""
        pairs, cocycles = cohomology(self.later, self.dim)
        return [cocycles[s] for s, coface in pairs.items() if coface is None and s < len(self.rows)]

    @property
    def nullity(self) -> int:
        """The dimension of the kernel, which is the persistent Betti number."""
        return len(self._lasting)

    def rank(self) -> int:
        """The number of rows less the nullity."""
        return len(self.rows) - self.nullity

    def working_size(self) -> Fraction:
        """A bound on the row sums of K_b's up-Laplacian, from which a program computes this matrix."""
        sums: dict[int, Any] = {}
        boundaries, forms = facet_terms(self.later, self.dim + 1), coface_forms(self.later, self.dim)
        for boundary, form, weight in zip(boundaries, forms, _weights(self.later, self.dim + 1), strict=True):
            for face, entry in boundary.items():
                sums[face] = sums.get(face, 0) + abs(entry) * weight * sum(map(abs, form.values()))
        return rational(max(sums.values(), default=0))

    def kernel(self) -> ChainSpace:
        """The cycles of K_a that are orthogonal to every cycle of K_a that bounds in K_b."""
        basis = nearest_cycles(self.later, self.dim, len(self.rows), self._lasting, self.limits)
        return space_of(self.later, self.rows, from_rows(basis, len(self.rows)))

    def __reduce__(self) -> tuple[Any, ...]:
        return _of_parts, (self.up, self.down, self.later, self.dim, self.limits, self.scale)


def _of_parts(
    up: SimplexMatrix, down: SimplexMatrix, later: Filtration, dim: int, limits: Limits, scale: int
) -> PersistentLaplacian:
    return PersistentLaplacian(up.rows, up.rows, up.flint + down.flint, up, down, later, dim, limits, scale)


def as_interval(filtration: Filtration, a: Number, b: Number | None) -> tuple[Endpoint, Endpoint]:
    start, end = filtration.time(a), filtration.time(a if b is None else b)
    if start > end:
        raise InputError(
            f"the first time, {spell_decimal(start)}, is later than the second, {spell_decimal(end)}"
        )
    return start, end


@stage("building the persistent Laplacian")
def persistent_laplacian(
    filtration: Filtration, dim: int, a: Number, b: Number | None = None, *, limits: Limits = DEFAULT_LIMITS
) -> PersistentLaplacian:
    """The persistent Laplacian of K_a ⊆ K_b.

    It is d·d* + ∂*·∂ on the chains of K_a, where d is ∂ on those chains of K_b whose boundary lies in K_a.
    Its nullity is the persistent Betti number.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    dim : int
        The degree.
    a : number
        The first time.
    b : number, optional
        The second time. By default it is `a`, which gives the Laplacian of K_a.
    limits : Limits, optional
        Bounds on size and work.

    Returns
    -------
    PersistentLaplacian

    Raises
    ------
    InputError
        If `a` is after `b`.
    LimitError
        At once, if the matrix is too large.

    Notes
    -----
    See Wang, Nguyen and Wei, arXiv:1912.04135; Mémoli, Wan and Wang, arXiv:2012.02808.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> [hcb.persistent_laplacian(hcb.example("book"), 1, 9, b).nullity for b in (18, 19)]
    [1, 0]
    """
    expect_filtration(filtration)
    filtration.degrees(as_degree(dim))
    start, end = as_interval(filtration, a, b)
    later = filtration if end == math.inf else filtration.until(end)
    count = later.count(dim, start)
    limits.check_memory(48 * count**2, f"a dense Laplacian on {count:,} simplices")
    simplices = later.simplices(dim, start)
    up, scale = _up(later, dim, count, limits)
    down = _down(later, dim, count)
    up_part, down_part = (SimplexMatrix(simplices, simplices, part) for part in (up, down))
    return _of_parts(up_part, down_part, later, dim, limits, scale)

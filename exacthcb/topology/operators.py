"""Boundary, coboundary and Laplacian of K_t, as matrices whose rows and columns are simplices."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mat

from exacthcb.algebra.subspace import from_rows
from exacthcb.algebra.values import Number, to_fraction
from exacthcb.errors import InputError
from exacthcb.limits import DEFAULT_LIMITS
from exacthcb.markup import html_table, text_table
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration, as_degree, facet_positions
from exacthcb.topology.simplex import Simplex, Vertices, as_simplex, name, signed


def coordinates_of(chain: Chain, simplices: Sequence[Simplex]) -> list[fmpq]:
    if stray := chain.terms.keys() - set(simplices):
        first = next(simplex for simplex in chain.support if simplex in stray)
        raise InputError(
            f"the chain uses simplex {name(first)}, which is not in this complex, degree or time"
        )
    zero = fmpq(0)
    return [chain.terms.get(simplex, zero) for simplex in simplices]


@dataclass(frozen=True, repr=False)
class SimplexMatrix:
    """A rational matrix labelled by simplices in filtration order. `flint` is the `fmpq_mat`."""

    rows: tuple[Simplex, ...]
    columns: tuple[Simplex, ...]
    flint: fmpq_mat

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    @property
    def T(self) -> SimplexMatrix:
        return SimplexMatrix(self.columns, self.rows, self.flint.transpose())

    def rank(self) -> int:
        return self.flint.rank()

    def tolist(self) -> list[list[Fraction]]:
        return [[to_fraction(entry) for entry in row] for row in self.flint.tolist()]

    def __getitem__(self, cell: tuple[Vertices, Vertices]) -> Fraction:
        row, column = map(as_simplex, cell)
        if row not in self.rows or column not in self.columns:
            raise InputError(f"the matrix has no row {name(row)} and column {name(column)}")
        return to_fraction(self.flint[self.rows.index(row), self.columns.index(column)])

    def __matmul__(self, other: Any) -> Any:
        """The product with a chain, or with another matrix."""
        if isinstance(other, Chain):
            image = self.flint * fmpq_mat(len(self.columns), 1, coordinates_of(other, self.columns))
            return Chain.of(zip(self.rows, image.entries(), strict=True))
        if self.columns != other.rows:
            raise InputError("the columns of the first matrix are not the rows of the second")
        return SimplexMatrix(self.rows, other.columns, self.flint * other.flint)

    def table(self, most: int | None = None) -> tuple[list[str], list[list[str]]]:
        """The header and the rows as text, cut to `most` rows and columns."""
        width = range(len(self.columns[:most]))
        rows = [[name(s), *(str(self.flint[i, j]) for j in width)] for i, s in enumerate(self.rows[:most])]
        return ["", *map(name, self.columns[:most])], rows

    def __str__(self) -> str:
        return text_table(*self.table(), right=True)

    def __repr__(self) -> str:
        title = f"<SimplexMatrix: {len(self.rows)} × {len(self.columns)}>"
        return f"{title}\n{self}" if 0 < min(self.shape) <= max(self.shape) <= 10 else title

    def _repr_html_(self) -> str:
        cut = ", of which the first 20 rows and columns" if max(self.shape) > 20 else ""
        return html_table(*self.table(20), f"{len(self.rows)} × {len(self.columns)} matrix{cut}")

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self.rows, self.columns, self.flint.tolist())


def _rebuild(rows: tuple[Simplex, ...], columns: tuple[Simplex, ...], entries: Any) -> SimplexMatrix:
    return SimplexMatrix(rows, columns, from_rows(entries, len(columns)))


def boundary_matrix(filtration: Filtration, dim: int, at: Number | None = None) -> SimplexMatrix:
    """∂_dim of K_at, or of the whole complex: a column for each simplex of this dimension."""
    rows, columns = filtration.simplices(as_degree(dim) - 1, at), filtration.simplices(dim, at)
    DEFAULT_LIMITS.check_memory(32 * len(rows) * len(columns), "a dense boundary matrix")
    matrix = fmpq_mat(len(rows), len(columns))
    for j, faces in enumerate(facet_positions(filtration, dim)[: len(columns)]):
        for face, sign in signed(faces):
            matrix[face, j] = sign
    return SimplexMatrix(rows, columns, matrix)


def coboundary_matrix(filtration: Filtration, dim: int, at: Number | None = None) -> SimplexMatrix:
    """δ^dim of K_at: the transpose of ∂_{dim+1}."""
    filtration.degrees(dim)
    return boundary_matrix(filtration, dim + 1, at).T


def laplacian(filtration: Filtration, dim: int, at: Number | None = None) -> SimplexMatrix:
    """Δ_dim = ∂ᵀ∂ + δᵀδ of K_at. Its kernel is the harmonic space."""
    DEFAULT_LIMITS.check_memory(64 * filtration.count(as_degree(dim), at) ** 2, "a dense Laplacian")
    down, up = boundary_matrix(filtration, dim, at), coboundary_matrix(filtration, dim, at)
    return SimplexMatrix(down.columns, down.columns, (down.T @ down).flint + (up.T @ up).flint)

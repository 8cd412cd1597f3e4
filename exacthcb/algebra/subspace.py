"""Subspaces of ℚⁿ, on FLINT's dense rational matrices."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from flint import fmpq, fmpq_mat

Vector = Sequence[fmpq | int]


def from_rows(rows: Iterable[Vector], width: int) -> fmpq_mat:
    listed = list(rows)
    return fmpq_mat(len(listed), width, [entry for row in listed for entry in row])


def stack(top: fmpq_mat, bottom: fmpq_mat) -> fmpq_mat:
    return fmpq_mat(top.nrows() + bottom.nrows(), top.ncols(), top.entries() + bottom.entries())


def kernel(matrix: fmpq_mat) -> fmpq_mat:
    """A matrix whose rows are a basis of {x : matrix·x = 0}, one for each free column."""
    width = matrix.ncols()
    echelon, rank = matrix.rref()
    pivots: list[int] = []
    free = []
    for column in range(width):
        if len(pivots) < rank and echelon[len(pivots), column] != 0:
            pivots.append(column)
        else:
            free.append(column)
    basis = fmpq_mat(len(free), width)
    for i, column in enumerate(free):
        basis[i, column] = 1
        for row, pivot in enumerate(pivots):
            basis[i, pivot] = -echelon[row, column]
    return basis


def project(basis: fmpq_mat, vector: Vector, lengths: Vector | None = None) -> list[fmpq]:
    """The orthogonal projection of a vector on the span of independent rows.

    The unit vectors are orthogonal, and have these squared `lengths`, or else the length 1.
    """
    if basis.nrows() == 0:
        return [fmpq(0)] * len(vector)
    columns, forms = basis.transpose(), basis if lengths is None else scaled(basis, None, lengths)
    weights = (forms * columns).solve(forms * fmpq_mat(len(vector), 1, list(vector)))
    return (columns * weights).entries()


def scaled(matrix: fmpq_mat, rows: Vector | None, columns: Vector | None) -> fmpq_mat:
    """With each row and each column multiplied by its factor. None stands for ones."""
    if rows is None and columns is None:
        return matrix
    left, right = rows or [1] * matrix.nrows(), columns or [1] * matrix.ncols()
    entries = (
        [a * x * b for x, b in zip(row, right, strict=False)]
        for a, row in zip(left, matrix.tolist(), strict=False)
    )
    return from_rows(entries, matrix.ncols())


class Subspace:
    """The span of a matrix's rows. `basis` is in reduced echelon form, so it is unique."""

    __slots__ = ("basis",)

    def __init__(self, generators: fmpq_mat) -> None:
        echelon, rank = generators.rref()
        width = generators.ncols()
        self.basis = echelon if rank == echelon.nrows() else from_rows(echelon.tolist()[:rank], width)

    @property
    def dim(self) -> int:
        return self.basis.nrows()

    def __add__(self, other: Subspace) -> Subspace:
        return Subspace(stack(self.basis, other.basis))

    def __and__(self, other: Subspace) -> Subspace:
        """The intersection: each relation a·U + b·V = 0 between the bases gives the vector a·U."""
        relations = kernel(stack(self.basis, other.basis).transpose()).tolist()
        return Subspace(from_rows((row[: self.dim] for row in relations), self.dim) * self.basis)

    def annihilated_by(self, constraints: fmpq_mat) -> Subspace:
        """The vectors of this space that are orthogonal to every row of `constraints`."""
        return Subspace(kernel(constraints * self.basis.transpose()) * self.basis)

    def __contains__(self, vector: Vector) -> bool:
        return stack(self.basis, from_rows([vector], len(vector))).rank() == self.dim

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Subspace) and self.basis == other.basis

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self.basis.tolist(), self.basis.ncols())


def _rebuild(rows: list[Vector], width: int) -> Subspace:
    return Subspace(from_rows(rows, width))

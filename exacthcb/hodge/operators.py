"""Boundary, coboundary and Laplacian of K_t, as matrices whose rows and columns are simplices."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mat, fmpz_poly

from exacthcb.algebra.eigenvalues import Eigenvalue, eigenvalues
from exacthcb.algebra.subspace import from_rows, scaled
from exacthcb.algebra.values import Number, to_fmpq, to_fraction
from exacthcb.errors import InputError, expect
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.markup import html_table, text_table
from exacthcb.messages import option
from exacthcb.progress import stage
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration, as_degree, expect_filtration
from exacthcb.topology.simplex import AnyCell, Vertices, as_cell, facets, name, signed


def coordinates_of(chain: Chain, simplices: Sequence[AnyCell]) -> list[fmpq]:
    if stray := chain.terms.keys() - set(simplices):
        first = next(simplex for simplex in chain.support if simplex in stray)
        raise InputError(
            f"the chain uses simplex {name(first)}, which is not in this complex, degree or time"
        )
    zero = fmpq(0)
    return [chain.terms.get(simplex, zero) for simplex in simplices]


@dataclass(frozen=True, repr=False, eq=False)
class SimplexMatrix:
    """A rational matrix whose rows and columns are labelled by simplices. `matrix @ chain` applies it.

    Parameters
    ----------
    rows, columns : tuple of simplices
        The labels, in filtration order.
    flint : flint.fmpq_mat
        The entries.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> matrix = hcb.boundary_matrix(hcb.example("triangle"), 2)
    >>> matrix.rows, matrix.shape
    (((1, 2), (2, 3), (1, 3)), (3, 1))
    """

    rows: tuple[AnyCell, ...]
    columns: tuple[AnyCell, ...]
    flint: fmpq_mat

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return len(self.rows), len(self.columns)

    @property
    def T(self) -> SimplexMatrix:
        """The transpose."""
        return SimplexMatrix(self.columns, self.rows, self.flint.transpose())

    def rank(self) -> int:
        """The rank over the rationals."""
        return self.flint.rank()

    def _charpoly(self) -> fmpz_poly:
        """An integer multiple of the characteristic polynomial."""
        return self.flint.charpoly().numer()

    def tolist(self) -> list[list[Fraction]]:
        """The rows, as lists of fractions."""
        return [[to_fraction(entry) for entry in row] for row in self.flint.tolist()]

    def __getitem__(self, cell: tuple[Vertices, Vertices]) -> Fraction:
        row, column = map(as_cell, cell)
        if row not in self.rows or column not in self.columns:
            raise InputError(f"the matrix has no row {name(row)} and column {name(column)}")
        return to_fraction(self.flint[self.rows.index(row), self.columns.index(column)])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SimplexMatrix):
            return NotImplemented
        return (self.rows, self.columns, self.flint) == (other.rows, other.columns, other.flint)

    def __add__(self, other: SimplexMatrix) -> SimplexMatrix:
        expect(other, SimplexMatrix, "a SimplexMatrix")
        if (self.rows, self.columns) != (other.rows, other.columns):
            raise InputError("the two matrices are not on the same simplices")
        return SimplexMatrix(self.rows, self.columns, self.flint + other.flint)

    def __matmul__(self, other: Any) -> Any:
        """The product with a chain, or with another matrix."""
        if isinstance(other, Chain):
            image = self.flint * fmpq_mat(len(self.columns), 1, coordinates_of(other, self.columns))
            return Chain.of(zip(self.rows, image.entries(), strict=True))
        expect(other, SimplexMatrix, "a Chain or a SimplexMatrix")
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


def _rebuild(rows: tuple[AnyCell, ...], columns: tuple[AnyCell, ...], entries: Any) -> SimplexMatrix:
    return SimplexMatrix(rows, columns, from_rows(entries, len(columns)))


def boundary_matrix(
    filtration: Filtration, dim: int, at: Number | None = None, *, limits: Limits = DEFAULT_LIMITS
) -> SimplexMatrix:
    """∂_dim of K_at, or of the whole complex: a column for each simplex of this dimension.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    dim : int
        The degree.
    at : number, optional
        The time of the complex K_at; by default the end.
    limits : Limits, optional
        Bounds on size and work.

    Returns
    -------
    SimplexMatrix

    Raises
    ------
    LimitError
        If the complex is too large for dense algebra.

    Notes
    -----
    See Section 3.1 of the paper.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.boundary_matrix(hcb.example("triangle"), 1).rank()
    2
    """
    expect_filtration(filtration)
    size = filtration.count(as_degree(dim) - 1, at) * filtration.count(dim, at)
    limits.check_memory(32 * size, "a dense boundary matrix")
    rows, columns = filtration.simplices(dim - 1, at), filtration.simplices(dim, at)
    matrix, place = fmpq_mat(len(rows), len(columns)), {face: i for i, face in enumerate(rows)}
    for j, faces in enumerate(map(facets, columns)):
        for face, sign in signed(faces):
            matrix[place[face], j] = sign
    return SimplexMatrix(rows, columns, matrix)


def coboundary_matrix(
    filtration: Filtration, dim: int, at: Number | None = None, *, limits: Limits = DEFAULT_LIMITS
) -> SimplexMatrix:
    """δ^dim of K_at: the adjoint of ∂_{dim+1}.

    That is W_{dim+1}·∂ᵀ·W_dim⁻¹, and without weights the transpose.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    dim : int
        The degree.
    at : number, optional
        The time of the complex K_at; by default the end.
    limits : Limits, optional
        Bounds on size and work.

    Returns
    -------
    SimplexMatrix

    Raises
    ------
    LimitError
        If the complex is too large for dense algebra.

    Notes
    -----
    See Section 3.1 of the paper.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.coboundary_matrix(hcb.example("triangle"), 1).shape
    (1, 3)
    """
    expect_filtration(filtration)
    filtration.degrees(dim)
    return _adjoint(filtration, boundary_matrix(filtration, dim + 1, at, limits=limits))


def weights_of(filtration: Filtration, cells: Sequence[AnyCell], power: int = 1) -> list[fmpq] | None:
    """The diagonal of W on these cells, or with the power -1 their squared lengths; None without weights."""
    weights = filtration.weights
    return [to_fmpq(weights.get(cell, 1)) ** power for cell in cells] if weights else None


def _adjoint(filtration: Filtration, matrix: SimplexMatrix) -> SimplexMatrix:
    factors = weights_of(filtration, matrix.columns), weights_of(filtration, matrix.rows, -1)
    return SimplexMatrix(matrix.columns, matrix.rows, scaled(matrix.flint.transpose(), *factors))


def laplacian(
    filtration: Filtration, dim: int, at: Number | None = None, *, limits: Limits = DEFAULT_LIMITS
) -> SimplexMatrix:
    """Δ_dim = δ∂ + ∂δ of K_at. Its kernel is the harmonic space.

    With weights, its matrix need not be symmetric.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    dim : int
        The degree.
    at : number, optional
        The time of the complex K_at; by default the end.
    limits : Limits, optional
        Bounds on size and work.

    Returns
    -------
    SimplexMatrix

    Raises
    ------
    LimitError
        If the complex is too large for dense algebra.

    Notes
    -----
    See Section 3.2 of the paper.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.laplacian(hcb.example("triangle"), 1, at=3) @ hcb.boundary([1, 2, 3])
    <Chain 0>
    """
    expect_filtration(filtration)
    limits.check_memory(64 * filtration.count(as_degree(dim), at) ** 2, "a dense Laplacian")
    filtration.degrees(dim)
    down, up = (boundary_matrix(filtration, d, at, limits=limits) for d in (dim, dim + 1))
    total: SimplexMatrix = _adjoint(filtration, down) @ down + up @ _adjoint(filtration, up)
    return total


def _is_self_adjoint(matrix: SimplexMatrix) -> bool:
    """For some positive squared lengths λ, that is λ_i·A_ij = λ_j·A_ji. Then its eigenvalues are real."""
    rows, lengths = matrix.flint.tolist(), dict[int, fmpq]()
    for start in range(len(rows)):
        queue = [] if start in lengths else [start]
        lengths.setdefault(start, fmpq(1))
        for i in queue:
            for j, entry in enumerate(rows[i]):
                if j not in lengths and entry * rows[j][i] > 0:
                    lengths[j] = lengths[i] * entry / rows[j][i]
                    queue.append(j)
    return all(
        lengths[i] * entry == lengths[j] * rows[j][i]
        for i, row in enumerate(rows)
        for j, entry in enumerate(row)
    )


def check_spectrum_size(size: int, limits: Limits) -> None:
    what = f"an exact spectrum on {size:,} simplices needs about {{}} steps"
    limits.check(
        "max_work",
        4 * size**4,
        what,
        "choose an earlier "
        + option("at")
        + ", or ask for the nullity alone with "
        + option("spectrum", False, in_python="`nullity`"),
    )


@stage("isolating the eigenvalues")
def spectrum(matrix: SimplexMatrix, *, limits: Limits = DEFAULT_LIMITS) -> tuple[Eigenvalue, ...]:
    """The eigenvalues of a self-adjoint matrix, in increasing order, with exact multiplicities.

    FLINT factors the characteristic polynomial and isolates its roots, so each eigenvalue is a rational or
    lies in a proved interval. `to_sympy` converts them exactly.

    Parameters
    ----------
    matrix : SimplexMatrix
        Such as a Laplacian.
    limits : Limits, optional
        Bounds on size and work.

    Returns
    -------
    sequence of Eigenvalue

    Raises
    ------
    InputError
        If the matrix is not symmetric, nor self-adjoint for any weights.
    LimitError
        At once, if it is too large.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> matrix = hcb.persistent_laplacian(hcb.example("book"), 1, 9, 18)
    >>> [(int(x.value), x.multiplicity) for x in hcb.spectrum(matrix)]
    [(0, 1), (3, 2)]
    """
    expect(matrix, SimplexMatrix, "a SimplexMatrix (laplacian and persistent_laplacian make one)")
    check_spectrum_size(len(matrix.rows), limits)
    if matrix.rows != matrix.columns or not (matrix == matrix.T or _is_self_adjoint(matrix)):
        raise InputError("the matrix is not symmetric, with or without weights, so it is no Laplacian")
    return eigenvalues(matrix._charpoly())

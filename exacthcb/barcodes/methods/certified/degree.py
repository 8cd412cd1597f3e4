"""One degree of a filtration as sparse integer matrices. See certified.md, §1."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from flint import fmpq
from scipy.sparse import csr_array, hstack, vstack

from exacthcb.algebra.modular.residues import Indices, Sparse, centre, check_exact
from exacthcb.algebra.modular.weights import residues_of
from exacthcb.topology.cells import Faces
from exacthcb.topology.filtration import Filtration, Matrices, matrices
from exacthcb.topology.pairing import Pairing, relevant_pairs
from exacthcb.topology.simplex import signed


def boundary_rows(boundaries: Sequence[tuple[int, ...]], width: int, cells: Iterable[int]) -> Sparse:
    """A row ∂σ for each of these cells. `width` is the number of their possible faces."""
    chosen = list(map(boundaries.__getitem__, cells))
    starts = np.cumsum([0, *map(len, chosen)])
    columns = np.fromiter(chain.from_iterable(chosen), np.intp, starts[-1])
    if Faces in map(type, chosen):
        coefficients = [coefficient for faces in chosen for _, coefficient in signed(faces)]
        check_exact(1, 1, max(map(abs, coefficients), default=0))
        entries = np.array(coefficients, np.float64)
    else:
        entries = 1.0 - 2 * ((np.arange(starts[-1]) - np.repeat(starts[:-1], np.diff(starts))) % 2)
    return csr_array((entries, columns, starts), shape=(len(chosen), width))


def last_use(matrix: Sparse) -> Indices:
    """For each column, the last row in which it has an entry, or -1."""
    entries, last = matrix.tocoo(), np.full(matrix.shape[1], -1)
    np.maximum.at(last, entries.col, entries.row)
    return last


@dataclass(frozen=True)
class Degree:
    """*Simplices* are cells of dimension p, *faces* those below, and *cofaces* the negative ones above.

    Each kind is numbered from 0, in the filtration's order.
    """

    levels: Indices  # of the simplices
    coface_levels: Indices
    boundaries: Sparse  # B: a row for each simplex, and a column for each face
    coboundaries: Sparse  # D: a row for each coface, and a column for each simplex
    is_positive: Any  # for each simplex
    lengths: Sequence[fmpq] | None  # of the simplices, squared; None if all are 1
    simplices: Sequence[int]  # their places in the filtration
    cofaces: Sequence[int]

    @classmethod
    def of(cls, given: Matrices, simplices: Sequence[int], ordinary: Pairing) -> Degree:
        """These simplices, with the cofaces that end their ordinary bars and have no other face."""
        cofaces = sorted(coface for simplex in simplices if (coface := ordinary.get(simplex)) is not None)
        levels, coface_levels, lengths = given.levels, given.coface_levels, given.lengths
        on_all = boundary_rows(given.coface_boundaries, len(levels), cofaces)
        return cls(
            levels=np.array([levels[simplex] for simplex in simplices], np.intp),
            coface_levels=np.array([coface_levels[coface] for coface in cofaces], np.intp),
            boundaries=boundary_rows(given.boundaries, given.faces, simplices),
            coboundaries=on_all[:, np.asarray(simplices, np.intp)],
            is_positive=np.array([simplex in ordinary for simplex in simplices], bool),
            lengths=lengths and [lengths[simplex] for simplex in simplices],
            simplices=simplices,
            cofaces=cofaces,
        )

    @classmethod
    def whole(cls, filtration: Filtration, dim: int) -> Degree:
        """All the simplices that matter to a bar of positive length, in one block."""
        ordinary = relevant_pairs(filtration, dim)
        return cls.of(matrices(filtration, dim), range(max(ordinary, default=-1) + 1), ordinary)

    def in_filtration(self, pairs: Pairing) -> dict[int, int | None]:
        return {self.simplices[i]: None if j is None else self.cofaces[j] for i, j in pairs.items()}

    @functools.cached_property
    def _rows(self) -> tuple[list[int], list[int], list[int]]:
        matrix = self.boundaries
        return matrix.indptr.tolist(), matrix.indices.tolist(), matrix.data.astype(np.int64).tolist()

    @functools.cached_property
    def equations(self) -> Sparse:
        """A row for each simplex: its coefficients on the faces, and then in the cofaces."""
        return hstack([self.boundaries, self.coboundaries.T], format="csr")

    @functools.cached_property
    def weight_classes(self) -> Indices:
        """For each simplex, a number that it shares with exactly those of the same weight."""
        numbers: dict[fmpq, int] = {}
        lengths = self.lengths or [fmpq(1)] * len(self.levels)
        return np.array([numbers.setdefault(length, len(numbers)) for length in lengths], np.intp)

    @functools.cached_property
    def needs(self) -> Indices:
        """For each coface, how many simplices must have entered before it can."""
        return np.maximum.accumulate(last_use(self.coboundaries.T) + 1)

    def terms(self, simplex: int) -> Iterator[tuple[int, int]]:
        """The faces of a simplex, with their coefficients."""
        starts, faces, coefficients = self._rows
        row = slice(starts[simplex], starts[simplex + 1])
        return zip(faces[row], coefficients[row], strict=True)

    def products_modulo(self, q: int) -> Sparse:
        """The residues of the forms x ↦ ⟨x, ∂τ⟩, a row for each coface."""
        forms = self.coboundaries.copy()
        forms.data = centre(forms.data % q, q)
        if self.lengths:
            forms.data = centre(forms.data * residues_of(self.lengths, q)[forms.indices], q)
        return forms

    def equations_modulo(self, q: int) -> Sparse:
        """A row of residues for each face and then each coface, and a column for each simplex."""
        equations = vstack([self.boundaries.T, self.products_modulo(q)], format="csr")
        centre(equations.data, q)
        return equations

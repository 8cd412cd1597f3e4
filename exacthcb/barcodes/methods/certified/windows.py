"""The harmonic pairing, a window of simplices at a time, in small matrices. See certified.md, §4."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq
from scipy.sparse import csc_array, csr_array, dia_array, hstack, vstack

from exacthcb.algebra.modular import carried
from exacthcb.algebra.modular.rank_profile import Proved, rank_profiles
from exacthcb.algebra.modular.residues import (
    Indices,
    Sparse,
    TooLargeForFloats,
    UnluckyPrime,
    check_exact,
    usable_primes,
)
from exacthcb.algebra.modular.samples import Samples
from exacthcb.algebra.modular.stacked import Stacked
from exacthcb.algebra.modular.weights import Weights
from exacthcb.algebra.sparse import in_integers
from exacthcb.barcodes.guards.modular_cycles import affordable_samples
from exacthcb.barcodes.methods.certified.degree import Degree, last_use
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.pairing import cohomology, ordinary_pairing


def integer_columns(vectors: Sequence[Mapping[int, int | fmpq]], height: int) -> Sparse:
    """Each rational vector as a column, multiplied by its common denominator."""
    entries: list[int] = []
    rows: list[int] = []
    starts = [0]
    for vector in vectors:
        entries += in_integers(vector).values()
        rows += vector
        starts.append(len(rows))
    check_exact(1, 1, max(map(abs, entries), default=0))
    return csc_array((np.array(entries, dtype=np.float64), rows, starts), shape=(height, len(vectors)))


@dataclass(frozen=True)
class Windowed:
    """A `Degree`, with the cocycles of ordinary persistence."""

    levels: Indices  # of the simplices
    coface_levels: Indices
    boundaries: Sparse  # B: a row for each simplex; a column for the face that each negative simplex ends
    coboundaries: Sparse  # D: a row for each coface; a column for each simplex
    weights: Weights | None  # the diagonal of W; None if it is the identity
    negative: Indices  # the negative simplices, in order
    classes: Sparse  # C: a column for the cocycle of each ordinary bar of positive length
    class_births: Indices  # the levels of those bars
    class_deaths: Indices
    samples: int  # about how many bars of each window show their cycles to the guard

    @classmethod
    def of(cls, filtration: Filtration, dim: int, degree: Degree) -> Windowed:
        ordinary, cocycles = cohomology(filtration, dim)
        levels, coface_levels = filtration.layer(dim).levels, filtration.layer(dim + 1).levels
        ended_face = {simplex: face for face, simplex in ordinary_pairing(filtration, dim - 1).items()}
        negative, never = np.flatnonzero(~degree.is_positive), filtration.level(None) + 1
        deaths = {
            s: never if (c := ordinary[s]) is None else coface_levels[c]
            for s in degree.simplices
            if s in ordinary
        }
        lasting = [simplex for simplex, death in deaths.items() if levels[simplex] < death]
        return cls(
            levels=degree.levels,
            coface_levels=degree.coface_levels,
            boundaries=degree.boundaries[:, [ended_face[degree.simplices[i]] for i in negative.tolist()]],
            coboundaries=degree.coboundaries,
            weights=Weights([1 / length for length in degree.lengths]) if degree.lengths else None,
            negative=negative,
            classes=integer_columns([cocycles[s] for s in lasting], len(levels))[list(degree.simplices)],
            class_births=np.array([levels[simplex] for simplex in lasting], np.intp),
            class_deaths=np.array([deaths[simplex] for simplex in lasting], np.intp),
            samples=affordable_samples(filtration, dim),
        )

    @cached_property
    def face_rows(self) -> Sparse:
        """Bᵀ."""
        return self.boundaries.T.tocsr()

    @cached_property
    def last_faces(self) -> Indices:
        """Of the cofaces."""
        return last_use(self.coboundaries.T)

    def alive(self, level: int) -> Indices:
        """The columns of C whose bars are alive at this level."""
        return np.flatnonzero((self.class_births <= level) & (level < self.class_deaths))

    def level_before(self, simplex: int) -> int:
        return int(self.levels[simplex]) - 1

    def first_coface_after(self, level: int) -> int:
        return int(np.searchsorted(self.coface_levels, level, "right"))

    def cocycles(self, level: int, stop: int) -> tuple[Sparse, Sparse]:
        """B and C for K_level together with the negative simplices before `stop`; zero elsewhere.

        Their columns are a basis of its cocycles.
        """
        negative = self.negative[self.negative < stop]
        present = (self.levels <= level).astype(np.float64)
        present[negative] = 1
        keep = _diagonal(present)
        return (keep @ self.boundaries)[:, : len(negative)], keep @ self.classes[:, self.alive(level)]

    def is_steady(self, start: int, stop: int) -> bool:
        """Whether the next cofaces end in these simplices, and in one more for each living bar, in turn."""
        before = self.level_before(start)
        first, size = self.first_coface_after(before), stop - start + len(self.alive(before))
        return np.array_equal(self.last_faces[first : first + size], start + np.arange(size))

    def positive(self, start: int, stop: int) -> Indices:
        return np.setdiff1d(np.arange(start, stop), self.negative, assume_unique=True)

    def units(self, simplices: Indices) -> Sparse:
        """A column for each of these simplices."""
        ones, columns = np.ones(len(simplices)), np.arange(len(simplices))
        return csr_array((ones, (simplices, columns)), shape=(len(self.levels), len(simplices)))


class Window(NamedTuple):
    """The pairs of one window, on the condition that these cofaces end the bars that are alive before it."""

    pairs: dict[int, int | None]
    first_coface: int  # that has a row
    older_deaths: set[int]  # from that one on
    cycles: Samples  # of some of its bars, divided by the weights


Extent = tuple[int, int]  # the first simplex of a window, and the one after its last


def solve_window(degree: Windowed, start: int, stop: int, primes: Sequence[int]) -> Iterator[Window]:
    """The pair of every positive simplex from `start` to `stop`, which are whole levels (§4.1)."""
    before = degree.level_before(start)
    coboundaries, classes = degree.cocycles(before, stop)
    born, first = degree.positive(start, stop), degree.first_coface_after(before)
    matrix = Stacked(
        head=degree.face_rows[: coboundaries.shape[1]],
        body=degree.coboundaries[first:],
        basis=hstack([coboundaries, classes, degree.units(born)], format="csr"),
        settled=classes.shape[1],
        weights=degree.weights,
        samples=degree.samples,
    )
    for proved in rank_profiles(matrix, primes):
        yield _as_window(proved, born, matrix.settled, first, first)


def _births_in_tie(
    degree: Windowed, start: int, stop: int, harmonic: Stacked, primes: Sequence[int]
) -> Indices:
    """The simplices of this level in which some harmonic cycle ends (§4.2, step 1)."""
    last_first = degree.positive(start, stop)[::-1]
    proved = next(rank_profiles(harmonic._replace(body=degree.units(last_first).T.tocsr()), primes))
    return np.sort(last_first[list(proved.rows.values())])


def solve_tie(degree: Windowed, start: int, stop: int, primes: Sequence[int]) -> Iterator[Window]:
    """The pairs of those simplices of one level whose bars outlast it (§4.2, step 2)."""
    level = int(degree.levels[start])
    coboundaries, classes = degree.cocycles(level, stop)
    head, basis = coboundaries.T.tocsr(), hstack([coboundaries, classes], format="csr")
    born = _births_in_tie(degree, start, stop, Stacked(head, None, basis, weights=degree.weights), primes)
    # One more unknown y for each of these simplices σ, with the equation x(σ) = y, puts them in order.
    count, first = len(born), degree.first_coface_after(level)
    equations = hstack([degree.units(born).T, -identity(count)])
    matrix = Stacked(
        head=_widened(head, count),
        body=vstack([equations, _widened(degree.coboundaries[first:], count)], format="csr"),
        basis=vstack([_widened(basis, count), identity(count, basis.shape[1])], format="csr"),
        settled=classes.shape[1],
        weights=degree.weights,
        samples=degree.samples,
    )
    new_rows = set(range(count))
    for rows, settled_rows, (vectors, q) in rank_profiles(matrix, primes):
        if new_rows <= settled_rows:
            proved = Proved(rows, settled_rows - new_rows, Samples(vectors[: len(degree.levels)], q))
            yield _as_window(proved, born, matrix.settled, first - count, first)


def solve_steady(degree: Windowed, spans: Sequence[Extent], primes: Sequence[int]) -> Iterator[Window]:
    """The pairs of these steady windows in a row, up to the first that has a coincidence (§4.3)."""
    start = spans[0][0]
    alive = degree.alive(degree.level_before(start))
    head = int(np.searchsorted(degree.negative, start))
    cocycles = hstack([degree.boundaries[:, :head], degree.classes[:, alive]], format="csr")
    q = next(chain(primes, usable_primes(cocycles.shape[1] + carried.BATCH)))
    with contextlib.suppress(UnluckyPrime, TooLargeForFloats):
        inverse = carried.CarriedInverse(cocycles, len(alive), degree.weights, start, q)
        for start, stop in spans:
            cycles = inverse.enter_up_to(stop, degree.samples)
            first = degree.first_coface_after(degree.level_before(start))
            later = first + len(alive)
            pairs: dict[int, int | None] = {start + i: later + i for i in range(stop - start)}
            yield Window(pairs, first, set(range(first, later)), cycles)


def _as_window(proved: Proved, born: Indices, settled: int, offset: int, first_coface: int) -> Window:
    """Row i is the coface offset + i, and the columns after the settled ones are these simplices."""
    pairs: dict[int, int | None] = {}
    for column, simplex in enumerate(born.tolist(), settled):
        pairs[simplex] = offset + proved.rows[column] if column in proved.rows else None
    return Window(pairs, first_coface, {offset + row for row in proved.settled_rows}, proved.samples)


def _diagonal(entries: Any) -> Sparse:
    return csr_array(dia_array(([entries], [0]), shape=(len(entries), len(entries))))


def identity(size: int, after: int = 0) -> Sparse:
    """After so many columns of zeros."""
    return csr_array(
        (np.ones(size), after + np.arange(size), np.arange(size + 1)), shape=(size, after + size)
    )


def _widened(matrix: Sparse, columns: int) -> Sparse:
    """With so many more columns of zeros."""
    return hstack([matrix, csr_array((matrix.shape[0], columns))], format="csr")

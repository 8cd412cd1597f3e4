"""The search: the harmonic pairing modulo a prime, holding only the moving front. See certified.md, §2.

It reduces the columns of ∂_p stacked on the products with the negative cofaces, as the method `reduction`
does, but a batch at a time. A reduced column is kept only while it may be needed, and only on the simplices
that still await a coface. It is a *potential*, whose boundary leads with one face, or the *cycle* of a living
bar.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from exacthcb.algebra.modular.elimination import echelon, triangular_inverses
from exacthcb.algebra.modular.residues import (
    Indices,
    Matrix,
    Sparse,
    TooLargeForFloats,
    UnluckyPrime,
    centre,
    minus_product,
    product,
    residue_bound,
    residue_product,
)
from exacthcb.barcodes.methods.certified.degree import Degree, last_use

Vector = dict[int, int]
LARGEST_BATCH = 1024  # cofaces. With it, the primes are below 2^23, so that a float32 holds a residue.
_CHUNK = 1 << 22  # entries that are converted to float64 at once


def add_multiple(target: Vector, factor: int, source: Vector, q: int) -> None:
    for key, entry in source.items():
        if total := (target.get(key, 0) + factor * entry) % q:
            target[key] = total
        else:
            target.pop(key, None)


def _as_rows(vectors: list[Vector], width: int, q: int) -> Sparse:
    starts = np.cumsum([0, *map(len, vectors)])
    columns = np.array([key for vector in vectors for key in vector], np.intp)
    entries = np.array([entry for vector in vectors for entry in vector.values()], np.float64)
    return csr_array((centre(entries, q), columns, starts), shape=(len(vectors), width))


class Step(NamedTuple):
    """What one batch did to the columns, which is enough to recover a cycle in full."""

    start: int  # the simplices from `start` until `stop` entered
    stop: int
    entering: Sparse  # each column, from the columns before the batch and then the simplices that entered
    dead: Indices  # those of these columns that died, in the order of their cofaces
    births: Indices  # their birth simplices
    at_death: Matrix  # column j makes the j-th of them orthogonal to the cofaces before its own
    cleared: Matrix  # each other column lost these multiples of the dead ones
    living: Indices  # the birth simplices of the cycles that are left


class Front:
    def __init__(self, degree: Degree, q: int) -> None:
        if residue_bound(q) > 2**24:
            raise TooLargeForFloats(f"a float32 cannot hold the residues of {q}")
        self.degree, self.q = degree, q
        self.products = degree.products_modulo(q)
        self.last_coface, self.last_simplex = last_use(degree.coboundaries), last_use(degree.boundaries)
        self.simplices = self.cofaces = 0  # how many have entered
        self.pairs: dict[int, int | None] = {}
        # Row i of `columns` is the potential of faces[i], or further down a cycle, on `awaiting`.
        self.faces: list[int] = []
        self.births = np.zeros(0, np.intp)
        self.awaiting = np.zeros(0, np.intp)
        self.columns = np.zeros((0, 0), np.float32)
        # The boundary of the potential of f is f - rest[f], and no face of `rest` has a potential.
        self.rest: dict[int, Vector] = {}
        self.users: dict[int, set[int]] = {}  # for such a face, those whose `rest` may have it

    def _lead(self, chain: Vector, rim: Vector, potentials: dict[int, Vector]) -> None:
        """A negative simplex makes a new potential, and the other potentials lose its leading face."""
        q = self.q
        lead = min(rim, key=lambda face: len(self.users.get(face, ())))
        inverse = pow(rim.pop(lead), -1, q)
        chain = {key: entry * inverse % q for key, entry in chain.items()}
        rest = {face: -entry * inverse % q for face, entry in rim.items()}
        changed = [face for face in self.users.pop(lead, ()) if lead in self.rest.get(face, ())]
        for face in changed:
            factor = self.rest[face].pop(lead)
            add_multiple(potentials[face], factor, chain, q)
            add_multiple(self.rest[face], factor, rest, q)
        potentials[lead], self.rest[lead] = chain, rest
        for face in rest:
            self.users.setdefault(face, set()).update(changed, [lead])

    def _enter(self, stop: int) -> Sparse:
        """The simplices before `stop` enter. Returns each new column in terms of old ones and of those."""
        q, old, born = self.q, len(self.columns), []
        potentials = {face: {i: 1} for i, face in enumerate(self.faces)}
        cycles = [{i: 1} for i in range(len(self.faces), old)]
        for simplex in range(self.simplices, stop):
            chain, rim = {old + simplex - self.simplices: 1}, dict[int, int]()
            for face, coefficient in self.degree.terms(simplex):
                if face in potentials:
                    add_multiple(chain, -coefficient, potentials[face], q)
                add_multiple(rim, coefficient, self.rest.get(face, {face: 1}), q)
            if bool(rim) == self.degree.is_positive[simplex]:
                raise UnluckyPrime("a simplex is positive on one side only")
            if rim:
                self._lead(chain, rim, potentials)
            else:
                cycles.append(chain)
                born.append(simplex)
        faces = np.fromiter(potentials, np.intp, len(potentials))
        needed = self.last_simplex[faces] >= stop
        for face in faces[~needed].tolist():
            for other in self.rest.pop(face):
                self.users[other].discard(face)
        self.faces = faces[needed].tolist()
        self.births = np.concatenate([self.births, np.array(born, np.intp)])
        self.pairs.update(dict.fromkeys(born))
        return _as_rows([*map(potentials.__getitem__, self.faces), *cycles], old + stop - self.simplices, q)

    def _values(self, entering: Sparse, simplices: Indices) -> Matrix:
        """The entries of these columns on these simplices, which await a coface or have just entered."""
        old, q = len(self.columns), self.q
        known, new = simplices[simplices < self.simplices], simplices[simplices >= self.simplices]
        used = np.unique(entering.indices[entering.indices < old])
        rows = self.columns[used].take(np.searchsorted(self.awaiting, known), axis=1)
        values = np.empty((entering.shape[0], len(simplices)))
        values[:, : len(known)] = residue_product(entering[:, used], rows, q)
        values[:, len(known) :] = entering[:, old + new - self.simplices].toarray()
        return values

    def _chunks(self, entering: Sparse) -> Iterator[tuple[slice, Sparse]]:
        size = max(1, _CHUNK // (1 + len(self.awaiting) + entering.shape[1] - len(self.columns)))
        for start in range(0, entering.shape[0], size):
            yield slice(start, start + size), entering[start : start + size]

    def advance(self, simplices: int, cofaces: int) -> Step:
        """Until so many of each have entered. A coface waits for its faces."""
        q, start = self.q, self.simplices
        entering, forms = self._enter(simplices), self.products[self.cofaces : cofaces]
        touched, potentials = np.unique(forms.indices), len(self.faces)
        values = np.empty((len(touched), entering.shape[0]))
        for rows, part in self._chunks(entering):
            values[:, rows] = self._values(part, touched).T
        products = residue_product(forms[:, touched], values, q)
        found = echelon(products[:, potentials:], q)
        if len(found.rows) < len(products):
            raise UnluckyPrime("a negative coface ends no bar")
        dead = potentials + found.pivots
        kept = np.delete(np.arange(entering.shape[0]), dead)
        lower, upper = triangular_inverses(products[:, dead], q)
        cleared = product(product(upper, lower, q), products[:, kept], q)

        present = np.concatenate([self.awaiting, np.arange(start, simplices)])
        awaiting = present[self.last_coface[present] >= cofaces]
        dying, columns = (
            self._values(entering[dead], awaiting),
            np.empty((len(kept), len(awaiting)), np.float32),
        )
        for rows, part in self._chunks(entering[kept]):
            columns[rows] = minus_product(self._values(part, awaiting), cleared[:, rows].T, dying, q)

        births = self.births[found.pivots]
        self.pairs.update(zip(births.tolist(), range(self.cofaces, cofaces), strict=True))
        self.births = np.delete(self.births, found.pivots)
        self.simplices, self.cofaces, self.awaiting, self.columns = simplices, cofaces, awaiting, columns
        return Step(
            start,
            simplices,
            entering,
            dead,
            births,
            upper.astype(np.float32),
            cleared.astype(np.float32),
            self.births,
        )


def search(
    degree: Degree, batches: Iterable[tuple[int, int]], q: int
) -> tuple[dict[int, int | None], list[Step]]:
    """The coface of each positive simplex modulo q, and the steps. Any `batches` give the same pairs."""
    front, steps = Front(degree, q), []
    count, total = len(degree.levels), len(degree.coface_levels)
    needs = np.concatenate([[0], degree.needs])
    for simplices, cofaces in itertools.chain(batches, [(count, total)]):
        cofaces = min(max(cofaces, front.cofaces), total)
        simplices = min(max(simplices, front.simplices, int(needs[cofaces])), count)
        steps.append(front.advance(simplices, cofaces))
    return front.pairs, steps

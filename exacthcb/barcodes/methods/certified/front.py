"""The search: the harmonic pairing modulo a prime, holding only the moving front. See certified.md, §2.

It reduces the columns of ∂_p stacked on the products with the negative cofaces, as the method `reduction`
does, but a batch at a time. A reduced column is kept only while it may be needed, and only on the simplices
that still await a coface. It is a *potential*, whose boundary leads with one face, or the *cycle* of a living
bar.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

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
from exacthcb.algebra.sparse import add_multiple
from exacthcb.barcodes.methods.certified.degree import Degree, last_use

Vector = dict[int, int]
LARGEST_BATCH = 1024  # cofaces. With it, the primes are below 2^23, so that a float32 holds a residue.
_CHUNK = 1 << 22  # entries that are converted to float64 at once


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
    at_death: Any  # column j makes the j-th of them orthogonal to the cofaces before its own
    cleared: Any  # each other column lost these multiples of the dead ones
    living: Indices  # the birth simplices of the cycles that are left


class Potentials:
    """The boundary of the potential of the face f is f - rest[f], and no face of `rest` has a potential."""

    def __init__(self, q: int) -> None:
        self.q = q
        self.chains: dict[int, Vector] = {}  # as combinations, which `Front` numbers anew for each batch
        self.rest: dict[int, Vector] = {}
        self.users: dict[int, set[int]] = {}  # for a face without one, those whose `rest` may have it

    def reduced(self, chain: Vector, boundary: Iterable[tuple[int, int]]) -> Vector:
        """Take from the chain the potentials of its faces. Returns its boundary after that."""
        rim: Vector = {}
        for face, coefficient in boundary:
            if face in self.chains:
                add_multiple(chain, -coefficient, self.chains[face], self.q)
            add_multiple(rim, coefficient, self.rest.get(face, {face: 1}), self.q)
        return rim

    def add(self, chain: Vector, rim: Vector) -> None:
        """The chain becomes the potential of one face of its rim, and the other potentials lose that face."""
        q = self.q
        lead = min(rim, key=lambda face: len(self.users.get(face, ())))
        inverse = pow(rim.pop(lead), -1, q)
        chain = {key: entry * inverse % q for key, entry in chain.items()}
        rest = {face: -entry * inverse % q for face, entry in rim.items()}
        changed = [face for face in self.users.pop(lead, ()) if lead in self.rest.get(face, ())]
        for face in changed:
            factor = self.rest[face].pop(lead)
            add_multiple(self.chains[face], factor, chain, q)
            add_multiple(self.rest[face], factor, rest, q)
        self.chains[lead], self.rest[lead] = chain, rest
        for face in rest:
            self.users.setdefault(face, set()).update(changed, [lead])

    def drop(self, face: int) -> None:
        del self.chains[face]
        for other in self.rest.pop(face):
            self.users[other].discard(face)


class Deaths(NamedTuple):
    """What a batch of cofaces does to the columns. The matrices are as in `Step`."""

    dead: Indices
    kept: Indices
    at_death: Matrix
    cleared: Matrix


class Front:
    """Each row of `columns` is a reduced column on the simplices that are `awaiting` a coface.

    The potentials come first, and then the cycles, in the order of their `births`.
    """

    def __init__(self, degree: Degree, q: int) -> None:
        if residue_bound(q) > 2**24:
            raise TooLargeForFloats(f"a float32 cannot hold the residues of {q}")
        self.degree, self.q = degree, q
        self.forms = degree.products_modulo(q)
        self.last_coface, self.last_simplex = last_use(degree.coboundaries), last_use(degree.boundaries)
        self.simplices = self.cofaces = 0  # how many have entered
        self.pairs: dict[int, int | None] = {}
        self.potentials = Potentials(q)
        self.births = np.zeros(0, np.intp)
        self.awaiting = np.zeros(0, np.intp)
        self.columns = np.zeros((0, 0), np.float32)

    def advance(self, simplices: int, cofaces: int) -> Step:
        """Until so many of each have entered. A coface waits for its faces."""
        start = self.simplices
        entering = self._enter_simplices(simplices)
        deaths = self._enter_cofaces(self._products(entering, cofaces))
        ended = self._end_bars(deaths.dead)
        self._drop_the_rest(entering, deaths, simplices, cofaces)
        at_death, cleared = deaths.at_death.astype(np.float32), deaths.cleared.astype(np.float32)
        return Step(start, simplices, entering, deaths.dead, ended, at_death, cleared, self.births)

    def _enter_simplices(self, stop: int) -> Sparse:
        """Each makes a potential or a cycle. Returns the columns in terms of old ones and these simplices."""
        potentials, old, born = self.potentials, len(self.columns), []
        potentials.chains = {face: {i: 1} for i, face in enumerate(potentials.chains)}
        cycles = [{i: 1} for i in range(len(potentials.chains), old)]
        for simplex in range(self.simplices, stop):
            chain = {old + simplex - self.simplices: 1}
            rim = potentials.reduced(chain, self.degree.terms(simplex))
            if bool(rim) == self.degree.is_positive[simplex]:
                raise UnluckyPrime("a simplex is positive on one side only")
            if rim:
                potentials.add(chain, rim)
            else:
                cycles.append(chain)
                born.append(simplex)
        faces = np.fromiter(potentials.chains, np.intp)
        for face in faces[self.last_simplex[faces] < stop].tolist():
            potentials.drop(face)
        self.births = np.concatenate([self.births, np.array(born, np.intp)])
        self.pairs.update(dict.fromkeys(born))
        return _as_rows([*potentials.chains.values(), *cycles], old + stop - self.simplices, self.q)

    def _products(self, entering: Sparse, stop: int) -> Matrix:
        """Of the boundary of each new coface before `stop` with each column."""
        forms = self.forms[self.cofaces : stop]
        touched = np.unique(forms.indices)
        products = np.empty((forms.shape[0], entering.shape[0]))
        for rows, part in self._chunks(entering):
            values = np.ascontiguousarray(self._values(part, touched).T)
            products[:, rows] = residue_product(forms[:, touched], values, self.q)
        return products

    def _enter_cofaces(self, products: Matrix) -> Deaths:
        """Each ends the oldest cycle with which its product is not zero. That cycle clears all the others."""
        q, first_cycle = self.q, len(self.potentials.chains)
        found = echelon(products[:, first_cycle:], q)
        if len(found.rows) < len(products):
            raise UnluckyPrime("a negative coface ends no bar")
        dead = first_cycle + found.pivots
        kept = np.delete(np.arange(products.shape[1]), dead)
        lower, upper = triangular_inverses(products[:, dead], q)
        return Deaths(dead, kept, upper, product(product(upper, lower, q), products.take(kept, axis=1), q))

    def _end_bars(self, dead: Indices) -> Indices:
        """Returns their birth simplices."""
        places = dead - len(self.potentials.chains)
        ended = self.births[places]
        self.pairs.update(zip(ended.tolist(), itertools.count(self.cofaces)))
        self.births = np.delete(self.births, places)
        return ended

    def _drop_the_rest(self, entering: Sparse, deaths: Deaths, simplices: int, cofaces: int) -> None:
        """The new front: the cleared columns, on the simplices that still await a coface."""
        present = np.concatenate([self.awaiting, np.arange(self.simplices, simplices)])
        awaiting = present[self.last_coface[present] >= cofaces]
        dying = self._values(entering[deaths.dead], awaiting)
        columns = np.empty((len(deaths.kept), len(awaiting)), np.float32)
        for rows, part in self._chunks(entering[deaths.kept]):
            multiples = deaths.cleared[:, rows].T
            columns[rows] = minus_product(self._values(part, awaiting), multiples, dying, self.q)
        self.simplices, self.cofaces, self.awaiting, self.columns = simplices, cofaces, awaiting, columns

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

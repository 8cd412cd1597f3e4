"""The sweep of Hou, Parsa and Wang, in exact arithmetic. It keeps one harmonic cycle for each living bar.

A simplex that closes a cycle starts a bar. A coface ends the oldest living cycle that is not orthogonal to
its boundary. Fast programs do the same in floats, where "not orthogonal" needs a tolerance.
"""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq

from exacthcb.algebra.sparse import SparseVector, add_multiple, reduce_columns
from exacthcb.progress import track
from exacthcb.topology.filtration import Matrices
from exacthcb.topology.pairing import Pairing, boundary_vector


class Sweep:
    """The state between two simplices."""

    def __init__(self, given: Matrices) -> None:
        self.lengths = given.lengths or [fmpq(1)] * len(given.levels)  # of the simplices, squared
        # A basis of the harmonic cycles by birth simplex, oldest first.
        self.living: dict[int, SparseVector] = {}
        self.boundaries: list[tuple[SparseVector, fmpq]] = []  # an orthogonal basis, with squared lengths

    def inner(self, a: SparseVector, b: SparseVector) -> fmpq:
        return sum(
            (a[simplex] * b[simplex] * self.lengths[simplex] for simplex in a.keys() & b.keys()), fmpq(0)
        )

    def off_the_boundaries(self, chain: SparseVector) -> SparseVector:
        """The chain, less its projection on the boundaries so far."""
        rest = dict(chain)
        for boundary, squared_length in self.boundaries:
            if product := self.inner(chain, boundary):
                add_multiple(rest, -product / squared_length, boundary)
        return rest

    def start(self, simplex: int, cycle: SparseVector) -> None:
        """A simplex enters and closes this cycle. The harmonic cycle of its class starts a bar."""
        self.living[simplex] = self.off_the_boundaries(cycle)

    def end(self, boundary: SparseVector) -> int | None:
        """A coface enters with this boundary. Returns the birth simplex of the bar that it ends, if any."""
        products = {simplex: self.inner(cycle, boundary) for simplex, cycle in self.living.items()}
        touched = [simplex for simplex, product in products.items() if product]
        if not touched:
            return None
        oldest, *younger = touched
        dying = self.living.pop(oldest)
        for simplex in younger:  # adding an older cycle does not change a birth
            add_multiple(self.living[simplex], -products[simplex] / products[oldest], dying)
        new = self.off_the_boundaries(boundary)
        self.boundaries.append((new, self.inner(new, new)))
        return oldest


class Entry(NamedTuple):
    """A simplex with the cycle that it closes, or a coface with its boundary."""

    level: int
    is_coface: bool
    place: int
    chain: SparseVector


def entries(given: Matrices) -> list[Entry]:
    """In the order of the filtration. A simplex that closes no cycle is left out."""
    found = []
    for reduced in reduce_columns(enumerate(map(boundary_vector, given.boundaries)), max, combinations=True):
        if reduced.pivot is None:
            found.append(Entry(given.levels[reduced.key], False, reduced.key, reduced.combination))
    for coface, faces in enumerate(given.coface_boundaries):
        found.append(Entry(given.coface_levels[coface], True, coface, boundary_vector(faces)))
    return sorted(found)


def sweep_pairing(given: Matrices) -> Pairing:
    sweep = Sweep(given)
    pairs: dict[int, int | None] = {}
    for entry in track(entries(given), "sweeping"):
        if not entry.is_coface:
            sweep.start(entry.place, entry.chain)
            pairs[entry.place] = None
        elif (ended := sweep.end(entry.chain)) is not None:
            pairs[ended] = entry.place
    return pairs

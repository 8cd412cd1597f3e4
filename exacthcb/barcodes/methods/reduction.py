"""One sparse reduction over the rationals, of ∂_p stacked on the products with the boundaries of ∂_{p+1}."""

from __future__ import annotations

from flint import fmpq

from exacthcb.algebra.sparse import SparseVector, reduce_columns
from exacthcb.progress import track
from exacthcb.topology.filtration import Matrices
from exacthcb.topology.pairing import Pairing
from exacthcb.topology.simplex import signed


def stacked_columns(given: Matrices) -> list[SparseVector]:
    """For each simplex its boundary, in the rows below 0, and its products with the cofaces' boundaries."""
    columns = [{-1 - face: fmpq(c) for face, c in signed(faces)} for faces in given.boundaries]
    for coface, simplices in enumerate(given.coface_boundaries):
        for simplex, c in signed(simplices):
            columns[simplex][coface] = c * given.lengths[simplex] if given.lengths else fmpq(c)
    return columns


def reduction_pairing(given: Matrices) -> Pairing:
    """The columns whose boundary reduces to zero, each with the row of its first product that does not."""
    numbered = enumerate(track(stacked_columns(given), "reducing the columns"))
    return {r.key: r.pivot for r in reduce_columns(numbered, min) if r.pivot is None or r.pivot >= 0}

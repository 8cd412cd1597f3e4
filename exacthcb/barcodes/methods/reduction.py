"""One sparse reduction over the rationals, of ∂_p stacked on the products with the boundaries of ∂_{p+1}."""

from __future__ import annotations

from flint import fmpq

from exacthcb.algebra.sparse import SparseVector, reduce_columns
from exacthcb.progress import track
from exacthcb.topology.filtration import Filtration, coface_forms, facet_positions
from exacthcb.topology.pairing import Pairing
from exacthcb.topology.simplex import signed


def stacked_columns(filtration: Filtration, dim: int) -> list[SparseVector]:
    """For each simplex its boundary, in the rows below 0, and its products with the cofaces' boundaries."""
    columns = [
        {-1 - face: fmpq(c) for face, c in signed(faces)} for faces in facet_positions(filtration, dim)
    ]
    for coface, form in enumerate(coface_forms(filtration, dim)):
        for face, entry in form.items():
            columns[face][coface] = fmpq(entry)
    return columns


def reduction_pairing(filtration: Filtration, dim: int) -> Pairing:
    """The columns whose boundary reduces to zero, each with the row of its first product that does not."""
    numbered = enumerate(track(stacked_columns(filtration, dim), f"reducing degree {dim}"))
    return {r.key: r.pivot for r in reduce_columns(numbered, min) if r.pivot is None or r.pivot >= 0}

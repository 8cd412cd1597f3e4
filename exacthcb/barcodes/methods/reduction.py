"""One sparse reduction over the rationals, of ∂_p stacked on the products with the boundaries of ∂_{p+1}."""

from __future__ import annotations

from flint import fmpq

from exacthcb.algebra.sparse import reduce_columns
from exacthcb.progress import track
from exacthcb.topology.filtration import Filtration, coface_forms, facet_positions
from exacthcb.topology.pairing import Pairing
from exacthcb.topology.simplex import signed


def reduction_pairing(filtration: Filtration, dim: int) -> Pairing:
    """The columns whose upper block reduces to zero, each with its topmost entry in the lower block.

    The upper block has the negative row numbers, so a pivot there marks a negative simplex.
    """
    columns = [
        {-1 - face: fmpq(c) for face, c in signed(faces)} for faces in facet_positions(filtration, dim)
    ]
    for coface, form in enumerate(coface_forms(filtration, dim)):
        for face, entry in form.items():
            columns[face][coface] = fmpq(entry)
    numbered = enumerate(track(columns, f"reducing degree {dim}"))
    return {r.key: r.pivot for r in reduce_columns(numbered, min) if r.pivot is None or r.pivot >= 0}

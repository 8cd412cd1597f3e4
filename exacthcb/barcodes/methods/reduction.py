"""One sparse reduction over the rationals, of ∂_p stacked on the transpose of ∂_{p+1}."""

from __future__ import annotations

from exacthcb.algebra.sparse import reduce_columns
from exacthcb.progress import track
from exacthcb.topology.filtration import Filtration, facet_positions
from exacthcb.topology.pairing import Pairing, boundary_vector


def reduction_pairing(filtration: Filtration, dim: int) -> Pairing:
    """The columns whose upper block reduces to zero, each with its topmost entry in the lower block.

    The upper block has the negative row numbers, so a pivot there marks a negative simplex.
    """
    columns = [boundary_vector(tuple(-1 - f for f in faces)) for faces in facet_positions(filtration, dim)]
    for coface, faces in enumerate(facet_positions(filtration, dim + 1)):
        for face, sign in boundary_vector(faces).items():
            columns[face][coface] = sign
    numbered = enumerate(track(columns, f"reducing degree {dim}"))
    return {r.key: r.pivot for r in reduce_columns(numbered, min) if r.pivot is None or r.pivot >= 0}

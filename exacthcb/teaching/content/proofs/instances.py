"""The instances on which the proofs are worked by default. Each shows the point of its proofs."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from exacthcb.hodge.interleaving import Interleaving
from exacthcb.sampling.interleavings import shear_along
from exacthcb.topology.filtration import Coordinates, Filtration
from exacthcb.verify.checks.instability import stretched_swap

_LAYOUT: Coordinates = {1: (0, 3), 3: (0, -3), 2: (-5, 0), 4: (3, 0), 5: (7, 0)}


def _filtration(values: dict[Any, int]) -> Filtration:
    vertices = sorted({vertex for simplex in values for vertex in simplex})
    entries = [*(((vertex,), 0) for vertex in vertices), *values.items()]
    return Filtration(entries, coordinates={vertex: _LAYOUT[vertex] for vertex in vertices})


def three_pages() -> Filtration:
    """Two cycles are born at 2. The rims all die at 4, but combinations last until 7 and 9."""
    first = {(1, 2): 1, (2, 3): 1, (1, 3): 1}
    second = {(1, 4): 2, (3, 4): 2, (1, 5): 2, (3, 5): 2}
    return _filtration({**first, **second, (1, 3, 4): 4, (1, 2, 3): 7, (1, 3, 5): 9})


def changing_partners() -> tuple[Filtration, Filtration]:
    """The first triangle ends the older bar, which is that of [2 3] in one and that of [3 4] in the other."""
    tree = {(1, 2): 1, (1, 3): 1, (1, 4): 1}
    return (
        _filtration({**tree, (2, 3): 2, (3, 4): 5, (1, 2, 3): 9, (1, 3, 4): 14}),
        _filtration({**tree, (2, 3): 4, (3, 4): 3, (1, 2, 3): 10, (1, 3, 4): 12}),
    )


def sheared_pages() -> Interleaving:
    """The matrix of φ is no permutation, and one of the triangular products is not the identity."""
    tree = {(1, 2): 1, (1, 3): 1, (1, 4): 1, (1, 5): 1, (3, 5): 1, (2, 3): 4}
    f = _filtration({**tree, (3, 4): 7, (1, 2, 3): 11, (1, 3, 5): 12, (1, 3, 4): 14})
    g = _filtration({**tree, (3, 4): 6, (1, 2, 3): 12, (1, 3, 5): 13, (1, 3, 4): 13})
    return Interleaving(f, g, 2, *shear_along(f, (1, 3, 5), (1, 3, 4), Fraction(-2)))


def default_instance(id: str) -> tuple[Filtration, Filtration | None, Interleaving | None]:
    if id == "stability-in-general":
        maps = sheared_pages()
        return maps.first, maps.second, maps
    if id == "first-attempt-unstable":
        return *stretched_swap(5), None
    if id in ("box-lemma", "stability", "stability-wasserstein"):
        return *changing_partners(), None
    return three_pages(), None, None

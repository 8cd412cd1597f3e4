"""A proposal of the cells that a bar's cycle uses. Among many holes they are often few. It needs no trust."""

from __future__ import annotations

import contextlib
from itertools import islice

import numpy as np

from exacthcb.algebra.modular.residues import Matrix, UnluckyPrime, usable_primes
from exacthcb.algebra.modular.threads import sparing_threads
from exacthcb.barcodes.methods.certified.degree import Degree
from exacthcb.barcodes.methods.certified.dissection.ordering import places_of
from exacthcb.barcodes.methods.certified.dissection.search import LONGEST_SUM
from exacthcb.barcodes.methods.certified.dissection.supports import random_solution
from exacthcb.topology.filtration import Filtration, per_degree

_SURE_BELOW = 1000  # cells. Among more, one may vanish modulo a prime by chance, so a second is tried.
_MOST_CELLS = 12_000  # on which an exact cycle is worth a try


@per_degree
def _placed(filtration: Filtration, dim: int) -> tuple[Degree, Matrix]:
    degree = Degree.whole(filtration, dim)
    return degree, places_of(filtration.layer(dim).simplices, degree)


@sparing_threads()
def small_support(filtration: Filtration, dim: int, birth: int, death: int | None) -> list[int] | None:
    """That of a random modular cycle that ends by `birth` and lasts until `death`; None if it is large."""
    degree, places = _placed(filtration, dim)
    cofaces = len(degree.cofaces) if death is None else int(np.searchsorted(degree.cofaces, death))
    is_used = np.arange(birth + 1) == birth
    for q in islice(usable_primes(LONGEST_SUM), 2):
        with contextlib.suppress(UnluckyPrime):
            equations = degree.equations_modulo(q)[: degree.boundaries.shape[1] + cofaces][:, : birth + 1]
            is_used |= random_solution(equations, places[: birth + 1], q) != 0
            if is_used.sum() > _MOST_CELLS:
                return None
            if is_used.sum() < _SURE_BELOW:
                break
    return np.flatnonzero(is_used).tolist()

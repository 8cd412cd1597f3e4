"""The harmonic pairing, found modulo a prime and proved over the rationals. docs/certified.md has the proofs.

`degree` makes the matrices. `front` searches, and `counting` proves what it found. Where that fails or
would be slow, `windows` finds and proves the pairing by lifting. The rest is not trusted: `proposals` and
`relations` suggest what to count, and `costs` divides the work.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.sparse import hstack

from exacthcb.algebra.modular.residues import Indices, UnluckyPrime, usable_primes
from exacthcb.algebra.modular.threads import sparing_threads
from exacthcb.barcodes.methods.certified import costs, front, proposals
from exacthcb.barcodes.methods.certified.counting import OpenBars
from exacthcb.barcodes.methods.certified.degree import Degree, boundary_rows
from exacthcb.barcodes.methods.certified.windows import Windowed, windowed_pairs
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.pairing import Pairing, ordinary_pairing, relevant_pairs


def _blocks(filtration: Filtration, dim: int, ordinary: Pairing) -> list[Indices]:
    """The simplices, in groups that share no face or coface."""
    height = max(ordinary) + 1
    if height <= costs.SPLIT_ABOVE:
        return [np.arange(height)]
    from scipy.sparse import bmat
    from scipy.sparse.csgraph import connected_components

    matrix = boundary_rows(filtration, dim, range(height))
    if dim == 0 or not filtration.is_simplicial:  # then the faces of a coface need not meet
        cofaces = sorted(coface for coface in ordinary.values() if coface is not None)
        matrix = hstack([matrix, boundary_rows(filtration, dim + 1, cofaces)[:, :height].T], format="csr")
    _, component = connected_components(bmat([[None, matrix], [matrix.T, None]]), directed=False)
    group = costs.groups(np.bincount(component[:height]))[component[:height]]
    order = np.argsort(group, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(group[order])) + 1)


class Run(NamedTuple):
    """One call of the method. `proved` is as for `OpenBars`, and the rest as for `certified_pairing`."""

    filtration: Filtration
    dim: int
    limits: Limits
    proved: str
    primes: Sequence[int]
    batch: int | None
    window: int | None


def _by_the_front(run: Run, degree: Degree) -> Pairing | None:
    """None if some bar is left open.

    A coefficient may vanish modulo one prime by chance. So a second search may propose cycles too, for the
    bars that the first left open.
    """
    bars, pairs = None, None
    for q in chain(run.primes, usable_primes(front.LARGEST_BATCH)):
        try:
            batches = costs.batches(run.filtration, run.dim, degree, run.limits, run.batch)
            found, steps = front.search(degree, batches, q)
        except UnluckyPrime:
            continue
        is_second = found == pairs
        if bars is None or not is_second:
            bars, pairs = OpenBars(degree, found, run.proved), found
        has_hope = proposals.close_by_cycles(bars, steps, q)
        del steps  # they take most of the memory
        if not bars.left:
            return pairs
        if is_second or not has_hope:
            return None
    return None


def _by_windows(run: Run, degree: Degree) -> Pairing:
    windowed = Windowed.of(run.filtration, run.dim, degree)
    cuts = costs.cuts(run.filtration, run.dim, windowed, run.limits, run.window)
    return windowed_pairs(windowed, cuts, run.window or costs.LARGE_TIE, run.primes, run.proved == "all")


@sparing_threads()
def certified_pairing(
    filtration: Filtration,
    dim: int,
    limits: Limits = DEFAULT_LIMITS,
    primes: Sequence[int] = (),
    whole: bool = False,
    window: int | None = None,
    batch: int | None = None,
    simplices: bool = True,
) -> Pairing:
    """The pair of each bar of positive length, or the `whole` pairing.

    Without `simplices`, only the values of the pairs are proved, and a caller must show nothing else. For
    checks of this method: `primes` are tried first, and `window` or `batch` forces a route, in steps of about
    that size. Raises `GaveUp` if coefficients are too large for floats to carry, or if the primes are all
    unlucky.
    """
    ordinary = ordinary_pairing(filtration, dim) if whole else relevant_pairs(filtration, dim)
    if not ordinary:
        return {}
    proved = "simplices" if simplices else "bars"
    run = Run(filtration, dim, limits, "all" if whole else proved, primes, batch, window)
    pairs: dict[int, int | None] = {}
    for block in _blocks(filtration, dim, ordinary):
        degree, found = Degree.of(filtration, dim, block.tolist(), ordinary), None
        if batch or not (window or costs.prefers_windows(degree, dim)):
            found = _by_the_front(run, degree)
        pairs |= degree.in_filtration(_by_windows(run, degree) if found is None else found)
    return pairs

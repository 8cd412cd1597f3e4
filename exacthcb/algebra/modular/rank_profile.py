"""The rank profile of an integer matrix: found modulo a prime, proved over ℚ. See certified.md, §5."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from exacthcb.algebra.modular.band import BandSolver
from exacthcb.algebra.modular.elimination import echelon
from exacthcb.algebra.modular.planning import close_cheaply
from exacthcb.algebra.modular.residues import (
    Indices,
    UnluckyPrime,
    centre,
    integer_product,
    minus_product,
    product,
    sparse_product,
    usable_primes,
)
from exacthcb.algebra.modular.samples import Samples, ended_by, random_run
from exacthcb.algebra.modular.stacked import Stacked
from exacthcb.algebra.modular.suspects import COLUMNS, Profile, Suspects
from exacthcb.errors import GaveUp


class Proved(NamedTuple):
    """The row of each pivot after the settled columns, if the settled ones have theirs in `settled_rows`."""

    rows: dict[int, int]
    settled_rows: set[int]
    samples: Samples  # of the profile, times the basis


def rank_profiles(matrix: Stacked, primes: Iterable[int] = ()) -> Iterator[Proved]:
    """One for each prime whose proof succeeds, with `primes` first. After the last it raises `GaveUp`."""
    width = 1 << matrix.basis.shape[1].bit_length()  # so that windows of about one size share their primes
    for q in chain(primes, usable_primes(width)):
        with contextlib.suppress(UnluckyPrime):
            yield _proved_modulo(matrix, q)
    raise GaveUp("every prime that was tried was unlucky")


def _proved_modulo(matrix: Stacked, q: int) -> Proved:
    profile = search(matrix, q)
    prove(matrix, profile)
    is_settled = profile.pivots < matrix.settled
    pairs = zip(profile.pivots[~is_settled].tolist(), profile.rows[~is_settled].tolist(), strict=True)
    samples = Samples(sparse_product(matrix.basis, profile.samples, q), q)
    return Proved(dict(pairs), set(profile.rows[is_settled].tolist()), samples)


def search(matrix: Stacked, q: int) -> Profile:
    """The rank profile modulo q.

    Invariant: `kernel` is a basis of the vectors that the rows so far annihilate. Its j-th vector
    ends in column free[j]. So a new row's leftmost non-zero product with it marks that row's pivot.
    """
    top = matrix.top(q)
    size, width = top.shape[0], top.shape[1] - top.shape[0]
    head = BandSolver(top[:, :size], q)
    kernel = np.concatenate([-head.solve(centre(top[:, size:].toarray(), q)), np.eye(width)])
    free = np.arange(width)
    rows: list[int] = []
    pivots: list[int] = []
    samples = []
    start, count = 0, width + 1
    while len(free) and start < matrix.body.shape[0]:
        block = integer_product(matrix.body[start : start + count], matrix.basis)
        products = sparse_product(block, kernel, q)
        found = echelon(products, q)
        shown = random_run(np.flatnonzero(free[found.pivots] >= matrix.settled), matrix.samples, block.nnz)
        samples.append(product(kernel, ended_by(products, found, shown, q), q))
        rows += (start + found.rows).tolist()
        pivots += free[found.pivots].tolist()
        left = np.delete(np.arange(len(free)), found.pivots)
        kernel = minus_product(kernel[:, left], kernel.take(found.pivots, axis=1), found.reduced[:, left], q)
        free = free[left]
        start, count = start + count, min(2 * count, width + 2**22 // (1 + len(free)))
    samples.append(kernel[:, random_run(np.flatnonzero(free >= matrix.settled), matrix.samples, top.nnz)])
    return Profile(head, np.array(rows, np.intp), np.array(pivots, np.intp), q, np.hstack(samples))


def suspect_entries(matrix: Stacked, profile: Profile) -> Indices:
    """The column and row of each entry with no pivot in its row up to it, nor in its column down to it."""
    rows, pivots = profile.rows, profile.pivots
    width = matrix.basis.shape[1] - profile.head.size
    height = rows[-1] + 1 if len(pivots) == width > 0 else matrix.body.shape[0]
    pivot_of_row, pivot_of_column = np.full(height, width), np.full(width, height)
    pivot_of_row[rows], pivot_of_column[pivots] = pivots, rows
    furthest_above = np.maximum.accumulate(np.concatenate([[0], pivot_of_row]))
    columns = [j for j in range(matrix.settled, width) if furthest_above[pivot_of_column[j]] > j]
    if not columns:
        return np.zeros((2, 0), np.intp)
    above = [np.flatnonzero(pivot_of_row[: pivot_of_column[j]] > j) for j in columns]
    return np.array([np.repeat(columns, list(map(len, above))), np.concatenate(above)])


def prove(matrix: Stacked, profile: Profile) -> None:
    """Prove that no suspect entry is a pivot over ℚ, or raise `UnluckyPrime`."""
    entries = suspect_entries(matrix, profile)
    if not entries.size:
        return
    to_prove = Suspects(entries, matrix, profile)
    close_cheaply(to_prove)
    if to_prove:  # so the proof is complete whatever the plan did
        to_prove.close_by_lifting(COLUMNS, np.unique(to_prove.entries[COLUMNS]))

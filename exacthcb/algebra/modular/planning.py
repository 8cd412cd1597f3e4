"""Whether to prove each suspect entry by its column or by its row, and how. Nothing here is trusted.

It changes what is suspect only through the proofs of `Suspects`.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator, Sequence

import numpy as np
from flint import fmpq

from exacthcb.algebra.modular.band import BandSolver
from exacthcb.algebra.modular.pivots import PivotSystem
from exacthcb.algebra.modular.residues import (
    Indices,
    Matrix,
    UnluckyPrime,
    residue_product,
    sparse_product,
    usable_primes,
)
from exacthcb.algebra.modular.stacked import Stacked
from exacthcb.algebra.modular.suspects import COLUMNS, ROWS, Proposal, Suspects
from exacthcb.algebra.modular.weights import Weights
from exacthcb.progress import announce

BATCH = 256  # lines that are solved together
BOTH_SIDES_ABOVE = 3  # pricing the other side pays if the first costs this many digits for each of its lines
SLOW_SOLVE = 1500  # groups, from which exact elimination may take minutes
_GROUPS_IN_A_DIGIT = 6
_WHOLE = 100  # a solution with no larger residue is taken to be one in integers, which needs one digit


def _batches(suspects: Suspects, side: int, lines: Indices) -> list[Indices]:
    if not len(lines):
        return []
    size = min(BATCH, 1 + 2**22 // int(suspects.entries[1 - side].max() + 1))
    return np.array_split(lines, math.ceil(len(lines) / size))


def _still_suspect(suspects: Suspects, side: int, lines: Indices) -> Indices:
    return lines[np.isin(lines, suspects.entries[side])]


def _solutions(system: PivotSystem, lines: Indices, heights: Indices) -> Matrix:
    """Modulo the system's prime, each line as a combination of the columns of its square."""
    sizes = np.searchsorted(system.rows, heights)
    rows = system.square_rows[: system.head + sizes.max()]
    solutions = np.zeros((len(system.square_rows), len(lines)))
    right = system.columns[:, system.head + lines].tocsr()[rows].toarray()
    solutions[: len(rows)] = system.solve(right, sizes, int(sizes.max()))
    return solutions


def _prices(suspects: Suspects, side: int, lines: Indices) -> Indices:
    """About how many digits each line will take, judged by the different sizes in its solution."""
    prices = np.zeros(lines.max() + 1, np.intp)
    for batch in _batches(suspects, side, lines):
        solutions = _solutions(suspects.system(side), batch, suspects.heights(side, batch))
        sizes = np.sort(abs(solutions.T).astype(np.int32, order="C"), axis=1)
        groups = np.count_nonzero(np.diff(sizes, axis=1, prepend=0), axis=1)
        prices[batch] = np.where(sizes.max(axis=1, initial=0) <= _WHOLE, 1, 2 + groups // _GROUPS_IN_A_DIGIT)
    return prices


def _cover(entries: Indices, prices: dict[int, Indices], bias: float) -> dict[int, Indices]:
    """Columns and rows that hold every entry: greedily by entries for the price, less the needless."""
    chosen = {side: np.zeros(len(prices[side]), dtype=bool) for side in prices}
    left = entries
    while left.size:
        worth = {s: np.bincount(left[s], minlength=len(prices[s])) / prices[s].clip(min=1) for s in prices}
        worth[ROWS] *= bias
        side = int(worth[ROWS].max() > worth[COLUMNS].max())
        chosen[side] |= worth[side] >= 0.8 * worth[1 - side].max()
        left = left[:, ~chosen[side][left[side]]]
    cover = {}
    for side in (COLUMNS, ROWS):
        cover[side] = np.unique(entries[side, ~chosen[1 - side][entries[1 - side]]])
        chosen[side] = np.isin(np.arange(len(prices[side])), cover[side])
    return cover


def _cheap_cover(suspects: Suspects) -> dict[int, Indices]:
    """For each side, the lines to prove, the cheapest first."""
    lines = {side: np.unique(suspects.entries[side]) for side in (COLUMNS, ROWS)}
    first = min(lines, key=lambda side: len(lines[side]))
    prices, cover = {first: _prices(suspects, first, lines[first])}, {first: lines[first]}
    if prices[first].sum() > BOTH_SIDES_ABOVE * (len(lines[1 - first]) + 50):
        prices[1 - first] = _prices(suspects, 1 - first, lines[1 - first])
        covers = (_cover(suspects.entries, prices, bias) for bias in (0.3, 0.6, 1, 1.7, 3))
        cover = min(covers, key=lambda lines: sum(int(prices[side][lines[side]].sum()) for side in lines))
    return {side: chosen[np.argsort(prices[side][chosen])] for side, chosen in cover.items()}


def _proposals(
    suspects: Suspects, side: int, lines: Indices, systems: Sequence[PivotSystem]
) -> Iterator[Proposal]:
    """Columns are grouped if they have equal factors, up to sign, modulo the primes of all the systems."""
    right, head = suspects.splits[side].right, systems[0].head
    for batch in _batches(suspects, side, lines):
        solutions = [_solutions(system, batch, suspects.heights(side, batch)) for system in systems]
        own, supports = right[:, head + batch].toarray(), np.zeros((right.shape[0], len(batch)), bool)
        groups = np.zeros(solutions[0].shape, np.intp)
        for system, solution in zip(systems, solutions, strict=True):
            chains = sparse_product(right[:, system.square_columns], solution, system.q)
            supports |= (chains - own) % system.q != 0
            groups = groups * system.q + solution.astype(np.intp)
        yield from map(Proposal, batch.tolist(), groups.T, supports.T)


def _with_same_pivots(suspects: Suspects, side: int, matrix: Stacked, q: int) -> PivotSystem:
    head = BandSolver(matrix.top(q)[:, : matrix.head.shape[0]], q)
    return Suspects(suspects.entries, matrix, suspects.profile._replace(head=head, q=q)).system(side)


def _close_by_ranks(suspects: Suspects, side: int, lines: Indices) -> None:
    """With the true weights, and then with scattered ones.

    A symmetry of the true weights makes coefficients equal or zero, and that spoils their proposals.
    """
    suspects.close_as_proposed(side, _proposals(suspects, side, lines, [suspects.system(side)]))
    if not len(lines := _still_suspect(suspects, side, lines)):
        return
    matrix, q = suspects.matrix, suspects.profile.q
    scattered = np.random.default_rng(q).integers(1, q, matrix.head.shape[1]).tolist()
    with contextlib.suppress(UnluckyPrime):
        system = _with_same_pivots(
            suspects, side, matrix._replace(weights=Weights(list(map(fmpq, scattered)))), q
        )
        suspects.close_as_proposed(side, _proposals(suspects, side, lines, [suspects.system(side), system]))


def _second_system(suspects: Suspects, side: int) -> PivotSystem:
    for other in usable_primes(4 * suspects.matrix.basis.shape[1]):
        with contextlib.suppress(UnluckyPrime):
            return _with_same_pivots(suspects, side, suspects.matrix, other)
    raise UnluckyPrime("its pivots are none modulo other primes")


def _expect_dependent(suspects: Suspects, side: int, lines: Indices, system: PivotSystem) -> None:
    """Modulo the prime of this system, which is far quicker than to learn it from exact elimination."""
    for batch in _batches(suspects, side, lines):
        heights = suspects.heights(side, batch)
        sums = residue_product(system.pivot_columns, _solutions(system, batch, heights), system.q)
        misses = (sums - system.columns[:, system.head + batch].toarray()) % system.q != 0
        if (misses & (np.arange(len(misses))[:, None] < system.head + heights)).any():
            raise UnluckyPrime("a line is independent modulo another prime")


def _close_by_solving(suspects: Suspects, side: int, lines: Indices) -> None:
    """Two primes propose the groups, since modulo one some residues are equal by chance."""
    second = _second_system(suspects, side)
    _expect_dependent(suspects, side, lines, second)
    for proposal in _proposals(suspects, side, lines, [suspects.system(side), second]):
        if (unknowns := len(np.unique(abs(proposal.groups)))) > SLOW_SOLVE:
            announce(f"a coincidence of the weights needs exact elimination on {unknowns:,} unknowns")
        suspects.close_as_proposed(side, [proposal._replace(support=None)])
        if proposal.line in suspects.entries[side]:
            raise UnluckyPrime(
                "two primes agreed that a row or column depends on earlier ones, but it does not"
            )


def close_cheaply(suspects: Suspects) -> None:
    """Without weights most lines rest on some symmetry, so ranks are not tried."""
    for side, lines in _cheap_cover(suspects).items():
        if suspects.matrix.weights is not None:
            _close_by_ranks(suspects, side, lines)
        lines = _still_suspect(suspects, side, lines)
        if suspects.matrix.is_integral:
            for batch in _batches(suspects, side, lines):
                suspects.close_by_lifting(side, batch)
        elif len(lines):
            _close_by_solving(suspects, side, lines)

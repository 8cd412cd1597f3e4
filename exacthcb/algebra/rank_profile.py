"""The rank profile of an integer matrix of full row rank: found modulo a prime, proved over ℚ."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exacthcb.algebra.lifting import Lifter, Logs, MinorBound, hadamard_bound
from exacthcb.algebra.modular import Factors, Indices, UnluckyPrime, check_exact, factor, usable_primes

Mask = NDArray[np.bool_]
BOTH_SIDES_ABOVE = 3  # a second factorisation pays if the columns alone cost this many times height³


def memory_needed(height: int, width: int) -> int:
    """In bytes: two factorisations, the table of open cells, and the arrays of one batch."""
    return 8 * height * (width + height) + 4 * height * width + 40_000 * (height + width)


def rank_profile(
    matrix: Any,
    column_bounds: Sequence[MinorBound] = (),
    row_bounds: Sequence[MinorBound] = (),
    primes: Iterable[int] = (),
) -> Indices:
    """For each row, its leftmost non-zero column once it is reduced by the rows above, over ℚ.

    `matrix` is SciPy sparse. The bounds add to Hadamard's. `primes` are tried before the usual ones.
    """
    check_exact(max(matrix.shape), int(abs(matrix).max()), 1)
    matrix = matrix.astype(np.float64).tocsr()
    for q in chain(primes, usable_primes(matrix.shape[0])):
        try:
            factors = factor(matrix.toarray(), q)
            prove_profile(matrix, factors, column_bounds, row_bounds)
        except UnluckyPrime:
            continue
        return factors.pivots
    raise OverflowError("every prime that fits a float64 was unlucky")


def prove_profile(
    matrix: Any,
    factors: Factors,
    column_bounds: Sequence[MinorBound] = (),
    row_bounds: Sequence[MinorBound] = (),
) -> None:
    """Prove that no open cell is a pivot over ℚ, by its column or its row, or raise `UnluckyPrime`."""
    height, width = matrix.shape
    pivots = factors.pivots
    pivot_row = np.full(width, height)
    pivot_row[pivots] = np.arange(height)
    furthest_above = np.concatenate([[-1], np.maximum.accumulate(pivots)])
    columns = np.flatnonzero(furthest_above[pivot_row] > np.arange(width))
    by_columns = Lifter(matrix, np.arange(height), factors, [hadamard_bound(matrix), *column_bounds])
    sample = columns[:: 1 + len(columns) // 64]
    estimate = int(by_columns.costs(sample, pivot_row[sample]).sum()) * len(columns) // max(1, len(sample))
    if estimate > BOTH_SIDES_ABOVE * height * max(height, 1000) ** 2:
        column_costs = by_columns.costs(columns, pivot_row[columns])
        is_open = (np.arange(height)[:, None] < pivot_row[columns]) & (pivots[:, None] > columns)
        rows = np.flatnonzero(is_open.any(axis=1))
        transpose, used = matrix.T.tocsr(), np.sort(pivots)
        transposed = factor(transpose[used].toarray(), factors.q)
        by_rows = Lifter(transpose, used, transposed, [hadamard_bound(transpose), *row_bounds])
        row_chosen, column_chosen = _cover(is_open[rows], by_rows.costs(rows, pivots[rows]), column_costs)
        rows, columns = rows[row_chosen], columns[column_chosen]
        by_rows.prove(rows, pivots[rows])
    by_columns.prove(columns, pivot_row[columns])


def _cover(is_open: Mask, row_costs: Logs, column_costs: Logs) -> tuple[Mask, Mask]:
    """Rows and columns of low total cost among which every open cell has its row or its column."""
    options = []
    for bias in (0, 1 / 16, 1 / 4, 1 / 2, 1, 2, 4, 16, 2**62):
        rows = np.asarray((is_open & (row_costs[:, None] < float(bias) * column_costs)).any(axis=1))
        columns = np.asarray(is_open[~rows].any(axis=0))
        options.append((np.asarray(is_open[:, ~columns].any(axis=1)), columns))
    return min(options, key=lambda pair: int(row_costs[pair[0]].sum() + column_costs[pair[1]].sum()))

"""Whether an assignment that is cheapest for rounded costs is cheapest for the true ones.

Another assignment differs from it by cycles, which alternate between its entries and others. It can be
cheaper only if all those entries are *doubtful*: their reduced costs are within the error of the rounding.
Suppose that exact numbers a_i and b_j have the true cost as a_i + b_j, for every entry on such a cycle. Then
each cycle changes the total by exactly zero, so no other assignment is cheaper.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.sparse import bmat, csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from exacthcb.algebra.modular.residues import Indices, Mask

Sum = frozenset[tuple[Hashable, int]]
"""A formal sum: its terms, each with an integer factor. Most ties are seen without taking any square root."""


def combined(*parts: tuple[int, Sum]) -> Sum:
    """Each sum with its factor."""
    total: Counter[Hashable] = Counter()
    for factor, terms in parts:
        for term, times in terms:
            total[term] += factor * times
    return frozenset((term, times) for term, times in total.items() if times)


def _on_cycles(is_doubtful: Mask, columns: Indices) -> Mask:
    """A doubtful entry leads from its row to the row that has its column now."""
    graph: Any = csr_array(is_doubtful[:, columns])
    _, component = connected_components(graph, connection="strong")
    return np.asarray(is_doubtful & (component[:, None] == component[np.argsort(columns)]))


def are_exact(
    is_doubtful: Mask, columns: Indices, cost: Callable[[int, int], Sum], is_zero: Callable[[Sum], bool]
) -> bool:
    """The numbers a_i and b_j are found along a spanning forest. Nodes are the rows, and then the columns."""
    is_tied, size = _on_cycles(is_doubtful, columns), len(columns)
    graph: Any = bmat([[None, csr_array(is_tied)], [csr_array(is_tied.T), None]], "csr", np.float64)
    numbers: dict[int, Sum] = {}
    rows = np.flatnonzero(is_tied.sum(axis=1) > 1).tolist()
    for root in rows:
        if root not in numbers:
            numbers[root] = frozenset()
            order, parents = breadth_first_order(graph, root)
            for node, parent in zip(order[1:].tolist(), parents[order[1:]].tolist(), strict=True):
                entry = cost(min(node, parent), max(node, parent) - size)
                numbers[node] = combined((1, entry), (-1, numbers[parent]))

    @lru_cache(maxsize=4096)
    def adds_up(of_row: Sum, of_column: Sum, entry: Sum) -> bool:
        return is_zero(combined((1, of_row), (1, of_column), (-1, entry)))

    return all(
        adds_up(numbers[row], numbers[size + column], cost(row, column))
        for row in rows
        for column in np.flatnonzero(is_tied[row]).tolist()
    )

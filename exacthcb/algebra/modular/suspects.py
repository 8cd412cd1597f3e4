"""The entries of a modular rank profile that might hide a rational pivot. See certified.md, §6."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from exacthcb.algebra.modular.band import BandSolver
from exacthcb.algebra.modular.bordered import Split, depends_by_rank, depends_by_solving, merging
from exacthcb.algebra.modular.lifting import prove_dependent
from exacthcb.algebra.modular.pivots import PivotSystem
from exacthcb.algebra.modular.residues import Indices, Mask, Matrix, TooLargeForFloats
from exacthcb.algebra.modular.stacked import Stacked

COLUMNS, ROWS = 0, 1


class Profile(NamedTuple):
    """What the search found modulo q: a solver for the head, the rows that have a pivot, and their pivots."""

    head: BandSolver
    rows: Indices
    pivots: Indices
    q: int
    samples: Matrix  # for some columns after the settled ones, the vector that ends there and lasts longest


class Proposal(NamedTuple):
    """How a line may depend on earlier ones. With no `support`, exact elimination decides."""

    line: int
    groups: Indices  # as for `merging`
    support: Mask | None  # as for `depends_by_rank`


class Suspects:
    """The entries that still need proof: entry k is in column entries[COLUMNS, k] and row entries[ROWS, k].

    A *line* is a column or a row; the rows are the columns of the transpose. Nothing but a proof of
    its line removes an entry.
    """

    def __init__(self, entries: Indices, matrix: Stacked, profile: Profile) -> None:
        self.entries, self.matrix, self.profile = entries, matrix, profile
        self.height = 1 + int(max(entries[ROWS].max(), profile.rows.max(initial=0)))
        self._whole = matrix.rows(self.height, profile.q)
        self._systems: dict[int, PivotSystem] = {}

    def __bool__(self) -> bool:
        return self.entries.size > 0

    def system(self, side: int) -> PivotSystem:
        if side not in self._systems:
            head, rows, pivots, q, _ = self.profile
            if side == COLUMNS:
                self._systems[side] = PivotSystem(self._whole, head, rows, pivots, q)
            else:
                order = np.argsort(pivots)
                self._systems[side] = PivotSystem(self._whole.T, head, pivots[order], rows[order], q)
        return self._systems[side]

    @cached_property
    def splits(self) -> dict[int, Split]:
        split = Split.of(self.matrix, self.height)
        return {COLUMNS: split, ROWS: split.transposed()}

    def heights(self, side: int, lines: Indices) -> Indices:
        """For each of these lines, the place after its last suspect entry."""
        heights = np.zeros(max(self._whole.shape), np.intp)
        np.maximum.at(heights, self.entries[side], self.entries[1 - side] + 1)
        return heights[lines]

    def close_by_lifting(self, side: int, lines: Indices) -> None:
        """Prove these lines, or raise `UnluckyPrime`."""
        if not self.matrix.is_integral:
            raise TooLargeForFloats("only the residues of the weights are held")
        prove_dependent(self.system(side), lines, self.heights(side, lines))
        self._close(side, lines.tolist())

    def close_as_proposed(self, side: int, proposals: Iterable[Proposal]) -> None:
        """Close the lines whose proposals prove true."""
        system, split, proved = self.system(side), self.splits[side], []
        heights = self.heights(side, np.arange(system.columns.shape[1]))
        for line, groups, support in proposals:
            merged, top = merging(system, line, heights[line], groups), system.head + heights[line]
            if support is None:
                is_proved = depends_by_solving(split, top, merged)
            else:
                is_proved = depends_by_rank(split, top, merged, support)
            if is_proved:
                proved.append(line)
        self._close(side, proved)

    def _close(self, side: int, lines: list[int]) -> None:
        self.entries = self.entries[:, ~np.isin(self.entries[side], lines)]

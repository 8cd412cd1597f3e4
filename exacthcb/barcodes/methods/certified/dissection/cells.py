"""The cells of the bars of one birth, by the same search with some ties broken. See certified.md, §12."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from exacthcb.algebra.modular.residues import Indices
from exacthcb.barcodes.methods.certified.dissection.ranges import Problem, as_pairs, proved_bars
from exacthcb.progress import track
from exacthcb.topology.pairing import Pairing
from exacthcb.workers import Workers, run_tasks


class _FinerLevels(NamedTuple):
    """Each simplex of the level `birth` gets a level of its own, and so does each later coface up to `until`.

    All earlier cells have the level 0. `simplices` and `cofaces` are above the place of any such cell.
    """

    birth: int
    until: int
    simplices: int
    cofaces: int

    @property
    def too_late(self) -> int:
        """The level of all later cells."""
        return 1 + self.simplices + self.cofaces

    def of_simplices(self, levels: Indices, places: Indices) -> Indices:
        return np.select([levels < self.birth, levels == self.birth], [0, 1 + places], self.too_late)

    def of_cofaces(self, levels: Indices, places: Indices) -> Indices:
        own = 1 + self.simplices + places
        return np.select([levels <= self.birth, levels <= self.until], [0, own], self.too_late)


def _pairs_of_birth(problem: Problem, levels: tuple[int, int]) -> tuple[int, Pairing | None]:
    degree, guard = problem.degree, problem.guard
    finer = _FinerLevels(*levels, len(degree.levels), len(guard.coface_levels))
    places = np.arange(len(degree.levels))
    degree = replace(
        degree,
        levels=finer.of_simplices(degree.levels, places),
        coface_levels=finer.of_cofaces(degree.coface_levels, np.array(degree.cofaces, np.intp)),
    )
    guard = guard.with_levels(
        finer.of_simplices(guard.levels, places),
        finer.of_cofaces(guard.coface_levels, np.arange(len(guard.coface_levels))),
    )
    bars = proved_bars(problem._replace(degree=degree, guard=guard), (-1, finer.simplices))
    if bars is None:
        return finer.birth, None
    pairs = as_pairs(degree, bars)
    for simplex, coface in pairs.items():
        if coface is not None and degree.coface_levels[coface] == finer.too_late:
            pairs[simplex] = None
    return finer.birth, degree.in_filtration(pairs)


def pairings_of_births(
    problem: Problem, until: Mapping[int, int], workers: Workers
) -> dict[int, Pairing] | None:
    """For each level of birth, the pairs of the bars that are alive there. None if a proof fails.

    A bar that is born at that level has its true simplex, and an older bar has just some older simplex. A bar
    that dies by the level `until[birth]` has its true coface, and any other has None.
    """
    found = {}
    with closing(run_tasks(partial(_pairs_of_birth, problem), list(until.items()), *workers)) as results:
        for birth, pairs in track(results, "finding the cells of the chosen bars", len(until)):
            if pairs is None:
                return None
            found[birth] = pairs
    return found

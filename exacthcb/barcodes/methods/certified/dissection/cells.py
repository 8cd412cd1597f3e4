"""The cells of the bars that are born at a few values. See certified.md, §12."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial

import numpy as np

from exacthcb.algebra.modular.residues import Indices
from exacthcb.barcodes.methods.certified.dissection.problems import Problem
from exacthcb.barcodes.methods.certified.dissection.ranges import as_pairs, proved_bars
from exacthcb.progress import track
from exacthcb.topology.pairing import Pairing
from exacthcb.workers import Workers, run_tasks


def _pairs_at(problem: Problem, levels: Indices, birth: int) -> tuple[int, Pairing | None]:
    degree = problem.degree
    own = degree.levels[levels == birth]
    before = int(own[0]) - 1
    bars = proved_bars(problem, (before, int(own[-1])), with_older=True)
    if bars is None:
        return birth, None
    older_together = replace(degree, levels=np.maximum(degree.levels, before))
    return birth, degree.in_filtration(as_pairs(older_together, bars))


def pairings_at(
    problem: Problem, levels: Indices, births: Sequence[int], workers: Workers
) -> dict[int, Pairing] | None:
    """For each of these levels, the pairs of the bars that are alive there. None if a proof fails.

    The problem is one with cells, and `levels` are those of its simplices in the filtration. Each bar has its
    true coface. It has its true simplex if it is born at that level, and else just some older one.
    """
    found = {}
    with closing(run_tasks(partial(_pairs_at, problem, levels), births, *workers)) as results:
        for birth, pairs in track(results, "finding the cells of the chosen bars", len(births)):
            if pairs is None:
                return None
            found[birth] = pairs
    return found

"""Ranges of levels, each found and proved by itself, and then joined. See certified.md, §11."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import partial
from itertools import pairwise

import numpy as np

from exacthcb.algebra.modular.residues import Indices
from exacthcb.algebra.modular.threads import sparing_threads
from exacthcb.barcodes.methods.certified.degree import Degree
from exacthcb.barcodes.methods.certified.dissection.corners import Bars, Corner, Graphs, UnprovedCorners
from exacthcb.barcodes.methods.certified.dissection.problems import Problem
from exacthcb.barcodes.methods.certified.dissection.search import LevelRange, Search
from exacthcb.barcodes.methods.certified.dissection.supports import Supports
from exacthcb.barcodes.methods.certified.dissection.systems import NEVER, of_matrix
from exacthcb.errors import SelfCheckError
from exacthcb.progress import track
from exacthcb.workers import Workers, run_tasks


def _bars_of(found: LevelRange) -> Bars:
    """Those that are alive in the range. The older ones count as born at its first level."""
    bars: Bars = Counter()
    for step in found.steps:
        births = np.maximum(step.births, found.first)
        lasts = (births <= found.last) & (births < step.deaths)
        bars.update(zip(births[lasts].tolist(), step.deaths[lasts].tolist(), strict=True))
    return bars


def _without_older(bars: Bars, first: int, earlier: Bars) -> Bars:
    """`earlier` are the bars of the range before."""
    new = bars.copy()
    for (_, death), number in earlier.items():
        if death > first:
            new[first, death] -= number
    if min(new.values(), default=0) < 0:
        raise SelfCheckError.because("two ranges of levels disagree on the bars that pass between them")
    return +new


@sparing_threads()
def proved_bars(problem: Problem, levels: tuple[int, int], with_older: bool = False) -> Bars | None:
    """Those born after the first level, and by the second. None if a corner is left unproved.

    `with_older`, those that are alive at the first level come too, as if they were born there.
    """
    (degree, q, equations, places, is_negated, guard), (before, last) = problem, levels
    equation_levels = np.append(np.full(degree.boundaries.shape[1], -1), degree.coface_levels)
    system = of_matrix(equations.copy(), equation_levels, np.arange(len(degree.levels)))
    graphs, search = Graphs(degree, is_negated), Search(degree.levels, places, q)
    proposer = Supports(graphs, search, equations, guard.observe)
    proved, earlier = Bars(), Bars()
    for found in search.ranges(system, max(before, 0), last):
        bars = _bars_of(found)
        new = _without_older(bars, found.first, earlier)
        if not with_older:
            new = Bars({ends: number for ends, number in new.items() if ends[0] > before})
        corners = UnprovedCorners(graphs, new, bars)
        proposer.close(corners, [Corner(birth, death - 1) for birth, death in sorted(new)[-2:]])
        if corners.left:
            return None
        proved += new
        earlier = bars
    guard.confirm()
    return proved


def _places_from(levels: Indices, level: int) -> Iterator[int]:
    """The places that have this level, in a list that increases."""
    return iter(range(*np.searchsorted(levels, [level, level + 1]).tolist()))


def as_pairs(degree: Degree, bars: Bars) -> dict[int, int | None]:
    """Each bar gets some simplex and some coface that have its levels."""
    simplices = {birth: _places_from(degree.levels, birth) for birth, _ in bars}
    cofaces = {death: _places_from(degree.coface_levels, death) for _, death in bars}
    pairs: dict[int, int | None] = {}
    try:
        for birth, death in sorted(bars.elements()):
            pairs[next(simplices[birth])] = None if death == NEVER else next(cofaces[death])
    except StopIteration:
        raise SelfCheckError.because("the search by dissection found more bars than cells") from None
    return pairs


def dissected_pairs(problem: Problem, cuts: Iterable[int], workers: Workers) -> dict[int, int | None] | None:
    """Pairs with the levels of the bars of positive length, or None if the proof fails.

    A cut is a simplex whose level ends the range of one task. Any cuts give the same pairs.
    """
    ends = problem.degree.levels.take([*cuts, len(problem.degree.levels)], mode="clip")
    tasks = list(pairwise([-1, *np.unique(ends).tolist()]))
    bars = Bars()
    with closing(run_tasks(partial(proved_bars, problem), tasks, *workers)) as results:
        for found in track(results, "finding and proving the bars", len(tasks)):
            if found is None:
                return None
            bars += found
    return as_pairs(problem.degree, bars)

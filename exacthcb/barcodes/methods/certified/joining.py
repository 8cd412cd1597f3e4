"""The windows of one degree, solved apart and then joined in order. See certified.md, the end of §4.1."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from itertools import chain, zip_longest
from typing import NamedTuple

import numpy as np

from exacthcb.algebra.modular.samples import Samples
from exacthcb.algebra.modular.threads import sparing_threads
from exacthcb.barcodes.methods.certified.windows import (
    Extent,
    Window,
    Windowed,
    solve_steady,
    solve_tie,
    solve_window,
)
from exacthcb.progress import track
from exacthcb.workers import Workers, run_tasks


def _spans(degree: Windowed, cuts: Iterable[int], whole: bool) -> Iterator[Extent]:
    start = 0
    for cut in chain(cuts, degree.levels[-1:]):
        stop = int(np.searchsorted(degree.levels, cut, "right"))
        if stop <= start:
            continue
        first, last = degree.levels[start], degree.levels[stop - 1]
        # As many harmonic bars are alive as ordinary ones. If none is, none was born.
        if whole or ((degree.class_births <= last) & (first < degree.class_deaths)).any():
            yield start, stop
        start = stop


def _runs(degree: Windowed, spans: Iterable[Extent], longest: int) -> Iterator[list[Extent]]:
    """Steady windows that follow each other go together. Any other window is a run by itself."""
    run: list[Extent] = []
    for start, stop in spans:
        is_steady = degree.is_steady(start, stop)
        if run and (not is_steady or start != run[-1][1]):
            yield run
            run = []
        run.append((start, stop))
        if not is_steady or len(run) == longest:
            yield run
            run = []
    if run:
        yield run


class Solver(NamedTuple):
    """All that a worker needs.

    A window of one level and over `large_tie` simplices yields no bars of length zero, unless the `whole`
    pairing is wanted. Up to `longest_run` steady windows go together.
    """

    degree: Windowed
    primes: Sequence[int]
    whole: bool
    large_tie: int
    longest_run: int

    def _is_large_tie(self, start: int, stop: int) -> bool:
        levels = self.degree.levels
        return not self.whole and levels[start] == levels[stop - 1] and stop - start > self.large_tie

    def answers(self, span: Extent) -> Iterator[Window]:
        """Those of each prime in turn."""
        solve = solve_tie if self._is_large_tie(*span) else solve_window
        return solve(self.degree, *span, self.primes)

    @sparing_threads()
    def first_answers(self, runs: Sequence[list[Extent]]) -> list[tuple[Extent, Window]]:
        found = []
        for run in runs:
            steady = solve_steady(self.degree, run, self.primes) if len(run) > 1 else []
            for span, window in zip_longest(run, steady):
                found.append((span, window or next(self.answers(span))))
        return found


def windowed_pairs(
    solver: Solver,
    cuts: Iterable[int],
    workers: Workers,
    task_count: int,
    show: Callable[[Samples], None],
) -> dict[int, int | None]:
    """The pairs of every bar of positive length, and perhaps others, however the windows are cut.

    A cut is a level that ends a window; the last window ends with the last simplex. The windows are solved
    apart. Then each one's condition is checked, in order, and it `show`s some of its cycles.
    """
    runs = list(_runs(solver.degree, _spans(solver.degree, cuts, solver.whole), solver.longest_run))
    size = max(1, len(runs) // max(1, task_count))
    tasks = [runs[start : start + size] for start in range(0, len(runs), size)]
    pairs: dict[int, int | None] = {}
    deaths: set[int] = set()  # of the bars born in earlier windows
    with closing(run_tasks(solver.first_answers, tasks, *workers)) as results:
        for span, window in chain.from_iterable(
            track(results, "finding and proving the pairing", len(tasks))
        ):
            others = solver.answers(span)
            while window.older_deaths != {coface for coface in deaths if coface >= window.first_coface}:
                window = next(others)
            if window.pairs:
                show(window.cycles)
            pairs |= window.pairs
            deaths = window.older_deaths | {coface for coface in window.pairs.values() if coface is not None}
    return pairs

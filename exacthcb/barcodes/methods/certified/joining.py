"""The windows of one degree, solved apart and then joined in order. See certified.md, the end of §4.1."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, starmap, zip_longest

import numpy as np

from exacthcb.algebra.modular.samples import Samples
from exacthcb.algebra.modular.threads import in_order
from exacthcb.barcodes.methods.certified.windows import (
    Extent,
    Window,
    Windowed,
    solve_steady,
    solve_tie,
    solve_window,
)

Answers = tuple[int, Window, Iterator[Window]]
"""The last level whose cofaces have no row, the first answer, and the answers of each prime in turn."""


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


def windowed_pairs(
    degree: Windowed,
    cuts: Iterable[int],
    large_tie: int,
    primes: Sequence[int],
    whole: bool,
    workers: int,
    longest_run: int,
    show: Callable[[Samples], None],
) -> dict[int, int | None]:
    """The pairs of every bar of positive length, and perhaps others, however the windows are cut.

    A cut is a level that ends a window; the last window ends with the last simplex. A window of one
    level and over `large_tie` simplices yields no bars of length zero, unless the `whole` pairing is wanted.
    The windows are solved apart, by so many `workers`, but up to `longest_run` steady ones go together. Then
    each one's condition is checked, in order, and it `show`s some of its cycles.
    """

    def solved(span: Extent, known: Window | None) -> Answers:
        """Further answers start afresh, so that a window that waits for its turn holds no matrix."""
        start, stop = span
        is_large_tie = degree.levels[start] == degree.levels[stop - 1] and stop - start > large_tie
        if known is None and is_large_tie and not whole:
            level, solve = int(degree.levels[start]), solve_tie
        else:
            level, solve = degree.level_before(start), solve_window
        answers = partial(solve, degree, start, stop, primes)
        return level, known or next(answers()), answers()

    def solved_run(run: list[Extent]) -> list[Answers]:
        steady = solve_steady(degree, run, primes) if len(run) > 1 else []
        return list(starmap(solved, zip_longest(run, steady)))

    runs = _runs(degree, _spans(degree, cuts, whole), longest_run)
    pairs: dict[int, int | None] = {}
    deaths: set[int] = set()  # of the bars born in earlier windows
    for level, window, others in chain.from_iterable(in_order(solved_run, runs, workers, 2 * (workers - 1))):
        first = degree.first_coface_after(level)
        deaths = {coface for coface in deaths if coface >= first}
        while window.older_deaths != deaths:
            window = next(others)
        if window.pairs:
            show(window.cycles)
        pairs |= window.pairs
        deaths |= {coface for coface in window.pairs.values() if coface is not None}
    return pairs

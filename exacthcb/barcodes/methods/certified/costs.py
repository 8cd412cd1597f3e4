"""How the certified method divides its work. Nothing here is trusted: any answer gives the same bars."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

import numpy as np

from exacthcb.algebra.modular.residues import Indices
from exacthcb.barcodes.methods.certified.degree import Degree, last_use
from exacthcb.barcodes.methods.certified.front import LARGEST_BATCH
from exacthcb.barcodes.methods.certified.windows import Windowed
from exacthcb.limits import Limits
from exacthcb.progress import announce, track
from exacthcb.topology.filtration import Filtration

SPLIT_ABOVE = 3000  # rows; a smaller matrix is eliminated sooner than its blocks are found
GROUP = 256  # small blocks are taken together, up to about this many rows
BATCH = 200  # cofaces, at least
LARGE_TIE = 300  # simplices of one level
WINDOW = (400, 0.15)  # simplices: at least so many, and at least this share of the Laplacian's rows
_LONG_RUN, _SHORT_RUN = 120, 30  # seconds


def prefers_windows(degree: Degree, dim: int) -> bool:
    """Where cofaces far outnumber the negative simplices, as in a Rips complex, the front holds nearly all.

    Above degree 1 a count seldom closes a bar, so the front is tried only where windows would be slow.
    """
    cofaces, negative = len(degree.cofaces), int(np.count_nonzero(~degree.is_positive))
    if len(degree.levels) < 2 * GROUP and not degree.lengths:
        return True  # lifting closes the bars of a small block all together
    if dim > 1:
        return negative < SPLIT_ABOVE or cofaces > 2.5 * negative
    return cofaces > max(WINDOW[0], 2.5 * negative)


def groups(sizes: Indices) -> Indices:
    """A label for each block: its own if it is large, and else one that it shares with other small ones."""
    return np.where(sizes >= GROUP, -1 - np.arange(len(sizes)), np.cumsum(sizes * (sizes < GROUP)) // GROUP)


def check_memory(head: int, width: int, dim: int, limits: Limits) -> None:
    """The inverse of the head, the search's kernel, two factorisations, and the arrays of one batch."""
    needed = 8 * (3 * head**2 + 4 * head * width + 7 * width**2) + 20_000 * (head + width)
    limits.check_memory(needed, f"degree {dim}, with a matrix of {head + width:,} columns,")


def _seconds(head: int, width: int) -> float:
    """Roughly, for one window on two cores, if its open cells are of the usual cheap kinds."""
    return 6e-5 * (head + width) + 5e-11 * (head + width) ** 3


def _amortised(before: int) -> float:
    """A window passes over all the simplices before it. From this size on, that is not its main cost."""
    return 3 * math.sqrt(before)


def _plan(degree: Windowed, window: int | None) -> Iterator[tuple[int, int, int]]:
    """For each window its last level, the rows of its Laplacian, and its other columns."""
    levels, counts = np.unique(degree.levels, return_counts=True)
    stops, large_tie = np.cumsum(counts), window or LARGE_TIE
    alive = np.searchsorted(np.sort(degree.class_births), levels, "right")
    alive -= np.searchsorted(np.sort(degree.class_deaths), levels, "right")
    busy, large = np.flatnonzero(alive), np.append(np.flatnonzero(counts > large_tie), len(levels))
    first = 0
    while len(busy := busy[np.searchsorted(busy, first) :]):
        if busy[0] > first:  # no bar is alive before that level
            yield int(levels[busy[0] - 1]), 0, 0
        first = last = int(busy[0])
        start, old = stops[first] - counts[first], int(alive[first - 1]) if first else 0
        if counts[first] <= large_tie:
            size = window or max(WINDOW[0], WINDOW[1] * len(degree.negative), old, _amortised(start))
            last = min(int(np.searchsorted(stops, start + size)), large[np.searchsorted(large, first)] - 1)
        head = int(np.searchsorted(degree.negative, stops[last]))
        yield (
            int(levels[last]),
            head,
            int(2 * alive[first] if counts[first] > large_tie else old + stops[last] - start),
        )
        first = last + 1


def _warn_of_a_long_run(filtration: Filtration, ends: list[int], seconds: list[float]) -> None:
    short = int(np.searchsorted(np.cumsum(seconds), _SHORT_RUN))
    advice = ""
    if short and -(10**300) < (value := filtration.value_at(ends[short - 1])) < 10**300:
        advice = f"; with --threshold {float(value):.3g} it would take a minute or so"
    if not filtration.is_simplicial:
        advice += "; so would a smaller crop of an image"
    announce(f"this may take {sum(seconds) / 60:,.0f} minutes or more{advice}")


def cuts(
    filtration: Filtration, dim: int, degree: Windowed, limits: Limits, window: int | None
) -> Iterator[int]:
    """The levels at which the windows end, counted off as progress."""
    plan = list(_plan(degree, window))
    for _, head, width in plan:
        check_memory(head, width, dim, limits)
    ends, seconds = [end for end, _, _ in plan], [_seconds(head, width) for _, head, width in plan]
    if sum(seconds) > _LONG_RUN:
        _warn_of_a_long_run(filtration, ends, seconds)
    return iter(track(ends, "finding and proving the pairing"))


def _held(entered: Indices, last_use: Indices, times: Indices) -> Indices:
    """At each time, how many things have entered and are still to be used."""
    used = last_use >= 0
    return np.searchsorted(np.sort(entered[used]), times) - np.searchsorted(np.sort(last_use[used]), times)


def batches(
    filtration: Filtration, dim: int, degree: Degree, limits: Limits, size: int | None
) -> Iterable[tuple[int, int]]:
    """How many simplices and cofaces have entered after each batch, counted off as progress.

    A batch grows with the front, since each rewrites all of it.
    """
    count, every = len(degree.levels), np.arange(len(degree.levels) + 1)
    needs = degree.needs
    ready = np.searchsorted(needs, every, "right")  # the cofaces that so many simplices allow
    last_coface, entries = last_use(degree.coboundaries), degree.boundaries.tocoo()
    first_simplex = np.full(degree.boundaries.shape[1], count)
    np.minimum.at(first_simplex, entries.col, entries.row)
    awaiting = _held(every[:-1], np.where(last_coface < 0, -1, np.append(needs, 0)[last_coface] - 1), every)
    columns = (
        _held(first_simplex, last_use(degree.boundaries), every)
        + np.append(0, np.cumsum(degree.is_positive))
        - ready
    )
    plan, seconds, kept = [(0, 0)], [], 0
    while plan[-1] != (count, len(needs)):
        simplices, cofaces = plan[-1]
        step = size or int(np.clip(columns[simplices] // 6, BATCH, LARGEST_BATCH))
        simplices = min(
            simplices + 2 * step,
            count,
            int(needs[cofaces + step - 1]) if cofaces + step <= len(needs) else count,
        )
        plan.append((simplices, min(cofaces + step, int(ready[simplices]))))
        entries, ended = int(awaiting[simplices]) * int(columns[simplices]), plan[-1][1] - cofaces
        seconds.append(2e-4 * ended + 2e-8 * entries + (1e-10 * entries + 3e-8 * simplices) * ended)
        kept += ended * (int(columns[simplices]) + ended)
        limits.check_memory(
            8 * entries + 4 * kept, f"degree {dim}, with a front of {awaiting[simplices]:,} cells,"
        )
    if sum(seconds) > _LONG_RUN:
        _warn_of_a_long_run(
            filtration, [int(degree.levels[max(stop, 1) - 1]) for stop, _ in plan[1:]], seconds
        )
    return track(plan[1:], "finding the pairing")

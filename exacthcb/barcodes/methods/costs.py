"""How the certified method divides its work. Nothing here is trusted: any answer gives the same bars."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from exacthcb.algebra.modular.residues import Indices
from exacthcb.barcodes.methods.windows import Degree
from exacthcb.limits import Limits
from exacthcb.progress import announce, track
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.pairing import Pairing

SPLIT_ABOVE = 3000  # rows; a smaller matrix is eliminated sooner than its blocks are found
GROUP = 256  # small blocks are taken together, up to about this many rows
LARGE_TIE = 300  # simplices of one level
WINDOW = (400, 0.15)  # simplices: at least so many, and at least this share of the Laplacian's rows
_LONG_RUN, _SHORT_RUN = 120, 30  # seconds


def prefers_windows(ordinary: Pairing) -> bool:
    """M has a row for each coface that ends a bar. A window's Laplacian has one for each negative simplex."""
    cofaces = sum(coface is not None for coface in ordinary.values())
    negative = max(ordinary) + 1 - len(ordinary)
    return cofaces > max(WINDOW[0], negative)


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


def _plan(degree: Degree, window: int | None) -> Iterator[tuple[int, int, int]]:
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
            size = window or max(WINDOW[0], WINDOW[1] * len(degree.negative), old)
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
    announce(f"this may take {sum(seconds) / 60:,.0f} minutes or more{advice}")


def cuts(
    filtration: Filtration, dim: int, degree: Degree, limits: Limits, window: int | None
) -> Iterator[int]:
    """The levels at which the windows end, counted off as progress."""
    plan = list(_plan(degree, window))
    for _, head, width in plan:
        check_memory(head, width, dim, limits)
    ends, seconds = [end for end, _, _ in plan], [_seconds(head, width) for _, head, width in plan]
    if sum(seconds) > _LONG_RUN:
        _warn_of_a_long_run(filtration, ends, seconds)
    return iter(track(ends, "finding and proving the pairing"))

"""How the certified method divides its work, and what that will cost. Nothing here is trusted.

The constants of time were fitted to the cases of benchmarks/run.py on two cores, and are right to a factor of
about three. Those of memory count the largest arrays, and that benchmark compares them with the peak.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from exacthcb.algebra.modular.residues import Indices
from exacthcb.barcodes.methods.certified.degree import Degree, last_use
from exacthcb.barcodes.methods.certified.dissection import ordering
from exacthcb.barcodes.methods.certified.front import LARGEST_BATCH
from exacthcb.barcodes.methods.certified.windows import Windowed
from exacthcb.limits import Limits
from exacthcb.workers import Workers

SPLIT_ABOVE = 3000  # rows; a smaller matrix is eliminated sooner than its blocks are found
GROUP = 256  # small blocks are taken together, up to about this many rows
BATCH = 200  # cofaces, at least
LARGE_TIE = 300  # simplices of one level
WINDOW, WINDOW_SHARE = 400, 0.15  # simplices: at least so many, and at least this share of the head's rows
SURFACE, NEAR_SURFACE = 0.02, 0.15  # the share of simplices at which a complex branches, at most
DISSECT_FROM, TIES = 4000, 30  # simplices, in all and for each level
_MOST_BRANCHES = 500  # simplices, which the proof by corners solves for exactly
MARGIN = 0.8  # a suggested input leaves the rest of the memory spare
WORKERS = 2  # windows that are solved at once, if they fit; that is quicker than the threads of BLAS
RUN = 12  # steady windows that share one inverse; the next run goes to another worker
CARRIED_HEAD = 2500  # rows, above which a dense inverse may cost more than a head near its diagonal

# Seconds of the front: for each coface, for each entry of the front in a batch, for each such entry and
# coface, and to prove the bar that a coface ends, for each simplex that has entered.
_COFACE, _ENTRY, _ENTRY_AND_COFACE, _PROOF = 1e-4, 1.5e-8, 1e-10, 1.5e-8
# Seconds of a window: for each column, for each simplex before it, for the cube of its columns, and for
# their square if several bars are alive, which leaves lines to prove.
_COLUMN, _SIMPLEX_BEFORE, _CUBE, _LINES = 4e-5, 2e-7, 8e-12, 1.2e-7
_BYTES_OF_A_SIMPLEX = 1200  # in the sparse matrices and the tables of a search
_BYTES_OF_A_COLUMN = 20_000  # of a window, in the lines that are proved together
_LARGEST_CHUNKS = 150_000_000  # bytes of the front in float64, and of the cycles that are traced together
# Of random pixels, fitted to their plans: the factors of the powers 0, 1, 2 and 3 of the size.
_IMAGE_BYTES, _IMAGE_SECONDS = (0, 50_000, 6, 0), (0, 4e-4, 0, 4e-11)
_VOLUME_BYTES, _VOLUME_SECONDS = (20_000_000, 100_000, 15, 0), (0, 0, 1.5e-6, 1.2e-10)
_FAR_QUICKER = 5  # times
# Seconds of dissection: for each simplex, and for each new one of a range and the root of all before it.
_SPARSE, _DENSE = 2.1e-5, 1e-6
_BYTES_IN_DISSECTION, _BYTES_OF_A_PROCESS = 2200, 130_000_000  # for each simplex, and for Python itself
_BYTES_OF_CYCLES = 70_000_000  # that are solved for together
_WORTH_A_TASK, _TASKS, _CLUSTER = 3, 5, 4  # seconds; tasks for each worker, at most; workers that are assumed


class Stage(NamedTuple):
    """The estimated cost of one window or batch."""

    level: int  # the last that it reaches
    memory: int  # bytes held while it runs
    seconds: float


class FrontPlan(NamedTuple):
    batches: list[tuple[int, int]]  # how many simplices and cofaces have entered after each
    stages: list[Stage]


class WindowPlan(NamedTuple):
    stages: list[Stage]  # their levels end the windows
    workers: int
    longest_run: int  # of steady windows that share one inverse


class DissectionPlan(NamedTuple):
    stages: list[Stage]
    cuts: list[int]  # the simplices that end the ranges of the tasks
    workers: Workers


Plan = FrontPlan | WindowPlan | DissectionPlan


def peak(stages: Iterable[Stage]) -> int:
    return max((stage.memory for stage in stages), default=0)


def groups(sizes: Indices) -> Indices:
    """A label for each block: its own if it is large, and else one that it shares with other small ones."""
    return np.where(sizes >= GROUP, -1 - np.arange(len(sizes)), np.cumsum(sizes * (sizes < GROUP)) // GROUP)


def share_of_branches(degree: Degree) -> float:
    """Of the simplices, those with more than two faces or more than two cofaces. A surface has none."""
    faces, cofaces = np.diff(degree.boundaries.indptr), np.diff(degree.coboundaries.tocsc().indptr)
    return float(np.mean(np.maximum(faces, cofaces) > 2))


def suits_the_front(degree: Degree) -> bool:
    """Counting closes the bars of a surface. But a window closes those of a small block all together."""
    return len(degree.levels) >= 2 * GROUP and share_of_branches(degree) < SURFACE


def suits_dissection(degree: Degree) -> bool:
    """It pays once for each level, and its proof once for each distinct pair of ends."""
    count = len(degree.levels)
    has_ties = count >= TIES * len(np.unique(degree.levels))
    return count >= DISSECT_FROM and has_ties and share_of_branches(degree) * count < _MOST_BRANCHES


def dissection_memory(simplices: int) -> int:
    return min(_BYTES_OF_CYCLES, 2000 * simplices) + _BYTES_IN_DISSECTION * simplices


def _affordable_workers(workers: Workers, simplices: int, limits: Limits) -> tuple[Workers, int]:
    """Those that fit here, and the bytes that they take. A cluster has its own memory."""
    from joblib import effective_n_jobs

    if workers.scheduler:
        return workers, _BYTES_OF_A_SIMPLEX * simplices
    each = _BYTES_OF_A_PROCESS + dissection_memory(simplices)
    for jobs in range(effective_n_jobs(workers.jobs), 1, -1):
        if limits.has_memory(jobs * each):
            return Workers(jobs), jobs * each
    return Workers(1), dissection_memory(simplices)


def plan_dissection(degree: Degree, limits: Limits, workers: Workers) -> DissectionPlan:
    """The ranges of the tasks cost about the same. A short search stays in this process."""
    levels, counts = np.unique(degree.levels, return_counts=True)
    sizes = np.cumsum(counts)
    seconds = _SPARSE * counts + _DENSE * np.minimum(counts, ordering.NEW) * np.sqrt(sizes)
    total = float(seconds.sum())
    if total < _WORTH_A_TASK and not workers.scheduler:
        workers = Workers(1)
    workers, memory = _affordable_workers(workers, len(degree.levels), limits)
    at_once = _CLUSTER if workers.scheduler else workers.jobs
    tasks = at_once * int(np.clip(total / at_once / _WORTH_A_TASK, 1, _TASKS))
    cuts = (sizes - 1)[np.searchsorted(np.cumsum(seconds), total * np.arange(1, tasks) / tasks)].tolist()
    stages = [
        Stage(level, memory * size // len(degree.levels), own / at_once)
        for level, size, own in zip(levels.tolist(), sizes.tolist(), seconds.tolist(), strict=True)
    ]
    return DissectionPlan(stages, cuts, workers)


def front_instead(degree: Degree, windows: WindowPlan, limits: Limits) -> FrontPlan | None:
    """If far quicker and may succeed: on what is nearly a surface, or where ties leave little open."""
    window_seconds = sum(stage.seconds for stage in windows.stages)
    has_many_ties = 100 * len(np.unique(degree.levels)) < len(degree.levels)
    if window_seconds < _FAR_QUICKER or not (has_many_ties or share_of_branches(degree) < NEAR_SURFACE):
        return None
    front = plan_front(degree)
    need = peak(front.stages)
    if need > peak(windows.stages) and not limits.has_memory(need):
        return None
    return front if _FAR_QUICKER * sum(stage.seconds for stage in front.stages) < window_seconds else None


def _window_memory(head: int, width: int) -> int:
    """The inverse of the head, the search's kernel, two factorisations, and the arrays of one batch."""
    return 8 * (head**2 + 3 * head * width + 6 * width**2) + _BYTES_OF_A_COLUMN * (head + width)


def _window_seconds(columns: int, before: int, alive: int) -> float:
    search = _COLUMN * columns + _SIMPLEX_BEFORE * before + _CUBE * columns**3
    return search + _LINES * columns**2 if alive > 1 else search


def _window_size(degree: Windowed, start: int, alive: int) -> float:
    """A window passes over all the simplices before it, so that it must grow with their number too."""
    return max(WINDOW, WINDOW_SHARE * len(degree.negative), alive, 4 * math.sqrt(start))


def _windows(degree: Windowed, size: int | None) -> Iterator[tuple[int, int, int, int]]:
    """For each window its last level, the rows of its head, its other columns, and the most bars alive."""
    levels, counts = np.unique(degree.levels, return_counts=True)
    stops, is_large_tie = np.cumsum(counts), counts > (size or LARGE_TIE)
    alive = np.searchsorted(np.sort(degree.class_births), levels, "right")
    alive -= np.searchsorted(np.sort(degree.class_deaths), levels, "right")
    busy, large_ties = np.flatnonzero(alive), np.append(np.flatnonzero(is_large_tie), len(levels))
    first = 0
    while len(busy := busy[np.searchsorted(busy, first) :]):
        if busy[0] > first:  # no bar is alive before that level
            yield int(levels[busy[0] - 1]), 0, 0, 0
        first = int(busy[0])
        if is_large_tie[first]:
            last, width = first, 2 * alive[first]
        else:
            start, old = stops[first] - counts[first], int(alive[first - 1]) if first else 0
            last = int(np.searchsorted(stops, start + (size or _window_size(degree, start, old))))
            last = min(last, large_ties[np.searchsorted(large_ties, first)] - 1)
            width = old + stops[last] - start
        head = int(np.searchsorted(degree.negative, stops[last]))
        yield int(levels[last]), head, int(width), int(alive[first : last + 1].max())
        first = last + 1


def plan_windows(degree: Windowed, limits: Limits, size: int | None = None) -> WindowPlan:
    """`size` forces windows of about so many simplices."""
    alone, together = [], []
    for level, head, width, alive in _windows(degree, size):
        before = int(np.searchsorted(degree.levels, level, "right")) if alive else 0
        own, shared = _window_memory(head, width), _BYTES_OF_A_SIMPLEX * before
        seconds = _window_seconds(head + width, before, alive)
        alone.append(Stage(level, shared + own, seconds))
        together.append(Stage(level, shared + WORKERS * own, seconds))
    longest_run = RUN if len(degree.negative) <= CARRIED_HEAD else 1
    if len(alone) > 2 and limits.has_memory(peak(together)):
        return WindowPlan(together, WORKERS, longest_run)
    return WindowPlan(alone, 1, longest_run)


def _held(entered: Indices, last_use: Indices, times: Indices) -> Indices:
    """At each time, how many things have entered and are still to be used."""
    used = last_use >= 0
    return np.searchsorted(np.sort(entered[used]), times) - np.searchsorted(np.sort(last_use[used]), times)


def _front_shapes(degree: Degree) -> tuple[Indices, Indices]:
    """After each number of simplices: how many of them await a coface, and how many columns the front has."""
    count = len(degree.levels)
    times, entries = np.arange(count + 1), degree.boundaries.tocoo()
    last_coface = last_use(degree.coboundaries)
    last_wait = np.where(last_coface < 0, -1, np.append(degree.needs, 0)[last_coface] - 1)
    first_simplex = np.full(degree.boundaries.shape[1], count)
    np.minimum.at(first_simplex, entries.col, entries.row)
    potentials = _held(first_simplex, last_use(degree.boundaries), times)
    cycles = np.append(0, np.cumsum(degree.is_positive)) - np.searchsorted(degree.needs, times, "right")
    return _held(times[:-1], last_wait, times), potentials + cycles


def _batches(degree: Degree, columns: Indices, size: int | None) -> Iterator[tuple[int, int]]:
    """A batch grows with the front, since each rewrites all of it."""
    needs, simplices, cofaces = degree.needs, 0, 0
    while (simplices, cofaces) != (len(degree.levels), len(needs)):
        step = size or int(np.clip(columns[simplices] // 6, BATCH, LARGEST_BATCH))
        simplices = min(simplices + 2 * step, len(degree.levels))
        if cofaces + step <= len(needs):
            simplices = min(simplices, int(needs[cofaces + step - 1]))
        cofaces = min(cofaces + step, int(np.searchsorted(needs, simplices, "right")))
        yield simplices, cofaces


def plan_front(degree: Degree, size: int | None = None) -> FrontPlan:
    """`size` forces batches of about so many cofaces."""
    awaiting, columns = _front_shapes(degree)
    batches, stages = list(_batches(degree, columns, size)), []
    ended = recorded = 0  # cofaces so far, and the entries of their steps
    for simplices, cofaces in batches:
        ending, ended = cofaces - ended, cofaces
        height, width = int(columns[simplices]) + ending, int(awaiting[simplices])
        entries = int(columns[simplices]) * width
        recorded += ending * height
        memory = 2 * 4 * entries + 4 * recorded  # the front before and after the batch, and the steps
        memory += 8 * ending * (3 * height + 2 * width) + min(_LARGEST_CHUNKS, 32 * entries + 8 * recorded)
        seconds = _ENTRY * entries + ending * (_COFACE + _ENTRY_AND_COFACE * entries + _PROOF * simplices)
        level = int(degree.levels[max(simplices, 1) - 1])
        stages.append(Stage(level, memory + _BYTES_OF_A_SIMPLEX * simplices, seconds))
    return FrontPlan(batches, stages)


def _cubic(factors: Sequence[float], size: int) -> float:
    return float(sum(factor * size**power for power, factor in enumerate(factors)))


def cost_of_noise(shape: Sequence[int], dim: int) -> Stage:
    """Of an image or a volume of random pixels, which few of its size exceed."""
    if sum(side > 1 for side in shape) < 3:
        pixels = math.prod(shape)
        return Stage(0, int(_cubic(_IMAGE_BYTES, pixels)), _cubic(_IMAGE_SECONDS, pixels))
    head = dim * math.prod(side + 1 for side in shape)
    return Stage(0, int(_cubic(_VOLUME_BYTES, head)), _cubic(_VOLUME_SECONDS, head))

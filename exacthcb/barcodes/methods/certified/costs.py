"""How the certified method divides its work, and what that will cost. Nothing here is trusted.

The constants of time were fitted to the cases of benchmarks/run.py on two cores, and are right to a factor of
about three. Those of memory count the largest arrays, and that benchmark compares them with the peak.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from exacthcb.algebra.modular.residues import Indices, Matrix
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
DISSECT_FROM = HALVE_FROM = 4000  # simplices
_MOST_BRANCHES = 500  # simplices, which the proof by corners solves for exactly
MARGIN = 0.8  # a suggested input leaves the rest of the memory spare
RUN = 12  # steady windows that share one inverse; the next run goes to another worker
CARRIED_HEAD = 2500  # rows, above which a dense inverse may cost more than a head near its diagonal

# Seconds of the front: for each coface, for each entry of the front in a batch, for each such entry and
# coface, and to prove the bar that a coface ends, for each simplex that has entered.
_COFACE, _ENTRY, _ENTRY_AND_COFACE, _PROOF = 1e-4, 1.5e-8, 1e-10, 1e-8
# Seconds of a window: for each column, for each simplex before it, for the cube of its columns, and for
# their square if several bars are alive, which leaves lines to prove.
_COLUMN, _SIMPLEX_BEFORE, _CUBE, _LINES = 1e-4, 5e-7, 1.2e-11, 1.6e-7
_BYTES_OF_A_SIMPLEX = 1200  # in the sparse matrices and the tables of a search
_BYTES_OF_A_COLUMN = 20_000  # of a window, in the lines that are proved together
_LARGEST_CHUNKS = 150_000_000  # bytes of the front in float64, and of the cycles that are traced together
# Of random pixels, fitted to their plans: the factors of the powers 0, 1, 2 and 3 of the size.
_IMAGE_BYTES, _IMAGE_SECONDS = (0, 50_000, 6, 0), (0, 4e-4, 0, 4e-11)
_VOLUME_BYTES, _VOLUME_SECONDS = (20_000_000, 100_000, 15, 0), (0, 0, 1.5e-6, 1.2e-10)
_FAR_QUICKER = 5  # times
# Seconds of dissection. Each new simplex of a range costs the root of the number of simplices so far. A
# corner costs that number itself. A level has about as many corners as the root of the number of living bars,
# and among `_CROWD` or more of those it is likely to need a long count too.
_DENSE, _CORNER, _LONG_COUNT, _CROWD = 1.9e-6, 6.2e-8, 2.3e-7, 100
_BYTES_IN_DISSECTION, _BYTES_OF_A_PROCESS = 2200, 130_000_000  # for each simplex, and for Python itself
_BYTES_WITH_BOUNDARIES = 550  # of a cell, once ordinary persistence has run
_BYTES_OF_CYCLES = 70_000_000  # that are solved for together
_WORTH_WORKERS = 3  # seconds in one process; a shorter search does not repay their start
_CLUSTER = 4  # workers that a cluster is taken to have
_GAIN = 0.7  # of each worker after the first
_RANGES, _RUNS = 5, 12  # tasks for each worker, at most. Ranges are fewer, since each repeats some work.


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
    workers: Workers
    tasks: int  # about so many
    longest_run: int  # of steady windows that share one inverse


class DissectionPlan(NamedTuple):
    stages: list[Stage]
    cuts: list[int]  # the simplices that end the ranges of the tasks
    workers: Workers


Plan = FrontPlan | WindowPlan | DissectionPlan


def peak(stages: Iterable[Stage]) -> int:
    return max((stage.memory for stage in stages), default=0)


def seconds(stages: Iterable[Stage]) -> float:
    return sum(stage.seconds for stage in stages)


def best(plans: Sequence[Plan], limits: Limits) -> Plan:
    """The quickest of those that fit in memory, or else the smallest."""
    fitting = [plan for plan in plans if limits.has_memory(peak(plan.stages))]
    if fitting:
        return min(fitting, key=lambda plan: seconds(plan.stages))
    return min(plans, key=lambda plan: peak(plan.stages))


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
    """Its proof needs nearly a surface."""
    count = len(degree.levels)
    return count >= DISSECT_FROM and share_of_branches(degree) * count < _MOST_BRANCHES


def dissection_memory(simplices: int) -> int:
    return min(_BYTES_OF_CYCLES, 2000 * simplices) + _BYTES_IN_DISSECTION * simplices


def image_memory(edges: int, cells: int) -> int:
    """Of a search by dissection that reaches so many edges, with the boundaries of all cells."""
    return dissection_memory(edges) + _BYTES_WITH_BOUNDARIES * cells


def _shared(alone: list[Stage], workers: Workers, limits: Limits, count: int) -> tuple[list[Stage], Workers]:
    """The stages of one process for so many simplices, on as many of the workers as fit and are worth it."""
    if workers.scheduler:  # a cluster has its own memory
        held = _BYTES_OF_A_SIMPLEX * count
        return [Stage(stage.level, held, stage.seconds / _CLUSTER) for stage in alone], workers
    if seconds(alone) < _WORTH_WORKERS:
        return alone, Workers(1)
    for jobs in range(min(workers.processes(), len(alone)), 1, -1):
        speed = 1 + _GAIN * (jobs - 1)
        stages = [Stage(s.level, jobs * (_BYTES_OF_A_PROCESS + s.memory), s.seconds / speed) for s in alone]
        if limits.has_memory(peak(stages)):
            return stages, Workers(jobs)
    return alone, Workers(1)


def _at_once(workers: Workers) -> int:
    return _CLUSTER if workers.scheduler else workers.jobs


def _seconds_of_levels(degree: Degree, stops: Indices) -> Matrix:
    """In a search by dissection, if the levels end after so many simplices."""
    counts = np.diff(stops, prepend=0)
    cofaces = np.searchsorted(degree.coface_levels, degree.levels[stops - 1], "right")
    alive = np.maximum(0, np.cumsum(degree.is_positive)[stops - 1] - cofaces)
    search = _DENSE * np.minimum(counts, ordering.NEW) * np.sqrt(stops)
    proof = _CORNER * np.minimum(counts, np.sqrt(alive)) + _LONG_COUNT * np.minimum(1, alive / _CROWD)
    return np.asarray(search + proof * stops)


def plan_dissection(degree: Degree, with_cells: bool, limits: Limits, workers: Workers) -> DissectionPlan:
    """The ranges of the tasks cost about the same."""
    count = len(degree.levels)
    levels, starts = np.unique(degree.levels, return_index=True)
    stops = np.append(starts[1:], count)
    if with_cells:
        times = np.add.reduceat(_seconds_of_levels(degree, np.arange(1, count + 1)), starts)
    else:
        times = _seconds_of_levels(degree, stops)
    alone = list(map(Stage, levels.tolist(), map(dissection_memory, stops.tolist()), times.tolist()))
    stages, workers = _shared(alone, workers, limits, count)
    tasks = _at_once(workers) * int(np.clip(seconds(stages) / _WORTH_WORKERS, 1, _RANGES))
    last_levels = np.searchsorted(np.cumsum(times), times.sum() * np.arange(1, tasks) / tasks)
    return DissectionPlan(stages, (stops[last_levels] - 1).tolist(), workers)


def front_instead(degree: Degree, windows: WindowPlan, limits: Limits) -> FrontPlan | None:
    """If far quicker and may succeed: on what is nearly a surface, or where ties leave little to prove."""
    window_seconds = seconds(windows.stages)
    has_many_ties = 100 * len(np.unique(degree.levels)) < len(degree.levels)
    if window_seconds < _FAR_QUICKER or not (has_many_ties or share_of_branches(degree) < NEAR_SURFACE):
        return None
    front = plan_front(degree)
    need = peak(front.stages)
    if need > peak(windows.stages) and not limits.has_memory(need):
        return None
    return front if _FAR_QUICKER * seconds(front.stages) < window_seconds else None


def _window_memory(head: int, width: int) -> int:
    """The inverse of the head, the search's kernel, two factorisations, and the arrays of one batch."""
    return 8 * (head**2 + 3 * head * width + 6 * width**2) + _BYTES_OF_A_COLUMN * (head // 2 + width)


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


def plan_windows(degree: Windowed, limits: Limits, workers: Workers, size: int | None = None) -> WindowPlan:
    """`size` forces windows of about so many simplices."""
    alone = []
    for level, head, width, alive in _windows(degree, size):
        before = int(np.searchsorted(degree.levels, level, "right")) if alive else 0
        memory = _window_memory(head, width) + _BYTES_OF_A_SIMPLEX * before
        alone.append(Stage(level, memory, _window_seconds(head + width, before, alive)))
    stages, workers = _shared(alone, workers, limits, len(degree.levels))
    longest_run = RUN if len(degree.negative) <= CARRIED_HEAD else 1
    tasks = len(stages) if workers == Workers(1) else _RUNS * _at_once(workers)
    return WindowPlan(stages, workers, tasks, longest_run)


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
        time = _ENTRY * entries + ending * (_COFACE + _ENTRY_AND_COFACE * entries + _PROOF * simplices)
        level = int(degree.levels[max(simplices, 1) - 1])
        stages.append(Stage(level, memory + _BYTES_OF_A_SIMPLEX * simplices, time))
    return FrontPlan(batches, stages)


def _cubic(factors: Sequence[float], size: int) -> float:
    return float(sum(factor * size**power for power, factor in enumerate(factors)))


def cost_of_noise(shape: Sequence[int], dim: int) -> Stage:
    """Of an image or a volume of random pixels, which few of its size exceed."""
    if sum(side > 1 for side in shape) < 3:
        pixels = math.prod(shape)
        memory = int(_cubic(_IMAGE_BYTES, pixels))
        if 2 * pixels >= DISSECT_FROM:
            memory = min(memory, image_memory(2 * pixels, 4 * pixels))
        return Stage(0, memory, _cubic(_IMAGE_SECONDS, pixels))
    head = dim * math.prod(side + 1 for side in shape)
    return Stage(0, int(_cubic(_VOLUME_BYTES, head)), _cubic(_VOLUME_SECONDS, head))

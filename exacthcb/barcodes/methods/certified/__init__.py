"""The harmonic pairing, found modulo a prime and proved over the rationals. docs/certified.md has the proofs.

`degree` makes the matrices. `front` searches, and `counting` proves what it found. Where that fails or
would be slow, `windows` finds the pairs of each window, and proves them by lifting or by ranks, and `joining`
puts them together. On a rough surface, where the front is large, `dissection` goes first. `mirrors` halves a
symmetric image. The rest is not trusted: `proposals` and `relations` suggest what to count, `costs` chooses
the route and divides the work, and `advice` refuses or announces it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, partial
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.sparse import hstack

from exacthcb.algebra.modular.residues import Indices, TooLargeForFloats, UnluckyPrime, usable_primes
from exacthcb.algebra.modular.threads import sparing_threads
from exacthcb.barcodes.guards.modular_cycles import CycleGuard
from exacthcb.barcodes.methods.certified import advice, costs, front, proposals
from exacthcb.barcodes.methods.certified.counting import UnprovedBars
from exacthcb.barcodes.methods.certified.degree import Degree, boundary_rows
from exacthcb.barcodes.methods.certified.dissection.cells import pairings_at
from exacthcb.barcodes.methods.certified.dissection.problems import problems
from exacthcb.barcodes.methods.certified.dissection.ranges import dissected_pairs
from exacthcb.barcodes.methods.certified.joining import Solver, windowed_pairs
from exacthcb.barcodes.methods.certified.mirrors import mirror_axes, pairs_by_parts
from exacthcb.barcodes.methods.certified.windows import Windowed
from exacthcb.errors import GaveUp
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.messages import option
from exacthcb.progress import announce, track
from exacthcb.topology.filtration import Filtration, Matrices, matrices
from exacthcb.topology.pairing import Pairing, ordinary_pairing, relevant_pairs
from exacthcb.workers import ALL_CORES, Workers

_ENDS_ALONE = option("format", "bars", in_python="simplices=False") + ", which has less to prove, or "


def _blocks(given: Matrices, ordinary: Pairing, faces_meet: bool) -> list[Indices]:
    """The simplices, in groups that share no face or coface.

    If any two simplices of a coface have a face in common, the cofaces join nothing more.
    """
    height = max(ordinary) + 1
    if height <= costs.SPLIT_ABOVE:
        return [np.arange(height)]
    from scipy.sparse import bmat
    from scipy.sparse.csgraph import connected_components

    matrix = boundary_rows(given.boundaries, given.faces, range(height))
    if not faces_meet:
        cofaces = sorted(coface for coface in ordinary.values() if coface is not None)
        rows = boundary_rows(given.coface_boundaries, len(given.levels), cofaces)
        matrix = hstack([matrix, rows[:, :height].T], format="csr")
    _, component = connected_components(bmat([[None, matrix], [matrix.T, None]]), directed=False)
    group = costs.groups(np.bincount(component[:height]))[component[:height]]
    order = np.argsort(group, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(group[order])) + 1)


class Run(NamedTuple):
    """One call of the method. `proved` is as for `Job`, and the rest as for `certified_pairing`."""

    filtration: Filtration
    dim: int
    limits: Limits
    proved: str = "simplices"
    primes: Sequence[int] = ()
    batch: int | None = None
    window: int | None = None
    workers: Workers = ALL_CORES


class Subproblem:
    """The matrices of one block. The search takes them from here, and never from a plan."""

    def __init__(self, run: Run, simplices: Indices, ordinary: Pairing) -> None:
        self.run = run
        self.degree = Degree.of(matrices(run.filtration, run.dim), simplices.tolist(), ordinary)

    @cached_property
    def windowed(self) -> Windowed:
        return Windowed.of(self.run.filtration, self.run.dim, self.degree)


def _plan(run: Run, block: Subproblem) -> costs.Plan:
    usual = _plan_without_dissection(run, block)
    if run.proved == "all" or run.batch or run.window or not costs.suits_dissection(block.degree):
        return usual
    dissection = costs.plan_dissection(block.degree, run.proved == "simplices", run.limits, run.workers)
    return costs.best([dissection, usual], run.limits)


def _plan_without_dissection(run: Run, block: Subproblem) -> costs.FrontPlan | costs.WindowPlan:
    if run.batch or (not run.window and costs.suits_the_front(block.degree)):
        return costs.plan_front(block.degree, run.batch)
    windows = costs.plan_windows(block.windowed, run.limits, run.workers, run.window)
    if not run.window and (instead := costs.front_instead(block.degree, windows, run.limits)):
        return instead
    return windows


def planned(run: Run) -> list[tuple[Subproblem, costs.Plan]]:
    """Each block with its route. Raises `LimitError` if one of them would not fit in memory."""
    filtration, dim = run.filtration, run.dim
    ordinary = ordinary_pairing(filtration, dim) if run.proved == "all" else relevant_pairs(filtration, dim)
    if not ordinary:
        return []
    groups = _blocks(matrices(filtration, dim), ordinary, faces_meet=dim > 0 and filtration.is_simplicial)
    blocks = [Subproblem(run, simplices, ordinary) for simplices in groups]
    plans = [_plan(run, block) for block in blocks]
    advice.refuse_if_too_large(filtration, dim, [s for plan in plans for s in plan.stages], run.limits)
    return list(zip(blocks, plans, strict=True))


def _by_the_front(run: Run, degree: Degree, plan: costs.FrontPlan, guard: CycleGuard) -> Pairing | None:
    """None if some bar is left unproved.

    A coefficient may vanish modulo one prime by chance. So a second search may propose cycles too, for the
    bars that the first left unproved.
    """
    bars, pairs = None, None
    for q in chain(run.primes, usable_primes(front.LARGEST_BATCH)):
        try:
            found, steps = front.search(degree, track(plan.batches, "finding the pairing"), q)
        except UnluckyPrime:
            continue
        is_second = found == pairs
        if bars is None or not is_second:
            bars, pairs = UnprovedBars(degree, found, run.proved), found
        has_hope = proposals.close_by_cycles(bars, steps, q)
        if not bars.left:
            shown = proposals.samples(steps, degree, found, q)
            if shown.vectors.size:
                guard.observe(np.array(degree.simplices, np.intp), shown)
            return pairs
        del steps  # they take most of the memory
        if is_second or not has_hope:
            return None
    return None


def _by_windows(run: Run, block: Subproblem, plan: costs.WindowPlan, guard: CycleGuard) -> Pairing:
    large_tie = run.window or costs.LARGE_TIE
    solver = Solver(block.windowed, run.primes, run.proved == "all", large_tie, plan.longest_run)
    show = partial(guard.observe, np.array(block.degree.simplices, np.intp))
    return windowed_pairs(solver, [stage.level for stage in plan.stages], plan.workers, plan.tasks, show)


def _by_dissection(run: Run, degree: Degree, plan: costs.DissectionPlan) -> Pairing | None:
    """None if a corner is left unproved."""
    for problem in problems(run.filtration, run.dim, degree, run.proved != "bars", run.primes):
        with suppress(TooLargeForFloats):
            found = dissected_pairs(problem, plan.cuts, plan.workers)
            if found is not None:
                return found
    return None


def _start_again(run: Run, plan: costs.Plan) -> None:
    """Refuses or announces the next route, for a block on which a proof has failed."""
    ends_alone = _ENDS_ALONE if run.proved == "simplices" else ""
    advice.refuse_if_too_large(run.filtration, run.dim, plan.stages, run.limits, ends_alone)
    if costs.seconds(plan.stages) > 1:
        route = "by windows" if isinstance(plan, costs.WindowPlan) else "by a moving front"
        announce(
            f"the quick proof does not cover some bars of degree {run.dim}, so the search starts again, "
            f"{route}"
        )
    advice.announce_if_long(run.filtration, run.dim, plan.stages, ends_alone)


def _pairs_of_block(run: Run, block: Subproblem, plan: costs.Plan, guard: CycleGuard) -> Pairing:
    if isinstance(plan, costs.DissectionPlan):
        found = _by_dissection(run, block.degree, plan)
        if found is not None:
            return found
        plan = _plan_without_dissection(run, block)
        _start_again(run, plan)
    if isinstance(plan, costs.FrontPlan):
        found = _by_the_front(run, block.degree, plan, guard)
        if found is not None:
            return found
        plan = costs.plan_windows(block.windowed, run.limits, run.workers, run.window)
        _start_again(run, plan)
    return _by_windows(run, block, plan, guard)


def _pairs_by_blocks(run: Run) -> Pairing:
    blocks = planned(run)
    is_dissected = any(isinstance(plan, costs.DissectionPlan) for _, plan in blocks)
    stages = [stage for _, plan in blocks for stage in plan.stages]
    ends_alone = _ENDS_ALONE if run.proved != "bars" and is_dissected else ""
    advice.announce_if_long(run.filtration, run.dim, stages, ends_alone)
    pairs: dict[int, int | None] = {}
    guard = CycleGuard(run.filtration, run.dim)
    for block, plan in blocks:
        pairs |= block.degree.in_filtration(_pairs_of_block(run, block, plan, guard))
    guard.confirm(pairs)
    return pairs


@sparing_threads()
def certified_pairing(
    filtration: Filtration,
    dim: int,
    limits: Limits = DEFAULT_LIMITS,
    primes: Sequence[int] = (),
    whole: bool = False,
    window: int | None = None,
    batch: int | None = None,
    simplices: bool = True,
    workers: Workers = ALL_CORES,
) -> Pairing:
    """The pair of each bar of positive length, or the `whole` pairing.

    Without `simplices`, only the values of the pairs are proved, and a caller must show nothing else. For
    checks of this method: `primes` are tried first, and `window` or `batch` forces a route, in steps of about
    that size. Raises `GaveUp` if coefficients are too large for floats to carry, or if the primes are all
    unlucky.
    """
    proved = "simplices" if simplices else "bars"
    run = Run(filtration, dim, limits, "all" if whole else proved, primes, batch, window, workers)
    may_halve = run.proved == "bars" and filtration.count(dim) >= costs.HALVE_FROM
    if may_halve and (axes := mirror_axes(filtration)):
        return pairs_by_parts(
            filtration, dim, axes, lambda part: _pairs_by_blocks(run._replace(filtration=part)), limits
        )
    return _pairs_by_blocks(run)


def seconds_for_cells(filtration: Filtration, dim: int, limits: Limits) -> float | None:
    """The front's estimate for the cells of all bars, or `inf` if it does not fit.

    None if the ends alone would not be much quicker by dissection.
    """
    advice.refuse_a_vast_image(filtration, dim, limits)
    try:
        degree = Degree.whole(filtration, dim)
    except GaveUp:
        return None
    if not costs.suits_dissection(degree):
        return None
    stages = costs.plan_front(degree).stages
    if not limits.has_memory(costs.peak(stages)):
        return math.inf
    ends_alone = costs.plan_dissection(degree, False, limits, ALL_CORES).stages
    return costs.seconds(stages) if 2 * costs.seconds(ends_alone) < costs.seconds(stages) else None


def pairs_of_births(
    filtration: Filtration, dim: int, births: Sequence[int], workers: Workers
) -> dict[int, Pairing] | None:
    """As `pairings_at`."""
    if len(births) == 1 and not workers.scheduler:
        workers = Workers(1)
    degree = Degree.whole(filtration, dim)
    for problem in problems(filtration, dim, degree, with_cells=True):
        with suppress(TooLargeForFloats):
            found = pairings_at(problem, degree.levels, births, workers)
            if found is not None:
                return found
    return None

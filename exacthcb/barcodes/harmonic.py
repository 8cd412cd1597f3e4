"""The harmonic chain barcode: the choice of a method, apart from the methods."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterable, Sequence

from exacthcb.barcodes.bars import Bar, Barcode, bare_bars, bars_of_pairing, empty_above
from exacthcb.barcodes.guards.betti import check_living_bars
from exacthcb.barcodes.methods.catalogue import METHOD_NAMES, METHODS, Job
from exacthcb.barcodes.names import HARMONIC
from exacthcb.barcodes.representatives import HarmonicCycles
from exacthcb.errors import GaveUp, InputError, expect, quote
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.progress import announce, stage
from exacthcb.settings import without_garbage_collection
from exacthcb.topology.filtration import Filtration, expect_filtration
from exacthcb.topology.pairing import Pairing, is_graph
from exacthcb.workers import ALL_CORES, Workers

_REDUCE_UP_TO = 130  # simplices of one degree; past this, rational fill-in costs more than importing SciPy
_VAST = 300_000  # cells; from here on, an image is judged before its boundaries are made


def _choose(filtration: Filtration, degree: int, dims: tuple[int, ...]) -> str:
    """What `auto` runs in one of the degrees that are asked for."""
    if degree == 0 and is_graph(filtration):
        return "union-find"
    # Once one degree has paid for importing SciPy, the others use it too. Degree 0 seldom needs it.
    counting = [dim for dim in dims if dim > 0 or dim == degree]
    if any(filtration.count(dim) > _REDUCE_UP_TO for dim in counting):
        return "certified"
    return "reduction"


def _pairing(job: Job, method: str) -> tuple[Pairing, str]:
    """With the method that gave it."""
    try:
        return METHODS[method].pairing(job), method
    except GaveUp as reason:
        announce(
            f"the method '{method}' gave up in degree {job.dim} ({reason}), so 'reduction' runs, "
            "which can take hours beyond a few hundred simplices"
        )
        return METHODS["reduction"].pairing(job), "reduction"


def _refuse_what_cannot_fit(job: Job) -> None:
    """For a degree of the method "certified", before the time is spent on lower ones."""
    from exacthcb.barcodes.methods.certified import Run, planned

    part = job.part()
    if part.count(job.dim + 1):
        with contextlib.suppress(GaveUp):
            planned(Run(part, job.dim, job.limits, job.proved))


def _chosen_methods(filtration: Filtration, jobs: Sequence[Job], method: str) -> dict[int, str]:
    """For each degree. Whatever is to be refused is refused here, before any work."""
    dims = tuple(job.dim for job in jobs)
    may_be_vast = 1 in dims and filtration.max_degree is None and len(filtration) > _VAST
    if may_be_vast and method in ("auto", "certified"):
        from exacthcb.barcodes.methods.certified.advice import refuse_a_vast_image

        refuse_a_vast_image(filtration, 1, jobs[0].limits)
    chosen = {dim: _choose(filtration, dim, dims) if method == "auto" else method for dim in dims}
    for job in jobs:
        METHODS[chosen[job.dim]].refuse(job)
    for job in [job for job in jobs if chosen[job.dim] == "certified"][1:]:
        _refuse_what_cannot_fit(job)
    return chosen


def whole_pairing(filtration: Filtration, dim: int, limits: Limits = DEFAULT_LIMITS) -> Pairing:
    """The harmonic pairing of every positive simplex, with the bars of length zero."""
    return _pairing(Job(filtration, dim, limits, "all", ALL_CORES), _choose(filtration, dim, (dim,)))[0]


def harmonic_barcode(
    filtration: Filtration,
    dim: int | Iterable[int] | None = None,
    method: str = "auto",
    *,
    limits: Limits = DEFAULT_LIMITS,
    simplices: bool = True,
    jobs: int = -1,
    scheduler: str | None = None,
) -> Barcode:
    """The harmonic chain barcode: the spans of a basis of cycles that stay harmonic as long as possible.

    Each bar has its birth and death simplices, and a representative that is computed on demand.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    dim : int or iterable of int, optional
        The degrees; by default all.
    method : str, default "auto"
        "definition", "paper", "reduction", "sweep", "certified", "union-find" (degree 0), or "auto" for the
        cheapest. All are exact and give the same bars. The first two find only the intervals. Their bars take
        the simplices from "reduction", which runs too, and whose intervals must be the same.
    limits : Limits, optional
        Bounds on size and work.
    simplices : bool, default True
        With False, the bars have no simplices and no representatives. Where many values are tied, as in an
        image, their ends alone are much quicker to prove.
    jobs : int, default -1
        How many processes may share a long search; -1 means all cores. A smooth mesh uses only one.
    scheduler : str, optional
        The address of a Dask cluster to use in their place. The bars are the same on any number of workers.

    Returns
    -------
    Barcode

    Raises
    ------
    InputError
        If a degree is negative, or above the filtration's `max_degree`.
    LimitError
        If the method would need too much work or memory.
    SelfCheckError
        If the run's check of its own work fails, which would be a bug.

    Notes
    -----
    See Definition 4 and Section 5.4 of the paper. docs/learn/mathematics.md describes the methods.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.harmonic_barcode(hcb.example("book"), dim=1).intervals()
    [<Span [9, 16)>, <Span [11, 18)>, <Span [13, 17)>, <Span [15, 19)>]
    """
    if method not in METHOD_NAMES:
        raise InputError(f"the method is one of {', '.join(METHOD_NAMES)}, not {quote(method)}")
    expect_filtration(filtration)
    expect(limits, Limits, "Limits")
    dims = filtration.degrees(dim)
    return barcode_in_degrees(
        filtration, dims, method, limits, () if simplices else dims, Workers(jobs, scheduler)
    )


@stage("computing the harmonic barcode")
@without_garbage_collection()
def barcode_in_degrees(
    filtration: Filtration,
    dims: tuple[int, ...],
    method: str,
    limits: Limits,
    bare: Collection[int],
    workers: Workers,
) -> Barcode:
    """In the `bare` degrees, the bars have only their ends."""
    workers.check()
    jobs = [Job(filtration, dim, limits, "bars" if dim in bare else "simplices", workers) for dim in dims]
    methods = _chosen_methods(filtration, jobs, method)
    bars: list[Bar] = []
    for job in jobs:
        pairing, methods[job.dim] = _pairing(job, methods[job.dim])
        part = job.part()
        check_living_bars(part, job.dim, pairing)
        if job.dim in bare:
            bars += bare_bars(part, job.dim, pairing)
        else:
            bars += bars_of_pairing(
                part, job.dim, pairing, HarmonicCycles(filtration, job.dim, pairing, limits)
            )
    return Barcode(tuple(bars), dims, HARMONIC, methods, empty_above=empty_above(filtration))

"""The harmonic chain barcode: the choice of a method, apart from the methods."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterable

from exacthcb.barcodes.bars import Bar, Barcode, bare_bars, bars_of_pairing, empty_above
from exacthcb.barcodes.guards.betti import check_living_bars
from exacthcb.barcodes.methods.definition import definition_intervals
from exacthcb.barcodes.methods.paper import paper_intervals
from exacthcb.barcodes.methods.reduction import reduction_pairing
from exacthcb.barcodes.methods.sweep import sweep_pairing
from exacthcb.barcodes.names import HARMONIC
from exacthcb.barcodes.representatives import HarmonicCycles
from exacthcb.errors import InputError, expect, quote
from exacthcb.hodge.ranks import relevant_values
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.progress import announce, stage
from exacthcb.settings import without_garbage_collection
from exacthcb.topology.filtration import Filtration, expect_filtration, facet_positions
from exacthcb.topology.pairing import Pairing, is_graph, merge_components, ordinary_pairing
from exacthcb.workers import ALL_CORES, Workers

METHODS = ("auto", "definition", "paper", "reduction", "certified", "union-find", "sweep")
_FROM_RANKS = {"definition": definition_intervals, "paper": paper_intervals}
_REDUCE_UP_TO = 130  # simplices of one degree; past this, rational fill-in costs more than importing SciPy
_VAST = 300_000  # cells; from here on, an image is judged before its boundaries are made


def check_work(
    filtration: Filtration, dim: int, method: str, limits: Limits, advice: str, repeats: int = 1
) -> None:
    """Refuse an input on which dense algebra at every value would take hours."""
    size = filtration.count(dim)
    per_value = repeats * size**2 * max(size, filtration.count(dim + 1) // 8)
    work = per_value * (1 if per_value > limits.max_work else len(relevant_values(filtration, dim)))
    what = f"degree {dim} is far beyond the method '{method}': {size:,} simplices need about {{}} steps"
    limits.check("max_work", work, what, advice)


def _choose(filtration: Filtration, degree: int, dims: tuple[int, ...]) -> str:
    """What `auto` runs in one of the degrees asked for."""
    if degree == 0 and is_graph(filtration):
        return "union-find"
    heavy = any(filtration.count(dim) > _REDUCE_UP_TO for dim in dims if dim or not degree)
    return "certified" if heavy else "reduction"


def _pairing(
    filtration: Filtration,
    dim: int,
    method: str,
    limits: Limits,
    whole: bool = False,
    simplices: bool = True,
    workers: Workers = ALL_CORES,
) -> tuple[Pairing, str]:
    if method == "union-find":
        # Of two components, the one whose youngest vertex is older dies.
        return merge_components(filtration.count(0), facet_positions(filtration, 1), max), method
    if method == "sweep":
        what = (
            f"degree {dim} is far beyond the method 'sweep': {filtration.count(dim):,} simplices need "
            f"about {{}} steps"
        )
        limits.check("max_work", filtration.count(dim) ** 4 // 8, what, "use --method auto")
        return sweep_pairing(filtration, dim), method
    if method == "certified":
        if not filtration.count(dim + 1):  # nothing dies, so there is nothing to pair or to prove
            return ordinary_pairing(filtration, dim), method
        from exacthcb.algebra.modular.residues import GaveUp
        from exacthcb.barcodes.methods.certified import certified_pairing

        try:
            pairing = certified_pairing(
                filtration, dim, limits, whole=whole, simplices=simplices, workers=workers
            )
            return pairing, method
        except GaveUp as reason:
            announce(
                f"the method 'certified' gave up in degree {dim} ({reason}), so 'reduction' runs, "
                "which can take hours beyond a few hundred simplices"
            )
            method = "reduction"
    return reduction_pairing(filtration, dim), method


def _refuse_what_cannot_fit(filtration: Filtration, dim: int, limits: Limits, simplices: bool) -> None:
    """For a degree of the method "certified", before the time is spent on lower ones."""
    from exacthcb.algebra.modular.residues import GaveUp
    from exacthcb.barcodes.methods.certified import Run, planned

    part = filtration.thinned(dim)
    if part.count(dim + 1):
        with contextlib.suppress(GaveUp):
            planned(Run(part, dim, limits, "simplices" if simplices else "bars"))


def whole_pairing(filtration: Filtration, dim: int, limits: Limits = DEFAULT_LIMITS) -> Pairing:
    """The harmonic pairing of every positive simplex, with the bars of length zero."""
    return _pairing(filtration, dim, _choose(filtration, dim, (dim,)), limits, whole=True)[0]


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
        cheapest. All are exact and give the same bars. The first two find intervals only, so their bars
        take the simplices from "reduction", once the two have been seen to agree.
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
    if method not in METHODS:
        raise InputError(f"the method is one of {', '.join(METHODS)}, not {quote(method)}")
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
    if (
        1 in dims
        and method in ("auto", "certified")
        and filtration.max_degree is None
        and len(filtration) > _VAST
    ):
        from exacthcb.barcodes.methods.certified.advice import refuse_a_vast_image

        refuse_a_vast_image(filtration, 1, limits)
    if method == "union-find" and any(dims):
        raise InputError("the method 'union-find' computes degree 0 only; ask for that with --dim 0")
    if method == "union-find" and not is_graph(filtration):
        raise InputError("the method 'union-find' needs every edge's boundary to be one vertex less another")
    if method in _FROM_RANKS:
        for degree in dims:
            check_work(filtration, degree, method, limits, "use --method auto")
    methods = {degree: _choose(filtration, degree, dims) if method == "auto" else method for degree in dims}
    for degree in [d for d in dims if methods[d] == "certified"][1:]:
        _refuse_what_cannot_fit(filtration, degree, limits, degree not in bare)
    bars: list[Bar] = []
    for degree in dims:
        intervals = _FROM_RANKS[method](filtration, degree, limits) if method in _FROM_RANKS else None
        part, simplices = filtration.thinned(degree), degree not in bare
        pairing, methods[degree] = _pairing(
            part, degree, methods[degree], limits, simplices=simplices, workers=workers
        )
        check_living_bars(part, degree, pairing)
        cycle = HarmonicCycles(filtration, degree, pairing, limits)
        found = (
            bars_of_pairing(part, degree, pairing, cycle) if simplices else bare_bars(part, degree, pairing)
        )
        if intervals is not None and intervals != [bar.span for bar in found]:
            raise AssertionError(
                f"'{method}' and 'reduction' disagree in degree {degree}; please report this"
            )
        bars += found
    return Barcode(tuple(bars), dims, HARMONIC, methods, empty_above=empty_above(filtration))

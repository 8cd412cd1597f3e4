"""Every method, in one table. Each is imported only when it runs, so that `--help` loads none of them."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from exacthcb.errors import InputError, SelfCheckError
from exacthcb.limits import Limits
from exacthcb.messages import option

if TYPE_CHECKING:
    from exacthcb.hodge.spans import Span
    from exacthcb.topology.filtration import Filtration, Matrices
    from exacthcb.topology.pairing import Pairing
    from exacthcb.workers import Workers

_USE_AUTO = "use " + option("method", "auto")


class Job(NamedTuple):
    """One degree of one filtration.

    `proved` is "all" for the simplices of every bar, "simplices" for those of the bars of positive length, or
    "bars" for the ends of these alone. A method may always give more.
    """

    filtration: Filtration
    dim: int
    limits: Limits
    proved: str
    workers: Workers

    def part(self) -> Filtration:
        """The cells that matter. A pairing names them by their places here."""
        return self.filtration if self.proved == "all" else self.filtration.thinned(self.dim)

    def matrices(self) -> Matrices:
        from exacthcb.topology.filtration import matrices

        return matrices(self.part(), self.dim)


class Method(NamedTuple):
    """`refuse` raises an error for a job that this method cannot do."""

    pairing: Callable[[Job], Pairing]
    refuse: Callable[[Job], None] = lambda job: None


def _reduction(job: Job) -> Pairing:
    from exacthcb.barcodes.methods.reduction import reduction_pairing

    return reduction_pairing(job.matrices())


def _agreeing_reduction(job: Job, method: str, intervals: list[Span]) -> Pairing:
    """For a method that finds no simplices."""
    from exacthcb.barcodes.bars import bare_bars

    pairing = _reduction(job)
    if [bar.span for bar in bare_bars(job.part(), job.dim, pairing)] != intervals:
        raise SelfCheckError.because(f"'{method}' and 'reduction' disagree in degree {job.dim}")
    return pairing


def _definition(job: Job) -> Pairing:
    from exacthcb.barcodes.methods.definition import definition_intervals

    return _agreeing_reduction(job, "definition", definition_intervals(job.filtration, job.dim, job.limits))


def _paper(job: Job) -> Pairing:
    from exacthcb.barcodes.methods.paper import paper_intervals

    return _agreeing_reduction(job, "paper", paper_intervals(job.filtration, job.dim, job.limits))


def check_work(
    filtration: Filtration, dim: int, method: str, limits: Limits, advice: str = _USE_AUTO, repeats: int = 1
) -> None:
    """Refuse an input on which dense algebra at every value would take hours."""
    from exacthcb.hodge.ranks import relevant_values

    size = filtration.count(dim)
    per_value = repeats * size**2 * max(size, filtration.count(dim + 1) // 8)
    work = per_value * (1 if per_value > limits.max_work else len(relevant_values(filtration, dim)))
    what = f"degree {dim} is far beyond the method '{method}': {size:,} simplices need about {{}} steps"
    limits.check("max_work", work, what, advice)


def _sweep(job: Job) -> Pairing:
    from exacthcb.barcodes.methods.sweep import sweep_pairing

    return sweep_pairing(job.matrices())


def _refuse_a_long_sweep(job: Job) -> None:
    size = job.part().count(job.dim)
    what = f"degree {job.dim} is far beyond the method 'sweep': {size:,} simplices need about {{}} steps"
    job.limits.check("max_work", size**4 // 8, what, _USE_AUTO)


def _certified(job: Job) -> Pairing:
    from exacthcb.topology.pairing import ordinary_pairing

    part = job.part()
    if not part.count(job.dim + 1):  # nothing dies, so there is nothing to pair or to prove
        return ordinary_pairing(part, job.dim)
    from exacthcb.barcodes.methods.certified import certified_pairing

    whole, simplices = job.proved == "all", job.proved != "bars"
    return certified_pairing(part, job.dim, job.limits, whole=whole, simplices=simplices, workers=job.workers)


def _union_find(job: Job) -> Pairing:
    """Of two components, the one whose youngest vertex is older dies."""
    from exacthcb.topology.pairing import merge_components

    given = job.matrices()
    return merge_components(len(given.levels), given.coface_boundaries, max)


def _refuse_all_but_graphs(job: Job) -> None:
    from exacthcb.topology.pairing import is_graph

    if job.dim:
        raise InputError(
            "the method 'union-find' computes degree 0 only; ask for that with " + option("dim", 0)
        )
    if not is_graph(job.filtration):
        raise InputError("the method 'union-find' needs every edge's boundary to be one vertex less another")


METHODS = {
    "definition": Method(
        _definition, lambda job: check_work(job.filtration, job.dim, "definition", job.limits)
    ),
    "paper": Method(_paper, lambda job: check_work(job.filtration, job.dim, "paper", job.limits)),
    "reduction": Method(_reduction),
    "sweep": Method(_sweep, _refuse_a_long_sweep),
    "certified": Method(_certified),
    "union-find": Method(_union_find, _refuse_all_but_graphs),
}
METHOD_NAMES = ("auto", *METHODS)

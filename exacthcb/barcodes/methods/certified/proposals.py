"""Proposals of the cells on which a cycle lies. They are not trusted: only `UnprovedBars` can close a bar.

The modular cycle is traced back through the steps of the search. Its coefficients can vanish by symmetry,
or modulo q by chance. So its support is widened by the cells that add few equations, and if that fails, the
search is repeated modulo another prime.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from exacthcb.algebra.modular.residues import Indices, centre, minus_product, residue_product
from exacthcb.algebra.modular.samples import Samples
from exacthcb.algebra.modular.threads import one_ahead
from exacthcb.algebra.modular.weights import residues_of
from exacthcb.barcodes.methods.certified.costs import NEAR_SURFACE, share_of_branches
from exacthcb.barcodes.methods.certified.counting import UnprovedBars
from exacthcb.barcodes.methods.certified.degree import Degree
from exacthcb.barcodes.methods.certified.front import LARGEST_BATCH, Step
from exacthcb.barcodes.methods.certified.relations import Proposer
from exacthcb.progress import track
from exacthcb.topology.pairing import Pairing

SMALL, MEDIUM, LARGE = 100, 1500, 6000  # unknowns
FEW, MANY = 10, 20  # bars
_BYTES = 1 << 26  # of the cycles that are recovered together
_SAMPLES = 16  # bars
_BARS = 512  # that are traced together, at most


def _undone(step: Step, factors: Any, dying: Indices, q: int) -> Any:
    """Combinations of the columns after a step, and some cycles that died in it, from the columns before.

    The rows of the result are for the columns before the step, and then for the simplices that entered.
    """
    traced = factors.shape[1]
    dead = np.zeros((len(step.dead), traced))
    used = np.flatnonzero(factors.any(axis=1))
    for start in range(0, len(used), LARGEST_BATCH):
        some = used[start : start + LARGEST_BATCH]
        dead = minus_product(dead, step.cleared.take(some, axis=1).astype(np.float64), factors[some], q)
    kept = np.delete(np.arange(step.entering.shape[0]), step.dead)[used]
    before = np.zeros((len(used) + len(dead), traced + len(dying)))
    before[: len(used), :traced] = factors[used]
    before[len(used) :, :traced] = dead
    before[len(used) :, traced:] = step.at_death[:, dying]
    making = step.entering[np.concatenate([kept, step.dead])].T.tocsr()
    return residue_product(making, before, q)


def _traced_back(steps: Sequence[Step], births: Indices, q: int, dtype: Any) -> Any:
    """For each of these bars, its modular cycle; or as booleans, which simplices that uses."""
    count = steps[-1].stop
    cycles, place = np.zeros((len(births), count), dtype), np.full(count, -1)
    place[births] = np.arange(len(births))
    endless = np.flatnonzero(place[steps[-1].living] >= 0)
    bars = place[steps[-1].living[endless]]  # those that are being traced
    width = steps[-1].entering.shape[0] - len(steps[-1].dead)
    factors = np.zeros((width, len(bars)))
    factors[width - len(steps[-1].living) + endless, np.arange(len(bars))] = 1
    for step in reversed(steps):
        dying = np.flatnonzero(place[step.births] >= 0)
        old = step.entering.shape[1] - (step.stop - step.start)
        if not len(bars) + len(dying):
            factors = np.zeros((old, 0))
            continue
        factors = _undone(step, factors, dying, q)
        bars = np.concatenate([bars, place[step.births[dying]]])
        cycles[bars, step.start : step.stop] = factors[old:].astype(dtype).T
        factors = factors[:old]
        if not (going := factors.any(axis=0)).all():
            bars, factors = bars[going], factors.compress(going, axis=1)
    return cycles


def cycles(steps: Sequence[Step], bars: UnprovedBars, q: int, dtype: Any) -> Iterator[tuple[int, Any]]:
    """Each unproved bar with its modular cycle, in numbers of this type."""
    births = np.array(sorted(bars.left), np.intp)
    births = births[np.argsort(bars.death[births], kind="stable")]
    size = int(np.clip(_BYTES // (np.dtype(dtype).itemsize * len(bars.death)), 1, _BARS))
    chunks = [births[start : start + size] for start in range(0, len(births), size)]
    traced = one_ahead(lambda chunk: _traced_back(steps, chunk, q, dtype), chunks)
    for chunk, own in zip(chunks, traced, strict=True):
        yield from zip(chunk.tolist(), own, strict=True)


def samples(steps: Sequence[Step], degree: Degree, pairs: Pairing, q: int) -> Samples:
    """For the guard: the cycles of some bars of positive length, divided by their weights."""
    lasting = [s for s, c in pairs.items() if c is None or degree.levels[s] < degree.coface_levels[c]]
    births = np.sort(np.random.default_rng(0).permutation(np.array(lasting, np.intp))[:_SAMPLES])
    found = _traced_back(steps, births, q, np.float64).T
    return Samples(centre(found * residues_of(degree.lengths, q)[:, None], q) if degree.lengths else found, q)


def _close_by_support(bars: UnprovedBars, birth: int, support: Any, proposer: Proposer) -> bool:
    """The cheapest proof first."""
    system = bars.system(birth, support)
    if bars.close_by_counting(system, proposer.all_together):
        return True
    if len(system.cells) < SMALL:
        return bars.close_by_solving(system)
    for equations in (proposer.faces, proposer.faces + bars.death[birth]):
        wide = bars.system(birth, proposer.widened(system, equations))
        if bars.close_by_counting(wide, proposer.by_components):
            return True
    near = bars.system(birth, proposer.widened(system, proposer.faces + bars.death[birth], most=2))
    return bars.close_by_counting(bars.system(birth, proposer.peeled(near, system)), proposer.by_components)


def _close_by_coefficients(bars: UnprovedBars, birth: int, cycle: Any, proposer: Proposer) -> bool:
    """A symmetry of the input gives cycles that no count of single cells foresees."""
    if proposer.coincidences and _close_by_support(bars, birth, cycle != 0, proposer):
        return True
    system = bars.system(birth, cycle != 0)
    merged = bars.merged(system, proposer.groups(system, cycle))
    if bars.close_by_counting(merged, proposer.folded(system)):
        return True
    if len(merged.cells) < MEDIUM:
        return bars.close_by_solving(merged)
    wide = bars.system(birth, proposer.widened(system, proposer.faces + bars.death[birth]))
    if 3 * len(merged.cells) < 2 * len(system.cells):
        wide = merged
    if bars.close_by_counting(wide, proposer.by_elimination):
        return True
    return len(merged.cells) < LARGE and bars.close_by_solving(merged)


def _close_each(
    bars: UnprovedBars,
    found: Iterator[tuple[int, Any]],
    close: Callable[..., bool],
    proposer: Proposer,
    most: float,
) -> bool:
    """False as soon as more than so many bars are left unproved."""
    failures = 0
    for birth, cycle in track(found, "proving the pairing", len(bars.left)):
        failures += not close(bars, birth, cycle, proposer)
        if failures > most:
            return False
    return True


def close_by_cycles(bars: UnprovedBars, steps: Sequence[Step], q: int) -> bool:
    """Whether so few bars are left that another prime is worth a try. If not, it may stop early."""
    if not bars.left:
        return True
    proposer = Proposer(bars.degree, q)
    most = math.inf if share_of_branches(bars.degree) < NEAR_SURFACE else MANY
    if not _close_each(bars, cycles(steps, bars, q, bool), _close_by_support, proposer, most):
        return False
    return _close_each(bars, cycles(steps, bars, q, np.float32), _close_by_coefficients, proposer, FEW)

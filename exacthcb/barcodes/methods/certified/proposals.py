"""Proposals of the cells on which a cycle lies. They are not trusted: only `OpenBars` can close a bar."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from exacthcb.algebra.modular.residues import (
    Indices,
    UnluckyPrime,
    centre,
    product,
    residue_product,
    usable_primes,
)
from exacthcb.barcodes.methods.certified.counting import OpenBars
from exacthcb.barcodes.methods.certified.front import LARGEST_BATCH, Step
from exacthcb.barcodes.methods.certified.relations import Proposer, support_modulo
from exacthcb.progress import track

SMALL, MEDIUM, LARGE = 100, 1500, 6000  # cells of a support
FEW = 20  # bars
_ENTRIES = 1 << 27  # of the supports that are recovered together


def _traced_back(steps: Sequence[Step], births: Indices, count: int, q: int) -> Any:
    """For each of these bars, which of the `count` simplices its modular cycle uses."""
    uses, place = np.zeros((len(births), count), bool), np.full(count, -1)
    place[births] = np.arange(len(births))
    endless = steps[-1].living
    bars = place[endless][place[endless] >= 0]  # those that are being traced
    width = steps[-1].entering.shape[0] - len(steps[-1].dead)
    factors = np.zeros((width, len(bars)))
    factors[width - len(endless) + np.flatnonzero(place[endless] >= 0), np.arange(len(bars))] = 1
    for step in reversed(steps):
        dying = np.flatnonzero(place[step.births] >= 0)
        if not len(bars) + len(dying):
            factors = np.zeros((step.entering.shape[1] - step.stop + step.start, 0))
            continue
        before = np.zeros((step.entering.shape[0], len(bars) + len(dying)))
        before[np.delete(np.arange(len(before)), step.dead), : len(bars)] = factors
        used = np.flatnonzero(factors.any(axis=1))
        for start in range(0, len(used), 1024):
            some = used[start : start + 1024]
            before[step.dead, : len(bars)] -= product(
                step.cleared[:, some].astype(np.float64), factors[some], q
            )
        before[step.dead, len(bars) :] = step.at_death[:, dying]
        bars = np.concatenate([bars, place[step.births[dying]]])
        factors = residue_product(step.entering.T.tocsr(), centre(before, q), q)
        old = len(factors) - (step.stop - step.start)
        uses[bars, step.start : step.stop] = factors[old:].T != 0
        going = factors[:old].any(axis=0)
        bars, factors = bars[going], factors[:old].compress(going, axis=1)
    return uses


def supports(steps: Sequence[Step], bars: OpenBars, q: int) -> Iterator[tuple[int, Indices]]:
    """Each open bar with the support of its modular cycle."""
    births, count = np.array(sorted(bars.left), np.intp), len(bars.death)
    births = births[np.argsort(bars.death[births], kind="stable")]
    size = max(1, min(2048, _ENTRIES // (count + 1)))
    for start in range(0, len(births), size):
        some = births[start : start + size]
        yield from zip(some.tolist(), map(np.flatnonzero, _traced_back(steps, some, count, q)), strict=True)


def _close(bars: OpenBars, birth: int, cells: Indices, proposer: Proposer) -> bool:
    """The cheapest proof first."""
    if bars.close_by_counting(birth, cells, proposer.all_together):
        return True
    if len(cells) < SMALL:
        return bars.close_by_solving(birth, cells)
    for equations in (proposer.faces, proposer.faces + bars.death[birth]):
        wide = proposer.widened(cells, equations)
        if bars.close_by_counting(birth, wide, proposer.by_components):
            return True
    if not proposer.is_surface:
        # Relations are then many, and beyond a few small bars the windows are quicker.
        return len(bars.left) <= FEW and len(cells) < MEDIUM and bars.close_by_solving(birth, cells)
    if len(cells) > MEDIUM and bars.close_by_counting(birth, wide, proposer.by_elimination):
        return True
    return len(cells) < LARGE and bars.close_by_solving(birth, cells)


def close_by_supports(bars: OpenBars, steps: Sequence[Step], q: int) -> None:
    """It stops at the first bar that it cannot close, since the windows then do everything again."""
    if not bars.left:
        return
    proposer = Proposer(bars.degree, q)
    for birth, cells in track(supports(steps, bars, q), "proving the pairing", len(bars.left)):
        if _close(bars, birth, cells, proposer):
            continue
        if not proposer.is_surface:
            return
        # Among so many coefficients, some vanish modulo q by chance, and the support then lacks their cells.
        other = next(prime for prime in usable_primes(LARGEST_BATCH) if prime != q)
        again = support_modulo(bars.degree, bars.system(birth, np.arange(birth + 1)), other)
        if again is None:
            raise UnluckyPrime("a bar has no cycle modulo another prime")
        if not _close(bars, birth, again, proposer):
            return

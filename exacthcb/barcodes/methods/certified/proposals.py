"""Proposals for the proof by counting. Nothing here is trusted: it can close a bar only through `OpenBars`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy.sparse import bmat, csr_array
from scipy.sparse.csgraph import connected_components

from exacthcb.algebra.modular.residues import Indices, Sparse, centre, product, residue_product
from exacthcb.barcodes.methods.certified.counting import OpenBars
from exacthcb.barcodes.methods.certified.degree import Degree
from exacthcb.barcodes.methods.certified.front import Step
from exacthcb.progress import track

SOLVE_UP_TO = 6000  # cells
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


def _orientation(matrix: Sparse) -> Any:
    """Signs for the rows, under which most columns of two entries sum to zero."""
    columns = matrix.tocsc()
    pairs = columns.indptr[:-1][np.diff(columns.indptr) == 2]
    first, second, size = columns.indices[pairs], columns.indices[pairs + 1], matrix.shape[0]
    flips = size * (columns.data[pairs] * columns.data[pairs + 1] > 0)
    ends = np.concatenate([first, first + size]), np.concatenate([second + flips, second + size - flips])
    _, sheet = connected_components(
        csr_array((np.ones(2 * len(pairs)), ends), (2 * size, 2 * size)), directed=False
    )
    return np.where(sheet[:size] <= sheet[size:], 1, -1)


class _Relations:
    """On a surface, each redundant equation is the sum over a connected set of faces, or of oriented cofaces."""

    def __init__(self, degree: Degree) -> None:
        self.faces = degree.boundaries.shape[1]
        self.signs = np.concatenate([_orientation(degree.boundaries.T), _orientation(degree.coboundaries)])

    def all_together(self, matrix: Sparse, rows: Indices) -> tuple[Indices, Any]:
        return np.zeros(len(rows), np.intp), self.signs[rows]

    def by_components(self, matrix: Sparse, rows: Indices) -> tuple[Indices, Any]:
        entries = matrix.tocoo()
        unknowns = 2 * entries.col + (entries.row >= self.faces)
        graph = csr_array(
            (entries.data, (np.searchsorted(rows, entries.row), unknowns)), (len(rows), 2 * matrix.shape[1])
        )
        _, component = connected_components(bmat([[None, graph], [graph.T, None]]), directed=False)
        return component[: len(rows)], self.signs[rows]


def _widened(incidence: Sparse, cells: Indices) -> Indices:
    """With every simplex whose faces the cells all have. Symmetry can leave such a simplex out of a support."""
    lacks = np.ones(incidence.shape[1])
    lacks[incidence[cells].indices] = 0
    return np.flatnonzero(incidence @ lacks == 0)


def close_by_supports(bars: OpenBars, steps: Sequence[Step], q: int) -> None:
    """The cheapest proof first. It stops at a bar that is too large to solve for, since all is then in vain."""
    if not bars.left:
        return
    relations, incidence = _Relations(bars.degree), abs(bars.degree.boundaries)
    for birth, cells in track(supports(steps, bars, q), "proving the pairing", len(bars.left)):
        if bars.close_by_counting(birth, cells, relations.all_together):
            continue
        if len(cells) < 100 and bars.close_by_solving(birth, cells):
            continue
        wide = _widened(incidence, cells)
        if any(bars.close_by_counting(birth, some, relations.by_components) for some in (wide, cells)):
            continue
        if len(cells) > SOLVE_UP_TO or not bars.close_by_solving(birth, cells):
            return

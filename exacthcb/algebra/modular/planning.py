"""Which open cells to prove first, and how. Nothing here is trusted: it can only call `OpenCells.close`.

Most cells are zero for a local reason, so that their row or their column has a combination with
small fractions. A few digits reveal the common denominator, and scaled by it the proof ends at once.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from exacthcb.algebra.modular.lifting import Lifting, PivotSystem
from exacthcb.algebra.modular.open_cells import COLUMNS, ROWS, OpenCells
from exacthcb.algebra.modular.residues import Indices

BATCH = 192  # lines lifted together
_PROBES = 4  # sums of a solution's entries, whose denominators stand in for those of all the entries
_SPARE_FACTORS = 720  # that those sums may all have lost


def _batches(cells: OpenCells, side: int) -> Iterator[tuple[Indices, Indices]]:
    """The open lines with their heights, those of like height together."""
    lines = cells.lines(side)
    heights = cells.heights(side, lines)
    order = np.argsort(heights, kind="stable")
    size = min(BATCH, 1 + 2**22 // int(heights.max()))
    for part in np.array_split(order, math.ceil(len(order) / size)):
        yield lines[part], heights[part]


def _denominator(residues: list[int], modulus: int) -> int:
    """A small d that makes each residue small, by rational reconstruction; 0 if there is none."""
    bound, common = math.isqrt(modulus) // 4, 1
    for residue in residues:
        previous, remainder, before, factor = modulus, residue * common % modulus, 0, 1
        while remainder > bound:
            quotient, rest = divmod(previous, remainder)
            previous, remainder, before, factor = remainder, rest, factor, before - quotient * factor
        common *= abs(factor)
        if common > bound:
            return 0
    return common


def _denominators(system: PivotSystem, lines: Indices, heights: Indices, digits: int) -> list[int]:
    lifting = Lifting(system, lines, heights, [1] * len(lines))
    places = np.arange(lifting.pivot_columns.shape[1])
    probes = np.array(
        [(places * (places + 2 * k + 1) // (k + 3)) % (5 + 2 * k) - k - 2 for k in range(_PROBES)]
    )
    sums = np.zeros((_PROBES, len(lines)), dtype=object)
    for k in range(digits):
        sums += (probes @ lifting.next_digit()).astype(np.int64).astype(object) * system.q**k
    return [_denominator(residues, system.q**digits) for residues in sums.T.tolist()]


def _try_small(cells: OpenCells, side: int, digits: int) -> None:
    system = cells.system(side)
    for lines, heights in _batches(cells, side):
        found = [d * _SPARE_FACTORS for d in _denominators(system, lines, heights, digits)]
        if chosen := [i for i, scale in enumerate(found) if scale % system.q]:
            cells.close(side, lines[chosen], [found[i] for i in chosen], digits // 2 + 2)


def close_cheaply(cells: OpenCells) -> None:
    """Spend ever more digits on whichever side is the cheaper to try, until its bound is as near."""
    digits = {COLUMNS: 2, ROWS: 2}
    while len(cells.lines(COLUMNS)):
        side = min(digits, key=lambda side: len(cells.lines(side)) * digits[side])
        system = cells.system(side)
        bound = system.log_lengths[system.square_columns].sum() / 64 / math.log2(system.q)
        if LOG:
            print("   ", side, digits[side], len(cells.lines(0)), len(cells.lines(1)), int(bound))
        if 4 * digits[side] > bound:
            for lines, _ in _batches(cells, side):
                cells.close(side, lines, [1] * len(lines))
        else:
            _try_small(cells, side, digits[side])
            digits[side] *= 3


import os

LOG = os.environ.get("LOG")

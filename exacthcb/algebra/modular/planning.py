"""Whether to prove each open cell by its column or by its row. Nothing here is trusted.

It changes what is open only through `OpenCells.close`, and whatever it leaves is proved afterwards.
"""

from __future__ import annotations

import math

import numpy as np

from exacthcb.algebra.modular.lifting import Lifting, Logs, MinorBound
from exacthcb.algebra.modular.open_cells import COLUMNS, ROWS, OpenCells
from exacthcb.algebra.modular.residues import Indices

BATCH = 256  # lines lifted together
BOTH_SIDES_ABOVE = 3  # pricing the other side pays if the first costs this many digits for each of its lines


def _batches(cells: OpenCells, side: int, lines: Indices) -> list[Indices]:
    size = min(BATCH, 1 + 2**22 // int(cells.cells[1 - side].max() + 1))
    return np.array_split(lines, math.ceil(len(lines) / size))


def _prices(cells: OpenCells, side: int, lines: Indices) -> Logs:
    """About how many digits each line will take, judged by its first."""
    system, prices = cells.system(side), np.zeros(lines.max() + 1, np.int64)
    for batch in _batches(cells, side, lines):
        lifting = Lifting(system, batch, cells.heights(side, batch))
        digits = MinorBound(system, batch, lifting.next_digit()).digits_enough(system.q)
        prices[batch] = np.where(lifting.residual.any(axis=0), digits, 1)
    return prices


def _cover(cells: Indices, prices: dict[int, Logs], bias: float) -> dict[int, Indices]:
    """Columns and rows that hold every cell: greedily by cells for the price, less the needless."""
    chosen = {side: np.zeros(len(prices[side]), dtype=bool) for side in prices}
    left = cells
    while left.size:
        worth = {s: np.bincount(left[s], minlength=len(prices[s])) / prices[s].clip(min=1) for s in prices}
        worth[ROWS] *= bias
        side = int(worth[ROWS].max() > worth[COLUMNS].max())
        chosen[side] |= worth[side] >= 0.8 * worth[1 - side].max()
        left = left[:, ~chosen[side][left[side]]]
    cover = {}
    for side in (COLUMNS, ROWS):
        cover[side] = np.unique(cells[side, ~chosen[1 - side][cells[1 - side]]])
        chosen[side] = np.isin(np.arange(len(prices[side])), cover[side])
    return cover


def close_cheaply(cells: OpenCells) -> None:
    if not cells:
        return
    lines = {side: np.unique(cells.cells[side]) for side in (COLUMNS, ROWS)}
    first = min(lines, key=lambda side: len(lines[side]))
    prices, cover = {first: _prices(cells, first, lines[first])}, {first: lines[first]}
    if prices[first].sum() > BOTH_SIDES_ABOVE * (len(lines[1 - first]) + 50):
        prices[1 - first] = _prices(cells, 1 - first, lines[1 - first])
        covers = (_cover(cells.cells, prices, bias) for bias in (0.3, 0.6, 1, 1.7, 3))
        cover = min(covers, key=lambda lines: sum(int(prices[side][lines[side]].sum()) for side in lines))
    for side, chosen in cover.items():
        if len(chosen):
            for batch in _batches(cells, side, chosen[np.argsort(prices[side][chosen])]):
                cells.close(side, batch)

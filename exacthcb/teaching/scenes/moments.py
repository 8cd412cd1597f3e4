"""A bar at one time: which cycle is drawn for it, and the cells at which it is born and dies."""

from __future__ import annotations

from typing import NamedTuple

from exacthcb.barcodes.bars import Bar
from exacthcb.barcodes.basu_cox import BasuCoxBar
from exacthcb.teaching.scenes import palette
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import AnyCell, name


class BarEnd(NamedTuple):
    """The cell that starts or ends a bar, and how it is marked."""

    cell: AnyCell
    words: str
    colour: str
    symbol: str  # as Matplotlib names it


def ends_of(bar: Bar) -> list[BarEnd]:
    ends = []
    if bar.birth_simplex:
        ends.append(BarEnd(bar.birth_simplex, f"born with {name(bar.birth_simplex)}", palette.BIRTH, "o"))
    if bar.death_simplex:
        ends.append(BarEnd(bar.death_simplex, f"ended by {name(bar.death_simplex)}", palette.DEATH, "X"))
    return ends


def levels_of(filtration: Filtration, bar: Bar) -> range:
    """Those at which the bar is alive."""
    stop = filtration.level(None) + 1 if isinstance(bar.death, float) else filtration.level(bar.death)
    return range(filtration.level(bar.birth), stop)


def level_to_show(filtration: Filtration, bar: Bar) -> int:
    """The last at which the bar's own cycle is harmonic; for Basu and Cox's, that of its birth."""
    alive = levels_of(filtration, bar)
    return alive.start if isinstance(bar, BasuCoxBar) else alive.stop - 1

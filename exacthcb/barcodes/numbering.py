"""The numbers by which a user names bars.

Each degree numbers its bars from 1, so a bar has the same number whichever degrees are computed. Where
several degrees are shown, bar 124 of degree 1 is written `1:124`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from exacthcb.barcodes.bars import Bar, Barcode
from exacthcb.barcodes.names import BASU_COX
from exacthcb.errors import InputError
from exacthcb.hodge.spans import lifetime_key
from exacthcb.markup import plural

BarNumber = tuple[int | None, int]  # a degree, if one was given, and a number


def in_turn(barcode: Barcode) -> list[Bar]:
    """Bar 1, bar 2, and so on. That is the usual order, but Basu and Cox's start from the longest."""
    if barcode.kind == BASU_COX:
        return sorted(barcode, key=lambda bar: (bar.dim, lifetime_key(bar.span)), reverse=True)
    return list(barcode)


def running_numbers(barcode: Barcode, bars: Iterable[Bar]) -> list[int]:
    """Of some of this barcode's own bars, counted on through all its degrees."""
    number = {id(bar): i for i, bar in enumerate(in_turn(barcode), 1)}
    return [number[id(bar)] for bar in bars]


def numbers_of(barcode: Barcode, bars: Iterable[Bar]) -> list[str]:
    """Of some of this barcode's own bars, as `--bar` takes them."""
    counts, number = Counter[int](), {}
    for bar in in_turn(barcode):
        counts[bar.dim] += 1
        number[id(bar)] = counts[bar.dim]
    if len(barcode.dims) == 1:
        return [str(number[id(bar)]) for bar in bars]
    return [f"{bar.dim}:{number[id(bar)]}" for bar in bars]


def bar_with_number(barcode: Barcode, wanted: BarNumber) -> Bar:
    """A number without a degree counts on through all the degrees."""
    dim, number = wanted
    listed = in_turn(barcode if dim is None else barcode.in_degree(dim))
    if not 1 <= number <= len(listed):
        where = "" if dim is None else f" in degree {dim}"
        raise InputError(
            f"there is no such bar as {number}: the barcode has {plural(len(listed), 'bar')}{where}"
        )
    return listed[number - 1]


def numbered(barcode: Barcode, numbers: Iterable[BarNumber]) -> Barcode:
    """The bars with these numbers, in the usual order."""
    chosen = {id(bar_with_number(barcode, number)) for number in numbers}
    return barcode._select(tuple(bar for bar in barcode if id(bar) in chosen))

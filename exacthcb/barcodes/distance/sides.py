"""The two barcodes that a distance compares, a degree at a time."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from itertools import product, zip_longest
from typing import Any

from exacthcb.algebra.values import endpoint, exact
from exacthcb.barcodes.bars import Bar, Barcode
from exacthcb.errors import InputError, quote
from exacthcb.topology.filtration import Filtration, as_degrees

Bars = Iterable[Any]
"""A barcode, or any bars, or (birth, death) pairs."""
Partners = list[tuple[Bar | None, Bar | None]]


def _as_bars(bars: Bars, dim: int) -> list[Bar]:
    def as_bar(item: Any) -> Bar:
        if isinstance(item, Bar):
            return item
        if not hasattr(item, "__len__") or len(item) != 2:
            raise InputError(f"a bar is a pair (birth, death), not {quote(item)}")
        if endpoint(item[1]) < exact(item[0]):
            raise InputError(f"the bar {quote(item)} dies before it is born")
        return Bar(dim, exact(item[0]), endpoint(item[1]))

    if isinstance(bars, str | Filtration) or not isinstance(bars, Iterable):
        raise InputError(f"expected a Barcode, or a list of pairs (birth, death), not {quote(bars)}")
    return [as_bar(item) for item in bars]


def by_degree(left: Bars, right: Bars, dim: int | Iterable[int] | None) -> dict[int, list[list[Bar]]]:
    """For each degree that is compared, the bars of each side."""
    barcodes = [side for side in (left, right) if isinstance(side, Barcode)]
    dims = as_degrees([d for side in barcodes for d in side.dims] if dim is None else dim)
    sides = [_as_bars(side, dims[0] if dims else 0) for side in (left, right)]
    if dim is None:
        dims = as_degrees([*dims, *(bar.dim for side in sides for bar in side)])
    for barcode, d in product(barcodes, dims):
        if not barcode.knows(d):
            raise InputError(
                f"degree {d} was not computed for the barcode with the degrees {list(barcode.dims)}; "
                "compute it, or choose the degrees with dim="
            )
    return {d: [[bar for bar in side if bar.dim == d] for side in sides] for d in dims}


def endless_partners(left: list[Bar], right: list[Bar]) -> Partners:
    """Endless bars can only match each other, and in order of birth is best for either distance."""
    mine, theirs = (
        sorted((b for b in side if b.death == math.inf), key=lambda b: b.birth) for side in (left, right)
    )
    return list(zip_longest(mine, theirs))


def finite(bars: list[Bar]) -> list[Bar]:
    return [bar for bar in bars if bar.death != math.inf]


def listed(left: list[Bar], right: list[Bar], partner: Mapping[int, int]) -> Partners:
    """Every bar once. `partner` takes some places on the left to places on the right."""
    taken = set(partner.values())
    pairs: Partners = [(bar, right[partner[i]] if i in partner else None) for i, bar in enumerate(left)]
    return pairs + [(None, bar) for j, bar in enumerate(right) if j not in taken]

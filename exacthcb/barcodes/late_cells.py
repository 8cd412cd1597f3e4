"""On a large image the ends of all bars are far quicker to prove than their cells, which are then found late.

The cells are the same either way. See certified.md, §12.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from exacthcb.barcodes.bars import Bar, Barcode, bars_of_pairing
from exacthcb.barcodes.harmonic import barcode_in_degrees, harmonic_barcode
from exacthcb.barcodes.representatives import HarmonicCycles
from exacthcb.errors import SelfCheckError
from exacthcb.limits import Limits
from exacthcb.progress import stage
from exacthcb.topology.filtration import Filtration
from exacthcb.workers import Workers

LARGE = 20_000  # simplices of a degree, below which the cells of all bars take only seconds
FEW = 30  # bars; for more, it is quicker to find the cells of all


def _is_late(filtration: Filtration, dim: int, limits: Limits, wanted: int | None) -> bool:
    if filtration.max_degree is not None or min(filtration.count(dim), 2 * filtration.count(dim + 1)) < LARGE:
        return False
    from exacthcb.barcodes.methods.certified import seconds_for_cells

    seconds = seconds_for_cells(filtration, dim, limits)
    if seconds is None:
        return False
    return seconds == float("inf") or (wanted is not None and wanted <= FEW and seconds > 30 + 5 * wanted)


def barcode_with_late_cells(
    filtration: Filtration,
    dim: int | Iterable[int] | None,
    wanted: int | None,
    limits: Limits,
    workers: Workers,
) -> Barcode:
    """The harmonic barcode. Its bars may lack their cells, if `with_cells` is quicker for so many bars.

    If all are wanted, they lack them only where the front would not fit in memory.
    """
    dims = filtration.degrees(dim)
    late = [degree for degree in dims if degree and _is_late(filtration, degree, limits, wanted)]
    return barcode_in_degrees(filtration, dims, "auto", limits, late, workers)


def _found_late(
    filtration: Filtration, dim: int, bars: list[Bar], limits: Limits, workers: Workers
) -> list[Bar]:
    """Some bars with their cells. Among them are all that have the ends of one of these."""
    from exacthcb.barcodes.methods.certified import pairs_of_births

    pairings = pairs_of_births(
        filtration, dim, sorted({filtration.level(bar.birth) for bar in bars}), workers
    )
    if pairings is None:
        return list(harmonic_barcode(filtration, dim, limits=limits, **workers._asdict()))
    found, births = [], filtration.layer(dim).levels
    for level, pairing in pairings.items():
        own = {s: c for s, c in pairing.items() if births[s] == level}
        found += bars_of_pairing(filtration, dim, own, HarmonicCycles(filtration, dim, pairing, limits))
    return found


@stage("finding the cells of the chosen bars")
def with_cells(
    filtration: Filtration, barcode: Barcode, chosen: Iterable[Bar], limits: Limits, workers: Workers
) -> Barcode:
    """The same bars in the same order. The chosen ones, and any with the same ends, have their cells."""
    lacking = [bar for bar in chosen if bar.birth_simplex is None]
    found: dict[Bar, list[Bar]] = defaultdict(list)
    for dim in sorted({bar.dim for bar in lacking}):
        for bar in _found_late(filtration, dim, [bar for bar in lacking if bar.dim == dim], limits, workers):
            found[Bar(dim, bar.birth, bar.death)].append(bar)
    bars = list(barcode)
    for wanted in set(lacking):
        places = [k for k, bar in enumerate(barcode) if bar.birth_simplex is None and bar == wanted]
        if len(places) != len(found[wanted]):
            raise SelfCheckError.because(f"the cells of the bar {wanted.span} do not fit its ends")
        for place, bar in zip(places, found[wanted], strict=True):
            bars[place] = bar
    return replace(barcode, bars=tuple(bars))

"""The harmonic cycle of each ordinary bar's class, as it changes during the life of the bar."""

from __future__ import annotations

from collections.abc import Iterator

from exacthcb.barcodes.bars import Barcode
from exacthcb.barcodes.names import BASU_COX
from exacthcb.hodge.ranks import relevant_values
from exacthcb.hodge.spans import exact_harmonic_cycle
from exacthcb.teaching.content.document import Block, Equation, Heading, text
from exacthcb.teaching.content.rich import say, with_decimal
from exacthcb.teaching.content.walkthrough import MOST_STEPS, final_bars, listed
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration

_SMALL = 80  # simplices of the degree, up to which the cycles are written out


def _steps(filtration: Filtration, barcode: Barcode, dim: int) -> Iterator[Block]:
    before: dict[str, Chain] = {}
    for number, time in enumerate(relevant_values(filtration, dim), 1):
        yield Heading(say("Step %s: $t = %s$", number, with_decimal(time)), filtration.level(time))
        bars = listed(barcode)
        for z, bar in bars.items():
            if bar.death == time:
                yield text("The simplex $%s$ enters, and ends the bar of $%s$.", bar.death_simplex, z)
        alive = {z: bar for z, bar in bars.items() if bar.birth <= time < bar.death}
        yield text("The harmonic cycles of the classes are now:" if alive else "None of these bars is alive.")
        for z, bar in alive.items():
            cycle = exact_harmonic_cycle(filtration, bar.representative, time)
            if z not in before:
                remark = "born now"
            elif cycle == before[z]:
                remark = "as before"
            else:
                remark = "changed"
            yield Equation(z, cycle, remark)
            before[z] = cycle


def follow_holes(filtration: Filtration, barcode: Barcode, dim: int) -> Iterator[Block]:
    if barcode.kind == BASU_COX:
        start = "Basu and Cox's harmonic cycle at its birth"
    else:
        start = "the cycle that the standard reduction gives"
    yield text(
        f"An ordinary bar is the life of a hole. Each bar here has the homology class of {start}. At any "
        "time, that class has one shortest cycle, which is its harmonic cycle. When a simplex enters whose "
        "boundary is not orthogonal to that cycle, the cycle changes, though the class may live on."
    )
    if filtration.count(dim) <= _SMALL and len(relevant_values(filtration, dim)) <= MOST_STEPS:
        yield from _steps(filtration, barcode, dim)
    yield from final_bars(filtration, barcode)

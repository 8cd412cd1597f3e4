"""Another filtration of the same complex, on which the same exercise takes the same work."""

from __future__ import annotations

from random import Random
from typing import NamedTuple

from exacthcb.barcodes.harmonic import harmonic_barcode
from exacthcb.barcodes.persistence import persistence_barcode
from exacthcb.errors import FiltrationError, InputError
from exacthcb.teaching.content.by_hand.reduction import worked_lines
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import dimension_of

_MIXING, _MOST_TRIES = 300, 3000  # exchanges of two values that are tried


class Difficulty(NamedTuple):
    operations: int  # of the reduction
    digits: int  # of its longest numerator or denominator
    bars: int
    is_ordinary: bool  # whether the two barcodes are equal, which gives the answer away


def difficulty(filtration: Filtration, dim: int) -> Difficulty:
    lines = [step.line for worked in worked_lines(filtration, dim) for step in worked.operations]
    digits = max((len(str(max(abs(x.p), x.q))) for line in lines for x in line.values()), default=0)
    bars = harmonic_barcode(filtration, dim).intervals()
    return Difficulty(len(lines), digits, len(bars), bars == persistence_barcode(filtration, dim).intervals())


def _with_an_exchange(filtration: Filtration, random: Random) -> Filtration:
    """Two cells of one dimension exchange their values, if that leaves a filtration."""
    values = dict(filtration)
    first = random.choice(list(values))
    second = random.choice(filtration.simplices(dimension_of(first)))
    values[first], values[second] = values[second], values[first]
    try:
        return filtration.with_values(values.items())
    except FiltrationError:
        return filtration


def variant(filtration: Filtration, dim: int, seed: int) -> Filtration:
    """The first of the same difficulty, once a random walk of exchanges has left the start behind."""
    wanted, random, current = difficulty(filtration, dim), Random(f"variant {seed}"), filtration
    for tries in range(_MOST_TRIES if filtration else 0):
        before, current = current, _with_an_exchange(current, random)
        is_new = tries >= _MIXING and current is not before and current != filtration
        if is_new and difficulty(current, dim) == wanted:
            return current
    raise InputError(
        f"the seed {seed} found no other order of this filtration's cells that is just as difficult; "
        "try another seed, or a filtration with more freedom in its order"
    )

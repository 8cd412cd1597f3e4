"""The first place at which two barcodes disagree, as a rank that can be checked by hand."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from exacthcb.algebra.decimals import brief_value
from exacthcb.algebra.values import Endpoint, spell
from exacthcb.barcodes.bars import Bar, Barcode
from exacthcb.barcodes.names import HARMONIC
from exacthcb.hodge.spans import Span
from exacthcb.markup import shorten
from exacthcb.topology.chain import Chain, boundary
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import name

_MOST_SIMPLICES = 5000  # of the degree; beyond, an exact cycle may take far longer than the verdict


@dataclass(frozen=True)
class Witness:
    """r(start, end) = dim ℍ(K_start) ∩ ℍ(K_end) is the number of bars that contain [start, end].

    `bar` is a missing bar whose representative shows the difference, if there is one.
    """

    dim: int
    start: Endpoint
    end: Endpoint
    true_rank: int
    claimed_rank: int
    bar: Bar | None
    kind: str = HARMONIC
    filtration: Filtration | None = None  # for its weights

    @property
    def cycle(self) -> Chain | None:
        return self.bar.representative if self.bar else None

    def __str__(self) -> str:
        s, t = brief_value(self.start), brief_value(self.end)
        what = "number of bars that contain it is"
        if self.kind == HARMONIC:
            what = "cycles that are harmonic\nthroughout it form a space of dimension"
        text = (
            f"First disagreement, in degree {self.dim} on the interval [{s}, {t}]: "
            f"the {what} {self.true_rank}, and your bars give {self.claimed_rank}."
        )
        if self.bar is None:
            return text
        end, coface = "for ever", self.bar.death_simplex
        if coface is not None:
            product = spell(
                (self.filtration or Filtration()).inner(self.bar.representative, boundary(coface))
            )
            end = f"until {brief_value(self.bar.death)}, when ⟨z, ∂{name(coface)}⟩ = {shorten(product, 80)}"
        return f"{text}\n  z = {shorten(str(self.cycle), 600)}\n  is born at {s} and is harmonic {end}."


def first_disagreement(
    filtration: Filtration, truth: Barcode, missing: Sequence[Bar], extra: Sequence[Span]
) -> Witness | None:
    """In one degree: the earliest t, and then the earliest s, at which r(s, t) is claimed wrongly.

    Before the first such t the differences cancel at every birth, so only those at t are summed.
    """
    changes = Counter[tuple[Endpoint, Endpoint]]()  # by the time of the change, and the birth
    for spans, sign in (([bar.span for bar in missing], -1), (extra, 1)):
        for birth, death in filter(None, spans):
            changes[birth, birth] += sign
            changes[death, birth] -= sign
    wrong = [key for key, excess in changes.items() if excess and not isinstance(key[0], float)]
    if not wrong:
        return None
    (dim,), (end, start) = truth.dims, min(wrong)
    excess, rank = changes[end, start], sum(bar.birth <= start and end < bar.death for bar in truth)
    showing = [b for b in missing if b.birth == start and (b.death == end if excess > 0 else b.death > end)]
    bar = None
    if showing and truth.kind == HARMONIC and filtration.thinned(dim).count(dim) <= _MOST_SIMPLICES:
        bar = showing[0]
    weighted = filtration if filtration.weights else None
    return Witness(dim, start, end, rank, rank + excess, bar, truth.kind, weighted)

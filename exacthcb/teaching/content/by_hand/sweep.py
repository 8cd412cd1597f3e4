"""The method `sweep`, one simplex at a time."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from exacthcb.algebra.sparse import SparseVector
from exacthcb.algebra.values import to_fraction
from exacthcb.barcodes.bars import Barcode
from exacthcb.barcodes.methods.sweep import Entry, Sweep, entries
from exacthcb.hodge.spans import Span
from exacthcb.teaching.content.by_hand.common import as_chain, bars_found, inner_product
from exacthcb.teaching.content.document import Block, Equation, Heading, text
from exacthcb.teaching.content.rich import Rich, combination, indexed, say, with_decimal
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration, matrices, positions


class _Narrator:
    """It runs a `Sweep`, and says before each of its steps which numbers that will use."""

    def __init__(self, filtration: Filtration, barcode: Barcode, dim: int) -> None:
        self.filtration, self.dim, self.sweep = filtration, dim, Sweep(matrices(filtration, dim))
        place = positions(filtration, dim)
        self.names = {place[bar.birth_simplex or ()]: indexed("x", i) for i, bar in enumerate(barcode, 1)}
        self.unnamed = 0  # cycles so far whose bars are empty
        self.pairs: dict[int, int | None] = {}

    def chain(self, vector: SparseVector) -> Chain:
        return as_chain(self.filtration, self.dim, vector)

    def projected(self, name: Rich, start: Rich, vector: SparseVector) -> Iterator[Block]:
        """`name` is `start`, which is the vector, less its projection on the boundaries."""
        terms = []
        for i, (boundary, squared_length) in enumerate(self.sweep.boundaries, 1):
            if product := self.sweep.inner(vector, boundary):
                b = indexed("b", i)
                yield text(
                    "Here $⟨%s, %s⟩ = %s$ and $⟨%s, %s⟩ = %s$.",
                    *(start, b, to_fraction(product), b, b, to_fraction(squared_length)),
                )
                terms.append((to_fraction(-product / squared_length), b))
        if self.sweep.boundaries and not terms:
            yield text("Its product with each $b_i$ is $0$.")
        formula = combination([(Fraction(1), start), *terms])
        yield Equation(say("%s = %s", name, formula), self.chain(self.sweep.off_the_boundaries(vector)))

    def birth(self, entry: Entry) -> Iterator[Block]:
        cell = self.filtration.layer(self.dim).simplices[entry.place]
        if entry.place not in self.names:
            self.unnamed += 1
            self.names[entry.place] = indexed("y", self.unnamed)
        if self.sweep.boundaries:
            yield text("The simplex $%s$ closes the cycle $c = %s$.", cell, self.chain(entry.chain))
            yield from self.projected(self.names[entry.place], Rich("c"), entry.chain)
        else:
            yield text(
                "The simplex $%s$ closes the cycle $%s = %s$.",
                cell,
                self.names[entry.place],
                self.chain(entry.chain),
            )
        self.sweep.start(entry.place, entry.chain)
        self.pairs[entry.place] = None

    def death(self, entry: Entry, is_needed_later: bool) -> Iterator[Block]:
        sweep, names = self.sweep, self.names
        rim = say("∂%s", self.filtration.layer(self.dim + 1).simplices[entry.place])
        products = {s: to_fraction(sweep.inner(cycle, entry.chain)) for s, cycle in sweep.living.items()}
        yield text("The boundary $%s = %s$ enters.", rim, self.chain(entry.chain))
        if products:
            listed = ", ".join(say("$⟨%s, %s⟩ = %s$", names[s], rim, x) for s, x in products.items())
            yield text("The products are %s.", Rich(listed))
        projection = list(self.projected(indexed("b", len(sweep.boundaries) + 1), rim, entry.chain))
        oldest = sweep.end(entry.chain)
        if oldest is None:
            yield text("It is orthogonal to every living cycle, so nothing changes.")
            return
        self.pairs[oldest] = entry.place
        born = self.filtration.value_at(self.filtration.layer(self.dim).levels[oldest])
        life = Span(born, self.filtration.value_at(entry.level))
        yield text(
            "The oldest cycle whose product is not $0$ is $%s$. It dies, and its bar is $%s$.",
            names[oldest],
            life,
        )
        for s, x in products.items():
            if x and s != oldest:
                new = combination([(Fraction(1), names[s]), (-x / products[oldest], names[oldest])])
                yield Equation(new, self.chain(sweep.living[s]), say("the new $%s$", names[s]))
        if is_needed_later:
            yield text(
                "For later births, we keep the part of $%s$ that is orthogonal to the earlier boundaries.",
                rim,
            )
            yield from projection


def by_sweep(filtration: Filtration, barcode: Barcode, dim: int) -> Iterator[Block]:
    yield inner_product(filtration)
    yield text(
        f"We sweep through the filtration, and keep one harmonic cycle for each living bar. A {dim}-simplex "
        "that closes a cycle starts a bar; its cycle is made harmonic by subtracting its projection on the "
        f"boundaries so far. When a {dim + 1}-simplex enters, the oldest cycle that is not orthogonal to its "
        "boundary dies. Each younger cycle is first made orthogonal to that boundary, by adding a multiple "
        "of the dying one. Simplices that do neither are not mentioned."
    )
    narrator, events, level = _Narrator(filtration, barcode, dim), entries(matrices(filtration, dim)), None
    for i, entry in enumerate(events):
        if entry.level != level:
            level = entry.level
            yield Heading(say("At $t = %s$", with_decimal(filtration.value_at(level))), level)
        if entry.is_coface:
            yield from narrator.death(entry, not all(later.is_coface for later in events[i:]))
        else:
            yield from narrator.birth(entry)
    yield from bars_found(filtration, barcode, narrator.pairs)

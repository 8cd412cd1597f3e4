"""What the two worked methods share: their limit, their first sentences, and the bars at their end."""

from __future__ import annotations

from collections.abc import Iterator

from exacthcb.algebra.sparse import SparseVector
from exacthcb.barcodes.bars import Barcode, bars_of_pairing
from exacthcb.errors import LimitError, SelfCheckError
from exacthcb.messages import option
from exacthcb.teaching.content.document import Block, Heading, TableBlock, text
from exacthcb.teaching.content.rich import formula, say, span_with_decimals
from exacthcb.teaching.content.walkthrough import bars_figure
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.pairing import Pairing

MOST_CELLS = 40  # of each of the three dimensions


def check_size(filtration: Filtration, dim: int) -> None:
    for dimension in (dim - 1, dim, dim + 1):
        if (count := filtration.count(dimension)) > MOST_CELLS:
            raise LimitError(
                f"this filtration has {count:,} cells of dimension {dimension}, and a computation by hand "
                f"may have {MOST_CELLS}; use a smaller one, or a lower " + option("threshold")
            )


def as_chain(filtration: Filtration, dim: int, vector: SparseVector) -> Chain:
    cells = filtration.layer(dim).simplices
    return Chain.of((cells[place], x) for place, x in vector.items())


def inner_product(filtration: Filtration) -> Block:
    if filtration.weights:
        return text(
            "The inner product $⟨x, y⟩$ of two chains adds up, over the simplices, the product of their two "
            "coefficients divided by the weight of the simplex."
        )
    return text("The inner product $⟨x, y⟩$ of two chains is the sum of the products of their coefficients.")


def bars_found(filtration: Filtration, barcode: Barcode, pairing: Pairing) -> Iterator[Block]:
    """`pairing` is what the computation by hand gave. It must have the bars of the default method."""
    if bars_of_pairing(filtration, barcode.dims[0], pairing, None) != list(barcode):
        raise SelfCheckError.because("the computation by hand has other bars than the default method")
    yield Heading("The barcode")
    if not barcode:
        yield text("There is no bar in this degree.")
        return
    rows = [
        [
            formula(number),
            span_with_decimals(bar.span),
            formula(bar.birth_simplex),
            formula(bar.death_simplex or ""),
        ]
        for number, bar in enumerate(barcode, 1)
    ]
    caption = say("Each bar runs from the value of one simplex to that of another")
    yield TableBlock(caption, ["number", "bar", "born with", "ended by"], rows)
    yield from bars_figure(barcode)

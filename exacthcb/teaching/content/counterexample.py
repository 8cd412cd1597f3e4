"""A counterexample as it would stand in a paper: its cells, its picture and its bars."""

from __future__ import annotations

import math
from collections.abc import Iterator

from exacthcb.algebra.values import Value
from exacthcb.barcodes.harmonic import harmonic_barcode
from exacthcb.barcodes.persistence import persistence_barcode
from exacthcb.teaching.content.document import BarsFigure, Block, ComplexFigure, Heading, TableBlock, text
from exacthcb.teaching.content.rich import Rich, formula, say
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import AnyCell
from exacthcb.verify.counterexamples import Counterexample

_MOST_DRAWN, _MOST_BARS = 150, 30  # cells, and bars of one kind and degree


def _cells(f: Filtration) -> Iterator[Block]:
    """No table is cut short, so that the example can be rebuilt from them."""
    together: dict[Value, list[AnyCell]] = {}
    for cell, value in f:
        together.setdefault(value, []).append(cell)
    rows = [
        [formula(value), formula(cells[start : start + 8])]
        for value, cells in together.items()
        for start in range(0, len(cells), 8)
    ]
    groups = 1 + len(rows) // 8 if len(rows) == len(f) < 32 else 1  # short rows stand side by side
    height = math.ceil(len(rows) / groups)
    rows += [[Rich(), Rich()]] * (groups * height - len(rows))
    side_by_side = [[entry for row in rows[i::height] for entry in row] for i in range(height)]
    yield TableBlock(say("When the simplices enter"), ["value", Rich("simplices")] * groups, side_by_side)
    if f.weights:
        rows = [[formula(cell), formula(weight)] for cell, weight in f.weights.items()]
        yield TableBlock(say("The weights that are not $1$"), [Rich("simplex"), "weight"], rows)


def _bars(f: Filtration) -> Iterator[Block]:
    kinds = {"harmonic": harmonic_barcode(f), "ordinary": persistence_barcode(f)}
    for dim in f.degrees():
        spans = {kind: barcode.intervals(dim) for kind, barcode in kinds.items()}
        if any(spans.values()):
            listed = [say("%s", own[:_MOST_BARS]) for own in spans.values()]
            caption = say(
                "In degree $%s$, the harmonic bars are $%s$, and the ordinary bars $%s$.", dim, *listed
            )
            yield BarsFigure(
                caption, [(kind, [("", s) for s in own[:_MOST_BARS]]) for kind, own in spans.items()]
            )


def cells_and_picture(f: Filtration) -> Iterator[Block]:
    if not len(f):
        yield text("The filtration is empty.")
        return
    yield from _cells(f)
    if f.count(0) and len(f) <= _MOST_DRAWN:
        caption = say("The complex. A vertex has its name beside it, and an edge its value.")
        yield ComplexFigure(caption, f, [("", math.inf, Chain())], with_values=True)


def _filtration(f: Filtration) -> Iterator[Block]:
    yield from cells_and_picture(f)
    yield from _bars(f)


def counterexample_blocks(example: Counterexample, searched: str) -> Iterator[Block]:
    yield text("On this instance, %s.", example.reason.rstrip(".").removesuffix(" here"))
    if example.other is not None:
        yield Heading("The first filtration")
    yield from _filtration(example.filtration)
    if example.other is not None:
        yield Heading("The second filtration")
        yield from _filtration(example.other)
    if example.maps is not None:
        yield Heading("The maps")
        yield text("Here $ε = %s$. A simplex that is not listed goes to itself.", example.maps.epsilon)
        for letter in "φψ":
            for cell, image in example.maps.moves(letter).items():
                yield text(f"${letter}(%s) = %s$", cell, image)
        if example.maps.second != (example.other or example.filtration):
            yield from _cells(example.maps.second)
    if searched:
        yield Heading("How it was found")
        yield text("%s", searched)

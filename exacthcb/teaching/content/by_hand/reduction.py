"""The method `reduction`, one operation at a time. Its columns are written as rows, to fit a page."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq

from exacthcb.algebra.sparse import SparseVector, add_multiple
from exacthcb.algebra.values import to_fraction
from exacthcb.barcodes.bars import Barcode
from exacthcb.barcodes.methods.reduction import stacked_columns
from exacthcb.hodge.spans import Span
from exacthcb.teaching.content.by_hand.common import as_chain, bars_found, inner_product
from exacthcb.teaching.content.document import Block, Equation, Heading, TableBlock, text
from exacthcb.teaching.content.rich import Rich, combination, formula, number, say
from exacthcb.topology.filtration import Filtration, matrices


class Operation(NamedTuple):
    """A multiple of the finished line of an earlier simplex is added, and leaves this line."""

    factor: fmpq
    earlier: int
    line: SparseVector


class WorkedLine(NamedTuple):
    start: SparseVector
    operations: list[Operation]
    chain: SparseVector  # whose line the last one is

    @property
    def final(self) -> SparseVector:
        return self.operations[-1].line if self.operations else self.start

    @property
    def pivot(self) -> int | None:
        return min(self.final, default=None)


def worked_lines(filtration: Filtration, dim: int) -> list[WorkedLine]:
    lines: list[WorkedLine] = []
    owner: dict[int, int] = {}  # of each pivot
    for simplex, start in enumerate(stacked_columns(matrices(filtration, dim))):
        worked = WorkedLine(start, [], {simplex: fmpq(1)})
        while (pivot := worked.pivot) is not None and pivot in owner:
            earlier, line = lines[owner[pivot]], dict(worked.final)
            factor = -line[pivot] / earlier.final[pivot]
            add_multiple(line, factor, earlier.final)
            add_multiple(worked.chain, factor, earlier.chain)
            worked.operations.append(Operation(factor, owner[pivot], line))
        if pivot is not None:
            owner[pivot] = simplex
        lines.append(worked)
    return lines


class _Sheet:
    """A face has the place -1 - its own, so that the latest comes first. A coface has its own."""

    def __init__(self, filtration: Filtration, dim: int) -> None:
        self.filtration, self.dim, self.lines = filtration, dim, worked_lines(filtration, dim)
        self.faces, self.cells, self.cofaces = (filtration.simplices(dim + k) for k in (-1, 0, 1))
        self.places = range(-len(self.faces), len(self.cofaces))
        self.header = ["", *map(formula, self.faces[::-1]), *(say("$∂%s$", c) for c in self.cofaces)]

    def row(self, label: Rich, line: SparseVector, has_box: bool = True) -> list[str]:
        entries = [Rich("$·$")] * len(self.places)
        for place, x in line.items():
            entry = number(to_fraction(x), coefficient=True)
            is_pivot = has_box and place == min(line)
            entries[place - self.places.start] = Rich(rf"$\boxed{{{entry}}}$" if is_pivot else f"${entry}$")
        return [label, *entries]

    def start(self) -> Block:
        rows = [
            self.row(formula(cell), line.start) for cell, line in zip(self.cells, self.lines, strict=True)
        ]
        return TableBlock(
            say("The lines at the start, with each pivot marked"), self.header, rows, numeric=True
        )

    def work(self, simplex: int) -> Iterator[Block]:
        worked, cell = self.lines[simplex], self.cells[simplex]
        if worked.operations:
            rows = [self.row(formula(cell), worked.start)]
            for factor, earlier, line in worked.operations:
                added = combination([(to_fraction(factor), say(r"%s\,%s", "line", self.cells[earlier]))])
                rows.append(self.row(Rich(f"${'+' if factor > 0 else ''}{added}$"), line))
            caption = say("The pivot of $%s$ is that of an earlier line, so we cancel it", cell)
            yield TableBlock(caption, self.header, rows, numeric=True)
        birth, pivot = self.filtration.value(cell), worked.pivot
        if pivot is not None and pivot < 0:
            yield text("The pivot of $%s$ is new and under a face, so it starts no bar.", cell)
            return
        if pivot is None:
            yield text("The line of $%s$ is zero, so its bar is $%s$.", cell, Span(birth, math.inf))
        elif life := Span(birth, self.filtration.value(self.cofaces[pivot])):
            yield text(
                "Its pivot is new and under $∂%s$, so $%s$ has the bar $%s$.", self.cofaces[pivot], cell, life
            )
        else:
            yield text(
                "Its pivot is under $∂%s$, of the same value, so the bar of $%s$ is empty.",
                self.cofaces[pivot],
                cell,
            )
        yield Equation(
            Rich("x"), as_chain(self.filtration, self.dim, worked.chain), "the cycle that has this line"
        )


def by_reduction(filtration: Filtration, barcode: Barcode, dim: int) -> Iterator[Block]:
    sheet = _Sheet(filtration, dim)
    yield inner_product(filtration)
    yield text(
        f"The line of a {dim}-chain $x$ is a list of numbers. First come the coefficients of its boundary "
        f"$∂x$, from the latest face to the earliest. Then come its products $⟨x, ∂τ⟩$, for the "
        f"{dim + 1}-simplices $τ$ in the order in which they enter. The first number that is not zero is the "
        "line's pivot. So $x$ is a cycle if its pivot is not under a face, and then the pivot is under the "
        "$τ$ that ends its span."
    )
    yield text(
        f"We take the lines of the {dim}-simplices in the order in which they enter. While a line has the "
        "pivot of an earlier one, we add the multiple of that earlier line, in its final form, that cancels "
        "the pivot. A dot stands for $0$."
    )
    if sheet.cells:
        yield sheet.start()
        yield Heading("The reduction")
    for simplex in range(len(sheet.cells)):
        yield from sheet.work(simplex)
    pivots = [line.pivot for line in sheet.lines]
    pairing = {simplex: pivot for simplex, pivot in enumerate(pivots) if pivot is None or pivot >= 0}
    yield from bars_found(filtration, barcode, pairing)

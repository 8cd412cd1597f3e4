"""An exercise sheet on one small filtration, and its solutions."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from exacthcb.algebra.values import to_fraction
from exacthcb.barcodes.bars import Bar, Barcode
from exacthcb.barcodes.persistence import persistence_barcode
from exacthcb.hodge.spans import coface_products, exact_harmonic_cycle, span
from exacthcb.teaching.content.by_hand.common import inner_product
from exacthcb.teaching.content.by_hand.reduction import by_reduction
from exacthcb.teaching.content.counterexample import cells_and_picture
from exacthcb.teaching.content.document import Block, Environment, Equation, Heading, text
from exacthcb.teaching.content.rich import Rich, say
from exacthcb.topology.chain import boundary
from exacthcb.topology.filtration import Filtration


class Exercise(NamedTuple):
    asked: Block
    solution: list[Block]


def _bars_in_words(barcode: Barcode) -> Rich:
    return Rich(", ".join(say("$%s$", life) for life in barcode.intervals()) or "none")


def _ordinary(ordinary: Barcode, dim: int) -> Exercise:
    asked = text(
        "Find the ordinary persistence barcode in degree $%s$. For each bar, give a cycle whose homology "
        "class lives exactly during it.",
        dim,
    )
    cycles = [text("The bar $%s$ has the cycle $%s$.", bar.span, bar.representative) for bar in ordinary]
    return Exercise(asked, [*cycles] or [text("There is no bar.")])


def _span(filtration: Filtration, bar: Bar) -> Exercise:
    cycle = bar.representative
    asked = text(
        "Show that $z = %s$ is a cycle, and find its span. If it ends, which product ends it?", cycle
    )
    solution: list[Block] = [
        text("The boundaries of its terms cancel. Its last simplex is $%s$.", bar.birth_simplex)
    ]
    if first := next(coface_products(filtration, cycle), None):
        coface, product = first[0], to_fraction(first[1])
        solution.append(text("The first product that is not $0$ is $⟨z, ∂%s⟩ = %s$.", coface, product))
    else:
        solution.append(text("Its product with every boundary is $0$."))
    return Exercise(asked, [*solution, text("So its span is $%s$.", span(filtration, cycle))])


def _class(filtration: Filtration, bar: Bar) -> Iterator[Exercise]:
    """At the first time at which the cycle is not harmonic, if its class still lives then."""
    time = max(span(filtration, bar.representative).death, bar.birth)
    if time >= bar.death:
        return
    asked = text(
        "At $t = %s$, the cycle $z$ is not harmonic, but it is no boundary either. Find the harmonic cycle "
        "$h$ that is homologous to it then.",
        time,
    )
    cycle = exact_harmonic_cycle(filtration, bar.representative, time)
    method = text(
        "Write $h$ as $z$ plus a combination of the boundaries that are there. Each equation $⟨h, ∂τ⟩ = 0$ "
        "is linear in the factors of that combination. Solving them gives:"
    )
    yield Exercise(
        asked, [method, Equation(Rich("h"), cycle), Equation(Rich("h - z"), cycle - bar.representative)]
    )


def _harmonic(filtration: Filtration, barcode: Barcode, dim: int) -> Exercise:
    asked = text(
        "Find the harmonic chain barcode in degree $%s$, and for each bar a cycle with that span. One way is "
        "to reduce the matrix that has, for each simplex of that dimension, its boundary and then its "
        "products with the boundaries of the next dimension.",
        dim,
    )
    answer = text("The bars are: %s. Here is the whole reduction.", _bars_in_words(barcode))
    working = [block for block in by_reduction(filtration, barcode, dim) if not isinstance(block, Heading)]
    return Exercise(asked, [answer, *working[1:]])


def _count(barcode: Barcode, ordinary: Barcode) -> Iterator[Exercise]:
    """At the two times at which the two barcodes differ most."""
    ends = sorted({end for bar in barcode for end in bar.span if not isinstance(end, float)})
    counts = {
        (s, t): [sum(bar.birth <= s and t < bar.death for bar in bars) for bars in (barcode, ordinary)]
        for s in ends
        for t in ends
        if s < t
    }
    if not counts:
        return
    (s, t), (cycles, classes) = max(counts.items(), key=lambda item: (item[1][1] - item[1][0], item[1][0]))
    asked = text(
        "What is the dimension of the space of cycles that are harmonic both at $%s$ and at $%s$? How many "
        "independent homology classes live from the first time to the second? Why can the first number never "
        "be the larger?",
        s,
        t,
    )
    solution = text(
        "Count the bars that contain both times. The harmonic barcode has $%s$, and the ordinary one $%s$. "
        "A harmonic cycle other than $0$ is no boundary, so independent harmonic cycles have independent "
        "classes.",
        cycles,
        classes,
    )
    yield Exercise(asked, [solution])


def questions(filtration: Filtration, barcode: Barcode, dim: int) -> list[Exercise]:
    ordinary = persistence_barcode(filtration, dim)
    found = [_ordinary(ordinary, dim)]
    for bar in ordinary.longest(1):
        found += [_span(filtration, bar), *_class(filtration, bar)]
    return [*found, _harmonic(filtration, barcode, dim), *_count(barcode, ordinary)]


def sheet(filtration: Filtration, listed: list[Exercise]) -> Iterator[Block]:
    yield from cells_and_picture(filtration)
    if filtration.is_simplicial:
        yield text(
            "A simplex is oriented by the order in which its vertices are written, so "
            "$∂[a\\,b] = [b] - [a]$ and $∂[a\\,b\\,c] = [b\\,c] - [a\\,c] + [a\\,b]$."
        )
    else:
        for cell, _ in filtration:
            if rim := boundary(cell):
                yield Equation(say("∂%s", cell), rim)
    yield inner_product(filtration)
    yield text(
        "A cycle $z$ is harmonic at a time if all its simplices have entered, and $⟨z, ∂τ⟩ = 0$ for every "
        "simplex $τ$ that has entered. The interval of those times is its span."
    )
    for number, question in enumerate(listed, 1):
        yield Heading(f"Question {number}")
        yield question.asked


def solutions(listed: list[Exercise]) -> Iterator[Block]:
    for number, question in enumerate(listed, 1):
        yield Heading(f"Question {number}")
        yield question.asked
        yield Environment("solution", "", question.solution)

"""The computation of a harmonic barcode, step by step, with every number computed."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from operator import itemgetter

from exacthcb.algebra.values import Value
from exacthcb.barcodes.bars import Bar, Barcode
from exacthcb.barcodes.methods.paper import multiplicity
from exacthcb.barcodes.names import BASU_COX, ORDINARY
from exacthcb.barcodes.numbering import running_numbers
from exacthcb.errors import InputError
from exacthcb.hodge.operators import SimplexMatrix, boundary_matrix, laplacian
from exacthcb.hodge.ranks import RankTable, rank_table, relevant_values
from exacthcb.hodge.spans import Span
from exacthcb.markup import plural
from exacthcb.teaching.content.document import (
    BarsFigure,
    Block,
    ComplexFigure,
    Equation,
    Heading,
    TableBlock,
    table,
    text,
)
from exacthcb.teaching.content.kernel import kernel_worked, laplacian_defined
from exacthcb.teaching.content.rich import Rich, formula, indexed, say, span_with_decimals, with_decimal
from exacthcb.topology.chain import boundary
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import AnyCell

Cell = tuple[int, int]
Named = dict[Rich, Bar]
MOST_STEPS = 30
_LARGEST_MATRIX = 18
_MOST_CYCLES = 10
_ALL_BARS, MOST_BARS = 30, 12  # a barcode is listed whole up to the first, and else by so many bars
FOLLOWED = (ORDINARY, BASU_COX)  # the kinds whose cycles change with time
_MOST_FOLLOWED = 8  # bars, each of which needs many cycles
_MOST_VERTICES, _MOST_DRAWN = 30, 400  # vertices and simplices that can be read in a small panel
_MOST_EXACT = 100  # vertices
_SMALL = 80  # simplices of one degree, up to which every Laplacian's kernel is computed


def named(barcode: Barcode, most: int | None = None, letter: str = "z") -> Named:
    """Bar i has the cycle z_i on every page. With `most`, only so many of the longest."""
    chosen = barcode if most is None else barcode.longest(most)
    numbered = sorted(zip(running_numbers(barcode, chosen), chosen, strict=True), key=itemgetter(0))
    return {indexed(letter, number): bar for number, bar in numbered}


def most_listed(barcode: Barcode) -> int:
    """How many of its longest bars a table and a chart show."""
    if barcode.kind in FOLLOWED:
        return _MOST_FOLLOWED
    return MOST_BARS if len(barcode) > _ALL_BARS else _ALL_BARS


def listed(barcode: Barcode, letter: str = "z") -> Named:
    return named(barcode, most_listed(barcode), letter)


def cycles_figure(filtration: Filtration, barcode: Barcode) -> Iterator[Block]:
    if barcode and 0 < filtration.count(0) <= _MOST_VERTICES and len(filtration) <= _MOST_DRAWN:
        panels = [
            (say("$%s$ at $t = %s$", z, bar.birth), bar.birth, bar.representative)
            for z, bar in named(barcode, 6).items()
        ]
        caption = "The complex when each cycle is born."
        if barcode[0].dim == 1:
            caption += " An arrow shows the sign of an edge's coefficient, and the width its size."
        yield ComplexFigure(say(caption), filtration, panels)


def bars_figure(barcode: Barcode, other: Barcode | None = None) -> Iterator[Block]:
    sides = [("", "z", barcode)] if other is None else [("$F$", "z", barcode), ("$G$", "y", other)]
    groups = [
        (Rich(title), [(formula(z), bar.span) for z, bar in listed(bars, letter).items()])
        for title, letter, bars in sides
    ]
    if any(bars for _, bars in groups):
        caption = "The harmonic chain barcode." if other is None else "Each harmonic chain barcode."
        if barcode.kind in FOLLOWED:
            caption = "The ordinary barcode."
        if any(len(bars) > most_listed(bars) for *_, bars in sides):
            caption += " Only its longest bars are drawn."
        yield BarsFigure(say(caption), groups)


def _product(filtration: Filtration, bar: Bar, coface: AnyCell) -> Rich:
    return with_decimal(filtration.inner(bar.representative, boundary(coface)))


def _matrix(caption: Rich, matrix: SimplexMatrix) -> TableBlock:
    rows = [[formula(s), *map(formula, row)] for s, row in zip(matrix.rows, matrix.tolist(), strict=True)]
    return TableBlock(caption, ["", *map(formula, matrix.columns)], rows, numeric=True)


def _matrices(filtration: Filtration, dim: int, time: Value, changed: set[int]) -> Iterator[Block]:
    sizes = {d: filtration.count(d, time) for d in (dim - 1, dim, dim + 1)}
    if max(sizes.values()) > _LARGEST_MATRIX:
        yield text("The Laplacian is $%s × %s$; the matrices are too large to show.", sizes[dim], sizes[dim])
        return
    for d in (dim, dim + 1):
        if d in changed and sizes[d - 1] and sizes[d]:
            yield _matrix(say("The boundary matrix $∂_{%s}$", d), boundary_matrix(filtration, d, time))
    operator = laplacian(filtration, dim, time)
    yield _matrix(
        say("The Laplacian $Δ_{%s}$, whose kernel has dimension $%s$", dim, sizes[dim] - operator.rank()),
        operator,
    )


def _deaths(
    filtration: Filtration, cycles: Named, cofaces: Sequence[AnyCell], time: Value
) -> Iterator[Block]:
    tested = {z: bar for z, bar in cycles.items() if bar.birth < time <= bar.death}
    dying = [
        (z, bar, bar.death_simplex) for z, bar in tested.items() if bar.death == time and bar.death_simplex
    ]
    for z, bar, coface in dying[:_MOST_CYCLES]:
        yield text(
            "The cycle $%s$ dies: $⟨%s, ∂%s⟩ = %s ≠ 0$. Its bar is %s.",
            z,
            z,
            coface,
            _product(filtration, bar, coface),
            span_with_decimals(bar.span),
        )
    if len(dying) > _MOST_CYCLES:
        yield text("Another %s cycles die.", len(dying) - _MOST_CYCLES)
    if cofaces and not dying:
        yield text("No cycle dies: the new boundaries are orthogonal to every harmonic cycle from before.")
    if cofaces and 0 < len(tested) <= _MOST_CYCLES and len(cofaces) <= 8:
        rows = [
            [formula(z), *(formula(_product(filtration, bar, coface)) for coface in cofaces)]
            for z, bar in tested.items()
        ]
        yield table(
            say("Inner products with the new boundaries"),
            ["", *(say("$∂%s$", c) for c in cofaces)],
            rows,
            True,
        )


def _step(
    filtration: Filtration, dim: int, cycles: Named, values: Sequence[Value], i: int
) -> Iterator[Block]:
    time = values[i]
    yield Heading(say("Step %s: $t = %s$", i + 1, with_decimal(time)), filtration.level(time))
    new = {
        d: list(filtration.simplices(d, time)[filtration.count(d, values[i - 1]) if i else 0 :])
        for d in sorted({*range(filtration.dimension + 1), dim, dim + 1})
    }
    if aside := [simplex for d in new if d not in (dim, dim + 1) for simplex in new[d]]:
        yield text("By now these have entered, with no effect in degree %s: $%s$.", dim, aside)
    yield text("Entering: $%s$.", new[dim] + new[dim + 1])
    yield from _deaths(filtration, cycles, new[dim + 1], time)
    if alive := [(z, bar) for z, bar in cycles.items() if bar.birth <= time < bar.death]:
        cut = f", of which the {_MOST_CYCLES} youngest are shown" if len(alive) > _MOST_CYCLES else ""
        yield text(f"A basis of the harmonic cycles has {plural(len(alive), 'cycle')}{cut}:")
    else:
        yield text("The only harmonic cycle is $0$.")
    for z, bar in alive[-_MOST_CYCLES:]:
        yield Equation(
            z, bar.representative, "born now" if bar.birth == time else say("born at %s", formula(bar.birth))
        )
    yield from _matrices(filtration, dim, time, {d for d in new if new[d]})


def _ranks_from_bars(
    dim: int, values: tuple[Value, ...], bars: list[Cell], wanted: list[Cell], steps: range
) -> RankTable:
    """The cells of these steps, and the four that each wanted bar needs."""
    cells = {(i, j) for i in steps for j in steps if i <= j}
    cells |= {(i - a, j - b) for i, j in wanted for a in (0, 1) for b in (0, 1)}
    return RankTable(dim, values, {(i, j): sum(b <= i and j < d for b, d in bars) for i, j in cells})


def _ranks(
    filtration: Filtration, barcode: Barcode, dim: int, values: tuple[Value, ...], steps: range
) -> Iterator[Block]:
    small, ends = filtration.count(dim) <= _SMALL, (*values, math.inf)
    place = {value: i for i, value in enumerate(ends)}
    bars = [(place[birth], place[death]) for birth, death in barcode.intervals()]
    wanted = sorted({bar for bar in bars if bar[0] in steps or bar[1] in steps})[: 4 * MOST_STEPS]
    r = rank_table(filtration, dim) if small else _ranks_from_bars(dim, values, bars, wanted, steps)
    source = (
        "It comes from the kernels of the Laplacians alone."
        if small
        else "At this size it is counted from the bars."
    )
    yield Heading(say("The table $r(s,t)$"))
    yield text(
        "The number $r(s,t)$ is the dimension of the space of cycles that are harmonic both at $s$ and at "
        f"$t$. {source}"
    )
    times = {i: say("$%s$", values[i]) for i in steps}
    rows = [[times[i], *(formula(r[i, j]) if i <= j else "" for j in steps)] for i in steps]
    yield TableBlock(say("Rows $s$, columns $t$"), ["", *times.values()], rows, numeric=True)
    yield Heading("From the table to the bars")
    yield text(
        "Write $s'$ and $t'$ for the values before $s$ and $t$. Of the cycles that exist at $s$, $r(s,t') - "
        "r(s,t)$ die at $t$. Of those, $r(s',t') - r(s',t)$ existed before $s$. The difference counts the "
        "bars $[s, t)$. Before the first value and at $∞$, $r$ is $0$."
    )
    counts = [
        (Span(ends[i], ends[j]), r[i, j - 1], r[i, j], r[i - 1, j - 1], r[i - 1, j], multiplicity(r, i, j))
        for i, j in wanted
    ]
    if counts:
        header = list(map(Rich, ["$[s, t)$", "$r(s,t')$", "$r(s,t)$", "$r(s',t')$", "$r(s',t)$", "bars"]))
        yield TableBlock(
            "The bars that start or end in these steps",
            header,
            [list(map(formula, row)) for row in counts],
            True,
        )


def final_bars(filtration: Filtration, barcode: Barcode) -> Iterator[Block]:
    yield Heading("The barcode")
    # A product needs the exact cycle, which is dear in a large complex.
    is_small = filtration.count(0) <= _MOST_EXACT and filtration.count(barcode.dims[0]) <= 10 * _MOST_EXACT
    has_products = is_small and barcode.kind not in FOLLOWED
    header = ["cycle $z$", "bar", "last simplex", "ended by $τ$", "$⟨z, ∂τ⟩$"][: 4 + has_products]
    rows = []
    for z, bar in listed(barcode).items():
        row: list[str] = [formula(z), span_with_decimals(bar.span), formula(bar.birth_simplex)]
        if bar.death_simplex:
            row.append(formula(bar.death_simplex))
        if bar.death_simplex and has_products:
            row.append(formula(_product(filtration, bar, bar.death_simplex)))
        rows.append(row + [""] * (len(header) - len(row)))
    caption = (
        f"The {len(rows)} longest of {len(barcode):,} bars"
        if len(rows) < len(barcode)
        else plural(len(rows), "bar")
    )
    yield (
        TableBlock(caption, list(map(Rich, header)), rows)
        if rows
        else text("There is no bar in this degree.")
    )
    yield from bars_figure(barcode)


def _step_to_work(filtration: Filtration, barcode: Barcode, dim: int, times: Sequence[Value]) -> Value | None:
    """The first with a harmonic cycle and small matrices, and with a boundary too if there is such a step."""
    fit = [
        time
        for time in times
        if any(bar.birth <= time < bar.death for bar in barcode)
        and max(filtration.count(d, time) for d in (dim - 1, dim, dim + 1)) <= _LARGEST_MATRIX
    ]
    return min(fit, key=lambda time: not filtration.count(dim + 1, time), default=None)


def _steps_shown(steps: tuple[int, int] | None, count: int, dim: int) -> range:
    if steps is None:
        return range(count if count <= MOST_STEPS else 0)
    first, last = steps
    if not (1 <= first <= last <= count and last - first < 2 * MOST_STEPS):
        raise InputError(
            f"degree {dim} has {plural(count, 'step')}; choose up to {2 * MOST_STEPS} of them, not "
            f"{first}:{last}"
        )
    return range(first - 1, last)


def walk_through(
    filtration: Filtration, barcode: Barcode, dim: int, steps: tuple[int, int] | None
) -> Iterator[Block]:
    """`steps` is a first and a last step, counted from 1. Without them, a long filtration gets a summary."""
    values = relevant_values(filtration, dim)
    shown = _steps_shown(steps, len(values), dim)
    yield text(
        f"The filtration has {filtration.size_in_words()}. Degree {dim} changes only "
        f"when a simplex of dimension {dim} or {dim + 1} enters, which makes {plural(len(values), 'step')}. "
        f"A cycle $z$ is harmonic while $⟨z, ∂τ⟩ = 0$ for every {dim + 1}-simplex $τ$ that has entered. "
        "The basis shown is chosen with foresight: each new "
        "cycle is the one that will stay harmonic longest, so a death removes one cycle and leaves the "
        "others as they are. To see how such cycles are found, use %s or %s.",
        "--method reduction",
        "--method sweep",
    )
    if values and not shown:
        yield text(
            "There are too many steps to work through, so this is a summary. Choose some with %s.",
            "--steps A:B",
        )
    cycles, worked = named(barcode), _step_to_work(filtration, barcode, dim, [values[i] for i in shown])
    if shown:
        yield laplacian_defined(filtration, dim)
    for i in shown:
        yield from _step(filtration, dim, cycles, values, i)
        if values[i] == worked:
            yield from kernel_worked(laplacian(filtration, dim, values[i]))
    if shown:
        yield from _ranks(filtration, barcode, dim, values, shown)
    yield from final_bars(filtration, barcode)
    yield from cycles_figure(filtration, barcode)

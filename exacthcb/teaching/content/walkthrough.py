"""The computation of a harmonic barcode, step by step, with every number computed."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from exacthcb.algebra.values import Value, spell, spell_decimal
from exacthcb.barcodes.bars import Bar, Barcode
from exacthcb.barcodes.harmonic import harmonic_barcode
from exacthcb.barcodes.methods.paper import multiplicity
from exacthcb.errors import InputError
from exacthcb.markup import plural, shorten
from exacthcb.teaching.content.document import Block, Equation, Explanation, Heading, Paragraph, Table
from exacthcb.topology.chain import boundary
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.operators import boundary_matrix, laplacian
from exacthcb.topology.ranks import RankTable, rank_table, relevant_values
from exacthcb.topology.simplex import Simplex, name

Cell = tuple[int, int]
_MOST_STEPS = 30
_LARGEST_MATRIX = 18
_MOST_CYCLES = 10
_SMALL = 80  # simplices of one degree, up to which every Laplacian's kernel is computed


def default_degree(filtration: Filtration, dim: int | None) -> int:
    return filtration.degrees(
        int(filtration.dimension > 0 and filtration.max_degree != 0) if dim is None else dim
    )[0]


def _listed(simplices: Sequence[Simplex]) -> str:
    return " ".join(map(name, simplices[:20])) + f" and {len(simplices) - 20:,} more" * (len(simplices) > 20)


def _product(bar: Bar, coface: Simplex) -> str:
    return shorten(spell(bar.representative @ boundary(coface)), 50)


def _matrices(filtration: Filtration, dim: int, time: Value, changed: set[int]) -> Iterator[Block]:
    sizes = {d: filtration.count(d, time) for d in (dim - 1, dim, dim + 1)}
    if max(sizes.values()) > _LARGEST_MATRIX:
        yield Paragraph(
            f"The Laplacian is {sizes[dim]:,} × {sizes[dim]:,}; the matrices are too large to show."
        )
        return
    for d in (dim, dim + 1):
        if d in changed and sizes[d - 1] and sizes[d]:
            yield Table(
                f"The boundary matrix ∂{d}", *boundary_matrix(filtration, d, time).table(), numeric=True
            )
    operator = laplacian(filtration, dim, time)
    caption = f"The Laplacian Δ{dim}, whose kernel has dimension {sizes[dim] - operator.rank()}"
    yield Table(caption, *operator.table(), numeric=True)


def _deaths(named: dict[str, Bar], cofaces: Sequence[Simplex], time: Value) -> Iterator[Block]:
    tested = {z: bar for z, bar in named.items() if bar.birth < time <= bar.death}
    if cofaces and 0 < len(tested) <= _MOST_CYCLES and len(cofaces) <= 8:
        rows = [[z, *(_product(bar, coface) for coface in cofaces)] for z, bar in tested.items()]
        yield Table(
            "Inner products with the new boundaries", ["", *(f"∂{name(c)}" for c in cofaces)], rows, True
        )
    dying = [
        (z, bar, bar.death_simplex) for z, bar in tested.items() if bar.death == time and bar.death_simplex
    ]
    for z, bar, coface in dying[:_MOST_CYCLES]:
        yield Paragraph(
            f"The cycle {z} dies: ⟨{z}, ∂{name(coface)}⟩ = {_product(bar, coface)} ≠ 0. Its bar is "
            f"{bar.span}."
        )
    if len(dying) > _MOST_CYCLES:
        yield Paragraph(f"Another {len(dying) - _MOST_CYCLES:,} cycles die.")
    if cofaces and not dying:
        yield Paragraph(
            "No cycle dies: the new boundaries are orthogonal to every harmonic cycle from before."
        )


def _step(
    filtration: Filtration, dim: int, named: dict[str, Bar], values: Sequence[Value], i: int
) -> Iterator[Block]:
    time = values[i]
    yield Heading(f"Step {i + 1}: t = {spell_decimal(time)}", filtration.level(time))
    new = {
        d: filtration.simplices(d, time)[filtration.count(d, values[i - 1]) if i else 0 :]
        for d in sorted({*range(filtration.dimension + 1), dim, dim + 1})
    }
    if aside := [simplex for d in new if d not in (dim, dim + 1) for simplex in new[d]]:
        yield Paragraph(f"By now these have entered, with no effect in degree {dim}: {_listed(aside)}.")
    yield Paragraph(f"Entering: {_listed(new[dim] + new[dim + 1])}.")
    yield from _matrices(filtration, dim, time, {d for d in new if new[d]})
    yield from _deaths(named, new[dim + 1], time)
    alive = [(z, bar) for z, bar in named.items() if bar.birth <= time < bar.death]
    if not alive:
        yield Paragraph("The only harmonic cycle is 0.")
        return
    cut = f", of which the {_MOST_CYCLES} youngest are shown" * (len(alive) > _MOST_CYCLES)
    yield Paragraph(f"A basis of the harmonic space has {plural(len(alive), 'cycle')}{cut}:")
    for z, bar in alive[-_MOST_CYCLES:]:
        yield Equation(
            z, bar.representative, "born now" if bar.birth == time else f"born at {spell_decimal(bar.birth)}"
        )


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
    small = filtration.count(dim) <= _SMALL
    place = {value: i for i, value in enumerate((*values, math.inf))}
    bars = [(place[birth], place[death]) for birth, death in barcode.intervals()]
    wanted = sorted({bar for bar in bars if bar[0] in steps or bar[1] in steps})[: 4 * _MOST_STEPS]
    r = rank_table(filtration, dim) if small else _ranks_from_bars(dim, values, bars, wanted, steps)
    yield Heading("The table r(s,t)")
    source = (
        "It comes from the kernels of the Laplacians alone."
        if small
        else "At this size it is counted from the bars."
    )
    yield Paragraph(
        "The number r(s,t) is the dimension of the space of cycles that are harmonic both at s and at t. "
        f"{source}"
    )
    yield Table("Rows s, columns t", *r.table(steps.start, steps.stop), numeric=True)
    yield Heading("From the table to the bars")
    yield Paragraph(
        "Write s' and t' for the values before s and t. Of the cycles that exist at s, r(s,t') - r(s,t) "
        "die at t. "
        "Of those, r(s',t') - r(s',t) existed before s. The difference counts the bars [s, t). "
        "Before the first value and at ∞, r is 0."
    )
    ends = [*map(spell_decimal, values), "inf"]
    rows = [
        [
            f"[{ends[i]}, {ends[j]})",
            *map(str, (r[i, j - 1], r[i, j], r[i - 1, j - 1], r[i - 1, j], multiplicity(r, i, j))),
        ]
        for i, j in wanted
    ]
    if rows:
        yield Table(
            "The bars that start or end in these steps",
            ["[s, t)", "r(s,t')", "r(s,t)", "r(s',t')", "r(s',t)", "bars"],
            rows,
            numeric=True,
        )


def _bars(named: dict[str, Bar], barcode: Barcode, most: int) -> Iterator[Block]:
    yield Heading("The barcode")
    chosen = set(barcode.longest(most))
    rows = [
        [
            z,
            str(bar.span),
            name(bar.birth_simplex or ()),
            *((name(c), _product(bar, c)) if (c := bar.death_simplex) else ("", "")),
        ]
        for z, bar in named.items()
        if bar in chosen
    ]
    caption = (
        f"The {len(rows)} longest of {len(barcode):,} bars"
        if len(rows) < len(barcode)
        else plural(len(rows), "bar")
    )
    yield (
        Table(caption, ["cycle z", "bar", "last simplex", "ended by τ", "⟨z, ∂τ⟩"], rows)
        if rows
        else Paragraph("There is no bar in this degree.")
    )


def explain(
    filtration: Filtration, dim: int | None = None, steps: tuple[int, int] | None = None, title: str = ""
) -> Explanation:
    """Work through one degree. `steps` is a first and a last step, counted from 1.

    A filtration of more than 30 steps gets a summary unless steps are chosen.
    """
    dim = default_degree(filtration, dim)
    barcode, values = harmonic_barcode(filtration, dim), relevant_values(filtration, dim)
    if steps is not None and not (
        1 <= steps[0] <= steps[1] <= len(values) and steps[1] - steps[0] < 2 * _MOST_STEPS
    ):
        raise InputError(
            f"degree {dim} has {plural(len(values), 'step')}; choose up to {2 * _MOST_STEPS} of them, not "
            f"{steps[0]}:{steps[1]}"
        )
    shown = (
        range(steps[0] - 1, steps[1]) if steps else range(len(values) if len(values) <= _MOST_STEPS else 0)
    )
    named = {f"z{i}": bar for i, bar in enumerate(barcode, 1)}
    blocks: list[Block] = [
        Paragraph(
            f"The filtration has {plural(len(filtration), 'simplex', 'simplices')}. Degree {dim} changes "
            "only when a simplex of "
            f"dimension {dim} or {dim + 1} enters, which makes {plural(len(values), 'step')}. A cycle z is "
            "harmonic while "
            f"⟨z, ∂τ⟩ = 0 for every {dim + 1}-simplex τ that has entered; these cycles are the kernel of "
            "the Laplacian. "
            "The basis shown is chosen with foresight: each new cycle is the one that will stay harmonic "
            "longest, "
            "so a death removes one cycle and leaves the others as they are."
        )
    ]
    if values and not shown:
        blocks.append(
            Paragraph("That is too many to work through, so this is a summary. Choose some with --steps A:B.")
        )
    blocks += [block for i in shown for block in _step(filtration, dim, named, values, i)]
    if shown:
        blocks += _ranks(filtration, barcode, dim, values, shown)
    blocks += _bars(named, barcode, 30 if filtration.count(dim) <= _SMALL else _MOST_CYCLES)
    return Explanation(
        f"The harmonic chain barcode{title and ' of ' + title} in degree {dim}",
        tuple(blocks),
        filtration,
        barcode,
    )

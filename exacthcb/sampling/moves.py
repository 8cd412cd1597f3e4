"""One small random change to some filtrations of one complex, for a search that climbs."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from random import Random

from exacthcb.algebra.values import Value, power_of_ten
from exacthcb.sampling.shrinking import without
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import AnyCell, dimension_of, facets, vertex_key

Table = dict[AnyCell, Fraction]
_LARGE = 40  # cells, beyond which none is added
_FACTORS = (0, Fraction(1, 8), Fraction(1, 2), Fraction(7, 8), Fraction(9, 8), 2, 8)


def _places(values: Sequence[Value]) -> int:
    """The decimal places that leave about four digits to the range of these values, which increase."""
    return 3 - power_of_ten(values[-1] - values[0]) if len(values) > 1 else 3


def _values(tables: list[Table]) -> list[Fraction]:
    return sorted({value for table in tables for value in table.values()})


def _stretch_a_gap(rng: Random, tables: list[Table], _: Filtration) -> None:
    """Everything from one value on moves together, so the order stays."""
    values = _values(tables)
    if len(values) > 1:
        i = rng.randrange(1, len(values))
        shift = (values[i] - values[i - 1]) * (rng.choice(_FACTORS) - 1)
        for table in tables:
            table.update({cell: value + shift for cell, value in table.items() if value >= values[i]})


def _move_a_cell(rng: Random, tables: list[Table], _: Filtration) -> None:
    """To another value, or toward one. It is done in one of the filtrations, or in all."""
    cell, values = rng.choice(list(tables[0])), _values(tables)
    goal, share = rng.choice([*values, values[-1] + 1]), rng.choice((1, 1, Fraction(1, 2), Fraction(1, 8)))
    for table in rng.choice([tables, *([table] for table in tables)]):
        table[cell] += (goal - table[cell]) * share


def _drop_a_cell(rng: Random, tables: list[Table], _: Filtration) -> None:
    cell = rng.choice(list(tables[0]))
    smaller = [without(table, [cell]) for table in tables]
    if smaller[0]:
        tables[:] = smaller


def _add_a_simplex(rng: Random, tables: list[Table], like: Filtration) -> None:
    """With its faces, at some value that is there. It may have one new vertex."""
    if like.is_simplicial and len(like) < _LARGE:
        new = next(vertex for vertex in range(len(like) + 1) if vertex not in like.vertices)
        vertices = [*like.vertices, new]
        chosen = sorted(rng.sample(vertices, min(len(vertices), rng.choice((2, 3)))), key=vertex_key)
        value = rng.choice(_values(tables))
        for size in range(1, len(chosen) + 1):
            for table in tables:
                table.update({face: table.get(face, value) for face in combinations(chosen, size)})


_MOVES = (_stretch_a_gap, _stretch_a_gap, _move_a_cell, _move_a_cell, _drop_a_cell, _add_a_simplex)


def moved(rng: Random, filtrations: tuple[Filtration, ...]) -> tuple[Filtration, ...]:
    """Values are rounded, so that they stay short. A cell that would come before a face waits for it."""
    like = filtrations[0]
    places = _places(sorted({value for filtration in filtrations for value in filtration.values}))
    tables = [
        {cell: Fraction(round(value, places)) for cell, value in filtration} for filtration in filtrations
    ]
    if len(like):
        rng.choice(_MOVES)(rng, tables, like)
    for table in tables:
        for cell in sorted(table, key=dimension_of):
            table[cell] = max([round(table[cell], places), *(table[face] for face in facets(cell))])
    weights = {cell: weight for cell, weight in like.weights.items() if cell in tables[0]}
    return tuple(Filtration(table.items(), max_degree=like.max_degree, weights=weights) for table in tables)

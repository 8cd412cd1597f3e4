"""Inputs for other programs. Labels are integers and values decimals, so that any parser reads them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, combinations, count, pairwise, product
from math import ceil, comb, isqrt
from random import Random
from typing import Any

from exacthcb.algebra.values import spell_decimal
from exacthcb.formats.writers.lines import filtration_text
from exacthcb.sampling import coincidences, generators, primes
from exacthcb.topology.builders import closure
from exacthcb.topology.examples import example
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import Simplex, as_simplex

Points = tuple[tuple[Any, ...], ...]
"""Rows of integers, or of fractions that a float32 and a decimal both hold exactly."""


class Distances(Points):
    """The rows of a square matrix."""


class BarLists(tuple[Points, Points]):
    """Two lists of pairs (birth, death)."""


Sample = Filtration | Points
MANY = 300  # equal bars: more than eight bits can count


def _revalued(filtration: Filtration, values: Iterable[Any]) -> Filtration:
    new = dict(zip(filtration.values, values, strict=True))
    return Filtration([(cell, new[value]) for cell, value in filtration], weights=filtration.weights)


def with_decimal_values(filtration: Filtration, scale: Fraction = Fraction(1), shift: Any = 0) -> Filtration:
    """Square roots give way to their ranks, which keeps the pairing."""
    values: Sequence[Any] = filtration.values
    if not all(isinstance(value, Fraction) for value in values):
        values = range(len(values))
    return _revalued(filtration, (value * scale + shift for value in values))


def with_ranks(filtration: Filtration) -> Filtration:
    """The values 0, 1, 2 and so on, which any printing shows."""
    return _revalued(filtration, range(len(filtration.values)))


def with_quarters(filtration: Filtration) -> Filtration:
    """Values in steps of 3/4 on both sides of 0. Two decimals print them, and no cast to an integer does."""
    return _revalued(filtration, (Fraction(3 * rank - 11, 4) for rank in range(len(filtration.values))))


def is_plain(filtration: Filtration) -> bool:
    """Whether six digits print every value exactly, and none is -1, which some programs use for no death."""
    return all(
        isinstance(value, Fraction) and value != -1 and Fraction(f"{float(value):.5e}") == value
        for value in filtration.values
    )


def varied(rng: Random, filtration: Filtration, style: int) -> Filtration:
    """The same order of simplices, on another scale, with other gaps, or with other labels."""
    count = len(filtration.values)
    gaps = [rng.choice((1, 1, 10, 900_000 // (2 * count + 1) or 1)) for _ in range(count)]
    steps: Iterable[int] = [
        (3 * rank - 11 for rank in range(count)),
        accumulate(gaps),
        range(500_000, 500_000 + count),
    ][style % 3]
    scale = Fraction(10) ** rng.choice([(0,), (-15, -12, -9), (-9, -6, -5, 0, 4)][style % 3])
    if style % 6 == 0:
        scale /= 4
    value = dict(zip(filtration.values, (step * scale for step in steps), strict=True))
    most = (len(filtration.vertices), 100, 10**5, 2**31 - 1)[style % 4]
    labels = rng.sample(range(max(most, len(filtration.vertices))), len(filtration.vertices))
    label = dict(zip(filtration.vertices, labels, strict=True))
    return Filtration([([label[v] for v in as_simplex(simplex)], value[old]) for simplex, old in filtration])


def small(rng: Random, dims: Sequence[int]) -> Filtration:
    high = [dim for dim in dims if dim > 1]
    made = (
        generators.higher_degrees(rng, rng.choice(high))
        if high and rng.randrange(2)
        else generators.any_filtration(rng)
    )
    return with_decimal_values(made)


def large(rng: Random, size: int, dims: Sequence[int], dense: bool) -> Filtration:
    """About so many simplices in a random order: a skeleton of one simplex, or a triangulated square."""
    if dense:
        top = 2 + max([1, *dims])
        vertices = next(n for n in count(top) if sum(comb(n, k + 1) for k in range(top)) >= size)
        tops: list[Simplex] = list(combinations(range(vertices), top))
    else:
        side = isqrt(size // 6) + 1
        corners = [x * (side + 1) + y for x in range(side) for y in range(side)]
        tops = [(v, v + step, v + side + 2) for v in corners for step in (1, side + 1)]
    return generators.in_random_order(rng, sorted(closure(tops), key=lambda s: (len(s), s)))


def with_weights(rng: Random, turn: int, dims: Sequence[int]) -> Filtration:
    """Simplices. Every other turn has a coincidence of weights, and the rest have random ones."""
    designed = (coincidences.outlived_cycles, coincidences.outlived_spheres)
    if turn < len(designed):
        return designed[turn]()
    if turn % 2:
        return generators.weighted(rng)
    dim = rng.choice([dim for dim in dims if dim] or [1])
    if dim == 1:
        return coincidences.with_coincidence(rng, lambda: generators.simplexwise(rng, 5), dim)
    return coincidences.with_coincidence(rng, lambda: generators.higher_degrees(rng, dim), dim)


def cells(rng: Random, turn: int) -> Filtration:
    """Numbered cells. Every other turn has a coincidence of weights, and the rest have random ones."""
    designed = (coincidences.outlived_cells, coincidences.telling_coefficients, primes.wound_discs)
    if turn < len(designed):
        return designed[turn]()
    if turn % 2:
        return coincidences.with_powers_of_two(rng, coincidences.general_cells(rng), 1)
    return coincidences.with_coincidence(rng, lambda: coincidences.general_cells(rng), 1)


def large_cloud(rng: Random, size: int) -> Points:
    """Points whose Rips complex has about so many simplices."""
    return tuple((rng.randrange(100), rng.randrange(100)) for _ in range(round((6 * size) ** (1 / 3))))


def plane_points(rng: Random, turn: int) -> Points:
    """Integer points in the plane: near a circle, for long-lived cycles, or on a grid, for ties."""
    size = rng.randint(4, min(10, 5 + turn))
    if turn % 2:
        side = rng.choice((4, 6, 40))
        return tuple((rng.randrange(side), rng.randrange(side)) for _ in range(size))
    return tuple(
        (x + 25 + rng.randint(-3, 3), y + 25 + rng.randint(-3, 3))
        for x, y in rng.sample(generators.RING, size)
    )


def cloud(rng: Random, turn: int) -> Points:
    """Points in one to four dimensions, on both sides of 0, with decimals. Some have a tiny copy at 0."""
    axes, side = 1 + turn % 4, rng.choice((3, 8, 400))
    points = [[rng.randint(-side, side) for _ in range(axes)] for _ in range(rng.randint(4, 9))]
    if axes > 1 and turn % 3:
        across = rng.sample(range(axes), 2)
        for point, on_ring in zip(points, rng.sample(generators.RING, len(points)), strict=True):
            point[:] = [x % 4 for x in point]
            point[across[0]], point[across[1]] = on_ring
    large = [tuple(Fraction(x, 8) for x in point) for point in points]
    if turn % 5 < 4:
        return tuple(large)
    return (*large, *(tuple(x / 2**27 for x in point) for point in large))


def two_scales() -> Filtration:
    """The book at 1e-9 times its values, beside the book itself."""
    book = example("book")
    tiny = [([int(v) + 10 for v in as_simplex(s)], value * Fraction(1, 10**9)) for s, value in book]
    return Filtration([*tiny, *book])


def long_strip(length: int = 60) -> Filtration:
    """A strip of triangles with a hole at each end. The younger hole is filled, and that ends the older bar.

    The older cycle fades along the strip, so the product that ends it is about 0.38^length.
    """
    strip = [(simplex, 0) for simplex in closure((i, i + 1, i + 2) for i in range(1, length + 1))]
    a, b, far = length + 1, length + 2, length + 3
    older = [((0,), 0), ((0, 1), 0), ((0, 2), 1)]
    younger = [((far,), 0), ((a, far), 0), ((b, far), 2), ((a, b, far), 3)]
    return Filtration([*strip, *older, *younger])


def many_equal_bars() -> Filtration:
    """Paths between two vertices, which give over `MANY` equal bars in degree 0 and in degree 1."""
    middles = range(2, MANY + 4)
    vertices = [((v,), 0) for v in (0, 1, *middles)]
    return Filtration([*vertices, *(((pole, v), 1) for v in middles for pole in (0, 1))])


def grid_cloud() -> Points:
    """A grid whose squares give over 255 equal bars in degree 0 and in degree 1."""
    return tuple((x, y) for x in range(17) for y in range(18))


def taxicab_distances(points: Points) -> Distances:
    """These are exact decimals, as Euclidean distances are not."""
    return Distances(
        tuple(sum(abs(x - y) for x, y in zip(p, q, strict=True)) for q in points) for p in points
    )


def bar_lists(rng: Random) -> BarLists:
    """Short bars in one cluster or two, so that matching and the diagonal compete, with many ties."""
    unit, shift = rng.choice((1, 1, 1, Fraction(1, 8), 1024)), rng.choice((0, 0, -7))

    def side() -> Points:
        start, spread = rng.randint(0, 6), rng.choice((1, 1, 6))
        births = [start + rng.randint(0, spread) for _ in range(rng.choice((0, 1, 2, 3, 3, 4, 4, 5, 6, 8)))]
        return tuple(((b + shift) * unit, (b + shift + rng.randint(1, 6)) * unit) for b in births)

    return BarLists((side(), side()))


def rows_text(rows: Points, separator: str = ",") -> str:
    return "".join(separator.join(spell_decimal(Fraction(x)) for x in row) + "\n" for row in rows)


def sample_text(sample: Sample) -> str:
    """A filtration in the text format, points or distances as CSV, or two lists with a blank line between."""
    if isinstance(sample, Filtration):
        return filtration_text(sample)
    if isinstance(sample, BarLists):
        return f"# a\n{rows_text(sample[0], ' ')}\n# b\n{rows_text(sample[1], ' ')}"
    return rows_text(sample)


def _fewer(count: int, least: int) -> Iterator[list[int]]:
    """What is kept of so many things when a half is dropped, then a quarter, and so on down to one."""
    size = count // 2 if count > 16 else 1
    while size:
        for start in range(0, count, size):
            if len(kept := [i for i in range(count) if not start <= i < start + size]) >= least:
                yield kept
        size //= 2


def smaller_plane_points(points: Points) -> Iterator[Points]:
    """Drop points, move them to the origin, and coarsen the grid."""
    yield from (tuple(points[i] for i in kept) for kept in _fewer(len(points), 1))
    corner = [min(axis) for axis in zip(*points, strict=True)]
    for divisor in (1, 4, 3, 2):
        yield tuple(tuple((x - low) // divisor for x, low in zip(p, corner, strict=True)) for p in points)


def smaller_clouds(points: Points) -> Iterator[Points]:
    """Drop points or axes, and bring the coordinates to whole numbers and towards 0."""
    yield from (tuple(points[i] for i in kept) for kept in _fewer(len(points), 1))
    yield from (tuple(tuple(p[j] for j in kept) for p in points) for kept in _fewer(len(points[0]), 1))
    yield from (tuple(tuple(int(x / divisor) for x in p) for p in points) for divisor in (1, 4, 2))
    if len(points) <= 8:
        for i, j in product(range(len(points)), range(len(points[0]))):
            yield (*points[:i], (*points[i][:j], 0, *points[i][j + 1 :]), *points[i + 1 :])


def smaller_distances(matrix: Points) -> Iterator[Points]:
    yield from (Distances(tuple(matrix[i][j] for j in kept) for i in kept) for kept in _fewer(len(matrix), 1))
    yield Distances(tuple(map(ceil, row)) for row in matrix)


def smaller_bar_lists(sides: Points) -> Iterator[Points]:
    """Drop a bar, put the ends at 0, 1, 2, ..., or close the gap below one end."""
    first, second = sides
    yield from (BarLists((tuple(first[i] for i in kept), second)) for kept in _fewer(len(first), 0))
    yield from (BarLists((first, tuple(second[i] for i in kept))) for kept in _fewer(len(second), 0))
    ends = sorted({end for bar in (*first, *second) for end in bar})
    unit = min((b - a for a, b in pairwise(ends)), default=1)
    changes: list[dict[Any, Any]] = [{end: rank for rank, end in enumerate(ends)}]
    if all((end - ends[0]) % unit == 0 for end in ends):
        changes.append({end: (end - ends[0]) // unit for end in ends})
    changes += [{end: end - 1 if end >= b else end for end in ends} for a, b in pairwise(ends) if b - a >= 2]
    for change in changes:
        yield BarLists(tuple((change[b], change[d]) for b, d in side) for side in sides)

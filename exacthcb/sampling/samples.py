"""Inputs for other programs. Labels are integers and values decimals, so that any parser reads them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, combinations, count
from math import comb, isqrt
from random import Random

from exacthcb.formats.writers.documents import filtration_text
from exacthcb.sampling import generators
from exacthcb.topology.builders import closure
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import Simplex

Points = tuple[tuple[int, ...], ...]

_RING = (
    (20, 0),
    (16, 12),
    (6, 19),
    (-6, 19),
    (-16, 12),
    (-20, 0),
    (-16, -12),
    (-6, -19),
    (6, -19),
    (16, -12),
)


def with_decimal_values(filtration: Filtration, scale: Fraction = Fraction(1), shift: int = 0) -> Filtration:
    """Square roots give way to their ranks, which keeps the pairing."""
    values = filtration.values
    all_rational = all(isinstance(value, Fraction) for value in values)
    plain = {value: value if all_rational else Fraction(i) for i, value in enumerate(values)}
    return Filtration([(simplex, plain[value] * scale + shift) for simplex, value in filtration])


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
        (2 * rank - 10 for rank in range(count)),
        accumulate(gaps),
        range(500_000, 500_000 + count),
    ][style % 3]
    scale = Fraction(10) ** rng.choice([(0,), (-15, -12, -9), (-9, -6, -5, 0, 4)][style % 3])
    value = dict(zip(filtration.values, (step * scale for step in steps), strict=True))
    most = (len(filtration.vertices), 100, 10**5, 2**31 - 1)[style % 4]
    labels = rng.sample(range(max(most, len(filtration.vertices))), len(filtration.vertices))
    label = dict(zip(filtration.vertices, labels, strict=True))
    return Filtration([([label[v] for v in simplex], value[old]) for simplex, old in filtration])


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


def large_cloud(rng: Random, size: int) -> Points:
    """Points whose Rips complex has about so many simplices."""
    return tuple((rng.randrange(100), rng.randrange(100)) for _ in range(round((6 * size) ** (1 / 3))))


def point_clouds(seed: int, start: int = 0) -> Iterator[Points]:
    """Integer points in the plane: near a circle, for long-lived cycles, or on a grid, for ties."""
    for index in count(start):
        rng = Random(f"{seed} {index}")
        size = rng.randint(4, min(10, 5 + index))
        if index % 2:
            side = rng.choice((4, 6, 40))
            yield tuple((rng.randrange(side), rng.randrange(side)) for _ in range(size))
        else:
            yield tuple(
                (x + 25 + rng.randint(-3, 3), y + 25 + rng.randint(-3, 3)) for x, y in rng.sample(_RING, size)
            )


def sample_text(sample: Filtration | Points) -> str:
    """A filtration in the text format, or points as CSV."""
    if isinstance(sample, Filtration):
        return filtration_text(sample)
    return "".join(",".join(map(str, point)) + "\n" for point in sample)


def shrink_points(points: Points, fails: Callable[[Points], bool], give_up: Callable[[], bool]) -> Points:
    """Drop points, move them to the origin, and coarsen the grid, while the failure stays."""

    def smaller(cloud: Points) -> Iterator[Points]:
        yield from (cloud[:i] + cloud[i + 1 :] for i in range(len(cloud)) if len(cloud) > 1)
        corner = [min(axis) for axis in zip(*cloud, strict=True)]
        for divisor in (1, 4, 3, 2):
            yield tuple(tuple((x - low) // divisor for x, low in zip(p, corner, strict=True)) for p in cloud)

    while better := next((c for c in smaller(points) if c != points and not give_up() and fails(c)), None):
        points = better
    return points

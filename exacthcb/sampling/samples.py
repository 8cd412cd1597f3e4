"""Inputs for other programs. Labels are integers and values decimals, so that any parser reads them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import count
from random import Random

from exacthcb.formats.writers.documents import filtration_text
from exacthcb.sampling import generators
from exacthcb.topology.examples import example
from exacthcb.topology.filtration import Filtration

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


def filtrations(seed: int, dims: Sequence[int]) -> Iterator[Filtration]:
    """Small ones first, since a failure on those shrinks soonest."""
    yield from map(example, ("triangle", "swap-left", "book"))
    for index in count():
        rng = Random(f"{seed} {index}")
        if (high := [dim for dim in dims if dim > 1]) and index % 2:
            made = generators.higher_degrees(rng, rng.choice(high))
        elif index < 8:
            made = (generators.simplexwise, generators.heavy_ties)[index // 2 % 2](rng, 4 + index // 4)
        else:
            made = generators.any_filtration(rng)
        yield with_decimal_values(
            made, *rng.choice([(Fraction(1), 0), (Fraction(1), 0), (Fraction(1, 4), -2)])
        )


def point_clouds(seed: int) -> Iterator[Points]:
    """Integer points in the plane: near a circle, for long-lived cycles, or on a grid, for ties."""
    for index in count():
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

"""Seeded generators of small filtrations. Each takes a seed or a `random.Random`."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import combinations
from random import Random

import numpy as np

from exacthcb.algebra.values import Number, Value, rational
from exacthcb.barcodes.persistence import persistence_barcode
from exacthcb.topology import builders
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.images import from_image
from exacthcb.topology.rips.builders import rips_from_distances, rips_from_points
from exacthcb.topology.simplex import AnyCell, Simplex, dimension_of, facets

Seed = int | str | Random

PROJECTIVE_PLANE = tuple(
    simplex for i in range(5) for simplex in ((i, (i + 1) % 5, 5), (i, (i + 1) % 5, (i + 3) % 5))
)


RING = ((20, 0), (16, 12), (6, 19), (-6, 19), (-16, 12), (-20, 0), (-16, -12), (-6, -19), (6, -19), (16, -12))


def _random(seed: Seed) -> Random:
    return seed if isinstance(seed, Random) else Random(seed)


def _closed(tops: Iterable[Iterable[int]]) -> list[Simplex]:
    return sorted(builders.closure(tuple(sorted(top)) for top in tops), key=lambda s: (len(s), s))


def _complex(rng: Random, vertices: int, dimension: int, density: int) -> list[Simplex]:
    """Each simplex whose faces are there is kept with `density` chances in ten."""
    kept: dict[Simplex, None] = {(vertex,): None for vertex in range(vertices)}
    for size in range(2, dimension + 2):
        chance = density if size <= dimension else min(density, 7)
        for simplex in combinations(range(vertices), size):
            if all(face in kept for face in facets(simplex)) and rng.randrange(10) < chance:
                kept[simplex] = None
    return list(kept)


def in_random_order(seed: Seed, simplices: Sequence[AnyCell], ties: int = 0) -> Filtration:
    """The simplices, faces listed first, in a random valid order; `ties` in ten share the value before.

    A simplex waits a random time after its faces. Long waits leave many classes alive at once,
    which is when the harmonic pairing differs from the ordinary one.
    """
    rng = _random(seed)
    patience, ready = rng.choice((1, 4, 16)), dict[AnyCell, int]()
    for simplex in simplices:
        wait = rng.randint(1, 20 * patience ** dimension_of(simplex))
        ready[simplex] = max((ready[face] for face in facets(simplex)), default=0) + wait
    time, entries = 0, []
    for simplex in sorted(simplices, key=ready.__getitem__):
        time += rng.choice((1, 1, 2, 3)) if rng.randrange(10) >= ties else 0
        entries.append((simplex, time))
    return Filtration(entries)


def simplexwise(seed: Seed, max_vertices: int = 6) -> Filtration:
    """One simplex at a time, of dimension up to 2.

    Parameters
    ----------
    seed : int
        The seed of all random choices.
    max_vertices : int
        The most vertices that it may have.

    Returns
    -------
    Filtration

    Examples
    --------
    >>> import exacthcb as hcb
    >>> f = hcb.verify.generators.simplexwise(0)
    >>> len(f.values) == len(f)
    True
    """
    rng = _random(seed)
    return in_random_order(rng, _complex(rng, rng.randint(min(4, max_vertices), max_vertices), 2, 8))


def heavy_ties(seed: Seed, max_vertices: int = 6) -> Filtration:
    """Most simplices share their value with another.

    Parameters
    ----------
    seed : int
        The seed of all random choices.
    max_vertices : int
        The most vertices that it may have.

    Returns
    -------
    Filtration

    Examples
    --------
    >>> import exacthcb as hcb
    >>> f = hcb.verify.generators.heavy_ties(0)
    >>> len(f.values) < len(f)
    True
    """
    rng = _random(seed)
    simplices = _complex(rng, rng.randint(min(4, max_vertices), max_vertices), rng.randint(2, 3), 8)
    for _ in range(20):  # one vertex cannot tie
        made = in_random_order(rng, simplices, rng.randint(5, 8))
        if 2 * sum(count for count in Counter(value for _, value in made).values() if count > 1) > len(made):
            break
    return made


def lower_star(seed: Seed, max_vertices: int = 8) -> Filtration:
    """The lower-star filtration of random vertex values.

    Parameters
    ----------
    seed : int
        The seed of all random choices.
    max_vertices : int
        The most vertices that it may have.

    Returns
    -------
    Filtration

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.verify.generators.is_lower_star(hcb.verify.generators.lower_star(0))
    True
    """
    rng = _random(seed)
    count = rng.randint(min(6, max_vertices), max_vertices)
    return builders.lower_star(_complex(rng, count, 2, 6), [rng.randrange(20) for _ in range(count)])


def points(seed: Seed, max_vertices: int = 6) -> list[tuple[int, ...]]:
    """Integer points in the plane or in space, on a grid coarse enough for ties."""
    rng = _random(seed)
    axes, side = rng.randint(2, 3), rng.choice((4, 8, 30))
    count = rng.randint(max(1, max_vertices - 2), max_vertices)
    return [tuple(rng.randrange(side) for _ in range(axes)) for _ in range(count)]


def rips(seed: Seed, max_vertices: int = 6, max_degree: int = 1) -> Filtration:
    """A Rips complex up to a threshold: of points, or of a random metric.

    Parameters
    ----------
    seed : int
        The seed of all random choices.
    max_vertices : int
        The most vertices that it may have.
    max_degree : int
        The highest degree that it gets right.

    Returns
    -------
    Filtration

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.verify.generators.rips(0).dimension <= 2
    True
    """
    rng = _random(seed)
    if not rng.randrange(4):
        return Filtration(rips_from_points(points(rng, max_vertices), rng.choice((3, 6, 25)), max_degree))
    rows = [[rng.randint(12, 24) for _ in range(i)] for i in range(max_vertices)]
    return Filtration(rips_from_distances(rows, rng.randint(19, 23), max_degree))


def point_cloud(seed: Seed, max_vertices: int = 6, max_degree: int = 1) -> Filtration:
    """The Rips complex of integer points in the plane or in space.

    Parameters
    ----------
    seed : int
        The seed of all random choices.
    max_vertices : int
        The most points that it may have.
    max_degree : int
        The highest degree that it gets right.

    Returns
    -------
    Filtration
        Its `coordinates` are the points.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> f = hcb.verify.generators.point_cloud(0)
    >>> f == hcb.rips_from_points(f.coordinates.values())
    True
    """
    rng = _random(seed)
    cloud = points(rng, max_vertices)
    if rng.randrange(2):  # near a circle, since a few points at random seldom make a loop
        around = rng.sample(RING, min(len(cloud), len(RING)))
        cloud = [(x + p[0] % 7, y + p[1] % 7, *p[2:]) for (x, y), p in zip(around, cloud, strict=False)]
    return Filtration(rips_from_points(cloud, None, max_degree))


def higher_degrees(seed: Seed, dim: int | None = None) -> Filtration:
    """A dense complex with bars in a high degree.

    Parameters
    ----------
    seed : int
        The seed of all random choices.
    dim : int, optional
        That degree; by default 2 or 3.

    Returns
    -------
    Filtration

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.verify.generators.higher_degrees(0, dim=2).dimension
    3
    """
    rng = _random(seed)
    degree = rng.choice((2, 2, 3)) if dim is None else dim
    for _ in range(20):  # ties can make every bar empty
        made = in_random_order(rng, _complex(rng, degree + 3, degree + 1, 10), rng.choice((0, 0, 4)))
        if persistence_barcode(made, degree):
            break
    return made


def klein_bottle() -> list[Simplex]:
    """A 3 × 3 grid, with one pair of sides glued with a flip."""

    def corner(x: int, y: int) -> int:
        return 3 * (x % 3) + (-y if x == 3 else y) % 3

    cells = [(x, y) for x in range(3) for y in range(3)]
    return _closed(
        (corner(x, y), corner(x + a, y + 1 - a), corner(x + 1, y + 1)) for x, y in cells for a in (0, 1)
    )


def moore_space(order: int) -> list[Simplex]:
    """A disc whose rim winds `order` times round a triangle: its first homology is ℤ/order."""
    count, tops = 3 * order, list[tuple[int, int, int]]()
    for i in range(count):
        inner, after = 4 + i, 4 + (i + 1) % count
        tops += [(i % 3, (i + 1) % 3, inner), ((i + 1) % 3, inner, after), (3, inner, after)]
    return _closed(tops)


def torsion(seed: Seed) -> Filtration:
    """The projective plane, at times with one more triangle after it, or the Klein bottle, in a random order.

    Parameters
    ----------
    seed : int
        The seed of all random choices.

    Returns
    -------
    Filtration

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.verify.generators.torsion(0).dimension
    2
    """
    rng = _random(seed)
    extra, has_extra = sorted(rng.sample(range(6), 3)), rng.randrange(2)
    if not rng.randrange(8):
        return in_random_order(rng, klein_bottle(), rng.choice((0, 5)))
    plane = in_random_order(rng, _closed(PROJECTIVE_PLANE), rng.choice((0, 5)))
    if has_extra and extra not in plane:  # it kills the torsion, so it comes last
        return Filtration([*plane, (extra, plane.values[-1] + 1)])
    return plane


def cones(seed: Seed) -> Filtration:
    """A lower-star filtration whose cycles are born close together and coned off far apart.

    Small moves reorder the births and not the deaths, which is what makes the first attempt unstable.

    Parameters
    ----------
    seed : int
        The seed of all random choices.

    Returns
    -------
    Filtration

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.betti_number(hcb.verify.generators.cones(0), 1, at=1)
    4
    """
    rng = _random(seed)
    paths = 5
    heights = {0: Fraction(0), 1: Fraction(0)} | {
        2 + i: Fraction(k, 8) for i, k in enumerate(rng.sample(range(1, 6), paths))
    }
    tops: list[Simplex] = []
    for apex, i in enumerate(rng.sample(range(1, paths), paths - 1), 2 + paths):
        heights[apex] = max(heights.values()) + rng.randint(10, 30)
        tops += [(pole, 2 + path, apex) for path in (rng.randrange(i), i) for pole in (0, 1)]
    return builders.lower_star(tops, dict(heights.items()))


def _with_random_weights(rng: Random, filtration: Filtration) -> Filtration:
    choices = [
        Fraction(1, 4),
        Fraction(1, 2),
        Fraction(1),
        Fraction(1),
        Fraction(3, 2),
        Fraction(2),
        Fraction(3),
    ]
    return Filtration(filtration, weights={cell: rng.choice(choices) for cell in filtration.simplices()})


def weighted(seed: Seed) -> Filtration:
    """A simplicial filtration whose simplices have random weights from 1/4 to 3.

    Parameters
    ----------
    seed : int
        The seed of all random choices.

    Returns
    -------
    Filtration

    Examples
    --------
    >>> import exacthcb as hcb
    >>> bool(hcb.verify.generators.weighted(0).weights)
    True
    """
    rng = _random(seed)
    return _with_random_weights(rng, rng.choice([simplexwise, heavy_ties, lower_star])(rng))


def cubical(seed: Seed) -> Filtration:
    """The cubical complex of a small random image or volume.

    At times it is periodic, or has its cells in any order.

    Parameters
    ----------
    seed : int
        The seed of all random choices.

    Returns
    -------
    Filtration

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.verify.generators.cubical(0).is_simplicial
    False
    """
    rng = _random(seed)
    shape, pixels = rng.choice(
        [((3, 3), "top"), ((3, 4), "vertices"), ((3, 3), "vertices"), ((2, 2, 2), "vertices")]
    )
    image = np.array([rng.randrange(12) for _ in range(math.prod(shape))]).reshape(shape)
    made = from_image(
        image, pixels, periodic=[not rng.randrange(3) and len(shape) == 2, *[False] * (len(shape) - 1)]
    )
    return (
        in_random_order(rng, made.simplices(), rng.choice((0, 5)))
        if pixels == "vertices" and rng.randrange(2)
        else made
    )


FAMILIES: dict[str, Callable[[Seed], Filtration]] = {
    "simplexwise": simplexwise,
    "heavy-ties": heavy_ties,
    "lower-star": lower_star,
    "rips": rips,
    "higher-degrees": higher_degrees,
    "torsion": torsion,
}


def any_filtration(seed: Seed) -> Filtration:
    rng = _random(seed)
    return rng.choice(list(FAMILIES.values()))(rng)


def is_lower_star(filtration: Filtration) -> bool:
    """Whether each cell enters with the last of its faces, and so with the last of its vertices."""
    values = dict(filtration)
    return all(
        value == max((values[face] for face in facets(cell)), default=value) for cell, value in values.items()
    )


def nearby(seed: Seed, filtration: Filtration, epsilon: Number | None = None) -> Filtration:
    """A filtration of the same complex and weights within ε; lower-star if the given one is.

    Each value moves by at most ε and is then raised to its faces' values, which stays within ε.

    Parameters
    ----------
    seed : int
        The seed of all random choices.
    filtration : Filtration
        The filtration.
    epsilon : number, optional
        The largest move; by default a random one from 1/2 to 4.

    Returns
    -------
    Filtration

    Examples
    --------
    >>> import exacthcb as hcb
    >>> book = hcb.example("book")
    >>> hcb.sup_distance(book, hcb.verify.generators.nearby(0, book, 1)) <= 1
    True
    """
    rng = _random(seed)
    step = (Fraction(rng.choice((1, 2, 2, 4, 8)), 2) if epsilon is None else rational(epsilon)) / 2
    on_vertices = is_lower_star(filtration)
    moving = [rng.randrange(4) > 0 for _ in range(filtration.dimension + 1)]
    values: dict[AnyCell, Value] = {}
    for simplex, value in filtration:
        below = [values[face] for face in facets(simplex)]
        shift = rng.randint(-2, 2) if on_vertices or moving[dimension_of(simplex)] else 0
        values[simplex] = max(below) if below and on_vertices else max([value + step * shift, *below])
    return filtration.with_values(values.items())


def pair_within(seed: Seed, epsilon: Number | None = None) -> tuple[Filtration, Filtration]:
    """Two filtrations of one complex, at most ε apart.

    Parameters
    ----------
    seed : int
        The seed of all random choices.
    epsilon : number, optional
        The largest move; by default a random one from 1/2 to 4.

    Returns
    -------
    tuple of Filtration

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.sup_distance(*hcb.verify.generators.pair_within(0, 1)) <= 1
    True
    """
    rng = _random(seed)
    first = any_filtration(rng)
    return first, nearby(rng, first, epsilon)

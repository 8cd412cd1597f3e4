"""The kinds of input that the fuzzer can give a program: how each is made, handed over and made smaller."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from random import Random
from typing import Any, NamedTuple

from exacthcb.sampling import generators, samples
from exacthcb.sampling.primes import PRIME_GROUPS, with_torsion
from exacthcb.sampling.samples import Points, Sample
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.rips.builders import rips_from_edges, rips_from_points
from exacthcb.topology.rips.matrices import edges_of_matrix
from exacthcb.validate import corpus

_SIMPLEST = ("triangle", "swap-left", "book", "one-edge", "fractional-values", "sphere-2")
_OPENING = (*_SIMPLEST, "moore-2", "klein-bottle", "float-strip", "long-strip")
_EXTREMES_AT = 40  # the turn of the input with very many equal bars


class Turn(NamedTuple):
    """What an input is made from. A large one has about `most` simplices at most, and 0 asks for none."""

    number: int
    rng: Random
    dims: Sequence[int]
    most: int
    defeats_primes: bool = False


@functools.cache
def _corpus(kind: type) -> dict[str, Any]:
    return {name: given for name, _, given in corpus.small_cases() if isinstance(given, kind) and given}


def _filtration(turn: Turn) -> Filtration:
    """After a few cases of the corpus, in rounds: two small inputs, two more cases and a larger input.

    In the first rounds, one of those cases is a complex that defeats some primes.
    """
    number, rng, dims, most, defeats_primes = turn
    cases, (lap, place) = _corpus(Filtration), divmod(number - len(_OPENING), 5)
    if most and number == _EXTREMES_AT - 1:
        return samples.many_equal_bars()
    if number == _EXTREMES_AT - 2:
        return samples.two_scales()
    if defeats_primes and place == 2 and 0 <= lap < len(PRIME_GROUPS):
        return with_torsion(math.prod(PRIME_GROUPS[lap]))
    if number < len(_OPENING) or place in (2, 3):
        case: Filtration = cases[_OPENING[number] if number < len(_OPENING) else rng.choice(list(cases))]
        return case if samples.is_plain(case) else samples.varied(rng, case, 0)
    if most and place == 4:
        return samples.large(rng, min(most, round(150 * 1.35 ** (lap % 16))), dims, lap % 2 == 0)
    return samples.varied(rng, samples.small(rng, dims), 2 * lap + place)


def _cloud(turn: Turn, small: Callable[[Random, int], Points] = samples.cloud) -> Points:
    if turn.most and turn.number % 7 == 6:
        return samples.large_cloud(turn.rng, min(turn.most, 40 * turn.number))
    return small(turn.rng, turn.number)


def _any_cloud(turn: Turn) -> Points:
    if turn.most and turn.number == _EXTREMES_AT and max(turn.dims, default=0) < 2:
        return samples.grid_cloud()
    return _cloud(turn)


def _plane_points(turn: Turn) -> Points:
    cases: list[Points] = list(_corpus(tuple).values())
    return cases[turn.number] if turn.number < len(cases) else _cloud(turn, samples.plane_points)


def _at_times_in_quarters(make: Callable[[Turn], Filtration]) -> Callable[[Turn], Filtration]:
    return lambda turn: samples.with_quarters(make(turn)) if turn.number % 3 == 1 else make(turn)


def _weighted(turn: Turn) -> Filtration:
    return samples.with_weights(turn.rng, turn.number, turn.dims)


def _rows(number: type) -> Callable[[Any], list[Any]]:
    return lambda rows: [[list(map(number, row)) for row in rows]]


def _two_lists(sides: Iterable[Iterable[Sequence[Fraction]]]) -> list[Any]:
    return [[(float(birth), float(death)) for birth, death in side] for side in sides]


class Inputs(NamedTuple):
    """By default the input is a filtration, and stands for itself."""

    make: Callable[[Turn], Sample]
    arguments: Callable[[Any], list[Any]] = lambda filtration: [filtration]  # for a Python function
    build: Callable[..., Filtration] = lambda filtration, *_: filtration  # as `rips_from_points`
    smaller: Callable[[Any], Iterable[Any]] | None = None


INPUTS = {
    "filtration": Inputs(_filtration),
    "weighted": Inputs(_at_times_in_quarters(_weighted)),
    "cubical": Inputs(_at_times_in_quarters(lambda turn: generators.cubical(turn.rng))),
    "cells": Inputs(_at_times_in_quarters(lambda turn: samples.cells(turn.rng, turn.number))),
    "points": Inputs(_plane_points, _rows(int), rips_from_points, samples.smaller_plane_points),
    "cloud": Inputs(_any_cloud, _rows(float), rips_from_points, samples.smaller_clouds),
    "distances": Inputs(
        lambda turn: samples.taxicab_distances(_any_cloud(turn)),
        _rows(float),
        lambda matrix, *rest: rips_from_edges(*edges_of_matrix(matrix, None), *rest),
        samples.smaller_distances,
    ),
}
BAR_LISTS = Inputs(
    lambda turn: samples.bar_lists(turn.rng), _two_lists, lambda *_: Filtration(), samples.smaller_bar_lists
)

"""Filtrations: simplices with exact values, each entering no earlier than its faces."""

from __future__ import annotations

import functools
import heapq
import math
from bisect import bisect_right
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from operator import itemgetter
from typing import Any, NamedTuple, TypeVar

from exacthcb.algebra.values import (
    Endpoint,
    LazyValues,
    Number,
    Value,
    count_up_to,
    endpoint,
    rank_values,
    spell_decimal,
)
from exacthcb.errors import FiltrationError, InputError, expect, quote
from exacthcb.markup import html_table, plural
from exacthcb.topology.simplex import Simplex, Vertex, Vertices, as_simplex, facets, name, simplex_key

T = TypeVar("T")
F = TypeVar("F", bound="Filtration")
Coordinates = Mapping[Vertex, Sequence[Any]]


class Layer(NamedTuple):
    """The simplices of one dimension in filtration order, and where their values are in `values`."""

    simplices: tuple[Simplex, ...]
    levels: tuple[int, ...]


def per_degree(compute: Callable[[F, int], T]) -> Callable[[F, int], T]:
    """Keep a function's result with the filtration, which never changes."""

    @functools.wraps(compute)
    def cached(filtration: F, dim: int) -> T:
        key = cached, dim
        if key not in filtration._cache:
            filtration._cache[key] = compute(filtration, dim)
        result: T = filtration._cache[key]
        return result

    return cached


class Filtration:
    """A finite simplicial complex with a value on each simplex, no face later than its cofaces.

    K_t is the complex of the simplices with values up to t. Simplices enter in the order (value, dimension,
    vertices); one whose value is `inf` never enters.

    Parameters
    ----------
    entries : iterable of (vertices, value), or Filtration
        In any order. A vertex is an integer or a string. A value is an int, a `Fraction`, a string such as
        "1/3", or a float, which stands for its exact binary value.
    max_degree : int, optional
        Marks a skeleton of a larger complex: the highest degree that the skeleton gets right. A copy of a
        filtration keeps it.
    coordinates : dict, optional
        A point for each vertex. They place it in drawings, and play no other part.

    Raises
    ------
    FiltrationError
        If a face is missing or late, or a simplex occurs twice.

    Notes
    -----
    See Section 3.3 of the paper.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> f = hcb.Filtration([(["a"], 0), (["b"], 1), (["a", "b"], "5/2")])
    >>> len(f), f.simplices(0, at=0), f.value(["a", "b"])
    (3, (('a',),), Fraction(5, 2))
    """

    def __init__(
        self,
        entries: Iterable[tuple[Vertices, Number]] = (),
        *,
        max_degree: int | None = None,
        coordinates: Coordinates | None = None,
    ) -> None:
        if isinstance(entries, Filtration):
            max_degree = entries.max_degree if max_degree is None else max_degree
            coordinates = entries.coordinates if coordinates is None else coordinates
        simplices, given = exact_entries(entries)
        values, levels = rank_values([value for value in given if not isinstance(value, float)])
        if len(levels) < len(given):
            finite = iter(levels)
            levels = [len(values) if isinstance(value, float) else next(finite) for value in given]
        _validate(simplices, levels, values)
        self._arrange(simplices, levels, values, max_degree, coordinates)

    @classmethod
    def from_levels(
        cls,
        simplices: Sequence[Simplex],
        levels: Sequence[int],
        values: Sequence[Value],
        max_degree: int | None = None,
        coordinates: Coordinates | None = None,
    ) -> Filtration:
        """For builders whose output is valid by construction: simplex i enters at values[levels[i]]."""
        filtration = Filtration.__new__(Filtration)
        filtration._arrange(simplices, levels, values, max_degree, coordinates)
        return filtration

    @classmethod
    def from_layers(
        cls,
        layers: Sequence[Layer],
        values: Sequence[Value],
        max_degree: int | None,
        facets: Sequence[Sequence[tuple[int, ...]]] = (),
    ) -> Filtration:
        """For builders that have checked and sorted the layers, and may know `facet_positions` too."""
        filtration = cls.from_levels((), (), values, max_degree)
        filtration._layers = tuple(layers)
        filtration._cache = {(facet_positions, dim): faces for dim, faces in enumerate(facets)}
        return filtration

    def _arrange(
        self,
        simplices: Sequence[Simplex],
        levels: Sequence[int],
        values: Sequence[Value],
        max_degree: int | None,
        coordinates: Coordinates | None,
    ) -> None:
        groups: dict[int, list[tuple[int, Simplex]]] = {}
        never = len(values)
        for entry in zip(levels, simplices, strict=True):
            if entry[0] < never:
                groups.setdefault(len(entry[1]) - 1, []).append(entry)
        mixed = len({type(vertex) for _, (vertex,) in groups.get(0, ())}) > 1
        layers = []
        for dim in range(len(groups)):
            group = groups[dim]
            group.sort(key=itemgetter(0))  # cheap, and leaves the full sort only the ties
            group.sort(key=(lambda entry: (entry[0], simplex_key(entry[1]))) if mixed else None)
            layers.append(Layer(tuple(map(itemgetter(1), group)), tuple(map(itemgetter(0), group))))
        self._layers = tuple(layers)
        self._values = values if isinstance(values, LazyValues) else tuple(values)
        self._max_degree = None if max_degree is None else as_degree(max_degree)
        self._coordinates = coordinates
        self._cache: dict[object, Any] = {}

    @property
    def values(self) -> tuple[Value, ...]:
        """The critical values, in increasing order."""
        self._values = tuple(self._values)
        return self._values

    def value_at(self, level: int) -> Value:
        """values[level], without the cost of making every other value."""
        return self._values[level]

    @property
    def dimension(self) -> int:
        """The largest dimension of a simplex; -1 if there is none."""
        return len(self._layers) - 1

    @property
    def max_degree(self) -> int | None:
        """For a skeleton of a larger complex, the highest degree that it gets right; else None."""
        return self._max_degree

    @property
    def coordinates(self) -> Coordinates | None:
        """Where drawings put the vertices, if that was given."""
        return self._coordinates

    @property
    def vertices(self) -> tuple[Vertex, ...]:
        """The labels of the vertices."""
        return tuple(vertex for (vertex,) in self.layer(0).simplices)

    def degrees(self, wanted: int | Iterable[int] | None = None) -> tuple[int, ...]:
        """The wanted degrees, checked and sorted; by default all that this filtration gets right."""
        if wanted is None:
            return tuple(range(1 + (self.dimension if self._max_degree is None else self._max_degree)))
        dims = as_degrees(wanted)
        if dims and self._max_degree is not None and dims[-1] > self._max_degree:
            raise InputError(
                f"this filtration is a skeleton that is right only up to degree {self._max_degree}; "
                f"for degree {dims[-1]}, build it with max_degree={dims[-1]} (--dim {dims[-1]})"
            )
        return dims

    def layer(self, dim: int) -> Layer:
        """The simplices of one dimension in order, with the places of their values in `values`."""
        return self._layers[dim] if 0 <= dim < len(self._layers) else Layer((), ())

    def levels(self, dim: int) -> Collection[int]:
        """The places in `values` at which a simplex of this dimension enters."""
        return set(self.layer(dim).levels)

    def _every_layer(self) -> tuple[Layer, ...]:
        return tuple(map(self.layer, range(self.dimension + 1)))

    def thinned(self, dim: int, through: Number | None = None) -> Filtration:
        """A subcomplex with the same bars, simplices and cycles in this degree, which may be far smaller.

        It has the same cycles and boundaries until its last bar is over, and at least until `through`.
        """
        return self

    def level(self, at: Number | None) -> int:
        """The place in `values` of the last critical value up to `at`; -1 before the first."""
        return (len(self._values) if at is None else count_up_to(self._values, endpoint(at))) - 1

    def levels_within(self, low: Endpoint, high: Endpoint) -> range:
        """The places in `values` of those from `low` to `high`, inclusive."""
        return range(count_up_to(self._values, low, strict=True), count_up_to(self._values, high))

    def count(self, dim: int, at: Number | None = None) -> int:
        """How many simplices of this dimension K_at has."""
        levels = self.layer(dim).levels
        return len(levels) if at is None else bisect_right(levels, self.level(at))

    def simplices(self, dim: int | None = None, at: Number | None = None) -> tuple[Simplex, ...]:
        """The simplices of K_at in filtration order: of one dimension, or of all."""
        if dim is not None:
            return self.layer(dim).simplices[: self.count(dim, at)]
        return tuple(simplex for simplex, _ in (self if at is None else self.until(at)))

    def value(self, vertices: Vertices) -> Value:
        """The value at which the simplex on these vertices enters."""
        simplex = as_simplex(vertices)
        level = self._level_of(simplex)
        if level is None:
            raise InputError(f"simplex {name(simplex)} is not in the filtration")
        return self._values[level]

    def _level_of(self, simplex: Simplex) -> int | None:
        position = positions(self, len(simplex) - 1).get(simplex)
        return None if position is None else self.layer(len(simplex) - 1).levels[position]

    def until(self, at: Number) -> Filtration:
        """The filtration of K_at."""
        simplices = [simplex for layer in self._every_layer() for simplex in layer.simplices]
        levels = [level for layer in self._every_layer() for level in layer.levels]
        values = self._values[: self.level(at) + 1]
        return Filtration.from_levels(simplices, levels, values, self._max_degree, self._coordinates)

    def __iter__(self) -> Iterator[tuple[Simplex, Value]]:
        layers = (zip(layer.levels, layer.simplices, strict=True) for layer in self._every_layer())
        return ((simplex, self._values[level]) for level, simplex in heapq.merge(*layers, key=itemgetter(0)))

    def __len__(self) -> int:
        return sum(map(self.count, range(self.dimension + 1)))

    def __bool__(self) -> bool:
        return self.count(0) > 0

    def __contains__(self, vertices: Vertices) -> bool:
        return self._level_of(as_simplex(vertices)) is not None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Filtration):
            return NotImplemented
        same_complex = self._every_layer() == other._every_layer() and self._max_degree == other._max_degree
        return same_complex and self.values == other.values

    def __hash__(self) -> int:
        return hash((self._every_layer(), self.values))

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_cache": {}}

    def __repr__(self) -> str:
        size = plural(len(self), "simplex", "simplices")
        return f"<Filtration: {size}, dimension {self.dimension}, {plural(len(self._values), 'value')}>"

    def _repr_html_(self) -> str:
        rows = [[name(s), spell_decimal(value)] for (s, value), _ in zip(self, range(40), strict=False)]
        return html_table(["simplex", "value"], rows, repr(self)[1:-1], len(self) - len(rows))


@per_degree
def positions(filtration: Filtration, dim: int) -> Mapping[Simplex, int]:
    """The place of each simplex in its layer."""
    return {simplex: i for i, simplex in enumerate(filtration.layer(dim).simplices)}


@per_degree
def facet_positions(filtration: Filtration, dim: int) -> Sequence[tuple[int, ...]]:
    """For each simplex of a layer, the places of its facets; the i-th has sign (-1)^i."""
    simplices = filtration.layer(dim).simplices
    if dim <= 0 or not simplices:
        return [()] * len(simplices)
    place = positions(filtration, dim - 1).__getitem__
    vertices = [list(map(itemgetter(i), simplices)) for i in range(dim + 1)]
    without = (zip(*vertices[:i], *vertices[i + 1 :], strict=True) for i in range(dim + 1))
    return list(zip(*(map(place, faces) for faces in without), strict=True))


def as_degree(dim: Any) -> int:
    if isinstance(dim, bool) or not hasattr(dim, "__index__") or dim < 0:
        raise InputError(f"a degree is a whole number from 0 up, not {quote(dim)}")
    return int(dim)


def as_degrees(dims: int | Iterable[int]) -> tuple[int, ...]:
    return tuple(sorted({as_degree(dim) for dim in (dims if isinstance(dims, Iterable) else [dims])}))


def exact_entries(entries: Iterable[tuple[Vertices, Number]]) -> tuple[list[Simplex], list[Value | float]]:
    """The simplices and the exact values of a list of (vertices, value) pairs."""
    expect(entries, Iterable, "pairs (vertices, value)")
    simplices, values = [], []
    for position, entry in enumerate(entries.items() if isinstance(entries, Mapping) else entries):
        try:
            vertices, number = entry
        except (TypeError, ValueError):
            raise FiltrationError(f"{quote(entry)} is not a pair (vertices, value)", position) from None
        simplex = None
        try:
            simplex = as_simplex(vertices)
            value = endpoint(number)
            if isinstance(value, float) and value < 0:
                raise InputError("-inf is not allowed")
        except InputError as error:
            where = f"the value of simplex {name(simplex)}: " if simplex else ""
            raise FiltrationError(f"{where}{error}", position) from None
        simplices.append(simplex)
        values.append(value)
    return simplices, values


def _validate(simplices: list[Simplex], levels: list[int], values: list[Value]) -> None:
    """Level len(values) stands for `inf`."""
    level_of = dict(zip(simplices, levels, strict=True))
    if len(level_of) < len(simplices):
        seen: set[Simplex] = set()
        for position, simplex in enumerate(simplices):
            if simplex in seen:
                raise FiltrationError(f"simplex {name(simplex)} is repeated", position)
            seen.add(simplex)
    never = len(values)
    late = []
    for position, (simplex, level) in enumerate(level_of.items()):
        if len(simplex) > 1:
            for face in combinations(simplex, len(simplex) - 1):
                if level_of.get(face, never) > level:
                    if face not in level_of:
                        missing = next(face for face in reversed(facets(simplex)) if face not in level_of)
                        raise FiltrationError(
                            f"simplex {name(simplex)} lacks its face {name(missing)}; if only the top "
                            "simplices are listed, --add-faces (add_faces) supplies the others",
                            position,
                        )
                    late.append((level_of[face], level, position, face))
    if late:
        gaps = [math.inf if high == never else values[high] - values[low] for high, low, _, _ in late]
        gap = max(gaps)
        high, low, position, face = late[gaps.index(gap)]
        raise FiltrationError(
            f"face {name(face)} enters at {'inf' if high == never else spell_decimal(values[high])}, "
            f"later than its coface {name(simplices[position])} at {spell_decimal(values[low])}; "
            f"the largest gap is {spell_decimal(gap)}, among {plural(len(late), 'late face')}; "
            "--repair-order (repair_order) delays each coface until its faces are there",
            position,
        )


def expect_filtration(*things: object) -> None:
    for thing in things:
        expect(thing, Filtration, "a Filtration (rips_from_points and read_filtration make one)")

"""A filtered chain complex with an inner product: cells with exact values, boundaries and weights.

The methods see only the levels of `layer`, the boundaries of `facet_positions`, and `squared_lengths`, which
`matrices` hands them as one value. What is said here of simplices holds for any cell.
"""

from __future__ import annotations

import copy
import functools
import heapq
import math
from bisect import bisect_right
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations
from operator import itemgetter
from types import MappingProxyType
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar, cast

from flint import fmpq

from exacthcb.algebra.values import (
    Endpoint,
    LazyValues,
    Number,
    Value,
    count_up_to,
    endpoint,
    rank_values,
    rational,
    spell_decimal,
    time_among,
    to_fmpq,
)
from exacthcb.errors import FiltrationError, InputError, expect, quote
from exacthcb.markup import html_table, plural, shorten
from exacthcb.messages import option
from exacthcb.topology.cells import Cell, NumberedCell, with_coefficients
from exacthcb.topology.chain import Chain, boundary, expect_chain
from exacthcb.topology.simplex import (
    AnyCell,
    Simplex,
    Vertex,
    Vertices,
    as_cell,
    dimension_of,
    facets,
    name,
    signed,
    simplex_key,
)

T = TypeVar("T")
P = ParamSpec("P")
F = TypeVar("F", bound="Filtration")
Coordinates = Mapping[Vertex, Sequence[Any]]


class Layer(NamedTuple):
    """The simplices of one dimension in filtration order, and where their values are in `values`."""

    simplices: Sequence[AnyCell]
    levels: tuple[int, ...]


class LazyCells(Sequence[AnyCell]):
    """A layer of cells that are no simplices, made only when they are asked for. It equals their tuple."""

    def facet_positions(self) -> Sequence[tuple[int, ...]]:
        raise NotImplementedError

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and tuple(self) == tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))


def per_degree(compute: Callable[Concatenate[F, P], T]) -> Callable[Concatenate[F, P], T]:
    """Have the filtration remember a function's result for each degree, and for any further arguments."""

    @functools.wraps(compute)
    def remembered(filtration: F, /, *given: P.args, **named: P.kwargs) -> T:
        return filtration.remembered(
            (compute, *given, *named.items()), lambda: compute(filtration, *given, **named)
        )

    return remembered


class Filtration:
    """A finite complex with a value on each simplex or other cell, no face later than its cofaces.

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
    weights : dict, optional
        A positive rational for some simplices; the others have the weight 1. A simplex of weight w has the
        squared length 1/w, and different simplices are orthogonal.

    Raises
    ------
    FiltrationError
        If a face is missing or late, a simplex occurs twice, or a weight is not positive.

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

    reading: str | None = None
    """What was read, in one line, if this filtration comes from a file, an array or a data frame."""
    _weights: Mapping[AnyCell, Fraction] = MappingProxyType({})

    def __init__(
        self,
        entries: Iterable[tuple[Vertices, Number]] = (),
        *,
        max_degree: int | None = None,
        coordinates: Coordinates | None = None,
        weights: Mapping[Any, Number] | None = None,
    ) -> None:
        if isinstance(entries, Filtration):
            weights = entries.weights if weights is None else weights
            max_degree = entries.max_degree if max_degree is None else max_degree
            coordinates = entries.coordinates if coordinates is None else coordinates
        simplices, given = exact_entries(entries)
        values, levels = rank_values([value for value in given if not isinstance(value, float)])
        if len(levels) < len(given):
            finite = iter(levels)
            levels = [len(values) if isinstance(value, float) else next(finite) for value in given]
        _validate(simplices, levels, values)
        self._arrange(simplices, levels, values, max_degree, coordinates)
        if weights is not None:
            self._weights = {
                cell: w for cell, w in _exact_weights(weights, simplices).items() if cell in self
            }

    @classmethod
    def from_levels(
        cls,
        simplices: Sequence[AnyCell],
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
        facets: object = (),
        *,
        coordinates: Coordinates | None = None,
        weights: Mapping[AnyCell, Fraction] | None = None,
    ) -> Filtration:
        """For builders that have checked and sorted the layers.

        `facets` is accepted and has no effect. The boundaries always come from the cells, so that a builder
        cannot give the methods other boundaries than those of the cells that it lists.
        """
        filtration = cls.from_levels((), (), values, max_degree, coordinates)
        if weights:
            filtration._weights = weights
        filtration._layers = tuple(
            layers[: max((d + 1 for d, layer in enumerate(layers) if layer.levels), default=0)]
        )
        return filtration

    def _arrange(
        self,
        simplices: Sequence[AnyCell],
        levels: Sequence[int],
        values: Sequence[Value],
        max_degree: int | None,
        coordinates: Coordinates | None,
    ) -> None:
        groups: dict[int, list[tuple[int, AnyCell]]] = {}
        never = len(values)
        for entry in zip(levels, simplices, strict=True):
            if entry[0] < never:
                groups.setdefault(dimension_of(entry[1]), []).append(entry)
        labels = {type(cell[0]) for _, cell in groups.get(0, ()) if isinstance(cell, tuple)}
        # Then tuples do not compare.
        mixed = len(labels) > 1 or any(isinstance(cell, Cell) for cell in simplices)
        layers = []
        for dim in range(max(groups, default=-1) + 1):
            group = groups.get(dim, [])
            group.sort(key=itemgetter(0))  # cheap, and leaves the full sort only the ties
            group.sort(key=(lambda entry: (entry[0], simplex_key(entry[1]))) if mixed else None)
            layers.append(Layer(tuple(map(itemgetter(1), group)), tuple(map(itemgetter(0), group))))
        self._layers = tuple(layers)
        self._values = values if isinstance(values, LazyValues) else tuple(values)
        self._max_degree = None if max_degree is None else as_degree(max_degree)
        self._coordinates = coordinates
        self._cache: dict[object, Any] = {}

    def remembered(self, key: object, compute: Callable[[], T]) -> T:
        """What is computed of a filtration stays true, since it never changes. This keeps it under a key."""
        if key not in self._cache:
            self._cache[key] = compute()
        result: T = self._cache[key]
        return result

    def with_reading(self, reading: str) -> Filtration:
        """For readers: an equal filtration that says what was read."""
        labelled = copy.copy(self)
        labelled.reading, labelled._cache = reading, self._cache
        return labelled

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
    def vertices(self) -> tuple[Any, ...]:
        """The labels of the vertices. A vertex that is a `Cell` is its own label."""
        return tuple(cell if isinstance(cell, Cell) else cell[0] for cell in self.layer(0).simplices)

    @property
    def weights(self) -> Mapping[AnyCell, Fraction]:
        """Those that are not 1."""
        return MappingProxyType(self._weights)

    @functools.cached_property
    def is_simplicial(self) -> bool:
        """Whether every cell is a simplex."""
        if any(isinstance(layer.simplices, LazyCells) for layer in self._layers):
            return False
        return all(set(map(type, layer.simplices)) <= {tuple} for layer in self._layers)

    def inner(self, first: Chain, second: Chain) -> Fraction:
        """The inner product of two chains, with the weights. Without any, it is `first @ second`."""
        expect_chain(first)
        return (
            Chain.of((cell, x / to_fmpq(self._weights.get(cell, 1))) for cell, x in first.terms.items())
            @ second
        )

    def with_values(self, entries: Iterable[tuple[AnyCell, Number]]) -> Filtration:
        """The filtration of these entries, with the weights and the coordinates that this one gives them."""
        listed = list(entries)
        weights = (
            {cell: self._weights[cell] for cell, _ in listed if cell in self._weights}
            if self._weights
            else None
        )
        return Filtration(listed, max_degree=self._max_degree, coordinates=self._coordinates, weights=weights)

    def degrees(self, wanted: int | Iterable[int] | None = None) -> tuple[int, ...]:
        """The wanted degrees, checked and sorted; by default all that this filtration gets right."""
        if wanted is None:
            return tuple(range(1 + (self.dimension if self._max_degree is None else self._max_degree)))
        dims = as_degrees(wanted)
        if dims and self._max_degree is not None and dims[-1] > self._max_degree:
            raise InputError(
                f"this filtration is a skeleton that is right only up to degree {self._max_degree}; "
                f"for degree {dims[-1]}, build it with "
                + option("dim", dims[-1], in_python=f"max_degree={dims[-1]}")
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

    def time(self, at: Number) -> Endpoint:
        """The exact time that `at` means. A float stands for a value that rounds to it: 0.3 for 3/10."""
        return time_among(self._values, at)

    def level(self, at: Number | None) -> int:
        """The place in `values` of the last critical value up to `at`; -1 before the first."""
        return (len(self._values) if at is None else count_up_to(self._values, self.time(at))) - 1

    def levels_within(self, low: Endpoint, high: Endpoint) -> range:
        """The places in `values` of those from `low` to `high`, inclusive."""
        return range(count_up_to(self._values, low, strict=True), count_up_to(self._values, high))

    def count(self, dim: int, at: Number | None = None) -> int:
        """How many simplices of this dimension K_at has."""
        levels = self.layer(dim).levels
        return len(levels) if at is None else bisect_right(levels, self.level(at))

    def simplices(self, dim: int | None = None, at: Number | None = None) -> tuple[AnyCell, ...]:
        """The simplices of K_at in filtration order: of one dimension, or of all."""
        if dim is not None:
            return tuple(self.layer(dim).simplices[: self.count(dim, at)])
        part = self if at is None else self.until(at)
        return tuple(simplex for simplex, _ in part)

    def value(self, vertices: Vertices) -> Value:
        """The value at which the simplex on these vertices enters."""
        simplex = as_cell(vertices)
        level = self._level_of(simplex)
        if level is None:
            raise InputError(f"simplex {name(simplex)} is not in the filtration")
        return self._values[level]

    def _level_of(self, simplex: AnyCell) -> int | None:
        dim = dimension_of(simplex)
        position = positions(self, dim).get(simplex)
        return None if position is None else self.layer(dim).levels[position]

    def until(self, at: Number) -> Filtration:
        """The filtration of K_at."""
        counts = [self.count(dim, at) for dim in range(self.dimension + 1)]
        layers = [
            Layer(cells[:n], levels[:n]) for (cells, levels), n in zip(self._layers, counts, strict=True)
        ]
        level = self.level(at)
        weights = {cell: w for cell, w in self._weights.items() if (self._level_of(cell) or 0) <= level}
        return Filtration.from_layers(
            layers,
            self._values[: level + 1],
            self._max_degree,
            coordinates=self._coordinates,
            weights=weights,
        )

    def __iter__(self) -> Iterator[tuple[AnyCell, Value]]:
        layers = (zip(layer.levels, layer.simplices, strict=True) for layer in self._every_layer())
        return ((simplex, self._values[level]) for level, simplex in heapq.merge(*layers, key=itemgetter(0)))

    def __len__(self) -> int:
        return sum(map(self.count, range(self.dimension + 1)))

    def __bool__(self) -> bool:
        return bool(self._layers) or self.count(0) > 0

    def __contains__(self, vertices: Vertices) -> bool:
        return self._level_of(as_cell(vertices)) is not None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Filtration):
            return NotImplemented
        if self._every_layer() != other._every_layer() or self._max_degree != other._max_degree:
            return False
        if self.values != other.values or self._weights != other._weights:
            return False
        if self.is_simplicial:  # the name of a simplex gives its boundary
            return True
        return all(facet_terms(self, dim) == facet_terms(other, dim) for dim in range(self.dimension + 1))

    def __hash__(self) -> int:
        return hash((self._every_layer(), self.values))

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_cache": {}}

    def size_in_words(self) -> str:
        """Such as "19 simplices"."""
        return plural(len(self), "simplex", "simplices") if self.is_simplicial else plural(len(self), "cell")

    def __repr__(self) -> str:
        size = self.size_in_words()
        return f"<Filtration: {size}, dimension {self.dimension}, {plural(len(self._values), 'value')}>"

    def _repr_html_(self) -> str:
        rows = [[name(s), spell_decimal(value)] for (s, value), _ in zip(self, range(40), strict=False)]
        return html_table(["simplex", "value"], rows, repr(self)[1:-1], len(self) - len(rows))


@per_degree
def positions(filtration: Filtration, dim: int) -> Mapping[AnyCell, int]:
    """The place of each simplex in its layer."""
    return {simplex: i for i, simplex in enumerate(filtration.layer(dim).simplices)}


def part_holding(filtration: Filtration, dim: int, chains: Iterable[Chain]) -> Filtration:
    """The thinned complex of this degree if it has every cell of these chains, and else the whole."""
    part = filtration.thinned(dim)
    if all(chain.terms.keys() <= positions(part, chain.dim or 0).keys() for chain in chains):
        return part
    return filtration


@per_degree
def facet_positions(filtration: Filtration, dim: int) -> Sequence[tuple[int, ...]]:
    """∂ by columns: for each simplex, the places of its facets, whose coefficients `signed` gives."""
    simplices = filtration.layer(dim).simplices
    if isinstance(simplices, LazyCells):
        return simplices.facet_positions()
    if dim <= 0 or not simplices:
        return [()] * len(simplices)
    place = positions(filtration, dim - 1).__getitem__
    if not filtration.is_simplicial:
        return [
            with_coefficients(map(place, faces), (c for _, c in signed(faces)))
            for faces in map(facets, simplices)
        ]
    vertices: list[list[Vertex]] = [
        list(map(itemgetter(i), cast("Sequence[Simplex]", simplices))) for i in range(dim + 1)
    ]
    without = (zip(*vertices[:i], *vertices[i + 1 :], strict=True) for i in range(dim + 1))
    return list(zip(*(map(place, faces) for faces in without), strict=True))


def facet_terms(filtration: Filtration, dim: int) -> list[dict[int, int]]:
    """The columns of ∂, each from the places of facets to coefficients."""
    return [dict(signed(faces)) for faces in facet_positions(filtration, dim)]


@per_degree
def squared_lengths(filtration: Filtration, dim: int) -> Sequence[fmpq] | None:
    """1/w for each simplex of a layer; None if all have the weight 1."""
    if not any(dimension_of(cell) == dim for cell in filtration.weights):
        return None
    return [1 / to_fmpq(filtration.weights.get(cell, 1)) for cell in filtration.layer(dim).simplices]


@per_degree
def coface_forms(filtration: Filtration, dim: int) -> list[dict[int, Any]]:
    """For each (dim+1)-simplex τ, the coefficients of the linear form x ↦ ⟨x, ∂τ⟩."""
    columns, lengths = facet_terms(filtration, dim + 1), squared_lengths(filtration, dim)
    if lengths is None:
        return columns
    return [{face: lengths[face] * c for face, c in column.items()} for column in columns]


class Matrices(NamedTuple):
    """All that the bars of one degree depend on. Cells are named by their places in their layers."""

    levels: Sequence[int]  # of the simplices
    coface_levels: Sequence[int]
    faces: int  # how many there are
    boundaries: Sequence[tuple[int, ...]]  # as `facet_positions` gives them
    coface_boundaries: Sequence[tuple[int, ...]]
    lengths: Sequence[fmpq] | None  # of the simplices, squared; None if all are 1


def matrices(filtration: Filtration, dim: int) -> Matrices:
    return Matrices(
        levels=filtration.layer(dim).levels,
        coface_levels=filtration.layer(dim + 1).levels,
        faces=filtration.count(dim - 1),
        boundaries=facet_positions(filtration, dim),
        coface_boundaries=facet_positions(filtration, dim + 1),
        lengths=squared_lengths(filtration, dim),
    )


def _exact_weights(weights: Mapping[Any, Number], cells: Iterable[AnyCell]) -> dict[AnyCell, Fraction]:
    expect(weights, Mapping, "a dict from simplices to weights")
    place, found = {cell: i for i, cell in enumerate(cells)} if weights else {}, {}
    for given, number in weights.items():
        if (cell := as_cell(given)) not in place or cell in found:
            raise FiltrationError(
                f"{name(cell)} is given a weight twice, or is given one and is not in the filtration"
            )
        try:
            found[cell] = rational(number)
        except InputError as error:
            raise FiltrationError(f"the weight of {name(cell)}: " + error.message, place[cell]) from None
        if found[cell] <= 0:
            raise FiltrationError(
                f"the weight of {name(cell)} is {spell_decimal(found[cell])}, and must be positive",
                place[cell],
            )
    return {cell: weight for cell, weight in found.items() if weight != 1}


def as_degree(dim: Any) -> int:
    if isinstance(dim, bool) or not hasattr(dim, "__index__") or dim < 0:
        raise InputError(f"a degree is a whole number from 0 up, not {quote(dim)}")
    return int(dim)


def as_degrees(dims: int | Iterable[int]) -> tuple[int, ...]:
    listed = dims if isinstance(dims, Iterable) else [dims]
    return tuple(sorted(set(map(as_degree, listed))))


def exact_entries(entries: Iterable[tuple[Vertices, Number]]) -> tuple[list[AnyCell], list[Value | float]]:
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
            simplex = as_cell(vertices)
            value = endpoint(number)
            if isinstance(value, float) and value < 0:
                raise InputError("-inf is not allowed")
        except InputError as error:
            where = f"the value of simplex {name(simplex)}: " if simplex else ""
            raise FiltrationError(where + error.message, position) from None
        simplices.append(simplex)
        values.append(value)
    return simplices, values


def _validate(simplices: list[AnyCell], levels: list[int], values: list[Value]) -> None:
    """Level len(values) stands for `inf`."""
    level_of = dict(zip(simplices, levels, strict=True))
    if len(level_of) < len(simplices):
        seen: set[AnyCell] = set()
        for position, simplex in enumerate(simplices):
            if simplex in seen:
                raise FiltrationError(f"{_called(simplex)} is repeated", position)
            seen.add(simplex)
    never, late = len(values), []
    for position, (simplex, level) in enumerate(level_of.items()):
        faces = facets(simplex) if isinstance(simplex, Cell) else combinations(simplex, len(simplex) - 1)
        for face in faces:
            if level_of.get(face, never + 1) > level and face:
                if face not in level_of:
                    raise FiltrationError(_lacking(simplex, level_of), position)
                late.append((level_of[face], level, position, face))
        if isinstance(simplex, NumberedCell) and (twice := boundary(simplex).boundary()):
            raise FiltrationError(f"∂∂ of {simplex} is {shorten(str(twice))}, and must be 0", position)
    if late:
        gaps = [math.inf if high == never else values[high] - values[low] for high, low, _, _ in late]
        high, low, position, face = late[gaps.index(max(gaps))]
        raise FiltrationError(
            f"face {name(face)} enters at {'inf' if high == never else spell_decimal(values[high])}, "
            f"later than its coface {name(simplices[position])} at {spell_decimal(values[low])}; "
            f"the largest gap is {spell_decimal(max(gaps))}, among {plural(len(late), 'late face')}; "
            + option("repair_order", True, in_python="`repair_order`")
            + " delays each coface until its faces are there",
            position,
        )


def _called(cell: AnyCell) -> str:
    return name(cell) if isinstance(cell, Cell) else f"simplex {name(cell)}"


def _lacking(cell: AnyCell, present: Collection[AnyCell]) -> str:
    missing = next(face for face in reversed(facets(cell)) if face not in present)
    return (
        f"{_called(cell)} lacks its face {name(missing)}; if only the top simplices are listed, "
        + option("add_faces", True, in_python="`add_faces`")
        + " supplies the others"
    )


def expect_filtration(*things: object) -> None:
    for thing in things:
        expect(thing, Filtration, "a Filtration (rips_from_points and read_filtration make one)")

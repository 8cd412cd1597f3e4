"""Every order in which cells can enter one at a time: of all small complexes, or of a given one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

from exacthcb.topology.builders import closure
from exacthcb.topology.filtration import Filtration, as_degree
from exacthcb.topology.simplex import AnyCell, Simplex, dimension_of, facets, simplex_key

Order = tuple[AnyCell, ...]


def all_orders(max_simplices: int, start: tuple[Simplex, ...] = ()) -> Iterator[tuple[Simplex, ...]]:
    """The orders of `all_simplexwise`. Numbering vertices as they enter picks one from each relabelling."""
    yield start
    if len(start) < max_simplices:
        present, count = set(start), sum(len(simplex) == 1 for simplex in start)
        options: set[Simplex] = {(*s, v) for s in start for v in range(int(s[-1]) + 1, count)} - present
        allowed = [simplex for simplex in options if present.issuperset(facets(simplex))]
        for simplex in sorted([(count,), *allowed], key=simplex_key):
            yield from all_orders(max_simplices, (*start, simplex))


def _next_simplices(start: Sequence[Simplex], vertices: int, dim: int) -> Iterator[Simplex]:
    """Those of the dimensions `dim` and `dim + 1` that can follow, one of each kind up to relabelling.

    Two vertices are *twins* if they lie in the same simplices so far, as all unused vertices do. Exactly the
    relabellings among twins keep the list as it is. So a new simplex takes the first few of each set of
    twins. Those sets then remain runs of neighbouring numbers.
    """
    memberships = [[v in simplex for simplex in start] for v in range(vertices + dim + 1)]
    later_twins = {v for v in range(1, len(memberships)) if memberships[v] == memberships[v - 1]}
    present = set(start)
    cofaces = (s for s in combinations(range(vertices), dim + 2) if present.issuperset(facets(s)))
    for simplex in (*combinations(range(len(memberships)), dim + 1), *cofaces):
        if simplex not in present and all(v - 1 in simplex for v in later_twins.intersection(simplex)):
            yield simplex


def orders_in_degree(max_simplices: int, dim: int, start: tuple[Simplex, ...] = ()) -> Iterator[Order]:
    """The bars of a degree depend only on the order of the simplices of that dimension and the next.

    So each such order comes once, after the smaller faces that it needs.
    """
    faces = sorted((s for s in closure(start) if len(s) <= dim), key=lambda s: (len(s), s))
    if len(faces) + len(start) <= max_simplices:
        yield (*faces, *start)
    if len(faces) + len(start) < max_simplices:
        vertices = len({vertex for simplex in start for vertex in simplex})
        for simplex in _next_simplices(start, vertices, dim):
            yield from orders_in_degree(max_simplices, dim, (*start, simplex))


def of_size(size: int, dim: int | None) -> Iterator[Order]:
    every = all_orders(size) if dim is None else orders_in_degree(size, dim)
    return (order for order in every if len(order) == size)


def _moving(cells: Sequence[AnyCell], dim: int | None) -> list[AnyCell]:
    return [cell for cell in cells if dim is None or dim <= dimension_of(cell) <= dim + 1]


def _faces_among(cells: Sequence[AnyCell]) -> list[int]:
    """For each cell, a bit for each of these that must come before it."""
    bits = {cell: 1 << i for i, cell in enumerate(cells)}
    return [sum(bits.get(face, 0) for face in set(facets(cell))) for cell in cells]


def _ready(needs: Sequence[int], entered: int) -> list[int]:
    return [i for i, own in enumerate(needs) if not entered >> i & 1 and own & entered == own]


def reorderings(cells: Sequence[AnyCell], dim: int | None) -> Iterator[Order]:
    """All that keep faces first. With a degree, smaller cells stay first and larger ones last."""
    moving = _moving(cells, dim)
    fixed = sorted((cell for cell in cells if cell not in moving), key=dimension_of)
    split = sum(dimension_of(cell) < (dim or 0) for cell in fixed)
    needs = _faces_among(moving)

    def completions(entered: int, order: Order) -> Iterator[Order]:
        ready = _ready(needs, entered)
        if not ready:
            yield (*order, *fixed[split:])
        for i in ready:
            yield from completions(entered | 1 << i, (*order, moving[i]))

    return completions(0, tuple(fixed[:split]))


def count_reorderings(cells: Sequence[AnyCell], dim: int | None, most: int) -> int:
    """Their number, or some number above `most`. For each set of cells, it counts the ways to begin so."""
    needs, ways = _faces_among(_moving(cells, dim)), Counter({0: 1})
    for _ in needs:
        longer, total = Counter[int](), 0
        for entered, count in ways.items():
            for i in _ready(needs, entered):
                longer[entered | 1 << i] += count
                total += count
            if total > most:
                return total
        ways = longer
    return ways.total()


def of_order(order: Iterable[AnyCell]) -> Filtration:
    return Filtration((simplex, time) for time, simplex in enumerate(order))


def all_simplexwise(max_simplices: int, dim: int | None = None) -> Iterator[Filtration]:
    """Every filtration of up to this many simplices with the values 0, 1, 2, ..., up to relabelling.

    Parameters
    ----------
    max_simplices : int
        The largest size.
    dim : int, optional
        Give each order of the simplices of this dimension and the next only once, after their faces, and
        with no other simplex. The bars of this degree pair the same simplices in all the others.

    Returns
    -------
    iterator of Filtration

    Examples
    --------
    >>> import exacthcb as hcb
    >>> [len(f) for f in hcb.verify.generators.all_simplexwise(2)]
    [0, 1, 2]
    """
    if dim is None:
        return map(of_order, all_orders(max_simplices))
    return map(of_order, orders_in_degree(max_simplices, as_degree(dim)))

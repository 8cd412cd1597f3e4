"""Make a failing filtration small, or several filtrations of one complex together."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice, pairwise, product
from typing import Any, TypeVar

from exacthcb.algebra.values import Value, spell
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import (
    AnyCell,
    Vertex,
    as_simplex,
    dimension_of,
    facets,
    simplex_key,
    vertex_key,
)

T = TypeVar("T", bound=Hashable)
State = dict[AnyCell, tuple[Value, ...]]
"""Each simplex with its value in every filtration."""


def without(state: dict[AnyCell, T], gone: Sequence[AnyCell]) -> dict[AnyCell, T]:
    """Removing a simplex removes its cofaces."""
    removed = set(gone)
    for simplex in sorted(state, key=dimension_of):
        if not removed.isdisjoint(facets(simplex)):
            removed.add(simplex)
    return {simplex: values for simplex, values in state.items() if simplex not in removed}


def _renamed(state: State, rename: dict[Vertex, Vertex]) -> State:
    """Simplices that become one take their least value, which keeps faces before cofaces."""
    merged: State = {}
    for simplex, values in state.items():
        image = tuple(sorted({rename.get(vertex, vertex) for vertex in as_simplex(simplex)}, key=vertex_key))
        merged[image] = tuple(map(min, zip(values, merged.get(image, values), strict=True)))
    return merged


def _revalued(state: State, change: dict[Value, Value]) -> State:
    return {simplex: tuple(change.get(v, v) for v in values) for simplex, values in state.items()}


def _of_size(state: State, size: int) -> list[AnyCell]:
    return sorted(
        (simplex for simplex in state if dimension_of(simplex) + 1 == size),
        key=state.__getitem__,
        reverse=True,
    )


def _critical(state: State) -> list[Value]:
    return sorted({value for values in state.values() for value in values})


def _truncations(state: State) -> Iterator[State]:
    latest = sorted(state, key=lambda simplex: (state[simplex], dimension_of(simplex)), reverse=True)
    for share in (2, 4, 8, 16, 32):
        yield without(state, latest[: len(latest) // share])


def _bulk_deletions(state: State) -> Iterator[State]:
    """Halves, then quarters and so on, of the vertices and of the simplices of each higher dimension."""
    layers = [sorted(_of_size(state, 1), key=simplex_key)]
    layers += [_of_size(state, size) for size in range(1 + max(map(dimension_of, state), default=-1), 1, -1)]
    for parts in (2, 4, 8, 16, 32):
        for layer in layers:
            step = -(-len(layer) // parts)
            if step > 2:
                yield from (without(state, layer[i : i + step]) for i in range(0, len(layer), step))


def _deletions(state: State) -> Iterator[State]:
    for size in range(1, 1 + max(map(dimension_of, state), default=-1) + 1):
        yield from (without(state, [simplex]) for simplex in _of_size(state, size))


def _contractions(state: State) -> Iterator[State]:
    return (_renamed(state, {b: a}) for a, b in map(as_simplex, _of_size(state, 2)))


def _plainer_values(state: State) -> Iterator[State]:
    values = _critical(state)
    yield _revalued(state, {value: Fraction(rank) for rank, value in enumerate(values)})
    yield _revalued(state, {value: value - values[0] for value in values})
    for size in (1, 2):
        start = (values[0],) * len(next(iter(state.values()))) if state else ()
        yield {simplex: start if dimension_of(simplex) < size else state[simplex] for simplex in state}
    yield from (_revalued(state, {high: low}) for low, high in pairwise(values))
    for vertex, i in product(_of_size(state, 1), range(len(next(iter(state.values()), ())))):
        below = [value for value in values if value < state[vertex][i]]
        for lower in below[:1] + below[-1:]:
            yield {**state, vertex: (*state[vertex][:i], lower, *state[vertex][i + 1 :])}
    for simplex in state:
        if facets(simplex):
            yield {
                **state,
                simplex: tuple(map(max, zip(*(state[face] for face in facets(simplex)), strict=True))),
            }


def _coarser_values(state: State) -> Iterator[State]:
    """Where the ranks of the values will not do, whole numbers with much the same gaps may."""
    values = _critical(state)
    if len(values) < 2 or not all(isinstance(value, Fraction) for value in values):
        return
    for top in (*range(2, 40), 100, 1000):
        scale = top / (values[-1] - values[0])
        yield _revalued(state, {value: Fraction(round((value - values[0]) * scale)) for value in values})
    for low, high in pairwise(values):
        for shift in (high - low - 1, (high - low) // 2, 1):  # type: ignore[operator]
            if 0 < shift < high - low:
                yield _revalued(state, {value: value - shift for value in values if value >= high})


def _plainer_labels(state: State) -> Iterator[State]:
    vertices = sorted((vertex for (vertex,) in map(as_simplex, _of_size(state, 1))), key=vertex_key)
    yield _renamed(state, {vertex: i for i, vertex in enumerate(vertices)})


def _weight(state: State) -> tuple[object, ...]:
    """Every accepted step lowers this, so shrinking ends."""
    values = [value for own in state.values() for value in own]
    texts = sorted((len(text), text) for text in map(spell, values))[::-1]
    labels = sorted(map(simplex_key, _of_size(state, 1)), reverse=True)
    return len(state), len(set(values)), texts, labels


def take_all(
    candidates: Callable[[], Iterable[Any]],
    accepts: Callable[[Any], bool],
    give_up: Callable[[], bool] = lambda: False,
) -> None:
    """After a success it goes on from that place of the new list: what failed before rarely works now."""
    place: int | None = 0
    while place is not None and not give_up():
        place = next((i for i, one in islice(enumerate(candidates()), place, None) if accepts(one)), None)


def shrink(
    filtrations: Sequence[Filtration],
    fails: Callable[..., bool],
    give_up: Callable[[], bool] = lambda: False,
    *,
    complete: Callable[[dict[AnyCell, Value]], dict[AnyCell, Value]] | None = None,
) -> tuple[Filtration, ...]:
    """Smaller filtrations on which `fails(*filtrations)` is still true.

    Unless `give_up` ends the search, no deletion of a simplex with its cofaces, contraction of an edge or
    merging of two neighbouring values keeps the failure. That is a local minimum.

    Parameters
    ----------
    filtrations : sequence of Filtration
        One filtration, or several of one complex.
    fails : callable
        Takes as many filtrations, and says whether the failure is still there.
    give_up : callable, optional
        Says when to stop early.
    complete : callable, optional
        Brings the values of a smaller filtration, by simplex, back into a class such as the lower-star ones.

    Returns
    -------
    sequence of Filtration

    Examples
    --------
    >>> import exacthcb as hcb
    >>> (small,) = hcb.verify.shrink([hcb.example("book")], lambda f: f.dimension >= 1)
    >>> len(small)
    3
    """
    best, tables = tuple(filtrations), [dict(filtration) for filtration in filtrations]
    state = {simplex: tuple(table[simplex] for table in tables) for simplex in tables[0]}
    tried = {best}

    def accepts(smaller: State) -> bool:
        nonlocal best, state
        if complete:
            tables = [complete({s: values[i] for s, values in smaller.items()}) for i in range(len(best))]
            smaller = {simplex: tuple(table[simplex] for table in tables) for simplex in tables[0]}
        if _weight(smaller) >= _weight(state):
            return False
        candidate = tuple(
            Filtration(
                [(s, values[i]) for s, values in smaller.items()],
                max_degree=f.max_degree,
                weights={cell: weight for cell, weight in f.weights.items() if cell in smaller},
            )
            for i, f in enumerate(best)
        )
        if candidate in tried or give_up():
            return False
        tried.add(candidate)
        if not fails(*candidate):
            return False
        best, state = candidate, smaller
        return True

    moves = [
        _truncations,
        _bulk_deletions,
        _deletions,
        _contractions,
        _plainer_values,
        _coarser_values,
        _plainer_labels,
    ]
    if not best[0].is_simplicial or best[0].weights:  # these two rename the vertices
        moves = [move for move in moves if move not in (_contractions, _plainer_labels)]
    before = None
    while before is not best:
        before = best
        for move in moves:
            take_all(lambda move=move: move(state), accepts, give_up)  # type: ignore[misc]
    return best


def descend(
    start: T, smaller: Callable[[T], Iterable[T]], fails: Callable[[T], bool], give_up: Callable[[], bool]
) -> T:
    """Move to the first smaller thing that still fails, until there is none. Nothing is tried twice."""
    best, tried = start, {start}
    while True:
        for candidate in smaller(best):
            if give_up():
                return best
            if candidate not in tried:
                tried.add(candidate)
                if fails(candidate):
                    best = candidate
                    break
        else:
            return best

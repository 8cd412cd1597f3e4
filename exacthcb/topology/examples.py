"""The paper's filtrations by name, each with a layout that shows its shape."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from exacthcb.errors import InputError, quote
from exacthcb.topology.filtration import Coordinates, Filtration

Order = Sequence[tuple[int, ...]]


def _one_at_a_time(order: Order, layout: Coordinates) -> Filtration:
    """Vertices that `order` leaves out enter at 0, and its simplices at 1, 2, 3, ..."""
    start = [((vertex,), 0) for vertex in layout if (vertex,) not in order]
    return Filtration([*start, *((simplex, t) for t, simplex in enumerate(order, 1))], coordinates=layout)


def _book() -> Filtration:
    edges = [(1, 2), (2, 3), (1, 3), (3, 4), (1, 4), (1, 5), (3, 5), (3, 6), (1, 6)]
    pages = [(1, 3, 6), (1, 3, 5), (1, 3, 4), (1, 2, 3)]
    layout: Coordinates = {1: (0, 3), 3: (0, -3), 2: (-6, 0), 4: (-2, 0), 5: (2, 0), 6: (6, 0)}
    return _one_at_a_time([*((vertex,) for vertex in range(1, 7)), *edges, *pages], layout)


def _swap(fourth: tuple[int, int], fifth: tuple[int, int]) -> Filtration:
    order = [(1, 4), (2, 4), (1, 3), fourth, fifth, (1, 5), (2, 5), (1, 2, 5), (1, 2, 4), (1, 2, 3)]
    return _one_at_a_time(order, {1: (0, 3), 2: (0, -3), 4: (-4, 0), 5: (2, 0), 3: (6, 0)})


def _two_hexagons(edges_first: bool) -> Filtration:
    """Two hexagons share an edge. Chords cut off their corners in turn, until two triangles are left."""
    rim = [(1, 2), (1, 3), (3, 4), (4, 5), (5, 6), (1, 7), (7, 8), (8, 9), (9, 10), (2, 6), (2, 10)]
    chords = [(1, 4), (1, 8), (4, 6), (8, 10), (1, 6), (1, 10)]
    corners = [(1, 3, 4), (1, 7, 8), (4, 5, 6), (8, 9, 10), (1, 2, 6), (1, 2, 10)]
    middle = (
        [*chords, *corners]
        if edges_first
        else [s for pair in zip(chords, corners, strict=True) for s in pair]
    )
    layout: Coordinates = {1: (0, 4), 2: (0, -4), 3: (-7, 8), 4: (-14, 4), 5: (-14, -4), 6: (-7, -8)}
    mirror = {vertex + 4: (-layout[vertex][0], layout[vertex][1]) for vertex in (3, 4, 5, 6)}
    return _one_at_a_time([*rim, *middle, (1, 4, 6), (1, 8, 10)], {**layout, **mirror})  # type: ignore[dict-item]


def _triangle() -> Filtration:
    return _one_at_a_time([(1, 2), (2, 3), (1, 3), (1, 2, 3)], {1: (0, 0), 2: (8, 0), 3: (4, 7)})


_EXAMPLES: dict[str, tuple[str, Callable[[], Filtration]]] = {
    "book": ("Sections 4.2 and 5.1: four triangles on one edge, with t1 to t4 at 16 to 19", _book),
    "swap-left": ("Sections 4.3 and 5.6, left", lambda: _swap((1, 2), (2, 3))),
    "swap-right": ("Sections 4.3 and 5.6, right: two edges change places", lambda: _swap((2, 3), (1, 2))),
    "alternating": ("Ours, not the paper's: behaves as F1 of Section 5.2", lambda: _two_hexagons(False)),
    "edges-first": ("Ours, not the paper's: behaves as F2 of Section 5.2", lambda: _two_hexagons(True)),
    "triangle": ("Ours: a hollow triangle that is then filled", _triangle),
}
EXAMPLES = {name: description for name, (description, _) in _EXAMPLES.items()}


def example(name: str) -> Filtration:
    """A built-in filtration. `EXAMPLES` describes each.

    Parameters
    ----------
    name : str
        "book", "swap-left", "swap-right", "alternating", "edges-first" or "triangle".

    Returns
    -------
    Filtration

    Raises
    ------
    InputError
        If there is no such example.

    Notes
    -----
    See Sections 4.2, 4.3 and 5.6 of the paper for the first three.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> len(hcb.example("book"))
    19
    """
    if not isinstance(name, str) or name not in _EXAMPLES:
        raise InputError(f"there is no example {quote(name)}; the examples are {', '.join(_EXAMPLES)}")
    return _EXAMPLES[name][1]()

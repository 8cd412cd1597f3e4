"""Simplices, and what every cell has: a dimension, facets with signs, a place in the order, and a name.

A simplex is the tuple of its vertices in increasing order, integers before strings. Any other cell is a
`Cell`.
"""

from __future__ import annotations

import json
import operator
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, cycle
from typing import Any, TypeAlias, TypeVar

from exacthcb.errors import InputError, quote
from exacthcb.topology.cells import Cell, Faces, parse_cell

T = TypeVar("T")
Vertex: TypeAlias = int | str
Simplex: TypeAlias = tuple[Vertex, ...]
AnyCell: TypeAlias = Simplex | Cell
Vertices: TypeAlias = Iterable[Vertex] | int | Cell

INTEGER_LABEL = re.compile(r"0|-?[1-9][0-9]{0,99}")
_PLAIN_LABEL = re.compile(r"""[^\s#:,;"'()\[\]{}]+""")


def vertex_key(vertex: Vertex) -> tuple[bool, Vertex]:
    return isinstance(vertex, str), vertex


def simplex_key(simplex: AnyCell) -> list[tuple[bool, Vertex]]:
    parts = simplex.key() if isinstance(simplex, Cell) else simplex
    return [vertex_key(part) for part in parts]


def dimension_of(cell: AnyCell) -> int:
    return cell.dim if isinstance(cell, Cell) else len(cell) - 1


def as_vertex(label: Any) -> Vertex:
    if isinstance(label, str):
        return str(label)
    if isinstance(label, bool) or not hasattr(label, "__index__"):
        raise InputError(f"a vertex is an integer or a string, not {quote(label)}")
    number = operator.index(label)
    if abs(number) >= 10**100:
        raise InputError("an integer that labels a vertex has at most 100 digits")
    return number


def as_simplex(vertices: Any) -> Simplex:
    """The simplex on these vertices, given in any order."""
    if type(vertices) is tuple and 0 < len(vertices) < 3:  # the bulk of a large graph
        first, last = vertices[0], vertices[-1]
        if type(first) is int is type(last) and (len(vertices) == 1 or first < last):
            return vertices
    if isinstance(vertices, Cell):
        raise InputError(f"this needs a simplicial complex, and {vertices} is no simplex")
    if isinstance(vertices, str | bytes):
        raise InputError(f"give a simplex as a list of vertices, not as the text {quote(vertices)}")
    listed = list(vertices) if hasattr(vertices, "__iter__") else [vertices]
    try:
        simplex = tuple(sorted(map(as_vertex, listed), key=vertex_key))
    except InputError as error:
        raise InputError(f"simplex {quote(listed)}: {error}") from None
    if not simplex:
        raise InputError("simplex [] has no vertex")
    if len(set(simplex)) < len(simplex):
        raise InputError(f"simplex {name(simplex)} has a repeated vertex")
    return simplex


def as_cell(given: Any) -> AnyCell:
    """A cell, the cell of this name, or the simplex on these vertices."""
    return oriented(given)[0] if isinstance(given, (Cell, str)) else as_simplex(given)


def oriented(vertices: Any) -> tuple[AnyCell, int]:
    """The same, with the sign of the order in which the vertices are given."""
    if isinstance(vertices, Cell):
        return vertices, 1
    if isinstance(vertices, str) and (named := parse_cell(vertices)):
        return named
    if hasattr(vertices, "__next__"):
        vertices = list(vertices)
    simplex = as_simplex(vertices)
    if len(simplex) == 1 or simplex == tuple(vertices):
        return simplex, 1
    swaps = sum(vertex_key(a) > vertex_key(b) for a, b in combinations(vertices, 2))
    return simplex, -1 if swaps % 2 else 1


def facets(simplex: AnyCell) -> Sequence[Any]:
    """The faces of one dimension less. Of a simplex, the i-th lacks vertex i."""
    if isinstance(simplex, Cell):
        return simplex.faces()
    return [simplex[:i] + simplex[i + 1 :] for i in range(len(simplex))] if len(simplex) > 1 else []


def signed(faces: Iterable[T]) -> Iterator[tuple[T, int]]:
    """The sign rule: facets in the order of `facets`, with their coefficients in the boundary.

    The i-th has the coefficient (-1)^i, unless the facets are `Faces`, which bring their own.
    """
    return zip(faces, faces.coefficients if type(faces) is Faces else cycle((1, -1)), strict=False)


def spell_vertex(vertex: Vertex) -> str:
    """A label as the text format writes it: quoted if it could be taken for anything else."""
    if not isinstance(vertex, str):
        return str(vertex)
    printable = vertex.isprintable() and unicodedata.is_normalized("NFC", vertex)
    if printable and _PLAIN_LABEL.fullmatch(vertex) and not INTEGER_LABEL.fullmatch(vertex):
        return vertex
    return json.dumps(vertex, ensure_ascii=not printable)


def spell_simplex(simplex: AnyCell) -> str:
    return str(simplex) if isinstance(simplex, Cell) else " ".join(map(spell_vertex, simplex))


def as_json(cell: AnyCell) -> str | list[Vertex]:
    return str(cell) if isinstance(cell, Cell) else list(cell)


def name(simplex: AnyCell) -> str:
    """A cell as messages and chains show it: `[1 2 5]`, or `cube(3..4, 5)`."""
    if isinstance(simplex, Cell):
        return str(simplex)
    if 0 < len(simplex) < 3 and type(simplex[0]) is int is type(simplex[-1]):  # the bulk of a long table
        return f"[{simplex[0]} {simplex[1]}]" if simplex[1:] else f"[{simplex[0]}]"
    return f"[{spell_simplex(simplex)}]"

"""A simplex is the tuple of its vertices in increasing order, integers before strings."""

from __future__ import annotations

import json
import operator
import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import combinations, cycle
from typing import Any, TypeAlias, TypeVar

from exacthcb.errors import InputError, quote

T = TypeVar("T")
Vertex: TypeAlias = int | str
Simplex: TypeAlias = tuple[Vertex, ...]
Vertices: TypeAlias = Iterable[Vertex] | int

INTEGER_LABEL = re.compile(r"0|-?[1-9][0-9]{0,99}")
_PLAIN_LABEL = re.compile(r"""[^\s#:,;"'()\[\]{}]+""")


def vertex_key(vertex: Vertex) -> tuple[bool, Vertex]:
    return isinstance(vertex, str), vertex


def simplex_key(simplex: Simplex) -> list[tuple[bool, Vertex]]:
    return [vertex_key(vertex) for vertex in simplex]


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


def oriented(vertices: Any) -> tuple[Simplex, int]:
    """The simplex on these vertices, and the sign of the order in which they are given."""
    if hasattr(vertices, "__next__"):
        vertices = list(vertices)
    simplex = as_simplex(vertices)
    if len(simplex) == 1 or simplex == tuple(vertices):
        return simplex, 1
    swaps = sum(vertex_key(a) > vertex_key(b) for a, b in combinations(vertices, 2))
    return simplex, -1 if swaps % 2 else 1


def facets(simplex: Simplex) -> list[Simplex]:
    """The faces of one dimension less. The i-th lacks vertex i."""
    return [simplex[:i] + simplex[i + 1 :] for i in range(len(simplex))] if len(simplex) > 1 else []


def signed(faces: Iterable[T]) -> Iterator[tuple[T, int]]:
    """The sign rule: facets in the order of `facets`, the i-th with its sign (-1)^i in the boundary."""
    return zip(faces, cycle((1, -1)))


def spell_vertex(vertex: Vertex) -> str:
    """A label as the text format writes it: quoted if it could be taken for anything else."""
    if not isinstance(vertex, str):
        return str(vertex)
    printable = vertex.isprintable() and unicodedata.is_normalized("NFC", vertex)
    if printable and _PLAIN_LABEL.fullmatch(vertex) and not INTEGER_LABEL.fullmatch(vertex):
        return vertex
    return json.dumps(vertex, ensure_ascii=not printable)


def spell_simplex(simplex: Simplex) -> str:
    return " ".join(map(spell_vertex, simplex))


def name(simplex: Simplex) -> str:
    """A simplex as messages and chains show it: `[1 2 5]`."""
    if 0 < len(simplex) < 3 and type(simplex[0]) is int is type(simplex[-1]):  # the bulk of a long table
        return f"[{simplex[0]} {simplex[1]}]" if simplex[1:] else f"[{simplex[0]}]"
    return f"[{spell_simplex(simplex)}]"

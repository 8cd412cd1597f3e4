"""A filtration with one cell a line: the text format, which names the cells, and the boundary format."""

from __future__ import annotations

import heapq
import warnings
from collections.abc import Iterator, Sequence
from itertools import count, repeat

from exacthcb.algebra.values import spell_decimal, to_float
from exacthcb.errors import InputError, quote
from exacthcb.formats.options import BOUNDARY, CELLS_HEADER
from exacthcb.formats.writers.documents import with_definition
from exacthcb.markup import plural, shorten
from exacthcb.topology.filtration import Filtration, expect_filtration, facet_positions
from exacthcb.topology.simplex import AnyCell, signed


def _spelt_values(filtration: Filtration, values: str) -> list[str]:
    """The text that stands for each critical value."""
    if values == "exact":
        return [spell_decimal(value) for value in filtration.values]
    if values == "float":
        return [repr(to_float(value) + 0.0) for value in filtration.values]  # the sum turns -0.0 into 0.0
    if values == "rank":
        return [str(rank) for rank in range(len(filtration.values))]
    raise InputError(f"the values are written as exact, float or rank, not as {quote(values)}")


def _merging(filtration: Filtration, spelt: Sequence[str]) -> str | None:
    """A warning, if different values are written alike."""
    merged = [level for level in range(1, len(spelt)) if spelt[level - 1] == spelt[level]]
    if not merged:
        return None
    low, high = (shorten(spell_decimal(filtration.value_at(merged[0] + i)), 60) for i in (-1, 0))
    return (
        f"floats merge different values: {len(spelt):,} values become "
        f"{plural(len(spelt) - len(merged), 'float')}. For example, {low} and {high} are both written as "
        f"{spelt[merged[0]]}. Bars between merged values are lost; ranks would keep all values apart"
    )


def _in_order(filtration: Filtration) -> Iterator[tuple[int, int, int, AnyCell]]:
    """The level, the dimension and the place in its layer of each cell, and the cell itself."""
    layers = [filtration.layer(dim) for dim in range(filtration.dimension + 1)]
    return heapq.merge(
        *(zip(layer.levels, repeat(dim), count(), layer.simplices) for dim, layer in enumerate(layers))
    )


def _text_lines(filtration: Filtration, spelt: Sequence[str]) -> Iterator[str]:
    if filtration.max_degree is not None:
        yield f"# exacthcb: max-degree {filtration.max_degree} (higher degrees need more simplices)\n"
    if not filtration.is_simplicial:
        yield f"{CELLS_HEADER}\n"
    weights = filtration.weights
    for level, _, _, cell in _in_order(filtration):
        if weights and cell in weights:
            yield f"{with_definition(cell)} : {spelt[level]} : {spell_decimal(weights[cell])}\n"
        else:
            yield f"{with_definition(cell)} : {spelt[level]}\n"


def _boundary_lines(filtration: Filtration, spelt: Sequence[str]) -> Iterator[str]:
    """The boundaries are the very ones that the methods are given."""
    if filtration.max_degree is None:
        yield f"# {BOUNDARY} version 1\n"
    else:
        yield f"# {BOUNDARY} version 1 max-degree {filtration.max_degree}\n"
    dims, weights = range(filtration.dimension + 1), filtration.weights
    faces = [facet_positions(filtration, dim) for dim in dims]
    places: list[list[int]] = [[] for _ in dims]  # in the file, of the cells of each layer
    for place, (level, dim, position, cell) in enumerate(_in_order(filtration)):
        places[dim].append(place)
        weight = spell_decimal(weights[cell]) if weights and cell in weights else "1"
        terms = sorted((places[dim - 1][face], c) for face, c in signed(faces[dim][position]))
        yield f"{dim} {spelt[level]} {weight}{''.join(f' {face} {c}' for face, c in terms)}\n"


def text_and_warning(filtration: Filtration, format: str, values: str) -> tuple[str, str | None]:
    """As `filtration_text`, for a caller that shows the warning itself."""
    expect_filtration(filtration)
    if format not in ("text", "boundary"):
        raise InputError(f"the format is text or boundary, not {quote(format)}")
    spelt = _spelt_values(filtration, values)
    lines = _text_lines(filtration, spelt) if format == "text" else _boundary_lines(filtration, spelt)
    return "".join(lines), _merging(filtration, spelt)


def filtration_text(filtration: Filtration, format: str = "text", values: str = "exact") -> str:
    """A filtration with one cell a line. By default it reads back as an equal filtration.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    format : str, default "text"
        "text" names each cell. "boundary" gives its dimension, value, weight and faces as numbers, for
        other programs. docs/compute/formats.md describes both.
    values : str, default "exact"
        With "float", each value is rounded to the nearest float, with a warning if two become equal. With
        "rank", it is replaced by the number of different values below it. Weights are always exact.

    Returns
    -------
    str

    Raises
    ------
    WrongTypeError
        If an argument is of another type.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> edge = hcb.lower_star([(0, 1)], [2, 5])
    >>> print(hcb.filtration_text(edge), end="")
    0 : 2
    1 : 5
    0 1 : 5
    >>> print(hcb.filtration_text(edge, "boundary", values="rank"), end="")
    # exacthcb-boundary version 1
    0 0 1
    0 1 1
    1 1 1 0 -1 1 1
    """
    text, warning = text_and_warning(filtration, format, values)
    if warning:
        warnings.warn(warning, stacklevel=2)
    return text

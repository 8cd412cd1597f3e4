"""An image in a table: a row of pixels in each row, or one pixel in each row after its place.

The latter has the header `x,y,value`, `x,y,z,value` or `i,j,value`. Only the order of the places then
counts, and a place that is not listed is absent.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from exacthcb.formats.readers.images.building import Pixels, as_objects, selected
from exacthcb.formats.tables import names
from exacthcb.formats.tables.model import Table, counts
from exacthcb.formats.tables.roles import numeric_part

_PLACES = ("z", "y", "x", "i", "j", "k", "row", "col", "column")  # in the order of the axes


def _place_columns(table: Table) -> list[int]:
    """No column unless there are two or more. Beside x and y alone, z is a height."""
    lower = [name.lower() for name in table.names or ()]
    columns = [lower.index(name) for name in _PLACES if name in lower]
    if "z" in lower and len(columns) == table.width:
        columns.remove(lower.index("z"))
    is_alphabet = {"a", "b"} <= set(lower)  # as a spreadsheet names its columns
    return columns if len(columns) > 1 and not is_alphabet else []


def _of_places(table: Table, columns: Sequence[int]) -> Any:
    """Only the order of the places along each axis counts. A place that is not listed is absent."""
    source, others = table.source, [j for j in range(table.width) if j not in columns]
    if len(others) != 1:
        wanted = ",".join(
            [*map(table.title, sorted(columns)), table.title(others[-1]) if others else "VALUE"]
        )
        raise table.error(
            f"each row needs a pixel's place and one value; choose them with --columns {wanted}"
        )
    rows = table.select([*columns, *others]).numbers(source.advice_for_absent("pixel"))
    for i, row in enumerate(rows):
        if len(row) != table.width:
            raise table.error(f"a number is missing{source.advice_for_absent('pixel')}", i)
        if any(isinstance(x, float) for x in row[:-1]):
            raise table.error("the place of a pixel cannot be infinite", i)
    axes = [sorted({row[k] for row in rows}) for k in range(len(columns))]
    shape = list(map(len, axes))
    selected(source, shape)
    ranks = [{place: rank for rank, place in enumerate(axis)} for axis in axes]
    array, absent = as_objects([0] * math.prod(shape), shape), np.ones(shape, bool)
    for i, (*place, value) in enumerate(rows):
        pixel = tuple(rank[x] for rank, x in zip(ranks, place, strict=True))
        if not absent[pixel]:
            raise table.error("this pixel is listed twice", i)
        array[pixel], absent[pixel] = value, False
    source.notes.append(f"each row is one pixel, and the axes are {', '.join(map(table.title, columns))}")
    if any(len({float(b - a) for a, b in pairwise(axis)}) > 1 for axis in axes):
        source.doubt("the places are not evenly spaced, and only their order is used")
    return np.ma.masked_array(array, absent)


def _doubt_the_rows(table: Table) -> None:
    source, rows = table.source, table.rows
    if table.names:
        if table.width > 1 and table.named(names.VALUE):
            source.doubt("every column is read as pixels; for one signal, choose it with --columns")
    elif source.options.header is None and table.lines and table.width > 2 and counts(rows[0]):
        source.doubt("the first row counts the columns and was read as pixels; if not, use --header")
    elif table.width == 3 and len(rows) > 3:
        xs, ys = set(table.cells(0)), set(table.cells(1))
        if min(len(xs), len(ys)) > 1 and len(xs) * len(ys) == len(rows) == len({tuple(r[:2]) for r in rows}):
            source.doubt(
                "the image is 3 pixels wide; if each row is a place and a value, head them x,y,value"
            )


def pixels_of_table(table: Table) -> Pixels:
    source = table.source
    if not table.rows:
        raise source.error("the image has no pixel")
    if _place_columns(table):
        start = next(j for j in range(table.width) if table.name(j))  # after the index of a data frame
        columns = range(max(start, table.indices), table.width)
        table = table.select([j for j in columns if table.kind(j) != "empty"])
        return Pixels(_of_places(table, _place_columns(table)))
    if not source.options.columns:
        table = numeric_part(table)
        _doubt_the_rows(table)
    selected(source, (len(table.rows), table.width))
    rows = table.numbers(source.advice_for_absent("pixel"))
    for i, row in enumerate(rows):
        if len(row) != table.width:
            cause = f"this row has {len(row)} pixels, and others have {table.width}"
            raise table.error(cause + source.advice_for_absent("pixel"), i)
    return Pixels(as_objects([x for row in rows for x in row], (len(rows), table.width)))

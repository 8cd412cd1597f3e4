"""An image in a table: a row of pixels in each row, or one pixel in each row after its place.

The latter has the header `x,y,value`, `x,y,z,value` or `i,j,value`. Only the order of the places then
counts, and a place that is not listed is absent.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers.images.pixels import LazyArray, Pixels, as_objects
from exacthcb.formats.tables import names
from exacthcb.formats.tables.model import Table, counts
from exacthcb.formats.tables.roles import doubt_counting_column, numeric_part
from exacthcb.messages import option

_PLACES = ("z", "y", "x", "i", "j", "k", "row", "col", "column")  # in the order of the axes


def _place_columns(table: Table) -> list[int]:
    """No column unless there are two or more. Beside x and y alone, z is a height."""
    lower = [name.lower() for name in table.names or ()]
    columns = [lower.index(name) for name in _PLACES if name in lower]
    if "z" in lower and len(columns) == table.width:
        columns.remove(lower.index("z"))
    is_alphabet = {"a", "b"} <= set(lower)  # as a spreadsheet names its columns
    return columns if len(columns) > 1 and not is_alphabet else []


def _advice(source: Source) -> str:
    return f"{source.advice_for_absent('pixel')}, or use " + option("nan", "absent")


def _of_places(table: Table, columns: Sequence[int]) -> Any:
    """Only the order of the places along each axis counts. A place that is not listed is absent."""
    source, others = table.source, [j for j in range(table.width) if j not in columns]
    if len(others) != 1:
        wanted = ",".join(
            [*map(table.title, sorted(columns)), table.title(others[-1]) if others else "VALUE"]
        )
        raise table.error(
            "each row needs a pixel's place and one value; choose them with " + option("columns", wanted)
        )
    places, values = table.select(columns).numbers(), table.select(others).values("pixel")
    rows = [[*place, *value] for place, value in zip(places, values, strict=True)]
    for i, row in enumerate(rows):
        if len(row) != table.width:
            raise table.error("a number is missing" + _advice(source), i)
        if any(isinstance(x, float) for x in row[:-1]):
            raise table.error("the place of a pixel cannot be infinite", i)
    axes = [sorted({row[k] for row in rows}) for k in range(len(columns))]
    shape = list(map(len, axes))
    ranks = [{place: rank for rank, place in enumerate(axis)} for axis in axes]
    listed: dict[int, Any] = {}
    for i, (*place, value) in enumerate(rows):
        pixel = 0
        for rank, x in zip(ranks, place, strict=True):
            pixel = pixel * len(rank) + rank[x]
        if pixel in listed:
            raise table.error("this pixel is listed twice", i)
        listed[pixel] = value

    def at(pixels: Any) -> Any:
        found = as_objects([listed.get(pixel, 0) for pixel in pixels.tolist()], pixels.shape)
        return np.ma.masked_array(found, [pixel not in listed for pixel in pixels.tolist()])

    source.notes.append(f"each row is one pixel, and the axes are {', '.join(map(table.title, columns))}")
    if any(len({float(b - a) for a, b in pairwise(axis)}) > 1 for axis in axes):
        source.doubt("the places are not evenly spaced, and only their order is used")
    return LazyArray(tuple(shape), at)


def _doubt_the_rows(table: Table) -> None:
    source, rows = table.source, table.rows
    if table.names:
        if table.width > 1 and table.named(names.VALUE):
            source.doubt(
                "every column is read as pixels; for one signal, choose it with " + option("columns")
            )
    elif source.options.header is None and table.lines and table.width > 1 < len(rows) and counts(rows[0]):
        source.doubt(
            "the first row counts the columns and was read as pixels; if not, use " + option("header", True)
        )
    elif table.width == 3 and len(rows) > 3:
        xs, ys = set(table.cells(0)), set(table.cells(1))
        if min(len(xs), len(ys)) > 1 and len(xs) * len(ys) == len(rows) == len({tuple(r[:2]) for r in rows}):
            source.doubt(
                "the image is 3 pixels wide; if each row is a place and a value, add the header x,y,value"
            )


def _at(table: Table, places: Any) -> Any:
    """Only the selected cells are read as numbers."""
    rows, columns = (np.unique(axis).tolist() for axis in np.divmod(places, table.width))
    part = replace(
        table, rows=[table.rows[i] for i in rows], lines=[table.lines[i] for i in rows] if table.lines else ()
    )
    part = replace(part.select(columns), names=[""] * len(columns))
    numbers = part.values("pixel")
    for i, row in enumerate(numbers):
        if len(row) != len(columns):
            raise part.error("a number is missing" + _advice(table.source), i)
    return as_objects([x for row in numbers for x in row], places.shape)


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
        if source.options.row_labels is None and table.width > 1 and len(table.rows) in (2, 3):
            doubt_counting_column(table)  # which a table of points gets only from four rows on
    for i, cells in enumerate(table.rows):
        if len(cells) != table.width and source.options.nan != "absent":
            raise table.error(
                f"this row has {len(cells)} pixels, and others have {table.width}" + _advice(source), i
            )
    return Pixels(LazyArray((len(table.rows), table.width), partial(_at, table)))

"""Python objects as tables: data frames, records, dicts of columns, and rows with vectors or attributes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.tables.model import Cell, Table, is_word
from exacthcb.formats.tables.names import VERTEX
from exacthcb.topology.rips.matrices import columns_of, is_frame

Column = tuple[str, Sequence[Any]]


def is_vector(item: Any) -> bool:
    return (
        hasattr(item, "__len__")
        and not isinstance(item, str | bytes | Mapping)
        and getattr(item, "ndim", 1) > 0
    )


def _cell(item: Any) -> Cell:
    """What a data frame marks as missing is an empty cell, as in its CSV."""
    if is_vector(item):
        return str([part.item() if hasattr(part, "item") else part for part in item])
    if item is None or type(item).__name__ in ("NAType", "NaTType") or item != item:
        return ""
    return item if hasattr(item, "as_integer_ratio") and not isinstance(item, bool) else str(item).strip()


def _spread(name: str, items: Sequence[Any]) -> Iterator[Column]:
    """A column of vectors or of dicts becomes several. A column of simplices stays one."""
    if items and all(isinstance(item, Mapping) for item in items):
        for key in dict.fromkeys(key for item in items for key in item):
            yield from _spread(str(key).strip(), [item.get(key) for item in items])
    elif (
        items
        and all(map(is_vector, items))
        and len(set(map(len, items))) == 1
        and not VERTEX.fullmatch(name.lower())
    ):
        yield from ((f"{name or 'column'}_{k}", part) for k, part in enumerate(zip(*items, strict=True)))
    else:
        yield name, items


def _table(source: Source, columns: Iterable[Column], index: Sequence[Column] = ()) -> Table:
    spread = [*index, *(column for name, items in columns for column in _spread(name, items))]
    if len({len(items) for _, items in spread}) > 1:
        raise InputError("the columns differ in length")
    rows = [list(map(_cell, cells)) for cells in zip(*(items for _, items in spread), strict=True)]
    names = [name for name, _ in spread]
    return Table(source, rows, names if any(names) else None, indices=len(index)).select(range(len(names)))


def _name(label: Any) -> str:
    if isinstance(label, tuple):
        return "_".join(map(str, label))
    return "" if label is None else str(label).strip()


def table_of_frame(frame: Any, source: Source) -> Table:
    """From pandas or Polars. An index gives the first columns, as in the frame's CSV."""
    index = []
    if hasattr(frame, "index"):
        index = [
            (_name(name), frame.index.get_level_values(k).tolist())
            for k, name in enumerate(frame.index.names)
        ]
    return _table(source, zip(map(_name, frame.columns), columns_of(frame), strict=True), index)


def table_of_named(thing: Any, source: Source) -> Table | None:
    """Of anything whose columns have names, or whose rows hold more than numbers; else None."""
    if hasattr(thing, "to_frame") and getattr(getattr(thing, "index", None), "nlevels", 1) > 1:
        thing = thing.to_frame(thing.name or "value")
    if is_frame(thing):
        return table_of_frame(thing, source)
    if fields := getattr(getattr(thing, "dtype", None), "names", None):
        return _table(source, ((name, thing[name].tolist()) for name in fields))
    if type(thing) is dict:
        if not all(map(is_vector, thing.values())):
            raise InputError(f"a dict must have a list of cells for each column, unlike {quote(thing)}")
        return _table(source, ((_name(key), list(items)) for key, items in thing.items()))
    if isinstance(thing, list | tuple) and thing:
        return _table_of_rows(thing, source)
    return None


def _table_of_rows(thing: Any, source: Source) -> Table | None:
    if all(isinstance(row, Mapping) for row in thing):
        return _table(source, [("", thing)])
    if all(map(is_vector, thing)) and len(set(map(len, thing))) == 1:
        if len(thing[0]) == 3 and all(isinstance(row[2], Mapping) for row in thing):  # NetworkX's edges
            return _table(source, zip(("source", "target", ""), zip(*thing, strict=True), strict=True))
        if any(map(is_word, thing[0])):
            return _table(source, (("", column) for column in zip(*thing, strict=True)))
    return None

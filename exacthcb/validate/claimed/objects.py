"""Bars as Python objects: lists, arrays, dicts, data frames, and other libraries' diagrams."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from exacthcb.barcodes.bars import Bar, Barcode
from exacthcb.errors import InputError, WrongTypeError, quote
from exacthcb.formats.decoding.exact_json import line_of_entry
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.tables.model import is_frame, table_of_frame
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration, as_degrees
from exacthcb.validate.claimed.bars import (
    Claimed,
    ClaimedBar,
    Printed,
    as_claimed_degree,
    claimed_bar,
    with_cycle,
)
from exacthcb.validate.claimed.columns import claimed_of_table, degree_is_last, roles


def _is_list(item: Any) -> bool:
    sized = hasattr(item, "__len__") and getattr(item, "ndim", 1) > 0
    return sized and not isinstance(item, str | bytes | Mapping)


def _is_point(item: Any) -> bool:
    """As in a Dionysus diagram."""
    return hasattr(item, "birth") and hasattr(item, "death")


def _is_diagram(item: Any) -> bool:
    return _is_list(item) and all(_is_list(part) or _is_point(part) for part in item)


def _of_record(record: Mapping[Any, Any], dim: Any, place: str, source: Source) -> ClaimedBar:
    keys, limits = list(record), source.options.limits
    found, unknown = roles([key if key != "right" or "death" not in keys else "" for key in keys])
    if "birth" not in found or "death" not in found or "count" in found:
        raise InputError(f'a bar has the keys "birth" and "death", and no count, unlike {quote(keys)}')
    for note in (f"ignored the key {quote(keys[j])}" for j in unknown):
        source.notes += [note] * (note not in source.notes)
    given = {role: record[keys[j]] for role, j in found.items()}
    bar = claimed_bar(given.get("degree", dim), given["birth"], given["death"], place, limits)
    return with_cycle(bar, given.get("cycle"), limits)


def _of_item(item: Any, dim: Any, place: str, source: Source) -> ClaimedBar:
    if isinstance(item, Bar):
        cycle = item.cycle if isinstance(item.cycle, Chain) else None
        return ClaimedBar(item.dim, Printed(item.birth, None), Printed(item.death, None), place, cycle)
    if isinstance(item, Mapping):
        return _of_record(item, dim, place, source)
    parts = [item.birth, item.death] if _is_point(item) else list(item) if _is_list(item) else []
    if len(parts) == 2 and _is_list(parts[1]):
        parts = [parts[0], *parts[1]]
    if len(parts) not in (2, 3):
        raise InputError(
            f"expected (birth, death), (degree, birth, death) or (degree, (birth, death)), not {quote(item)}"
        )
    return claimed_bar(
        parts[0] if len(parts) == 3 else dim, parts[-2], parts[-1], place, source.options.limits
    )


def _groups(bars: Any, source: Source) -> list[tuple[Any, Any]]:
    """The bars of each degree, or under None, bars that say their own degrees if they have any."""
    if isinstance(bars, Mapping):
        return [(d, list(own.values()) if isinstance(own, Mapping) else own) for d, own in bars.items()]
    items = list(bars)
    if items and all(map(_is_diagram, items)):
        if not all(_is_list(row) and len(row) == 3 for item in items for row in item) or not any(
            map(len, items)
        ):
            return list(enumerate(items))
        if len(items) > 1:
            raise InputError(f"these are the diagrams of {len(items)} samples; give one of them")
        return [(None, [(row[2], row[0], row[1]) for row in items[0]])]  # giotto-tda's one sample
    if all(map(_is_list, items)) and degree_is_last(items):
        source.notes.append("the triples are read as birth, death, degree")
        return [(None, [(dim, birth, death) for birth, death, dim in items])]
    return [(None, items)]


def claimed_of_objects(bars: Any, source: Source, key: str | None = None) -> Claimed:
    """`key` is where the bars are in the source, if that is JSON."""
    if is_frame(bars):
        return claimed_of_table(table_of_frame(bars, source))
    if isinstance(bars, Mapping) and "dgms" in bars:  # ripser.py's result
        bars = bars["dgms"]
    if isinstance(bars, str | bytes | Filtration) or not (isinstance(bars, Iterable) or _is_list(bars)):
        raise WrongTypeError(f"expected bars, not {quote(bars)}")
    found: list[ClaimedBar] = []
    groups = _groups(bars, source)
    for dim, items in groups:
        if not _is_list(items):
            raise InputError(f"expected a list of bars under {quote(dim)}, not {quote(items)}")
        for i, item in enumerate(items):
            place = f"bar {i + 1}" + ("" if dim is None else f" of degree {dim}")
            try:
                found.append(_of_item(item, dim, place, source))
            except InputError as error:
                line = line_of_entry(source, key, i) if dim is None and source.data[:1] != b"\x93" else None
                raise source.error(error if line else f"{place}: {error}", line) from None
    named = [as_claimed_degree(dim) or 0 for dim, _ in groups if dim is not None]
    return Claimed(found, as_degrees([*(bars.dims if isinstance(bars, Barcode) else ()), *named]))

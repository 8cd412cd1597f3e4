"""Bars as Python objects: lists, arrays, dicts, data frames, and other libraries' diagrams."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping
from functools import partial
from typing import Any

from exacthcb.barcodes.bars import Bar, Barcode, SavedCycle
from exacthcb.errors import InputError, WrongTypeError, quote
from exacthcb.formats.decoding.exact_json import line_of_entry
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.tables.objects import table_of_frame
from exacthcb.topology.cells import CELL_NAME
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration, as_degrees
from exacthcb.topology.rips.matrices import is_frame
from exacthcb.validate.claimed.bars import (
    Claimed,
    ClaimedBar,
    Printed,
    as_claimed_degree,
    bar_of_fields,
    spelt,
)
from exacthcb.validate.claimed.columns import claimed_of_table, degree_is_last, roles

_RIPSER_KEYS = ("dgms", "num_edges", "dperm2all", "idx_perm", "r_cover")  # the last four describe the input


def is_list(item: Any) -> bool:
    sized = hasattr(item, "__len__") and getattr(item, "ndim", 1) > 0
    return sized and not isinstance(item, str | bytes | Mapping)


def _is_point(item: Any) -> bool:
    """As in a Dionysus diagram."""
    return hasattr(item, "birth") and hasattr(item, "death")


def _is_diagram(item: Any) -> bool:
    return is_list(item) and all(is_list(part) or _is_point(part) for part in item)


def _is_cycle(item: Any) -> bool:
    """A chain, a dict or a list of terms, or text such as `[0 1] - [0 2]`. A number is none of those."""
    if isinstance(item, str):
        return "[" in item or bool(CELL_NAME.search(item))
    return isinstance(item, Chain | Mapping) or is_list(item)


def _is_json(source: Source) -> bool:
    return source.data[:1] not in (b"", b"\x93")


def _holds_nothing(field: Any) -> bool:
    return field is None or (is_list(field) and all(map(_holds_nothing, field)))


def unread_keys(document: Mapping[Any, Any], known: Container[str]) -> tuple[str, ...]:
    return tuple(
        f"the key {quote(key)}" for key in document if key not in known and not _holds_nothing(document[key])
    )


def _fields(item: Any, unread: dict[str, None]) -> dict[str, Any]:
    """The parts of one bar, by their roles. The keys that have none are added to `unread`."""
    if isinstance(item, Mapping):
        keys = list(item)
        found, _ = roles([f"is {key}" if key == "right" and "death" in keys else key for key in keys])
        if "birth" not in found or "death" not in found or "count" in found:
            raise InputError(f'a bar has the keys "birth" and "death", and no count, unlike {quote(keys)}')
        unread.update(dict.fromkeys(unread_keys(item, [keys[j] for j in found.values()])))
        return {role: item[keys[j]] for role, j in found.items()}
    if _is_point(item):
        return {"birth": item.birth, "death": item.death}
    parts = list(item) if is_list(item) else []
    fields = {"cycle": parts.pop()} if len(parts) > 2 and _is_cycle(parts[-1]) else {}
    if len(parts) == 2 and is_list(parts[1]):
        parts = [parts[0], *parts[1]]
    if len(parts) not in (2, 3):
        raise InputError(
            "expected (birth, death), (degree, birth, death) or (degree, (birth, death)), perhaps with a "
            f"cycle at the end, not {quote(item)}"
        )
    return fields | dict(zip(("death", "birth", "degree"), reversed(parts), strict=False))


def _of_item(item: Any, dim: Any, place: str, source: Source, unread: dict[str, None]) -> ClaimedBar:
    if isinstance(item, Bar):
        bar = ClaimedBar(item.dim, Printed(item.birth, None), Printed(item.death, None), place)
        if isinstance(item.cycle, SavedCycle):
            return bar._replace(cycle=item.cycle.saved.chain, error=item.cycle.saved.error)
        return bar._replace(cycle=item.cycle if isinstance(item.cycle, Chain) else None)
    fields = {"degree": dim} | _fields(item, unread)
    if _is_json(source):
        fields |= {end: spelt(fields[end]) for end in ("birth", "death")}
    return bar_of_fields(fields, place, source.options.limits)._replace(is_text=_is_json(source))


def _groups(bars: Any, source: Source) -> list[tuple[Any, Any]]:
    """The bars of each degree, or under None, bars that say their own degrees if they have any."""
    if isinstance(bars, Mapping):
        return [(d, list(own.values()) if isinstance(own, Mapping) else own) for d, own in bars.items()]
    items = list(bars)
    if items and all(map(_is_diagram, items)):
        if not all(is_list(row) and len(row) == 3 for item in items for row in item) or not any(
            map(len, items)
        ):
            return list(enumerate(items))
        if len(items) > 1:
            raise InputError(f"these are the diagrams of {len(items)} samples; give one of them")
        return [(None, [(row[2], row[0], row[1]) for row in items[0]])]  # giotto-tda's one sample
    if all(map(is_list, items)) and degree_is_last(items):
        source.notes.append("the triples are read as birth, death, degree")
        return [(None, [(dim, birth, death) for birth, death, dim in items])]
    return [(None, items)]


def _located(source: Source, key: str | None, entry: int | None, place: str, error: InputError) -> InputError:
    line = line_of_entry(source, key, entry) if entry is not None and _is_json(source) else None
    return source.error(error if line else f"{place}: " + error.message, line)


def claimed_of_objects(bars: Any, source: Source, key: str | None = None) -> Claimed:
    """`key` is where the bars are in the source, if that is JSON."""
    if is_frame(bars):
        return claimed_of_table(table_of_frame(bars, source))
    unread: dict[str, None] = {}
    if isinstance(bars, Mapping) and "dgms" in bars:
        unread = dict.fromkeys(unread_keys(bars, _RIPSER_KEYS))
        bars = bars["dgms"]
    if isinstance(bars, str | bytes | Filtration) or not (isinstance(bars, Iterable) or is_list(bars)):
        raise WrongTypeError(f"expected bars, not {quote(bars)}")
    found: list[ClaimedBar] = []
    groups = _groups(bars, source)
    for dim, items in groups:
        if not is_list(items):
            raise InputError(f"expected a list of bars under {quote(dim)}, not {quote(items)}")
        for i, item in enumerate(items):
            place = f"bar {i + 1}" + ("" if dim is None else f" of degree {dim}")
            located = partial(_located, source, key, i if dim is None else None, place)
            try:
                found.append(_of_item(item, dim, place, source, unread)._replace(located=located))
            except InputError as error:
                raise located(error) from None
    named = [as_claimed_degree(dim) or 0 for dim, _ in groups if dim is not None]
    if isinstance(bars, Barcode):
        named += bars.dims
    return Claimed(found, as_degrees(named), unread=tuple(unread))

"""Another program's bars, in the forms that programs print and return them."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from exacthcb.algebra.values import DECIMAL, Endpoint, endpoint, exact, parse_value, spell
from exacthcb.barcodes.bars import Bar, Barcode
from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.exact_json import (
    Digits,
    check_format,
    line_of_entry,
    load_json,
    looks_like_json,
)
from exacthcb.formats.decoding.numbers import decimal_style, plain_number
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.options import BARCODE, ReadOptions
from exacthcb.formats.readers.saved_json import parse_coefficient
from exacthcb.formats.tables.delimited import is_number, is_word, read_table
from exacthcb.formats.tables.recognise import BAR_EXTENSIONS, names_bars
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import as_degree, as_degrees

_RIPSER_DEGREE = re.compile(r"persistence intervals in dim (\d{1,9}):")
_RIPSER_OTHER = re.compile(r"value range:|(?:sparse )?distance matrix with|point cloud with")
_INTERVAL = re.compile(r"(?:H?(\d{1,9})\s*:?\s*)?[\[(]\s*([^,\s]+)\s*,\s*([^,\s]*)\s*[)\]]")
_NO_DEATH = ("", "none", "null", "never", "-")
_LARGEST_FLOAT32 = Fraction("3.4e38")
_COLUMNS = {
    "dim": re.compile(r"dim|dimension|degree|deg|p|q|k|h|homology.*"),
    "birth": re.compile(r"b|birth.*|born|start|left|from"),
    "death": re.compile(r"d|death.*|dies|end|right|to"),
}


class Printed(NamedTuple):
    """An endpoint, with its digits if it is a decimal, which may have been rounded."""

    value: Endpoint
    digits: str | None

    def __str__(self) -> str:
        return self.digits or spell(self.value)


class ClaimedBar(NamedTuple):
    dim: int | None
    birth: Printed
    death: Printed
    place: str
    cycle: Chain | None = None
    cycle_is_exact: bool = True

    def __str__(self) -> str:
        return f"[{self.birth}, {self.death})"


@dataclass(frozen=True)
class Claimed:
    """`dims` are the degrees that the program says it computed, even if it found no bar there."""

    bars: list[ClaimedBar]
    dims: tuple[int, ...] = ()
    notes: tuple[str, ...] = ()


def _printed(item: Any, limits: Limits) -> Printed:
    if isinstance(item, str | Digits) or (hasattr(item, "is_integer") and not hasattr(item, "denominator")):
        text = str(item).strip()
        return Printed(parse_value(text, limits), text if DECIMAL.fullmatch(text) else None)
    return Printed(endpoint(item), None)


def _degree(item: Any) -> int | None:
    whole = re.fullmatch(r"[Hh]?_?(\d{1,9})(?:[.,]0*)?(?:e\+00)?", str(item))
    return None if item is None else as_degree(int(whole[1]) if whole else item)


def _bar(dim: Any, birth: Any, death: Any, place: str, limits: Limits = DEFAULT_LIMITS) -> ClaimedBar:
    """No death may also be spelt as nothing, as the largest float, or as -1 before the birth."""
    start = _printed(birth, limits)
    if isinstance(start.value, float):
        raise InputError(f"a bar cannot be born at {start}")
    end = Printed(math.inf, None) if str(death).lower() in _NO_DEATH else _printed(death, limits)
    largest = (
        end.digits
        and re.match(r"3\.?40282|1\.?79769|1(\.0*)?[eE]\+?308", end.digits)
        and end.value > _LARGEST_FLOAT32
    )
    if largest or (end.value == -1 and start.value > -1):
        end = Printed(math.inf, None)
    return ClaimedBar(_degree(dim), start, end, place)


def _with_cycle(bar: ClaimedBar, terms: Any, limits: Limits) -> ClaimedBar:
    if terms is None or isinstance(terms, Chain):
        return bar._replace(cycle=terms)
    try:
        pairs = [(vertices, x) for vertices, x in (terms.items() if isinstance(terms, Mapping) else terms)]
    except (TypeError, ValueError):
        raise InputError(
            f"a representative is a list of pairs [vertices, coefficient], not {quote(terms)}"
        ) from None
    rounded = any(re.search(r"[.eE]", str(x)) for _, x in pairs if not hasattr(x, "denominator"))
    cycle = Chain(
        (v, parse_coefficient(str(x), limits) if isinstance(x, str | Digits) else x) for v, x in pairs
    )
    return bar._replace(cycle=cycle, cycle_is_exact=not rounded)


def _is_list(item: Any) -> bool:
    return (
        hasattr(item, "__len__")
        and not isinstance(item, str | bytes | Mapping)
        and getattr(item, "ndim", 1) > 0
    )


def _of_item(item: Any, dim: Any, place: str, limits: Limits) -> ClaimedBar:
    if isinstance(item, Bar):
        cycle = item.cycle if isinstance(item.cycle, Chain) else None
        return ClaimedBar(item.dim, Printed(item.birth, None), Printed(item.death, None), place, cycle)
    elif isinstance(item, Mapping) and "birth" in item and "death" in item:
        degree = next((item[key] for key in ("dim", "degree", "dimension") if key in item), dim)
        return _with_cycle(
            _bar(degree, item["birth"], item["death"], place, limits), item.get("representative"), limits
        )
    else:
        parts = list(item) if _is_list(item) else []
        if len(parts) == 2 and _is_list(parts[1]):
            parts = [parts[0], *parts[1]]
        if len(parts) not in (2, 3):
            raise InputError(
                "expected (birth, death), (degree, birth, death) or (degree, (birth, death)), not "
                f"{quote(item)}"
            )
        return _bar(parts[0] if len(parts) == 3 else dim, parts[-2], parts[-1], place, limits)


def _is_diagram(item: Any) -> bool:
    return _is_list(item) and all(map(_is_list, item))


def claimed_of_objects(bars: Any, source: Source | None = None, key: str | None = None) -> Claimed:
    """A `Barcode`, a list or array of bars, or one such for each degree, in a list or a dict."""
    if hasattr(bars, "to_numpy"):
        bars = bars.to_dict("records") if "birth" in bars else bars.to_numpy()
    if isinstance(bars, str | bytes) or not isinstance(bars, Iterable):
        raise InputError(f"expected bars, not {quote(bars)}")
    dims = bars.dims if isinstance(bars, Barcode) else ()
    groups: list[tuple[Any, Any]] = list(bars.items()) if isinstance(bars, Mapping) else [(None, list(bars))]
    if not isinstance(bars, Mapping) and groups[0][1] and all(map(_is_diagram, groups[0][1])):
        groups = list(enumerate(groups[0][1]))
    found: list[ClaimedBar] = []
    for dim, items in groups:
        if not _is_list(items):
            raise InputError(f"expected a list of bars under {quote(dim)}, not {quote(items)}")
        for i, item in enumerate(items):
            place = f"bar {i + 1}" + ("" if dim is None else f" of degree {dim}")
            try:
                found.append(_of_item(item, dim, place, source.options.limits if source else DEFAULT_LIMITS))
            except InputError as error:
                if source:
                    raise source.error(
                        error, line_of_entry(source, key, i) if dim is None else None
                    ) from None
                raise InputError(f"{place}: {error}") from None
    return Claimed(found, as_degrees([*dims, *(_degree(dim) or 0 for dim, _ in groups if dim is not None)]))


def _from_json(source: Source) -> Claimed:
    document = load_json(source)
    if not isinstance(document, dict) or not document.keys() & {"bars", "format"}:
        return claimed_of_objects(document, source)
    if "format" in document:
        check_format(source, document, BARCODE, 1)
    claimed, dims = claimed_of_objects(document.get("bars"), source, "bars"), document.get("dims", [])
    return Claimed(claimed.bars, as_degrees([*claimed.dims, *(dims if isinstance(dims, list) else [dims])]))


def _from_intervals(source: Source) -> Claimed:
    """Ripser's output, or lines such as `1 [4, 8)`."""
    bars, dims = [], []
    for number, spaced in source.content_lines():
        line = " ".join(spaced.split())
        with source.located(number):
            if heading := _RIPSER_DEGREE.fullmatch(line):
                dims.append(int(heading[1]))
            elif match := _INTERVAL.fullmatch(line):
                dim = match[1] or (dims[-1] if dims else None)
                bars.append(_bar(dim, match[2], match[3], f"line {number}", source.options.limits))
            elif not _RIPSER_OTHER.match(line):
                raise InputError(f"expected an interval such as [1,2), not {quote(line)}")
    return Claimed(bars, as_degrees(dims))


def _is_bar_row(cells: list[str], width: int) -> bool:
    return not is_word(cells[0]) or bool(
        re.fullmatch(r"[Hh]_?\d+", cells[0]) and cells[1:] and is_number(cells[1])
    )


def _from_table(source: Source) -> Claimed:
    table = read_table(source, _is_bar_row, may_be_empty=lambda cells: named_columns(cells) is not None)
    width = max((len(cells) for _, cells in table.rows), default=2)
    columns = named_columns(table.header or [])
    if columns is None:
        if table.header and width != 2:
            raise source.error(
                f"the header {quote(' '.join(table.header))} does not name a birth and a death column"
            )
        if width not in (2, 3, 4):
            line, cells = next(row for row in table.rows if len(row[1]) == width)
            raise source.error(
                f"expected `birth death` or `degree birth death`, not {quote(' '.join(cells))}", line
            )
        columns = [width - 3 if width > 2 else None, width - 2, width - 1]
    dim, birth, death = columns
    ends = (
        (n, cells[j]) for n, cells in table.rows for j in (birth, death) if j is not None and j < len(cells)
    )
    style, bars = decimal_style(source, ends), []
    for line, cells in table.rows:
        with source.located(line):
            needed = 1 + max(j or 0 for j in columns)
            if len(cells) < needed - (
                table.delimiter != " " and table.header is not None and death == needed - 1
            ):
                raise InputError(
                    f"this line has {len(cells)} fields and others have {needed}; write `inf` for no death"
                )
            if width == 4 and not table.header and (_degree(cells[0]) or 0) < 2:
                raise InputError(
                    "four numbers are read as GUDHI's `field degree birth death`, and this is no field"
                )
            start, end = (plain_number([*cells, ""][j or 0], style) for j in (birth, death))
            bars.append(
                _bar(None if dim is None else cells[dim], start, end, f"line {line}", source.options.limits)
            )
    return Claimed(bars)


def named_columns(header: list[str]) -> list[int | None] | None:
    """The columns of the degree, birth and death, if the last two are named. Exact ones come first."""
    names = sorted(
        enumerate(cell.lower() for cell in header), key=lambda pair: not pair[1].startswith("exact_")
    )
    found = [
        next(
            (
                j
                for j, name in names
                if pattern.fullmatch(name.removeprefix("exact_")) and "simplex" not in name
            ),
            None,
        )
        for pattern in _COLUMNS.values()
    ]
    return None if None in found[1:] else found


def listed_barcode(source: Source, dim: int) -> Barcode | None:
    """The bars of a `.pers`, `.bars` or CSV file, exactly as printed. One without a degree gets `dim`."""
    if source.extension not in BAR_EXTENSIONS:
        is_table = source.extension in (".csv", ".tsv") and source.text.strip()
        if not is_table or not any(
            names_bars(re.split(r'[\s,;"]+', line)) for _, line in islice(source.lines(), 9)
        ):
            return None
    bars = []
    for bar in claimed_of_source(source).bars:
        if bar.death.value < bar.birth.value:
            raise source.error(f"the bar {bar} on {bar.place} dies before it is born")
        bars.append(Bar(dim if bar.dim is None else bar.dim, exact(bar.birth.value), bar.death.value))
    bars.sort(key=lambda bar: (bar.dim, bar.birth, bar.death))
    return Barcode(tuple(bar for bar in bars if bar.span), as_degrees(bar.dim for bar in bars))


def claimed_of_source(source: Source) -> Claimed:
    with source.located():
        if looks_like_json(source):
            claimed = _from_json(source)
        elif any(
            _RIPSER_DEGREE.match(line) or _INTERVAL.fullmatch(line) for _, line in source.content_lines()
        ):
            claimed = _from_intervals(source)
        else:
            claimed = _from_table(source)
    return Claimed(claimed.bars, claimed.dims, tuple(f"{source.name}: {note}" for note in source.notes))


def as_claimed(bars: Any) -> Claimed:
    """From a path, from text with a line break, or from objects."""
    if isinstance(bars, Claimed):
        return bars
    if isinstance(bars, bytes) or (isinstance(bars, str) and ("\n" in bars or not bars)):
        return claimed_of_source(Source(bars, "the bars", ReadOptions()))
    if isinstance(bars, str | os.PathLike):
        return claimed_of_source(Source.open(bars, ReadOptions()))
    return claimed_of_objects(bars)

"""Bars in a file: JSON, an array, printed lists, lines of intervals, or a table."""

from __future__ import annotations

import os
import re
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

from exacthcb.algebra.values import exact
from exacthcb.barcodes.bars import Bar, Barcode
from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.exact_json import check_format, load_json, looks_like_json
from exacthcb.formats.decoding.printed_lists import load_printed, looks_printed
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.options import BAR_EXTENSIONS, BARCODE, ReadOptions
from exacthcb.formats.readers.binary import NPY_MARK, load_npy
from exacthcb.formats.tables.delimited import read_table
from exacthcb.formats.tables.names import names_bars
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.messages import for_command
from exacthcb.topology.filtration import as_degrees
from exacthcb.validate.claimed.bars import Claimed, claimed_bar
from exacthcb.validate.claimed.columns import claimed_of_table
from exacthcb.validate.claimed.objects import claimed_of_objects, unread_keys

_ABOUT_THE_RUN = ("format", "version", "kind", "method", "methods", "complete", "empty_above", "input")
_HEADING = re.compile(r"(?:persistence intervals in |bars at )?dim(?:ension)?:? ?(\d{1,9}):?", re.IGNORECASE)
_HEADER_IN_COMMENT = re.compile(r"# ?\w+([ ,]+\w+){1,2}")
_RIPSER_OTHER = re.compile(r"value range:|(?:sparse )?distance matrix with|point cloud with")
_INTERVAL = re.compile(
    r"(?:H?(\d{1,9}) ?:? ?)?[\[(] ?([^,\s()\[\]]+|sqrt\([^)]*\)) ?, ?([^,\s()\[\]]*|sqrt\([^)]*\)) ?[)\]]"
    r"(?:(?: ?rep)?: ?(.+))?"
)
_NUMBERS = re.compile(r"(?:(\d{1,9}) )?([^\s:]+) ([^\s:]+)(?: rep: ?(.+))?")  # the same without brackets


def _from_document(document: Any, source: Source) -> Claimed:
    """From a JSON file, or from Python's objects, which may be what `json.load` made of one."""
    if not isinstance(document, dict) or not document.keys() & {"bars", "format"}:
        return claimed_of_objects(document, source)
    if "format" in document:
        check_format(source, document, BARCODE, 3)
    claimed, dims = claimed_of_objects(document.get("bars"), source, "bars"), document.get("dims", [])
    if not isinstance(dims, list):
        dims = [dims]
    unread = claimed.unread + unread_keys(document, ("bars", "dims", *_ABOUT_THE_RUN))
    return Claimed(claimed.bars, as_degrees([*claimed.dims, *dims]), unread=unread)


def _from_intervals(source: Source) -> Claimed:
    """Lines such as `1: [4, 8)` or `1 4 8`, perhaps under a heading with the degree, or with a cycle."""
    bars, dims, limits = [], [], source.options.limits
    has_cycles = "rep:" in source.text
    for number, spaced in source.content_lines():
        line, here = " ".join(spaced.split()), partial(source.error, line=number)
        with source.located(number):
            if heading := _HEADING.fullmatch(line):
                dims.append(int(heading[1]))
            elif match := _INTERVAL.fullmatch(line) or (has_cycles and _NUMBERS.fullmatch(line)):
                bar = claimed_bar(
                    match[1] or (dims[-1] if dims else None), match[2], match[3], f"line {number}", limits
                )
                bars.append(bar._replace(cycle=match[4], located=here))
            elif line.startswith("rep:") and bars and bars[-1].cycle is None:
                bars[-1] = bars[-1]._replace(cycle=line.removeprefix("rep:"), located=here)
            elif not _RIPSER_OTHER.match(line):
                raise InputError(
                    f"expected an interval such as [1,2), or `1 9 16 rep: ...`, not {quote(line)}"
                )
    return Claimed(bars, as_degrees(dims))


def _read(source: Source) -> Claimed:
    if source.data.startswith(NPY_MARK):
        return claimed_of_objects(load_npy(source), source)
    if looks_like_json(source) and ('"' in source.text or not looks_printed(source)):
        return _from_document(load_json(source), source)
    lines = [" ".join(line.split()) for _, line in islice(source.content_lines(), 9)]
    if any(map(_HEADING.fullmatch, lines)) or (
        lines and (_INTERVAL.fullmatch(lines[0]) or _RIPSER_OTHER.match(lines[0]))
    ):
        return _from_intervals(source)
    if any("rep:" in line for _, line in source.content_lines()) and _NUMBERS.fullmatch(lines[0]):
        return _from_intervals(source)
    if looks_printed(source):
        return claimed_of_objects(load_printed(source), source)
    return claimed_of_table(read_table(source))


def as_source(given: Any, what: str, limits: Limits) -> Source | None:
    """From a path, or from bytes or text with a line break. Anything else is no file."""
    options = ReadOptions(limits=limits)
    if isinstance(given, bytes) or (isinstance(given, str) and ("\n" in given or not given)):
        return Source(given, what, options)
    if isinstance(given, str | os.PathLike):
        return Source.open(given, options)
    return given if isinstance(given, Source) else None


def as_claimed(bars: Any, limits: Limits = DEFAULT_LIMITS) -> Claimed:
    if source := as_source(bars, "the bars", limits):
        with source.located():
            claimed = _read(source)
    else:
        source = Source("", "the bars", ReadOptions(limits=limits))
        claimed = _from_document(bars, source)
    return replace(claimed, notes=tuple(f"{source.name}: {for_command(note)}" for note in source.notes))


def lists_bars(source: Source) -> bool:
    """Whether the name or the first lines of a file leave no doubt that it holds bars."""
    if source.extension in BAR_EXTENSIONS:
        return True
    if source.extension not in (".csv", ".tsv", ".txt", ""):
        return False
    if b"\0\0\0" in source.data[:99] or source.data.startswith(NPY_MARK):
        return False
    lines = [line for _, line in islice(source.content_lines(), 3)]
    if lines:
        lines += [line for _, line in islice(source.lines(), 3) if _HEADER_IN_COMMENT.fullmatch(line)]
    return any(names_bars(re.split(r'[\s,;"#]+', line)) or _HEADING.fullmatch(line) for line in lines)


def barcode_of_claims(source: Source, dim: int) -> Barcode:
    """The bars of a file, exactly as printed. One without a degree gets `dim`."""
    bars = []
    for bar in (claimed := as_claimed(source)).bars:
        if bar.death.value < bar.birth.value:
            raise source.error(f"the bar {bar} on {bar.place} dies before it is born")
        bars.append(Bar(dim if bar.dim is None else bar.dim, exact(bar.birth.value), bar.death.value))
    source.notes += [f"ignored {field}" for field in claimed.unread]
    bars.sort(key=lambda bar: (bar.dim, bar.birth, bar.death))
    return Barcode(
        tuple(bar for bar in bars if bar.span), as_degrees([*claimed.dims, *(bar.dim for bar in bars)])
    )

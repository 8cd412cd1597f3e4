"""Refusals that need only a count, and so come before a large file is parsed."""

from __future__ import annotations

import re
from itertools import islice

from exacthcb.formats.decoding.source import Source

LARGE_CLOUD = 50_000  # points; fewer are read, so that the refusal can suggest a threshold
CONTENT = rb"[^\s#%,;|]"  # the start of a line that is no comment
_INFINITIES = (b"inf", b"Inf", b"INF", "∞".encode(), b"oo")
_BEFORE_A_VALUE = re.compile(rb'\]\s*+,\s*+"?[-0-9]')


def check_count(source: Source, count: int) -> None:
    source.options.limits.check("max_simplices", count, "the file lists at least {} simplices")


def check_lines(source: Source, what: str = "the file lists at least {} simplices") -> None:
    """For a format with a cell on each line."""
    options = source.options
    lines = source.count_lines(CONTENT, options.limits.max_simplices + options.skip_rows + 1)
    options.limits.check("max_simplices", lines - options.skip_rows, what)


def check_entries(source: Source) -> None:
    """For JSON. A simplex is a list that a value follows. With its coordinates, a vertex has four lists."""
    most, data = source.options.limits.max_simplices, source.plain_data
    lists = data.count(b"[")
    check_count(source, lists // 4 - 1)
    if lists > 2 * most:
        check_count(source, sum(1 for _ in islice(_BEFORE_A_VALUE.finditer(data), most + 1)))


def joins_all_pairs(source: Source) -> bool:
    """Whether every distance in the text will be an edge."""
    return source.options.threshold is None and not any(mark in source.plain_data for mark in _INFINITIES)


def check_large_cloud(source: Source, points: int, bound: str = "") -> None:
    if source.options.threshold is None and points > LARGE_CLOUD:
        from exacthcb.topology.rips.matrices import check_complete

        check_complete(points, source.options.limits, bound)

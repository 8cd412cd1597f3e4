"""The project's text format, `1 2 5 : 8`, and GUDHI's `.fsc`, `2 1 2 5 8`: one simplex a line."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from exacthcb.algebra.values import parse_value
from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.numbers import decimal_style, number_reader
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.options import CELLS_HEADER
from exacthcb.formats.readers.assembly import CellReader, assemble
from exacthcb.formats.readers.sizes import check_lines
from exacthcb.formats.tables.model import Table, as_label
from exacthcb.formats.tables.recognise import Rows, is_index
from exacthcb.messages import option
from exacthcb.topology.cells import CELL_NAME
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import Vertex, as_cell

_SKELETON = re.compile(r"^# *exacthcb: *max-degree +(\d{1,9})\b", re.MULTILINE | re.ASCII)
_LARGE = 400_000  # characters; from here on, importing NumPy for the fast path pays
_STRING = r'"(?:[^"\\]|\\.)*+"'
_QUOTED_LINE = re.compile(rf'((?:{_STRING}|[^":#])*+):([^#]*)(?:#.*)?')
_LABEL = re.compile(rf'{_STRING}|[^\s,;"]+')
_TIMESTAMP = re.compile(r"\d\d?[-/.]\d\d?[-/.]\d{2,4}[ T]\d\d?:\d\d(?::\d\d)?")  # its colon starts no value
_LOOKS_LIKE_ENTRY = re.compile(r".*\s:|[^:]*(?::\s*[^\s,;:/][^\s,;:]*(?:,\d+)?\s*){1,2}[\s,;]*$")


_PRINTED = re.compile(r"(?:\(?\[([\d, ]+)\](?:,| ->| )|<([\d, ]+)>) *([-+]?(?:\d[\d.e+-]*|inf))\)?")


class _Labels(dict[str, Vertex]):
    def __missing__(self, word: str) -> Vertex:
        if word[0] != '"':
            vertex = as_label(word)
        else:
            try:
                vertex = json.loads(word)
            except ValueError:
                raise InputError(f"{quote(word)} is not a quoted label as JSON spells one") from None
        self[word] = vertex
        return vertex


def split_vertices(text: str) -> list[str]:
    """The labels in `1 2 5`, `1, 2, 5` or `[1, 2, 5]`."""
    text = text.strip()
    return _LABEL.findall(text[1:-1] if text[:1] + text[-1:] in ("[]", "()", "{}") else text)


def as_vertices(text: str) -> list[Vertex]:
    return list(map(_Labels().__getitem__, split_vertices(text)))


def _is_header(first: str, second: str) -> bool:
    """Whether it heads the columns of a table, in which a colon is then just a part of a cell."""
    return ":" not in first and any(0 < first.count(mark) <= second.count(mark) for mark in ",;\t")


def looks_like_text(source: Source) -> bool:
    kept = (_TIMESTAMP.sub("x", line[:5000]) for _, line in source.lines() if line.partition("#")[0].strip())
    lines = [re.sub(_STRING, "x", line).partition("#")[0].strip()[-200:] for line in islice(kept, 40)]
    if lines[1:] and _is_header(lines[0], lines[1]):
        return False
    return 2 * sum(bool(_LOOKS_LIKE_ENTRY.match(line)) for line in lines) >= len(lines)


def _max_degree(source: Source) -> int | None:
    skeleton = _SKELETON.search(source.text) if "exacthcb:" in source.text else None
    return int(skeleton[1]) if skeleton else None


def _read_fast(source: Source, max_degree: int | None) -> Filtration | None:
    options = source.options
    repairs = options.add_faces or options.repair_order or options.skip_rows or options.decimal
    if len(source.text) <= _LARGE or repairs or (max_degree or 0) >= options.limits.max_dimension:
        return None
    from exacthcb.formats.readers.simplex_lines_fast import read_plain

    return read_plain(source.text, max_degree, options.limits)


def _split_lines(source: Source) -> Iterator[tuple[int, Any, str]]:
    """For each line that has an entry: its number, its simplex or cell, and what follows the colon."""
    label, read_cell, number = _Labels().__getitem__, None, 0
    try:
        for number, line in source.lines():
            left, colon, right = line.partition(":")
            if '"' in line or "#" in line or not colon:
                content = line.partition("#")[0].strip(" \t,;\xa0\f")
                if match := _QUOTED_LINE.fullmatch(line):
                    left, right = match.groups()
                elif content == CELLS_HEADER:
                    read_cell = CellReader()
                    continue
                elif content:
                    raise InputError(
                        f"expected `vertices : value`, not {quote(line)}; mark a title with #, or "
                        "use " + option("skip_rows")
                    )
                else:
                    continue
            if read_cell and CELL_NAME.match(left.lstrip()):
                yield number, read_cell(left), right
            else:
                words = left.split()
                yield (
                    number,
                    tuple(map(label, words if "".join(words).isalnum() else split_vertices(left))),
                    right,
                )
    except InputError as error:
        raise source.error(error, number) from None


def read_text(source: Source) -> Filtration:
    check_lines(source)
    max_degree = _max_degree(source)
    if plain := _read_fast(source, max_degree):
        return plain
    lines = [(number, cell, right.strip().rstrip(",; \t")) for number, cell, right in _split_lines(source)]
    spelt = ((number, part.strip()) for number, _, right in lines for part in right.split(":"))
    read = number_reader(source, decimal_style(source, spelt))
    entries, weights = [], {}
    for number, cell, right in lines:
        try:
            if ":" in right:
                right, weight = map(str.strip, right.split(":", 1))
                weights[as_cell(cell)] = read(weight)
            entries.append((cell, read(right)))
        except InputError as error:
            raise source.error(error, number) from None
    return assemble(source, entries, lambda i: lines[i][0], max_degree, weights=weights)


def looks_printed(source: Source) -> bool:
    first = next(source.content_lines(), (0, ""))[1]
    return bool(_PRINTED.match(first.removeprefix("[") if first.startswith("[(") else first))


def read_printed(source: Source) -> Filtration:
    """GUDHI's `([0, 1], 1.0)` or `[0, 1] -> 1.0`, perhaps all in one list; or Dionysus's `<0,1> 1`."""
    check_lines(source)
    entries, numbers = [], []
    for number, line in source.content_lines():
        with source.located(number):
            if rest := _PRINTED.sub("", line).strip("[], "):
                raise InputError(
                    f"expected a simplex and its value, such as ([0, 1], 1.0), not {quote(rest)}"
                )
            for match in _PRINTED.finditer(line):
                entries.append(
                    (as_vertices(match[1] or match[2]), parse_value(match[3], source.options.limits))
                )
                numbers.append(number)
    return assemble(source, entries, numbers.__getitem__)


def read_fsc(table: Table, rows: Rows) -> Filtration:
    entries = []
    for i, row in enumerate(rows):
        if len(row) < 3 or row[0] != len(row) - 3 or not all(map(is_index, row[:-1])):
            raise table.error("expected a dimension d, then d + 1 whole numbers as vertices, then a value", i)
        entries.append(([int(vertex) for vertex in row[1:-1]], row[-1]))
    return assemble(table.source, entries, lambda i: table.lines[i] if table.lines else None)

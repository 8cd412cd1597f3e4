"""The project's text format, `1 2 5 : 8`, and GUDHI's `.fsc`, `2 1 2 5 8`: one simplex a line."""

from __future__ import annotations

import json
import re
from itertools import islice

from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.numbers import decimal_style, number_reader
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers.assembly import assemble, check_count
from exacthcb.formats.tables.model import Table, as_label
from exacthcb.formats.tables.recognise import Rows, is_index
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import Vertex

_SKELETON = re.compile(r"^# *exacthcb: *max-degree +(\d{1,9})\b", re.MULTILINE | re.ASCII)
_LARGE = 400_000  # characters; from here on, importing NumPy for the fast path pays
_STRING = r'"(?:[^"\\]|\\.)*+"'
_QUOTED_LINE = re.compile(rf'((?:{_STRING}|[^":#])*+):([^#]*)(?:#.*)?')
_LABEL = re.compile(rf'{_STRING}|[^\s,;"]+')
_LOOKS_LIKE_ENTRY = re.compile(r".*(?:\s:|:\s*[^\s,;]+(?:,\d+)?[\s,;]*$)")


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


def looks_like_text(source: Source) -> bool:
    kept = (line for _, line in source.lines() if line.partition("#")[0].strip())
    lines = [re.sub(_STRING, "x", line[:5000]).partition("#")[0].strip()[-200:] for line in islice(kept, 40)]
    return 2 * sum(bool(_LOOKS_LIKE_ENTRY.match(line)) for line in lines) >= len(lines)


def read_text(source: Source) -> Filtration:
    label = _Labels().__getitem__
    most = source.options.limits.max_simplices
    if source.text.count(":") > most:
        check_count(source, sum(1 for _ in islice(source.content_lines(), most + 1)))
    skeleton = _SKELETON.search(source.text) if "exacthcb:" in source.text else None
    max_degree = int(skeleton[1]) if skeleton else None
    options = source.options
    repairs = options.add_faces or options.repair_order or options.skip_rows or options.decimal
    if (
        len(source.text) > _LARGE
        and not repairs
        and (max_degree is None or max_degree < options.limits.max_dimension)
    ):
        from exacthcb.formats.readers.simplex_lines_fast import read_plain

        if plain := read_plain(source.text, max_degree, options.limits):
            return plain
    simplices, cells, numbers = [], [], []
    number = 0
    try:
        for number, line in source.lines():
            left, colon, right = line.partition(":")
            if '"' in line or "#" in line or not colon:
                if match := _QUOTED_LINE.fullmatch(line):
                    left, right = match.groups()
                elif line.partition("#")[0].strip(" \t,;\xa0\f"):
                    raise InputError(
                        f"expected `vertices : value`, not {quote(line)}; mark a title with #, or use "
                        "--skip-rows"
                    )
                else:
                    continue
            words = left.split()
            simplices.append(tuple(map(label, words if "".join(words).isalnum() else split_vertices(left))))
            cells.append(right.strip().rstrip(",; \t"))
            numbers.append(number)
        read = number_reader(source, decimal_style(source, zip(numbers, cells, strict=True)))
        values = []
        for number, cell in zip(numbers, cells, strict=True):  # noqa: B007 (the error below names the line)
            values.append(read(cell))
    except InputError as error:
        raise source.error(error, number) from None
    entries = list(zip(simplices, values, strict=True))
    return assemble(source, entries, numbers.__getitem__, max_degree)


def read_fsc(table: Table, rows: Rows) -> Filtration:
    entries = []
    for i, row in enumerate(rows):
        if len(row) < 3 or row[0] != len(row) - 3 or not all(map(is_index, row[:-1])):
            raise table.error("expected a dimension d, then d + 1 whole numbers as vertices, then a value", i)
        entries.append(([int(vertex) for vertex in row[1:-1]], row[-1]))
    return assemble(table.source, entries, lambda i: table.lines[i] if table.lines else None)

"""Delimited text as a table of cells: its delimiter, and the title and header above its rows."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable
from dataclasses import dataclass

from exacthcb.errors import quote
from exacthcb.formats.decoding.numbers import NUMBER_LIKE
from exacthcb.formats.decoding.source import Source

Row = tuple[int, list[str]]
"""A line's number and its cells."""

_COMMENT = re.compile(r"(?:^|\s)#(?!N/A|DIV/0|VALUE|NUM|REF|NAME|NULL)")
_LIST_HEADER = re.compile(r"(?:^|[,;\t]) *(?:simplex|simplices|vertices) *(?:[,;\t]|$)", re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_ENDS_IN_NUMBER = re.compile(r"""(?:\d\.?|inf|\))["'\])]*[\s,;|]*$""", re.IGNORECASE)
_MISTYPED = re.compile(r"[-+−]?[.,]?\d\S*$|#|n/a$|null$|none$|\?$|-$", re.IGNORECASE)


@dataclass
class Table:
    source: Source
    header: list[str] | None
    rows: list[Row]
    delimiter: str


def is_number(cell: str) -> bool:
    return bool(NUMBER_LIKE.fullmatch(cell))


def is_word(cell: str) -> bool:
    """Text that is no number, list of numbers, mistyped number or mark for a missing one."""
    return bool(cell) and not all(map(is_number, cell.split())) and not _MISTYPED.match(cell)


def _content(source: Source) -> list[tuple[int, str]]:
    lines = []
    for number, line in source.lines():
        if "#" in line and (comment := _COMMENT.search(_QUOTED.sub(lambda m: "x" * len(m[0]), line))):
            line = line[: comment.start()]
        if line.strip(' \t,;|"\xa0\f'):
            lines.append((number, line))
            if len(lines) > source.options.limits.max_simplices:
                source.options.limits.check("max_simplices", len(lines), "the table has at least {} rows")
    return lines


def _delimiter(source: Source, lines: list[str]) -> str:
    """The first of ; tab | and comma that most rows have; else " ", which stands for any blanks."""
    ends = lines if len(lines) <= 60 else lines[:30] + lines[-30:]
    bare = [_QUOTED.sub("0", line[:2000]).strip() for line in ends]
    body = [line for line, whole in zip(bare, ends, strict=True) if _ENDS_IN_NUMBER.search(whole[-200:])]
    body = body if 3 * len(body) > len(bare) else bare
    for line in bare:  # under such a header, a cell may hold a list of vertices with a separator of its own
        if _LIST_HEADER.search(line) and len(marks := set(line.strip(",;")) & set(";\t,")) == 1:
            return marks.pop()
    for mark in ";\t|,":
        if 2 * sum(mark in line for line in body) < len(body) or (mark == "\t" and ",\t" in body[-1]):
            continue
        if mark == ",":
            words = [line.split() for line in body]
            spaced = all(is_number(w) and w[0] != "," != w[-1] for line in words for w in line)
            named = any("," in line for line in bare if line not in body)
            if spaced and not named and (source.options.decimal == "comma" or max(map(len, words)) > 1):
                break
        return mark
    return " "


def _split(source: Source, number: int, line: str, delimiter: str) -> list[str]:
    if '"' not in line:
        cells = line.split() if delimiter == " " else [cell.strip() for cell in line.split(delimiter)]
    elif delimiter == " ":
        cells = [match[2] or match[1].strip() for match in _WORD.finditer(line)]
    else:
        try:
            tidy = re.sub(f'" +(?={re.escape(delimiter)}|$)', '"', line)
            (quoted,) = csv.reader([tidy], delimiter=delimiter, skipinitialspace=True, strict=True)
        except csv.Error as error:
            raise source.error(f"the quotes do not pair up ({error})", number) from None
        cells = [cell.strip() for cell in quoted]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def has_numbers(cells: list[str], width: int) -> bool:
    """Whether a row is data, if perhaps faulty, and not a title or a header. `width` is the last row's."""
    filled = [cell for cell in cells if cell]
    words = sum(map(is_word, filled))
    if not words:
        return True
    if words == len(filled) or len(filled) > width > 0 < words - 1:
        return False
    return words == 1 or (len(cells) == width and 2 * words <= width)


def read_table(
    source: Source,
    is_data: Callable[[list[str], int], bool] = has_numbers,
    may_be_empty: Callable[[list[str]], bool] = lambda header: False,
) -> Table:
    """Rows above the first row of data are a title, and the last of them a header. Both are reported."""
    lines = _content(source)
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?', lines[0][1].strip(" "), re.IGNORECASE)):
        delimiter, lines = declared[1].replace('"', ","), lines[1:]
    else:
        delimiter = _delimiter(source, [line for _, line in lines]) if lines else " "
    rows = [(number, cells) for number, line in lines if (cells := _split(source, number, line, delimiter))]
    if margin := min((next(i for i, cell in enumerate(cells) if cell) for _, cells in rows), default=0):
        rows = [(number, cells[margin:]) for number, cells in rows]
    width = len(rows[-1][1]) if rows else 0
    start = next((i for i, (_, cells) in enumerate(rows) if is_data(cells, width)), len(rows))
    if start == len(rows) > 0 and not may_be_empty(rows[-1][1]):
        raise source.error(f"no row has numbers; the last is {quote(lines[-1][1])}", rows[-1][0])
    if delimiter != " " and start > 1 and _is_spoilt_data(rows[start - 2][1], rows[start - 1][1], width):
        start -= 1
    wanted = source.options.header
    recognised = wanted is None and start < len(rows) and _numbers_the_columns(rows[start:])
    if recognised or (wanted and not start):  # a header made of numbers
        start += 1
    header = None
    if start and wanted is not False and start <= len(rows):
        widest = max((len(cells) for _, cells in rows[start:]), default=0)
        if len(rows[start - 1][1]) >= widest - 1 + (widest == 2) or wanted:
            header = rows[start - 1][1]
            source.notes.append(f"line {rows[start - 1][0]} is a header")
    if titles := rows[: start - (header is not None)]:
        source.notes.append(f"the text up to line {titles[-1][0]} is a title")
    return Table(source, header, rows[start:], delimiter)


def counts(cells: list[str]) -> bool:
    """Whether these are 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(cells == [str(start + i) for i in range(len(cells))] for start in (0, 1))


def _numbers_the_columns(rows: list[Row]) -> bool:
    """A header such as `,0,1,2` or `id,7,8,9`: a corner, and numbers that count or repeat the row labels."""
    (corner, *names), below = rows[0][1], [cells[0] for _, cells in rows[1:]]
    if (
        not below
        or not names
        or not all(below)
        or (corner and not all(map(is_word, corner.removesuffix(": 0").split())))
    ):
        return False
    repeats = names == below and all(map(str.isdigit, names)) and len(set(names)) == len(names)
    return repeats or (counts(names) and (not corner or not any(map(is_word, below))))


def _is_spoilt_data(above: list[str], cells: list[str], width: int) -> bool:
    """Whether a row without a clean number, under a row that can be the header, is data all the same."""
    has_number = any(is_number(word) for cell in cells for word in cell.split())
    return len(above) >= width > 1 and all(map(is_word, above)) and (len(cells) < width or has_number)

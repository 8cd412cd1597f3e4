"""Delimited text as a table: its delimiter, and the title and header above its rows.

The header may be a `#` comment. A header of numbers is recognised only beside row labels.
"""

from __future__ import annotations

import csv
import re
from bisect import bisect
from fractions import Fraction

from exacthcb.formats.decoding.source import Source
from exacthcb.formats.readers.sizes import check_lines, joins_all_pairs
from exacthcb.formats.tables.first_edge import start_of_edges
from exacthcb.formats.tables.model import Table, counts, is_number, is_word
from exacthcb.formats.tables.names import INDEX, is_known
from exacthcb.messages import option
from exacthcb.topology.rips.matrices import check_complete, threshold_advice

Line = tuple[int, str]

_COMMENT = re.compile(r"(?:^|\s)#(?!N/A|DIV/0|VALUE|NUM|REF|NAME|NULL)|^%")
_LIST_HEADER = re.compile(r"(?:^|[,;\t]) *(?:simplex|simplices|vertices) *(?:[,;\t]|$)", re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_ENDS_IN_NUMBER = re.compile(r"""(?:\d\.?|inf|\))["'\])]*[\s,;|]*$""", re.IGNORECASE)
_PLAIN = re.compile(r"[0-9]{1,30}(\.[0-9]{0,30})?([eE][-+]?[0-9]{1,2})?")


def _content(source: Source) -> tuple[list[Line], Line, list[int]]:
    """The lines without their comments, the last comment above them, and the lines of empty cells."""
    check_lines(source, "the table has at least {} rows")
    lines, empty = list[Line](), list[int]()
    opening = 0, ""
    for number, line in source.lines():
        marked = "#" in line or line[:1] == "%"
        if marked and (comment := _COMMENT.search(_QUOTED.sub(lambda m: "x" * len(m[0]), line))):
            line, remark = line[: comment.start()], line[comment.end() :].strip("# \t")
            opening = (number, remark) if remark and not lines and not line.strip() else opening
        if line.strip(' \t,;|"\xa0\f'):
            lines.append((number, line))
        elif line.strip():
            empty.append(number)
    return lines, opening, empty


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


def _headings(rows: list[list[str]]) -> int:
    """How many rows at the top are no data. A row with a bad cell among its numbers is data."""
    body = rows[max(len(rows) // 2, len(rows) - 20) :]
    width = max(map(len, body))
    text = {
        j for j in range(width) if all(is_word(cells[j]) for cells in body if j < len(cells) and cells[j])
    }
    text |= {0} if any(is_word(cells[0]) for cells in body) and width > 1 else set()
    labels = {cell for cells in body for j, cell in enumerate(cells) if j in text and cell}
    for i, cells in enumerate(rows):
        others = sum(bool(cell) and not is_word(cell) for cell in cells)
        stray = sum(is_word(cell) for j, cell in enumerate(cells) if j not in text)
        if others and (not stray or len(cells) == width or others > stray):
            return i
        if len(cells) == width > len(text) and cells[0] in labels and 0 in text and not is_known(cells[0]):
            return i
    return len(rows)


def _numbers_the_columns(rows: list[list[str]]) -> bool:
    """A header such as `,0,1,2` or `id,7,8,9`: a corner, and numbers that count or repeat the row labels."""
    (corner, *names), below = rows[0], [cells[0] for cells in rows[1:]]
    if not (below and names and all(below)) or not (INDEX.fullmatch(corner.lower()) or is_word(corner)):
        return False
    repeats = names == below and all(map(str.isdigit, names)) and len(set(names)) == len(names)
    return repeats or (counts(names) and (not corner or not any(map(is_word, below))))


def _header(rows: list[list[str]], wanted: bool | None, blanks: bool) -> tuple[int | None, int]:
    """The row of the header, and the first row of data.

    The header is the first heading that is as wide as the table. Where blanks separate, any sentence may be
    that wide, so familiar names come first.
    """
    start = _headings(rows)
    width = max(map(len, rows[start:] or rows[-1:]))
    wide = [i for i in range(start) if len(rows[i]) >= width]
    sure = [i for i in wide if not blanks or all(map(is_known, rows[i]))]
    numbered = start < len(rows) and (
        _numbers_the_columns(rows[start:]) if wanted is None else wanted and not start
    )
    if numbered and not sure:
        return start, start + 1
    wide = sure or wide[-1:]
    if start and not wide and (wanted or len(rows[start - 1]) >= max(2, width - 1)):
        wide = [start - 1]  # R leaves out the name of its index
    return (wide[0], wide[0] + 1) if wide and wanted is not False else (None, start)


def _names_in_comment(comment: str, width: int) -> list[str] | None:
    names = [
        name.strip('" ') for name in re.split(r"[,;\t|]" if re.search(r"[,;\t|]", comment) else " +", comment)
    ]
    familiar = 2 * sum(map(is_known, names)) > len(names) or INDEX.fullmatch(names[0].lower())
    return names if len(names) == width and familiar and all(map(is_word, filter(None, names))) else None


def _check_matrix(source: Source, lines: list[tuple[int, str]], delimiter: str) -> None:
    """A matrix whose edges are too many is refused before it is split. A few rows suggest a threshold."""
    rows = sorted((_split(source, *line, delimiter) for line in lines[:20] + lines[-20:]), key=len)[-20:]
    lengths = (Fraction(cell) for row in rows for cell in row[1:] if _PLAIN.fullmatch(cell))
    check_complete(len(lines) - 3, source.options.limits, "over ", threshold_advice(lengths, len(rows)))


def _rows_of_nothing(
    source: Source, rows: list[list[str]], numbers: list[int], start: int, empty: list[int]
) -> None:
    """A line of empty cells is mostly a spreadsheet's padding. But pandas writes a row of NaN so."""
    if source.options.nan == "absent":
        for number in (n for n in empty if not start or n > numbers[start - 1]):
            place = bisect(numbers, number)
            numbers.insert(place, number)
            rows.insert(place, ["nan"])
        return
    inside = [number for number in empty if start < len(rows) and numbers[start] < number < numbers[-1]]
    if inside and source.options.input_format == "image":
        source.doubt(
            f"line {inside[0]} has only empty cells, and is no row of the image; if those pixels have no "
            "data, use " + option("nan", "absent")
        )


def _check_image(source: Source, height: int, width: int) -> None:
    """An image that is too large, even if a few rows and a column are headings, is refused unsplit."""
    from exacthcb.formats.readers.images.building import selected
    from exacthcb.topology.cubical import count_cells

    options = source.options
    is_whole = not (options.crop or options.step or options.columns)
    if (
        is_whole
        and count_cells((height - 3, width - 1), options.pixels or "top") > options.limits.max_simplices
    ):
        selected(source, (width, height) if options.transpose else (height, width))


def _check_size(source: Source, lines: list[Line], delimiter: str) -> None:
    options = source.options
    widest = max((len(_split(source, *line, delimiter)) for line in lines[:3] + lines[-1:]), default=0)
    if options.input_format == "image":
        if min(len(lines), widest) > 100:
            _check_image(source, len(lines), widest)
    elif widest + 3 >= len(lines) > 1000 and not options.pixels and joins_all_pairs(source):
        _check_matrix(source, lines, delimiter)


def read_table(source: Source) -> Table:
    """Whatever is taken for a title or a header is reported."""
    (lines, (remark_line, remark), empty), options = _content(source), source.options
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?', lines[0][1].strip(" "), re.IGNORECASE)):
        delimiter, lines = declared[1].replace('"', ","), lines[1:]
    else:
        delimiter = _delimiter(source, [line for _, line in lines]) if lines else " "
    _check_size(source, lines, delimiter)
    split = [(number, cells) for number, line in lines if (cells := _split(source, number, line, delimiter))]
    if not split:
        return Table(source, [])
    margin = min(next(j for j, cell in enumerate(cells) if cell) for _, cells in split)
    numbers, rows = (
        [number for number, _ in split],
        [cells[margin:] if margin else cells for _, cells in split],
    )
    header, start = start_of_edges(source, rows, numbers, _header(rows, options.header, delimiter == " "))
    _rows_of_nothing(source, rows, numbers, start if header is None else header + 1, empty)
    if titles := start - (header is not None):
        source.notes.append(f"the text up to line {numbers[titles - 1]} is a title")
    table = Table(source, rows[start:], None if header is None else rows[header], lines=numbers[start:])
    table.headings = start
    if header is not None:
        source.note_header(f"line {numbers[header]}")
    elif remark and options.header is None and (names := _names_in_comment(remark, table.width)):
        source.note_header(f"the comment on line {remark_line}")
        table.names = names
    unnamed = len(table.names or ()) < table.width
    if table.names and len(table.names) == table.width - 1:
        first = table.column(0)
        if table.names == first or counts(first) or table.kind(0) == "text" or options.row_labels:
            table.names = ["", *table.names]
    if delimiter == "," and unnamed and options.decimal is None and b"." not in source.data:
        _check_decimal_commas(table)
    return table


def _check_decimal_commas(table: Table) -> None:
    for j in range(1, table.width):
        for i, cell in enumerate(table.column(j)):
            if cell[:1] == "0" and len(cell) > 1 and cell.isdigit():
                raise table.error(
                    f"'{cell}' may be the decimals of a number with a decimal comma; if commas "
                    "separate the numbers say "
                    + option("decimal", "point")
                    + ", and if not "
                    + option("decimal", "comma"),
                    i,
                )

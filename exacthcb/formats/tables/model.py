"""The one model of a table: columns with names and types, from a file, an array or a data frame."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

from exacthcb.algebra.values import Endpoint, endpoint
from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.numbers import NUMBER_LIKE, decimal_style, is_nan, number_reader
from exacthcb.formats.decoding.source import Source
from exacthcb.markup import plural
from exacthcb.messages import option
from exacthcb.topology.simplex import INTEGER_LABEL, Vertex

Cell = Any
"""Text as a file spells it, or a number as an array holds it. An empty cell is ""."""

_MISTYPED = re.compile(r"[-+−]?[.,]?\d\S*$|#|n/a$|null$|none$|\?$|-$", re.IGNORECASE)
_WHOLE = re.compile(r"(-?\d+)[.,]0+")
_SCIENTIFIC = re.compile(r"\d(?:\.\d*)?[eE]\+0\d")


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(NUMBER_LIKE.fullmatch(cell))


def _is_missing(cell: Cell) -> bool:
    return cell == "" or is_nan(cell)


def is_word(cell: Cell) -> bool:
    """Text that is no number, list of numbers, mistyped number or mark for a missing one."""
    return isinstance(cell, str) and not all(map(is_number, cell.split())) and not _MISTYPED.match(cell)


def as_label(cell: Cell) -> Vertex:
    """An accent is the same whether it was typed as one character or as two."""
    text = str(cell)
    return int(text) if INTEGER_LABEL.fullmatch(text) else unicodedata.normalize("NFC", text)


def as_id(cell: Cell) -> Vertex:
    """The label of a vertex. pandas writes 3 as 3.0 in a column that has gaps, and NumPy as 3.0e+00."""
    text = str(cell)
    if _SCIENTIFIC.fullmatch(text) and float(text).is_integer():
        return int(float(text))
    return as_label(whole[1] if (whole := _WHOLE.fullmatch(text)) else text)


def counts(cells: Sequence[Cell]) -> bool:
    """Whether these are 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(all(str(cell) == str(i) for i, cell in enumerate(cells, start)) for start in (0, 1))


@dataclass
class Table:
    """Rows may differ in length. `index` labels them. The other fields say where each cell came from."""

    source: Source
    rows: list[list[Cell]]
    names: list[str] | None = None
    index: list[Cell] | None = None
    lines: Sequence[int] = ()
    places: Sequence[int] = ()  # of the columns, counted from 0, if some were set aside
    margins: list[int] = field(default_factory=list)  # empty cells before each row of an upper triangle
    indices: int = 0  # how many of the first columns were the index of a data frame
    headings: int = 0  # how many rows above these were a title or a header

    @cached_property
    def _longest_row(self) -> int:
        return max(map(len, self.rows), default=0)

    @property
    def width(self) -> int:
        return max(self._longest_row, len(self.names or ()))

    def name(self, j: int) -> str:
        return self.names[j] if self.names and j < len(self.names) else ""

    def title(self, j: int) -> str:
        """The column as --columns takes it: by its name, if that is plain and its own, or else its number."""
        name = self.name(j)
        plain = re.fullmatch(r"[^\W\d][\w.]*", name) and (self.names or []).count(name) == 1
        if plain:
            return name
        return str((self.places[j] if self.places else j) + 1)

    def named(self, pattern: re.Pattern[str]) -> list[int]:
        return [j for j, name in enumerate(self.names or ()) if pattern.fullmatch(name.lower())]

    def cells(self, j: int) -> Iterator[Cell]:
        return (cells[j] if j < len(cells) else "" for cells in self.rows)

    def column(self, j: int) -> list[Cell]:
        return list(self.cells(j))

    def columns_read(self) -> str:
        """For the statement of what was read."""
        if not any(self.names or ()):
            return ""
        titles = [self.name(j) or self.title(j) for j in range(len(self.places) or self.width)]
        if len(titles) > 8:
            titles = [*titles[:3], "...", titles[-1]]
        return f", from the columns {', '.join(titles)}"

    def transposed(self) -> Table:
        """A first column of words becomes the header."""
        part = self.select(range(self.indices, self.width))
        rows = [[part.name(j), *part.cells(j)] if part.names else part.column(j) for j in range(part.width)]
        if rows and all(cell == "" or is_word(cell) for cell in rows[0]):
            return Table(self.source, rows[1:], rows[0])
        return Table(self.source, rows, indices=int(bool(part.names)))

    def kind(self, j: int) -> Literal["numbers", "text", "empty"]:
        """One number makes a column numeric, so that a bad cell in it is an error."""
        found: Literal["text", "empty"] = "empty"
        for cells in self.rows:
            if j < len(cells) and cells[j] != "":
                if is_number(cells[j]):
                    return "numbers"
                found = "text" if is_word(cells[j]) else found
        return "numbers" if found == "empty" and any(self.column(j)) else found

    def select(self, columns: Sequence[int]) -> Table:
        rows = [[cells[j] if j < len(cells) else "" for j in columns] for cells in self.rows]
        for cells in rows:
            while cells and cells[-1] == "":
                cells.pop()
        names = self.names and [self.name(j) for j in columns]
        places = [self.places[j] if j < len(self.places) else j for j in columns]
        return replace(
            self, rows=rows, names=names, places=places, indices=sum(j < self.indices for j in columns)
        )

    def pick(self, wanted: Sequence[str | int]) -> Table:
        """The columns that a user names, or numbers from 1."""
        names, columns = self.names or [], []
        for word in map(str.strip, map(str, wanted)):
            found = [j for j, name in enumerate(names) if name == word]
            found = found or [j for j, name in enumerate(names) if name.lower() == word.lower()]
            if (
                not found
                and word.isascii()
                and word.isdigit()
                and len(word) < 9
                and 0 < int(word) <= self.width
            ):
                found = [int(word) - 1]
            if len(found) != 1 or found[0] in columns:
                listed = ", ".join(map(self.title, range(min(self.width, 20))))
                raise self.source.error(
                    f"{quote(word)} must name exactly one column that is not yet chosen; the columns are "
                    f"{listed}, and numbers count from 1"
                )
            columns += found
        return self.select(columns)

    def arranged(self) -> Table:
        """With the user's --transpose and --columns."""
        columns = self.source.options.columns
        table = self.transposed() if self.source.options.transpose else self
        if not columns:
            return table
        return table.pick(columns.split(",") if isinstance(columns, str) else columns)

    def error(self, cause: str | InputError, row: int = 0, column: int | None = None) -> InputError:
        if column is not None:
            column += self.margins[row] if self.margins else 0
            column = 1 + (self.places[column] if column < len(self.places) else column)
        if self.lines:
            return self.source.error(cause, self.lines[row], column)
        if not self.rows:
            return self.source.error(cause)
        cell = f"row {row + 1}" + ("" if column is None else f", column {column}")
        words = cause if isinstance(cause, str) else cause.message
        return self.source.error(f"{cell}: " + words)

    def numbers(self, hint: str = "") -> list[list[Endpoint]]:
        """Every cell as an exact number. `hint` goes with the error for an empty one."""
        lines = self.lines or range(len(self.rows))
        texts = (
            (n, c) for n, cells in zip(lines, self.rows, strict=True) for c in cells if isinstance(c, str)
        )
        read = number_reader(self.source, decimal_style(self.source, texts))
        blanks = [next((j for j, cell in enumerate(cells) if cell != ""), None) for cells in self.rows]
        first = blanks[0] if blanks else None
        if first in (0, 1) and all(blank in (None, i) for i, blank in enumerate(blanks, first or 0)):
            self.margins = [blank or 0 for blank in blanks] if len(blanks) > 1 else []
        rows: list[list[Endpoint]] = []
        for i, cells in enumerate(self.rows):
            rows.append(row := [])
            margin = self.margins[i] if self.margins else 0
            try:
                for cell in cells[margin:]:
                    row.append(read(cell) if isinstance(cell, str) else endpoint(cell))
            except InputError as error:
                if i == 0 and self.lines and not self.names and is_word(cell):
                    hint = "; if this line is a title, use " + option("skip_rows", self.lines[0])
                elif not _is_missing(cell):
                    hint = ""
                raise self.error(type(error)(error.message + hint), i, len(row)) from None
        return rows

    def values(self, thing: str, things: str = "") -> list[list[Endpoint]]:
        """The numbers of pixels or vertices. With --nan absent, one that is missing never enters."""
        source = self.source
        if source.options.nan != "absent":
            return self.numbers(f"{source.advice_for_absent(thing)}, or use " + option("nan", "absent"))
        rows = [[*cells, *[""] * (self.width - len(cells))] for cells in self.rows]
        if missing := sum(_is_missing(cell) for cells in rows for cell in cells):
            source.doubt(f"{plural(missing, thing, things)} with no data will never enter")
        rows = [[source.never if _is_missing(cell) else cell for cell in cells] for cells in rows]
        return replace(self, rows=rows).numbers()


def table_of_array(array: Any, source: Source) -> Table:
    """From an array of one or two axes, or from nested lists."""
    rows = array.tolist() if hasattr(array, "tolist") else array
    return Table(source, [list(row) if isinstance(row, list | tuple) else [row] for row in rows])

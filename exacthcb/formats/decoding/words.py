"""Numbers in text that blanks separate. They are counted with NumPy, and only those that are wanted are made.

A word as a Python object takes some fifty bytes, so a file is never split as a whole.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.numbers import is_nan, number_reader
from exacthcb.formats.decoding.source import Source

_BLANKS = b" \t\r\n\f\v\x1a"
_IS_IN_A_WORD = bytes(byte not in _BLANKS for byte in range(256))
_WORD = re.compile(rb"[^ \t\r\n\f\v\x1a]+")
_BLOCK = 2**21  # bytes
_WHOLE = re.compile(r"[0-9]{1,18}")


def line_at(data: bytes, place: int) -> int:
    return 1 + (data.count(b"\n", 0, place) or data.count(b"\r", 0, place))


class Words(NamedTuple):
    """Those of `data[start:stop]`."""

    source: Source
    data: bytes
    start: int
    stop: int

    def _starts(self) -> Iterator[Any]:
        """Where each word starts, a block at a time. The first blocks are short, since many arrays are."""
        place, size, was_in_a_word = self.start, 256, False
        while place < self.stop:
            block = self.data[place : min(place + size, self.stop)]
            inside = np.frombuffer(block.translate(_IS_IN_A_WORD), bool)
            yield place + np.flatnonzero(inside & ~np.append(was_in_a_word, inside[:-1]))
            place, size, was_in_a_word = place + len(block), min(4 * size, _BLOCK), inside[-1]

    def _word(self, start: int) -> re.Match[bytes]:
        match = _WORD.match(self.data, start, self.stop)
        assert match is not None
        return match

    def first(self, count: int) -> tuple[Words, int]:
        """So many words, or all if they are fewer, and their number."""
        found = 0
        for starts in self._starts() if count else ():
            if found + len(starts) >= count:
                return self._replace(stop=self._word(int(starts[count - found - 1])).end()), count
            found += len(starts)
        return (self if count else self._replace(stop=self.start)), found

    def total(self) -> int:
        return sum(map(len, self._starts()))

    def _at(self, places: Any) -> Iterator[tuple[int, str]]:
        """Where each of these words starts, and its text. The places increase."""
        passed = 0
        for starts in self._starts():
            low, high = np.searchsorted(places, [passed, passed + len(starts)])
            for start in starts[places[low:high] - passed].tolist():
                yield start, self._word(start)[0].decode("latin-1")
            if high == len(places):
                return
            passed += len(starts)

    def numbers(self, places: Any) -> Any:
        """The exact numbers at these places, as an array of objects. NaN is a float."""
        distinct, back = np.unique(places, return_inverse=True)
        read, numbers = number_reader(self.source, "point"), np.empty(len(distinct), object)
        for i, (start, word) in enumerate(self._at(distinct)):
            try:
                numbers[i] = math.nan if is_nan(word) else read(word)
            except InputError as error:
                raise self.source.error(error, line_at(self.data, start)) from None
        return numbers[back]

    def whole_numbers(self, places: Any, what: str) -> Any:
        """The same for words that count something."""
        distinct, back = np.unique(places, return_inverse=True)
        numbers = np.empty(len(distinct), np.int64)
        for i, (start, word) in enumerate(self._at(distinct)):
            if not _WHOLE.fullmatch(word):
                cause = f"{quote(word)}, among {what}, is no whole number from 0 up"
                raise self.source.error(cause, line_at(self.data, start))
            numbers[i] = int(word)
        return numbers[back]

"""A file's bytes and lines: unpacked, decoded and numbered in this one place.

Accents typed as one character or two are the same label, except in JSON strings.
"""

from __future__ import annotations

import codecs
import gzip
import io
import math
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import chain, islice
from typing import IO, TYPE_CHECKING, TypeAlias

from exacthcb.errors import InputError, LimitError, expect, quote
from exacthcb.formats.catalogue import FORMATS
from exacthcb.formats.in_use import use_file
from exacthcb.formats.options import ReadOptions
from exacthcb.limits import Limits
from exacthcb.messages import Message, option

if TYPE_CHECKING:
    from exacthcb.formats.readers.images.cropping import Selection

Path: TypeAlias = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ARCHIVES = {
    b"PK\x03\x04": "a zip archive or a workbook",
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"\xfd7zXZ": "an xz archive",
    b"BZh91AY": "a bzip2 archive",
}
_CONTROLS = [chr(code) for code in (*range(0x09), *range(0x0E, 0x20))]
_BLOCK = 2**20  # bytes


class LocatedError(InputError):
    """An input error whose message already names its file."""


class LocatedLimitError(LocatedError, LimitError):
    pass


class Source:
    """The content of one input. Readers add to `notes` whatever they decide that a user should see.

    `summary` is what a reader found, such as "4 points in 2 dimensions", and `aside` the columns that it
    left. `applied` are the options that have had a use, beside those of the content.
    """

    def __init__(self, data: bytes | str, name: str, options: ReadOptions) -> None:
        self.name, self.options = name, options
        self.notes: list[str] = []
        self.doubts: list[str] = []
        self.summary = ""
        self.aside: list[str] = []
        self.header_note = ""  # that of the notes which reports the header of a table
        self.applied: set[str] = set()
        self.selection: Selection | None = None  # of the pixels, if this is an image
        self._is_text = isinstance(data, str)
        self.data = data.encode(errors="surrogatepass") if isinstance(data, str) else data
        with self.located():
            _check_size(len(self.data), options.limits)
            if self.data[:2] == b"\x1f\x8b":
                try:
                    self.data = _read_all(gzip.GzipFile(fileobj=io.BytesIO(self.data)), options.limits)
                except (OSError, EOFError, zlib.error) as error:
                    raise InputError(f"the gzip data is damaged ({error})") from None

    @classmethod
    def open(cls, path: Path, options: ReadOptions) -> Source:
        """A file, or standard input for `-`."""
        expect(path, str | os.PathLike, "a path")
        name = os.fspath(path)
        try:
            if name == "-":
                return cls._of_stream(_standard_input(), "standard input", options)
            with open(name, "rb") as stream:
                return cls._of_stream(stream, name, options)
        except OSError as error:
            raise LocatedError(f"{name}: cannot be read ({error.strerror})") from None

    @classmethod
    def _of_stream(cls, stream: IO[bytes], name: str, options: ReadOptions) -> Source:
        with suppress(io.UnsupportedOperation):  # a stream in memory is no file
            use_file(name, is_output=False, descriptor=stream.fileno())
        try:
            return cls(_read_all(stream, options.limits), name, options)
        except LimitError as error:
            if isinstance(error, LocatedError):
                raise
            raise LocatedLimitError(f"{name}: " + error.message) from None

    @property
    def extension(self) -> str:
        return extension_of(self.name)

    @property
    def named_format(self) -> str | None:
        """By the user, or else by the extension."""
        by_extension = (name for name, format in FORMATS.items() if self.extension in format.extensions)
        return self.options.input_format or next(by_extension, None)

    @cached_property
    def plain_data(self) -> bytes:
        """For a format that may be text or binary. Text with a byte-order mark becomes UTF-8 without one."""
        if not self.data.startswith(tuple(mark for mark, _ in _MARKS)):
            return self.data
        plain = io.BytesIO()
        plain.writelines(block.encode() for block in self._blocks())
        return plain.getvalue()

    @property
    def never(self) -> float:
        """The value of a pixel or a vertex that never enters."""
        return -math.inf if self.options.superlevel else math.inf

    def advice_for_absent(self, thing: str) -> str:
        return f"; write {self.never} for a {thing} that never enters"

    def check_last_line(self, vertices: int | None = None) -> None:
        """No count shows that text was cut within its last number. Only the missing line end does.

        If that number is one of so many `vertices`, it is known whether more digits could have followed.
        """
        if self.plain_data[-1:] in b" \t\r\n\x1a":
            return
        cause, last = (
            "the last line has no line end, so it may be cut short",
            self.plain_data[-20:].split()[-1],
        )
        if vertices is None or not last.isdigit():
            self.doubt(cause)
        elif 0 < 10 * int(last) < vertices:
            raise self.error(f"{cause}; if the file is whole, add one")

    def note_header(self, place: str) -> None:
        self.header_note = f"{place} is a header"
        self.notes.append(self.header_note)

    def doubt(self, note: str) -> None:
        """The reading is valid, but another is likely. The note says how to get that one."""
        self.notes.append(note)
        self.doubts.append(note)

    def error(
        self, cause: str | InputError, line: int | None = None, column: int | None = None
    ) -> InputError:
        if isinstance(cause, LocatedError):
            return cause
        place = self.name + (f", line {line}" if line else "") + (f", column {column}" if column else "")
        message = Message(f"{place}: ", cause if isinstance(cause, str) else cause.message)
        return LocatedLimitError(message) if isinstance(cause, LimitError) else LocatedError(message)

    @contextmanager
    def located(self, line: int | None = None) -> Iterator[None]:
        """Put this file's name before any input error that lacks it."""
        try:
            yield
        except InputError as error:
            raise self.error(error, line) from None

    @cached_property
    def _encoding(self) -> str:
        if self._is_text:
            return "utf-8"
        if marked := self.options.encoding or next(
            (e for mark, e in _MARKS if self.data.startswith(mark)), None
        ):
            return marked
        start = self.data[:400]
        for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
            if start[offset::2].count(0) > len(start) // 4 and 0 not in start[1 - offset :: 2]:
                return encoding
        if not _is_utf8(self.data):
            self.notes.append(
                "the file is not UTF-8 and was read as Windows-1252; " + option("encoding") + " names another"
            )
            return "cp1252"
        return "utf-8"

    def _decoded(self) -> Iterator[str]:
        for mark, kind in _ARCHIVES.items():
            if self.data.startswith(mark):
                raise self.error(f"this is {kind}; unpack it, or save the sheet as CSV")
        start = 0
        try:
            "".encode(self._encoding)  # which refuses a codec that is not for text
            decoder = codecs.getincrementaldecoder(self._encoding)()
            for start in range(0, len(self.data), _BLOCK):
                yield decoder.decode(self.data[start : start + _BLOCK], start + _BLOCK >= len(self.data))
        except LookupError:
            raise self.error(f"there is no text encoding {quote(self._encoding)}") from None
        except UnicodeError as error:
            line = self.data.count(b"\n", 0, start + getattr(error, "start", 0)) + 1
            raise self.error(
                f"this is not {self._encoding} text; name its "
                + option("encoding")
                + ", or a binary file's "
                + option("input_format"),
                line,
            ) from None

    def _blocks(self) -> Iterator[str]:
        """The text, about a megabyte at a time, with "\\n" for every kind of line end."""
        line, waiting = 1, None  # the end of a block waits, since it may be a part of a line end
        for decoded in chain(self._decoded(), [None]):
            if decoded is None:
                text = (waiting or "").removesuffix("\x1a")
            else:
                joined = decoded.lstrip("\ufeff") if waiting is None else waiting + decoded
                text = joined.rstrip("\r\x1a")
                waiting = joined[len(text) :]
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
            if places := [text.index(control) for control in _CONTROLS if control in text]:
                raise self.error(
                    f"the control character {quote(text[min(places)])} does not belong in text; "
                    "a binary file needs "
                    + option("input_format")
                    + ", and an unusual encoding "
                    + option("encoding"),
                    line + text.count("\n", 0, min(places)),
                )
            line += text.count("\n")
            yield text

    @cached_property
    def text(self) -> str:
        return "".join(self._blocks())

    @cached_property
    def opening(self) -> str:
        """The start of the text, after any blanks. A format is recognised without decoding a whole file."""
        return next(filter(None, map(str.lstrip, self._blocks())), "")

    def _all_lines(self) -> Iterator[str]:
        parts, gaps = list[str](), 0  # of a line that goes on in the next block
        for block in self._blocks():
            first, *others = block.split("\n")
            parts.append(first)
            if others:
                yield "".join(parts)
                yield from others[:-1]
                parts, gaps = others[-1:], 0
            elif len(first) > _BLOCK // 8:
                gaps += max(map(first.count, " \t,;"))
                self.options.limits.check(
                    "max_simplices", gaps // 2, "a line holds at least {} pairs of numbers"
                )
        if last := "".join(parts):
            yield last

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line after the skipped ones, with its number."""
        return islice(enumerate(self._all_lines(), 1), min(self.options.skip_rows, len(self.data)), None)

    def count_lines(self, start: bytes, most: int) -> int:
        """How many lines begin with this pattern, as far as `most`. Nothing is decoded."""
        line_end = b"\n" if b"\n" in self.plain_data else b"\r"
        matches = re.finditer(line_end + rb"[ \t]*+" + start, self.plain_data)
        first = re.match(rb"[ \t]*+" + start, self.plain_data)
        return bool(first) + sum(1 for _ in islice(matches, min(most, len(self.data))))

    def content_lines(self) -> Iterator[tuple[int, str]]:
        """The lines that have something before any `#`, cut there."""
        return ((number, kept) for number, line in self.lines() if (kept := line.partition("#")[0].strip()))


def extension_of(path: Path) -> str:
    """In lower case, with its dot, and before any `.gz`."""
    return os.path.splitext(os.fspath(path).lower().removesuffix(".gz"))[1]


def _is_utf8(data: bytes) -> bool:
    blocks = (data[start : start + _BLOCK] for start in range(0, len(data), _BLOCK))
    try:
        for _ in codecs.iterdecode(blocks, "utf-8"):
            pass
    except UnicodeDecodeError:
        return False
    return True


def _standard_input() -> IO[bytes]:
    if sys.stdin is None:
        raise LocatedError("standard input cannot be read, since it is closed")
    return sys.stdin.buffer


def _check_size(size: int, limits: Limits) -> None:
    limits.check("max_bytes", size, "the input has at least {} bytes")


def _read_all(stream: IO[bytes] | gzip.GzipFile, limits: Limits) -> bytes:
    content = io.BytesIO()
    while block := stream.read(2**22):
        content.write(block)
        _check_size(content.tell(), limits)
    return content.getvalue()

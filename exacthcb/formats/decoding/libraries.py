"""Reading through another library, so that its errors and its log are neither lost nor shown raw.

Its calls of `warnings.warn` pass as they are, since Python cannot catch those for one thread alone.
"""

from __future__ import annotations

import logging
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar

from exacthcb.errors import ExactHCBError
from exacthcb.formats.decoding.source import Source
from exacthcb.settings import Shared

_LOGGERS = ("tifffile", "nibabel.global", "imagecodecs")
_OBJECT = re.compile(r"<(?:_io|tifffile)\.[^<>]*> ?")  # as these libraries name the file in their messages


def _words(message: object) -> str:
    text = " ".join(_OBJECT.sub("", str(message)).split()) or type(message).__name__
    return "".join(filter(str.isprintable, text[:200]))


_records: ContextVar[list[logging.LogRecord] | None] = ContextVar("log of a library", default=None)


def _keep(record: logging.LogRecord) -> bool:
    """Takes the warnings and errors of this thread out of the log. Those of other threads pass."""
    records = _records.get()
    if records is None or record.levelno < logging.WARNING:
        return True
    records.append(record)
    return False


@Shared
@contextmanager
def _listening() -> Iterator[None]:
    with ExitStack() as undo:
        for logger in map(logging.getLogger, _LOGGERS):
            undo.callback(logger.setLevel, logger.level)
            undo.callback(logger.removeFilter, _keep)
            logger.setLevel(min(logger.getEffectiveLevel(), logging.WARNING))
            logger.addFilter(_keep)
        yield


@contextmanager
def through(source: Source, library: str, what: str) -> Iterator[None]:
    """An exception, or an error that the library only logs, refuses the file. A logged warning is a note."""
    cause = f"{library} cannot read this {what} file, which may be damaged or cut short"
    records: list[logging.LogRecord] = []
    token = _records.set(records)
    try:
        with _listening():
            yield
    except (ExactHCBError, MemoryError):
        raise
    except Exception as error:  # a decoder raises whatever a damaged file leads to
        raise source.error(f"{cause} ({_words(error)})") from None
    finally:
        _records.reset(token)
    for record in records:
        if record.levelno >= logging.ERROR:
            raise source.error(f"{cause} ({_words(record.getMessage())})")
    for message in dict.fromkeys(_words(record.getMessage()) for record in records):
        source.doubt(f"{library} warns: {message}")

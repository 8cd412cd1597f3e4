"""Progress bars for long loops: silent, unless asked for and standard error is a terminal."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
_wanted: ContextVar[bool] = ContextVar("progress", default=False)


@contextmanager
def show_progress(wanted: bool = True) -> Iterator[None]:
    """Inside this block, a loop that runs for over a second draws a bar on a terminal."""
    token = _wanted.set(wanted and sys.stderr is not None and sys.stderr.isatty())
    try:
        yield
    finally:
        _wanted.reset(token)


def track(items: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
    """The same items, counted by a bar if progress is being shown."""
    if not _wanted.get():
        return items
    from tqdm import tqdm

    layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}"
    return tqdm(items, desc=label, total=total, delay=1, leave=False, miniters=1, bar_format=layout)

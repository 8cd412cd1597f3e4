"""Long runs: progress bars, silent unless asked for on a terminal, and Ctrl-C."""

from __future__ import annotations

import gc
import signal
import sys
import threading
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


@contextmanager
def interruptible() -> Iterator[None]:
    """Inside this block Ctrl-C raises `KeyboardInterrupt`, so that `finally` clauses run.

    Elsewhere the command lets Ctrl-C end the process at once, even in the middle of a FLINT call.
    """
    if (
        threading.current_thread() is not threading.main_thread()
        or signal.getsignal(signal.SIGINT) != signal.SIG_DFL
    ):
        yield
        return
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """A filtration is millions of tuples and no cycles; looking for cycles would double the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.freeze()  # or the first collection, or the one at exit, would look after all
            gc.enable()

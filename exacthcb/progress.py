"""Long runs: the name of each stage and its progress, shown on a terminal if asked for."""

from __future__ import annotations

import gc
import logging
import os
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sized
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TypeVar

T = TypeVar("T")
_DELAY, _TICK = 0.6, 0.2  # seconds
announcements = logging.getLogger("exacthcb")
_CLEAR = "\r\x1b[K"


@dataclass(eq=False)
class _Stage:
    label: str
    total: int | None = None
    done: int = 0
    start: float = field(default_factory=time.monotonic)

    def line(self, width: int) -> str:
        from tqdm import tqdm

        elapsed = time.monotonic() - self.start
        layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}, about {remaining} left"
        if not (self.total and self.done):
            layout = "{desc}: {elapsed}"
        return tqdm.format_meter(self.done, self.total or 0, elapsed, width, self.label, bar_format=layout)


class _Display(threading.Thread):
    """Keeps the innermost lasting stage on one line of the terminal, even while it reports nothing."""

    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.stages: list[_Stage] = []
        self.over, self.lock, self.drawn = threading.Event(), threading.RLock(), False

    def run(self) -> None:
        self.over.wait(_DELAY)
        while not self.over.is_set():
            with self.lock:
                if self.stages:
                    width = (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 3  # room for ^C
                    self.drawn = True
                    lasting = [s for s in self.stages if time.monotonic() - s.start > _TICK] or self.stages
                    print(_CLEAR + lasting[-1].line(width), end="", file=sys.stderr, flush=True)
            self.over.wait(_TICK)

    def clear(self) -> None:
        with self.lock:
            if self.drawn:
                print(_CLEAR, end="", file=sys.stderr, flush=True)
            self.drawn = False


_display: ContextVar[_Display | None] = ContextVar("progress", default=None)


@contextmanager
def show_progress(wanted: bool = True) -> Iterator[None]:
    """Inside this block, long computations name their stage on a terminal.

    Parameters
    ----------
    wanted : bool, default True
        With False, the block changes nothing.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> with hcb.show_progress():
    ...     len(hcb.harmonic_barcode(hcb.example("book"), 1))
    4
    """
    display = _Display() if wanted and sys.stderr is not None and sys.stderr.isatty() else None
    token = _display.set(display)
    try:
        if display:
            display.start()
        yield
    finally:
        _display.reset(token)
        if display:
            display.over.set()
            with display.lock:
                display.stages.clear()
                display.clear()


@contextmanager
def stage(label: str, total: int | None = None) -> Iterator[_Stage]:
    """Name what this block, or the function that it decorates, is doing."""
    display, current = _display.get(), _Stage(label, total)
    if display is None:
        yield current
        return
    display.stages.append(current)
    try:
        yield current
    finally:
        with display.lock:
            display.stages[:] = [other for other in display.stages if other is not current]
            if not display.stages:
                display.clear()


def track(items: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
    """The same items, counted by a bar if progress is being shown."""

    def counted() -> Iterator[T]:
        with stage(label, len(items) if isinstance(items, Sized) else total) as current:
            for item in items:
                yield item
                current.done += 1

    return counted() if _display.get() else items


@contextmanager
def paused() -> Iterator[None]:
    """Keep the line of progress off the terminal, so that this block can print."""
    display = _display.get()
    with display.lock if display else nullcontext():
        if display:
            display.clear()
        yield


def announce(text: str) -> None:
    """Warn of a long wait. Unless logging is set up otherwise, the line goes to standard error."""
    with paused():
        announcements.warning("exacthcb: %s", text)


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """A filtration is millions of tuples and no cycles; looking for cycles would double the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()

"""Long runs: the name of each stage and its progress, shown on a terminal if asked for.

tqdm lays out the line, but its own bars do not serve. They are redrawn only when their loop takes a step, so
they would stand still during one long solve, and each nested stage would take a line of its own. Here one
thread redraws one line, and also announces a long run where there is no terminal.
"""

from __future__ import annotations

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

from exacthcb.markup import plural
from exacthcb.messages import either, option

T = TypeVar("T")
_DELAY, _TICK = 0.6, 0.2  # seconds
LONG_RUN = 60  # seconds; a longer run is announced
_FORECAST_AFTER, _ANNOUNCE_BY = 5, 40  # seconds of a stage that counts its steps, and of any stage
announcements = logging.getLogger("exacthcb")
FEWER_BARS = either(
    [option("longest", "K", in_python="`barcode.longest(k)`"), option("bar", "N", in_python="`barcode[i]`")]
)
_CLEAR = "\r\x1b[K"


@dataclass(eq=False)
class _Stage:
    label: str
    total: int | None = None
    advice: str = ""  # for a shorter run
    done: int = 0
    start: float = field(default_factory=time.monotonic)
    measured: tuple[float, int] | None = None  # when its pace was last taken, and `done` then

    def forecast(self) -> str | None:
        """A warning, if its pace over the last few seconds promises a long run."""
        now, (since, done_then) = time.monotonic(), self.measured or (self.start, 0)
        if not self.total or now - since < _FORECAST_AFTER:
            return None
        self.measured = now, self.done
        pace = (now - since) / (self.done - done_then + 1)
        seconds = now - self.start + pace * (self.total - self.done)
        if seconds <= LONG_RUN:
            return None
        advice = "; for a shorter run, try " + self.advice if self.advice else ""
        return f"at its present pace, the stage '{self.label}' takes about {duration(seconds)}" + advice

    def line(self, width: int) -> str:
        from tqdm import tqdm

        elapsed = time.monotonic() - self.start
        layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}, about {remaining} left"
        if not (self.total and self.done):
            layout = "{desc}: {elapsed}"
        return tqdm.format_meter(self.done, self.total or 0, elapsed, width, self.label, bar_format=layout)


def duration(seconds: float) -> str:
    return plural(round(seconds / 60), "minute") if seconds < 7200 else f"{seconds / 3600:,.0f} hours"


def _width_of_terminal() -> int | None:
    """None if standard error is no terminal. On Windows, NUL claims to be one, but has no size."""
    try:
        return (os.get_terminal_size(sys.stderr.fileno()).columns or 80) if sys.stderr.isatty() else None
    except (AttributeError, OSError, ValueError):
        return None


class _Display(threading.Thread):
    """Announces a long run. On a terminal, it keeps the innermost lasting stage on one line."""

    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.stages: list[_Stage] = []
        self.over, self.lock, self.drawn = threading.Event(), threading.RLock(), False
        self.has_announced = False

    def run(self) -> None:
        self.over.wait(_DELAY)
        while not self.over.is_set():
            with self.lock:
                if stages := list(self.stages):
                    self._announce_if_long(stages)
                    self._draw(stages)
            self.over.wait(_TICK)

    def _announce_if_long(self, stages: list[_Stage]) -> None:
        """This serves the runs whose method has no estimate of its own."""
        if self.has_announced:
            return
        warning = next(filter(None, map(_Stage.forecast, stages)), None)
        if warning is None and time.monotonic() - stages[0].start > _ANNOUNCE_BY:
            warning = f"this run may take over a minute; it has reached the stage '{stages[-1].label}'"
        if warning:
            self.has_announced = True
            self.clear()
            announce(warning)

    def _draw(self, stages: list[_Stage]) -> None:
        if width := _width_of_terminal():
            self.drawn = True
            lasting = [s for s in stages if time.monotonic() - s.start > _TICK] or stages
            print(_CLEAR + lasting[-1].line(width - 3), end="", file=sys.stderr, flush=True)  # room for ^C

    def clear(self) -> None:
        with self.lock:
            if self.drawn:
                print(_CLEAR, end="", file=sys.stderr, flush=True)
            self.drawn = False


_display: ContextVar[_Display | None] = ContextVar("progress", default=None)


@contextmanager
def show_progress(wanted: bool = True) -> Iterator[None]:
    """Inside this block, a computation names its stage on a terminal, and any run of a minute is announced.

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
    display = _Display() if wanted else None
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
def stage(label: str, total: int | None = None, advice: str = "") -> Iterator[_Stage]:
    """Name what this block, or the function that it decorates, is doing."""
    display, current = _display.get(), _Stage(label, total, advice)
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


def track(items: Iterable[T], label: str, total: int | None = None, advice: str = "") -> Iterable[T]:
    """The same items, counted by a bar if progress is being shown."""

    def counted() -> Iterator[T]:
        with stage(label, len(items) if isinstance(items, Sized) else total, advice) as current:
            for item in items:
                yield item
                current.done += 1

    return counted() if _display.get() else items


def track_cycles(bars: Iterable[T]) -> Iterable[T]:
    return track(bars, "representatives", advice=FEWER_BARS)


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
    if display := _display.get():
        display.has_announced = True
    with paused():
        announcements.warning("exacthcb: %s", text)

"""Settings of the whole process that a computation changes for a while, and must leave as it found them.

Saving and restoring a setting in each thread goes wrong: the second thread saves what the first has set.
"""

from __future__ import annotations

import gc
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from typing import Generic, TypeVar

T = TypeVar("T")


class Shared(Generic[T]):
    """The first block that enters makes the change, and the last that leaves undoes it, in any threads."""

    def __init__(self, change: Callable[[], AbstractContextManager[T]]) -> None:
        self._change, self._lock = change, threading.Lock()
        self._blocks, self._undo = 0, ExitStack()

    @contextmanager
    def __call__(self) -> Iterator[T]:
        with self._lock:
            if not self._blocks:
                self._result = self._undo.enter_context(self._change())
            self._blocks += 1
        try:
            yield self._result
        finally:
            with self._lock:
                self._blocks -= 1
                if not self._blocks:
                    self._undo.close()


@Shared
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


_precision = threading.RLock()


@contextmanager
def ball_precision(bits: int) -> Iterator[None]:
    """FLINT has one precision for all threads, so they take turns."""
    from flint import ctx

    with _precision, ctx.workprec(bits):
        yield

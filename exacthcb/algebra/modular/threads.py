"""Threads of BLAS for large products, and Python's for many small ones, which BLAS would slow down."""

from __future__ import annotations

import functools
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")
R = TypeVar("R")
LARGE = 2 * 10**7  # multiplications
_usual: ContextVar[int | None] = ContextVar("threads", default=None)
_owner = threading.RLock()


@functools.cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@contextmanager
def sparing_threads() -> Iterator[None]:
    """In this block BLAS has one thread, but in a large `multiply`.

    Only one of Python's threads at a time changes that setting, and the same one restores it.
    """
    if not _owner.acquire(blocking=False):
        yield
        return
    with ExitStack() as undo:
        undo.callback(_owner.release)
        usual = _usual.get() or min((library.num_threads for library in _blas().lib_controllers), default=1)
        undo.callback(_usual.reset, _usual.set(usual))
        undo.enter_context(_blas().limit(limits=1))
        yield


def multiply(left: Any, right: Any) -> Any:
    usual = _usual.get()
    if not usual or left.size * right.shape[1] < LARGE:
        return left @ right
    with _blas().limit(limits=usual):
        return left @ right


def one_ahead(function: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
    """Like `map`, in another thread, which starts on the next item while the caller uses this one's result.

    With one usual thread of BLAS, it is `map`. Else BLAS has one thread in each call.
    """
    if _usual.get() == 1:
        yield from map(function, items)
        return
    pool = ThreadPoolExecutor(1)
    try:
        started: deque[Future[R]] = deque()
        for item in items:
            started.append(pool.submit(function, item))
            if len(started) > 1:
                yield started.popleft().result()
        while started:
            yield started.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)

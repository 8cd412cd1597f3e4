"""BLAS threads only for large products. On a busy machine, threads make small ones many times slower."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

LARGE = 2 * 10**7  # multiplications
_usual: ContextVar[int | None] = ContextVar("threads", default=None)


@functools.cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@contextmanager
def sparing_threads() -> Iterator[None]:
    """In this block BLAS has one thread, but in a large `multiply`."""
    usual = _usual.get() or min((library.num_threads for library in _blas().lib_controllers), default=1)
    token = _usual.set(usual)
    try:
        with _blas().limit(limits=1):
            yield
    finally:
        _usual.reset(token)


def multiply(left: Any, right: Any) -> Any:
    usual = _usual.get()
    if not usual or left.size * right.shape[1] < LARGE:
        return left @ right
    with _blas().limit(limits=usual):
        return left @ right

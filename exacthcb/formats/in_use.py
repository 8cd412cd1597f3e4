"""The files that one command reads and writes, so that no output replaces an input or another output.

Every input passes `Source.open`, and every output `check_writable`. Both report here. Outside a command
nothing is remembered, since a program may well read a file and then save over it.
"""

from __future__ import annotations

import os
import stat
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from exacthcb.errors import InputError


class _Use(NamedTuple):
    name: str
    is_output: bool


_uses: ContextVar[dict[Hashable, _Use] | None] = ContextVar("files in use", default=None)


@contextmanager
def remembering_files() -> Iterator[None]:
    token = _uses.set({})
    try:
        yield
    finally:
        _uses.reset(token)


def _identity(name: str, descriptor: int | None) -> Hashable | None:
    """The same for all names of one file. A pipe or a terminal has none, since it holds nothing to lose."""
    path = os.path.normcase(os.path.realpath(name))
    try:
        status = os.stat(name if descriptor is None else descriptor)
    except OSError:
        return path
    if not stat.S_ISREG(status.st_mode):
        return None
    if not status.st_ino:  # some file systems do not number their files
        return path
    return status.st_dev, status.st_ino


def use_file(name: str, is_output: bool, descriptor: int | None = None) -> None:
    """Refuses a second use of a file, unless both are reads, or both are writes under one name."""
    uses, use = _uses.get(), _Use(name, is_output)
    if uses is None or (identity := _identity(name, descriptor)) is None:
        return
    earlier = uses.setdefault(identity, use)
    if earlier == use or not (earlier.is_output or use.is_output):
        return
    if earlier.is_output and _identity(earlier.name, None) != identity:
        uses[identity] = use  # that output has been replaced, and a new file has got its old number
        return
    output, other = (use, earlier) if use.is_output else (earlier, use)
    alias = "" if other.name == output.name else f" as {other.name}"
    raise InputError(f"{output.name}: this command uses that file already{alias}, and will not overwrite it")

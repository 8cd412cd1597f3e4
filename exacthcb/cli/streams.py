"""The standard streams, which may be closed, full, or a pipe whose reader has left."""

from __future__ import annotations

import errno
import io
import os
import shlex
import subprocess
import sys
from collections.abc import Iterable
from typing import TextIO

from exacthcb.messages import for_command
from exacthcb.progress import paused

_WINDOWS = os.name == "nt"


def prepare() -> None:
    """Python has None for a closed stream, and `print` would then put the notes among the bars."""
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w", encoding="utf-8")  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace", encoding=None if sys.stdout.isatty() else "utf-8")


def abandon(stream: TextIO | None) -> None:
    """Whatever it still holds is lost, so that nothing fails again as Python exits."""
    if stream is not None:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def say(text: str) -> None:
    """On standard error. A run does not fail for want of a place for its notes."""
    try:
        with paused():
            print(f"exacthcb: {for_command(text)}", file=sys.stderr, flush=True)
    except OSError:
        abandon(sys.stderr)


def is_closed_pipe(error: OSError) -> bool:
    return isinstance(error, BrokenPipeError) or (_WINDOWS and error.errno == errno.EINVAL)


def _for_windows(word: str) -> str:
    """As its programs split a line, and in quotes if the shell would act on a character."""
    quoted = subprocess.list2cmdline([word])
    if quoted.startswith('"') or not set(word) & set("&|<>^();,"):
        return quoted
    backslashes = len(quoted) - len(quoted.rstrip("\\"))  # which are doubled before a closing quote
    return '"' + quoted + "\\" * backslashes + '"'


def command_line(words: Iterable[str]) -> str:
    """For the user to paste into this system's shell."""
    return " ".join(map(_for_windows, words)) if _WINDOWS else shlex.join(words)

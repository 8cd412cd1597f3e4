"""The errors that the package raises on purpose. The command shows them without a traceback."""

from __future__ import annotations

import importlib
from types import ModuleType


class ExactHCBError(Exception):
    """The base of every error that the package raises on purpose."""


class InputError(ExactHCBError, ValueError):
    """A value, a filtration, a file or an argument cannot be used."""


class FiltrationError(InputError):
    """A list of simplices is no filtration. `entry` counts from 0 to the entry at fault."""

    def __init__(self, message: str, entry: int | None = None) -> None:
        super().__init__(message)
        self.entry = entry


class LimitError(InputError):
    """An input is past a limit on size, time or memory. The message gives the way out."""


class MissingExtraError(ExactHCBError, ImportError):
    """An optional library is not installed. The message gives the command that installs it."""


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional library, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"this needs {module.partition('.')[0]}, which is not installed; "
            f'in your clone of exacthcb, run: pip install ".[{extra}]"'
        ) from error


def quote(thing: object, width: int = 60) -> str:
    """A user's text or object, made short and printable for a message."""
    try:
        text = repr(thing)
    except (ValueError, RecursionError):  # more digits, or more nesting, than Python will print
        text = f"<a large {type(thing).__name__}>"
    return text if len(text) <= width else text[: width - 3] + "..."

"""The errors that the package raises on purpose. The command shows them without a traceback."""

from __future__ import annotations

import importlib
from types import ModuleType, UnionType

from exacthcb.messages import Message, Option

_PACKAGES = {
    "plot": "matplotlib",
    "sklearn": "scikit-learn",
    "dask": '"dask[distributed]"',
}  # of these extras


class ExactHCBError(Exception):
    """The base of every error that the package raises on purpose.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> issubclass(hcb.InputError, hcb.ExactHCBError)
    True
    >>> try:
    ...     hcb.Filtration([([0, 1], 5)])
    ... except hcb.ExactHCBError as error:
    ...     error.options
    {'add_faces': True}
    """

    @property
    def message(self) -> Message:
        """The text of the error, which the command words with flags in place of keywords."""
        return Message(*self.args)

    @property
    def options(self) -> dict[str, object]:
        """The options that the message names, each with the first value that it suggests, or with None."""
        named = [pair for part in self.message.parts if isinstance(part, Option) for pair in part.values]
        found: dict[str, object] = {}
        for name, value in named:
            if found.get(name) is None:
                found[name] = value
        return found


class InputError(ExactHCBError, ValueError):
    """A value, a filtration, a file or an argument cannot be used.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> try:
    ...     hcb.sqrt(-1)
    ... except hcb.InputError as error:
    ...     isinstance(error, ValueError)
    True
    """


class WrongTypeError(InputError, TypeError):
    """An argument is not of the type that the message names.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> try:
    ...     hcb.persistence_barcode([(0, 0), (1, 1)])
    ... except hcb.WrongTypeError as error:
    ...     "Filtration" in str(error)
    True
    """


class FiltrationError(InputError):
    """A list of simplices is no filtration.

    Parameters
    ----------
    message : str
        The cause.
    entry : int, optional
        The place of the entry at fault, from 0.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> try:
    ...     hcb.Filtration([([0], 0), ([0, 1], 1)])
    ... except hcb.FiltrationError as error:
    ...     error.entry
    1
    """

    def __init__(self, message: str, entry: int | None = None) -> None:
        super().__init__(message)
        self.entry = entry


class LimitError(InputError):
    """An input is past a limit on size, time or memory. The message gives the way out.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> try:
    ...     hcb.rips_from_points([[0], [1], [2]], limits=hcb.Limits(max_simplices=2))
    ... except hcb.LimitError as error:
    ...     "max_simplices" in error.options
    True
    """


class MissingExtraError(ExactHCBError, ImportError):
    """An optional library is not installed. The message gives the command that installs it.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> issubclass(hcb.MissingExtraError, hcb.ExactHCBError)
    True
    """


class SelfCheckError(ExactHCBError, RuntimeError):
    """A run checked its own work and found it wrong, so it gives no answer. That is a bug in this package.

    docs/trusting.md describes the checks.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> issubclass(hcb.SelfCheckError, hcb.InputError)
    False
    """

    @classmethod
    def because(cls, fault: str) -> SelfCheckError:
        """The error whose message names this fault."""
        return cls(
            f"this run failed its own check, and gives no answer: {fault}. That is a bug in exacthcb, and "
            "not in the input; please report it"
        )


class GaveUp(ArithmeticError):
    """Nothing was proved, so another method must run. It never reaches a user."""


class ReadingWarning(UserWarning):
    """An input was read in a way that is valid, but may not be the one that was meant.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> import warnings
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     f = hcb.from_array([[0, 1, 2, 3, 4], [0, 1, 4, 9, 16]])
    >>> caught[0].category is hcb.ReadingWarning, "transpose" in str(caught[0].message)
    (True, True)
    """


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional library, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        library = module.partition(".")[0]
        raise MissingExtraError(
            f"this needs {library}, which is not installed; run: pip install {_PACKAGES.get(extra, library)} "
            f'(or in a clone of exacthcb: pip install ".[{extra}]")'
        ) from error


def quote(thing: object, width: int = 60) -> str:
    """A user's text or object, made short and printable for a message."""
    try:
        text = repr(thing)
    except (ValueError, RecursionError):  # more digits, or more nesting, than Python will print
        text = f"<a large {type(thing).__name__}>"
    return text if len(text) <= width else text[: width - 3] + "..."


def _wrong_type(thing: object, wanted: str) -> WrongTypeError:
    return WrongTypeError(f"expected {wanted}, not the {type(thing).__name__} {quote(thing, 40)}")


def expect(thing: object, kind: type | UnionType, wanted: str) -> None:
    """Refuse an argument of the wrong type, and say what would do."""
    if not isinstance(thing, kind):
        raise _wrong_type(thing, wanted)


def expect_attribute(thing: object, attribute: str, wanted: str) -> None:
    """The same for another library's object, which is known by what it can do."""
    if not hasattr(thing, attribute):
        raise _wrong_type(thing, wanted)

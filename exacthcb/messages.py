"""Messages that name options. They hold each option as data, so that the command can word it as a flag.

    "if the rows are edges, use " + option("input_format", "sparse")

reads `input_format="sparse"` in Python, and `--input-format sparse` for the command. Join a message with `+`
or `either`, since an f-string would keep only its Python wording.
"""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from exacthcb.markup import printable


@dataclass(frozen=True)
class Option:
    """Options that go together, each with its value or with None. `in_python` replaces their keywords."""

    values: tuple[tuple[str, object], ...]
    in_python: str = ""

    def for_python(self) -> str:
        keywords = []
        for name, value in self.values:
            if value is None:
                keywords.append(f"`{name}`")
            elif isinstance(value, str):
                keywords.append(f"{name}={json.dumps(value, ensure_ascii=False)}")
            else:
                keywords.append(f"{name}={value}")
        return self.in_python or ", ".join(keywords)

    def for_command(self) -> str:
        flags = []
        for name, value in self.values:
            flag = name.replace("_", "-")
            if value is None or value is True:
                flags.append(f"--{flag}")
            elif value is False:
                flags.append(f"--no-{flag}")
            else:
                flags.append(f"--{flag} {value}")
        return " ".join(flags)


@dataclass(frozen=True)
class SmallerImage:
    """The shape of an image that would do. The reader of a file can add a crop and a step that give one."""

    shape: tuple[int, ...]
    crop: str = ""
    step: int | None = None

    def _choices(self) -> str:
        if not self.crop:
            return f"an image of {' × '.join(f'{size:,}' for size in self.shape)} pixels"
        return either([option("crop", self.crop), option("step", self.step) if self.step else ""])

    def for_python(self) -> str:
        return str(self._choices())

    def for_command(self) -> str:
        return for_command(self._choices())


Part = str | Option | SmallerImage


class Message(str):
    """As a string it is worded for Python. Text that a terminal would obey is escaped."""

    parts: tuple[Part, ...]

    def __new__(cls, *given: Part) -> Message:
        parts = [part for own in given for part in (own.parts if isinstance(own, Message) else [own])]
        text = "".join(part if isinstance(part, str) else part.for_python() for part in parts)
        message = super().__new__(cls, printable(text))
        message.parts = tuple(parts)
        return message

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.parts

    def __add__(self, other: str) -> Message:
        return Message(self, other)

    def __radd__(self, other: str) -> Message:
        return Message(other, self)


def option(name: str, value: object = None, *, in_python: str = "", **more: object) -> Message:
    """By its name in Python. Without a value, the message only names it."""
    return Message(Option(((name, value), *more.items()), in_python))


def either(choices: Iterable[str]) -> Message:
    """Those that are not empty, joined by "or"."""
    joined = Message()
    for choice in filter(None, choices):
        joined += (" or " if joined else "") + choice
    return joined


def for_command(text: str) -> str:
    """Any text, with its options as flags."""
    return printable(
        "".join(part if isinstance(part, str) else part.for_command() for part in Message(text).parts)
    )

"""The package's messages as the command words them: with flags, and for the file that it has read."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from logging import LogRecord

from exacthcb.messages import Message, SmallerImage, for_command
from exacthcb.progress import announcements


def _selected(image: SmallerImage, args: Namespace) -> SmallerImage:
    if not image.crop and getattr(args, "selection", None):
        image = args.selection.giving(image)
    return image if hasattr(args, "step") else replace(image, step=None)  # `explain` has no such flag


def worded(text: str, args: Namespace) -> str:
    parts = [
        _selected(part, args) if isinstance(part, SmallerImage) else part for part in Message(text).parts
    ]
    return for_command(Message(*parts))


@contextmanager
def announcing(args: Namespace, is_quiet: bool) -> Iterator[None]:
    """In this block, a long wait is announced in those words, or not at all."""

    def reword(record: LogRecord) -> bool:
        record.args = tuple(worded(text, args) for text in record.args or () if isinstance(text, str))
        return True

    announcements.disabled = is_quiet
    announcements.addFilter(reword)
    try:
        yield
    finally:
        announcements.removeFilter(reword)
        announcements.disabled = False

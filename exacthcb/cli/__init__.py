"""The command: arguments in, text out. Exit status 0 is success, 1 a difference found, 2 bad input.

It is 3 if a run fails its own check.

`parser` has the flags, `wording` words messages with them, and `inputs` and `streams` have what the commands
share. They are in `compute` (barcode, distance, convert), `laplacians`, `explaining` (explain, lab),
`plotting`, `validating` and `verifying`.
"""

from __future__ import annotations

import gc
import importlib
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence
from contextvars import ContextVar

from exacthcb.cli import streams
from exacthcb.cli.parser import parse
from exacthcb.cli.wording import announcing, worded
from exacthcb.errors import ExactHCBError, InputError, SelfCheckError
from exacthcb.formats.in_use import remembering_files
from exacthcb.progress import show_progress, stage

FAILED_ITS_CHECK, INTERRUPTED = 3, 130
quiet = ContextVar("quiet", default=False)


def _handle(args: Namespace) -> int:
    if sys.stdout is None and getattr(args, "output", None) in (None, "-"):
        raise InputError("standard output cannot be written, since it is closed")
    module, function = args.handler.split(".")
    with show_progress(not quiet.get()), stage(args.stage), remembering_files():
        status: int = getattr(importlib.import_module(f"exacthcb.cli.{module}"), function)(args)
    if sys.stdout is not None:
        sys.stdout.flush()
    return status


def run(argv: Sequence[str]) -> int:
    """One command, in this process. Returns its exit status."""
    try:
        args = parse(list(argv))
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        quiet.set(getattr(args, "quiet", False))
        with announcing(args, quiet.get()):
            return _handle(args)
    except ExactHCBError as error:
        streams.say(f"error: {worded(error.message, args)}")
        return FAILED_ITS_CHECK if isinstance(error, SelfCheckError) else 2
    except MemoryError:
        streams.say("error: out of memory; use a lower --threshold or a lower --dim")
        return 2
    except KeyboardInterrupt:
        streams.say("stopped by Ctrl-C")
        return INTERRUPTED


def _as_note(message: Warning | str, *_: object, **__: object) -> None:
    if not quiet.get():
        streams.say("note: " + (message if isinstance(message, str) else message.args[0]))


def main() -> int:
    """The process is the command's own, so its settings are changed for good."""
    gc.set_threshold(200_000, 50, 50)  # the data are millions of tuples, and hardly a cycle among them
    warnings.showwarning = _as_note
    warnings.filterwarnings(
        "ignore", "A worker stopped while"
    )  # joblib renews one that has grown, at no loss
    streams.prepare()
    try:
        return run(sys.argv[1:])
    except OSError as error:
        streams.abandon(sys.stdout)
        if streams.is_closed_pipe(error):  # the reader, such as `head`, has seen enough
            return 141
        streams.say(f"error: {error}")
        return 2
    finally:
        gc.freeze()  # so that Python does not search for cycles once more as it exits

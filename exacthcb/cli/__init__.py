"""The command: arguments in, text out. Exit status 0 is success, 1 a difference found, 2 bad input.

It is 3 if a run fails its own check.

`parser` has the flags, and `inputs` what the commands share. They are in `compute` (barcode, distance,
convert), `laplacians`, `showing` (explain, plot), `validating` and `verifying`.
"""

from __future__ import annotations

import gc
import importlib
import io
import os
import sys
from collections.abc import Sequence
from contextvars import ContextVar

from exacthcb.cli.parser import parse
from exacthcb.errors import ExactHCBError, SelfCheckError
from exacthcb.formats.in_use import remembering_files
from exacthcb.limits import smaller_image
from exacthcb.progress import announcements, show_progress, stage

FAILED_ITS_CHECK, INTERRUPTED = 3, 130
quiet = ContextVar("quiet", default=False)


def run(argv: Sequence[str]) -> int:
    """One command, in this process. Returns its exit status."""
    try:
        args = parse(list(argv))
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        quiet.set(getattr(args, "quiet", False))
        announcements.disabled = quiet.get()
        module, function = args.handler.split(".")
        with show_progress(not quiet.get()), stage(args.stage), remembering_files():
            status: int = getattr(importlib.import_module(f"exacthcb.cli.{module}"), function)(args)
        sys.stdout.flush()
    except ExactHCBError as error:
        print(f"exacthcb: error: {error}", file=sys.stderr)
        return FAILED_ITS_CHECK if isinstance(error, SelfCheckError) else 2
    except MemoryError:
        print("exacthcb: error: out of memory; use a lower --threshold or a lower --dim", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("exacthcb: stopped by Ctrl-C", file=sys.stderr)
        return INTERRUPTED
    finally:
        announcements.disabled = False
        smaller_image.set(None)
    return status


def main() -> int:
    gc.set_threshold(200_000, 50, 50)  # the data are millions of tuples, and hardly a cycle among them
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace", encoding=None if sys.stdout.isatty() else "utf-8")
    try:
        return run(sys.argv[1:])
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # nothing is left to flush at exit
        if isinstance(error, BrokenPipeError):  # the reader, such as `head`, has seen enough
            return 141
        print(f"exacthcb: error: {error}", file=sys.stderr)
        return 2
    finally:
        gc.freeze()  # so that Python does not search for cycles once more as it exits

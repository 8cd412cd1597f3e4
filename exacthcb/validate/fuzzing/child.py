"""Run another program or function once, with no shell, and end it whatever it does."""

from __future__ import annotations

import contextlib
import os
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future, wait
from itertools import islice
from pathlib import Path
from typing import Any

import psutil

from exacthcb.errors import InputError, quote

MOST_OUTPUT = 4_000_000  # bytes; the bars of a generated input take far fewer


class Misbehaved(Exception):
    """`kind` is "crash", "hang", "endless-output" or "unreadable-output"."""

    def __init__(self, kind: str, detail: str) -> None:
        super().__init__(kind, detail)
        self.kind, self.detail = kind, detail


def _end(child: subprocess.Popen[bytes], descendants: set[psutil.Process]) -> None:
    if hasattr(os, "killpg"):
        with contextlib.suppress(OSError):
            os.killpg(child.pid, signal.SIGKILL)
    for process in descendants:  # those that left the process group
        with contextlib.suppress(psutil.Error):
            process.kill()
    child.kill()
    child.wait()


def _watch(child: subprocess.Popen[bytes], outputs: Sequence[Path], timeout: float) -> int:
    descendants: set[psutil.Process] = set()
    deadline = time.monotonic() + timeout
    try:
        while True:
            with contextlib.suppress(subprocess.TimeoutExpired):
                child.wait(0.03)
            if child.returncode is None:
                with contextlib.suppress(psutil.Error):
                    descendants.update(psutil.Process(child.pid).children(recursive=True))
            if max(path.stat().st_size for path in outputs) > MOST_OUTPUT:
                raise Misbehaved("endless-output", f"it printed more than {MOST_OUTPUT:,} bytes")
            if child.returncode is not None:
                return child.returncode
            if time.monotonic() > deadline:
                raise Misbehaved("hang", f"it was still running after {timeout:g} s, which is the timeout")
    finally:
        _end(child, descendants)


def run_program(command: Sequence[str], files: Mapping[str, tuple[str, str]], timeout: float) -> bytes:
    """Its standard output. `files` has a name and a text for each mark, such as `{}`, that stands for a file.

    If the command has no such mark, the last file is its standard input.
    """
    with tempfile.TemporaryDirectory(prefix="exacthcb-") as folder:
        out, err, words = Path(folder, "stdout"), Path(folder, "stderr"), list(command)
        for mark, (name, text) in files.items():
            given = Path(folder, name)
            given.write_text(text, encoding="utf-8")
            words = [word.replace(mark, str(given)) for word in words]
        with given.open("rb") as stdin, out.open("wb") as stdout, err.open("wb") as stderr:
            feed = stdin if words == list(command) else subprocess.DEVNULL
            try:
                child = subprocess.Popen(
                    words, stdin=feed, stdout=stdout, stderr=stderr, start_new_session=True
                )
            except OSError as error:
                raise InputError(f"{quote(command[0])} cannot be run ({error.strerror})") from None
            status = _watch(child, (out, err), timeout)
        if status:
            how = (
                f"exited with status {status}"
                if status > 0
                else f"was ended by signal {-status} ({signal.strsignal(-status)})"
            )
            last = err.read_text(encoding="utf-8", errors="replace").strip().rpartition("\n")[2]
            raise Misbehaved("crash", f"it {how}" + (f", after saying {quote(last, 200)}" if last else ""))
        return out.read_bytes()


class OutOfTime(BaseException):
    """No `except Exception` in the user's function catches this."""


@contextlib.contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    def ring(*_: object) -> None:
        raise OutOfTime

    handler = signal.signal(signal.SIGALRM, ring)
    pending = signal.setitimer(signal.ITIMER_REAL, seconds, 0.1)  # and again, in case it is swallowed
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, *pending)
        signal.signal(signal.SIGALRM, handler)


def _in_thread(call: Callable[[], Any], seconds: float) -> Any:
    """Where there is no alarm. A call that runs past its time is left behind."""
    result: Future[Any] = Future()

    def run() -> None:
        try:
            result.set_result(call())
        except BaseException as error:
            result.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    if not wait([result], seconds).done:
        raise OutOfTime
    return result.result()


def run_for(seconds: float, call: Callable[[], Any]) -> Any:
    """The call's result, or `OutOfTime`."""
    if not hasattr(signal, "SIGALRM") or threading.current_thread() is not threading.main_thread():
        return _in_thread(call, seconds)
    with _alarm(seconds):
        return call()


def run_function(function: Callable[..., Any], arguments: Sequence[Any], timeout: float) -> Any:
    """Its result, with a generator run to its end and text made bytes. It runs in this process."""

    def call() -> Any:
        answer = function(*arguments)
        if hasattr(answer, "__next__"):
            answer = list(islice(answer, MOST_OUTPUT // 4))
            if len(answer) == MOST_OUTPUT // 4:
                raise Misbehaved("endless-output", f"it gave {len(answer):,} items or more")
        return answer.encode() if isinstance(answer, str) else answer

    try:
        return run_for(timeout, call)
    except OutOfTime:
        raise Misbehaved("hang", f"it was still running after {timeout:g} s, which is the timeout") from None
    except Misbehaved:
        raise
    except (Exception, SystemExit) as error:
        raise Misbehaved("crash", f"it raised {quote(error, 200)}") from error

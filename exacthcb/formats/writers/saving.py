"""Output files, written whole or not at all."""

from __future__ import annotations

import contextlib
import errno
import gzip
import os
import shutil
from collections.abc import Iterator

from exacthcb.errors import InputError, expect
from exacthcb.formats.decoding.source import Path
from exacthcb.formats.in_use import use_file

_MOST_LINKS = 40


def make_folder(path: Path) -> None:
    """One in which files can be written."""
    expect(path, str | os.PathLike, "a path")
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: cannot be made a folder ({error.strerror})") from None
    with _worded(path), _scratch_in(os.fspath(path)):
        pass


@contextlib.contextmanager
def _worded(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: cannot be written ({error.strerror})") from None


@contextlib.contextmanager
def _scratch_in(folder: str) -> Iterator[str]:
    """A new empty file, which is gone afterwards."""
    scratch = os.path.join(folder, f".exacthcb-{os.urandom(6).hex()}")
    open(scratch, "xb").close()
    try:
        yield scratch
    finally:
        with contextlib.suppress(OSError):
            os.chmod(scratch, 0o600)  # Windows does not delete a read-only file
            os.unlink(scratch)


def _descriptor(name: str) -> int | None:
    """The open stream that a name such as /dev/stdout stands for. It may lead to a log that has content."""
    for _ in range(_MOST_LINKS):
        folder, base = os.path.split(os.path.abspath(name))
        if base.isdecimal() and os.path.realpath(folder) == os.path.realpath("/dev/fd"):
            return int(base)
        if not os.path.islink(name):
            break
        name = os.path.join(os.path.realpath(folder), os.readlink(name))
    return None


def _is_stream(name: str) -> bool:
    """Whether it cannot be replaced, as a pipe or a device cannot."""
    return _descriptor(name) is not None or (os.path.exists(name) and not os.path.isfile(name))


def check_writable(path: Path) -> None:
    """Fail before a long computation, not after it."""
    name = os.fspath(path)
    folder = os.path.dirname(os.path.realpath(name))
    with _worded(name):
        if os.path.isdir(name) or not os.path.basename(name):
            raise OSError(errno.EISDIR, "it is a folder")
        with contextlib.suppress(FileNotFoundError):
            os.stat(name)  # which fails on a name that is too long
        if os.path.exists(name) and not os.access(name, os.W_OK):
            raise OSError(errno.EACCES, "it is read-only")
        use_file(name, is_output=True)
        if _is_stream(name):
            return
        if not os.path.isdir(folder):
            raise OSError(errno.ENOENT, "its folder does not exist")
        with _scratch_in(folder):
            pass


def write_file(path: Path, content: str | bytes) -> None:
    """Write beside the target, then rename. A name that ends in `.gz` is compressed."""
    name = os.fspath(path)
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    if name.lower().endswith(".gz"):
        data = gzip.compress(data, mtime=0)
    check_writable(name)
    with _worded(name):
        if _is_stream(name):
            descriptor = _descriptor(name)
            with open(name if descriptor is None else os.dup(descriptor), "wb") as stream:
                stream.write(data)
            return
        target = os.path.realpath(name)
        with _scratch_in(os.path.dirname(target)) as scratch:
            with open(scratch, "wb") as stream:
                if os.path.exists(target):
                    shutil.copymode(target, scratch)
                stream.write(data)
            os.replace(scratch, target)
    use_file(name, is_output=True)  # it is a new file now

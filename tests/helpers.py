"""What the tests share: where files are, and how the command is run."""

import contextlib
import io
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from exacthcb import cli
from exacthcb.sampling import generators

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tests" / "data"
CASES = DATA / "cases"
COMMAND = [sys.executable, "-m", "exacthcb"]


class Output(NamedTuple):
    status: int
    out: str
    err: str


def shared(relative):
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"the public data file ../shared/{relative} is absent")
    return path


def run(*arguments):
    """The command, in this process."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = cli.run([str(argument) for argument in arguments])
    return Output(status, out.getvalue(), err.getvalue())


def spawn(*arguments, **options):
    """The command, in a process of its own."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", timeout=300, **options
    )
    return Output(done.returncode, done.stdout, done.stderr)


def write(folder, name, content):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def mixed(count):
    """Seeded filtrations from every generator, with bars in degrees 0 to 3."""
    families = [*generators.FAMILIES.values(), lambda seed: generators.higher_degrees(seed, 3)]
    return [families[seed % len(families)](seed) for seed in range(count)]

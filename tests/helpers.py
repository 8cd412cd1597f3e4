"""What the tests share: where files are, and how the command is run."""

import contextlib
import importlib
import io
import math
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

import exacthcb as hcb
from exacthcb import cli
from exacthcb.sampling import generators

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tests" / "data"
CASES = DATA / "cases"
COMMAND = [sys.executable, "-m", "exacthcb"]
LABELS = {1: "<b>", 2: "a_1%", 3: "</script><img/src=x>", 4: "$x^2$|\\input{z}", 5: "Zoë&猫", 6: "*[~#"}
AWKWARD = hcb.Filtration([([LABELS[v] for v in simplex], value) for simplex, value in hcb.example("book")])


class Output(NamedTuple):
    status: int
    out: str
    err: str


def case_file(name):
    (path,) = CASES.rglob(name)
    return path


def shared(relative):
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"the public data file ../shared/{relative} is absent")
    return path


def tool(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    if not found:
        (pytest.fail if os.environ.get("EXACTHCB_REQUIRE_TOOLS") else pytest.skip)(
            f"{names[0]} is not installed"
        )
    return found


def library(name):
    """One that only the extra `test-all` has. Without it, the test or its whole file is skipped."""
    if os.environ.get("EXACTHCB_REQUIRE_TOOLS"):
        return importlib.import_module(name)
    return pytest.importorskip(name, reason=f"{name} comes with the extra test-all")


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


def torus_obj(rings=18, sides=9, order=None):
    """A torus that stands on its rim, with y upwards. `order` renumbers the vertices."""
    order = order or list(range(rings * sides))
    points, faces = {}, []
    for i in range(rings):
        for j in range(sides):
            a, b = math.tau * (i + 0.2) / rings, math.tau * (j + 0.3) / sides
            radius = 2 + math.cos(b)
            points[order[i * sides + j]] = radius * math.sin(a), radius * math.cos(a), math.sin(b)
            for k in (0, 1):
                corners = (i, j), (i + k, j + 1 - k), (i + 1, j + 1)
                faces.append([order[u % rings * sides + v % sides] + 1 for u, v in corners])
    lines = ["v {:.6f} {:.6f} {:.6f}".format(*points[v]) for v in sorted(points)]
    return "\n".join(lines + ["f {} {} {}".format(*face) for face in faces]) + "\n"

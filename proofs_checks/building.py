"""`make` in formal/, which checks the proofs and builds the proved program."""

import subprocess
from pathlib import Path

import pytest
from helpers import tool

FORMAL = Path(__file__).parent / "formal"


def built():
    """The folder, once it is up to date. The test is skipped if a tool is missing."""
    where = subprocess.run([tool("coqc"), "-where"], capture_output=True, text=True, check=True).stdout
    for library in ("algebra", "zify"):
        if not Path(where.strip(), "user-contrib", "mathcomp", library).is_dir():
            tool(f"MathComp's library {library}")
    if subprocess.run([tool("ocamlfind"), "query", "zarith"], capture_output=True).returncode:
        tool("OCaml's library Zarith")
    fcntl = pytest.importorskip("fcntl")
    with open(FORMAL / "Makefile") as makefile:
        fcntl.flock(makefile, fcntl.LOCK_EX)  # since tests may run side by side
        done = subprocess.run([tool("make")], cwd=FORMAL, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return FORMAL

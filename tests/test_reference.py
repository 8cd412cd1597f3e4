"""exacthcb/reference.py stands alone, gives the expected bars, and refuses what is no filtration."""

import ast
import json
import math
import shutil
import subprocess
import sys
from fractions import Fraction as F
from pathlib import Path

import pytest
from helpers import CASES, run, shared, write

import exacthcb as hcb
from exacthcb import reference
from exacthcb.algebra.values import spell

SOURCE = Path(reference.__file__).read_text(encoding="utf-8")
HEADER = "# exacthcb-boundary version 1\n"
ALL_CASES = [
    case for index in ("index.json", "cells.json") for case in json.loads((CASES / index).read_text())
]
SMALL_CASES = [c for c in ALL_CASES if c.get("simplices", 0) < 500 and not c["input"].startswith("shared:")]


def test_it_is_short_and_imports_only_the_standard_library():
    assert len(SOURCE.splitlines()) <= 160
    for node in ast.walk(ast.parse(SOURCE)):
        if isinstance(node, ast.Import):
            assert {alias.name for alias in node.names} <= sys.stdlib_module_names
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0 and node.module in sys.stdlib_module_names


def test_a_copy_runs_without_the_package(tmp_path):
    shutil.copy(reference.__file__, tmp_path)
    run("convert", "--example", "book", "-o", tmp_path / "book.boundary")
    command = [sys.executable, "-I", "-S", "reference.py", "book.boundary"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout.endswith("1 9 16\n1 11 18\n1 13 17\n1 15 19\n")  # Section 5.1 of the paper


@pytest.fixture
def on_text(tmp_path, capsys):
    def status_and_output(content):
        digits = sys.get_int_max_str_digits()
        status = reference.main([str(write(tmp_path, "a.boundary", content))])
        sys.set_int_max_str_digits(digits)
        said = capsys.readouterr()
        return status, said.out + said.err

    return status_and_output


@pytest.mark.parametrize("case", SMALL_CASES, ids=lambda case: case["name"])
def test_the_expected_cases(case, on_text):
    status, out = on_text(run("convert", CASES / case["input"], *case["flags"], "--format", "boundary").out)
    expected = [line for line in (CASES / case["bars"]).read_text().splitlines() if line[0] != "#"]
    assert status == 0
    assert sorted(line for line in out.splitlines() if int(line[0]) in case["dims"]) == sorted(expected)


def test_three_loops_by_hand():
    """Loops a, b and c. The first cell, on a + b, leaves the cycle 3a - b, since a has the weight 3.

    Its product with a + 2b + c is -1, which ends b's bar. With 2a + 2b + c it is 0, so that c's bar ends.
    """
    loops = [reference.ListedCell(1, F(value), F(weight), {}) for value, weight in ((0, 3), (1, 1), (2, 1))]
    first = reference.ListedCell(2, F(3), F(1), {0: 1, 1: 1})
    for faces, bars in (
        ({0: 1, 1: 2, 2: 1}, [(1, 0, 3), (1, 1, 4), (1, 2, math.inf)]),
        ({0: 2, 1: 2, 2: 1}, [(1, 0, 3), (1, 1, math.inf), (1, 2, 4)]),
    ):
        assert reference.harmonic_bars([*loops, first, reference.ListedCell(2, F(4), F(1), faces)]) == bars


def test_what_a_person_may_write(on_text):
    """No header, a comment, values out of order, and a loop whose two ends are one vertex."""
    assert on_text("\ufeff0 3e0 1  # late\r\n\n0 -.5 1\n1\t2/3 0.1  1 +1 1 -1\n") == (
        0,
        "0 -1/2 inf\n0 3 inf\n1 2/3 inf\n",
    )
    assert on_text(HEADER) == (0, "")


def test_a_skeleton_has_no_bars_in_its_top_degree(on_text):
    assert on_text("# exacthcb-boundary version 1 max-degree 0\n0 0 1\n1 1 1\n") == (0, "0 0 inf\n")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1 1", "expected a dimension"),
        ("1 1 1 0", "expected a dimension"),
        ("-1 1 1", "negative"),
        ("1 sqrt(2) 1", "--values rank"),
        ("1 1/0 1", "not a rational"),
        ("1 1 0", "not positive"),
        ("1 1 1 3 1", "no earlier cell"),
        ("1 1 1 -1 1", "no earlier cell"),
        ("1 1 1 2 1", "wrong dimension"),
        ("1 1 1 0 1/2", "'1/2'"),
        ("1 -1 1 0 -1 1 1", "larger value"),
        ("2 1 1 2 1", "not a cycle"),
        ("# exacthcb-boundary version 2", "not version 1"),
    ],
)
def test_a_bad_line_is_named(line, cause, on_text):
    status, said = on_text(f"{HEADER}0 0 1\n0 0 1\n1 1 1 0 -1 1 1\n{line}\n")
    assert status == 2 and "a.boundary, line 5" in said and cause in said


@pytest.mark.slow
@pytest.mark.parametrize(
    "case", [c for c in ALL_CASES if c["from"] == "three primes"], ids=lambda c: c["name"]
)
def test_the_answers_from_three_primes_hold_over_the_rationals(case, on_text):
    """The reference is given the ranks of the values, which may be square roots."""
    name = case["input"]
    path = shared(name.removeprefix("shared:")) if name.startswith("shared:") else CASES / name
    values = hcb.parse_filtration(run("convert", path, *case["flags"]).out).values
    _, out = on_text(run("convert", path, *case["flags"], "--format", "boundary", "--values", "rank").out)
    spelt = {"inf": "inf"} | {str(rank): spell(value) for rank, value in enumerate(values)}
    found = [
        f"{dim} {spelt[a]} {spelt[b]}"
        for dim, a, b in map(str.split, out.splitlines())
        if int(dim) in case["dims"]
    ]
    expected = [line for line in (CASES / case["bars"]).read_text().splitlines() if line[0] != "#"]
    assert sorted(found) == sorted(expected)

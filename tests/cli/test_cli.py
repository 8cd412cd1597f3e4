"""The command, as a process where that matters."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from helpers import CASES, COMMAND, ROOT, run, spawn, write

import exacthcb as hcb
from exacthcb.cli import compute, parser
from exacthcb.formats.options import FORMATS

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


def test_the_table_says_how_the_input_was_read():
    status, out, err = spawn("barcode", "-", "--dim", 1, "--representatives", input="0,0\n1,0\n1,1\n0,1\n")
    assert (status, err) == (0, "exacthcb: standard input: 4 points in 2 dimensions\n")
    assert "read as point-cloud, 4 points, 14 simplices" in out and "sqrt(2) ≈ 1.414214" in out
    assert "[1, sqrt(2)): [0 1] - [0 3] + [1 2] + [2 3]" in out


def test_json_output():
    document = json.loads(
        run(
            "barcode", "--example", "swap-left", "--dim", 1, "--json", "--representatives", "--longest", 1
        ).out
    )
    assert (document["format"], document["version"], document["method"]) == (
        "exacthcb-barcode",
        1,
        "reduction",
    )
    (bar,) = document["bars"]
    assert (bar["dim"], bar["birth"], bar["death"]) == (1, "4", "8")
    assert bar["representative"] == [[[1, 2], "1"], [[1, 4], "-1"], [[2, 4], "1"]]


def test_distance_between_inputs_and_saved_barcodes(tmp_path):
    left, right, saved = CASES / "swap-left.txt", CASES / "swap-right.txt", tmp_path / "left.json"
    assert run("barcode", left, "--dim", 1, "-o", saved, "--quiet") == (0, "", "")
    for arguments in (
        [left, right],
        [saved, right],
        [left, "--dim", 1, right],
        [saved, "--example", "swap-right"],
    ):
        assert json.loads(run("distance", *arguments, "--json").out)["distance"] == "1"
    assert "barcodes: 0" in run("distance", saved, saved).out
    assert "not 0" in run("distance", saved, right, "--dim", 0).err
    assert "kind" in run("distance", saved, right, "--kind", "persistence").err
    run("barcode", left, "--longest", 1, "-o", saved)
    assert "only some of the bars" in run("distance", saved, right).err


def test_a_list_of_bars_is_never_taken_for_points(tmp_path):
    first, second = (
        write(tmp_path, "a.pers", "2.7 3.7\n9.6 14.\n"),
        write(tmp_path, "b.csv", "birth,death\n2.8,4.45\n9.5,14.1\n"),
    )
    assert json.loads(run("distance", first, second, "--json").out)["distance"] == "3/4"
    assert (
        json.loads(run("distance", CASES / "swap-left.bars", CASES / "swap-right.txt", "--json").out)[
            "distance"
        ]
        == "1"
    )
    assert all("this is a barcode" in run("barcode", path).err for path in (first, second))


def test_convert(tmp_path):
    points = write(tmp_path, "p.csv", "0,0\n1,1\n0.5,0\n")
    assert "0 1 : sqrt(2)\n" in run("convert", points).out
    run("convert", points, "--dim", 2, "-o", tmp_path / "p.json")
    assert hcb.read_filtration(tmp_path / "p.json") == hcb.read_filtration(points, max_degree=2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["barcode"], "give one input"),
        (["barcode", "absent.txt"], "absent.txt: cannot be read"),
        (["barcode", ROOT], "cannot be read"),
        (["barcode", "--example", "nope"], "the examples are book"),
        (["barcode", "--example", "book", "--dim", "-1"], "whole number"),
        (["barcode", "--example", "book", "--threshold", "abc"], "--threshold: 'abc'"),
        (["barcode", "--example", "book", "-o", "no/such/folder/x"], "cannot be written"),
        (
            ["barcode", "--example", "book", "--kind", "persistence", "--method", "paper"],
            "harmonic barcode only",
        ),
        (["barcode", CASES / "book.txt", "-o", CASES / "book.txt"], "will not overwrite"),
        (["barcode", CASES / "book.txt", "--max-simplices", "18"], "--max-simplices"),
        (["barcode", CASES / "book.txt", "--input-format", "xml"], "one of text"),
        (["distance", "--example", "book"], "two inputs"),
        (["verify", "--claim", "nope"], "--list"),
        (["explain", "--example", "book", "--steps", "9:99"], "13 steps"),
        (["plot", "--example", "book", "-o", "x.gif"], ".png, .svg or .pdf"),
        (["fuzz", "--", "no-such-program", "{}"], "cannot be run"),
        (["check", "--example", "book", CASES / "book.txt"], "book.txt, line"),
        (["barcode", "book"], "use --example book"),
    ],
)
def test_bad_input_exits_with_2(arguments, message):
    status, out, err = run(*arguments)
    assert (status, out) == (2, "") and message in err


def test_help_imports_nothing_heavy_and_names_every_choice():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "barcode", "--help"],
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0 and not any(heavy in done.stderr for heavy in ("flint", "numpy", "sympy"))
    assert all(name in parser._FORMATS for name in FORMATS) and all(
        name in parser._EXAMPLES for name in hcb.EXAMPLES
    )


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    path = write(tmp_path, "out.json", "old")
    monkeypatch.setattr(os, "replace", interrupt)
    assert run("barcode", "--example", "book", "-o", path).status == 130
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


@pytest.mark.slow
@posix
@pytest.mark.parametrize("command", ["barcode", "verify"])
def test_progress_on_a_terminal_and_ctrl_c(command, tmp_path):
    import pty
    import termios

    arguments, label = {
        "barcode": (
            [
                CASES / "square-70.csv",
                "--threshold",
                "370000",
                "--method",
                "reduction",
                "-o",
                tmp_path / "out",
            ],
            b"reducing",
        ),
        "verify": (["--examples", "100000", "--jobs", "2", "--claim", "stability", "--json"], b"checking"),
    }[command]
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(ours, (24, 80))
    child = subprocess.Popen(
        [*COMMAND, command, *arguments], stdout=subprocess.PIPE, stderr=theirs, start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )  # fmt: skip
    os.close(theirs)
    seen = b""
    try:
        while seen.count(label) < 3 or b"left" not in seen:
            seen += os.read(ours, 4096)
        os.killpg(child.pid, signal.SIGINT)
        out = child.communicate(timeout=60)[0]
        time.sleep(0.2)
        os.set_blocking(ours, False)
        with contextlib.suppress(OSError):
            seen += os.read(ours, 65536)
    finally:
        child.kill()
        os.close(ours)
    assert (
        child.returncode == 130
        and (command == "verify" or seen.rstrip().endswith(b"\r\x1b[Kexacthcb: stopped by Ctrl-C"))
        and b"Traceback" not in seen
        and not list(tmp_path.iterdir())
    )
    if command == "verify":
        report = json.loads(out)
        assert (
            report["interrupted"]
            and 0 < report["filtrations"] < 100_000
            and report["claims"][0]["verdict"] == "holds"
        )


@posix
def test_a_closed_pipe_is_no_error():
    child = subprocess.Popen(
        [*COMMAND, "barcode", "--example", "book"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )
    child.stdout.close()
    assert child.stderr.read() == b"" and child.wait() in (0, 141)
    child.stderr.close()


def test_with_no_arguments_the_commands_are_listed():
    status, out, _ = run()
    assert status == 0 and all(name in out for name in parser._COMMANDS)


@pytest.mark.parametrize(
    ("word", "kind"),
    [("harmonic", "canonical"), ("ordinary", "persistence"), ("first-attempt", "subordinate")],
)
def test_both_names_of_a_kind(word, kind):
    assert run("barcode", "--example", "book", "--kind", word) == run(
        "barcode", "--example", "book", "--kind", kind
    )
    assert run("distance", "--example", "book", "--example", "book", "--kind", word).status == 0
    first, second = (hcb.HarmonicDiagrams(kind=k).transform([hcb.example("book")])[0] for k in (word, kind))
    assert (first == second).all()


def test_long_values_are_rounded_marked_and_in_line(tmp_path, monkeypatch):
    np.savetxt(path := tmp_path / "points.txt", np.random.default_rng(0).random((40, 2)))
    lines = run("barcode", path).out.splitlines()
    header = next(line for line in lines if line.startswith("degree"))
    rows = [line for line in lines if line[:2] in ("0 ", "1 ")]
    assert len(rows) == len(run("barcode", path, "--format", "bars").out.splitlines()) > 60
    assert all(len(row) < 80 and row[header.index("birth simplex")] == "[" for row in rows)
    assert all(row.count("≈") == 2 for row in rows if row[0] == "1") and "≈ marks a rounded value" in "".join(
        lines
    )
    monkeypatch.setattr(compute, "_on_screen", lambda args: True)
    summary = run("barcode", path).out
    assert "--all" in summary and "degree 0: 40 bars, 1 endless" in summary and summary.count("≈ 0.") <= 40
    assert run("barcode", path, "--all").out.splitlines() == lines

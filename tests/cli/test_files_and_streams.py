"""No output replaces an input or a log, and no state of a stream or of the process gives a traceback."""

import errno
import gc
import logging
import os
import subprocess
import sys
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import tifffile
from helpers import COMMAND, run, write
from threadpoolctl import threadpool_info

import exacthcb as hcb
from exacthcb import progress
from exacthcb.algebra.modular.threads import sparing_threads
from exacthcb.cli import compute, streams
from exacthcb.settings import without_garbage_collection

on_unix = pytest.mark.skipif(os.name == "nt", reason="needs /dev and a POSIX shell")
BOOK = ["barcode", "--example", "triangle", "--dim", "1", "--format", "bars"]


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, "m.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
    write(tmp_path, "v.csv", "5\n6\n7\n")
    write(tmp_path, "f.txt", "0 : 0\n")
    return tmp_path


def shell(arguments, redirection):
    line = f"{streams.command_line([*COMMAND, *arguments])} {redirection}"
    return subprocess.run(line, shell=True, capture_output=True, text=True)


@pytest.mark.parametrize(
    "command",
    [
        "barcode m.obj --vertex-values v.csv -o v.csv",
        "barcode m.obj --vertex-values v.csv --certificate ./v.csv",
        "convert m.obj --vertex-values other-name.csv -o v.csv",
        "explain f.txt --claim stability --against v.csv -o other-name.csv",
        "distance f.txt v.csv -o other-name.csv",
        "fuzz --save v.csv -- cat v.csv",
    ],
)
def test_no_input_is_overwritten_under_any_name(command, here):
    """A hard link stands for another case of the letters on macOS."""
    os.link("v.csv", "other-name.csv")
    done = run(*command.split())
    assert done.status == 2 and "will not overwrite" in done.err
    assert (here / "v.csv").read_text() == (here / "other-name.csv").read_text() == "5\n6\n7\n"


def test_two_outputs_are_two_files_and_may_be_written_again(here):
    for other in ("a.json", "./a.json"):
        assert "will not overwrite" in run("barcode", "f.txt", "-o", "a.json", "--certificate", other).err
    for _ in range(3):
        assert run("barcode", "f.txt", "-o", "a.json", "--certificate", "b.json").status == 0
    hcb.write_filtration(hcb.read_filtration("f.txt"), "f.txt")


@on_unix
def test_a_log_is_added_to_and_standard_input_is_an_input(here):
    for name, redirection in (("/dev/stdout", ">> f.txt"), ("/dev/fd/3", "3>> f.txt")):
        assert shell([*BOOK, "-o", name], redirection).returncode == 0
    assert (here / "f.txt").read_text() == "0 : 0\n1 3 4\n1 3 4\n"
    assert "will not overwrite" in shell(["barcode", "-", "-o", "v.csv"], "< v.csv").stderr


@pytest.mark.parametrize("output", ["no/a.csv", "new/", ".", "a" * 300, "f.txt/a", "/proc/a.csv", "locked"])
def test_an_output_is_tried_before_computing(output, here, monkeypatch):
    write(here, "locked", "")
    monkeypatch.setattr(os, "access", lambda name, _: name != "locked")  # root may write to anything
    monkeypatch.setattr(compute, "_computed", lambda *_: pytest.fail("it computed"))
    done = run("barcode", "f.txt", "-o", output)
    assert done.status == 2 and "cannot be written" in done.err and len(os.listdir()) == 4


@pytest.mark.slow
@on_unix
@pytest.mark.parametrize(
    ("arguments", "redirection", "status", "output"),
    [
        (["barcode", "f.txt", "--format", "bars"], "2>&-", 0, "0 0 inf\n"),
        (["barcode", "f.txt", "--format", "bars"], "2> /dev/full", 0, "0 0 inf\n"),
        (["barcode", "absent"], "2>&-", 2, ""),
        (BOOK, ">&-", 2, ""),
        ([*BOOK, "-o", "a"], ">&-", 0, ""),
        (["barcode", "-"], "<&-", 2, ""),
    ],
)
def test_a_closed_stream(arguments, redirection, status, output, here):
    done = shell(arguments, redirection)
    assert (done.returncode, done.stdout) == (status, output) and "Traceback" not in done.stderr


def test_what_differs_on_windows(monkeypatch):
    invalid = OSError(errno.EINVAL, "Invalid argument")
    monkeypatch.setattr(streams, "_WINDOWS", False)
    assert not streams.is_closed_pipe(invalid)
    monkeypatch.setattr(streams, "_WINDOWS", True)
    assert streams.is_closed_pipe(invalid)
    assert streams.command_line([r"C:\a b\x.exe", r"C:\f.txt", "a&b\\"]) == r'"C:\a b\x.exe" C:\f.txt "a&b\\"'
    with open(os.devnull, "w") as null:
        null.isatty = lambda: True
        monkeypatch.setattr(sys, "stderr", null)
        assert progress._width_of_terminal() is None


def test_a_control_character_does_not_reach_the_terminal(here):
    grid = "# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_POINTS DIMENSIONS 2 1 1 POINT_DATA 2 "
    write(here, "a\x1b.vtk", grid + "SCALARS h%1b[2J int LOOKUP_TABLE default 1 2\n")
    for flags in ([], ["--vertex-values", "other"]):
        _, out, err = run("barcode", "a\x1b.vtk", *flags)
        assert "\x1b" not in out + err and r"h\x1b[2J" in err


@pytest.mark.parametrize("what", ["barcodes", "diagram", "lengths", None])
def test_a_value_near_the_largest_float_is_not_drawn(what, here):
    command = ["plot", "--what", what, "-o", "a.png"] if what else ["explain", "--dim", 0, "-o", "a.html"]
    for value, status in (("1.7e308", 2), ("9e299", 0)):
        done = run(*command, write(here, "a.txt", f"0 : -{value}\n1 : 0\n0 1 : {value}\n"))
        assert done.status == status and ("too large to draw" in done.err) == bool(status)


def test_text_that_is_no_unicode_is_drawn_with_escapes():
    f = hcb.lower_star([("\ud800", "b")], {"\ud800": 0, "b": 1})
    bars = hcb.harmonic_barcode(f, 0)
    axes = hcb.teaching.plot_representative(f, bars[0])
    axes.figure.canvas.draw()
    assert r"\ud800" in [text.get_text() for text in axes.texts]
    hcb.teaching.plot_matching(
        hcb.bottleneck_matching(bars, bars), names=["\udcff", "b"]
    ).figure.canvas.draw()


def test_many_digits(here):
    assert "at most 1,000,000" in run("barcode", "f.txt", "--digits", "1" * 23).err
    f = hcb.Filtration([([0], 0), ([1], 0), ([0, 1], 1)], weights={(0,): 3, (1,): 7})
    hcb.write_barcode(hcb.harmonic_barcode(f, 0), "a.json", digits=12_000)
    assert "e-1200" in (here / "a.json").read_text() and len(hcb.read_barcode("a.json")) == 2


def test_a_pipeline_may_set_its_output():
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import FunctionTransformer

    counts = FunctionTransformer(lambda diagrams: np.array([[len(d)] for d in diagrams]))
    pipeline = make_pipeline(hcb.HarmonicDiagrams(), counts).set_output(transform="default")
    assert pipeline.fit_transform([[(0, 0), (0, 1), (1, 1), (1, 0)]]).tolist() == [[1]]


def state():
    logger = logging.getLogger("tifffile")
    threads = {library["filepath"]: library["num_threads"] for library in threadpool_info()}
    return list(warnings.filters), warnings._showwarnmsg_impl, logger.level, list(logger.filters), threads


def test_threads_leave_the_process_as_they_found_it(here):
    tifffile.imwrite("a.tif", np.random.default_rng(0).integers(0, 99, (14, 14)))

    def work(_):
        return hcb.harmonic_barcode(hcb.read_filtration("a.tif"), 1, method="certified").triples()

    expected, before = work(0), state()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(12))) == [expected] * 12
    assert state() == before


@pytest.mark.parametrize("change", [sparing_threads, without_garbage_collection])
def test_the_first_thread_to_enter_may_be_the_first_to_leave(change):
    before, entered, left = (state(), gc.isenabled()), threading.Event(), threading.Event()

    def second():
        with change():
            entered.set()
            left.wait()

    with change():
        (thread := threading.Thread(target=second)).start()
        entered.wait()
    left.set()
    thread.join()
    assert (state(), gc.isenabled()) == before


@pytest.mark.parametrize(
    ("steps", "words"), [(10**9, "barcode.longest(k)"), (None, "may take over a minute")]
)
def test_a_long_run_is_announced_once(steps, words, monkeypatch, caplog):
    monkeypatch.setattr(progress, "_DELAY", 0)
    monkeypatch.setattr(progress, "_TICK", 0.001)
    monkeypatch.setattr(progress, "_FORECAST_AFTER" if steps else "_ANNOUNCE_BY", 0)
    with hcb.show_progress():
        for _ in progress.track_cycles(range(steps) if steps else iter(range(10**4))):
            time.sleep(0.005)
            if caplog.messages:
                time.sleep(0.02)
                break
    assert len(caplog.messages) == 1 and words in caplog.messages[0]

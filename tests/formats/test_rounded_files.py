"""Rounded cycles in the command's output, read back and judged."""

import csv
import json
from fractions import Fraction as F

import numpy as np
import pytest
from helpers import run, torus_obj, write

import exacthcb as hcb
from exacthcb.barcodes import representatives
from exacthcb.messages import for_command

BOOK = ["--example", "book", "--dim", 1, "--kind", "basu-cox"]


def test_decimals_stand_in_the_usual_places(tmp_path):
    """The exact cycle is -1/3 [1 2] - 2/3 [1 3] + [1 4] - 1/3 [2 3] - [3 4]."""
    flags, text = [*BOOK, "--bar", 2, "--representatives", "--digits", 2], "-0.33 [1 2] - 0.67 [1 3] + [1 4]"
    assert f"[11, 18), error 0.0034: {text}" in run("barcode", *flags).out
    (row,) = csv.DictReader(run("barcode", *flags, "--format", "csv").out.splitlines())
    assert row["error"] == "0.0034" and row["representative"].startswith(f"z = {text}")
    document = json.loads(run("barcode", *flags, "--json").out)
    (bar,) = document["bars"]
    assert (document["version"], bar["error"], bar["representative"][0]) == (3, "0.0034", [[1, 2], "-0.33"])
    assert "no place" in run("barcode", *BOOK, "--digits", 3, "--format", "bars").err


@pytest.mark.parametrize("digits", [1, 15, pytest.param(5000, marks=pytest.mark.slow)])
def test_a_saved_file_reads_back(digits, tmp_path):
    bars = hcb.basu_cox_barcode(hcb.from_image(np.random.default_rng(0).integers(0, 9, (7, 7))), 1)
    hcb.write_barcode(bars, tmp_path / "a.json", digits=digits)
    saved = hcb.read_barcode(tmp_path / "a.json")
    assert saved == bars and len(bars) > 1
    assert [bar.rounded_representative(digits) for bar in saved] == [
        bar.rounded_representative(digits) for bar in bars
    ]
    hcb.write_barcode(saved, tmp_path / "b.json", representatives=True)
    assert (tmp_path / "a.json").read_text() == (tmp_path / "b.json").read_text()
    inexact = next(bar for bar in saved if bar.rounded_representative(digits).error)
    with pytest.raises(hcb.InputError, match="rounded cycle only"):
        _ = inexact.representative
    with pytest.raises(hcb.InputError, match=f"not {digits + 9}"):
        inexact.rounded_representative(digits + 9)


@pytest.mark.parametrize(
    ("error", "words"),
    [("-1", "cannot be"), ("small", "not a number"), ("1/3", "in decimals"), ("1e-99999999", "exponent")],
)
def test_a_bad_error_is_refused_with_its_line(error, words, tmp_path):
    text = run("barcode", *BOOK, "--digits", 2, "--json").out.replace("0.0034", error, 1)
    with pytest.raises(hcb.InputError, match=rf"a\.json.*12.*{words}"):
        hcb.read_barcode(write(tmp_path, "a.json", text))


@pytest.mark.slow
@pytest.mark.parametrize("extension", ["json", "csv"])
@pytest.mark.parametrize("digits", [1, 4, 15, 30])
def test_our_own_rounded_cycles_are_not_accused(extension, digits, tmp_path):
    mesh, path = (
        [write(tmp_path, "t.obj", torus_obj(8, 5)), "--vertex-values", "y", "--dim", 1],
        tmp_path / f"a.{extension}",
    )
    run("barcode", *mesh, "--digits", digits, "-o", path)
    verdict = json.loads(run("check", mesh[0], path, *mesh[1:], "--json").out)["verdict"]
    assert verdict == "agree" or (digits < 15 and verdict == "unconfirmed")


def test_a_stated_error_excuses_no_wrong_cycle(tmp_path):
    text = run("barcode", *BOOK, "--digits", 6, "--json").out
    assert run("check", *BOOK, write(tmp_path, "a.json", text), "--strict").status == 0
    assert run("check", *BOOK, write(tmp_path, "b.json", text.replace("-0.666667", "-0.666"))).status == 1
    loose = text.replace("-0.666667", "-0.5").replace("3.4e-7", "0.3")
    assert run("check", *BOOK, write(tmp_path, "c.json", loose), "--strict").status == 1


@pytest.mark.parametrize("kind", [hcb.harmonic_barcode, hcb.basu_cox_barcode])
def test_the_warning_before_a_slow_cycle_names_the_flag(kind, monkeypatch):
    said = []
    monkeypatch.setattr(representatives, "LONG_RUN", 1)
    for module in (representatives, hcb.barcodes.basu_cox):
        monkeypatch.setattr(module, "announce", said.append)
    assert kind(hcb.example("book"), 1)[0].representative[1, 2] in (
        F(1),
        F(-1),
    ) and "--digits" in for_command(said[0])

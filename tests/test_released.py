"""What each release had keeps working: names, arguments, flags, modules, and the files that it saved."""

import gzip
import importlib
import inspect
import json
import pickle
import pkgutil
import re

import pytest
from helpers import CASES, DATA, run

import exacthcb as hcb
from exacthcb._moved import MOVED


@pytest.fixture(params=["9421021", "7050040", "6ac8660", "15b99dd"])
def release(request):
    return DATA / "released" / request.param


def interface(release):
    return json.loads((release / "interface.json").read_text())


def test_names_and_arguments(release):
    for name, arguments in interface(release).items():
        if " " not in name:
            thing = pkgutil.resolve_name(name)
            if arguments and thing is not list:
                assert list(inspect.signature(thing).parameters)[: len(arguments)] == arguments, name


def test_flags(release):
    for name, flags in interface(release).items():
        if " " in name:
            usage = run(name.split()[1], "--help").out.replace(",", " ").split()
            assert [flag for flag in flags if flag not in usage] == []


def test_moved_modules_answer_to_their_old_names():
    assert all(importlib.import_module(old) is importlib.import_module(new) for old, new in MOVED.items())


def test_the_pickle(release):
    saved = pickle.loads((release / "pickles" / "results.pickle").read_bytes())
    fresh = hcb.harmonic_barcode(saved["filtration"])
    assert saved["barcode"] == fresh and saved["book"] == hcb.harmonic_barcode(hcb.example("book"))
    assert [bar.representative for bar in saved["barcode"]] == [bar.representative for bar in fresh]
    assert not saved["chain"].boundary() and saved["space"].dim == len(saved["space"].basis) > 0


@pytest.mark.parametrize("commit", ["9421021", "7050040", "6ac8660"])
def test_a_pickle_of_every_kind_of_result(commit):
    """The release itself wrote one for each of its public classes."""
    path = DATA / "released" / commit / "pickles" / "every-result.pickle.gz"
    pickles = pickle.loads(gzip.decompress(path.read_bytes()))
    saved = {key: pickle.loads(data) for key, data in pickles.items()}
    assert all(str(thing) and repr(thing) for thing in saved.values())
    assert saved["bars"] == hcb.harmonic_barcode(hcb.example("book")) and saved["find"].kind == "disagreement"


def test_saved_filtrations_and_barcodes(release):
    book, rips = hcb.example("book"), hcb.read_filtration(release / "points.csv")
    assert hcb.read_filtration(release / "book.json") == book
    assert hcb.read_filtration(release / "rips.json") == hcb.read_filtration(release / "rips.txt") == rips
    inputs = {"book-barcode.json": book, "rips-barcode.json": rips}
    if release.name in ("6ac8660", "15b99dd"):
        for name in ("image", "weighted"):
            inputs[f"{name}-barcode.json"] = hcb.read_filtration(release / f"{name}.json")
            assert inputs[f"{name}-barcode.json"] == hcb.read_filtration(release / f"{name}.txt")
    else:
        inputs["grid-144-barcode.json.gz"] = hcb.read_filtration(CASES / "grid-144.csv", threshold=23)
    for name, f in inputs.items():
        saved = hcb.read_barcode(release / "barcodes" / name)
        fresh = hcb.harmonic_barcode(f, saved.dims)
        assert saved == fresh and all(
            a.representative == b.representative for a, b in zip(saved, fresh, strict=True) if a.cycle
        )


@pytest.mark.parametrize("format", ["bars", "csv", "pers"])
def test_lists_of_bars(release, format):
    path = release / "barcodes" / f"rips-barcode.{format}"
    assert run("barcode", release / "points.csv", "--format", format).out == path.read_text()
    assert run("check", release / "points.csv", path, "--strict").status == 0


def test_the_certificates(release):
    assert {run("check-certificate", path).status for path in release.glob("*-certificate.json")} == {0}


@pytest.mark.parametrize("commit", ["9421021", "7050040"])
def test_the_counterexample(commit):
    path = DATA / "released" / commit / "box-lemma-short.txt"
    assert "failed on 1 of 1" in run("verify", path, "--claim", "box-lemma-short").out


def test_pickled_judgements():
    saved = pickle.loads((DATA / "released" / "6ac8660" / "pickles" / "judgements.pickle").read_bytes())
    assert saved.pop("verified")[0]["stability-two-complexes"].verdict == "refuted"
    for thing, text in saved.values():
        assert re.match(r"\w+", str(thing))[0] == re.match(r"\w+", text)[0]  # the verdict
        assert not hasattr(thing, "document") or thing.document()["verdict"] == thing.verdict


def test_the_relatives_that_the_second_release_saved():
    folder, book = DATA / "released" / "7050040", hcb.example("book")
    basu_cox = folder / "barcodes" / "book-basu-cox.json"
    assert hcb.validate.check(book, basu_cox, 1, kind="basu-cox").verdict == "agree"
    saved = json.loads((folder / "book-laplacian.json").read_text())
    times = {key: saved[key] for key in ("dim", "at", "until")}
    assert (
        hcb.validate.check(book, folder / "book-laplacian.json", kind="laplacian", **times).verdict == "agree"
    )
    for thing in pickle.loads((folder / "pickles" / "results.pickle").read_bytes()).values():
        assert repr(thing)
        if isinstance(thing, hcb.PersistentLaplacian):
            assert sum(root.multiplicity for root in hcb.spectrum(thing)) == len(thing.rows)
            assert thing.kernel().dim == thing.nullity


def test_the_rounded_cycles_that_the_fourth_release_saved():
    folder = DATA / "released" / "15b99dd"
    fresh = {
        "book-rounded.json": hcb.basu_cox_barcode(hcb.example("book"), 1),
        "image-rounded.json": hcb.harmonic_barcode(hcb.read_filtration(folder / "image.txt"), 1),
    }
    for name, bars in fresh.items():
        saved = hcb.read_barcode(folder / "barcodes" / name)
        assert saved == bars
        for old, new in zip(saved, bars, strict=True):
            cycle = old.rounded_representative(5)
            assert all(abs(x) <= cycle.error for _, x in (cycle.chain - new.representative).items())


def test_pickled_bars_with_cubes_and_weights_still_give_their_cycles():
    saved = pickle.loads((DATA / "released" / "15b99dd" / "pickles" / "results.pickle").read_bytes())
    for name in ("image", "weighted"):
        bars, fresh = saved[f"{name}-barcode"], hcb.harmonic_barcode(saved[name])
        assert bars == fresh
        for old, new in zip(bars, fresh, strict=True):
            assert old.rounded_representative(9) == new.rounded_representative(9)
            assert old.representative == new.representative
    error = saved["rounded"].chain - saved["image-cycle"]
    assert 0 < max(abs(x) for _, x in error.items()) <= saved["rounded"].error

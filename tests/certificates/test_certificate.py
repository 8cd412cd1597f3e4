"""Certificates: the checker accepts ours, stands alone, and rejects each kind of change."""

import copy
import json
import subprocess
import sys

import pytest
from helpers import CASES, mixed, run, write

import exacthcb as hcb
from exacthcb.certificates import checker
from exacthcb.validate import certificate

BOOK = certificate(hcb.example("book"))


@pytest.mark.parametrize(
    "f", [*mixed(14), hcb.Filtration(), hcb.lower_star([("a", 1, "b")], {"a": "-1/3", 1: 0, "b": "-sqrt(2)"})]
)
def test_our_certificates_are_valid(f):
    lines = checker.check(json.loads(json.dumps(certificate(f))))
    assert sorted(lines) == sorted(
        f"{d} {b} {e}" for d, b, e in hcb.harmonic_barcode(f, method="definition").triples()
    )


@pytest.mark.slow
def test_square_70_with_the_checker_copied_elsewhere(tmp_path):
    path = tmp_path / "c.json"
    assert (
        run(
            "barcode", CASES / "square-70.csv", "--threshold", 370000, "--dim", 1, "--certificate", path
        ).status
        == 0
    )
    alone = write(tmp_path, "alone.py", run("check-certificate", "--print-checker").out)
    done = subprocess.run(
        [sys.executable, "-I", "-S", alone, path], capture_output=True, text=True, cwd=tmp_path
    )
    expected = [line for line in (CASES / "square-70.bars").read_text().splitlines() if line[0] != "#"]
    assert done.returncode == 0 and sorted(done.stdout.splitlines()[1:]) == sorted(expected)


def put(*path):
    def change(document):
        for key in path[:-2]:
            document = document[key]
        document[path[-2]] = path[-1]

    return change


def use_the_ordinary_cycle(document):
    """A true cycle with its true ends, but it dies with the same triangle as another."""
    document["bars"][-1].update(cycle=[[8, "1"], [13, "1"], [14, "-1"]], first_coface=15, death="16")


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (put("bars", -1, "cycle", 0, 1, "-4"), "not a cycle"),
        (put("bars", 2, "cycle", 0, 1, "2"), "first coface"),
        (put("bars", -1, "death", "18"), "the ends"),
        (put("bars", -1, "birth", "14"), "the ends"),
        (put("bars", -1, "last_simplex", 13), "last simplex"),
        (put("simplices", -1, 1, "20"), "the ends"),
        (put("simplices", 8, 1, "1"), "lower value"),
        (put("simplices", 8, 0, [1, 9]), "face of simplex 8"),
        (put("simplices", 0, 1, "1e999999999"), "not a value"),
        (put("bars", 0, "cycle", 7), "malformed"),
        (lambda d: d["bars"].pop(), "3 cycles, and its cycle space has dimension 4"),
        (lambda d: d["bars"].append(d["bars"][-1]), "same last simplex"),
        (put("bars", -1, BOOK["bars"][-2]), "same last simplex"),
        (use_the_ordinary_cycle, "same first coface"),
    ],
)
def test_the_mathematics_rejects_a_change_even_with_a_fresh_checksum(change, complaint, tmp_path):
    document = copy.deepcopy(BOOK)
    change(document)
    document["sha256"] = checker.digest(document)
    status, out, _ = run("check-certificate", write(tmp_path, "c.json", json.dumps(document)))
    assert status == 1 and complaint in out


def test_the_checksum_rejects_a_change_that_leaves_a_valid_certificate(tmp_path):
    document = certificate(hcb.example("book"), 1)
    assert run("check-certificate", write(tmp_path, "c.json", json.dumps(document))).status == 0
    document["simplices"][0][1] = "0"
    assert run("check-certificate", write(tmp_path, "c.json", json.dumps(document))).status == 1
    assert run("check-certificate", CASES / "book.txt").status == 2


@pytest.mark.parametrize(
    "change",
    [
        {"dims": [1.5]},
        {"dims": [-1]},
        {"dims": {}},
        {"dims": [True]},
        {"simplices": [[list(range(12_000)), "0"]]},
    ],
)
def test_nonsense_is_rejected(change):
    document = {"version": 1, "dims": [], "simplices": [[[0], "0"]], "bars": []}
    assert checker.check(document) == []
    with pytest.raises(checker.Rejected):
        checker.check(document | change)


def test_the_checker_says_that_the_names_of_version_2_are_not_checked(tmp_path):
    document = hcb.validate.certificate(hcb.from_image([[1, 2]]))
    del document["sha256"]
    document["simplices"][0][0] = "any name at all"
    (path := tmp_path / "renamed.json").write_text(json.dumps(document))
    status, out, _ = run("check-certificate", path)
    assert status == 0 and "names are not checked" in out.splitlines()[0]

"""Each field of an answer is judged or named, and `fuzz` reaches the inputs that real programs get wrong."""

import json
import math
import random
import sys
from collections import Counter
from fractions import Fraction as F

import gudhi.hera
import numpy as np
import pytest
from flint import fmpq_mat
from helpers import DATA, library, run, write

import exacthcb as hcb
from exacthcb.algebra.singular_values import keeps_rank
from exacthcb.sampling import samples
from exacthcb.validate import check, fuzz

ripser = library("ripser").ripser


BOOK, TRIANGLE = hcb.example("book"), hcb.example("triangle")
PATH = hcb.lower_star([(0, 1), (1, 2)], [0, 0, 0])  # its Laplacian has the eigenvalues 0, 1 and 3
VECTORS = np.array([[1, 1, 1], [1, 0, -2], [1, -1, 1]]) / np.sqrt([3, 2, 6])


def of_path(answer, **options):
    return check(PATH, answer, 0, kind="laplacian", at=0, **options)


@pytest.mark.parametrize(
    ("answer", "verdict"),
    [
        ({"eigenvalues": [0.0, 1.0, 3.0], "eigenvectors": VECTORS}, "agree"),
        ((np.array([3.0, 1.0, 0.0]), VECTORS[:, ::-1] * 1e-9), "agree"),
        ({"eigenvalues": [0.0, 1.0, 3.0], "eigenvectors": VECTORS.T}, "disagree"),
        ({"eigenvalues": [0.0, 3.0, 1.0], "eigenvectors": VECTORS}, "disagree"),
        ({"eigenvalues": [0.0, 1.0, 3.0], "eigenvectors": VECTORS * [1, 0, 1]}, "disagree"),
        ({"eigenvalues": [0, 1, 3], "eigenvectors": [[1, 1, 1], [1, 0, -2], [1, -1, 2]]}, "disagree"),
        ({"eigenvalues": [0, 1, 3], "gap": 1}, "unconfirmed"),
        ({"eigenvalues": [0, 1, 3], "nullity": 2}, "disagree"),
        ({"eigenvalues": [0, 1, 3], "at": 5}, "disagree"),
        ({"kernel": VECTORS[:, :1]}, "agree"),
        ({"kernel": VECTORS[:, :1], "eigenvectors": VECTORS}, "unconfirmed"),
        ({"kernel": VECTORS[:, 1:2]}, "disagree"),
        ({"kernel": np.ones((3, 2))}, "disagree"),
        ({"kernel": np.empty((3, 0))}, "disagree"),
        ({"down": np.zeros((3, 3)), "up": [[1, -1, 0], [-1, 2, -1], [0, -1, 1]]}, "agree"),
        ({"up": np.zeros((3, 3))}, "disagree"),
        ([0.0, 1.0], "disagree"),
    ],
)
def test_the_fields_of_a_laplacian(answer, verdict):
    assert of_path(answer).verdict == verdict


def test_the_lowest_eigenvalues_and_one_part():
    assert (
        of_path({"eigenvalues": [1.0, 0.0], "eigenvectors": VECTORS[:, 1::-1]}, lowest=True).verdict
        == "agree"
    )
    assert not of_path([0.0, 3.0], lowest=True) and not of_path([], lowest=True)
    assert of_path([0, 0, 0], part="down").verdict == "agree" and not of_path([0, 0, 0], part="up")


def test_eigenvectors_of_a_repeated_eigenvalue_must_be_independent():
    def filled(vectors):
        return check(TRIANGLE, {"eigenvalues": [3.0] * 3, "eigenvectors": vectors}, 1, kind="laplacian", at=4)

    assert filled(VECTORS).verdict == "agree" and "dependent" in filled(VECTORS[:, [0, 0, 0]]).faults[0]
    assert "dependent" in filled([[1, 1, 0], [1, 1, 0], [0, 0, 1]]).faults[0]
    assert filled(VECTORS[:, [0, 0, 0]] + 1e-15 * np.eye(3)).verdict != "agree"


@pytest.mark.parametrize(
    ("values", "verdict"),
    [
        ([0.0, 1.0, 3.0], "agree"),
        ([0, 1, 3], "unconfirmed"),
        ([0, 0, 4], "disagree"),
        ([1, 1, 2], "disagree"),
        ([0.0, 1.0, 3 + 1e-7], "disagree"),
    ],
)
def test_enclosures_take_the_place_of_the_exact_spectrum(values, verdict):
    assert of_path(values, limits=hcb.Limits(max_work=1)).verdict == verdict


def test_a_matrix_too_rough_for_its_nullity():
    f = hcb.lower_star([(i, i + 1) for i in range(59)], [0] * 60)  # the second eigenvalue is about 0.003
    matrix = np.array(hcb.laplacian(f, 0).tolist(), float) + 0.004 * np.eye(60)
    assert "nullity" in check(f, matrix, 0, "0.005", kind="laplacian", at=0).doubts[0]


def test_a_rank_is_confirmed_only_below_the_singular_value():
    matrix = fmpq_mat([[3, 4], [-400, 300], [0, 0]])  # its singular values are 5 and 500
    assert [keeps_rank(matrix, 2, F(error)) for error in ("4.999", "5")] == [True, False]
    assert keeps_rank(matrix, 1, F(499)) and not keeps_rank(fmpq_mat([[1, 2], [2, 4]]), 2, F(0))


@pytest.mark.parametrize(
    ("fields", "verdict"),
    [
        ({"length": 1.0, "birth_simplex": [1, 3], "death_simplex": [1, 2, 3]}, "agree"),
        ({"length": 2}, "disagree"),
        ({"birth_simplex": [1, 2]}, "disagree"),
        ({"death_simplex": [7, 8, 9]}, "disagree"),
        ({"birth_simplex": 5}, "unconfirmed"),
        ({"exact_death": "4", "death": 4.5}, "disagree"),
        ({"cocycle": [1]}, "unconfirmed"),
    ],
)
def test_the_fields_of_a_bar(fields, verdict):
    assert check(TRIANGLE, [{"birth": 3, "death": 4} | fields], 1).verdict == verdict


def test_a_key_beside_the_bars_is_named():
    result = check(TRIANGLE, json.dumps({"bars": [[1, 3, 4]], "betti": [1, 0]}) + "\n", 1)
    assert result.verdict == "unconfirmed" and "'betti'" in str(result)


def test_the_first_line_has_the_deviation_and_a_large_one_is_not_agreement():
    edge = hcb.Filtration([([0], 0), ([1], 0), ([0, 1], "1.44")])
    rough = check(edge, "0 0.0 1.4\n0 0.0 inf\n")
    assert rough.verdict == "unconfirmed" and "largest deviation is 0.04," in rough.headline()
    assert check(edge, "0 0.0 1.4\n0 0.0 inf\n", tolerance="0.05").verdict == "agree"
    assert check(edge, [(0, 0.0, 1.4), (0, 0.0, math.inf)]).verdict == "disagree"
    assert check(TRIANGLE, [(3, 4.25)], 1).deviation == F(1, 4)
    large = hcb.Filtration([([0], 0), ([1], 0), ([0, 1], 1_400_000)])
    assert check(large, "0 0 1e+06\n0 0 inf\n").verdict != "agree"


def test_diagnoses_that_are_too_large_to_try_are_named():
    large = samples.large(random.Random(0), 1000, [1], dense=False)
    result = check(large, hcb.harmonic_barcode(large, 1).triples()[::2])
    assert "first-attempt" in result.untried
    assert "ordinary" not in result.untried and "too large to try" in str(result)


def hera(a, b):
    return gudhi.hera.bottleneck_distance(*(np.array(side).reshape(-1, 2) for side in (a, b)), delta=0)


def test_distances(tmp_path, monkeypatch):
    assert fuzz(hera, kind="distance", examples=15) is None
    assert repr(fuzz(lambda a, b: hera(a[:1], b), kind="distance")) == "<Finding: disagreement on 2 bars>"
    monkeypatch.chdir(tmp_path)
    status, out, _ = run(
        "fuzz", "--kind", "distance", "--", sys.executable, "-S", "-c", "print(0)", "{a}", "{b}"
    )
    assert status == 1 and "shrunk to 1 bar:" in out and "--against=fuzz-failure-b.pers" in out
    flags = ["--kind", "distance", "--against", "fuzz-failure-b.pers"]
    assert [
        run("check", "fuzz-failure-a.pers", write(tmp_path, "d", d), *flags).status for d in ("0", "0.5")
    ] == [1, 0]


@pytest.mark.skipif(not gudhi.__version__.startswith("3.13"), reason="the fault is that of GUDHI 3.13")
def test_the_default_run_finds_gudhis_fault():
    assert fuzz(lambda a, b: gudhi.bottleneck_distance(a, b, 0), kind="distance").kind == "disagreement"


def by_ripser(rows, **options):
    diagrams = ripser(np.array(rows), coeff=11, **options)["dgms"]
    return [(dim, *bar) for dim, diagram in enumerate(diagrams) for bar in diagram.tolist()]


def in_8_bits(bars):
    return [bar for bar, copies in Counter(bars).items() for _ in range(copies % 256)]


def cut_off(bars):
    ends = [end for bar in bars for end in bar[1:] if end < math.inf]
    return [bar for bar in bars if bar[2] - bar[1] > 1e-7 * (max(ends) - min(ends))]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("program", "inputs", "caught"),
    [
        (by_ripser, "cloud", False),
        (lambda m: by_ripser(m, distance_matrix=True), "distances", False),
        (lambda p: by_ripser([row[:2] for row in p]), "cloud", True),
        (lambda p: by_ripser(np.abs(p)), "cloud", True),
        (lambda p: in_8_bits(by_ripser(p)), "cloud", True),
        (lambda p: cut_off(by_ripser(p)), "cloud", True),
        (lambda m: cut_off(by_ripser(m, distance_matrix=True)), "distances", True),
        (lambda f: in_8_bits(hcb.persistence_barcode(f).triples()), None, True),
        (lambda f: cut_off(hcb.persistence_barcode(f).triples()), None, True),
    ],
)
def test_the_default_run_on_clouds_and_matrices(program, inputs, caught):
    finding = fuzz(program, kind="ordinary", inputs=inputs, shrink_time=0.5)
    assert (finding is not None and finding.kind == "disagreement") if caught else finding is None


def test_plain_hodge_laplacians_are_fuzzed_at_one_time():
    def program(f, dim, a, b):
        return np.linalg.eigh(np.array(hcb.laplacian(f, dim, a).tolist(), float))

    assert fuzz(program, kind="laplacian", hodge=True, examples=4, strict=True) is None
    assert fuzz(program, kind="laplacian", examples=4, shrink_time=0).kind == "disagreement"


def test_a_refused_certificate_names_a_threshold_that_does(tmp_path):
    points = DATA / "field" / "points" / "p100.csv"
    arguments = ["barcode", points, "--dim", 1, "--certificate", tmp_path / "c.json"]
    threshold = run(*arguments, "--max-work", "10M").err.split("--threshold ")[1].split(",")[0]
    assert run(*arguments, "--max-work", "10M", "--threshold", threshold).status == 0

"""Weights, cubes, polygons and general cells: their bars, and everything else that works on simplices."""

import json
import pickle
import random
from fractions import Fraction

import gudhi
import numpy as np
import pytest
from helpers import CASES, run
from scipy.sparse import csr_array

import exacthcb as hcb
from exacthcb import teaching, validate
from exacthcb.sampling import generators

CELLS = json.loads((CASES / "cells.json").read_text())
TRIANGLE = [[[-1, -1, 0], [1, 0, -1], [0, 1, 1]], [[1], [-1], [1]]]
VALUES = [[0, 0, 0], [1, 1, 2], [3]]


def samples():
    crater = hcb.from_image([[1, 2, 1, 3], [1, 9, 4, 7], [2, 1, 1, 3]], "vertices")
    general = hcb.from_boundary_matrices(TRIANGLE, VALUES, [[1, 2, 3], [4, "1/2", 6], [7]])
    book = hcb.example("book")
    weighted = hcb.Filtration(list(book), weights={s: i + 1 for i, s in enumerate(book.simplices(1))})
    quads = hcb.parse_filtration(
        "v 0 0 0\nv 1 0 1\nv 1 1 2\nv 0 1 3\nv 2 0 9\nv 2 1 4\nf 1 2 3 4\nf 2 5 6 3\n", vertex_values="z"
    )
    return {"cubes": crater, "general": general, "weighted": weighted, "polygons": quads}


@pytest.fixture(params=samples())
def f(request):
    return samples()[request.param]


@pytest.mark.parametrize("method", ["auto", "paper", "certified", "reduction", "sweep"])
@pytest.mark.parametrize("case", CELLS, ids=lambda case: case["name"])
def test_the_bars_from_the_definition(case, method):
    dims = [word for dim in case["dims"] for word in ("--dim", dim)]
    done = run(
        "barcode", CASES / case["input"], *case["flags"], *dims, "--method", method, "--format", "bars"
    )
    assert sorted(done.out.splitlines()) == sorted((CASES / case["bars"]).read_text().splitlines())


@pytest.mark.parametrize("seed", range(24))
def test_the_ordinary_barcode_of_an_image_is_gudhis(seed):
    rng = np.random.default_rng(seed)
    array = rng.integers(0, 9, rng.integers(3, 6, 1 + seed % 3)).astype(float)
    pixels, key = [("top", "top_dimensional_cells"), ("vertices", "vertices")][seed % 2]
    periodic = (rng.random(array.ndim) < 0.5).tolist() if seed >= 12 else [False] * array.ndim
    theirs = gudhi.CubicalComplex(**{key: array})
    if any(periodic):
        theirs = gudhi.PeriodicCubicalComplex(**{key: array}, periodic_dimensions=periodic)
    for ours in (hcb.from_image(array, pixels, periodic=periodic), hcb.from_gudhi(theirs)):
        assert sorted(hcb.to_gudhi_list(hcb.persistence_barcode(ours))) == sorted(theirs.persistence())


def test_a_superlevel_filtration_has_the_negated_values():
    peak = hcb.from_image([[5, 5, 5], [5, 1, 5], [5, 5, 5]], superlevel=True)
    assert hcb.harmonic_barcode(peak, 1).intervals() == [(-5, -1)]


def test_the_weight_convention():
    f = hcb.Filtration([((0,), 0), ((1,), 0), ((0, 1), 1)], weights={(0, 1): 4})
    assert hcb.laplacian(f, 0).tolist() == [[4, -4], [-4, 4]]
    assert f.inner(hcb.Chain({(0, 1): 1}), hcb.Chain({(0, 1): 1})) == Fraction(1, 4)
    assert hcb.parse_filtration("0 : 0\n1 : 0\n0 1 : 1 : 4\n") == f


def test_the_harmonic_cycle_of_a_component_is_proportional_to_the_weights():
    f = hcb.Filtration([((0,), 0), ((1,), 0), ((0, 1), 1)], weights={(0,): 1, (1,): 3})
    assert hcb.harmonic_cycle(f, hcb.Chain({(0,): 1})) == hcb.Chain({(0,): "1/4", (1,): "3/4"})


def test_boundary_matrices_may_be_dense_or_sparse():
    for convert in (list, np.array, csr_array):
        f = hcb.from_boundary_matrices([convert(matrix) for matrix in TRIANGLE], VALUES)
        assert hcb.harmonic_barcode(f, 1).intervals() == [(2, 3)]


@pytest.mark.parametrize(
    ("matrices", "values", "weights", "cell"),
    [
        ([TRIANGLE[0], [[1], [1], [1]]], VALUES, None, r"cell\(2, 0\)"),
        (TRIANGLE, [[0, 0, 0], [1, 1, 4], [3]], None, r"cell\(1, 2\)"),
        (TRIANGLE, VALUES, [[1, 1, 1], [1, 0, 1], [1]], r"cell\(1, 1\)"),
        (TRIANGLE, VALUES, [[1, 1, -2], [1, 1, 1], [1]], r"cell\(0, 2\)"),
    ],
)
def test_an_impossible_complex_names_its_cell(matrices, values, weights, cell):
    with pytest.raises(hcb.InputError, match=cell):
        hcb.from_boundary_matrices(matrices, values, weights)


@pytest.mark.parametrize("name", ["f.txt", "f.json"])
def test_a_saved_filtration_is_read_back_and_says_version_2(f, name, tmp_path):
    hcb.write_filtration(f, tmp_path / name)
    assert hcb.read_filtration(tmp_path / name) == f == pickle.loads(pickle.dumps(f))
    text = (tmp_path / name).read_text()
    if name == "f.json":
        assert json.loads(text)["version"] == 2
    else:  # a release without weights refuses a third field
        assert "version 2" in text or max(line.count(":") for line in text.splitlines()) == 2


def test_weights_of_one_leave_a_plain_filtration():
    book = hcb.example("book")
    same = hcb.Filtration(list(book), weights=dict.fromkeys(book.simplices(1), 1))
    assert hcb.filtration_text(same) == hcb.filtration_text(book)


def test_representatives_are_harmonic_for_exactly_their_bars(f, tmp_path):
    bars = hcb.harmonic_barcode(f)
    assert all(hcb.span(f, bar.representative) == (bar.birth, bar.death) for bar in bars)
    hcb.write_barcode(bars, tmp_path / "bars.json", representatives=True)
    saved = hcb.read_barcode(tmp_path / "bars.json")
    assert [bar.representative for bar in saved] == [bar.representative for bar in bars]


def test_the_hodge_parts_are_orthogonal_and_the_laplacians_count_classes(f):
    rng = random.Random(0)
    chain = hcb.Chain({cell: rng.randint(1, 9) for cell in f.simplices(1)})
    parts = hcb.hodge_decomposition(f, chain)
    assert parts.boundary + parts.harmonic + parts.coboundary == chain
    assert f.inner(parts.boundary, parts.coboundary) == f.inner(parts.harmonic, parts.coboundary) == 0
    for a, b in zip(f.values, f.values[1:], strict=False):
        matrix = hcb.persistent_laplacian(f, 0, a, b)
        assert hcb.spectrum(matrix)[0].multiplicity == hcb.persistent_betti_number(f, 0, a, b)


def test_the_other_barcodes_have_the_ordinary_births(f):
    ordinary = hcb.persistence_barcode(f)
    assert hcb.basu_cox_barcode(f).triples() == ordinary.triples()
    assert {bar.birth for bar in hcb.subordinate_barcode(f)} >= {bar.birth for bar in ordinary}


@pytest.mark.slow
def test_certificates_check_and_explain(f, tmp_path):
    path, proof = tmp_path / "f.txt", tmp_path / "proof.json"
    hcb.write_filtration(f, path)
    assert run("barcode", path, "--certificate", proof).status == 0 == run("check-certificate", proof).status
    bars = hcb.harmonic_barcode(f).triples()
    assert validate.check(f, bars).agrees and not validate.check(f, [(0, 0, 77), *bars]).agrees
    assert str(f.values[-1]) in str(teaching.explain(f, 1))
    for words in (
        ["explain", "-o", tmp_path / "e.html"],
        ["verify"],
        ["laplacian", "--dim", 1, "--at", f.values[-1]],
    ):
        assert run(words[0], path, *words[1:]).status == 0, words


def test_a_certificate_with_another_weight_is_rejected(tmp_path):
    path, proof = tmp_path / "f.txt", tmp_path / "proof.json"
    hcb.write_filtration(samples()["weighted"], path)
    run("barcode", path, "--certificate", proof)
    document = json.loads(proof.read_text())
    del document["sha256"]
    for cell in document["simplices"]:
        cell[-1] = "1"
    proof.write_text(json.dumps(document))
    assert run("check-certificate", proof).status == 1


def test_bars_computed_without_the_weights_are_diagnosed():
    for seed in range(200):
        f = generators.weighted(seed)
        plain = hcb.harmonic_barcode(hcb.Filtration(list(f))).triples()
        if sorted(plain) != sorted(hcb.harmonic_barcode(f).triples()):
            assert "weights-ignored" in validate.check(f, plain).mistakes
            return
    pytest.fail("weights changed no barcode")


def test_the_transformer_takes_images():
    crater = np.array([[1, 1, 1], [1, 9, 1], [1, 1, 1]])
    (diagram,) = hcb.HarmonicDiagrams(dim=1, pixels="top").fit_transform([crater])
    assert diagram.tolist() == [[1, 9]]


@pytest.mark.slow
@pytest.mark.parametrize("inputs", ["weighted", "cubical"])
def test_fuzz_finds_a_program_that_ignores_weights_or_gives_ordinary_bars(inputs):
    def wrong(f):
        return hcb.harmonic_barcode(hcb.Filtration(list(f))) if f.weights else hcb.persistence_barcode(f)

    assert validate.fuzz(hcb.harmonic_barcode, inputs=inputs, examples=8) is None
    assert validate.fuzz(wrong, inputs=inputs, examples=30).kind == "disagreement"


def test_the_limit_counts_every_cube_of_an_image():
    image = np.zeros((2, 3))  # 12 corners, 17 edges and 6 squares
    assert len(hcb.from_image(image, limits=hcb.Limits(max_simplices=35))) == 35
    with pytest.raises(hcb.LimitError):
        hcb.from_image(image, limits=hcb.Limits(max_simplices=34))


def test_a_label_with_a_blank_is_quoted_beside_an_integer():
    assert str(hcb.Chain({(1, "a b"): 1})) == '[1 "a b"]'

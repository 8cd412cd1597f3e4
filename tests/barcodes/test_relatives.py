"""Basu and Cox's cycles and the persistent Laplacian, against an independent exact program and SymPy."""

import json
import pickle
from fractions import Fraction as F
from itertools import combinations

import numpy as np
import pytest
import scipy.io
import sympy
from helpers import DATA, case_file, mixed, run

import exacthcb as hcb

NAMES = ["book", "swap-left", "random-0", "random-1"]
BOOK = hcb.example("book")


def peer(name):
    f = hcb.read_filtration(case_file(f"{name}.txt"))
    return f, {
        int(dim): known
        for dim, known in json.loads((DATA / "peers" / f"exact-{name}.json").read_text()).items()
    }


@pytest.mark.parametrize("name", NAMES)
def test_spaces_essential_simplices_and_contents_are_the_peers(name):
    f, degrees = peer(name)
    for dim, known in degrees.items():
        bars = hcb.basu_cox_barcode(f, dim)
        assert len(bars) == sum(len(entry["basis"]) for entry in known["basu_cox"])
        for entry in known["basu_cox"]:
            equal = [
                bar for bar in bars if (str(bar.birth), str(bar.death)) == (entry["birth"], entry["death"])
            ]
            space = hcb.ChainSpace.spanned_by(
                hcb.Chain(zip(known["simplices"], row, strict=True)) for row in entry["basis"]
            )
            cycles = [bar.representative for bar in equal]
            assert equal[0].space == equal[-1].space == space == hcb.ChainSpace.spanned_by(cycles)
            assert equal[0].multiplicity == len(equal) and all(a @ b == 0 for a, b in combinations(cycles, 2))
            if len(equal) == 1:
                assert set(equal[0].essential_simplices) == set(map(tuple, entry["essential"]))
                assert equal[0].content_squared == F(entry["content_squared"])
            else:
                with pytest.raises(hcb.InputError, match="multiplicity"):
                    _ = equal[0].content_squared


@pytest.mark.parametrize("name", NAMES)
def test_laplacians_are_the_peers(name):
    f, degrees = peer(name)
    for dim, known in degrees.items():
        for entry in known["laplacians"]:
            ours = hcb.persistent_laplacian(f, dim, entry["a"], entry["b"])
            order = known["simplices"][: len(entry["L"])]
            assert [[str(ours[s, t]) for t in order] for s in order] == entry["L"] and len(ours.rows) == len(
                order
            )
            kernel = ours.kernel()
            assert ours.nullity == kernel.dim == entry["nullity"] and not any(ours @ z for z in kernel.basis)
            assert ours.up + ours.down == ours and ours.rank() == ours.flint.rank()


@pytest.mark.parametrize("f", mixed(6))
def test_spectra_are_sympys_and_numpys(f):
    matrix = hcb.persistent_laplacian(f, 1, f.values[len(f.values) * 2 // 3], f.values[-1])
    roots = hcb.spectrum(matrix)
    floats = np.linalg.eigvalsh(np.array(matrix.tolist(), float).reshape(matrix.shape))
    assert [float(r) for r in roots for _ in range(r.multiplicity)] == pytest.approx(list(floats), abs=1e-9)
    polynomial = hcb.to_sympy(matrix).charpoly().sqf_part()
    for root in roots:
        low, high = (polynomial.eval(hcb.to_sympy(end)) for end in (root.low, root.high))
        assert low == 0 if root.value is not None else low * high < 0


def test_a_spectrum_by_hand_and_in_sympy():
    path = hcb.lower_star([(0, 1), (1, 2), (2, 3)], [0] * 4)
    two = sympy.sqrt(2)
    assert hcb.to_sympy(hcb.spectrum(hcb.laplacian(path, 0))) == {0: 1, 2 - two: 1, 2: 1, 2 + two: 1}
    assert [(r.value, r.multiplicity) for r in hcb.spectrum(hcb.persistent_laplacian(BOOK, 1, 9, 18))] == [
        (0, 1),
        (3, 2),
    ]
    assert hcb.persistent_laplacian(BOOK, 1, 16) == hcb.laplacian(BOOK, 1, 16)
    with pytest.raises(hcb.InputError, match="not symmetric"):
        hcb.spectrum(hcb.boundary_matrix(BOOK, 1))
    with pytest.raises(hcb.InputError, match="later than"):
        hcb.persistent_laplacian(BOOK, 1, 18, 9)


def test_a_large_disc_may_fill_a_small_cycle():
    """One chain, of n triangles, bounds the cycle z. So the up part is z·zᵀ/n, with the eigenvalue 3/n."""
    rings = 400
    band = [(v, v - v % 3 + (v + 1) % 3, v + 3) for v in range(3 * rings)]
    band += [(b, c, b + 3) for _, b, c in band]
    disc = [*band, (3 * rings, 3 * rings + 1, 3 * rings + 2)]
    f = hcb.lower_star(disc, {v: int(v > 2) for v in range(3 * rings + 3)})
    found = hcb.spectrum(hcb.persistent_laplacian(f, 1, 0, 1))
    assert [(x.value, x.multiplicity) for x in found] == [(F(3, len(disc)), 1), (3, 2)]


def test_the_spectrum_modulo_primes_is_the_one_over_the_rationals():
    rng = np.random.default_rng(0)
    f = hcb.rips_from_points(rng.integers(0, 1000, (14, 3)), max_degree=2)
    scales = []
    for dim, a, b in [(1, 20, 30), (1, 25, 90), (1, 40, 45), (2, 30, 45), (2, 35, 40), (0, 0, 50)]:
        matrix = hcb.persistent_laplacian(f, dim, f.values[a], f.values[b])
        assert hcb.spectrum(matrix) == hcb.spectrum(matrix.up + matrix.down)
        scales.append(matrix.scale)
    assert max(scales) > 2**64


def test_results_pickle_and_load_back(tmp_path):
    bars, matrix = hcb.basu_cox_barcode(BOOK), hcb.persistent_laplacian(BOOK, 1, 13, 17)
    hcb.write_barcode(bars, tmp_path / "b.json", representatives=True)
    assert hcb.read_barcode(tmp_path / "b.json") == bars == pickle.loads(pickle.dumps(bars))
    assert pickle.loads(pickle.dumps(bars))[-1].content_squared == F(5, 6)
    assert pickle.loads(pickle.dumps(matrix)).kernel() == matrix.kernel()


def test_the_command_saves_what_check_reads(tmp_path):
    question = ["--example", "book", "--dim", 1, "--at", 13, "--until", 17]
    expected = np.array(hcb.persistent_laplacian(BOOK, 1, 13, 17).tolist(), float)
    for name, load in {
        "m.npy": np.load,
        "m.mtx": lambda p: scipy.io.mmread(p).toarray(),
        "m.json": None,
    }.items():
        assert "Betti number): 2" in run("laplacian", *question, "-o", tmp_path / name).out
        assert load is None or (load(tmp_path / name) == expected).all()
        assert run("check", "--kind", "laplacian", "--strict", *question, tmp_path / name).status == 0
        assert run("check", "--kind", "laplacian", *question[:-1], 19, tmp_path / name).status == 1
    refused = run("laplacian", *question, "--max-work", 1000)
    assert refused.status == 2 and "7 simplices" in refused.err and "--no-spectrum" in refused.err
    assert run("laplacian", *question, "--max-work", 1000, "--no-spectrum").status == 0

"""Each bridge, against the real library."""

import csv
import math
import sys
from fractions import Fraction as F

import gudhi
import networkx as nx
import numpy as np
import pytest
import sympy
from gudhi.representations import Landscape, PersistenceImage
from helpers import library
from matplotlib.figure import Figure
from scipy.sparse import coo_array
from scipy.spatial.distance import pdist, squareform
from sklearn.base import clone
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler

import exacthcb as hcb

BOOK = hcb.harmonic_barcode(hcb.example("book"))
BOOK_1 = [[9, 16], [11, 18], [13, 17], [15, 19]]
SQUARE = [(0, 0, 1)] * 3 + [(0, 0, math.inf), (1, 1, 2)]


def test_simplex_trees_both_ways():
    tree = gudhi.AlphaComplex(points=np.random.default_rng(0).random((25, 2))).create_simplex_tree()
    f = hcb.from_gudhi(tree)
    assert hcb.to_gudhi(f) == tree
    assert sorted(hcb.to_gudhi_list(hcb.persistence_barcode(f))) == sorted(tree.persistence())
    assert hcb.to_gudhi(hcb.lower_star([("a", "b")], {"a": 2, "b": 1})).filtration([0]) == 1
    with pytest.raises(hcb.InputError, match="same float"):
        hcb.to_gudhi(hcb.Filtration([([0], 1), ([1], 1 + F(1, 10**30))]))


def test_dionysus():
    dionysus = pytest.importorskip("dionysus", reason="test-all has it, on the platforms with a wheel")
    theirs = dionysus.fill_rips(np.array([1, 2, 1, 1, 2, 1], dtype=float), 2, 3)
    assert hcb.harmonic_barcode(hcb.from_dionysus(theirs, max_degree=1)).triples() == SQUARE


def test_arrays_sparse_matrices_and_graphs():
    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1]], dtype=np.float32)
    taxicab = squareform(pdist(corners, "cityblock"))
    assert hcb.harmonic_barcode(hcb.from_array(corners), 1).intervals() == [(1, hcb.sqrt(2))]
    for f in (
        hcb.from_array(taxicab),
        hcb.from_array(coo_array(np.triu(taxicab))),
        hcb.from_networkx(nx.from_numpy_array(taxicab)),
    ):
        assert hcb.harmonic_barcode(f).triples() == SQUARE
    assert hcb.from_array(coo_array(([0.0], ([0], [2])), shape=(3, 3))).simplices(1) == ((0, 2),)
    with pytest.raises(hcb.InputError, match=r"flat list.*squareform"):
        hcb.from_array(pdist(corners))
    uneven = taxicab + np.eye(4, k=1) * 1e-12
    with pytest.raises(hcb.InputError, match=r'row 2, column 1.*input_format="point-cloud"'):
        hcb.from_array(uneven)
    assert hcb.from_array(uneven, input_format="point-cloud") == hcb.from_array(uneven, distances=False)
    with pytest.raises(hcb.InputError, match="no attribute 'weight'"):
        hcb.from_networkx(nx.path_graph(3))


def test_diagrams_for_persim_and_gudhi():
    diagrams = hcb.to_diagrams(BOOK)
    assert diagrams[1].tolist() == BOOK_1 and diagrams[0][-1, 1] == math.inf and diagrams[2].shape == (0, 2)
    ordinary = hcb.persistence_barcode(hcb.example("book"))
    assert (
        library("persim").bottleneck(diagrams[1], hcb.to_array(ordinary, 1))
        == hcb.bottleneck_distance(BOOK, ordinary, 1)
        == 2
    )
    assert Landscape(1, 11, sample_range=[9, 19]).fit_transform(
        [hcb.to_array(BOOK, 1)]
    ).max() == pytest.approx(3 * 2**0.5)
    axes = gudhi.plot_persistence_diagram(hcb.to_gudhi_list(BOOK), axes=Figure().subplots())
    assert axes.get_xlim()[0] < 1 < 15 < axes.get_xlim()[1] and axes.has_data()


def test_pers_and_csv_files(tmp_path):
    hcb.write_barcode(BOOK, tmp_path / "b.pers")
    assert gudhi.read_persistence_intervals_in_dimension(str(tmp_path / "b.pers"), 1).tolist() == BOOK_1
    hcb.write_barcode(
        hcb.harmonic_barcode(hcb.Filtration([(["=cmd()"], "1/4")])), tmp_path / "b.csv", representatives=True
    )
    (row,) = csv.DictReader((tmp_path / "b.csv").read_text().splitlines())
    assert (row["birth"], row["exact_birth"], row["death"]) == ("0.25", "1/4", "inf")
    assert not any(cell.startswith(("=", "@", "+", "-")) for cell in row.values())


def test_sympy_objects():
    f = hcb.example("triangle")
    assert hcb.to_sympy(hcb.laplacian(f, 1, 3)).eigenvals() == {0: 1, 3: 2}
    assert hcb.to_sympy(hcb.harmonic_space(f, 1, 3)) == sympy.Matrix([1, 1, -1])
    assert hcb.to_sympy(hcb.Chain({("x+y",): "1/3"})) == sympy.Symbol("[x+y]") / 3
    assert hcb.to_sympy(hcb.sqrt(8) - 1) == 2 * sympy.sqrt(2) - 1


def test_the_transformer_in_a_pipeline():
    rng = np.random.default_rng(0)
    angles = np.linspace(0, 2 * np.pi, 11)[:-1]
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    labels = [0, 1] * 8
    clouds = [(ring if label else rng.random((10, 2))) + rng.normal(0, 0.05, (10, 2)) for label in labels]
    images = PersistenceImage(bandwidth=0.3, resolution=[5, 5], im_range=[0, 2, 0, 1])
    steps = [
        ("bars", hcb.HarmonicDiagrams(n_jobs=2)),
        ("images", images),
        ("scale", StandardScaler()),
        ("fit", LogisticRegression()),
    ]
    assert clone(Pipeline(steps)).fit(clouds[:10], labels[:10]).score(clouds[10:], labels[10:]) == 1
    (both,) = hcb.HarmonicDiagrams([0, 1]).fit_transform([hcb.example("book")])
    assert len(both[0]) == 5 and both[1].tolist() == BOOK_1


def test_a_missing_extra_gives_the_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "gudhi", None)
    with pytest.raises(hcb.MissingExtraError, match=r'pip install "\.\[gudhi\]"'):
        hcb.to_gudhi(hcb.Filtration())

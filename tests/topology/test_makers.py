"""Every way of making a filtration passes the one test of conformance.py."""

import math
import pickle
from fractions import Fraction as F
from itertools import combinations, product
from random import Random

import gudhi
import numpy as np
import pytest
from conformance import check_filtration, reference_bars
from helpers import torus_obj
from scipy.sparse import coo_array

import exacthcb as hcb
from exacthcb.barcodes.methods.catalogue import METHODS, Method
from exacthcb.formats.readers import simplex_lines, simplex_lines_fast
from exacthcb.sampling import coincidences, generators
from exacthcb.topology import cubical
from exacthcb.topology.cells import Cube
from exacthcb.topology.filtration import Layer, facet_positions
from exacthcb.topology.pairing import ordinary_pairing

SEEDS = range(3)
PLAIN = {
    **generators.FAMILIES,
    "weighted": generators.weighted,
    "general cells": lambda seed: coincidences.general_cells(Random(seed)),
    "a coincidence of weights": lambda seed: coincidences.outlived_cell(F(1, 1 + seed)),
}


@pytest.mark.parametrize("kind", PLAIN)
@pytest.mark.parametrize("seed", range(2))
def test_plain_filtrations_and_boundary_matrices(kind, seed):
    check_filtration(PLAIN[kind](seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_sparse_boundary_matrices_whose_values_are_out_of_order(seed):
    rng, f = Random(seed), generators.heavy_ties(seed)
    dims = range(f.dimension + 1)
    orders = [rng.sample(range(f.count(dim)), f.count(dim)) for dim in dims]
    matrices = [np.array(hcb.boundary_matrix(f, dim).tolist(), int) for dim in dims[1:]]
    made = hcb.from_boundary_matrices(
        [coo_array(matrix[orders[dim]][:, orders[dim + 1]]) for dim, matrix in enumerate(matrices)],
        [[f.value(f.simplices(dim)[i]) for i in orders[dim]] for dim in dims],
    )
    check_filtration(made)
    assert reference_bars(made) == reference_bars(f)


def read_fast(seed, monkeypatch):
    """Shuffled lines, with one value spelt in several ways. The last seed needs more than 64 bits."""
    rng, unit = Random(seed), F(1, 10 ** (1, 3, 25)[seed])
    entries = {s: (value - 2) * unit for s, value in generators.heavy_ties(seed, 7)}
    lines = [
        f"{' '.join(map(str, rng.sample(s, len(s))))} : {value / unit}{rng.choice(('', '.0', '.00'))}"
        f"e{round(math.log10(unit))}\n"
        for s, value in entries.items()
    ]
    monkeypatch.setattr(simplex_lines, "_LARGE", 0)
    monkeypatch.setattr(simplex_lines, "assemble", None)  # so that the general reader cannot step in
    return hcb.parse_filtration("".join(rng.sample(lines, len(lines)))), entries


@pytest.mark.parametrize("seed", SEEDS)
def test_the_fast_text_reader(seed, monkeypatch):
    check_filtration(*read_fast(seed, monkeypatch))


def test_a_fault_in_the_fast_reader_shows_in_what_convert_writes(monkeypatch):
    """Here it shuffles the values of the triangles. The bars are still those of the text that is written."""
    right, _ = read_fast(0, monkeypatch)
    usual = simplex_lines_fast.filtration_of_arrays

    def faulty(vertices, sizes, scaled, *rest):
        scaled[sizes > 2] = scaled.max() + np.arange((sizes > 2).sum())
        return usual(vertices, sizes, scaled, *rest)

    monkeypatch.setattr(simplex_lines_fast, "filtration_of_arrays", faulty)
    wrong, _ = read_fast(0, monkeypatch)
    assert hcb.filtration_text(wrong) != hcb.filtration_text(right)
    check_filtration(wrong)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_boundary_format_and_json(seed, tmp_path):
    f = (generators.weighted, generators.cubical, generators.point_cloud)[seed](seed)
    for name in ("a.boundary", "a.json", "a.txt"):
        hcb.write_filtration(f, tmp_path / name)
        check_filtration(back := hcb.read_filtration(tmp_path / name))
        assert reference_bars(back) == reference_bars(f)


def cliques_by_hand(lengths, count, max_degree):
    entries = {}
    for size in range(1, max_degree + 3):
        for clique in combinations(range(count), size):
            if all(edge in lengths for edge in combinations(clique, 2)):
                entries[clique] = max((lengths[edge] for edge in combinations(clique, 2)), default=0)
    return entries


@pytest.mark.parametrize("source", ["points", "distances"])
@pytest.mark.parametrize(("seed", "max_degree", "threshold"), [(0, 1, None), (1, 2, None), (2, 1, 4)])
def test_rips_complexes_whole_and_thinned(source, seed, max_degree, threshold):
    rng, count = Random(seed), 9 - max_degree
    pairs = list(combinations(range(count), 2))
    if source == "points":
        points = [[rng.randrange(5) for _ in range(3)] for _ in range(count)]
        squares = [sum((a - b) ** 2 for a, b in zip(points[i], points[j], strict=True)) for i, j in pairs]
        lengths = dict(zip(pairs, map(hcb.sqrt, squares), strict=True))
        f = hcb.rips_from_points(points, threshold=threshold, max_degree=max_degree)
    else:
        lengths = {pair: rng.randint(1, 6) for pair in pairs}
        matrix = [[lengths.get((min(i, j), max(i, j)), 0) for j in range(count)] for i in range(count)]
        f = hcb.rips_from_distances(matrix, threshold=threshold, max_degree=max_degree)
    lengths = {pair: length for pair, length in lengths.items() if length <= (threshold or math.inf)}
    entries = cliques_by_hand(lengths, count, max_degree)
    check_filtration(f, entries)
    for dim in f.degrees():
        check_filtration(thin := f.thinned(dim))
        assert dict(thin).items() <= entries.items() and len(thin) < len(f)
        bars = [[bar for bar in reference_bars(own) if bar[0] == dim] for own in (thin, f)]
        assert bars[0] == bars[1]


def cubes_by_hand(image, pixels, periodic):
    """Each pixel gives its value to the cells that it lies in, or that lie in it."""
    found = {}
    for pixel in np.ndindex(image.shape):
        choices = []
        for i, size, wraps in zip(pixel, image.shape, periodic, strict=True):
            before, after = ((i - 1) % size, (i + 1) % size) if wraps else (i - 1, i + 1)
            if pixels == "top":
                choices.append([i, (i, after), after])
            else:
                choices.append(
                    [i, *(ends for ends in ((before, i), (i, after)) if set(ends) <= {*range(size)})]
                )
        for axes in product(*choices):
            found.setdefault(Cube(axes), []).append(image[pixel])
    values = {cube: (min if pixels == "top" else max)(own) for cube, own in found.items()}
    return {cube: F(value) for cube, value in values.items() if value < math.inf}


@pytest.mark.parametrize("pixels", ["top", "vertices"])
@pytest.mark.parametrize(
    ("shape", "periodic"),
    [((5,), [True]), ((4, 3), [False] * 2), ((2, 4), [True] * 2), ((2, 3, 2), [False, True, False])],
)
def test_images(shape, periodic, pixels):
    image = np.random.default_rng(len(shape)).integers(0, 6, shape) / 4
    image.flat[1] = math.inf
    check_filtration(hcb.from_image(image, pixels, periodic=periodic), cubes_by_hand(image, pixels, periodic))
    negated = hcb.from_image(-image, pixels, periodic=periodic, superlevel=True)
    check_filtration(negated, cubes_by_hand(image, pixels, periodic))


def test_the_cubes_of_gudhi():
    image = np.random.default_rng(0).integers(0, 6, (3, 4)) / 4
    cubes = gudhi.PeriodicCubicalComplex(top_dimensional_cells=image, periodic_dimensions=[True, False])
    check_filtration(hcb.from_gudhi(cubes), cubes_by_hand(image, "top", [True, False]))
    cubes.all_cells()[0, 0] = 9
    with pytest.raises(hcb.FiltrationError, match="before one of its faces"):
        hcb.from_gudhi(cubes)


def test_meshes():
    check_filtration(hcb.parse_filtration(torus_obj(5, 3), vertex_values="y"))
    corners = "".join(f"v {x} {y} {z}\n" for x, y, z in product((0, 1), (0, 2), (0, 5)))
    quads = "f 1 2 4 3\nf 5 7 8 6\nf 1 5 6 2\nf 3 4 8 7\nf 1 3 7 5\nf 2 6 8\nf 2 8 4\n"
    for axis in "xyz":
        check_filtration(hcb.parse_filtration(corners + quads, vertex_values=axis))


@pytest.mark.parametrize("make", [generators.weighted, generators.cubical, generators.point_cloud])
def test_parts_and_copies(make):
    f = make(1)
    hcb.harmonic_barcode(f)  # which fills its cache
    middle = f.values[2 * len(f.values) // 3]
    check_filtration(f.until(middle), {cell: value for cell, value in f if value <= middle})
    check_filtration(pickle.loads(pickle.dumps(f)), dict(f))


def with_a_wrong_sign(monkeypatch):
    f = hcb.example("book")
    facet_positions(f, 2)[0] = facet_positions(f, 2)[0][::-1][1:] + facet_positions(f, 2)[0][-1:]
    return f


def with_turned_cubes(monkeypatch):
    usual = cubical.Cubes.facet_positions
    monkeypatch.setattr(cubical.Cubes, "facet_positions", lambda cubes: [own[::-1] for own in usual(cubes)])
    return hcb.from_image([[1, 2], [3, 4]])


def with_levels_out_of_order(monkeypatch):
    return hcb.Filtration.from_layers([Layer(((0,), (1,)), (1, 0))], [F(0), F(1)], None)


def with_one_value_twice(monkeypatch):
    return hcb.Filtration.from_layers([Layer(((0,), (1,)), (0, 1))], [F(0), F(0)], None)


def with_a_method_that_gives_the_ordinary_bars(monkeypatch):
    monkeypatch.setitem(METHODS, "sweep", Method(lambda job: ordinary_pairing(job.part(), job.dim)))
    return hcb.example("book")


@pytest.mark.parametrize(
    "spoilt",
    [
        with_a_wrong_sign,
        with_turned_cubes,
        with_levels_out_of_order,
        with_one_value_twice,
        with_a_method_that_gives_the_ordinary_bars,
    ],
)
def test_the_test_can_fail(spoilt, monkeypatch):
    f = spoilt(monkeypatch)
    with pytest.raises(AssertionError):
        check_filtration(f)

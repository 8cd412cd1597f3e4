"""Filtrations and their builders."""

import math
import random
from fractions import Fraction as F
from itertools import combinations

import gudhi
import pytest

import exacthcb as hcb
from exacthcb import Filtration, InputError, LimitError, sqrt

EDGE = [([1], 0), ([2], 0)]


def test_simplices_enter_by_value_dimension_and_vertices():
    f = Filtration([(["b", 10], 1), (["b"], "1/3"), ([10], 1), ([9], 1), ([9, "b"], math.inf)])
    assert list(f) == [(("b",), F(1, 3)), ((9,), 1), ((10,), 1), ((10, "b"), 1)]


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ([([1], 0), ([1, 2], 1)], r"\[1 2\] lacks its face \[2\]"),
        ([([1], 0), ([2], "1.000000001"), ([1, 2], 1)], r"\[2\].*\[1 2\].*largest gap is 0.000000001"),
        ([*EDGE, ([1, 2], 1), ([2, 1], 2)], r"\[1 2\] is repeated"),
        ([*EDGE, ([1, 1], 1)], r"\[1 1\] has a repeated vertex"),
        ([*EDGE, ([1, 2], math.nan)], r"\[1 2\].*NaN"),
        ([([1.5], 0)], "integer or a string"),
        ([("ab", 0)], "list of vertices"),
        ([([], 0)], "no vertex"),
    ],
)
def test_a_fault_names_its_simplex(entries, message):
    with pytest.raises(hcb.FiltrationError, match=message):
        Filtration(entries)


def test_the_empty_filtration_is_valid():
    for method in ("auto", "definition", "paper", "reduction", "certified"):
        assert list(hcb.harmonic_barcode(Filtration(), [0, 1], method)) == []
    assert hcb.bottleneck_distance([], []) == 0


def test_lower_star():
    f = hcb.lower_star([(0, 1, 2)], [5, "0.5", 2])
    assert dict(f) == {(0,): 5, (1,): F(1, 2), (2,): 2, (0, 1): 5, (0, 2): 5, (1, 2): 2, (0, 1, 2): 5}


def test_rips_keeps_ties_that_floats_break_and_reports_lengths():
    square = [("0.1", "0.7"), ("0.4", "0.7"), ("0.4", "1.0"), ("0.1", "1.0")]
    assert hcb.harmonic_barcode(hcb.rips_from_points(square), 1).triples() == [
        (1, F(3, 10), sqrt(F(18, 100)))
    ]


def test_the_threshold_is_inclusive():
    points = [(0, 0), (3, 4), (1, 1)]
    assert (0, 1) in hcb.rips_from_points(points, 5)
    assert (0, 1) not in hcb.rips_from_points(points, "4.99999999999999999999")
    assert (0, 2) in hcb.rips_from_points(points, sqrt(2))


def test_a_skeleton_never_reports_a_degree_that_it_gets_wrong():
    f = hcb.rips_from_distances([[1], [1, 1], [1, 1, 1]])
    assert hcb.harmonic_barcode(f).dims == (0, 1)
    assert hcb.harmonic_barcode(hcb.parse_filtration(hcb.filtration_text(f))).dims == (0, 1)
    for compute in (hcb.harmonic_barcode, hcb.persistence_barcode, hcb.betti_number, hcb.laplacian):
        with pytest.raises(InputError, match="max_degree=2"):
            compute(f, 2)


@pytest.mark.parametrize("seed", range(4))
def test_rips_has_gudhis_simplices(seed):
    rng = random.Random(seed)
    rows = [[rng.randint(1, 9) for _ in range(i)] for i in range(9)]
    tree = gudhi.RipsComplex(distance_matrix=rows, max_edge_length=7).create_simplex_tree(3)
    assert hcb.rips_from_distances(rows, 7, max_degree=2) == hcb.from_gudhi(tree, 2)


@pytest.mark.parametrize("unit", [1, F(1, 10**12 + 1)])
def test_the_neighbour_search_finds_what_all_pairs_do(unit):
    rng = random.Random(0)
    grid = [(rng.randrange(60), rng.randrange(60)) for _ in range(400)] + [(10**9, 0)]
    near = {
        (i, j)
        for (i, a), (j, b) in combinations(enumerate(grid), 2)
        if (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 <= 25
    }
    assert (
        set(hcb.rips_from_points([(x * unit, y * unit) for x, y in grid], 5 * unit, 0).simplices(1)) == near
    )


def test_repairs_say_what_they_change():
    assert dict(hcb.add_faces([([1, 2], 3), ([2, 3], 1)])) == {
        (1, 2): 3,
        (2, 3): 1,
        (1,): 3,
        (2,): 1,
        (3,): 1,
    }
    entries, changes = hcb.repair_order([([1], 0), ([2], 2), ([1, 2], 1)])
    assert dict(entries)[1, 2] == 2 and changes == [((1, 2), 1, 2)]


def test_limits_come_before_the_memory_is_spent():
    with pytest.raises(LimitError, match="40 vertices"):
        hcb.add_faces([(range(40), 0)])
    with pytest.raises(LimitError, match=r"20,000 points.*`threshold`"):
        hcb.rips_from_points([(i, 0) for i in range(20_000)])
    with pytest.raises(LimitError, match=r"Limits\.max_simplices"):
        hcb.rips_from_points([(i, 0) for i in range(500)], 9, limits=hcb.Limits(max_simplices=2000))

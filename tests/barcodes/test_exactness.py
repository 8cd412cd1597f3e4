"""Each bound that exactness rests on, with an input that goes wrong without it."""

import math

import numpy as np
import pytest
from algebra.profiles import stacked
from hard_inputs import degree_of
from scipy.sparse import csr_array

import exacthcb as hcb
from exacthcb.algebra.modular import lifting, rank_profile, residues
from exacthcb.barcodes.methods.certified import front, windows
from exacthcb.barcodes.methods.certified.counting import UnprovedBars


@pytest.mark.slow
@pytest.mark.parametrize("step", [10**9 + 7, 10**9 + 70_001, 3**19])
def test_rounding_to_the_coarse_grid_loses_no_edge_in_many_dimensions(step):
    """On the diagonal, rounding errs the same way on all 200 axes."""
    points = [[k * step] * 200 for k in range(402)]
    threshold = math.isqrt(200 * step**2) + 1
    assert hcb.rips_from_points(points, threshold=threshold, max_degree=0).count(1) == 401


def test_squared_distances_past_int64():
    side = 2_500_000_000
    f = hcb.rips_from_points([(0, 0), (side, 0), (side, side), (0, side)])
    assert hcb.harmonic_barcode(f, 1).intervals() == [(side, hcb.sqrt(2 * side**2))]


def one(number):
    return csr_array(np.array([[float(number)]]))


def loop(coefficient=1, weight=1):
    """Two edges between two vertices, and a cell on their loop."""
    matrices = [[[1, 1], [-1, -1]], [[coefficient], [-coefficient]]]
    return hcb.from_boundary_matrices(matrices, [[0, 0], [0, 0], [1]], [[1, 1], [1, weight], [1]])


def lift(entry):
    matrix = stacked([[1, entry]])
    system = lifting.PivotSystem(matrix.body, *rank_profile.search(stacked([[1, 1]]), 5)[:4])
    return lifting.Lifting(system, np.array([1]), np.array([1]))


def count(factor):
    bars = UnprovedBars(degree_of(loop()), {1: 0}, "all")
    return bars.close_by_counting(
        bars.system(1, np.ones(2, bool)), lambda system: [([0, 1], [factor, factor])]
    )


def minus(inner):
    return residues.minus_product(np.ones((1, 1)), np.ones((1, inner)), np.ones((inner, 1)), 2**26 + 15)


@pytest.mark.parametrize(
    ("step", "most"),
    [
        (minus, 7),
        (lambda n: residues.sparse_product(one(n), np.ones((1, 1)), 3), 2**52 - 2),
        (lambda n: residues.integer_product(one(1), one(n)), 2**53 - 2**27 - 1),
        (lift, 2**51 - 3),
        (count, (2**53 - 1) // 6),
        (lambda n: degree_of(loop(coefficient=n)), 2**53 - 1),
        (lambda n: windows.integer_columns([{0: n}], 1), 2**53 - 1),
        (lambda q: front.Front(degree_of(loop()), q), 2**25 - 1),
    ],
)
def test_each_guard_on_floats_allows_its_last_exact_case_and_refuses_the_next(step, most):
    step(most)
    with pytest.raises(residues.TooLargeForFloats):
        step(most + 1)

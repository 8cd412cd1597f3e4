"""Solving to any precision: the bounds on residuals, eigenvalues and the small system."""

import math
import random
from fractions import Fraction as F

import numpy as np
import pytest
from flint import arb, arb_mat, ctx, fmpq, fmpq_mat
from scipy.sparse import csr_array, diags, identity

from exacthcb.algebra.refining import definite, gram, integers, refinement
from exacthcb.algebra.values import to_fraction
from exacthcb.errors import GaveUp


def test_a_root_that_floats_propose_is_checked(monkeypatch):
    monkeypatch.setattr(definite, "_near_root", lambda matrix: identity(matrix.shape[0], format="csr"))
    with pytest.raises(GaveUp):
        definite.least_eigenvalue_bound(csr_array(np.ones((2, 2))))


def test_the_bound_on_an_eigenvalue_leaves_room_for_what_the_check_allows(monkeypatch):
    """The only eigenvalue is 4/5 of the shift, and the root 0 leaves a fifth of the shift unexplained."""
    monkeypatch.setattr(definite, "_near_root", lambda matrix: csr_array([[0.0]]))
    assert float(definite.least_eigenvalue_bound(csr_array([[0.8 * 2.0**-24]]))) <= 0.8 * 2.0**-24
    with pytest.raises(GaveUp):
        definite.least_eigenvalue_bound(csr_array([[0.0]]))


@pytest.mark.parametrize("seed", range(8))
def test_the_bound_on_a_residual_holds_after_every_step(seed):
    rng = np.random.default_rng(seed)
    matrix = np.hstack([np.eye(4, dtype=int), rng.integers(-2, 3, (4, 3))])
    factors = [fmpq(int(a), int(b)) for a, b in rng.integers(1, 50, (7, 2))] if seed % 2 else None
    system = refinement.RefinedSystem(csr_array(matrix * 1.0), factors, np.arange(4))
    chains = rng.integers(-9, 10, (7, 2))
    solving = refinement.Refinement(system, system.image(chains), np.arange(7))
    for _ in range(3):
        scaled = (
            np.array([to_fraction(x) for x in factors] if factors else [F(1)] * 7)[:, None] * solving.chains
        )
        residuals = matrix @ (chains - scaled * F(1, 2**solving.exponent))
        assert (residuals**2).sum(axis=0).max() <= to_fraction(solving.squared_residual)
        solving.refine(solving.squared_residual / 2)


@pytest.mark.parametrize("seed", range(20))
def test_the_distance_of_the_small_system_holds_for_a_poor_proposal_and_wide_balls(seed, monkeypatch):
    rng, usual = random.Random(seed), gram.orthonormalising
    vectors = fmpq_mat(3, 5, [rng.randint(-9, 9) for _ in range(15)])
    true = vectors * vectors.transpose()
    with ctx.workprec(100):
        proposal = usual(arb_mat(true)) * arb(rng.choice((0.85, 1, 1.13)))
        monkeypatch.setattr(gram, "orthonormalising", lambda _: proposal)
        off = [rng.choice((-1, 1)) * 2.0**-12 for _ in range(9)]
        balls = arb_mat(true) + arb_mat(3, 3, [arb(shift, abs(shift)) for shift in off])
        integers, exponent, distance = gram.dual_to_last(balls, 3, 30)
    miss = fmpq_mat(3, 1, integers) * fmpq(2) ** -exponent - true.solve(fmpq_mat(3, 1, [0, 0, 1]))
    assert 0 < (miss.transpose() * true * miss)[0, 0] <= distance.fmpq() ** 2


def test_the_least_eigenvalue_of_a_path():
    """It is 4·sin²(π/(2n + 2))."""
    for size in (1, 50, 30_000):
        matrix = diags([-1.0, 2.0, -1.0], [-1, 0, 1], (size, size)).tocsr()
        assert (
            0 < float(definite.least_eigenvalue_bound(matrix)) < 4 * math.sin(math.pi / (2 * size + 2)) ** 2
        )


@pytest.mark.parametrize("rows", [[[1, 1], [1, 1]], [[1, 2], [2, 1]], [[1, 10**7], [10**7, 10**14 + 1]]])
def test_no_bound_is_given_for_a_matrix_that_is_singular_or_nearly(rows):
    with pytest.raises(GaveUp):
        definite.least_eigenvalue_bound(csr_array(np.array(rows, float)))


def test_a_false_root_proves_nothing():
    singular = csr_array(np.ones((2, 2)))
    assert not definite.is_near_shift(singular, csr_array(np.ones((2, 1))), 2.0**-24)
    # In float64, 10^16 + 1 - (10^8)² - 1 is not told from 0.
    assert not definite.is_near_shift(csr_array([[1e16 + 2]]), csr_array([[1e8]]), 2.0)


def test_a_false_proposal_does_not_pass_for_independence(monkeypatch):
    with ctx.workprec(100):
        assert gram.dual_to_last(arb_mat([[2, 1], [1, 1]]), 2, 60).integers[0] < 0
        assert gram.dual_to_last(arb_mat([[1, 1], [1, 1]]), 2, 60) is None
        monkeypatch.setattr(gram, "orthonormalising", lambda _: arb_mat([[1, 0], [0, 1]]))
        assert gram.dual_to_last(arb_mat([[1, 1], [1, 1]]), 2, 60) is None


def test_what_is_assumed_of_balls():
    assert arb(0, arb(3, 1)).contains(4) and (arb_mat([[1, 1], [1, 1]]) - 1).entries() == [0, 1, 1, 0]


def test_integers_do_not_overflow():
    rng = np.random.default_rng(0)
    matrix = rng.integers(-9, 10, (6, 5)) * (rng.random((6, 5)) < 0.5) * [[1], [0], [1], [1], [1], [0]]
    for bits in (10, 57, 59, 61):
        columns = rng.integers(-(2**bits), 2**bits, (5, 2))
        exact = matrix.astype(object) @ columns.astype(object)
        assert (integers.IntegerMatrix.of(csr_array(matrix)) @ columns == exact).all()
        assert (integers.shifted(columns, 4) == columns.astype(object) * 16).all()

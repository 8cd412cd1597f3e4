"""Each step that closes a bar or a line is given proposals at random, and must never prove what is false.

A run reaches these steps with a false claim only if its prime is unlucky, so whole runs seldom test them.
"""

from fractions import Fraction
from random import Random

import numpy as np
import pytest
from algebra.profiles import has_kernel
from flint import fmpz_mat
from hard_inputs import windowed

import exacthcb as hcb
from exacthcb.algebra.modular.residues import usable_primes
from exacthcb.barcodes.methods import certified
from exacthcb.barcodes.methods.certified.counting import UnprovedBars
from exacthcb.barcodes.methods.certified.degree import Degree
from exacthcb.barcodes.methods.certified.front import LARGEST_BATCH
from exacthcb.topology.filtration import matrices
from exacthcb.topology.pairing import ordinary_pairing

Q = next(usable_primes(LARGEST_BATCH))
NEARLY_ONE = 1 + Fraction(Q, 2**300)  # which is 1 as a float, and modulo the front's prime


def small_complex(rng):
    """Two loops that stand apart, and then six edges with small coefficients, whose cycles have cells."""
    first = [[0, 0, *(rng.choice((0, 0, 1, -1, 1, 2)) for _ in range(6))] for _ in range(rng.randint(1, 2))]
    kernel, count = fmpz_mat([row[2:] for row in first]).nullspace()
    cycles = np.array(kernel.tolist(), int)[:, :count]
    cycles //= np.gcd.reduce(cycles, axis=0)
    factors = np.array([[rng.choice((0, 0, 1, -1, 2)) for _ in range(3)] for _ in range(count)])
    second = np.vstack([np.zeros((2, 3), int), cycles @ factors]).tolist()
    choices = rng.choice(([1], [1, NEARLY_ONE], [1, NEARLY_ONE, 2], [1, 1, 1, 2]))
    weights = [rng.choice(choices) for _ in range(8)]
    f = hcb.from_boundary_matrices(
        [first, second], [[0] * len(first), range(8), [9] * 3], [None, weights, None]
    )
    return f, np.array(first)[:, 2:], np.array(second)[2:].T, weights[2:]


def all_relations(system):
    """A basis of them, which may mix faces and cofaces."""
    terms = system.terms[:, system.equations].toarray().astype(int)
    kernel, count = fmpz_mat(*terms.shape, terms.ravel().tolist()).nullspace()
    return [(system.equations, factors) for factors in np.array(kernel.tolist(), int).T[:count]]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_bar_is_closed_only_if_a_cycle_exists_on_its_cells(seed):
    rng, closed, merges = Random(seed), 0, 0
    for _ in range(60):
        f, faces, cofaces, weights = small_complex(rng)
        degree = Degree.of(matrices(f, 1), range(2, 8), ordinary_pairing(f, 1))
        death = rng.choice([None, *range(len(degree.cofaces))])
        forms = [row / np.array(weights, object) for row in cofaces[degree.cofaces[:death]] * Fraction(1)]
        equations = np.array([*faces, *forms], object)
        for _ in range(12):
            bars = UnprovedBars(degree, {5: death}, "all")
            system = bars.system(5, np.array([rng.random() < 0.6 for _ in range(5)] + [True]))
            exists = has_kernel(equations[:, system.cells].tolist(), len(system.cells))
            assert bars.close_by_solving(system) == exists
            merged = bars.merged(system, np.array([rng.choice((1, 1, -1, 2, -2)) for _ in range(6)]))
            for own in (system, merged):
                proofs = [bars.close_by_counting(own, propose) for propose in (lambda _: [], all_relations)]
                assert exists or not any([*proofs, bars.close_by_solving(own)])
            closed += exists
            merges += len(merged.cells) < len(system.cells) and any(proofs)
    assert 50 < closed < 600 and merges > 5


@pytest.mark.parametrize("route", [{"batch": 9}, {"window": 9}])
@pytest.mark.parametrize("before", [0, 3])
def test_weights_that_are_equal_as_floats_and_modulo_the_prime(before, route):
    """After some loops, edges a and b close the cycle a + b, and then c and d close c - a and d - b.

    The cell on c - d - a + b is orthogonal to a + b just if a and b have the same weight.
    """
    edges = [[0] * before + [1, -1, 1, -1]]
    cell = [[0]] * before + [[-1], [1], [1], [-1]]
    for weight, ended in ((1, before + 2), (NEARLY_ONE, before + 1)):
        weights = [None, [7] * before + [1, weight, 1, 1], None]
        f = hcb.from_boundary_matrices([edges, cell], [[0], range(before + 4), [9]], weights)
        pairs = certified.certified_pairing(f, 1, primes=[Q], **route)
        assert [birth for birth, death in pairs.items() if death is not None] == [ended]


def test_equations_with_the_same_signs_are_still_different():
    """With b and c merged, the faces say a + b = 0 and a + 2b = 0."""
    f = hcb.from_boundary_matrices([[[1, 1, 0], [1, 0, 2]]], [[0, 0], [1, 1, 1]])
    bars = UnprovedBars(Degree.of(matrices(f, 1), range(3), ordinary_pairing(f, 1)), {2: None}, "all")
    merged = bars.merged(bars.system(2, np.ones(3, bool)), np.array([1, 2, 2]))
    assert not bars.close_by_counting(merged, lambda system: [])


def with_two_cofaces_exchanged(place):
    """Loop i enters at 10i, and the cell on it and on the loop before enters at 10i + 1. That is steady.

    But here the cell of this place waits for the next one, which misses the oldest cycle.
    """
    cells = np.eye(10, 9, dtype=int) - np.eye(10, 9, -1, dtype=int)
    values = [10 * i + (12 if i == place else 1) for i in range(1, 10)]
    return hcb.from_boundary_matrices([[[0] * 10], cells.tolist()], [[0], range(0, 100, 10), values])


@pytest.mark.parametrize("place", range(2, 7))
def test_cofaces_out_of_order_in_a_window_that_is_otherwise_steady(place):
    f = with_two_cofaces_exchanged(place)
    assert not windowed(f).is_steady(1, 8) and windowed(with_two_cofaces_exchanged(0)).is_steady(1, 8)
    bars = {i: i for i in range(9)} | {9: None} | {place - 1: place, place: place - 1}
    for window in (2, 3, 4):
        assert certified.certified_pairing(f, 1, window=window) == bars

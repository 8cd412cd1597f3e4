"""The certified method: unlucky primes, the bounds of the proof, and the edge of float64."""

import random
from itertools import islice

import numpy as np
import pytest
from flint import fmpz_mat
from helpers import CASES, mixed
from scipy.sparse import csr_array

import exacthcb as hcb
from exacthcb.algebra import lifting, modular, rank_profile
from exacthcb.barcodes import certified
from exacthcb.barcodes.methods.reduction import reduction_pairing
from exacthcb.sampling import generators

TORSION = [
    generators.in_random_order(seed, generators.moore_space(order), seed * 5)
    for order in (2, 3, 5, 7)
    for seed in (0, 1)
]
DENSE = [generators.simplexwise(seed, 9) for seed in range(25)] + [
    generators.higher_degrees(s, 3) for s in range(4)
]


@pytest.fixture(params=["by columns", "by both sides", "in small panels and blocks"])
def route(request, monkeypatch):
    """What only large inputs reach on their own."""
    if request.param != "by columns":
        monkeypatch.setattr(rank_profile, "BOTH_SIDES_ABOVE", -1)
    if request.param == "in small panels and blocks":
        for module, name, size in (
            (modular, "_PANEL", 3),
            (lifting, "_BATCH", 2),
            (certified, "_SPLIT_ABOVE", 0),
            (certified, "_GROUP", 3),
        ):
            monkeypatch.setattr(module, name, size)


def exact_profile(rows):
    """From the ranks of leading rectangles."""

    def rank(height, width):
        return fmpz_mat([row[:width] for row in rows[:height]]).rank() if height else 0

    return [
        next(j for j in range(len(rows[0])) if rank(i + 1, j + 1) > rank(i, j + 1)) for i in range(len(rows))
    ]


def test_certified_equals_reduction(route):
    for f in mixed(21) + TORSION:
        assert hcb.harmonic_barcode(f, method="certified") == hcb.harmonic_barcode(f, method="reduction")


@pytest.mark.parametrize("q", [3, 5, 7])
def test_tiny_primes_give_wrong_pairings_and_the_proof_rejects_each(q, route, monkeypatch):
    prove, verdicts = rank_profile.prove_profile, []

    def watched(matrix, factors, *bounds):
        right = factors.pivots.tolist() == exact_profile(matrix.toarray().astype(int).tolist())
        verdicts.append([factors.q, right, False])
        prove(matrix, factors, *bounds)
        verdicts[-1][2] = True

    monkeypatch.setattr(rank_profile, "prove_profile", watched)
    for f in DENSE + TORSION[:4]:
        for dim in range(1, f.dimension):
            assert certified.certified_pairing(f, dim, primes=[q], whole=True) == reduction_pairing(f, dim)
    assert [q, False, False] in verdicts and [q, True, True] in verdicts
    assert all(right == accepted for _, right, accepted in verdicts)


@pytest.mark.parametrize("power", [1, 2, 7, 25])
def test_an_entry_that_vanishes_modulo_a_high_power_is_found(power, route):
    for rows in ([[3**power, 1]], [[1, 1, 0], [1, 1 + 3**power, 1]], [[3**power, 1], [1, 0]]):
        assert rank_profile.rank_profile(csr_array(np.array(rows)), primes=[3]).tolist() == exact_profile(
            rows
        )


def test_a_bound_that_is_too_small_would_accept_a_wrong_profile():
    false_promise = lifting.MinorBound(0, np.zeros(2, dtype=np.int64))
    assert rank_profile.rank_profile(
        csr_array(np.array([[27, 1]])), [false_promise], primes=[3]
    ).tolist() == [1]


@pytest.mark.parametrize(
    "f", DENSE[::4] + TORSION[::2] + [generators.in_random_order(1, generators.klein_bottle())]
)
def test_the_bounds_from_the_stacked_matrix_hold_for_real_minors(f):
    rng = random.Random(0)
    for dim in range(f.dimension):
        pairs = reduction_pairing(f, dim)
        negative = sorted(c for c in pairs.values() if c is not None)
        cycles, scales = certified._cycle_matrix(f, dim, list(pairs))
        matrix = (certified._coboundary_rows(f, dim, negative) @ cycles).toarray()
        by_columns, by_rows = certified.minor_bounds(f, dim, cycles, scales, len(negative))
        for size in range(1, len(negative) + 1):
            rows, columns = (rng.sample(range(n), size) for n in matrix.shape)
            minor = abs(int(fmpz_mat(matrix[rows][:, columns].tolist()).det()))
            for bound, chosen in (by_columns, columns), (by_rows, rows):
                assert minor**64 <= 2 ** int(bound.constant + bound.weights[chosen].sum())


def test_a_cycle_with_fractions_is_scaled_to_integers(route):
    """The Moore space bounds three times its triangle's rim, so that triangle closes it in thirds."""
    later = [(0, 1, 2), (0, 1, 20), (0, 2, 20), (1, 2, 20), (0, 1, 2, 20)]
    f = hcb.Filtration(
        hcb.add_faces([(s, 0) for s in generators.moore_space(3)] + [(s, i + 1) for i, s in enumerate(later)])
    )
    assert certified._cycle_matrix(f, 2, list(reduction_pairing(f, 2)))[1] == [3, 3]
    assert certified.certified_pairing(f, 2, primes=[3], whole=True) == reduction_pairing(f, 2)


@pytest.mark.parametrize("inner", [1, 255, 40_000])
def test_products_are_exact_at_the_edge_and_refused_past_it(inner):
    q = next(modular.usable_primes(inner))
    bound = modular.residue_bound(q)
    most = (2**53 - 1 - 2 * q) // bound**2
    assert most >= inner
    worst = np.full((1, most), float(bound))
    worst[0, 0] -= 1  # makes the sum odd, so that a lost last bit would show
    exact = (most - 1) * bound**2 + (bound - 1) ** 2
    result = modular.product(worst, worst.T, q)[0, 0]
    assert abs(result) <= bound and (int(result) - exact) % q == 0
    with pytest.raises(OverflowError):
        modular.product(np.ones((1, most + 1)), np.ones((most + 1, 1)), q)


def test_the_bound_is_enforced_in_factoring_and_in_lifting():
    modular.check_exact(2**13, 2**20, 2**20 - 1, 2**33 - 1)
    with pytest.raises(OverflowError):
        modular.check_exact(2**13, 2**20, 2**20 - 1, 2**33)
    with pytest.raises(OverflowError):
        modular.factor(np.eye(50), next(modular.usable_primes(10)))
    with pytest.raises(OverflowError):
        rank_profile.rank_profile(csr_array(np.array([[2**40 + 1, 2**40 + 1, 0], [3, 3, 1]])))


def test_centring_at_the_largest_integers():
    for q in (3, *islice(modular.usable_primes(1000), 2)):
        numbers = [sign * (2**53 - 2 * q - k) for sign in (1, -1) for k in range(200)]
        centred = modular.centre(np.array([numbers], dtype=float), q)[0]
        assert all(
            abs(c) <= modular.residue_bound(q) and (int(c) - n) % q == 0
            for c, n in zip(centred, numbers, strict=True)
        )


def test_coefficients_beyond_float64_fall_back_to_the_reduction(monkeypatch):
    monkeypatch.setattr(modular, "EXACT_BELOW", 3)
    bars = hcb.harmonic_barcode(hcb.example("book"), 1, "certified")
    assert bars.method == "reduction" and bars.intervals() == [(9, 16), (11, 18), (13, 17), (15, 19)]


def test_what_cannot_fit_is_refused_with_the_figure_and_the_way_out():
    f = hcb.read_filtration(CASES / "square-70.csv", threshold=370000)
    with pytest.raises(hcb.LimitError, match=r"301 × 301 matrix.* MB .*lower --threshold"):
        hcb.harmonic_barcode(f, limits=hcb.Limits(max_memory=10**6))

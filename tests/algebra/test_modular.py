"""Arithmetic modulo a prime in floats, and the bounds that keep it exact."""

import contextlib
import random
from itertools import combinations, islice, product

import numpy as np
import pytest
from algebra.profiles import exact_profile, has_kernel, profile_of, stacked
from flint import fmpq, fmpq_mat, fmpz_mat
from scipy.sparse import csr_array

from exacthcb.algebra.modular import bordered, carried, lifting, rank_profile, residues, weights
from exacthcb.algebra.modular.residues import UnluckyPrime
from exacthcb.algebra.modular.weights import Weights

DIFFERENCES = [[(j == i) - (j == i + 1) for j in range(29)] for i in range(27)]


@pytest.mark.parametrize(
    "rows",
    [
        pytest.param([*DIFFERENCES, [1] * 29, [-1, *[0] * 27, 26]], id="the size of a group"),
        pytest.param([[1, -1, 0], [0, 244, 1], [-1, 0, 242]], id="the longest column of a group"),
        pytest.param([[1, 243], [243, 0]], id="the length of b"),
    ],
)
def test_each_factor_of_the_bound_on_minors_is_needed(rows, monkeypatch):
    monkeypatch.setattr(rank_profile, "close_cheaply", lambda cells: None)
    assert profile_of(stacked(rows), primes=[3]) == exact_profile(rows)


def test_the_rows_of_the_settled_columns_are_reported_for_each_prime():
    proved = rank_profile.rank_profiles(stacked([[3, 1], [1, 0]])._replace(settled=1), primes=[3])
    assert [next(proved)[:2], next(proved)[:2]] == [({1: 0}, {1}), ({1: 1}, {0})]


@pytest.mark.parametrize("repeats", [1, 3, 10, 100])
def test_a_pivot_is_found_below_any_number_of_repeated_rows(repeats):
    assert profile_of(stacked([[1, 2]] * repeats + [[1, 3]])) == {0: 0, 1: repeats}


def test_long_rows_of_residues_are_multiplied_exactly():
    q = next(residues.usable_primes(1))
    largest = q // 2
    left, right = csr_array(np.full((1, 101), float(largest))), np.full((101, 1), float(largest))
    assert (int(residues.residue_product(left, right, q)[0, 0]) - 101 * largest**2) % q == 0


def test_the_residues_of_weights_are_exact_for_the_largest_prime():
    q = next(residues.usable_primes(0))
    numbers = [fmpq(q - top, 2**70 + top) for top in range(1, 40)]
    for number, residue in zip(numbers, weights.residues_of(numbers, q), strict=True):
        assert (int(residue) * number.q - number.p) % q == 0


def test_a_line_depends_on_earlier_ones_only_if_it_does_with_the_weights():
    """The support is often too small, as it is when a coefficient is a multiple of the prime."""
    rng, proved = np.random.default_rng(0), 0

    def sparse(*shape):
        return rng.integers(-2, 3, shape) * (rng.random(shape) < 0.4)

    for _ in range(400):
        left, right, plain, merging = sparse(4, 4), sparse(4, 4), sparse(4, 4) * rng.integers(2), sparse(4, 3)
        weights, top = [fmpq(int(weight), 7) for weight in rng.integers(1, 99, 4)], int(rng.integers(2, 5))
        whole = (left.T * np.array(weights) @ right + plain)[:top] @ merging
        exists = has_kernel(whole.tolist(), 3)
        split = bordered.Split(csr_array(left * 1.0), weights, csr_array(right * 1.0), csr_array(plain * 1.0))
        assert bordered.depends_by_solving(split, top, csr_array(merging * 1.0)) == exists
        is_proved = bordered.depends_by_rank(split, top, csr_array(merging * 1.0), rng.random(4) < 0.6)
        assert exists or not is_proved
        proved += is_proved
    assert 50 < proved < 350


def minor(rows, weights, classes, entered, count):
    """Of the equations for a cycle WXy + t, with t on so many further simplices, straight from §4.3."""
    old, new = np.array(rows[:entered], object), np.array(rows[entered:], object)
    head = np.hstack([old.T * weights[:entered] @ old, new[:count].T])[: old.shape[1] - classes]
    own = np.diag([-1 / weight for weight in weights[entered:]])
    body = np.hstack([new, own[:, :count]])[: count + classes]
    return fmpq_mat(np.vstack([head, body]).tolist()).det()


@pytest.mark.parametrize("choices", [[1], [1, 2, 3], [1, 2**40]])
def test_no_simplex_enters_if_a_minor_is_zero_modulo_the_prime(choices, monkeypatch):
    rng, q, entered = np.random.default_rng(0), 11, 0
    for _ in range(60):
        monkeypatch.setattr(carried, "BATCH", int(rng.choice((1, 2, 3))))
        rows, classes = rng.integers(-3, 4, (9, 3)), int(rng.integers(1, 3))
        weights = [fmpq(1), *(fmpq(int(weight)) for weight in rng.choice(choices, 8))]
        with contextlib.suppress(UnluckyPrime):
            given = Weights(weights) if len(choices) > 1 else None
            carried.CarriedInverse(csr_array(rows * 1.0), classes, given, 4, q).enter_up_to(7)
            assert all(minor(rows.tolist(), weights, classes, 4, count).p % q for count in range(4))
            entered += 1
    assert entered > 10


@pytest.mark.parametrize("scale", [fmpq(1, 10**9), fmpq(1), fmpq(10**9)])
def test_weights_are_small_by_their_ratios_in_any_order(scale):
    for order in (1, -1):
        assert weights.Weights([scale, 3 * scale][::order]).small.tolist() == [1, 3][::order]
        assert weights.Weights([scale, scale / 2**70][::order]).small is None


@pytest.mark.parametrize("inner", [1, 255, 40_000])
def test_products_are_exact_at_the_edge_and_refused_past_it(inner):
    q = next(residues.usable_primes(inner))
    bound = residues.residue_bound(q)
    most = (2**53 - 1 - q) // bound**2
    assert most >= inner
    worst = np.full((1, most), float(bound))
    worst[0, 0] -= 1  # makes the sum odd, so that a lost last bit would show
    exact = (most - 1) * bound**2 + (bound - 1) ** 2
    result = residues.product(worst, worst.T, q)[0, 0]
    assert abs(result) <= bound and (int(result) - exact) % q == 0
    with pytest.raises(residues.TooLargeForFloats):
        residues.product(np.ones((1, most + 1)), np.ones((most + 1, 1)), q)


def test_centring_at_the_largest_integers():
    for q in (3, *islice(residues.usable_primes(1000), 2)):
        numbers = [sign * (2**53 - 2 * q - k) for sign in (1, -1) for k in range(200)]
        centred = residues.centre(np.array([numbers], dtype=float), q)[0]
        bound = residues.residue_bound(q)
        assert all(abs(c) <= bound and (int(c) - n) % q == 0 for c, n in zip(centred, numbers, strict=True))


def test_a_bound_that_is_too_small_would_accept_a_wrong_profile(monkeypatch):
    monkeypatch.setattr(lifting, "log_roots", lambda squares: np.zeros(len(list(squares)), np.int64))
    assert profile_of(stacked([[27, 1]]), primes=[3]) == {1: 0}


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_holds_for_the_real_minors_of_the_merged_columns(seed):
    """Columns on very different scales, as those of cycles with large denominators are."""
    rng, size, q = random.Random(seed), 5, 7
    scales = [rng.choice((1, 1, 30, 1000)) for _ in range(size + 1)]
    rows = [[rng.randint(-3, 3) * scale for scale in scales] for _ in range(size)]
    matrix = stacked(rows)
    head, used, pivots, *_ = rank_profile.search(matrix, q)
    if size in pivots or len(used) < size:
        return
    system = lifting.PivotSystem(matrix.body, head, used, pivots, q)
    lift = lifting.Lifting(system, np.array([size]), np.array([size]))
    digits = [lift.next_digit()]
    bound = lifting.MinorBound(system, np.array([size]), digits[0])
    for _ in range(2):
        digits.append(lift.next_digit())
        bound.include(digits[-1])
    groups = {}
    for j, own in zip(pivots, np.hstack(digits).astype(int).tolist(), strict=True):
        if sign := next((1 if x > 0 else -1 for x in own if x), 0):
            key = tuple(sign * x for x in own)
            groups[key] = groups.get(key, 0) + sign * np.array(rows)[:, j]
    columns = [np.array(rows)[:, size], *groups.values()]
    for last in ([1] * len(columns), *np.array(columns).T.tolist()):
        for chosen in combinations(range(size), len(columns) - 1):
            minor = fmpz_mat([*([int(c[i]) for c in columns] for i in chosen), last]).det()
            assert int(minor) ** 64 <= 2 ** int(bound.logs[0])


@pytest.mark.parametrize("size", [1, 2, 3])
def test_a_column_has_the_same_bound_in_a_batch_as_alone(size):
    rng = random.Random(size)
    rows = [[1000 * (i == j) for j in range(size)] + rng.sample(range(1, 7), 3) for i in range(size)]
    matrix = stacked(rows)
    head, used, pivots, *_ = rank_profile.search(matrix, 7)
    system = lifting.PivotSystem(matrix.body, head, used, pivots, 7)

    def bounds(columns):
        first = lifting.Lifting(system, columns, np.full(len(columns), size)).next_digit()
        return lifting.MinorBound(system, columns, first).logs.tolist()

    batch = np.arange(size, size + 3)
    assert bounds(batch) == [bounds(column)[0] for column in batch[:, None]]


def test_a_column_is_counted_apart_just_when_its_digit_leaves_its_group():
    matrix = stacked([[1000, 0, 1], [0, 1000, -1]])
    head, used, pivots, *_ = rank_profile.search(matrix, 7)
    system = lifting.PivotSystem(matrix.body, head, used, pivots, 7)
    for leader, member in product(range(-3, 4), repeat=2):
        bound = lifting.MinorBound(system, np.array([2]), np.array([[1.0], [-1.0]]))
        before = int(bound.logs[0])
        bound.include(np.array([[leader], [member]], float))
        assert (bound.logs[0] > before) == (member != -leader)


@pytest.mark.parametrize("size", [2, 3, 4])
def test_a_group_counts_as_its_size_times_its_longest_column(size):
    """The unit columns all have the digit 1. Their sum has the length √size, and each row has the sum 2."""
    matrix = stacked(np.hstack([np.eye(size), np.ones((size, 1))]))
    system = lifting.PivotSystem(matrix.body, *rank_profile.search(matrix, 7)[:4])
    bound = lifting.MinorBound(system, np.array([size]), np.ones((size, 1)))
    squared = size * 2**2 * size**2
    assert squared**32 <= 2 ** int(bound.logs[0]) < (2 * squared) ** 32


def test_the_bound_is_enforced_on_large_entries():
    residues.check_exact(2**13, 2**20, 2**20 - 1, 2**33 - 1)
    with pytest.raises(residues.TooLargeForFloats):
        residues.check_exact(2**13, 2**20, 2**20 - 1, 2**33)
    with pytest.raises(residues.TooLargeForFloats):
        profile_of(stacked([[2**40 + 1, 2**40 + 1, 0], [3, 3, 1]]))

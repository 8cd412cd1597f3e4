"""The proof trusts the search, so these inputs are designed to show a wrong one, on every route."""

from contextvars import ContextVar
from fractions import Fraction
from itertools import chain, product
from random import Random

import numpy as np
import pytest
from hard_inputs import (
    KINDS,
    degree_of,
    designed,
    hard_inputs,
    lower_every_threshold,
    shown,
    shuffled_image,
    windowed,
)
from helpers import run
from scipy.sparse import hstack

import exacthcb as hcb
from exacthcb.algebra.modular import planning, rank_profile, residues, suspects, threads
from exacthcb.algebra.modular.stacked import Stacked
from exacthcb.barcodes.methods import certified
from exacthcb.barcodes.methods.certified import costs
from exacthcb.barcodes.methods.certified.counting import UnprovedBars
from exacthcb.barcodes.methods.reduction import reduction_pairing
from exacthcb.sampling import coincidences
from exacthcb.topology.filtration import matrices
from exacthcb.topology.pairing import ordinary_pairing

MODES = {"all": {"whole": True}, "simplices": {}, "bars": {"simplices": False}}
ROUTES = [{"batch": 3}, {"batch": 200}, {"window": 2}, {"window": 9}, {"window": 10**6}]


def assert_right(f, mode, **options):
    for dim in range(f.dimension):
        if dim or not f.is_simplicial:
            found = certified.certified_pairing(f, dim, **MODES[mode], **options)
            assert shown(f, dim, found, mode) == shown(f, dim, reduction_pairing(matrices(f, dim)), mode), (
                mode,
                options,
            )


def assert_right_on_every_route(seed):
    """Each input takes every route, and the modes and the tiny primes take turns."""
    rng = Random(seed)
    for f, route in product(hard_inputs(seed), ROUTES):
        assert_right(f, rng.choice(list(MODES)), primes=rng.choice([(), (3,), (5, 3), (7,)]), **route)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_hard_inputs(seed):
    assert_right_on_every_route(seed)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2, 4))
def test_hard_inputs_with_every_threshold_lowered(seed, monkeypatch):
    lower_every_threshold(monkeypatch.setattr)
    assert_right_on_every_route(seed)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_many_tiny_complexes_on_which_three_is_unlucky(seed, monkeypatch):
    """Their values are made coarser, for ties."""
    lower_every_threshold(monkeypatch.setattr)
    rng = Random(seed)
    for turn in range(40):
        f = designed(rng, coincidences.general_cells) if turn % 2 else coincidences.general_cells(rng)
        step = rng.choice((1, 4, 9))
        f = hcb.Filtration([(cell, value // step) for cell, value in f], weights=f.weights)
        mode, route = rng.choice(list(MODES)), rng.choice([{"window": 1}, *ROUTES])
        found = certified.certified_pairing(f, 1, primes=[3], **MODES[mode], **route)
        assert shown(f, 1, found, mode) == shown(f, 1, reduction_pairing(matrices(f, 1)), mode)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if "designed" in kind])
def test_a_designed_weight_shows_if_the_weights_are_inverted_ignored_or_misplaced(kind):
    dim, telling = 2 if "degree 2" in kind else 1, 0
    for seed in range(2):
        f = KINDS[kind](Random(f"{seed} {kind}"))
        cells, own = list(f.weights), list(f.weights.values())
        wrong = [[1 / w for w in own], [1] * len(own), own[1:] + own[:1]]
        others = (hcb.Filtration(f, weights=dict(zip(cells, w, strict=True))) for w in wrong)
        telling += all(
            reduction_pairing(matrices(other, dim)) != reduction_pairing(matrices(f, dim)) for other in others
        )
    assert telling


@pytest.mark.parametrize("route", ROUTES)
def test_small_weights_that_are_not_their_own_inverses(route):
    for weight, pairs in ((Fraction(1, 2), {2: None, 3: 0}), (1, {2: 0, 3: None}), (2, {2: 0, 3: None})):
        assert certified.certified_pairing(coincidences.outlived_cell(weight), 1, **route) == pairs


@pytest.mark.parametrize("route", ROUTES)
def test_cells_whose_sides_do_not_meet_join_their_blocks(route, monkeypatch):
    """Loops a and b at two vertices, and a cell on a + b, which ends the older."""
    lower_every_threshold(monkeypatch.setattr)
    monkeypatch.setattr(costs, "GROUP", 1)
    f = hcb.from_boundary_matrices([[[0, 0], [0, 0]], [[1], [1]]], [[0, 0], [1, 2], [3]])
    assert certified.certified_pairing(f, 1, **route) == {0: 0, 1: None}


def after_a_loop(weight, edge_values=(1, 1, 1, 2), cell_value=3):
    """The cells of `outlived_cell`, after a loop that is apart from them and shifts their numbers by one."""
    return hcb.from_boundary_matrices(
        [[[0, 1, -1, 0, 0], [0, 0, 1, -1, -2], [0] * 5], [[0], [1], [1], [-1], [1]]],
        [[0, 0, 0], [0, *edge_values], [cell_value]],
        [None, [5, 1, 1, weight, 1], None],
    )


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("values", [((1, 1, 1, 2), 3), ((1, 1, 1, 1), 1)], ids=["in turn", "in one tie"])
def test_a_later_block_has_its_own_weights(route, values, monkeypatch):
    monkeypatch.setattr(costs, "SPLIT_ABOVE", 0)
    monkeypatch.setattr(costs, "GROUP", 1)
    for weight, endless in ((Fraction(1, 2), [0, 3]), (1, [0, 4]), (2, [0, 4])):
        pairs = certified.certified_pairing(after_a_loop(weight, *values), 1, **route)
        assert sorted(birth for birth, death in pairs.items() if death is None) == endless


def test_exact_elimination_takes_the_weight_of_each_cell():
    for weight in (Fraction(1, 2), 1, 2):
        f = after_a_loop(weight)
        bars = UnprovedBars(degree_of(f), {0: None, 3: None, 4: 0}, "all")
        assert bars.close_by_solving(bars.system(3, np.ones(5, bool))) == (weight == Fraction(1, 2))


def test_a_birth_in_a_tie_whose_coefficient_is_a_multiple_of_the_prime():
    """The cell is on 3a - b, so the harmonic cycle is a + 3b."""
    f = hcb.from_boundary_matrices([[[0, 0]], [[3], [-1]]], [[0], [1, 1], [1]])
    assert certified.certified_pairing(f, 1, primes=[3], window=1) == {1: None}


def tied_loops():
    """Loops a and b enter together. A cell on 3a + b ends a, and modulo 3 it ends b, with the same values."""
    return hcb.from_boundary_matrices([[[0, 0]], [[3], [1]]], [[0], [1, 1], [2]])


def test_the_front_drops_a_wrong_pairing_for_that_of_the_next_prime(monkeypatch):
    monkeypatch.setattr(certified, "_start_again", None)
    assert certified.certified_pairing(tied_loops(), 1, primes=[3], batch=9) == {0: 0, 1: None}


@pytest.fixture(params=["by the front", "by windows"])
def with_an_unlucky_prime(request, monkeypatch):
    def primes(inner):
        return chain([3], residues.usable_primes(inner))

    monkeypatch.setattr(certified, "usable_primes", primes)
    monkeypatch.setattr(rank_profile, "usable_primes", primes)
    monkeypatch.setattr(costs, "suits_the_front", lambda degree: request.param == "by the front")


def test_simplices_are_shown_only_if_they_were_proved(with_an_unlucky_prime, tmp_path):
    f = tied_loops()
    (finite,) = (bar for bar in hcb.harmonic_barcode(f, 1, "certified") if bar.death == 2)
    assert str(finite.birth_simplex) == "cell(1, 0)"
    hcb.write_filtration(f, path := tmp_path / "loops.txt")
    for options in (["--format", "table"], ["--format", "csv"], ["--json"]):
        ours, right = (run("barcode", path, "--method", m, *options).out for m in ("certified", "reduction"))
        assert ours.replace("certified", "reduction") == right


def test_a_bar_of_length_zero_is_proved_in_the_whole_pairing():
    """Both loops enter and die at one value, and modulo 3 their cells change places."""
    f = hcb.from_boundary_matrices([[[0, 0]], [[3, 1], [1, 0]]], [[0], [1, 1], [1, 1]])
    for route in ROUTES:
        assert certified.certified_pairing(f, 1, primes=[3], whole=True, **route) == {0: 0, 1: 1}


def test_cells_of_different_weights_are_not_merged():
    """The cycle is a + b. Its two cells are proposed as one unknown."""
    for weight, unknowns in ((1, 1), (2, 2)):
        matrices = [[[1, -1, 0]], [[0], [0], [1]]]
        f = hcb.from_boundary_matrices(matrices, [[0], [1, 1, 1], [2]], [None, [1, weight, 1], None])
        bars = UnprovedBars(degree_of(f), {1: None, 2: 0}, "all")
        merged = bars.merged(bars.system(1, np.ones(3, bool)), np.ones(3, int))
        assert len(merged.cells) == unknowns


def test_merged_cells_keep_their_signs():
    """The cycle of the two edges is a - b. As one unknown it has no equation left, and a + b has one."""
    f = hcb.from_boundary_matrices([[[1, 1, 0]], [[0], [0], [1]]], [[0], [1, 1, 1], [2]])
    bars = UnprovedBars(degree_of(f), {1: None, 2: 0}, "all")
    for groups, is_cycle in (([1, 1, 2], False), ([1, -1, 2], True)):
        merged = bars.merged(bars.system(1, np.ones(3, bool)), np.array(groups))
        assert bars.close_by_counting(merged, lambda system: []) == is_cycle


@pytest.mark.parametrize("sign", [1, -1])
def test_equations_count_once_only_if_they_are_the_same_up_to_sign(sign):
    """The one cycle is a + b - c. With c = b the equations are a = b and a = -b. With c = -b they agree."""
    for other in (1, -1):
        f = hcb.from_boundary_matrices([[[sign, -sign, 0], [other, 0, other]]], [[0, 0], [1, 1, 1]])
        bars = UnprovedBars(degree_of(f), {2: None}, "all")
        for groups, is_cycle in (([1, 2, 2], False), ([1, 2, -2], True)):
            merged = bars.merged(bars.system(2, np.ones(3, bool)), np.array(groups))
            assert bars.close_by_counting(merged, lambda system: []) == is_cycle


def one_window(f):
    ordinary = ordinary_pairing(f, 1)
    degree = windowed(f)
    basis = hstack(
        [degree.cocycles(-1, f.count(1))[0], degree.units(np.array(sorted(ordinary)))], format="csr"
    )
    return Stacked(degree.face_rows, degree.coboundaries, basis, weights=degree.weights)


def every_proposal(rng, cells, side, line):
    """The honest one, and others with every column apart, or in random groups, on random cells."""
    system, count = cells.system(side), len(cells.splits[side].weights)
    (honest,) = planning._proposals(cells, side, np.array([line]), [system])
    apart = 1 + np.arange(len(honest.groups))
    for groups in (honest.groups, apart, rng.integers(-4, 5, len(apart))):
        for support in (honest.support, np.ones(count, bool), rng.random(count) < 0.8, None):
            yield suspects.Proposal(line, groups, support)


@pytest.mark.parametrize("side", [suspects.COLUMNS, suspects.ROWS])
def test_no_proposal_closes_a_pivot_and_some_proposal_closes_the_line_before_it(side):
    matrix, rng = one_window(designed(Random(0), shuffled_image)), np.random.default_rng(0)
    profile = rank_profile.search(matrix, next(residues.usable_primes(64)))
    for pivot in zip(profile.pivots.tolist(), profile.rows.tolist(), strict=True):
        for back in (0, 1)[: 1 + (pivot[1 - side] > 0)]:
            place = np.array([pivot]).T
            place[1 - side] -= back
            cells = suspects.Suspects(place, matrix, profile)
            cells.close_as_proposed(side, list(every_proposal(rng, cells, side, pivot[side])))
            assert bool(cells) == (back == 0)


def test_weights_of_many_digits_need_no_fallback():
    rng = np.random.default_rng(0)
    for plain in (
        hcb.from_image(rng.random((2, 2, 2))),
        hcb.Filtration(hcb.rips_from_points(rng.random((9, 2)))),
    ):
        f = hcb.Filtration(plain, weights={cell: 10 ** rng.uniform(-3, 3) for cell in plain.simplices(1)})
        found = hcb.harmonic_barcode(f, 1, "certified")
        assert found.method == "certified" and found == hcb.harmonic_barcode(f, 1, "reduction")


def test_lifting_refuses_a_matrix_that_holds_only_the_residues_of_its_weights(monkeypatch):
    monkeypatch.setattr(rank_profile, "close_cheaply", lambda cells: None)
    with pytest.raises(residues.TooLargeForFloats):
        certified.certified_pairing(designed(Random(0), shuffled_image), 1, window=99, whole=True)


def test_a_mirrored_image_is_proved_by_the_front_alone(monkeypatch):
    """With cells too many to solve for, and no relation found by elimination."""
    half = np.random.default_rng(0).integers(0, 30, (14, 7))
    f = hcb.from_image(np.hstack([half, half[:, ::-1]]), "vertices")
    expected = certified.certified_pairing(f, 1, window=10**6)
    monkeypatch.setattr(certified, "_start_again", None)
    monkeypatch.setattr(UnprovedBars, "close_by_solving", lambda bars, system: False)
    monkeypatch.setattr(certified.proposals, "SMALL", 0)
    monkeypatch.setattr(certified.proposals, "MEDIUM", 0)
    found = certified.certified_pairing(f, 1, batch=50)
    assert shown(f, 1, found, "simplices") == shown(f, 1, expected, "simplices")


def test_windows_side_by_side_give_the_same_pairs(monkeypatch):
    """Whatever the number of cores is."""
    monkeypatch.setattr(threads, "_usual", ContextVar("threads", default=2))
    f = designed(Random(0), shuffled_image)
    assert certified.certified_pairing(f, 1, primes=[3], whole=True, window=2) == reduction_pairing(
        matrices(f, 1)
    )

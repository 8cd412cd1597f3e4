"""Bugs are planted in the engine, and a run must stop by itself: no answer is compared with another here."""

from dataclasses import replace
from fractions import Fraction as F
from random import Random

import numpy as np
import pytest
from flint import fmpq
from hard_inputs import KINDS, steady
from helpers import mixed, run
from test_bound import far_weights
from test_rounded import image, rounded_without_exact, weighted
from test_soundness import with_two_cofaces_exchanged

import exacthcb as hcb
from exacthcb.algebra.modular import band, carried, rank_profile, weights
from exacthcb.barcodes import bars, representatives
from exacthcb.barcodes.guards import betti, rounded_cycles
from exacthcb.barcodes.methods import certified, reduction, sweep
from exacthcb.barcodes.methods.certified import degree, windows
from exacthcb.barcodes.rounded import equations, harmonic_part
from exacthcb.topology import pairing, rounded_chain
from exacthcb.topology.filtration import facet_positions, matrices


def spoil(monkeypatch, owner, name, change):
    """The function's results pass through `change`."""
    usual = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given, **more: change(usual(*given, **more)))


def cloud(count=24):
    return hcb.rips_from_points(np.random.default_rng(0).random((count, 2)))


# The living bars


def first_death_lost(pairs):
    return pairs | {min(birth for birth, death in pairs.items() if death is not None): None}


@pytest.mark.parametrize(("method", "module"), [("reduction", reduction), ("sweep", sweep)])
@pytest.mark.parametrize(
    "change",
    [
        first_death_lost,
        lambda pairs: dict(list(pairs.items())[1:]),
        lambda pairs: {birth: death and death - 1 for birth, death in pairs.items()},
        lambda pairs: {birth - 1: death for birth, death in pairs.items()},
    ],
)
def test_a_bar_that_is_lost_or_moved(method, module, change, monkeypatch):
    spoil(monkeypatch, module, f"{method}_pairing", change)
    with pytest.raises(hcb.SelfCheckError, match="but the Betti number is"):
        hcb.harmonic_barcode(hcb.example("book"), 1, method)


@pytest.mark.parametrize("many", [0, 10**9])
def test_union_find_that_stops_early(many, monkeypatch):
    monkeypatch.setattr(betti, "_MANY_EDGES", many)
    usual = pairing.merge_components
    monkeypatch.setattr(pairing, "merge_components", lambda count, edges, rule: usual(count, edges[:4], rule))
    with pytest.raises(hcb.SelfCheckError, match="degree 0"):
        hcb.harmonic_barcode(hcb.example("book"), 0)


def test_both_counts_of_components_agree_with_the_ranks():
    """The last image has parallel edges."""
    for f in [*mixed(12), image(0, (5, 5)), image(0, (2, 3), periodic=True)]:
        vertices, edges = f.count(0), facet_positions(f, 1)
        joining = betti._joining_edges(vertices, edges)
        assert joining == betti._joining_edges_by_scipy(vertices, edges)
        for at in f.values:
            assert f.count(0, at) - sum(e < f.count(1, at) for e in joining) == hcb.betti_number(f, 0, at)


def test_the_command_says_so_and_writes_nothing(monkeypatch, tmp_path):
    spoil(monkeypatch, reduction, "reduction_pairing", first_death_lost)
    status, out, err = run("barcode", "--example", "book", "--dim", 1, "-o", tmp_path / "bars.json")
    assert (status, out) == (3, "") and not list(tmp_path.iterdir())
    assert "at 16, the number of living bars of degree 1 is 4, but the Betti number is 3" in err


# The windows


def rotated(window):
    """The same births and deaths, so the living bars are still right."""
    deaths = list(window.pairs.values())
    return window._replace(pairs=dict(zip(window.pairs, deaths[1:] + deaths[:1], strict=True)))


def off_by_one(matrix):
    matrix = matrix.copy()
    matrix.flat[-1:] += 1
    return matrix


def transposed_pivots(found):
    pivots = found.pivots.copy()
    pivots[-2:] = pivots[-2:][::-1]
    return found._replace(pivots=pivots)


WINDOW_BUGS = {
    "weights ignored": (windows, "Weights", lambda given: None),
    "weights inverted": (windows, "Weights", lambda given: weights.Weights([1 / w for w in given.exact])),
    "weights shifted": (windows, "Weights", lambda given: weights.Weights([fmpq(1), *given.exact[:-1]])),
    "weights misread": (certified, "matrices", lambda given: given._replace(lengths=given.lengths[::-1])),
    "signs dropped": (degree, "boundary_rows", abs),
    "a wrong solve": (band.BandSolver, "solve", off_by_one),
    "a wrong update": (rank_profile, "minus_product", off_by_one),
    "pivots exchanged": (rank_profile, "echelon", transposed_pivots),
    "deaths rotated": (windows, "_as_window", rotated),
}


@pytest.mark.parametrize("bug", WINDOW_BUGS)
def test_a_bug_in_a_window(bug, monkeypatch):
    """The proof is switched off too, since it would often refuse the prime."""
    f = KINDS["simplices, designed"](Random(3))
    f = hcb.Filtration(
        [*f, *((cell, 99) for cell in [(90,), (91,), (90, 91), (0, 90), (0, 91)])], weights=f.weights
    )
    monkeypatch.setattr(rank_profile, "prove", lambda *_: None)
    certified.certified_pairing(f, 1, window=10**6)
    spoil(monkeypatch, *WINDOW_BUGS[bug])
    with pytest.raises(hcb.SelfCheckError):
        certified.certified_pairing(hcb.Filtration(f), 1, window=10**6)


def test_a_bug_in_a_large_tie(monkeypatch):
    f = weighted(image(1, (6, 6), 3), Random(0).random)
    spoil(monkeypatch, *WINDOW_BUGS["weights inverted"])
    monkeypatch.setattr("exacthcb.barcodes.methods.certified.joining.solve_window", None)
    with pytest.raises(hcb.SelfCheckError):
        certified.certified_pairing(f, 1, window=1)


def test_a_wrong_carried_inverse(monkeypatch):
    spoil(monkeypatch, carried, "minus_product", off_by_one)
    with pytest.raises(hcb.SelfCheckError, match="no cycle"):
        certified.certified_pairing(steady(Random(1), 9, 1, lags=[0]), 1, window=2)


def test_cofaces_out_of_order_in_a_window_that_is_taken_for_steady(monkeypatch):
    """Its cycles then rest on other equations than those of the cofaces that have entered."""
    usual = windows.Windowed.last_faces.func
    monkeypatch.setattr(windows.Windowed, "last_faces", property(lambda degree: np.sort(usual(degree))))
    with pytest.raises(hcb.SelfCheckError, match="whose span is not its bar"):
        certified.certified_pairing(with_two_cofaces_exchanged(4), 1, window=3)


def test_a_search_that_shows_no_cycle(monkeypatch):
    spoil(monkeypatch, windows, "affordable_samples", lambda count: 0)
    with pytest.raises(hcb.SelfCheckError, match="has no cycle"):
        hcb.harmonic_barcode(cloud(), 1)


@pytest.mark.parametrize("weight", [3, F(1, 3), F(2, 9)])
def test_a_prime_that_divides_a_weight_or_a_coefficient_stops_no_right_run(weight):
    for seed in range(6):
        plain = KINDS["general cells"](Random(seed))
        rng = Random(seed)
        f = weighted(plain, lambda rng=rng: weight * rng.choice((1, 2, 3)))
        found = certified.certified_pairing(f, 1, primes=[3], whole=True, window=3)
        assert found == reduction.reduction_pairing(matrices(f, 1))


def test_a_positive_coface_may_have_any_coefficient():
    f = hcb.from_boundary_matrices([[[0, 0]], [[1, 10**30], [2, 2 * 10**30]]], [[0], [1, 2], [3, 4]])
    assert hcb.harmonic_barcode(f, 1, "certified").intervals() == [(1, 3), (2, np.inf)]


# The rounded cycles


def with_a_small_error(cycle):
    return cycle and replace(cycle, error=cycle.error / 1000)


def with_one_term_changed(cycle):
    cell = next(iter(cycle.chain.terms))
    return replace(cycle, chain=cycle.chain + hcb.Chain({cell: 9 * cycle.error}))


ROUNDING_BUGS = {
    "an error that is too small": (equations, "from_integers", with_a_small_error),
    "an error that is too large": (equations, "from_integers", lambda z: replace(z, error=100 * z.error)),
    "a wrong coefficient": (equations, "from_integers", with_one_term_changed),
    "a cycle of zeros": (equations, "from_integers", lambda z: replace(z, chain=hcb.Chain())),
    "residuals that cost nothing": (harmonic_part, "stiffness", lambda bound: bound * 10**80),
    "weights inverted": (harmonic_part, "_scaled_weights", lambda own: [min(own) / w for w in own]),
    "weights ignored": (harmonic_part, "_scaled_weights", lambda own: None),
}


@pytest.mark.parametrize("kind", [hcb.harmonic_barcode, hcb.basu_cox_barcode])
@pytest.mark.parametrize("bug", ROUNDING_BUGS)
def test_a_bug_in_a_rounded_cycle(kind, bug, monkeypatch):
    bar = kind(weighted(image(1, (6, 6), 30), Random(0).random), 1)[-1]
    rounded_without_exact(bar, 30)
    spoil(monkeypatch, *ROUNDING_BUGS[bug])
    with pytest.raises(hcb.SelfCheckError, match="rounded cycle"):
        rounded_without_exact(bar, 30)


def test_a_rounded_cycle_of_half_the_size(monkeypatch):
    """The coefficient 1 on the birth cell is far below the error, so the equations still hold."""
    bar = hcb.harmonic_barcode(far_weights(2), 1)[4]
    rounded_without_exact(bar, 2)
    spoil(monkeypatch, rounded_chain, "_nearest_integers", lambda own: [count // 2 for count in own])
    with pytest.raises(hcb.SelfCheckError, match="wrong scale"):
        rounded_without_exact(bar, 2)


def test_a_coface_that_is_left_out_of_the_equations(monkeypatch):
    bar = hcb.harmonic_barcode(image(1, (6, 6), 30), 1)[-1]
    spoil(
        monkeypatch,
        equations.ProvedBars,
        "cofaces",
        lambda own: own._replace(whole=own.whole[1:], nullity=own.nullity + 1),
    )
    with pytest.raises(hcb.SelfCheckError, match="has a product with the boundary of cube"):
        rounded_without_exact(bar, 15)


@pytest.mark.parametrize("kind", [hcb.harmonic_barcode, hcb.basu_cox_barcode, hcb.persistence_barcode])
def test_a_bug_in_rounding_an_exact_cycle(kind, monkeypatch):
    spoil(monkeypatch, bars, "round_chain", lambda z: replace(z, chain=z.chain * F(11, 10)))
    with pytest.raises(hcb.SelfCheckError, match="further from the exact one"):
        kind(hcb.example("book"), 1)[1].rounded_representative(3)


@pytest.mark.parametrize(
    ("wrong", "fault"),
    [
        (lambda own: own[0], "has a product with the boundary of"),
        (lambda own: own[2], "enters after its birth"),
        (lambda own: own[1] + hcb.Chain({(1, 2): 1}), "has a boundary on"),
    ],
)
def test_a_wrong_exact_cycle_is_seen_when_it_is_rounded(wrong, fault, monkeypatch):
    cycles = [bar.representative for bar in hcb.harmonic_barcode(hcb.example("book"), 1)]
    monkeypatch.setattr(representatives, "shortest_cycle", lambda *_: wrong(cycles))
    with pytest.raises(hcb.SelfCheckError, match=fault):
        hcb.harmonic_barcode(hcb.example("book"), 1)[1].rounded_representative(9)


def test_an_exact_cycle_must_be_ended_by_its_coface():
    """The bar [9, 16) of the book has the cycle ∂[1 2 3], and ends with the first triangle."""
    book, cycle = hcb.example("book"), hcb.RoundedChain(hcb.boundary([1, 2, 3]), F(0))
    rounded_cycles.check_rounded_cycle(book, 1, cycle, 3, 0, dies=True)
    hollow = hcb.Filtration([*book.until(9), *hcb.add_faces([([7, 8, 9], 10)])])
    with pytest.raises(hcb.SelfCheckError, match="should end it"):
        rounded_cycles.check_rounded_cycle(hollow, 1, cycle, 3, 0, dies=True)

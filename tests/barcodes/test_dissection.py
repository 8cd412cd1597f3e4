"""The search by dissection, its proof by corners, its guard, and the cells that are found late."""

import math
import multiprocessing
import os
from fractions import Fraction
from functools import partial
from random import Random

import numpy as np
import pytest
from barcodes.hard_inputs import (
    degree_of,
    designed,
    hard_inputs,
    lower_every_threshold,
    prefer_dissection,
    shown,
    shuffled_image,
)
from flint import fmpz_mat, nmod_mat
from helpers import library, run, torus_obj

import exacthcb as hcb
from exacthcb.algebra.modular.residues import centre
from exacthcb.barcodes import late_cells
from exacthcb.barcodes.guards.corner_cycles import CornerGuard
from exacthcb.barcodes.methods import certified
from exacthcb.barcodes.methods.certified import costs, joining, mirrors
from exacthcb.barcodes.methods.certified.degree import Degree
from exacthcb.barcodes.methods.certified.dissection import (
    corners,
    ranges,
    row_spaces,
    search,
    supports,
    systems,
)
from exacthcb.barcodes.methods.certified.dissection.problems import problems
from exacthcb.barcodes.methods.certified.relations import orientations
from exacthcb.barcodes.methods.reduction import reduction_pairing
from exacthcb.topology import pairing
from exacthcb.topology.filtration import matrices
from exacthcb.workers import Workers, run_tasks

ONE = Workers(1)


@pytest.fixture(autouse=True)
def small_sizes(monkeypatch):
    lower_every_threshold(monkeypatch.setattr)
    prefer_dissection(monkeypatch.setattr)
    monkeypatch.setattr(costs, "SPLIT_ABOVE", 10**6)


def image(seed, side=7, levels=9, **options):
    return hcb.from_image(np.random.default_rng(seed).integers(0, levels, (side, side + 1)), **options)


def weighted(seed, choices, side=5):
    rng, plain = Random(seed), image(seed, side)
    return hcb.Filtration(plain, weights={edge: rng.choice(choices) for edge in plain.simplices(1)})


def klein_bottle(seed, side=4):
    def vertex(i, j):
        return (i % side) * side + (j if i < side else -j) % side

    squares = [(i, j) for i in range(side) for j in range(side)]
    triangles = [
        (vertex(i, j), vertex(i + k, j + 1 - k), vertex(i + 1, j + 1)) for i, j in squares for k in (0, 1)
    ]
    rng = Random(seed)
    return hcb.Filtration(hcb.add_faces([(triangle, rng.randrange(6)) for triangle in triangles]))


def surfaces(seed):
    yield image(seed)
    yield hcb.from_image([[0, 0, 0], [0, 1, 0], [0, 0, 0]])  # a bar is born at the first level
    yield image(seed, 6, 3, pixels="vertices")
    yield image(seed, 5, periodic=True)
    yield weighted(seed, (1, 2, Fraction(1, 3)))
    yield weighted(seed, (0.7, 1.3, 1e-30))
    yield klein_bottle(seed)
    yield designed(Random(seed), partial(shuffled_image, ties=4))


def exact(f, proved="bars"):
    return shown(f, 1, reduction_pairing(matrices(f, 1)), proved)


def dissected(f, primes=(), cuts=(), workers=ONE, proved="bars"):
    """With one prime. None if the proof fails."""
    degree = degree_of(f)
    found = ranges.dissected_pairs(next(problems(f, 1, degree, proved != "bars", primes)), cuts, workers)
    return None if found is None else shown(f, 1, degree.in_filtration(found), proved)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "proved"), list(enumerate(["bars", "simplices"] * 2)))
def test_the_bars_of_surfaces_with_any_cuts(seed, proved):
    rng = Random(seed)
    for f in surfaces(seed):
        assert dissected(f, cuts=rng.sample(range(-1, 130), seed), proved=proved) == exact(f, proved)


def all_zero(random_cycles):
    """But for the search of one corner, in which all unknowns are tied."""
    return lambda search, *rest: random_cycles(search, *rest) * (not search.births.any())


@pytest.mark.slow
def test_a_coefficient_that_vanishes_by_chance_is_found_with_other_weights(monkeypatch):
    """Here every coefficient seems to vanish."""
    f = weighted(1, range(1, 10**6), side=7)
    monkeypatch.setattr(supports, "random_cycles", all_zero(supports.random_cycles))
    monkeypatch.setattr(CornerGuard, "confirm", lambda _: None)
    assert dissected(f, proved="simplices") == exact(f, "simplices")
    monkeypatch.setattr(supports.Supports, "_for_other_weights", lambda *_: False)
    assert dissected(f, proved="simplices") is None


def test_a_prime_that_divides_a_coefficient_is_no_fault_of_the_search():
    """Modulo 3 the first disc has no boundary, so the loop seems to outlive the second, which is positive."""
    f = hcb.from_boundary_matrices([[[0]], [[3, 1]]], [[0], [1], [2, 3]])
    assert dissected(f, [3]) is None and dissected(f, [5]) == exact(f)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_any_cells_and_any_degree(seed):
    for f in hard_inputs(seed):
        expected = hcb.harmonic_barcode(f, None, "reduction")
        assert hcb.harmonic_barcode(f, None, "certified", simplices=False).triples() == expected.triples()
        assert list(hcb.harmonic_barcode(f, None, "certified")) == list(expected)


@pytest.mark.slow
def test_the_proof_refuses_the_wrong_bars_of_small_primes(monkeypatch):
    given = [(f, q) for seed in range(8) for f in (image(seed), klein_bottle(seed)) for q in (2, 3, 13)]
    given += [(weighted(seed, (1, 2, 4)), 7) for seed in range(8)]
    for proved in ("bars", "simplices"):
        assert all(dissected(f, [q], proved=proved) in (None, exact(f, proved)) for f, q in given)
    monkeypatch.setattr(corners.Graphs, "lower_bound", lambda *_: math.inf)
    assert sum(dissected(f, [q]) not in (None, exact(f)) for f, q in given) > 10


def true_dimension(f, born, until):
    """By one exact rank."""
    count, weights = (
        f.count(1, f.value_at(born)),
        [Fraction(f.weights.get(edge, 1)) for edge in f.simplices(1)],
    )
    rows = [row[:count] for row in hcb.boundary_matrix(f, 1).tolist()]
    for rim in list(zip(*hcb.boundary_matrix(f, 2).tolist(), strict=True))[: f.count(2, f.value_at(until))]:
        row = [x / w for x, w in zip(rim, weights, strict=True)][:count]
        rows.append([x * math.lcm(*(y.denominator for y in row)) for x in row])
    return count - fmpz_mat([list(map(int, row)) for row in rows]).rank()


@pytest.mark.slow
def test_no_proposal_gives_a_bound_above_the_dimension():
    rng, tight = np.random.default_rng(0), 0
    for f in [*surfaces(0), *hard_inputs(0)[:3]]:
        degree = degree_of(f)
        count, signs = len(degree.levels), orientations(degree) < 0
        for _ in range(12):
            graphs = corners.Graphs(degree, signs ^ (rng.random(len(signs)) < rng.choice([0, 0.1])))
            corner = corners.Corner(*sorted(rng.integers(0, len(f.values), 2).tolist()))
            dimension, every = true_dimension(f, *corner), np.ones(count, bool)
            bound = graphs.lower_bound(corner, rng.random(count) < 0.95, rng.random(count) < rng.random())
            assert bound <= dimension == graphs.lower_bound(corner, every, every)
            tight += bound == dimension > 0
    assert tight > 5


def test_reduced_rows_are_those_of_flint_and_each_pivot_is_new_with_its_row():
    rng = np.random.default_rng(0)
    for height, width, q in ((1, 5, 3), (7, 9, 3), (12, 6, 5), (9, 30, 2097143)):
        for _ in range(10):
            matrix = rng.integers(0, q, (height, width)) * (rng.random((height, width)) < 0.3)
            rows = centre(matrix.astype(float), q)
            pivots = row_spaces.reduce_rows(rows, q)
            for count in range(1, height + 1):
                expected, rank = nmod_mat(matrix[:count].tolist(), q).rref()
                expected = np.array([list(map(int, row)) for row in expected.tolist()])[:rank]
                assert set(pivots[:count]) - {row_spaces.NONE} == set((expected != 0).argmax(axis=1))
            assert np.array_equal(rows[np.argsort(pivots)][height - rank :] % q, expected)
            assert not rows[pivots == row_spaces.NONE].any()


def test_a_large_block_goes_in_several_steps(monkeypatch):
    monkeypatch.setattr(search, "LONGEST_SUM", 2)
    assert dissected(image(0)) == exact(image(0))


def after(function, change):
    return lambda *given: change(function(*given))


def any_entry_may_pivot(entries):
    return entries._replace(
        may_pivot=entries.may_pivot | (entries.rows % 5 == 0) & (entries.columns % 3 == 0)
    )


BUGS = {
    "a late pivot": (systems, "entries_of", any_entry_may_pivot),
    "a wrong inverse": (systems, "_inverses", abs),
    "an equation is lost": (
        systems,
        "without_implied",
        lambda b: systems.Block(b.levels[1:], b.unknowns, b.entries[:, 1:].copy()),
    ),
    "the levels of a block are mixed": (systems, "stacked", lambda b: b._replace(levels=b.levels[::-1])),
    "blocks are miscounted": (systems, "uses_by_blocks", lambda uses: np.minimum(uses, 1)),
    "the weights are ignored": (Degree, "products_modulo", lambda m: m.sign()),
}


@pytest.mark.slow
@pytest.mark.parametrize("bug", BUGS)
def test_a_bug_in_the_search_gives_no_wrong_bars(bug, monkeypatch):
    given = [
        (f, hcb.harmonic_barcode(f, 1, "reduction").triples())
        for k in range(5)
        for f in (image(k), weighted(k, (1, 2, 5)))
    ]
    owner, name, change = BUGS[bug]
    monkeypatch.setattr(owner, name, after(getattr(owner, name), change))
    monkeypatch.setattr(search.ordering, "is_tall", lambda block: len(block.levels) > 0)
    monkeypatch.setattr(certified, "_start_again", lambda *_: int("the proof has refused"))
    if bug == "a late pivot":
        monkeypatch.setattr(search.ordering, "_MOST_FILL", 20)
    stopped = 0
    for f, expected in given:
        try:
            assert hcb.harmonic_barcode(f, 1, "certified", simplices=False).triples() == expected
        except (hcb.SelfCheckError, IndexError, ValueError):
            stopped += 1
    assert stopped


def test_a_bug_in_the_front_is_stopped(monkeypatch):
    f = weighted(0, (1, 2, 5))
    monkeypatch.setattr(Degree, "products_modulo", after(Degree.products_modulo, lambda m: m.sign()))
    monkeypatch.setattr(certified.UnprovedBars, "__init__", lambda self, *_: setattr(self, "left", set()))
    with pytest.raises(hcb.SelfCheckError):
        certified.certified_pairing(f, 1, batch=5)


@pytest.fixture
def cells_are_late(monkeypatch):
    monkeypatch.setattr(late_cells, "LARGE", 0)
    monkeypatch.setattr(certified, "seconds_for_cells", lambda *_: math.inf)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.slow)])
def test_late_cells_and_their_cycles_are_the_usual_ones(seed, cells_are_late):
    for f in [*surfaces(seed), image(seed, 13, 6)]:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(costs, "DISSECT_FROM", math.inf)
            expected, limits = hcb.harmonic_barcode(f, 1), hcb.Limits()
        bare = late_cells.barcode_with_late_cells(f, 1, 3, limits, ONE)
        places = Random(seed).sample(range(len(bare)), min(3, len(bare)))
        found = late_cells.with_cells(f, bare, [bare[k] for k in places], limits, ONE)
        assert found.triples() == expected.triples() and not any(bar.birth_simplex for bar in bare)
        for k in places:
            assert found[k] == expected[k]
            assert found[k].rounded_representative(9) == expected[k].rounded_representative(9)


@pytest.mark.slow
def test_the_commands_give_the_same_with_late_cells(tmp_path, monkeypatch):
    np.save(tmp_path / "a.npy", np.random.default_rng(0).integers(0, 60, (9, 9)))
    given = [tmp_path / "a.npy", "--input-format", "image", "--dim", 1]
    commands = [["barcode", "--longest", 3, "--digits", 5], ["barcode", "--bar", 2, "--json"], ["explain"]]
    expected, table = [run(*command, *given).out for command in commands], run("barcode", *given).out
    monkeypatch.setattr(late_cells, "LARGE", 0)
    monkeypatch.setattr(hcb.teaching.explaining, "LARGE", 0)
    monkeypatch.setattr(certified, "seconds_for_cells", lambda *_: math.inf)
    assert [run(*command, *given).out for command in commands] == expected and all(expected)
    assert run("plot", *given, "--what", "representative", "-o", tmp_path / "a.png").status == 0
    bare = run("barcode", *given).out
    assert "cells are left out" in bare and "cube" not in bare and bare.count("\n") == table.count("\n") + 1


def test_a_vast_image_is_refused_before_any_boundary_is_made(monkeypatch):
    f = image(0, 280, 256)
    monkeypatch.setattr(pairing, "facet_positions", lambda *_: pytest.fail("it went on"))
    for simplices in (True, False):
        with pytest.raises(hcb.LimitError, match="an image of"):
            hcb.harmonic_barcode(f, limits=hcb.Limits(max_memory=200_000_000), simplices=simplices)


def test_a_mesh_with_ties(monkeypatch):
    mesh = hcb.parse_filtration(torus_obj(8, 5), vertex_values="y")
    f = hcb.Filtration((cell, round(2 * value)) for cell, value in mesh)
    assert dissected(f) == exact(f)


def dies_once(marker, work, task):
    if not os.path.exists(marker):
        open(marker, "w").close()
        os._exit(1)
    return work(task)


def with_a_loss(marker, work, *rest):
    return run_tasks(partial(dies_once, str(marker), work), *rest)


@pytest.mark.slow
def test_any_workers_give_the_same_bars_and_one_may_be_lost(tmp_path, monkeypatch):
    """The photograph goes by ranges of levels, and the volume by windows."""
    LocalCluster = library("distributed").LocalCluster

    monkeypatch.setattr(costs, "_WORTH_WORKERS", 1e-40)
    monkeypatch.syspath_prepend(os.path.dirname(os.path.dirname(__file__)))
    volume = hcb.from_image(np.random.default_rng(0).random((4, 4, 4)))
    volume = hcb.Filtration(volume, weights=dict.fromkeys(volume.simplices(1)[::3], 0.7))
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        for f, route, most_branches in ((image(0, 9), ranges, 500), (volume, joining, 0)):
            expected, marker = list(hcb.harmonic_barcode(f, 1, "reduction")), tmp_path / route.__name__
            monkeypatch.setattr(costs, "_MOST_BRANCHES", most_branches)
            monkeypatch.setattr(costs, "front_instead", lambda *_: None)
            assert list(hcb.harmonic_barcode(f, 1, jobs=2)) == expected
            monkeypatch.setattr(route, "run_tasks", partial(with_a_loss, marker))
            assert list(hcb.harmonic_barcode(f, 1, scheduler=cluster.scheduler_address)) == expected
            assert marker.exists()


def bars_with_two_jobs(f):
    return hcb.harmonic_barcode(f, 1, jobs=2).triples()


@pytest.mark.slow
@pytest.mark.filterwarnings("error::UserWarning")
def test_a_worker_of_multiprocessing_searches_by_itself(monkeypatch):
    monkeypatch.setattr(costs, "_WORTH_WORKERS", 1e-40)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(bars_with_two_jobs, [image(0, 9)]) == bars_with_two_jobs(image(0, 9))


def mirrored(seed):
    """An image or a volume with some mirrors, which pass between pixels or through them."""
    rng = np.random.default_rng(seed)
    pixels = rng.integers(0, 7, rng.integers(2, 5, 2) if seed % 4 else (2, 2, 3)).astype(float)
    pixels[pixels == 6] = math.inf if seed % 3 == 0 else 6
    axes = sorted(rng.permutation(pixels.ndim)[: rng.integers(1, pixels.ndim + 1)].tolist())
    for axis in axes:
        other = np.flip(pixels, axis).take(range(rng.integers(2), pixels.shape[axis]), axis)
        pixels = np.concatenate([pixels, other], axis)
    return hcb.from_image(pixels, ("top", "vertices")[seed // 4 % 2]), axes


@pytest.mark.parametrize("seed", range(24))
def test_the_halves_of_a_mirror_image_have_its_bars(seed):
    f, axes = mirrored(seed)
    assert set(axes) <= set(mirrors.mirror_axes(f))
    found = hcb.harmonic_barcode(f, method="certified", simplices=False)
    assert found.triples() == hcb.harmonic_barcode(f, method="reduction").triples()


@pytest.mark.parametrize("seed", [1, 2, 3, 5, 6, 7])
def test_the_halves_of_a_mirror_image_have_its_spectrum(seed):
    """A wrong weight seldom changes a bar, but it always changes the Laplacian."""
    (f, axes), parts = mirrored(seed), []
    mirrors.pairs_by_parts(f, 1, axes, lambda part: parts.append(part) or {}, hcb.Limits())
    polynomials = [hcb.laplacian(own, 1).flint.charpoly() for own in (f, *parts)]
    assert polynomials[0] == math.prod(polynomials[1:])


def test_what_is_nearly_a_mirror_image_is_not_halved():
    pixels = np.array([[1, 2, 2, 1], [3, 0, 0, 3]])
    assert mirrors.mirror_axes(hcb.from_image(pixels)) == [1]
    assert mirrors.mirror_axes(hcb.from_image(pixels, periodic=True)) == []
    assert mirrors.mirror_axes(hcb.Filtration(hcb.from_image(pixels), weights={"cube(0..1, 0)": 2})) == []
    pixels[1, 3] = 4
    assert mirrors.mirror_axes(hcb.from_image(pixels)) == []

"""The shared cases, and properties of the barcodes in degrees 0 to 3."""

import json
import math
import random
from fractions import Fraction as F
from itertools import permutations

import gudhi
import gudhi.hera
import networkx as nx
import numpy as np
import pytest
from helpers import CASES, mixed, run, shared
from hypothesis import given
from hypothesis import strategies as st

import exacthcb as hcb
from exacthcb.barcodes.distance.matching import largest_matching
from exacthcb.sampling import generators, strategies
from exacthcb.sampling.samples import with_decimal_values

INDEX = json.loads((CASES / "index.json").read_text())
SAMPLE = mixed(28)


@pytest.mark.parametrize("case", INDEX, ids=lambda case: case["name"])
def test_case(case):
    path = shared(case["input"][7:]) if case["input"].startswith("shared:") else CASES / case["input"]
    expected = sorted(line for line in (CASES / case["bars"]).read_text().splitlines() if line[0] != "#")
    small = ("definition", "paper", "reduction") if case["simplices"] < 100 else ()
    for method in ("auto", "certified", *small):
        dims = [f"--dim={dim}" for dim in case["dims"]]
        document = json.loads(run("barcode", path, *case["flags"], *dims, "--method", method, "--json").out)
        assert sorted(f"{bar['dim']} {bar['birth']} {bar['death']}" for bar in document["bars"]) == expected
        assert document["input"]["simplices"] >= case["simplices"] and method in ("auto", document["method"])


def test_the_sample_has_finite_bars_in_every_degree():
    assert {bar.dim for f in SAMPLE for bar in hcb.harmonic_barcode(f) if bar.death_simplex} == {0, 1, 2, 3}


@pytest.mark.parametrize("f", SAMPLE)
def test_the_methods_agree(f):
    barcodes = [
        hcb.harmonic_barcode(f, method=m) for m in ("definition", "paper", "reduction", "certified", "auto")
    ]
    assert all(barcode == barcodes[0] for barcode in barcodes)


@given(strategies.filtrations(), st.randoms())
def test_relabelling_changes_no_bar(f, rng):
    labels = rng.sample([*range(20), *"abcdefgh"], len(f.vertices))
    rename = dict(zip(f.vertices, labels, strict=True))
    moved = hcb.Filtration([([rename[v] for v in s], value) for s, value in f], max_degree=f.max_degree)
    assert hcb.harmonic_barcode(moved).triples() == hcb.harmonic_barcode(f).triples()


@pytest.mark.parametrize("f", SAMPLE)
def test_a_representative_is_the_shortest_cycle_with_its_span(f):
    order = f.simplices()
    for bar in hcb.harmonic_barcode(f):
        z = bar.representative
        assert hcb.span(f, z) == bar.span and z[bar.birth_simplex] == 1
        assert max(z.support, key=order.index) == bar.birth_simplex
        # Shortest means orthogonal to every other choice's difference from it.
        stepwise = hcb.Filtration([(simplex, i) for i, simplex in enumerate(order)])
        death = order.index(bar.death_simplex) if bar.death_simplex else len(order)
        others = hcb.surviving_cycles(stepwise, bar.dim, order.index(bar.birth_simplex) - 1, death - 1)
        assert hcb.span(stepwise, z).death >= death and all(z @ other == 0 for other in others.basis)


@pytest.mark.parametrize("f", SAMPLE)
def test_the_ordinary_barcode_is_heras(f):
    f = with_decimal_values(f)
    theirs = hcb.to_gudhi(f).persistence(homology_coeff_field=11, persistence_dim_max=True)
    ours = hcb.persistence_barcode(f)
    assert sorted(hcb.to_gudhi_list(ours)) == sorted(theirs)
    assert all(hcb.class_span(f, bar.representative) == bar.span for bar in ours.longest(3))


def test_the_projective_plane_has_no_rational_class():
    f = hcb.lower_star(generators.PROJECTIVE_PLANE, [0] * 6)
    assert hcb.persistence_barcode(f).triples() == hcb.harmonic_barcode(f).triples() == [(0, 0, math.inf)]
    assert len(hcb.to_gudhi(f).persistence(homology_coeff_field=2, persistence_dim_max=True)) == 3


@pytest.mark.parametrize("f", SAMPLE[:14])
def test_first_attempt_pieces_are_a_harmonic_basis_at_every_time(f):
    pieces = hcb.subordinate_barcode(f)
    for dim in f.degrees():
        for t in f.values[::3]:
            alive = [bar.representative for bar in pieces.in_degree(dim) if bar.birth <= t < bar.death]
            assert len(alive) == hcb.betti_number(f, dim, t)
            assert hcb.ChainSpace.spanned_by(alive) == hcb.harmonic_space(f, dim, t)


def test_one_representative_does_not_cost_the_others():
    bars = hcb.harmonic_barcode(hcb.example("book"), 1)
    assert bars.longest(2).intervals() == [(9, 16), (11, 18)] and bars.longest(1)[0].representative
    assert [isinstance(bar.cycle, hcb.Chain) for bar in bars] == [True, False, False, False]


def test_the_slow_methods_refuse_what_is_far_beyond_them():
    f = hcb.read_filtration(CASES / "square-70.csv", threshold=370000)
    for method in ("definition", "paper"):
        with pytest.raises(hcb.LimitError, match=f"far beyond the method '{method}'.*method=.auto"):
            hcb.harmonic_barcode(f, 1, method)
    assert hcb.harmonic_barcode(f).methods == {0: "union-find", 1: "certified"}


def random_diagram(rng, size, top):
    return [(b, b + rng.randint(1, top)) for b in (rng.randint(0, top) for _ in range(size))]


@pytest.mark.parametrize("seed", range(30))
def test_the_bottleneck_distance_is_gudhis(seed):
    rng = random.Random(seed)
    size, top = rng.choice((3, 10, 150)), rng.choice((6, 1000))
    a, b = ([*random_diagram(rng, rng.randint(0, size), top), (rng.randint(0, 3), math.inf)] for _ in "ab")
    matching = hcb.bottleneck_matching(a, b)
    assert matching.distance == gudhi.hera.bottleneck_distance(
        np.array(a, float).reshape(-1, 2), np.array(b, float).reshape(-1, 2), delta=0
    )
    for side, bars in enumerate((a, b)):
        assert sorted(pair[side].span for pair in matching.pairs if pair[side]) == sorted(bars)


@pytest.mark.parametrize("seed", range(10))
def test_the_distance_between_roots_is_the_best_of_all_matchings(seed):
    rng = random.Random(seed)
    a, b = ([(hcb.sqrt(x), hcb.sqrt(y)) for x, y in random_diagram(rng, n, 30)] for n in (2, 3))

    def cost(p, q):
        if p and q:
            return max(abs(p[0] - q[0]), abs(p[1] - q[1]))
        return ((p or q)[1] - (p or q)[0]) / 2 if p or q else 0

    best = min(max(map(cost, [*a, None, None, None], order)) for order in permutations([*b, None, None]))
    assert hcb.bottleneck_distance(a, b) == best


@pytest.mark.parametrize("seed", range(40))
def test_the_matching_is_as_large_as_networkxs(seed):
    rng = random.Random(seed)
    size = rng.randint(1, 40)
    edges = {(rng.randrange(size), rng.randrange(size)) for _ in range(rng.randint(1, 3 * size))}
    ours = largest_matching({i: sum(1 << j for row, j in edges if row == i) for i in range(size)})
    assert set(ours.items()) <= edges and len(set(ours.values())) == len(ours)
    assert len(ours) == len(nx.max_weight_matching(nx.Graph((i, -1 - j) for i, j in edges)))
    neighbours = {i: sum(1 << j for row, j in edges if row == i) for i in range(size)}
    earlier = dict(enumerate(rng.sample(range(size), size)))
    assert len(largest_matching(neighbours, earlier)) == len(ours)
    assert len(largest_matching({i: neighbours[i] for i in ours}, earlier, all_or_none=True)) == len(ours)


def test_distances_by_hand():
    tiny = F(1, 10**60)
    assert hcb.bottleneck_distance([(0, 1), (tiny, 1)], [(3 * tiny, 1), (tiny, 1 + tiny)]) == 2 * tiny
    assert hcb.bottleneck_distance([(0, math.inf)], []) == math.inf
    small, large = (hcb.harmonic_barcode(hcb.rips_from_points([(0, 0), (10, y)])) for y in (1, 2))
    assert hcb.bottleneck_distance(small, large) == hcb.sqrt(104) - hcb.sqrt(101)


def test_endless_bars_are_matched_in_order_of_birth():
    assert hcb.bottleneck_distance([(9, math.inf), (0, math.inf)], [(1, math.inf), (8, math.inf)]) == 1


def test_a_degree_that_was_not_computed_is_not_empty():
    book, edge = hcb.example("book"), hcb.Filtration(hcb.add_faces([([0, 1], 0)]))
    low, high = (hcb.harmonic_barcode(book, dim) for dim in (0, 1))
    for arguments in ((low, high), (low, low, 1), (high, [(0, 1)], 0)):
        with pytest.raises(hcb.InputError, match="was not computed"):
            hcb.bottleneck_distance(*arguments)
    # Above the dimension of a whole complex there is surely no bar. The longest, [9, 16), goes to the
    # diagonal.
    assert hcb.bottleneck_distance(hcb.harmonic_barcode(book), hcb.harmonic_barcode(edge), [1, 2]) == F(7, 2)

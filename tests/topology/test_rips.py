"""A Rips filtration builds only what a question needs, and answers as the whole complex does."""

import pickle
import random
from itertools import combinations, product

import pytest

import exacthcb as hcb
from exacthcb.topology.pairing import negative_simplices
from exacthcb.topology.rips import graph

FEW = hcb.Limits(max_simplices=6000)
CLOUD = [(random.Random(i).randrange(1000), random.Random(-i - 1).randrange(1000) + i) for i in range(60)]


def metric(seed):
    """Few different lengths, so that ties abound; some are 0, some never enter, and labels are shuffled."""
    rng = random.Random(seed)
    size, top = rng.randint(5, 10), rng.choice((2, 3, 6, 1000))
    lengths = [*range(seed % 2, top + 1), *["inf"] * (seed % 3 == 0)]
    rows = [[rng.choice(lengths) for _ in range(i)] for i in range(size)]
    labels = rng.sample([*range(20), *"abc"], size) if seed % 4 == 0 else None
    return hcb.rips_from_distances(rows, rng.choice((None, top - 1)), 3, labels=labels)


def by_hand(rips):
    """Every clique, from the edges alone."""
    length = {edge: rips.value(edge) for edge in rips.simplices(1)}
    cliques = (c for k in range(2, rips.max_degree + 3) for c in combinations(rips.vertices, k))
    entries = [
        (c, max(map(length.get, combinations(c, 2))))
        for c in cliques
        if length.keys() >= set(combinations(c, 2))
    ]
    return hcb.Filtration([*(([v], 0) for v in rips.vertices), *entries], max_degree=rips.max_degree)


CUBE = hcb.rips_from_points(list(product((0, 1), repeat=3)), max_degree=3)
OCTAHEDRON = hcb.rips_from_points(
    [(3, 0, 0), (-3, 0, 0), (0, 4, 0), (0, -4, 0), (0, 0, 4), (0, 0, -3), (1, 1, 3)], None, 2
)


@pytest.mark.parametrize("rips", [*map(metric, range(60)), CUBE, OCTAHEDRON])
def test_the_thinned_complex_gives_the_whole_ones_pairs_and_cycles(rips):
    whole = by_hand(rips)
    for barcode in (hcb.harmonic_barcode, hcb.persistence_barcode, hcb.basu_cox_barcode):
        ours, theirs = barcode(rips), barcode(whole)
        assert ours == theirs and [b.representative for b in ours] == [b.representative for b in theirs]
    for dim in rips.degrees():
        negative = [whole.simplices(dim + 1)[i] for i in negative_simplices(whole, dim + 1)]
        kept = list(rips.thinned(dim).simplices(dim + 1))
        assert kept == negative[: len(kept)]
    assert len(rips) == len(whole) and rips == whole and list(rips) == list(whole)
    assert rips.until(2) == whole.until(2) and pickle.loads(pickle.dumps(rips)) == whole


def test_without_bit_sets_the_whole_complex_serves(monkeypatch):
    monkeypatch.setattr(graph, "BIT_SETS_UP_TO", 0)
    assert hcb.harmonic_barcode(metric(1)) == hcb.harmonic_barcode(by_hand(metric(1)))
    assert len(metric(3)) == len(by_hand(metric(3)))


def test_the_limit_counts_what_is_built():
    rips = hcb.rips_from_points(CLOUD, limits=FEW)
    bars = hcb.harmonic_barcode(rips)
    longest = bars.longest(1)[-1]
    assert len(rips) == 60 + 1770 + 34220 and hcb.span(rips, longest.representative) == longest.span
    assert hcb.is_harmonic(rips, longest.representative, longest.birth) and longest.death_simplex in rips
    assert hcb.validate.check(rips, hcb.to_gudhi_list(bars)).verdict == "agree"
    assert hcb.persistence_barcode(rips) and hcb.teaching.plot_representative(rips, longest).get_title()
    with pytest.raises(hcb.LimitError, match=r"36,050 simplices.*`threshold`"):
        rips.simplices(2)
    with pytest.raises(hcb.LimitError, match="1,830 vertices and edges"):
        hcb.rips_from_points(CLOUD, limits=hcb.Limits(max_simplices=1829))

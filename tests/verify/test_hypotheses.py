"""The generators make what they name, reach each hypothesis, and keep a counterexample in its class."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction as F
from itertools import combinations
from random import Random

import gudhi
import pytest

import exacthcb as hcb
from exacthcb.sampling import generators, interleavings
from exacthcb.verify import check_conjecture, search


def test_the_shear_of_one_edge_breaks_the_box():
    edges = [((1, 2), 0), ((2, 3), 0), ((1, 3), 0), ((1, 4), 0), ((3, 4), 0)]
    f, edge, rim = (
        hcb.Filtration(hcb.add_faces([*edges, ((1, 3, 4), 10)])),
        hcb.Chain({(1, 2): 1}),
        hcb.boundary([1, 3, 4]),
    )
    maps = hcb.Interleaving(f, f, 1, {(1, 2): edge + rim}, {(1, 2): edge - rim})
    z = hcb.harmonic_space(f, 1).basis[0]
    assert maps.is_interleaving() and not maps.is_harmonic_preserving()
    assert (str(hcb.span(f, z)), str(hcb.span(f, maps.phi(z)))) == ("[0, inf)", "[0, 10)")


@pytest.mark.parametrize("kind", interleavings.KINDS)
def test_each_kind_of_map_is_an_interleaving(kind):
    found = Counter()
    for seed in range(25):
        f, g = generators.pair_within(seed)
        if maps := interleavings.KINDS[kind](Random(seed), f, g, F(1, 4)):
            assert list(maps.faults()) == []
            assert (set(maps.second.simplices()) != set(f.simplices())) == (
                kind == "collapse"
            ) or kind == "relabelling"
            found[maps.is_harmonic_preserving()] += 1
    assert found[True]
    if kind != "coface shear":  # which is made to preserve, and seldom fails to
        assert bool(found[False]) == (kind not in ("inclusion", "relabelling"))


def test_random_search_alone_shows_that_the_box_lemma_needs_its_hypothesis():
    report = search(["box-lemma", replace(hcb.verify.claim("box-lemma-any-interleaving"), known=list)], 8)
    assert [result.verdict for result in report.results] == ["holds", "refuted"]
    assert "harmonic-preserving" in str(report) and any(no for _, no in report.interleavings.values())


def has_torsion(f):
    def bars(prime):
        return sorted(hcb.to_gudhi(f).persistence(prime, persistence_dim_max=True))

    return bars(2) != bars(11)


def is_gudhis_rips(f):
    tree = gudhi.SimplexTree()
    for simplex, value in f:
        if len(simplex) <= 2:
            tree.insert(simplex, float(value))
    tree.expansion(2)
    lengths = [f.value(vertex) for vertex in f.vertices]
    return (
        f.max_degree == 1
        and not any(lengths)
        and dict(hcb.from_gudhi(tree)) == {s: F(float(t)) for s, t in f}
    )


def is_cloud(f):
    points = f.coordinates
    squares = {
        (u, v): sum((a - b) ** 2 for a, b in zip(points[u], points[v], strict=True))
        for u, v in combinations(points, 2)
    }
    return is_gudhis_rips(f) and all(f.value(edge) == hcb.sqrt(square) for edge, square in squares.items())


def is_lower_star(f):
    return all(value == max(f.value(vertex) for vertex in simplex) for simplex, value in f)


CLASSES = {
    generators.simplexwise: lambda f: len(f.values) == len(f),
    generators.lower_star: is_lower_star,
    generators.cones: is_lower_star,
    generators.rips: is_gudhis_rips,
    generators.point_cloud: is_cloud,
}
OTHERS = {
    generators.heavy_ties: lambda f: 2 * sum(n for n in Counter(dict(f).values()).values() if n > 1) > len(f),
    generators.higher_degrees: lambda f: any(bar.dim >= 2 for bar in hcb.harmonic_barcode(f)),
    generators.torsion: has_torsion,
}


@pytest.mark.parametrize("generator", CLASSES | OTHERS, ids=lambda generator: generator.__name__)
def test_a_generator_makes_what_it_names(generator):
    assert all((CLASSES | OTHERS)[generator](generator(seed)) for seed in range(40))


@pytest.mark.parametrize("generator", CLASSES, ids=lambda generator: generator.__name__)
def test_partners_and_shrunk_examples_stay_in_the_class(generator):
    def no_triangle(f, g):
        assert CLASSES[generator](f) and CLASSES[generator](g), "left the class"
        return f.dimension < 2 or f == g

    example = check_conjecture(no_triangle, 4, generator=generator).counterexample
    assert (
        example.reason == "the conjecture is false here"
        and len(example.filtration) == len(example.other) == 7
    )


def test_no_rips_complex_on_five_points_has_a_void():
    def no_void(f):
        return all(bar.dim < 2 for bar in hcb.harmonic_barcode(f))

    assert check_conjecture(no_void, 24, generator=lambda rng: generators.rips(rng, 5)).verdict == "holds"


def test_a_cloud_shrinks_to_four_points():
    result = check_conjecture(lambda f: not hcb.harmonic_barcode(f, 1), 40, generator=generators.point_cloud)
    assert len(result.counterexample.filtration.coordinates) == 4


@pytest.mark.slow
def test_harmonic_barcodes_can_be_further_apart_than_the_ordinary_ones():
    def never_further(f, g):
        harmonic, ordinary = (
            hcb.bottleneck_distance(kind(f), kind(g))
            for kind in (hcb.harmonic_barcode, hcb.persistence_barcode)
        )
        return harmonic <= ordinary

    example = check_conjecture(never_further).counterexample
    assert not never_further(example.filtration, example.other) and len(example.filtration) < 12


def test_the_sweep_gives_the_bars_of_the_paper():
    assert hcb.harmonic_barcode(hcb.example("book"), 1, "sweep").intervals() == [
        (9, 16),
        (11, 18),
        (13, 17),
        (15, 19),
    ]

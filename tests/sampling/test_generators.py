"""The generators of filtrations, and the enumeration of all small ones."""

from itertools import combinations, permutations
from random import Random

import exacthcb as hcb
from exacthcb import verify
from exacthcb.sampling.choices import Chooser
from exacthcb.verify import generators


def test_the_generators_reach_the_hard_cases():
    coverage = verify.search([], 300).coverage
    assert set(coverage) == {*generators.FAMILIES, "cones", "point-cloud", "weighted", "cubical"}
    assert all(family.differ_above_degree_0 >= 2 for family in coverage.values())
    for seed in range(20):
        f, g = generators.pair_within(seed, "1/3")
        assert 3 * hcb.sup_distance(f, g) <= 1
        assert generators.is_lower_star(generators.nearby(seed, generators.lower_star(seed)))
        assert len(generators.simplexwise(seed).values) == len(generators.simplexwise(seed))


def test_the_enumeration_has_one_filtration_from_each_relabelling():
    def extensions(order):
        yield order
        options = (s for k in (1, 2, 3) for s in combinations(range(5), k) if s not in order)
        for s in options if len(order) < 5 else ():
            if len(s) == 1 or all(face in order for face in combinations(s, len(s) - 1)):
                yield from extensions((*order, s))

    def canonical(order):
        return min(tuple(tuple(sorted(p[v] for v in s)) for s in order) for p in permutations(range(5)))

    listed = [canonical(f.simplices()) for f in generators.all_simplexwise(5)]
    assert len(set(listed)) == len(listed) and set(listed) == set(map(canonical, extensions(())))
    assert verify.search("uniqueness", exhaustive=6).filtrations == sum(
        1 for _ in generators.all_simplexwise(6)
    )


def test_every_draw_of_a_generator_is_one_recorded_choice():
    """`Chooser` relies on a private method of `Random` for that."""

    def draws(rng):
        rng.shuffle(cards := [1, 2, 3])
        return rng.randrange(5), rng.choice("abcdef"), rng.sample(range(7), 1), cards

    chooser = Chooser("seed")
    assert draws(chooser) == draws(Random("seed")) and chooser.bounds == [3, 2, 5, 6, 7]

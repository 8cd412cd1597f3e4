"""Rounded cycles: the proved bound against the exact cycles, and each part of its proof."""

import itertools
import json
import math
import pickle
import random
from fractions import Fraction as F

import numpy as np
import pytest
from flint import arb, fmpq
from helpers import mixed, shared

import exacthcb as hcb
from exacthcb.algebra.decimals import scientific
from exacthcb.algebra.refining import gram, guesses
from exacthcb.barcodes import basu_cox, following, representatives
from exacthcb.barcodes.rounded import equations, harmonic_part, shortest, small_support
from exacthcb.topology.filtration import positions

KINDS = [hcb.harmonic_barcode, hcb.basu_cox_barcode]


class WentExact(Exception):
    pass


def refuse(*_):
    raise WentExact


def rounded_without_exact(bar, digits, guarded=True):
    """By the route of large inputs, whatever the size."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(representatives, "EXACT_UP_TO", -1)
        patch.setattr(representatives, "shortest_cycle", refuse)
        patch.setattr(basu_cox, "_cycle", refuse)
        patch.setattr(representatives.HarmonicCycles, "_exact_if_cheap", lambda *_: None)
        if guarded:
            return bar.rounded_representative(digits)
        return bar.cycle.rounded(bar, digits) or refuse()


def largest(chain):
    return max((abs(x) for _, x in chain), default=0)


def assert_within(cycle, exact, digits):
    assert largest(cycle.chain - exact) <= cycle.error
    assert cycle.error * 10**digits <= min(largest(exact), largest(cycle.chain))


def weighted(f, draw):
    return hcb.Filtration(f, weights={cell: draw() for cell, _ in f})


def image(seed, shape, values=6, **options):
    return hcb.from_image(np.random.default_rng(seed).integers(0, values, shape), **options)


def general_cells(seed):
    """Boundaries with any small integers, so that degree 0 is no graph and nothing collapses."""
    rng = np.random.default_rng(seed)
    first = rng.integers(-3, 4, (3, 9))
    kernel = np.array(hcb.to_sympy(hcb.boundary_matrix(cells([first], rng), 1)).nullspace()).squeeze(-1)
    kernel = np.array([[int(x * math.lcm(*(y.q for y in row))) for x in row] for row in kernel])
    return cells([first, (rng.integers(-1, 2, (5, len(kernel))) @ kernel).T], rng)


def cells(matrices, rng):
    values = [[0, 1, 2], list(range(3, 12)), (12 + rng.integers(0, 4, 5)).tolist()]
    return hcb.from_boundary_matrices([m.tolist() for m in matrices], values[: len(matrices) + 1])


def inputs():
    rng = random.Random(0)
    yield from mixed(45)
    yield from map(general_cells, range(4))
    yield image(1, (7, 7))
    yield image(2, (8, 8), 2)
    yield image(3, (5, 5), pixels="vertices", periodic=True)
    yield image(4, (3, 3, 3), 9)
    yield weighted(image(5, (6, 6)), rng.random)
    yield weighted(image(6, (3, 3, 3), 9), lambda: F(rng.randint(1, 99), rng.randint(1, 99)))
    yield weighted(image(7, (6, 6)), lambda: F(10) ** rng.randint(-5, 5))
    yield weighted(image(8, (5, 5)), lambda: F(10) ** rng.randint(-60, 60))
    yield weighted(image(9, (4, 4)), lambda: F(rng.randint(1, 9), 10**400))


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_no_coefficient_is_further_than_the_error_from_the_exact_one(kind):
    rng, tried = random.Random(0), 0
    for f in inputs():
        for bar in kind(f):
            digits = rng.choice([1, 3, 15, 15, 60])
            try:
                cycle = rounded_without_exact(bar, digits)
                tried += 1
            except WentExact:
                assert bar.dim == 0 or not bar.representative[bar.birth_simplex]
            else:
                assert_within(cycle, bar.representative, digits)
                assert cycle.chain[bar.birth_simplex] == 1
            assert_within(bar.rounded_representative(digits), bar.representative, digits)
    assert tried > 150


def raw_errors(f, spare, monkeypatch):
    """The true error and the bound before the rounding to decimals, whose own error would hide theirs."""
    found = []

    def record(cells, numbers, unit, error, digits, birth):
        found.append((hcb.Chain.of(zip(cells, [unit * x for x in numbers], strict=True)), error))
        return hcb.RoundedChain(hcb.Chain(), F(0))

    monkeypatch.setattr(equations, "from_integers", record)
    monkeypatch.setattr(
        shortest, "precisions", lambda *_: itertools.chain(range(spare, 200, 3), range(200, 20_000, 100))
    )
    for kind in KINDS:
        for bar in kind(f, 1).longest(6):
            try:
                rounded_without_exact(bar, 1, guarded=False)
            except WentExact:
                continue
            chain, error = found.pop()
            yield largest(chain - bar.representative), F(int(error.p), int(error.q))


@pytest.fixture
def poor_guesses(monkeypatch):
    """Wrong in the third digit, and all in one direction. That leaves the errors which the bound is for."""
    usual = guesses.FloatGuesses.__call__

    def poor(self, *right):
        digits, power = usual(self, *right)
        return digits + digits // 300, power

    monkeypatch.setattr(guesses.FloatGuesses, "__call__", poor)


def hard_inputs():
    rng = random.Random(1)
    strip = np.pad([[9] + [0] * 30], 1)
    yield hcb.from_image(strip)
    yield image(1, (8, 8), 30)
    yield weighted(image(2, (6, 6), 30), lambda: F(10) ** rng.randint(-3, 3))


def test_the_bound_holds_before_rounding_with_few_bits_and_poor_guesses(poor_guesses, monkeypatch):
    errors = [pair for f in hard_inputs() for pair in raw_errors(f, 6, monkeypatch)]
    assert all(true <= bound for true, bound in errors) and sum(true > 0 for true, _ in errors) > 15


@pytest.mark.parametrize(
    "lie",
    [
        (harmonic_part, "stiffness", lambda *_: fmpq(10**6)),
        (
            shortest,
            "dual_to_last",
            lambda *a: (found := gram.dual_to_last(*a)) and found._replace(distance=arb(0)),
        ),
    ],
)
def test_that_test_fails_if_a_term_of_the_bound_is_broken(lie, poor_guesses, monkeypatch):
    monkeypatch.setattr(*lie)
    assert any(true > bound for f in hard_inputs() for true, bound in raw_errors(f, 6, monkeypatch))


def test_the_projection_is_within_its_error(poor_guesses):
    for f in hard_inputs():
        cofaces = harmonic_part.negative_pairs(f, 2)[0]
        at = f.value(f.simplices(2)[cofaces[-1]]) - 1
        count, cofaces = f.count(1, at), cofaces[cofaces < f.count(2, at)]
        chain = np.arange(count)[:, None] % 7
        exact = hcb.harmonic_space(f, 1, at).project(
            hcb.Chain(zip(f.simplices(1), chain[:, 0], strict=False))
        )
        space = harmonic_part.HarmonicSpace(f, 1, count, cofaces)
        part = harmonic_part.HarmonicPart(space, chain, np.arange(count))
        for bits in (3, 20, 90):
            numbers, exponent, error = part.to_bits(bits)
            near = hcb.Chain(zip(f.simplices(1), (F(x, 2**exponent) for x in numbers[:, 0]), strict=False))
            assert 0 < largest(near - exact) <= F(str(error.fmpq())) < F(20, 2**bits)


@pytest.mark.parametrize("kind", KINDS)
def test_useless_guesses_give_way_to_decimals_and_then_to_the_exact_cycle(kind, monkeypatch):
    def useless(self, right, _):
        return np.ones(right.shape, np.int64), -30

    bar, same = (kind(image(1, (6, 6)), 1).longest(1)[0] for _ in range(2))
    monkeypatch.setattr(guesses.FloatGuesses, "__call__", useless)
    assert_within(rounded_without_exact(bar, 15), same.representative, 15)
    monkeypatch.setattr(guesses.DecimalGuesses, "__call__", useless)
    with pytest.raises(WentExact):
        rounded_without_exact(bar, 15)
    monkeypatch.setattr(representatives, "EXACT_UP_TO", -1)
    assert_within(bar.rounded_representative(), same.representative, 15)


def test_ties_leave_equations_that_depend_on_the_others():
    """Such cofaces are left out in the small system, and these inputs must have some."""
    spare = 0
    for seed in range(10):
        f = image(seed, (7, 7), 3)
        for bar in hcb.harmonic_barcode(f, 1):
            birth = positions(f, 1)[bar.birth_simplex]
            cofaces = bar.cycle._proved.cofaces(birth, bar.cycle.pairing[birth])
            space = harmonic_part.HarmonicSpace(f, 1, birth + 1, cofaces.whole)
            spare += len(cofaces.cut) > space.dimension - cofaces.nullity
            assert_within(rounded_without_exact(bar, 20), bar.representative, 20)
    assert spare > 3


def test_decimals_are_spelt_whole():
    texts = [
        "0",
        "-1",
        "0.5",
        "1200",
        "1.2e4",
        "12345",
        "-3.25",
        "0.00001",
        "1e-6",
        "-3.1e24",
        "0." + "3" * 5000,
    ]
    assert [scientific(hcb.algebra.values.to_fmpq(text)) for text in texts] == texts


def test_arrays_are_in_the_order_of_the_filtration():
    f = hcb.rips_from_points([(0, 0), (1, 0), (1, 1), (0, 1), (9, 9)])
    cycle = hcb.harmonic_barcode(f, 1)[0].rounded_representative()
    assert f.simplices(1)[:4] == ((0, 1), (0, 3), (1, 2), (2, 3)) and cycle.error == 0
    assert cycle.to_numpy(f).tolist() == [1, -1, 1, 1] + [0] * 6 and cycle.to_scipy(f).shape == (10, 1)
    with pytest.raises(hcb.InputError, match="not in the filtration"):
        cycle.to_numpy(hcb.example("triangle"))


@pytest.mark.parametrize("digits", [0, -1, 2.5, "3", True, None])
def test_bad_digits(digits):
    with pytest.raises(hcb.InputError, match="digits"):
        hcb.harmonic_barcode(hcb.example("book"), 1)[0].rounded_representative(digits)


def test_limits_and_pickles():
    f = image(0, (14, 14), 50)
    bar = hcb.harmonic_barcode(f, 1)[-1]
    cycle = rounded_without_exact(bar, 15)
    assert (
        pickle.loads(pickle.dumps(cycle))
        == cycle
        == rounded_without_exact(pickle.loads(pickle.dumps(bar)), 15)
    )
    with pytest.raises(hcb.LimitError, match="rounded cycle"):
        bar.rounded_representative(10**12)


def test_a_rips_complex_takes_the_exact_route(monkeypatch):
    monkeypatch.setattr(equations, "harmonic_bar_cycle", refuse)
    bar = hcb.harmonic_barcode(hcb.rips_from_points([(math.cos(k), math.sin(k)) for k in range(40)]), 1)[-1]
    assert_within(bar.rounded_representative(), bar.representative, 15)


@pytest.mark.slow
def test_the_norms_of_a_real_terrain():
    (case,) = (c for c in json.loads(shared("cases/cycles.json").read_text()) if c["name"] == "terrain-128")
    f = hcb.read_filtration(shared("data/images/terrain-128.csv"), input_format="image")
    bars = {str(bar.birth_simplex): bar for bar in hcb.harmonic_barcode(f, 1)}
    for expected in case["cycles"][:3]:
        found = bars[expected["birth_simplex"]].rounded_representative().to_numpy(f)
        assert np.linalg.norm(found) == pytest.approx(expected["norm"], rel=1e-12)
        assert abs(found).sum() == pytest.approx(expected["sum_of_sizes"], rel=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("is_spoiled", [False, True])
def test_a_cycle_that_is_solved_on_its_support_is_the_shortest_whatever_is_proposed(is_spoiled, monkeypatch):
    rng, propose, sizes = random.Random(0), small_support.small_support, []

    def spoiled(*given):
        return [cell for cell in propose(*given) if not is_spoiled or rng.random() < 0.9]

    monkeypatch.setattr(small_support, "small_support", spoiled)
    monkeypatch.setattr(representatives, "_MANY_CUT", -1)
    for f in (image(2, (11, 11), 40), weighted(image(1, (7, 7), 5), lambda: rng.choice((1, 2, 0.3)))):
        for bar in hcb.harmonic_barcode(f, 1):
            birth = positions(f, 1)[bar.birth_simplex]
            cofaces = bar.cycle._proved.cofaces(birth, bar.cycle.pairing[birth])
            found = bar.cycle._exact_if_cheap(f, birth, cofaces._replace(cut=range(100)))
            assert found == bar.representative or (is_spoiled and found is None)
            sizes.append(cofaces.nullity if found else 0)
    assert 0 in sizes if is_spoiled else max(sizes) > min(sizes) > 0


def classes(rng):
    """A combination of ordinary representatives, and a time at which it exists."""
    for f in inputs():
        for dim in f.degrees():
            at = rng.choice(f.values)
            born = [bar.representative for bar in hcb.persistence_barcode(f, dim) if bar.birth <= at]
            if cycle := sum((z * F(rng.randint(-3, 3), 7) for z in born[-4:]), hcb.Chain()):
                yield f, cycle, at


@pytest.mark.parametrize("crowded", [-1, 10**9])
def test_the_rounded_cycle_of_a_class_is_within_its_error_of_the_exact_one(crowded, monkeypatch):
    """By the cocycles, and by the cofaces."""
    monkeypatch.setattr(representatives, "EXACT_UP_TO", -1)
    monkeypatch.setattr(equations, "_CROWDED", crowded)
    monkeypatch.setattr(following, "harmonic_space", refuse)
    rng, zeros = random.Random(1), []
    for f, cycle, at in classes(rng):
        digits, exact = rng.choice([1, 15, 60]), hcb.harmonic_cycle(f, cycle, at)
        assert_within(hcb.harmonic_cycle(f, cycle, at, digits=digits), exact, digits)
        zeros.append(not exact)
    assert zeros.count(True) > 10 and zeros.count(False) > 40


def test_the_guard_stops_a_harmonic_cycle_of_another_class(monkeypatch):
    book, page = hcb.example("book"), hcb.boundary([1, 2, 3])
    monkeypatch.setattr(following, "round_chain", lambda chain, *_: hcb.RoundedChain(2 * chain, F(0)))
    with pytest.raises(hcb.SelfCheckError, match="homology class"):
        hcb.harmonic_cycle(book, page, 16, digits=5)
    with pytest.raises(hcb.InputError, match="not a cycle"):
        hcb.harmonic_cycle(book, hcb.Chain({(1, 2): 1}), 16, digits=5)
    with pytest.raises(hcb.InputError, match="not in the filtration at 8"):
        hcb.harmonic_cycle(book, page, 8, digits=5)

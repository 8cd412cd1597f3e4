"""Inputs on which the bound on a rounded cycle is nearly tight, so that a fault in any term of it shows."""

import contextlib
import random
from fractions import Fraction as F

import numpy as np
import pytest
from flint import arb, ctx, fmpq, fmpq_mat, fmpz_mat
from hard_inputs import shuffled_image
from test_rounded import (
    KINDS,
    WentExact,
    assert_within,
    general_cells,
    image,
    largest,
    poor_guesses,  # noqa: F401
    raw_errors,
    rounded_without_exact,
    weighted,
)

import exacthcb as hcb
from exacthcb.algebra.values import to_fraction
from exacthcb.barcodes import representatives
from exacthcb.barcodes.rounded import equations, harmonic_part, shortest
from exacthcb.errors import GaveUp
from exacthcb.topology.cells import NumberedCell, with_coefficients
from exacthcb.topology.rounded_chain import from_integers


def bidiagonal(seed, size, harmless=0, dim=1):
    """Cells with ±1 on one face and 2 to 7 on the next, and then three sums of the last of them.

    The inverse of that boundary matrix grows exponentially. `harmless` cells with one face each come first.
    """
    rng = random.Random(seed)
    faces = [NumberedCell(dim - 1, i, with_coefficients((), ())) for i in range(harmless + size)]
    columns = [{i: 1} for i in range(harmless + size)]
    for i in range(harmless, harmless + size - 1):
        columns[i] = {i: rng.choice((1, -1)), i + 1: rng.randint(2, 7)}
    for count in (1, 2, 3):
        total = {}
        for column in columns[harmless + size - count : harmless + size]:
            total = {i: total.get(i, 0) + column.get(i, 0) for i in total | column}
        columns.append({i: c for i, c in total.items() if c})
    cells = [
        NumberedCell(dim, j, with_coefficients([faces[i] for i in column], column.values()))
        for j, column in enumerate(columns)
    ]
    return hcb.Filtration([*((face, 0) for face in faces), *((cell, 1 + cell.number) for cell in cells)])


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("size", "harmless"), [(6, 0), (100, 0), (100, 1030)])
def test_a_boundary_matrix_with_a_huge_inverse(kind, size, harmless, monkeypatch):
    monkeypatch.setattr(representatives, "EXACT_UP_TO", -1)
    for bar in kind(bidiagonal(size, size, harmless), 1)[: 1 if harmless else 3]:
        assert_within(bar.rounded_representative(6), bar.representative, 6)


def is_below_every_eigenvalue(bound, rows):
    """Of the Gram matrix of these rows. Less the bound, it has no negative leading minor."""
    gram = fmpq_mat(fmpz_mat(rows) * fmpz_mat(rows).transpose()).tolist()
    shifted = [[x - bound * (i == j) for j, x in enumerate(row)] for i, row in enumerate(gram)]
    return all(fmpq_mat([row[:k] for row in shifted[:k]]).det() >= 0 for k in range(1, len(rows) + 1))


def on_a_graph(size):
    """Parallel edges, whose cycles e_i - e_0 carry cells with a bidiagonal matrix."""
    cells = np.eye(size, dtype=int) + 7 * np.eye(size, k=-1, dtype=int)
    matrices = [[[1] * (size + 1), [-1] * (size + 1)], [(-cells.sum(axis=0)).tolist(), *cells.tolist()]]
    return hcb.from_boundary_matrices(matrices, [[0, 0], [0] * (size + 1), [1] * size])


def path(edges):
    return hcb.Filtration(hcb.add_faces([((i, i + 1), i) for i in range(edges)]))


@pytest.mark.parametrize(
    ("f", "dim", "harmless"),
    [
        (path(1), 1, 0),
        (path(40), 1, 0),
        (image(0, (4, 4)), 2, 0),
        (general_cells(0), 2, 0),
        (on_a_graph(6), 2, 0),
        *((bidiagonal(0, size, 0, dim), dim, 0) for size in (5, 12, 30) for dim in (1, 2)),
        (bidiagonal(0, 30, 1030), 1, 1030),
        (bidiagonal(0, 30, 2030), 1, 2030),
    ],
)
def test_the_stiffness_is_below_every_eigenvalue_or_is_refused(f, dim, harmless):
    """For more and more cells, so that a bound for fewer of them must not be used again."""
    negative = harmonic_part.negative_pairs(f, dim)[0]
    for count in (1, len(negative) // 2 + 1, len(negative)):
        try:
            bound = harmonic_part.stiffness(f, dim, count)
        except GaveUp:
            assert f.count(dim) > 12 and not f.is_simplicial
            continue
        rows = harmonic_part.boundaries(f, dim)[negative[harmless:count]][:, harmless:]
        assert bound > 0
        assert count <= harmless or is_below_every_eigenvalue(bound, rows.toarray().astype(int).tolist())


def test_the_cost_of_a_few_late_cofaces_is_proved_for_those_cofaces():
    f = bidiagonal(0, 30, 1030, dim=2)
    harmonic_part.HarmonicSpace(f, 1, f.count(1), np.arange(30))
    with pytest.raises(GaveUp):
        harmonic_part.HarmonicSpace(f, 1, f.count(1), np.arange(1030, 1060))


def far_weights(seed):
    """The weights span up to 600 powers of ten, or all lie near one far end."""
    rng = random.Random(seed)
    low, high = [(-300, 300), (-30, 30), (-6, 6), (297, 300), (-300, -297), (-1, 1)][seed % 6]
    plain = general_cells(seed) if seed % 4 == 3 else shuffled_image(rng, (2, 3), rng.choice((0, 9)))
    return weighted(plain, lambda: rng.randint(1, 9) * F(10) ** rng.randint(low, high))


@pytest.mark.usefixtures("poor_guesses")
@pytest.mark.parametrize("seed", range(12))
def test_the_bound_before_rounding_with_weights_that_are_far_apart(seed, monkeypatch):
    errors = list(raw_errors(far_weights(seed), 4, monkeypatch))
    assert errors and all(true <= bound for true, bound in errors)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(6))
def test_few_digits_with_weights_that_are_far_apart(kind, seed):
    """A few of these bars fall back to their exact cycles."""
    tried = 0
    for number, bar in enumerate(kind(far_weights(seed), 1)):
        digits = 1 + number % 3
        with contextlib.suppress(WentExact):
            assert_within(rounded_without_exact(bar, digits), bar.representative, digits)
            tried += 1
    assert tried


@pytest.mark.parametrize("seed", range(6))
def test_no_scaled_weight_is_above_one_and_their_ratios_are_kept(seed):
    f = far_weights(seed)
    for count in (1, 5, f.count(1)):
        space = harmonic_part.HarmonicSpace(f, 1, count, np.array([], np.intp))
        given = [f.weights.get(cell, 1) for cell in f.simplices(1)[:count]]
        assert len({to_fraction(own) / weight for own, weight in zip(space.weights, given, strict=True)}) == 1
        assert max(space.weights) <= 1 and space.least_weight == min(space.weights)


@pytest.mark.parametrize("seed", range(12))
def test_the_projection_is_within_its_error_in_length_from_the_first_bit_on(seed):
    """Step 3 of cycles.md bounds the weighted length, which is far larger than a coefficient.

    With no bits asked for, the error is that of the chain itself, so each residual's cost is needed in full.
    """
    f, rng = far_weights(seed), np.random.default_rng(seed)
    cofaces = harmonic_part.negative_pairs(f, 2)[0]
    for whole in (cofaces[:0], cofaces):
        cells, chain = f.simplices(1), rng.integers(-9, 10, (f.count(1), 1))
        if seed % 2 and len(whole):  # a boundary, which leaves the faces no residual
            chain = harmonic_part.boundaries(f, 2)[whole].toarray().astype(np.int64).sum(axis=0)[:, None]
        space = harmonic_part.HarmonicSpace(f, 1, len(cells), whole)
        exact = (hcb.harmonic_space if len(whole) else hcb.cycles)(f, 1).project(
            hcb.Chain(zip(cells, chain[:, 0], strict=True))
        )
        part = harmonic_part.HarmonicPart(space, chain, np.arange(len(cells)))
        for refining, _, _ in part.parts:
            refining.refine = lambda target: None
        numbers, exponent, error = part.to_bits(40)
        misses = [F(x, 2**exponent) - exact[cell] for cell, x in zip(cells, numbers[:, 0], strict=True)]
        squared = sum(x**2 / to_fraction(w) for x, w in zip(misses, space.weights, strict=True))
        assert 0 < squared <= to_fraction(error.fmpq()) ** 2


def projected(f, chain, cofaces, bits):
    space = harmonic_part.HarmonicSpace(f, 1, f.count(1), np.array(cofaces, np.intp))
    part = harmonic_part.HarmonicPart(space, np.array(chain)[:, None], np.arange(f.count(1)))
    numbers, exponent, error = part.to_bits(bits)
    return [F(x, 2**exponent) for x in numbers[:, 0]], to_fraction(error.fmpq())


def test_dividing_by_a_weight_adds_an_error_though_no_residual_is_left():
    """Two parallel edges of the weights 1/3 and 2/3. The first projects to 2/3 of their difference."""
    f = hcb.from_boundary_matrices([[[1, 1], [-1, -1]]], [[0, 0], [0, 0]], [None, [F(1, 3), F(2, 3)]])
    (first, _), error = projected(f, [1, 0], [], 20)
    assert 0 < abs(first - F(2, 3)) <= error


def test_the_error_of_the_faces_counts_though_the_cofaces_have_none():
    """Three parallel edges, of which the first is the chain, and a loop that bounds."""
    matrices = [[[1, 1, 1, 0], [-1, -1, -1, 0]], [[0], [0], [0], [1]]]
    f = hcb.from_boundary_matrices(matrices, [[0, 0], [0] * 4, [0]])
    (first, *_), error = projected(f, [1, 0, 0, 0], [0], 20)
    assert 0 < abs(first - F(2, 3)) <= error


def as_far_off_as_it_admits(near, bits=30):
    """Each coefficient is moved by 2^bits units, which is added to the error."""
    error = near.error + arb((1, bits - near.exponent))
    return near._replace(integers=near.integers + 2**bits, error=error.upper())


@pytest.mark.parametrize("seed", range(1, 6))
def test_the_balls_of_the_small_system_hold_the_true_products(seed):
    f, vectors, cells = far_weights(seed), [{0: 1, 2: -3}, {5: 2}], [0, 2, 5]
    space = harmonic_part.HarmonicSpace(f, 1, f.count(1), np.array([], np.intp))
    part = harmonic_part.HarmonicPart(space, shortest._columns(vectors, f.count(1)), np.array(cells))
    with ctx.workprec(300):
        balls = shortest._gram(space, vectors, cells, as_far_off_as_it_admits(part.to_bits(100), 90))
    edges = f.simplices(1)
    chains = [hcb.Chain((edges[i], x) for i, x in vector.items()) for vector in vectors]
    scale = f.weights.get(edges[0], 1) / to_fraction(space.weights[0])
    for i, j in np.ndindex(2, 2):
        true = scale * f.inner(chains[i], hcb.cycles(f, 1).project(chains[j]))
        assert abs(true - to_fraction(balls[i, j].mid().fmpq())) <= to_fraction(balls[i, j].rad().fmpq())


def test_the_bound_holds_if_the_last_projection_is_as_far_off_as_it_admits(monkeypatch):
    class Sloppy(harmonic_part.HarmonicPart):
        def __init__(self, space, chains, watched):
            super().__init__(space, chains, watched)
            self.is_last = len(watched) == space.count

        def to_bits(self, bits):
            near = super().to_bits(bits)
            if not self.is_last:
                return near
            return as_far_off_as_it_admits(near, near.exponent + self.size.bit_length() - 20)

    monkeypatch.setattr(shortest, "HarmonicPart", Sloppy)
    errors = list(raw_errors(image(1, (6, 6), 30), 60, monkeypatch))
    assert errors and all(bound / 100 < true <= bound for true, bound in errors)


def two_loops(ratio):
    """The bar of the second loop has the cycle ratio·a + b."""
    return hcb.from_boundary_matrices([[[0, 0]], [[1], [-1]]], [[0], [1, 2], [2]], [None, [ratio, 1], None])


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("half", [F(35, 100), F(15, 100), F(65, 100)])
def test_a_coefficient_that_is_next_to_half_a_last_place(half, side):
    """On one side or the other, the approximation is rounded the wrong way."""
    ratio = half + F(side, 10**45)
    (bar,) = (bar for bar in hcb.harmonic_barcode(two_loops(ratio), 1) if bar.birth == 2)
    assert_within(rounded_without_exact(bar, 1), hcb.Chain({"cell(1, 0)": ratio, "cell(1, 1)": 1}), 1)


@pytest.mark.parametrize("error", [fmpq(1, 100), fmpq(11, 1000), fmpq(1)])
def test_one_digit_needs_an_error_below_a_hundredth_of_the_largest_coefficient(error):
    assert from_integers([(0,), (1,)], [35, 100], fmpq(1, 100), error, 1, (1,)) is None


def test_the_error_of_the_integers_is_added_to_that_of_the_rounding():
    """0.35 is rounded up to 0.4, and may stand for 0.341."""
    cycle = from_integers([(0,), (1,)], [35, 100], fmpq(1, 100), fmpq(9, 1000), 1, (1,))
    assert largest(cycle.chain - hcb.Chain({(0,): F(341, 1000), (1,): 1})) <= cycle.error


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("true", [F(1, 10**5), F(1, 10**20), F(1, 10**40)])
def test_a_coefficient_on_the_birth_cell_that_is_smaller_than_its_error(true, sign, monkeypatch):
    """Basu and Cox's cycle is divided by it. Here every approximation is off by its whole error."""

    def approximations(*_):
        for bits in range(10, 400, 40):
            integers = np.array([2**bits + 3 * sign, round(true * 2**bits) - 3 * sign], object)
            yield harmonic_part.Approximation(integers, bits, arb((7, -bits - 1)))

    monkeypatch.setattr(equations, "approximations", approximations)
    cycle = equations.basu_cox_cycle(two_loops(1), 1, 2, 1, [{1: 1}], 2, hcb.Limits())
    assert_within(cycle, hcb.Chain({"cell(1, 0)": 1 / true, "cell(1, 1)": 1}), 2)


@pytest.mark.parametrize("integers", [(100, 5), (100, -5), (2, 50), (-1000, 400)])
def test_the_bound_on_the_quotient_holds_at_each_corner(integers, monkeypatch):
    """Each of the two integers may be off by 4."""
    near, errors = harmonic_part.Approximation(np.array(integers, object), 0, arb(4)), []
    monkeypatch.setattr(equations, "approximations", lambda *_: iter([near]))
    monkeypatch.setattr(equations, "from_integers", lambda *given: errors.append(given[3]) or True)
    equations.basu_cox_cycle(two_loops(1), 1, 2, 1, [{1: 1}], 2, hcb.Limits())
    top, bottom = integers
    corners = [fmpq(top + i, bottom + j) for i in (-4, 4) for j in (-4, 4)]
    assert max(abs(corner - fmpq(top, bottom)) for corner in corners) <= errors[0]


def test_the_digits_that_an_error_leaves():
    cycle = hcb.RoundedChain(hcb.Chain({(0, 1): 5, (1, 2): -1}), F(4, 1000))
    assert [cycle.has_digits(digits) for digits in (1, 3, 4)] == [True, True, False]

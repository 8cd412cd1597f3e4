"""The certified method: windows of any size, unlucky primes, the bound on minors, the edge of float64."""

import random

import numpy as np
import pytest
from algebra.profiles import exact_profile, profile_of, stacked
from helpers import CASES, mixed

import exacthcb as hcb
from exacthcb.algebra.modular import band, elimination, planning, rank_profile, residues
from exacthcb.barcodes.bars import bars_of_pairing
from exacthcb.barcodes.methods import certified
from exacthcb.barcodes.methods.certified import advice, costs
from exacthcb.barcodes.methods.reduction import reduction_pairing
from exacthcb.sampling import generators
from exacthcb.topology.filtration import matrices
from exacthcb.workers import Workers

TORSION = [
    generators.in_random_order(seed, generators.moore_space(order), seed * 5)
    for order in (2, 3, 5, 7)
    for seed in (0, 1)
]
DENSE = [generators.simplexwise(seed, 9) for seed in range(25)] + [
    generators.higher_degrees(s, 3) for s in range(4)
]
TIED = [generators.heavy_ties(seed, 9) for seed in range(8)]


@pytest.fixture(params=["by one side", "by both sides", "in small pieces", "with no plan"])
def route(request, monkeypatch):
    """What only large inputs reach on their own."""
    monkeypatch.setattr(planning, "BOTH_SIDES_ABOVE", 10**9 if request.param == "by one side" else -1)
    if request.param == "with no plan":
        monkeypatch.setattr(rank_profile, "close_cheaply", lambda cells: None)
    if request.param == "in small pieces":
        sizes = {elimination: {"LEAF": 2}, planning: {"BATCH": 2}, band: {"BLOCK": 1, "_REORDER_ABOVE": 1}}
        for module, changes in (sizes | {costs: {"SPLIT_ABOVE": 0, "GROUP": 3}}).items():
            for name, size in changes.items():
                monkeypatch.setattr(module, name, size)


def same_bars(f, dim, pairing):
    return bars_of_pairing(f, dim, pairing, None) == bars_of_pairing(
        f, dim, reduction_pairing(matrices(f, dim)), None
    )


@pytest.mark.slow
@pytest.mark.parametrize("window", [10**6, 1, 4])
def test_certified_equals_reduction(route, window):
    for f in mixed(7) + TORSION[::3] + TIED[:3]:
        for dim in range(1, f.dimension + 1):
            assert same_bars(f, dim, certified.certified_pairing(f, dim, window=window))


def test_any_cuts_give_the_same_bars(monkeypatch):
    """The plan is not trusted: here it repeats itself, runs backwards and stops early."""
    rng = random.Random(0)
    monkeypatch.setattr(costs, "_windows", lambda *_: [(rng.randrange(-2, 12), 1, 1, 1) for _ in range(5)])
    for f in TIED + DENSE[:5]:
        assert same_bars(f, 1, certified.certified_pairing(f, 1, window=2))


def test_a_complex_in_pieces(monkeypatch):
    monkeypatch.setattr(costs, "SPLIT_ABOVE", 0)
    monkeypatch.setattr(costs, "GROUP", 3)
    f = hcb.Filtration([([v + 20 * k for v in s], t) for k, part in enumerate(DENSE[:4]) for s, t in part])
    assert all(
        same_bars(f, 1, certified.certified_pairing(f, 1, window=window)) for window in (None, 10**6, 3)
    )


@pytest.mark.slow
@pytest.mark.parametrize(("q", "window"), [(3, 10**6), (3, 6), (5, 30), (7, 3)])
def test_tiny_primes_give_wrong_pairings_and_the_proof_rejects_each(q, window, route, monkeypatch):
    prove, verdicts = rank_profile.prove, []

    def watched(matrix, profile):
        head, rows, pivots, prime, _ = profile
        if prime == q:
            whole = np.vstack([(part @ matrix.basis).toarray() for part in matrix[:2]]).astype(int).tolist()
            true = {j - head.size: i - head.size for j, i in exact_profile(whole).items() if j >= head.size}
            found = dict(zip(pivots.tolist(), rows.tolist(), strict=True))
            unordered = [{(max(j, matrix.settled - 1), i) for j, i in side.items()} for side in (true, found)]
            settled = [{i for j, i in side.items() if j < matrix.settled} for side in (true, found)]
            verdict = [unordered[0] == unordered[1], False]
            if settled[0] == settled[1]:  # which is the condition of the proof
                verdicts.append(verdict)
        prove(matrix, profile)
        if prime == q:
            verdict[1] = True

    monkeypatch.setattr(rank_profile, "prove", watched)
    for f in DENSE[:16] + TORSION[:2] + TIED[:2]:
        for dim in range(1, f.dimension):
            assert same_bars(f, dim, certified.certified_pairing(f, dim, primes=[q], window=window))
    assert [False, False] in verdicts and [True, True] in verdicts and [False, True] not in verdicts


@pytest.mark.parametrize("power", [1, 2, 7, 25])
def test_an_entry_that_vanishes_modulo_a_high_power_is_found(power, route):
    for rows in ([[3**power, 1]], [[1, 1, 0], [1, 1 + 3**power, 1]], [[3**power, 1], [1, 0]], [[3**power]]):
        if power < 25 or len(rows) == 1:
            matrix = stacked(rows)
            with pytest.raises(residues.UnluckyPrime):
                rank_profile.prove(matrix, rank_profile.search(matrix, 3))
        if power < 25:
            assert profile_of(stacked(rows), primes=[3]) == exact_profile(rows)


def hidden_minor(rng, size):
    """A matrix whose leading determinant is a multiple of a high power of 3, though no entry is large.

    The solution that the proof lifts has many equal entries, so that its columns are merged.
    """
    if rng.randrange(2):  # a chain in which each unknown is three times the next
        rows = [[int(j == i) - 3 * (j == i + 1) for j in range(size + 1)] for i in range(size)]
        return [[*row, 0] for row in rows] + [[1] + [0] * size + [1]]
    count = 3 ** rng.randint(2, 3)  # all unknowns are equal, and the last row sums them
    rows = [[int(j == i) - (j == count - 1) for j in range(count)] + [0] for i in range(count - 1)]
    return [*rows, [1] * count + [1]]


@pytest.mark.parametrize("seed", range(8))
def test_a_minor_that_vanishes_modulo_a_high_power_is_found(seed, route):
    rows = hidden_minor(random.Random(seed), 6 + 3 * seed)
    assert profile_of(stacked(rows), primes=[3]) == exact_profile(rows)


def test_a_cycle_with_fractions_is_scaled_to_integers(route):
    """The Moore space bounds three times its triangle's rim, so that triangle closes it in thirds."""
    later = [(0, 1, 2), (0, 1, 20), (0, 2, 20), (1, 2, 20), (0, 1, 2, 20)]
    f = hcb.Filtration(
        hcb.add_faces([(s, 0) for s in generators.moore_space(3)] + [(s, i + 1) for i, s in enumerate(later)])
    )
    assert certified.certified_pairing(f, 2, primes=[3], whole=True) == reduction_pairing(matrices(f, 2))
    assert same_bars(f, 2, certified.certified_pairing(f, 2, primes=[3], window=1))


@pytest.mark.slow
def test_signs_matter_among_very_many_cofaces():
    """Every triangle on 70 vertices. Without signs, a tetrahedron's faces would be independent."""
    rng = random.Random(0)
    rows = [[rng.randint(1, 400) for _ in range(i)] for i in range(70)]
    rips = hcb.rips_from_distances(rows)
    whole = hcb.Filtration(list(rips))
    theirs = sorted(bar for bar in hcb.to_gudhi(whole).persistence() if bar[0] == 1)
    assert whole.count(2) > 50_000 and hcb.to_gudhi_list(hcb.persistence_barcode(whole, 1)) == theirs
    assert hcb.harmonic_barcode(whole, 1) == hcb.harmonic_barcode(rips, 1)


def test_only_coefficients_beyond_float64_fall_back_to_the_reduction(monkeypatch):
    monkeypatch.setattr(residues, "EXACT_BELOW", 3)
    bars = hcb.harmonic_barcode(hcb.example("book"), 1, "certified")
    assert bars.method == "reduction" and bars.intervals() == [(9, 16), (11, 18), (13, 17), (15, 19)]
    monkeypatch.setattr(certified, "certified_pairing", lambda *_, **__: float(10**400))
    with pytest.raises(OverflowError):
        hcb.harmonic_barcode(hcb.example("book"), 1, "certified")


def test_what_cannot_fit_is_refused_with_the_figure_and_the_way_out():
    f = hcb.read_filtration(CASES / "square-70.csv", threshold=370000)
    with pytest.raises(hcb.LimitError, match=r"degree 1 needs about .* MB .*`threshold`"):
        hcb.harmonic_barcode(f, limits=hcb.Limits(max_memory=10**5))


def test_a_long_run_is_announced_with_a_threshold_that_shortens_it(monkeypatch, caplog):
    monkeypatch.setattr(costs, "_window_seconds", lambda *_: advice.SHORT_RUN / 4)
    f = hcb.read_filtration(CASES / "square-70.csv")
    certified.certified_pairing(f.thinned(1), 1, window=20, workers=Workers(1))
    (said,) = caplog.messages
    assert "minutes" in said and f.values[0] < float(said.split('threshold="')[1].rstrip('"')) < 370000

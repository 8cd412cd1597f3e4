"""The search by the moving front, and the proof by counting, under tiny primes and misleading proposals."""

import math
import random

import numpy as np
import pytest
from flint import fmpq, fmpq_mat
from hard_inputs import degree_of
from helpers import mixed

import exacthcb as hcb
from exacthcb.algebra.modular import residues
from exacthcb.barcodes.bars import bars_of_pairing
from exacthcb.barcodes.methods import certified
from exacthcb.barcodes.methods.certified import front, proposals, relations
from exacthcb.barcodes.methods.certified.counting import UnprovedBars
from exacthcb.barcodes.methods.reduction import reduction_pairing
from exacthcb.sampling import generators
from exacthcb.topology.filtration import matrices

Q = next(residues.usable_primes(front.LARGEST_BATCH))


def image(seed, side=5, shades=40, weighted=False, pixels="top"):
    rng = random.Random(seed)
    f = hcb.from_image([[rng.randrange(shades) for _ in range(side)] for _ in range(side)], pixels=pixels)
    if weighted:
        return hcb.Filtration(list(f), weights={cell: rng.choice((1, 2, 4, "1/2")) for cell, _ in f})
    return f


def shuffled(seed, weighted=False):
    """The cells of an image in a random order, which leaves many bars open."""
    rng, f = random.Random(seed), image(seed, 4)
    f = generators.in_random_order(seed, [cell for cell, _ in f], 0)
    if weighted:
        return hcb.Filtration(list(f), weights={cell: rng.choice((1, 2, 4)) for cell, _ in f})
    return f


SAMPLES = [shuffled(seed, seed % 2) for seed in range(24)] + [generators.simplexwise(s, 8) for s in range(24)]
SAMPLES += [image(seed, weighted=seed % 2, pixels=("top", "vertices")[seed % 3 % 2]) for seed in range(24)]


def bars(f, dim, pairing):
    return bars_of_pairing(f, dim, pairing, None)


@pytest.mark.parametrize("batch", [1, 3, 200])
def test_the_front_equals_the_reduction(batch):
    for f in mixed(20) + SAMPLES[::5]:
        for dim in range(1, f.dimension + 1):
            assert certified.certified_pairing(f, dim, whole=True, batch=batch) == reduction_pairing(
                matrices(f, dim)
            )


def test_any_batches_give_the_same_pairs():
    rng = random.Random(0)
    for f in SAMPLES[::3]:
        degree = degree_of(f)
        batches = [(rng.randrange(-3, 70), rng.randrange(-3, 40)) for _ in range(6)]
        assert degree.in_filtration(front.search(degree, batches, Q)[0]) == reduction_pairing(matrices(f, 1))


def test_counting_alone_closes_the_bars_of_surfaces(monkeypatch):
    monkeypatch.setattr(certified, "_by_windows", None)
    monkeypatch.setattr(proposals, "SMALL", 0)
    monkeypatch.setattr(proposals, "MEDIUM", 0)
    monkeypatch.setattr(proposals, "LARGE", 0)
    for seed in range(6):
        f = image(seed, 12, shades=6)
        assert bars(f, 1, certified.certified_pairing(f, 1, batch=50)) == bars(
            f, 1, reduction_pairing(matrices(f, 1))
        )


def misleading(rng, proposer):
    """True relations, twice and doubled; random ones; and those of a larger system."""

    def propose(system):
        honest = [*proposer.all_together(system), *proposer.by_elimination(system)]
        everything = np.arange(system.terms.shape[1])
        wider = system._replace(equations=np.unique(system.terms.indices))
        yield from honest
        yield from ((equations, 2 * factors) for equations, factors in honest)
        yield from proposer.by_elimination(wider)
        yield from (([i], [1]) for i in everything)
        yield from (([i], [0.4]) for i in system.equations)
        for _ in range(3):
            some = [i for i in system.equations if rng.randrange(2)]
            yield np.array(some, int), np.array([rng.choice((-1, 1)) for _ in some])

    return propose


def every_attempt(rng, open_bars, birth, count):
    """Yields the cells of each attempt, and whether it closed the bar."""
    proposer = relations.Proposer(open_bars.degree, Q)
    for share in (1, 0.9, 0.7):
        wanted = np.array([rng.random() < share for _ in range(count)])
        system = open_bars.system(birth, wanted)
        groups = np.array([rng.choice((-1, 1)) * rng.randrange(2 * count) for _ in range(count)])
        for each in (system, open_bars.merged(system, groups)):
            yield np.flatnonzero(wanted), open_bars.close_by_counting(each, misleading(rng, proposer))
            yield np.flatnonzero(wanted), open_bars.close_by_solving(each)


@pytest.mark.slow
@pytest.mark.parametrize("proved", ["bars", "simplices", "all"])
def test_every_wrong_pairing_of_a_tiny_prime_stays_open_whatever_is_proposed(proved):
    rng, wrong, right = random.Random(0), 0, 0
    for f in SAMPLES[::2] + SAMPLES[1:24:4]:
        degree, truth = degree_of(f), reduction_pairing(matrices(f, 1))
        for q in (3, 5):
            try:
                pairs, steps = front.search(degree, [(9, 2), (20, 7)], q)
            except residues.UnluckyPrime:
                continue
            shown = {
                "bars": lambda pairing, f=f: sorted((bar.birth, bar.death) for bar in bars(f, 1, pairing)),
                "simplices": lambda pairing, f=f: [
                    (b.birth_simplex, b.death_simplex) for b in bars(f, 1, pairing)
                ],
                "all": dict,
            }[proved]
            open_bars = UnprovedBars(degree, pairs, proved)
            proposals.close_by_cycles(open_bars, steps, q)
            if shown(degree.in_filtration(pairs)) == shown(truth):
                right += not open_bars.left
                continue
            wrong += 1
            for birth in sorted(open_bars.left)[:2]:
                list(every_attempt(rng, open_bars, birth, f.count(1)))
            assert open_bars.left
            found = certified.certified_pairing(f, 1, primes=[q], batch=4, whole=True)
            assert found == truth
    assert wrong >= 5 and right >= 5


def has_cycle(f, cells, cofaces):
    """From the definition, by one dense rank."""
    edges = f.simplices(1)
    rows = [[row[j] for j in cells] for row in hcb.boundary_matrix(f, 1).tolist()]
    for coface in cofaces:
        rim = hcb.boundary(f.simplices(2)[coface])
        rows.append([f.inner(rim, hcb.Chain({edges[j]: 1})) for j in cells])
    entries = [fmpq(x.numerator, x.denominator) for row in rows for x in row]
    return fmpq_mat(len(rows), len(cells), entries).rank() < len(cells)


@pytest.mark.slow
def test_a_bar_is_closed_only_if_a_cycle_lies_on_the_cells_that_it_may_use():
    """The pairs here are shuffled, so that most of these bars have no cycle."""
    rng, verdicts = random.Random(1), set()
    for f in SAMPLES[:8] + SAMPLES[24:28] + SAMPLES[48:54]:
        degree = degree_of(f)
        births, total = np.flatnonzero(degree.is_positive).tolist(), len(degree.cofaces)
        deaths = dict(zip(rng.sample(births, len(births)), range(total), strict=False))
        open_bars = UnprovedBars(degree, {birth: deaths.get(birth) for birth in births}, "all")
        for birth in rng.sample(births, min(6, len(births))):
            death = deaths.get(birth, total)
            longer = {other for other in births if other != birth and deaths.get(other, total) >= death}
            for cells, closed in every_attempt(rng, open_bars, birth, f.count(1)):
                allowed = [cell for cell in cells.tolist() if cell <= birth and cell not in longer]
                verdicts.add((closed, closed and has_cycle(f, allowed, degree.cofaces[:death])))
    assert verdicts == {(True, True), (False, False)}


def test_a_support_is_widened_by_a_path_and_not_by_a_loose_end():
    """The loop 0 1 2 has a detour through the vertex 3, and a loose end that goes on from 4 to 5."""
    edges = [(0, 1), (1, 2), (0, 3), (1, 3), (2, 4), (4, 5), (0, 2)]
    f = hcb.Filtration([*(([v], 0) for v in range(6)), *zip(edges, range(1, 8), strict=True), ((0, 1, 2), 9)])
    open_bars, proposer = UnprovedBars(degree_of(f), {6: 0}, "all"), relations.Proposer(degree_of(f), Q)
    loop = open_bars.system(6, np.isin(np.arange(7), [0, 1, 6]))
    near = open_bars.system(6, proposer.widened(loop, proposer.faces, most=2))
    assert len(near.cells) == 7 and np.flatnonzero(proposer.peeled(near, loop)).tolist() == [0, 1, 2, 3, 6]


def test_a_relation_between_faces_and_cofaces_does_not_count_with_weights():
    """On the loop a + b, the coface a + b repeats the vertex's equation a + b only if a and b weigh alike."""
    for weight, exists in ((1, True), (2, False)):
        f = hcb.from_boundary_matrices(
            [[[1, 1, -1], [-1, -1, 1]], [[1], [1], [2]]],
            [[0, 0], [0, 0, 0], [1]],
            [[1, 1], [1, weight, 1], [1]],
        )
        open_bars = UnprovedBars(degree_of(f), {1: None, 2: 0}, "all")
        propose = lambda system: [([0, 1], [1, 1]), ([0, 2], [1, -1])]  # noqa: E731
        system = open_bars.system(1, np.ones(3, bool))
        assert open_bars.close_by_counting(system, propose) == exists
        assert open_bars.close_by_solving(system) == exists
        assert open_bars.close_by_counting(open_bars.merged(system, np.arange(1, 4)), propose) == exists


def test_a_prime_that_divides_a_weight_or_a_coefficient_is_dropped():
    f = hcb.Filtration(list(hcb.example("book")), weights={hcb.example("book").simplices(1)[0]: 3})
    doubled = hcb.from_boundary_matrices([[[3, 3], [-3, -3]], [[1], [-1]]], [[0, 0], [1, 2], [3]])
    for each in (f, doubled):
        with pytest.raises(residues.UnluckyPrime):
            front.search(degree_of(each), [], 3)
        assert certified.certified_pairing(each, 1, primes=[3], batch=2, whole=True) == reduction_pairing(
            matrices(each, 1)
        )


def test_after_a_few_unlucky_primes_the_reduction_runs_and_says_so(caplog):
    book = hcb.example("book")
    product = math.prod(q for power in range(12) for q in residues.usable_primes(2**power))
    f = hcb.Filtration(list(book), weights={book.simplices(1)[0]: product})
    found = hcb.harmonic_barcode(f, 1, "certified")
    assert found.method == "reduction" and found == hcb.harmonic_barcode(f, 1, "paper")
    assert "every prime that was tried was unlucky" in caplog.text and "'reduction'" in caplog.text


@pytest.mark.parametrize("proved", ["bars", "simplices", "all"])
def test_a_bar_is_open_exactly_if_a_later_born_bar_ends_before_it(proved):
    for f in SAMPLES[::4]:
        degree = degree_of(f)
        pairs = front.search(degree, [], Q)[0]
        values = {
            i: (degree.levels[i], np.inf if j is None else degree.coface_levels[j]) for i, j in pairs.items()
        }
        ends = values if proved == "bars" else {i: (i, np.inf if j is None else j) for i, j in pairs.items()}
        expected = {
            i
            for i, (birth, death) in ends.items()
            if any(birth < later and sooner < death for later, sooner in ends.values())
            and (proved == "all" or values[i][0] < values[i][1])
        }
        assert UnprovedBars(degree, pairs, proved).left == expected


def test_a_support_that_lacks_cells_is_found_again_modulo_another_prime(monkeypatch):
    monkeypatch.setattr(certified, "_by_windows", None)
    cycles = proposals.cycles
    monkeypatch.setattr(proposals, "cycles", lambda *given: () if given[2] == Q else cycles(*given))
    for f in SAMPLES[:4]:
        assert certified.certified_pairing(f, 1, whole=True, batch=50) == reduction_pairing(matrices(f, 1))


def test_the_cycle_of_one_endless_bar_does_not_prove_another():
    """Three loops, and a cell on 3b + c. It ends b, but modulo 3 it ends c, and a and b are both endless."""
    f = hcb.from_boundary_matrices([[[0, 0, 0]], [[0], [3], [1]]], [[0], [1, 2, 3], [4]])
    degree = degree_of(f)
    open_bars = UnprovedBars(degree, front.search(degree, [], 3)[0], "bars")
    assert open_bars.left == {0, 1} and not open_bars.close_by_solving(open_bars.system(1, np.ones(3, bool)))
    assert certified.certified_pairing(f, 1, primes=[3], batch=50) == {0: None, 1: 0, 2: None}

"""Windows that share a carried inverse (certified.md, §4.3)."""

from collections import Counter
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from hard_inputs import designed, steady, windowed

import exacthcb as hcb
from exacthcb.algebra.modular import carried
from exacthcb.barcodes.methods import certified
from exacthcb.barcodes.methods.certified import joining, windows
from exacthcb.barcodes.methods.reduction import reduction_pairing
from exacthcb.sampling import coincidences
from exacthcb.topology.filtration import matrices

KINDS = {
    "plain": steady,
    "small weights": lambda rng: coincidences.with_powers_of_two(rng, steady(rng), 1),
    "designed": lambda rng: designed(rng, steady),
}


@pytest.fixture
def tally(monkeypatch):
    """How many steady windows were proved, and how many were left to their own matrices."""
    counts, real = Counter(), windows.solve_steady

    def counted(degree, spans, primes):
        assert all(degree.is_steady(*span) for span in spans)
        found = list(real(degree, spans, primes))
        counts.update(proved=len(found), left=len(spans) - len(found))
        return found

    monkeypatch.setattr(joining, "solve_steady", counted)
    return counts


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_a_coincidence_ends_the_run_and_changes_no_pair(kind, tally, monkeypatch):
    rng = Random(kind)
    for _ in range(20):
        monkeypatch.setattr(carried, "BATCH", rng.choice((1, 2, 50)))
        f, primes = KINDS[kind](rng), rng.choice([(), (), (), (3,), (11,)])
        found = certified.certified_pairing(f, 1, primes=primes, whole=True, window=rng.choice((1, 2, 3)))
        assert found == reduction_pairing(matrices(f, 1))
    assert tally["proved"] and tally["left"]


@pytest.mark.slow
@pytest.mark.parametrize("weights", [None, (1, 2, 3), (0.3, 0.7, Fraction(10, 11))])
def test_a_circle_is_mostly_steady(weights, tally):
    rng = np.random.default_rng(1)
    angles = 2 * np.pi * (np.arange(18) + 0.8 * rng.random(18)) / 18
    f = hcb.rips_from_points(np.c_[np.cos(angles), np.sin(angles)]).thinned(1)
    if weights:
        f = hcb.Filtration(f, weights={edge: weights[rng.integers(3)] for edge in f.simplices(1)})
    found, right = certified.certified_pairing(f, 1, window=4), reduction_pairing(matrices(f, 1))
    assert found.items() <= right.items()
    assert tally["proved"] > 12


@pytest.mark.parametrize("loops", [0, 1])
def test_steady_windows_give_the_pairs_by_themselves(loops):
    """A wrong answer of theirs would often be hidden, since the window's own matrix is then asked."""
    f = steady(Random(1), 6, loops, lags=[0])
    degree = windowed(f)
    first, right = f.count(1) - 6, reduction_pairing(matrices(f, 1))
    spans = [(edge, edge + 1) for edge in range(first, first + 3)]
    for (edge, _), window in zip(spans, windows.solve_steady(degree, spans, ()), strict=True):
        assert window.pairs == {edge: right[edge]}
        assert window.older_deaths == {c for s, c in right.items() if s < edge and c >= edge - first}


def test_a_window_that_is_skipped_ends_the_run():
    """Loops a to e enter at 0 to 4. The cells on a + b and a + 2c come at 1 and 2, and then one on a, at 2.

    So the window of b is steady, that of c is skipped, and those of d and e are steady with no bar alive.
    """
    cells = np.array([[1, 1, 0, 0, 0], [1, 0, 2, 0, 0], [1, 0, 0, 0, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 1]])
    f = hcb.from_boundary_matrices([[[0] * 5], cells.T.tolist()], [[0], range(5), [1, 2, 2, 3.5, 4.5]])
    degree = windowed(f)
    spans = [(1, 2), (3, 4), (4, 5)]
    assert all(degree.is_steady(*span) for span in spans)
    assert list(joining._runs(degree, spans, 9)) == [spans[:1], spans[1:]]

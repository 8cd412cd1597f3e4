"""The Wasserstein distance, against all matchings and against other programs."""

import json
import math
import pickle
from fractions import Fraction as F
from functools import reduce
from operator import add
from random import Random

import numpy as np
import pytest
from helpers import run

import exacthcb as hcb
from exacthcb.algebra.surd import exact_sum
from exacthcb.barcodes.distance import assignment, savings, ties


def least_cost(left, right, k):
    """Of all matchings, straight from the definition."""
    if not left:
        return sum(2 * ((d - b) / 2) ** k for b, d in right)
    (b, d), *rest = left
    costs = [2 * ((d - b) / 2) ** k + least_cost(rest, right, k)]
    for j, (c, e) in enumerate(right):
        costs.append(abs(b - c) ** k + abs(d - e) ** k + least_cost(rest, right[:j] + right[j + 1 :], k))
    return min(costs)


ENDS = {
    "ties": lambda rng: F(rng.randrange(7)),
    "floats": lambda rng: F(rng.random()),
    "near ties": lambda rng: rng.randrange(5) + F(rng.randrange(3), 10**60),
    "far apart": lambda rng: F(10) ** rng.choice((-200, 0, 200)) * rng.randrange(1, 4),
    "roots": lambda rng: hcb.sqrt(rng.choice((0, 1, 2, 3, 4, 8, 12, 18))),
    "near roots": lambda rng: hcb.sqrt(rng.choice((2, 8, 18)) + F(rng.randrange(3), 10**40)),
}


def instances(kind, count):
    rng = Random(kind)
    for _ in range(count):
        left, right = (
            [tuple(sorted(ENDS[kind](rng) for _ in "bd")) for _ in range(rng.randrange(5))] for _ in "lr"
        )
        yield left[: 3 if "roots" in kind else 4], right[:3], rng.choice((1, 1, 2, 3))


@pytest.mark.parametrize("kind", ENDS)
def test_it_is_the_least_cost_of_all_matchings(kind):
    for left, right, k in instances(kind, 30):
        found = hcb.wasserstein_matching(left, right, k)
        assert found.power == least_cost(left, right, k) == sum(pair.cost for pair in found.pairs)
        for side, bars in enumerate((left, right)):
            assert sorted(tuple(pair[side].span) for pair in found.pairs if pair[side]) == sorted(bars)


def test_rounded_ends_alone_would_give_a_wrong_matching(monkeypatch):
    monkeypatch.setattr(ties, "are_exact", lambda *_: True)
    assert any(
        hcb.wasserstein_matching(left, right, k).power != least_cost(left, right, k)
        for left, right, k in instances("near ties", 150)
    )


def test_few_bits_are_doubled_until_they_suffice(monkeypatch):
    monkeypatch.setattr(savings, "_FIRST_BITS", 1)
    monkeypatch.setattr(assignment, "_FLOAT_BITS", 9)
    for kind in ("floats", "roots", "near ties"):
        for left, right, k in instances(kind, 20):
            assert hcb.wasserstein_matching(left, right, k).power == least_cost(left, right, k)


def test_a_wrong_proposal_is_caught(monkeypatch):
    monkeypatch.setattr(
        assignment, "linear_sum_assignment", lambda costs: (None, np.arange(len(costs))[::-1])
    )
    with pytest.raises(hcb.SelfCheckError):
        hcb.wasserstein_distance([(0, 9), (20, 29)], [(1, 9), (20, 28)])


def test_by_hand():
    left, right = [(0, "inf"), (5, "inf"), (1, 3)], [(7, "inf"), (1, "inf")]
    assert hcb.wasserstein_distance(left, right) == 1 + 2 + 2
    assert hcb.wasserstein_distance(left, right, 2).power == 1 + 4 + 2
    assert hcb.wasserstein_distance(left, right[:1], 2) == math.inf and hcb.wasserstein_distance([], []) == 0


def test_a_root_compares_exactly():
    five, near = hcb.Root(F(25), 2), hcb.Root(25 + F(1, 10**50), 2)
    assert five == 5 == hcb.Root(F(125), 3) != near > five > -9 and five != "five" and five < math.inf
    assert hcb.Root(F(2), 2) == hcb.sqrt(2) and five**2 == 25 and pickle.loads(pickle.dumps(five)) == five
    assert float(hcb.Root(F(8, 10**600), 3)) == 2e-200 and float(hcb.Root(F(0), 2)) == 0


@pytest.mark.parametrize("order", [0, -1, 1.5, math.inf, True, "2", 10**6])
def test_the_order_is_a_small_whole_number(order):
    with pytest.raises(hcb.InputError, match="whole number"):
        hcb.wasserstein_distance([], [], order)


def test_too_many_bars_are_refused():
    with pytest.raises(hcb.LimitError, match="Wasserstein"):
        hcb.wasserstein_distance([(0, 1)] * 300, [(0, 2)] * 300, limits=hcb.Limits(max_memory=10**6))


def test_a_long_sum_of_roots_is_that_of_one_term_at_a_time():
    rng = Random(0)
    terms = [
        hcb.sqrt(F(rng.randrange(200), rng.choice((1, 4, 9, 15)))) * rng.choice((-1, 2)) for _ in range(16)
    ]
    small = reduce(add, terms[:12])
    assert exact_sum([*terms * 9, *(-9 * term for term in terms[12:])]) == 9 * small


@pytest.mark.parametrize("k", [1, 2, 3])
def test_hera_agrees_once_its_ground_metric_is_ours(k):
    hera = pytest.importorskip("gudhi.hera")
    left, right = (np.sort(np.random.default_rng(seed).random((60, 2))) for seed in (1, 2))
    ours = float(hcb.wasserstein_distance(left, right[:50], k))
    assert hera.wasserstein_distance(left, right[:50], k, k, 1e-7) == pytest.approx(ours, rel=1e-6)
    assert hera.wasserstein_distance(left, right[:50], k) < 0.95 * ours


def test_persim_sums_euclidean_lengths():
    """As the manual says. The first bar moves by (3, 4), and the second goes to the diagonal."""
    persim = pytest.importorskip("persim")
    left, right = np.array([[0, 100.0], [0, 2]]), np.array([[3, 104.0]])
    assert persim.wasserstein(left, right) == pytest.approx(5 + math.sqrt(2))
    assert hcb.wasserstein_distance(left, right) == 7 + 2


def test_the_command(tmp_path):
    (tmp_path / "a.bars").write_text("0 0 inf\n1 0 8\n1 3 4\n")
    (tmp_path / "b.bars").write_text("0 2 inf\n1 1 8\n")
    given = ["distance", tmp_path / "a.bars", tmp_path / "b.bars", "--wasserstein"]
    assert (
        "order 1 between the harmonic chain barcodes: 4\n  degree 0: 2\n  degree 1: 2" in run(*given, 1).out
    )
    assert "≈ 2.345208, which to the power 2 is 5.5" in run(*given, 2).out
    saved = json.loads(run(*given, 2, "--json").out)
    assert (saved["format"], saved["power"], saved["by_degree"]) == (
        "exacthcb-wasserstein",
        "11/2",
        {"0": "4", "1": "3/2"},
    )
    assert run(*given, 0).status == run(*given, 99).status == 2

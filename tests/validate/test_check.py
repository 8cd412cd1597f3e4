"""`check`: the forms of bars, rounding, witnesses, diagnoses and representatives."""

import json
import math
import random
from fractions import Fraction as F

import gudhi
import numpy as np
import pytest
from helpers import CASES, mixed, run, write

import exacthcb as hcb
from exacthcb.barcodes.methods.paper import printed_intervals
from exacthcb.sampling.samples import with_decimal_values
from exacthcb.validate import assert_barcode, check

BOOK = hcb.example("book")
PAIRS = [(9, 16), (11, 18), (13, 17), (15, 19)]
POINTS = np.random.default_rng(1).random((14, 2)) + 100
CLOUD = hcb.rips_from_points(POINTS)


@pytest.mark.parametrize(
    "bars",
    [
        "1 15 19\n1 9 16\n1 12 12\n1 11 18\n1 13 17\n",
        "9 16\n11 18\n13 17\n15 19\n",
        "# pers\n11 1 9. 16.\n11 1 11 18\n11 1 13 17\n11 1 1.5e1 19\n",
        "Death;Birth;Dim\n16,0;9,0;1\n18,0;11,0;1\n17,0;13,0;1\n19,0;15,0;1\n",
        "value range: [1,2]\npersistence intervals in dim 1:\n [9,16)\n [11,18)\n [13,17)\n [15,19)\n",
        '{"bars": [{"dim": 1, "birth": 9, "death": 16.0}, [1, 11, 18], [1, "13", "17"], [1, [15, 19]]]}\n',
        PAIRS,
        np.array(PAIRS, dtype=np.float32),
        np.array([(1, *pair) for pair in PAIRS], dtype=float),
        [(1, pair) for pair in PAIRS],
        [np.empty((0, 2)), np.array(PAIRS)],
        {1: PAIRS},
    ],
)
def test_the_forms_of_bars(bars):
    assert check(BOOK, bars, dim=1).agrees
    assert not check(hcb.example("swap-left"), bars, dim=1).agrees


@pytest.mark.parametrize(
    "never", ["inf", "Inf", "+Infinity", "∞", "1.#INF", "-1", "None", "3.40282e+38", "1.7976931348623157e308"]
)
def test_the_spellings_of_infinity(never):
    assert check(hcb.Filtration([([0], 2)]), f"0 2 {never}\n").agrees


@pytest.mark.parametrize("format", ["json", "csv", "pers", "bars"])
def test_our_own_output_agrees(format, tmp_path):
    points = write(tmp_path, "p.csv", "\n".join(f"{x},{y}" for x, y in POINTS))
    run("barcode", points, "-o", tmp_path / f"b.{format}")
    assert run("check", points, tmp_path / f"b.{format}").status == 0


@pytest.mark.slow
@pytest.mark.parametrize("spelling", ["{!r}", "{:g}", "{:.3f}", "{:.4e}", "{:.17g}"])
@pytest.mark.parametrize("precision", [np.float32, pytest.param(np.float64, marks=pytest.mark.slow)])
def test_rounding_is_not_a_wrong_pairing(spelling, precision):
    def length(simplex):
        corners = POINTS.astype(precision)[list(simplex)]
        return float(max(np.linalg.norm(a - b) for a in corners for b in corners))

    bars = [
        (b.dim, length(b.birth_simplex), length(b.death_simplex) if b.death_simplex else math.inf)
        for b in hcb.harmonic_barcode(CLOUD)
    ]
    lines = [f"{dim} {spelling.format(birth)} {spelling.format(death)}\n" for dim, birth, death in bars]
    assert check(CLOUD, "".join(lines)).agrees
    longest = max(range(len(bars)), key=lambda i: (bars[i][0], bars[i][2] - bars[i][1]))
    assert len(check(CLOUD, "".join(lines[:longest] + lines[longest + 1 :])).missing) == 1


def test_rounding_does_not_hide_a_wrong_pairing():
    close = with_decimal_values(BOOK, F(1, 10**9), 1)
    wrong = hcb.to_array(hcb.persistence_barcode(close), 1)
    assert check(close, wrong, 1).mistakes == ("ordinary",)
    blurred = check(close, wrong.astype(np.float32), 1)
    assert not blurred.agrees and "printed too coarsely to check" in str(blurred)
    quarter = hcb.Filtration([([0], 1), ([1], "1.25"), ([0, 1], 2)])
    assert "printed too coarsely to check" in str(check(quarter, "0 1 2\n0 1 inf\n"))
    assert not check(quarter, "0 1.0 2.0\n0 1.0 inf\n") and not check(quarter, [(0, 1, 2), (0, 1, math.inf)])
    assert check(quarter, "0 1 2\n0 1 inf\n", tolerance="1/4").agrees


def test_a_matching_is_found_where_the_nearest_value_is_the_wrong_one():
    f = hcb.Filtration([([0], 0), ([1], 1), ([0, 1], 9)])
    assert check(f, [(0.6, 9), (0.4, math.inf)], 0, tolerance=0.7).agrees
    assert not check(f, [(0.9, 9), (0.1, math.inf)], 0, tolerance=0.7).agrees


def test_the_report_of_a_disagreement(tmp_path):
    theirs = write(tmp_path, "bars.txt", "1 9 19\n1 11 18\n1 13 17\n1 15 16\n")
    status, out, _ = run("check", CASES / "book.txt", theirs, "--json")
    report = json.loads(out)
    assert status == 1 and [(b["birth"], b["death"]) for b in report["missing"]] == [
        ("9", "16"),
        ("15", "19"),
    ]
    assert [b["place"] for b in report["extra"]] == ["line 1", "line 4"]
    cycle = [[[1, 2], "-1"], [[1, 3], "1"], [[2, 3], "-1"]]
    assert report["witness"] == {
        "dim": 1,
        "interval": ["9", "16"],
        "true_rank": 0,
        "claimed_rank": 1,
        "cycle": cycle,
    }
    with pytest.raises(AssertionError, match="ordinary persistence"):
        assert_barcode(BOOK, theirs)
    assert "--dim" in run("check", CASES / "book.txt", write(tmp_path, "two", "9 16\n")).err


@pytest.mark.parametrize("f", mixed(14))
def test_the_witness_is_the_first_wrong_rank(f):
    rng = random.Random(len(f))
    claimed = [
        (b, rng.choice([d, d, math.inf, f.values[-1]])) for b, d in hcb.harmonic_barcode(f, 1).intervals()
    ]
    claimed.append((f.values[len(f.values) // 2], math.inf))
    witness, r = check(f, claimed, 1).witness, hcb.rank_table(f, 1)
    cells = (
        (s, t, r(s, t), sum(b <= s and t < d for b, d in claimed))
        for t in f.values
        for s in f.values
        if s <= t
    )
    assert (witness.start, witness.end, witness.true_rank, witness.claimed_rank) == next(
        c for c in cells if c[2] != c[3]
    )


@pytest.mark.slow
def test_the_usual_mistakes_are_named():
    def mistakes(change, bars=None):
        rows = hcb.to_gudhi_list(bars or hcb.harmonic_barcode(CLOUD))
        return check(CLOUD, [(dim, change(b), change(d)) for dim, (b, d) in rows]).mistakes

    theirs = gudhi.RipsComplex(points=POINTS).create_simplex_tree(2).persistence()
    assert check(CLOUD, theirs).mistakes == ("ordinary",)
    assert mistakes(lambda x: x * x) == ("squared-lengths",) and mistakes(lambda x: x / 2) == ("radii",)
    assert mistakes(lambda x: x / 2, hcb.persistence_barcode(CLOUD)) == ("ordinary", "radii")
    assert mistakes(lambda x: x * 1.1) == ()
    assert check(BOOK, hcb.subordinate_barcode(BOOK, 1).triples()).mistakes == ("first-attempt",)
    assert (11, 16) in printed_intervals(BOOK, 1) and check(BOOK, printed_intervals(BOOK, 1), 1).mistakes == (
        "section-5.4",
    )
    assert check(BOOK, [t for t in hcb.harmonic_barcode(BOOK).triples() if t[2] < 99]).mistakes == (
        "infinite-dropped",
    )


def with_cycles(cycles, number):
    return [
        {"dim": 1, "birth": b, "death": d, "representative": [(s, number(x)) for s, x in z.items()]}
        for (b, d), z in zip(PAIRS, cycles, strict=True)
    ]


@pytest.mark.parametrize("number", [str, lambda x: float(x) / 7, lambda x: np.float32(float(x) / 7)])
def test_any_adapted_basis_passes_and_no_other(number):
    z1, z2, z3, z4 = (bar.representative for bar in hcb.harmonic_barcode(BOOK, 1))
    right = check(BOOK, with_cycles([-3 * z1, z2, z3 + 5 * z2, z4 / 3], number))
    assert right.agrees and right.cycles_checked == 4
    edge = hcb.Chain({(1, 2): "1/100"})
    for wrong in (
        [z1, z2, z3 + z1, z4],
        [z1 + edge, z2, z3, z4],
        [z1, z2, z3, hcb.Chain({(7, 8): 1})],
    ):
        result = check(BOOK, with_cycles(wrong, number))
        assert not result.agrees and len(result.cycle_faults) == 1 and not result.missing
    older = check(BOOK, with_cycles([z1, z2, z2, z4], number))
    assert "repeats the cycle of [11, 18)" in older.cycle_faults[0]
    multiple = check(BOOK, with_cycles([z1, z2, z2 * 3, z4], number))
    assert multiple.verdict == ("disagree" if number is str else "unconfirmed")


@pytest.mark.parametrize("number", [str, lambda x: float(x) / 7])
def test_dependent_cycles_of_equal_bars_are_not_agreed_with(number):
    f = hcb.Filtration([([0], 0), ([1], 0)])
    bars = [
        {"dim": 0, "birth": 0, "death": "inf", "representative": [([0], number(k)), ([1], number(3 * k))]}
        for k in (1, 2)
    ]
    result = check(f, bars)
    assert "depends" in result.cycle_faults[0] if number is str else "independence" in result.doubts[0]

"""A pass needs evidence: what a guess may forgive, what the advice is worth, and the shorter ways to ask."""

import json
import math
import re
from fractions import Fraction as F
from itertools import pairwise, product
from random import Random

import judged_answers
import numpy as np
import pytest
from helpers import run, write

import exacthcb as hcb
from exacthcb.algebra.values import power_of_ten
from exacthcb.sampling import generators
from exacthcb.validate import check
from exacthcb.validate.advice import TOO_COARSE

BOOK = hcb.example("book")
BARS = [(9, 16), (11, 18), (13, 17), (15, 19)]


def scaled(rng):
    """At any scale, perhaps far from 0, and with uneven gaps."""
    f, scale = generators.simplexwise(rng), F(10) ** rng.randint(-6, 6)
    value, new = F(rng.choice((0, 0, 3, -40, 1000))), {}
    for old in f.values:
        value += F(rng.randint(1, 999), rng.choice((1000, 1000, 100_000)))
        new[old] = value * scale
    return hcb.Filtration([(simplex, new[old]) for simplex, old in f])


def spread(bars):
    ends = [end for bar in bars for end in bar[1:] if end < math.inf]
    return max(ends) - min(ends)


def printed(bars, places, drops_empty=False):
    def text(x):
        return "inf" if x == math.inf else f"{float(round(x, places)):.{max(places, 0)}f}"

    lines = [(dim, text(birth), text(death)) for dim, birth, death in bars]
    return "".join(f"{dim} {a} {b}\n" for dim, a, b in lines if a != b or not drops_empty)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_two_digits_of_the_spread_are_never_accused(seed):
    f = scaled(Random(seed))
    bars = hcb.harmonic_barcode(f).triples()
    places = max(0, 1 - power_of_ten(spread(bars)))
    for drops_empty, precision in product((False, True), (None, "float64")):
        assert check(f, printed(bars, places, drops_empty), f.degrees(), precision=precision).agrees


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_no_printing_excuses_an_error_above_a_tenth_of_the_spread(seed):
    rng = Random(seed)
    f = scaled(rng)
    bars = hcb.harmonic_barcode(f).triples()
    size = spread(bars)
    moved = [(dim, a + size * F(rng.randint(-30, 30), 100), b) for dim, a, b in bars]
    for places in range(8):
        text = printed([bar for bar in moved if bar[1] < bar[2]], places)
        theirs = [
            (int(d), F(a), math.inf if b == "inf" else F(b)) for d, a, b in map(str.split, text.splitlines())
        ]
        off = max(
            hcb.bottleneck_distance(*([bar[1:] for bar in side if bar[0] == dim] for side in (bars, theirs)))
            for dim in f.degrees()
        )
        assert off <= size / 10 or check(f, text, f.degrees()).verdict == "disagree"


@pytest.mark.slow
@pytest.mark.parametrize("kind", judged_answers.KINDS)
def test_with_a_flag_that_a_report_names_the_answer_is_not_accused(kind, monkeypatch):
    followed = []

    def check_and_follow(*given, **options):
        result = check(*given, **options)
        for flag, value in re.findall(r"--(tolerance|residual|precision) (\S+)", str(result)):
            followed.append(check(*given, **options, **{flag: value}).verdict)
        return result

    monkeypatch.setattr(judged_answers, "check", check_and_follow)
    for inputs, printer in product(judged_answers.INPUTS, ("round", "float32")):
        judged_answers.verdicts(kind, inputs, printer, 1)
    assert "disagree" not in followed and (followed or kind is judged_answers.kernels)


def test_a_stated_tolerance_rules_over_the_tenth():
    sides = [(0, F(9, 10))], [(F(2, 5), F(9, 10))]
    assert TOO_COARSE in check(sides, "0", kind="distance").advice
    assert check(sides, "0", tolerance="0.4", kind="distance").verdict == "agree"


def test_a_python_integer_has_no_error_in_a_cycle():
    triangle = hcb.example("triangle")
    for off, verdict in ((0, "agree"), (1, "disagree")):
        cycle = {(1, 2): 10**12 + off, (2, 3): 10**12, (1, 3): -(10**12)}
        assert check(triangle, [(3, 4, cycle)], 1).verdict == verdict


@pytest.mark.parametrize(("drift", "verdict"), [(0, "agree"), (1e-4, "unconfirmed"), (9e-4, "disagree")])
def test_small_errors_that_add_up_along_a_path_are_seen(drift, verdict):
    """Each edge is off by less than a unit of the last digit, and the true cycle is constant."""
    path = hcb.Filtration([*(([v], 0) for v in range(400)), *((edge, 0) for edge in pairwise(range(400)))])
    terms = " + ".join(f"{0.333 + drift * v:.3f} [{v}]" for v in range(400))
    result = check(path, f"0 0.000 inf rep: {terms}\n", 0)
    assert result.verdict == verdict
    assert verdict != "disagree" or "differs from every right cycle" in str(result)


def test_the_natural_forms_of_a_cycle(tmp_path):
    exact = hcb.harmonic_barcode(BOOK, 1)
    hcb.write_barcode(exact, tmp_path / "b.json", representatives=True)
    cycles = [bar.representative for bar in exact]
    forms = [
        lambda zs: "".join(f"1 {a} {b} rep: {z}\n" for (a, b), z in zip(BARS, zs, strict=True)),
        lambda zs: [(a, b, z) for (a, b), z in zip(BARS, zs, strict=True)],
        lambda zs: [(1, a, b, dict(z.items())) for (a, b), z in zip(BARS, zs, strict=True)],
    ]
    for answer in (*(form(cycles) for form in forms), json.loads((tmp_path / "b.json").read_text())):
        result = check(BOOK, answer, 1)
        assert (result.verdict, result.cycles_checked) == ("agree", 4)
    assert all(check(BOOK, form(cycles[::-1]), 1).cycle_faults for form in forms)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("make", [generators.point_cloud, generators.weighted, generators.cubical])
def test_a_saved_barcode_gives_the_verdict_of_its_input(make, seed):
    f = make(seed)
    exact = hcb.harmonic_barcode(f)
    floats = [tuple(map(float, bar)) for bar in exact.triples()]
    for answer, verdict in ((floats, "agree"), (floats[1:], "disagree"), ([*floats, floats[0]], "disagree")):
        assert check(exact, answer, f.degrees()).verdict == check(f, answer, f.degrees()).verdict == verdict


def test_the_command_takes_a_saved_barcode(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    right = write(tmp_path, "right.txt", "".join(f"1 {a}.0 {b}.0\n" for a, b in BARS))
    halved = write(tmp_path, "halved.txt", "".join(f"1 {a / 2} {b / 2}\n" for a, b in BARS))
    for name in ("b.json", "b.bars"):
        assert run("barcode", "--example", "book", "--dim", 1, "-o", name).status == 0
        assert run("check", name, right, "--strict").status == 0
        status, out, _ = run("check", name, halved)
        assert status == 1 and "radii" in out
        assert "says nothing of 0" in run("check", name, right, "--dim", 0).err
    assert "--kind" in run("check", "b.json", right, "--kind", "ordinary").err
    run("barcode", "--example", "book", "--dim", 1, "--longest", 2, "-o", "some.json")
    assert "only some of the bars" in run("check", "some.json", right).err
    with_cycle = write(tmp_path, "z.txt", "1 9 16 rep: [1 2]\n1 11 18\n1 13 17\n1 15 19\n")
    assert run("check", "b.json", with_cycle).out.startswith("UNCONFIRMED")


@pytest.mark.parametrize(
    ("given", "options", "verdict"),
    [
        ([0, 1], {"longest": 2}, "agree"),
        ([1], {"longest": 1}, "agree"),  # as long as the first
        ([0, 1, 3], {"longest": 3}, "agree"),
        ([0, 1, 2, 3], {"longest": 9}, "agree"),
        ([0, 2], {"longest": 2}, "disagree"),
        ([0], {"longest": 2}, "disagree"),
        ([0, 0], {"longest": 2}, "disagree"),
        ([2], {"subset": True}, "agree"),
        ([2, 2], {"subset": True}, "disagree"),
        ([], {"subset": True}, "disagree"),
        ([0, 1], {}, "disagree"),
    ],
)
def test_only_some_bars(given, options, verdict):
    assert (
        check(BOOK, np.array([BARS[i] for i in given], float).reshape(-1, 2), 1, **options).verdict == verdict
    )


def test_the_cycles_of_only_some_bars_are_judged_to_their_ends():
    first, second, *_ = hcb.harmonic_barcode(BOOK, 1)
    assert check(BOOK, [(11, 18, second.representative)], 1, subset=True).verdict == "agree"
    assert check(BOOK, [(9, 16, second.representative)], 1, longest=1).verdict == "disagree"
    assert check(BOOK, [(11, 18, first.representative)], 1, longest=1).verdict == "disagree"

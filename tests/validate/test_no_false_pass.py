"""A right barcode is never accused, and a wrong one never gets a plain "agree"."""

import json
import math
import random
import warnings
from fractions import Fraction as F

import numpy as np
import pytest
from helpers import DATA, run, write

import exacthcb as hcb
from exacthcb.sampling import generators
from exacthcb.validate import UnconfirmedWarning, assert_barcode, check
from exacthcb.validate.advice import TOO_COARSE

BOOK = hcb.example("book")
PRINTERS = {
    "repr": lambda x: repr(float(x)),
    "17 digits": lambda x: f"{float(x):#.17g}",
    "6 digits": lambda x: f"{float(x):#.6g}",
    "scientific": lambda x: f"{float(x):.3e}",
    "4 decimals": lambda x: f"{float(x):.4f}",
    "rounded": lambda x: repr(round(float(x), 5)),
    "float32": lambda x: str(np.float32(float(x))),
    "float32 widened": lambda x: repr(float(np.float32(float(x)))),
    "float32, 6 digits": lambda x: f"{np.float32(float(x)):.5e}",
    "exact": str,
}


def awkward(rng):
    """A filtration at a scale from 1e-9 to 1e9, perhaps far from 0, with near ties."""
    f, scale = generators.simplexwise(rng), F(10) ** rng.randint(-9, 9)
    value, moved = F(rng.choice((0, 1, 17, 1000))), {}
    for old in f.values:
        moved[old] = (
            value := value + F(rng.randint(100, 999), 10 ** rng.choice((2, 2, 2, 3, 6, 9, 12)))
        ) * scale
    return hcb.Filtration([(simplex, moved[old]) for simplex, old in f])


def spoilt(rng, f, bars):
    i, j = rng.sample(range(len(bars)), 2)
    (dim, birth, death), other = bars[i], bars[j]
    rest = [bar for k, bar in enumerate(bars) if k != i]
    yield rest
    yield [*bars, bars[i]]
    yield [*rest, (dim, rng.choice([v for v in f.values if v < death]), death)]
    yield [*rest, (dim, birth, rng.choice([v for v in (*f.values, math.inf) if v > birth]))]
    if other[0] == dim and birth < other[2] and other[1] < death:
        yield [bar for k, bar in enumerate(bars) if k not in (i, j)] + [
            (dim, birth, other[2]),
            (dim, other[1], death),
        ]


@pytest.mark.slow
@pytest.mark.parametrize("printer", PRINTERS)
def test_over_formats_scales_and_near_ties(printer):
    verdicts = set()
    for seed in range(12):
        rng = random.Random(f"{printer} {seed}")
        f = awkward(rng)
        bars = hcb.harmonic_barcode(f).triples()

        def verdict(listed, f=f):
            text = "".join(f"{dim} {PRINTERS[printer](b)} {PRINTERS[printer](d)}\n" for dim, b, d in listed)
            result = check(f, text, f.degrees())
            return "too coarse" if TOO_COARSE in result.advice else result.verdict

        right = verdict(bars)
        verdicts.add(right)
        assert right != "disagree", seed
        assert all(verdict(wrong) != "agree" for wrong in spoilt(rng, f, bars) if sorted(wrong) != bars), seed
    assert "agree" in verdicts or printer != "exact"


def test_plain_agreement_where_values_are_apart():
    for printer in PRINTERS.values():
        text = "".join(f"{d} {printer(a)} {printer(b)}\n" for d, a, b in hcb.harmonic_barcode(BOOK).triples())
        assert str(check(BOOK, text, strict=True)).startswith("agree: your bars are right.")


def test_float32_near_1_7e9_is_not_accused():
    f = hcb.Filtration([(s, 1_700_000_000 + 1000 * t + 1) for s, t in BOOK])
    bars = hcb.to_array(hcb.harmonic_barcode(f), 1).astype(np.float32)
    assert check(f, bars, 1).verdict == check(f, bars.tolist(), 1).verdict == "agree"
    whole = "".join(f"1 {int(a)} {int(b)}\n" for a, b in bars)
    assert check(f, whole, 1).verdict == check(f, whole, 1, precision="float32").verdict == "agree"
    assert not check(f, bars.tolist(), 1, precision="float64")


def test_a_hidden_bar_is_counted_in_the_first_line(tmp_path):
    path = write(tmp_path, "f.txt", "0 : 1\n1 : 3\n2 : 3\n1 2 : 3.000001\n")
    theirs = write(tmp_path, "bars.txt", "0 1.0 inf\n0 3.0 inf\n")
    status, out, _ = run("check", path, theirs)
    assert status == 0 and "UNCONFIRMED" in out.split("\n")[0] and "1 bar in doubt" in out.split("\n")[0]
    status, out, _ = run("check", path, theirs, "--strict", "--json")
    assert (status, json.loads(out)["verdict"], len(json.loads(out)["hidden"])) == (1, "unconfirmed", 1)
    assert [run("check", path, theirs, "--precision", p).status for p in ("exact", "float64")] == [1, 0]


def test_the_allowance_never_grows_but_a_wider_one_is_offered():
    result = check(BOOK, "1 9.0 16.0\n1 11.0 18.0\n1 13.0 17.0\n1 15.0 19.3\n", 1)
    assert not result and "--tolerance 0.3" in str(result)
    assert check(BOOK, "1 9.0 16.0\n1 11.0 18.0\n1 13.0 17.0\n1 15.0 19.3\n", 1, "0.3")
    late = hcb.Filtration([(s, t + 10**7) for s, t in BOOK])
    assert check(late, hcb.to_gudhi_list(hcb.persistence_barcode(late))).mistakes == ("ordinary",)


def test_assert_barcode_warns_of_what_it_did_not_confirm():
    one = hcb.harmonic_barcode(BOOK, 1).triples()
    with pytest.warns(UnconfirmedWarning, match="Degree 0 has bars and was not compared"):
        assert_barcode(BOOK, one)
    with pytest.raises(AssertionError, match="Degree 0 has bars and was not compared"):
        assert_barcode(BOOK, one, strict=True)
    with warnings.catch_warnings(action="error"):
        assert_barcode(BOOK, one, 1, strict=True)


def test_minus_one_is_no_death_unless_it_is_a_value():
    f = hcb.Filtration([([0], -4), ([1], -2)])
    assert check(f, "0 -4 -1\n0 -2 -1\n").verdict == "agree"
    joined = hcb.Filtration([*f, ([0, 1], -1)])
    assert check(joined, "0 -4 -1\n0 -2 inf\n") and not check(joined, "0 -4 -1\n0 -2 -1\n")


@pytest.mark.parametrize("path", sorted((DATA / "peers" / "printed").iterdir()), ids=lambda path: path.name)
def test_what_other_programs_print(path):
    assert check(BOOK, path, kind="ordinary").verdict == "agree"
    assert check(BOOK, path).mistakes == ("ordinary",)

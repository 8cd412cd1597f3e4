"""The two allowances, the one residual, enclosed eigenvalues, and what `fuzz` says and diagnoses."""

import json
import math
import sys
from fractions import Fraction as F

import float_sweep
import numpy as np
import pytest
from helpers import DATA, ROOT, run, write

import exacthcb as hcb
from exacthcb.algebra import enclosures
from exacthcb.sampling import coincidences, generators
from exacthcb.validate import UnconfirmedWarning, check, fuzz

BOOK = hcb.example("book")
EDGE = hcb.Filtration([([0], 0), ([1], 0), ([0, 1], "1.23456789")])


@pytest.mark.parametrize(
    ("death", "options", "verdict", "flag"),
    [
        ("1.23457", {}, "agree", ""),
        ("1.23456", {}, "disagree", ""),
        ("1.235", {}, "unconfirmed", "--tolerance 0.0005"),
        ("1.235", {"tolerance": "0.0005"}, "agree", ""),
        ("1.235", {"tolerance": "0.0004"}, "disagree", ""),
        ("1.235", {"precision": "exact"}, "disagree", ""),
        ("1.234", {}, "disagree", ""),
        ("1", {}, "disagree", "printed too coarsely to check"),
        ("1", {"tolerance": "0.3"}, "agree", ""),
        ("1.2", {}, "unconfirmed", "--tolerance 0.04"),
        ("1.2345679", {}, "agree", ""),
        ("1.234567881", {}, "unconfirmed", "--precision float32"),
        ("1.234567881", {"precision": "float32"}, "agree", ""),
        ("1.234567881", {"precision": "float64"}, "disagree", ""),
        ("247/200", {}, "disagree", ""),
    ],
)
def test_between_the_two_allowances_is_unconfirmed(death, options, verdict, flag):
    result = check(EDGE, f"0 0 {death}\n0 0 inf\n", **options)
    assert result.verdict == verdict and flag in str(result)


def test_bars_that_are_right_as_written_agree_however_close():
    close = hcb.Filtration([([0], np.float32(0.1)), ([1], np.nextafter(np.float32(0.1), 1)), ([0, 1], 2)])
    bars = hcb.to_array(hcb.harmonic_barcode(close), 0)
    assert check(close, bars, 0).verdict == "agree"
    assert check(close, [(bars[1, 0], 2.0), (bars[0, 0], math.inf)], 0).verdict == "unconfirmed"


def test_a_vector_of_zeros_is_no_cycle():
    bars = [{"birth": 3, "death": 4, "rep": [[[1, 2], 0], [[2, 3], 0], [[1, 3], 0]]}]
    assert check(hcb.example("triangle"), json.dumps(bars) + "\n", 1).cycle_faults[0].endswith("is zero")


def with_cycles(f, change=lambda k, z: z, number=float):
    bars = hcb.harmonic_barcode(f, 1)
    chains = [change(k, bar.representative) for k, bar in enumerate(bars)]
    return [
        {"birth": b.birth, "death": b.death, "rep": [(s, number(x)) for s, x in z.items()]}
        for b, z in zip(bars, chains, strict=True)
    ]


@pytest.mark.parametrize("power", [-200, -6, 0, 6, 200])
def test_scaling_the_weights_the_values_or_a_vector_changes_no_verdict(power):
    def verdicts(weight, value, factor):
        plain = generators.weighted(4)
        f = hcb.Filtration(
            [(s, t * value) for s, t in plain],
            weights={s: plain.weights.get(s, 1) * weight for s, _ in plain},
        )
        nudges = [
            lambda k, z, e=error: (z + hcb.Chain({z.support[0]: e})) * factor
            for error in (0, F(1, 10**7), F(1, 10))
        ]
        return [check(f, with_cycles(f, nudge), 1).verdict for nudge in nudges]

    scale = F(10) ** power
    for scales in ((scale, 1, 1), (1, scale, 1), (1, 1, scale / 7)):
        assert verdicts(*scales) == ["agree", "unconfirmed", "disagree"]


def test_an_end_must_be_shown_only_where_some_bar_lacks_its_cycle():
    longest = hcb.harmonic_barcode(BOOK, 1)[1].representative  # born at 11, and harmonic until 18
    for share, whole, part in ((F(1, 7), "agree", "agree"), (F(1, 10**20), "unconfirmed", "unconfirmed")):
        bars = with_cycles(BOOK, lambda k, z, s=share: z * s + longest if k == 2 else z)
        assert check(BOOK, bars, 1).verdict == whole
        assert check(BOOK, [{**bars[0], "rep": None}, *bars[1:]], 1).verdict == part
    two = hcb.Filtration([([0], 0), ([1], 0), ([0, 1], 1)])
    endless = [{"birth": 0, "death": 1, "rep": [([0], 0.5), ([1], 0.5)]}, {"birth": 0, "death": None}]
    assert "would start or end with the bar" in check(two, endless, 0).doubts[0]


def test_no_cycle_is_read_once_the_bars_are_refuted(tmp_path):
    bars = [
        {"birth": int(b), "death": int(d), "rep": "nonsense"}
        for b, d in hcb.harmonic_barcode(BOOK, 1).intervals()
    ]
    assert check(BOOK, bars[1:], 1).verdict == "disagree"
    path = write(tmp_path, "bars.json", "[\n" + ",\n".join(map(json.dumps, bars)) + "]\n")
    status, _, err = run("check", "--example", "book", path, "--dim", 1)
    assert status == 2 and "bars.json, line 2: expected a cycle" in err
    assert (
        fuzz(lambda f: [{"birth": 3, "death": 4, "rep": "?"}], 1, shrink_time=0).kind == "unreadable-output"
    )


@pytest.mark.slow
@pytest.mark.parametrize("digits", [1, 3, 15, 40])
@pytest.mark.parametrize("format", ["json", "csv"])
def test_our_own_rounded_cycles_are_never_accused(digits, format, tmp_path):
    given, saved = DATA / "field" / "cycles" / "own-cycles-a.txt", tmp_path / f"a.{format}"
    run("barcode", given, "--dim", 1, "--digits", digits, "-o", saved)
    assert run("check", given, saved, "--dim", 1).status == 0


def test_a_long_path_has_its_eigenvalues_enclosed():
    """Those of a path of n vertices are 4·sin²(kπ/2n)."""
    f = hcb.lower_star([(i, i + 1) for i in range(499)], [0] * 500)
    values = 4 * np.sin(np.arange(500) * math.pi / 1000) ** 2
    right, wrong = (check(f, x, 0, kind="laplacian", at=0, lowest=True) for x in (values, values[:3] * 1.001))
    assert (right.verdict, wrong.verdict) == ("agree", "disagree")
    assert float(wrong.deviation) == pytest.approx(values[2] / 1000, rel=1e-4)
    short = check(f, values[:3], 0, kind="laplacian", at=0)
    assert short.deviation is None and "deviation" not in short.headline()


@pytest.mark.parametrize("seed", range(8))
def test_an_enclosure_holds_the_exact_eigenvalues_however_bad_the_solve(seed, monkeypatch):
    def spoilt(matrix, real=np.linalg.eigh):
        values, vectors = real(matrix)
        noise = np.random.default_rng(seed).normal(size=len(values)) * 10.0 ** -(2 * seed + 2)
        return np.sort(values + noise), vectors

    monkeypatch.setattr(np.linalg, "eigh", spoilt)
    matrix = hcb.laplacian(generators.weighted(seed), 1)
    rows = [{j: x for j, x in enumerate(row) if x} for row in matrix.flint.tolist()]
    centres, radius, _ = enclosures.enclose(rows)
    roots = [root for root in hcb.spectrum(matrix) for _ in range(root.multiplicity)]
    errors = [max(centre - root.low, root.high - centre) for centre, root in zip(centres, roots, strict=True)]
    assert max(errors) <= radius and (seed > 4 or radius < 20 * max(errors))


def test_vectors_that_are_no_basis_prove_no_enclosure():
    assert (
        enclosures.proved_radius(np.diag([1.0, 2.0]), np.ones(2), np.array([[1.0, 1.0], [0.0, 0.0]]))
        == math.inf
    )


def test_fuzz_does_not_say_agreed_of_what_is_unconfirmed(tmp_path):
    def rough(f, dim, a, b):
        return (
            " ".join(
                f"{x:.1f}"
                for x in np.linalg.eigvalsh(np.array(hcb.persistent_laplacian(f, dim, a, b).tolist(), float))
            )
            + "\n"
        )

    with pytest.warns(UnconfirmedWarning, match="unconfirmed"):
        assert fuzz(rough, 0, 3, kind="laplacian") is None
    assert fuzz(rough, 0, 3, kind="laplacian", strict=True, shrink_time=0).kind == "disagreement"
    source = (ROOT / "tests" / "other_program.py").read_text().replace(":g}", ":.1f}")
    status, out, _ = run(
        "fuzz",
        "--points",
        "--examples",
        4,
        "--",
        sys.executable,
        "-S",
        write(tmp_path, "p.py", source),
        "none",
        "{}",
    )
    assert status == 0 and out.startswith("UNCONFIRMED") and "agreed" not in out


def reweighted(power):
    return lambda f: hcb.harmonic_barcode(
        hcb.Filtration(f, weights={s: w**power for s, w in f.weights.items()})
    ).triples()


def swept(tolerance):
    return lambda f: [(d, *bar) for d in f.degrees() for bar in float_sweep.sweep(f, d, tolerance)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("program", "options", "mistakes"),
    [
        (lambda f: [], {}, ()),
        (lambda f: [], {"dim": 1}, ()),
        (lambda points: [(0, 0, math.inf)], {"inputs": "cloud", "dim": 0}, ()),
        (lambda f: hcb.harmonic_barcode(f).triples()[1:], {}, ()),
        (lambda f: hcb.persistence_barcode(f).triples(), {}, ("ordinary",)),
        (lambda f: hcb.subordinate_barcode(f).triples(), {"dim": 1}, ("first-attempt",)),
        (reweighted(-1), {"inputs": "weighted"}, ("weights-inverted",)),
        (reweighted(0), {"inputs": "weighted"}, ("weights-ignored",)),
        (swept(1e-4), {"dim": 1}, ("tolerance",)),
        (swept(1e-10), {"dim": 1}, ("tolerance",)),
    ],
)
def test_a_mistake_is_named_only_if_it_explains_several_inputs(program, options, mistakes):
    assert fuzz(program, shrink_time=1, **options).comparison.mistakes == mistakes


@pytest.mark.slow
def test_the_first_input_of_cells_tells_a_weight_from_its_reciprocal():
    """⟨(1, 1, 1, 0), (1, 1, -1, 1)⟩ = 2 - 1/w, which is 0 only for w = 1/2."""
    assert hcb.harmonic_barcode(coincidences.outlived_cell(), 1).intervals() == [(1, math.inf), (2, 3)]
    for weight in (1, 2):
        assert hcb.harmonic_barcode(coincidences.outlived_cell(weight), 1).intervals() == [
            (1, 3),
            (2, math.inf),
        ]
    assert fuzz(reweighted(-1), inputs="cells", shrink_time=0).tried == 1
    assert fuzz(reweighted(1), inputs="cells", examples=4) is None


def test_the_size_of_a_lost_product_is_shown():
    f = hcb.read_filtration(ROOT / "exacthcb" / "validate" / "data" / "float-strip.txt")
    result = check(f, float_sweep.sweep(f, 1), 1)
    bar = min(result.missing, key=lambda bar: bar.death)
    z, rim = bar.representative, hcb.boundary(bar.death_simplex)
    cosine = abs(z @ rim) / math.sqrt(z @ z * 3)
    assert cosine < 1e-10 and f"⟨z, ∂τ⟩ = {cosine:.2g}·" in str(result)
    assert result.mistakes == () and "ordinary; section-5.4; tolerance" in str(result)


def test_an_infinite_eigenvalue_is_a_finding_of_fuzz():
    assert fuzz(lambda *_: [math.inf], kind="laplacian", shrink_time=0).kind == "unreadable-output"


def test_an_empty_answer_gets_no_diagnosis():
    assert check(hcb.example("triangle"), [], 1).mistakes == ()

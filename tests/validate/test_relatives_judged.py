"""`check` and `fuzz` on Basu and Cox's cycles and on persistent Laplacians, with maTilDA and PETLS."""

import json
import sys

import numpy as np
import pytest
from helpers import DATA, case_file, mixed, run, write

import exacthcb as hcb
from exacthcb.validate import check, fuzz

BOOK = hcb.example("book")


@pytest.mark.parametrize("name", ["book", "swap-left", "random-0", "random-1"])
def test_exactly_the_cycles_marked_right_pass(name):
    path = DATA / "peers" / f"matilda-{name}.json"
    wrong = [i for i, bar in enumerate(json.loads(path.read_text()), 1) if not bar["right"]]
    status, out, _ = run("check", case_file(f"{name}.txt"), path, "--kind", "basu-cox", "--json")
    report = json.loads(out)
    assert status == bool(wrong) and not report["missing"] and not report["extra"]
    assert sorted(int(fault.split("(bar ")[1].split(")")[0]) for fault in report["cycle_faults"]) == wrong


def claimed(bars, cycles, number):
    return [
        {
            "dim": b.dim,
            "birth": b.birth,
            "death": b.death,
            "representative": [(s, number(x)) for s, x in z.items()],
        }
        for b, z in zip(bars, cycles, strict=True)
    ]


@pytest.mark.parametrize("number", [str, lambda x: float(x) / -7])
def test_each_condition_is_named_with_its_witness(number):
    f = hcb.Filtration(
        [*BOOK, ([7], 0), ([1, 7], 17), ([2, 7], 17), ([3, 7], 17), ([1, 3, 7], 30), ([1, 2, 7], 31)]
    )
    bars = hcb.basu_cox_barcode(f, 1)
    right = [bar.representative for bar in bars]

    def fault(i, cycle):
        (text,) = check(
            f, claimed(bars, [*right[:i], cycle, *right[i + 1 :]], number), 1, kind="basu-cox"
        ).cycle_faults
        return text

    assert check(f, claimed(bars, right, number), 1, kind="basu-cox", strict=True)
    assert "not a cycle" in fault(0, right[0] + hcb.Chain({(1, 2): 1}))
    assert ("wrong class" if number is str else "not orthogonal") in fault(1, right[0] * 2)
    assert "wrong class" in fault(4, right[4] + right[5])
    assert "not harmonic at birth: its product with ∂[1 3 6]" in fault(5, right[5] + hcb.boundary([1, 3, 6]))
    assert "not orthogonal to older cycles: its product with" in fault(1, right[1] + right[0])
    assert "not orthogonal" in fault(5, right[5] + right[4])


def test_equal_bars_take_any_basis_of_their_space():
    f = hcb.Filtration([([0], 0), ([1], 0)])
    a, b = (bar.representative for bar in hcb.basu_cox_barcode(f))
    verdicts = [
        check(f, claimed(hcb.basu_cox_barcode(f), z, str), kind="basu-cox").agrees
        for z in ([a + b, a], [a, -a])
    ]
    assert verdicts == [True, False]


@pytest.mark.parametrize("f", mixed(7))
@pytest.mark.parametrize("kind", ["ordinary", "first-attempt", "basu-cox"])
def test_our_own_cycles_pass_as_their_kind(f, kind):
    bars = hcb.barcodes.kinds.barcode_of_kind(f, kind)
    assert check(
        f, claimed(bars, [bar.representative for bar in bars], str), f.degrees(), kind=kind, strict=True
    )


def test_eigenvalues_and_the_betti_number_that_they_imply():
    def judge(answer, **options):
        return check(BOOK, answer, 1, kind="laplacian", at=9, until=18, **options)

    assert judge([0, 3, 3]).verdict == judge(np.float32([3.0000002, -1e-7, 3])).verdict == "agree"
    assert judge("[1.2e-16 3.0 3.0]\n").verdict == judge("0\n3\n3\n").verdict == "agree"
    wrong = judge([3.0, 3.0, 3.0])
    assert not wrong and (wrong.implied_betti, wrong.betti) == (0, 1) and "Eigenvalue 1 is 0" in str(wrong)
    assert judge([0, 3, 4]).implied_betti == 1 and not judge([0, 3, 4]) and not judge([3, 3])
    assert judge([0.0, 3.0, 3.0], tolerance=4).verdict == "unconfirmed"
    assert not judge([0.0, 3.0, 3.0], tolerance=4, strict=True)


def test_a_matrix_may_order_and_orient_its_simplices_as_it_likes():
    rows = [[2, 1, 1], [1, 2, -1], [1, -1, 2]]  # on [2 3], [2 1] and [1 3], by hand
    for simplices, right in ([[2, 3], [2, 1], [1, 3]], True), ([[2, 3], [1, 2], [1, 3]], False):
        result = check(BOOK, {"matrix": rows, "simplices": simplices}, 1, kind="laplacian", at=9, until=18)
        assert result.agrees == right and result.implied_betti == 1


def test_a_command_is_asked_for_laplacians(tmp_path):
    script = write(
        tmp_path, "zeros.py", "import sys\nprint(*[0] * sum(l.count(' ') == 2 for l in open(sys.argv[1])))"
    )
    program = [sys.executable, "-S", script, "{}", "{at}", "{until}"]
    status, out, _ = run("fuzz", "--kind", "laplacian", "--dim", 0, "--save", tmp_path / "f", "--", *program)
    assert status == 1 and "--kind=laplacian" in out and "--until=" in out
    assert "{at}" in run("fuzz", "--kind", "laplacian", "--", *program[:4]).err


def test_fuzz_judges_basu_cox_cycles():
    def with_cycles(barcode):
        return lambda f: [bar for bar in barcode(f) if bar.representative]

    assert fuzz(with_cycles(hcb.basu_cox_barcode), kind="basu-cox", examples=12) is None
    assert fuzz(with_cycles(hcb.persistence_barcode), kind="basu-cox").comparison.cycle_faults


def test_petls_is_right_from_boundary_matrices_and_not_through_a_simplex_tree():
    petls = pytest.importorskip("petls", reason="test-all has it, on the platforms with a wheel")

    def from_matrices(f, dim, a, b):
        matrices = [
            np.array(hcb.boundary_matrix(f, d).tolist(), dtype=int) for d in range(1, f.dimension + 1)
        ]
        values = [[float(f.value(s)) for s in f.simplices(d)] for d in range(f.dimension + 1)]
        return petls.Complex(matrices, values).spectra(dim, float(a), float(b))

    def from_tree(f, dim, a, b):
        return petls.Complex(simplex_tree=hcb.to_gudhi(f)).spectra(dim, float(a), float(b))

    assert fuzz(from_matrices, 1, kind="laplacian", examples=14) is None
    finding = fuzz(from_tree, 1, kind="laplacian")
    assert finding.kind == "disagreement" and len(finding.filtration) <= 11
    assert check(BOOK, from_tree(BOOK, 1, 9, 18), 1, kind="laplacian", at=9, until=18).implied_betti == 0

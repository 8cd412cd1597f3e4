"""Every kind of answer, class of input and way of printing: see benchmarks/judged_answers.py."""

from functools import partial
from itertools import product

import pytest
from judged_answers import INPUTS, KINDS, PRINTERS, eigenvectors, kernels, verdicts


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_a_right_answer_is_never_accused_and_a_wrong_one_never_agreed_with(kind):
    seen = set()
    for inputs, printer in product(INPUTS, PRINTERS):
        right, wrong = verdicts(kind, inputs, printer, 0)
        assert right.verdict != "disagree", (inputs, printer, str(right))
        assert all(result.verdict != "agree" for result in wrong), (inputs, printer)
        assert printer not in ("float64", "repr") or right.verdict == "agree", (inputs, printer, str(right))
        seen |= {result.verdict for result in wrong}
    assert "disagree" in seen


@pytest.mark.parametrize("seed", [28, 35])
def test_a_float_solve_that_loses_its_digits_is_not_accused(seed):
    """Beside 50 digits, one eigenvector is off by 2% for seed 28, and one eigenvalue by 80% for seed 35."""
    found, _ = verdicts(partial(eigenvectors, in_floats=True), "weights from 1e-6 to 1e6", "float64", seed)
    assert found.verdict != "disagree"
    assert verdicts(eigenvectors, "weights from 1e-6 to 1e6", "float64", seed)[0].verdict == "agree"


@pytest.mark.parametrize(("kind", "seed"), [(eigenvectors, 29), (kernels, 8), (kernels, 17)])
def test_a_small_residual_does_not_confirm_a_vector_that_is_far_from_its_eigenspace(kind, seed):
    _, (wrong,) = verdicts(kind, "weights from 1e-6 to 1e6", "%.3f", seed)
    assert wrong.verdict != "agree"

"""Theorem 4. The harmonic barcodes of f and g are at most ‖f - g‖∞ apart.

Idea. Move along h = (1 - λ)f + λg. The pairing depends only on the order of the simplices, which
changes finitely often. Between two changes each end of a bar is the value of one simplex, so the
barcode moves no faster than h. At a change, the bars do not depend on how the tie is broken.

The printed proof wants each step to be very close. Beside a crossing none is: the two values that
crossed are at most twice the step apart, and δ would have to be four times the step.
"""

import sympy
from support import holds, refuted

import exacthcb as hcb
from exacthcb.sampling import generators, strategies


def test_for_any_monotone_functions():
    assert holds("stability")


def test_for_lower_star_filtrations():
    assert holds("stability-lower-star", strategies.lower_star().map(lambda f: (f, generators.nearby(0, f))))


def test_the_interpolation():
    assert holds("interpolation")


def test_no_step_from_a_crossing_is_very_close():
    f, g = (hcb.lower_star([], values) for values in ([1, 2, 4], [2, 1, 4]))
    assert "λ = 1/2" in refuted("interpolation-printed", f, g)
    step = sympy.Symbol("step", positive=True)
    first, second = (f.value(v) + (g.value(v) - f.value(v)) * (sympy.Rational(1, 2) + step) for v in (0, 1))
    assert (hcb.to_sympy(hcb.sup_distance(f, g)) * step - sympy.expand(first - second) / 4).is_positive

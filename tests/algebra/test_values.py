"""Exact values, and sums of square roots against SymPy."""

import math
from decimal import Decimal
from fractions import Fraction as F

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from exacthcb import InputError, LimitError, sqrt, to_sympy
from exacthcb.algebra.values import endpoint, parse_value, rank_values, spell, spell_decimal

squares = st.fractions(0, 50, max_denominator=6)


@pytest.mark.parametrize(
    ("given_", "value"),
    [
        ("0.1", F(1, 10)), ("1/3", F(1, 3)), ("-1e-3", F(-1, 1000)), ("14.", 14), (".5", F(1, 2)),
        (Decimal("2.50"), F(5, 2)), (0.1, F(3602879701896397, 2**55)), ("sqrt(9/4)", F(3, 2)),
        ("Infinity", math.inf), ("sqrt(8)-sqrt(2)", sqrt(2)),
    ],
)  # fmt: skip
def test_a_number_is_what_it_spells(given_, value):
    assert endpoint(given_) == value


@pytest.mark.parametrize(
    "bad", ["", "nan", math.nan, "1/0", "1,5", "0x10", "1_0", "sqrt(-1)", "١", True, None, 1j]
)
def test_anything_else_is_refused(bad):
    with pytest.raises(InputError):
        endpoint(bad)


@pytest.mark.parametrize("huge", ["1e999999999", "1e-999999999", "7" * 10_001])
def test_a_number_past_a_limit_names_the_limit(huge):
    with pytest.raises(LimitError, match=r"Limits\.max_"):
        parse_value(huge)


def test_numbers_longer_than_python_prints():
    assert spell(parse_value("7" * 5000 + "/3")) == "7" * 5000 + "/3"


@pytest.mark.parametrize(
    ("value", "text"), [(F(1, 8), "0.125"), (F(-1, 20), "-0.05"), (F(1, 3), "1/3"), (F(30), "30")]
)
def test_decimals_are_used_only_where_they_are_exact(value, text):
    assert spell_decimal(value) == text


@given(squares, squares, squares, squares)
def test_sums_of_roots_agree_with_sympy(a, b, c, d):
    ours = sqrt(a) + sqrt(b) - sqrt(c) - sqrt(d)
    theirs = sympy.sqrt(a) + sympy.sqrt(b) - sympy.sqrt(c) - sympy.sqrt(d)
    assert sympy.simplify(to_sympy(ours) - theirs) == 0
    assert (ours > 0) - (ours < 0) == sympy.sign(theirs)
    assert parse_value(spell(ours)) == ours


def test_differences_far_below_a_float_are_ordered():
    n = 10**40  # the root is concave
    assert sqrt(n + 1) + sqrt(n + 3) < sqrt(n + 2) * 2
    assert rank_values([sqrt(n + 1), F(10**20), sqrt(n - 1), F(10**20)])[1] == [2, 1, 0, 1]


@pytest.mark.parametrize("bits", [60, 64, 100, 300])
def test_the_leading_bits_of_a_root(bits):
    for square in (2, 3, 7):
        assert sqrt(square).scaled_floor(bits) == math.isqrt(square << 2 * bits)


def test_a_root_rounds_to_the_nearest():
    assert [round(root) for root in (sqrt(2), sqrt(3), -sqrt(2), -sqrt(3))] == [1, 2, -1, -2]
    assert round(sqrt(2), 3) == F(1414, 1000)

"""What to do about a verdict. A flag is named only if the answer, judged with it, was not accused."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exacthcb.algebra.decimals import rounded
from exacthcb.algebra.values import power_of_ten
from exacthcb.validate.rounding import FLOAT32, WIDE
from exacthcb.validate.verdicts import Judgement, Request

Rejudge = Callable[..., Judgement]
"""Judges the same answer again, with some fields of the request changed."""

TOO_COARSE = (
    "The answer is wrong, or it is printed too coarsely to check. Its digits could hide an error of more "
    "than a tenth of what it claims, and so much is never put down to rounding. Print more digits."
)
MORE_DIGITS = "Print more digits, if your program has them; 17 are enough for a float64."
_TRIES = 10
_MOST_RESIDUAL = Fraction(1, 10)


def _rounded_up(error: Fraction) -> Fraction:
    """To one digit."""
    unit = Fraction(10) ** power_of_ten(error)
    return math.ceil(error / unit) * unit


def _least_that_passes(rejudge: Rejudge, option: str, need: Fraction, most: Fraction | None) -> Any:
    """From the error that was measured, doubling it. Returns the value with its verdict, or None."""
    for _ in range(_TRIES):
        need = _rounded_up(need)
        if most is not None and need > 2 * most:
            break
        result = rejudge(**{option: need})
        if not result.is_wrong():
            return need, result
        need *= 2
    return None


def _flags(result: Judgement, rejudge: Rejudge, request: Request) -> list[str]:
    sentences = []
    could_be_float32 = result.allowance.precision(WIDE) >= FLOAT32
    if could_be_float32 and request.precision is None and rejudge(precision="float32").verdict == "agree":
        sentences.append("If your program computes in float32, pass --precision float32")
    for option, need in result.needs:
        most = result.allowance.cap if option == "tolerance" else _MOST_RESIDUAL
        found = getattr(request, option) is None and _least_that_passes(rejudge, option, need, most)
        if found and (result.is_wrong() or found[1].doubts != result.doubts):
            what = "numbers" if option == "tolerance" else "vectors"
            sentences.append(f"If your program's {what} are that rough, pass --{option} {rounded(found[0])}")
    return [f"{sentence} to say so." for sentence in sentences]


def is_too_coarse(result: Judgement, rejudge: Rejudge) -> bool:
    """Whether it fails only because its printing would have to explain more than a tenth of its size."""
    return result.is_wrong() and not rejudge(is_capped=False).is_wrong()


def advised(result: Any, rejudge: Rejudge, request: Request) -> Any:
    """The result with its `advice`."""
    if result.verdict == "agree":
        return result
    if is_too_coarse(result, rejudge):
        return replace(result, advice=(TOO_COARSE,))
    if result.is_wrong() and not result.needs:
        return result
    advice = _flags(result, rejudge, request)
    if not result.is_wrong() and result.lacks_digits():
        advice.append(MORE_DIGITS)
    return replace(result, advice=tuple(advice))

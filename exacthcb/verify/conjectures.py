"""A user's function as a claim. What it returns is never guessed to mean true or false."""

from __future__ import annotations

import contextlib
import dis
import inspect
import math
import warnings
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from random import Random
from types import CodeType, FunctionType
from typing import Any

from exacthcb.algebra.decimals import show_value
from exacthcb.algebra.roots import Root
from exacthcb.algebra.values import Endpoint, Value, endpoint, exact
from exacthcb.errors import InputError, WrongTypeError, expect_attribute, quote
from exacthcb.verify.campaign import NO_PARTNER, search
from exacthcb.verify.claims import Claim, Held, Instance, Outcome, Refuted, assume
from exacthcb.verify.report import Result

_SILENT, _FALSE = "it returned None", "the conjecture is false here"


def _takes_two(conjecture: Callable[..., object]) -> bool:
    try:
        inspect.signature(conjecture).bind(None)
    except TypeError:
        return True
    except ValueError:  # a built-in function may have no signature
        return False
    return False


def _side(number: Any) -> Endpoint | Root:
    if isinstance(number, Root):
        return number
    with contextlib.suppress(InputError):
        if not isinstance(number, str):
            return endpoint(number)
    raise WrongTypeError(f"the two sides of a bound are numbers, not {quote(number)}; is all(...) missing?")


def _ratio(left: Endpoint | Root, right: Endpoint | Root) -> Value | None:
    """It only guides the search, so one of irrational sides is cut to about twelve digits."""
    if isinstance(left, float) or isinstance(right, float) or right <= 0:
        return None
    if left == right:
        return Fraction(1)
    if isinstance(left, Fraction) and isinstance(right, Fraction):
        return left / right
    return Fraction(min(math.floor(float(left) / float(right) * 10**12), 10**12 - 1), 10**12)


def _of_two_sides(left: Endpoint | Root, right: Endpoint | Root) -> Held:
    if not (right >= left if isinstance(right, Root) else left <= right):
        left_side, right_side = (repr(x) if isinstance(x, Root) else show_value(x) for x in (left, right))
        raise Refuted(f"the left side is {left_side}, and the right side is only {right_side}")
    return Held(_ratio(left, right))


def _of_outcome(outcome: Outcome) -> Held:
    if outcome.verdict not in ("holds", "refuted", "vacuous"):
        raise InputError(f"a verdict is holds, refuted or vacuous, not {quote(outcome.verdict)}")
    assume(outcome.verdict != "vacuous")
    if outcome.verdict == "refuted":
        raise Refuted(outcome.reason or _FALSE)
    return Held(None if outcome.ratio is None else exact(outcome.ratio))


def _call_conjecture(
    conjecture: Callable[..., object], paired: bool, instance: Instance, rng: Random
) -> Held:
    answer = conjecture(instance.filtration, instance.other) if paired else conjecture(instance.filtration)
    if answer is None:
        return Held(remark=_SILENT)
    if isinstance(answer, Outcome):
        return _of_outcome(answer)
    if type(answer) is tuple and len(answer) == 2:
        return _of_two_sides(*map(_side, answer))
    # Python, NumPy and SymPy each have their own truth values, and all print alike.
    if isinstance(answer, str) or str(answer) not in ("True", "False"):
        advice = "; is all(...) missing?" if hasattr(answer, "__iter__") else ""
        returned = f"the {type(answer).__name__} {quote(answer)}"
        raise WrongTypeError(
            f"a conjecture returns True, False or None, two sides or an Outcome, not {returned}{advice}"
        )
    if not answer:
        raise Refuted(_FALSE)
    return Held()


def _raises(code: CodeType) -> bool:
    """Whether the code has an `assert` or a `raise`, or uses a name such as `assert_equal`."""
    if any(step.opname == "RAISE_VARARGS" for step in dis.get_instructions(code)):
        return True
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return any("assert" in word for word in code.co_names) or any(map(_raises, inner))


def _may_assert(function: Any, seen: set[Any]) -> bool:
    """Whether it asserts, or names a function from outside this package that does. In doubt, it may."""
    while isinstance(function, partial):
        function = function.func
    if not isinstance(function, FunctionType) or _raises(function.__code__):
        return True
    seen.add(function)
    named = inspect.getclosurevars(function)
    return any(
        _may_assert(helper, seen)
        for helper in (*named.nonlocals.values(), *named.globals.values())
        if isinstance(helper, FunctionType)
        and helper not in seen
        and not str(helper.__module__).startswith("exacthcb.")
    )


def check_conjecture(
    conjecture: Callable[..., object], examples: int = 200, seed: int = 0, **options: Any
) -> Result:
    """Search for a filtration on which a function returns False or fails an assertion, and shrink it.

    Parameters
    ----------
    conjecture : callable
        A function of a filtration, or of two on one complex, the second near the first. It returns a truth
        value, or it asserts and returns None. Inside it, `assume(condition)` states a hypothesis. For a bound
        left ≤ right it may return the pair `(left, right)`, or an `Outcome` with a ratio. The search then
        climbs toward a larger ratio, and the result has the `tightest` instance.
    examples : int, default 200
        How many filtrations to generate.
    seed : int
        The seed of all random choices.
    **options
        As for `search`.

    Returns
    -------
    Result

    Raises
    ------
    InputError
        If an option is out of range, or the function returns anything else.
    Exception
        Whatever the function raises. A note on it, and its attribute `counterexample`, show the shrunk input.

    Warns
    -----
    UserWarning
        If the function neither asserts nor returns anything, or the generator never gives it a partner.

    Notes
    -----
    With a `generator` of yours, the second filtration, or *partner*, is its output for slightly different
    random choices, on the same complex with the same weights. Shrinking takes its output for fewer and
    lower choices. With a Hypothesis strategy, the partner is another example on the same complex, and
    Hypothesis shrinks. In both cases a cloud may then lose points, and an image may be cropped.

    With `point_cloud`, `rips`, `lower_star`, `cones`, `simplexwise` or their strategies, the partner has
    moved points, lengths or values, and shrinking stays among clouds, Rips, lower-star or simplex-wise
    filtrations.

    An instance for which no partner is found does not count. A generator may also return a pair of its own.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.verify.check_conjecture(lambda f: f.dimension < 1, examples=3).verdict
    'refuted'
    """
    expect_attribute(conjecture, "__call__", "a function of a filtration")
    name = getattr(conjecture, "__name__", "conjecture")
    paired = _takes_two(conjecture)
    check = partial(_call_conjecture, conjecture, paired)
    report = search(
        Claim(name, "yours", conjecture.__doc__ or "", check, paired=paired), examples, seed, **options
    )
    remarks = dict(report[name].remarks or {})
    silent, result = remarks.pop(_SILENT, 0), replace(report[name], remarks=remarks)
    if report.interrupted:
        raise KeyboardInterrupt(str(result))
    if silent and silent == result.instances and not _may_assert(conjecture, set()):
        warnings.warn(
            f"{name} neither asserts nor returns anything, so it cannot fail; is a `return` missing?",
            stacklevel=2,
        )
    if report.filtrations and remarks.get(NO_PARTNER) == report.filtrations:
        warnings.warn(
            "the generator never gave two filtrations of one complex; let it return pairs", stacklevel=2
        )
    return result

"""Measure a claimed bottleneck distance."""

from __future__ import annotations

import contextlib
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exacthcb.algebra.decimals import brief_value
from exacthcb.algebra.values import spell
from exacthcb.barcodes.distance.bottleneck import Matching, bottleneck_matching
from exacthcb.errors import InputError, quote
from exacthcb.formats.readers.binary import NPY_MARK, load_npy
from exacthcb.limits import Limits
from exacthcb.validate.claimed.bars import Printed, as_printed
from exacthcb.validate.claimed.reading import as_source
from exacthcb.validate.rounding import FLOAT64, SIDES, Allowance, approximately, gap
from exacthcb.validate.verdicts import LINES_SHOWN, Findings, Judgement, Request


@dataclass(frozen=True, repr=False)
class DistanceComparison(Judgement):
    """What `check` found with the kind "distance". `verdict` and `agrees` are as for `Comparison`.

    Parameters
    ----------
    matching : Matching
        A best matching, with the exact distance.
    claimed
        Your distance.
    deviation : Fraction or inf
        The difference of the two.
    faults, doubts, unread : tuple of str
        What is wrong, what could not be confirmed, and what was not judged.
    allowance
        The rounding that was allowed for.
    strict : bool
        Whether anything that is unconfirmed counts as a failure.
    needs : tuple
        The least `tolerance` or `residual` that could settle a doubt, as pairs of that name and a number.
    advice : tuple of str
        What to do. A flag is named only if the answer was judged with it too, and was not accused.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.validate.check(([(0, 8), (3, 4)], [(1, 8)]), 0.5, kind="distance").verdict
    'disagree'
    """

    matching: Matching
    claimed: Printed
    deviation: Fraction | float | None
    faults: tuple[str, ...]
    doubts: tuple[str, ...]
    allowance: Allowance
    strict: bool = False
    unread: tuple[str, ...] = ()
    needs: tuple[tuple[str, Fraction], ...] = ()
    advice: tuple[str, ...] = ()

    def headline(self) -> str:
        """The verdict in one line, with both distances, the deviation and the allowance."""
        true = brief_value(self.matching.distance)
        return f"{self._word()}: the distance is {true}, and yours is {self.claimed}. {self._measured()}"

    def __str__(self) -> str:
        if self.faults and 0 < len(self.matching.pairs) <= LINES_SHOWN:
            lines = [self.headline(), *self._lines(()), "", "This is a best matching:", str(self.matching)]
            return "\n".join(lines)
        return super().__str__()

    def document(self) -> dict[str, Any]:
        """The JSON of `exacthcb check --kind distance --json`."""
        return {
            **self._document("exacthcb-distance-check"),
            "distance": spell(self.matching.distance),
            "claimed": str(self.claimed),
        }


def as_claimed_distance(given: Any, limits: Limits) -> Printed:
    """One number: itself, or in an array, a text or a file."""
    if isinstance(given, str) and "\n" not in given:
        with contextlib.suppress(InputError):  # then it is a path
            return as_printed(given, limits)
    if source := as_source(given, "the answer", limits):
        with source.located():
            if source.data.startswith(NPY_MARK):
                return as_claimed_distance(load_npy(source, axes=(0, 1)), limits)
            return as_printed(source.text.strip(), limits)
    if getattr(given, "size", None) == 1 and hasattr(given, "flat"):
        given = given.flat[0]
    return as_printed(given, limits)


def exact_distance(sides: Any, claimed: Printed, request: Request) -> Matching:
    if not isinstance(sides, tuple | list) or len(sides) != 2:
        raise InputError(
            f"the kind 'distance' takes a pair of barcodes or of lists of bars, not {quote(sides)}"
        )
    return bottleneck_matching(sides[0], sides[1], request.dims, limits=request.limits)


def _operands(matching: Matching) -> tuple[Fraction, Fraction]:
    """The size of the ends whose difference the distance may be, and the size of all ends.

    A huge end that both barcodes share rounds alike in both, so it passes on no error.
    """
    deciding, largest = Fraction(0), Fraction(0)
    for first, second, _ in matching.pairs:
        if first and second:
            differences = list(zip(first.span, second.span, strict=True))
        else:
            differences = [bar.span for bar in (first, second) if bar]
        for a, b in differences:
            size = max(
                (abs(approximately(x)) for x in (a, b) if not isinstance(x, float)), default=Fraction(0)
            )
            largest = max(largest, size)
            if 2 * gap(a, b) > matching.distance:
                deciding = max(deciding, size)
    return deciding or min(largest, Fraction(1)), largest


def judge_distance(matching: Matching, claimed: Printed, request: Request) -> DistanceComparison:
    allowance, (deciding, largest) = request.allowance([claimed]), _operands(matching)
    # A distance is a difference of two ends, and each of those was rounded.
    narrow = allowance.relative if allowance.stated else min(allowance.relative, FLOAT64)
    allowance = allowance.computed_from(
        deciding, 2 * narrow * deciding, 2 * allowance.wide_relative * largest
    )
    if not isinstance(matching.distance, float):
        allowance = allowance.within(approximately(matching.distance), request.is_capped)
    found, off = Findings(), gap(claimed.value, matching.distance)
    errors = [allowance.error(claimed, side) for side in SIDES]
    found.compare("Your distance", [(off, errors, "the distance is wrong")])
    faults, doubts, needs = tuple(found.faults), tuple(found.doubts), tuple(found.needs.items())
    return DistanceComparison(matching, claimed, off, faults, doubts, allowance, request.strict, needs=needs)

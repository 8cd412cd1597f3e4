"""An answer that is to have only some of the bars: any subset, or the longest."""

from __future__ import annotations

from fractions import Fraction

from exacthcb.barcodes.bars import Barcode
from exacthcb.validate.bars.matching import Alignment
from exacthcb.validate.rounding import Allowance, gap
from exacthcb.validate.verdicts import Request


def in_words(request: Request) -> str:
    """The bars that are asked for; nothing if those are all."""
    if request.longest is not None:
        return f"the longest bars, {request.longest:,} in each degree,"
    return "some of them" if request.subset else ""


def _lacking(truth: Barcode, found: Alignment, count: int, slack: Fraction) -> set[int]:
    """Those of the longest bars for which the answer has no bar that is as long, within the slack."""
    lengths = [gap(bar.birth, bar.death) for bar in truth]
    absent = {*found.missing, *found.hidden}
    order = sorted(range(len(truth)), key=lambda i: (-lengths[i], i in absent))
    spare = [lengths[i] for i in order[count:] if i not in absent]  # claimed, and longest first
    lacking = set()
    for i in order[:count]:
        if i in absent and spare and spare[0] >= lengths[i] - slack:
            spare.pop(0)
        elif i in absent:
            lacking.add(i)
    return lacking


def with_only_those_asked_for(
    truth: Barcode, found: Alignment, request: Request, allowance: Allowance, side: int
) -> Alignment:
    """The other bars do not count as missing. Bars of nearly equal lengths can replace each other."""
    if request.longest is not None:
        errors = (allowance.error(end, side) for c in found.claims for end in (c.bar.birth, c.bar.death))
        asked = _lacking(truth, found, request.longest, 4 * max(errors, default=Fraction(0)))
    elif request.subset:
        asked = set()
    else:
        return found
    missing, hidden = ([i for i in own if i in asked] for own in (found.missing, found.hidden))
    return found._replace(missing=missing, hidden=hidden)

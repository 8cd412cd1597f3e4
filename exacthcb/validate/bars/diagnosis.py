"""Name the mistake behind wrong bars, after the verdict and in a few seconds.

It must account for every bar of the degrees that differ, on every input, and no other as simple may do so
too.

Mistakes may be combined. The fuzzer asks for two failing inputs or more, and the mistake must not show on
the inputs that passed. A tolerance is told by the first bar that is kept alive too long: its cycle's
product with the boundary that ends it is below 1% of their norms, and about as small as any before. For
that, one input is enough. The report names the mistakes that there was no time to try.
"""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import product
from typing import Any

from exacthcb.algebra.decimals import brief_span
from exacthcb.algebra.values import Value
from exacthcb.barcodes.bars import Bar
from exacthcb.barcodes.names import BASU_COX, HARMONIC, ORDINARY
from exacthcb.errors import LimitError
from exacthcb.progress import stage
from exacthcb.topology.chain import boundary
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.simplex import name
from exacthcb.validate.bars.matching import Levels, Located, align, levels_of, locate, never
from exacthcb.validate.bars.mistakes import ENDINGS, SCALES, Rule, rules_for
from exacthcb.validate.bars.report import Comparison
from exacthcb.validate.fuzzing.child import OutOfTime, run_for
from exacthcb.validate.rounding import WIDE
from exacthcb.validate.verdicts import tolerance_flag

BUDGET = 3.0  # seconds for all diagnoses of one input
_CUT_OFF = "short-bars-dropped"
_TINY = 0.01  # a product, over both norms, that a tolerance could lose
_EARLIER = 30  # products with which that is compared
_MANY = 8  # wrong bars, which two mistakes do not both explain by chance
Mistakes = tuple[str, ...]


class _Evidence:
    """One input on which the bars differ."""

    def __init__(self, filtration: Filtration, comparison: Comparison) -> None:
        self.f, self.comparison = filtration, comparison
        self.truth, self.allowance = comparison.truth, comparison.allowance
        dims = {bar.dim for bar in comparison.missing} | {bar.dim or 0 for bar in comparison.extra}
        self.claims = {dim: [bar for bar in comparison.claimed if bar.dim == dim] for dim in sorted(dims)}

    @cached_property
    def readings(self) -> dict[str, dict[int, list[Located]]]:
        """The claims on each scale on which all their ends are values of the filtration."""
        f, readings = self.f, {}
        for scale, rescale in SCALES.items():
            if not scale or (f and f.value_at(0) >= 0):
                located = {d: locate(f, own, self.allowance, WIDE, rescale) for d, own in self.claims.items()}
                if not any(claim.is_stray for own in located.values() for claim in own):
                    readings[scale] = located
        return readings

    def _cut_offs(self, bars: Mapping[int, Sequence[Levels]], scale: str) -> list[str]:
        """With and without a cut-off if these are the claimed bars; with one if it accounts for the rest."""
        lost: list[Levels] = []
        kept: list[Levels] = []
        for dim, own in bars.items():
            found = align(self.f, own, self.readings[scale][dim], self.allowance)
            if found.extra:
                return []
            absent = {*found.missing, *found.hidden}
            lost += [own[i] for i in found.missing]
            kept += [bar for i, bar in enumerate(own) if i not in absent]

        def lengths(levels: list[Levels]) -> list[Value]:
            return [self.f.value_at(d) - self.f.value_at(b) for b, d in levels if d < never(self.f)]

        if not lost:
            return ["", _CUT_OFF]
        if len(lengths(lost)) < len(lost):
            return []
        longest = max(lengths(lost))
        return [_CUT_OFF] if all(longest < length for length in lengths(kept)) else []

    def _bars(self, rule: Rule, dim: int) -> Sequence[Levels]:
        return rule.bars(self.f, dim) if rule.mistakes else levels_of(self.f, self.truth.intervals(dim))

    def explanations(self, rule: Rule) -> set[Mistakes]:
        """The rule's mistakes, with those of scale, ending and cut-off that give the claimed bars."""
        bars, found = {dim: self._bars(rule, dim) for dim in self.claims if self.readings}, set()
        for scale, (ending, end) in product(self.readings, ENDINGS.items()):
            ended = {dim: end(own, never(self.f) - 1) for dim, own in bars.items()}
            for cut in self._cut_offs(ended, scale):
                found.add((*rule.mistakes, *filter(None, (scale, ending, cut))))
        return found

    def _cosine(self, bar: Bar) -> float:
        z, rim = bar.rounded_representative(30).chain, boundary(bar.death_simplex or ())
        return math.sqrt(self.f.inner(z, rim) ** 2 / self.f.inner(z, z) / self.f.inner(rim, rim))

    def tiny_product(self) -> str | None:
        """The words for it, if the first bar to outlive its death ends by a product as tiny as any before."""
        witness = self.comparison.witness
        if not witness or witness.kind != HARMONIC or witness.claimed_rank < witness.true_rank:
            return None
        span = witness.start, witness.end
        first = next(
            (bar for bar in self.comparison.missing if (bar.dim, bar.span) == (witness.dim, span)), None
        )
        if first is None or "" not in self.readings or (cosine := self._cosine(first)) >= _TINY:
            return None
        earlier = [bar for bar in self.truth.in_degree(first.dim) if bar.death < first.death]
        if any(10 * self._cosine(bar) < cosine for bar in sorted(earlier, key=lambda b: b.death)[-_EARLIER:]):
            return None
        coface = name(first.death_simplex or ())
        return f"the cycle z of {brief_span(span)} ends by ⟨z, ∂τ⟩ = {cosine:.2g}·‖z‖·‖∂τ‖, for τ = {coface}"

    def hint(self) -> list[str]:
        """For an end that is no value of the filtration."""
        strays = [c.bar for c in locate(self.f, self.comparison.extra, self.allowance, WIDE) if c.is_stray]
        if not strays:
            return []
        advice = f"see --threshold, or for rounding {tolerance_flag(self.comparison.deviation)}"
        return [f"an end of {strays[0]} ({strays[0].place}) is no value of the filtration; {advice}"]


class _Search:
    """It may be interrupted at any moment, and what it has found until then stands."""

    def __init__(self, evidence: Sequence[_Evidence], passed: Sequence[Filtration], least: int) -> None:
        self.evidence, self.passed = evidence, passed
        self.found: set[Mistakes] = set()
        self.notes: list[str] = []
        kind = evidence[0].truth.kind.replace(BASU_COX, ORDINARY)
        self.right, *wrong = rules_for(kind, bool(evidence[0].f.weights))
        # A cut-off shows only beside bars that end, and any rule that gives no bars fits an empty answer.
        claimed = [bar for one in evidence for bar in one.comparison.claimed]
        self.has_ends = any(bar.death.value < math.inf for bar in claimed)
        cheap_first = sorted(wrong if claimed else (), key=lambda rule: -rule.most)
        self.waiting = [self.right, *cheap_first] if len(evidence) >= least else []

    def simplest(self) -> list[Mistakes]:
        """The fewest mistakes. A cut-off fits by chance most easily, so it comes last."""
        ranks = {found: (len(found), _CUT_OFF in found) for found in self.found if found}
        return sorted(found for found, rank in ranks.items() if rank == min(ranks.values()))

    def _would_fail(self, rule: Rule, f: Filtration) -> bool:
        dims = [dim for dim in self.evidence[0].claims if dim in f.degrees() and f.count(dim) <= rule.most]
        return any(sorted(rule.bars(f, dim)) != sorted(self.right.bars(f, dim)) for dim in dims)

    def _is_settled(self) -> bool:
        """By one mistake, other than a cut-off, that explains many bars."""
        has_many = any(len(one.comparison.missing) >= _MANY for one in self.evidence)
        return has_many and any(len(found) == 1 and found != (_CUT_OFF,) for found in self.found)

    def run(self, deadline: float) -> None:
        """Each rule is tried on the inputs that are not too large for it. If all are, it stays waiting."""
        for rule in list(self.waiting):
            small = [one for one in self.evidence if max(map(one.f.count, one.claims)) <= rule.most]
            if small and time.monotonic() < deadline and not self._is_settled():
                common = small[0].explanations(rule)
                for one in small[1:]:
                    if common:
                        common = common & one.explanations(rule)
                if common and not any(self._would_fail(rule, f) for f in self.passed):
                    self.found |= {found for found in common if self.has_ends or _CUT_OFF not in found}
                self.waiting.remove(rule)
        if not self._is_settled() and all(products := [one.tiny_product() for one in self.evidence]):
            self.found.add(("tolerance",))
            self.notes.append(str(products[0]))


@stage("looking for the cause")
def diagnosed(
    results: Sequence[tuple[Filtration, Any]], passed: Sequence[Filtration] = (), least: int = 1
) -> Any:
    """The first result, with the keys of `MISTAKES` that explain all those whose bars differ.

    A way of computing is named only if `least` of them differ, and it is right on the inputs that `passed`.
    """
    first = results[0][1]
    differing = [(f, one) for f, one in results if isinstance(one, Comparison) and (one.missing or one.extra)]
    if not differing or differing[0][1] is not first:
        return first
    search = _Search([_Evidence(*pair) for pair in differing], passed, least)
    seconds = BUDGET * (3 if passed else 1)
    with contextlib.suppress(OutOfTime, LimitError):
        run_for(seconds, partial(search.run, time.monotonic() + seconds * 2 / 3))
    simplest, notes = search.simplest(), (*first.notes, *search.notes)
    if not simplest:
        untried = dict.fromkeys(key for rule in search.waiting for key in rule.mistakes[-1:])
        return replace(first, untried=tuple(untried), notes=(*notes, *search.evidence[0].hint()))
    if len(simplest) > 1:
        rivals = "; ".join(map(" with ".join, simplest))
        return replace(
            first, notes=(*notes, f"several mistakes would give these bars ({rivals}), so none is named")
        )
    return replace(first, mistakes=simplest[0], notes=notes)

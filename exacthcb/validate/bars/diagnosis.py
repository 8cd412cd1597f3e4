"""Name the mistake behind wrong bars, after the verdict.

It must account for every bar of the degrees that differ, on every input, and no other as simple may do so
too. What is tried depends on the size of the input and never on a clock, so every machine says the same.

Mistakes may be combined. The fuzzer asks for two failing inputs or more, and the mistake must not show on
the inputs that passed. One input is enough for a prime whose torsion it has, and for a tolerance. That is
told by the first bar that is kept alive too long: its cycle's product with the boundary that ends it is below
1% of their norms, and about as small as any before.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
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
from exacthcb.validate.bars.exact import ExactBars
from exacthcb.validate.bars.matching import Levels, Located, align, levels_of, locate, never
from exacthcb.validate.bars.mistakes import ENDINGS, SCALES, Rule, right_rule, wrong_rules
from exacthcb.validate.bars.report import Comparison
from exacthcb.validate.rounding import WIDE

_CUT_OFF = "short-bars-dropped"
_TINY = 0.01  # a product, over both norms, that a tolerance could lose
_TINIER = 1e-6  # the same where primes could not be tried, since those lose products of any size
_EARLIER = 30  # products with which that is compared
_MOST_FOR_CYCLES = 3000  # simplices of a degree, up to which those products are computed
_MANY = 8  # wrong bars, which two mistakes do not both explain by chance
Mistakes = tuple[str, ...]


class _Evidence:
    """One input on which the bars differ."""

    def __init__(self, exact: ExactBars, comparison: Comparison) -> None:
        self.f, self.has_cells, self.comparison = exact.filtration, exact.has_cells, comparison
        self.truth, self.allowance = comparison.truth, comparison.allowance
        dims = {bar.dim for bar in comparison.missing} | {bar.dim or 0 for bar in comparison.extra}
        self.claims = {dim: [bar for bar in comparison.claimed if bar.dim == dim] for dim in sorted(dims)}

    def is_small_enough(self, rule: Rule) -> bool:
        return all(rule.fits(self.f, dim) for dim in self.claims)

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

    def _true_bars(self, dim: int) -> Sequence[Levels]:
        return levels_of(self.f, self.truth.intervals(dim))

    def _ended(self, ending: str, bars: Sequence[Levels], dim: int) -> Sequence[Levels]:
        is_top = self.has_cells and dim == self.f.dimension
        return ENDINGS[ending](bars, never(self.f) - 1, is_top)

    @cached_property
    def endings(self) -> list[str]:
        """Those that would not have spoilt a degree that is right."""
        right = {dim: self._true_bars(dim) for dim in self.truth.dims if dim not in self.claims}
        return [
            ending
            for ending in ENDINGS
            if all(self._ended(ending, bars, dim) == bars for dim, bars in right.items())
        ]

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

    def explanations(self, rule: Rule) -> set[Mistakes]:
        """The rule's mistakes, with those of scale, ending and cut-off that give the claimed bars."""
        if not self.readings:
            return set()
        bars = {dim: rule.bars(self.f, dim) if rule.mistakes else self._true_bars(dim) for dim in self.claims}
        found = set()
        for scale, ending in product(self.readings, self.endings):
            ended = {dim: self._ended(ending, own, dim) for dim, own in bars.items()}
            for cut in self._cut_offs(ended, scale):
                found.add((*rule.mistakes, *filter(None, (scale, ending, cut))))
        return found

    def _cosine(self, bar: Bar) -> float:
        z, rim = bar.rounded_representative(30).chain, boundary(bar.death_simplex or ())
        return math.sqrt(self.f.inner(z, rim) ** 2 / self.f.inner(z, z) / self.f.inner(rim, rim))

    def outlived_bar(self) -> Bar | None:
        """The exact bar at which the first disagreement lies, if the answer keeps it alive too long."""
        witness = self.comparison.witness
        if not witness or witness.kind != HARMONIC or witness.claimed_rank < witness.true_rank:
            return None
        if not self.has_cells or "" not in self.readings:
            return None
        wanted = witness.dim, (witness.start, witness.end)
        return next((bar for bar in self.comparison.missing if (bar.dim, bar.span) == wanted), None)

    def tiny_product(self, first: Bar, tiny: float) -> str | None:
        """The words for it, if this bar ends by a product as tiny as any before."""
        cosine = self._cosine(first)
        if cosine >= tiny:
            return None
        earlier = [bar for bar in self.truth.in_degree(first.dim) if bar.death < first.death]
        if any(10 * self._cosine(bar) < cosine for bar in sorted(earlier, key=lambda b: b.death)[-_EARLIER:]):
            return None
        span, coface = brief_span(first.span), name(first.death_simplex or ())
        return f"the cycle z of {span} ends by ⟨z, ∂τ⟩ = {cosine:.2g}·‖z‖·‖∂τ‖, for τ = {coface}"

    def hint(self) -> list[str]:
        """For an end that is no value of the filtration."""
        strays = [c.bar for c in locate(self.f, self.comparison.extra, self.allowance, WIDE) if c.is_stray]
        if not strays:
            return []
        what = "value of the filtration" if self.has_cells else "end of an exact bar"
        return [f"an end of {strays[0]} ({strays[0].place}) is no {what}"]


class _Search:
    """`found` has each combination of mistakes that explains all, with the primes for which it does."""

    def __init__(self, evidence: Sequence[_Evidence], passed: Sequence[Filtration]) -> None:
        self.evidence, self.passed = evidence, passed
        self.found: dict[Mistakes, set[int]] = {}
        self.notes: list[str] = []
        self.untried: list[str] = []
        self.kind = evidence[0].truth.kind.replace(BASU_COX, ORDINARY)
        self.right = right_rule(self.kind)
        self.claimed = [bar for one in evidence for bar in one.comparison.claimed]

    def rules(self) -> list[Rule]:
        """An empty answer would fit any rule that gives no bars, and a saved barcode has no cells."""
        first = self.evidence[0]
        if not (self.claimed and first.has_cells):
            return [self.right]
        wrong = wrong_rules(self.kind, first.f, list(first.claims))
        return [self.right, *sorted(wrong, key=lambda rule: -rule.most)]

    def simplest(self) -> list[Mistakes]:
        """The fewest mistakes. A cut-off fits by chance most easily, so it comes last."""
        ranks = {found: (len(found), _CUT_OFF in found) for found in self.found if found}
        return sorted(found for found, rank in ranks.items() if rank == min(ranks.values()))

    def _would_fail(self, rule: Rule, f: Filtration) -> bool:
        dims = [dim for dim in self.evidence[0].claims if dim in f.degrees() and rule.fits(f, dim)]
        return any(sorted(rule.bars(f, dim)) != sorted(self.right.bars(f, dim)) for dim in dims)

    def _is_settled(self) -> bool:
        """By one mistake, other than a cut-off, that explains many bars."""
        has_many = any(len(one.comparison.missing) >= _MANY for one in self.evidence)
        return has_many and any(len(found) == 1 and found != (_CUT_OFF,) for found in self.found)

    def try_rule(self, rule: Rule) -> None:
        """On the inputs that are not too large for it."""
        small = [one for one in self.evidence if one.is_small_enough(rule)]
        if not small:
            self.untried.append(rule.mistakes[-1])
            return
        if self._is_settled():
            return
        common = small[0].explanations(rule)
        for one in small[1:]:
            if common:
                common &= one.explanations(rule)
        if not common or any(self._would_fail(rule, f) for f in self.passed):
            return
        has_ends = any(
            bar.death.value < math.inf for bar in self.claimed
        )  # a cut-off shows only beside those
        for mistakes in common:
            if has_ends or _CUT_OFF not in mistakes:
                self.found.setdefault(mistakes, set()).update([rule.prime] if rule.prime else [])

    def try_tolerance(self) -> None:
        if self._is_settled():
            return
        products = []
        for one in self.evidence:
            first = one.outlived_bar()
            if first is None:
                return
            if one.f.count(first.dim) > _MOST_FOR_CYCLES:
                self.untried.append("tolerance")
                return
            products.append(one.tiny_product(first, _TINIER if "torsion" in self.untried else _TINY))
        if all(products):
            self.found["tolerance",] = set()
            self.notes.append(str(products[0]))


def _named(result: Comparison, search: _Search) -> Comparison:
    simplest, notes = search.simplest(), [*result.notes, *search.notes]
    if not simplest:
        untried = tuple(dict.fromkeys(search.untried))
        return replace(result, untried=untried, notes=(*notes, *search.evidence[0].hint()))
    if len(simplest) > 1:
        rivals = "; ".join(map(" with ".join, simplest))
        notes.append(f"several mistakes would give these bars ({rivals}), so none is named")
        return replace(result, notes=tuple(notes))
    if primes := sorted(search.found[simplest[0]]):
        notes.append(f"arithmetic modulo {' or modulo '.join(map(str, primes))} gives your bars")
    return replace(result, mistakes=simplest[0], notes=tuple(notes))


def _differs(result: Any) -> bool:
    return isinstance(result, Comparison) and bool(result.missing or result.extra) and not result.chosen


@stage("looking for the cause")
def diagnosed(
    first: tuple[Any, Any], others: Sequence[tuple[Any, Any]] = (), passed: Sequence[Filtration] | None = None
) -> Any:
    """The first result, with the keys of `MISTAKES` that explain all those whose bars differ.

    Each is given after its exact answer. From the fuzzer, the `others` are the failures as they were before
    the shrinking, and the program was right on the inputs that `passed`.
    """
    if not _differs(first[1]):
        return first[1]
    evidence = [_Evidence(exact, result) for exact, result in (first, *others) if _differs(result)]
    has_enough = passed is None or len(evidence) > 2
    search = _Search(evidence, passed or ())
    for rule in search.rules():
        if has_enough or rule.is_from_input:
            with contextlib.suppress(LimitError):
                search.try_rule(rule)
    with contextlib.suppress(LimitError):
        search.try_tolerance()
    return _named(first[1], search)

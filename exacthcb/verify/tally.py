"""What a search has seen so far, and how that becomes results with shrunk counterexamples."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from exacthcb.algebra.decimals import brief_value
from exacthcb.algebra.values import Value
from exacthcb.errors import InputError
from exacthcb.hodge.interleaving import Interleaving
from exacthcb.progress import track
from exacthcb.sampling.classes import ANY, Fails, Filtrations
from exacthcb.sampling.sources import InstanceSource
from exacthcb.topology.filtration import Filtration
from exacthcb.verify.catalogue import CATALOGUE
from exacthcb.verify.claims import Claim, Instance
from exacthcb.verify.counterexamples import Counterexample
from exacthcb.verify.report import Result
from exacthcb.workers import run_tasks


class Found(NamedTuple):
    """An instance that is worth keeping. `index` is None unless a source made it."""

    rank: tuple[int, int]  # the least is reported
    index: Any
    filtrations: Filtrations
    seed: int
    maps: Interleaving | None


class Tight(NamedTuple):
    """An instance on which a bound holds, with the left side over the right."""

    ratio: Value
    found: Found

    @property
    def merit(self) -> tuple[Any, ...]:
        return self.ratio, -self.found.rank[0], -self.found.rank[1]


@dataclass
class Tally:
    """Counts by (claim or generator, what). For each claim a failure, an error, and tight instances."""

    counts: Counter[tuple[str, str]] = field(default_factory=Counter)
    remarks: Counter[tuple[str, str]] = field(default_factory=Counter)
    interleavings: Counter[tuple[str, bool]] = field(default_factory=Counter)
    tight: dict[tuple[str, str], Tight] = field(default_factory=dict)  # by claim and generator
    failures: dict[str, Found] = field(default_factory=dict)
    errors: dict[str, Found] = field(default_factory=dict)

    def record(
        self, claim: Claim, instance: Instance, place: int, index: Any = None, family: str = ""
    ) -> Value | None:
        """Returns the ratio, if the claim gave one. The stored instances have negative places."""

        def found() -> Found:
            pair = (instance.filtration, instance.other) if claim.paired else (instance.filtration,)
            return Found((len(instance.filtration), place), index, pair, instance.seed, instance.maps)

        try:
            (verdict, _, ratio), remark, _ = claim.attempt(instance)
        except Exception:  # it is raised again on the shrunk instance
            self.errors.setdefault(claim.id, found())
            return None
        new = Tally(Counter({(claim.id, verdict): 1, (claim.id, "equal"): int(ratio == 1)}))
        if remark:
            new.remarks[claim.id, remark] = 1
        if ratio is not None:
            new.tight[claim.id, family] = Tight(ratio, found())
        if verdict == "refuted":
            new.counts[claim.id, "stored"] = int(place < 0)
            new.failures[claim.id] = found()
        self.absorb(new)
        return ratio

    def absorb(self, other: Tally) -> None:
        for key, tight in other.tight.items():
            self.tight[key] = max(tight, self.tight.get(key, tight), key=lambda one: one.merit)
        for id, failure in other.failures.items():
            self.failures[id] = min(failure, self.failures.get(id, failure), key=lambda found: found.rank)
        self.errors = other.errors | self.errors
        self.counts.update(other.counts)
        self.remarks.update(other.remarks)
        self.interleavings.update(other.interleavings)

    def tightest_first(self, claim: Claim) -> list[Tight]:
        """The tightest instance of each generator."""
        own = [tight for (id, _), tight in self.tight.items() if id == claim.id]
        return sorted(own, key=lambda one: one.merit, reverse=True)

    def is_refuted_by_search(self, claim: Claim) -> bool:
        return self.counts[claim.id, "refuted"] > self.counts[claim.id, "stored"]


def _shrunk(
    source: InstanceSource | None, found: Found, fails: Fails, shrink: bool = True
) -> tuple[Filtration, Filtration | None]:
    """An instance that comes with its maps stays as it is."""
    if found.maps is not None or not shrink:
        first, *second = found.filtrations
    elif source is None or found.index is None:
        first, *second = ANY.shrink(found.filtrations, fails)
    else:
        first, *second = source.shrink(found.index, found.filtrations, fails)
    return first, second[0] if second else None


def _verdict(claim: Claim, found: Found, first: Filtration, other: Filtration | None = None) -> object:
    """The verdict, or the type of the exception. A conjecture need not expect the empty filtration."""
    try:
        return claim(first, other, found.seed, found.maps).verdict
    except Exception as error:
        return type(error)


def is_listed(claim: Claim) -> bool:
    """A conjecture may have the name of a claim of the catalogue, but has another place."""
    return claim.id in CATALOGUE and CATALOGUE[claim.id].place == claim.place


def _counterexample(
    source: InstanceSource | None, shrink: bool, failure: tuple[Claim, Found]
) -> Counterexample:
    claim, found = failure
    first, other = _shrunk(source, found, partial(_has_verdict, "refuted", claim, found), shrink)
    outcome, _, maps = claim.attempt(Instance(first, other, found.seed, found.maps))
    replay = f"exacthcb verify FILE --claim {claim.id} --seed {found.seed}" if is_listed(claim) else None
    return Counterexample(first, other, outcome.reason, replay, maps)


def raise_errors(claims: Sequence[Claim], tally: Tally, source: InstanceSource | None) -> None:
    """Raises a check's exception again, on a shrunk instance that a note and `.counterexample` show."""
    for one in claims:
        if found := tally.errors.get(one.id):
            kind = _verdict(one, found, *found.filtrations)
            first, other = _shrunk(source, found, partial(_has_verdict, kind, one, found))
            try:
                one(first, other, found.seed, found.maps)
                raise InputError(f"{one.id} raised an exception once, and none on the same input again")
            except Exception as error:
                example = Counterexample(first, other, f"{one.id} raises {type(error).__name__} on this")
                error.counterexample = example  # type: ignore[attr-defined]
                error.add_note(str(example).rstrip())
                raise


def _has_verdict(verdict: object, claim: Claim, found: Found, *filtrations: Filtration) -> bool:
    return _verdict(claim, found, *filtrations) == verdict


def _is_as_tight(claim: Claim, tight: Tight, first: Filtration, other: Filtration | None = None) -> bool:
    try:
        ratio = claim(first, other, tight.found.seed, tight.found.maps).ratio
    except Exception:
        return False
    return ratio == tight.ratio


def _tightest(claim: Claim, tight: Tight, source: InstanceSource | None, shrink: bool) -> Counterexample:
    first, other = _shrunk(source, tight.found, partial(_is_as_tight, claim, tight), shrink)
    return Counterexample(first, other, f"the bound holds here, with the ratio {brief_value(tight.ratio)}")


def results_of(
    claims: Sequence[Claim], tally: Tally, source: InstanceSource | None, shrink: bool = True, jobs: int = 1
) -> tuple[Result, ...]:
    failures = [(one, tally.failures[one.id]) for one in claims if one.id in tally.failures]
    work = partial(_counterexample, source, shrink)
    with closing(run_tasks(work, failures, jobs if len(failures) > 1 else 1, None)) as shrunk:
        ids = [one.id for one, _ in failures]
        examples = dict(zip(ids, track(shrunk, "shrinking", len(failures)), strict=True))
    results = []
    for one in claims:
        held, failed, equal, stored = (
            tally.counts[one.id, what] for what in ("holds", "refuted", "equal", "stored")
        )
        remarks = {remark: count for (id, remark), count in sorted(tally.remarks.items()) if id == one.id}
        ratio, tightest = None, None
        for tight in tally.tightest_first(one)[:1]:
            ratio = tight.ratio
            if not failed and not is_listed(one):
                tightest = _tightest(one, tight, source, shrink)
        example = examples.get(one.id)
        results.append(Result(one, held + failed, failed, ratio, equal, example, stored, remarks, tightest))
    return tuple(results)

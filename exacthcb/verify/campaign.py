"""Search for counterexamples. Instance i depends on the seed and i alone, so workers change nothing."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from random import Random
from typing import Any, NamedTuple

from exacthcb.algebra.values import Value
from exacthcb.barcodes.harmonic import check_work
from exacthcb.barcodes.persistence import persistence_barcode
from exacthcb.errors import InputError
from exacthcb.hodge.interleaving import Interleaving, paired_values
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.progress import track
from exacthcb.sampling import generators
from exacthcb.sampling.classes import ANY, Fails, Filtrations
from exacthcb.sampling.interleavings import KINDS
from exacthcb.sampling.sources import YOURS, BuiltIn, Exhaustive, Generator, InstanceSource, source_of
from exacthcb.topology.filtration import Filtration, expect_filtration
from exacthcb.verify.catalogue import CATALOGUE, claim
from exacthcb.verify.claims import Claim, Instance
from exacthcb.verify.counterexamples import Counterexample
from exacthcb.verify.report import Coverage, Report, Result
from exacthcb.workers import run_tasks

Claims = Iterable[str | Claim] | str | Claim | None
_FAMILIES: dict[str, Generator] = {
    **generators.FAMILIES,
    "cones": generators.cones,
    "point-cloud": generators.point_cloud,
    "weighted": generators.weighted,
    "cubical": generators.cubical,
}
NO_PARTNER = "the generator gave no partner"
_CHUNK = 12
_MOST_EXHAUSTIVE = 12


class _Found(NamedTuple):
    """An instance on which a check failed or raised. `index` is None unless a source made it."""

    rank: tuple[int, int]  # the least is reported
    index: Any
    filtrations: Filtrations
    seed: int
    maps: Interleaving | None


@dataclass
class _Tally:
    """Counts by (claim or generator, what). For each claim its largest ratio, a failure and an error."""

    counts: Counter[tuple[str, str]] = field(default_factory=Counter)
    remarks: Counter[tuple[str, str]] = field(default_factory=Counter)
    interleavings: Counter[tuple[str, bool]] = field(default_factory=Counter)
    ratios: dict[str, Value] = field(default_factory=dict)
    failures: dict[str, _Found] = field(default_factory=dict)
    errors: dict[str, _Found] = field(default_factory=dict)

    def record(self, claim: Claim, instance: Instance, place: int, index: Any = None) -> None:
        """The stored instances have negative places."""

        def found() -> _Found:
            pair = (instance.filtration, instance.other) if claim.paired else (instance.filtration,)
            return _Found((len(instance.filtration), place), index, pair, instance.seed, instance.maps)

        try:
            (verdict, _, ratio), remark, _ = claim.attempt(instance)
        except Exception:  # it is raised again on the shrunk instance
            self.errors.setdefault(claim.id, found())
            return
        new = _Tally(Counter({(claim.id, verdict): 1, (claim.id, "equal"): int(ratio == 1)}))
        if remark:
            new.remarks[claim.id, remark] = 1
        if ratio is not None:
            new.ratios[claim.id] = ratio
        if verdict == "refuted":
            new.counts[claim.id, "stored"] = int(place < 0)
            new.failures[claim.id] = found()
        self.absorb(new)

    def absorb(self, other: _Tally) -> None:
        for id, ratio in other.ratios.items():
            self.ratios[id] = max(ratio, self.ratios.get(id, ratio))
        for id, failure in other.failures.items():
            self.failures[id] = min(failure, self.failures.get(id, failure), key=lambda found: found.rank)
        self.errors = other.errors | self.errors
        self.counts.update(other.counts)
        self.remarks.update(other.remarks)
        self.interleavings.update(other.interleavings)


def _run_chunk(
    claims: Sequence[Claim], seed: int, source: InstanceSource, chunk: list[tuple[int, Any]]
) -> _Tally:
    tally = _Tally()
    for place, index in chunk:
        filtration, *others = source.draw(index, any(one.paired for one in claims))
        instance = Instance(filtration, others[0] if others else None, seed)
        family, differing = source.family(index), {dim for dim, *_ in _difference(instance)}
        tally.counts.update(
            {(family, "made"): 1, (family, "differ"): bool(differing), (family, "above"): any(differing)}
        )
        for one in claims:
            if others or not one.paired:
                tally.record(one, instance, place, index)
            else:
                tally.remarks[one.id, NO_PARTNER] += 1
        tally.interleavings.update(instance.met)
        if tally.errors:
            break
    return tally


def _difference(instance: Instance) -> Counter[Any]:
    return Counter(instance.barcode.triples()) - Counter(persistence_barcode(instance.filtration).triples())


def _shrunk(
    source: InstanceSource | None, found: _Found, fails: Fails, shrink: bool = True
) -> tuple[Filtration, Filtration | None]:
    """An instance that comes with its maps stays as it is."""
    if found.maps is not None or not shrink:
        first, *second = found.filtrations
    elif source is None or found.index is None:
        first, *second = ANY.shrink(found.filtrations, fails)
    else:
        first, *second = source.shrink(found.index, found.filtrations, fails)
    return first, second[0] if second else None


def _verdict(claim: Claim, found: _Found, first: Filtration, other: Filtration | None = None) -> object:
    """The verdict, or the type of the exception. A conjecture need not expect the empty filtration."""
    try:
        return claim(first, other, found.seed, found.maps).verdict
    except Exception as error:
        return type(error)


def _is_listed(claim: Claim) -> bool:
    """A conjecture may have the name of a claim of the catalogue, but has another place."""
    return claim.id in CATALOGUE and CATALOGUE[claim.id].place == claim.place


def _counterexample(
    source: InstanceSource | None, shrink: bool, failure: tuple[Claim, _Found]
) -> Counterexample:
    claim, found = failure
    first, other = _shrunk(source, found, partial(_has_verdict, "refuted", claim, found), shrink)
    outcome, _, maps = claim.attempt(Instance(first, other, found.seed, found.maps))
    replay = f"exacthcb verify FILE --claim {claim.id} --seed {found.seed}" if _is_listed(claim) else None
    return Counterexample(first, other, outcome.reason, replay, maps)


def _raise_errors(claims: Sequence[Claim], tally: _Tally, source: InstanceSource | None) -> None:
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


def _has_verdict(verdict: object, claim: Claim, found: _Found, *filtrations: Filtration) -> bool:
    return _verdict(claim, found, *filtrations) == verdict


def _results(
    claims: Sequence[Claim], tally: _Tally, source: InstanceSource | None, shrink: bool = True, jobs: int = 1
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
        ratio, example = tally.ratios.get(one.id), examples.get(one.id)
        results.append(Result(one, held + failed, failed, ratio, equal, example, stored, remarks))
    return tuple(results)


def _chosen(claims: Claims, default: Iterable[Claim]) -> list[Claim]:
    if isinstance(claims, str | Claim):
        claims = [claims]
    listed = default if claims is None else claims
    return list({c.id: c for c in (claim(one) if isinstance(one, str) else one for one in listed)}.values())


def _chunks(items: Iterable[Any]) -> Iterator[list[tuple[int, Any]]]:
    numbered = enumerate(items)
    return iter(lambda: list(islice(numbered, _CHUNK)), [])


def _in_every_degree(generator: Generator, rng: Random) -> Filtration:
    """A Rips complex is cut off above some dimension. Taken as it stands, it has bars in every degree."""
    made = generator(rng)
    assert isinstance(made, Filtration)
    return made if made.max_degree is None else Filtration(list(made), weights=made.weights)


def _source(
    claims: Sequence[Claim], examples: int, seed: int, generator: Any, exhaustive: int | None
) -> tuple[InstanceSource, Iterable[Any], int | None]:
    """The source, the indices of its instances, and their number if that is known."""
    if exhaustive is not None and exhaustive > _MOST_EXHAUSTIVE:
        raise InputError(
            f"an exhaustive search can reach {_MOST_EXHAUSTIVE} simplices; beyond, there are too many"
        )
    if exhaustive is not None:
        return Exhaustive(seed), generators.all_orders(exhaustive), None
    if generator is not None:
        source, count = source_of(generator, examples, seed)
        return source, range(count), count
    families = _FAMILIES
    if not all(map(_is_listed, claims)):  # which may ask for any degree
        families = {name: partial(_in_every_degree, made) for name, made in families.items()}
    return BuiltIn(families, seed), range(examples), examples


def search(
    claims: Claims = None,
    examples: int = 200,
    seed: int = 0,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    generator: Any = None,
    exhaustive: int | None = None,
) -> Report:
    """Check claims, by default all, on their stored instances and on generated filtrations.

    After Ctrl-C the report covers what was finished, and its counterexamples are not shrunk.

    Parameters
    ----------
    claims : str, Claim or iterable of them, optional
        The claims, or their ids.
    examples : int, default 200
        How many filtrations to generate.
    seed : int
        The seed of all random choices.
    jobs : int, default 1
        The number of processes. The report does not depend on it.
    scheduler : str, optional
        The address of a Dask cluster to use instead.
    generator : callable or Hypothesis strategy, optional
        Makes a filtration from a `random.Random`, in place of the built-in generators; or a pair of one
        complex. Partners and shrunk counterexamples stay in its class, as `check_conjecture` describes.
    exhaustive : int, optional
        Take every simplex-wise filtration of up to this many simplices instead.

    Returns
    -------
    Report

    Raises
    ------
    InputError
        If a claim is unknown, or `exhaustive` is too large.
    Exception
        Whatever a check raises. A note on it, and its attribute `counterexample`, show the shrunk instance.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.verify.search("algorithm-printed", examples=3)["algorithm-printed"].verdict
    'refuted'
    """
    chosen, tally = _chosen(claims, CATALOGUE.values()), _Tally()
    source, indices, count = _source(chosen, examples, seed, generator, exhaustive)
    results = None  # until the search has run to its end
    with suppress(KeyboardInterrupt):
        for one in chosen:
            stored = one.stored()
            for place, instance in enumerate(stored, -len(stored)):
                tally.record(one, instance, place)
        few = count is not None and count <= _CHUNK and jobs
        work = partial(_run_chunk, chosen, seed, source)
        with closing(run_tasks(work, _chunks(indices), 1 if few else jobs, scheduler)) as parts:
            for part in track(parts, "checking", None if count is None else -(-count // _CHUNK)):
                tally.absorb(part)
                _raise_errors(chosen, tally, source)
        _raise_errors(chosen, tally, source)
        results = _results(chosen, tally, source, jobs=1 if few or scheduler else jobs)
    coverage = {
        name: Coverage(*(tally.counts[name, what] for what in ("made", "differ", "above")))
        for name in (*_FAMILIES, YOURS, "exhaustive")
        if tally.counts[name, "made"]
    }
    met = tally.interleavings
    maps = {
        kind: (met[kind, True], met[kind, False]) for kind in KINDS if met[kind, True] or met[kind, False]
    }
    shown = results or _results(chosen, tally, source, shrink=False)
    return Report(shown, coverage, seed, interrupted=results is None, interleavings=maps)


def check_filtration(
    filtration: Filtration,
    claims: Claims = None,
    other: Filtration | None = None,
    *,
    partners: int = 10,
    seed: int = 0,
    limits: Limits = DEFAULT_LIMITS,
    maps: Interleaving | None = None,
) -> Report:
    """Check claims, by default those that are expected to hold, on one filtration.

    Parameters
    ----------
    filtration : Filtration
        The filtration.
    claims : str, Claim or iterable of them, optional
        The claims, or their ids.
    other : Filtration, optional
        The second filtration, for claims about two.
    partners : int, default 10
        Without `other`, how many random filtrations nearby take its place.
    seed : int
        The seed of all random choices.
    limits : Limits, optional
        Bounds on size and work.
    maps : Interleaving, optional
        Maps from the filtration, for claims about maps; by default random ones.

    Returns
    -------
    Report

    Raises
    ------
    LimitError
        If the filtration is too large for dense algebra.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.verify.check_filtration(hcb.example("book"), ["uniqueness", "stability"], partners=2).ok
    True
    """
    expect_filtration(filtration)
    chosen, tally = _chosen(claims, (c for c in CATALOGUE.values() if c.expected == "holds")), _Tally()
    for dim in filtration.degrees():
        check_work(
            filtration, dim, "definition", limits, "the checks are for small inputs: use a lower --threshold"
        )
    if other is not None:
        paired_values(filtration, other)
    if other is not None or maps is not None or not partners:
        instances = [Instance(filtration, other, seed, maps)]
    else:
        nearby = (generators.nearby(f"{seed} {k}", filtration) for k in range(partners))
        instances = [Instance(filtration, partner, seed) for partner in nearby]
    for one in track(chosen, "checking"):
        for place, instance in enumerate(instances if one.paired else instances[:1]):
            tally.record(one, instance, place)
    _raise_errors(chosen, tally, None)
    return Report(_results(chosen, tally, None), {}, seed, single_file=True)

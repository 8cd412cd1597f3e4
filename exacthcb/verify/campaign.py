"""Search for counterexamples. Instance i depends on the seed and i alone, so workers change nothing."""

from __future__ import annotations

import inspect
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, islice
from random import Random
from typing import Any

from exacthcb.algebra.values import Value
from exacthcb.barcodes.harmonic import check_work
from exacthcb.barcodes.persistence import persistence_barcode
from exacthcb.errors import InputError, expect_attribute
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.progress import track
from exacthcb.sampling import generators
from exacthcb.sampling.classes import ANY, FiltrationClass, class_of
from exacthcb.sampling.interleavings import KINDS
from exacthcb.topology.filtration import Filtration, expect_filtration
from exacthcb.topology.interleaving import paired_values
from exacthcb.verify.catalogue import CATALOGUE, claim
from exacthcb.verify.claims import Claim, Instance, Refuted
from exacthcb.verify.report import Counterexample, Coverage, Report, Result
from exacthcb.verify.workers import run_tasks

Generator = Callable[[Random], Filtration | tuple[Filtration, Filtration]]
Claims = Iterable[str | Claim] | str | Claim | None
_FAMILIES: dict[str, Generator] = {
    **generators.FAMILIES,
    "cones": generators.cones,
    "point-cloud": generators.point_cloud,
    "weighted": generators.weighted,
    "cubical": generators.cubical,
}
_CHUNK = 12
_MOST_EXHAUSTIVE = 12


@dataclass
class _Tally:
    """Counts by (claim or generator, what), and for each claim its largest ratio and smallest failure."""

    counts: Counter[tuple[str, str]] = field(default_factory=Counter)
    interleavings: Counter[tuple[str, bool]] = field(default_factory=Counter)
    ratios: dict[str, Value] = field(default_factory=dict)
    failures: dict[str, tuple[tuple[int, int], tuple[Filtration, ...]]] = field(default_factory=dict)

    def record(self, claim: Claim, instance: Instance, index: int) -> None:
        verdict, _, ratio = claim.run(instance)
        new = _Tally(Counter({(claim.id, verdict): 1, (claim.id, "equal"): int(ratio == 1)}))
        if ratio is not None:
            new.ratios[claim.id] = ratio
        if verdict == "refuted":
            pair = (instance.filtration, instance.other) if claim.paired else (instance.filtration,)
            new.failures[claim.id] = (len(instance.filtration), index), pair
        self.absorb(new)

    def absorb(self, other: _Tally) -> None:
        for id, ratio in other.ratios.items():
            self.ratios[id] = max(ratio, self.ratios.get(id, ratio))
        for id, failure in other.failures.items():
            self.failures[id] = min(failure, self.failures.get(id, failure), key=lambda entry: entry[0])
        self.counts.update(other.counts)
        self.interleavings.update(other.interleavings)


def _made(generator: Generator, seed: int, index: int) -> tuple[Filtration, ...]:
    made = generator(Random(f"{seed} {index}"))
    filtrations = made if isinstance(made, tuple) else (made,)
    expect_filtration(*filtrations)
    return filtrations


def _run_chunk(
    claims: Sequence[Claim],
    seed: int,
    families: dict[str, Generator],
    within: FiltrationClass,
    chunk: list[tuple[int, Any]],
) -> _Tally:
    tally, names = _Tally(), list(families)
    for index, order in chunk:
        if order is None:
            family = names[index % len(names)]
            filtration, *others = _made(families[family], seed, index)
        else:
            family, filtration, others = "exhaustive", generators.of_order(order), []
        if not others and within.name != ANY.name and any(one.paired for one in claims):
            others = [within.partner(Random(f"{seed} {index} partner"), filtration)]
        instance = Instance(filtration, others[0] if others else None, seed)
        differing = {dim for dim, *_ in _difference(instance)}
        tally.counts.update(
            {(family, "made"): 1, (family, "differ"): bool(differing), (family, "above"): any(differing)}
        )
        for one in claims:
            tally.record(one, instance, index)
        tally.interleavings.update(instance.met)
    return tally


def _difference(instance: Instance) -> Counter[Any]:
    return Counter(instance.barcode.triples()) - Counter(persistence_barcode(instance.filtration).triples())


def _counterexample(
    seed: int, within: FiltrationClass | None, failure: tuple[Claim, tuple[Filtration, ...]]
) -> Counterexample:
    """Shrunk inside its class, unless that is None."""
    claim, found = failure

    def fails(first: Filtration, other: Filtration | None = None) -> bool:
        try:
            return claim(first, other, seed).verdict == "refuted"
        except (
            ArithmeticError,
            LookupError,
            ValueError,
        ):  # a conjecture need not expect the empty filtration
            return False

    first, *second = within.shrink(found, fails) if within else found
    other = second[0] if second else None
    return Counterexample(first, other, claim(first, other, seed).reason)


def _results(
    claims: Sequence[Claim], tally: _Tally, seed: int, within: FiltrationClass | None, jobs: int = 1
) -> tuple[Result, ...]:
    failures = [(one, tally.failures[one.id][1]) for one in claims if one.id in tally.failures]
    examples = {}
    with closing(
        run_tasks(partial(_counterexample, seed, within), failures, jobs if len(failures) > 1 else 1, None)
    ) as shrunk:
        for (one, _), example in zip(failures, track(shrunk, "shrinking", len(failures)), strict=True):
            replay = f"exacthcb verify FILE --claim {one.id} --seed {seed}"
            examples[one.id] = replace(example, replay=replay) if CATALOGUE.get(one.id) is one else example
    results = []
    for one in claims:
        held, failed, equal = (tally.counts[one.id, what] for what in ("holds", "refuted", "equal"))
        results.append(
            Result(one, held + failed, failed, tally.ratios.get(one.id), equal, examples.get(one.id))
        )
    return tuple(results)


def _chosen(claims: Claims, default: Iterable[Claim]) -> list[Claim]:
    if isinstance(claims, str | Claim):
        claims = [claims]
    listed = default if claims is None else claims
    return list({c.id: c for c in (claim(one) if isinstance(one, str) else one for one in listed)}.values())


def _chunks(items: Iterable[Any]) -> Iterator[list[tuple[int, Any]]]:
    numbered = enumerate(items)
    return iter(lambda: list(islice(numbered, _CHUNK)), [])


def search(
    claims: Claims = None,
    examples: int = 200,
    seed: int = 0,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    generator: Generator | None = None,
    exhaustive: int | None = None,
) -> Report:
    """Check claims, by default all, on their known instances and on generated filtrations.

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
    generator : callable, optional
        Makes a filtration from a `random.Random`, in place of the built-in generators; or a pair of one
        complex. If its filtrations are point clouds, Rips, lower-star or simplex-wise, then so are their
        partners and the shrunk counterexamples.
    exhaustive : int, optional
        Take every simplex-wise filtration of up to this many simplices instead.

    Returns
    -------
    Report

    Raises
    ------
    InputError
        If a claim is unknown, or `exhaustive` is too large.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.verify.search("algorithm-printed", examples=3)["algorithm-printed"].verdict
    'refuted'
    """
    chosen, tally = _chosen(claims, CATALOGUE.values()), _Tally()
    families, within = dict(_FAMILIES), ANY
    if generator:
        families = {"yours": generator}
        within = class_of(
            [f for index in range(min(examples, _CHUNK)) for f in _made(generator, seed, index)]
        )
    if exhaustive is not None and exhaustive > _MOST_EXHAUSTIVE:
        raise InputError(
            f"an exhaustive search can reach {_MOST_EXHAUSTIVE} simplices; beyond, there are too many"
        )
    items = (None for _ in range(examples)) if exhaustive is None else generators.all_orders(exhaustive)
    work = partial(_run_chunk, chosen, seed, families, within)
    results = None  # until the search has run to its end
    with suppress(KeyboardInterrupt):
        for one in chosen:
            instances = one.known()
            for index, known in enumerate(instances, -len(instances)):
                tally.record(one, Instance(known[0], known[1] if one.paired else None, seed), index)
        few = exhaustive is None and examples <= _CHUNK and jobs
        with closing(run_tasks(work, _chunks(items), 1 if few else jobs, scheduler)) as parts:
            for part in track(parts, "checking", -(-examples // _CHUNK) if exhaustive is None else None):
                tally.absorb(part)
        results = _results(chosen, tally, seed, within, 1 if few or scheduler else jobs)
    coverage = {
        name: Coverage(*(tally.counts[name, what] for what in ("made", "differ", "above")))
        for name in chain(families, ["exhaustive"])
        if tally.counts[name, "made"]
    }
    met = tally.interleavings
    maps = {
        kind: (met[kind, True], met[kind, False]) for kind in KINDS if met[kind, True] or met[kind, False]
    }
    shown = results or _results(chosen, tally, seed, None)
    return Report(shown, coverage, seed, interrupted=results is None, interleavings=maps)


def check_filtration(
    filtration: Filtration,
    claims: Claims = None,
    other: Filtration | None = None,
    *,
    partners: int = 10,
    seed: int = 0,
    limits: Limits = DEFAULT_LIMITS,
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
    others = (
        [other]
        if other is not None
        else [generators.nearby(f"{seed} {k}", filtration) for k in range(partners)]
    )
    instances = [Instance(filtration, partner, seed) for partner in others] or [
        Instance(filtration, seed=seed)
    ]
    for one in track(chosen, "checking"):
        for index, instance in enumerate(instances if one.paired else instances[:1]):
            tally.record(one, instance, index)
    return Report(_results(chosen, tally, seed, ANY), {}, seed, single_file=True)


def _takes_two(conjecture: Callable[..., object]) -> bool:
    try:
        inspect.signature(conjecture).bind(None)
    except TypeError:
        return True
    except ValueError:  # a built-in function may have no signature
        return False
    return False


def _call_conjecture(
    conjecture: Callable[..., object], paired: bool, instance: Instance, rng: Random
) -> None:
    answer = conjecture(instance.filtration, instance.other) if paired else conjecture(instance.filtration)
    if answer is not None and not answer:
        raise Refuted("the conjecture is false here")


def check_conjecture(
    conjecture: Callable[..., object], examples: int = 200, seed: int = 0, **options: Any
) -> Result:
    """Search for a filtration on which a function returns False or fails an assertion, and shrink it.

    Parameters
    ----------
    conjecture : callable
        A function of a filtration, or of two on one complex, the second near the first. Inside it,
        `assume(condition)` states a hypothesis.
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
        If an option is out of range.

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
    yours = Claim(name, "yours", conjecture.__doc__ or "", check, paired=paired)
    report = search(yours, examples, seed, **options)
    if report.interrupted:
        raise KeyboardInterrupt(str(report[name]))
    return report[name]

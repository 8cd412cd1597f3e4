"""Search for counterexamples. Instance i depends on the seed and i alone, so workers change nothing."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

from exacthcb.barcodes.methods.catalogue import check_work
from exacthcb.barcodes.persistence import persistence_barcode
from exacthcb.hodge.interleaving import Interleaving, paired_values
from exacthcb.limits import DEFAULT_LIMITS, Limits
from exacthcb.markup import plural
from exacthcb.messages import option
from exacthcb.progress import track
from exacthcb.sampling import generators
from exacthcb.sampling.enumerated import ENUMERATED, Enumerated
from exacthcb.sampling.interleavings import KINDS
from exacthcb.sampling.sources import YOURS, InstanceSource
from exacthcb.topology.filtration import Filtration, expect_filtration
from exacthcb.verify.catalogue import CATALOGUE, claim
from exacthcb.verify.claims import Claim, Instance
from exacthcb.verify.climbing import climbs
from exacthcb.verify.report import Coverage, Report, Result
from exacthcb.verify.scope import FAMILIES, Chunk, Enumeration, Scope, cited, sampled
from exacthcb.verify.tally import Tally, is_listed, raise_errors, results_of
from exacthcb.workers import Workers, run_tasks

Claims = Iterable[str | Claim] | str | Claim | None
NO_PARTNER = "the generator gave no partner"
_MOST_PAIRS, _MOST_PAIRS_OF_CLAIMS = 300_000, 3000  # by default. The catalogue's checks are far slower.


def _run_chunk(claims: Sequence[Claim], seed: int, source: InstanceSource, chunk: Chunk) -> Tally:
    tally = Tally()
    for place, index in chunk:
        filtration, *others = source.draw(index, any(one.paired for one in claims))
        instance, family = Instance(filtration, others[0] if others else None, seed), source.family(index)
        is_new = source.is_new(index)
        if is_new:
            differing = {dim for dim, *_ in _difference(instance)}
            tally.counts.update(
                {(family, "made"): 1, (family, "differ"): bool(differing), (family, "above"): any(differing)}
            )
        for one in claims:
            if one.paired and not others:
                tally.remarks[one.id, NO_PARTNER] += 1
            elif one.paired or is_new:
                tally.record(one, instance, place, index, family)
        tally.interleavings.update(instance.met)
        if tally.errors:
            break
    return tally


def _difference(instance: Instance) -> Counter[Any]:
    return Counter(instance.barcode.triples()) - Counter(persistence_barcode(instance.filtration).triples())


def _chosen(claims: Claims, default: Iterable[Claim]) -> list[Claim]:
    if isinstance(claims, str | Claim):
        claims = [claims]
    listed = default if claims is None else claims
    return list({c.id: c for c in (claim(one) if isinstance(one, str) else one for one in listed)}.values())


def _run(claims: Sequence[Claim], tally: Tally, scope: Scope, seed: int, workers: Workers) -> bool:
    """Whether it went to the end. The many pairs of an enumeration are left once every claim has failed."""
    for one in claims:
        stored = one.stored()
        for place, instance in enumerate(stored, -len(stored)):
            tally.record(one, instance, place)
    raise_errors(claims, tally, scope.source)
    may_stop = isinstance(scope.source, Enumerated) and all(one.paired for one in claims)
    with closing(
        run_tasks(partial(_run_chunk, claims, seed, scope.source), scope.chunks(), *workers)
    ) as parts:
        for part in track(parts, "checking", scope.tasks):
            tally.absorb(part)
            raise_errors(claims, tally, scope.source)
            if may_stop and all(map(tally.is_refuted_by_search, claims)):
                return False
    return True


def _further_words(claim: Claim, tally: Tally, scope: Scope) -> str:
    """What is to be said of one claim, beside the scope."""
    failure = tally.failures.get(claim.id)
    if failure and failure.index is None:
        return "The counterexample comes from an instance that is stored with the claim."
    if steps := tally.counts[claim.id, "climbed"]:
        return f"Then the search climbed for {plural(steps, 'step')}, from the tightest instances."
    if failure and "exhaustive" in scope.options:
        size = plural(failure.rank[0], "simplex", "simplices")
        return (
            f"The smallest failure among these has {size}. It was then shrunk, which may give some cells "
            "equal values."
        )
    return ""


def _report(
    results: Sequence[Result], tally: Tally, scope: Scope, seed: int, ending: str, is_interrupted: bool
) -> Report:
    coverage = {
        name: Coverage(*(tally.counts[name, what] for what in ("made", "differ", "above")))
        for name in (*FAMILIES, YOURS, ENUMERATED)
        if tally.counts[name, "made"]
    }
    met = tally.interleavings
    maps = {
        kind: (met[kind, True], met[kind, False]) for kind in KINDS if met[kind, True] or met[kind, False]
    }
    count = sum(family.filtrations for family in coverage.values())
    cited_results = tuple(
        replace(r, searched=scope.words(count, r.claim.paired, ending, _further_words(r.claim, tally, scope)))
        for r in results
    )
    searched = scope.words(count, any(result.claim.paired for result in results), ending)
    return Report(cited_results, coverage, seed, False, is_interrupted, maps, searched)


def search(
    claims: Claims = None,
    examples: int = 200,
    seed: int = 0,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    generator: Any = None,
    exhaustive: int | None = None,
    orders_of: Filtration | None = None,
    dim: int | None = None,
    pairs_up_to: int | None = None,
    climb: int | None = None,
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
    orders_of : Filtration, optional
        Take every order of this filtration's cells instead, with its weights.
    dim : int, optional
        With one of the last two: the claims concern only the bars of this degree, so only the cells of this
        dimension and the next need be taken in every order.
    pairs_up_to : int, optional
        Up to this many cells, an enumeration gives a claim about two filtrations every order as the second.
        Beyond, the second is sampled. By default it is as far as 300,000 pairs reach, or 3,000 if a claim
        is from the catalogue.
    climb : int, optional
        After sampling, so many small steps from the tightest instances of a bound, toward tighter ones. By
        default it is ten times `examples` for a claim of yours, and 0 for one of the catalogue.

    Returns
    -------
    Report

    Raises
    ------
    InputError
        If a claim is unknown, or there is too much to enumerate.
    Exception
        Whatever a check raises. A note on it, and its attribute `counterexample`, show the shrunk instance.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.verify.search("algorithm-printed", examples=3)["algorithm-printed"].verdict
    'refuted'
    """
    chosen, tally = _chosen(claims, CATALOGUE.values()), Tally()
    most_pairs = _MOST_PAIRS_OF_CLAIMS if any(map(is_listed, chosen)) else _MOST_PAIRS
    enumerated = Enumeration(exhaustive, orders_of, dim, pairs_up_to).scope(
        seed, most_pairs if any(one.paired for one in chosen) else None
    )
    # A conjecture may ask for any degree.
    scope = enumerated or sampled(examples, seed, generator, every_degree=not all(map(is_listed, chosen)))
    if climb is not None:
        scope.options["climb"] = climb
    Workers(jobs).check()
    workers = Workers(1 if scope.tasks in (0, 1) else jobs, scheduler)
    try:
        is_whole = _run(chosen, tally, scope, seed, workers)
        for one in () if enumerated else chosen:
            steps = (0 if is_listed(one) else 10 * examples) if climb is None else climb
            for part in climbs(one, tally, scope.source, steps, workers):
                tally.absorb(part)
        raise_errors(chosen, tally, scope.source)
        results = results_of(chosen, tally, scope.source, jobs=1 if scheduler else workers.jobs)
    except KeyboardInterrupt:
        results = results_of(chosen, tally, scope.source, shrink=False)
        return _report(results, tally, scope, seed, "It was interrupted, so some of those are missing.", True)
    ending = ""
    if not is_whole:
        ending = "The search takes the small ones first, and it stopped at a failure before trying the rest."
    return _report(results, tally, scope, seed, ending, False)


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
    chosen, tally = _chosen(claims, (c for c in CATALOGUE.values() if c.expected == "holds")), Tally()
    for dim in filtration.degrees():
        check_work(
            filtration,
            dim,
            "definition",
            limits,
            "the checks are for small inputs: use a lower " + option("threshold"),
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
    raise_errors(chosen, tally, None)
    second = (
        "" if other is not None or not any(one.paired for one in chosen) else "Any second one was sampled."
    )
    searched = cited(["Checked: one given filtration.", second], {"partners": partners, "seed": seed})
    results = tuple(replace(result, searched=searched) for result in results_of(chosen, tally, None))
    return Report(results, {}, seed, single_file=True, searched=searched)

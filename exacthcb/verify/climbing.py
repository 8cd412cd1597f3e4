"""From the instances on which a bound was tightest, small steps toward one on which it fails."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing
from fractions import Fraction
from functools import partial
from random import Random

from exacthcb.algebra.values import Value
from exacthcb.progress import track
from exacthcb.sampling.sources import InstanceSource
from exacthcb.topology.filtration import Filtration
from exacthcb.verify.claims import Claim, Instance
from exacthcb.verify.tally import Tally, Tight
from exacthcb.workers import Workers, run_tasks

_STARTS = 4  # generators, whose tightest instances are the starts of climbs


def _extent(filtration: Filtration) -> tuple[int, Value]:
    values = filtration.values or [Fraction(0)]
    return len(filtration), values[-1] - values[0]


def _climb(claim: Claim, source: InstanceSource, steps: int, start: Tight) -> Tally:
    """A step is kept if the ratio rises, or if it stays and the instance does not grow."""
    tally, place, seed = Tally(), start.found.rank[1], start.found.seed
    rng, index, ratio = Random(f"{seed} climb {place}"), start.found.index, start.ratio
    extent = _extent(start.found.filtrations[0])
    for _ in range(steps):
        near = source.neighbour(index, claim.paired, rng)
        if near is None:
            continue
        first, *second = source.draw(near, claim.paired)
        instance = Instance(first, second[0] if second else None, seed)
        found = tally.record(claim, instance, place, near, source.family(near))
        tally.counts[claim.id, "climbed"] += 1
        if tally.failures or tally.errors:
            break
        if found is not None and (found > ratio or (found == ratio and _extent(first) <= extent)):
            index, ratio, extent = near, found, _extent(first)
    return tally


def climbs(
    claim: Claim, tally: Tally, source: InstanceSource, steps: int, workers: Workers
) -> Iterator[Tally]:
    """What each climb has seen, until one fails. Together they take at most so many steps."""
    starts = [tight for tight in tally.tightest_first(claim) if tight.found.index is not None][:_STARTS]
    if not starts or not steps or claim.id in tally.failures:
        return
    with closing(run_tasks(partial(_climb, claim, source, steps // len(starts)), starts, *workers)) as parts:
        for part in track(parts, "climbing", len(starts)):
            yield part
            if part.failures:
                return

"""Two filtrations that one invariant cannot tell apart, and another can. It takes one pass."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from contextlib import closing, suppress
from functools import partial
from random import Random
from typing import Any

from exacthcb.barcodes.bars import Barcode
from exacthcb.errors import WrongTypeError, expect_attribute, quote
from exacthcb.progress import track
from exacthcb.sampling.sources import InstanceSource
from exacthcb.topology.filtration import Filtration
from exacthcb.verify.claims import Claim, Instance, Refuted, Vacuous, assume
from exacthcb.verify.counterexamples import Counterexample
from exacthcb.verify.report import Result
from exacthcb.verify.scope import Chunk, Enumeration, sampled
from exacthcb.workers import run_tasks

Invariant = Callable[[Filtration], object]


def _key(value: Any) -> Hashable:
    """Equal for equal values. A barcode counts by the degrees and ends of its bars, not by their cells."""
    if isinstance(value, Barcode):
        return tuple(sorted(value.triples()))
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return frozenset((key, _key(own)) for key, own in value.items())
    if isinstance(value, Set):
        return frozenset(value)
    if isinstance(value, list | tuple):
        return tuple(map(_key, value))
    kind: Any = type(value)
    if kind.__eq__ is object.__eq__ or not isinstance(value, Hashable) or value != value:
        raise WrongTypeError(f"an invariant returns a value such as a barcode or a list, not {quote(value)}")
    return value


def _keys_of(
    same: Invariant, different: Invariant, source: InstanceSource, chunk: Chunk
) -> list[tuple[Any, Hashable, Hashable]]:
    found = []
    for _, index in chunk:
        filtration = source.draw(index, False)[0]
        with suppress(Vacuous):
            found.append((index, _key(same(filtration)), _key(different(filtration))))
    return found


def _name(invariant: Invariant, otherwise: str) -> str:
    name = getattr(getattr(invariant, "func", invariant), "__name__", "<lambda>")
    return otherwise if name == "<lambda>" else name


def _determines(same: Invariant, different: Invariant, instance: Instance, rng: Random) -> None:
    f, g = instance.filtration, instance.other
    assume(_key(same(f)) == _key(same(g)))
    if _key(different(f)) != _key(different(g)):
        raise Refuted(f"the two agree in {_name(same, 'A')}, and differ in {_name(different, 'B')}")


def _first_clash(parts: Iterable[list[tuple[Any, Hashable, Hashable]]]) -> tuple[int, int, tuple[Any, ...]]:
    """How many filtrations came, how many shared a key with an earlier one, and the indices of a clash."""
    seen: dict[Hashable, tuple[Any, Hashable]] = {}
    count = 0
    for part in parts:
        for index, key, other_key in part:
            count += 1
            earlier, its_key = seen.setdefault(key, (index, other_key))
            if its_key != other_key:
                return count, count - len(seen), (earlier, index)
    return count, count - len(seen), ()


def find_pair(
    same: Invariant,
    different: Invariant,
    examples: int = 200,
    seed: int = 0,
    *,
    exhaustive: int | None = None,
    orders_of: Filtration | None = None,
    dim: int | None = None,
    generator: Any = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Result:
    """Search for two filtrations on which one function is equal and another differs.

    Each function runs once on each filtration. The two need not be of one complex, except with `orders_of`.
    An enumeration goes by size and stops at the first pair, so the smaller sizes that it covers hold none.

    Parameters
    ----------
    same, different : callable
        Functions of a filtration. They return numbers, barcodes, arrays, or lists, sets or dicts of such.
        Inside them, `assume(condition)` leaves a filtration out.
    examples, seed, exhaustive, orders_of, dim, generator, jobs, scheduler
        As for `search`.

    Returns
    -------
    Result
        On the claim that `same` determines `different`. The pair is its `counterexample`, which is not
        shrunk. An instance is a filtration on which `same` had a value that it had before.

    Raises
    ------
    InputError
        If there is too much to enumerate, or a function returns something that has no equality.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> found = hcb.verify.find_pair(hcb.persistence_barcode, hcb.harmonic_barcode, exhaustive=5)
    >>> len(found.counterexample.filtration), len(found.counterexample.other)
    (4, 4)
    """
    for invariant in (same, different):
        expect_attribute(invariant, "__call__", "a function of a filtration")
    scope = Enumeration(exhaustive, orders_of, dim).scope(seed, None) or sampled(
        examples, seed, generator, True
    )
    work = partial(_keys_of, same, different, scope.source)
    with closing(run_tasks(work, scope.chunks(), jobs, scheduler)) as parts:
        count, instances, clash = _first_clash(track(parts, "comparing", scope.tasks))
    name = f"{_name(same, 'A')} determines {_name(different, 'B')}"
    claim = Claim(name, "yours", f"{name}.", partial(_determines, same, different), paired=True)
    example, ending = None, "Each was compared with all the others."
    if clash:
        first, second = (scope.source.draw(index, False)[0] for index in clash)
        outcome = claim(first, second)
        if outcome.verdict != "refuted":
            raise WrongTypeError("an invariant gave two different values on one filtration")
        example = Counterexample(first, second, outcome.reason)
        ending = "Each was compared with all before it, and the search stopped at the first such pair."
    return Result(
        claim, instances, int(bool(clash)), None, 0, example, searched=scope.words(count, False, ending)
    )

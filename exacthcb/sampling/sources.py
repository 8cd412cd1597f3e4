"""Where a search gets its instances. A partner and a shrunk example stay in the class of their source."""

from __future__ import annotations

import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from random import Random
from typing import Any, NamedTuple

from exacthcb.errors import WrongTypeError, expect_attribute
from exacthcb.markup import plural
from exacthcb.sampling.choices import Choices, Chooser, nudged, plainer
from exacthcb.sampling.classes import ANY, CLASSES, Fails, FiltrationClass, Filtrations
from exacthcb.sampling.data import Cloud, Image, readings
from exacthcb.sampling.moves import moved
from exacthcb.sampling.shrinking import descend, take_all
from exacthcb.topology.filtration import Filtration, expect_filtration

Generator = Callable[[Random], Filtration | tuple[Filtration, Filtration]]
YOURS = "yours"
_PARTNER_TRIES = 40
_SHRINKING_TRIES = 4000


class Moved(NamedTuple):
    """The index of an instance that a climb has reached from the instance number `start`."""

    start: int
    state: Any  # whatever its source needs to make it


class InstanceSource(ABC):
    @abstractmethod
    def family(self, index: Any) -> str:
        """The name under which the report counts this instance."""

    @abstractmethod
    def draw(self, index: Any, paired: bool) -> Filtrations:
        """The instance with this index. If `paired`, it has a partner wherever the source has one."""

    @abstractmethod
    def shrink(self, index: Any, found: Filtrations, fails: Fails) -> Filtrations:
        """A smaller instance that still fails."""

    @abstractmethod
    def words(self, count: int, paired: bool) -> str:
        """What was searched, if so many filtrations were drawn."""

    def is_new(self, index: Any) -> bool:
        """False if only the partner differs from that of an earlier instance."""
        return True

    def neighbour(self, index: Any, paired: bool, rng: Random) -> Moved | None:
        """An instance of the same class that differs a little, if one was found."""
        return None


def _start(index: int | Moved) -> int:
    return index.start if isinstance(index, Moved) else index


def _sampled(count: int, origin: str, paired: bool) -> str:
    partners = ", each with one second filtration at most" if paired else ""
    return f"Sampled: {plural(count, 'filtration')} from {origin}{partners}. Nothing was enumerated."


def _named(generator: Any) -> str:
    if isinstance(generator, partial):
        settings = [*map(repr, generator.args), *(f"{key}={x!r}" for key, x in generator.keywords.items())]
        return f"{_named(generator.func)} with {', '.join(settings)}"
    return f"the generator {getattr(generator, '__name__', type(generator).__name__)}"


def _filtrations(made: Any) -> Filtrations:
    found = made if isinstance(made, tuple) else (made,)
    if len(found) not in (1, 2):
        raise WrongTypeError(f"a generator gives one filtration or a pair of them, not {len(found)}")
    expect_filtration(*found)
    return found


def _complex(f: Filtration) -> object:
    return frozenset(f.simplices()), frozenset(f.weights.items()), f.max_degree


def _on_one_complex(found: Filtrations) -> bool:
    return all(_complex(f) == _complex(found[0]) for f in found[1:])


def _size(example: Filtrations, lists: tuple[Choices, ...]) -> tuple[int, int, tuple[Choices, ...]]:
    return len(example[0]), sum(map(len, lists)), lists


def _to_a_part(original: Filtrations, found: Filtrations, fails: Fails) -> Filtrations:
    """Drop points of clouds, or crop images. `original` tells which way an image has its pixels."""

    def kind(data: Cloud | Image) -> object:
        return data.pixels if isinstance(data, Image) else Cloud

    def parts(together: tuple[Cloud | Image, ...]) -> Iterator[tuple[Cloud | Image, ...]]:
        return zip(*(data.parts() for data in together), strict=False)

    def made(together: tuple[Cloud | Image, ...]) -> Filtrations:
        return tuple(data.filtration() for data in together)

    def still_fails(together: tuple[Cloud | Image, ...]) -> bool:
        return _on_one_complex(smaller := made(together)) and fails(*smaller)

    kinds = [kind(data) for data in readings(original[0])]
    start = tuple(data for f in found for data in readings(f) if kind(data) in kinds[:1])
    return made(descend(start, parts, still_fails, lambda: False)) if len(start) == len(found) else found


@dataclass(frozen=True)
class BuiltIn(InstanceSource):
    """Generators of this package in turn, in a class for which it knows how to move and shrink an example."""

    families: Mapping[str, Generator]
    seed: int
    within: FiltrationClass = ANY

    def family(self, index: int | Moved) -> str:
        return list(self.families)[_start(index) % len(self.families)]

    def draw(self, index: int | Moved, paired: bool) -> Filtrations:
        if isinstance(index, Moved):
            return tuple(index.state)
        found = _filtrations(self.families[self.family(index)](Random(f"{self.seed} {index}")))
        if paired and len(found) == 1:
            return found[0], self.within.partner(Random(f"{self.seed} {index} partner"), found[0])
        return found

    def shrink(self, index: int | Moved, found: Filtrations, fails: Fails) -> Filtrations:
        return self.within.shrink(found, fails)

    def words(self, count: int, paired: bool) -> str:
        origin = _named(self.families[YOURS]) if YOURS in self.families else "the built-in generators"
        return _sampled(count, origin, paired)

    def neighbour(self, index: int | Moved, paired: bool, rng: Random) -> Moved | None:
        """In a narrower class, one of the filtrations gives way to a partner of its own."""
        found = self.draw(index, paired)
        if self.within is ANY:
            return Moved(_start(index), moved(rng, found))
        k = rng.randrange(len(found))
        near = (*found[:k], self.within.partner(rng, found[k]), *found[k + 1 :])
        return Moved(_start(index), near) if _on_one_complex(near) else None


@dataclass(frozen=True)
class Function(InstanceSource):
    """Any generator. It makes the partners and the smaller examples itself, from other choices."""

    generator: Generator
    seed: int

    def family(self, index: int | Moved) -> str:
        return YOURS

    def words(self, count: int, paired: bool) -> str:
        return _sampled(count, _named(self.generator), paired)

    def _run(self, index: int | Moved, given: Choices = ()) -> tuple[Filtrations, Chooser]:
        chooser = Chooser(f"{self.seed} {_start(index)}", given)
        return _filtrations(self.generator(chooser)), chooser

    def _drawn(self, index: int | Moved, paired: bool) -> tuple[Filtrations, tuple[Choices, ...]]:
        """For a partner, ever fewer choices are moved, until the values change and the complex stays."""
        if isinstance(index, Moved):
            return tuple(f for given in index.state for f in self._run(index, given)[0]), index.state
        found, chooser = self._run(index)
        made, rng = tuple(chooser.made), Random(f"{self.seed} {index} partner")
        for attempt in range(_PARTNER_TRIES if paired and len(found) == 1 else 0):
            count = min(len(made), max(1, len(made) >> (attempt // 2 + 1)))
            (other, *_), used = self._run(index, nudged(rng, made, chooser.bounds, count))
            if _on_one_complex((found[0], other)) and other != found[0]:
                return (found[0], other), (made, tuple(used.made))
        return found, (made,)

    def draw(self, index: int | Moved, paired: bool) -> Filtrations:
        return self._drawn(index, paired)[0]

    def neighbour(self, index: int | Moved, paired: bool, rng: Random) -> Moved | None:
        """One or two choices move, for one of the filtrations."""
        lists = list(self._drawn(index, paired)[1])
        k = rng.randrange(len(lists))
        used = self._run(index, lists[k])[1]
        lists[k] = nudged(rng, used.made, used.bounds, min(len(used.made), rng.randint(1, 2)))
        near = Moved(_start(index), tuple(lists))
        return near if _on_one_complex(self.draw(near, paired)) else None

    def shrink(self, index: int | Moved, found: Filtrations, fails: Fails) -> Filtrations:
        best, lists = found, self._drawn(index, len(found) == 2)[1]
        tried = {lists}

        def accepts(candidate: tuple[Choices, ...]) -> bool:
            nonlocal best, lists
            if candidate in tried or len(tried) > _SHRINKING_TRIES:
                return False
            tried.add(candidate)
            runs = [self._run(index, given) for given in candidate]
            example = tuple(f for made, _ in runs for f in made)[: len(found)]
            used = tuple(tuple(chooser.made) for _, chooser in runs)
            if _size(example, used) < _size(best, lists) and _on_one_complex(example) and fails(*example):
                best, lists = example, used
                return True
            return False

        before = None
        while before is not best:
            before = best
            take_all(lambda: plainer(lists), accepts)
        return _to_a_part(found, best, fails)


class Strategy(InstanceSource):
    """A Hypothesis strategy. A partner is another of its examples on the same complex."""

    def __init__(self, strategy: Any, examples: int, seed: int) -> None:
        self.strategy, self.examples, self.seed = strategy, examples, seed
        self.drawn: list[Filtrations] = []
        if examples:
            self._search(strategy, lambda made: self.drawn.append(_filtrations(made)))
        self.by_complex: dict[object, list[Filtration]] = {}
        for first, *_ in self.drawn:
            self.by_complex.setdefault(_complex(first), []).append(first)

    def _search(self, strategy: Any, is_wanted: Callable[[Any], object]) -> Any:
        """The least example that is wanted, or None. Until one is, the same examples come each time."""
        import hypothesis

        phases = [hypothesis.Phase.generate, hypothesis.Phase.shrink]
        settings = hypothesis.settings(
            max_examples=self.examples, database=None, deadline=None, phases=phases
        )
        try:
            return hypothesis.find(strategy, is_wanted, settings=settings, random=Random(self.seed))  # type: ignore[arg-type]
        except hypothesis.errors.NoSuchExample:
            return None

    def family(self, index: int) -> str:
        return YOURS

    def words(self, count: int, paired: bool) -> str:
        import hypothesis

        return _sampled(count, f"a strategy of Hypothesis {hypothesis.__version__}", paired)

    def draw(self, index: int, paired: bool) -> Filtrations:
        found = self.drawn[index]
        others = [f for f in self.by_complex[_complex(found[0])] if f != found[0]]
        if paired and len(found) == 1 and others:
            return found[0], Random(f"{self.seed} {index} partner").choice(others)
        return found

    def shrink(self, index: int, found: Filtrations, fails: Fails) -> Filtrations:
        from hypothesis.strategies import tuples

        def still_fails(made: Any) -> bool:
            return _on_one_complex(example := _filtrations(made)[: len(found)]) and fails(*example)

        has_partner = len(self.drawn[index]) < len(found)
        least = self._search(
            tuples(self.strategy, self.strategy) if has_partner else self.strategy, still_fails
        )
        return _to_a_part(found, found if least is None else _filtrations(least)[: len(found)], fails)


def source_of(generator: Any, examples: int, seed: int) -> tuple[InstanceSource, int]:
    """The source for a `generator=`, and how many instances it has. A strategy may run out of them."""
    if "hypothesis" in sys.modules and isinstance(
        generator, sys.modules["hypothesis"].strategies.SearchStrategy
    ):
        if not hasattr(generator, "exacthcb_generator"):
            source = Strategy(generator, examples, seed)
            return source, min(examples, len(source.drawn))
        generator = generator.exacthcb_generator
    expect_attribute(generator, "__call__", "a function of a random.Random, or a Hypothesis strategy")
    plain = getattr(generator, "func", generator)  # of a functools.partial
    for known, within in CLASSES.items():
        if plain is known:
            return BuiltIn({YOURS: generator}, seed, within), examples
    return Function(generator, seed), examples

"""What a search covers: its source of instances, and the words with which its report can be cited."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from random import Random
from typing import Any

from exacthcb import __version__
from exacthcb.errors import InputError
from exacthcb.sampling import generators
from exacthcb.sampling.enumerated import Enumerated
from exacthcb.sampling.sources import BuiltIn, Generator, InstanceSource, source_of
from exacthcb.topology.filtration import Filtration, as_degree, expect_filtration

FAMILIES: dict[str, Generator] = {
    **generators.FAMILIES,
    "cones": generators.cones,
    "point-cloud": generators.point_cloud,
    "weighted": generators.weighted,
    "cubical": generators.cubical,
}
CHUNK, _ENUMERATED_CHUNK = 12, 120  # instances in one task
Chunk = list[tuple[int, Any]]  # each index with its place in the search


def _in_every_degree(generator: Generator, rng: Random) -> Filtration:
    """A Rips complex is cut off above some dimension. Taken as it stands, it has bars in every degree."""
    made = generator(rng)
    assert isinstance(made, Filtration)
    return made if made.max_degree is None else Filtration(list(made), weights=made.weights)


@dataclass(frozen=True)
class Scope:
    """`count` is the number of instances, if that is known. `options` would repeat the search."""

    source: InstanceSource
    count: int | None
    options: dict[str, int]

    def chunks(self) -> Iterator[Chunk]:
        indices: Iterable[Any] = range(self.count or 0)
        size = CHUNK
        if isinstance(self.source, Enumerated):
            indices, size = self.source.places(), _ENUMERATED_CHUNK
        numbered = enumerate(indices)
        return iter(lambda: list(islice(numbered, size)), [])

    @property
    def tasks(self) -> int | None:
        return None if self.count is None else -(-self.count // CHUNK)

    def words(self, count: int, paired: bool, *more: str) -> str:
        return cited([self.source.words(count, paired), *more], self.options)


def cited(sentences: Iterable[str], options: dict[str, int]) -> str:
    spelt = ", ".join(f"{key}={value}" for key, value in options.items())
    return " ".join([*filter(None, sentences), f"Searched by exacthcb {__version__}, with {spelt}."])


def sampled(examples: int, seed: int, generator: Any, every_degree: bool) -> Scope:
    options = {"examples": examples, "seed": seed}
    if generator is not None:
        return Scope(*source_of(generator, examples, seed), options)
    families = FAMILIES
    if every_degree:
        families = {name: partial(_in_every_degree, made) for name, made in families.items()}
    return Scope(BuiltIn(families, seed), examples, options)


@dataclass(frozen=True)
class Enumeration:
    """The options of `search` that ask for one."""

    exhaustive: int | None
    orders_of: Filtration | None
    dim: int | None
    pairs_up_to: int | None = None

    def scope(self, seed: int, most_pairs: int | None) -> Scope | None:
        """None if nothing is to be enumerated. Without `most_pairs`, no partners are needed."""
        if self.exhaustive is not None and self.orders_of is not None:
            raise InputError("enumerate all small filtrations or the orders of one complex, but not both")
        if self.orders_of is not None:
            expect_filtration(self.orders_of)
            size = len(self.orders_of)
        elif self.exhaustive is not None:
            size = self.exhaustive
        elif self.dim is None and self.pairs_up_to is None:
            return None
        else:
            raise InputError(
                "a degree, or a size up to which pairs are taken, goes with an exhaustive search"
            )
        source = Enumerated(size, self.orders_of, None if self.dim is None else as_degree(self.dim), seed)
        source.check()
        reach = None
        if most_pairs is not None:
            reach = source.affordable_pairs(most_pairs) if self.pairs_up_to is None else self.pairs_up_to
            source = replace(source, pairs_up_to=reach)
        options = {"exhaustive": self.exhaustive, "dim": self.dim, "pairs_up_to": reach, "seed": seed}
        return Scope(source, None, {key: value for key, value in options.items() if value is not None})

"""The instances of an exhaustive search, and the sentences that say exactly which those are."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from exacthcb.errors import InputError
from exacthcb.markup import plural
from exacthcb.sampling import generators, orders
from exacthcb.sampling.classes import ANY, Fails, Filtrations
from exacthcb.sampling.orders import Order
from exacthcb.sampling.sources import InstanceSource
from exacthcb.topology.filtration import Filtration

ENUMERATED = "exhaustive"
MOST_ORDERS = 10**7  # of a given complex


class Place(NamedTuple):
    """Without a `second`, a partner is drawn at random if one is needed."""

    first: Order
    second: Order | None = None
    is_new: bool = True  # whether the first comes for the first time


@dataclass(frozen=True)
class Enumerated(InstanceSource):
    """The orders of the `given` complex, or else all of up to `size` simplices, the small ones first.

    Up to `pairs_up_to` cells, each comes with every order of the same complex as its partner.
    """

    size: int
    given: Filtration | None
    dim: int | None
    seed: int
    pairs_up_to: int = -1

    @cached_property
    def sizes(self) -> range:
        return range(0 if self.given is None else self.size, self.size + 1)

    def _firsts(self, size: int) -> Iterator[Order]:
        if self.given is None:
            return orders.of_size(size, self.dim)
        return orders.reorderings(self.given.simplices(), self.dim)

    def check(self) -> None:
        if self.given is None:
            most = 15 * self.dim if self.dim else 12
            if not 0 <= self.size <= most:
                raise InputError(
                    f"an exhaustive search can reach {most} simplices; beyond, there are too many"
                )
        elif orders.count_reorderings(self.given.simplices(), self.dim, MOST_ORDERS) > MOST_ORDERS:
            advice = "name the degree that matters, or " if self.dim is None else ""
            raise InputError(f"this complex has over {MOST_ORDERS:,} orders; {advice}take a smaller one")

    def affordable_pairs(self, most: int) -> int:
        """The largest size up to which there are at most so many pairs."""
        for size in self.sizes:
            for order in self._firsts(size):
                most -= orders.count_reorderings(order, self.dim, most)
                if most < 0:
                    return size - 1
        return self.size

    def places(self) -> Iterator[Place]:
        for size in self.sizes:
            for first in self._firsts(size):
                if size > self.pairs_up_to:
                    yield Place(first)
                else:
                    for k, second in enumerate(orders.reorderings(first, self.dim)):
                        yield Place(first, second, is_new=k == 0)

    def _filtration(self, order: Order) -> Filtration:
        if self.given is None:
            return orders.of_order(order)
        return self.given.with_values((cell, time) for time, cell in enumerate(order))

    def family(self, index: Place) -> str:
        return ENUMERATED

    def is_new(self, index: Place) -> bool:
        return index.is_new

    def draw(self, index: Place, paired: bool) -> Filtrations:
        f = self._filtration(index.first)
        if index.second is not None:
            return f, self._filtration(index.second)
        return (f, generators.nearby(f"{self.seed} {index.first}", f)) if paired else (f,)

    def shrink(self, index: Place, found: Filtrations, fails: Fails) -> Filtrations:
        """An order of a given complex stays as it is."""
        return ANY.shrink(found, fails) if self.given is None else found

    def _which(self) -> str:
        if self.given is not None:
            which = f"every order of the {len(self.given)} given cells, with the values 0, 1, 2, ..."
        else:
            which = (
                f"every filtration of up to {self.size} simplices that enter one at a time, with the values "
                "0, 1, 2, ... and no weights, up to renaming the vertices"
            )
        if self.dim is None:
            return which
        return (
            f"{which}; but as only the degree {self.dim} matters, only the cells of the dimensions "
            f"{self.dim} and {self.dim + 1} are taken in every order, after their faces"
        )

    def words(self, count: int, paired: bool) -> str:
        text = f"Enumerated: {self._which()} ({plural(count, 'filtration')} checked)."
        every = "every order of the same complex, of that kind, was the second filtration"
        sampled = "the second filtration was only sampled, once for each first, near it and with other values"
        if not paired:
            return text
        if self.pairs_up_to >= self.size:
            return f"{text} For each, {every}."
        if self.pairs_up_to < self.sizes[0]:
            return f"{text} Pairs were not enumerated: {sampled}."
        return f"{text} Up to {self.pairs_up_to} simplices, {every}. Beyond that, {sampled}."

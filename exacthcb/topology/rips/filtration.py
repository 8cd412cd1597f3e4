"""A Rips filtration, which holds its edges and builds other simplices only when they are asked for."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations
from typing import Any

from exacthcb.algebra.values import LazyValues, Number, Value
from exacthcb.limits import Limits
from exacthcb.progress import stage
from exacthcb.topology.filtration import Coordinates, Filtration, Layer, per_degree
from exacthcb.topology.rips import graph as graphs
from exacthcb.topology.rips.graph import ADVICE, Graph, listed
from exacthcb.topology.rips.thinning import Clique, closes_triangle, negative_cliques
from exacthcb.topology.simplex import AnyCell, Vertex


class RipsFiltration(Filtration):
    """The cliques of a graph, up to dimension max_degree + 1. Vertex i is labels[i], and labels increase."""

    def __init__(
        self,
        graph: Graph,
        labels: Sequence[Vertex],
        values: Sequence[Value],
        max_degree: int,
        limits: Limits,
        coordinates: Coordinates | None = None,
    ) -> None:
        super().__init__(max_degree=max_degree, coordinates=coordinates)
        if graph.size:
            self._values = values if isinstance(values, LazyValues) else tuple(values)
        self.graph, self.labels, self.limits, self.top = graph, labels, limits, max_degree + 1

    def named(self, cliques: Iterable[Clique], levels: Iterable[int]) -> Layer:
        if isinstance(self.labels, range):
            return Layer(tuple(cliques), tuple(levels))
        return Layer(tuple(tuple(self.labels[v] for v in clique) for clique in cliques), tuple(levels))

    def layer_of(self, graph: Graph, dim: int) -> Layer:
        cliques, levels = graph.cliques(dim, self.limits)
        return self.named(listed(cliques), levels.tolist())

    def layer(self, dim: int) -> Layer:
        if not 0 <= dim <= self.top:
            return Layer((), ())
        if dim not in self._built:
            self._built[dim] = _layer(self, dim)
        return self._built[dim]

    @cached_property
    def _built(self) -> dict[int, Layer]:
        """The layers that have been asked for."""
        return {}

    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "_built": {}}

    def count(self, dim: int, at: Number | None = None) -> int:
        if at is not None:
            return super().count(dim, at) if dim in self._built else self.until(at).count(dim)
        return _count(self, dim) if 0 <= dim <= self.top else 0

    def simplices(self, dim: int | None = None, at: Number | None = None) -> tuple[AnyCell, ...]:
        if at is None or dim in self._built:
            return super().simplices(dim, at)
        return self.until(at).simplices(dim)

    def levels(self, dim: int) -> Collection[int]:
        if dim != 2 or self.top < 2 or self.graph.size > graphs.BIT_SETS_UP_TO:
            return super().levels(dim)
        return {
            int(self.graph.levels[edge]) for edge, closes in enumerate(closes_triangle(self.graph)) if closes
        }

    def _level_of(self, simplex: AnyCell) -> int | None:
        if not isinstance(simplex, tuple) or not 3 <= len(simplex) <= self.top + 1:
            return super()._level_of(simplex)
        levels = [level for edge in combinations(simplex, 2) if (level := self._level_of(edge)) is not None]
        return max(levels) if len(levels) == math.comb(len(simplex), 2) else None

    @property
    def dimension(self) -> int:
        return next((dim for dim in range(self.top + 1) if not self.count(dim)), self.top + 1) - 1

    def until(self, at: Number) -> Filtration:
        level = self.level(at)
        graph = self.graph.until(level) if level >= 0 else replace(self.graph.until(level), size=0)
        values = self._values[: level + 1]
        return RipsFiltration(graph, self.labels, values, self.top - 1, self.limits, self.coordinates)

    def thinned(self, dim: int, through: Number | None = None) -> Filtration:
        self.degrees(dim)
        if dim and self.graph.size > graphs.BIT_SETS_UP_TO:
            return self
        thin = self._thin(dim)
        return thin if through is None or thin.count(dim) >= self.count(dim, through) else self

    @per_degree
    def _thin(self, dim: int) -> Filtration:
        """Up to the last bar: every simplex up to this dimension, and the negative ones of the next."""
        with stage("choosing simplices"):
            negative, graph = negative_cliques(self.graph.until_cone(), dim, self.limits)
            layers = [
                *(self.layer_of(graph, d) for d in range(dim + 1)),
                self.named(negative, negative.values()),
            ]
        return Filtration.from_layers(layers, self._values, dim, coordinates=self.coordinates)


@per_degree
def _count(rips: RipsFiltration, dim: int) -> int:
    with stage("counting simplices"):
        return rips.graph.count(dim, rips.limits)


def _layer(rips: RipsFiltration, dim: int) -> Layer:
    if dim > 1:
        total = sum(map(rips.count, range(dim + 1)))
        what = f"the whole Rips complex of {rips.graph.size:,} points has {{}} simplices"
        rips.limits.check("max_simplices", total, what, ADVICE)
    with stage(f"building the simplices of dimension {dim}"):
        return rips.layer_of(rips.graph, dim)

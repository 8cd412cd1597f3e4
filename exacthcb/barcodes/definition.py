"""Definition 4 itself: a basis of cycles chosen greedily, longest span first. No rank formula is used."""

from __future__ import annotations

import math
from collections.abc import Iterator

from exacthcb.algebra.subspace import Subspace, from_rows, kernel
from exacthcb.algebra.values import Endpoint
from exacthcb.progress import track
from exacthcb.topology.chain import Chain
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.harmonic import Span, lifetime_key
from exacthcb.topology.operators import boundary_matrix, coboundary_matrix
from exacthcb.topology.ranks import relevant_values
from exacthcb.topology.spaces import ChainSpace, padded


def _candidates(filtration: Filtration, dim: int) -> Iterator[tuple[Span, Subspace]]:
    values = relevant_values(filtration, dim)
    ends: list[Endpoint] = [*values[1:], math.inf]
    width = filtration.count(dim)
    products = coboundary_matrix(filtration, dim).flint.tolist()
    counts = [filtration.count(dim + 1, value) for value in values]
    for i, birth in enumerate(track(values, "spaces of surviving cycles")):
        alive = Subspace(padded(kernel(boundary_matrix(filtration, dim, birth).flint), width))
        for j in range(i, len(values)):
            if entering := products[counts[j - 1] if j > i else 0 : counts[j]]:
                alive = alive.annihilated_by(from_rows(entering, width))
            if not alive.dim:
                break
            yield Span(birth, ends[j]), alive


def intervals_by_length(filtration: Filtration, dim: int) -> list[tuple[Span, ChainSpace]]:
    """Each interval with the space of cycles that are harmonic throughout it, if any; longest first."""
    found = sorted(_candidates(filtration, dim), key=lambda pair: lifetime_key(pair[0]), reverse=True)
    return [(interval, ChainSpace(filtration.simplices(dim), space)) for interval, space in found]


def greedy_basis(filtration: Filtration, dim: int) -> list[tuple[Span, Chain]]:
    """The cycles of a lexicographically maximal basis that have a span, with their spans.

    A cycle taken at an interval has exactly that span: with a longer one, it would lie in
    a space that has been exhausted already.
    """
    width = filtration.count(dim)
    chosen, basis = Subspace(from_rows([], width)), []
    for interval, space in track(intervals_by_length(filtration, dim), "extending the basis"):
        if (chosen + space.subspace).dim > chosen.dim:
            for row in space.subspace.basis.tolist():
                if row not in chosen:
                    chosen += Subspace(from_rows([row], width))
                    basis.append((interval, Chain.of(zip(space.simplices, row, strict=True))))
    return basis


def definition_intervals(filtration: Filtration, dim: int) -> list[Span]:
    return sorted(interval for interval, _ in greedy_basis(filtration, dim))

"""Stability in the Wasserstein distance, and the bounds near it that are false."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from random import Random

from exacthcb.algebra.surd import exact_sum
from exacthcb.algebra.values import Value, distance, exact, spell_decimal
from exacthcb.barcodes.distance.wasserstein import wasserstein_matching
from exacthcb.hodge.interleaving import total_change
from exacthcb.sampling.generators import is_lower_star
from exacthcb.topology.filtration import Filtration
from exacthcb.verify.claims import Instance, Refuted, assume, barcode_of

_ORDERS = (1, 2, 3)


def _within(instance: Instance, other: Filtration, order: int, bound: Callable[[int], Value]) -> Value | None:
    """The largest ratio over the degrees. `bound` takes a degree."""
    ratios = []
    for dim in instance.dims:
        cost = wasserstein_matching(instance.barcode, barcode_of(other), order, dim).power
        most = bound(dim)
        if cost > most:
            raise Refuted(
                f"in degree {dim} and for k = {order}, the cheapest matching of the harmonic barcodes costs "
                f"{spell_decimal(cost)}, and the bound is {spell_decimal(most)}"
            )
        if most and isinstance(most, Fraction):
            ratios.append(exact(cost) / most)
    return max(ratios, default=None)


def stability(instance: Instance, rng: Random) -> Value | None:
    f, g, order = instance.filtration, instance.other, rng.choice(_ORDERS)
    assume(f != g)
    return _within(instance, g, order, partial(total_change, f, g, order=order))


def by_vertices(instance: Instance, rng: Random) -> Value | None:
    f, g = instance.filtration, instance.other
    assume(f != g and is_lower_star(f) and is_lower_star(g))
    change = exact_sum(distance(f.value(vertex), g.value(vertex)) for vertex in f.simplices(0))
    return _within(instance, g, 1, lambda _: change)


def other_weights(instance: Instance, rng: Random) -> None:
    """One function, with the weights and without them, so that the bound is 0."""
    assume(instance.filtration.weights)
    _within(instance, Filtration(instance.filtration, weights={}), 1, lambda _: Fraction(0))

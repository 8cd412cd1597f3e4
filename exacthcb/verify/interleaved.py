"""Checks of the box lemma (Lemma 2) and of Lemma 3, with all their hypotheses and with one left out."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from random import Random

from exacthcb.algebra.values import Value, distance, spell_decimal
from exacthcb.topology.interleaving import smallest_gap
from exacthcb.topology.spans import span
from exacthcb.verify.claims import Instance, Maps, Refuted, assume, require_within
from exacthcb.verify.stability import ratio_within


def preserving(maps: Maps) -> bool:
    return maps.preserving


def preserving_as_printed(maps: Maps) -> bool:
    """That is the stronger condition."""
    return maps.preserving and maps.interleaving.is_harmonic_preserving(printed=True)


def preserving_forwards(maps: Maps) -> bool:
    return maps.preserving or all(witness.map != "φ" for witness in maps.interleaving.witnesses())


def any_maps(maps: Maps) -> bool:
    return True


@dataclass(frozen=True)
class BoxLemma:
    """The check for the maps that `qualify`, on the spans longer than `length` times ε.

    Testing a map is slow, so only the first `tries` are tested.
    """

    qualify: Callable[[Maps], bool]
    length: int
    tries: int = 2

    def __call__(self, instance: Instance, rng: Random) -> None:
        met = False
        for maps in instance.interleavings[: self.tries]:
            both = maps.interleaving
            long = [(z, life) for z, life in instance.spans if life.length > both.epsilon * self.length]
            if long and self.qualify(maps):
                met = True
                for cycle, life in long:
                    image = span(both.second, both.phi(cycle))
                    if not image or max(map(distance, life, image)) > both.epsilon:
                        raise Refuted(f"{cycle} has the span {life} and its image {image}, {maps}")
        assume(met)


def box_lemma_as_printed(instance: Instance, rng: Random) -> None:
    """The hypothesis α - β > ε, for a span [α, β)."""
    assume(any(life.birth > instance.inclusions.epsilon + life.death for _, life in instance.spans))
    BoxLemma(preserving_as_printed, 0)(instance, rng)


def box_lemma_without_inverse(instance: Instance, rng: Random) -> None:
    """The zero maps commute with ∂, keep to any ε, and take every chain to a harmonic one."""
    f = instance.filtration
    cycle, life = assume([(z, life) for z, life in instance.spans if life.length > 2])[0]
    if not (image := span(f, cycle * 0)):
        raise Refuted(f"{cycle} has the span {life} and its image {image}, by the zero maps with ε = 1")


def _bounded(found: list[Maps]) -> Value | None:
    for maps in assume(found):
        if maps.distance > maps.interleaving.epsilon:
            require_within(maps.distance, f"{maps}, the harmonic barcodes", maps.interleaving.epsilon)
    return ratio_within(found[0].distance, "the harmonic barcodes", found[0].interleaving.epsilon)


def very_close(instance: Instance, rng: Random) -> Value | None:
    """Inclusions that are so close keep the order of the simplices, so another kind of map is preferred."""
    close = sorted(instance.close_interleavings, key=lambda maps: maps.kind == "inclusion")
    return _bounded(list(islice(filter(preserving, close), 1)))


def very_close_any_interleaving(instance: Instance, rng: Random) -> Value | None:
    """Only a collapse changes the order of the simplices or the complex."""
    return _bounded([maps for maps in instance.close_interleavings if maps.kind == "collapse"])


def very_close_any_epsilon(instance: Instance, rng: Random) -> Value | None:
    """Maps between barcodes that are too far apart come first: none of them may be harmonic-preserving."""
    tried = sorted(instance.interleavings, key=lambda maps: maps.distance <= maps.interleaving.epsilon)
    return _bounded(list(islice(filter(preserving, tried), 1)))


def very_close_without_inverse(instance: Instance, rng: Random) -> None:
    """The zero maps meet every other condition, for any ε."""
    epsilon = min(smallest_gap(f) or Fraction(1) for f in (instance.filtration, instance.other)) / 5
    require_within(
        instance.distance, f"with the zero maps and ε = {spell_decimal(epsilon)}, the barcodes", epsilon
    )

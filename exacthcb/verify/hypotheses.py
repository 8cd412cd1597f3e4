"""The main statements, each with one hypothesis left out. A search must find its own counterexamples."""

from __future__ import annotations

from collections.abc import Callable
from random import Random

from exacthcb.algebra.values import Value
from exacthcb.verify import bases, interleaved, stability
from exacthcb.verify.claims import Claim, Instance
from exacthcb.verify.interleaved import BoxLemma

_PLACES = {
    "uniqueness": "Theorem 2",
    "greedy-invariant": "Lemma 4",
    "box-lemma": "Lemma 2",
    "very-close": "Lemma 3",
    "stability": "Theorem 4",
}


def _without(
    statement: str,
    suffix: str,
    hypothesis: str,
    check: Callable[[Instance, Random], Value | None],
    expected: str = "refuted",
    paired: bool = False,
) -> Claim:
    return Claim(
        f"{statement}-{suffix}",
        f"{_PLACES[statement]}, weakened",
        f"The claim {statement}, without the hypothesis that {hypothesis}.",
        check,
        expected,
        paired,
        repair=statement if expected == "refuted" else None,
        drops=(statement, hypothesis),
    )


WEAKENED = [
    _without("uniqueness", "any-basis", "the basis is maximal", bases.uniqueness_of_any_basis),
    _without("uniqueness", "dependent", "the cycles are independent", bases.uniqueness_without_independence),
    _without(
        "uniqueness",
        "total-length",
        "lengths are compared one by one, and not by their sum",
        bases.uniqueness_by_total_length,
        "holds",
    ),
    _without(
        "greedy-invariant", "any-cycle", "a new cycle is the longest-lived", bases.greedy_with_any_cycle
    ),
    _without(
        "greedy-invariant", "dependent", "a new cycle is independent", bases.greedy_without_independence
    ),
    _without(
        "box-lemma",
        "any-interleaving",
        "the maps are harmonic-preserving",
        BoxLemma(interleaved.any_maps, 2, tries=5),
        paired=True,
    ),
    _without(
        "box-lemma",
        "one-sided",
        "ψ is harmonic-preserving too",
        BoxLemma(interleaved.preserving_forwards, 2),
        "holds",
        paired=True,
    ),
    _without(
        "box-lemma",
        "any-span",
        "the span is longer than 2ε",
        BoxLemma(interleaved.preserving, 0),
        paired=True,
    ),
    _without(
        "box-lemma", "no-inverse", "the maps are inverse to each other", interleaved.box_lemma_without_inverse
    ),
    _without(
        "very-close",
        "any-interleaving",
        "the maps are harmonic-preserving",
        interleaved.very_close_any_interleaving,
    ),
    _without(
        "very-close",
        "any-epsilon",
        "ε is below δ(F)/4 and δ(G)/4",
        interleaved.very_close_any_epsilon,
        "holds",
        True,
    ),
    _without(
        "very-close",
        "no-inverse",
        "the maps are inverse to each other",
        interleaved.very_close_without_inverse,
        paired=True,
    ),
    _without(
        "stability",
        "two-complexes",
        "the two functions are on one complex",
        stability.stability_of_two_complexes,
    ),
    _without(
        "stability",
        "other-weights",
        "the two filtrations have the same weights",
        stability.stability_with_other_weights,
    ),
]

"""The paper's statements. An id that ends in `-printed` is the statement as the paper has it."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from exacthcb.errors import InputError, quote
from exacthcb.topology.builders import add_faces, lower_star
from exacthcb.topology.examples import example
from exacthcb.topology.filtration import Filtration
from exacthcb.verify import stored
from exacthcb.verify.checks import (
    bases,
    changes,
    hodge,
    instability,
    interleaved,
    relatives,
    stability,
    wasserstein,
    worked,
)
from exacthcb.verify.checks.instability import stretched_swap
from exacthcb.verify.checks.interleaved import BoxLemma
from exacthcb.verify.claims import Claim
from exacthcb.verify.hypotheses import WEAKENED

Known = Sequence[Sequence[Any]]


_CONES = [
    (pole, path, apex)
    for apex, paths in ((6, (4, 5)), (7, (2, 4)), (8, (2, 3)))
    for path in paths
    for pole in (0, 1)
]


def _examples() -> Known:
    return [[example("book")], [example("swap-left"), example("swap-right")]]


def _triangle(hollow: int, filled: Fraction | int) -> Filtration:
    return Filtration(add_faces([((1, 2), hollow), ((1, 3), hollow), ((2, 3), hollow), ((1, 2, 3), filled)]))


def _vertices(*values: int) -> Filtration:
    return Filtration([([vertex], value) for vertex, value in enumerate(values)])


def _swaps() -> Known:
    return [[example("swap-left"), example("swap-right")]]


def _late_filling() -> Known:
    return [[_triangle(0, 5), _triangle(1, 5)]]


def _for_the_box() -> Known:
    """The shear meets every hypothesis but that on ψ, so a test that forgets ψ is refuted by it."""
    return [*_late_filling(), *stored.instances("one-sided shear")]


def _uneven_bars() -> Known:
    return [[Filtration([([0], 0), ([1], 1), ([0, 1], 1), ([2], "2.1"), ([1, 2], "2.1")])]]


def _worked(
    id: str, place: str, printed: tuple[str, worked.WorkedChain], repaired: tuple[str, worked.WorkedChain]
) -> list[Claim]:
    return [
        Claim(f"{id}-printed", place, printed[0], printed[1], "refuted", known=printed[1].known, repair=id),
        Claim(
            id,
            f"{place}, repaired",
            repaired[0],
            repaired[1],
            known=repaired[1].known,
            proof="it is one exact calculation, which the check carries out",
        ),
    ]


_BY_THE_LAPLACIAN = "the theorem laplacian_kernel shows that the harmonic cycles are the kernel of Δ"
_CLAIMS = [
    Claim(
        "harmonic-class",
        "Lemma 1",
        "Each homology class holds exactly one harmonic cycle.",
        hodge.one_harmonic_cycle_per_class,
        known=_examples,
        theorem="harmonic_class",
        proof=_BY_THE_LAPLACIAN,
    ),
    Claim(
        "least-norm",
        "Proposition 1",
        "Of the cochains that differ from a given one by a coboundary, one is shortest, and it is the only "
        "cycle among them.",
        hodge.least_norm,
        known=_examples,
        proof="proofs_checks/statements/test_proposition_1_least_norm.py",
    ),
    Claim(
        "persistence-stability",
        "Theorem 1",
        "If chain maps interleave two filtrations by ε, their ordinary barcodes are at most ε apart.",
        stability.persistence_stability,
        paired=True,
        known=_swaps,
        proof="it is the stability theorem of ordinary persistence, which the paper cites",
    ),
    Claim(
        "interleaving-printed",
        "Definition 1",
        "The same bound holds for an interleaving by any linear maps of the chain groups.",
        stability.stability_without_chain_maps,
        "refuted",
        known=lambda: [[Filtration(add_faces([((0, 1), 0), ((1, 2), 0), ((0, 2), 0), ((3,), 0)]))]],
        repair="persistence-stability",
    ),
    Claim(
        "first-attempt-stable",
        "Section 4.3",
        "First-attempt barcodes in degree 1 are no further apart than their filtrations. The paper shows "
        "that this is false.",
        instability.first_attempt_stable,
        "refuted",
        True,
        lambda: [stretched_swap(4)],
    ),
    Claim(
        "first-attempt-stable-lower-star",
        "Section 4.3",
        "The same for lower-star filtrations alone, which is the setting of Theorem 4. This is false too.",
        instability.first_attempt_stable_on_lower_stars,
        "refuted",
        True,
        lambda: [[lower_star(_CONES, [0, 0, *middle, 4, 20, 40, 60]) for middle in ([2, 1, 3], [3, 1, 2])]],
    ),
    Claim(
        "first-attempt-unstable",
        "Section 4.3, repaired",
        "With both t8 - t7 and t9 - t8 at least g, the first-attempt barcodes of the swap are g/2 or more "
        "apart. The filtrations and the harmonic chain barcodes stay within 1.",
        instability.unbounded_ratio,
        paired=True,
        known=lambda: [stretched_swap(10**k) for k in range(7)],
        proof="proofs_checks/test_section_4_instability.py",
    ),
    Claim(
        "first-attempt-unstable-printed",
        "Section 4.3",
        "Stretching t9 - t8 alone to g puts the first-attempt barcodes of the swap g/2 or more apart.",
        instability.unbounded_ratio_as_printed,
        "refuted",
        True,
        lambda: [stretched_swap(10**k, 1) for k in range(7)],
        "first-attempt-unstable",
    ),
    Claim(
        "never-cocycle-again",
        "Section 5",
        "A cycle that has gained a coboundary never loses it.",
        hodge.never_a_cocycle_again,
        known=_examples,
        theorem="span_is_harmonic_time",
    ),
    Claim(
        "dies-with-class",
        "Section 5",
        "A harmonic cycle dies only when a cycle becomes a boundary. If no cycle is born then, as many "
        "classes die as bars end.",
        hodge.dies_with_a_class,
        known=_examples,
        proof="proofs_checks/test_section_5_dies_with_a_class.py",
    ),
    Claim(
        "uniqueness",
        "Theorem 2",
        "Every lexicographically maximal basis of cycles has the same spans, and they are the barcode. An "
        "endless span has the length N - birth, for one large N.",
        bases.uniqueness,
        known=_examples,
        theorem="uniqueness",
    ),
    Claim(
        "infinite-length-printed",
        "Definition 2",
        "The spans of a maximal basis are unique when every endless span has the length ∞.",
        bases.uniqueness_with_infinite_lengths,
        "refuted",
        known=lambda: [[_vertices(0, 1)]],
        repair="uniqueness",
        drops=("uniqueness", "∞ is one large number"),
    ),
    Claim(
        "algorithm",
        "Theorem 3, repaired",
        "The bars born at i end at the drops of r(i,j) - r(i-1,j).",
        bases.algorithm,
        known=_examples,
        theorem="bars_from_ranks",
        proof=_BY_THE_LAPLACIAN,
    ),
    Claim(
        "algorithm-printed",
        "Section 5.4",
        "The bars born at i end whenever r(i,j) drops.",
        bases.algorithm_as_printed,
        "refuted",
        known=_examples,
        repair="algorithm",
    ),
    Claim(
        "algorithm-sign-printed",
        "Section 5.4",
        "The bars born at i end whenever r(i,j) - r(i,j-1) is positive.",
        bases.algorithm_to_the_letter,
        "refuted",
        known=_examples,
        repair="algorithm",
    ),
    Claim(
        "methods-agree",
        "Section 5.4",
        "The methods definition, paper, reduction, sweep, certified and union-find give the same bars. "
        "This is about the Python code, which is tested and not proved.",
        bases.methods_agree,
        known=_examples,
    ),
    Claim(
        "greedy-invariant",
        "Lemma 4",
        "Adding at each time the longest-lived new independent cycles keeps R(t) lexicographically maximal "
        "for Z(K_t), with or without ties.",
        bases.greedy_invariant,
        known=_examples,
        theorem="greedy_step",
    ),
    Claim(
        "greedy-invariant-printed",
        "Lemma 4",
        "R(t) stays maximal if the spans added at t_{i+1} are those born at t_i.",
        bases.greedy_invariant_as_printed,
        "refuted",
        known=_examples,
        repair="greedy-invariant",
    ),
    Claim(
        "harmonic-preserving",
        "Definition 5, repaired",
        "The inclusions between two filtrations within ε are harmonic-preserving, with ρ ≥ 2ε.",
        stability.inclusions_preserve,
        paired=True,
        known=_swaps,
        theorem="inclusions_preserve",
    ),
    Claim(
        "harmonic-preserving-printed",
        "Definition 5, Theorem 4",
        "The inclusions between two filtrations within ε are harmonic-preserving, with ρ ≥ ε.",
        stability.inclusions_preserve_as_printed,
        "refuted",
        True,
        lambda: [[lower_star([(0, 1)], values) for values in ([0, 10], [0, 9])]],
        "harmonic-preserving",
    ),
    Claim(
        "box-lemma",
        "Lemma 2, repaired",
        "A harmonic-preserving ε-interleaving (ρ ≥ 2ε) moves each end of a span longer than 2ε by at most ε.",
        BoxLemma(interleaved.preserving, 2),
        paired=True,
        known=_for_the_box,
        theorem="box_lemma",
    ),
    Claim(
        "box-lemma-printed",
        "Lemma 2",
        "The same for a span [α, β) with α - β > ε. No span is like that.",
        interleaved.box_lemma_as_printed,
        "vacuous",
        True,
        _late_filling,
        "box-lemma",
        proof="a span [α, β) has α < β, so the hypothesis is never met",
    ),
    Claim(
        "box-lemma-sign",
        "Lemma 2, sign repaired",
        "The same for a span longer than ε, with Definition 5 as printed (ρ ≥ ε).",
        BoxLemma(interleaved.preserving_as_printed, 1, tries=1),
        paired=True,
        known=_late_filling,
        proof="docs/paper.md, under The box lemma",
    ),
    Claim(
        "box-lemma-short",
        "Lemma 2, half repaired",
        "The same for a span longer than ε, with Definition 5 repaired (ρ ≥ 2ε).",
        BoxLemma(interleaved.preserving, 1),
        "refuted",
        True,
        lambda: [[_triangle(0, Fraction(3, 2)), _triangle(1, 1)]],
        "box-lemma",
    ),
    Claim(
        "endpoints-apart",
        "Section 5.5, repaired",
        "Distinct endpoints of bars differ by at least δ(F).",
        stability.endpoints_apart,
        known=_examples,
        proof="every end of a bar is a critical value",
    ),
    Claim(
        "lengths-apart-printed",
        "Section 5.5",
        "Distinct lengths of bars differ by at least δ(F).",
        stability.lengths_apart,
        "refuted",
        known=_uneven_bars,
        repair="endpoints-apart",
    ),
    Claim(
        "very-close",
        "Lemma 3",
        "If a harmonic-preserving ε-interleaving has ε below δ(F)/4 and δ(G)/4, the harmonic barcodes are "
        "at most ε apart.",
        interleaved.very_close,
        known=_examples,
        theorem="stability_in_general",
    ),
    Claim(
        "interpolation",
        "Theorem 4, proof repaired",
        "Along h = (1-λ)f + λg the pairing is constant between two crossings of values, so there the "
        "barcode moves no faster than h.",
        stability.interpolation,
        paired=True,
        known=_swaps,
        proof="proofs_checks/statements/test_theorem_4_stability.py",
    ),
    Claim(
        "interpolation-printed",
        "Theorem 4, proof",
        "The path from f to g can be cut into steps whose two ends are very close.",
        stability.interpolation_as_printed,
        "refuted",
        True,
        lambda: [[_vertices(1, 2, 4), _vertices(2, 1, 4)]],
        "interpolation",
    ),
    Claim(
        "stability",
        "Theorem 4",
        "The harmonic barcodes of two monotone functions f and g on one complex, lower-star or not, are at "
        "most ‖f - g‖∞ apart.",
        stability.stability,
        paired=True,
        known=_swaps,
        theorem="stability",
    ),
    Claim(
        "stability-lower-star",
        "Theorem 4",
        "The same, counting only lower-star filtrations, as the paper states it.",
        stability.lower_star_stability,
        paired=True,
        known=lambda: [[lower_star([(0, 1), (1, 2)], values) for values in ([0, 4, 1], [1, 3, 0])]],
        theorem="stability",
    ),
    Claim(
        "stability-in-general",
        "Sections 2 and 5.5",
        "A harmonic-preserving ε-interleaving, for any ε, puts the harmonic barcodes at most ε apart. "
        "The paper announces this, and argues only its case Lemma 3.",
        interleaved.very_close_any_epsilon,
        paired=True,
        known=_swaps,
        theorem="stability_in_general",
    ),
    Claim(
        "stability-wasserstein",
        "beyond Theorem 4",
        "For two monotone functions f and g on one complex, the k-th power of the Wasserstein distance W_k "
        "between their harmonic barcodes of degree p is at most the sum of |f - g|^k over the cells of the "
        "dimensions p and p + 1.",
        wasserstein.stability,
        paired=True,
        known=_swaps,
        theorem="wasserstein_stability",
    ),
    Claim(
        "stability-wasserstein-vertices",
        "beyond Theorem 4",
        "For two lower-star filtrations, the distance W_1 is at most the sum of |f - g| over the vertices.",
        wasserstein.by_vertices,
        "refuted",
        True,
        lambda: [[lower_star([(0, 1)], values) for values in ([0, 2], [0, 3])]],
        "stability-wasserstein",
    ),
    Claim(
        "stability-wasserstein-other-weights",
        "beyond Theorem 4",
        "The claim stability-wasserstein, without the hypothesis that the two have the same weights.",
        wasserstein.other_weights,
        "refuted",
        known=partial(stored.instances, "two triangles with a weight"),
        repair="stability-wasserstein",
    ),
    Claim(
        "stability-small-weights",
        "beyond Theorem 4",
        "The barcode is continuous in the weights: changing that of one edge by one part in 10¹² "
        "changes no bar.",
        changes.small_weights,
        "refuted",
        known=partial(stored.instances, "two triangles"),
        repair="stability",
    ),
    Claim(
        "stability-subdivision",
        "Section 5.5",
        "The barcode belongs to a function on a space, as extending Theorem 4 to spaces would need: "
        "subdividing an edge of a lower-star filtration changes no bar.",
        changes.subdivision,
        "refuted",
        known=stored.sloping_edge,
        repair="stability",
    ),
    Claim(
        "stability-repeated-point",
        "beyond Theorem 4",
        "The barcode of a Rips complex is stable in the Gromov-Hausdorff distance: repeating a point "
        "changes no bar.",
        changes.repeated_point,
        "refuted",
        known=stored.seven_points,
        repair="stability",
    ),
    *_worked(
        "book-z3",
        "Section 4.2",
        ("z2 - ¼∂(t1+t2) is harmonic until t3.", worked.BOOK_Z3_PRINTED),
        ("z3 - ¼∂(t1+t2) is harmonic until t3.", worked.BOOK_Z3),
    ),
    *_worked(
        "book-r4",
        "Section 5.1",
        ("3·r1 - ∂(t1+t2+t3) is harmonic until t4.", worked.BOOK_R4_PRINTED),
        ("5·r1 + ∂(t1+t2+t3) is harmonic until t4.", worked.BOOK_R4),
    ),
    *_worked(
        "swap-left-z3",
        "Section 5.6",
        ("∂t10 - ½∂(t8-t9) is harmonic until t10.", worked.LEFT_Z3_PRINTED),
        ("∂t10 - ¼∂(t8+t9) is harmonic until t10.", worked.LEFT_Z3),
    ),
    *_worked(
        "swap-right-z1",
        "Section 5.6",
        ("-t1+t2+t4-t3 is a cycle that is harmonic until t9.", worked.RIGHT_Z1_PRINTED),
        ("t1-t2-t3+t4 is a cycle that is harmonic until t9.", worked.RIGHT_Z1),
    ),
    Claim(
        "basu-cox-definitions",
        "Basu and Cox",
        "A bar's space M ∩ N^⊥, defined by cycles and boundaries, is the one that is defined by projections "
        "between harmonic spaces.",
        relatives.definitions_agree,
        known=_examples,
        proof="proofs_checks/relatives/test_basu_cox_definitions.py",
    ),
    Claim(
        "basu-cox-dimension",
        "Basu and Cox",
        "The dimension of a bar's space is the bar's multiplicity.",
        relatives.dimension_is_multiplicity,
        known=_examples,
        proof="proofs_checks/relatives/test_basu_cox_dimension.py",
    ),
    Claim(
        "basu-cox-content",
        "Basu and Cox",
        "Of all representatives of a simple bar, its harmonic cycle has the largest content.",
        relatives.largest_content,
        known=_examples,
        proof="proofs_checks/relatives/test_basu_cox_content.py",
    ),
    Claim(
        "laplacian-schur",
        "persistent Laplacian",
        "The up part d·d* is the Schur complement A - C·E⁺·Cᵀ of the up-Laplacian of K_b.",
        relatives.schur_form,
        known=_examples,
        proof="proofs_checks/relatives/test_laplacian_schur.py",
    ),
    Claim(
        "laplacian-nullity",
        "persistent Laplacian",
        "The nullity is the persistent Betti number.",
        relatives.nullity_is_betti,
        known=_examples,
        proof="proofs_checks/relatives/test_laplacian_nullity.py",
    ),
    Claim(
        "laplacian-kernel-contains",
        "persistent Laplacian",
        "The kernel contains ℍ(K_a) ∩ ℍ(K_b).",
        relatives.kernel_contains_survivors,
        known=lambda: [[_vertices(0, 1)]],
        proof="proofs_checks/relatives/test_laplacian_kernel.py",
    ),
    Claim(
        "laplacian-kernel-equals",
        "persistent Laplacian",
        "The kernel equals ℍ(K_a) ∩ ℍ(K_b). If it did, the harmonic barcode would be the ordinary one.",
        relatives.kernel_equals_survivors,
        "refuted",
        known=_examples,
        repair="laplacian-kernel-contains",
    ),
]
CATALOGUE = {claim.id: claim for claim in (*_CLAIMS, *WEAKENED)}


def claim(id: str) -> Claim:
    """The claim of the catalogue that has this id.

    Parameters
    ----------
    id : str
        A key of `CATALOGUE`. `exacthcb verify --list` shows them.

    Returns
    -------
    Claim

    Raises
    ------
    InputError
        If there is none.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.verify.claim("uniqueness")(hcb.example("book")).verdict
    'holds'
    """
    if not isinstance(id, str) or id not in CATALOGUE:
        raise InputError(f"there is no claim {quote(id)}; `exacthcb verify --list` names them")
    return CATALOGUE[id]

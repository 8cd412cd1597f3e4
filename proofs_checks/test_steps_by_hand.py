"""Each step of the proofs shows values that were worked by hand, and rejects one false input.

TWO is the vertices 0 and 1 at the times 0 and 1, joined at 2. In degree 0 its bars are z1 = [0] on [0, 2) and
z2 = [0] + [1] on [1, ∞). The other unit cycle is [1] = z2 - z1, on [1, 2).

SWAP is the paper's pair. Its cycles in F live on [4, 8), [5, 9) and [7, 10); the first two are born at 5 and
at 4 in G, since the edges [1 2] and [2 3] change places. EARLY and LATE fill a triangle at 9 and at 10.

CROSSED has its vertices at 0 and 1 in F, at 1 and 0 in G, and their edge at 9. So z1 = [0] and y1 = [1] live
on [0, 9), and z2 = y2 = [0] + [1] on [1, ∞). Then z1 = y2 - y1, and A is no permutation.
"""

from fractions import Fraction as F

import pytest
from support import missing, rejects

import exacthcb as hcb
from exacthcb.teaching.content.proofs import (
    PROOFS,
    box_lemma,
    general_stability,
    greedy,
    instability,
    stability,
    uniqueness,
    wasserstein,
)
from exacthcb.teaching.content.proofs.path import Piece
from exacthcb.teaching.content.proofs.proof import Case


def filled_at(time):
    return hcb.Filtration(hcb.add_faces([((1, 2), 0), ((1, 3), 0), ((2, 3), 0), ((1, 2, 3), time)]))


TWO = Case(hcb.Filtration([([0], 0), ([1], 1), ([0, 1], 2)]), 0)
SWAP = Case(hcb.example("swap-left"), 1, hcb.example("swap-right"))
EARLY, LATE = Case(filled_at(10), 1, filled_at(9)), Case(filled_at(9), 1, filled_at(10))
STRETCHED = Case(hcb.verify.stretched_swap(5)[0], 1, hcb.verify.stretched_swap(5)[1])
CROSSED = Case(
    hcb.Filtration([([0], 0), ([1], 1), ([0, 1], 9)]), 0, hcb.Filtration([([0], 1), ([1], 0), ([0, 1], 9)])
)

Z1, Z2 = TWO.basis
NOT_ADAPTED = {"basis": [Z1, Z2._replace(cycle=hcb.Chain({(1,): 1}))]}
TOO_SHORT = {"basis": [Z1._replace(life=hcb.Span(F(0), F(1))), Z2]}
TOO_LONG = {"basis": [Z1._replace(life=Z2.life._replace(birth=F(0))), Z2._replace(life=hcb.Span(F(1), F(2)))]}
NO_SHIFT = {"epsilon": F(0)}
ONE_PIECE = {"pieces": [Piece(F(0), F(1), SWAP.pieces[0].bars)]}

STEPS = [
    (
        uniqueness.adapted_basis,
        TWO,
        ["dimension 2", "= [0] + [1]", "[0] [0 1] [0, 2)", "[1] none [1, ∞)"],
        NOT_ADAPTED,
    ),
    (uniqueness.combinations_intersect, TWO, ["[0, 2) ∩ [1, ∞) [1, 2)"], NOT_ADAPTED),
    (uniqueness.determinant_pairs_the_bases, TWO, ["det C = 1,", "product 1 ≠ 0"], {"basis": [Z1]}),
    (uniqueness.partners_contain, TWO, ["(2, 1) for the", "against (N - 1, 2)"], TOO_SHORT),
    (uniqueness.equal_lengths_force_equal_spans, TWO, ["[0, 2)", "[1, ∞)"], NOT_ADAPTED),
    (greedy.added_at_birth, TWO, ["[0, 2) 1 2", "[1, ∞)"], {"barcode": hcb.persistence_barcode(TWO.f, 0)}),
    (greedy.survivors_generate, TWO, ["u = 2 0 0 1 1"], TOO_LONG),
    (greedy.used_cycles_contain, TWO, ["[1, 2) [0, 2), [1, ∞)"], TOO_SHORT),
    (greedy.no_basis_does_better, TWO, ["1 (N - 1, 2) (2, 1)"], TOO_SHORT),
    (box_lemma.inclusions_qualify, SWAP, ["ε = 1", "3 of the 3", "[4, 8) in F, and [5, 8) in G"], NO_SHIFT),
    (box_lemma.born_no_later, SWAP, ["[1 2] 5 ≤ 4 + 1", "[2 3] 4 ≤ 5 + 1"], NO_SHIFT),
    (box_lemma.born_no_sooner, SWAP, ["[1 2] 4 ≤ 5 + 1", "[2 3] 5 ≤ 4 + 1"], NO_SHIFT),
    (box_lemma.dies_no_sooner, EARLY, ["1 [1 2 3] 9 ≥ 10 - 1"], NO_SHIFT),
    (box_lemma.dies_no_later, LATE, ["[1 2 3] 10 ≤ 9 + 1"], NO_SHIFT),
    (stability.finitely_many_crossings, SWAP, ["λ = 1/2."], ONE_PIECE),
    (
        stability.pairing_is_constant,
        SWAP,
        ["[1 2] [1 2 5] [4 + λ, 8)", "[2 3] [1 2 4] [5 - λ, 9)"],
        {"pieces": EARLY.pieces},
    ),
    (
        stability.bars_move_slowly,
        SWAP,
        ["[0, 1/2] 0.5 0.5"],
        {"rational_pair": (SWAP.f, SWAP.f), "pieces": SWAP.pieces},
    ),
    (stability.pieces_add_up, EARLY, ["[0, 10) [0, 9) 1", "equal to"], NO_SHIFT),
    (
        general_stability.inverse_matrices,
        CROSSED,
        ["y1 -1 0 y2 1 1", "z1 -1 0 z2 1 1"],
        {"forward": [[1, 0], [0, 1]]},
    ),
    (
        general_stability.neighbour_or_longer,
        CROSSED,
        ["z1 [0, 9) y1 [0, 9) a neighbour", "z1 [0, 9) y2 [1, ∞) longer"],
        {"forward": [[-1, 1], [1, 1]]},
    ),
    (
        general_stability.triangular_product,
        CROSSED,
        ["for 3 sets", "z2 1 0 z1 0 1"],
        {"backward": [[-1, 1], [1, 1]]},
    ),
    (
        general_stability.one_matching,
        CROSSED,
        ["z1 [0, 9) y1 [0, 9) 0", "z2 [1, ∞) y2 [1, ∞) 0"],
        {"other_basis": CROSSED.other_basis[:1]},
    ),
    # In CROSSED both vertices move by 1. On each half of the path, each of the two births moves by 1/2.
    (
        wasserstein.each_simplex_counts_once,
        CROSSED,
        ["[0, 1/2] 1 1 0.5 0.5"],
        {"pieces": [CROSSED.pieces[0]._replace(bars=2 * CROSSED.pieces[0].bars)]},
    ),
    (
        wasserstein.pieces_add_up,
        SWAP,
        ["k = 1, the least total cost is 2, and S = 2"],
        {"other_barcode": SWAP.other_barcode.longest(2)},
    ),
    (instability.the_family, STRETCHED, ["L = 5"], NO_SHIFT),
]
# These steps take nothing from the case but the filtrations, so the falsehood is put in their module.
PATCHED = [
    (instability.the_first_cycles, ["[4, 12) in F", "[4, 17) in G"], "_SIDE", hcb.boundary([1, 2, 3])),
    (
        instability.the_pieces,
        ["[4, 12), [5, 12), [7, 12)", "are [4, 17)"],
        "_pieces",
        lambda c: (c.barcode, c.barcode),
    ),
    (
        instability.no_cheap_partner,
        ["no partner 6.5", "barcodes are 5 apart"],
        "_pieces",
        lambda c: (c.barcode, c.barcode),
    ),
]


@pytest.mark.parametrize(
    ("step", "case", "expected", "false"), STEPS, ids=[row[0].work.__name__ for row in STEPS]
)
def test_a_step(step, case, expected, false):
    assert missing(step, case, *expected) == []
    assert rejects(step, case, **false) and not rejects(step, case)


@pytest.mark.parametrize(
    ("step", "expected", "name", "false"), PATCHED, ids=[row[0].work.__name__ for row in PATCHED]
)
def test_a_step_about_the_stretched_swap(step, expected, name, false, monkeypatch):
    assert missing(step, STRETCHED, *expected) == []
    monkeypatch.setattr(instability, name, false)
    assert rejects(step, STRETCHED)


def test_no_step_is_left_out():
    assert {step for proof in PROOFS.values() for step in proof.steps} == {row[0] for row in STEPS + PATCHED}

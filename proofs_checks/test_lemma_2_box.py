"""Lemma 2. A harmonic-preserving ε-interleaving moves each end of a long span by at most ε.

Idea. φz is born at most ε after z, and ψ takes it back to z, so at most ε before. If z is harmonic
at α + 2ε then φz is at α + ε, and the same for ψ bounds the death from the other side.

As printed it assumes α - β > ε, which no span meets. With Definition 5 as printed, β - α > ε
suffices; with it repaired, the span must be longer than 2ε.
"""

from support import holds, refuted

import exacthcb as hcb


def test_repaired():
    assert holds("box-lemma")


def test_with_definition_5_as_printed():
    assert holds("box-lemma-sign")


def test_as_printed_it_says_nothing():
    assert not holds("box-lemma-printed")


def test_a_span_longer_than_epsilon_is_not_enough():
    f = hcb.Filtration(hcb.add_faces([([1, 2], 0), ([1, 3], 0), ([2, 3], 0), ([1, 2, 3], "3/2")]))
    assert "its image empty" in refuted("box-lemma-short", f, hcb.lower_star(f, dict.fromkeys([1, 2, 3], 1)))

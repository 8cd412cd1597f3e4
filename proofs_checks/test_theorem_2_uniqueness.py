"""Theorem 2. Every lexicographically maximal basis of cycles has the same spans.

Idea. The spaces Z(K_s) increase and the spaces B(K_t)^⊥ decrease, and two flags have a common
adapted basis. In it, the span of a combination is the intersection of its terms' spans. Any other
basis can be paired with it so that each cycle uses its partner, and so lies within its span.

This needs ∞ to be one large number, as the text says and Definition 2 does not.
"""

from support import holds, refuted

import exacthcb as hcb


def test_greedy_bases_agree_and_nothing_beats_them():
    assert holds("uniqueness")


def test_not_if_all_endless_spans_are_equally_long():
    assert "[1, inf) [1, inf)" in refuted("infinite-length-printed", hcb.Filtration([([0], 0), ([1], 1)]))

"""Theorem 1. If two filtrations are ε-interleaved, their ordinary barcodes are at most ε apart.

Idea. Chain maps induce maps on homology, and the algebraic stability theorem applies to those.

Definition 1 asks only for homomorphisms of the chain groups. These need not induce anything: a
hollow triangle beside a point, and a tree, have chain groups of the same sizes.
"""

from support import holds, refuted

import exacthcb as hcb


def test_with_chain_maps():
    assert holds("persistence-stability")


def test_not_with_any_homomorphisms():
    f = hcb.lower_star([(0, 1), (1, 2), (0, 2)], [0, 0, 0, 0])
    assert "inf apart" in refuted("interleaving-printed", f)

"""Lemma 4. Adding the longest-lived new cycles at each time keeps R(t) lexicographically maximal.

Idea. Two new cycles on the same new simplex differ, up to a factor, by an old one that lives at
least as long as the shorter of them. So a second new cycle never helps, and the old ones stay.

The statement says "born at t_i" where its proof has t_{i+1}.
"""

from support import holds, refuted

import exacthcb as hcb
from exacthcb.sampling import strategies


def test_one_simplex_at_a_time():
    assert holds("greedy-invariant", strategies.simplexwise())


def test_with_ties():
    assert holds("greedy-invariant", strategies.heavy_ties())


def test_not_with_the_printed_index():
    assert refuted("greedy-invariant-printed", hcb.example("triangle"))

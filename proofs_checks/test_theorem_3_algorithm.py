"""Section 5.4 and Theorem 3. The bars follow from the ranks r(i,j) = dim ℍ(K_i) ∩ ℍ(K_j).

Idea. r(i,j) counts the bars that contain [t_i, t_j]. So r(i,j) - r(i-1,j) counts those born at
t_i, and its drops are their deaths. The printed rule uses the drops of r(i,j) itself, which also
drops when an older bar dies; and it tests the difference with the wrong sign.
"""

from support import holds, refuted

import exacthcb as hcb


def test_the_repaired_rule_gives_definition_4():
    assert holds("algorithm")


def test_every_method_gives_the_same_bars():
    assert holds("methods-agree")


def test_the_printed_rule_ends_the_bar_born_at_11_too_soon():
    book = hcb.example("book")
    edges_and_pages = hcb.Filtration([(simplex, value if len(simplex) > 1 else 0) for simplex, value in book])
    assert "[11, 16)" in refuted("algorithm-printed", edges_and_pages)
    assert refuted("algorithm-sign-printed", book)

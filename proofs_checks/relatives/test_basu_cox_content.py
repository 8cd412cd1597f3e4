"""Of all the representatives of a simple bar, the cycle z of P has the largest content.

The notation is that of docs/learn/relatives.md.
"""

from support import holds, on_ordinary_bars

from exacthcb.verify.checks.relatives import (
    chain_level_spaces,
)


@on_ordinary_bars
def test_step_1_representatives_are_z_plus_n(f, bar):
    """M is the orthogonal sum of P and N, so each representative is a multiple of z + n, with n in N."""
    m, n = chain_level_spaces(f, bar)
    assert bar.space + n == m and not n.project(bar.representative)


@on_ordinary_bars
def test_step_2_n_avoids_the_essential_simplices(f, bar):
    """If n used a simplex of z, some z + c·n would not. So on the essential simplices, z + n equals z."""
    if bar.multiplicity == 1:
        for n in chain_level_spaces(f, bar)[1].basis:
            assert not set(n.support) & set(bar.essential_simplices)


@on_ordinary_bars
def test_step_3_and_only_adds_to_the_norm(f, bar):
    """But ‖z + n‖² = ‖z‖² + ‖n‖². So the share of the norm on those simplices is largest for n = 0."""
    if bar.multiplicity == 1 and bar.essential_simplices:
        for rival in (bar.representative + n for n in chain_level_spaces(f, bar)[1].basis):
            assert sum(rival[e] ** 2 for e in bar.essential_simplices) / (rival @ rival) < bar.content_squared


def test_the_statement():
    assert holds("basu-cox-content")

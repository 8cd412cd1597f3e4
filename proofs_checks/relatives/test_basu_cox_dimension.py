"""The dimension of a bar's space P = M ∩ N^⊥ is the bar's multiplicity.

The notation is that of docs/learn/relatives.md.
"""

from support import holds, on_ordinary_bars

import exacthcb as hcb
from exacthcb.verify.checks.relatives import (
    chain_level_spaces,
    orthogonal_part,
)


@on_ordinary_bars
def test_step_1_a_difference_of_dimensions(f, bar):
    """Boundaries only grow, so N ⊆ M, and dim P = dim M - dim N."""
    m, n = chain_level_spaces(f, bar)
    assert n <= m and orthogonal_part(f, m, n).dim == m.dim - n.dim


@on_ordinary_bars
def test_step_2_each_counts_bars(f, bar):
    """dim Z_s - dim (Z_s⁻ + Z_s ∩ B_t) is β(s, t) - β(s⁻, t): it counts the bars born at s that outlive t."""
    now, bars = hcb.cycles(f, bar.dim, bar.birth).dim, hcb.persistence_barcode(f, bar.dim)
    deaths = [other.death for other in bars if other.birth == bar.birth]
    m, n = chain_level_spaces(f, bar)
    assert now - m.dim == sum(death > bar.death for death in deaths)
    assert now - n.dim == sum(death >= bar.death for death in deaths)


@on_ordinary_bars
def test_step_3_the_difference_counts_the_equal_bars(f, bar):
    """The second count less the first is the number of bars [s, t)."""
    assert bar.space.dim == hcb.persistence_barcode(f, bar.dim).intervals().count(bar.span)


def test_the_statement():
    assert holds("basu-cox-dimension")

"""Basu and Cox's space, defined by projections between harmonic spaces, is P = M ∩ N^⊥.

The notation is that of docs/learn/relatives.md.
"""

from support import holds, on_ordinary_bars

import exacthcb as hcb
from exacthcb.verify.checks.relatives import (
    before,
    chain_level_spaces,
    orthogonal_part,
    projected_space,
)


@on_ordinary_bars
def test_step_1_projection_is_the_map_on_homology(f, bar):
    """A cycle of ℍ_s differs from its projection on ℍ_t by a boundary of K_t."""
    end = before(f, bar.death)
    later, bounding = hcb.harmonic_space(f, bar.dim, end), hcb.boundaries(f, bar.dim, end)
    for z in hcb.harmonic_space(f, bar.dim, bar.birth).basis:
        assert z - later.project(z) in bounding


@on_ordinary_bars
def test_step_2_their_spaces_are_the_harmonic_parts_of_ours(f, bar):
    """So their two spaces are M ∩ ℍ_s and N ∩ ℍ_s: the classes that have become older ones by t, and by
    t⁻."""
    now = hcb.harmonic_space(f, bar.dim, bar.birth)
    for ours, time in zip(chain_level_spaces(f, bar), (bar.death, before(f, bar.death)), strict=True):
        assert projected_space(f, bar, time) == ours & now


@on_ordinary_bars
def test_step_3_the_rest_is_common(f, bar):
    """Both M and N contain B_s, which is all the rest of Z_s. So it drops out of M ∩ N^⊥."""
    m, n = chain_level_spaces(f, bar)
    now = hcb.harmonic_space(f, bar.dim, bar.birth)
    assert hcb.boundaries(f, bar.dim, bar.birth) <= n
    assert orthogonal_part(f, m, n) == orthogonal_part(f, m & now, n & now)


def test_the_statement():
    assert holds("basu-cox-definitions")

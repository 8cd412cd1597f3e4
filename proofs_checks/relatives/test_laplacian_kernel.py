"""The kernel of the persistent Laplacian contains ℍ(K_a) ∩ ℍ(K_b), and can be larger.

The notation is that of docs/learn/relatives.md.
"""

from support import at_two_times, holds, refuted

import exacthcb as hcb
from exacthcb.verify.checks.relatives import (
    orthogonal_part,
)


@at_two_times
def test_step_1_survivors_are_orthogonal_to_all_boundaries(f, dim, s, t):
    """ℍ_a ∩ ℍ_b is the part of Z_a that is orthogonal to B_b."""
    both = hcb.harmonic_space(f, dim, s) & hcb.harmonic_space(f, dim, t)
    assert both == orthogonal_part(f, hcb.cycles(f, dim, s), hcb.boundaries(f, dim, t))


@at_two_times
def test_step_2_the_kernel_asks_for_less(f, dim, s, t):
    """The kernel asks only for orthogonality to Z_a ∩ B_b, which lies in B_b."""
    matrix = hcb.persistent_laplacian(f, dim, s, t)
    assert not any(matrix @ z for z in hcb.surviving_cycles(f, dim, s, t).basis)


def test_the_statement():
    assert holds("laplacian-kernel-contains")


def test_it_can_be_larger():
    """A vertex stops being harmonic when an edge arrives at it, and its class lives on."""
    edge = hcb.lower_star([(0, 1)], [0, 1])
    assert (
        hcb.persistent_laplacian(edge, 0, 0, 1).nullity == 1 and hcb.surviving_cycles(edge, 0, 0, 1).dim == 0
    )
    assert refuted("laplacian-kernel-equals", edge)

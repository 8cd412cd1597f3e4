"""Section 5. A cycle that has gained a coboundary never loses it."""

from support import at_two_times, holds

import exacthcb as hcb


@at_two_times
def test_step_1_the_coefficient_is_a_product(f, dim, s, t):
    """The coefficient of τ in δz is ⟨z, ∂τ⟩, which depends on z and τ alone."""
    for z in hcb.cycles(f, dim, s).basis:
        delta = hcb.coboundary(f, z, t)
        assert all(delta[tau] == z @ hcb.boundary(tau) for tau in f.simplices(dim + 1, t))


@at_two_times
def test_step_2_so_it_stays(f, dim, s, t):
    """τ never leaves, so each term of δz at one time is a term at every later time."""
    for z in hcb.cycles(f, dim, s).basis:
        assert set(hcb.coboundary(f, z, s).items()) <= set(hcb.coboundary(f, z, t).items())


def test_a_coboundary_stays():
    assert holds("never-cocycle-again")

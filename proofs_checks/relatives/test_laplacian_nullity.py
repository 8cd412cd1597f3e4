"""The nullity of the persistent Laplacian of K_a ⊆ K_b is the persistent Betti number.

The notation is that of docs/learn/relatives.md.
"""

from support import at_two_times, holds

import exacthcb as hcb
from exacthcb.verify.checks.relatives import (
    orthogonal_part,
)


@at_two_times
def test_step_1_the_image_of_d(f, dim, s, t):
    """The image of d·d* is that of d: the boundaries of K_b that lie in K_a, or Z_a ∩ B_b."""
    up = hcb.persistent_laplacian(f, dim, s, t).up
    image = hcb.ChainSpace.spanned_by(up @ hcb.Chain({simplex: 1}) for simplex in up.columns)
    assert image == hcb.cycles(f, dim, s) & hcb.boundaries(f, dim, t)


@at_two_times
def test_step_2_the_kernel(f, dim, s, t):
    """⟨Δx, x⟩ = ‖d*x‖² + ‖∂x‖², so the kernel is the part of Z_a that is orthogonal to that image."""
    cycles = hcb.cycles(f, dim, s)
    assert hcb.persistent_laplacian(f, dim, s, t).kernel() == orthogonal_part(
        f, cycles, cycles & hcb.boundaries(f, dim, t)
    )


@at_two_times
def test_step_3_its_dimension(f, dim, s, t):
    """Its dimension is that of Z_a / (Z_a ∩ B_b), the image of H(K_a) in H(K_b)."""
    matrix = hcb.persistent_laplacian(f, dim, s, t)
    assert len(matrix.rows) - matrix.flint.rank() == hcb.persistent_betti_number(f, dim, s, t)


def test_the_statement():
    assert holds("laplacian-nullity")

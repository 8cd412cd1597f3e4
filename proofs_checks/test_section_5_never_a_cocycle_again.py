"""Section 5. A cycle that has gained a coboundary never loses it.

Idea. The coefficient of τ in δz is ⟨z, ∂τ⟩. It depends on z and τ alone, and τ never leaves.
"""

from support import holds


def test_a_coboundary_stays():
    assert holds("never-cocycle-again")

"""Section 5. A harmonic cycle dies only when a class does.

Idea. If ∂τ is a combination of earlier boundaries, a cycle orthogonal to those is orthogonal to it.
So τ can end a bar only if it makes a new boundary. With ties, the class that dies may have been
born at that same value, and then the Betti number does not move.
"""

from support import holds


def test_each_death_makes_a_boundary():
    assert holds("dies-with-class")

"""Lemma 1. Each homology class holds exactly one harmonic cycle.

Idea. A chain is a cocycle when it is orthogonal to every boundary. So the harmonic cycles are the
orthogonal complement of B in Z, and a class z + B meets that complement once: at z less its
projection on B.
"""

from support import holds


def test_one_harmonic_cycle_in_each_class():
    assert holds("harmonic-class")

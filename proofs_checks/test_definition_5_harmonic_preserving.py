"""Definition 5, as Theorem 4 uses it. The inclusions between filtrations within ε are harmonic-preserving.

Idea. G at α + ε lies in F at α + 2ε. So a cycle that is still harmonic in F at α + 2ε is harmonic
in G at α + ε. That needs ρ ≥ 2ε; the printed ρ ≥ ε is too little.
"""

from support import holds, refuted

import exacthcb as hcb


def filled_at(time):
    return hcb.Filtration(hcb.add_faces([([1, 2], 0), ([1, 3], 0), ([2, 3], 0), ([1, 2, 3], time)]))


def test_with_two_epsilon():
    assert holds("harmonic-preserving")


def test_not_with_one():
    assert "ε = 1 and α = 0" in refuted("harmonic-preserving-printed", filled_at(2), filled_at(1))

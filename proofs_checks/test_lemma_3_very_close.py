"""Lemma 3. Very close filtrations have barcodes within their harmonic interleaving distance.

Idea. An interleaving with ε below a quarter of both gaps δ pairs the critical values one to one,
and the box lemma then carries each span to the span between the paired values.

The printed proof takes distinct lengths of bars to differ by δ(F). Only endpoints do.
"""

from support import holds, refuted

import exacthcb as hcb


def test_the_conclusion():
    assert holds("very-close")


def test_endpoints_are_apart_and_lengths_need_not_be():
    assert holds("endpoints-apart")
    path = hcb.lower_star([(0, 1), (1, 2)], [0, 1, "21/10"])
    assert "lengths 1 and 1.1" in refuted("lengths-apart-printed", path)

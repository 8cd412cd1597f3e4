"""Section 4.3. The first-attempt barcode is unstable.

Both gaps, t8 - t7 and t9 - t8, must grow. The paper stretches the second alone, and then the distance
stops at 4.
"""

import sympy
from hypothesis import given
from hypothesis import strategies as st
from support import few, holds_on, refuted

import exacthcb as hcb
from exacthcb import verify
from exacthcb.teaching.content.proofs import instability
from exacthcb.teaching.content.proofs.proof import Case


def on_the_family(step):
    stretches = st.fractions(1, 10**6, max_denominator=12).map(verify.stretched_swap)
    return few(given(stretches)(lambda pair: step(Case(pair[0], 1, pair[1]))))


@on_the_family
def test_step_1_the_family(case):
    """For each L ≥ 1, two filtrations differ only in the order of two edges, and their triangles are L
    apart."""
    assert holds_on(instability.the_family, case)


@on_the_family
def test_step_2_the_first_cycles(case):
    """The cycle born at 4 is harmonic until 7 + L in one, and until 7 + 2L in the other."""
    assert holds_on(instability.the_first_cycles, case)


@on_the_family
def test_step_3_the_pieces(case):
    """So one has the piece [4, 7 + 2L), and the other's pieces all end by 7 + L or start then or later."""
    assert holds_on(instability.the_pieces, case)


@on_the_family
def test_step_4_no_cheap_partner(case):
    """Any partner of that piece costs L, and so does having none."""
    assert holds_on(instability.no_cheap_partner, case)


def test_the_ratio_grows_while_the_canonical_barcode_stays():
    assert [verify.claim("first-attempt-unstable")(*verify.stretched_swap(g)).ratio for g in (10, 1000)] == [
        10,
        1000,
    ]


def test_one_gap_is_not_enough():
    assert "only 4 apart" in refuted("first-attempt-unstable-printed", *verify.stretched_swap(10**6, wait=1))


def test_for_every_gap_at_once():
    """The pieces depend on the order alone, so one computation gives their simplices for every g ≥ 1."""
    g = 1 + sympy.Symbol("excess", nonnegative=True)
    time = {8: 7 + g, 9: 7 + 2 * g, 10: 8 + 2 * g}
    left, right = (
        [
            [time.get(end, hcb.to_sympy(end)) for end in bar]
            for bar in hcb.subordinate_barcode(hcb.example(name), 1).intervals()
        ]
        for name in ("swap-left", "swap-right")
    )
    birth, death = right[0]
    assert (birth, death) == (4, 7 + 2 * g) and (death - birth) / 2 - g > 0
    for other_birth, other_death in left:
        assert (other_birth - birth - g).is_nonnegative or (death - other_death - g).is_nonnegative

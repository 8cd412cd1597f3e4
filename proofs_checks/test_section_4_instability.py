"""Section 4.3. The first-attempt barcode is unstable.

Idea. Exchanging two edges turns the pieces [4, t8) and [t8, t9) into the single piece [4, t9).
That piece is t9 - t8 from the first and t8 - 4 from the second, so *both* gaps must grow. The
paper stretches t9 - t8 alone, and then the distance stops at 4.
"""

import sympy
from support import refuted

import exacthcb as hcb
from exacthcb import verify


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

"""Every barcode and chain that the paper works out. As there, a simplex is named by its time."""

from fractions import Fraction as F

import pytest
from helpers import CASES

import exacthcb as hcb
from exacthcb import boundary as d

BOOK, LEFT, RIGHT = map(hcb.example, ("book", "swap-left", "swap-right"))


def names(f):
    return {value: hcb.Chain({simplex: 1}) for simplex, value in f}


def pieces(barcode):
    return {(*bar.span, bar.representative) for bar in barcode}


@pytest.mark.parametrize("name", ["book", "swap-left", "swap-right"])
def test_the_examples_are_the_shared_cases(name):
    assert hcb.example(name) == hcb.read_filtration(CASES / f"{name}.txt")


def test_section_4_2():
    e = names(BOOK)
    t1, t2, t3 = e[16], e[17], e[18]
    z1, z2, z3, z4 = e[9] + e[14] - e[15], e[13] - e[12] + e[9], e[9] + e[10] - e[11], e[7] + e[8] - e[9]
    assert hcb.persistence_barcode(BOOK, 1).intervals() == [(9, 19), (11, 18), (13, 17), (15, 16)]
    assert hcb.coboundary(BOOK, z4, 16) == -t1 and hcb.coboundary(BOOK, d(t1), 16) == 3 * t1
    assert hcb.coboundary(BOOK, z4 + d(t1) / 3, 17) == F(-2, 3) * t2
    expected = {
        (15, 16, z1), (13, 16, z2), (11, 16, z3), (9, 16, z4),
        (16, 17, z2 - d(t1) / 3), (16, 17, z3 - d(t1) / 3), (16, 17, z4 + d(t1) / 3),
        (17, 18, z3 - d(t1 + t2) / 4), (17, 18, z4 + d(t1 + t2) / 4),
        (18, 19, z4 + d(t1 + t2 + t3) / 5),
    }  # fmt: skip
    assert pieces(hcb.subordinate_barcode(BOOK, basis=[z1, z2, z3, z4])) == expected

    def up_to_sign(found):
        return {(b, e, frozenset((z, -z))) for b, e, z in found}

    assert up_to_sign(pieces(hcb.subordinate_barcode(BOOK, 1))) == up_to_sign(expected)


def test_section_4_3_left():
    t = names(LEFT)
    z1, z2, z3 = -t[1] + t[2] + t[4], -t[3] + t[4] + t[5], t[4] - t[6] + t[7]
    assert pieces(hcb.persistence_barcode(LEFT, 1)) == {(4, 9, z1), (5, 10, z2), (7, 8, z3)}
    assert pieces(hcb.subordinate_barcode(LEFT, 1)) == {
        (4, 8, z1), (8, 9, z1 - d(t[8]) / 3), (7, 8, z3),
        (5, 8, z2), (8, 9, z2 - d(t[8]) / 3), (9, 10, z2 - d(t[8] + t[9]) / 4),
    }  # fmt: skip


def test_section_4_3_right():
    t = names(RIGHT)
    z1, z2, z3 = t[1] - t[2] - t[3] + t[4], -t[1] + t[2] + t[5], t[5] - t[6] + t[7]
    assert pieces(hcb.persistence_barcode(RIGHT, 1)) == {(4, 10, z1), (5, 9, z2), (7, 8, z3)}
    assert hcb.subordinate_barcode(RIGHT, 1).intervals() == [(4, 9), (5, 8), (7, 8), (8, 9), (9, 10)]


def test_section_5_1():
    e = names(BOOK)
    r1, r2, pages = e[7] + e[8] - e[9], e[7] + e[8] + e[10] - e[11], d(e[16] + e[17] + e[18])
    bars = hcb.harmonic_barcode(BOOK, 1)
    assert bars.intervals() == [(9, 16), (11, 18), (13, 17), (15, 19)]
    assert [bars[i].representative for i in (0, 1, 3)] == [-r1, -r2, -(5 * r1 + pages)]
    assert (3 * r1 - pages) @ d(e[16]) == -8


def test_section_5_6():
    t = names(LEFT)
    z3 = d(t[10]) - d(t[8] + t[9]) / 4
    cycles = [t[4] + t[2] - t[1], t[2] - t[1] + t[3] - t[5], z3]
    assert (
        [hcb.span(LEFT, z) for z in cycles]
        == hcb.harmonic_barcode(LEFT, 1).intervals()
        == [(4, 8), (5, 9), (7, 10)]
    )
    assert (d(t[10]) - d(t[8] - t[9]) / 2) @ d(t[9]) == 2
    t = names(RIGHT)
    cycles = [t[1] - t[2] - t[3] + t[4], t[5] + t[4] - t[3], z3]
    assert (
        [hcb.span(RIGHT, z) for z in cycles]
        == hcb.harmonic_barcode(RIGHT, 1).intervals()
        == [(4, 9), (5, 8), (7, 10)]
    )
    matching = hcb.bottleneck_matching(hcb.harmonic_barcode(LEFT, 1), hcb.harmonic_barcode(RIGHT, 1))
    assert matching.distance == 1


def test_our_pair_behaves_as_section_5_2_says():
    first, second = hcb.example("alternating"), hcb.example("edges-first")

    def lengths(compute, f):
        return sorted(bar.length for bar in compute(f, 1))

    assert set(first.simplices()) == set(second.simplices()) and "Ours" in hcb.EXAMPLES["alternating"]
    assert lengths(hcb.persistence_barcode, first) == [1] * 6 + [14, 14]
    assert lengths(hcb.persistence_barcode, second) == [6] * 6 + [14, 14]
    assert max(lengths(hcb.harmonic_barcode, first)) <= 5 < 7 <= min(lengths(hcb.harmonic_barcode, second))


def test_another_basis_gives_another_first_attempt():
    t = names(LEFT)
    z1, z2, z3 = -t[1] + t[2] + t[4], -t[3] + t[4] + t[5], t[4] - t[6] + t[7]
    assert (5, 9) in hcb.subordinate_barcode(LEFT, basis=[z1, z2 - z1, z3]).intervals()
    for basis in ([z1, z2], [z1 + z2, z2, z3], [z1, z1, z3]):
        with pytest.raises(hcb.InputError, match="ordinary bars are"):
            hcb.subordinate_barcode(LEFT, basis=basis)
    two_points = hcb.Filtration([([0], 0), ([1], 0)])
    with pytest.raises(hcb.InputError, match="dependent"):
        hcb.subordinate_barcode(two_points, basis=[hcb.Chain({0: 1}), hcb.Chain({0: 2})])

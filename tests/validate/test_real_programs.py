"""GUDHI, ripser.py and Dionysus, live, and the containers in which programs hand bars over."""

import io

import gudhi
import numpy as np
import pandas as pd
import pytest
from helpers import library, run, write

import exacthcb as hcb
from exacthcb.sampling import generators
from exacthcb.validate import check, fuzz

pl = library("polars")
ripser = library("ripser").ripser


POINTS = np.random.default_rng(3).random((25, 2))
CLOUD = hcb.rips_from_points(POINTS)
BOOK = hcb.example("book")
ORDINARY = [(1, 9.0, 19.0), (1, 11.0, 18.0), (1, 13.0, 17.0), (1, 15.0, 16.0)]


def by_gudhi(f, prime=11, **options):
    return hcb.to_gudhi(f).persistence(homology_coeff_field=prime, persistence_dim_max=True, **options)


def by_dionysus(f, prime=11):
    dionysus = pytest.importorskip("dionysus", reason="test-all has it, on the platforms with a wheel")
    number = {vertex: i for i, vertex in enumerate(f.vertices)}
    theirs = dionysus.Filtration([dionysus.Simplex([number[v] for v in s], float(t)) for s, t in f])
    return dionysus.init_diagrams(dionysus.homology_persistence(theirs, prime=prime), theirs)


def test_three_programs_are_right_about_the_ordinary_barcode():
    tree = gudhi.RipsComplex(points=POINTS).create_simplex_tree(2)
    for theirs in (tree.persistence(), ripser(POINTS), by_dionysus(CLOUD)[:2]):
        assert check(CLOUD, theirs, kind="ordinary").verdict == "agree"
        assert check(CLOUD, theirs).mistakes == ("ordinary",)
    assert check(CLOUD, hcb.harmonic_barcode(CLOUD), kind="ordinary").mistakes == ("harmonic",)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_fuzzer_does_not_accuse_them():
    assert fuzz(by_gudhi, kind="ordinary", examples=40) is None
    assert fuzz(by_dionysus, kind="ordinary", examples=20) is None
    assert (
        fuzz(lambda p: ripser(np.array(p, float), coeff=11), kind="ordinary", points=True, examples=30)
        is None
    )
    assert fuzz(hcb.subordinate_barcode, kind="first-attempt", examples=6) is None


def test_torsion_and_cut_offs_are_named():
    plane = generators.in_random_order(0, generators.moore_space(3))
    assert check(plane, by_gudhi(plane, 3), kind="ordinary").mistakes == ("torsion",)
    assert check(plane, by_gudhi(plane, 3)).mistakes == ("ordinary", "torsion")
    assert check(BOOK, by_gudhi(BOOK, min_persistence=4.5), kind="ordinary").mistakes == (
        "short-bars-dropped",
    )
    assert check(BOOK, ORDINARY[1:], 1, kind="ordinary").mistakes == ()
    assert "torsion" in fuzz(lambda f: by_gudhi(f, 2), kind="ordinary", shrink_time=0).comparison.mistakes


def npy(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


GIOTTO = np.array([(b, d, dim) for dim, b, d in ORDINARY] + [(9.0, 9.0, 1)])
FRAME = pd.DataFrame(ORDINARY, columns=["homology_dimension", "Birth", "Death"])


@pytest.mark.parametrize(
    "bars",
    [
        GIOTTO,
        GIOTTO[None],
        npy(GIOTTO[None]),
        npy(np.array(ORDINARY, np.float32)),
        FRAME[["Death", "homology_dimension", "Birth"]],
        pl.DataFrame(FRAME.to_dict("list")),
        FRAME.to_dict("records"),
        FRAME.to_csv(),
        pd.DataFrame(ORDINARY).to_csv(),
        FRAME.to_string(),
        str(np.array(ORDINARY)) + "\n",
        repr({1: [(np.float64(b), np.float64(d)) for _, b, d in ORDINARY]}) + "\n",
        repr([np.empty((0, 2)), np.array(ORDINARY, np.float32)[:, 1:]]) + "\n",
        "Dimension: 1\n[9.0, 19.0): [1,2] + [2,3] + -[1,3]\n[11.0, 18.0)\n[13.0, 17.0)\n[15.0, 16.0)\n",
        "# dim birth death\n" + "".join(f"{d} {a} {b}\n" for d, a, b in ORDINARY),
    ],
)
def test_containers(bars):
    assert check(BOOK, bars, 1, kind="ordinary").verdict == "agree"
    assert not check(BOOK, bars, 1)


def test_a_cycle_after_rep_is_judged():
    lines = "1: [9,19) rep: {}\n1: [11,18)\n1: [13,17)\n1: [15,16)\n"
    assert (
        check(BOOK, lines.format("1.0*[1,2] + 1.0*[2,3] + -1.0*[1,3]"), 1, kind="ordinary").cycles_checked
        == 1
    )
    assert "not a cycle" in str(
        check(BOOK, lines.format("1.0*[1,2] + 1.0*[2,3] + 1.0*[1,3]"), 1, kind="ordinary")
    )


def test_no_column_is_dropped_in_silence(tmp_path):
    assert "ignored the column colour" in str(check(BOOK, FRAME.assign(colour="red"), kind="ordinary"))
    with pytest.raises(hcb.InputError, match="may hold the degrees"):
        check(BOOK, FRAME.rename(columns={"homology_dimension": "grad"}), 1)
    with pytest.raises(hcb.InputError, match="middle left out"):
        check(BOOK, str(np.ones((2000, 2))) + "\n", 1)
    twice = write(tmp_path, "a.csv", "birth,death,multiplicity,note\n0,4,2,x\n")
    status, out, err = run("distance", twice, write(tmp_path, "b.csv", "birth,death\n0,4\n"))
    assert status == 0 and "barcodes: 2" in out and "ignored the column note" in err

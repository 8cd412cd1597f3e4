"""The boundary format, and the values as floats or ranks."""

import math
from fractions import Fraction as F

import numpy as np
import pytest
from helpers import mixed, run, torus_obj, write
from stored import read, reading, refusal

import exacthcb as hcb
from exacthcb.sampling import generators

HEADER = "# exacthcb-boundary version 1\n"
TRIANGLE = "a : 0\nb : 0 : 2\nc : 0.5\na b : 1\nb c : 1 : 1/3\nc a : 4/3\na b c : sqrt(2)\n"
# The order is a, b, c, ab, bc, ac, abc, and ∂abc = bc - ac + ab.
AS_BOUNDARIES = HEADER + (
    "0 0 1\n0 0 2\n0 0.5 1\n1 1 1 0 -1 1 1\n1 1 1/3 1 -1 2 1\n1 4/3 1 0 -1 2 1\n2 sqrt(2) 1 3 1 4 1 5 -1\n"
)
EVERY_KIND = [
    *mixed(7),
    generators.weighted(0),
    generators.cubical(0),
    generators.point_cloud(0),
    hcb.from_image(np.arange(6).reshape(2, 3), periodic=True),
    hcb.from_boundary_matrices([[[0]], [[10**30]]], [[0], [1], [5]]),
    hcb.Filtration(),
]


def test_a_triangle_by_hand(tmp_path):
    path = write(tmp_path, "a.txt", TRIANGLE)
    status, out, err = run("convert", path, "--format", "boundary")
    assert (status, out) == (0, AS_BOUNDARIES)
    assert "--values float" in err and "weights are written as a/b" in err
    ranks = run("convert", path, "--format", "boundary", "--values", "rank").out
    assert [line.split()[1] for line in ranks.splitlines()[1:]] == list("0012234")
    floats = run("convert", path, "--values", "float").out.splitlines()
    assert floats[4:] == ["b c : 1.0 : 1/3", "a c : 1.3333333333333333", "a b c : 1.4142135623730951"]


@pytest.mark.parametrize("f", EVERY_KIND)
def test_it_reads_back_with_the_same_matrices_and_bars(f):
    text = hcb.filtration_text(f, "boundary")
    back = hcb.parse_filtration(text)
    assert hcb.filtration_text(back, "boundary") == text and back.max_degree == f.max_degree
    for dim in range(f.dimension + 1):
        assert hcb.boundary_matrix(back, dim).tolist() == hcb.boundary_matrix(f, dim).tolist()
    assert [back.weights.get(cell) for cell, _ in back] == [f.weights.get(cell) for cell, _ in f]
    assert hcb.harmonic_barcode(back).triples() == hcb.harmonic_barcode(f).triples()


@pytest.mark.parametrize("format", ["text", "boundary"])
@pytest.mark.parametrize("f", EVERY_KIND)
def test_ranks_and_floats_give_the_bars_in_those_terms(f, format):
    rank = {value: i for i, value in enumerate(sorted({value for _, value in f}))} | {math.inf: math.inf}
    exact = hcb.harmonic_barcode(f).triples()
    for values, convert in (("rank", rank.get), ("float", float)):
        back = hcb.parse_filtration(hcb.filtration_text(f, format, values))
        found = [
            (dim, float(birth), float(death)) for dim, birth, death in hcb.harmonic_barcode(back).triples()
        ]
        assert found == [(dim, convert(birth), convert(death)) for dim, birth, death in exact]


def test_a_program_of_five_lines_reads_a_mesh(tmp_path):
    mesh, path = write(tmp_path, "torus.obj", torus_obj(6, 4)), tmp_path / "torus.boundary"
    assert run("convert", mesh, "--vertex-values", "y", "--values", "float", "-o", path).status == 0
    cells = []
    for line in path.read_text().splitlines()[1:]:
        dim, value, weight, *faces = line.split()
        terms = dict(zip(map(int, faces[::2]), map(int, faces[1::2]), strict=True))
        cells.append((int(dim), float(value), float(weight), terms))
    assert len(cells) == 24 + 72 + 48
    assert all(face < i and cells[face][1] <= cell[1] for i, cell in enumerate(cells) for face in cell[3])


@pytest.mark.parametrize(("low", "high"), [(1, 1 + F(1, 10**20)), (-F(1, 10**400), 0)])
def test_floats_that_merge_two_values_are_reported(low, high, tmp_path):
    f = hcb.Filtration([([0], low), ([1], low), ([0, 1], high), ([2], 7)])
    with pytest.warns(UserWarning, match="3 values become 2 floats"):
        hcb.filtration_text(f, values="float")
    with pytest.warns(UserWarning, match="3 values become 2 floats"):
        hcb.write_filtration(f, tmp_path / "a.boundary", values="float")
    hcb.write_filtration(f, path := tmp_path / "a.txt")
    assert "floats merge" in run("convert", path, "--format", "boundary", "--values", "float").err
    assert "floats merge" not in run("convert", path, "--format", "boundary", "--values", "rank").err


def test_what_cannot_be_written_is_refused(tmp_path):
    huge = write(tmp_path, "a.txt", "0 : 1e400\n")
    for flags, cause in (
        (["--values", "float"], "too large for a float"),
        (["--values", "rank", "--json"], "JSON always has the exact values"),
        (["--format", "boundary", "--json"], "different things"),
    ):
        status, out, err = run("convert", huge, *flags)
        assert (status, out) == (2, "") and cause in err
    for wrong in ({"format": "csv"}, {"values": "double"}):
        with pytest.raises(hcb.InputError):
            hcb.write_filtration(hcb.example("book"), tmp_path / "out", **wrong)


def test_every_command_reads_it(tmp_path):
    path, other = tmp_path / "book.txt", tmp_path / "book.boundary.gz"
    run("convert", "--example", "book", "--format", "boundary", "-o", path)
    run("convert", path, "-o", other)
    bars = write(tmp_path, "book.bars", "1 9 16\n1 11 18\n1 13 17\n1 15 19\n")
    assert run("barcode", other, "--dim", 1, "--format", "bars").out == bars.read_text()
    assert "barcodes: 0\n" in run("distance", path, "--example", "book").out
    for command in (
        ["check", path, bars, "--dim", 1, "--strict"],
        ["laplacian", path, "--dim", 1, "--at", 16],
        ["verify", path, "--claim", "uniqueness"],
        ["explain", path],
        ["plot", path, "-o", tmp_path / "book.png"],
    ):
        assert run(*command).status == 0, command


def test_a_skeleton_stays_one(tmp_path):
    points, path = write(tmp_path, "a.csv", "0,0\n1,0\n1,1\n0,1\n"), tmp_path / "a.boundary"
    run("convert", points, "-o", path)
    assert path.read_text().startswith("# exacthcb-boundary version 1 max-degree 1\n0 0 1\n")
    assert "right only up to degree 1" in run("barcode", path, "--dim", 2).err


def test_what_a_person_may_write():
    """No header, comments, values out of order, and a loop whose two ends are one vertex."""
    text = "0 3 1  # late\n\n0 0 1\n1\t2 1  1 +1 1 -1\n"
    bars = [(0, 0, math.inf), (0, 3, math.inf), (1, 2, math.inf)]
    for f in (
        read(text, "a.boundary"),
        read(text, "a", input_format="boundary"),
        read(HEADER + text, "a.csv"),
    ):
        assert hcb.harmonic_barcode(f).triples() == bars
    assert "cut short" in reading(HEADER + "0 0 1", "a").doubts[0]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1 1", "expected a dimension, a value and a weight"),
        ("1 1 1 0", "a place and a coefficient for each face"),
        ("1,1,1,0,-1,1,1", "with spaces between them"),
        ("-1 1 1", "cannot be negative"),
        ("99 1 1", "dimension 99"),
        ("1 x 1", "'x' is not a number"),
        ("1 1,5 1", "'1,5' is not a number"),
        ("1 1 0", "must be positive"),
        ("1 1 sqrt(2)", "a rational number is needed"),
        ("1 1 1 3 1", "place 3 is no earlier cell"),
        ("1 1 1 -1 1", "place -1 is no earlier cell"),
        ("1 1 1 2 1", "has dimension 1; places count from 0"),
        ("1 1 1 0.0 1", "the place of a face is an integer"),
        ("1 1 1 0 1/2", "the coefficient of a face is an integer"),
        ("1 -1 1 0 -1 1 1", "later than its coface"),
        ("2 1 1 2 1", "must be 0"),
    ],
)
def test_a_bad_line_is_named(line, cause):
    said = refusal(f"{HEADER}0 0 1\n0 0 1\n1 1 1 0 -1 1 1\n{line}\n", "bad.txt")
    assert "line 5" in said and cause in said


@pytest.mark.parametrize("rest", ["version 2", "", "version 1 max-degree x"])
def test_another_version_is_refused(rest):
    assert "line 1: after exacthcb-boundary" in refusal(f"# exacthcb-boundary {rest}\n0 0 1\n", "bad.txt")

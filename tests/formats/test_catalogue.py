"""The one table of formats, the options that apply to each, and what users of images and meshes ask for."""

import io
import json
import math
import warnings
from dataclasses import fields

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, run, shared, write
from stored import read, reading, refusal

import exacthcb as hcb
from exacthcb.formats.catalogue import FORMATS, function
from exacthcb.formats.options import ReadOptions

IMAGE = np.array([[5, 1, 7, 2], [3, 9, 4, 8], [6, 2, 1, 7], [4, 4, 9, 1], [8, 3, 2, 6]])
CSV = pd.DataFrame(IMAGE).to_csv(index=False, header=False)
TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"


def test_the_files_from_the_field(monkeypatch):
    monkeypatch.chdir(shared("field/files"))
    for row in json.loads(shared("field/files/cases.json").read_text()):
        status, out, err = run(*row["run"])
        if "vtk-dropped-cells-a.vtu" in row["run"]:  # whose triangle strip is no longer a reason to refuse
            assert status == 0 and "17 simplices" in err
        elif "same_as" in row:
            assert (status, out) == (0, run(*row["same_as"]).out) and out, row["what"]
        else:
            assert status == row["exit"] and row.get("says", "") in err, row["what"]


def test_the_files_that_were_misread(monkeypatch):
    monkeypatch.chdir(shared("field/misreads"))
    for row in json.loads(shared("field/misreads/cases.json").read_text()):
        status, out, err = run(*row["run"])
        if "same_as" in row and not (row.get("may_refuse") and status == 2):
            assert (status, out) == (0, run(*row["same_as"]).out) and out, row["what"]
        assert status == row.get("exit", status) and row.get("says", "") in err, row["what"]


@pytest.mark.parametrize("name", FORMATS)
def test_each_row_is_whole_and_documented(name):
    format, known = FORMATS[name], {field.name for field in fields(ReadOptions)}
    assert all(callable(function(own)) for own in (format.reader, format.guess) if own)
    assert {*format.options, *(format.content.options if format.content else ())} <= known
    assert set(format.read_as) <= FORMATS.keys() and (format.reader or format.content)
    assert f"`{name}`" in (ROOT / "docs" / "compute" / "formats.md").read_text(encoding="utf-8")


def as_npy(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


GIVEN = {
    "encoding": "utf-8",
    "decimal": "point",
    "skip_rows": 1,
    "header": False,
    "row_labels": False,
    "symmetrize": "min",
    "add_faces": True,
    "repair_order": True,
    "vertex_values": "z",
    "merge_vertices": True,
    "columns": "1,2",
    "vertices": "named",
    "transpose": True,
    "pixels": "top",
    "superlevel": True,
    "channel": 0,
    "crop": "0:2",
    "step": 1,
    "periodic": 0,
    "nan": "absent",
}


@pytest.mark.parametrize(
    ("data", "options", "applying"),
    [
        ("#\n0 : 0\n", {}, "encoding decimal skip_rows add_faces repair_order"),
        (
            "#\n" + TRIANGLE,
            {"vertex_values": "z"},
            "encoding decimal skip_rows vertex_values merge_vertices superlevel nan",
        ),
        (as_npy(IMAGE / 7), {"input_format": "point-cloud"}, "row_labels columns transpose"),
        ("P2\n2 2\n9\n1 2 3 4\n", {}, "pixels superlevel crop step periodic nan"),
    ],
)
def test_an_option_that_does_not_apply_is_noted(data, options, applying):
    assert len(GIVEN) == len(fields(ReadOptions)) - 4
    for key, value in GIVEN.items():
        doubts = reading(data, "a", **options | {key: value}).doubts
        assert any(f"`{key}` has no effect" in d for d in doubts) != (key in applying.split()), key


def test_an_example_and_a_marked_file_note_idle_flags_too():
    assert "--superlevel has no effect" in run("barcode", "--example", "book", "--superlevel").err
    assert "`input_format` has no" in reading("P2\n1 1\n9\n1\n", "a", input_format="sparse").doubts[0]


def test_periodic_axes(tmp_path):
    path = write(tmp_path, "a.csv", "0,0,0\n0,0,0\n")
    for axes, loops in (("0", 1), ("1", 1), ("0,1", 2)):
        done = run(
            "barcode", path, "--input-format", "image", "--periodic", axes, "--dim", 1, "--format", "bars"
        )
        assert done.out == "1 0 inf\n" * loops
    for given in ("1", 1, [1], [False, True], np.array([False, True])):
        assert read(CSV, "a", input_format="image", periodic=given) == hcb.from_image(
            IMAGE, periodic=[False, True]
        )
    assert "axes 0 to 1" in refusal(CSV, "a.csv", input_format="image", periodic="2")


@pytest.mark.parametrize("periodic", ["no", "xy", [0, 2], [True], None, 0.5])
def test_from_image_checks_periodic(periodic):
    with pytest.raises(hcb.InputError, match="truth value"):
        hcb.from_image(IMAGE, periodic=periodic)


def test_truth_values_that_look_like_axes_get_a_warning():
    with pytest.warns(hcb.ReadingWarning, match="not as a list of axes"):
        assert hcb.from_image(IMAGE, periodic=[0, 1]) == hcb.from_image(IMAGE, periodic=[False, np.True_])


def test_an_image_goes_through_the_table_model():
    frame, expected = pd.DataFrame(IMAGE), hcb.from_image(IMAGE)
    long = frame.stack().rename_axis(["y", "x"]).rename("value").reset_index().sample(frac=1, random_state=0)
    for text, options in [
        (frame.to_csv(), {}),
        (frame.to_csv(index=False), {"header": True}),
        (frame.to_csv(header=False), {"row_labels": True}),
        (frame.T.to_csv(index=False, header=False), {"transpose": True}),
        (long.to_csv(), {}),
        (long.rename(columns={"value": "z"}).to_csv(index=False), {}),
        (long.assign(more=1).to_csv(), {"columns": "value,x,y"}),
        (json.dumps(IMAGE.tolist()), {}),
    ]:
        assert read(text, "a", input_format="image", **options) == expected, text
    assert hcb.from_array(long, input_format="image") == expected
    assert "--columns" in refusal(long.assign(more=1).to_csv(), "a.csv", input_format="image")
    assert "twice" in refusal(pd.concat([long, long]).to_csv(), "a.csv", input_format="image")
    assert "x,y,value" in reading(long.to_csv(index=False, header=False), "a", input_format="image").doubts[0]
    without = read(long[long.value != 9].to_csv(), "a", input_format="image")
    assert without == hcb.from_image(np.where(IMAGE == 9, math.inf, IMAGE))


def test_vertex_values_go_through_the_table_model(tmp_path):
    frame = pd.DataFrame({"heat": [5, 1, 2], "cold": [7, 8, 9]})
    path = str(write(tmp_path, "q.csv", frame.to_csv()))
    found = reading(TRIANGLE, "a.obj", vertex_values=path, columns="cold")
    assert found.filtration == hcb.lower_star([(0, 1, 2)], [7, 8, 9]) and not found.doubts
    with pytest.raises(hcb.InputError, match="`columns`"):
        read(TRIANGLE, "a.obj", vertex_values=path)
    write(tmp_path, "q.csv", frame.sort_values("heat").to_csv())
    with pytest.raises(hcb.InputError, match="order of the vertices"):
        read(TRIANGLE, "a.obj", vertex_values=path, columns="cold")


@pytest.mark.parametrize("superlevel", [False, True])
@pytest.mark.parametrize(
    ("text", "options"),
    [("1,2\n{},3\n", {"input_format": "image"}), ("v 0 0 0 {}\nv 1 0 0 1\nv 0 1 0 2\nf 1 2 3\n", {})],
)
def test_the_advice_for_nan_works(text, options, superlevel):
    advised = (
        refusal(text.format("nan"), "file", superlevel=superlevel, **options).split("write ")[1].split()[0]
    )
    assert len(read(text.format(advised), "file", superlevel=superlevel, **options).values) in (2, 3)


def test_a_square_table_may_be_an_image():
    square = np.random.default_rng(0).integers(1, 255, (20, 20))
    assert 'input_format="image"' in reading(as_npy(square), "a").doubts[0]
    assert not reading(as_npy(square), "a", input_format="point-cloud").doubts


def test_the_transformer_takes_periodic_and_superlevel_and_warns_of_flat_rows():
    crater = [[1, 1, 1], [1, 9, 1], [1, 1, 1]]
    with warnings.catch_warnings(action="error", category=hcb.ReadingWarning):
        (peak,) = hcb.HarmonicDiagrams(superlevel=True, pixels="top").transform([-np.array(crater)])
        (torus,) = hcb.HarmonicDiagrams(periodic=True, finite=False).transform(np.zeros((1, 3, 3)))
        hcb.HarmonicDiagrams(0, pixels="top").transform(np.zeros((1, 7)))
    assert peak.tolist() == [[1, 9]] and torus.tolist() == [[0, math.inf]] * 2
    for rows in (np.zeros((2, 6)), pd.DataFrame(np.zeros((2, 6)))):
        with pytest.warns(hcb.ReadingWarning, match="flattened"):
            assert len(hcb.HarmonicDiagrams(pixels="top").transform(rows)) == 2


def test_an_unsigned_incidence_matrix_gets_a_warning():
    unsigned, values = np.array([[1, 0, 1], [1, 1, 0], [0, 1, 1]]), [[0] * 3, [1] * 3]
    with pytest.warns(hcb.ReadingWarning, match="unsigned"):
        hcb.from_boundary_matrices([unsigned], values)
    with warnings.catch_warnings(action="error", category=hcb.ReadingWarning):
        hcb.from_boundary_matrices([unsigned - 2 * np.eye(3, dtype=int)], values)

"""Each column has a role, every reading is stated, and Python objects take the path of files."""

import warnings
from fractions import Fraction as F

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from helpers import library, run, write

import exacthcb as hcb

X, Y = [0, 3, 3, 0], [0, 0, 4, 4]
RECTANGLE = [(0, 0, 3), (0, 0, 3), (0, 0, 4), (0, 0, float("inf")), (1, 4, 5)]
RING = [(0, 0, 1), (0, 0, 2), (0, 0, 3), (0, 0, float("inf")), (1, 5, float("inf"))]
EDGES = [(0, 1, 1), (1, 2, 2), (2, 3, 3), (0, 3, 5)]
GRAPH = nx.Graph((u, v, {"weight": w}) for u, v, w in EDGES)


def bars(f):
    return hcb.harmonic_barcode(f).triples()


def csv(**columns):
    return pd.DataFrame(columns).to_csv(index=False)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("nodeId", [7, 2, 9, 4]),
        ("OBJECTID", [70, 20, 90, 40]),
        ("id_point", [1, 2, 3, 4]),
        ("row_number", [1, 2, 3, 4]),
        ("vertex", [5, 6, 7, 9]),
        ("year", [1990, 1991, 1995, 1999]),
        ("date", [20200101, 20200102, 20200103, 20200104]),
        ("when", ["2020/1", "2020/2", "2020/11", "2021/12"]),
        ("when", ["03/2020", "04/2020", "11/2020", "12/2021"]),
        ("when", ["1.2.2020", "2.2.2020", "3.2.2020", "4.2.2020"]),
        ("when", ["2020-01-01 10:00", "2020-01-01 11:00", "2020-01-01 12:00", "2020-01-01 13:00"]),
    ],
)
def test_an_id_or_a_date_is_neither_a_coordinate_nor_a_length(name, cells):
    for text in (
        csv(**{name: cells}, a=X, b=Y),
        csv(a=X, **{name: cells}, b=Y),
        csv(x=X, y=Y, **{name: cells}),
    ):
        f = hcb.parse_filtration(text)
        assert bars(f) == RECTANGLE and f.reading.startswith("4 points in 2 dim") and f.reading.endswith(name)
    u, v, w = zip(*EDGES, strict=True)
    assert bars(hcb.parse_filtration(csv(**{name: cells}, source_id=u, target_id=v, km=w))) == RING
    with pytest.raises(hcb.InputError, match="needs a length"):
        hcb.parse_filtration(csv(source=u, target=v, **{name: cells}))


@pytest.mark.parametrize("flags", [[], ["--json"], ["--format", "bars"]])
def test_the_reading_is_stated_once_whatever_the_output(tmp_path, flags):
    path = write(tmp_path, "p.csv", csv(id=[4, 5, 6, 8], x=X, y=Y, z=Y))
    line = "4 points in 3 dimensions, from the columns x, y, z; set aside: id"
    assert run("barcode", path, *flags).err.count(f"exacthcb: {path}: {line}\n") == 1
    assert run("barcode", path, *flags, "--quiet").err == "" and hcb.read_input(path).statement == line


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("0 1\n0 2\n1 2\n2 3\n3 4\n", 'input_format="sparse"'),
        ("4 0 1 2 3\n4 2 3 4 5\n4 0 1 5 4\n4 1 2 4 6\n4 7 6 1 0\n4 7 6 2 3\n", "faces"),
        ("0.5 0 0 255 0 0\n1 0.5 0 0 255 0\n" * 4, 'columns="1,2,3"'),
        ("x,y,r,g,b\n0,0,1,0,0\n1,1,0,1,0\n", 'columns="x,y"'),
        ("x,y,mass\n0,0,1\n1,1,5\n", 'columns="x,y"'),
        ("4 2\n0.5 1\n1 1\n2 7\n3 1\n", "skip_rows=1"),
        ("0,1,1\n1,0,0\n1,0,0\n", "adjacency"),
        ("from,to,d\nNew York,b,1\nb,NewYork,2\n", "case or blanks"),
        ("a : 0\nA : 0\n", "case or blanks"),
    ],
)
def test_a_doubtful_reading_runs_with_a_warning(text, advice):
    with pytest.warns(hcb.ReadingWarning, match=advice):
        assert hcb.parse_filtration(text)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("0,3,3,0\n0,0,4,4\n", {"transpose": True}),
        ("x,0,3,3,0\ny,0,0,4,4\n", {"transpose": True}),
        (",p,q,r,s\nx,0,3,3,0\ny,0,0,4,4\n", {"transpose": True}),
        ("  4\nHomo sap\nPan 3\nGorilla 5 4\nPongo 4 5 3\n", {}),
        ("4\nA 0 3\n  5 4\nB 3 0\n  4 5\nC 5 4\n  0 3\nD 4 5\n  3 0\n", {}),
        ("4\n11 0 3 5 4\n12 3 0 4 5\n13 5 4 0 3\n14 4 5 3 0\n", {}),
        ("4\nProperties=id:I:1:q:R:2:pos:R:3\n1 9 9 0 0 0\n2 8 1 3 0 0\n3 7 2 3 4 0\n4 1 1 0 4 0\n", {}),
    ],
)
def test_the_rectangle_in_other_forms(text, options):
    assert bars(hcb.parse_filtration(text, **options)) == RECTANGLE


@pytest.mark.parametrize(
    "text",
    [
        "[([0], 0.0), ([1], 0.0), ([0, 1], 2.5)]\n",
        "[0] -> 0.00\n[1] -> 0.00\n[0, 1] -> 2.50\n",
        "<0> 0\n<1> 0\n<0,1> 2.5\n",
    ],
)
def test_printed_filtrations(text):
    assert list(hcb.parse_filtration(text)) == [((0,), 0), ((1,), 0), ((0, 1), F(5, 2))]
    with pytest.raises(hcb.InputError, match=r"line \d: expected a simplex"):
        hcb.parse_filtration(text + "done\n")


FRAME = pd.DataFrame({"x": X, "y": Y})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "thing",
    [
        FRAME.set_axis(pd.Index([5, 9, 2, 1], name="station")),
        FRAME.set_axis(pd.MultiIndex.from_product([[1, 2], [10, 20]])),
        FRAME.set_axis(pd.MultiIndex.from_product([[1, 2], [10, 20]], names=["run", "step"])),
        FRAME.set_axis(pd.date_range("2020-01-01", periods=4)),
        FRAME.to_dict("records"),
        FRAME.to_dict("list"),
        FRAME.to_records(index=False),
        pd.DataFrame({"position": list(np.array([X, Y]).T)}),
        pd.Series(list(np.array([X, Y]).T)),
    ],
)
def test_containers_of_points(thing):
    assert bars(hcb.from_array(thing)) == bars(hcb.rips_from_points(thing)) == RECTANGLE


def test_a_polars_column_of_points():
    frame = library("polars").DataFrame({"position": list(map(list, zip(X, Y, strict=True)))})
    assert bars(hcb.from_array(frame)) == bars(hcb.rips_from_points(frame)) == RECTANGLE


@pytest.mark.parametrize("name", ["pandas", "polars"])
def test_large_integers_beside_floats_stay_exact(name):
    frame = library(name).DataFrame
    points = frame({"x": [2**60, 2**60 + 1], "y": [0.5, 0.5]})
    assert hcb.rips_from_points(points).value([0, 1]) == hcb.from_array(points).value([0, 1]) == 1
    matrix = frame({"a": [0, 2**60 + 1], "b": [0.0, 0.0]})
    assert hcb.rips_from_distances(matrix, symmetrize="lower").value([0, 1]) == 2**60 + 1


def test_a_series_of_values_goes_by_label():
    assert hcb.lower_star([(0, 1)], pd.Series([5, 2], index=[1, 0])).value([0]) == 2
    assert hcb.lower_star([("a", "b")], pd.Series({"b": 5, "a": 2})).value(["a"]) == 2


@pytest.mark.parametrize(
    "thing",
    [
        GRAPH.edges(data=True),
        nx.to_pandas_edgelist(GRAPH),
        nx.to_pandas_edgelist(GRAPH).set_index(["source", "target"]),
        nx.to_scipy_sparse_array(GRAPH),
        [("abcd"[u], "abcd"[v], w) for u, v, w in EDGES],
    ],
)
def test_networkx_edges(thing):
    assert bars(hcb.from_array(thing)) == RING


@pytest.mark.parametrize("read", [hcb.from_array, hcb.rips_from_distances])
@pytest.mark.parametrize(
    "thing",
    [
        nx.to_numpy_array(GRAPH),
        GRAPH.edges,
        list(GRAPH.edges(data="weight")),
        GRAPH,
        [[0], [3, 0], [5, 4, 0]],
        {"a": 1},
        [{"a": [1]}, 3],
        np.ones((2, 2, 2)),
    ],
)
def test_what_cannot_be_told_gets_our_warning_or_our_error(read, thing):
    with warnings.catch_warnings(action="error"), pytest.raises((hcb.ReadingWarning, hcb.InputError)):
        read(thing)


def test_an_outlier_does_not_widen_the_search():
    points = [(i % 64, i // 64) for i in range(4000)] + [(10**15, 0)]
    f = hcb.rips_from_points(points, 1, limits=hcb.Limits(max_simplices=200_000))
    assert f.count(1) == 62 * 63 + 31 + (4000 - 64)

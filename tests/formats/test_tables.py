"""One way to read a table: the files from the field, other files of their kinds, and the advice in errors."""

import json
import re
import shlex

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from helpers import DATA, library, run, write
from scipy.sparse import coo_array
from sklearn.metrics import pairwise_distances

import exacthcb as hcb

FIELD = DATA / "field"
MATRICES = FIELD / "matrices"
ROWS = [
    pytest.param(path.parent, row, id=" ".join(row["run"][:4]))
    for path in sorted(FIELD.glob("*/cases.json"))
    for row in json.loads(path.read_text())
]
RING, SQUARE = hcb.read_filtration(FIELD / "ring.csv"), hcb.read_filtration(FIELD / "square.csv")
EDGES = {"source": list("abcd"), "target": list("bcda"), "weight": [1.5, 1.25, 2.5, 2.75]}
CORNERS = {"x": [0, 3, 3, 0], "y": [0, 0, 4, 4]}


def bars(f):
    return hcb.harmonic_barcode(f).triples()


@pytest.mark.parametrize(("folder", "row"), ROWS)
def test_the_field(folder, row, monkeypatch):
    monkeypatch.chdir(folder)
    status, out, err = run(*row["run"])
    if "same_as" in row:
        assert (status, out) == (0, run(*row["same_as"]).out) and out
    else:
        assert status == row.get("exit", status) and row.get("says", "") in out + err


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("WEIGHT,To,From\n1.5,a,b\n1.25,b,c\n2.5,c,d\n2.75,d,a\n", RING),
        (
            '"from" "to" "weight"\n"1" "a" "b" 1.5\n"2" "b" "c" 1.25\n"3" "c" "d" 2.5\n"4" "d" "a" 2.75\n',
            RING,
        ),
        (
            "Source,Target,Type,Id,Label,Weight\na,b,U,0,,1.5\nb,c,U,1,,1.25\nc,d,U,2,,2.5\nd,a,U,3,,2.75\n",
            RING,
        ),
        (
            "a b {'weight': 1.5}\nb c {'weight': 1.25}\nc d {'weight': 2.5}\nd a {'weight': 2.75, 'c': 1}\n",
            RING,
        ),
        ("# source target weight\n0 1 1.5\n1 2 1.25\n2 3 2.5\n3 0 2.75\n", RING),
        ("node1,node2,weight\n0,1,1.5\n1,2,1.25\n2,3,2.5\n3,0,2.75\n", RING),
        ("p,q,len\nAl,Bo,1.5\nBo,7,1.25\n7,Di,2.5\nDi,Al,2.75\n", RING),
        ("x,y,id\n0,0,7\n3,0,8\n3,4,9\n0,4,11\n", SQUARE),
        ("0,0,setosa\n3,0,setosa\n3,4,virginica\n0,4,setosa\n", SQUARE),
        ("Y,kind,X\n0,a,0\n0,a,3\n4,b,3\n4,b,0\n", SQUARE),
        ("4\n\nC 0 0 0 0.1\nH 3 0 0 0.2\nH 3 4 0 0.3\nH 0 4 0 0.4\n", SQUARE),
        ("OFF\n4 0 0\n0,0,1,1,1\n3,0,1,1,1\n3,4,1,1,1\n0,4,1,1,1\n", SQUARE),
    ],
)
def test_others_of_the_same_kinds(content, expected):
    assert bars(hcb.parse_filtration(content)) == bars(expected)


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("container", [np.array, coo_array])
def test_matrix_market_as_scipy_writes_it(container, symmetry, tmp_path):
    scipy.io.mmwrite(
        tmp_path / "m.mtx", container(pairwise_distances(pd.DataFrame(CORNERS))), symmetry=symmetry
    )
    assert hcb.read_filtration(tmp_path / "m.mtx") == SQUARE


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "ply\nformat ascii 1.0\nelement vertex 1\nend_header\n0 0 0\n",
            "line 5: this PLY file has more lines",
        ),
        ("# cube\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1/1 2/2 3/3\n", "vertex_values="),
        ("x,y\nfoo,bar\n1,2\n3,4\n", "line 2, column 1: 'foo'"),
        ("a b oops\nb c 1\nc a 2\n", "line 1, column 3: 'oops'"),
        ("x,abc,1\n1,2,3\n4,5,6\n7,8,10\n1,1,1\n", "line 1, column 1: 'x'"),
        ("0,1,2\n1,0,\n2,1,0\n", "line 2.*inf"),
        ("0,,2\n,0,1\n2,1,0\n", "line 1, column 2.*inf"),
        ("1\n0.5,1\n-0.2,0.4,1\n", "correlation"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n0 1 1\n", "line 3: an index"),
        ("2\nwater\nO 0 0 0\nH 1 0 0\n2\nagain\nO 0 0 0\nH 1 0 0\n", "one frame"),
    ],
)
def test_refusals(content, message):
    with pytest.raises(hcb.InputError, match=message):
        hcb.parse_filtration(content)


ADVISED = [
    (FIELD / "edge-lists" / "two-weights.csv").read_text(),
    *((MATRICES / name).read_text() for name in ("one-triangle.csv", "diagonal.csv", "dist-vector.csv")),
    *((MATRICES / name).read_text() for name in ("with-zeros.txt", "correlations.csv")),
    "0,3,5\n0,0,4\n0,0,0\n",
    "0,1,2\n1,0,1\n2.0000001,1,0\n",
    "0 1 1.5 10\n1 2 1.5 20\n2 0 2.5 5\n",
    "a b 1.5 10\nb c 1.5 20\nc a 2.5 5\n",
    "0 1 1.5\n1 2 1.5\n2 0 2.5\n",
    "1.5 2.25 1.75\n",
    "x,y,weight\n0,0,1\n3,0,2\n3,4,3\n",
    "simplex,time,value\n1,0,0\n2,1,1\n",
    "n,p,q\n1,0.5,2\n2,0.25,3\n3,1,4\n4,2,2\n",
    "0,1\n0.5,0.5\n1.5,2.5\n3.5,0.5\n",
    "1,500;2,250\n3,125;4,000\n5,100;6,200\n",
    "Run 3\n0.5 1\n2 3\n4 4\n",
    "source,target,weight\n-1,2,1\n2,3,1\n",
    "source,target,weight\n1,20000000,1\n2,3,1\n",
    "birth,death\n0,1\n2,5\n3,3\n",
    "name,x\na,1\nb,2\nc,4\nd,8\nTotal,15\n",
]
FLAG = r"--(?:(?:no-)?(?:header|row-labels)|[a-z-]+ [\w-]+(?:,\w+)*)"


@pytest.mark.parametrize("content", ADVISED)
def test_every_suggestion_works(content, tmp_path):
    path = write(tmp_path, "table.txt", content)
    status, _, err = run("barcode", path)
    suggestions = re.findall(rf"{FLAG}(?: {FLAG})*", err)
    assert status == 2 and suggestions
    for flags in suggestions:
        status, out, err = run("barcode", path, "--format", "bars", *shlex.split(flags))
        assert status == 0 and out, (flags, err)
        assert "--symmetrize" not in flags or len(out.splitlines()) > 2, "the distances must not all become 0"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,y\n,0\n3.5,0\n3.5,4.25\n0,4.25\n", "line 2, column 1: a number is missing"),
        ("u,w\nabout 0,0\n3.5,0\n3.5,4.25\n0,4.25\n", "line 2, column 1: 'about 0' is not a number"),
        ("c,b,a,\n2,1.5,0,a\n2.5,0,1.5,b\n0,2.5,2,c\n", "the rows are not in the order of the columns"),
    ],
)
def test_a_header_is_believed(content, message):
    with pytest.raises(hcb.InputError, match=message):
        hcb.parse_filtration(content)


def test_notes_on_readings_that_are_probably_not_meant(tmp_path):
    assert "inf for no edge" in run("barcode", write(tmp_path, "a.csv", "0,2,0\n2,0,3\n0,3,0\n")).out
    assert "inf for no edge" not in run("barcode", write(tmp_path, "twins.csv", "0,0,3\n0,0,3\n3,3,0\n")).out
    assert "--vertices" not in run("barcode", FIELD / "edge-lists" / "one-weight.csv").out


def test_columns_settle_any_table():
    content = "run,a,b,w,z\n7,0,1,1.5,0\n7,1,2,1.25,3\n7,2,3,2.5,3\n7,3,0,2.75,0\n"
    assert bars(hcb.parse_filtration(content, columns="a,b,w")) == bars(RING)
    assert hcb.parse_filtration(content, columns=[5, "A"]) == hcb.rips_from_points(
        [(0, 0), (3, 1), (3, 2), (0, 3)]
    )
    with pytest.raises(hcb.InputError, match="the columns are run, a, b, w, z"):
        hcb.parse_filtration(content, columns="0,a")


@pytest.mark.filterwarnings("ignore:set aside")
@pytest.mark.parametrize(
    "columns",
    [
        EDGES,
        CORNERS,
        {"id": [5, 6, 7, 9], **CORNERS, "kind": list("aabb")},
        {"simplex": ["1", "2", "1 2"], "value": [0, 0, 1]},
    ],
)
def test_a_frame_means_what_its_csv_means(columns):
    assert hcb.from_array(pd.DataFrame(columns)) == hcb.parse_filtration(pd.DataFrame(columns).to_csv())
    pl = library("polars")
    assert hcb.from_array(pl.DataFrame(columns)) == hcb.parse_filtration(pl.DataFrame(columns).write_csv())


def test_frames_say_what_they_set_aside_and_ask_in_keywords():
    with pytest.warns(UserWarning, match="set aside the column kind"):
        assert hcb.from_array(pd.DataFrame({**CORNERS, "kind": list("aabb")})) == SQUARE
    both = pd.DataFrame({**EDGES, "capacity": [1, 2, 3, 4]})
    with pytest.raises(hcb.InputError, match='columns="source,target,weight"'):
        hcb.from_array(both)
    assert hcb.from_array(both, columns="source,target,weight") == RING
    matrix = pd.DataFrame(pairwise_distances(pd.DataFrame(CORNERS)), index=list("abcd"), columns=list("abcd"))
    assert hcb.from_array(matrix).value(["a", "c"]) == 5


def test_other_libraries_objects():
    assert hcb.from_array(coo_array(([1, 2], ([1, 1], [0, 0])), shape=(2, 2))).value([0, 1]) == 3
    assert (
        hcb.from_array([[], [1], [2, 3]])
        == hcb.from_array([[1], [2, 3]])
        == hcb.rips_from_distances([[1], [2, 3]])
    )
    assert bars(hcb.from_networkx(nx.cycle_graph(4), weight=None))[-1] == (1, 1, float("inf"))
    with pytest.raises(hcb.InputError, match="weight=None"):
        hcb.from_networkx(nx.cycle_graph(4))
    parallel = nx.MultiGraph([(0, 1, {"weight": 5}), (1, 0, {"weight": 2})])
    assert hcb.from_networkx(parallel).value([0, 1]) == 2
    (holes,) = hcb.HarmonicDiagrams(finite=False).transform([nx.grid_2d_graph(3, 3)])
    assert holes.tolist() == [[1, np.inf]] * 4


def test_the_transformer_takes_scikit_learns_distances_and_no_real_asymmetry():
    for seed in range(5):
        points = np.random.default_rng(seed).random((12, 3))
        direct, through = hcb.HarmonicDiagrams().transform([points, pairwise_distances(points)])
        assert through == pytest.approx(direct)
    with pytest.raises(hcb.InputError, match="not symmetric"):
        hcb.HarmonicDiagrams().transform([pairwise_distances(points) + 1e-6 * np.tri(12, k=-1)])

"""Every format, as people save it; the mistakes that they make; and mutated input."""

import gzip
import io
import json
import math
import random
import re
import struct
from fractions import Fraction as F

import numpy as np
import pytest
from helpers import mixed, run, shared, write

import exacthcb as hcb
from exacthcb import InputError, LimitError, parse_filtration
from exacthcb.formats.readers import simplex_lines as text
from exacthcb.formats.readers.simplex_lines_fast import read_plain
from exacthcb.messages import for_command
from exacthcb.sampling.samples import with_decimal_values
from exacthcb.validate.claimed import as_claimed

MATRIX = [[0, 1.5, 2.25, 1.25], [1.5, 0, 1.75, 2.5], [2.25, 1.75, 0, 1.125], [1.25, 2.5, 1.125, 0]]
POINTS = [[0.5, 0.25], [1.5, 0.125], [1.75, 1.5], [0.25, 1.25], [-3.5, 2.5]]
METRIC, CLOUD = hcb.rips_from_distances(MATRIX), hcb.rips_from_points(POINTS)
LISTED = hcb.Filtration(
    [([1], 0), ([2], 0.5), ([3], 1.25), ([1, 2], 1.5), ([2, 3], 2), ([1, 3], 2.75), ([1, 2, 3], 4.5)]
)
MESH = "OFF\n4 2 0\n0 0 5{}\n1 0 6{}\n1 1 7{}\n0 1 4{}\n3 0 1 2\n3 0 3 2 255 0 0\n"


def table(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def npy(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


TABLES = {
    "points": (table(POINTS), CLOUD),
    "points with a header": ("x,y\n" + table(POINTS), CLOUD),
    "points from pandas": (",0,1\n" + table([i, *p] for i, p in enumerate(POINTS)), CLOUD),
    "points with an id and a remark": (
        "id,x,y,note\n" + table([i, *p, "ok"] for i, p in enumerate(POINTS)),
        CLOUD,
    ),
    "full": (table(MATRIX), METRIC),
    "full with numbered labels": ("id,0,1,2,3\n" + table([i, *row] for i, row in enumerate(MATRIX)), METRIC),
    "lower": ("1.5\n2.25,1.75\n1.25,2.5,1.125\n", METRIC),
    "upper": ("1.5,2.25,1.25\n1.75,2.5\n1.125\n", METRIC),
    "edges": ("distance,j,i\n" + table((MATRIX[i][j], j, i) for i in range(4) for j in range(i)), METRIC),
    "simplices in columns": (
        "v0,v1,v2,value\n1,,,0\n2,,,0.5\n3,,,1.25\n2,1,,1.5\n2,3,,2\n1,3,,2.75\n3,1,2,4.5\n",
        LISTED,
    ),
    "simplices in a column": (
        "Value,Simplex\n0,1\n0.5,2\n1.25,3\n1.5,2 1\n2,2 3\n2.75,1 3\n4.5,1 2 3\n",
        LISTED,
    ),
}
OTHERS = {
    "text": (
        "# a comment\n1 : 0\n2:5e-1\n\n3 : 5/4 # more\n2 1 : 1.5\n2, 3 : 2\n[1 3] : 2.75\n1 2 3 : 4.5\n4 : "
        "inf\n",
        LISTED,
    ),
    "fsc": ("0 1 0\n0 2 0.5\n0 3 1.25\n1 1 2 1.5\n1 2 3 2\n1 1 3 2.75\n2 1 2 3 4.5\n", LISTED),
    "json": (
        '[[[1],0],[[2],0.5],[[3],"5/4"],[[1,2],1.5],[[2,3],2],[[1,3],2.75],{"vertices":[1,2,3],"value":4.5}]',
        LISTED,
    ),
    "off": ("nOFF\n2 5 0 0\n" + table(POINTS).replace(",", " "), CLOUD),
    "mesh": (MESH.format(" 0.5", " 2", " 1", " 3"), hcb.lower_star([(0, 1, 2), (0, 2, 3)], [0.5, 2, 1, 3])),
}
BINARY = {
    "npy points": (npy(np.asfortranarray(POINTS)), CLOUD),
    "npy distances": (npy(np.array(MATRIX, dtype=">f4")), METRIC),
    "dipha": (struct.pack("<3q16d", 8067171840, 7, 4, *np.ravel(MATRIX)), METRIC),
}
SAVINGS = {
    "clean": lambda s: s,
    "byte-order mark": lambda s: s.encode("utf-8-sig"),
    "UTF-16": lambda s: s.encode("utf-16"),
    "UTF-16 without a mark": lambda s: s.encode("utf-16-be"),
    "CRLF": lambda s: s.replace("\n", "\r\n"),
    "CR": lambda s: s.replace("\n", "\r"),
    "blank rows": lambda s: "\n" + s.replace("\n", "\n \n"),
    "gzip": lambda s: gzip.compress(s.encode()),
}
SPREADSHEETS = {
    "tabs": lambda s: s.replace(",", "\t"),
    "semicolons and decimal commas": lambda s: s.replace(",", ";").replace(".", ","),
    "trailing separators": lambda s: s.replace("\n", ",,\n"),
    "quoted": lambda s: "".join(
        ",".join(f'"{c}"' for c in line.split(",")) + "\n" for line in s.splitlines()
    ),
    "padded": lambda s: s.replace(",", " , "),
    "a title in a legacy code page": lambda s: ("Mesures de l'été 2024\n,,\n" + s).encode("cp1252"),
    "Excel's sep line": lambda s: "sep=;\n" + s.replace(",", ";"),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("sample", TABLES | OTHERS)
def test_text_formats_are_recognised_however_they_are_saved(sample, saving):
    content, expected = (TABLES | OTHERS)[sample]
    assert parse_filtration(SAVINGS[saving](content)) == expected


@pytest.mark.parametrize("saving", SPREADSHEETS)
@pytest.mark.parametrize("sample", TABLES)
def test_tables_as_spreadsheets_save_them(sample, saving):
    content, expected = TABLES[sample]
    assert parse_filtration(SPREADSHEETS[saving](content)) == expected


@pytest.mark.parametrize("sample", BINARY)
def test_binary_formats(sample):
    assert parse_filtration(BINARY[sample][0]) == BINARY[sample][1]


@pytest.mark.parametrize(
    ("content", "format"),
    [
        ("1.5 2.25 1.75 1.25 2.5 1.125", "lower-distance"),
        ("1.5\n2.25\n1.25\n1.75\n2.5\n1.125\n", "upper-distance"),
        (npy([1.5, 2.25, 1.25, 1.75, 2.5, 1.125]), "upper-distance"),
        ("0\n1.5 0\n2.25 1.75 0\n1.25 2.5 1.125 0\n", "lower-with-diagonal"),
        ("0,1.5,2.25,1.25\n,0,1.75,2.5\n,,0,1.125\n,,,0\n", "upper-with-diagonal"),
        (table((i, j, MATRIX[i][j]) for i in range(4) for j in range(4)), "sparse"),
        (struct.pack("<6f", 1.5, 2.25, 1.75, 1.25, 2.5, 1.125), "binary"),
    ],
)
def test_an_ambiguous_file_is_not_guessed_and_the_flag_settles_it(content, format):
    with pytest.raises(InputError, match="input_format"):
        parse_filtration(content)
    assert parse_filtration(content, input_format=format) == METRIC


def test_the_extension_settles_a_flat_list(tmp_path):
    assert (
        hcb.read_filtration(write(tmp_path, "a.upper_distance_matrix", "1.5,2.25,1.25,1.75,2.5,1.125"))
        == METRIC
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            table(MATRIX).replace("2.25,1.75,0", "2.52,1.75,0"),
            r"line 3, column 1: .*not symmetric.*--symmetrize.*point-cloud",
        ),
        (table(MATRIX).replace("1.75,0,", "1.75,0.1,"), r"line 3, column 3: the diagonal"),
        (table(MATRIX).replace("1.75", "-1.75"), r"line 3, column 2: .*negative"),
        ("1,0.3,0.2\n0.3,1,0.5\n0.2,0.5,1\n", r"line 1, column 1: .*correlation"),
        (table(MATRIX[:3]), "a distance matrix of 3 rows"),
        (",a,b\nb,0,1\na,1,0\n", "not in the order"),
        ("x,y\n0.5,1\n0.5,abc\n2,3\n", r"line 3, column 2: 'abc'"),
        ("0.5,1.o\n1,2\n3,4\n", r"line 1, column 2"),
        ("x,y\n,0.25\n1,2\n3,4\n", r"line 2, column 1: a number is missing"),
        ("x,y\n1,\n2,\n3,\n4,\n", "the header names 2 columns"),
        ("simplex,value\na,\nb,1\nc,2\n", r"line 2: a number is missing"),
        ("simplex,value\n1,0\n2,0\n1-2,1\n", "line 4: '1-2' may be several vertices"),
        ("a,b,value\n0.5,1,1\n2,3,2\n4,5,3\n1,1,4\n", "--columns a,b"),
        ("simplex,value\na,1\nb,1\nTotal,2\n", "summary"),
        ("1,2\n3,4\n5\n6,7\n", r"line 3: this row has 1"),
        ("1,500;2,250\n3,125;4,000\n5,100;6,200\n", "--decimal comma or --decimal point"),
        ("0,05\n1,25\n2,5\n3,75\n", "--decimal"),
        ("0,1\n0.5,0.5\n1.5,2.5\n3.5,0.5\n", "--header or --no-header"),
        ("1 : 0\n2 : 0\n1 2 0\n", r"line 3: expected `vertices : value`"),
        ("1 : 0\n\n1 2 : 1\n", r"line 3: simplex \[1 2\] lacks its face \[2\].*--add-faces"),
        ("1 : 0\n2 : 1.000000001\n1 2 : 1\n", r"line 3: .*largest gap is 0.000000001.*--repair-order"),
        ('{"simplices": [\n[[1], 0],\n[[1], 1]]}', r"line 3: simplex \[1\] is repeated"),
        ('{"format": "exacthcb-filtration", "version": 3, "simplices": []}', "up to version 2"),
        ('{"simplices": [], "simplices": []}', "twice"),
        (MESH.format("", "", "", ""), "--vertex-values"),
        ("OFF\n4 1 0\n0 0 0 1\n1 0 0 1\n1 1 0 1\n0 1 0 1\n4 0 1 2 4\n", "line 7: "),
        ("OFF\n3 0 0\n0 0 0\n1 0 0\n", "3 vertices and 0 faces are announced"),
        (npy(np.array([{}], dtype=object)), "holds object"),
        (gzip.compress(b"1 : 0\n", mtime=0)[:-6], "gzip"),
        (b"PK\x03\x04rest", "save the sheet as CSV"),
    ],
)
def test_a_mistake_is_named_with_its_place(content, message):
    with pytest.raises(InputError) as raised:
        parse_filtration(content)
    assert re.search(message, for_command(raised.value.message))


def test_explicit_options_repair_and_report(tmp_path):
    noisy = table(MATRIX).replace("2.25,1.75,0", "2.2500001,1.75,0")
    assert parse_filtration(noisy, symmetrize="min") == METRIC
    assert parse_filtration(table(MATRIX), input_format="point-cloud") == hcb.rips_from_points(MATRIX)
    assert parse_filtration("1,500 : 0\n", input_format="text", add_faces=True).vertices == (1, 500)
    assert parse_filtration("1 : 1,500\n", decimal="point").values == (1500,)
    assert parse_filtration("č : 0\n".encode("cp1250"), encoding="cp1250").vertices == ("č",)
    heights = write(tmp_path, "heights.csv", "height\n5\n6\n7\n4\n")
    for choice in ("z", str(heights)):
        assert parse_filtration(MESH.format(*[""] * 4), vertex_values=choice).value([0, 2]) == 7
    path = write(tmp_path, "late.txt", "2 : 1.000000001\n1 2 : 1\n")
    out = run("barcode", path, "--add-faces", "--repair-order").out
    assert "added 1 face" in out and "[1 2] moved from 1 to 1.000000001" in out


def test_infinite_distances_repeated_points_and_accents():
    assert (0, 2) not in parse_filtration("0,1,inf\n1,0,1\ninf,1,0\n")
    assert hcb.harmonic_barcode(parse_filtration("2,3\n2,3\n2,3\n")).triples() == [(0, 0, math.inf)]
    assert parse_filtration("Zoë : 0\nb : 0\nZoe\u0308 b : 1\n").count(1) == 1
    named = parse_filtration("source,target,weight\na,b,1\nb,c,2\n")
    assert named == parse_filtration(",a,b,c\na,,1,inf\nb,,,2\nc,,,\n") and named.value(["b", "c"]) == 2
    assert parse_filtration(",Zoë,Bo Li\nZoë,0,2\nBo Li,2,0\n").value(["Zoë", "Bo Li"]) == 2


@pytest.mark.parametrize(
    ("name", "format", "points"),
    [
        ("gudhi/full_square_distance_matrix.csv", "distance", 7),
        ("gudhi/lower_triangular_distance_matrix.csv", "lower-distance", 5),
        ("gudhi/alphacomplexdoc.off", "point-cloud", 7),
        ("gudhi/Klein_bottle_complex.fsc", "fsc", None),
        ("ripser/random16.lower_distance_matrix", "lower-distance", 16),
        ("ripser/sphere_3_192.lower_distance_matrix", "lower-distance", 192),
        ("ph-roadmap/senate104.txt", "distance", 103),
    ],
)
def test_public_files(name, format, points):
    reading = hcb.read_input(shared(f"data/{name}"), max_degree=0)
    assert (reading.format, reading.points) == (format, points)


def test_public_files_that_hold_the_same_thing():
    forms = [
        hcb.read_filtration(shared(f"data/ripser/projective_plane.{e}"))
        for e in ("csv", "dipha", "lower_distance_matrix")
    ]
    assert forms[0] == forms[1] == forms[2]
    assert [str(bar) for bar in as_claimed(shared("data/gudhi/first.pers")).bars] == [
        "[2.7, 3.7)",
        "[9.6, 14.)",
        "[34.2, 34.974)",
        "[3., inf)",
    ]
    assert len(as_claimed(shared("data/gudhi/second.pers")).bars) == 3


AWKWARD = ["<b>", "a_1%", "7", "two words", 'q"#:', "", "line\nbreak", "e\u0301", "\\", -3]


@pytest.mark.parametrize(
    "f", [*mixed(7), CLOUD, hcb.lower_star([AWKWARD[:3], AWKWARD[3:]], dict.fromkeys(AWKWARD, "1/3"))]
)
def test_filtrations_and_barcodes_load_back_unchanged(f, tmp_path):
    for name in ("f.txt", "f.json", "f.json.gz"):
        hcb.write_filtration(f, tmp_path / name)
        assert hcb.read_filtration(tmp_path / name) == f
    bars = hcb.harmonic_barcode(f)
    hcb.write_barcode(bars, tmp_path / "b.json", representatives=True)
    loaded = hcb.read_barcode(tmp_path / "b.json")
    assert loaded == bars and loaded.methods == bars.methods
    assert [bar.representative for bar in loaded] == [bar.representative for bar in bars]


def test_version_1_files_open(tmp_path):
    """Spelt out, so that a change of format cannot change the expectation with it."""
    bar = {"dim": 1, "birth": "1/2", "death": "sqrt(2)", "representative": [[[1, 2], "1" + "0" * 20_000]]}
    path = write(tmp_path, "b.json", json.dumps({"format": "exacthcb-barcode", "version": 1, "bars": [bar]}))
    assert hcb.read_barcode(path).triples() == [(1, F(1, 2), hcb.sqrt(2))]
    assert hcb.read_barcode(path)[0].representative[1, 2] == 10**20_000
    saved = (
        '{"format": "exacthcb-filtration", "version": 1, "max_degree": 0, "simplices": [[["a"], "1/3"]], '
        '"coordinates": [["a", ["1", "2"]]]}'
    )
    f = parse_filtration(saved)
    assert (list(f), f.max_degree, f.coordinates) == ([(("a",), F(1, 3))], 0, {"a": [1, 2]})


@pytest.mark.parametrize(
    ("content", "limit", "size"),
    [
        ("1 : 0\n2 : 0\n3 : 0\n", "max_simplices", 3),
        (table(POINTS), "max_simplices", 15),
        ("1 : 0\n2 : 0\n1 2 : 0\n", "max_dimension", 1),
        ("1 : 0.12345\n", "max_digits", 6),
        ("1 : 1e-40\n", "max_exponent", 40),
        ("[[[1], 0]]", "max_nesting", 3),
        (gzip.compress(b"1 : 0" + b" " * 995, mtime=0), "max_bytes", 1000),
    ],
)
def test_each_limit_at_its_edge(content, limit, size):
    assert len(parse_filtration(content, limits=hcb.Limits(**{limit: size})))
    with pytest.raises(LimitError, match=f"Limits.{limit}"):
        parse_filtration(content, limits=hcb.Limits(**{limit: size - 1}))


def test_a_long_table_is_refused_before_it_is_parsed():
    """The faulty cell of the matrix is never reached. Long lists of other kinds are not taken for points."""
    few = hcb.Limits(max_simplices=500_000)
    for content in (("0," * 1199 + "x\n") * 1200, npy(np.full((2000, 2), 0.5)), "0.5,1\n" * 2000):
        with pytest.raises(LimitError, match="`threshold`"):
            parse_filtration(content, limits=few)
    path = [(i, i + 1, 0.5) for i in range(2000)]
    assert parse_filtration("i,j,d\n" + table(path)).count(1) == 2000
    assert parse_filtration("1.5\n" * 1035, input_format="upper-distance", max_degree=0).count(0) == 46
    assert len(parse_filtration("cell,when\n" + table((i, 0) for i in range(2000)) + "0 1,3\n")) == 2001
    assert parse_filtration("vertices,value\n1;2,3\n", add_faces=True).value([1, 2]) == 3
    assert parse_filtration('"#a" : 0\n').vertices == ("#a",)


def mutated(rng, data):
    words = b', ; " - 1e999999999 nan inf # : [ ] { 0 a /0 null'
    pieces = [b"", b" ", b"\n", b"\xff", b"9" * 30, *words.split()]
    for _ in range(rng.randint(1, 3)):
        i = rng.randrange(len(data) + 1)
        data = (
            data[:i]
            + rng.choice([*pieces, data[i // 2 : i], rng.randbytes(1)])
            + data[i + rng.choice((0, 1, 1, 4, 999)) :]
        )
    return data


@pytest.mark.slow
@pytest.mark.parametrize("sample", TABLES | OTHERS | BINARY)
def test_mutated_input_gives_a_result_or_our_own_error(sample):
    rng, content = random.Random(sample), (TABLES | OTHERS | BINARY)[sample][0]
    refused = 0
    for _ in range(400):
        data = mutated(rng, content if isinstance(content, bytes) else content.encode())
        options = rng.choice(
            [
                {},
                {},
                {"add_faces": True, "repair_order": True},
                {"header": True},
                {"row_labels": True},
                {"input_format": rng.choice(list(hcb.formats.options.FORMATS))},
            ]
        )
        try:
            parse_filtration(data, limits=hcb.Limits(max_simplices=5000), **options)
        except InputError as error:
            refused += 1
            assert str(error).startswith("the text"), data
    assert refused


@pytest.mark.slow
@pytest.mark.parametrize("format", ["json", "csv", "pers", "ripser", "saved filtration"])
def test_mutated_saved_files_and_bars(format, tmp_path):
    rng, refused = random.Random(format), 0
    if format == "ripser":
        content = "value range: [1,2]\npersistence intervals in dim 0:\n [0,1.5)\n [0, )\n"
    elif format == "saved filtration":
        content = run("convert", "--example", "triangle", "--json").out
    else:
        content = run(
            "barcode",
            "--example",
            "triangle",
            "--format",
            format,
            *["--representatives"] * (format == "json"),
        ).out
    for _ in range(300):
        path = write(tmp_path, "bars", mutated(rng, content.encode()))
        for read in (
            hcb.read_barcode,
            hcb.read_filtration,
            lambda p: str(hcb.validate.check(hcb.example("triangle"), p)),
        ):
            try:
                read(path)
            except InputError:
                refused += 1
    assert 0 < refused < 900


@pytest.mark.parametrize("f", mixed(7))
def test_the_fast_path_reads_what_the_general_reader_does(f, monkeypatch):
    rng = random.Random(len(f))
    lines = hcb.filtration_text(with_decimal_values(f, F(1, rng.choice((8, 10**25))), -1)).splitlines()
    content = "# shuffled\n" + "\n\n".join(rng.sample(lines, len(lines))) + "\n900 : 1.5e-3\n"
    fast = read_plain(content, None, hcb.Limits())
    assert fast == parse_filtration(content) and hcb.harmonic_barcode(fast) == hcb.harmonic_barcode(
        parse_filtration(content)
    )

    def outcome(data):
        try:
            return parse_filtration(data, input_format="text")
        except InputError as error:
            return str(error)

    variants = [mutated(rng, content.encode()) for _ in range(100)] + [
        content + lines[-1],
        content + "900 900 : 9",
        content + "900 0 : -9",
    ]
    expected = list(map(outcome, variants))
    monkeypatch.setattr(text, "_LARGE", 0)
    assert list(map(outcome, variants)) == expected

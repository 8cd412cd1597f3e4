"""Random meshes, written by each format's own library across its options, are read back or refused."""

import io
from fractions import Fraction
from itertools import product

import meshio
import numpy as np
import pytest
import trimesh
from plyfile import PlyData, PlyElement
from stored import assert_every_cut_is_refused, cuts_that_are_read, read, reading, refusal

import exacthcb as hcb
from exacthcb.topology.cells import Polygon

COUNT = 14
TYPES = ["i1", "u1", "i2", "u2", "i4", "u4", "f4", "f8"]


def random_mesh(seed, dtype="f4", sizes=(3, 3, 4, 5)):
    """Points, values and faces. The numbers have so few digits that any text holds them exactly."""
    rng, dtype = np.random.default_rng(seed), np.dtype(dtype)
    points = rng.permutation(3 * COUNT).reshape(COUNT, 3) / 8 - 2
    if dtype.kind == "f":
        values = rng.integers(-99, 99, COUNT) / 4
    else:
        values = rng.integers(np.iinfo(dtype).min, np.iinfo(dtype).max, COUNT, dtype, endpoint=True)
    faces = [rng.permutation(COUNT)[:size].tolist() for size in sizes]
    return points, values.astype(dtype), faces


def lower_star(faces, values):
    return hcb.lower_star([face if len(face) < 4 else Polygon.through(face)[0] for face in faces], values)


def as_ply(seed, dtype, text, order):
    """Properties and elements are shuffled, and there are lists and elements that mean nothing."""
    rng, (points, values, faces) = np.random.default_rng(seed), random_mesh(seed, dtype)

    def element(name, columns, **options):
        keys = rng.permutation(list(columns)).tolist()
        rows = np.empty(len(columns[keys[0]][1]), [(key, columns[key][0]) for key in keys])
        for key in keys:
            for i, cell in enumerate(columns[key][1]):
                rows[key][i] = cell
        return PlyElement.describe(rows, name, **options)

    axes = {axis: ("f4", points[:, k]) for k, axis in enumerate("xyz")}
    corners = str(rng.choice(["vertex_indices", "vertex_index"]))
    vertex = axes | {"q": (dtype, values), "nx": ("f4", [np.nan] * COUNT)}
    if order != ">":  # beside a list, plyfile forgets to swap the bytes of other properties
        vertex["near"] = ("O", [[1, 2]] * COUNT)
    face = {corners: ("O", faces), "red": ("u1", [200] * 4), "texcoord": ("O", [[0.5] * 6] * 4)}
    lists = {
        "len_types": {corners: str(rng.choice(TYPES[:6]))},
        "val_types": {corners: str(rng.choice(TYPES[:6])), "texcoord": "f4"},
    }
    elements = [
        element("vertex", vertex),
        element("face", face, **lists),
        element("edge", {"vertex1": ("i4", [0]), "vertex2": ("i4", [13])}),
        element("camera", {"view_px": ("f4", [1.5])}),
    ]
    stream = io.BytesIO()
    PlyData([elements[k] for k in rng.permutation(4)], text, order, ["end_header, later"]).write(stream)
    return stream.getvalue(), points, values, [*faces, [0, 13]]


@pytest.mark.parametrize(("text", "order"), [(True, "="), (False, "<"), (False, ">")])
def test_ply_follows_its_header(text, order):
    for seed, dtype in enumerate(3 * TYPES):
        data, points, values, faces = as_ply(seed, dtype, text, order)
        assert read(data, "a", vertex_values="q") == lower_star(faces, values)
        assert read(data, "a", vertex_values="y") == lower_star(faces, points[:, 1])
        assert read(data, "a", input_format="point-cloud") == hcb.rips_from_points(points)
    if not text:
        assert_every_cut_is_refused(data, "a.ply", vertex_values="q")
        assert "more than" in refusal(data + b"\1", "a.ply", vertex_values="q")


def test_text_that_is_cut_is_refused_unless_only_its_last_number_could_be():
    for seed in range(4):
        data, *_ = as_ply(seed, "f4", True, "=")
        whole = read(data, "a.ply", vertex_values="q")
        for length, cut in cuts_that_are_read(data, "a.ply", vertex_values="q").items():
            assert len(data[length:].split()) <= 1
            assert cut.filtration == whole or any("cut short" in doubt for doubt in cut.doubts)


@pytest.mark.parametrize(
    ("name", "options"),
    [("ply", {}), ("ply", {"encoding": "ascii"}), ("stl", {}), ("stl_ascii", {}), ("obj", {}), ("off", {})],
)
def test_what_trimesh_writes(name, options):
    points, _, faces = random_mesh(1, sizes=[3] * 20)
    faces[-1] = [2, 3, 12]
    mesh = trimesh.Trimesh(points, faces, face_colors=None, vertex_colors=[9, 200, 7, 255], process=False)
    data = mesh.export(file_type=name, **options)
    data, path = data if isinstance(data, bytes) else data.encode(), f"a.{name[:3]}"
    found = read(data, path, vertex_values="z")
    number = {place: points.tolist().index(list(place)) for place in found.coordinates.values()}
    renamed = [([number[found.coordinates[v]] for v in simplex], value) for simplex, value in found]
    assert hcb.Filtration(renamed) == lower_star(faces, points[:, 2])
    if name in ("ply", "stl"):
        assert_every_cut_is_refused(data, path, vertex_values="z")
    elif name == "stl_ascii":
        assert all(
            b"endsolid" in data[:length] for length in cuts_that_are_read(data, path, vertex_values="z")
        )


@pytest.mark.parametrize(
    ("name", "options"),
    [
        *(("vtk", {"binary": b, "fmt_version": v}) for b, v in product((False, True), ("4.2", "5.1"))),
        *(("vtu", {"binary": True, "compression": c}) for c in (None, "zlib", "lzma")),
        ("vtu", {"binary": False}),
    ],
)
def test_what_meshio_writes(name, options, tmp_path):
    points, values, faces = random_mesh(2, "i4", sizes=(2, 3, 4, 5, 4))
    cells = zip(("line", "triangle", "quad", "polygon", "tetra"), ([face] for face in faces), strict=True)
    getattr(meshio, name).write(tmp_path / "a", meshio.Mesh(points, list(cells), {"q": values}), **options)
    expected = [*(f if len(f) < 4 else Polygon.through(f)[0] for f in faces[:-1]), faces[-1]]
    assert hcb.read_filtration(tmp_path / "a", vertex_values="q") == hcb.lower_star(expected, values)


def test_decimals_in_text_are_exact():
    points = "0 0 0.1\n1 0 0.1\n0 1 0.1\n"
    facet = "".join(f"vertex {line}\n" for line in points.splitlines())
    texts = [
        f"# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\n"
        f"POINTS 3 float\n{points}POLYGONS 1 4\n3 0 1 2\n",
        f"solid a\nfacet normal 0 0 1\nouter loop\n{facet}endloop\nendfacet\nendsolid\n",
        '<VTKFile type="PolyData"><PolyData><Piece NumberOfPoints="3"><Points><DataArray type="Float32">'
        f"{points}</DataArray></Points></Piece></PolyData></VTKFile>",
    ]
    for text in texts:
        assert list(read(text, "a", vertex_values="z").values) == [Fraction(1, 10)]


@pytest.mark.parametrize(
    ("corners", "cell"),
    [
        ("1 2 3 3", (0, 1, 2)),
        ("1 2 3 1", (0, 1, 2)),
        ("1 2 4 2 3", (0, 1, 2)),
        ("4 1 2 3 1", (0, 1, 2)),
        ("1 2 1 3", None),
        ("2 2 2", None),
    ],
)
def test_repeated_corners_and_collapsed_faces_are_dropped_with_a_note(corners, cell):
    found = reading(f"v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 0\nl 1 4\nf {corners}\n", "a.obj", vertex_values="z")
    assert found.filtration == hcb.lower_star([(0, 3), *filter(None, [cell])], [0] * 4)
    assert ("repeated corners" if cell else "collapsed") in found.doubts[0]


def test_a_cube_with_seams_has_six_components_until_its_vertices_are_merged(tmp_path):
    square = [(0, 0), (1, 0), (1, 1), (0, 1)]
    corners = [(*p[:axis], side, *p[axis:]) for axis in range(3) for side in (0, 1) for p in square]
    text = "".join(f"v {x} {y} {z}\n" for x, y, z in corners)
    text += "".join(f"f {k + 1} {k + 2} {k + 3} {k + 4}\n" for k in range(0, 24, 4))

    def endless(found):
        return [bar.dim for bar in hcb.persistence_barcode(found.filtration) if bar.death_simplex is None]

    apart, merged = (reading(text, "a.obj", vertex_values="z", merge_vertices=flag) for flag in (False, True))
    assert endless(apart) == [0] * 6 and "16 vertices" in apart.doubts[0]
    assert endless(merged) == [0, 2] and not merged.doubts
    np.save(tmp_path / "q.npy", np.arange(24))
    assert "cannot be merged" in refusal(
        text, "a.obj", vertex_values=str(tmp_path / "q.npy"), merge_vertices=True
    )

"""What VTK itself writes is read back, and what this package writes for ParaView is too."""

from itertools import combinations, product

import meshio
import numpy as np
import pytest
from formats.test_mesh_files import TYPES, lower_star, random_mesh
from helpers import run
from stored import assert_every_cut_is_refused, cuts_that_are_read, read, reading, refusal

import exacthcb as hcb
from exacthcb import teaching


@pytest.fixture(scope="module")
def vtk():
    """Its few modules that read and write, which load far quicker than the whole."""
    names = ("vtkCommonCore", "vtkCommonDataModel", "vtkIOLegacy", "vtkIOXML", "util.numpy_support")
    modules = [pytest.importorskip(f"vtkmodules.{name}") for name in names]
    return {key: value for module in modules for key, value in vars(module).items()}


def with_fields(vtk, dataset, values):
    """Beside the values, it has a field of each kind that must be passed over."""

    def array(name, numbers):
        made = vtk["numpy_to_vtk"](numbers, deep=True)
        made.SetName(name)
        return made

    fields, count = dataset.GetPointData(), len(values)
    fields.SetNormals(normals := array("n", np.ones((count, 3), "f4")))
    normals.SetComponentName(2, "third")
    fields.SetTCoords(array("uv", np.ones((count, 2), "f4")))
    (fields.SetScalars if values.dtype.kind == "f" else fields.AddArray)(array("the q", values))
    dataset.GetCellData().SetScalars(array("colour", np.ones((dataset.GetNumberOfCells(), 3), "u1")))
    dataset.GetFieldData().AddArray(array("time", np.ones(1)))
    words, bits = vtk["vtkStringArray"](), vtk["vtkBitArray"]()
    for k in range(count):
        words.InsertNextValue("a b" * (k * 9 % 31))
        bits.InsertNextValue(k % 2)
    for name, other in (("words", words), ("bits", bits)):
        other.SetName(name)
        fields.AddArray(other)
    return dataset


def vtk_mesh(vtk, is_surface, dtype):
    points, values, faces = random_mesh(3, dtype, sizes=(2, 3, 4, 5))
    dataset, places = vtk["vtkPolyData" if is_surface else "vtkUnstructuredGrid"](), vtk["vtkPoints"]()
    places.SetData(vtk["numpy_to_vtk"](points, deep=True))
    dataset.SetPoints(places)
    dataset.Allocate(4)
    for kind, face in zip((3, 5, 9, 7), faces, strict=True):
        dataset.InsertNextCell(kind, len(face), face)
    return with_fields(vtk, dataset, values), lower_star(faces, values)


def written(writer, dataset, path, **settings):
    for key, value in settings.items():
        getattr(writer, f"Set{key}")(value)
    writer.SetInputData(dataset)
    writer.SetFileName(str(path))
    assert writer.Write()
    return path.read_bytes()


@pytest.mark.parametrize(("is_surface", "is_binary", "version"), list(product((0, 1), (0, 1), (42, 51))))
def test_legacy_vtk(vtk, is_surface, is_binary, version, tmp_path):
    for dtype in (*TYPES, "i8", "u8"):
        dataset, expected = vtk_mesh(vtk, is_surface, dtype)
        writer = vtk["vtkPolyDataWriter" if is_surface else "vtkUnstructuredGridWriter"]()
        data = written(writer, dataset, tmp_path / "a", FileType=1 + is_binary, FileVersion=version)
        assert read(data, "a", vertex_values="the q") == expected, dtype
    assert "3 numbers at each vertex" in refusal(data, "a.vtk", vertex_values="n")
    for cut in cuts_that_are_read(data, "a.vtk", vertex_values="the q").values():
        assert cut.filtration == expected or any("cut short" in doubt for doubt in cut.doubts)


@pytest.mark.parametrize("is_surface", [False, True])
@pytest.mark.parametrize(("mode", "is_encoded"), [(0, 1), (1, 1), (2, 1), (2, 0)])
def test_vtk_in_xml(vtk, is_surface, mode, is_encoded, tmp_path):
    for k, (compressor, order, header) in enumerate(product(range(4), (0, 1), (32, 64))):
        dataset, expected = vtk_mesh(vtk, is_surface, (*TYPES, "i8", "u8")[k % 10])
        writer = vtk["vtkXMLPolyDataWriter" if is_surface else "vtkXMLUnstructuredGridWriter"]()
        settings = {"CompressorType": compressor, "ByteOrder": order, "HeaderType": header, "BlockSize": 56}
        data = written(
            writer, dataset, tmp_path / "a", DataMode=mode, EncodeAppendedData=is_encoded, **settings
        )
        assert read(data, "a", vertex_values="the q") == expected, settings
    assert_every_cut_is_refused(data, "a.vtu", vertex_values="the q")


GRID = "# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_GRID"
GRIDS = ("ImageData", "RectilinearGrid", "StructuredGrid")
WAYS = [{"FileType": 1}, {"FileType": 2}, *({"DataMode": mode, "BlockSize": 64} for mode in range(3))]


def grid_of(vtk, kind, sizes):
    """Its extent starts at (2, 0, -1). Returns it with the z of each point."""
    grid, lows = vtk[f"vtk{kind}"](), (2, 0, -1)
    grid.SetExtent(*(end for low, size in zip(lows, sizes, strict=True) for end in (low, low + size - 1)))
    axes = [np.arange(low, low + size) / 2 + 1 for low, size in zip(lows, sizes, strict=True)]
    z, y, x = np.meshgrid(*axes[::-1], indexing="ij")
    if kind == "ImageData":
        grid.SetSpacing(0.5, 0.5, 0.5)
        grid.SetOrigin(1, 1, 1)
    elif kind == "RectilinearGrid":
        for name, axis in zip("XYZ", axes, strict=True):
            getattr(grid, f"Set{name}Coordinates")(vtk["numpy_to_vtk"](axis, deep=True))
    else:
        grid.SetPoints(points := vtk["vtkPoints"]())
        points.SetData(vtk["numpy_to_vtk"](np.c_[x.ravel(), y.ravel(), z.ravel()], deep=True))
    return grid, z


def add(vtk, fields, name, numbers):
    array = vtk["numpy_to_vtk"](numbers.ravel(), deep=True)
    array.SetName(name)
    fields.AddArray(array)


def saved(vtk, grid, way, path):
    if "FileType" in way:
        return written(vtk["vtkDataSetWriter"](), grid, path, **way)
    return written(vtk[f"vtkXML{grid.GetClassName()[3:]}Writer"](), grid, path, **way)


@pytest.mark.parametrize("kind", GRIDS)
@pytest.mark.parametrize("sizes", [(5, 4, 3), (5, 4, 1), (1, 4, 5), (6, 1, 1)])
def test_a_grid_is_an_image(vtk, kind, sizes, tmp_path):
    rng, shape = np.random.default_rng(sizes), [size for size in sizes[::-1] if size > 1]
    for way, dtype in zip(WAYS, rng.choice(TYPES, 5), strict=True):
        grid, z = grid_of(vtk, kind, sizes)
        on_points, on_cells = (rng.integers(0, 99, np.subtract(shape, k)).astype(dtype) for k in (0, 1))
        add(vtk, grid.GetPointData(), "p", on_points)
        add(vtk, grid.GetCellData(), "c", on_cells)
        data = saved(vtk, grid, way, tmp_path / "a")
        assert read(data, "a", vertex_values="p") == hcb.from_image(on_points, "vertices")
        assert read(data, "a", vertex_values="c") == hcb.from_image(on_cells, "top")
        assert read(data, "a", vertex_values="z") == hcb.from_image(z.reshape(shape), "vertices")
        part = on_points[1:][(slice(None, None, 2),) * len(shape)]
        assert read(data, "a", vertex_values="p", crop="1:", step=2, pixels="top") == hcb.from_image(part)
        assert read(data, "a", input_format="point-cloud", threshold=0).count(0) == np.prod(sizes)
        as_mesh = read(data, "a", vertex_values="p", merge_vertices=True)
        assert bars(as_mesh) == bars(hcb.from_image(on_points, "vertices"))
        assert "--vertex-values" in refusal(data, "a.vtk")


def bars(filtration):
    return hcb.harmonic_barcode(filtration).triples()


@pytest.mark.parametrize("kind", GRIDS)
def test_a_grid_in_pieces(vtk, kind, tmp_path):
    """Two files with adjacent extents are joined into one."""
    values, texts = np.random.default_rng(0).integers(0, 99, (3, 4, 5)), []
    for low, high in ((0, 2), (1, 3)):
        grid = grid_of(vtk, kind, (5, 4, 2))[0]
        grid.SetExtent(2, 6, 0, 3, low, high - 1)
        add(vtk, grid.GetPointData(), "p", values[low:high])
        texts.append(saved(vtk, grid, {"DataMode": 0}, tmp_path / "a").decode())
    piece = texts[1][texts[1].index("<Piece") : texts[1].index("</Piece>")]
    data = texts[0].replace("</Piece>", f"</Piece>{piece}</Piece>")
    assert read(data, "a") == hcb.from_image(values, "vertices")
    assert "gap" in refusal(data.replace('"2 6 0 3 1 2"', '"2 6 0 3 3 4"'), "a.vti")


@pytest.mark.parametrize("way", WAYS)
def test_what_a_grid_hides_never_enters(vtk, way, tmp_path):
    values, grid = np.arange(20.0).reshape(4, 5), grid_of(vtk, "StructuredGrid", (5, 4, 1))[0]
    add(vtk, grid.GetPointData(), "p", values)
    add(vtk, grid.GetCellData(), "c", values[:3, :4])
    grid.BlankPoint(7)
    data = saved(vtk, grid, way, tmp_path / "a")
    assert read(data, "a", vertex_values="p") == hcb.from_image(
        np.where(values == 7, np.inf, values), "vertices"
    )
    cells = np.where(np.isin(values, [1, 2, 6, 7]), np.inf, values)[:3, :4]
    assert read(data, "a", vertex_values="c") == hcb.from_image(cells)
    grid.BlankCell(11)
    data, cells[2, 3] = saved(vtk, grid, way, tmp_path / "a"), np.inf
    assert read(data, "a", vertex_values="c") == hcb.from_image(cells)
    assert "hides cells" in refusal(data, "a.vts", vertex_values="p")


def test_what_a_mesh_hides_never_enters(vtk, tmp_path):
    (dataset, _), (_, values, faces) = vtk_mesh(vtk, False, "f8"), random_mesh(3, "f8", sizes=(2, 3, 4, 5))
    add(vtk, dataset.GetPointData(), "vtkGhostType", np.uint8(2 * (np.arange(14) == faces[1][0])))
    add(vtk, dataset.GetCellData(), "vtkGhostType", np.uint8([0, 0, 0, 32]))
    data = saved(vtk, dataset, {"DataMode": 1}, tmp_path / "a")
    values[faces[1][0]] = np.inf
    assert read(data, "a", vertex_values="the q") == lower_star(faces[:3], values)
    assert read(data, "a", input_format="point-cloud", threshold=0).count(0) == 13


@pytest.mark.parametrize("way", WAYS[:2])
def test_bytes_that_vtk_saves_as_colours(vtk, way, tmp_path):
    values, grid = np.arange(256, dtype=np.uint8).reshape(16, 16), grid_of(vtk, "ImageData", (16, 16, 1))[0]
    grid.GetPointData().SetScalars(vtk["numpy_to_vtk"](values.ravel(), deep=True))
    data = saved(vtk, grid, way, tmp_path / "a")
    assert b"COLOR_SCALARS" in data and read(data, "a") == hcb.from_image(values, "vertices")


def test_a_legacy_file_may_break_its_lines_anywhere():
    words = "DATASET POLYDATA POINTS 3 float 0 0 1 1 0 2 0 1 3 POLYGONS 1 4 3 0 1 2 POINT_DATA 3 "
    words += "SCALARS h int 1 LOOKUP_TABLE default 7 8 9 "
    for blank in (" ", "\n", "\r\n\t"):
        data = "# vtk DataFile Version 3.0\nx\nASCII\n" + words.replace(" ", blank)
        assert read(data, "a", vertex_values="last") == hcb.lower_star([(0, 1, 2)], [7, 8, 9])


def test_a_grid_that_closes_up_gets_a_note_whose_advice_works():
    ring = [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 0)]
    points = "".join(f"{x} {y} {z}\n" for z in (0, 1) for x, y in ring)
    data = f"{GRID} DIMENSIONS 5 2 1 POINTS 10 int\n{points}"
    assert "merge_vertices=True" in reading(data, "a", vertex_values="z").doubts[0]
    assert hcb.betti_number(read(data, "a", vertex_values="z", merge_vertices=True), 1) == 1


def solid(seed):
    """All tetrahedra on seven points in space."""
    rng = np.random.default_rng(seed)
    points = dict(enumerate(rng.integers(0, 1000, (7, 3)).tolist()))
    return hcb.lower_star(combinations(range(7), 4), rng.permutation(7), coordinates=points if seed else None)


def hexahedra():
    points = "".join(f"{x} {y} {-z}\n" for z in range(3) for y in range(3) for x in range(3))
    data = f"{GRID} DIMENSIONS 3 3 3 POINTS 27 int\n{points}"
    data += "POINT_DATA 27 SCALARS h int LOOKUP_TABLE default " + "".join(
        f"{k * 11 % 27} " for k in range(27)
    )
    return read(data, "a", merge_vertices=True, vertex_values="h")


BOOK = hcb.example("book")
VOLUME = np.random.default_rng(0).integers(0, 50, (3, 3, 4))
WRITTEN = {
    "tetrahedra": lambda: solid(1),
    "tetrahedra with no coordinates": lambda: solid(0),
    "hexahedra": hexahedra,
    "a volume": lambda: hcb.from_image(VOLUME),
    "an image with a hole": lambda: hcb.from_image(np.where(VOLUME[0] % 5, VOLUME[0], np.inf), "vertices"),
    "weights": lambda: hcb.Filtration(
        BOOK, weights={edge: 1 + k / 4 for k, edge in enumerate(BOOK.simplices(1))}
    ),
    "polygons": lambda: lower_star(random_mesh(0)[2], random_mesh(0)[1]),
}


@pytest.mark.parametrize("name", WRITTEN)
def test_a_file_for_paraview_reads_back_and_its_solids_are_upright(vtk, name, tmp_path):
    sizes = pytest.importorskip("vtkmodules.vtkFiltersVerdict").vtkMeshQuality
    f, path = WRITTEN[name](), tmp_path / "a.vtu"
    teaching.write_vtu(f, hcb.harmonic_barcode(f).longest(1), path)
    back = hcb.read_filtration(path)
    assert len(back) == len(f) and bars(back) == bars(f)
    reader = vtk["vtkXMLUnstructuredGridReader"]()
    reader.SetFileName(str(path))
    reader.Update()
    grid = reader.GetOutput()
    solids = [k for k in range(len(f)) if grid.GetCell(k).GetCellDimension() == 3]
    volume = {10: sizes.TetVolume, 12: sizes.HexVolume}
    assert len(solids) == f.count(3) and all(volume[grid.GetCellType(k)](grid.GetCell(k)) > 0 for k in solids)


def test_a_cycle_of_tetrahedra_is_a_cycle_by_the_corners_in_the_file(tmp_path):
    f, path = solid(2), tmp_path / "a.vtu"
    teaching.write_vtu(f, [hcb.harmonic_barcode(f, 3)[-1]], path)
    mesh = meshio.read(path)
    terms = zip(mesh.cells[-1].data.tolist(), mesh.cell_data["bar_1"][-1], strict=True)
    chain = hcb.Chain((corners, x) for corners, x in terms if x)
    assert len(chain) > 4 and all(abs(x) < 1e-12 for _, x in hcb.boundary(chain))


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("0,0\n3,4\n1,7\n9,9\n5,-2.5\n", ["--input-format", "point-cloud"]),
        ("1,2\n4,3\n", ["--input-format", "image", "--periodic", "0,1"]),
        (
            "exacthcb-filtration version 2\ncell(0, 0) : 0\ncell(0, 1) : 0\n"
            "cell(1, 0) = cell(0, 1) - cell(0, 0) : 1\n",
            [],
        ),
    ],
)
def test_a_drawing_that_is_not_the_whole_complex_reads_back_with_a_note(text, flags, tmp_path):
    (tmp_path / "a").write_text(text)
    assert run("barcode", tmp_path / "a", *flags, "-o", tmp_path / "a.vtu").status == 0
    done = run("barcode", tmp_path / "a.vtu")
    assert done.status == 0 and "written as a drawing" in done.out

"""Cycles on real data: what is drawn, that it does not depend on the numbering, and the file for ParaView."""

import random

import gudhi
import meshio
import numpy as np
import pytest
from helpers import run, torus_obj, write
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import exacthcb as hcb
from exacthcb import teaching
from exacthcb.barcodes import representatives
from exacthcb.teaching.scenes.camera import camera_for, close_box
from exacthcb.teaching.scenes.geometry import Geometry
from exacthcb.teaching.scenes.marks import marks_of
from exacthcb.teaching.scenes.streams import winding

TORUS = hcb.parse_filtration(torus_obj(), vertex_values="y")


def picture(f, cycle, **options):
    canvas = FigureCanvasAgg(Figure((5, 4), dpi=80, layout="constrained"))
    teaching.plot_representative(f, cycle, canvas.figure.subplots(), **options)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())[..., :3].astype(int)


def crater(size, at):
    heights = np.zeros((size, size), int)
    heights[at] = 9
    return hcb.from_image(heights)


def alpha(count, dimension):
    points = np.random.default_rng(3).random((count, dimension))
    tree = gudhi.AlphaComplex(points=points).create_simplex_tree()
    return hcb.Filtration(hcb.from_gudhi(tree), coordinates=dict(enumerate(points)))


def test_the_winding_number_of_a_square():
    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    ends, grid = np.stack([corners, np.roll(corners, -1, axis=0)], axis=1), np.array([-0.5, 0.5, 1.5])
    assert winding(ends, np.full(4, 3.0), grid, grid).tolist() == [[0, 0, 0], [0, 3, 0], [0, 0, 0]]


@pytest.mark.parametrize("sign", [1, -1])
def test_lines_of_flow_run_the_way_of_the_cycle(sign):
    """Rows run down the page, so the boundary of a pixel goes down, right, up and left: anticlockwise."""
    f = crater(15, (7, 7))
    cycle = hcb.harmonic_cycle(f, hcb.boundary("cube(7..8, 7..8)"), at=0) * sign
    marks = marks_of(Geometry(f), cycle, 0)
    turning = np.cross(marks.arrows[:, 0] - [7.5, -7.5, 0], marks.arrows[:, 1])[:, 2]
    assert len(marks.lines) > 5 and len(turning) > 10 and (sign * turning > 0).all()


def test_on_a_surface_arrows_follow_a_uniform_flow():
    f = hcb.from_image(np.zeros((6, 6)), periodic=True)
    downwards = hcb.Chain({cell: 1 for cell in f.simplices(1) if isinstance(cell.axes[0], tuple)})
    marks = marks_of(Geometry(f), downwards, 0)
    directions = marks.arrows[:, 1] / np.linalg.norm(marks.arrows[:, 1], axis=1, keepdims=True)
    assert np.allclose(marks.shades, 1) and len(directions) and np.allclose(directions, [0, -1, 0])


def renumbered(f, chain):
    new = dict(zip(f.vertices, random.Random(0).sample(f.vertices, f.count(0)), strict=True))
    entries = [([new[v] for v in simplex], value) for simplex, value in f]
    places = {new[v]: point for v, point in f.coordinates.items()}
    other = hcb.Filtration(entries, coordinates=places, max_degree=f.max_degree)
    return other, hcb.Chain([([new[v] for v in simplex], x) for simplex, x in chain])


CLOUD = hcb.rips_from_points(np.random.default_rng(0).random((50, 3)), 0.45)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("f", "dim"),
    [(TORUS, 1), (TORUS, 2), (alpha(90, 2), 1), (alpha(40, 3), 1), (alpha(40, 3), 2), (CLOUD, 1)],
)
def test_renumbering_the_vertices_does_not_change_the_picture(f, dim):
    (bar,) = hcb.basu_cox_barcode(f, dim).longest(1)
    first = picture(f, bar.representative, at=bar.birth)
    assert abs(first - picture(*renumbered(f, bar.representative), at=bar.birth)).mean() < 0.03
    reversed_ = abs(first - picture(f, -bar.representative, at=bar.birth)).mean()
    assert reversed_ > 0.06 if dim == 1 else reversed_ == 0


@pytest.mark.parametrize("f", [hcb.from_image(np.arange(64).reshape(8, 8)), TORUS])
def test_what_has_not_entered_is_faded(f):
    brightness = [
        picture(f, hcb.Chain(), at=at).mean() for at in (f.values[1], f.values[len(f.values) // 2], None)
    ]
    assert brightness[0] - 1 > brightness[1] > brightness[2] + 1


def test_the_view_is_framed_on_a_small_cycle_with_the_whole_beside_it():
    f, geometry = crater(80, (20, 60)), Geometry(crater(80, (20, 60)))
    ax = teaching.plot_representative(f, hcb.basu_cox_barcode(f, 1)[0], Figure().subplots())
    (left, right), (low, high) = ax.get_xlim(), ax.get_ylim()
    assert left < 60.5 < right < left + 48 and low < -20.5 < high and np.ptp(ax.child_axes[0].get_xlim()) > 80
    assert close_box(geometry, marks_of(geometry, hcb.Chain(), 0), np.eye(3)) is None


@pytest.mark.parametrize("axis", "xyz")
@pytest.mark.parametrize("view", [None, (-30, 20)])
def test_a_mesh_stands_upright(axis, view):
    f = hcb.parse_filtration(torus_obj(), vertex_values=axis)
    geometry, level = Geometry(f), f.level(None)
    marks = marks_of(geometry, hcb.harmonic_barcode(f, 1).longest(1)[0].representative, level)
    right, up, _ = camera_for(geometry, marks, level, view)
    assert abs(right["xyz".index(axis)]) < 1e-9 and up["xyz".index(axis)] > 0.6


@pytest.mark.slow
def test_a_plot_of_real_data_needs_no_exact_cycle(monkeypatch, tmp_path):
    monkeypatch.setattr(representatives, "shortest_cycle", None)
    mesh = [write(tmp_path, "torus.obj", torus_obj()), "--vertex-values", "y", "-o", tmp_path / "a.svg"]
    for flags in ([], ["--what", "representative"], ["--view", "-30,20"]):
        done = run("plot", *mesh, *flags)
        number = done.err.split("for --bar: ")[1].split()[0]
        assert done.status == 0 and f"in degree 1 (- -bar {number})" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize("kind", ["harmonic", "basu-cox"])
def test_the_table_gives_the_number_that_the_plot_takes(kind, tmp_path):
    flags = ["--example", "book", "--kind", kind]
    for row in run("barcode", *flags, "--longest", 2).out.splitlines()[5:]:
        dim, birth, death, *_, number = row.replace("inf", "∞").split()
        run("plot", *flags, "--bar", number, "-o", tmp_path / "a.svg")
        assert f"bar [{birth}, {death}) in degree {dim}" in (tmp_path / "a.svg").read_text()
        assert run("barcode", *flags, "--bar", number).out.split()[-len(row.split()) :] == row.split()
    assert "no such bar as 99" in run("barcode", *flags, "--bar", 99).err


def test_a_diagram_overlays_two_kinds(tmp_path):
    book = hcb.example("book")
    ax = teaching.plot_diagram(
        [hcb.persistence_barcode(book, 1), hcb.harmonic_barcode(book, 1)], Figure().subplots()
    )
    assert [points.get_offsets()[0].tolist() for points in ax.collections] == [[9, 19], [9, 16]]
    flags = ["--what", "diagram", "--kind", "ordinary", "--kind", "harmonic", "-o", tmp_path / "a.png"]
    assert run("plot", "--example", "book", *flags).status == 0


def odd_inputs():
    rng = np.random.default_rng(0)
    yield hcb.from_image([3, 1, 4, 1, 5])
    yield hcb.from_image([[7]], "vertices")
    yield hcb.from_image(rng.integers(0, 9, (3, 3, 3)), periodic=True)
    yield hcb.from_image(rng.integers(0, 9, (2, 2, 2, 2)), "vertices")
    yield hcb.from_image(np.where(rng.random((7, 7)) < 0.2, np.inf, rng.random((7, 7))))
    yield hcb.rips_from_points(rng.random((35, 5)))
    yield hcb.rips_from_points([[0, 0]] * 32, max_degree=0)
    yield hcb.rips_from_distances(abs(np.subtract.outer(*[rng.integers(0, 99, 40)] * 2)))
    yield hcb.Filtration(TORUS, weights={edge: 1 + i % 5 for i, edge in enumerate(TORUS.simplices(1))})
    yield hcb.lower_star([(i, (i + 1) % 1600) for i in range(1600)], [0] * 1600)
    yield hcb.from_boundary_matrices(
        [np.eye(40) - np.roll(np.eye(40), 1, axis=0)], [[0] * 40, list(range(40))]
    )


@pytest.mark.slow
@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("f", list(odd_inputs()))
def test_every_degree_of_odd_inputs_is_drawn(f, tmp_path):
    bars = hcb.harmonic_barcode(f).longest(1)
    assert all(picture(f, bar).std() > 1 for bar in bars)
    assert "no drawing" not in teaching.explain(f).render("html")
    teaching.write_vtu(f, bars, tmp_path / "a.vtu")
    assert len(meshio.read(tmp_path / "a.vtu").cell_data) == 2 + bool(f.weights) + len(bars)


@pytest.mark.parametrize("f", [TORUS, crater(5, (1, 2)), hcb.from_image(np.pad([[[9]]], 1))])
def test_the_file_for_paraview_holds_oriented_cycles(f, tmp_path):
    """By the file's own corners, the boundary of each field must vanish."""
    bars = hcb.harmonic_barcode(f, range(1, 3)).longest(2)
    teaching.write_vtu(f, bars, tmp_path / "a.vtu")
    mesh = meshio.read(tmp_path / "a.vtu")
    cells = [corners for block in mesh.cells for corners in block.data.tolist()]
    fields = {name: np.concatenate(blocks) for name, blocks in mesh.cell_data.items()}
    assert len(cells) == len(f) and len(bars) and sorted(fields["value"]) == [float(value) for _, value in f]
    for number, bar in enumerate(bars, 1):
        field, terms = fields[f"bar_{number}"], []
        assert np.allclose(
            field[fields["dimension"] == bar.dim],
            [float(bar.representative[c]) for c in f.simplices(bar.dim)],
        )
        for corners, x in zip(cells, field, strict=True):
            if x and len(corners) == 2:
                terms += [([corners[1]], x), ([corners[0]], -x)]
            elif x:
                terms += [(side, x) for side in zip(corners, corners[1:] + corners[:1], strict=True)]
        assert all(abs(x) < 1e-12 * abs(field).max() for _, x in hcb.Chain(terms))
        assert mesh.field_data[f"bar_{number}_degree_birth_death_error"][:2].tolist() == [
            bar.dim,
            float(bar.birth),
        ]


def test_the_command_writes_for_paraview(tmp_path):
    book, path = ["barcode", "--example", "book", "--dim", 1], tmp_path / "a.vtu"
    assert run(*book, "--bar", 4, "--bar", 2, "-o", path).status == 0
    assert list(meshio.read(path).cell_data) == ["value", "dimension", "bar_2", "bar_4"]
    assert "--longest" in run(*book, "--max-bytes", 100, "-o", path).err
    assert "needs -o" in run(*book, "--format", "vtu").err

"""Computations by hand, exercise sheets, and following a hole in a plot."""

import re
import subprocess
from fractions import Fraction

import numpy as np
import pytest
from helpers import AWKWARD, mixed, run, tool
from matplotlib.figure import Figure
from PIL import Image

import exacthcb as hcb
from exacthcb import teaching
from exacthcb.sampling import generators
from exacthcb.teaching.content.by_hand import reduction, variants
from exacthcb.teaching.content.document import Equation, TableBlock
from exacthcb.teaching.rendering.formulas import as_text

BOOK = hcb.example("book")


def small():
    found = [*mixed(30), *map(generators.weighted, range(4)), *map(generators.cubical, range(3)), AWKWARD]
    found += [hcb.Filtration(), hcb.from_boundary_matrices([[[0]], [[2]]], [[0], [1], [5]])]
    return [(f, dim) for f in found for dim in f.degrees() or [0] if max(map(f.count, range(6))) <= 40]


def numbers(row):
    return np.array([Fraction(as_text(entry).strip("*").replace("·", "0")) for entry in row[1:]])


def test_each_line_of_the_reduction_follows_from_those_before():
    """As a student would check it, from the printed tables alone."""
    checked = 0
    for f, dim in small():
        tables = [
            b
            for b in teaching.explain(f, dim, method="reduction").blocks
            if isinstance(b, TableBlock) and b.numeric
        ]
        lines = {as_text(row[0]): numbers(row) for table in tables[:1] for row in table.rows}
        for start, *steps in (table.rows for table in tables[1:]):
            line = lines[as_text(start[0])]
            for step in steps:
                sign, size, other = re.fullmatch(r"([-+])([\d/]*) ?line (.*)", as_text(step[0])).groups()
                line = line + Fraction(sign + (size or "1")) * lines[other]
                assert (line == numbers(step)).all()
                checked += 1
            lines[as_text(start[0])] = line
    assert checked > 200


def test_the_cycles_of_the_reduction_have_the_spans_of_the_bars():
    for f, dim in small():
        blocks = teaching.explain(f, dim, method="reduction").blocks
        spans = [hcb.span(f, block.chain) for block in blocks if isinstance(block, Equation)]
        assert sorted(filter(None, spans)) == hcb.harmonic_barcode(f, dim).intervals()


def test_the_sweep_by_hand():
    """Two triangles share [1 3]. With b = ∂[1 2 3] and c = [1 4] - [1 2] - [2 3] - [3 4], ⟨c, b⟩ is -2."""
    order = [(1, 2), (2, 3), (1, 3), (1, 2, 3), (3, 4), (1, 4), (1, 3, 4)]
    f = hcb.Filtration([*(([v], 0) for v in range(1, 5)), *((s, t) for t, s in enumerate(order, 1))])
    said = str(teaching.explain(f, method="sweep"))
    assert "⟨c, b1⟩ = -2 and ⟨b1, b1⟩ = 3" in said
    assert "x2 = c + 2/3 b1 = -1/3 [1 2] - 2/3 [1 3] + [1 4] - 1/3 [2 3] - [3 4]" in said
    assert "⟨x2, ∂[1 3 4]⟩ = -8/3" in said
    for f, dim in small():
        said = " ".join(str(teaching.explain(f, dim, method="sweep")).split())
        assert len(re.findall(r"It dies, and its bar is \[", said)) == sum(
            bar.death_simplex is not None for bar in hcb.harmonic_barcode(f, dim)
        )


def test_a_wrong_computation_by_hand_is_stopped(monkeypatch):
    monkeypatch.setattr(reduction.WorkedLine, "pivot", property(lambda line: max(line.final, default=None)))
    with pytest.raises(hcb.SelfCheckError):
        teaching.explain(BOOK, method="reduction")


@pytest.mark.parametrize("flags", [["--method", "reduction"], ["--method", "sweep"], ["--questions"]])
def test_the_book_fits_on_three_pages(flags, tmp_path):
    assert run("explain", "--example", "book", *flags, "-o", tmp_path / "a.tex").status == 0
    for source in tmp_path.glob("*.tex"):
        command = [tool("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", source.name]
        log = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True, text=True).stdout
        assert int(re.search(r"\((\d+) pages?", log)[1]) <= 3


def test_a_sheet_has_its_picture_and_no_answer(tmp_path):
    done = run("explain", "--example", "book", "--questions", "-o", tmp_path / "sheet.html")
    sheet, solutions = ((tmp_path / name).read_text() for name in ("sheet.html", "sheet-solutions.html"))
    assert "sheet-solutions.html" in done.err and "<svg" in sheet
    assert "<script" not in sheet and "Solution" not in sheet and "Solution" in solutions
    questions, answers = map(str, teaching.exercise_sheet(BOOK))
    assert "[15, 19)" not in questions and "[9, 16), [11, 18), [13, 17), [15, 19)" in answers
    assert "h = [1 2] - 2/3 [1 3] - 1/3 [1 6] + [2 3] + 1/3 [3 6]" in answers


@pytest.mark.slow
def test_any_small_filtration_has_a_sheet():
    for f, dim in small():
        questions, solutions = teaching.exercise_sheet(f, dim)
        assert str(questions).count("\nQuestion ") == str(solutions).count("\nSolution.") >= 2
        assert ("<svg" in questions.render("html")) == bool(f)


def test_each_seed_gives_another_filtration_of_the_same_difficulty():
    found = [variants.variant(BOOK, 1, seed) for seed in range(12)]
    assert len({BOOK, *found}) == 13 and found[3] == teaching.exercise_sheet(BOOK, seed=3)[0].filtration
    assert {variants.difficulty(f, 1) for f in found} == {
        (14, 2, 4, False)
    }  # as counted on the book's tables


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--method", "sweep", "--steps", "2"], "--steps does not go with --method"),
        (["--solutions", "x.txt"], "needs --questions"),
        (["--kind", "first-attempt"], "use the kind ordinary"),
    ],
)
def test_flags_that_do_not_go_together(flags, cause):
    assert cause in run("explain", "--example", "book", *flags).err


def test_what_is_too_large_or_too_rigid_is_refused():
    large = hcb.from_image(np.arange(400).reshape(20, 20))
    for make in (teaching.exercise_sheet, teaching.lab_page, lambda f: teaching.explain(f, method="sweep")):
        with pytest.raises(hcb.LimitError, match="smaller"):
            make(large)
    with pytest.raises(hcb.InputError, match="no other order"):
        teaching.exercise_sheet(hcb.Filtration([([0], 0)]), seed=1)


def labels(ax):
    return sorted(text.get_text() for text in ax.texts if text.get_color() == "#0072B2")


def test_a_plot_follows_a_hole_and_says_if_it_is_outside_its_span():
    def drawn(cycle, at):
        return teaching.plot_representative(BOOK, cycle, Figure().subplots(), at=at)

    for kind in (hcb.persistence_barcode, hcb.basu_cox_barcode):
        ax = drawn(kind(BOOK, 1)[0], 16)
        assert labels(ax) == ["1", "1", "1/3", "1/3", "2/3"] and "\n" not in ax.get_title()
        assert [text.get_text() for text in ax.get_legend().get_texts()] == [
            "born with [1 3]",
            "ended by [1 2 3]",
        ]
        assert "this is its cycle at 18" in drawn(kind(BOOK, 1)[0], 25).get_title()
    assert "is not alive at that time" in drawn(hcb.harmonic_barcode(BOOK, 1)[0], 16).get_title()
    assert "only during [9, 16)" in drawn(hcb.boundary([1, 2, 3]), 16).get_title()
    assert drawn(hcb.boundary([1, 2, 3]), 15).get_title() == ""


@pytest.mark.slow
def test_short_harmonic_bars_get_a_remark_and_the_overview_has_the_two_cells(tmp_path):
    x, y = np.indices((40, 40))
    hill = 200 * np.exp(-((x - 20) ** 2 + (y - 20) ** 2) / 90) + np.random.default_rng(0).integers(
        0, 9, (40, 40)
    )
    Image.fromarray(hill.astype("uint8")).save(tmp_path / "hill.png")
    flags = ["plot", tmp_path / "hill.png", "--what", "representative", "-o", tmp_path / "a.svg"]
    assert "--kind basu-cox" in run(*flags).err
    assert "basu-cox" not in run(*flags, "--kind", "ordinary", "--at", 150).err
    assert "basu-cox" not in run("plot", "--example", "book", "--what", "representative", *flags[-2:]).err
    f = hcb.from_image(np.random.default_rng(0).integers(0, 99, (50, 50)))
    bar = hcb.persistence_barcode(f, 1)[200]
    ax = teaching.plot_representative(f, bar, Figure().subplots())
    for own in (ax, ax.child_axes[0]):
        assert [line.get_marker() for line in own.lines if line.get_marker() != "None"] == ["o", "X"]


def test_a_bar_has_one_number_whatever_the_degrees_and_the_time(tmp_path):
    def title(*flags):
        run("plot", "--example", "book", *flags, "-o", tmp_path / "a.svg")
        return re.search(
            r"bar (\[.*?\)) in degree 1.* \(- -bar ([\d:]+)\)", (tmp_path / "a.svg").read_text()
        ).groups()

    assert "z3       [13, 17)" in str(teaching.explain(BOOK))
    assert title("--bar", "1:3") == title("--bar", 9) == ("[13, 17)", "1:3")
    assert title("--dim", 1, "--bar", 3) == title("--dim", 1, "--bar", 3, "--at", 16) == ("[13, 17)", "3")
    assert "no such bar as 5" in run("barcode", "--example", "book", "--bar", "1:5").err

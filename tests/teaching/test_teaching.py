"""Explanations in four formats, the HTML page in a browser, and the plots."""

import os
import subprocess
import sys
from fractions import Fraction as F

import pytest
from helpers import AWKWARD, CASES, mixed, run, spawn, tool
from matplotlib.figure import Figure
from matplotlib.image import imread

import exacthcb as hcb
from exacthcb import teaching
from exacthcb.sampling import generators
from exacthcb.teaching.content import document, kernel
from exacthcb.teaching.content.proofs import PROOFS, box_lemma, greedy, proof, uniqueness
from exacthcb.teaching.explanation import FORMATS
from exacthcb.teaching.pictures.layout import layout
from exacthcb.verify.claims import Refuted

BOOK = hcb.example("book")


def words_of(explanation):
    return " ".join(str(explanation).split())


def test_the_steps_of_a_triangle():
    text = words_of(teaching.explain(hcb.example("triangle")))
    assert "[1 2] 2 -1 1 [2 3] -1 2 1 [1 3] 1 1 2" in text and "[3, 4) 1 0 0 0 1" in text
    assert "⟨z1, ∂[1 2 3]⟩ = -3 ≠ 0" in text


def test_a_large_input_gets_a_summary_or_a_range():
    arguments = ["explain", CASES / "square-70.csv", "--threshold", 370000]
    summary, chosen = run(*arguments).out, run(*arguments, "--steps", "150:152").out
    assert "--steps" in summary and "Step 1" not in summary and len(summary) < 4000
    assert chosen.count("\nStep ") == 3 and "too large to show" in chosen and len(chosen) < 30_000


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ("uniqueness", "(7, 7, 4, 4) for the adapted basis"),
        ("greedy-invariant", "[13, 17)"),
        ("box-lemma", "[4, 8)"),
        ("stability", "distance is 1, equal to the bound"),
        ("first-attempt-unstable", "are 5 apart"),
    ],
)
def test_the_proofs_on_the_papers_examples(claim, words):
    example = {
        "uniqueness": "book",
        "greedy-invariant": "book",
        "box-lemma": "swap-left",
        "stability": "swap-left",
    }
    given = ["--example", example[claim]] if claim in example else []
    text = words_of(run("explain", "--claim", claim, *given).out)
    assert words in text and "Definition" in text and "Step 4" in text


def doubled(f, cycle):
    return hcb.Span(*(2 * end for end in hcb.span(f, cycle)))


@pytest.mark.parametrize(
    ("claim", "lie"),
    [
        ("uniqueness", (proof, "harmonic_barcode", lambda f, dim, limits: hcb.persistence_barcode(f, dim))),
        ("uniqueness", (uniqueness, "span", doubled)),
        ("greedy-invariant", (greedy, "surviving_cycles", lambda f, dim, s, t: hcb.cycles(f, dim, s))),
        ("box-lemma", (box_lemma, "span", doubled)),
        ("stability", (proof, "sup_distance", lambda f, g: F(1, 2))),
    ],
)
def test_no_step_is_shown_that_its_instance_contradicts(claim, lie, monkeypatch):
    monkeypatch.setattr(*lie)
    with pytest.raises(Refuted, match="it is false that"):
        teaching.explain_claim(claim)


def test_a_name_means_one_cycle_on_every_page():
    z3 = "z3 = 1/2 [1 2] + 1/2 [1 4] - [1 5] + 1/2 [2 3] - 1/2 [3 4] + [3 5]"
    pages = [
        teaching.explain(BOOK),
        *(teaching.explain_claim(c, BOOK) for c in ("uniqueness", "greedy-invariant")),
    ]
    assert [z3 in words_of(page) for page in pages] == [True] * 3


def test_mathematics_is_typeset_as_mathematics():
    explanation = teaching.explain_claim("uniqueness")
    latex = explanation.render("latex")
    assert all(rf"\begin{{{part}}}" in latex for part in ("theorem", "proof", "tikzpicture"))
    assert (
        "$z_3" in latex
        and "$z_3" in explanation.render("markdown")
        and "<msub>" in explanation.render("html")
    )


@pytest.mark.parametrize(
    "f",
    [
        hcb.Filtration(),
        hcb.Filtration([([0], 0)]),
        generators.heavy_ties(1),
        hcb.rips_from_points(generators.points(1)),
    ],
)
def test_everything_renders_on_odd_inputs(f):
    for explanation in [
        teaching.explain(f),
        teaching.explain(f, 0),
        *(teaching.explain_claim(c, f) for c in PROOFS if c != "first-attempt-unstable"),
    ]:
        assert all(len(explanation.render(format)) > 100 for format in FORMATS)


def test_labels_stay_text_in_markdown_and_notebooks():
    explanation = teaching.explain(AWKWARD)
    markdown = explanation.render("markdown")
    assert (
        "<b>" not in markdown
        and "&lt;b&gt;" in markdown
        and r"a\_1%" in markdown
        and r"\$x^2\$\|" in markdown
    )
    for thing in (
        explanation,
        AWKWARD,
        hcb.harmonic_barcode(AWKWARD),
        hcb.laplacian(AWKWARD, 1),
        hcb.cycles(AWKWARD, 1),
    ):
        assert "<b>" not in thing._repr_html_() and "&lt;b&gt;" in thing._repr_html_()


@pytest.mark.slow
@pytest.mark.parametrize("claim", [None, *PROOFS])
def test_the_latex_compiles(claim, tmp_path):
    explanation = (
        teaching.explain_claim(claim, None if "first" in claim else AWKWARD)
        if claim
        else teaching.explain(AWKWARD, title="a_b%.txt")
    )
    source = explanation.render("latex")
    (tmp_path / "e.tex").write_text(source)
    command = [tool("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "e.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    assert "Overfull \\hbox" not in done.stdout
    assert source.count("U+") == source.upper().count("U+732B")


def test_barcode_plots_show_the_bars():
    axes = Figure().subplots(1, 3)
    assert teaching.plot_barcodes(BOOK, axes=axes) == list(axes)
    drawn = [[(a[0], b[0]) for a, b in ax.collections[-1].get_segments()] for ax in axes]
    assert drawn[0] == [(9, 19), (11, 18), (13, 17), (15, 16)] and len(drawn[1]) == 10
    assert drawn[2] == [(9, 16), (11, 18), (13, 17), (15, 19)]
    assert axes[2].get_xticklabels()[-1].get_text() == "∞" and axes[0].get_xlim() == axes[2].get_xlim()
    diagram = teaching.plot_diagram(hcb.harmonic_barcode(BOOK, 1), Figure().subplots())
    assert diagram.collections[0].get_offsets().tolist() == [list(pair) for pair in drawn[2]]
    matching = teaching.plot_matching(
        hcb.bottleneck_matching([(0, 8), (3, 4)], [(1, 8)]), Figure().subplots()
    )
    assert [c.get_segments()[0].tolist() for c in matching.collections[-2:]] == [
        [[3, 4], [3.5, 3.5]],
        [[0, 8], [1, 8]],
    ]


def test_a_cycle_is_drawn_with_direction_and_weight():
    ax = teaching.plot_representative(
        hcb.example("triangle"), hcb.Chain({(1, 2): F(-1, 2), (2, 3): 1}), Figure().subplots()
    )
    arrows = [(note.xyann, note.xy) for note in ax.texts if note.arrow_patch]
    assert arrows[0][1][0] < arrows[0][0][0] and arrows[1][1][1] > arrows[1][0][1]
    assert ax.lines[0].get_linewidth() < ax.lines[1].get_linewidth() and "1/2" in [
        note.get_text() for note in ax.texts
    ]
    assert len(set(layout(AWKWARD).values())) == 6


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        [],
        ["--what", "diagram"],
        ["--against", "book"],
        ["--what", "representative"],
        ["--kind", "basu-cox", "--at", 12],
    ],
)
def test_the_plot_command(options, tmp_path):
    hcb.write_filtration(AWKWARD, tmp_path / "f.txt")
    for extension, mark in (("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")):
        assert run("plot", tmp_path / "f.txt", *options, "-o", tmp_path / f"p.{extension}").status == 0
        assert (tmp_path / f"p.{extension}").read_bytes().startswith(mark)
    assert imread(tmp_path / "p.png").std() > 0.02


def test_plotting_without_matplotlib_gives_the_command(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    assert 'pip install ".[plot]"' in run("plot", "--example", "book", "-o", tmp_path / "p.png").err


@pytest.mark.slow
def test_proofs_keep_their_text_without_docstrings():
    done = spawn("explain", "--claim", "stability", env={**os.environ, "PYTHONOPTIMIZE": "2"})
    assert done.out == run("explain", "--claim", "stability").out and "triangle inequality" in done.out


def test_the_default_instances_show_the_point():
    greedy_page = " ".join(str(teaching.explain_claim("greedy-invariant")).split())
    assert "[2, 9), [2, 7) [2, 4), [2, 4)" in greedy_page
    assert "At λ = 3/4, the simplices [2 3], [3 4] change partners" in " ".join(
        str(teaching.explain_claim("stability")).split()
    )
    assert teaching.explain_claim("first-attempt-unstable").barcode.kind == "subordinate"


def test_the_worked_kernel_is_the_harmonic_space():
    for f in mixed(20):
        for time in f.values[::3]:
            space = hcb.harmonic_space(f, 1, time)
            if space.dim:
                blocks = kernel.kernel_worked(hcb.laplacian(f, 1, time))
                found = [block[1] for block in blocks if isinstance(block, document.Equation)]
                assert len(found) == space.dim and hcb.ChainSpace.spanned_by(found) == space


def test_the_histogram_counts_every_finite_bar(tmp_path):
    """The ordinary lengths are 10, 7, 4 and 1, and the harmonic ones 7, 7, 4 and 4."""
    ax = teaching.plot_lengths([hcb.persistence_barcode(BOOK, 1), hcb.harmonic_barcode(BOOK, 1)])
    heights = [[bar.get_height() for bar in series if bar.get_height()] for series in ax.containers]
    assert heights == [[1, 1, 1, 1], [2, 2]] and ax.get_xscale() == "log"
    assert (
        "1 endless" in teaching.plot_lengths(hcb.harmonic_barcode(BOOK, 0)).get_legend().texts[0].get_text()
    )
    for dim in (1, 2):
        assert (
            run(
                "plot", "--example", "book", "--what", "lengths", "--dim", dim, "-o", tmp_path / "a.png"
            ).status
            == 0
        )

"""The lab in Chromium: its arithmetic against the package, and then its controls."""

import json
import re
from fractions import Fraction
from random import Random

import pytest
from helpers import AWKWARD, LABELS, ROOT, mixed, run, write

import exacthcb as hcb
from exacthcb.algebra.values import parse_value
from exacthcb.sampling import generators
from exacthcb.sampling.coincidences import outlived_cycles
from exacthcb.teaching import lab_page
from exacthcb.topology.simplex import name
from exacthcb.validate import corpus

BARCODES = """([text, dims, kind]) => {
    const filtration = readFiltration(text), { cells } = filtration;
    return dims.flatMap((dim) => {
        const pairs = (kind === "harmonic" ? harmonicPairs : ordinaryPairs)(cells, dim);
        const bars = kind === "attempt" ? firstAttemptBars(cells, dim) : barsOf(cells, pairs);
        return bars.map((bar) => [dim, String(bar.from), String(bar.to ?? "inf")]);
    });
}"""
CYCLES = """([text, dim]) => {
    const { cells } = readFiltration(text), pairs = harmonicPairs(cells, dim);
    const named = ([place, x]) => [cells[place].name, String(x)];
    return barsOf(cells, pairs).map((bar) => [...shortestCycle(cells, pairs, bar)].map(named));
}"""
DISTANCES = """([texts, dim]) => {
    const sides = texts.map(readFiltration);
    const bars = sides.map(({ cells }) => barsOf(cells, harmonicPairs(cells, dim)));
    return [largestChange(...sides), bottleneckDistance(...bars)].map((value) => String(value ?? "inf"));
}"""
KINDS = {
    "harmonic": hcb.harmonic_barcode,
    "ordinary": hcb.persistence_barcode,
    "attempt": hcb.subordinate_barcode,
}


@pytest.fixture
def lab(page, tmp_path):
    assert run("lab", "-o", tmp_path / "lab.html").status == 0
    page.goto((tmp_path / "lab.html").as_uri())
    return page


def in_the_lab(lab, f, kind):
    found = lab.evaluate(BARCODES, [hcb.filtration_text(f), list(f.degrees()), kind])
    return sorted((dim, parse_value(birth), parse_value(death)) for dim, birth, death in found)


def corpus_cases():
    for title, _, given in (*corpus.cases(), *corpus.cell_cases(), *corpus.large_cases()):
        yield title, given if isinstance(given, hcb.Filtration) else hcb.rips_from_points(given)


@pytest.mark.slow
def test_the_whole_corpus(lab):
    lab.evaluate("SCENE.most_cells = Infinity")
    for title, f in corpus_cases():
        for kind, barcode in KINDS.items():
            if kind != "attempt" or len(f) < 300:
                assert in_the_lab(lab, f, kind) == barcode(f).triples(), (title, kind)


def varied():
    yield from mixed(30)
    yield from map(generators.weighted, range(4))
    yield from map(generators.cubical, range(2))
    yield hcb.rips_from_points([(0, 0), (3, 1), (2, 4), (-1, 3), (5, 5), (1, 7)])
    yield hcb.from_boundary_matrices([[[0]], [[2]]], [[0], [1], [5]])
    yield hcb.parse_filtration(
        "v 0 0 0\nv 1 0 3\nv 1 1 1\nv 0 1 2\nv 2 2 4\nf 1 2 3 4\nl 2 5 4\n", vertex_values="z"
    )
    yield AWKWARD


def test_three_barcodes_the_cycles_and_the_text_are_those_of_the_package(lab):
    for f in varied():
        text = hcb.filtration_text(f)
        for kind, barcode in KINDS.items():
            assert in_the_lab(lab, f, kind) == barcode(f).triples()
        for dim in f.degrees():
            cycles = [{(name(s), x) for s, x in bar.representative} for bar in hcb.harmonic_barcode(f, dim)]
            assert [
                {(cell, Fraction(x)) for cell, x in cycle} for cycle in lab.evaluate(CYCLES, [text, dim])
            ] == cycles
        assert hcb.parse_filtration(lab.evaluate("text => spellFiltration(readFiltration(text))", text)) == f


def test_a_port_that_ignores_the_weights_is_caught(lab):
    f = outlived_cycles()
    assert in_the_lab(lab, f, "harmonic") == hcb.harmonic_barcode(f).triples()
    lab.evaluate("() => { readWeight = () => ONE; }")
    assert in_the_lab(lab, f, "harmonic") != hcb.harmonic_barcode(f).triples()


def test_the_distances_are_those_of_the_package(lab):
    for seed, f in enumerate(varied()):
        g = generators.nearby(seed, f, Random(seed).choice([1, 3]))
        for dim in f.degrees():
            found = lab.evaluate(DISTANCES, [[hcb.filtration_text(h) for h in (f, g)], dim])
            bars = [hcb.harmonic_barcode(h, dim) for h in (f, g)]
            assert list(map(parse_value, found)) == [hcb.sup_distance(f, g), hcb.bottleneck_distance(*bars)]


def test_roots_that_floats_cannot_tell_apart(lab):
    big = 10**40
    pairs = [
        ("sqrt(8)", "sqrt(2)+sqrt(2)"),
        (f"sqrt({big + 1})", str(10**20)),
        (f"sqrt({big - 1})+sqrt({big + 1})", "2e20"),
    ]
    compare = "pairs => pairs.map((pair) => Value.compare(...pair.map(Value.parse)))"
    assert lab.evaluate(compare, pairs) == [0, 1, -1]


def bars(lab, kind):
    rows = lab.locator(f"#{kind} .bar").evaluate_all(
        "a => a.map(b => [+b.style.getPropertyValue('--row'), b.textContent])"
    )
    return " ".join(text for _, text in sorted(rows))


def chip(lab, name):
    return lab.locator(f"#cells [data-name={json.dumps(name)}]")


def enter(lab, field, text):
    lab.fill(field, text)
    lab.press(field, "Enter")


def test_changing_adding_and_removing(lab):
    assert bars(lab, "harmonic") == "[9, 16) [11, 18) [13, 17) [15, 19)"
    assert bars(lab, "ordinary") == "[9, 19) [11, 18) [13, 17) [15, 16)"
    lab.select_option("#example", label="triangle")
    chip(lab, "[1 3]").click()
    lab.press("#slider", "ArrowRight")
    assert bars(lab, "harmonic") == "[3.05, 4)"
    enter(lab, "#value", "5")
    assert "[1 2 3]" in lab.text_content("#edit-message") and bars(lab, "harmonic") == ""
    lab.click("#undo")
    lab.click("#remove")
    assert "1 2 3" not in lab.input_value("#text")
    lab.click("text=Add a simplex")
    lab.fill("#new-value", "7/2")
    enter(lab, "#new", "3 1")
    assert bars(lab, "harmonic") == "[3.5, ∞)"
    lab.fill("#new-value", "1")
    enter(lab, "#new", "1 2 3")
    assert "before its face" in lab.text_content("#edit-message") and bars(lab, "harmonic") == "[3.5, ∞)"


def test_a_weight_changes_the_product(lab):
    lab.select_option("#example", label="triangle")
    lab.click("#harmonic .bar")
    assert "⟨z, ∂[1 2 3]⟩ = −3" in lab.text_content("#facts")
    enter(lab, "#weight", "1/2")
    assert "⟨z, ∂[1 2 3]⟩ = −4" in lab.text_content("#facts")


@pytest.mark.parametrize("page", ["touch"], indirect=True)
def test_a_finger_builds_a_chain(lab):
    lab.set_viewport_size({"width": 390, "height": 800})
    assert lab.evaluate("document.documentElement.scrollWidth") <= 390
    assert all(button.bounding_box()["height"] >= 44 for button in lab.locator("button:visible").all())
    lab.tap("text=Build a chain")
    edges = [lab.locator("polyline.target", has_text=name) for name in ("[1 2]", "[2 3]", "[1 3]")]
    for edge, fact in zip(edges, ("∂z = −[1] + [2]", "∂z = −[1] + [3]", "[9, 16)"), strict=True):
        box = edge.bounding_box()
        lab.touchscreen.tap(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        assert fact in lab.text_content("#facts")
    assert lab.input_value("#chain") == "[1 2] - [1 3] + [2 3]"
    assert "⟨z, ∂[1 3 6]⟩ = −1, at 16" in lab.text_content("#facts")


def test_a_keyboard_builds_a_chain(lab):
    lab.press("[value=edit]", "ArrowRight")
    chip(lab, "[6]").focus()
    for key in ("ArrowRight", "Enter", "ArrowRight", "Enter", "Enter"):
        lab.keyboard.press(key)
    assert lab.input_value("#chain") == "[1 2] - [2 3]"
    lab.keyboard.press("Enter")
    assert lab.input_value("#chain") == "[1 2]"
    lab.fill("#chain", "[2 1] + [3 2] + [1 3] + d[1 2 3] + 1/2 ∂[1 3 4]")
    assert "[11, 16)" in lab.text_content("#facts")
    for text, complaint in {
        "[1 2] + [9]": "not in the filtration",
        "[1] + [1 2]": "one dimension",
        "[1 2] [2 3]": "a term",
    }.items():
        lab.fill("#chain", text)
        assert complaint in lab.text_content("#chain-message") and not lab.text_content("#facts")


def test_stability_and_the_first_attempt(lab):
    lab.select_option("#example", label="swap, stretched")
    rows = [row.split("\t") for row in lab.locator("#distances tr").all_inner_texts()]
    assert [row[1].strip() for row in rows] == ["1", "1", "1", "5"]
    assert lab.locator(".beyond").get_attribute("id") == "distance-attempt"
    for _ in range(10):
        lab.click("#shake")
        assert "within" in lab.text_content("#distance-harmonic")
    enter(lab, "#weight", "2")
    assert "promises nothing" in lab.text_content("#compare-message")


def test_a_link_and_a_file_hold_the_state(lab, tmp_path):
    lab.click("#keep")
    enter(lab, "#value", "31/2")
    enter(lab, "#weight", "3")
    lab.click("#harmonic .bar >> nth=3")
    lab.click("#share")
    link, shown = (
        lab.input_value("#link"),
        lab.inner_text("#barcodes") + lab.inner_text("#facts") + lab.inner_text("#distances"),
    )
    with lab.expect_download() as download:
        lab.click("#save")
    saved = hcb.read_filtration(download.value.path())
    assert saved.value([1, 6]) == Fraction(31, 2) and saved.weights == {(1, 6): 3}
    lab.goto("about:blank")
    lab.goto(link)
    assert lab.inner_text("#barcodes") + lab.inner_text("#facts") + lab.inner_text("#distances") == shown
    lab.goto(link[: link.index("&places")])
    lab.wait_for_selector("#message:has-text('cannot be opened')")
    lab.set_input_files("#file", write(tmp_path, "bad.txt", "1 : 0\n1 2 : 3\n"))
    lab.wait_for_selector("#message:has-text('Line 2: [1 2] lacks its face [2]')")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1 2 : x", "is not a number"),
        ("1 2 : 1/0", "divides by zero"),
        ("1 2", "expected"),
        ("1 1 : 3", "repeated"),
        ("2 : 3", "listed twice"),
        ("1 3 : 3", "lacks its face [3]"),
        ("1 2 : 0", "before its face [2]"),
        ("1 2 : 3 : -1", "must be positive"),
        ('"a : 3', "expected"),
        ("1 2 : sqrt(-2)", "negative"),
    ],
)
def test_a_bad_line_gets_a_message(line, cause, lab):
    lab.fill("#text", f"1 : 0\n# a comment\n2 : 1\n{line}\n")
    assert lab.text_content("#text-message").startswith("Line 4: ") and cause in lab.text_content(
        "#text-message"
    )
    assert lab.text_content("#lines .faulty") == "4" and bars(lab, "harmonic").startswith("[9, 16)")


def test_labels_stay_text_and_an_empty_filtration_is_shown(page, tmp_path):
    page.goto(write(tmp_path, "lab.html", lab_page(AWKWARD)).as_uri())
    page.click("#harmonic .bar >> nth=3")
    assert page.locator("img, #cells b").count() == 0 and "[15, 19)" in page.text_content("#facts")
    assert sorted(page.locator(".label").all_text_contents()) == sorted(
        label[:12] for label in LABELS.values()
    )
    page.fill("#text", "")
    page.click("#keep")
    assert page.locator(".bar").count() == 0


def test_the_exercises_of_the_tutorial(lab):
    answers = [
        ("d[1 2 3]", "[1 2] + [2 3] + [3 4] + [4 1]"),
        ("[0, inf) [1, 5)", "[1, inf), [0, 5)"),
        ("4", "5"),
        ("sometimes", "never"),
    ]
    links = re.findall(
        r"lab\.html(#exercise=\d)", (ROOT / "docs/learn/tutorial.md").read_text(encoding="utf-8")
    )
    address = lab.url.partition("#")[0]
    for link, (wrong, right) in zip(links, answers, strict=True):
        lab.goto("about:blank")
        lab.goto(address + link)
        for answer, verdict in ((wrong, "Not yet."), (right, "Right.")):
            enter(lab, "#answer", answer)
            assert lab.text_content("#verdict").startswith(verdict)

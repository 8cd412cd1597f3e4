"""The HTML page, in a browser that is offline."""

import io
import itertools
import math

import numpy as np
import pytest
from helpers import AWKWARD, CASES, LABELS, run, tool, torus_obj, write
from PIL import Image

import exacthcb as hcb
from exacthcb import teaching
from exacthcb.teaching.rendering import field_data

RING = [
    (round(50 * math.cos(k * math.tau / 12)) + k % 3, round(50 * math.sin(k * math.tau / 12)))
    for k in range(12)
]


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    executable = tool("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield (launched := playwright.chromium.launch(executable_path=executable))
        launched.close()


@pytest.fixture
def page(browser):
    page, problems = browser.new_context(offline=True).new_page(), []
    page.on("pageerror", problems.append)
    page.on("request", lambda request: request.url.startswith("file:") or problems.append(request.url))
    yield page
    page.context.close()
    assert problems == []


def show(page, folder, filtration, **options):
    page.goto(write(folder, "page.html", teaching.explain(filtration, **options).render("html")).as_uri())


def pixels(page, selector):
    return np.asarray(Image.open(io.BytesIO(page.locator(selector).screenshot())).convert("RGB")).astype(int)


def test_the_slider_and_the_bars(page, tmp_path):
    run("explain", "--example", "book", "-o", tmp_path / "book.html")
    (tmp_path / "awkward.html").write_text(teaching.explain(AWKWARD).render("html"), encoding="utf-8")
    page.goto((tmp_path / "book.html").as_uri())

    def state():
        counts = (
            page.locator(s).count() for s in (".edge:not(.absent)", ".triangle:not(.absent)", ".bar.alive")
        )
        return page.text_content("#now"), *counts

    assert state() == ("t = 9", 3, 0, 1)
    page.locator(".bar").nth(2).click()
    assert state() == ("t = 13", 7, 0, 3) and "harmonic now" in page.text_content("#status")
    assert page.locator("#terms td").all_text_contents()[:2] == ["[1 2]", "1/2"]
    before = page.get_attribute("#cursor", "x1")
    for _ in range(4):
        page.keyboard.press("ArrowRight")
    assert state() == ("t = 17", 9, 2, 2) and "⟨z₃, ∂[1 3 5]⟩ = 2" in page.text_content("#status")
    assert float(page.get_attribute("#cursor", "x1")) > float(before) and page.text_content(
        "h2.current"
    ).endswith("17")
    assert page.locator("section[data-level]:visible").count() == 1
    page.focus("#time")
    page.keyboard.press("Home")
    assert state() == ("t = 1", 0, 0, 0) and not page.is_visible("#overlay")
    page.locator(".bar").nth(3).press("Enter")
    assert state()[0] == "t = 15"

    page.goto((tmp_path / "awkward.html").as_uri())
    assert page.locator("b, img").count() == 0 and page.locator(".label").all_text_contents() == list(
        LABELS.values()
    )

    run("explain", "--claim", "stability", "--example", "swap-left", "-o", tmp_path / "stability.html")
    page.goto((tmp_path / "stability.html").as_uri())
    assert page.locator("svg.complex").count() == 2 and page.locator(".band").count() == 3
    assert page.locator(".where").all_text_contents() == ["[4.5, 8)", "[4.5, 9)", "[7, 10)"]
    page.locator("#weight").press("End")
    assert page.locator(".where").all_text_contents() == ["[5, 8)", "[4, 9)", "[7, 10)"]

    page.set_viewport_size({"width": 390, "height": 800})
    for name in ("book", "awkward", "stability"):
        page.goto((tmp_path / f"{name}.html").as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 390


STRANDED_STOPS = """formulas => formulas.filter(formula => {
    const text = formula.nextSibling, stop = new Range();
    if (!text?.data?.startsWith(".") || !formula.checkVisibility()) return false;
    stop.setStart(text, 0);
    stop.setEnd(text, 1);
    return stop.getBoundingClientRect().right < formula.getBoundingClientRect().right;
}).length"""


def test_no_line_starts_with_the_full_stop_of_a_formula(page, tmp_path):
    show(page, tmp_path, hcb.example("book"))
    for width in range(300, 420, 6):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.locator("p math").evaluate_all(STRANDED_STOPS) == 0


def test_the_hole_of_a_ring_is_white_and_roots_have_decimals(page, tmp_path):
    show(page, tmp_path, hcb.rips_from_points(RING))
    for bar in range(3):
        page.locator(".bar").nth(bar).click()
        picture = pixels(page, "#complex")
        assert picture[len(picture) // 2, picture.shape[1] // 2].tolist() == [255, 255, 255]
        assert "sqrt(" in page.text_content("#status") and "≈ [" in page.text_content("#status")


@pytest.mark.parametrize(
    "f", [hcb.rips_from_points(RING), hcb.example("book"), hcb.from_image([[1, 5], [7, 2]])]
)
def test_labels_keep_apart(f, page, tmp_path):
    show(page, tmp_path, f, dim=int(f.is_simplicial))
    for bar in page.locator(".bar").all():
        bar.click()
        boxes = page.evaluate(
            "[...document.querySelectorAll('#complex text')].map((t) => t.getBoundingClientRect())"
        )
        assert len(boxes) >= f.count(0)
        for a, b in itertools.combinations(boxes, 2):
            assert (
                a["right"] <= b["left"]
                or b["right"] <= a["left"]
                or abs(a["top"] - b["top"]) > 0.9 * a["height"]
            )


def test_cubes_are_called_cells():
    crater = hcb.from_image([[1, 1, 1], [1, 9, 2], [1, 1, 1]])
    for explanation in (teaching.explain(crater), teaching.explain_claim("uniqueness", crater)):
        assert (
            "cell" in str(explanation)
            and "simplex" not in str(explanation)
            and "simplices" not in str(explanation)
        )


def real_data():
    rng = np.random.default_rng(0)
    yield hcb.from_image(rng.integers(0, 99, (20, 24))), 1
    yield hcb.parse_filtration(torus_obj(), vertex_values="y"), 1
    yield hcb.read_filtration(CASES / "square-70.csv"), 1
    yield hcb.from_image(rng.integers(0, 99, (5, 5, 5))), 2
    yield hcb.from_image(rng.integers(0, 99, (9, 9))), 0


@pytest.mark.parametrize(("f", "dim"), list(real_data()))
def test_on_real_data_a_click_shows_that_bars_cycle(f, dim, page, tmp_path):
    show(page, tmp_path, f, dim=dim)
    longest, pictures = hcb.harmonic_barcode(f, dim).longest(12), []
    assert page.locator(".bar").count() == len(longest) > 2
    for i in (0, len(longest) - 1):
        page.locator(".bar").nth(i).click()
        sizes = [abs(float(text)) for text in page.locator("#terms td").all_text_contents()[1::2]]
        assert sizes[0] == pytest.approx(float(max(abs(x) for _, x in longest[i].representative)), rel=1e-6)
        assert "harmonic now" in page.text_content("#status")
        pictures.append(pixels(page, "#field"))
        assert (np.ptp(pictures[-1], axis=2) > 60).sum() > 10  # the complex alone has no strong colour
    assert pictures[0].shape != pictures[1].shape or (pictures[0] != pictures[1]).any()
    page.locator("#time").press("Home")
    assert "not born" in page.text_content("#status") and np.ptp(pixels(page, "#field"), axis=2).max() < 60
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_mesh_can_be_turned_and_its_steps_follow_the_slider(page, tmp_path):
    show(page, tmp_path, hcb.parse_filtration(torus_obj(), vertex_values="y"), steps=(2, 3))
    assert page.text_content("h2.current").startswith("Step 3")
    before = pixels(page, "#field")
    page.locator("#field").hover()
    page.mouse.down()
    page.mouse.move(100, 100, steps=2)
    assert (pixels(page, "#field") != before).mean() > 0.01


def test_real_data_with_no_bar(page, tmp_path):
    show(page, tmp_path, hcb.from_image(np.zeros((8, 8))))
    assert "no bar" in page.text_content("#status") and pixels(page, "#field").min() < 200


def test_a_page_drops_bars_and_then_the_drawing_to_stay_small(monkeypatch):
    explanation = teaching.explain(next(real_data())[0])
    whole = explanation.render("html")
    monkeypatch.setattr(field_data, "MOST_BYTES", len(whole) // 2)
    assert 0 < explanation.render("html").count('"marks"') < whole.count('"marks"') == 12
    monkeypatch.setattr(field_data, "MOST_BYTES", 1000)
    assert "too large for a page" in explanation.render("html")

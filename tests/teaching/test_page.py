"""The HTML page, in a browser that is offline."""

import io
import itertools
import math
import unicodedata

import numpy as np
import pytest
from helpers import AWKWARD, CASES, LABELS, run, torus_obj, write
from PIL import Image

import exacthcb as hcb
from exacthcb import teaching
from exacthcb.teaching.rendering import field_data

RING = [
    (round(50 * math.cos(k * math.tau / 12)) + k % 3, round(50 * math.sin(k * math.tau / 12)))
    for k in range(12)
]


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
    whole, pictures = hcb.harmonic_barcode(f, dim), []
    longest = whole if len(whole) <= 30 else whole.longest(12)
    assert page.locator(".bar").count() == len(longest) > 2
    names = [
        label.split(",")[0] for label in page.locator(".bar").evaluate_all("a => a.map(b => b.ariaLabel)")
    ]
    table = page.locator(".list table").last.locator("td:first-child").all_text_contents()
    assert [unicodedata.normalize("NFKC", name) for name in names] == table
    for i in (0, len(longest) - 1):
        page.locator(".bar").nth(i).click()
        sizes = [abs(float(text)) for text in page.locator("#terms td").all_text_contents()[1::2]]
        assert sizes[0] == pytest.approx(float(max(abs(x) for _, x in longest[i].representative)), rel=1e-6)
        assert "harmonic now" in page.text_content("#status")
        pictures.append(pixels(page, "#field"))
        assert (np.ptp(pictures[-1], axis=2) > 60).sum() > 10  # the complex alone has no strong colour
    assert pictures[0].shape != pictures[1].shape or (pictures[0] != pictures[1]).any()
    page.locator("#time").press("Home")
    blue = pixels(page, "#field") @ [-1, -1, 2] > 280  # as the cycle is, and neither of the marked cells
    assert "not born" in page.text_content("#status") and not blue.any()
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


@pytest.mark.slow
def test_a_page_drops_bars_and_then_the_drawing_to_stay_small(monkeypatch):
    explanation = teaching.explain(next(real_data())[0])
    whole = explanation.render("html")
    monkeypatch.setattr(field_data, "MOST_BYTES", len(whole) // 2)
    assert 0 < explanation.render("html").count('"marks"') < whole.count('"marks"') == 12
    assert explanation.render("html").count('"frames"') == 12
    monkeypatch.setattr(field_data, "MOST_BYTES", 1000)
    assert "too large for a page" in explanation.render("html")


def terrain():
    x, y = np.indices((24, 24))
    return hcb.from_image(np.rint(500 + 90 * np.sin(x / 2.3) * np.cos(y / 3.1) + 4 * x + (x * y) % 7))


def torus():
    return hcb.parse_filtration(torus_obj(), vertex_values="y")


def drawn_box(page):
    rows, columns = np.nonzero(pixels(page, "#field").min(axis=2) < 250)
    return np.ptp(columns), np.ptp(rows)


@pytest.mark.parametrize("make", [terrain, torus])
def test_opening_the_coefficients_leaves_the_picture_its_shape(make, page, tmp_path):
    show(page, tmp_path, make())
    width, height = drawn_box(page)
    page.click("summary")
    page.wait_for_timeout(100)
    new_width, new_height = drawn_box(page)
    assert new_height < 0.8 * height and new_width / new_height == pytest.approx(width / height, rel=0.1)


def test_the_slider_keeps_its_size_whatever_the_time_is(page, tmp_path):
    show(page, tmp_path, torus())
    boxes, times = set(), set()
    page.press("#time", "End")
    for _ in range(40):
        page.keyboard.press("ArrowLeft")
        boxes.add(str(page.locator("#time").bounding_box()))
        times.add(len(page.text_content("#now")))
    assert len(boxes) == 1 < len(times)


def test_a_step_starts_at_its_top(page, tmp_path):
    show(page, tmp_path, hcb.example("book"))
    for _ in range(7):
        page.keyboard.press("ArrowRight")
    assert page.evaluate("byId('text').scrollTop = 400, byId('text').scrollTop") > 100
    page.keyboard.press("ArrowRight")
    assert page.text_content("#now") == "t = 17"
    assert page.locator("h2.current").bounding_box()["y"] >= page.locator("#text").bounding_box()["y"]


def test_back_and_forward_keep_one_time(page, tmp_path):
    page.goto(write(tmp_path, "first.html", "<p>first").as_uri())
    show(page, tmp_path, hcb.example("book"))
    for _ in range(8):
        page.keyboard.press("ArrowRight")
    # Playwright takes the page's own `replaceState` for a navigation, so each wait names its address.
    for move, address in [(page.go_back, "**/first.html"), (page.go_forward, "**/page.html")]:
        with page.expect_navigation(url=address, wait_until="commit"):
            move(wait_until="commit")
    page.wait_for_selector("h2.current")
    assert (page.text_content("#now"), page.input_value("#time")) == ("t = 17", "16")
    assert page.text_content("h2.current").endswith("17")


@pytest.mark.parametrize("page", ["touch"], indirect=True)
def test_a_finger_chooses_a_bar_and_steps_through_it(page, tmp_path):
    page.set_viewport_size({"width": 390, "height": 800})
    show(page, tmp_path, terrain())
    for target in (".bar .row >> nth=0", "#earlier", "#later", "#time"):
        box = page.locator(target).bounding_box()
        assert min(box["width"], box["height"]) >= 44
    page.tap(".bar >> nth=11")
    assert page.locator("#field").bounding_box()["y"] >= 0  # it is still in sight
    stop = int(page.input_value("#time"))
    page.tap("#later")
    assert "has died" in page.text_content("#status") and int(page.input_value("#time")) == stop + 1
    page.tap("#earlier")
    assert "harmonic now" in page.text_content("#status")


def test_a_time_off_the_axis_has_a_sign_and_no_cursor(page, tmp_path):
    show(page, tmp_path, terrain())
    assert page.get_attribute("#cursor", "visibility") == "visible" and not page.text_content("#off")
    page.press("#time", "Home")
    assert page.get_attribute("#cursor", "visibility") == "hidden"
    assert page.text_content("#off") == f"◀ {page.text_content('#now')} is before this axis"


def test_a_turned_mesh_keeps_its_view_and_has_a_scale(page, tmp_path):
    show(page, tmp_path, torus())
    first = page.locator(".bar[aria-pressed=true]").get_attribute("aria-label")
    page.locator("#field").hover()
    page.mouse.down()
    page.mouse.move(100, 100, steps=2)
    page.mouse.up()
    turned, stop = pixels(page, "#field"), page.input_value("#time")
    page.locator(".bar[aria-pressed=false]").first.click()
    page.get_by_label(first, exact=True).click()
    page.fill("#time", stop)
    assert (pixels(page, "#field") == turned).all()
    assert (
        "speed, over the largest" in page.inner_text("#scale")
        and np.ptp(pixels(page, ".ramp"), axis=2).max() > 100
    )


def test_the_orange_bar_is_explained(page, tmp_path):
    page.goto(write(tmp_path, "a.html", teaching.explain_claim("stability").render("html")).as_uri())
    assert "The orange bar" in page.inner_text("#stage")


@pytest.mark.parametrize("kind", ["ordinary", "basu-cox"])
def test_the_slider_follows_a_hole(kind, page, tmp_path):
    """The cycle at 16 is that of the paper's Section 4.2."""
    show(page, tmp_path, hcb.example("book"), kind=kind)
    assert sorted(page.locator(".coefficient").all_text_contents()) == ["1"] * 3
    page.fill("#time", "15")
    assert sorted(page.locator(".coefficient").all_text_contents()) == ["1", "1", "1/3", "1/3", "2/3"]
    assert page.inner_text("#ends") == "■ born with [1 3]■ ended by [1 2 3]"
    page.press("#time", "End")
    assert "has died. This was its last cycle" in page.text_content("#status")


def test_on_real_data_each_stop_in_a_holes_life_has_its_own_cycle(page, tmp_path):
    f = terrain()
    show(page, tmp_path, f, kind="ordinary")
    (bar,), stops = hcb.persistence_barcode(f, 1).longest(1), 0
    while "is alive" in page.text_content("#status"):
        cycle = hcb.harmonic_cycle(f, bar.representative, page.text_content("#now")[4:], digits=9).chain
        largest = float(max(abs(x) for _, x in cycle))
        assert abs(float(page.locator("#terms td").nth(1).text_content())) == pytest.approx(largest, rel=1e-5)
        page.click("#later")
        stops += 1
    assert stops == 9
    for colour in ([0, 0x87, 0x5F], [0x8E, 0x1B, 0x8E]):  # of the cells at which it is born and dies
        assert (pixels(page, "#field") == colour).all(axis=2).sum() > 20

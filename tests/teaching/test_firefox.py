"""The pages in Firefox, which Mozilla's Marionette drives."""

import io
import socket
import subprocess

import numpy as np
import pytest
from helpers import library, mixed, tool, torus_obj, write
from PIL import Image

import exacthcb as hcb
from exacthcb import teaching

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    executable, profile = tool("firefox", "firefox-esr"), tmp_path_factory.mktemp("profile")
    Marionette = library("marionette_driver.marionette").Marionette

    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    write(profile, "user.js", f'user_pref("marionette.port", {port});\n')
    command = [executable, "--headless", "--marionette", "--offline", "--profile", profile]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            driver = Marionette("127.0.0.1", port)
            driver.start_session(timeout=120)
            driver.set_window_rect(width=1280, height=900)
            yield driver
            driver.delete_session()
        finally:
            process.terminate()


def find(firefox, selector):
    return firefox.find_element("css selector", selector)


def test_the_slider_the_bars_and_the_history(firefox, tmp_path):
    firefox.navigate(
        write(tmp_path, "book.html", teaching.explain(hcb.example("book")).render("html")).as_uri()
    )
    find(firefox, ".bar[aria-label^=z₃] .row").click()
    for _ in range(4):
        find(firefox, "#later").click()
    assert "⟨z₃, ∂[1 3 5]⟩ = 2" in find(firefox, "#status").text
    firefox.navigate(
        write(tmp_path, "proof.html", teaching.explain_claim("stability").render("html")).as_uri()
    )
    assert find(firefox, ".where").text == "[3, 9.5)"  # halfway from [2, 9) to [4, 10)
    firefox.go_back()
    assert (find(firefox, "#now").text, find(firefox, "#time").get_property("value")) == ("t = 17", "16")


@pytest.mark.parametrize("kind", ["harmonic", "basu-cox"])
def test_a_mesh_is_drawn_with_its_cycle(kind, firefox, tmp_path):
    page = teaching.explain(hcb.parse_filtration(torus_obj(), vertex_values="y"), kind=kind).render("html")
    firefox.navigate(write(tmp_path, "torus.html", page).as_uri())
    picture = Image.open(io.BytesIO(firefox.screenshot(find(firefox, "#field"), format="binary")))
    assert (np.ptp(np.asarray(picture.convert("RGB")), axis=2) > 60).sum() > 500


def test_the_lab(firefox, tmp_path):
    firefox.navigate(write(tmp_path, "lab.html", teaching.lab_page()).as_uri())
    find(firefox, "#harmonic .bar").click()
    assert "[9, 16). It is harmonic now." in find(firefox, "#facts").text
    find(firefox, "circle.target[data-place='0']").click()
    assert find(firefox, "#selected").text == "[1]"
    type_in = "const text = document.getElementById('text'); text.value = arguments[0];"
    type_in += "text.dispatchEvent(new Event('input'));"
    for f in mixed(20):
        find(firefox, "#text").clear()
        firefox.execute_script(type_in, [hcb.filtration_text(f)])
        ends = "return [...document.querySelectorAll('#harmonic .ends')].map((end) => end.textContent)"
        expected = [str(life).replace("inf", "∞") for life in hcb.harmonic_barcode(f, 1).intervals()]
        assert sorted(firefox.execute_script(ends)) == sorted(expected)

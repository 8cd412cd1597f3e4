"""A refusal for memory gives the whole need, and a threshold with which the barcode fits."""

import re

import numpy as np
import pytest
from helpers import run

import exacthcb as hcb
from exacthcb.barcodes.methods import certified
from exacthcb.barcodes.methods.certified import advice, costs, proposals
from exacthcb.limits import Limits
from exacthcb.messages import for_command
from exacthcb.workers import Workers


@pytest.fixture(autouse=True)
def _nothing_held(monkeypatch):
    """So that the stated need is that of the search alone, which on these inputs is the smaller part."""
    monkeypatch.setattr(advice, "_AT_REST", 0)
    monkeypatch.setattr(advice, "_BYTES_OF_A_CELL", 0)


def image():
    return hcb.from_image(np.random.default_rng(0).permutation(40 * 40).reshape(40, 40), "vertices")


def cloud():
    return hcb.rips_from_points(np.random.default_rng(0).integers(0, 1000, (90, 2)))


def volume():
    return hcb.from_image(np.random.default_rng(0).permutation(9**3).reshape(9, 9, 9))


def barcode(filtration, memory):
    return hcb.harmonic_barcode(filtration, 1, "certified", limits=hcb.Limits(max_memory=memory))


def refusal(filtration, memory):
    with pytest.raises(hcb.LimitError) as raised:
        barcode(filtration, memory)
    return for_command(raised.value.message)


def need(filtration, memory):
    return round(float(re.search(r"needs about ([0-9.]+) MB", refusal(filtration, memory))[1]) * 10**6)


@pytest.mark.slow
@pytest.mark.parametrize("make", [image, cloud])
def test_the_stated_need_is_enough_whatever_was_allowed(make):
    filtration = make()
    stated = need(filtration, 1000)
    assert need(filtration, stated // 2) == stated
    assert len(barcode(filtration, stated + 100_000)) > 0  # the figure is rounded to 0.1 MB


@pytest.mark.parametrize("make", [image, volume])
def test_the_suggested_threshold_fits(make):
    filtration = make()
    memory = need(filtration, 1000) * 9 // 10
    threshold = re.search(r"--threshold ([0-9.]+)", refusal(filtration, memory))[1]
    assert len(barcode(filtration.until(threshold), memory)) > 0


def test_no_threshold_is_named_that_would_leave_no_bar():
    assert "try a lower --threshold" in refusal(cloud(), 1000)


@pytest.mark.parametrize("shape", [(48, 56), (9, 10, 11)])
@pytest.mark.parametrize("earlier", [(), ("--crop", "2:,1:")])
def test_the_suggested_crop_and_step_fit(shape, earlier, tmp_path):
    np.save(tmp_path / "noise.npy", np.random.default_rng(0).random(shape))
    command = ["barcode", tmp_path / "noise.npy", "--input-format", "image", "--dim", 1, "--format", "bars"]
    command += ["--max-memory", 45_000_000 if len(shape) == 3 else 18_000_000, *earlier]
    refused = run(*command)
    crop, step = re.search(r"try --crop (\S+) or --step (\d+)", refused.err).groups()
    assert refused.status == 2
    assert run(*command, "--crop", crop).status == run(*command, "--step", step).status == 0


def test_in_python_the_size_of_an_image_that_fits_is_named():
    side = int(re.search(r"try an image of (\d+) × \1 pixels", refusal(image(), 20_000_000))[1])
    assert len(barcode(hcb.from_image(np.random.default_rng(1).random((side, side))), 20_000_000)) > 0


def test_a_higher_degree_is_refused_before_a_lower_one_is_searched(monkeypatch):
    filtration = volume()
    memory = need(filtration, 1000) + 100_000
    monkeypatch.setattr(certified, "_pairs_of_block", None)
    with pytest.raises(hcb.LimitError, match="degree 2 needs"):
        hcb.harmonic_barcode(filtration, [1, 2], limits=Limits(max_memory=memory))


def test_a_volume_goes_straight_to_the_windows():
    ((_, plan),) = certified.planned(certified.Run(volume(), 1, Limits()))
    assert isinstance(plan, costs.WindowPlan)


@pytest.mark.slow
def test_a_fallback_to_the_windows_is_announced_or_refused_with_the_way_out(monkeypatch, caplog):
    filtration = hcb.from_image(np.random.default_rng(0).random((18, 18)))
    expected = barcode(filtration, None)
    monkeypatch.setattr(proposals, "close_by_cycles", lambda *_: False)
    monkeypatch.setattr(costs, "_window_seconds", lambda *_: 2)
    assert barcode(filtration, None) == expected and "starts again, by windows" in caplog.text
    monkeypatch.setattr(costs, "_window_memory", lambda *_: 10**12)
    assert "try --format bars" in refusal(filtration, 10**9)


def test_a_long_run_is_announced_unless_the_command_is_quiet(monkeypatch, caplog, tmp_path):
    monkeypatch.setattr(advice, "LONG_RUN", 0)
    monkeypatch.setattr(advice, "SHORT_RUN", 0.02)
    np.save(tmp_path / "noise.npy", np.random.default_rng(0).random((18, 18)))
    command = ["barcode", tmp_path / "noise.npy", "--input-format", "image"]
    assert run(*command, "--quiet").status == 0 and not caplog.messages
    assert run(*command).status == 0 and "for a shorter run, try --crop 0:7,0:7 or --step 3" in caplog.text


@pytest.mark.parametrize("axes", [1, 2, 5])
def test_too_many_edges_are_refused_with_a_threshold_that_fits(axes):
    points, limits = np.random.default_rng(0).random((500, axes)) * 30, Limits(max_simplices=6000)
    with pytest.raises(hcb.LimitError, match="about 4 neighbours") as raised:
        hcb.rips_from_points(points, limits=limits)
    threshold = raised.value.options["threshold"]
    filtration = hcb.rips_from_points(points, threshold, limits=limits)
    assert 3 < 2 * filtration.count(1) / 500 < 5 and hcb.harmonic_barcode(filtration, limits=limits)


@pytest.mark.slow
@pytest.mark.parametrize(("size", "is_square"), [(200, True), (1010, True), (1010, False)])
def test_a_large_matrix_is_refused_with_a_threshold_that_fits(size, is_square, tmp_path):
    """A file of over 1,000 lines is refused from a few of its rows."""
    points, limits = np.random.default_rng(0).integers(0, 9999, (size, 2)), Limits(max_simplices=15_000)
    matrix = abs(points[:, None] - points).sum(axis=2)
    rows = (row if is_square else row[:i] for i, row in enumerate(matrix))
    (tmp_path / "d.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    with pytest.raises(hcb.LimitError, match="about 4 neighbours") as raised:
        hcb.read_filtration(tmp_path / "d.csv", limits=limits)
    threshold = float(re.search(r"such as (\S+)", str(raised.value))[1])
    assert 3 < (matrix <= threshold).sum() / size - 1 < 6


def test_workers_start_only_if_they_fit_and_the_search_is_long(monkeypatch):
    f = hcb.from_image(np.random.default_rng(0).random((7, 7, 7)))

    def plan(memory):
        given = certified.Run(f, 1, Limits(max_memory=memory), window=100, workers=Workers(3))
        return certified.planned(given)[0][1]

    assert plan(10**10).workers.jobs == 1
    monkeypatch.setattr(costs, "_WORTH_WORKERS", 0)
    assert plan(10**10).workers.jobs == 3
    assert plan(costs.peak(plan(10**10).stages) - 1).workers.jobs == 2


def test_a_rough_surface_is_dissected_and_a_smooth_one_is_not():
    noise, slope = np.random.default_rng(0).integers(0, 256, (80, 80)), np.arange(6400.0).reshape(80, 80)
    slope[40, 40] = 10**4  # a hole that lasts to the end
    for pixels, route in ((noise, costs.DissectionPlan), (slope, costs.FrontPlan)):
        ((_, plan),) = certified.planned(certified.Run(hcb.from_image(pixels), 1, Limits(), "bars"))
        assert isinstance(plan, route)


@pytest.mark.slow
def test_the_crop_for_too_many_cells_also_fits_the_memory_unless_only_degree_0_is_asked(tmp_path):
    np.save(tmp_path / "noise.npy", np.random.default_rng(0).random((90, 90)))
    command = ["barcode", tmp_path / "noise.npy", "--input-format", "image", "--max-simplices", 20_000]
    command += ["--max-memory", 30_000_000]
    assert "--crop 0:70,0:70" in run(*command, "--dim", 0).err  # 141² = 19,881 cells
    assert run(*command, "--crop", re.search(r"--crop (\S+)", run(*command).err)[1]).status == 0

"""`--crop` and `--step` read what NumPy's indexing selects, and a refusal names values that fit."""

from random import Random

import numpy as np
import pytest
from helpers import run
from PIL import Image

import exacthcb as hcb

PIXELS = np.arange(7 * 9, dtype=np.uint8).reshape(7, 9) * 37 % 101


def cells(filtration):
    return {cell: filtration.value(cell) for cell in filtration.simplices()}


def save(array, path):
    if path.suffix == ".npy":
        np.save(path, array)
    elif path.suffix == ".csv":
        np.savetxt(path, array, "%d", ",")
    elif path.suffix == ".txt":  # Perseus
        path.write_text("".join(f"{x}\n" for x in (array.ndim, *array.shape, *array.flatten("F"))))
    else:
        first, *rest = map(Image.fromarray, array if array.ndim == 3 else [array])
        first.save(path, **({"save_all": True, "append_images": rest} if rest else {}))
    return {"input_format": "perseus" if path.suffix == ".txt" else "image"}


def random_cut(rng, size):
    ends = [None, *range(-size, size + 1)]
    return slice(rng.choice(ends), rng.choice(ends), rng.choice([None, 1, 2]))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("name", "shape"),
    [(name, (7, 9)) for name in ("a.png", "a.npy", "a.csv", "a.txt")]
    + [(name, (4, 5, 6)) for name in ("a.png", "a.tif", "a.npy", "a.txt")],
)
def test_the_pixels_are_those_that_numpy_selects(name, shape, tmp_path):
    rng, array = Random(name), np.random.default_rng(1).integers(0, 250, shape, np.uint8)
    options, compared = save(array, path := tmp_path / name), 0
    for _ in range(60):
        crop = [random_cut(rng, size) for size in shape[: rng.randint(1, len(shape))]]
        if rng.random() < 0.3:
            crop[0] = rng.randrange(-shape[0], shape[0])
        crop, step = tuple(crop), rng.randint(1, 3)
        part = array[crop][(slice(None, None, step),) * array[crop].ndim]
        if part.size:
            read = hcb.read_filtration(path, crop=crop, step=step, **options)
            assert cells(read) == cells(hcb.from_image(part))
            compared += 1
        else:
            with pytest.raises(hcb.InputError, match="leaves no pixel"):
                hcb.read_filtration(path, crop=crop, step=step, **options)
    assert compared >= 10


def test_the_command_crops_from_the_end_and_says_so(tmp_path):
    array = np.zeros((7, 9), np.uint8)
    array[-3:, -3:] = [[1, 1, 1], [1, 9, 1], [1, 1, 1]]
    save(array, path := tmp_path / "a.png")
    done = run("barcode", path, "--crop", "-3:,-3:", "--format", "bars")
    assert done.out == "0 1 inf\n1 1 9\n" and "3 × 3 pixels as top cells, taken from 7 × 9" in done.err


def test_channels_are_not_stepped_over(tmp_path):
    options = save(np.dstack([PIXELS * 0, PIXELS, PIXELS * 0]), path := tmp_path / "a.npy")
    read = hcb.read_filtration(path, channel="G", step=2, **options)
    assert cells(read) == cells(hcb.from_image(PIXELS[::2, ::2]))


def test_a_cropped_axis_does_not_wrap_around():
    torus = "2\n-3\n-3\n" + "0\n" * 9
    assert hcb.betti_number(hcb.parse_filtration(torus, crop="0:3"), 1) == 2
    with pytest.warns(hcb.ReadingWarning, match="does not wrap around"):
        assert hcb.betti_number(hcb.parse_filtration(torus, crop="0:2"), 1) == 1


@pytest.mark.parametrize(
    ("crop", "cause"),
    [
        ("0-3,0-3", "is no slice"),
        ("0:3,", "is no slice"),
        ("0:2.5", "is no slice"),
        ("1:2:3:4", "is no slice"),
        (":,:,:", "names 3 axes, and the image has 2"),
        ("3,4", "leaves no axis"),
        ("7", "index 7 of axis 0"),
        (":,5:2", "no pixel of axis 1"),
        ("::0", "at least 1"),
        ("::-1", "at least 1"),
    ],
)
def test_a_bad_crop_is_refused(crop, cause, tmp_path):
    save(PIXELS, path := tmp_path / "a.png")
    done = run("barcode", path, "--crop", crop)
    assert done.status == 2 and "a.png" in done.err and cause in done.err


@pytest.mark.parametrize("step", [0, -1, 1.5, "2"])
def test_a_bad_step_is_refused(step):
    with pytest.raises(hcb.InputError, match="step is a whole number"):
        hcb.parse_filtration("1,2\n3,4\n", input_format="image", step=step)


def test_a_crop_that_does_less_than_it_says_is_noted():
    with pytest.warns(hcb.ReadingWarning, match="past the edge"):
        hcb.parse_filtration("1,2\n3,4\n", input_format="image", crop="0:3")
    with pytest.warns(hcb.ReadingWarning, match="`crop` has no effect"):
        hcb.parse_filtration("x,y\n0,0\n3,4\n", crop="0:1")


@pytest.mark.parametrize(
    ("flags", "advice"),  # 100 cells allow 4 × 4 pixels (81), but not 5 × 5 (121)
    [
        ((), "--crop 0:4,0:4 or --step 3"),
        (("--crop", "1:,2:"), "--crop 1:5,2:6 or --step 2"),
        (("--crop", "::2"), "--crop 0:7:2,0:5 or --step 2"),
    ],
)
def test_a_refusal_names_a_crop_and_a_step_that_fit(flags, advice, tmp_path):
    save(PIXELS, path := tmp_path / "a.png")
    command = ("barcode", path, "--max-simplices", 100, *flags)
    refused = run(*command)
    assert refused.status == 2 and f"use {advice}," in refused.err
    for remedy in advice.split(" or "):
        assert run(*command, *remedy.split()).status == 0


def test_step_is_short_for_steps_in_explain():
    command = ("explain", "--example", "triangle")
    assert run(*command, "--step", 4).out == run(*command, "--steps", 4).out != run(*command).out

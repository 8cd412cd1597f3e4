"""The advice in a refusal works when it is followed."""

import re
from random import Random

import numpy as np
import pytest
from formats.test_damage import as_png, as_tiff, noise
from helpers import run, write

# Each piece of advice, and the flags that follow it. A limit is raised past any figure that was named.
ADVICE = {
    r"(--crop \S+?),? or": lambda crop: [crop],
    r"--step \d+": lambda step: [step],
    r"--threshold,? (?:such as )?([\d.]+\d|\d)": lambda length: [f"--threshold {length}"],
    r"raise (--max-[a-z]+)": lambda limit: [f"{limit} 1G"],
    r"--vertex-values (\S+\|[^;\s]+)": lambda names: [
        f"--vertex-values {name}" for name in names.split("|") if name != "FILE"
    ],
    r"--input-format [a-z-]+": lambda flag: [flag],
    r"--(?:no-)?header|--nan absent": lambda flag: [flag],
}


def legacy(array, fields="h"):
    sizes = " ".join(map(str, [*array.shape[::-1], 1][:3]))
    text = f"# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_POINTS DIMENSIONS {sizes}\n"
    text += f"POINT_DATA {array.size}\n"
    return text + "".join(f"SCALARS {name} float 1\n{' '.join(map(str, array.flat))}\n" for name in fields)


def as_csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def refused_inputs(rng):
    """Each has one fault. Gives its name, its content and its flags."""
    array, flat = noise([rng.randint(6, 14) for _ in range(rng.randint(2, 3))]), noise((9, 11))
    few = ["--max-simplices", rng.randint(30, 100), *rng.choice([[], ["--crop", "1:"], ["--pixels", "top"]])]
    yield "a.tif", as_tiff(array, photometric="minisblack"), few
    yield "a.vtk", legacy(array), few
    yield "a.txt", "".join(f"{x}\n" for x in (array.ndim, *array.shape, *array.flatten("F"))), few
    yield "a.png", as_png(flat, greyscale=True), few
    yield "a.csv", as_csv(flat + 5), [*few, "--input-format", "image"]
    yield "b.tif", as_tiff(np.zeros((30, 30)), compression="zlib"), ["--max-bytes", 2000, "--crop", ":3,:3"]
    yield "b.vtk", legacy(flat, "gh"), []
    yield "c.vtk", legacy(np.where(flat == flat[3, 3], np.nan, flat)), []
    yield "a.obj", "v 0 0 0 1 2\nv 1 0 0 3 4\nv 0 1 0 5 6\nf 1 2 3\n", []
    yield "a.edges", "parent child\noak elm\nelm ash\n", []
    points = [(rng.randint(0, 999) / 8, rng.randint(0, 999) / 8) for _ in range(rng.randint(150, 200))]
    yield "b.csv", as_csv(points), ["--max-simplices", 5000]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_the_advice_in_a_refusal_works(seed, tmp_path):
    for name, content, flags in refused_inputs(Random(seed)):
        command = ["barcode", write(tmp_path, name, content), "--format", "bars", *flags]
        command += ["--dim", 0 if name == "b.csv" or seed else 1]
        status, _, message = run(*command)
        ways = [
            way
            for pattern in ADVICE
            for found in re.findall(pattern, message)
            for way in ADVICE[pattern](found)
        ]
        assert status == 2 and ways, message
        for way in ways:
            assert run(*command, *way.split()).status == 0, (message, way)


def test_explain_does_not_offer_the_flag_that_it_lacks(tmp_path):
    message = run("explain", write(tmp_path, "a.vtk", legacy(noise((9, 9)))), "--max-simplices", 30).err
    assert "--crop 0:3,0:3" in message and "--step" not in message

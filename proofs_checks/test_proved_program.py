"""The program that is extracted from Coq confirms the corpus, the reference and the package."""

import json
import math
import subprocess
from random import Random

import numpy as np
import pytest
from barcodes.hard_inputs import hard_inputs
from building import built
from conformance import reference_bars, with_values
from helpers import mixed

import exacthcb as hcb
from exacthcb.algebra.values import spell
from exacthcb.sampling import coincidences, generators

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def program():
    path = built() / "build" / "proved-barcode"
    return lambda text: subprocess.run([path], input=text, capture_output=True, text=True)


def proved_bars(program, f):
    done = program(hcb.filtration_text(f, "boundary", "rank"))
    assert done.returncode == 0, done.stderr
    lines = map(str.split, done.stdout.splitlines())
    bars = [(int(dim), int(birth), math.inf if death == "inf" else int(death)) for dim, birth, death in lines]
    return with_values(sorted(bars), f.values)


def test_every_harmonic_barcode_of_the_corpus(program, tmp_path):
    count = hcb.validate.write_corpus(tmp_path, "cycles")
    index = json.loads((tmp_path / "index.json").read_text())
    cases = index["cases"] + index["cell_cases"] + index["large_cases"]
    assert len(cases) == count > 100
    for case in cases:
        f = hcb.read_filtration(tmp_path / case["input"], input_format=(case["flags"] or [None])[-1])
        bars = proved_bars(program, f)
        lines = [f"{dim} {spell(birth)} {spell(death)}" for dim, birth, death in bars]
        assert lines == (tmp_path / case["bars"]).read_text().splitlines(), case["name"]
        assert bars == hcb.read_barcode(tmp_path / case["barcode"]).triples() == reference_bars(f)


def assert_confirmed(program, f):
    bars = proved_bars(program, f)
    assert reference_bars(f) == bars
    for method in ("auto", "reduction", "certified"):
        assert hcb.harmonic_barcode(f, method=method).triples() == bars


@pytest.mark.parametrize("seed", range(4))
def test_ties_weights_cubes_and_general_cells(program, seed):
    rng = Random(seed)
    makers = [generators.heavy_ties, generators.weighted, generators.cubical, coincidences.general_cells]
    for f in [*hard_inputs(seed), *(make(rng) for make in makers * 8), *mixed(7 * seed + 7)[-7:]]:
        assert_confirmed(program, f)


def test_inputs_that_are_large_enough_for_the_front_and_for_windows(program):
    rng = np.random.default_rng(0)
    image = hcb.from_image(rng.integers(0, 40, (16, 16)))
    weights = {edge: int(rng.integers(1, 4)) for edge in image.simplices(1)}
    for f in (image, hcb.Filtration(image, weights=weights), hcb.rips_from_points(rng.random((20, 3)))):
        assert hcb.harmonic_barcode(f).method == "certified"
        bars = proved_bars(program, f)
        assert hcb.harmonic_barcode(f).triples() == bars == reference_bars(f)


def test_the_program_reads_the_weights(program):
    """The cell ends the older loop unless the weight is 1/2."""
    bars = [proved_bars(program, coincidences.outlived_cell(weight)) for weight in ("1/2", "1/3", 2)]
    assert bars[0] != bars[1] == bars[2]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1 1", "line 5: expected a dimension"),
        ("1 1 1 0", "line 5: the last face has no coefficient"),
        ("1 1.5 1", "line 5: expected an integer as the value"),
        ("1 1 0", "line 5: a cell needs a positive weight"),
        ("1 1 1/0", "line 5: a cell needs a positive weight"),
        ("1 1 1 7 1", "line 5: a cell needs"),
        ("2 1 1 2 1", "line 5: a cell needs"),
        ("0 0 1", "not in the order of their values"),
        ("# exacthcb-boundary version 2", "line 5: this is not version 1"),
    ],
)
def test_it_refuses_what_is_no_filtration(program, line, cause):
    done = program(f"# exacthcb-boundary version 1\n0 0 1\n0 0 1\n1 1 1 0 -1 1 1\n{line}\n")
    assert (done.returncode, done.stdout) == (2, "") and cause in done.stderr

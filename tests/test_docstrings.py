"""Every public function and class has a docstring in NumPy's convention, and its example runs."""

import doctest
import inspect
import re
from functools import reduce

import pytest

import exacthcb as hcb

GENERATORS = (
    "simplexwise heavy_ties lower_star rips point_cloud weighted cubical higher_degrees torsion cones nearby "
    "pair_within all_simplexwise"
)
NAMES = [*hcb.__all__, "HarmonicDiagrams", *(f"verify.generators.{name}" for name in GENERATORS.split())]
NAMES += [
    f"{part}.{name}" for part in ("verify", "validate", "teaching") for name in getattr(hcb, part).__all__
]
PUBLIC = {name: thing for name in NAMES if callable(thing := reduce(getattr, name.split("."), hcb))}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs_and_every_parameter_is_described(name, tmp_path, monkeypatch):
    if "dionysus" in name:
        pytest.importorskip("dionysus")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    thing, text = PUBLIC[name], inspect.getdoc(PUBLIC[name])
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted > 1 and not failed
    if not (inspect.isclass(thing) and issubclass(thing, Exception)):
        entries = re.findall(r"^\*{0,2}(\w[\w, ]*?)(?: : .*)?\n    \S", text, re.MULTILINE)
        assert set(inspect.signature(thing).parameters) <= set(", ".join(entries).split(", "))

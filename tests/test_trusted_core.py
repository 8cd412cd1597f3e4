"""The files that docs/trusting.md lists as trusted are all that a bar depends on.

Every file that runs, from the cells to the bars, must be in one of that page's tables. Those that it says
need no trust are then made to return nonsense, and no bar may change.
"""

import ast
import contextlib
import dataclasses
import inspect
import math
import re
import sys
import threading
from collections.abc import Iterator
from random import Random

import numpy as np
import pytest
from barcodes.hard_inputs import hard_inputs, lower_every_threshold, prefer_dissection, steady
from conformance import reference_bars
from helpers import ROOT

import exacthcb as hcb
from exacthcb.algebra.modular import rank_profile, residues
from exacthcb.barcodes import harmonic, late_cells
from exacthcb.barcodes.guards.corner_cycles import CornerGuard
from exacthcb.barcodes.guards.modular_cycles import CycleGuard
from exacthcb.barcodes.methods import certified
from exacthcb.barcodes.methods.certified import costs
from exacthcb.barcodes.methods.certified.dissection import problems
from exacthcb.topology import images, simplex_arrays
from exacthcb.topology.rips import builders
from exacthcb.workers import Workers

PACKAGE = ROOT / "exacthcb"
PAGE = (ROOT / "docs" / "trusting.md").read_text(encoding="utf-8")
TRUSTED = dict(re.findall(r"^\| `(\S+\.py)` \| (\d+) \|", PAGE, re.MULTILINE))
UNTRUSTED = re.findall(r"`(\S+\.py)`", PAGE.partition("### Files that need no trust")[2].partition("\n#")[0])


def test_the_sizes_of_the_trusted_files():
    for name, size in TRUSTED.items():
        source = (PACKAGE / name).read_text(encoding="utf-8")
        lines = {number for number, line in enumerate(source.splitlines(), 1) if line.strip()}
        for node in ast.walk(ast.parse(source)):
            is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
            if is_docstring or isinstance(node, ast.Import | ast.ImportFrom):
                lines -= set(range(node.lineno, node.end_lineno + 1))
        assert len(lines) == pytest.approx(int(size), rel=0.15), name


def every_way_to_make_a_filtration():
    rng = np.random.default_rng(0)
    yield hcb.from_image(rng.integers(0, 9, (17, 17)))
    yield images.from_all_cubes(np.zeros((3, 3)))
    angles = rng.uniform(0, 2 * np.pi, 70)
    yield builders.rips_from_points(np.c_[np.cos(angles), np.sin(angles)])
    yield builders.rips_from_points(rng.random((500, 2)), threshold=0.03)
    yield builders.rips_from_distances([[0, 1], [1, 0]])
    yield hcb.lower_star([(0, 1, 2)], [3, 1, 2])
    yield hcb.from_boundary_matrices([[[0]], [[2]]], [[0], [1], [5]])
    yield simplex_arrays.filtration_of_arrays(np.array([0]), np.array([1]), np.array([5]), 0, None)


@contextlib.contextmanager
def files_that_run():
    found = set()

    def on_call(frame, *_):
        found.add(frame.f_code.co_filename)

    sys.settrace(on_call)
    threading.settrace(on_call)
    try:
        yield found
    finally:
        sys.settrace(None)
        threading.settrace(None)


def run_everything(given, patch):
    for f in every_way_to_make_a_filtration():
        hcb.harmonic_barcode(f)
    lower_every_threshold(patch.setattr)
    for f in given:
        for method in ("reduction", "certified"):
            hcb.harmonic_barcode(hcb.Filtration(f), method=method)
    prefer_dissection(patch.setattr)
    for f in [*map(hcb.Filtration, given), hcb.from_image([[1, 1]])]:
        hcb.harmonic_barcode(f, method="certified", simplices=False)
    patch.setattr(late_cells, "LARGE", 0)
    patch.setattr(harmonic, "_VAST", 0)
    image, limits = hcb.from_image(np.random.default_rng(0).integers(0, 9, (9, 9))), hcb.Limits()
    patch.setattr(certified, "seconds_for_cells", lambda *_: math.inf)
    bars = late_cells.barcode_with_late_cells(image, 1, 1, limits, Workers(1))
    late_cells.with_cells(image, bars, bars[:1], limits, Workers(1))


@pytest.mark.slow
def test_every_file_that_runs_is_listed_and_every_listed_file_runs():
    given = hard_inputs(0)
    with pytest.MonkeyPatch.context() as patch:
        run_everything(given[:1], patch)  # so that the imports are over
    with files_that_run() as paths, pytest.MonkeyPatch.context() as patch:
        run_everything(given, patch)
    prefix = f"{PACKAGE.as_posix()}/"
    ran = {path.removeprefix(prefix) for path in paths if path.startswith(prefix)}
    assert ran == {*TRUSTED, *UNTRUSTED}


def test_only_trusted_files_make_a_filtration_without_the_checks_of_its_constructor():
    """So a reader can give only cells, values and weights, and those are what `convert` writes."""
    unchecked = {"from_layers", "from_levels", "Layer", "LazyCells", "RipsFiltration", "cubical_filtration"}
    inside = {"_cache", "_layers", "_arrange", "_values", "_weights", "_max_degree"}
    cached = {"facet_positions", "squared_lengths", "positions", "per_degree"}
    for path in PACKAGE.rglob("*.py"):
        name = path.relative_to(PACKAGE).as_posix()
        if name not in TRUSTED:
            nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
            imported = {node.name for node in nodes if isinstance(node, ast.alias)}
            attributes = {
                node.attr
                for node in nodes
                if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") != "self"
            }
            assert not (imported | attributes) & (unchecked | inside), name
            assert not (name.startswith("formats/readers/") and (imported | attributes) & cached), name


def nonsense(thing, rng):
    """Something of the same kind, with one part changed."""
    if isinstance(thing, bool):
        return not thing
    if isinstance(thing, int | float | np.number):
        return thing + rng.choice((-1, 1, 2))
    if isinstance(thing, np.ndarray):
        return rng.choice((np.roll(thing, 1), np.zeros_like(thing), np.ones_like(thing)))
    if isinstance(thing, Iterator):
        return (nonsense(item, rng) if rng.random() < 0.3 else item for item in thing if rng.random() < 0.9)
    if isinstance(thing, list):
        return list(nonsense(iter(thing), rng))
    if isinstance(thing, dict):
        return dict(zip(thing, nonsense(tuple(thing.values()), rng), strict=True))
    if isinstance(thing, tuple) and thing:
        place = rng.randrange(len(thing))
        parts = [*thing[:place], nonsense(thing[place], rng), *thing[place + 1 :]]
        return thing._make(parts) if hasattr(thing, "_make") else tuple(parts)
    if dataclasses.is_dataclass(thing):
        name = rng.choice(dataclasses.fields(thing)).name
        return dataclasses.replace(thing, **{name: nonsense(getattr(thing, name), rng)})
    return thing


class Saboteur:
    """A few calls of the `target`, one of the file's functions, are skipped or have their results changed."""

    def __init__(self, name, patch):
        self.rng, self.target, self.left, self.called = Random(name), None, 0, {}
        module = sys.modules["exacthcb." + name.removesuffix(".py").replace("/", ".")]
        owners = [own for key, own in sys.modules.items() if key.startswith("exacthcb.")]
        owners += [own for own in vars(module).values() if getattr(own, "__module__", "") == module.__name__]
        for owner in owners:
            for key, function in list(getattr(owner, "__dict__", {}).items()):
                if inspect.isfunction(function) and function.__module__ == module.__name__:
                    patch.setattr(owner, key, self.unreliable(function))

    def unreliable(self, function):
        def call(*given, **more):
            self.called[function] = True
            if function is not self.target or not self.left or self.rng.random() < 0.3:
                return function(*given, **more)
            self.left -= 1
            if function.__annotations__.get("return") == "None":
                return None
            return nonsense(function(*given, **more), self.rng)

        return call


@pytest.fixture(scope="module")
def cases():
    return [(f, reference_bars(f)) for f in [*hard_inputs(1), steady(Random(1)), hcb.example("book")]]


def unheard(guard):
    def call(*given):
        with contextlib.suppress(hcb.SelfCheckError):
            guard(*given)

    return call


def changed_barcodes(name, cases, patch):
    """The guards stop nothing, and the prime 3 comes first. So only the proof keeps a wrong search out."""
    lower_every_threshold(patch.setattr)
    for module in (certified, problems, rank_profile):
        patch.setattr(module, "usable_primes", lambda inner: iter([3, *residues.usable_primes(inner)]))
    saboteur, changed = Saboteur(name, patch), 0
    guards = (
        (harmonic, "check_living_bars"),
        (CycleGuard, "observe"),
        (CycleGuard, "confirm"),
        (CornerGuard, "confirm"),
    )
    for owner, guard in guards:
        patch.setattr(owner, guard, unheard(getattr(owner, guard)))
    if "dissection" in name or "corner" in name:
        prefer_dissection(patch.setattr)
    runs = {}  # for each function, the cases in which it is called

    def is_changed(f, expected, group, simplices):
        patch.setattr(costs, "GROUP", group)  # a small one chooses the front, and a large one windows
        found = hcb.harmonic_barcode(hcb.Filtration(f), 1, "certified", simplices=simplices).triples()
        return found != [bar for bar in expected if bar[0] == 1]

    for turn, (f, expected) in enumerate(cases):
        case, saboteur.called = (f, expected, 3 if turn % 2 else 10**6, turn % 3 > 0), {}
        assert not is_changed(*case)
        for function in saboteur.called:
            runs.setdefault(function, []).append(case)
    assert runs
    for function, own in runs.items():
        for case in saboteur.rng.choices(own, k=5):
            saboteur.target, saboteur.left = function, 3
            with contextlib.suppress(Exception):  # a run that stops gives no wrong bar
                changed += is_changed(*case)
    return changed


@pytest.mark.slow
@pytest.mark.parametrize("name", UNTRUSTED)
def test_nonsense_from_a_file_that_needs_no_trust_changes_no_bar(name, cases, monkeypatch):
    assert changed_barcodes(name, cases, monkeypatch) == 0


@pytest.mark.slow
@pytest.mark.parametrize("name", ["barcodes/bars.py", "barcodes/methods/certified/degree.py"])
def test_nonsense_from_a_trusted_file_does(name, cases, monkeypatch):
    assert changed_barcodes(name, cases, monkeypatch) > 0

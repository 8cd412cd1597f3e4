"""`fuzz` and `corpus`, on real subprocesses."""

import json
import math
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import float_sweep
import psutil
import pytest
from helpers import ROOT, run

import exacthcb as hcb
from exacthcb import validate
from exacthcb.validate.bars.mistakes import bars_modulo

PROGRAM = [sys.executable, "-S", str(ROOT / "tests" / "other_program.py")]


def fuzz(tmp_path, bug, *options):
    saved = tmp_path / "a file; with $HOME"
    status, out, _ = run(
        "fuzz", "--json", "--save", saved, "--shrink-time", 200, *options, "--", *PROGRAM, bug, "{}"
    )
    return status, json.loads(out)["finding"], saved


@pytest.mark.slow
@pytest.mark.parametrize(
    ("bug", "options", "size", "diagnosis"),
    [
        ("elder-rule", ["--dim", 1], 10, "ordinary"),
        ("dropped-sign", ["--dim", 1], 15, None),
        ("tolerance", [], 15, None),
        ("no-infinite", [], 1, "infinite-dropped"),
        ("capped", [], 1, "infinite-capped"),
        ("closed-ends", [], 3, None),
        ("short-bars", [], 3, None),
        ("no-degree-2", [], 14, None),
        ("squared", ["--points"], 3, "squared-lengths"),
    ],
)
def test_a_wrong_program_is_caught_and_its_input_shrunk(tmp_path, bug, options, size, diagnosis):
    status, finding, saved = fuzz(tmp_path, bug, *options)
    assert (status, finding["kind"], finding["minimal"]) == (1, "disagreement", True)
    assert finding["simplices"] <= size and saved.read_text() == finding["input"]
    assert diagnosis is None or [d["id"] for d in finding["check"]["diagnosis"]] == [diagnosis]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("bug", "kind", "size"),
    [("crash", "crash", 7), ("chatter", "unreadable-output", 7), ("endless", "endless-output", 0)],
)
def test_misbehaviour_is_named(tmp_path, bug, kind, size):
    status, finding, _ = fuzz(tmp_path, bug)
    assert (status, finding["kind"], finding["simplices"]) == (1, kind, size)
    assert bug != "crash" or "no pivot" in finding["detail"]


@pytest.mark.slow
def test_a_hang_is_ended_with_its_descendants(tmp_path, monkeypatch):
    monkeypatch.setenv("PIDS", str(tmp_path / "pids"))
    finding = validate.fuzz([*PROGRAM, "hang", "{}"], timeout=2, shrink_time=0)
    assert finding.kind == "hang" and not finding.minimal
    pids = [int(pid) for pid in (tmp_path / "pids").read_text().split()]
    alive = psutil.wait_procs([psutil.Process(pid) for pid in pids if psutil.pid_exists(pid)], timeout=1)[1]
    assert len(pids) == 2 and all(process.status() == psutil.STATUS_ZOMBIE for process in alive)


@pytest.mark.slow
@pytest.mark.parametrize("arguments", [["--", *PROGRAM, "none", "{}"], ["--points", "--", *PROGRAM, "none"]])
def test_a_right_program_passes(arguments):
    status, out, _ = run("fuzz", "--examples", 22, "--timeout", 4, *arguments)
    assert status == 0 and out.startswith("No finding: the program agreed on 22 inputs with seed 0.\n")


def right(f):
    return hcb.harmonic_barcode(f).triples()


def changed(f, vertex=lambda v: v, value=lambda t: t):
    merged = {tuple(sorted({vertex(v) for v in simplex})): value(t) for simplex, t in reversed(list(f))}
    return hcb.Filtration(merged)


def modulo_251(f):
    ends = [*f.values, math.inf]
    return [(d, ends[a], ends[b]) for d in f.degrees() for a, b in bars_modulo(f, d, 251, harmonic=True)]


@pytest.mark.parametrize(
    ("program", "size"),
    [
        (lambda f: [bar for bar in right(f) if bar[2] - bar[1] > 1e-9], 7),
        (lambda f: [(d, a, b) for d, a, b in right(f) if b - a > 1e-4 * abs(a)], 7),
        (lambda f: [(d, round(float(a), 6), round(float(b), 6)) for d, a, b in right(f)], 3),
        (lambda f: right(changed(f, vertex=lambda v: int(str(v)[0]))), 2),
        (lambda f: right(changed(f, vertex=lambda v: min(v, 2**16 - 1))), 2),
        pytest.param(modulo_251, 2000, marks=pytest.mark.slow),
        (lambda f: [(d, *bar) for d in f.degrees() for bar in float_sweep.sweep(f, d)], 107),
    ],
    ids=["short bars", "relatively short", "rounding", "one digit", "16 bits", "modulo 251", "float sweep"],
)
def test_subtler_faults_are_caught_by_the_default_run(program, size):
    finding = validate.fuzz(program, shrink_time=20 if size < 100 else 1)
    assert finding.kind == "disagreement" and len(finding.filtration) <= size


@pytest.mark.slow
@pytest.mark.parametrize("spelling", ["{:g}", "{:f}"])
def test_a_right_program_is_not_accused_however_it_prints(spelling):
    def program(f):
        ends = [(d, a, -1 if b == math.inf else b) for d, a, b in right(f)]
        return "".join(f"{d} {spelling.format(float(a))} {spelling.format(float(b))}\n" for d, a, b in ends)

    assert validate.fuzz(program, examples=36) is None


def test_a_function_can_be_fuzzed():
    finding = validate.fuzz(lambda f: hcb.to_gudhi(f).persistence(persistence_dim_max=True), dim=1)
    assert finding.comparison.mistakes == ("ordinary",) and len(finding.filtration) == 10
    assert validate.fuzz(lambda f: 1 / 0).kind == "crash"


def test_a_function_gets_the_timeout_too():
    def hunt():
        return validate.fuzz(lambda f: time.sleep(5), timeout=0.2, shrink_time=0).kind

    with ThreadPoolExecutor(1) as elsewhere:
        assert hunt() == elsewhere.submit(hunt).result() == "hang"


@pytest.mark.slow
def test_the_corpus(tmp_path):
    import other_program

    assert run("corpus", tmp_path / "a").status == 0
    files = {path.name: path.read_text() for path in (tmp_path / "a").iterdir()}
    assert files["triangle.bars"].endswith("1 3 4\n")
    cases, degrees = json.loads(files["index.json"])["cases"], set()
    assert len({case["name"] for case in cases}) == len(cases) >= 100
    for case in cases:
        values, top = other_program.read(files[case["input"]], None)
        theirs = [
            (len(b) - 1, values[b], values[d] if d else math.inf)
            for b, d, _ in other_program.bars(values, top, None)
        ]
        ours = hcb.read_barcode(tmp_path / "a" / case["barcode"])
        assert [x for bar in sorted(b for b in theirs if b[1] < b[2]) for x in bar] == pytest.approx(
            [float(x) for bar in ours.triples() for x in bar]
        )
        assert len(files[case["bars"]].splitlines()) == len(ours)
        degrees |= {bar.dim for bar in ours}
    assert degrees >= {0, 1, 2, 3}
    ordinary = hcb.read_barcode(tmp_path / "a" / "book.ordinary.json")
    assert ordinary.intervals(1) == [(9, 19), (11, 18), (13, 17), (15, 16)]
    assert json.loads(files["index.json"])["distances"][0]["distance"] == "2.5"
    assert json.loads(files["one-edge.laplacian-2.json"])["matrix"] == [["2"]]
    # The other float cases fail by rounding error, which varies by processor; this one by the tolerance.
    strip = hcb.parse_filtration(files["float-strip.txt"])
    assert float_sweep.sweep(strip, 1) != hcb.harmonic_barcode(strip, 1).intervals()
    (tmp_path / "README.md").write_text("mine")
    assert run("corpus", tmp_path).status == 2 and (tmp_path / "README.md").read_text() == "mine"

"""Time, U and peak memory of the whole command on each large case, with its bars checked.

    python benchmarks/run.py [--only NAME]... [--cap SECONDS] [--repeat N]

U is the time of one 4096 x 4096 float64 product in NumPy. `--cap 0` skips the comparisons.
The exit status is 1 if a bar is wrong or a target is missed. Needs Linux or macOS.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
CASES = HERE.parent.parent / "shared" / "cases"
COMMAND = [sys.executable, "-m", "exacthcb"]
TARGETS = {
    "square-70": 0.5,
    "grid-144": 1,
    "square-200": 1.5,
    "sphere-192": 2,
    "alpha3d-150": 2,
    "senate": 2,
    "alpha-1000": 6,
    "square-1000": 100,
}
UNIT = """
import numpy, time
a = numpy.random.default_rng(0).random((4096, 4096))
def once():
    start = time.perf_counter(); a @ a; return time.perf_counter() - start
print(sorted(once() for _ in range(3))[1])
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    status: int
    output: str


def measure(command, cap=None, repeat=1):
    """The run of median time. This process stays small, since a child inherits its peak memory."""
    runs = []
    for _ in range(repeat):
        with tempfile.TemporaryFile("w+", encoding="utf-8") as output:
            start = time.perf_counter()
            child = subprocess.Popen(
                [str(word) for word in command], stdout=output, stderr=subprocess.DEVNULL
            )
            timer = threading.Timer(cap or 1e6, child.kill)
            timer.start()
            try:
                _, status, usage = os.wait4(child.pid, 0)
            finally:
                timer.cancel()
            seconds, child.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
            output.seek(0)
            peak = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
            runs.append(Run(seconds, peak, child.returncode, output.read()))
        if seconds > 20:
            break
    return sorted(runs)[len(runs) // 2]


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))


def expected_bars(case):
    return Counter(line for line in (CASES / case["bars"]).read_text().splitlines() if line[:1] != "#")


def barcode_command(case, *more):
    dims = [f"--dim={dim}" for dim in case["dims"]]
    return [*COMMAND, "barcode", CASES / case["input"], *case["flags"], *dims, *more]


def printed_bars(run):
    bars = json.loads(run.output)["bars"] if run.status == 0 else []
    return Counter(f"{bar['dim']} {bar['birth']} {bar['death']}" for bar in bars)


def against_target(name, size, run, right, unit, target, megabytes=1000):
    met = run.seconds <= target * unit and run.megabytes <= megabytes
    figures = f"{run.seconds:.2f}", f"{run.seconds / unit:.2f}", target, f"{run.megabytes:.0f}"
    row(name, f"{size:,}", *figures, ("right" if right else "WRONG") + ("" if met else ", TARGET MISSED"))
    return right and met


def compare(case, cap):
    def cell(run):
        return f"{run.seconds:.2f}" if run.status == 0 else "refuses" if run.status == 2 else f"over {cap:g}"

    exact = [
        measure(barcode_command(case, "--json", "--method", method), cap) for method in ("paper", "reduction")
    ]
    right = [run.status != 0 or printed_bars(run) == expected_bars(case) for run in exact]
    arguments = [CASES / case["input"], ",".join(map(str, case["dims"])), *case["flags"][1:]]
    floor, floats = (
        measure([sys.executable, HERE / s, *arguments], cap) for s in ("gudhi_floor.py", "float_sweep.py")
    )
    wrong = Counter(floats.output.splitlines()) - expected_bars(case)
    verdict = f"{wrong.total():,} of {len(floats.output.splitlines()):,}" if floats.status == 0 else ""
    row(
        case["name"],
        *(cell(r) + " WRONG" * (not ok) for r, ok in zip(exact, right, strict=True)),
        cell(floor),
        cell(floats),
        verdict,
    )
    return all(right)


def generated(folder, kind, size):
    path = Path(folder, f"{kind}-{size}.txt")
    subprocess.run([sys.executable, HERE / "inputs.py", kind, str(size), path], check=True)
    return path


def degree_zero(folder, unit, repeat):
    path = generated(folder, "graph", 400_000)
    run = measure([*COMMAND, "barcode", path, "--dim", 0], repeat=repeat)
    bars = Counter(" ".join(line.split()[:3]) for line in run.output.splitlines() if line[:2] == "0 ")
    right = bars == Counter(path.with_suffix(".bars").read_text().splitlines())
    return against_target("degree 0 of a graph", 400_000, run, right, unit, 2)


def scaling(folder, index):
    heading("task", "seconds", "MB", "exit status")

    def task(name, *arguments):
        run = measure([*COMMAND, *arguments])
        row(name, f"{run.seconds:.2f}", f"{run.megabytes:.0f}", run.status)

    for name in ("square-200", "alpha-1000", "senate") if index else ():
        arguments = barcode_command(index[name], "--longest", 1, "--representatives")[len(COMMAND) :]
        task(f"{name}, with the cycle of its longest bar", *arguments)
    for name in ("square-70", "grid-144") if index else ():
        path = Path(folder, "certificate.json")
        task(
            f"{name}, with a certificate",
            *barcode_command(index[name], "--certificate", path)[len(COMMAND) :],
        )
        task(f"check that certificate, of {path.stat().st_size / 1e6:.0f} MB", "check-certificate", path)
    task("verify, the default run", "verify")
    for size in (50_000, 500_000):
        task(f"convert {size:,} lines of text", "convert", generated(folder, "graph", size))
    for size in (50_000, 500_000):
        task(f"convert {size:,} rows of a simplex table", "convert", generated(folder, "sheet", size))
    points = generated(folder, "points", 20_000)
    task("convert 20,000 points, threshold 0.006", "convert", points, "--threshold", "0.006")
    task("barcode of the same", "barcode", points, "--threshold", "0.006")
    task("refuse 20,000 points with no threshold", "barcode", points)
    task("refuse 20,000 points, threshold 0.5", "barcode", points, "--threshold", "0.5")
    task("refuse a full matrix of 3,000 points", "barcode", generated(folder, "matrix", 3000))
    task("refuse 1e999999999", "barcode", generated(folder, "exponent", 999_999_999))
    task(
        "refuse the faces of a 40-vertex simplex", "barcode", generated(folder, "simplex", 40), "--add-faces"
    )
    task("refuse 1 GB of gzipped blanks", "barcode", generated(folder, "blanks", 1000))
    for kind in ("rational", "roots", "clustered"):
        sides = [generated(folder, kind, seed) for seed in (1, 2)]
        task(f"distance, 2,000 bars a side, {kind}", "distance", *sides)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "--only", action="append", choices=[*TARGETS, "degree-0", "representatives", "scaling"]
    )
    parser.add_argument("--cap", type=float, default=20, help="seconds for each comparison")
    parser.add_argument("--repeat", type=int, default=3, help="runs of a short case; the median counts")
    args = parser.parse_args()
    wanted = args.only or [*TARGETS, "degree-0", "representatives", "scaling"]
    index = (
        {case["name"]: case for case in json.loads((CASES / "index.json").read_text())}
        if CASES.exists()
        else {}
    )
    if not index:
        print("skipping the named cases: ../shared/cases is absent")
    cases = [index[name] for name in TARGETS if name in wanted and index]
    unit = float(measure([sys.executable, "-c", UNIT]).output)
    print(f"U = {unit:.2f} s on {os.cpu_count()} cores")
    heading("case", "simplices", "seconds", "U", "target U", "MB", "bars")
    passed = []
    for case in cases:
        run, name = measure(barcode_command(case, "--json"), repeat=args.repeat), case["name"]
        right, memory = printed_bars(run) == expected_bars(case), 6000 if name == "square-1000" else 1000
        passed.append(against_target(name, case["simplices"], run, right, unit, TARGETS[name], memory))
    if "representatives" in wanted and index:
        run = measure(barcode_command(index["square-70"], "--json", "--representatives"))
        right = printed_bars(run) == expected_bars(index["square-70"])
        passed.append(against_target("square-70, all representatives", 4231, run, right, unit, 15))
    with tempfile.TemporaryDirectory() as folder:
        if "degree-0" in wanted:
            passed.append(degree_zero(folder, unit, args.repeat))
        if args.cap and cases:
            heading("case", "`paper`", "`reduction`", "GUDHI, ordinary", "float sweep", "its wrong bars")
            passed += [compare(case, args.cap) for case in cases]
        if "scaling" in wanted:
            scaling(folder, index)
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())

"""Time and peak memory of the whole command. Prints the figures of docs/compute/performance.md.

    python benchmarks/run.py [--data FOLDER] [--only SECTION]... [--skip CASE]...

The synthetic inputs are made by inputs.py. The public files are looked for by name under --data, and
their bars are checked against the digests of public.json, and their cycles against the norms of
cycles.json. U is the time of one 4096 x 4096 float64 product in NumPy. The exit status is 1 if a run
fails or an answer is wrong. Needs Linux or macOS, and the package's extra test-all.
"""

import argparse
import contextlib
import hashlib
import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import psutil

HERE = Path(__file__).resolve().parent
EXPECTED = HERE / "expected"
COMMAND = [sys.executable, "-m", "exacthcb"]
UNIT = """
import numpy, time
a = numpy.random.default_rng(0).random((4096, 4096))
def once():
    start = time.perf_counter(); a @ a; return time.perf_counter() - start
print(sorted(once() for _ in range(3))[1])
"""
ESTIMATE = """
import sys
from exacthcb.barcodes.methods.certified import advice, costs
from exacthcb.cli import run
def stop(filtration, dim, stages, *_):
    print(costs.seconds(stages), advice.whole_need(filtration, stages) / 1e6, flush=True); sys.exit()
advice.announce_if_long = stop
run(sys.argv[1:])
"""
BOTTLENECK = """
import sys, time, exacthcb, gudhi, numpy
a, b = numpy.sort(numpy.random.default_rng(0).random((2, 10_000, 2))) + [0, 100 * (sys.argv[1] == "all long")]
found = []
for distance in (exacthcb.bottleneck_distance, gudhi.bottleneck_distance):
    start = time.perf_counter(); found.append(float(distance(a, b)))
    print(round(time.perf_counter() - start, 1))
print(abs(found[0] - found[1]) < 1e-12)
"""
FITTED_UNIT = 2.0  # seconds, on the machine to which the estimates of time were fitted
SYNTHETIC = {
    "square-70": 1,
    "square-200": 1,
    "circle-300": 1,
    "grid-400": 1,
    "square-1000": 1,
    "sphere-70": 2,
}
FIELDS = ["smooth-40", "smooth-128", "torus-40", "torus-128", "weighted-128", "alpha-400", "alpha-4000"]
SECTIONS = [
    "clouds",
    "fields",
    "photographs",
    "tables",
    "weights",
    "cycles",
    "guards",
    "afterwards",
    "relatives",
    "others",
    "bottleneck",
]
COLUMNS = ["case", "degree", "bars", "seconds", "U", "MB", "estimated seconds", "estimated MB"]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    status: int
    output: str


def watch_memory(pid, is_over, totals):
    """Adds up that of a process and of its workers, a few times a second."""
    while not is_over.wait(0.2):
        with contextlib.suppress(psutil.Error):
            process = psutil.Process(pid)
            totals.append(sum(one.memory_info().rss for one in (process, *process.children(recursive=True))))


def measure(command, cap=None):
    """This process stays small, since a child inherits its peak memory."""
    with tempfile.TemporaryFile("w+", encoding="utf-8") as output:
        start = time.perf_counter()
        child = subprocess.Popen([str(word) for word in command], stdout=output, stderr=subprocess.DEVNULL)
        timer = threading.Timer(cap or 1e6, child.kill)
        timer.start()
        is_over, totals = threading.Event(), [0]
        threading.Thread(target=watch_memory, args=(child.pid, is_over, totals)).start()
        try:
            _, status, usage = os.wait4(child.pid, 0)
        finally:
            timer.cancel()
            is_over.set()
        seconds, child.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        output.seek(0)
        peak = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
        return Run(seconds, max(peak, max(totals) / 1e6), child.returncode, output.read())


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))


class Benchmark:
    def __init__(self, folder, args):
        self.folder, self.args, self.failed = folder, args, False
        self.unit = float(measure([sys.executable, "-c", UNIT]).output)
        print(f"U = {self.unit:.2f} s on {os.cpu_count()} cores")

    def made(self, name):
        """The synthetic input with a name such as circle-300."""
        path = self.folder / f"{name}.txt"
        if not path.exists():
            subprocess.run([sys.executable, HERE / "inputs.py", *name.split("-"), path], check=True)
        return path

    def figures(self, run, good=True):
        self.failed |= not good
        seconds = f"{run.seconds:.1f}" + ("" if good else " FAILED")
        return seconds, f"{run.seconds / self.unit:.1f}", f"{run.megabytes:.0f}"

    def task(self, name, *arguments, status=0):
        run = measure([*COMMAND, *arguments])
        row(name, *self.figures(run, run.status == status))
        return run.output

    def helper(self, script, *arguments):
        return measure([sys.executable, HERE / script, *arguments], self.args.cap)

    def near(self, estimate, measured, factor):
        is_near = measured / factor <= estimate <= measured * factor
        self.failed |= not is_near
        return f"{estimate:.0f}" + ("" if is_near else " FAILED")

    def estimates(self, run, *arguments):
        """The time must be right to a factor of three, and the memory to a factor of two.

        The estimate of time is for the search, so the time until the search starts is added to it.
        """
        start = measure([sys.executable, "-c", ESTIMATE, "barcode", *arguments])
        seconds, megabytes = map(float, start.output.split())
        seconds = start.seconds + seconds * self.unit / FITTED_UNIT
        return self.near(seconds, run.seconds, 3), self.near(megabytes, run.megabytes, 2)

    def compared(self, peer, name, path, dim, flags=(), sha256=None):
        """Beside a `peer`, which computes only the ordinary barcode, and the float sweep."""
        run = measure([*COMMAND, "barcode", path, *flags, "--dim", dim, "--format", "bars"])
        bars = sorted(run.output.splitlines(keepends=True))
        right = run.status == 0 and sha256 in (None, hashlib.sha256("".join(bars).encode()).hexdigest())
        ordinary = measure([sys.executable, HERE / peer, path, dim, *flags])
        floats = self.helper("float_sweep.py", path, dim, *flags)
        sweep = {-signal.SIGKILL: f"over {self.args.cap:g}", 3: "out of memory"}.get(floats.status, "FAILED")
        if floats.status == 0:
            wrong = Counter(floats.output.splitlines(keepends=True)) - Counter(bars)
            sweep = f"{floats.seconds:.1f}, with {wrong.total():,} wrong bars"
        theirs = f"{float(ordinary.output):.2f}" if ordinary.status == 0 else "FAILED"
        estimates = self.estimates(run, path, *flags, "--dim", dim, "--format", "bars")
        row(name, dim, f"{len(bars):,}", *self.figures(run, right), *estimates, theirs, sweep)

    def clouds(self):
        heading(*COLUMNS, "ripser.py, seconds", "float sweep, seconds")
        for name, dim in SYNTHETIC.items():
            if name not in self.args.skip:
                self.compared("ripser_ordinary.py", name, self.made(name), dim)
        self.public("clouds", "ripser_ordinary.py")

    def public(self, section, peer):
        for name, case in json.loads((EXPECTED / "public.json").read_text()).items():
            path = next(self.args.data.rglob(case["file"]), None) if self.args.data else None
            if path and case.get("section", "clouds") == section and name not in self.args.skip:
                self.compared(peer, name, path, 1, case["flags"], case["sha256"])

    def fields(self):
        heading(*COLUMNS, "GUDHI, seconds", "float sweep, seconds")
        for name in FIELDS:
            flags = ["--input-format", "image"] if name.startswith("smooth") else []
            if name not in self.args.skip:
                self.compared("gudhi_ordinary.py", name, self.made(name), 1, flags)
        self.public("fields", "gudhi_ordinary.py")

    def photographs(self):
        """The ends alone, on all cores and on one. A mirror image is estimated only half by half."""
        heading("case", *COLUMNS[2:], "one job, seconds", "MB", "GUDHI, seconds")
        for name, case in json.loads((EXPECTED / "public.json").read_text()).items():
            path = next(self.args.data.rglob(case["file"]), None) if self.args.data else None
            if not path or case.get("section") != "photographs" or name in self.args.skip:
                continue
            given = [path, *case["flags"], "--dim", 1, "--format", "bars"]
            run, alone = (measure([*COMMAND, "barcode", *given, "--jobs", jobs]) for jobs in (-1, 1))
            bars = sorted(run.output.splitlines(keepends=True))
            is_right = hashlib.sha256("".join(bars).encode()).hexdigest() == case["sha256"]
            seconds, _, megabytes = self.figures(alone, alone.output == run.output)
            theirs = measure([sys.executable, HERE / "gudhi_ordinary.py", path, 1, *case["flags"]]).output
            estimates = ("", "") if "mirror" in name else self.estimates(run, *given)
            rest = *estimates, seconds, megabytes, f"{float(theirs or 'nan'):.2f}"
            row(name, f"{len(bars):,}", *self.figures(run, is_right), *rest)

    def alone(self, name, *arguments):
        if name not in self.args.skip:
            run = measure([*COMMAND, "barcode", *arguments, "--dim", 1])
            row(name, *self.figures(run, run.status == 0), *self.estimates(run, *arguments, "--dim", 1))

    def tables(self):
        """The default output, which names simplices, beside the bars alone where those are not above."""
        heading("case", *COLUMNS[3:])
        cases = json.loads((EXPECTED / "public.json").read_text())
        for name in ("terrain-128", "camera-128", "bunny"):
            if path := self.args.data and next(self.args.data.rglob(cases[name]["file"]), None):
                self.alone(name, path, *cases[name]["flags"])
        for name in ("chessboard-200", "mirrored-128"):
            self.alone(name, self.made(name), "--input-format", "image")
            self.alone(f"{name}, bars alone", self.made(name), "--input-format", "image", "--format", "bars")

    def weights(self):
        heading("case", *COLUMNS[3:])
        if path := self.args.data and next(self.args.data.rglob("volume6-weights.txt.gz"), None):
            self.alone("volume6-weights", path, "--format", "bars")
        for shape, size in (("volume", 16), ("rips", 300)):
            for weights in ("", "+digits", "+floats", "+two"):
                name = f"{shape}{weights}-{size}"
                self.alone(name, self.made(name), "--format", "bars")

    def cycles(self):
        heading(
            "case",
            "seconds",
            "U",
            "target in U",
            "MB",
            "float64, seconds",
            "float64, error",
            "judging, seconds",
        )
        cases = json.loads((EXPECTED / "cycles.json").read_text())
        for case in cases:
            path = next(self.args.data.rglob(case["input"]), None) if self.args.data else None
            if path and case["name"] not in self.args.skip:
                self.rounded(case["name"], path, case["flags"], case["target"])
        for name in ("smooth-128", "torus-128", "weighted-128", "alpha-4000"):
            if name not in self.args.skip:
                self.rounded(
                    name, self.made(name), ["--input-format", "image"] * name.startswith("smooth"), ""
                )

    def rounded(self, name, path, flags, target):
        run = measure([sys.executable, HERE / "rounded_cycles.py", EXPECTED / "cycles.json", path, *flags])
        if run.status:
            row(name, *self.figures(run, False))
            return
        seconds, floats, error, compared, agree, peak, judging = json.loads(run.output)
        *times, memory = self.figures(
            run._replace(seconds=seconds, megabytes=peak), agree and (compared == 10 or not target)
        )
        row(name, *times, target, memory, f"{floats:.1f}", f"{error:.0e}", f"{judging:.1f}")

    def guards(self):
        heading("task", "share of the guards")
        bars, image = ["--format", "bars", "--dim"], [self.made("smooth-128"), "--input-format", "image"]
        tasks = {name: [self.made(name), *bars, dim] for name, dim in SYNTHETIC.items()}
        tasks["volume+floats-8"] = [self.made("volume+floats-8"), *bars, 1]
        tasks["ten rounded cycles of smooth-128"] = [*image, "--dim", 1, "--longest", 10, "--digits", 15]
        for name in ("graph-400000", "noise-1000"):
            tasks[f"degree 0 of {name}"] = [self.made(name), *bars, 0]
        for name, arguments in tasks.items():
            run = measure([sys.executable, HERE / "guard_share.py", "barcode", *arguments])
            self.failed |= run.status != 0
            row(name, run.output.strip())

    def saved(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        return self.folder / name

    def afterwards(self):
        heading("task", "seconds", "U", "MB")
        circle, moved = ([self.made(name), "--dim", 1] for name in ("circle-300", "jittered-300"))
        first = self.saved("a.json", self.task("circle-300, saved as JSON", "barcode", *circle, "--json"))
        second = self.saved("b.json", measure([*COMMAND, "barcode", *moved, "--json"]).output)
        ten = ["--longest", 10, "--representatives", "--json"]
        self.task("circle-300, with the cycles of the ten longest bars", "barcode", *circle, *ten)
        floats = self.saved("floats.txt", self.helper("as_floats.py", first).output)
        self.task("`check` of all its bars, printed as floats", "check", circle[0], floats, "--dim", 1)
        self.task("`distance` from its saved barcode to that of a jittered copy", "distance", first, second)

    def relatives(self):
        heading("task", "seconds", "U", "MB")
        alpha, kind = self.made("alpha-1000"), ["--kind", "basu-cox", "--dim", 1]
        cycles = [*kind, "--representatives", "--json"]
        self.task(
            "Basu–Cox: the ten longest cycles of alpha-1000", "barcode", alpha, *cycles, "--longest", 10
        )
        self.task(
            "Basu–Cox: the same to 15 digits", "barcode", alpha, *cycles, "--longest", 10, "--digits", 15
        )
        self.task("Basu–Cox: all cycles of square-70", "barcode", self.made("square-70"), *cycles)
        picture = ["--bar", 1, "-o", self.folder / "flow.png"]
        self.task(
            "Basu–Cox: a plot of circle-300's longest", "plot", self.made("circle-300"), *kind, *picture
        )
        claimed = self.folder / "cycles.json"
        count = measure([sys.executable, HERE / "float_cycles.py", alpha, claimed]).output.strip()
        self.task(
            f"Basu–Cox: `check` of all {count} float cycles of alpha-1000", "check", alpha, claimed, *kind
        )
        edges = [line.split(":") for line in alpha.read_text().splitlines() if ":" in line]
        times = sorted((value.strip() for vertices, value in edges if len(vertices.split()) == 2), key=float)
        for first, more, flag in ((150, 1000, "--spectrum"), (1500, 200, "--no-spectrum")):
            self.task(
                f"`laplacian {flag}` on {first:,} edges of alpha-1000, with {more:,} more by B",
                *(
                    "laplacian",
                    alpha,
                    "--dim",
                    1,
                    "--at",
                    times[first - 1],
                    "--until",
                    times[first + more - 1],
                ),
                *(flag, "-o", self.folder / "matrix.mtx"),
            )

    def others(self):
        heading("task", "seconds", "U", "MB")
        self.task("barcode of alpha-1000", "barcode", self.made("alpha-1000"), "--format", "bars")
        graph, proof = self.made("graph-400000"), self.folder / "certificate.json"
        bars = self.task("degree 0 of graph-400000", "barcode", graph, "--dim", 0, "--format", "bars")
        found = Counter(bars.splitlines())
        self.failed |= found != Counter(graph.with_suffix(".bars").read_text().splitlines())
        image = [self.made("noise-1000"), "--dim", 0, "--format", "bars"]
        self.task("degree 0 of an image of 1,000 × 1,000 random pixels", "barcode", *image)
        small = [self.made("square-70"), "--dim", 1, "--threshold", "0.37"]
        self.task("square-70 up to 0.37, with a certificate", "barcode", *small, "--certificate", proof)
        self.task(
            f"check that certificate, of {proof.stat().st_size / 1e6:.0f} MB", "check-certificate", proof
        )
        self.task("`verify`, the default run", "verify")
        for kind, what in (("graph", "lines of text"), ("sheet", "rows of a simplex table")):
            for size in (50_000, 500_000):
                self.task(f"`convert` {size:,} {what}", "convert", self.made(f"{kind}-{size}"))
        points = self.made("square-20000")
        self.task("barcode of 20,000 points up to 0.006", "barcode", points, "--threshold", "0.006")
        self.task("refuse 20,000 points with no threshold", "barcode", points, status=2)
        self.task("refuse 1e999999999", "barcode", self.made("exponent-999999999"), status=2)
        faces = [self.made("simplex-40"), "--add-faces"]
        self.task("refuse the faces of a 40-vertex simplex", "barcode", *faces, status=2)
        self.task("refuse 1 GB of gzipped blanks", "barcode", self.made("blanks-1000"), status=2)
        for kind in ("rational", "roots", "clustered"):
            sides = [self.made(f"{kind}-{seed}") for seed in (1, 2)]
            self.task(f"`distance`, 2,000 random bars a side, {kind}", "distance", *sides)
            for order in (1, 2):
                self.task(
                    f"the same with `--wasserstein {order}`", "distance", *sides, "--wasserstein", order
                )

    def bottleneck(self):
        heading("10,000 random bars a side", "seconds", "GUDHI, seconds")
        for kind in ("anywhere", "all long"):
            ours, theirs, agree = measure([sys.executable, "-c", BOTTLENECK, kind]).output.split()
            self.failed |= agree != "True"
            row(kind, ours, theirs)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, help="a folder that holds the public files")
    parser.add_argument("--only", action="append", choices=SECTIONS)
    parser.add_argument("--skip", action="append", default=[], metavar="CASE", help="such as dragon-2000")
    parser.add_argument("--cap", type=float, default=30, help="seconds for the float sweep")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        benchmark = Benchmark(Path(folder), args)
        for section in args.only or SECTIONS:
            getattr(benchmark, section)()
    return int(benchmark.failed)


if __name__ == "__main__":
    sys.exit(main())

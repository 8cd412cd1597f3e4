"""Is a small change to the trusted code noticed? Needs the extra `mutants`, on Linux or macOS.

    python benchmarks/mutants.py [--seed N] [--count N] [--guards]
                                 [--part certified|dissection|rest|rounded]

The first three parts divide the files that docs/trusting.md lists, and `rounded` has those of the bound on a
rounded cycle. Cosmic Ray makes the mutants. A kind of change is drawn first and then a place, since nine in
ten of all its mutants swap an arithmetic operator, and most of those crash.

Each mutant that passes the tests is printed, and then probed on inputs that the tests do not have. The exit
status is 1 if such a survivor gives a wrong answer. The others are still to be read: a probe is no proof.

With --guards no test runs. probe.py says whether a run's own checks stop each wrong answer of the mutant.
"""

import argparse
import ast
import difflib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random

from cosmic_ray import plugins
from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code

ROOT = Path(__file__).resolve().parent.parent
ENGINE = [
    f"tests/barcodes/test_{name}.py"
    for name in ("exactness", "soundness", "steady", "search", "certified", "front")
]
MIRRORS = [
    f"tests/barcodes/test_dissection.py::test_{name}"
    for name in (
        "the_halves_of_a_mirror_image_have_its_bars",
        "the_halves_of_a_mirror_image_have_its_spectrum",
        "what_is_nearly_a_mirror_image_is_not_halved",
    )
]
TESTS = {
    "certified": ["tests/algebra/test_modular.py", "tests/hodge/test_spaces.py", *MIRRORS, *ENGINE],
    "dissection": ["tests/algebra/test_modular.py", "tests/barcodes/test_dissection.py"],
    "rest": ["tests/algebra", "tests/topology", "tests/hodge", "tests/barcodes/test_barcodes.py", *ENGINE],
    "rounded": [
        "tests/algebra/test_refining.py",
        "tests/barcodes/test_bound.py",
        "tests/barcodes/test_rounded.py",
    ],
}
ROUNDED = [
    *(f"barcodes/rounded/{name}.py" for name in ("equations", "harmonic_part", "shortest")),
    *(f"algebra/refining/{name}.py" for name in ("definite", "gram", "integers", "refinement")),
    "topology/rounded_chain.py",
]
# These seldom make a program that runs, or only one that does the same.
LEFT_OUT = re.compile(r"Variable|Decorator|_(Is|IsNot|Pow|LShift|RShift|BitXor|Mod|Div|Invert)$")
SECONDS = 120  # after which a mutant counts as caught by hanging
RIGHT, WRONG = "every answer is right", "a WRONG ANSWER comes out"


def trusted_files(part):
    if part == "rounded":
        return [f"exacthcb/{name}" for name in ROUNDED]
    page = (ROOT / "docs" / "trusting.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| `(\S+\.py)` \| \d+ \|", page, re.MULTILINE)
    return [f"exacthcb/{name}" for name in listed if part_of(name) == part]


def part_of(name):
    if "dissection/" in name:
        return "dissection"
    return "certified" if re.search("certified/|modular/|nullspace", name) else "rest"


def annotations(source):
    """Their spans, in which a change does nothing."""
    for node in ast.walk(ast.parse(source)):
        if own := getattr(node, "annotation", None) or getattr(node, "returns", None):
            yield (own.lineno, own.col_offset), (own.end_lineno, own.end_col_offset)


def all_mutants(files):
    """By their kind: the file, the operator, and which of its occurrences."""
    names = [name for name in sorted(plugins.operator_names()) if not LEFT_OUT.search(name)]
    found = defaultdict(list)
    for file in files:
        source = (ROOT / file).read_text(encoding="utf-8")
        nodes, ignored = list(ast_nodes(get_ast(source))), list(annotations(source))
        for name in names:
            operator = plugins.get_operator(name)()
            places = (start for node in nodes for start, _ in operator.mutation_positions(node))
            for occurrence, place in enumerate(places):
                if not any(start <= place < end for start, end in ignored):
                    found[name.partition("_")[0]].append((file, name, occurrence))
    return found


def sample(files, count, rng):
    """A kind is drawn by the square root of its size, so that the rare ones come up too."""
    kinds = list(all_mutants(files).values())
    for _ in range(count):
        (kind,) = rng.choices(kinds, [len(kind) ** 0.5 for kind in kinds])
        yield kind.pop(rng.randrange(len(kind)))


def python(folder, *arguments):
    """Its exit status and its output. A mutant may hang, or ask for all the memory."""
    path = os.pathsep.join(str(folder / own) for own in ("", "tests", "tests/barcodes"))
    environment = os.environ | {
        "PYTHONPATH": path,
        "OPENBLAS_NUM_THREADS": "2",
        "OPENBLAS_THREAD_TIMEOUT": "4",
    }
    command = ["sh", "-c", 'ulimit -v 8000000; exec "$@"', "sh", sys.executable, *arguments]
    try:
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, timeout=SECONDS)
    except subprocess.TimeoutExpired:
        return 1, ""
    return done.returncode, done.stdout.decode()


def probe_of(args):
    if args.part == "rounded":
        return "cycles"
    if args.part == "dissection":
        return "dissection"
    return "windows" if args.guards else "bars"


def fate(file, changed, args):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for own in ("exacthcb", "tests", "benchmarks"):
            shutil.copytree(ROOT / own, folder / own)
        shutil.copy(ROOT / "pyproject.toml", folder)
        (folder / file).write_text(changed, encoding="utf-8")
        if (
            not args.guards
            and python(folder, "-m", "pytest", "-xq", "--tb=no", "-m", "", *TESTS[args.part])[0]
        ):
            return "caught by the tests"
        status, said = python(folder, "benchmarks/probe.py", probe_of(args))
    return "it crashes or hangs" if status else said.strip()


def tried(mutant, args):
    file, name, occurrence = mutant
    source = (ROOT / file).read_text(encoding="utf-8")
    changed = mutate_code(source, plugins.get_operator(name)(), occurrence)
    found = fate(file, changed, args)
    if found == WRONG or (not args.guards and found != "caught by the tests"):
        change = list(difflib.unified_diff(source.splitlines(), changed.splitlines(), n=0, lineterm=""))[2:]
        print("\n".join([f"{file}: {found}", *change, ""]), flush=True)
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--part", choices=TESTS, default="certified")
    parser.add_argument("--guards", action="store_true")
    args = parser.parse_args()
    files = trusted_files(args.part)
    if args.guards:
        files = [file for file in files if not re.search("front|counting", file)]  # the windows use neither
    if fate(files[0], (ROOT / files[0]).read_text(encoding="utf-8"), args) != RIGHT:
        return "the tests or the probe fail without any change"
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        mutants = sample(files, args.count, Random(args.seed))
        fates = Counter(pool.map(lambda mutant: tried(mutant, args), mutants))
    for found, count in fates.most_common():
        print(count, found)
    return int(WRONG in fates)


if __name__ == "__main__":
    sys.exit(main())

"""Right and wrong answers of every kind, on every class of input, in every way of printing, through `check`.

    python benchmarks/judged_answers.py [SEEDS]

A right answer must never be called wrong, though it may fail as printed too coarsely. One that is wrong by
more than its printing must never be agreed with. The table gives the share of each that is left unconfirmed.
The test suite runs the same with few seeds.
"""

import json
import math
import re
import sys
import warnings
from collections import Counter
from fractions import Fraction
from itertools import product
from random import Random
from typing import NamedTuple

import mpmath
import numpy as np

import exacthcb as hcb
from exacthcb.barcodes.kinds import barcode_of_kind
from exacthcb.sampling import generators
from exacthcb.validate import check
from exacthcb.validate.advice import TOO_COARSE


class Printer(NamedTuple):
    """`array` stores a row of numbers. `hides` is more than that can change a number of a given size."""

    array: object
    hides: object
    is_text: bool = True


def each(spell):
    return lambda numbers: ["inf" if x == math.inf else spell(x) for x in numbers]


def by_numpy(numbers):
    return np.array2string(np.array(numbers, float), threshold=sys.maxsize).strip("[]").split()


PRINTERS = {
    "float64": Printer(each(np.float64), lambda x: 1e-7 * x, is_text=False),
    "repr": Printer(each(repr), lambda x: 1e-7 * x),
    "%g": Printer(each("{:g}".format), lambda x: 1e-5 * x),
    "%.3f": Printer(each("{:.3f}".format), lambda x: 1e-3 + 1e-7 * x),
    "%e": Printer(each("{:e}".format), lambda x: 1e-6 * x),
    "NumPy's print": Printer(by_numpy, lambda x: 1e-8 + 1e-7 * x),
    "round": Printer(each(lambda x: repr(round(x, 3)).removesuffix(".0")), lambda x: 1e-3 + 1e-7 * x),
    "float32": Printer(each(np.float32), lambda x: 1e-6 * x, is_text=False),
    "float32, printed": Printer(each(lambda x: str(np.float32(x))), lambda x: 1e-6 * x),
}


def stored(printer, build):
    """`build` makes the answer from a function that stores one row of numbers. Text goes into JSON."""
    if not printer.is_text:
        return build(lambda numbers: printer.array([float(x) for x in numbers]))

    def marked(numbers):
        return [f"<{text}>" for text in printer.array([float(x) for x in numbers])]

    return re.sub(r'"<(.*?)>"', r'"\1"', json.dumps(build(marked))) + "\n"


def scaled(rng):
    f = rng.choice([generators.simplexwise, generators.heavy_ties, generators.lower_star])(rng)
    scale, offset = Fraction(10) ** rng.randint(-5, 6), rng.choice((0, 0, -30, -1, 1000))
    values = {t: (t + Fraction(rng.randrange(700), 777) + offset) * scale for t in f.values}
    return hcb.Filtration([(s, values[t]) for s, t in f])


def weighted(rng, powers):
    f = generators.simplexwise(rng)
    weights = {
        s: Fraction(rng.randint(10, 99), 10) * Fraction(10) ** rng.choice(powers) for s in f.simplices()
    }
    return hcb.Filtration(f, weights=weights)


def mesh(rng):
    """A torus with many ties."""
    corner = {(i, j): 5 * (i % 5) + j % 5 for i in range(6) for j in range(6)}
    faces = [
        (corner[i, j], corner[i + a, j + 1 - a], corner[i + 1, j + 1])
        for i in range(5)
        for j in range(5)
        for a in (0, 1)
    ]
    return hcb.lower_star(faces, [rng.randrange(12) for _ in range(25)])


INPUTS = {
    "scaled values": scaled,
    "cloud": lambda rng: hcb.rips_from_points([[round(rng.random(), 4) for _ in range(2)] for _ in range(8)]),
    "image": lambda rng: hcb.from_image(
        [[Fraction(rng.randrange(99), 10) for _ in range(5)] for _ in range(5)]
    ),
    "mesh": mesh,
    "weights of one size": lambda rng: weighted(rng, [rng.randint(-6, 5)]),
    "weights from 1e-6 to 1e6": lambda rng: weighted(rng, range(-6, 6)),
}


def bars(rng, f, printer):
    """Each kind yields the verdict on the right answer, and then those on wrong ones."""
    ends = {d: [float(x) for bar in hcb.harmonic_barcode(f, d) for x in bar.span] for d in f.degrees()}

    def answer(store):
        rows = {dim: store(own) for dim, own in ends.items() if own}
        return [[dim, *pair] for dim, row in rows.items() for pair in zip(row[::2], row[1::2], strict=True)]

    yield check(f, stored(printer, answer), f.degrees())
    own = rng.choice([own for own in ends.values() if own])
    birth = 2 * rng.randrange(len(own) // 2)
    own[birth] -= 4 * printer.hides(abs(own[birth]) + float(f.values[-1] - f.values[0]))
    yield check(f, stored(printer, answer), f.degrees())
    del own[birth : birth + 2]
    yield check(f, stored(printer, answer), f.degrees())


def cycles(rng, f, printer, kind="harmonic"):
    true = list(barcode_of_kind(f, kind, 1))
    chains = [
        bar.representative * Fraction(rng.randint(100, 999), 700) * Fraction(10) ** rng.randint(-1, 4)
        for bar in true
    ]

    def answer(store):
        names = [[list(s) if isinstance(s, tuple) else str(s) for s in z.support] for z in chains]
        terms = [
            list(zip(own, store([x for _, x in z.items()]), strict=True))
            for own, z in zip(names, chains, strict=True)
        ]
        return [
            {"birth": str(b.birth), "death": str(b.death), "rep": rep}
            for b, rep in zip(true, terms, strict=True)
        ]

    yield check(f, stored(printer, answer), 1, kind=kind)
    if chains:
        k = rng.randrange(len(chains))
        right, largest = chains[k], max(float(abs(x)) for _, x in chains[k].items())
        chains[k] = right + hcb.Chain({rng.choice(right.support): 60 * printer.hides(largest)})
        yield check(f, stored(printer, answer), 1, kind=kind)
        if others := [z for z, bar in zip(chains, true, strict=True) if bar.span != true[k].span]:
            chains[k] = rng.choice(others)
            yield check(f, stored(printer, answer), 1, kind=kind)


def basu_cox_cycles(rng, f, printer):
    return cycles(rng, f, printer, "basu-cox")


def laplacian(rng, f):
    """The exact matrix, the roots of its weights, and a function that judges an answer about it."""
    dim = rng.randrange(2)
    times = [t for t in f.values if f.count(dim, t) > 1]
    a = rng.choice([t for t in times if f.count(dim, t) <= 30] or times[:1])
    b = rng.choice([t for t in times if t >= a])
    matrix = hcb.persistent_laplacian(f, dim, a, b)
    roots = np.sqrt([float(f.weights.get(cell, 1)) for cell in matrix.rows])
    return matrix, roots, lambda answer: check(f, answer, dim, kind="laplacian", at=a, until=b)


def matrices(rng, f, printer):
    exact, _, judge = laplacian(rng, f)
    matrix = np.array(exact.tolist(), float)

    def answer(store):
        return {"matrix": np.array(store(matrix.ravel()), object).reshape(matrix.shape).tolist()}

    yield judge(stored(printer, answer))
    if matrix.any():
        place = tuple(rng.choice(np.argwhere(matrix)))
        matrix[place] = 1.05 * matrix[place] + math.copysign(4 * printer.hides(0), matrix[place])
        yield judge(stored(printer, answer))


def spectra(rng, f, printer):
    exact, _, judge = laplacian(rng, f)
    values = [float(root) for root in hcb.spectrum(exact) for _ in range(root.multiplicity)]
    yield judge(stored(printer, lambda store: {"eigenvalues": store(values)}))
    if any(values):
        k = rng.choice([k for k, value in enumerate(values) if value])
        values[k] = 1.05 * values[k] + 4 * printer.hides(0)
        yield judge(stored(printer, lambda store: {"eigenvalues": store(values)}))


def by_float_solve(exact, roots):
    values, vectors = np.linalg.eigh(np.array(exact.tolist(), float) / roots[:, None] * roots)
    return values, vectors * roots[:, None]


def by_long_solve(exact, weights):
    with mpmath.workdps(50):
        roots = mpmath.diag([mpmath.sqrt(mpmath.mpmathify(weights.get(cell, 1))) for cell in exact.rows])
        values, vectors = mpmath.eigsy(roots**-1 * mpmath.matrix(exact.tolist()) * roots)
        values = [mpmath.chop(value, 1e-35) for value in values]
        return np.array(values, float), np.array((roots * vectors).tolist(), float)


def eigenvectors(rng, f, printer, in_floats=False):
    """Where weights are far apart, a float64 solve can miss even the first digit, so 50 digits are used."""
    exact, roots, judge = laplacian(rng, f)
    if not in_floats and roots.max() > 100 * roots.min():
        values, vectors = by_long_solve(exact, f.weights)
    else:
        values, vectors = by_float_solve(exact, roots)
    vectors /= np.linalg.norm(vectors, axis=0)

    def answer(store):
        rows = np.array(store(vectors.ravel()), object).reshape(vectors.shape).tolist()
        return {"eigenvalues": store(values), "eigenvectors": rows}

    yield judge(stored(printer, answer))
    i, j = sorted(rng.sample(range(len(values)), 2))
    if values[j] > 1.1 * values[i] + 10 * printer.hides(0) + 1e-12 * values[-1]:
        vectors[:, [i, j]] = vectors[:, [j, i]]
        yield judge(stored(printer, answer))


def kernels(rng, f, printer):
    exact, _, judge = laplacian(rng, f)
    columns = [[float(z[cell]) for cell in exact.rows] for z in exact.kernel().basis]

    def answer(store):
        return {"kernel": [list(row) for row in zip(*map(store, columns), strict=True)]}

    yield judge(stored(printer, answer))
    if moved := [k for k in range(len(exact.rows)) if columns and exact.flint[k, k]]:
        largest = max(map(abs, columns[0]))
        columns[0][rng.choice(moved)] += largest / 10 + 60 * printer.hides(0)
        yield judge(stored(printer, answer))


def distances(rng, f, printer):
    g = generators.nearby(rng, f, Fraction(float(f.values[-1] - f.values[0])) / 7)
    sides = hcb.harmonic_barcode(f), hcb.harmonic_barcode(g)
    true, size = float(hcb.bottleneck_distance(*sides)), float(max(map(abs, f.values + g.values)))
    for claimed in (true, true + 4 * printer.hides(true + size)):
        yield check(sides, printer.array([claimed])[0], kind="distance")


KINDS = [bars, cycles, basu_cox_cycles, matrices, spectra, eigenvectors, kernels, distances]


def verdicts(kind, inputs, printer, seed):
    """The result for the right answer, and those for the wrong ones."""
    rng = Random(f"{seed} {inputs} {printer}")
    with warnings.catch_warnings(action="ignore", category=hcb.ReadingWarning):
        right, *wrong = kind(rng, INPUTS[inputs](rng), PRINTERS[printer])
    return right, wrong


def verdict_on_right(result):
    return "too coarse" if TOO_COARSE in result.advice else result.verdict


def counted(kind, inputs, printer, seed):
    right, wrong = verdicts(kind, inputs, printer, seed)
    is_accused = verdict_on_right(right) == "disagree"
    for result in [right] * is_accused + [one for one in wrong if one.verdict == "agree"]:
        print("FALSE VERDICT", kind.__name__, inputs, printer, seed, str(result)[:400], sep=" | ")
    keys = [("right", verdict_on_right(right)), *(("wrong", result.verdict) for result in wrong)]
    return Counter((by, *key) for by in (kind.__name__, inputs, printer, "all") for key in keys) + Counter(
        [("float64 misses", kind.__name__, inputs)] * (printer == "float64" and right.verdict != "agree")
    )


def main(seeds=10):
    from joblib import Parallel, delayed

    tasks = product(KINDS, INPUTS, PRINTERS, range(int(seeds)))
    counts = sum(Parallel(-1)(delayed(counted)(*task) for task in tasks), Counter())
    print("| by | right answers | accused | unconfirmed | wrong answers | agreed with | unconfirmed |")
    print("| --- " * 7 + "|")
    for by in (*(kind.__name__ for kind in KINDS), *INPUTS, *PRINTERS, "all"):
        cells = [by]
        for truth, false in (("right", "disagree"), ("wrong", "agree")):
            total = sum(
                counts[by, truth, verdict] for verdict in ("agree", "unconfirmed", "disagree", "too coarse")
            )
            cells += [
                f"{total:,}",
                counts[by, truth, false],
                f"{counts[by, truth, 'unconfirmed'] / total:.1%}",
            ]
        print("|", " | ".join(map(str, cells)), "|")
    coarse = {key[0]: n for key, n in counts.items() if key[2] == "too coarse"}
    print("Right, and failed as printed too coarsely:", coarse)
    print(
        "Right and unconfirmed in float64:",
        {key[1:]: n for key, n in counts.items() if key[0] == "float64 misses"},
    )


if __name__ == "__main__":
    main(*sys.argv[1:])

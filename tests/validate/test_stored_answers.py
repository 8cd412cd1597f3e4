"""One property for every kind of answer: stored in any way, a right one is never "disagree", and one that is
spoilt by more than its storage hides is never "agree".
"""

import io
import json
import math
import os
import random
import re
from fractions import Fraction as F

import numpy as np
import pytest

import exacthcb as hcb
from exacthcb.sampling import generators
from exacthcb.validate import check

# Each storage, and the most that it can hide in a number of this size.
STORAGES = {
    "%g": lambda x: 1e-5 * x,
    "%f": lambda x: 1e-6 + 1e-7 * x,
    "%.3f": lambda x: 1e-3 + 1e-7 * x,
    "%e": lambda x: 1e-6 * x,
    "%r": lambda x: 1e-7 * x,  # round numbers may have been float32
    "float32": lambda x: 1e-7 * x,
    "npy": lambda x: 1e-7 * x,
}
SEEDS = range(int(os.environ.get("EXACTHCB_SEEDS", 10)))


def array_stored(array, storage):
    array = np.array(array, float)
    if storage == "float32":
        return array.astype(np.float32)
    if storage == "npy":
        np.save(stream := io.BytesIO(), array)
        return stream.getvalue()
    return "".join(" ".join(storage % x for x in row) + "\n" for row in np.atleast_2d(array).tolist())


def document_stored(build, storage):
    """`build` makes the answer from a function that stores one number."""
    if storage in ("float32", "npy"):
        return build(np.float32 if storage == "float32" else np.float64)
    text = json.dumps(build(lambda x: "inf" if x == math.inf else f"<{storage % float(x)}>"))
    return re.sub(r'"<(.*?)>"', r"\1", text) + "\n"


def moved(rng):
    f = rng.choice([generators.simplexwise, generators.heavy_ties, generators.lower_star])(rng)
    scale, offset = F(10) ** rng.randint(-5, 6), rng.choice((0, 0, -30, -1, 1000))
    values = {
        t: (t + F(rng.randrange(700), 777) * rng.choice((1, F(1, 10**6))) + offset) * scale for t in f.values
    }
    return hcb.Filtration([(s, values[t]) for s, t in f])


def bars(rng, storage):
    f = moved(rng)
    rows = [[float(x) for x in bar] for bar in hcb.harmonic_barcode(f).triples()]
    yield check(f, array_stored(rows, storage), f.degrees())
    row = rng.choice(rows)
    row[1] -= 4 * STORAGES[storage](abs(row[1]) + float(f.values[-1] - f.values[0]))
    yield check(f, array_stored(rows, storage), f.degrees())


def cycles(rng, storage, kind="harmonic"):
    f = moved(rng)
    true = hcb.barcodes.kinds.barcode_of_kind(f, kind, 1)
    chains = [b.representative * F(rng.randint(100, 999), 700) * F(10) ** rng.randint(-3, 6) for b in true]

    def answer(number):
        return [
            {
                "birth": number(b.birth),
                "death": number(b.death),
                "rep": [(s, number(x)) for s, x in z.items()],
            }
            for b, z in zip(true, chains, strict=True)
        ]

    yield check(f, document_stored(answer, storage), 1, kind=kind)
    if chains:
        largest = max(float(abs(x)) for _, x in chains[-1].items())
        for error in (60 * STORAGES[storage](largest), largest / 10):
            chains[-1] += hcb.Chain({chains[-1].support[0]: error})
            yield check(f, document_stored(answer, storage), 1, kind=kind)


def basu_cox_cycles(rng, storage):
    return cycles(rng, storage, "basu-cox")


def some_laplacian(rng):
    f, dim = moved(rng), rng.randrange(2)
    a, b = sorted(rng.choices([t for t in f.values if f.count(dim, t) > 1], k=2))
    matrix = np.array(hcb.persistent_laplacian(f, dim, a, b).tolist(), float)
    return matrix, lambda answer: check(f, answer, dim, kind="laplacian", at=a, until=b)


def matrices(rng, storage):
    matrix, judge = some_laplacian(rng)
    yield judge(array_stored(matrix, storage))
    matrix[0, -1] += 2e-4 + 4 * STORAGES[storage](10)
    yield judge(array_stored(matrix, storage))


def spectra(rng, storage):
    matrix, judge = some_laplacian(rng)
    values = np.linalg.eigvalsh(matrix)
    yield judge(array_stored(values, storage))
    values[rng.randrange(len(values))] += 2e-4 + 4 * STORAGES[storage](10)
    yield judge(array_stored(values, storage))


def eigenvectors(rng, storage):
    matrix, judge = some_laplacian(rng)
    values, vectors = np.linalg.eigh(matrix)

    def answer(number):
        return {
            "eigenvalues": list(map(number, values)),
            "eigenvectors": [list(map(number, row)) for row in vectors],
        }

    yield judge(document_stored(answer, storage))
    if values[-1] - values[0] > 1:
        vectors[:, 0] += 500 * STORAGES[storage](10) * vectors[:, -1]
        yield judge(document_stored(answer, storage))


def distances(rng, storage):
    f = moved(rng)
    g = generators.nearby(rng, f, (f.values[-1] - f.values[0]) / 7)
    sides = hcb.harmonic_barcode(f), hcb.harmonic_barcode(g)
    true, size = float(hcb.bottleneck_distance(*sides)), float(max(map(abs, f.values + g.values)))
    for claimed in (true, true + 4 * STORAGES[storage](true) + 1e-6 * size):
        yield check(sides, array_stored([claimed], storage), kind="distance")


@pytest.mark.parametrize("storage", STORAGES)
@pytest.mark.parametrize(
    "answers", [bars, cycles, basu_cox_cycles, matrices, spectra, eigenvectors, distances]
)
def test_a_right_answer_is_never_accused_and_a_spoilt_one_never_passes(answers, storage):
    verdicts = []
    for seed in SEEDS:
        right, *spoilt = answers(random.Random(f"{seed} {storage}"), storage)
        assert right.verdict != "disagree", (seed, str(right))
        assert all(result.verdict != "agree" for result in spoilt), (seed, str(spoilt[0]))
        verdicts += [right.verdict, *(result.verdict for result in spoilt)]
    assert "agree" in verdicts and "disagree" in verdicts

"""What mutants.py asks of a mutant: python benchmarks/probe.py bars|windows|dissection|cycles

It computes answers on inputs that the tests do not have, and compares them with exact ones. A guard that
objects is noted and the run goes on, so that one sees whether the answer would have been wrong. The worst
outcome is printed. tests/ and tests/barcodes/ must be on the path.
"""

import logging
import sys
from functools import partial
from random import Random

import pytest
from conformance import reference_bars
from hard_inputs import hard_inputs, lower_every_threshold, prefer_dissection, steady
from test_bound import bidiagonal, far_weights
from test_rounded import KINDS, image, largest, weighted

import exacthcb as hcb
from exacthcb.barcodes import bars, basu_cox, harmonic, representatives
from exacthcb.barcodes.guards.corner_cycles import CornerGuard
from exacthcb.barcodes.guards.modular_cycles import CycleGuard
from exacthcb.barcodes.methods import certified

OUTCOMES = RIGHT, CRASH, STOPPED, STOPPED_WRONG, WRONG = (
    "every answer is right",
    "it crashes or hangs",
    "a guard stops it, though its answers would be right",
    "a guard stops every wrong answer",
    "a WRONG ANSWER comes out",
)
GUARDS = [
    (harmonic, "check_living_bars"),
    (CycleGuard, "observe"),
    (CycleGuard, "confirm"),
    (CornerGuard, "confirm"),
    (bars, "check_rounding"),
    (representatives, "check_rounded_cycle"),
    (basu_cox, "check_rounded_cycle"),
]
objections = []


def noting(guard):
    def call(*given, **more):
        try:
            guard(*given, **more)
        except hcb.SelfCheckError as error:
            objections.append(error)

    return call


def outcome(is_right):
    objections.clear()
    try:
        if is_right():
            return STOPPED if objections else RIGHT
    except hcb.SelfCheckError:
        return STOPPED
    except Exception:
        return CRASH
    return STOPPED_WRONG if objections else WRONG


def has_the_bars(f, expected, options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(certified, "certified_pairing", partial(certified.certified_pairing, **options))
        return hcb.harmonic_barcode(hcb.Filtration(f), method="certified").triples() == expected


def barcodes(routes, primes, lowered_from=102):
    for seed in range(100, 104):
        if seed == lowered_from:
            lower_every_threshold(setattr)
        rng = Random(seed)
        for f in [*hard_inputs(seed), steady(rng, 12), image(seed, (8, 8), 4)]:
            expected = reference_bars(f)
            for route in routes:
                yield partial(has_the_bars, f, expected, {"primes": rng.choice(primes), **route})


def is_within_its_error(bar, exact, digits):
    cycle = bar.rounded_representative(digits)
    return largest(cycle.chain - exact) <= cycle.error <= largest(exact) / 10**digits


def cycles():
    representatives.EXACT_UP_TO = -1
    representatives.HarmonicCycles._exact_if_cheap = lambda *_: None
    rng = Random(100)
    inputs = [*map(far_weights, range(101, 111)), bidiagonal(100, 7), image(100, (9, 9), 40)]
    for f in [*inputs, image(101, (3, 3, 3), 9), weighted(image(102, (7, 7), 4), rng.random)]:
        for kind in KINDS:
            for bar in kind(f, 1).longest(6):
                yield partial(is_within_its_error, bar, bar.cycle(bar), rng.choice((1, 2, 15, 40)))


if __name__ == "__main__":
    logging.disable()
    for owner, name in GUARDS:
        setattr(owner, name, noting(getattr(owner, name)))
    windows = [{"window": 2}, {"window": 9}, {"window": 10**6}]
    questions = {
        "bars": barcodes([{"batch": 3}, {"batch": 200}, *windows], [(), (3,), (5, 3), (7,)]),
        "windows": barcodes(windows, [()]),
        "dissection": barcodes([{}], [(), (3,), (5, 3), (7,)], lowered_from=101),
        "cycles": cycles(),
    }
    if sys.argv[1] == "dissection":
        prefer_dissection(setattr)
    print(max(map(outcome, questions[sys.argv[1]]), key=OUTCOMES.index))

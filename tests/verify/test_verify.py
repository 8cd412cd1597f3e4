"""The verifier: its verdicts, that each check catches a planted bug, and its campaigns."""

import dataclasses
import json
from fractions import Fraction

import pytest
from flint import fmpq
from helpers import CASES, library, run, spawn

import exacthcb as hcb
from exacthcb import verify
from exacthcb.barcodes import basu_cox, harmonic
from exacthcb.barcodes.methods import paper
from exacthcb.barcodes.methods.catalogue import METHODS, Method
from exacthcb.hodge import interleaving
from exacthcb.topology.pairing import ordinary_pairing
from exacthcb.verify import claims
from exacthcb.verify.checks import bases, hodge, instability, interleaved, relatives, stability, worked

TRUE = [id for id, claim in verify.CATALOGUE.items() if claim.expected == "holds"]


@pytest.mark.slow
def test_every_verdict_is_as_expected_and_every_counterexample_replays(tmp_path):
    status, out, _ = run("verify", "--examples", 24, "--jobs", 1, "--json", "--save", tmp_path)
    results = json.loads(out)["claims"]
    assert status == 0 and [r["id"] for r in results] == list(verify.CATALOGUE)
    for result in results:
        assert result["verdict"] == result["expected"] and (result["instances"] == 0) == (
            result["verdict"] == "vacuous"
        )
        assert (result["counterexample"] is not None) == (result["verdict"] == "refuted")
        if result["counterexample"]:
            replay = run("verify", tmp_path / f"{result['id']}.txt", "--claim", result["id"])
            assert replay.status == 0 and "failed on 1 of 1" in replay.out
    assert all(
        verify.claim(c.repair).expected == "holds"
        for id, c in verify.CATALOGUE.items()
        if id.endswith("printed")
    )


def shifted(compute, by):
    """A barcode whose deaths drift with the filtration's first and last values: not stable."""

    def drifting(f, *more):
        bars = compute(f, *more)
        drift = by * sum(value for _, value in f)
        return dataclasses.replace(
            bars, bars=tuple(dataclasses.replace(b, death=b.death + drift) for b in bars)
        )

    return drifting


def unsigned_laplacian(f, dim, at):
    operator = hcb.laplacian(f, dim, at)
    return dataclasses.replace(
        operator, flint=type(operator.flint)([[abs(x) for x in row] for row in operator.flint.tolist()])
    )


def last_coface_span(f, z):
    return hcb.Span(
        hcb.span(f, z).birth, max(map(f.value, hcb.coboundary(f, z).support), default=float("inf"))
    )


def halved(f, g, real=hcb.sup_distance):
    return real(f, g) / 2


def late_span(f, z):
    return hcb.Span(*(end * 2 for end in hcb.span(f, z)))


def short_reach(f, dim, born, until):
    return hcb.surviving_cycles(f, dim, born, (born + until) / 2)


def unprojected(f, dim, count, cochains, limits):
    return [[fmpq(cochain.get(simplex, 0)) for simplex in range(count)] for cochain in cochains]


ELDER_METHOD = Method(lambda job: ordinary_pairing(job.part(), job.dim))
ELDER_RULE = (harmonic, "METHODS", METHODS | {"reduction": ELDER_METHOD})
BUGS = {
    "harmonic-class": (hodge, "laplacian", unsigned_laplacian),
    "least-norm": (
        hodge,
        "hodge_decomposition",
        lambda f, c: hcb.HodgeDecomposition(*reversed(hcb.hodge_decomposition(f, c))),
    ),
    "persistence-stability": (stability, "persistence_barcode", shifted(hcb.persistence_barcode, 1)),
    "first-attempt-unstable": (instability, "subordinate_barcode", hcb.harmonic_barcode),
    "never-cocycle-again": (hodge, "span", last_coface_span),
    "dies-with-class": (claims, "harmonic_barcode", hcb.subordinate_barcode),
    "uniqueness": ELDER_RULE,
    "algorithm": (paper, "multiplicity", lambda r, i, j: r[i, j - 1] - r[i, j]),
    "methods-agree": (harmonic, "METHODS", METHODS | {"union-find": ELDER_METHOD}),
    "greedy-invariant": (
        bases,
        "growing_choices",
        lambda f, dim, rng: bases.greedy_choices(sorted(claims.offers(f, dim), key=lambda o: o[0])),
    ),
    "harmonic-preserving": (interleaving, "surviving_cycles", short_reach),
    "box-lemma": (interleaving.Interleaving, "is_harmonic_preserving", lambda *_, **__: True),
    "box-lemma-sign": (interleaved, "span", late_span),
    "stability-in-general": (interleaving.Interleaving, "is_harmonic_preserving", lambda *_, **__: True),
    "uniqueness-total-length": (bases, "span", hcb.class_span),
    "very-close-any-epsilon": (interleaving.Interleaving, "is_harmonic_preserving", lambda *_, **__: True),
    "endpoints-apart": (stability, "smallest_gap", lambda f: (hcb.smallest_gap(f) or 0) * 2),
    "very-close": (interleaving.Interleaving, "is_harmonic_preserving", lambda *_, **__: True),
    "interpolation": (stability, "crossings", lambda f, g: []),
    "stability": (stability, "sup_distance", halved),
    "stability-wasserstein": (claims, "harmonic_barcode", hcb.subordinate_barcode),
    "stability-lower-star": (stability, "sup_distance", halved),
    "basu-cox-definitions": (basu_cox, "nearest_cycles", unprojected),
    "basu-cox-dimension": (basu_cox, "nearest_cycles", unprojected),
    "basu-cox-content": (basu_cox.BasuCoxBar, "content_squared", Fraction(1, 100)),
    "laplacian-schur": (
        relatives,
        "persistent_laplacian",
        lambda f, dim, a, b: hcb.persistent_laplacian(f, dim, a),
    ),
    "laplacian-nullity": (
        relatives,
        "persistent_laplacian",
        lambda f, dim, a, b: hcb.persistent_laplacian(f, dim, a),
    ),
    "laplacian-kernel-contains": (
        relatives,
        "persistent_laplacian",
        lambda f, dim, a, b: unsigned_laplacian(f, dim, a),
    ),
    "book-z3": (worked, "boundary", lambda c: -hcb.boundary(c)),
    "book-r4": (worked, "boundary", lambda c: -hcb.boundary(c)),
    "swap-left-z3": (worked, "span", lambda f, z: hcb.Span(7, hcb.class_span(f, z).death - 1)),
    "swap-right-z1": (worked, "span", hcb.class_span),
}


@pytest.mark.slow
@pytest.mark.parametrize("id", TRUE)
def test_a_planted_bug_is_caught(id, monkeypatch):
    monkeypatch.setattr(*BUGS[id])
    report = verify.search(id, 64 if id.startswith(("very-close", "stability-in")) else 12)
    assert report[id].verdict == "refuted" and not report.ok
    assert report[id].counterexample.reason


@pytest.mark.parametrize("id", ["stability", "stability-lower-star"])
def test_the_generators_alone_refute_the_stability_of_the_first_attempt(id, monkeypatch):
    monkeypatch.setattr(claims, "harmonic_barcode", lambda f, *_, **__: hcb.subordinate_barcode(f, 1))
    monkeypatch.setattr(claims.Instance, "dims", (1,))
    assert verify.search(dataclasses.replace(verify.claim(id), known=list), 56)[id].failures > 0


def test_an_unexpected_verdict_exits_with_1(monkeypatch):
    monkeypatch.setattr(*ELDER_RULE)
    status, out, _ = run("verify", "--claim", "uniqueness", "--examples", 6)
    assert status == 1 and "Counterexample to uniqueness" in out and "0 1 :" in out


def test_on_one_file_vacuous_is_no_failure():
    status, out, _ = run("verify", CASES / "book.txt", "--examples", 2)
    assert status == 0 and "vacuous" in out and "held on 1 instance" in out
    assert "far beyond" in run("verify", CASES / "square-70.csv", "--threshold", 370000).err


def test_a_conjecture_is_searched_and_shrunk():
    def same_as_ordinary(f):
        return hcb.harmonic_barcode(f, 1).triples() == hcb.persistence_barcode(f, 1).triples()

    found = verify.check_conjecture(same_as_ordinary, 12).counterexample.filtration
    assert len(found) == 10 and not same_as_ordinary(found)
    assert verify.check_conjecture(lambda f: verify.assume(len(f) < 0), 5).verdict == "vacuous"
    assert verify.check_conjecture(lambda f: len(f) >= 0, 5).summary() == "held on 5 instances"


@pytest.mark.slow
def test_the_same_report_on_one_core_two_cores_and_a_cluster():
    LocalCluster = library("distributed").LocalCluster

    arguments = [
        "verify",
        "--examples",
        40,
        "--seed",
        7,
        "--claim",
        "stability",
        "--claim",
        "algorithm-printed",
        "--json",
    ]
    alone = run(*arguments, "--jobs", 1)
    assert spawn(*arguments, "--jobs", 2) == alone
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        assert spawn(*arguments, "--scheduler", cluster.scheduler_address)[:2] == alone[:2]
        assert cluster.scheduler.n_tasks >= 4

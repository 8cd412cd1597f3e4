"""What the verifier says is known, its stored counterexamples, and the maps that a counterexample keeps."""

import json
import re
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path
from random import Random

import pytest
from helpers import run, write

import exacthcb as hcb
from exacthcb import verify
from exacthcb.sampling import generators, interleavings
from exacthcb.verify.checks.interleaved import MOVED
from exacthcb.verify.counterexamples import companions

ROOT = Path(__file__).parents[2]
FALSE = [id for id, claim in verify.CATALOGUE.items() if claim.expected == "refuted"]


def test_every_claim_says_what_is_known_and_the_manual_agrees():
    manual = (ROOT / "docs" / "paper.md").read_text("utf-8").split("## What is known")[1].split("\n## ")[0]
    rows = [row.split("|") for row in manual.splitlines() if row.startswith("| ")]
    listed = json.loads(run("verify", "--list", "--json").out)["claims"]
    for claim in listed:
        (row,) = (row for row in rows if f"`{claim['id']}`" in row[2])
        assert row[1].strip().startswith(claim["status"]) and (claim["theorem"] or "") in row[1]
        assert (claim["status"] == "false") == (claim["expected"] == "refuted")
        assert all((ROOT / path).exists() for path in re.findall(r"[\w/]+/\w+\.\w+", claim["proof"] or ""))
    assert [claim["id"] for claim in listed if claim["status"] == "open"] == ["methods-agree"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 8191])
def test_no_verdict_rests_on_chance(seed):
    status, out, _ = run("verify", "--examples", 0, "--seed", seed, "--json")
    assert status == 0
    for result in json.loads(out)["claims"]:
        assert result["generated_failures"] == 0 and bool(result["stored_failures"]) == (
            result["id"] in FALSE
        )


def test_stored_and_generated_failures_are_told_apart():
    report = verify.search(["box-lemma-one-sided", "box-lemma-no-inverse"], 3)
    assert report["box-lemma-one-sided"].summary().endswith("1 stored, none generated")
    assert report["box-lemma-no-inverse"].summary() == "failed on 4 of 4 instances: 1 stored, 3 generated"


@pytest.mark.parametrize(
    ("id", "before", "after"),
    [
        ("stability-small-weights", "[8, inf) [9, 11)", "[8, 11) [9, inf)"),
        ("stability-subdivision", "[0, 2)", "[0, 1) [1, 2)"),
        ("stability-repeated-point", "[155, 162) [159, 160)", "[155, 160) [159, 162)"),
    ],
)
def test_the_three_failures_of_stability(id, before, after):
    claim = verify.claim(id)
    changed, own = claim(*claim.known()[0]).reason.split(", but ")
    assert after in changed and before in own


def test_a_test_that_forgets_psi_is_caught(monkeypatch):
    real = hcb.Interleaving.witnesses
    monkeypatch.setattr(
        hcb.Interleaving, "witnesses", lambda *a, **k: (w for w in real(*a, **k) if w.map == "φ")
    )
    assert run("verify", "--claim", "box-lemma", "--examples", 0, "--seed", 5).status == 1


@pytest.mark.slow
def test_shears_move_tested_cycles_and_an_idle_map_does_not_count():
    assert verify.search("box-lemma", 40)["box-lemma"].remarks[MOVED] >= 15
    book = hcb.example("book")
    for id in ("box-lemma", "persistence-stability", "very-close", "stability-in-general"):
        assert verify.claim(id)(book, book, maps=hcb.Interleaving(book, book, F(1, 8))).verdict == "vacuous"


def test_theorem_1_and_the_general_bound_meet_real_maps():
    for result in verify.search(["persistence-stability", "very-close-any-epsilon"], 20).results:
        assert sum(result.remarks.values()) >= 8


def awkward(seed):
    f = generators.simplexwise(seed)
    labels = ["a b", 'q"]', "x -> y", "# maps phi: ", "-3/2", -7]
    return hcb.Filtration([([labels[v] for v in simplex], value) for simplex, value in f])


@pytest.mark.parametrize("make", [awkward, generators.weighted, generators.cubical, generators.point_cloud])
@pytest.mark.parametrize("kind", interleavings.KINDS)
def test_maps_read_back(make, kind):
    for seed in range(3):
        f = make(seed)
        g = generators.nearby(seed, f)
        maps = interleavings.KINDS[kind](Random(seed), f, g, F(1, 4)) or hcb.Interleaving(f, g)
        text = str(verify.Counterexample(f, g, "second: a reason\nmaps phi: too", "a command", maps))
        other, read = companions(text, hcb.parse_filtration(text))
        assert (read.first, other, read.second, read.epsilon) == (f, g, maps.second, maps.epsilon)
        assert [read.moves(letter) for letter in "φψ"] == [maps.moves(letter) for letter in "φψ"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "id", ["box-lemma-one-sided", "box-lemma-any-interleaving", "very-close-any-interleaving"]
)
def test_a_saved_counterexample_replays_with_any_seed(id, tmp_path):
    claim = verify.claim(id)
    found = verify.search(claim if "sided" in id else replace(claim, known=list), 60)[id].counterexample
    path = write(tmp_path, "found.txt", str(found))
    assert found.maps and all(
        "failed on 1 of 1" in run("verify", path, "--claim", id, "--seed", s).out for s in (1, 2)
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("phi: [0] -> [1]", "phi: [0] -> [7]", "line 14: '[7]' is no cell"),
        ("phi: [0] -> [1]", "phi: [0] = [1]", "line 14: expected a cell, ->"),
        ("phi: [0] -> [1]", "phi: [0] -> [1] [2]", "line 14: expected a chain"),
        ("phi: [0] -> [1]", "phi: [0] -> 1/0 [1]", "line 14"),
        ("phi: [0] -> [1]", "fi: [0] -> [1]", "line 14: `# maps` is followed by"),
        ("phi: [0] -> [1]", "phi: [1] -> [1]", "line 15: [1] has an image already"),
        ("phi: [0] -> [1]", "phi: [0] -> 2 [1]", "line 13: the maps are no 1-interleaving"),
        ("epsilon: 1", "epsilon: one", "line 13"),
        ("# maps epsilon: 1", "#", "exactly one line"),
    ],
)
def test_bad_maps_are_refused(old, new, cause, tmp_path):
    text = str(verify.search("box-lemma-one-sided", 0).results[0].counterexample)
    status, _, err = run("verify", write(tmp_path, "bad.txt", text.replace(old, new)))
    assert status == 2 and "bad.txt" in err and cause in err

"""The corpus and `fuzz` fail each program of benchmarks/wrong_programs.py, and pass a right one."""

import json
import sys

import pytest
import short_program
from flint import fmpz_mat
from helpers import ROOT, run, write
from wrong_programs import RIGHT, RIGHT_PRINTERS, WRONG, finding, modulo, program

import exacthcb as hcb
from exacthcb import validate
from exacthcb.algebra.values import parse_value
from exacthcb.sampling.samples import sample_text
from exacthcb.topology.filtration import facet_positions
from exacthcb.topology.simplex import signed
from exacthcb.validate.fuzzing.starts import starts_in

SHORT = [sys.executable, "-S", ROOT / "tests" / "short_program.py", "{}"]


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    folder = tmp_path_factory.mktemp("corpus")
    assert run("corpus", folder, "--kind", "harmonic", "--prime", 7919).status == 0
    return folder


@pytest.fixture(scope="module")
def cases(corpus):
    """The smallest first."""
    return sorted(starts_in(corpus, "harmonic", None), key=lambda start: len(start.text))


def numbers(text):
    rows = sorted([float(parse_value(word)) for word in line.split()] for line in text.splitlines())
    return [number for row in rows for number in row]


def command(tmp_path, name):
    path = write(tmp_path, "mine.py", RIGHT.replace(*WRONG[name][:2]))
    return [sys.executable, "-S", path, "{}"]


@pytest.mark.parametrize("order", [2, 3, 4, 11, 15, 22, 97])
def test_the_torsion_is_that_of_smiths_normal_form(order):
    f = validate.with_torsion(order)
    matrix = fmpz_mat(f.count(1), f.count(2))
    for column, faces in enumerate(facet_positions(f, 2)):
        for row, sign in signed(faces):
            matrix[row, column] = sign
    diagonal = [matrix.snf()[i, i] for i in (f.count(2) - 2, f.count(2) - 1)]
    assert diagonal == [1, order] and f.count(0) - f.count(1) + f.count(2) == 1


@pytest.mark.slow
@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_program_fails_the_corpus_and_the_fuzzer(name, cases, corpus, tmp_path):
    wrong, form = program(WRONG[name], tmp_path), WRONG[name].inputs.replace("cloud", "points")

    def fails(case):
        return numbers(wrong(case.sample)) != pytest.approx(
            numbers((corpus / f"{case.name}.bars").read_text()), rel=1e-12, abs=0
        )

    assert any(fails(case) for case in cases if case.form == form and case.sample)
    assert finding(WRONG[name], seed=1).kind == "disagreement"


@pytest.mark.slow
def test_the_right_program_gives_the_bars_of_the_corpus(cases, corpus, tmp_path):
    right = program(RIGHT_PRINTERS["repr"], tmp_path)
    for case in (case for case in cases if len(case.text) < 8_000):
        exact = numbers((corpus / f"{case.name}.bars").read_text())
        assert numbers(right(case.sample)) == pytest.approx(exact, rel=1e-12, abs=0), case.name
        assert "/" not in case.text


@pytest.mark.slow
def test_each_prime_fails_the_case_that_names_it_and_the_diagnosis_names_the_prime(cases, tmp_path):
    named = {int(word): case for case in cases for word in case.name.split("-")[2:] if "-mod-" in case.name}
    small = {n for n in range(2, 100) if all(n % k for k in range(2, n))}
    assert named.keys() >= small | {101, 251, 7919, 32003, 65521, 65537}
    for prime, case in named.items():
        answer = program(modulo(prime), tmp_path)(case.sample).encode()
        if prime in (53, 7919, 2**31 - 1):
            result = validate.check(case.sample, answer)
            assert result.mistakes == ("torsion",) and f"modulo {prime} " in str(result)
        assert b"\n2 " in answer  # over the rationals, degree 2 has no bar


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "mistake"),
    [
        ("weights ignored", "weights-ignored"),
        ("weights inverted", "weights-inverted"),
        ("weights of cells inverted", "weights-inverted"),
        ("the top degree dropped", "top-degree-dropped"),
        ("endless bars dropped", "infinite-dropped"),
        ("a tolerance of 1e-9", "tolerance"),
    ],
)
def test_mistakes_that_look_alike_are_told_apart(name, mistake):
    assert finding(WRONG[name]).comparison.mistakes == (mistake,)


@pytest.mark.slow
@pytest.mark.parametrize("printer", RIGHT_PRINTERS)
@pytest.mark.parametrize(
    "inputs", ["filtration", "weighted", "cubical", "cells", pytest.param("cloud", marks=pytest.mark.slow)]
)
def test_a_right_program_passes(printer, inputs):
    assert finding(RIGHT_PRINTERS[printer]._replace(inputs=inputs), examples=13) is None


def test_a_program_that_prints_six_decimals_gets_values_that_those_show(tmp_path):
    path = write(tmp_path, "mine.py", RIGHT.replace(*RIGHT_PRINTERS["%f"][:2]))
    status, out, _ = run("fuzz", "--examples", 13, "--", sys.executable, "-S", path, "{}")
    assert status == 0 and out.startswith("No finding") and "run again with the values 0, 1, 2" in out


def small_corpus(corpus, folder, names):
    index = json.loads((corpus / "index.json").read_text())
    for group in ("cases", "cell_cases", "large_cases"):
        index[group] = [case for case in index[group] if case["name"] in names]
        for case in index[group]:
            write(folder, case["input"], (corpus / case["input"]).read_text())
    write(folder, "index.json", json.dumps(index))
    return folder


@pytest.mark.slow
def test_from_a_corpus_the_failures_are_listed_and_the_smallest_shrunk(corpus, tmp_path, monkeypatch):
    names = ("book", "unit-square", "weights-direction", "weights-degree-2", "cubical-0")
    small_corpus(corpus, tmp_path, names)
    monkeypatch.chdir(tmp_path)
    assert run("fuzz", "--from", ".", "--", *SHORT).out.startswith(
        "No finding: the program agreed on 5 cases"
    )
    status, out, _ = run("fuzz", "--from", ".", "--", *command(tmp_path, "weights inverted"))
    assert status == 1 and out.startswith("These 2 cases failed: weights-direction, weights-degree-2.")
    assert "reciprocal weights" in out and len(hcb.read_filtration("fuzz-failure.txt")) < 20
    only_simplices = [sys.executable, "-S", ROOT / "tests" / "other_program.py", "none", "{}"]
    status, out, _ = run("fuzz", "--from", ".", "--", *only_simplices)
    assert status == 0 and "UNCONFIRMED" in out and "these inputs: cubical, weighted." in out
    assert run("fuzz", "--from", ".", "--inputs", "filtration", "--strict", "--", *only_simplices).status == 0
    for flags, broken in ((["--strict"], only_simplices), ([], [sys.executable, "-S", "-c", "1/0"])):
        assert run("fuzz", "--from", ".", "--shrink-time", 0, *flags, "--", *broken).status == 1


def test_the_kind_chooses_the_files(tmp_path):
    assert validate.write_corpus(tmp_path, "distance") == 201
    assert sorted(path.name for path in tmp_path.iterdir()) == ["README.md", "index.json"]
    assert validate.fuzz(lambda a, b: 0.0, kind="distance", start=tmp_path, shrink_time=0).failed
    with pytest.raises(hcb.InputError, match="kinds of a corpus"):
        validate.write_corpus(tmp_path, "bars")


def test_from_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, "f.txt", "0 : 0.123456789\n1 : 1\n2 : 1\n0 1 : 2\n1 2 : 3\n0 2 : 4.5\n")
    write(tmp_path, "p.csv", "0.5,0\n3,4\n7,1\n9,9\n")
    assert run("fuzz", "--from", "f.txt", "--", *SHORT).out.startswith(
        "No finding: the program agreed on f.txt"
    )
    status, out, _ = run("fuzz", "--from", "f.txt", "--", *command(tmp_path, "the top degree dropped"))
    assert status == 1 and "on f.txt, shrunk to 1 simplex" in out
    status, out, _ = run("fuzz", "--from", "p.csv", "--", *command(tmp_path, "radii"))
    assert status == 1 and "shrunk to 2 points" in out and "--input-format=point-cloud" in out
    assert run("fuzz", "--from", "f.txt", "--save", "f.txt", "--", *SHORT).status == 2
    assert run("fuzz", "--from", ".", "--", *SHORT).status == 2


def test_a_failure_that_depends_on_the_text_of_the_file_is_kept_as_it_is(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = "0 : 0\n1 : 0\n1 0 : 2\n2 : 1 # late\n"
    status, out, _ = run("fuzz", "--from", write(tmp_path, "f.txt", text), "--", *SHORT)
    assert (
        status == 1 and "look at how it reads" in out and (tmp_path / "fuzz-failure.txt").read_text() == text
    )


def test_a_report_shows_only_the_beginning_of_a_long_input():
    found = validate.fuzz(lambda f: [], start=hcb.Filtration(([v], v) for v in range(300)), shrink_time=0)
    assert "9 : 9\n... and 290 more lines" in str(found) and found.text.count("\n") == 300


def test_from_a_filtration_in_python():
    book = hcb.example("book")
    assert validate.fuzz(lambda f: short_program.answer(sample_text(f)), start=book) is None
    found = validate.fuzz(lambda f: hcb.persistence_barcode(f, 1), dim=1, start=book)
    assert len(found.filtration) == 10 and found.comparison.mistakes == ("ordinary",)

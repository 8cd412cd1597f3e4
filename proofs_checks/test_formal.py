"""The Coq proofs in formal/ compile, prove exactly the statements of Statements.v, and assume nothing."""

import re
import subprocess

import pytest
from building import FORMAL, built
from helpers import tool

from exacthcb.verify import CATALOGUE

STATEMENTS = re.findall(r"^Definition (\w+) : Prop", (FORMAL / "Statements.v").read_text("utf-8"), re.M)
LISTED = re.findall(r"^[\w/]+\.v$", (FORMAL / "_CoqProject").read_text(), re.M)
CLOSED = "Closed under the global context"


def assumptions(folder, text):
    """What Coq says that the term `everything` rests on."""
    (folder / "Audit.v").write_text(f"{text}\nPrint Assumptions everything.\n", "utf-8")
    command = [tool("coqc"), "-w", "-all", "-Q", FORMAL, "Harmonic", "Audit.v"]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
    return (done.stdout + done.stderr).strip()


def test_every_file_is_compiled():
    found = [
        path.relative_to(FORMAL).as_posix() for path in [*FORMAL.glob("*.v"), *FORMAL.glob("program/*.v")]
    ]
    assert sorted(found) == sorted([*LISTED, "program/Extract.v"])


@pytest.mark.slow
def test_the_proofs_compile_and_assume_nothing(tmp_path):
    built()
    proved = []
    for name in STATEMENTS:
        given = "R N time" if name in ("program", "valid_input") else "R N"
        proved.append(f"(Theorems.{name} : forall {given}, @Statements.{name} {given})")
    for file in ("Example", "Mirror", "program/Triangle"):
        names = re.findall(r"^Example (\w+)", (FORMAL / f"{file}.v").read_text("utf-8"), re.M)
        proved += [f"@{file.replace('/', '.')}.{name}" for name in names]
    audit = "From Harmonic Require Statements Theorems Example Mirror Triangle.\n"
    audit += f"Definition everything := ({', '.join(proved)})."
    assert len(STATEMENTS) == 19 and assumptions(tmp_path, audit) == CLOSED


@pytest.mark.parametrize("cheat", ["Lemma gap : False. Admitted.", "Axiom gap : False."])
def test_the_audit_sees_a_gap(cheat, tmp_path):
    assert "gap : False" in assumptions(tmp_path, f"{cheat}\nDefinition everything := (I, gap).")


def test_each_claim_that_is_called_proved_by_machine_names_a_statement():
    named = {claim.theorem for claim in CATALOGUE.values() if claim.status == "proved by machine"}
    assert len(named) >= 9 and named <= set(STATEMENTS)
    for id in ("harmonic-class", "algorithm"):  # whose checks take the kernel of a Laplacian
        assert "laplacian_kernel" in CATALOGUE[id].proof

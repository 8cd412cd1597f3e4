"""The Coq proofs in formal/ compile, prove exactly the statements of Statements.v, and assume nothing."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from helpers import tool

from exacthcb.verify import CATALOGUE

FORMAL = Path(__file__).parent / "formal"
STATEMENTS = re.findall(r"^Definition (\w+) : Prop", (FORMAL / "Statements.v").read_text("utf-8"), re.M)
EXAMPLES = re.findall(r"^Example (\w+)", (FORMAL / "Example.v").read_text("utf-8"), re.M)
CLOSED = "Closed under the global context"


def coq(folder, name):
    command = [tool("coqc"), "-w", "-all", "-Q", ".", "Harmonic", name]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, encoding="utf-8")


def assumptions(folder, text):
    """What Coq says that the term `everything` rests on."""
    (folder / "Audit.v").write_text(f"{text}\nPrint Assumptions everything.\n", "utf-8")
    done = coq(folder, "Audit.v")
    return (done.stdout + done.stderr).strip()


@pytest.mark.slow
def test_the_proofs_compile_and_assume_nothing(tmp_path):
    (tmp_path / "Library.v").write_text("From mathcomp Require all_algebra.\n")
    if coq(tmp_path, "Library.v").returncode:
        tool("MathComp's algebra library")
    listed = re.findall(r"^\w+\.v$", (FORMAL / "_CoqProject").read_text(), re.M)
    assert sorted(listed) == sorted(path.name for path in FORMAL.glob("*.v"))
    for name in listed:
        shutil.copy(FORMAL / name, tmp_path)
        done = coq(tmp_path, name)
        assert done.returncode == 0, done.stderr
    proved = [f"(Theorems.{name} : forall R N, @Statements.{name} R N)" for name in STATEMENTS]
    proved += [f"@Example.{name}" for name in EXAMPLES]
    audit = (
        f"From Harmonic Require Statements Theorems Example.\nDefinition everything := ({', '.join(proved)})."
    )
    assert len(STATEMENTS) == 15 and assumptions(tmp_path, audit) == CLOSED


@pytest.mark.parametrize("cheat", ["Lemma gap : False. Admitted.", "Axiom gap : False."])
def test_the_audit_sees_a_gap(cheat, tmp_path):
    assert "gap : False" in assumptions(tmp_path, f"{cheat}\nDefinition everything := (I, gap).")


def test_each_claim_that_is_called_proved_by_machine_names_a_statement():
    named = {claim.theorem for claim in CATALOGUE.values() if claim.status == "proved by machine"}
    assert len(named) >= 9 and named <= set(STATEMENTS)

"""What a search found. Its evidence is kept apart from what is known of each claim by proof."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from exacthcb.algebra.decimals import brief_value
from exacthcb.algebra.values import Value, spell
from exacthcb.markup import html_table, plural, text_table
from exacthcb.verify.claims import Claim
from exacthcb.verify.counterexamples import Counterexample


def _filled(text: str) -> str:
    return textwrap.fill(text, 100, break_on_hyphens=False)


@dataclass(frozen=True, repr=False)
class Result:
    """What a search found for one claim.

    Parameters
    ----------
    claim : Claim
        The claim.
    instances, failures : int
        How many met the hypothesis, and how many of those not the conclusion.
    largest_ratio, at_equality
        For a bound: how near it came to equality, and how often it reached it.
    counterexample : Counterexample or None
        The smallest failure, shrunk.
    stored_failures : int
        How many of the failures are stored instances. The generators found the others.
    remarks : dict, optional
        On how many instances the check made each remark, such as that a map moved a cycle.
    tightest : Counterexample, optional
        For a bound of yours that held: the instance with the `largest_ratio`, shrunk.
    searched : str
        What was enumerated and what was sampled, with the version and the options that repeat the search.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> result = hcb.verify.check_filtration(hcb.example("book"), "uniqueness")["uniqueness"]
    >>> result.verdict, result.instances
    ('holds', 1)
    """

    claim: Claim
    instances: int
    failures: int
    largest_ratio: Value | None
    at_equality: int
    counterexample: Counterexample | None
    stored_failures: int = 0
    remarks: Mapping[str, int] | None = field(default=None, hash=False)
    tightest: Counterexample | None = None
    searched: str = ""

    @property
    def verdict(self) -> str:
        """One of "holds", "refuted" and "vacuous"."""
        if self.failures:
            return "refuted"
        return "holds" if self.instances else "vacuous"

    def summary(self) -> str:
        """The evidence, in words."""
        if self.failures:
            text = f"failed on {self.failures:,} of {plural(self.instances, 'instance')}"
            if self.stored_failures:
                generated = self.failures - self.stored_failures
                text += (
                    f": {self.stored_failures} stored, {f'{generated:,}' if generated else 'none'} generated"
                )
            return text
        if not self.instances:
            return "no instance met the hypothesis"
        text = f"held on {plural(self.instances, 'instance')}"
        if self.largest_ratio is not None:
            sides = "left side/right side" if self.tightest else "distance/ε"
            text += f"; {sides} up to {brief_value(self.largest_ratio)}"
            text += f", equal on {self.at_equality:,}" if self.largest_ratio == 1 else ""
        text += "".join(f"; {remark} on {count:,}" for remark, count in (self.remarks or {}).items())
        return text + (f"; {self.claim.caveat}" if self.claim.caveat else "")

    def __str__(self) -> str:
        parts = [
            f"{self.claim.id}: {self.summary()}",
            _filled(self.searched),
            self.counterexample or self.tightest,
        ]
        return "\n".join(str(part).rstrip() for part in parts if part)

    def __repr__(self) -> str:
        return f"<Result {self.claim.id}: {self.verdict}, {self.summary()}>"

    def _repr_html_(self) -> str:
        rows = [[line] for line in str(self.counterexample or self.tightest or "").splitlines()]
        header = ["counterexample" if self.counterexample else "tightest instance"] if rows else []
        return html_table(header, rows, f"{self.claim.id}: {self.summary()}. {self.searched}")


def _known(claim: Claim) -> str:
    return f"{claim.status}: {claim.theorem}" if claim.theorem else claim.status


class Coverage(NamedTuple):
    """How many filtrations a generator made, and on how many the harmonic bars are not the ordinary ones."""

    filtrations: int
    differ: int
    differ_above_degree_0: int


@dataclass(frozen=True, repr=False)
class Report:
    """What a search found. `report[id]` is one claim's `Result`, and `ok` says that no verdict is a surprise.

    Parameters
    ----------
    results : tuple of Result
        One for each claim.
    coverage : dict
        For each generator, how often the harmonic barcode differed from the ordinary one.
    seed : int
        The seed of all random choices.
    single_file, interrupted : bool
        Whether one given filtration was checked, and whether Ctrl-C ended the search.
    interleavings : dict
        For each kind of map that was tested, how many were harmonic-preserving and how many were not.
    searched : str
        As in `Result`.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.verify.search("stability", examples=3).ok
    True
    """

    results: tuple[Result, ...]
    coverage: Mapping[str, Coverage]
    seed: int
    single_file: bool = False
    interrupted: bool = False
    interleavings: Mapping[str, tuple[int, int]] | None = None
    searched: str = ""

    def __getitem__(self, id: str) -> Result:
        return {result.claim.id: result for result in self.results}[id]

    @property
    def filtrations(self) -> int:
        """How many filtrations were generated."""
        return sum(family.filtrations for family in self.coverage.values())

    @property
    def surprises(self) -> list[Result]:
        """The results whose verdict is not the expected one."""
        return [r for r in self.results if r.verdict != r.claim.expected and not self._excuses(r)]

    def _excuses(self, result: Result) -> bool:
        """One filtration, or a search that was cut short, need not meet a hypothesis."""
        return result.verdict == "vacuous" and (self.single_file or self.interrupted)

    @property
    def ok(self) -> bool:
        """Whether no verdict is a surprise."""
        return not self.surprises

    def _table(self) -> tuple[list[str], list[list[str]]]:
        odd = [result.claim.id for result in self.surprises]
        rows = [
            [
                r.claim.id,
                r.claim.place,
                f"{r.verdict} (!)" if r.claim.id in odd else r.verdict,
                r.claim.expected,
                _known(r.claim),
                r.summary(),
            ]
            for r in self.results
        ]
        return ["claim", "place", "verdict", "expected", "known", "evidence"], rows

    def conclusion(self) -> str:
        """The last line of the report."""
        scope = (
            "this input"
            if self.single_file
            else f"{plural(self.filtrations, 'filtration')} with seed {self.seed}"
        )
        ending = "every verdict is as expected"
        if not self.ok:
            ending = plural(len(self.surprises), "unexpected verdict")
        return f"{'Interrupted after' if self.interrupted else 'Checked'} {scope}: {ending}."

    def text(self, every_counterexample: bool = False) -> str:
        """The report of the command."""
        parts = [text_table(*self._table())]
        if self.coverage:
            rows = [
                [name, f"{c[0]:,}", *(f"{100 * n // c[0]}%" for n in c[1:])]
                for name, c in self.coverage.items()
            ]
            parts.append(
                text_table(["generator", "filtrations", "harmonic ≠ ordinary", "above degree 0"], rows)
            )
        if self.coverage.keys() & {"weighted", "cubical"}:
            parts.append("The paper has neither weights nor cubes. The proofs by machine cover both.")
        if self.interleavings:
            rows = [[kind, f"{yes:,}", f"{no:,}"] for kind, (yes, no) in self.interleavings.items()]
            parts.append(text_table(["interleaving", "harmonic-preserving", "not"], rows))
        refuted = [result for result in self.results if result.counterexample]
        shown = refuted if every_counterexample else [r for r in refuted if r.claim.expected != "refuted"]
        parts += [f"Counterexample to {r.claim.id}:\n{r.counterexample}".rstrip() for r in shown]
        if len(shown) < len(refuted):
            parts.append("--claim ID prints the counterexample to a claim that is known to be false.")
        return "\n\n".join([*parts, f"{_filled(self.searched)}\n{self.conclusion()}".lstrip()])

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"<Report on {plural(len(self.results), 'claim')}. {self.conclusion()}>"

    def _repr_html_(self) -> str:
        return html_table(*self._table(), f"{self.conclusion()} {self.searched}")

    def document(self) -> dict[str, Any]:
        """The report as a JSON document."""
        claims = [
            {
                "id": r.claim.id,
                "place": r.claim.place,
                "verdict": r.verdict,
                "expected": r.claim.expected,
                "status": r.claim.status,
                "theorem": r.claim.theorem,
                "proof": r.claim.proof,
                "caveat": r.claim.caveat or None,
                "instances": r.instances,
                "failures": r.failures,
                "stored_failures": r.stored_failures,
                "generated_failures": 0 if self.single_file else r.failures - r.stored_failures,
                "remarks": dict(r.remarks or {}),
                "largest_ratio": None if r.largest_ratio is None else spell(r.largest_ratio),
                "at_equality": r.at_equality,
                "counterexample": r.counterexample and str(r.counterexample),
            }
            for r in self.results
        ]
        return {
            "format": "exacthcb-verification",
            "version": 1,
            "seed": self.seed,
            "searched": self.searched,
            "filtrations": self.filtrations,
            "interrupted": self.interrupted,
            "claims": claims,
            "generators": [{"name": name, **counts._asdict()} for name, counts in self.coverage.items()],
            "interleavings": [
                {"kind": kind, "preserving": yes, "not_preserving": no}
                for kind, (yes, no) in (self.interleavings or {}).items()
            ],
        }

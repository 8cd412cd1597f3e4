"""What a search found. A report says on how many instances a claim held, and never that it is true."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from exacthcb.algebra.values import Value, spell, spell_decimal
from exacthcb.formats.reading import parse_filtration
from exacthcb.formats.writers.documents import filtration_text
from exacthcb.markup import html_table, plural, text_table
from exacthcb.topology.filtration import Filtration
from exacthcb.verify.claims import Claim

_ENOUGH = 200  # random filtrations, after which every false claim should have been refuted
_SECOND = re.compile(r"^# second: (.*)$", re.MULTILINE)


@dataclass(frozen=True)
class Counterexample:
    """Filtrations on which a claim fails. Printed, it is a file in the text format.

    Parameters
    ----------
    filtration, other : Filtration
        `other` is None unless the claim is about two.
    reason : str
        What fails.
    replay : str, optional
        The command that shows it again.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> len(hcb.verify.check_conjecture(lambda f: len(f) < 2, examples=3).counterexample.filtration)
    2
    """

    filtration: Filtration
    other: Filtration | None
    reason: str
    replay: str | None = None

    def __str__(self) -> str:
        """The text format. A second filtration rides along in comments, which `verify FILE` reads."""
        lines = [f"# {line}" for line in self.reason.splitlines()]
        lines += [f"# Replay: {self.replay}"] if self.replay else []
        second = "" if self.other is None else filtration_text(self.other)
        return "\n".join(
            [
                *lines,
                *filtration_text(self.filtration).splitlines(),
                *(f"# second: {line}" for line in second.splitlines()),
                "",
            ]
        )


def second_filtration(text: str) -> Filtration | None:
    """The second filtration of a saved counterexample, if it has one. Lines keep their numbers."""
    if not _SECOND.search(text):
        return None
    lines = (match[1] if (match := _SECOND.match(line)) else "" for line in text.split("\n"))
    return parse_filtration("\n".join(lines), input_format="text")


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
        The first failure, shrunk.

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

    @property
    def verdict(self) -> str:
        """One of "holds", "refuted" and "vacuous"."""
        if self.failures:
            return "refuted"
        return "holds" if self.instances else "vacuous"

    def summary(self) -> str:
        """The evidence, in words."""
        if self.failures:
            return f"failed on {self.failures:,} of {plural(self.instances, 'instance')}"
        if not self.instances:
            return "no instance met the hypothesis"
        text = f"held on {plural(self.instances, 'instance')}"
        if self.largest_ratio is not None:
            text += f"; distance/ε up to {spell_decimal(self.largest_ratio)}"
            text += f", equal on {self.at_equality:,}" if self.largest_ratio == 1 else ""
        return text + (f"; {self.claim.caveat}" if self.claim.caveat else "")

    def __str__(self) -> str:
        return f"{self.claim.id}: {self.summary()}" + (
            f"\n{self.counterexample}".rstrip() if self.counterexample else ""
        )

    def __repr__(self) -> str:
        return f"<Result {self.claim.id}: {self.verdict}, {self.summary()}>"

    def _repr_html_(self) -> str:
        rows = [[line] for line in str(self.counterexample or "").splitlines()]
        return html_table(["counterexample"] if rows else [], rows, f"{self.claim.id}: {self.summary()}")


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
        """A short search need not meet a hypothesis, or find a counterexample that it was not given."""
        if result.verdict == "vacuous" and (self.single_file or self.interrupted):
            return True
        is_short = not self.single_file and (self.filtrations < _ENOUGH or "exhaustive" in self.coverage)
        return (
            is_short and result.verdict != "refuted" and bool(result.claim.drops) and not result.claim.known()
        )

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
                r.summary(),
            ]
            for r in self.results
        ]
        return ["claim", "place", "verdict", "expected", "evidence"], rows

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
        elif short := sum(r.claim.expected == "refuted" and r.verdict == "holds" for r in self.results):
            ending = f"no surprise, but too few to refute {plural(short, 'false claim')}"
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
            parts.append(
                "The paper has neither weights nor cubes, so those two rows are evidence for "
                "statements that it does not make."
            )
        if self.interleavings:
            rows = [[kind, f"{yes:,}", f"{no:,}"] for kind, (yes, no) in self.interleavings.items()]
            parts.append(text_table(["interleaving", "harmonic-preserving", "not"], rows))
        refuted = [result for result in self.results if result.counterexample]
        shown = refuted if every_counterexample else [r for r in refuted if r.claim.expected != "refuted"]
        parts += [f"Counterexample to {r.claim.id}:\n{r.counterexample}".rstrip() for r in shown]
        if len(shown) < len(refuted):
            parts.append("--claim ID prints the counterexample to a claim that is known to be false.")
        return "\n\n".join([*parts, self.conclusion()])

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"<Report on {plural(len(self.results), 'claim')}. {self.conclusion()}>"

    def _repr_html_(self) -> str:
        return html_table(*self._table(), self.conclusion())

    def document(self) -> dict[str, Any]:
        """The report as a JSON document."""
        claims = [
            {
                "id": r.claim.id,
                "place": r.claim.place,
                "verdict": r.verdict,
                "expected": r.claim.expected,
                "caveat": r.claim.caveat or None,
                "instances": r.instances,
                "failures": r.failures,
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
            "filtrations": self.filtrations,
            "interrupted": self.interrupted,
            "claims": claims,
            "generators": [{"name": name, **counts._asdict()} for name, counts in self.coverage.items()],
            "interleavings": [
                {"kind": kind, "preserving": yes, "not_preserving": no}
                for kind, (yes, no) in (self.interleavings or {}).items()
            ],
        }

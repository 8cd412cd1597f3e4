"""Run another program on one input and judge it; and shrink an input on which it fails."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple

from exacthcb.errors import InputError, LimitError
from exacthcb.markup import plural
from exacthcb.messages import for_command
from exacthcb.progress import stage
from exacthcb.sampling import samples
from exacthcb.sampling.samples import BarLists, Sample
from exacthcb.sampling.shrinking import descend, shrink
from exacthcb.topology.filtration import Filtration
from exacthcb.validate.bars.exact import degrees_to_compare
from exacthcb.validate.claimed.bars import Claimed
from exacthcb.validate.fuzzing.child import Misbehaved, run_function, run_program
from exacthcb.validate.fuzzing.finding import Finding, Question
from exacthcb.validate.fuzzing.tasks import Task
from exacthcb.validate.judging import Hearing, read_answer
from exacthcb.validate.rounding import approximately
from exacthcb.validate.verdicts import Request

Program = Callable[..., Any] | Sequence[str]
SMALL, LARGE = 15, 200  # simplices
FURTHER, EVIDENCE = 30, 8  # inputs that are tried after a finding, and failures that are wanted
_USUAL_ERROR = Fraction(1, 200)  # of two decimals; and of three digits, relative to the number
_TOO_FINE = "This input needs more digits than your numbers have."


class Trial(NamedTuple):
    """One that was not confirmed. The report is made from the hearing, and only if it is wanted."""

    finding: Finding
    hearing: Hearing | None = None

    @property
    def kind(self) -> str:
        return self.finding.kind

    @property
    def size(self) -> int:
        return len(self.finding.filtration)

    @property
    def is_only_slow(self) -> bool:
        """That is no fault on a large input."""
        return self.kind in ("hang", "endless-output") and self.size > LARGE


def files_of(sample: Sample, text: str | None = None) -> dict[str, tuple[str, str]]:
    """For each mark in a command, the name and the text of the file that it stands for."""
    if isinstance(sample, BarLists):
        return {
            "{a}": ("a.pers", samples.rows_text(sample[0], " ")),
            "{b}": ("b.pers", samples.rows_text(sample[1], " ")),
        }
    name = "input.txt" if isinstance(sample, Filtration) else "input.csv"
    return {"{}": (name, samples.sample_text(sample) if text is None else text)}


def _needs_many_digits(hearing: Hearing, filtration: Filtration) -> bool:
    """Whether two decimals, or three digits, may be too coarse for this input."""
    last, cap = filtration.level(None), hearing.result.allowance.cap
    sizes = [abs(approximately(filtration.value_at(level))) for level in (0, last) if last >= 0]
    return cap is not None and cap < _USUAL_ERROR * max([Fraction(1), *sizes])


@dataclass
class Fuzzer:
    """One program's trials. Afterwards, `largest` is the size of the largest input judged."""

    program: Program
    request: Request
    task: Task
    timeout: float
    largest: int = 0
    notes: dict[str, str] = field(default_factory=dict)  # by their subjects
    unconfirmed: list[Trial] = field(default_factory=list)  # one for each such input
    unjudged: list[str] = field(default_factory=list)  # sentences on the cases that got no verdict
    passed: list[Filtration] = field(default_factory=list)  # some on which the answer was confirmed
    seconds: float = 0  # that the program took last

    def __post_init__(self) -> None:
        is_command = isinstance(self.program, Sequence) and not isinstance(self.program, str) and self.program
        if not (is_command or callable(self.program)):
            raise InputError("give the program as a function, or as a list of words such as ['./hcb', '{}']")
        if not 0 < self.timeout < 1e9:
            raise InputError(f"the timeout is a positive number of seconds, not {self.timeout}")
        if max(self.request.dims or [0]) > 6:
            raise InputError("inputs are generated for degrees up to 6")
        marks = self.task.marks
        if not (callable(self.program) or all(mark in " ".join(self.program) for mark in marks)):
            raise InputError(
                f"for a {self.request.kind}, the command needs {' and '.join(marks)}; see --help"
            )

    def _answer(self, sample: Sample, question: Question | None, text: str | None) -> Any:
        start = time.monotonic()
        try:
            if callable(self.program):
                arguments = (*self.task.inputs.arguments(sample), *(question or ()))
                return run_function(self.program, arguments, self.timeout)
            command = question.filled_in(self.program) if question else self.program
            return run_program(command, files_of(sample, text), self.timeout)
        finally:
            self.seconds = time.monotonic() - start

    def _heard(self, asked: Finding) -> Hearing:
        """Without `dim`, all degrees are compared, and not only those that the answer mentions."""
        question, filtration = asked.question, asked.filtration
        request = replace(self.request, **question._asdict()) if question else self.request
        answer = self._answer(asked.input, question, asked.verbatim)
        try:
            answer = read_answer(answer, request)
            if isinstance(answer, Claimed):
                mentioned = degrees_to_compare(answer, request) or ()
                more = mentioned if filtration.max_degree is None else ()
                request = replace(request, dim=request.dims or filtration.degrees() + more)
            hearing = Hearing(self.task.subject(asked.input, filtration), answer, request)
        except InputError as error:
            if isinstance(error, LimitError) and len(filtration) > LARGE:
                raise
            raise Misbehaved(
                "unreadable-output", f"its output cannot be read ({for_command(error.message)})"
            ) from None
        if hearing.result.is_wrong() and _needs_many_digits(hearing, filtration) and hearing.is_too_coarse():
            hearing.believe_digits(_TOO_FINE)
        return hearing

    def filtration_of(self, sample: Sample) -> Filtration:
        return self.task.inputs.build(sample, None, max(self.request.dims or [1]))

    def trial(self, sample: Sample, last: Question | None = None, text: str | None = None) -> Trial | None:
        """What is wrong on this input; or else an answer that is unconfirmed, as a finding of that kind.

        A command gets the `text`, if there is one, and else the sample as this package writes it.
        """
        filtration, doubt = self.filtration_of(sample), None
        for question in self.task.questions(filtration, last, callable(self.program)):
            asked = Finding("disagreement", "", sample, filtration, question=question, verbatim=text)
            try:
                hearing = self._heard(asked)
            except Misbehaved as trouble:
                detail = f"The program gave no answer: {trouble.detail}."
                return Trial(replace(asked, kind=trouble.kind, detail=detail))
            if not hearing.result:
                return Trial(asked, hearing)
            if hearing.result.verdict == "unconfirmed":
                doubt = doubt or Trial(replace(asked, kind="unconfirmed"), hearing)
        self.largest = max(self.largest, len(filtration))
        if doubt is None and len(filtration) < LARGE and len(self.passed) < FURTHER:
            self.passed.append(filtration)
        return doubt

    def _shrunk(self, start: Trial, give_up: Callable[[], bool]) -> Trial:
        """The kind of finding stays, and so do plain values."""
        best = start

        def is_plain(sample: Sample) -> bool:
            return not isinstance(sample, Filtration) or samples.is_plain(sample)

        def fails(sample: Sample) -> bool:
            nonlocal best
            if is_plain(best.finding.input) and not is_plain(sample):
                return False
            found = self.trial(sample, best.finding.question)
            if found is None or found.kind != start.kind:
                return False
            best = found
            return True

        if start.finding.verbatim is not None and not fails(start.finding.input):
            return Trial(replace(start.finding, minimal=False), start.hearing)
        if self.task.inputs.smaller:
            descend(start.finding.input, self.task.inputs.smaller, fails, give_up)
        else:
            shrink([start.finding.filtration], fails, give_up)
        return Trial(replace(best.finding, minimal=not give_up()), best.hearing)

    @stage("shrinking")
    def reported(self, failures: Sequence[Trial], seconds: float, is_given: bool = False) -> Finding:
        """The failures are shrunk in turn until one is small; or the first, if the user has given them.

        A diagnosis must explain them all, and generated ones must be several.
        """
        deadline = time.monotonic() + seconds - (self.timeout if failures[0].kind == "hang" else 0)
        shrunk: list[Trial] = []
        for failure in failures:
            shrunk.append(self._shrunk(failure, lambda: time.monotonic() > deadline))
            if is_given or shrunk[-1].size <= SMALL or not shrunk[-1].finding.minimal:
                break
        finding, hearing = min(shrunk, key=lambda outcome: outcome.size)
        if hearing is None:
            return finding
        others = [failure.hearing for failure in failures if failure.hearing]
        comparison = hearing.report(others, None if is_given and len(others) < 2 else self.passed)
        return replace(finding, comparison=comparison, detail=str(comparison))

    def doubts(self) -> str:
        """The words for the inputs that were unconfirmed, if there are any."""
        lines = list(self.unjudged)
        hearings = [one.hearing for one in sorted(self.unconfirmed, key=lambda one: one.size) if one.hearing]
        if hearings:
            lines.append(
                f"The answers on {plural(len(hearings), 'input')} are unconfirmed; "
                f"--strict (strict=True) makes that a finding. On the smallest:\n{hearings[0].report()}"
            )
        return "\n".join(lines)

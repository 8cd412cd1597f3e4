"""Hunt for a small input on which another program is wrong."""

from __future__ import annotations

import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import chain, combinations_with_replacement, islice
from random import Random
from typing import Any

from exacthcb.algebra.values import Number
from exacthcb.errors import InputError, ReadingWarning, quote
from exacthcb.markup import plural
from exacthcb.progress import stage, track
from exacthcb.sampling import samples
from exacthcb.sampling.samples import BarLists, Distances, Sample
from exacthcb.sampling.shrinking import descend, shrink
from exacthcb.topology.filtration import Filtration
from exacthcb.topology.rips.builders import rips_from_distances, rips_from_points
from exacthcb.validate.bars.diagnosis import diagnosed
from exacthcb.validate.bars.ends import degrees_to_compare
from exacthcb.validate.bars.report import Comparison, UnconfirmedWarning
from exacthcb.validate.claimed.bars import Claimed, UnreadableCycle
from exacthcb.validate.fuzzing.child import Misbehaved, run_function, run_program
from exacthcb.validate.fuzzing.finding import Finding, Question
from exacthcb.validate.fuzzing.schedule import FILTRATIONS, Schedule
from exacthcb.validate.judging import judge, read_answer
from exacthcb.validate.verdicts import Request

Program = Callable[..., Any] | Sequence[str]
_SMALL, _LARGE = 15, 200  # simplices
_RESTARTS, _EVIDENCE = 30, 8  # further inputs that are tried after a finding, and failures that are wanted
_UNCONFIRMED = "unconfirmed"
_PAIRS_FOR_A_FUNCTION = 20  # of lists of bars, for each example: a call costs far less than a process
_INPUTS = (*FILTRATIONS, "points", "cloud", "distances")
_SMALLER = {
    "points": samples.smaller_plane_points,
    "cloud": samples.smaller_clouds,
    "distances": samples.smaller_distances,
    "bars": samples.smaller_bar_lists,
}


def inputs_for(kind: str, points: bool, inputs: str | None) -> str:
    """What the program is given: one of `FILTRATIONS`, or a key of `_SMALLER`."""
    if inputs not in (None, *_INPUTS):
        raise InputError(f"the inputs are one of {', '.join(_INPUTS)}, not {quote(inputs)}")
    if points and inputs not in (None, "points"):
        raise InputError(f"--points and --inputs {inputs} ask for different things")
    chosen = "points" if points else inputs
    if kind == "laplacian" and chosen not in (None, *FILTRATIONS):
        raise InputError("a Laplacian is fuzzed on filtrations, not on points")
    if kind == "distance" and chosen:
        raise InputError("a distance is fuzzed on lists of bars, so it takes no other inputs")
    return "bars" if kind == "distance" else chosen or "filtration"


@dataclass
class Fuzzer:
    """One hunt. Afterwards, `largest` is the size of the largest input judged, and `notes` may say why."""

    program: Program
    request: Request
    inputs: str
    timeout: float
    hodge: bool = False
    largest: int = 0
    notes: list[str] = field(default_factory=list)
    unconfirmed: list[Finding] = field(default_factory=list)  # one for each such input
    passed: list[Filtration] = field(default_factory=list)  # some on which the answer was confirmed
    _seconds: float = 0  # that the program took last

    def __post_init__(self) -> None:
        is_command = isinstance(self.program, Sequence) and not isinstance(self.program, str) and self.program
        if not (is_command or callable(self.program)):
            raise InputError("give the program as a function, or as a list of words such as ['./hcb', '{}']")
        if not 0 < self.timeout < 1e9:
            raise InputError(f"the timeout is a positive number of seconds, not {self.timeout}")
        if max(self.request.dims or [0]) > 6:
            raise InputError("inputs are generated for degrees up to 6")
        if self.hodge and self.request.kind != "laplacian":
            raise InputError("--hodge (hodge=) can only go with the kind 'laplacian'")
        if not callable(self.program):
            self._check_marks(" ".join(self.program), self.request.kind)

    def _check_marks(self, command: str, kind: str) -> None:
        if kind == "distance" and not ("{a}" in command and "{b}" in command):
            raise InputError(
                "for a distance, the command needs {a} and {b}, which stand for two files of bars"
            )
        if kind == "laplacian" and not ("{at}" in command and (self.hodge or "{until}" in command)):
            raise InputError(
                "for a Laplacian, the command needs {at} and {until}, and {dim} or one --dim; "
                "with --hodge it needs no {until}"
            )

    def _arguments(self, sample: Sample) -> list[Any]:
        if isinstance(sample, Filtration):
            return [sample]
        if isinstance(sample, BarLists):
            return [[(float(birth), float(death)) for birth, death in side] for side in sample]
        number = int if self.inputs == "points" else float
        return [[list(map(number, row)) for row in sample]]

    def _answer(self, sample: Sample, question: Question | None) -> Any:
        start = time.monotonic()
        try:
            if callable(self.program):
                return run_function(self.program, (*self._arguments(sample), *(question or ())), self.timeout)
            command = question.filled_in(self.program) if question else self.program
            return run_program(command, files_of(sample), self.timeout)
        finally:
            self._seconds = time.monotonic() - start

    def _judged(self, sample: Sample, filtration: Filtration, question: Question | None) -> Any:
        """Without `dim`, all degrees are compared, and not only those that the answer mentions."""
        request = replace(self.request, **question._asdict()) if question else self.request
        answer = self._answer(sample, question)
        with _reading(InputError):
            answer = read_answer(answer, request)
            if isinstance(answer, Claimed):
                mentioned = degrees_to_compare(answer, request) or ()
                more = mentioned if filtration.max_degree is None else ()
                request = replace(request, dim=request.dims or filtration.degrees() + more)
        with _reading(UnreadableCycle):
            return judge(sample if isinstance(sample, BarLists) else filtration, answer, request)

    def _questions(self, filtration: Filtration, last: Question | None) -> Sequence[Question | None]:
        """A command is asked a few, and a function many. The one that failed last comes first."""
        if self.request.kind != "laplacian":
            return [None]
        pairs = [
            (a, b) for a, b in combinations_with_replacement(filtration.values, 2) if a == b or not self.hodge
        ]
        every = [
            Question(d, a, b)
            for d in self.request.dims or filtration.degrees()
            for a, b in pairs
            if filtration.count(d, a)
        ]
        Random(len(filtration)).shuffle(every)
        every.sort(key=lambda question: question != last)
        if callable(self.program):
            return every[:40]
        return every[: 8 if last else 3]

    def _filtration(self, sample: Sample) -> Filtration:
        if isinstance(sample, Filtration):
            return sample
        if isinstance(sample, BarLists):
            return Filtration()
        build = rips_from_distances if isinstance(sample, Distances) else rips_from_points
        with warnings.catch_warnings(action="ignore", category=ReadingWarning):
            return build(sample, None, max(self.request.dims or [1]))

    def trial(self, sample: Sample, last: Question | None = None) -> Finding | None:
        """What is wrong on this input; or else an answer that is unconfirmed, as a finding of that kind."""
        filtration, doubt = self._filtration(sample), None
        for question in self._questions(filtration, last):
            try:
                result = self._judged(sample, filtration, question)
            except Misbehaved as trouble:
                detail = f"The program gave no answer: {trouble.detail}."
                return Finding(trouble.kind, detail, sample, filtration, question=question)
            if not result:  # the report is made only for the input that is kept
                return Finding("disagreement", "", sample, filtration, result, question=question)
            if result.verdict == _UNCONFIRMED:
                doubt = doubt or Finding(_UNCONFIRMED, "", sample, filtration, result, question=question)
        self.largest = max(self.largest, len(filtration))
        if doubt is None and len(filtration) < _LARGE and len(self.passed) < _RESTARTS:
            self.passed.append(filtration)
        return doubt

    @stage("shrinking")
    def _shrunk(self, first: Finding, others: Iterable[Sample], seconds: float) -> Finding:
        """The kind of finding stays. While the local minimum is large, the other inputs are fresh starts."""
        best, deadline = first, time.monotonic() + seconds
        if first.kind == "hang":
            deadline -= self.timeout

        def fails(sample: Sample) -> bool:
            nonlocal best
            if isinstance(sample, Filtration) and not samples.is_plain(sample):
                return False
            found = self.trial(sample, best.question)
            if found is None or found.kind != first.kind:
                return False
            best = min(found, best, key=lambda finding: len(finding.filtration))
            return True

        def give_up() -> bool:
            return time.monotonic() > deadline

        if isinstance(first.input, Filtration):
            shrink([first.input], fails, give_up)
        else:
            descend(first.input, _SMALLER[self.inputs], fails, give_up)
        minimal = not give_up()
        for other in others:
            if len(best.filtration) <= _SMALL or give_up():
                break
            if isinstance(other, Filtration) and len(other) < _LARGE and fails(other):
                shrink([other], fails, give_up)
        return replace(best, minimal=minimal)

    def _reported(self, best: Finding, first: Finding, others: Iterable[Sample]) -> Finding:
        """On one input many mistakes fit. So one is named only if it explains the program on several."""
        if best.comparison is None:
            return best
        failing = {finding.input: finding for finding in (best, first)}
        for other in others if isinstance(best.comparison, Comparison) else ():
            if len(failing) >= _EVIDENCE:
                break
            if len(self._filtration(other)) < _LARGE and (found := self.trial(other)) is not None:
                if found.comparison is None:
                    break
                if found.kind == "disagreement":
                    failing.setdefault(other, found)
        failing[best.input] = best
        comparison = diagnosed(
            [(found.filtration, found.comparison) for found in failing.values()], self.passed, 2
        )
        return replace(best, comparison=comparison, detail=str(comparison))

    def doubts(self) -> str:
        """The words for the inputs that were unconfirmed, if any were."""
        if not self.unconfirmed:
            return ""
        first = min(self.unconfirmed, key=lambda finding: len(finding.filtration))
        return (
            f"The answers on {plural(len(self.unconfirmed), 'input')} are unconfirmed; "
            f"--strict (strict=True) makes that a finding. On the smallest:\n{first.comparison}"
        )

    def hunt(self, examples: int, seed: int, shrink_time: float) -> Finding | None:
        schedule = Schedule(
            seed,
            self.request.dims or (),
            self.inputs,
            grow=self.request.kind not in ("laplacian", "subordinate", "first-attempt"),
        )
        supply, edge_cases = iter(schedule), []
        if self.inputs == "filtration" and examples > 20:
            edge_cases = [Filtration([([0], 0)]), Filtration()]
        if self.inputs == "bars" and callable(self.program):
            examples *= _PAIRS_FOR_A_FUNCTION
        inputs = chain(islice(supply, examples - len(edge_cases)), edge_cases)
        for number, sample in enumerate(track(inputs, "fuzzing", examples), 1):
            finding, size = self.trial(sample), len(self._filtration(sample))
            too_much = finding is not None and finding.kind in ("hang", "endless-output") and size > _LARGE
            if finding and finding.kind == _UNCONFIRMED:
                self.unconfirmed.append(finding)
            elif finding and not too_much:
                others = list(islice(supply, _RESTARTS))
                return replace(
                    self._reported(self._shrunk(finding, others, shrink_time), finding, others), tried=number
                )
            if size > _LARGE and (too_much or self._seconds > self.timeout / 8):  # being slow is no fault
                schedule.most = min(schedule.most, size // 2)
                self.notes[:] = [
                    f"It was slow, or printed too much, on {size:,} simplices; --timeout allows more time."
                ]
        return None


@contextmanager
def _reading(errors: type[InputError]) -> Iterator[None]:
    try:
        yield
    except errors as error:
        raise Misbehaved("unreadable-output", f"its output cannot be read ({error})") from None


def files_of(sample: Sample) -> dict[str, tuple[str, str]]:
    """For each mark in a command, the name and the text of the file that it stands for."""
    if isinstance(sample, BarLists):
        return {
            "{a}": ("a.pers", samples.rows_text(sample[0], " ")),
            "{b}": ("b.pers", samples.rows_text(sample[1], " ")),
        }
    return {
        "{}": ("input.txt" if isinstance(sample, Filtration) else "input.csv", samples.sample_text(sample))
    }


def fuzz(
    program: Program,
    dim: int | Iterable[int] | None = None,
    examples: int = 100,
    seed: int = 0,
    *,
    points: bool = False,
    tolerance: Number | None = None,
    timeout: float = 10,
    shrink_time: float = 40,
    kind: str = "harmonic",
    precision: str | None = None,
    strict: bool = False,
    inputs: str | None = None,
    part: str | None = None,
    lowest: bool = False,
    hodge: bool = False,
) -> Finding | None:
    """Run a program on the corpus and on generated inputs until it fails, and shrink that input.

    Parameters
    ----------
    program : callable or list of str
        A function from a filtration to bars, or a command in which `{}` stands for the input file. For a
        Laplacian the function takes `(filtration, dim, a, b)`, and the command may use `{dim}`, `{at}` and
        `{until}`. For a distance the function takes two lists of bars, and the command `{a}` and `{b}`.
    dim : int or iterable of int, optional
        The degrees; by default all.
    examples : int, default 100
        How many inputs to try.
    seed : int
        The seed of all random choices.
    points : bool, default False
        Whether the inputs are points in the plane, whose Rips complex is meant.
    tolerance : number, optional
        The largest absolute error of a number.
    timeout, shrink_time : float
        Seconds for one run, and for all the shrinking.
    kind : str, default "harmonic"
        As for `check`.
    precision : str, optional
        The program's arithmetic: "exact", "float64" or "float32".
    strict : bool
        Whether anything that is unconfirmed counts as a failure.
    inputs : str, optional
        "cloud" for points in one to four dimensions, or "distances" for square matrices, each as rows of
        floats. "weighted", "cubical" and "cells" give such filtrations, and the default is plain simplices.
    part, lowest
        As for `check`.
    hodge : bool
        Whether to ask only for Laplacians with a = b, which are the plain Hodge Laplacians.

    Returns
    -------
    Finding or None
        None if nothing was found wrong. If some answers were unconfirmed, an `UnconfirmedWarning` says so.

    Raises
    ------
    InputError
        If the command cannot be started.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.validate.fuzz(lambda f: [], dim=1, shrink_time=0).kind
    'disagreement'
    """
    request = Request(kind, dim, tolerance, precision, strict=strict, part=part, lowest=lowest)
    fuzzer = Fuzzer(program, request, inputs_for(kind, points, inputs), timeout, hodge)
    finding = fuzzer.hunt(examples, seed, shrink_time)
    if finding is None and fuzzer.unconfirmed:
        warnings.warn(fuzzer.doubts(), UnconfirmedWarning, stacklevel=2)
    return finding

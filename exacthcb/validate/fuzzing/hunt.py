"""Hunt for a small input on which another program is wrong."""

from __future__ import annotations

import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, count, islice
from random import Random
from typing import Any

from exacthcb.algebra.values import Number
from exacthcb.errors import InputError, ReadingWarning
from exacthcb.markup import plural
from exacthcb.progress import stage, track
from exacthcb.sampling import samples
from exacthcb.sampling.samples import BarLists, Sample
from exacthcb.sampling.shrinking import descend, shrink
from exacthcb.topology.filtration import Filtration
from exacthcb.validate.bars.diagnosis import diagnosed
from exacthcb.validate.bars.ends import degrees_to_compare
from exacthcb.validate.bars.report import UnconfirmedWarning
from exacthcb.validate.claimed.bars import Claimed
from exacthcb.validate.fuzzing.child import Misbehaved, run_function, run_program
from exacthcb.validate.fuzzing.finding import Finding, Question
from exacthcb.validate.fuzzing.schedule import INPUTS, Turn
from exacthcb.validate.fuzzing.tasks import Task, task_for
from exacthcb.validate.judging import judge, read_answer
from exacthcb.validate.verdicts import Request

Program = Callable[..., Any] | Sequence[str]
_SMALL, _LARGE = 15, 200  # simplices
_FURTHER, _EVIDENCE = 30, 8  # inputs that are tried after a finding, and failures that are wanted


@dataclass
class Fuzzer:
    """One hunt. Afterwards, `largest` is the size of the largest input judged, and `notes` may say why."""

    program: Program
    request: Request
    task: Task
    timeout: float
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
        marks = self.task.marks
        if not (callable(self.program) or all(mark in " ".join(self.program) for mark in marks)):
            raise InputError(
                f"for a {self.request.kind}, the command needs {' and '.join(marks)}; see --help"
            )

    def _answer(self, sample: Sample, question: Question | None) -> Any:
        start = time.monotonic()
        try:
            if callable(self.program):
                arguments = (*self.task.inputs.arguments(sample), *(question or ()))
                return run_function(self.program, arguments, self.timeout)
            command = question.filled_in(self.program) if question else self.program
            return run_program(command, files_of(sample), self.timeout)
        finally:
            self._seconds = time.monotonic() - start

    def _judged(self, sample: Sample, filtration: Filtration, question: Question | None) -> Any:
        """Without `dim`, all degrees are compared, and not only those that the answer mentions."""
        request = replace(self.request, **question._asdict()) if question else self.request
        answer = self._answer(sample, question)
        try:
            answer = read_answer(answer, request)
            if isinstance(answer, Claimed):
                mentioned = degrees_to_compare(answer, request) or ()
                more = mentioned if filtration.max_degree is None else ()
                request = replace(request, dim=request.dims or filtration.degrees() + more)
            return judge(self.task.subject(sample, filtration), answer, request)
        except InputError as error:  # the input is ours and small, so the answer is to blame
            raise Misbehaved("unreadable-output", f"its output cannot be read ({error})") from None

    def _filtration(self, sample: Sample) -> Filtration:
        with warnings.catch_warnings(action="ignore", category=ReadingWarning):
            return self.task.inputs.build(sample, None, max(self.request.dims or [1]))

    def trial(self, sample: Sample, last: Question | None = None) -> Finding | None:
        """What is wrong on this input; or else an answer that is unconfirmed, as a finding of that kind."""
        filtration, doubt = self._filtration(sample), None
        for question in self.task.questions(filtration, last, callable(self.program)):
            try:
                result = self._judged(sample, filtration, question)
            except Misbehaved as trouble:
                detail = f"The program gave no answer: {trouble.detail}."
                return Finding(trouble.kind, detail, sample, filtration, question=question)
            if not result:  # the report is made only for the input that is kept
                return Finding("disagreement", "", sample, filtration, result, question=question)
            if result.verdict == "unconfirmed":
                doubt = doubt or Finding("unconfirmed", "", sample, filtration, result, question=question)
        self.largest = max(self.largest, len(filtration))
        if doubt is None and len(filtration) < _LARGE and len(self.passed) < _FURTHER:
            self.passed.append(filtration)
        return doubt

    def _failures(self, first: Finding, supply: Iterator[Sample]) -> list[Finding]:
        """The first, and a few more of its kind from the next small inputs. A hang ends the search."""
        found, latest = [first], first
        for sample in islice(supply, _FURTHER):
            if latest.kind == "hang" or len(found) == _EVIDENCE:
                break
            if len(self._filtration(sample)) < _LARGE and (failure := self.trial(sample)):
                latest = failure
                if failure.kind == first.kind:
                    found.append(failure)
        return found

    def _shrunk(self, start: Finding, give_up: Callable[[], bool]) -> Finding:
        """The kind of finding stays."""
        best = start

        def fails(sample: Sample) -> bool:
            nonlocal best
            if isinstance(sample, Filtration) and not samples.is_plain(sample):
                return False
            found = self.trial(sample, best.question)
            if found is None or found.kind != start.kind:
                return False
            best = found
            return True

        if self.task.inputs.smaller:
            descend(start.input, self.task.inputs.smaller, fails, give_up)
        else:
            shrink([start.filtration], fails, give_up)
        return replace(best, minimal=not give_up())

    @stage("shrinking")
    def _reported(self, failures: Sequence[Finding], seconds: float) -> Finding:
        """The failures are shrunk in turn until one is small. A diagnosis must explain several of them."""
        deadline = time.monotonic() + seconds - (self.timeout if failures[0].kind == "hang" else 0)
        shrunk: list[Finding] = []
        for failure in failures:
            shrunk.append(self._shrunk(failure, lambda: time.monotonic() > deadline))
            if len(shrunk[-1].filtration) <= _SMALL or not shrunk[-1].minimal:
                break
        best = min(shrunk, key=lambda finding: len(finding.filtration))
        if best.comparison is None:
            return best
        evidence = [best, *(failure for failure in failures if failure.input != best.input)]
        comparison = diagnosed([(one.filtration, one.comparison) for one in evidence], self.passed, 2)
        return replace(best, comparison=comparison, detail=str(comparison))

    def doubts(self) -> str:
        """The words for the inputs that were unconfirmed."""
        first = min(self.unconfirmed, key=lambda finding: len(finding.filtration))
        return (
            f"The answers on {plural(len(self.unconfirmed), 'input')} are unconfirmed; "
            f"--strict (strict=True) makes that a finding. On the smallest:\n{first.comparison}"
        )

    def hunt(self, examples: int, seed: int, shrink_time: float) -> Finding | None:
        most = self.task.most
        turns = (Turn(n, Random(f"{seed} {n}"), self.request.dims or (), most) for n in count())
        supply, edge_cases = map(self.task.inputs.make, turns), []
        if self.task.inputs is INPUTS["filtration"] and examples > 20:
            edge_cases = [Filtration([([0], 0)]), Filtration()]
        if callable(self.program):
            examples *= self.task.calls_per_example
        inputs = chain(islice(supply, examples - len(edge_cases)), edge_cases)
        for number, sample in enumerate(track(inputs, "fuzzing", examples), 1):
            finding, size = self.trial(sample), len(self._filtration(sample))
            too_much = finding is not None and finding.kind in ("hang", "endless-output") and size > _LARGE
            if finding and finding.kind == "unconfirmed":
                self.unconfirmed.append(finding)
            elif finding and not too_much:
                return replace(self._reported(self._failures(finding, supply), shrink_time), tried=number)
            if size > _LARGE and (too_much or self._seconds > self.timeout / 8):  # being slow is no fault
                most = min(most, size // 2)  # the later turns see this
                note = f"It was slow, or printed too much, on {size:,} simplices; --timeout allows more time."
                self.notes[:] = [note]
        return None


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

    Notes
    -----
    By default the inputs have faces first, integer vertices, and decimal values other than -1. Cases of the
    corpus take turns with small filtrations on other scales, and with ever larger ones. The last two are
    one vertex and the empty filtration. These, "cloud" and "distances" include bars shorter than 1e-7 of
    the range, and one input with over 255 equal bars. For a distance, each example is 20 pairs of lists of
    finite bars.

    A command gets points and matrices as CSV, and all else in the text format. `points` have integer
    coordinates, and a "cloud" has negative and decimal ones. Half of the "weighted" inputs have bars that
    change if the weights are inverted, which random weights seldom do. So have the first and many others of
    "cells", which are numbered cells with any integer boundaries.

    The kind of a finding is "disagreement"; "crash", for an exception or an exit status other than 0;
    "hang", past the `timeout`; "endless-output", past 4 MB; or "unreadable-output". Being slow on more than
    200 simplices is no finding: the inputs stop growing, and the report says so. It also says if the
    shrinking was cut short.

    A command and its descendants are ended after every run. A function runs in the calling process, and the
    timeout can interrupt it only when it is not inside compiled code.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.validate.fuzz(lambda f: [], dim=1, shrink_time=0).kind
    'disagreement'
    """
    request = Request(kind, dim, tolerance, precision, strict=strict, part=part, lowest=lowest)
    fuzzer = Fuzzer(program, request, task_for(request, points, inputs, hodge), timeout)
    finding = fuzzer.hunt(examples, seed, shrink_time)
    if finding is None and fuzzer.unconfirmed:
        warnings.warn(fuzzer.doubts(), UnconfirmedWarning, stacklevel=2)
    return finding

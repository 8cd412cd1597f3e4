"""Hunt for a small input on which another program is wrong."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import chain, combinations_with_replacement, islice
from random import Random
from typing import Any, NamedTuple

from exacthcb.algebra.values import Number, Value, spell_decimal
from exacthcb.barcodes.bars import as_kind
from exacthcb.barcodes.kinds import barcode_of_kind
from exacthcb.errors import InputError
from exacthcb.limits import DEFAULT_LIMITS
from exacthcb.markup import plural
from exacthcb.progress import stage, track
from exacthcb.sampling import samples
from exacthcb.sampling.shrinking import shrink
from exacthcb.topology.filtration import Filtration, as_degrees
from exacthcb.topology.rips.builders import rips_from_points
from exacthcb.validate.child import Misbehaved, run_function, run_program
from exacthcb.validate.claimed import as_claimed
from exacthcb.validate.claimed.laplacians import as_claimed_laplacian
from exacthcb.validate.comparison import compare, degrees_to_compare, ends_of
from exacthcb.validate.rounding import allowance_for
from exacthcb.validate.schedule import Sample, Schedule
from exacthcb.validate.spectra import check_laplacian

Program = Callable[..., Any] | Sequence[str]
_SMALL, _LARGE = 15, 200  # simplices
_RESTARTS = 30
_RESIDUAL = Fraction(1, 10**5)


class Question(NamedTuple):
    """Which persistent Laplacian a program is asked for."""

    dim: int
    at: Value
    until: Value

    def filled_in(self, command: Sequence[str]) -> list[str]:
        words = list(command)
        for key, value in zip(self._fields, (str(self.dim), *map(spell_decimal, self[1:])), strict=True):
            words = [word.replace(f"{{{key}}}", value) for word in words]
        return words


@dataclass(frozen=True, repr=False)
class Finding:
    """An input on which `fuzz` saw a program fail. Printed, it is the report of the command.

    Parameters
    ----------
    kind : str
        "disagreement", "crash", "hang", "endless-output" or "unreadable-output".
    detail : str
        What happened.
    input, filtration
        What the program was given, and the filtration that this stands for.
    comparison : Comparison or SpectrumComparison, optional
        For a disagreement, what `check` found.
    tried : int
        How many inputs it took.
    minimal : bool
        False if the time for shrinking ran out first.
    question : tuple, optional
        For a Laplacian, the degree and the two times.

    Examples
    --------
    >>> import exacthcb as hcb
    >>> hcb.validate.fuzz(lambda f: 1 / 0).kind
    'crash'
    """

    kind: str
    detail: str
    input: Sample
    filtration: Filtration
    comparison: Any = None
    tried: int = 0
    minimal: bool = True
    question: Question | None = None

    @property
    def text(self) -> str:
        """The input as the program received it."""
        return samples.sample_text(self.input)

    def _size(self) -> str:
        if isinstance(self.input, Filtration):
            return plural(len(self.input), "simplex", "simplices")
        return plural(len(self.input), "point")

    def __str__(self) -> str:
        shrunk = "shrunk to" if self.minimal else "shrunk, until time ran out, to"
        return (
            f"Finding: {self.kind.replace('-', ' ')} on input {self.tried}, {shrunk} "
            f"{self._size()}:\n\n{self.text}\n{self.detail}"
        )

    def __repr__(self) -> str:
        return f"<Finding: {self.kind} on {self._size()}>"


@dataclass
class Fuzzer:
    """One hunt. Afterwards, `largest` is the size of the largest input judged, and `notes` may say why."""

    program: Program
    dims: tuple[int, ...] | None
    kind: str
    tolerance: Number | None
    precision: str | None
    strict: bool
    timeout: float
    largest: int = 0
    notes: list[str] = field(default_factory=list)
    _seconds: float = 0  # that the program took last

    def __post_init__(self) -> None:
        if (
            isinstance(self.program, str)
            or not (callable(self.program) or isinstance(self.program, Sequence))
            or not self.program
        ):
            raise InputError("give the program as a function, or as a list of words such as ['./hcb', '{}']")
        if not 0 < self.timeout < 1e9:
            raise InputError(f"the timeout is a positive number of seconds, not {self.timeout}")
        if self.dims and self.dims[-1] > 6:
            raise InputError("inputs are generated for degrees up to 6")
        allowance_for(Filtration(), [], self.tolerance, self.precision)
        if self.kind != "laplacian":
            self.kind = as_kind(self.kind)
        elif not callable(self.program) and not all(
            key in " ".join(self.program) for key in ("{at}", "{until}")
        ):
            raise InputError("for a Laplacian, the command needs {at} and {until}, and {dim} or one --dim")

    def _answer(self, sample: Sample, question: Question | None) -> Any:
        start = time.monotonic()
        try:
            if callable(self.program):
                given = sample if isinstance(sample, Filtration) else list(map(list, sample))
                return run_function(self.program, (given, *(question or ())), self.timeout)
            command = question.filled_in(self.program) if question else self.program
            name = "input.txt" if isinstance(sample, Filtration) else "input.csv"
            return run_program(command, samples.sample_text(sample), name, self.timeout)
        finally:
            self._seconds = time.monotonic() - start

    def _judge(self, filtration: Filtration, answer: Any, question: Question | None, explain: bool) -> Any:
        """Raises `Misbehaved` if the answer cannot be read."""
        limits = DEFAULT_LIMITS
        try:
            claimed: Any = (as_claimed_laplacian if question else as_claimed)(answer, limits)
            mentioned = () if question else degrees_to_compare(claimed, self.dims) or ()
        except InputError as error:
            raise Misbehaved("unreadable-output", f"its output cannot be read ({error})") from None
        if question:
            return check_laplacian(
                filtration, claimed, *question, self.tolerance, self.precision, self.strict, limits
            )
        dims = self.dims or (*filtration.degrees(), *(mentioned if filtration.max_degree is None else ()))
        allowance = allowance_for(
            filtration, ends_of(claimed), self.tolerance, self.precision, demanding=True
        )
        truth = barcode_of_kind(filtration, self.kind, dims)
        return replace(
            compare(filtration, claimed, truth, allowance, _RESIDUAL, limits, explain), strict=self.strict
        )

    def _questions(self, filtration: Filtration, last: Question | None) -> Iterator[Question | None]:
        """A command is asked a few, and a function many. The one that failed last comes first."""
        if self.kind != "laplacian":
            yield None
            return
        pairs = list(combinations_with_replacement(filtration.values, 2))
        every = [
            Question(d, a, b)
            for d in self.dims or filtration.degrees()
            for a, b in pairs
            if filtration.count(d, a)
        ]
        Random(len(filtration)).shuffle(every)
        every.sort(key=lambda question: question != last)
        yield from every[: 40 if callable(self.program) else 8 if last else 3]

    def trial(self, sample: Sample, last: Question | None = None, explain: bool = True) -> Finding | None:
        filtration = (
            sample
            if isinstance(sample, Filtration)
            else rips_from_points(sample, None, max(self.dims or [1]))
        )
        for question in self._questions(filtration, last):
            try:
                result = self._judge(filtration, self._answer(sample, question), question, explain)
            except Misbehaved as trouble:
                return Finding(
                    trouble.kind,
                    f"The program gave no answer: {trouble.detail}.",
                    sample,
                    filtration,
                    question=question,
                )
            if not result:  # the report is made only for the input that is kept
                return Finding("disagreement", "", sample, filtration, result, question=question)
        self.largest = max(self.largest, len(filtration))
        return None

    @stage("shrinking")
    def _shrunk(self, first: Finding, others: Iterable[Sample], seconds: float) -> Finding:
        """The kind of finding stays. So does the first input's diagnosis: on a tiny input, many fit.

        Shrinking can end in a local minimum. While that is large, the other inputs are fresh starts.
        """
        best, deadline = first, time.monotonic() + seconds

        def fails(sample: Sample) -> bool:
            nonlocal best
            is_fair = not isinstance(sample, Filtration) or samples.is_plain(sample)
            found = self.trial(sample, best.question, explain=False) if is_fair else None
            if found is None or found.kind != first.kind:
                return False
            best = found if len(found.filtration) <= len(best.filtration) else best
            return True

        def give_up() -> bool:
            return time.monotonic() + (self.timeout if first.kind == "hang" else 0) > deadline

        if isinstance(first.input, Filtration):
            shrink([first.input], fails, give_up)
        else:
            samples.shrink_points(first.input, fails, give_up)
        minimal = not give_up()
        for other in others:
            if len(best.filtration) <= _SMALL or give_up():
                break
            if isinstance(other, Filtration) and len(other) < _LARGE and fails(other):
                shrink([other], fails, give_up)
        if best.comparison is not None:
            mistakes = getattr(first.comparison, "mistakes", ())
            comparison = replace(best.comparison, mistakes=mistakes) if mistakes else best.comparison
            best = replace(best, comparison=comparison, detail=str(comparison))
        return replace(best, minimal=minimal)

    def hunt(self, examples: int, seed: int, points: bool, shrink_time: float) -> Finding | None:
        if points and self.kind == "laplacian":
            raise InputError("a Laplacian is fuzzed on filtrations, not on points")
        schedule = Schedule(seed, self.dims or (), points, grow=self.kind not in ("laplacian", "subordinate"))
        supply = iter(schedule)
        edge_cases = [Filtration([([0], 0)]), Filtration()] if examples > 20 and not points else []
        inputs = chain(islice(supply, examples - len(edge_cases)), edge_cases)
        for number, sample in enumerate(track(inputs, "fuzzing", examples), 1):
            finding = self.trial(sample)
            size = len(sample if isinstance(sample, Filtration) else rips_from_points(sample))
            too_much = finding is not None and finding.kind in ("hang", "endless-output") and size > _LARGE
            if finding and not too_much:
                return replace(self._shrunk(finding, islice(supply, _RESTARTS), shrink_time), tried=number)
            if size > _LARGE and (too_much or self._seconds > self.timeout / 8):  # being slow is no fault
                schedule.most = min(schedule.most, size // 2)
                self.notes[:] = [
                    f"It was slow, or printed too much, on {size:,} simplices; --timeout allows more time."
                ]
        return None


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
) -> Finding | None:
    """Run a program on the corpus and on generated inputs until it fails, and shrink that input.

    Parameters
    ----------
    program : callable or list of str
        A function from a filtration to bars, or a command in which `{}` stands for the input file. For a
        Laplacian the function takes `(filtration, dim, a, b)`, and the command may use `{dim}`, `{at}` and
        `{until}`.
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

    Returns
    -------
    Finding or None
        None if the program is right on every input.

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
    dims = None if dim is None else as_degrees(dim)
    return Fuzzer(program, dims, kind, tolerance, precision, strict, timeout).hunt(
        examples, seed, points, shrink_time
    )

"""What a fuzzed program is to compute: a barcode, a Laplacian or a distance."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations_with_replacement
from random import Random

from exacthcb.barcodes.names import FIRST_ATTEMPT, HARMONIC, as_kind
from exacthcb.errors import InputError, quote
from exacthcb.messages import option
from exacthcb.sampling.samples import Sample
from exacthcb.topology.filtration import Filtration
from exacthcb.validate.fuzzing.finding import Question
from exacthcb.validate.fuzzing.schedule import BAR_LISTS, INPUTS, Inputs
from exacthcb.validate.verdicts import Request


class Task:
    """By default, the program is run once on each input, and its answer is about the filtration."""

    inputs: Inputs
    most = 4000  # simplices in a large input; 0 asks for none
    marks: Sequence[str] = ()  # that a command must contain
    calls_per_example = 1  # of a Python function
    defeats_primes = False  # only for harmonic bars, since ordinary ones are often meant modulo a prime

    def questions(self, f: Filtration, last: Question | None, is_function: bool) -> Sequence[Question | None]:
        return [None]

    def subject(self, sample: Sample, filtration: Filtration) -> Sample:
        return filtration


class BarcodeTask(Task):
    def __init__(self, kind: str, inputs: Inputs) -> None:
        self.inputs, self.defeats_primes = inputs, kind == HARMONIC
        if kind == FIRST_ATTEMPT:
            self.most = 0


class LaplacianTask(Task):
    """With `hodge`, only the Laplacians of single complexes are asked for."""

    most = 0

    def __init__(self, dims: Sequence[int] | None, inputs: Inputs, hodge: bool) -> None:
        if inputs.smaller:
            raise InputError("a Laplacian is fuzzed on filtrations, not on points")
        self.dims, self.inputs, self.hodge = dims, inputs, hodge
        self.marks = ("{at}",) if hodge else ("{at}", "{until}")

    def questions(self, f: Filtration, last: Question | None, is_function: bool) -> Sequence[Question | None]:
        """A command is asked a few, and a function many. The one that failed last comes first."""
        pairs = [(a, b) for a, b in combinations_with_replacement(f.values, 2) if a == b or not self.hodge]
        every = [Question(d, a, b) for d in self.dims or f.degrees() for a, b in pairs if f.count(d, a)]
        Random(len(f)).shuffle(every)
        every.sort(key=lambda question: question != last)
        if is_function:
            return every[:40]
        return every[: 8 if last else 3]


class DistanceTask(Task):
    inputs = BAR_LISTS
    marks = ("{a}", "{b}")
    calls_per_example = 20  # a call costs far less than a process

    def subject(self, sample: Sample, filtration: Filtration) -> Sample:
        return sample


def task_for(request: Request, points: bool, inputs: str | None, hodge: bool) -> Task:
    """From the options of `fuzz`. Raises `InputError` if they do not go together."""
    if inputs not in (None, *INPUTS):
        raise InputError(f"the inputs are one of {', '.join(INPUTS)}, not {quote(inputs)}")
    if points and inputs not in (None, "points"):
        raise InputError(
            option("points", True) + " and " + option("inputs", inputs) + " ask for different things"
        )
    chosen = INPUTS["points" if points else inputs or "filtration"]
    if request.kind == "laplacian":
        return LaplacianTask(request.dims, chosen, hodge)
    if hodge:
        raise InputError(option("hodge", True) + " can only go with the kind 'laplacian'")
    if request.kind != "distance":
        return BarcodeTask(as_kind(request.kind), chosen)
    if points or inputs:
        raise InputError("a distance is fuzzed on lists of bars, so it takes no other inputs")
    return DistanceTask()

"""Hunt for a small input on which another program's harmonic barcode is wrong."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from exacthcb.algebra.values import Number
from exacthcb.errors import InputError, quote
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.options import ReadOptions
from exacthcb.markup import plural
from exacthcb.progress import track
from exacthcb.sampling import samples
from exacthcb.sampling.samples import Points
from exacthcb.sampling.shrinking import shrink
from exacthcb.topology.filtration import Filtration, as_degrees
from exacthcb.topology.rips.builders import rips_from_points
from exacthcb.validate.child import Misbehaved, run_program
from exacthcb.validate.claimed import as_claimed, claimed_of_source
from exacthcb.validate.comparison import Comparison, check, degrees_to_compare

Program = Callable[[Any], Any] | Sequence[str]
Sample = Filtration | Points
_SMALL = 15  # simplices
_RESTARTS = 30


@dataclass(frozen=True, repr=False)
class Finding:
    """`kind` is "disagreement", "crash", "hang", "endless-output" or "unreadable-output".

    `minimal` is false if the time for shrinking ran out first.
    """

    kind: str
    detail: str
    input: Sample
    filtration: Filtration
    comparison: Comparison | None = None
    tried: int = 0
    minimal: bool = True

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


@dataclass(frozen=True)
class _Trial:
    program: Program
    dims: tuple[int, ...] | None
    tolerance: Number | None
    timeout: float

    def _answer(self, sample: Sample) -> Any:
        if not callable(self.program):
            name = "input.txt" if isinstance(sample, Filtration) else "input.csv"
            return run_program(self.program, samples.sample_text(sample), name, self.timeout)
        try:
            answer = self.program(
                sample if isinstance(sample, Filtration) else [list(point) for point in sample]
            )
            return (
                list(answer)
                if hasattr(answer, "__next__")
                else answer.encode()
                if isinstance(answer, str)
                else answer
            )
        except Exception as error:
            raise Misbehaved("crash", f"it raised {quote(error, 200)}") from error

    def __call__(self, sample: Sample) -> Finding | None:
        filtration = (
            sample
            if isinstance(sample, Filtration)
            else rips_from_points(sample, None, max(self.dims or [1]))
        )
        try:
            answer = self._answer(sample)
        except Misbehaved as trouble:
            return Finding(trouble.kind, f"The program gave no bars: {trouble.detail}.", sample, filtration)
        try:
            is_text = isinstance(answer, bytes)
            claimed = (
                claimed_of_source(Source(answer, "its output", ReadOptions()))
                if is_text
                else as_claimed(answer)
            )
            mentioned = degrees_to_compare(claimed, self.dims) or ()
        except InputError as error:
            return Finding("unreadable-output", str(error), sample, filtration)
        dims = self.dims or (*filtration.degrees(), *(mentioned if filtration.max_degree is None else ()))
        comparison = check(filtration, claimed, dims, self.tolerance)
        return (
            None if comparison else Finding("disagreement", str(comparison), sample, filtration, comparison)
        )


def _shrunk(trial: _Trial, first: Finding, others: Sequence[Sample], seconds: float) -> Finding:
    """The kind of finding stays. So does the first input's diagnosis: on a tiny input, many fit.

    Shrinking can end in a local minimum. While that is large, the other inputs are fresh starts.
    """
    best, deadline = first, time.monotonic() + seconds

    def fails(sample: Sample) -> bool:
        nonlocal best
        found = trial(sample)
        if found is None or found.kind != first.kind:
            return False
        best = found if len(found.filtration) <= len(best.filtration) else best
        return True

    def give_up() -> bool:
        return time.monotonic() + (trial.timeout if first.kind == "hang" else 0) > deadline

    if isinstance(first.input, Filtration):
        shrink([first.input], fails, give_up)
    else:
        samples.shrink_points(first.input, fails, give_up)
    minimal = not give_up()
    for other in others:
        if len(best.filtration) > _SMALL and isinstance(other, Filtration) and not give_up() and fails(other):
            shrink([other], fails, give_up)
    if first.comparison is not None and best.comparison is not None and best.comparison.mistakes:
        comparison = replace(best.comparison, mistakes=first.comparison.mistakes)
        best = replace(best, comparison=comparison, detail=str(comparison))
    return replace(best, minimal=minimal)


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
) -> Finding | None:
    """The first finding, shrunk; None if the program is right on every input.

    `program` is a command as a list of words, or a function from a `Filtration` (with `points`,
    from a list of points) to bars. A function runs in this process, so `timeout` cannot end it.
    """
    if isinstance(program, str) or not program:
        raise InputError("give the program as a function, or as a list of words such as ['./hcb', '{}']")
    if not 0 < timeout < 1e9:
        raise InputError(f"the timeout is a positive number of seconds, not {timeout}")
    trial = _Trial(program, None if dim is None else as_degrees(dim), tolerance, timeout)
    if trial.dims and trial.dims[-1] > 6:
        raise InputError("inputs are generated for degrees up to 6")
    endless: Iterable[Sample] = (
        samples.point_clouds(seed) if points else samples.filtrations(seed, trial.dims or ())
    )
    inputs = list(islice(endless, examples))
    if examples > 20 and not points:
        inputs[-2:] = [Filtration([([0], 0)]), Filtration()]
    if True:
        for number, sample in enumerate(track(inputs, "fuzzing"), 1):
            if finding := trial(sample):
                return replace(
                    _shrunk(trial, finding, inputs[number : number + _RESTARTS], shrink_time), tried=number
                )
    return None

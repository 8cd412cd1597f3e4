"""Hunt for a small input on which another program is wrong, among generated inputs."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, count, islice
from random import Random

from exacthcb.algebra.values import Number
from exacthcb.formats.decoding.source import Path
from exacthcb.progress import track
from exacthcb.sampling import samples
from exacthcb.sampling.samples import Sample
from exacthcb.topology.filtration import Filtration
from exacthcb.validate.bars.report import UnconfirmedWarning
from exacthcb.validate.fuzzing.finding import Finding
from exacthcb.validate.fuzzing.schedule import INPUTS, Turn
from exacthcb.validate.fuzzing.starts import run_cases, starts_in, within_reach
from exacthcb.validate.fuzzing.tasks import task_for
from exacthcb.validate.fuzzing.trials import EVIDENCE, FURTHER, LARGE, Fuzzer, Program, Trial
from exacthcb.validate.verdicts import Request

_OTHER_VALUES = (
    "Your numbers had too few digits for the values of some inputs, so those were run again with the values "
    "0, 1, 2 and so on. Print 17 digits to have very short bars checked too."
)


def _failures(fuzzer: Fuzzer, first: Trial, supply: Iterator[Sample]) -> list[Trial]:
    """The first, and a few more of its kind from the next small inputs. A hang ends the search."""
    found, latest = [first], first
    for sample in islice(supply, FURTHER):
        if latest.kind == "hang" or len(found) == EVIDENCE:
            break
        if len(fuzzer.filtration_of(sample)) < LARGE and (failure := fuzzer.trial(sample)):
            latest = failure
            if failure.kind == first.kind:
                found.append(failure)
    return found


def _on_values_that_show(fuzzer: Fuzzer, sample: Sample) -> Trial | None:
    """If the program's printing leaves the answer unconfirmed, plainer values take the place of these."""
    outcome = fuzzer.trial(sample)
    if outcome is None or outcome.kind != "unconfirmed" or not isinstance(sample, Filtration):
        return outcome
    plainer = samples.with_ranks(sample)
    if plainer == sample:
        return outcome
    outcome = fuzzer.trial(plainer)
    if outcome is None:
        fuzzer.notes["values"] = _OTHER_VALUES
    return outcome


def hunt(fuzzer: Fuzzer, examples: int, seed: int, shrink_time: float) -> Finding | None:
    task, dims = fuzzer.task, fuzzer.request.dims or ()
    most, too_large = task.most, math.inf  # the later turns see what these become
    turns = (Turn(n, Random(f"{seed} {n}"), dims, most, task.defeats_primes) for n in count())
    supply = (made for made in map(task.inputs.make, turns) if len(made) < too_large)
    edge_cases = []
    if task.inputs is INPUTS["filtration"] and examples > 20:
        edge_cases = [Filtration([([0], 0)]), Filtration()]
    if callable(fuzzer.program):
        examples *= task.calls_per_example
    inputs = chain(islice(supply, examples - len(edge_cases)), edge_cases)
    for number, sample in enumerate(track(inputs, "fuzzing", examples), 1):
        outcome, size = _on_values_that_show(fuzzer, sample), len(fuzzer.filtration_of(sample))
        if outcome and outcome.kind == "unconfirmed":
            fuzzer.unconfirmed.append(outcome)
        elif outcome and outcome.is_only_slow:
            too_large = max(size // 2, LARGE)
        elif outcome:
            return replace(fuzzer.reported(_failures(fuzzer, outcome, supply), shrink_time), tried=number)
        if size > LARGE and (size >= too_large or fuzzer.seconds > fuzzer.timeout / 8):
            most = min(most, size // 2)
            fuzzer.notes["slow"] = (
                f"The program was slow, or printed too much, on {size:,} simplices, so the inputs stopped "
                "growing. --timeout allows more time."
            )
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
    inputs: str | None = None,
    part: str | None = None,
    lowest: bool = False,
    hodge: bool = False,
    residual: Number | None = None,
    start: Filtration | Path | None = None,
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
    part, lowest, residual
        As for `check`.
    hodge : bool
        Whether to ask only for Laplacians with a = b, which are the plain Hodge Laplacians.
    start : Filtration, str or Path, optional
        Your own input, or the folder of a corpus, in place of generated inputs. Every case of a corpus is
        run, or those of the given `inputs`, and the smallest that fails is shrunk.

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
    corpus take turns with small filtrations on other scales, and with ever larger ones. For harmonic bars,
    fourteen of the first 80 defeat the usual primes. The last two are one vertex and the empty filtration.
    These, "cloud" and "distances" include bars shorter than 1e-7 of the range, and one input with over 255
    equal bars. For a distance, each example is 20 pairs of lists of finite bars.

    `%g` prints every value of a generated filtration exactly. If a program's printing leaves its answer
    unconfirmed, as `%f` does on tiny values, it gets the same filtration with the values 0, 1, 2 and so on.
    Printing that is too coarse is a finding only where two decimals and three digits would have been enough.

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
    request = Request(kind, dim, tolerance, precision, residual, strict, part=part, lowest=lowest)
    fuzzer = Fuzzer(program, request, task_for(request, points, inputs, hodge), timeout)
    if start is None:
        finding = hunt(fuzzer, examples, seed, shrink_time)
    else:
        starts = within_reach(fuzzer, starts_in(start, kind, "points" if points else inputs))
        finding = run_cases(fuzzer, starts, shrink_time)
    if finding is None and fuzzer.doubts():
        warnings.warn(fuzzer.doubts(), UnconfirmedWarning, stacklevel=2)
    return finding

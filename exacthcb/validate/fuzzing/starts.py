"""Fuzz from the user's own input, or from every case of a corpus."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from exacthcb.algebra.values import rational
from exacthcb.errors import InputError, expect, quote
from exacthcb.formats.decoding.exact_json import load_json
from exacthcb.formats.decoding.source import Path, Source
from exacthcb.formats.options import ReadOptions
from exacthcb.formats.reading import read_source
from exacthcb.markup import plural
from exacthcb.messages import option
from exacthcb.progress import track
from exacthcb.sampling.samples import BarLists, Distances, Sample
from exacthcb.topology.cells import Cube
from exacthcb.topology.filtration import Filtration
from exacthcb.validate.corpus import FORMAT, GROUPS
from exacthcb.validate.fuzzing.finding import Finding
from exacthcb.validate.fuzzing.schedule import INPUTS
from exacthcb.validate.fuzzing.trials import EVIDENCE, LARGE, Fuzzer, Trial

INPUT_FORMATS = {"points": "point-cloud", "cloud": "point-cloud", "distances": "distance"}
_NO_ANSWER = ("crash", "unreadable-output")


class Start(NamedTuple):
    """`form` is a key of `INPUTS`, or "bars". `text` is that of the file, which a command gets unchanged."""

    name: str
    form: str
    sample: Sample
    text: str | None = None


def _form_of(filtration: Filtration) -> str:
    if filtration.is_simplicial:
        return "weighted" if filtration.weights else "filtration"
    return "cubical" if isinstance(filtration.simplices(0)[0], Cube) else "cells"


def _matrix_of(filtration: Filtration) -> Distances:
    length = {frozenset(cell): value for cell, value in filtration}  # type: ignore[arg-type]
    vertices = filtration.vertices
    return Distances(tuple(length[frozenset((a, b))] for b in vertices) for a in vertices)


def _in_file(path: Path, name: str, input_format: str | None) -> Start:
    source = Source.open(path, ReadOptions(input_format=input_format, max_degree=0))
    try:
        text = source.data.decode("utf-8")
    except UnicodeDecodeError:
        raise source.error("a program is fuzzed on text in UTF-8; `exacthcb convert` writes that") from None
    filtration = read_source(source).filtration
    if filtration.max_degree is None:
        return Start(name, _form_of(filtration), filtration, text)
    if not filtration.coordinates:
        return Start(name, "distances", _matrix_of(filtration), text)
    points = tuple(tuple(point) for point in filtration.coordinates.values())
    is_whole = all(x == int(x) for point in points for x in point)
    return Start(name, "points" if is_whole else "cloud", points, text)


def _in_index(folder: Path, index: Any, kind: str) -> Iterator[Start]:
    if kind == "distance":
        for number, case in enumerate(index["distances"], 1):
            sides = (tuple(tuple(map(rational, bar)) for bar in case[side]) for side in "ab")
            yield Start(f"distance {number}", "bars", BarLists(sides))
        return
    for case in (case for group in GROUPS for case in index.get(group, ())):
        input_format = "point-cloud" if case["flags"] else None
        yield _in_file(os.path.join(folder, case["input"]), case["name"], input_format)


def _in_corpus(folder: Path, kind: str) -> list[Start]:
    path = os.path.join(folder, "index.json")
    if not os.path.isfile(path):
        raise InputError(f"{folder} has no index.json, so it is no corpus; `exacthcb corpus DIR` writes one")
    source = Source.open(path, ReadOptions())
    index = load_json(source)
    if not isinstance(index, dict) or (index.get("format"), index.get("version")) != (FORMAT, 1):
        raise source.error(f"this is not version 1 of {FORMAT}")
    try:
        return list(_in_index(folder, index, kind))
    except (KeyError, TypeError) as error:
        raise source.error(f"a case is not as `exacthcb corpus` writes it ({quote(error)})") from None


def starts_in(
    given: Filtration | Path, kind: str, inputs: str | None, input_format: str | None = None
) -> list[Start]:
    """`inputs` chooses among the cases of a corpus, and says what a single table holds."""
    expect(given, Filtration | str | os.PathLike, "a Filtration, a file or the folder of a corpus")
    if not isinstance(given, Filtration) and os.path.isdir(given):
        wanted = "points" if inputs == "cloud" else inputs
        starts = [start for start in _in_corpus(given, kind) if wanted in (None, start.form)]
        if kind == "laplacian":
            starts = [start for start in starts if isinstance(start.sample, Filtration)]
        if not starts:
            raise InputError(
                f"the corpus in {given} has no cases for these "
                + option("inputs")
                + " and this "
                + option("kind")
            )
        return starts
    if kind == "distance":
        raise InputError(
            "a distance is fuzzed on two lists of bars, so it can start from a corpus, and not a file"
        )
    if isinstance(given, Filtration):
        return [Start("your input", _form_of(given), given)]
    start = _in_file(given, os.fspath(given), input_format or INPUT_FORMATS.get(inputs or ""))
    if kind == "laplacian" and not isinstance(start.sample, Filtration):
        raise InputError("a Laplacian is fuzzed on filtrations, not on points")
    return [start]


def _tried(fuzzer: Fuzzer, start: Start) -> Trial | None:
    fuzzer.task.inputs = INPUTS.get(start.form, fuzzer.task.inputs)
    return fuzzer.trial(start.sample, text=None if callable(fuzzer.program) else start.text)


def _unread_forms(results: Sequence[tuple[Start, Trial | None]]) -> list[str]:
    """The forms of input on which the program never answers, provided that it answers on some other."""
    answered = {start.form for start, outcome in results if outcome is None or outcome.kind not in _NO_ANSWER}
    return sorted({start.form for start, _ in results} - answered) if answered else []


def _failures(fuzzer: Fuzzer, results: Sequence[tuple[Start, Trial | None]]) -> list[tuple[Start, Trial]]:
    """The smallest comes first. The fuzzer is told of what is neither right nor a failure."""
    is_lenient = len(results) > 1 and not fuzzer.request.strict
    unread = _unread_forms(results) if is_lenient else []
    failures, slow = [], []
    for start, outcome in results:
        if outcome is None or start.form in unread:
            continue
        if outcome.kind == "unconfirmed":
            fuzzer.unconfirmed.append(outcome)
        elif outcome.is_only_slow and is_lenient:
            slow.append(start.name)
        else:
            failures.append((start, outcome))
    if unread:
        fuzzer.unjudged.append(
            f"The program gave no answer on any case of these inputs: {', '.join(unread)}. "
            "If it is not meant to read them, choose with --inputs."
        )
    if slow:
        fuzzer.unjudged.append(
            f"The program was too slow on {plural(len(slow), 'large case')}: {', '.join(slow)}. "
            "--timeout allows more time."
        )
    return sorted(failures, key=lambda failure: failure[1].size)


def within_reach(fuzzer: Fuzzer, starts: Sequence[Start]) -> list[Start]:
    """A Laplacian and the first attempt are judged only on the small cases of a corpus."""
    return [start for start in starts if fuzzer.task.most or len(starts) == 1 or len(start.sample) <= LARGE]


def run_cases(fuzzer: Fuzzer, starts: Sequence[Start], shrink_time: float) -> Finding | None:
    failures = _failures(
        fuzzer, [(start, _tried(fuzzer, start)) for start in track(starts, "running the cases")]
    )
    if not failures:
        return None
    first, smallest = failures[0]
    alike = [
        outcome for start, outcome in failures if (start.form, outcome.kind) == (first.form, smallest.kind)
    ]
    fuzzer.task.inputs = INPUTS.get(first.form, fuzzer.task.inputs)
    finding = fuzzer.reported(alike[:EVIDENCE], shrink_time, is_given=True)
    return replace(finding, tried=len(starts), failed=tuple(start.name for start, _ in failures))

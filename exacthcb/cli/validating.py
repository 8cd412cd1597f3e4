"""The commands `check`, `fuzz`, `corpus` and `check-certificate`."""

from __future__ import annotations

import os
import shlex
import signal
from argparse import Namespace
from itertools import count
from pathlib import Path
from typing import Any

from exacthcb import validate
from exacthcb.certificates import checker
from exacthcb.cli import inputs
from exacthcb.errors import InputError
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.options import Reading, ReadOptions
from exacthcb.formats.writers.documents import json_text
from exacthcb.formats.writers.files import write_file
from exacthcb.markup import plural
from exacthcb.progress import paused, stage
from exacthcb.validate.bars.diagnosis import diagnosed
from exacthcb.validate.bars.ends import degrees_to_compare
from exacthcb.validate.claimed import Claimed, barcode_of_claims
from exacthcb.validate.fuzzing.hunt import Fuzzer, files_of
from exacthcb.validate.fuzzing.tasks import task_for
from exacthcb.validate.judging import judge, read_answer
from exacthcb.validate.verdicts import Request

_INPUT_FORMATS = {"points": "point-cloud", "cloud": "point-cloud", "distances": "distance"}


def _request(args: Namespace, **more: Any) -> Request:
    tolerance = inputs.number(args, "tolerance")
    return Request(
        args.kind,
        args.dim,
        tolerance,
        args.precision,
        strict=args.strict,
        part=args.part,
        lowest=args.lowest,
        **more,
    )


def _subject(args: Namespace, source: Source, answer: Any, request: Request) -> tuple[Any, Reading | None]:
    """What the answer is about. A Rips complex is built for the degrees that will be compared."""
    if args.kind == "distance":
        options = ReadOptions(limits=request.limits)
        return [
            list(barcode_of_claims(Source.open(path, options), 0)) for path in (args.file, args.against)
        ], None
    dims = request.dims
    if isinstance(answer, Claimed):
        with source.located():
            dims = degrees_to_compare(answer, request)
        dims = dims and (*dims, 0 if args.dim else 1)
    reading = inputs.read(args, dims)
    return reading.filtration, reading


def check(args: Namespace) -> int:
    if args.file == args.theirs == "-":
        raise InputError("only one input can be standard input")
    if (args.kind == "distance") != bool(args.against) or (args.against and not args.file):
        raise InputError("a distance is judged as: check A THEIR_DISTANCE --kind distance --against B")
    numbers = {key: inputs.number(args, key) for key in ("residual", "at", "until")}
    request = _request(args, limits=inputs.limits_of(args), **numbers)
    source = Source.open(args.theirs, ReadOptions(decimal=args.decimal, limits=request.limits))
    with stage("reading the answer"):
        answer = read_answer(source, request)
    subject, reading = _subject(args, source, answer, request)
    result = judge(subject, answer, request)
    if not args.json:  # the diagnosis may take some seconds
        inputs.emit(result.headline())
    result = diagnosed([(subject, result)])
    if args.json:
        inputs.emit(
            json_text(result.document() | ({"input": inputs.reading_document(reading)} if reading else {}))
        )
    elif rest := str(result).split("\n")[1:] + (["", *inputs.describe(reading)] if reading else []):
        inputs.emit("\n".join(rest))
    return 0 if result.agrees else 1


def _save(finding: validate.Finding, wanted: str | None) -> dict[str, str]:
    """Write the failing input under a free name. Returns the path for each mark of the command."""
    files = files_of(finding.input)
    for number in count(1):
        stem = wanted or ("fuzz-failure" if number == 1 else f"fuzz-failure-{number}")
        if len(files) > 1:
            paths = {mark: f"{stem}-{name}" for mark, (name, _) in files.items()}
        else:
            paths = {"{}": wanted or stem + Path(files["{}"][0]).suffix}
        if wanted or not any(map(os.path.lexists, paths.values())):
            break
    for mark, path in paths.items():
        write_file(path, files[mark][1])
    return paths


def _flags_to_replay(args: Namespace, finding: validate.Finding) -> list[str]:
    flags = [f"--dim={dim}" for dim in args.dim or finding.filtration.degrees()]
    if finding.question:
        flags = finding.question.filled_in(["--dim={dim}", "--at={at}", "--until={until}"])
    if args.kind != "harmonic":
        flags.append(f"--kind={args.kind}")
    if (given := "points" if args.points else args.inputs) in _INPUT_FORMATS:
        flags.append(f"--input-format={_INPUT_FORMATS[given]}")
    flags += [
        f"--{flag}={getattr(args, flag)}"
        for flag in ("tolerance", "precision", "part")
        if getattr(args, flag)
    ]
    return flags + [f"--{flag}" for flag in ("lowest", "strict") if getattr(args, flag)]


def _replay(args: Namespace, finding: validate.Finding, paths: dict[str, str]) -> str:
    program = finding.question.filled_in(args.program) if finding.question else args.program
    words = program
    for mark, path in paths.items():
        words = [word.replace(mark, path) for word in words]
    first, *second = paths.values()
    replay = shlex.join(words)
    if words == program:
        replay += f" < {shlex.quote(first)}"
    flags = [*(f"--against={path}" for path in second), *_flags_to_replay(args, finding)]
    return f"{replay} | {shlex.join(['exacthcb', 'check', first, '-', *flags])}"


def _hunt(args: Namespace, fuzzer: Fuzzer) -> validate.Finding | None:
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the child is ended too
    try:
        return fuzzer.hunt(args.examples, args.seed, args.shrink_time)
    finally:
        signal.signal(signal.SIGTERM, previous)


def fuzz(args: Namespace) -> int:
    inputs.check_outputs(args, args.save)
    request = _request(args)
    task = task_for(request, args.points, args.inputs, args.hodge)
    fuzzer = Fuzzer(args.program, request, task, args.timeout)
    finding = _hunt(args, fuzzer)
    document = {"format": "exacthcb-fuzz", "version": 1, "seed": args.seed, "largest": fuzzer.largest}
    document["unconfirmed"] = len(fuzzer.unconfirmed)
    if finding is None:
        tried = f"{plural(args.examples, 'input')} with seed {args.seed}"
        lines = [f"No finding: the program agreed on {tried}."]
        if fuzzer.unconfirmed:
            lines = [f"UNCONFIRMED: no finding on {tried}.", fuzzer.doubts(), ""]
        if args.kind != "distance":
            lines.append(f"The largest had {plural(fuzzer.largest, 'simplex', 'simplices')}.")
        document |= {"tried": args.examples, "finding": None}
        inputs.emit(json_text(document) if args.json else "\n".join([*lines, *fuzzer.notes]))
        return 0
    paths = _save(finding, args.save)
    replay = _replay(args, finding, paths)
    found = {
        "kind": finding.kind,
        "detail": finding.detail,
        "input": finding.text,
        "simplices": len(finding.filtration),
        "minimal": finding.minimal,
        "saved": next(iter(paths.values())),
        "replay": replay,
        "check": None if finding.comparison is None else finding.comparison.document(),
    }
    text = f"{finding}\n\nSaved as {' and '.join(paths.values())}. To replay:\n  {replay}"
    inputs.emit(json_text({**document, "tried": finding.tried, "finding": found}) if args.json else text)
    return 1


def corpus(args: Namespace) -> int:
    inputs.emit(
        f"Wrote {validate.write_corpus(args.folder)} cases to {args.folder}; its README.md describes them."
    )
    return 0


def check_certificate(args: Namespace) -> int:
    if args.print_checker == bool(args.certificate):
        raise InputError("give a certificate FILE, or --print-checker")
    if args.print_checker:
        inputs.emit(Path(checker.__file__).read_text(encoding="utf-8"))
        return 0
    with paused():
        return checker.main([args.certificate])

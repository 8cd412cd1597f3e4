"""The commands `check`, `fuzz`, `corpus` and `check-certificate`."""

from __future__ import annotations

import os
import signal
from argparse import Namespace
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from exacthcb import validate
from exacthcb.barcodes.bars import Barcode
from exacthcb.barcodes.names import as_kind
from exacthcb.certificates import checker
from exacthcb.cli import inputs
from exacthcb.cli.streams import command_line
from exacthcb.errors import InputError
from exacthcb.formats.decoding.source import Source
from exacthcb.formats.in_use import use_file
from exacthcb.formats.options import Reading, ReadOptions
from exacthcb.formats.reading import saved_barcode
from exacthcb.formats.writers.documents import json_text
from exacthcb.formats.writers.saving import write_file
from exacthcb.markup import plural
from exacthcb.progress import paused, stage
from exacthcb.sampling.samples import BarLists, Distances
from exacthcb.topology.filtration import Filtration
from exacthcb.validate.bars.exact import degrees_to_compare
from exacthcb.validate.claimed import Claimed, barcode_of_claims
from exacthcb.validate.fuzzing.hunt import hunt
from exacthcb.validate.fuzzing.starts import run_cases, starts_in, within_reach
from exacthcb.validate.fuzzing.tasks import task_for
from exacthcb.validate.fuzzing.trials import Fuzzer, files_of
from exacthcb.validate.judging import Hearing, read_answer
from exacthcb.validate.verdicts import Request


def _request(args: Namespace, **more: Any) -> Request:
    tolerance = inputs.number(args, "tolerance")
    return Request(
        args.kind,
        args.dim,
        tolerance,
        args.precision,
        inputs.number(args, "residual"),
        strict=args.strict,
        part=args.part,
        lowest=args.lowest,
        **more,
    )


def _saved_bars(source: Source, request: Request) -> Barcode | None:
    """From our JSON, or from the format `bars`, which does not say its kind."""
    saved = saved_barcode(source)
    if saved is None and (source.extension != ".bars" or source.options.input_format):
        return None
    if request.kind == "laplacian":
        raise source.error("this is a barcode, and a Laplacian is judged against its filtration")
    if saved is None:
        saved = replace(barcode_of_claims(source, 0), kind=as_kind(request.kind))
    inputs.tell(f"{source.name}: {plural(len(saved), 'bar')}, which are taken for the exact ones")
    return saved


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
    if args.file is None or args.example is not None:
        reading = inputs.read(args, dims)
        return reading.filtration, reading
    given = inputs.open_input(args.file, inputs.read_options(args, dims))
    if (saved := _saved_bars(given, request)) is not None:
        return saved, None
    reading = inputs.read_and_state(given)
    return reading.filtration, reading


def check(args: Namespace) -> int:
    if args.file == args.theirs == "-":
        raise InputError("only one input can be standard input")
    if (args.kind == "distance") != bool(args.against) or (args.against and not args.file):
        raise InputError("a distance is judged as: check A THEIR_DISTANCE --kind distance --against B")
    numbers = {key: inputs.number(args, key) for key in ("at", "until")}
    request = _request(
        args, limits=inputs.limits_of(args), longest=args.longest, subset=args.subset, **numbers
    )
    source = Source.open(args.theirs, ReadOptions(decimal=args.decimal, limits=request.limits))
    with stage("reading the answer"):
        answer = read_answer(source, request)
    subject, reading = _subject(args, source, answer, request)
    hearing = Hearing(subject, answer, request)
    if not args.json:  # the diagnosis may take some seconds
        inputs.emit(hearing.result.headline())
    result = hearing.report()
    if args.json:
        inputs.emit(
            json_text(result.document() | ({"input": inputs.reading_document(reading)} if reading else {}))
        )
    elif rest := str(result).split("\n")[1:] + (["", *inputs.describe(reading)] if reading else []):
        inputs.emit("\n".join(rest))
    return 0 if result.agrees else 1


def _save(finding: validate.Finding, wanted: str | None) -> dict[str, str]:
    """Write the failing input under a free name. Returns the path for each mark of the command."""
    files = files_of(finding.input, finding.verbatim)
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
    if not isinstance(finding.input, Filtration | BarLists):
        flags.append(
            f"--input-format={'distance' if isinstance(finding.input, Distances) else 'point-cloud'}"
        )
    elif finding.verbatim is not None and args.input_format:
        flags.append(f"--input-format={args.input_format}")
    flags += [
        f"--{flag}={getattr(args, flag)}"
        for flag in ("tolerance", "residual", "precision", "part")
        if getattr(args, flag)
    ]
    return flags + [f"--{flag}" for flag in ("lowest", "strict") if getattr(args, flag)]


def _replay(args: Namespace, finding: validate.Finding, paths: dict[str, str]) -> str:
    program = finding.question.filled_in(args.program) if finding.question else args.program
    words = program
    for mark, path in paths.items():
        words = [word.replace(mark, path) for word in words]
    first, *second = paths.values()
    replay = command_line(words)
    if words == program:
        replay += f" < {command_line([first])}"
    flags = [*(f"--against={path}" for path in second), *_flags_to_replay(args, finding)]
    return f"{replay} | {command_line(['exacthcb', 'check', first, '-', *flags])}"


def _hunt(args: Namespace, fuzzer: Fuzzer) -> tuple[validate.Finding | None, int, str]:
    """Also returns how many inputs there were, and the words for them."""
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the child is ended too
    try:
        if args.start is None:
            finding = hunt(fuzzer, args.examples, args.seed, args.shrink_time)
            return finding, args.examples, f"{plural(args.examples, 'input')} with seed {args.seed}"
        chosen = "points" if args.points else args.inputs
        starts = within_reach(fuzzer, starts_in(args.start, args.kind, chosen, args.input_format))
        words = f"{plural(len(starts), 'case')} of {args.start}" if os.path.isdir(args.start) else args.start
        return run_cases(fuzzer, starts, args.shrink_time), len(starts), words
    finally:
        signal.signal(signal.SIGTERM, previous)


def fuzz(args: Namespace) -> int:
    if args.input_format and not args.start:
        raise InputError("--input-format describes the file after --from; --inputs chooses generated inputs")
    for word in filter(os.path.isfile, args.program):
        use_file(word, is_output=False)
    inputs.check_outputs(args.save)
    request = _request(args)
    task = task_for(request, args.points, args.inputs, args.hodge)
    fuzzer = Fuzzer(args.program, request, task, args.timeout)
    finding, tried, words = _hunt(args, fuzzer)
    document = {"format": "exacthcb-fuzz", "version": 1, "seed": args.seed, "largest": fuzzer.largest}
    document |= {"unconfirmed": len(fuzzer.unconfirmed), "unjudged": fuzzer.unjudged}
    if finding is None:
        lines = [f"No finding: the program agreed on {words}."]
        if doubts := fuzzer.doubts():
            lines = [f"UNCONFIRMED: no finding on {words}.", doubts, ""]
        if args.kind != "distance":
            lines.append(f"The largest had {plural(fuzzer.largest, 'simplex', 'simplices')}.")
        document |= {"tried": tried, "finding": None}
        inputs.emit(json_text(document) if args.json else "\n".join([*lines, *fuzzer.notes.values()]))
        return 0
    paths = _save(finding, args.save)
    replay = _replay(args, finding, paths)
    found = {
        "kind": finding.kind,
        "detail": finding.detail,
        "input": finding.text,
        "simplices": len(finding.filtration),
        "minimal": finding.minimal,
        "failed": list(finding.failed),
        "saved": next(iter(paths.values())),
        "replay": replay,
        "check": None if finding.comparison is None else finding.comparison.document(),
    }
    saved = f"Saved as {' and '.join(paths.values())}. To replay:\n  {replay}"
    text = "\n\n".join([str(finding), *fuzzer.unjudged, saved])
    inputs.emit(json_text({**document, "tried": finding.tried, "finding": found}) if args.json else text)
    return 1


def corpus(args: Namespace) -> int:
    cases = validate.write_corpus(args.folder, args.kind, args.prime or ())
    inputs.emit(f"Wrote {cases} cases to {args.folder}; its README.md describes them.")
    return 0


def check_certificate(args: Namespace) -> int:
    if args.print_checker == bool(args.certificate):
        raise InputError("give a certificate FILE, or --print-checker")
    if args.print_checker:
        inputs.emit(Path(checker.__file__).read_text(encoding="utf-8"))
        return 0
    with paused():
        return checker.main([args.certificate])

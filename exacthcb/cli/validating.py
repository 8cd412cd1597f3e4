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
from exacthcb.formats.options import ReadOptions
from exacthcb.formats.writers.documents import json_text
from exacthcb.formats.writers.files import write_file
from exacthcb.markup import plural
from exacthcb.progress import paused, stage
from exacthcb.topology.filtration import as_degrees
from exacthcb.validate.claimed import claimed_of_source
from exacthcb.validate.comparison import degrees_to_compare
from exacthcb.validate.fuzzing import Fuzzer


def check(args: Namespace) -> int:
    if args.file == args.theirs == "-":
        raise InputError("only one input can be standard input")
    limits = inputs.limits_of(args)
    source = Source.open(args.theirs, ReadOptions(decimal=args.decimal, limits=limits))
    claimed: Any = source
    dims = args.dim
    if args.kind != "laplacian":
        with stage("reading the bars"), source.located():
            dims = degrees_to_compare(claimed := claimed_of_source(source), args.dim, limits)
    reading = inputs.read(args, dims and (*dims, 0 if args.dim else 1))
    numbers = {flag: inputs.number(args, flag) for flag in ("tolerance", "residual", "at", "until")}
    options = {"kind": args.kind, "precision": args.precision, "strict": args.strict, "limits": limits}
    comparison = validate.check(reading.filtration, claimed, args.dim, **numbers, **options)
    if args.json:
        inputs.emit(json_text({**comparison.document(), "input": inputs.reading_document(reading)}))
    else:
        inputs.emit("\n".join([str(comparison), "", *inputs.describe(reading)]))
    return 0 if comparison.agrees else 1


def _unused_name(extension: str) -> str:
    names = (f"fuzz-failure{f'-{n}' if n > 1 else ''}{extension}" for n in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _replay(args: Namespace, finding: validate.Finding, path: str) -> str:
    program = finding.question.filled_in(args.program) if finding.question else args.program
    replay = shlex.join(word.replace("{}", path) for word in program)
    replay += "" if any("{}" in word for word in program) else f" < {shlex.quote(path)}"
    flags = [f"--dim={dim}" for dim in args.dim or finding.filtration.degrees()]
    if finding.question:
        flags = finding.question.filled_in(["--dim={dim}", "--at={at}", "--until={until}"])
    flags += [f"--kind={args.kind}"] * (args.kind != "harmonic") + [
        "--input-format=point-cloud"
    ] * args.points
    flags += [f"--{flag}={getattr(args, flag)}" for flag in ("tolerance", "precision") if getattr(args, flag)]
    if finding.comparison is not None and not (finding.question or args.tolerance or args.precision):
        allowance = finding.comparison.allowance  # `check` alone would accept any rounding that it can see
        flags += [f"--precision=float{32 if allowance.is_float32 else 64}"] * bool(allowance.relative)
    return f"{replay} | {shlex.join(['exacthcb', 'check', path, '-', *flags, *['--strict'] * args.strict])}"


def fuzz(args: Namespace) -> int:
    inputs.check_outputs(args, args.save)
    dims, tolerance = args.dim and as_degrees(args.dim), inputs.number(args, "tolerance")
    fuzzer = Fuzzer(args.program, dims, args.kind, tolerance, args.precision, args.strict, args.timeout)
    previous = signal.signal(
        signal.SIGTERM, signal.default_int_handler
    )  # so that the child is ended then too
    try:
        finding = fuzzer.hunt(args.examples, args.seed, args.points, args.shrink_time)
    finally:
        signal.signal(signal.SIGTERM, previous)
    document = {"format": "exacthcb-fuzz", "version": 1, "seed": args.seed, "largest": fuzzer.largest}
    if finding is None:
        text = f"No finding: the program agreed on {plural(args.examples, 'input')} with seed {args.seed}."
        text = "\n".join(
            [text, f"The largest had {plural(fuzzer.largest, 'simplex', 'simplices')}.", *fuzzer.notes]
        )
        inputs.emit(json_text({**document, "tried": args.examples, "finding": None}) if args.json else text)
        return 0
    path = args.save or _unused_name(".csv" if args.points else ".txt")
    write_file(path, finding.text)
    replay = _replay(args, finding, path)
    found = {
        "kind": finding.kind,
        "detail": finding.detail,
        "input": finding.text,
        "simplices": len(finding.filtration),
        "minimal": finding.minimal,
        "saved": path,
        "replay": replay,
        "check": None if finding.comparison is None else finding.comparison.document(),
    }
    text = f"{finding}\n\nSaved as {path}. To replay:\n  {replay}"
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

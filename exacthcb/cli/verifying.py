"""The command `verify`."""

from __future__ import annotations

import os
import textwrap
from argparse import Namespace

from exacthcb.cli import INTERRUPTED, inputs
from exacthcb.errors import InputError
from exacthcb.formats.writers.documents import json_text
from exacthcb.formats.writers.saving import make_folder, write_file
from exacthcb.verify import CATALOGUE, Claim, Report, check_filtration, claim, search
from exacthcb.verify.counterexamples import companions


def _known(claim: Claim) -> str:
    if claim.theorem and claim.proof:
        return f"Proved by machine, as the theorem {claim.theorem}; {claim.proof}."
    if claim.theorem:
        return f"Proved by machine, as the theorem {claim.theorem}."
    if claim.proof:
        return f"Proved on paper: {claim.proof}."
    return "False, with a stored counterexample." if claim.status == "false" else "Open."


def _listing(args: Namespace) -> str:
    claims = [claim(id) for id in args.claim or CATALOGUE]
    if args.json:
        entries = [
            {
                key: getattr(c, key)
                for key in ("id", "place", "statement", "expected", "repair", "status", "theorem", "proof")
            }
            for c in claims
        ]
        return json_text({"format": "exacthcb-claims", "version": 1, "claims": entries})
    return "\n".join(
        f"{c.id} ({c.place}; expected: {c.expected}{f'; repaired by {c.repair}' if c.repair else ''})\n"
        + textwrap.fill(f"{c.statement} {_known(c)}", 100, initial_indent="    ", subsequent_indent="    ")
        for c in claims
    )


def _on_one_input(args: Namespace) -> Report:
    if args.exhaustive is not None or args.scheduler:
        raise InputError("--exhaustive and --scheduler are for generated filtrations, not for a given one")
    other, maps = None, None
    if args.example:
        reading = inputs.read(args, None)
    else:
        source = inputs.open_input(args.file, inputs.read_options(args, None))
        reading = inputs.read_and_state(source)
        if reading.format == "text":
            with source.located():
                other, maps = companions(source.text, reading.filtration)
    if args.json:
        inputs.warn(reading)
    else:
        inputs.emit("\n".join([*inputs.describe(reading), "\n"]))
    partners = 10 if args.examples is None else args.examples
    return check_filtration(
        reading.filtration,
        args.claim,
        other,
        partners=partners,
        seed=args.seed,
        limits=inputs.limits_of(args),
        maps=maps,
    )


def verify(args: Namespace) -> int:
    if args.list:
        inputs.emit(_listing(args))
        return 0
    if args.save:
        make_folder(args.save)
    if args.file or args.example:
        report = _on_one_input(args)
    else:
        examples, jobs = (
            200 if args.examples is None else args.examples,
            -1 if args.jobs is None else args.jobs,
        )
        report = search(
            args.claim, examples, args.seed, jobs=jobs, scheduler=args.scheduler, exhaustive=args.exhaustive
        )
    for result in report.results:
        if args.save and result.counterexample:
            write_file(os.path.join(args.save, f"{result.claim.id}.txt"), str(result.counterexample))
    inputs.emit(
        json_text(report.document()) if args.json else report.text(every_counterexample=bool(args.claim))
    )
    if not report.ok:
        return 1
    return INTERRUPTED if report.interrupted else 0

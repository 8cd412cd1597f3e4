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
    if args.pairs_up_to is not None:
        raise InputError("--pairs-up-to goes with --exhaustive or --orders")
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


def _by_search(args: Namespace) -> Report:
    if args.orders and not (args.file or args.example):
        raise InputError("--orders needs a FILE or an --example, whose cells it puts in every order")
    orders_of = None
    if args.orders:
        reading = inputs.read(args, None)
        inputs.warn(reading)
        orders_of = reading.filtration
    return search(
        args.claim,
        200 if args.examples is None else args.examples,
        args.seed,
        jobs=-1 if args.jobs is None else args.jobs,
        scheduler=args.scheduler,
        exhaustive=args.exhaustive,
        orders_of=orders_of,
        pairs_up_to=args.pairs_up_to,
    )


def _save(report: Report, folder: str) -> None:
    from exacthcb.teaching import explain_counterexample

    for result in report.results:
        if result.counterexample:
            stem = os.path.join(folder, result.claim.id)
            result.counterexample.save(stem)
            try:
                latex = explain_counterexample(result).render("latex")
            except InputError as error:  # such as values that are too large to draw
                inputs.remark(f"{stem}.tex is not written: " + error.message)
            else:
                write_file(f"{stem}.tex", latex)


def verify(args: Namespace) -> int:
    if args.list:
        inputs.emit(_listing(args))
        return 0
    if args.save:
        make_folder(args.save)
    is_one_input = (args.file or args.example) and not args.orders
    report = _on_one_input(args) if is_one_input else _by_search(args)
    if args.save:
        _save(report, args.save)
    inputs.emit(
        json_text(report.document()) if args.json else report.text(every_counterexample=bool(args.claim))
    )
    if not report.ok:
        return 1
    return INTERRUPTED if report.interrupted else 0

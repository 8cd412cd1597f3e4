"""The commands `explain` and `lab`."""

from __future__ import annotations

import os
import re
from argparse import Namespace

from exacthcb import teaching
from exacthcb.barcodes.names import HARMONIC, as_kind
from exacthcb.cli import inputs
from exacthcb.errors import InputError
from exacthcb.formats.options import Reading
from exacthcb.formats.writers.files import suffix
from exacthcb.markup import printable
from exacthcb.teaching.explaining import summary_of_large
from exacthcb.topology.filtration import Filtration

_BY_EXTENSION = {"md": "markdown", "tex": "latex", "html": "html", "htm": "html"}


def _filtration(reading: Reading) -> Filtration:
    inputs.warn(reading)
    return reading.filtration


def _dims(args: Namespace) -> list[int] | None:
    return None if args.dim is None else [args.dim]


def _given(args: Namespace) -> Filtration | None:
    """For a command that has a filtration of its own if none is given."""
    return _filtration(inputs.read(args, _dims(args))) if args.file or args.example else None


def _steps(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    if not (match := re.fullmatch(r"([0-9]{1,9})(?:[:-]([0-9]{1,9}))?", text)):
        raise InputError(f"--steps takes a range such as 5:8, or one step, not {text!r}")
    return int(match[1]), int(match[2] or match[1])


def _check_flags(args: Namespace) -> None:
    chosen = [
        f"--{flag}" for flag in ("steps", "claim", "method", "kind", "questions") if getattr(args, flag)
    ]
    if len(chosen) > 1:
        raise InputError(f"{chosen[0]} does not go with {chosen[1]}")
    if args.against and not args.claim:
        raise InputError("--against needs --claim")
    if args.solutions and not args.questions:
        raise InputError("--solutions needs --questions")


def _write(args: Namespace, explanation: teaching.Explanation, output: str | None) -> None:
    inputs.emit(explanation.render(args.format or _BY_EXTENSION.get(suffix(output), "text")), output)


def _proof(args: Namespace) -> teaching.Explanation:
    first, second = _given(args), None
    if args.against:
        second = _filtration(inputs.read_against(args, _dims(args)))
    limits = inputs.limits_of(args)
    return teaching.explain_claim(args.claim, first, second, args.dim, args.seed or 0, limits=limits)


def _computation(args: Namespace) -> teaching.Explanation:
    reading = inputs.read(args, _dims(args))
    title, limits = printable(os.path.basename(reading.name)), inputs.limits_of(args)
    filtration, steps, kind = _filtration(reading), _steps(args.steps), as_kind(args.kind or HARMONIC)
    is_default = not steps and not args.method and kind == HARMONIC
    if is_default and (summary := summary_of_large(filtration, args.dim, title, limits)):
        return summary
    return teaching.explain(filtration, args.dim, steps, title, limits=limits, method=args.method, kind=kind)


def _exercises(args: Namespace) -> None:
    path = args.solutions
    if path is None and args.output not in (None, "-"):
        stem, extension = os.path.splitext(args.output)
        path = f"{stem}-solutions{extension}"
    inputs.check_outputs(args.output, path)
    filtration = _filtration(inputs.read(args, _dims(args)))
    questions, solutions = teaching.exercise_sheet(filtration, args.dim, args.seed)
    _write(args, questions, args.output)
    if path is None:
        inputs.remark("to have the solutions too, give -o FILE or --solutions FILE")
    else:
        _write(args, solutions, path)
        inputs.tell(f"the solutions are in {path}")


def explain(args: Namespace) -> int:
    _check_flags(args)
    if args.questions:
        _exercises(args)
        return 0
    inputs.check_outputs(args.output)
    explanation = _proof(args) if args.claim else _computation(args)
    _write(args, explanation, args.output)
    return 0


def lab(args: Namespace) -> int:
    if args.output is None:
        raise InputError("name the page with -o, as in: exacthcb lab -o lab.html")
    inputs.check_outputs(args.output)
    inputs.emit(teaching.lab_page(_given(args), args.dim), args.output)
    return 0
